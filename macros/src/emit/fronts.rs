//! How a pattern starts and what a call gives back, as the runtime's `Front` and `GivenBack`.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;

use super::grammar::member;
use super::number;
use crate::plan::grammar::GivenBack;
use crate::plan::grammar::advice::{Next, Run};
use crate::tree::chars::CharSet;

/// A front is followed through this many calls that the macro cannot see into, as they may go round.
const MOST_CALLS: usize = 6;

/// The set as the runtime's `Front` takes it: zero stands for all that lies past ASCII.
fn ranges(set: &CharSet) -> TokenStream {
    let wide = (!set.is_ascii()).then(|| CharSet::range('\0', '\0'));
    let set = set.union(&wide.unwrap_or_default());
    let byte = |character: char| Literal::byte_character(character.min('\x7F') as u8);
    let ranges = set
        .ranges()
        .iter()
        .filter(|(low, _)| low.is_ascii())
        .map(|&(low, high)| {
            let (low, high) = (byte(low), byte(high));
            quote!((#low, #high))
        });
    quote!(&[#(#ranges),*])
}

/// Where a front is worked out.
#[derive(Clone, Copy)]
enum Place<'p> {
    Search,
    /// In the `front` of a definition with these parameters.
    Function(&'p [&'p Ident]),
}

fn is_constant(next: &Next) -> bool {
    match next {
        Next::Any | Next::End | Next::Known(_) => true,
        Next::Called(_, passed) => passed.iter().all(is_constant),
        Next::Then(both) | Next::Or(both) => both.iter().all(is_constant),
        Next::WithoutBlanks(inner) => is_constant(inner),
        Next::Parameter(_) | Next::Caller => false,
    }
}

fn value(next: &Next, place: Place, part: &dyn Fn(&Next) -> TokenStream) -> TokenStream {
    match (next, place) {
        (Next::Any, _) => quote!(__fm::Front::ANY),
        (Next::End, _) => quote!(__fm::Front::END),
        (Next::Known(front), _) => {
            let (blanks, needed, is_clear) =
                (ranges(&front.blanks), ranges(&front.needed), front.is_clear);
            quote!(__fm::Front::new(#blanks, #needed, #is_clear))
        }
        (Next::Called(callee, passed), _) => {
            let (passed, most) = (passed.iter().map(part), number(MOST_CALLS));
            let depth = if let Place::Search = place {
                quote!(#most)
            } else {
                quote!(depth - 1)
            };
            member(callee, &quote!(front(#depth, &[#(#passed),*])))
        }
        (Next::Parameter(name), Place::Search) => quote!(__fm::Argument::front(#name)),
        (Next::Parameter(name), Place::Function(all)) => {
            let index = number(all.iter().position(|it| *it == name).unwrap_or(all.len()));
            quote!(__fm::Front::nth(passed, #index))
        }
        (Next::Caller, _) => quote!(walk.next()),
        (Next::Then(both), _) => match (part(&both[0]), part(&both[1]), place) {
            (one, other, Place::Search) => quote!(#one.then(#other)),
            (one, other, _) => {
                quote!((match #one { one if one.is_clear() => one.then(#other), one => one }))
            }
        },
        (Next::Or(both), _) => {
            let (one, other) = (part(&both[0]), part(&both[1]));
            quote!(#one.or(#other))
        }
        (Next::WithoutBlanks(inner), _) => {
            let inner = part(inner);
            quote!(#inner.without_blanks())
        }
    }
}

fn whole(next: &Next, place: Place) -> TokenStream {
    value(next, place, &|part| whole(part, place))
}

/// As a search works it out: at compile time, as far as it can.
pub fn next(it: &Next) -> TokenStream {
    match it {
        Next::Any | Next::End => whole(it, Place::Search),
        _ if is_constant(it) => {
            let value = whole(it, Place::Search);
            quote!(const { #value })
        }
        _ => value(it, Place::Search, &next),
    }
}

/// The body of a definition's `front`, whose parameters are `depth` and `passed`.
pub fn of_definition(front: &Next, parameters: &[&Ident]) -> TokenStream {
    let value = whole(front, Place::Function(parameters));
    match front {
        Next::Any | Next::Known(_) => value,
        _ => quote!(if depth == 0 { __fm::Front::ANY } else { #value }),
    }
}

pub fn given_back(GivenBack { blanks, others }: &GivenBack) -> TokenStream {
    let (blanks, others) = (ranges(blanks), ranges(others));
    quote!(const { __fm::GivenBack::new(#blanks, #others) })
}

/// Whether what follows `run` gains nothing if it gives characters back.
pub fn is_skipped(run: &Run) -> TokenStream {
    let all = GivenBack {
        blanks: run.set.clone(),
        others: CharSet::default(),
    };
    let (next, given_back) = (next(&run.next), given_back(&all));
    quote!(chart.remembers() && #next.refuses(#given_back))
}

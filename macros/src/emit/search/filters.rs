//! Sets of characters and filters, as the runtime's constants.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{quote, quote_spanned};

use crate::emit::{borrowed, here, ident, number, text_literal};
use crate::plan::filter::bytes::ByteSet;
use crate::plan::filter::classes::Known;
use crate::plan::filter::{Filter, Sieve, Stretch, Test};
use crate::plan::literals::{Case, Literals};
use crate::plan::operand::{Chars, Rust};
use crate::plan::step::{OpKind, Side, Step};
use crate::tree::chars::CharSet;

/// Up to this many ranges of characters are compared; more are looked up in a table.
const MOST_COMPARED_RANGES: usize = 3;

fn list(bytes: ByteSet) -> Literal {
    Literal::byte_string(&bytes.list())
}

/// What searches for `bytes`, both as a set of ASCII and as the test of a filter.
fn class(bytes: ByteSet) -> TokenStream {
    if (1..=3).contains(&bytes.members().count()) {
        let members = bytes.members().map(Literal::byte_character);
        return quote!(__fm::few([#(#members),*]));
    }
    let list = list(bytes);
    quote!(const { &__fm::ByteClass::new(#list) })
}

pub fn set(chars: &Chars) -> TokenStream {
    let known = Known::of(chars);
    let (listed, tests) = match &known {
        Some(known) if !known.is_open => (&known.members, &[][..]),
        _ => (&chars.listed, &chars.tests[..]),
    };
    if tests.is_empty() && listed.is_ascii() {
        return class(
            listed
                .members()
                .filter_map(|it| u8::try_from(it).ok())
                .collect(),
        );
    }
    let all = in_ranges(listed)
        .into_iter()
        .chain(tests.iter().map(in_test));
    let test = quote!(|character| #(#all)||*);
    let Some(known) = &known else {
        return quote!(__fm::chars(#test));
    };
    let all = if tests.is_empty() && listed.ranges().len() <= MOST_COMPARED_RANGES {
        quote!(__fm::chars(#test))
    } else {
        quote!(__fm::tabled({ static TABLE: __fm::CharTable = __fm::CharTable::new(); &TABLE }, #test))
    };
    let ascii = known
        .members
        .members()
        .map_while(|it| u8::try_from(it).ok().filter(u8::is_ascii));
    let ascii: ByteSet = ascii.collect();
    if ascii.is_empty() {
        return all;
    }
    let list = list(ascii);
    quote!(__fm::mixed(const { &__fm::ByteClass::new(#list) }, #all))
}

/// The characters on one side of a set.
pub fn side_of(chars: &Chars, side: Side) -> TokenStream {
    let set = set(chars);
    match side {
        Side::Members => set,
        Side::Others => quote!(__fm::all_but(#set)),
    }
}

fn in_ranges(listed: &CharSet) -> Option<TokenStream> {
    let ranges = listed.ranges().iter().map(|&(low, high)| {
        let high = (low != high).then(|| Literal::character(high)).into_iter();
        quote!(#low #(..= #high)*)
    });
    (!listed.ranges().is_empty()).then(|| quote!(__fm::matches!(character, #(#ranges)|*)))
}

fn in_test(test: &Rust) -> TokenStream {
    let test = &test.source;
    let tokens = &test.tokens;
    let members = if test.is_untyped_closure() {
        quote_spanned!(here(test.span)=> &__fm::predicate(#tokens))
    } else {
        borrowed(test)
    };
    quote_spanned!(here(test.span)=> __fm::is_member(#members, character))
}

pub fn filter(filter: &Filter) -> TokenStream {
    let start = (filter.start.as_ref()).map_or_else(|| quote!(__fm::Anywhere), passing);
    let Some(landmark) = &filter.landmark else {
        return start;
    };
    let stretch = |stretch: &Stretch| {
        let list = list(stretch.bytes);
        if let Some(most) = stretch.most.map(number) {
            return quote!(__fm::Stretch::up_to(#most, #list));
        }
        quote!(__fm::Stretch::new(#list))
    };
    let (before, test) = (landmark.before.iter().map(stretch), passing(&landmark.test));
    quote!(__fm::landmark(#start, const { &[#(#before),*] }, #test))
}

pub fn passing(test: &Test) -> TokenStream {
    let test = match test {
        Test::Class(bytes) => return class(*bytes),
        Test::Sieve(it) => sieve(it),
        Test::Table(rows) => table(rows),
        Test::Run { bytes, least } => {
            let (least, list) = (number(*least), list(*bytes));
            quote!(const { &__fm::RunOf::new(#least, #list) })
        }
        Test::Literals(set) => quote::ToTokens::into_token_stream(literals_name(set)),
    };
    quote!(__fm::passing(#test))
}

/// Each row with `width` lists, of which those past its end are empty.
fn rows(rows: &[Vec<ByteSet>], width: usize) -> TokenStream {
    let rows = rows.iter().map(|row| {
        let lists = (0..width).map(|at| list(row.get(at).copied().unwrap_or_default()));
        quote!([#(#lists),*])
    });
    quote!(&[#(#rows),*])
}

fn sieve(sieve: &Sieve) -> TokenStream {
    let (lead, least) = (ident(format_args!("{:?}", sieve.lead)), number(sieve.least));
    let distances = sieve.distances.iter().copied().map(number);
    let rows = rows(&sieve.rows, sieve.distances.len());
    quote!(const { &__fm::Sieve::new(__fm::Lead::#lead, #least, [#(#distances),*], #rows) })
}

pub fn table(cases: &[Vec<ByteSet>]) -> TokenStream {
    let rows = rows(cases, cases.iter().map(Vec::len).max().unwrap_or(1));
    quote!(const { &__fm::Cases::new(#rows) })
}

pub fn literals_name(set: &Literals) -> Ident {
    ident(format_args!("literals{}", set.number))
}

/// The statements that name the sets of literals in `steps`.
pub fn literals(steps: &[Step]) -> TokenStream {
    let of_step = |step: &Step| match step.op_kind() {
        Some(OpKind::Listed { set, .. }) => declared(set),
        _ => step.children().into_iter().map(|it| literals(it)).collect(),
    };
    steps.iter().map(of_step).collect()
}

fn declared(set: &Literals) -> TokenStream {
    let name = literals_name(set);
    let (of, all): (_, Vec<_>) = if set.is_text() {
        (quote!(str), set.all.iter().map(text_literal).collect())
    } else {
        let bytes = set.all.iter().map(|it| Literal::byte_string(it.bytes()));
        (quote!([u8]), bytes.collect())
    };
    let (others, read_as) = (set.folds.keys(), set.folds.values());
    let new = match set.case {
        Case::Kept => quote!(new(&[#(#all),*])),
        Case::Ignored => quote!(in_any_case(&[#(#all),*], &[#((#others, #read_as)),*])),
    };
    quote! {
        let #name = {
            static LITERALS: __fm::Literals<#of> = __fm::Literals::#new;
            &LITERALS
        };
    }
}

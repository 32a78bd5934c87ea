//! The macros that match a subject: what each does around its search.

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};

use super::handed::{binders, bound_in_place, first_or_noted, is_listing, match_first, silencers};
use super::output::Output;
use super::search::{self, Bodies, memo, variable};
use super::{Library, atomic, here, ident, nodes, number, tuple};
use crate::plan::operand::{Named, Operand};
use crate::plan::{FROM, Handed, Plan};
use crate::tree::code::Code;
use crate::tree::format::{Piece, PieceKind};
use crate::tree::input::{Arm, Body, Call, Edit, Macro};
use crate::tree::{Extent, Notation};

struct Emitter<'c> {
    call: &'c Call,
    plan: &'c Plan,
    output: Output,
}

pub fn call(library: &Library, call: &Call, plan: &Plan, warnings: &TokenStream) -> TokenStream {
    let span = here(call.subject_span);
    let subject = atomic(&call.subject, call.subject_span);
    if call.arms.is_empty() {
        let otherwise = call.otherwise.as_ref().map(|code| &code.tokens);
        return library.block(&quote!(match &#subject { _ => #otherwise }));
    }
    let emitter = Emitter {
        call,
        plan,
        output: Output(call.notation),
    };
    let body = match call.of {
        Macro::MatchPat => emitter.match_pat(),
        Macro::Parse => emitter.parse(),
        Macro::MatchAll => emitter.match_all(),
        _ if call.is_node => nodes::search(call, plan),
        Macro::FindAll => emitter.find_all(),
        Macro::Flip => emitter.flip(),
        Macro::FlipRepeat => emitter.flip_repeat(),
        Macro::ReplaceAll => emitter.replace_all(),
        Macro::Replace => emitter.replace(),
    };
    if call.is_node {
        let search = nodes::around(call, &body);
        return library.block(&quote!(#warnings #search));
    }
    let (traits, name, value) = match (call.of, call.notation) {
        (Macro::Replace, _) => (
            quote!(
                use __fm::EditedSubject as _;
            ),
            quote!(place),
            {
                let pattern = ident(format_args!("{:?}Pattern", call.notation));
                quote_spanned!(span=> #subject.replace_pattern_place::<__fm::#pattern>())
            },
        ),
        (_, Notation::List) => (
            quote!(
                use __fm::ListSubject as _;
            ),
            quote!(subject),
            quote_spanned!(span=> #subject.list_pattern_subject()),
        ),
        (_, Notation::Slice) => (
            quote!(
                use __fm::SliceSubject as _;
            ),
            quote!(start),
            quote_spanned!(span=> __fm::slice(#subject.slice_pattern_subject())),
        ),
        (_, Notation::Text) => (
            quote!(
                use __fm::TextSubject as _;
            ),
            quote!(start),
            quote_spanned!(span=> __fm::text(#subject.text_pattern_subject())),
        ),
    };
    let search = nodes::with_subject(call, (name, value), &body);
    library.block(&quote!(#traits #warnings #search))
}

/// A body as the argument of a call, which must not look unreachable if the body never returns.
pub fn as_argument(code: &Code) -> TokenStream {
    const LEAVES: [&str; 8] = [
        "return",
        "break",
        "continue",
        "panic",
        "unreachable",
        "todo",
        "unimplemented",
        "exit",
    ];
    let tokens = &code.tokens;
    if LEAVES.iter().any(|word| code.mentions.contains_key(*word)) {
        quote!(match __fm::never() { false => #tokens, true => __fm::impossible() })
    } else {
        tokens.clone()
    }
}

impl Emitter<'_> {
    fn start_of(&self, subject: &TokenStream) -> TokenStream {
        let span = here(self.call.subject_span);
        let kind = proc_macro2::Ident::new(
            if self.call.notation == Notation::Text {
                "text"
            } else {
                "slice"
            },
            span,
        );
        quote_spanned!(span=> __fm::#kind(&#subject[..]))
    }

    fn bodies(&self, body: impl Fn(&Arm, &Handed) -> Option<TokenStream>) -> Vec<TokenStream> {
        self.call
            .arms
            .iter()
            .zip(&self.plan.handed)
            .filter_map(|(arm, handed)| body(arm, handed))
            .collect()
    }

    fn rust_bodies(&self, body: impl Fn(&Code) -> TokenStream) -> Vec<TokenStream> {
        self.bodies(|arm, _| {
            if let Body::Rust(code) = &arm.body {
                Some(body(code))
            } else {
                None
            }
        })
    }

    fn format_bodies(&self, body: impl Fn(&Piece, &[Named]) -> TokenStream) -> Vec<TokenStream> {
        self.bodies(|arm, handed| {
            arm.body
                .formats()
                .first()
                .map(|format| body(format, &handed.names))
        })
    }

    fn match_pat(&self) -> TokenStream {
        if let Some(otherwise) = &self.call.otherwise {
            return match_first(
                self.plan,
                &self.rust_bodies(|code| code.tokens.clone()),
                &otherwise.tokens,
            );
        }
        match &self.rust_bodies(as_argument)[..] {
            [] => search::first(self.plan, &|_, _| quote!(true), &quote!(false)),
            [body, ..] if is_listing(body.clone(), &self.plan.handed[0]) => search::first_with(
                self.plan,
                &|_, _| quote!(__fm::Some(#body)),
                &quote!(__fm::None),
                Bodies::Inside,
            ),
            [body, ..] => match_first(self.plan, &[quote!(__fm::Some(#body))], &quote!(__fm::None)),
        }
    }

    fn parse(&self) -> TokenStream {
        let bodies = self.bodies(|arm, _| {
            let value = if let Body::Rust(code) = &arm.body {
                as_argument(code)
            } else {
                quote!(())
            };
            Some(quote!(__fm::Ok(#value)))
        });
        let error = quote!(__fm::Err(misses.error(start)));
        first_or_noted(self.plan, Some(&Plan::noting(self.call)), &bodies, &error)
    }

    fn match_all(&self) -> TokenStream {
        let (handed, body) = (&self.plan.handed[0], self.rust_bodies(as_argument));
        if !self.call.arms[0].has_calls() {
            let keep = |_, values: Vec<_>| {
                let names = bound_in_place(handed, &values);
                quote!(#names results.push(#(#body)*);)
            };
            let search = search::every(self.plan, &keep, Bodies::Inside);
            return quote!({ let mut results = __fm::Vec::new(); #search results });
        }
        // The search runs inside closures, where a body must not.
        let keep = |_, values: Vec<_>| {
            let values = tuple(values);
            quote!(matches.push(#values);)
        };
        let (search, pattern, silencers) = (
            search::every(self.plan, &keep, Bodies::Outside),
            tuple(binders(handed)),
            silencers(handed),
        );
        // Only a search for one match can skip what has failed before.
        let search = match Plan::any_result(self.call) {
            Some(any) => {
                let is_pure = any
                    .locals
                    .advice
                    .chart
                    .as_ref()
                    .map(super::grammar::is_pure);
                let any = search::first(&any, &|_, _| quote!(true), &quote!(false));
                quote!(let may_match = if #is_pure { #any } else { true }; if may_match { #search })
            }
            None => search,
        };
        quote!({
            let mut matches = __fm::Vec::new();
            #search
            let mut results = __fm::Vec::with_capacity(matches.len());
            for #pattern in matches { #silencers results.push(#(#body)*); }
            results
        })
    }

    fn flip(&self) -> TokenStream {
        let bodies = self.format_bodies(|format, names| {
            let built = self
                .output
                .new_subject(format, names, &quote!(start.remaining()));
            quote!(__fm::Some(#built))
        });
        match_first(self.plan, &bodies, &quote!(__fm::None))
    }

    /// The memos that last from search to search: their names and their first values.
    fn lasting(&self) -> (Vec<proc_macro2::Ident>, Vec<TokenStream>) {
        let all = self.plan.lasting.iter().copied();
        let chart = self.plan.locals.advice.chart.as_ref().map(|chart| {
            let is_pure = super::grammar::is_pure(chart);
            (
                ident("lasting_chart"),
                quote!(__fm::LastingChart::new(#is_pure)),
            )
        });
        let memos = all.map(|var| (variable(var), memo(var, &quote!(start))));
        memos.chain(chart).unzip()
    }

    /// The next search, with one of `bodies` for each arm. Its memos forget where it has matched, as that is no failure.
    fn next_match(&self, bodies: &[TokenStream], otherwise: &TokenStream) -> TokenStream {
        let body = |(arm, body): (usize, &TokenStream)| {
            let seen = self.plan.seen_by(arm).map(variable);
            quote!({ #(#seen.forget(to);)* #body })
        };
        let bodies: Vec<_> = bodies.iter().enumerate().map(body).collect();
        match_first(self.plan, &bodies, otherwise)
    }

    fn find_all(&self) -> TokenStream {
        let (memos, empty) = self.lasting();
        let with_next = |(body, handed): (TokenStream, &Handed)| {
            let may_be_empty = (handed.positions == 2).then(|| quote!(__fm::after_match(from, to)));
            let next = may_be_empty.unwrap_or(quote!(__fm::Some(to)));
            quote!(__fm::Some((#next, #body)))
        };
        let bodies = self
            .rust_bodies(as_argument)
            .into_iter()
            .zip(&self.plan.handed);
        let bodies: Vec<_> = bodies.map(with_next).collect();
        let (next, from) = (
            self.next_match(&bodies, &quote!(__fm::None)),
            variable(FROM),
        );
        let start = if self.call.notation == Notation::List {
            quote!(__fm::enter(subject))
        } else {
            quote!(__fm::Some(start))
        };
        let capture = &self.call.capture;
        // The iterator outlives this block, so it keeps the arena in its state.
        let arena = self.call.arena.as_ref().map(|_| quote!(arena,));
        let taking = arena.as_ref().map(|_| quote!(move));
        // A lexer's matches are so short that a call for each would cost as much as the search.
        let inline = (self.call.arms.len() > 4).then(|| quote!(#[inline(always)]));
        quote!(__fm::find_all(#start, #taking |start| (start, #arena #(#empty),*), #inline #capture |#from, &mut (start, #arena #(ref mut #memos),*)| #next))
    }

    fn replace_all(&self) -> TokenStream {
        if self.plan.keeps_while_scanning() {
            return self.replace_while_scanning();
        }
        let ((memos, empty), keep) = (self.lasting(), self.output.keep(&quote!(kept.until(from))));
        let bodies = self.format_bodies(|format, names| {
            let add = self.output.add(format, names);
            quote!(#keep #add (to, __fm::after_match(from, to)))
        });
        let (next, from) = (self.next_match(&bodies, &quote!(break)), variable(FROM));
        let open = self.output.open(&quote!(start.remaining()));
        let pass = quote! {
            #open
            #(let mut #memos = #empty;)*
            let (mut kept, mut next) = (start, __fm::Some(start));
            while let __fm::Some(#from) = next { (kept, next) = #next; }
        };
        if self.call.notation != Notation::List {
            let rest = self.output.keep(&quote!(kept.rest()));
            return quote!({ #pass #rest out });
        }
        quote!(match __fm::enter(subject) {
            __fm::Some(start) => {
                #pass
                __fm::Value::prepend(out, kept.tail().map_or_else(|| kept.rest().to_list(), __fm::value))
            }
            __fm::None => __fm::value(subject),
        })
    }

    fn replace_while_scanning(&self) -> TokenStream {
        let ((memos, empty), from) = (self.lasting(), variable(FROM));
        let bodies = self.format_bodies(|format, names| {
            let add = self.output.add(format, names);
            quote!(#add to)
        });
        let next = self.next_match(&bodies, &quote!(break out));
        let open = self.output.open(&quote!(start.remaining()));
        quote!({ #open #(let mut #memos = #empty;)* let mut #from = start; loop { #from = #next; } })
    }

    fn flip_repeat(&self) -> TokenStream {
        let (Body::Round(kept, rest), names) =
            (&self.call.arms[0].body, &self.plan.handed[0].names)
        else {
            return TokenStream::new();
        };
        let room = quote!(start.remaining());
        let (open, keep_rest) = (
            self.output.open(&room),
            self.output.keep(&quote!(start.rest())),
        );
        let built = self.output.new_subject(rest, names, &room);
        let start = self.start_of(&quote!(rest));
        let (first, subject, next, finish) = if self.call.notation == Notation::List {
            (
                quote!(__fm::value(subject)),
                quote!(let subject = &rest;),
                built,
                quote!(__fm::Value::prepend(out, rest)),
            )
        } else {
            let finish = quote!({ let start = #start; #keep_rest out });
            match lone_run(rest, names) {
                Some(run) => (
                    quote!(start.rest()),
                    quote!(let start = #start;),
                    quote!(#run),
                    finish,
                ),
                None => (
                    quote!({ #open #keep_rest out }),
                    quote!(let start = #start;),
                    built,
                    finish,
                ),
            }
        };
        let add = self.output.add(kept, names);
        let round = match_first(self.plan, &[quote!({ #add #next })], &quote!(break));
        quote!({
            let (mut count, mut rest) = (0_usize, #first);
            #open
            loop {
                #subject
                let next = #round;
                rest = next;
                count += 1;
            }
            (count, #finish)
        })
    }

    fn replace(&self) -> TokenStream {
        let bodies = self.bodies(|arm, handed| {
            if let Body::Edits(edits) = &arm.body {
                Some(self.edits(edits, handed))
            } else {
                None
            }
        });
        let edits = match_first(self.plan, &bodies, &quote!(__fm::None));
        let subject = if self.call.notation == Notation::List {
            quote!(let subject: &__fm::Value = place;)
        } else {
            let start = self.start_of(&quote!(place));
            quote!(let start = #start;)
        };
        quote!({
            #subject
            let edits = #edits;
            edits.map(|edits| __fm::apply(place, edits)).is_some()
        })
    }

    fn edits(&self, edits: &[Edit], handed: &Handed) -> TokenStream {
        let sites = handed.sites.iter().enumerate().map(|(index, &edit)| {
            let (edit, site) = (number(edit), ident(format_args!("site{index}")));
            quote!((#edit, #site))
        });
        let changes = edits.iter().enumerate().map(|(index, edit)| {
            let (target, new) = (
                number(index),
                self.output
                    .new_subject(&edit.new, &handed.names, &quote!(0)),
            );
            if handed.sites.iter().filter(|&&edit| edit == index).count() == 1 {
                quote!(__fm::at_one(&mut edits, &sites, #target, #new);)
            } else {
                quote!(__fm::at_each(&mut edits, &sites, #target, &#new);)
            }
        });
        quote!({
            let sites = __fm::present([#(#sites),*]);
            let mut edits = __fm::edits_for(&sites);
            #(#changes)*
            __fm::Some(edits)
        })
    }
}

/// The run of the subject that is all of `format`, which then need not be copied.
fn lone_run(format: &Piece, names: &[Named]) -> Option<proc_macro2::Ident> {
    let PieceKind::List(list) = &format.kind else {
        return None;
    };
    let [only] = &list.pieces[..] else {
        return None;
    };
    let name = match &only.kind {
        PieceKind::Name(name, _) => name.clone(),
        PieceKind::Mark(mark) => mark.variable.clone(),
        PieceKind::Computed(code, Extent::Segment) => code.as_variable()?,
        _ => return None,
    };
    names
        .iter()
        .any(|named| named.name == name && matches!(named.value, Operand::Run(..)))
        .then_some(name)
}

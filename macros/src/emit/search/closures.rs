//! Calls of the user's patterns. A callee is handed the rest of the match as a closure, and so are
//! the alternatives and repetitions that hold a call.

use proc_macro2::{Span, TokenStream};
use quote::{quote, quote_spanned};

use super::repeats::{each, operands};
use super::scope::{Exit, Scope};
use super::{Block, End, Search};
use crate::emit::{atomic, entry, fronts, grammar, here, ident, tuple};
use crate::plan::grammar::advice::Results;
use crate::plan::operand::{Operand, Role, Var, Vars};
use crate::plan::step::{Alt, Call, OpKind, Repeat, Step};
use crate::plan::{FROM, Mode, Wanted};
use crate::tree::{CALLED_AT, Callee, Function, Notation};

pub fn needs_closures(step: &Step) -> bool {
    matches!(step, Step::Call(_))
        || (!step.has_one_result() && step.children().into_iter().flatten().any(needs_closures))
}

/// `arguments`, ready for one more.
pub fn with_comma(mut arguments: TokenStream) -> TokenStream {
    if !arguments.is_empty() && !arguments.to_string().ends_with(',') {
        arguments.extend(quote!(,));
    }
    arguments
}

impl<'p> Search<'p> {
    pub(super) fn with_closures(
        &mut self,
        step: &Step,
        rest: &[Step],
        mut scope: Scope,
        end: End<'_, 'p>,
    ) -> Block {
        let mut exits = Vec::new();
        let mut onward =
            |search: &mut Self, scope: &Scope, vars: &[Var], prelude: Option<TokenStream>| {
                let mut inner = scope.in_closure();
                let parameters: Vec<_> = vars
                    .iter()
                    .map(|&var| search.defined(var, &mut inner))
                    .collect();
                let body = search.closure(&mut exits, |search| {
                    search.steps(rest, inner, end).after(&quote!(#prelude))
                });
                (parameters, body)
            };
        let (before, called) = match step {
            Step::Call(call) => {
                let names = self.bind_names(&call.code.names, &mut scope);
                let (from, to) = (self.var(call.from), self.var(call.to));
                let called_at = (call.code.source.mentions.contains_key(CALLED_AT))
                    .then(|| self.called_at(call.from, call.mode));
                let is_tail = self.ends_definition(call, rest);
                let is_list = self.plan.notation == Notation::List;
                let resume = (is_list && self.read.contains(&call.to))
                    .then(|| quote!(let #to = #from.resume(#to);));
                let onward = if is_tail {
                    quote!(rest)
                } else {
                    let (parameters, body) = onward(self, &scope, &[call.to, call.yielded], resume);
                    quote!(&mut |#(#parameters),*| #body)
                };
                let from = self.public(call.from);
                let (items, called) = Self::call(call, &from, &onward);
                let called = if called_at.is_some() {
                    quote!(({ #called_at #called }))
                } else {
                    called
                };
                (quote!(#items #names), called)
            }
            Step::Alt(alt) => {
                let alternatives = self.joined(alt, &scope);
                let (parameters, body) = onward(self, &scope, &alt.outputs, None);
                let parameters = tuple(parameters);
                (
                    TokenStream::new(),
                    quote!(__fm::join(|onward| #alternatives, |#parameters| #body)),
                )
            }
            Step::Repeat(repeat) => {
                let entry = (repeat.memo.filter(|_| !repeat.needs_a_round))
                    .map(|memo| self.visit_in(memo, &repeat.carried[0].first, &scope));
                let repeated = self.repeated(repeat, &scope);
                let (parameters, body) = onward(self, &scope, &each(repeat, |it| it.last), None);
                let (repeat, parameters) = (
                    ident(if repeat.needs_a_round {
                        "at_least_once"
                    } else {
                        "repeat"
                    }),
                    tuple(parameters),
                );
                (
                    quote!(#entry),
                    quote!(__fm::#repeat(#repeated, &mut |#parameters| #body)),
                )
            }
            _ => return Block::open(TokenStream::new()),
        };
        Block::open(self.passed_on(&called, exits, &scope)).after(&before)
    }

    /// Whether `call` ends a definition, and so can take its caller's `rest` as it is. A closure in
    /// between would make each result of a right recursion climb through every level.
    fn ends_definition(&self, call: &Call, rest: &[Step]) -> bool {
        let [copies @ .., Step::Accept(accept)] = rest else {
            return false;
        };
        let forwarded = |end: Operand, step: &Step| match step.op_kind()? {
            OpKind::Copy { value, copy } if *value == end => Some(Operand::from(*copy)),
            _ => None,
        };
        self.plan.wanted == Wanted::Asked
            && self.is_accept_short
            && matches!(
                call.callee,
                Callee::Named {
                    yields_nothing: true,
                    ..
                }
            )
            && copies
                .iter()
                .try_fold(call.to.into(), forwarded)
                .is_some_and(|end| accept.values == [end])
    }

    fn closure(
        &mut self,
        exits: &mut Vec<Exit>,
        body: impl FnOnce(&mut Self) -> Block,
    ) -> TokenStream {
        self.exits.push(Vec::new());
        let body = body(self).then(|| quote!(__fm::Continue(())));
        exits.extend(self.exits.pop().into_iter().flatten());
        quote!({ #body })
    }

    /// Runs `called`. If it stops, makes the jump that a closure asked for; with none, it has aborted.
    fn passed_on(&mut self, called: &TokenStream, exits: Vec<Exit>, scope: &Scope) -> TokenStream {
        if exits.is_empty() && scope.abort.is_stop() {
            return quote!(#called?;);
        }
        let slots: Vec<_> = exits.iter().map(|exit| exit.slot.clone()).collect();
        let mut jumps = TokenStream::new();
        for Exit {
            slot,
            jump,
            has_value,
        } in exits
        {
            let jump = self.jump(scope, &jump, has_value.then(|| quote!(value)));
            jumps.extend(if has_value {
                quote!(if let __fm::Some(value) = #slot { #jump })
            } else {
                quote!(if #slot.is_some() { #jump })
            });
        }
        let slots = quote!(#(let mut #slots = __fm::None;)*);
        if scope.aborts_by_going_round() {
            return quote!(#slots let _ = #called; #jumps);
        }
        let abort = self.jump(scope, &scope.abort, None);
        quote! {
            #slots
            let flow = #called;
            if flow.is_break() { #jumps #abort }
        }
    }

    /// The items that a call needs in scope, and the call.
    fn call(call: &Call, from: &TokenStream, rest: &TokenStream) -> (TokenStream, TokenStream) {
        let (code, span) = (call.code.source.tokens.clone(), here(call.span));
        let [search, first, walk, last, tested] =
            ["search", "first", "walk", "last", "tested"].map(|it| entry(it, call.mode, span));
        let origins = grammar::origins(&call.origins);
        // As one argument, they leave a definition room for three of its own within Clippy's limit.
        let with_origins = |next| {
            let next = fronts::next(next);
            (origins.as_ref()).map_or(next.clone(), |origins| quote!((#origins #next)))
        };
        match &call.callee {
            Callee::Named { path, generics, .. } => {
                let (arguments, decoy) = (with_comma(code), grammar::decoy(&call.callee));
                let checked = grammar::checked(path, call);
                let called = match &call.results {
                    Results::Every => {
                        quote_spanned!(span=> #checked::#search #generics(#arguments #from, #rest))
                    }
                    Results::Ends(next) => {
                        let next = with_origins(next);
                        quote_spanned!(span=> #checked::#first #generics(#arguments #from, #next, chart, #rest))
                    }
                    Results::Yields(next) => {
                        let next = with_origins(next);
                        quote_spanned!(span=> #checked::#tested #generics(#arguments #from, #next, chart, #rest))
                    }
                    Results::Last if origins.is_some() => {
                        quote_spanned!(span=> #path::#last #generics(#arguments #from, #origins walk, #rest))
                    }
                    Results::Last => {
                        quote_spanned!(span=> walk.pass_on(#path::#walk #generics, (&[], ()), #from, #rest))
                    }
                };
                (quote!(#decoy), called)
            }
            Callee::Direct {
                function: Function { name, generics },
                ..
            } => {
                let arguments = with_comma(code);
                (
                    TokenStream::new(),
                    quote_spanned!(span=> #name::#search #generics(#arguments #from, #rest)),
                )
            }
            Callee::Parameter => {
                let called = if let Results::Ends(next) = &call.results {
                    let next = fronts::next(next);
                    quote_spanned!(span=> __fm::first_of(#code, #from, #origins #next, chart, #rest))
                } else {
                    quote_spanned!(span=> __fm::Argument::search(#code, #from, #rest))
                };
                (TokenStream::new(), called)
            }
            Callee::Closure => (
                TokenStream::new(),
                quote_spanned!(span=> __fm::search_with(#from, #code, #rest)),
            ),
            Callee::Matcher => {
                let matcher = atomic(&code, call.span);
                (
                    TokenStream::new(),
                    quote_spanned!(span=> { use __fm::Run as _; #matcher.search_as_matcher(#from, #rest) }),
                )
            }
        }
    }

    fn visit_in(&mut self, memo: Var, at: &Operand, scope: &Scope) -> TokenStream {
        let (memo, at) = (self.var(memo), self.value(at));
        self.fail_if(&quote!(!#memo.visit(#at)), scope)
    }

    /// The position as a callee sees it.
    pub(super) fn public(&self, at: Var) -> TokenStream {
        let at = self.var(at);
        if self.plan.notation == Notation::List {
            quote!(#at.publish())
        } else {
            quote!(#at)
        }
    }

    /// Tells the patterns among the arguments of a call what their subject is, and which copy they are for.
    pub(super) fn called_at(&self, at: Var, mode: Mode) -> TokenStream {
        let (name, at) = (ident(CALLED_AT), self.public(at));
        let argument = entry("argument", mode, Span::call_site());
        quote!(let #name = #at; use __fm::#argument as __argument;)
    }

    /// Makes the chart of the search, if it has one, and what tells its calls from those of others.
    pub(super) fn chart(&self) -> Option<TokenStream> {
        let chart = grammar::chart(
            self.plan.locals.advice.chart.as_ref()?,
            &super::variable(FROM),
        );
        let has_arguments =
            |step: &Step| matches!(step, Step::Call(call) if !call.origins.is_empty());
        let site = (self
            .plan
            .steps
            .iter()
            .any(|step| step.contains(&has_arguments)))
        .then(|| {
            quote!(
                static __SITE: u8 = 0;
            )
        });
        Some(quote!(#site #chart))
    }

    /// `vars`, and in a search that never comes back for another result, the logs too.
    pub(super) fn with_logs_if_plain(&self, vars: &Vars) -> Vars {
        let locals = &self.plan.locals;
        let logs = locals
            .stores
            .iter()
            .filter(|it| it.role == Role::Log && locals.advice.is_plain);
        vars.iter().chain(logs).copied().collect()
    }

    fn hand_on(&self, values: &[Operand], scope: &Scope) -> Block {
        let values = tuple(values.iter().map(|value| self.taken(value, &scope.fresh)));
        Block::open(quote!(onward(#values)?;))
    }

    fn joined(&mut self, alt: &Alt, scope: &Scope) -> TokenStream {
        let outputs = operands(&alt.outputs);
        self.closure(&mut Vec::new(), |search| {
            search.last_alternatives(alt, &[], &scope.in_closure(), &|search, inner| {
                search.hand_on(&outputs, inner)
            })
        })
    }

    /// The first arguments of `repeat`: its order, where it starts, and one round.
    fn repeated(&mut self, repeat: &Repeat, scope: &Scope) -> TokenStream {
        let order = ident(if repeat.is_fewest_first() {
            "Fewer"
        } else {
            "More"
        });
        let first = tuple(
            repeat
                .carried
                .iter()
                .map(|carried| self.value(&carried.first)),
        );
        let (mut inner, next) = (scope.in_closure(), operands(&each(repeat, |it| it.next)));
        let current = self.define(&each(repeat, |it| it.current), &mut inner);
        let round = self.closure(&mut Vec::new(), |search| {
            search.steps(&repeat.body, inner, &|search, inner| {
                let visit = repeat
                    .memo
                    .map(|memo| search.visit_in(memo, &next[0], inner));
                search.hand_on(&next, inner).after(&quote!(#visit))
            })
        });
        quote!(__fm::Prefer::#order, #first, &|#current, onward| #round)
    }
}

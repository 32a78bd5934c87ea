//! Arms, and the alternatives that need no stack.

use proc_macro2::TokenStream;
use quote::quote;

use super::scope::{Jump, Scope};
use super::{Block, End, Search, filters};
use crate::emit::{ident, number, tuple};
use crate::plan::Wanted;
use crate::plan::filter::Cases;
use crate::plan::operand::Operand;
use crate::plan::share::{Decision, decisions, switch_on_first_byte};
use crate::plan::step::{Alt, OpKind, Step, has_one_result};

/// From this many cases on, the work that the compiler would do for all of them ahead of their loop costs more than it saves.
const MANY_CASES: usize = 12;

/// How far an `#abort()` reaches in the alternatives at hand.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Abort {
    FailsOne,
    FailsAll,
}

pub fn are_plain(alt: &Alt) -> bool {
    alt.branches
        .iter()
        .all(|branch| has_one_result(&branch.steps))
}

fn slices(all: &[Vec<Step>]) -> Vec<&[Step]> {
    all.iter().map(Vec::as_slice).collect()
}

fn case_pattern(index: usize, count: usize) -> TokenStream {
    if index + 1 == count {
        quote!(_)
    } else {
        quote::ToTokens::into_token_stream(number(index))
    }
}

impl<'p> Search<'p> {
    pub(super) fn arms(&mut self, arms: &[Vec<Step>], scope: &Scope) -> Block {
        let abort = if matches!(self.plan.wanted, Wanted::Next | Wanted::Asked) {
            Abort::FailsAll
        } else {
            Abort::FailsOne
        };
        self.in_turn(arms.to_vec(), scope, abort, &Self::fall)
    }

    /// Alternatives with so little after them that each can have its own copy.
    pub(super) fn last_alternatives(
        &mut self,
        alt: &Alt,
        rest: &[Step],
        scope: &Scope,
        end: End<'_, 'p>,
    ) -> Block {
        let with_rest = |branch: &crate::plan::step::Branch| {
            let copy = |(result, &copy): (&Operand, _)| {
                Step::from(OpKind::Copy {
                    value: result.clone(),
                    copy,
                })
            };
            let copies = branch.results.iter().zip(&alt.outputs).map(copy);
            branch
                .steps
                .iter()
                .cloned()
                .chain(copies)
                .chain(rest.iter().cloned())
                .collect()
        };
        self.in_turn(
            alt.branches.iter().map(with_rest).collect(),
            scope,
            Abort::FailsAll,
            end,
        )
    }

    fn in_turn(
        &mut self,
        mut all: Vec<Vec<Step>>,
        scope: &Scope,
        abort: Abort,
        end: End<'_, 'p>,
    ) -> Block {
        let Some(cases) = Cases::of(&slices(&all), self.plan.mode) else {
            switch_on_first_byte(&mut all);
            return self.decide(&decisions(&slices(&all)), scope, abort, end);
        };
        let label = self.label("case");
        let scope = scope.branch(Jump::continue_at(&label, scope.depth));
        let mut arms = Vec::new();
        for (index, case) in slices(&all).chunks(cases.size).enumerate() {
            let body = self.decide(&decisions(case), &scope, abort, end).tokens;
            let index = case_pattern(index, cases.rows.len());
            arms.push(quote!(#index => { #body }));
        }
        let (label, numbers) = (self.declared(&label), self.case_numbers(&cases));
        let at = self.var(cases.at);
        let anew = (cases.rows.len() >= MANY_CASES).then(|| quote!(let #at = #at.anew();));
        Block::open(quote!(#label for case in #numbers { #anew match case { #(#arms)* } }))
    }

    pub(super) fn case_numbers(&self, cases: &Cases) -> TokenStream {
        let (at, table) = (self.var(cases.at), filters::table(&cases.rows));
        quote!(#at.cases(#table))
    }

    fn decide(&mut self, all: &[Decision], scope: &Scope, abort: Abort, end: End<'_, 'p>) -> Block {
        let one = |search: &mut Self, decision: &Decision, fail: Jump| {
            let mut scope = scope.branch(fail);
            let served = search.names.get_mut().serve(decision.arms());
            let block = search.scoped(|search| match decision {
                Decision::Shared(..) => {
                    let (shared, inner) = decision.shared();
                    let lines = search.lines_before(
                        &shared,
                        &inner.iter().flat_map(Decision::reads).collect(),
                        &mut scope,
                    );
                    let block = search.decide(inner, &scope, abort, end);
                    search.leading_to(lines, block, false, &scope)
                }
                Decision::Rest(steps) => {
                    if abort == Abort::FailsOne {
                        scope.abort = scope.fail.clone();
                    }
                    search.steps(steps, scope, end)
                }
            });
            search.names.get_mut().serve(served);
            block
        };
        let Some((last, earlier)) = all.split_last() else {
            return Block::open(TokenStream::new());
        };
        let earlier = earlier
            .iter()
            .map(|decision| {
                self.labelled("case", scope.depth, |search, fail| {
                    one(search, decision, fail)
                })
            })
            .collect();
        one(self, last, scope.fail.clone()).after(&earlier)
    }

    /// Alternatives of one result each: a loop over their numbers.
    pub(super) fn each_alternative(
        &mut self,
        alt: &Alt,
        rest: &[Step],
        scope: &Scope,
        end: End<'_, 'p>,
    ) -> Block {
        let label = self.label("form");
        let (form, count) = (ident("form"), number(alt.branches.len()));
        let mut scope = scope.round(Jump::continue_at(&label, scope.depth));
        let mut cases = Vec::new();
        for (index, branch) in alt.branches.iter().enumerate() {
            let mut inner = scope.clone();
            let (statements, results) = self.scoped(|search| {
                let statements = search.statements(&branch.steps, &mut inner);
                (
                    statements,
                    tuple(
                        branch
                            .results
                            .iter()
                            .map(|result| search.taken(result, &inner.fresh)),
                    ),
                )
            });
            let results = (!alt.outputs.is_empty()).then_some(results);
            let case = case_pattern(index, alt.branches.len());
            cases.push(quote!(#case => { #statements #results }));
        }
        let mut choice = quote!(match #form { #(#cases)* });
        if !alt.outputs.is_empty() {
            let outputs = self.define(&alt.outputs, &mut scope);
            choice = quote!(let #outputs = #choice;);
        }
        let body = self.steps(rest, scope, end).tokens;
        let label = self.declared(&label);
        let branches: Vec<_> = alt.branches.iter().map(|it| &it.steps[..]).collect();
        let cases = Cases::of(&branches, self.plan.mode).filter(|cases| cases.size == 1);
        let numbers = cases.map_or_else(|| quote!(0..#count), |it| self.case_numbers(&it));
        Block::open(quote!(#label for #form in #numbers { #choice #body }))
    }
}

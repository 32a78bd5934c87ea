//! The block machine: alternatives and repetitions that hold other choices.
//!
//! Nested loops remember a choice by being inside it, and a repetition would need a new level for
//! each round. So such a step becomes numbered blocks (`program.rs`), run by one `loop` and `match`,
//! and its choices go on a stack of their own. No round takes native stack.
//!
//! A variable that passes from one block to another waits in a `kept_` slot. A choice pushes the
//! number of the block that tries the next possibility, with a copy of all the slots. A failure
//! pops the latest choice and restores them. That is the naive search's order of backtracking, and
//! the slots are all the state that it would have had. Logs and memos are not restored: a log is
//! read through a slot that says how far it counts, and a memo must outlast failures.
//!
//! The last block runs the rest of the search, so a failure there comes back here too.

mod program;

use std::collections::BTreeMap;

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::scope::{Gate, Jump, Scope};
use super::{Block, End, Search};
use crate::emit::{ident, number, tuple};
use crate::plan::operand::{Role, Var, Vars};
use crate::plan::step::Step;
use program::{BlockId, Instruction, Program, exposed};

/// The choices that are kept off the heap.
const INLINE_CHOICES: usize = 16;

/// The names in one machine's code.
struct Frame {
    choices: Ident,
    block: Ident,
    /// The variables that pass from block to block, and where each waits.
    kept: BTreeMap<Var, Ident>,
    dispatch: Jump,
}

impl Frame {
    fn push(&self, block: BlockId) -> TokenStream {
        let copy = |(var, slot): (&Var, &Ident)| {
            if matches!(var.role, Role::Owned | Role::Scan) {
                quote!(#slot.clone())
            } else {
                quote!(#slot)
            }
        };
        let (choices, block, state) = (
            &self.choices,
            number(block.0),
            tuple(self.kept.iter().map(copy)),
        );
        quote!(#choices.push(#block, #state);)
    }
}

impl<'p> Search<'p> {
    pub(super) fn machine(
        &mut self,
        step: &Step,
        rest: &[Step],
        scope: &Scope,
        end: End<'_, 'p>,
    ) -> Block {
        let program = Program::of(step, self.plan.mode);
        let defined: Vars = program
            .blocks
            .iter()
            .flat_map(|(_, block)| block)
            .flat_map(Instruction::defines)
            .collect();
        let (outputs, last) = (step.defines(), program.blocks.len() - 1);
        let loads = |(index, (_, block)): (usize, &(_, Vec<_>))| {
            &exposed(block, if index == last { &outputs } else { &[] }) & &defined
        };
        let loads: Vec<Vars> = program.blocks.iter().enumerate().map(loads).collect();

        let label = self.label("machine");
        let frame = Frame {
            choices: ident(format_args!("choices{}", label.suffix)),
            block: ident(format_args!("block{}", label.suffix)),
            kept: loads
                .iter()
                .flatten()
                .map(|&var| (var, self.slot(var)))
                .collect(),
            dispatch: Jump::continue_at(&label, scope.depth),
        };
        let attempt = self.labelled("attempt", scope.depth, |search, fail| {
            let mut inner = scope.branch(fail.clone());
            let gates = defined.iter().filter(|var| var.role == Role::Gate);
            inner.gates.extend(
                gates.map(|&gate| (gate, Gate::Stacked(frame.choices.clone(), fail.clone()))),
            );
            let mut cases = Vec::new();
            for ((id, block), loads) in program.blocks.iter().zip(&loads).take(last) {
                let (id, mut inner) = (number(id.0), inner.clone());
                let body = search.scoped(|search| search.block(block, loads, &frame, &mut inner));
                let fail =
                    (!block.last().is_some_and(Instruction::is_jump)).then(|| search.fail(&inner));
                cases.push(quote!(#id => { #body #fail }));
            }
            let (block, leave) = (
                &frame.block,
                search.block(&program.blocks[last].1, &loads[last], &frame, &mut inner),
            );
            search
                .steps(rest, inner, end)
                .after(&quote!(match #block { #(#cases)* _ => {} } #leave))
        });
        let Frame {
            choices,
            block,
            kept,
            ..
        } = &frame;
        let (slots, inline): (Vec<_>, _) = (kept.values().collect(), number(INLINE_CHOICES));
        let (state, label) = (tuple(&slots), self.declared(&label));
        Block::open(quote! {
            let mut #choices = __fm::Choices::<_, #inline>::default();
            let mut #block = 0;
            #(let mut #slots = __fm::None;)*
            #label loop {
                #attempt
                let __fm::Some(choice) = #choices.pop() else { break };
                (#block, #state) = choice;
            }
        })
    }

    fn slot(&self, var: Var) -> Ident {
        match var.role {
            Role::Owned => ident(format_args!("kept_{var}")),
            _ => ident(format_args!("kept_{}", self.var(var))),
        }
    }

    fn block(
        &mut self,
        block: &[Instruction],
        loads: &Vars,
        frame: &Frame,
        scope: &mut Scope,
    ) -> TokenStream {
        let mut code = TokenStream::new();
        for &var in loads {
            let (name, slot, mutable) = (
                self.var(var),
                &frame.kept[&var],
                (var.role == Role::Scan).then(|| quote!(mut)),
            );
            self.defined(var, scope);
            code.extend(quote!(let #mutable #name = __fm::saved(&#slot);));
        }
        for instruction in block {
            code.extend(self.instruction(instruction, frame, scope));
            code.extend(self.keep(&instruction.defines(), frame));
        }
        code
    }

    fn keep(&self, vars: &[Var], frame: &Frame) -> TokenStream {
        let keep = |&var: &Var| {
            let (slot, value) = (
                &frame.kept[&var],
                self.take(
                    var,
                    &Vars::from_iter((var.role == Role::Scan).then_some(var)),
                ),
            );
            quote!(#slot = __fm::Some(#value);)
        };
        vars.iter()
            .filter(|var| frame.kept.contains_key(var))
            .map(keep)
            .collect()
    }

    fn instruction(
        &mut self,
        instruction: &Instruction,
        frame: &Frame,
        scope: &mut Scope,
    ) -> TokenStream {
        self.read.extend(
            instruction
                .defines()
                .into_iter()
                .filter(|var| frame.kept.contains_key(var)),
        );
        match instruction {
            Instruction::Run(step) => self.statement(step, scope),
            Instruction::Assign(vars, values) => self.assign(vars, values, scope),
            Instruction::Choice(block) => frame.push(*block),
            Instruction::Start(scan, results) => {
                let (names, name) = (
                    self.bind_names(scan.kind.names(), scope),
                    self.var(*results),
                );
                let results = self.results(scan, scope);
                quote!(#names let #name = #results;)
            }
            Instruction::Next(scan, results, again) => {
                let (name, (pattern, visit), fail) = (
                    self.var(*results),
                    self.result(scan, scope),
                    self.fail(scope),
                );
                let (keep, push) = (self.keep(&[*results], frame), frame.push(*again));
                quote!(let __fm::Some(#pattern) = #name.next() else { #fail }; #visit #keep #push)
            }
            Instruction::StartCases(cases, numbers) => {
                let (name, numbers) = (self.var(*numbers), self.case_numbers(cases));
                quote!(let #name = #numbers;)
            }
            Instruction::NextCase(numbers, again, cases) => {
                let (name, fail, block) = (self.var(*numbers), self.fail(scope), &frame.block);
                let (keep, push) = (self.keep(&[*numbers], frame), frame.push(*again));
                let targets = cases.iter().map(|it| number(it.0));
                let dispatch = self.jump(scope, &frame.dispatch, None);
                quote! {
                    let __fm::Some(case) = #name.next() else { #fail };
                    #keep #push
                    #block = [#(#targets),*][case as usize];
                    #dispatch
                }
            }
            Instruction::Gate(gate, failing) => {
                let (gate, push, choices) = (self.var(*gate), frame.push(*failing), &frame.choices);
                quote!(#push let #gate = #choices.gate();)
            }
            Instruction::Visit { memo, at } => {
                let (memo, at) = (self.var(*memo), self.var(*at));
                self.fail_if(&quote!(!#memo.visit(#at)), scope)
            }
            Instruction::Goto(target) => {
                let (block, target, dispatch) = (
                    &frame.block,
                    number(target.0),
                    self.jump(scope, &frame.dispatch, None),
                );
                quote!(#block = #target; #dispatch)
            }
        }
    }
}

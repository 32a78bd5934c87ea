//! Alternatives and repetitions that hold other choices: a loop over numbered blocks, with the
//! choices on a stack of its own, so that no round takes native stack.

use std::collections::BTreeMap;

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::repeats::{each, operands};
use super::scope::{Gate, Jump, Scope};
use super::{Block, End, Search};
use crate::emit::{ident, number, tuple};
use crate::plan::live::{Purpose, before};
use crate::plan::operand::{Operand, Role, Var, Vars};
use crate::plan::step::{Alt, Repeat, Scan, Step};

/// The choices that are kept off the heap.
const INLINE_CHOICES: usize = 16;

#[derive(Clone, Copy, PartialEq, Eq)]
struct BlockId(usize);

enum Instruction<'s> {
    Run(&'s Step),
    Assign(Vec<Var>, Vec<Operand>),
    /// On failure, go on at this block with the variables as they are now.
    Choice(BlockId),
    Start(&'s Scan, Var),
    /// Take a result, and come back to this block for another.
    Next(&'s Scan, Var, BlockId),
    /// The choice goes to a block that only fails.
    Gate(Var, BlockId),
    Visit {
        memo: Var,
        at: Var,
    },
    Goto(BlockId),
}

/// A block fails unless it ends in `Goto`. Every variable is set in an earlier block than reads it,
/// as Rust infers types from top to bottom.
#[derive(Default)]
struct Program<'s> {
    blocks: Vec<(BlockId, Vec<Instruction<'s>>)>,
    numbered: usize,
}

impl<'s> Program<'s> {
    fn reserve(&mut self) -> BlockId {
        self.numbered += 1;
        BlockId(self.numbered - 1)
    }

    fn begin(&mut self, id: BlockId) {
        self.blocks.push((id, Vec::new()));
    }

    fn add(&mut self, instruction: Instruction<'s>) {
        if let Some((_, block)) = self.blocks.last_mut() {
            block.push(instruction);
        }
    }

    fn go_into(&mut self, id: BlockId) {
        self.add(Instruction::Goto(id));
        self.begin(id);
    }

    fn steps(&mut self, steps: &'s [Step]) {
        for step in steps {
            self.step(step);
        }
    }

    fn step(&mut self, step: &'s Step) {
        match step {
            _ if step.has_one_result() => self.add(Instruction::Run(step)),
            Step::Alt(alt) => self.alternatives(alt),
            Step::Repeat(repeat) => self.repeat(repeat),
            Step::Scan(scan) => {
                let (results, next) = (
                    Var {
                        role: Role::Scan,
                        ..scan.at()
                    },
                    self.reserve(),
                );
                self.add(Instruction::Start(scan, results));
                self.go_into(next);
                self.add(Instruction::Next(scan, results, next));
            }
            Step::Gate(_) | Step::OnReturn(_) => {
                let (returned, onward) = (self.reserve(), self.reserve());
                self.add(if let Step::Gate(gate) = step {
                    Instruction::Gate(*gate, returned)
                } else {
                    Instruction::Choice(returned)
                });
                self.add(Instruction::Goto(onward));
                self.begin(returned);
                step.children()
                    .into_iter()
                    .for_each(|steps| self.steps(steps));
                self.begin(onward);
            }
            // The first three have one result, a call needs closures, and the last two end a plan.
            Step::Op(_)
            | Step::Once(_)
            | Step::Not(_)
            | Step::Call(_)
            | Step::Arms(_)
            | Step::Accept(_) => {}
        }
    }

    fn alternatives(&mut self, alt: &'s Alt) {
        let joined = self.reserve();
        for (index, branch) in alt.branches.iter().enumerate() {
            let is_last = index + 1 == alt.branches.len();
            let next = if is_last { joined } else { self.reserve() };
            if !is_last {
                self.add(Instruction::Choice(next));
            }
            self.steps(&branch.steps);
            self.add(Instruction::Assign(
                alt.outputs.clone(),
                branch.results.clone(),
            ));
            self.add(Instruction::Goto(joined));
            self.begin(next);
        }
    }

    fn repeat(&mut self, repeat: &'s Repeat) {
        let (head, body, leave) = (self.reserve(), self.reserve(), self.reserve());
        let current = each(repeat, |it| it.current);
        self.add(Instruction::Assign(
            current.clone(),
            repeat.carried.iter().map(|it| it.first.clone()).collect(),
        ));
        self.add(Instruction::Goto(if repeat.needs_a_round {
            body
        } else {
            head
        }));
        self.begin(head);
        if let Some(memo) = repeat.memo {
            self.add(Instruction::Visit {
                memo,
                at: current[0],
            });
        }
        let (now, later) = if repeat.is_fewest_first() {
            (leave, body)
        } else {
            (body, leave)
        };
        self.add(Instruction::Choice(later));
        if now != body || repeat.needs_a_round {
            self.add(Instruction::Goto(now));
            self.begin(body);
        }
        self.steps(&repeat.body);
        self.add(Instruction::Assign(
            current.clone(),
            operands(&each(repeat, |it| it.next)),
        ));
        self.add(Instruction::Goto(head));
        self.begin(leave);
        self.add(Instruction::Assign(
            each(repeat, |it| it.last),
            operands(&current),
        ));
    }
}

impl Instruction<'_> {
    fn defines(&self) -> Vec<Var> {
        match self {
            Self::Run(Step::Once(once)) => once.exports.clone(),
            Self::Run(step) => step.defines(),
            Self::Assign(vars, _) => vars.clone(),
            Self::Start(_, var) | Self::Gate(var, _) => vec![*var],
            Self::Next(scan, ..) => scan.kind.outputs(),
            Self::Choice(_) | Self::Visit { .. } | Self::Goto(_) => Vec::new(),
        }
    }

    fn reads(&self) -> Vars {
        match self {
            Self::Run(step) => before(step, self.defines().into_iter().collect(), Purpose::Running),
            Self::Assign(_, values) => values.iter().flat_map(Operand::vars).collect(),
            Self::Start(scan, _) => {
                before(&Step::Scan((*scan).clone()), Vars::new(), Purpose::Running)
            }
            Self::Next(_, var, _) | Self::Visit { at: var, .. } => Vars::from([*var]),
            Self::Choice(_) | Self::Gate(..) | Self::Goto(_) => Vars::new(),
        }
    }
}

/// What a block reads before it sets it, when `wanted` is read after it.
fn exposed(block: &[Instruction], wanted: &[Var]) -> Vars {
    block.iter().rfold(
        wanted.iter().copied().collect(),
        |mut live: Vars, instruction| {
            live.retain(|var| !instruction.defines().contains(var));
            live.extend(instruction.reads());
            live
        },
    )
}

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
        let mut program = Program::default();
        let entry = program.reserve();
        program.begin(entry);
        program.step(step);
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
                let fail = (!matches!(block.last(), Some(Instruction::Goto(_))))
                    .then(|| search.fail(&inner));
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

//! A step with choices inside it, as blocks of instructions.
//!
//! `#many(#or(A, #seq(A, A)))` is a `Repeat` around an `Alt`, and becomes:
//!
//! ```text
//! 0: at = start; goto 1
//! 1: choice 3; choice 2; take A; at = what follows; goto 1
//! 2: take A, A; at = what follows; goto 1
//! 3: the rest of the search, from `at`
//! ```
//!
//! `choice 3` is "stop repeating", and lies under `choice 2`, "try the other alternative".

use std::rc::Rc;

use crate::emit::search::repeats::{each, operands};
use crate::plan::Mode;
use crate::plan::filter::Cases;
use crate::plan::live::{Purpose, before};
use crate::plan::operand::{Operand, Role, Var, Vars};
use crate::plan::step::{Alt, Branch, Repeat, Scan, Step};

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct BlockId(pub usize);

#[derive(Clone)]
pub enum Instruction<'s> {
    /// A step with one result.
    Run(&'s Step),
    Assign(Vec<Var>, Vec<Operand>),
    /// On failure, go on at this block with the variables as they are now.
    Choice(BlockId),
    /// Make the iterator of a scan.
    Start(&'s Scan, Var),
    /// Take a result, and come back to this block for another.
    Next(&'s Scan, Var, BlockId),
    /// Make the iterator of the cases that the next bytes leave possible.
    StartCases(Rc<Cases>, Var),
    /// Go to the block of the next case, and come back to this block for another.
    NextCase(Var, BlockId, Vec<BlockId>),
    /// The choice goes to a block that only fails.
    Gate(Var, BlockId),
    Visit {
        memo: Var,
        at: Var,
    },
    Goto(BlockId),
}

/// A block fails unless it ends in a jump. Every variable is set in an earlier block than reads it,
/// as Rust infers types from top to bottom.
pub struct Program<'s> {
    pub blocks: Vec<(BlockId, Vec<Instruction<'s>>)>,
    numbered: usize,
    mode: Mode,
}

impl<'s> Program<'s> {
    pub fn of(step: &'s Step, mode: Mode) -> Self {
        let mut program = Self {
            blocks: Vec::new(),
            numbered: 0,
            mode,
        };
        let entry = program.reserve();
        program.begin(entry);
        program.step(step);
        program.skip_relays();
        program.number_in_order();
        program
    }

    /// A block that only copies variables and jumps on is written in place of each jump to it.
    fn skip_relays(&mut self) {
        for index in (1..self.blocks.len() - 1).rev() {
            let (id, relay) = &self.blocks[index];
            let id = *id;
            let is_relay = matches!(&relay[..], [copies @ .., Instruction::Goto(_)] if copies.iter().all(Instruction::is_copy));
            let mut all = self.blocks.iter().flat_map(|(_, block)| block);
            if !is_relay || all.any(|it| it.chooses(id)) {
                continue;
            }
            let (_, relay) = self.blocks.remove(index);
            for (_, block) in &mut self.blocks {
                if block
                    .pop_if(|last| matches!(last, Instruction::Goto(target) if *target == id))
                    .is_some()
                {
                    block.extend(relay.iter().cloned());
                }
            }
        }
    }

    fn number_in_order(&mut self) {
        let mut numbers = vec![BlockId(0); self.numbered];
        for (index, (id, _)) in self.blocks.iter_mut().enumerate() {
            numbers[id.0] = BlockId(index);
            *id = BlockId(index);
        }
        for instruction in self.blocks.iter_mut().flat_map(|(_, block)| block) {
            if let Instruction::NextCase(.., cases) = instruction {
                for id in cases {
                    *id = numbers[id.0];
                }
            }
            if let Instruction::Choice(id)
            | Instruction::Next(.., id)
            | Instruction::NextCase(_, id, _)
            | Instruction::Gate(_, id)
            | Instruction::Goto(id) = instruction
            {
                *id = numbers[id.0];
            }
        }
    }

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
        let all: Vec<_> = alt.branches.iter().map(|it| &it.steps[..]).collect();
        if let Some((cases, &end)) = Cases::of(&all, self.mode).zip(alt.outputs.first()) {
            let (numbers, next) = (
                Var {
                    role: Role::Scan,
                    ..end
                },
                self.reserve(),
            );
            let groups = alt.branches.chunks(cases.size);
            let blocks: Vec<_> = groups.clone().map(|_| self.reserve()).collect();
            self.add(Instruction::StartCases(Rc::new(cases), numbers));
            self.go_into(next);
            self.add(Instruction::NextCase(numbers, next, blocks.clone()));
            for (group, block) in groups.zip(blocks) {
                self.begin(block);
                self.in_turn(group, &alt.outputs, joined);
            }
        } else {
            self.in_turn(&alt.branches, &alt.outputs, joined);
        }
        self.begin(joined);
    }

    fn in_turn(&mut self, branches: &'s [Branch], outputs: &[Var], joined: BlockId) {
        for (index, branch) in branches.iter().enumerate() {
            let next = (index + 1 < branches.len()).then(|| self.reserve());
            if let Some(next) = next {
                self.add(Instruction::Choice(next));
            }
            self.steps(&branch.steps);
            self.add(Instruction::Assign(
                outputs.to_vec(),
                branch.results.clone(),
            ));
            self.add(Instruction::Goto(joined));
            if let Some(next) = next {
                self.begin(next);
            }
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
    fn is_copy(&self) -> bool {
        let is_plain = |value: &Operand| value.as_var().is_some_and(|it| it.role != Role::Owned);
        matches!(self, Self::Assign(vars, values) if values.iter().all(is_plain) && vars.iter().all(|it| it.role != Role::Owned))
    }

    /// Whether it may lead to `block` other than by a plain jump.
    fn chooses(&self, block: BlockId) -> bool {
        match self {
            Self::Choice(id) | Self::Next(.., id) | Self::Gate(_, id) => *id == block,
            Self::NextCase(_, id, cases) => *id == block || cases.contains(&block),
            Self::Run(_)
            | Self::Assign(..)
            | Self::Start(..)
            | Self::StartCases(..)
            | Self::Visit { .. }
            | Self::Goto(_) => false,
        }
    }

    pub fn is_jump(&self) -> bool {
        matches!(self, Self::Goto(_) | Self::NextCase(..))
    }

    pub fn defines(&self) -> Vec<Var> {
        match self {
            Self::Run(Step::Once(once)) => once.exports.clone(),
            Self::Run(step) => step.defines(),
            Self::Assign(vars, _) => vars.clone(),
            Self::Start(_, var) | Self::StartCases(_, var) | Self::Gate(var, _) => vec![*var],
            Self::Next(scan, ..) => scan.kind.outputs(),
            Self::Choice(_) | Self::NextCase(..) | Self::Visit { .. } | Self::Goto(_) => Vec::new(),
        }
    }

    fn reads(&self) -> Vars {
        match self {
            Self::Run(step) => before(step, self.defines().into_iter().collect(), Purpose::Running),
            Self::Assign(_, values) => values.iter().flat_map(Operand::vars).collect(),
            Self::Start(scan, _) => {
                before(&Step::Scan((*scan).clone()), Vars::new(), Purpose::Running)
            }
            Self::StartCases(cases, _) => Vars::from([cases.at]),
            Self::Next(_, var, _) | Self::NextCase(var, ..) | Self::Visit { at: var, .. } => {
                Vars::from([*var])
            }
            Self::Choice(_) | Self::Gate(..) | Self::Goto(_) => Vars::new(),
        }
    }
}

/// What a block reads before it sets it, when `wanted` is read after it.
pub fn exposed(block: &[Instruction], wanted: &[Var]) -> Vars {
    block.iter().rfold(
        wanted.iter().copied().collect(),
        |mut live: Vars, instruction| {
            live.retain(|var| !instruction.defines().contains(var));
            live.extend(instruction.reads());
            live
        },
    )
}

#[cfg(test)]
mod tests {
    use super::{Instruction, Program};
    use crate::plan::fields::Field;
    use crate::plan::testing::naive;

    /// The blocks of the first choice in `pattern`, without its steps of one result.
    fn blocks(pattern: &str) -> Vec<String> {
        let plan = naive(pattern);
        let step = plan.steps.iter().find(|it| !it.has_one_result()).unwrap();
        let show = |instruction: &Instruction| {
            Some(match instruction {
                Instruction::Run(_) | Instruction::Visit { .. } => return None,
                Instruction::Assign(vars, values) => format!("{}={}", vars.show(), values.show()),
                Instruction::Choice(id) => format!("choice {}", id.0),
                Instruction::Start(..) | Instruction::StartCases(..) => "start".into(),
                Instruction::NextCase(_, id, all) => format!(
                    "next {} of {:?}",
                    id.0,
                    all.iter().map(|it| it.0).collect::<Vec<_>>()
                ),
                Instruction::Next(.., id) => format!("next {}", id.0),
                Instruction::Gate(_, id) => format!("gate {}", id.0),
                Instruction::Goto(id) => format!("goto {}", id.0),
            })
        };
        let blocks = Program::of(step, plan.mode).blocks.into_iter();
        blocks
            .map(|(_, block)| block.iter().filter_map(show).collect::<Vec<_>>().join("; "))
            .collect()
    }

    #[test]
    fn each_alternative_of_a_round_goes_straight_to_the_next_round() {
        assert_eq!(
            blocks("[#many(#or(A, #seq(A, A))), B, ..]"),
            [
                "[at1]=[start]; goto 1",
                "choice 3; choice 2; [at5]=[at2]; [at1]=[at5]; goto 1",
                "[at5]=[at4]; [at1]=[at5]; goto 1",
                "[at6]=[at1]",
            ]
        );
    }

    #[test]
    fn fewest_first_leaves_before_it_takes_a_round() {
        assert_eq!(
            blocks(r#"text(#arbno("a" | "aa") "ab")"#),
            [
                "[at1]=[start]; goto 1",
                "choice 2; goto 4",
                "choice 3; [at4]=[at2]; [at1]=[at4]; goto 1",
                "[at4]=[at3]; [at1]=[at4]; goto 1",
                "[at5]=[at1]",
            ]
        );
    }

    #[test]
    fn many_alternatives_are_chosen_by_their_first_bytes() {
        let blocks = blocks(r#"text(("a" $ | "ab" | "b" | "bc" | "c" | "cd") "x" $)"#);
        assert_eq!(
            blocks[..2],
            ["start; goto 1", "next 1 of [2, 4, 5, 6, 7, 8]"]
        );
    }

    #[test]
    fn a_scan_comes_back_to_its_own_block() {
        assert_eq!(
            blocks(r#"text(($ "a" | "b") "c" $)"#),
            [
                "choice 2; start; goto 1",
                "next 1; [at4]=[at2]; goto 3",
                "[at4]=[at3]; goto 3",
                "",
            ]
        );
    }
}

//! Which names a search depends on, as opposed to those that only its result shows.

use std::collections::HashSet;

use crate::check::recursion::Calls;
use crate::check::yields;
use crate::tree::code::{Clause, Code};
use crate::tree::format::{Piece, PieceKind};
use crate::tree::input::{Arm, Body, Definition, Rule};
use crate::tree::{Kind, Occurrence, Pat, Primitive};

/// What the tests of one arm can see.
#[derive(Default)]
pub struct Tested {
    names: HashSet<String>,
    /// Whether they can see where any element starts and ends.
    pub has_marks: bool,
}

pub fn each_part<'p>(pat: &'p Pat, visit: &mut impl FnMut(&'p Pat)) {
    visit(pat);
    (pat.children().into_iter()).for_each(|child| each_part(child, visit));
}

impl Tested {
    pub fn of(arm: &Arm) -> Self {
        Self::apart_from(arm, &|_| false)
    }

    /// Without the arguments of the calls that are `left_out`.
    pub fn apart_from(arm: &Arm, left_out: &dyn Fn(&Pat) -> bool) -> Self {
        let mut tested = Self::default();
        tested.add_clauses(&arm.guard);
        if let Some(code) = yields::failing(arm) {
            tested.add(code);
        }
        tested.add_pattern(&arm.pattern, left_out);
        tested
    }

    /// What a `where` rewrites is tested too.
    pub fn of_rule(rule: &Rule) -> Self {
        let mut tested = Self::of(&rule.arm);
        for condition in &rule.conditions {
            tested.add_pattern(&condition.pattern, &|_| false);
            tested.add_format(&condition.format);
        }
        tested
    }

    /// The rule goes on to match what a transform makes.
    pub fn of_transform(arm: &Arm) -> Self {
        let mut tested = Self::of(arm);
        (arm.body.formats().into_iter()).for_each(|format| tested.add_format(format));
        tested
    }

    fn add_format(&mut self, format: &Piece) {
        for piece in format.all() {
            match &piece.kind {
                PieceKind::Name(name, _) => _ = self.names.insert(name.to_string()),
                PieceKind::Computed(code, _) => self.add(code),
                PieceKind::Mark(_) => self.has_marks = true,
                _ => {}
            }
        }
    }

    fn add_pattern(&mut self, pattern: &Pat, left_out: &dyn Fn(&Pat) -> bool) {
        each_part(pattern, &mut |pat| {
            if !left_out(pat) {
                pat.code().into_iter().for_each(|code| self.add(code));
            }
            match &pat.kind {
                Kind::Clauses(clauses) => self.add_clauses(clauses),
                Kind::Rust(rust) => rust
                    .template
                    .access
                    .code()
                    .iter()
                    .for_each(|code| self.add(code)),
                Kind::Mark(..) | Kind::Balanced(_) => self.has_marks = true,
                Kind::Bind(binder, _) | Kind::Text(Primitive::Cursor(binder))
                    if binder.occurrence != Occurrence::First =>
                {
                    self.names.insert(binder.name.to_string());
                }
                _ => {}
            }
        });
    }

    /// For each arm of each definition, if every yield is tested.
    pub fn with_yields(definitions: &[Definition]) -> Vec<Vec<Self>> {
        let of_arm = |arm: &Arm| {
            let mut tested = Self::of(arm);
            if let Body::Rust(code) = &arm.body {
                tested.add(code);
            }
            tested
        };
        let of_arms = |it: &Definition| it.arms.iter().map(of_arm).collect();
        definitions.iter().map(of_arms).collect()
    }

    /// For each arm of each definition. A yield that some caller tests is a test itself.
    pub fn of_all(definitions: &[Definition], calls: &Calls) -> Vec<Vec<Self>> {
        let of_arms = |it: &Definition| it.arms.iter().map(Self::of).collect::<Vec<_>>();
        let mut all: Vec<_> = definitions.iter().map(of_arms).collect();
        let mut has_tested_yield = vec![false; definitions.len()];
        loop {
            let mut found = Vec::new();
            for (arm, tested) in
                (definitions.iter().flat_map(|it| &it.arms)).zip(all.iter().flatten())
            {
                each_part(&arm.pattern, &mut |pat| {
                    if let Kind::Bind(binder, inner) = &pat.kind
                        && tested.sees(&binder.name)
                    {
                        found.extend(calls.callee(inner).filter(|&it| !has_tested_yield[it]));
                    }
                });
            }
            if found.is_empty() {
                return all;
            }
            for callee in found {
                has_tested_yield[callee] = true;
                for (arm, tested) in definitions[callee].arms.iter().zip(&mut all[callee]) {
                    if let Body::Rust(code) = &arm.body {
                        tested.add(code);
                    }
                }
            }
        }
    }

    fn add(&mut self, code: &Code) {
        self.names.extend(code.mentions.keys().cloned());
        self.has_marks |= !code.marks.is_empty();
    }

    fn add_clauses(&mut self, clauses: &[Clause]) {
        for clause in clauses {
            self.add(clause.code());
            if let Clause::Let(binding) | Clause::IfLet(binding) = clause {
                (self.names).extend(binding.names.iter().map(ToString::to_string));
            }
        }
    }

    pub fn sees(&self, name: &impl ToString) -> bool {
        self.names.contains(&name.to_string())
    }

    /// Whether the tests can see any part of what `pattern` matches.
    pub fn sees_into(&self, pattern: &Pat) -> bool {
        self.has_marks
            || pattern.contains(&|pat| match &pat.kind {
                Kind::Bind(binder, _) | Kind::Text(Primitive::Cursor(binder)) => {
                    self.sees(&binder.name)
                }
                _ => false,
            })
    }
}

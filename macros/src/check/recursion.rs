//! Left recursion among the definitions of one `patterns!`.

use std::collections::HashMap;

use proc_macro2::Span;
use syn::{Error, Result};

use super::length::Length;
use crate::tree::input::Definition;
use crate::tree::{Access, Callee, Kind, Pat, Repetition};

pub struct Calls<'d> {
    definitions: &'d [Definition],
    by_name: HashMap<String, usize>,
    can_be_empty: Vec<bool>,
}

impl<'d> Calls<'d> {
    pub fn new(definitions: &'d [Definition]) -> Self {
        let by_name = definitions
            .iter()
            .enumerate()
            .map(|(index, it)| (it.signature.name.to_string(), index))
            .collect();
        let mut calls = Self {
            definitions,
            by_name,
            can_be_empty: vec![false; definitions.len()],
        };
        loop {
            let now: Vec<_> = definitions
                .iter()
                .map(|it| calls.can_be_empty(&it.arm.pattern))
                .collect();
            if now == calls.can_be_empty {
                return calls;
            }
            calls.can_be_empty = now;
        }
    }

    /// The definition that `pat` calls, if it is one of these.
    pub fn callee(&self, pat: &Pat) -> Option<usize> {
        let Kind::Call(Callee::Named { path, .. }, _) = &pat.kind else {
            return None;
        };
        self.by_name
            .get(
                path.to_string()
                    .replace(' ', "")
                    .trim_start_matches("self::"),
            )
            .copied()
    }

    /// Whether the definition surely yields nothing: under `#[cfg]`, another may have its name.
    pub fn yields_nothing(&self, index: usize) -> bool {
        let signature = &self.definitions[index].signature;
        signature.yields.is_none() && signature.conditions().next().is_none()
    }

    fn can_be_empty(&self, pat: &Pat) -> bool {
        match &pat.kind {
            Kind::Call(..) => self
                .callee(pat)
                .is_some_and(|callee| self.can_be_empty[callee]),
            Kind::Seq(all) | Kind::And(all) | Kind::AnyOrder(all) => {
                all.iter().all(|one| self.can_be_empty(one))
            }
            Kind::Or(all) => all.iter().any(|one| self.can_be_empty(one)),
            Kind::Bind(..) if pat.is_element() => false,
            Kind::Bind(_, inner)
            | Kind::Limit(_, inner)
            | Kind::Expect(_, inner)
            | Kind::Repeat(Repetition::Many1, inner) => self.can_be_empty(inner),
            Kind::Within(both) => both.iter().all(|one| self.can_be_empty(one)),
            Kind::Separated(form) if form.needs_one => self.can_be_empty(&form.item),
            _ => Length::of(pat).is_nullable,
        }
    }

    /// The calls that `pat` can make before it has taken an element or gone into one.
    fn first_calls(&self, pat: &Pat, found: &mut Vec<(usize, Span)>) {
        found.extend(self.callee(pat).map(|callee| (callee, pat.span)));
        match &pat.kind {
            Kind::Rust(rust) => match rust.template.access {
                Access::Alone => return self.first_calls(rust.holes[0].children()[0], found),
                Access::Deep(_) => {}
                _ => return,
            },
            Kind::List(..) | Kind::Deref(_) => return,
            _ => {}
        }
        for child in pat.children() {
            self.first_calls(child, found);
            if matches!(pat.kind, Kind::Seq(_) | Kind::Separated(_)) && !self.can_be_empty(child) {
                break;
            }
        }
    }

    pub fn refuse_left_recursion(&self) -> Result<()> {
        let calls_of = |definition: &Definition| {
            let mut found = Vec::new();
            self.first_calls(&definition.arm.pattern, &mut found);
            found
        };
        let mut unvisited: Vec<_> = self
            .definitions
            .iter()
            .map(calls_of)
            .map(Vec::into_iter)
            .collect();
        for start in 0..self.definitions.len() {
            let mut path = vec![start];
            while let Some(&current) = path.last() {
                let Some((callee, span)) = unvisited[current].next() else {
                    path.pop();
                    continue;
                };
                let first = path.iter().position(|&caller| caller == callee);
                path.push(callee);
                if let Some(first) = first {
                    let names: Vec<_> = path[first..]
                        .iter()
                        .map(|&index| self.definitions[index].signature.name.to_string())
                        .collect();
                    let cycle = names.join(" -> ");
                    let message = format!(
                        "left recursion: {cycle} matches nothing on the way round; match something first, or use `#many`"
                    );
                    return Err(Error::new(span, message));
                }
            }
        }
        Ok(())
    }
}

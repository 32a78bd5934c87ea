//! Who calls whom among the definitions of one `patterns!`, and left recursion there.

use std::collections::{HashMap, HashSet};

use crate::tree::code::Code;
use proc_macro2::{Ident, Span, TokenTree};
use quote::ToTokens;
use syn::parse::Parser as _;
use syn::punctuated::Punctuated;
use syn::{Error, Result};

use super::length::Length;
use super::yields;
use crate::tree::input::Definition;
use crate::tree::{Access, Callee, Kind, Notation, Pat, Repetition};

pub fn each_argument(arguments: &Code) -> Vec<Vec<TokenTree>> {
    let list = Punctuated::<syn::Expr, syn::Token![,]>::parse_terminated;
    if arguments.tokens.is_empty() {
        return Vec::new();
    }
    let all = list.parse2(arguments.tokens.clone()).unwrap_or_default();
    let tokens = |it: &syn::Expr| it.to_token_stream().into_iter().collect();
    all.iter().map(tokens).collect()
}

pub fn argument_count(arguments: &Code) -> usize {
    each_argument(arguments).len()
}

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
                .map(|it| it.arms.iter().any(|arm| calls.can_be_empty(&arm.pattern)))
                .collect();
            if now == calls.can_be_empty {
                return calls;
            }
            calls.can_be_empty = now;
        }
    }

    /// The definition that `pat` calls, if it is one of these and takes those arguments.
    pub fn callee(&self, pat: &Pat) -> Option<usize> {
        let Kind::Call(Callee::Named { path, .. }, arguments) = &pat.kind else {
            return None;
        };
        self.by_name
            .get(
                path.to_string()
                    .replace(' ', "")
                    .trim_start_matches("self::"),
            )
            .copied()
            .filter(|&it| {
                self.definitions[it].signature.parameters.len() == argument_count(arguments)
            })
    }

    /// Whether the definition surely yields nothing: under `#[cfg]`, another may have its name.
    pub fn yields_nothing(&self, index: usize) -> bool {
        let signature = &self.definitions[index].signature;
        signature.yields.is_none() && signature.conditions().next().is_none()
    }

    pub fn notation(&self, index: usize) -> Notation {
        self.definitions[index].notation
    }

    pub fn name(&self, index: usize) -> &Ident {
        &self.definitions[index].signature.name
    }

    /// As [`callee`](Self::callee), if no `#[cfg]` can put another in its place.
    pub fn sure_callee(&self, pat: &Pat) -> Option<usize> {
        let is_sure = |&index: &usize| {
            self.definitions[index]
                .signature
                .conditions()
                .next()
                .is_none()
        };
        self.callee(pat).filter(is_sure)
    }

    /// Whether a name on the call `pat` surely binds a yield, and not what the call matched.
    pub fn yields_a_value(&self, pat: &Pat) -> bool {
        self.sure_callee(pat).is_some_and(|index| {
            let signature = &self.definitions[index].signature;
            let Some(yields) = signature
                .yields
                .as_ref()
                .map(|it| it.to_token_stream().to_string())
            else {
                return false;
            };
            yields != "()"
                && signature
                    .generics
                    .type_params()
                    .all(|it| it.ident != yields)
        })
    }

    /// The pattern that the call `pat` stands for, if its callee is nothing more.
    pub fn plain_pattern(&self, pat: &Pat) -> Option<&'d Pat> {
        match &self.definitions[self.sure_callee(pat)?].arms[..] {
            [only] if only.guard.is_empty() && yields::failing(only).is_none() => {
                Some(&only.pattern)
            }
            _ => None,
        }
    }

    /// Whether `pat` is a repetition whose rounds surely take an element, if none can move backward.
    pub fn rounds_advance(&self, pat: &Pat) -> bool {
        let advances = |pat| self.advances(pat, &mut Vec::new());
        match &pat.kind {
            Kind::Repeat(_, body) | Kind::Counted(_, body) => advances(body),
            Kind::Separated(form) => advances(&form.separator) || advances(&form.item),
            _ => false,
        }
    }

    fn advances(&self, pat: &Pat, callers: &mut Vec<usize>) -> bool {
        match (&pat.kind, self.sure_callee(pat)) {
            _ if Length::of(pat).least > 0 => true,
            (_, Some(callee)) if !callers.contains(&callee) => {
                callers.push(callee);
                let advances = self.definitions[callee]
                    .arms
                    .iter()
                    .all(|arm| self.advances(&arm.pattern, callers));
                callers.pop();
                advances
            }
            (Kind::Seq(all), _) => all.iter().any(|one| self.advances(one, callers)),
            (Kind::Or(all), _) => all.iter().all(|one| self.advances(one, callers)),
            (Kind::Separated(form), _) => form.needs_one && self.advances(&form.item, callers),
            (
                Kind::Bind(_, inner)
                | Kind::Expect(_, inner)
                | Kind::Limit(_, inner)
                | Kind::Repeat(Repetition::Many1, inner),
                _,
            ) => self.advances(inner, callers),
            _ => false,
        }
    }

    fn callees(&self, index: usize) -> Vec<usize> {
        let mut open: Vec<_> = self.definitions[index]
            .arms
            .iter()
            .map(|it| &it.pattern)
            .collect();
        let mut all = Vec::new();
        while let Some(pat) = open.pop() {
            all.extend(self.sure_callee(pat));
            open.extend(pat.children());
        }
        all
    }

    /// The definitions that one calls, at any depth, by way of none in `avoided`.
    fn reached(&self, index: usize, avoided: &HashSet<usize>) -> HashSet<usize> {
        let (mut all, mut open) = (HashSet::new(), vec![index]);
        while let Some(caller) = open.pop() {
            let callees = self.callees(caller).into_iter();
            open.extend(callees.filter(|it| !avoided.contains(it) && all.insert(*it)));
        }
        all
    }

    pub fn reached_from(&self, index: usize) -> HashSet<usize> {
        self.reached(index, &HashSet::new())
    }

    /// Some definitions, such that every circle of calls passes one.
    pub fn heads_of_circles(&self) -> HashSet<usize> {
        let mut heads = HashSet::new();
        for index in 0..self.definitions.len() {
            if self.reached(index, &heads).contains(&index) {
                heads.insert(index);
            }
        }
        heads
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
            for arm in &definition.arms {
                self.first_calls(&arm.pattern, &mut found);
            }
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

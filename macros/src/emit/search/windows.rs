//! Arms that each look at a fixed window of a slice become one Rust `match`, which the compiler
//! turns into a better decision tree than it makes of the same tests in a row.

use proc_macro2::{TokenStream, TokenTree};
use quote::quote;

use super::scope::Scope;
use super::{Block, Search};
use crate::parse::cursor::is_punct;
use crate::plan::operand::{Role, Var};
use crate::plan::step::{Accept, Op, OpKind, Scan, ScanKind, Step, reads};
use crate::tree::{Notation, Template};

/// An arm as a slice pattern and its guard.
pub struct Window<'s> {
    /// Each element, with the step that takes it apart.
    elements: Vec<(Var, Option<&'s Op>)>,
    tests: Vec<&'s Op>,
    end: Var,
    accept: &'s Accept,
}

/// The windows that start at the element of `scan`, if all that follows it is arms of that kind.
pub fn windows<'s>(notation: Notation, scan: &Scan, rest: &'s [Step]) -> Option<Vec<Window<'s>>> {
    match (notation, &scan.kind, rest) {
        (
            Notation::Slice,
            &(ScanKind::Elements { at, item, next, .. } | ScanKind::Keeping { at, item, next, .. }),
            [Step::Arms(arms)],
        ) => arms.iter().map(|arm| window(at, item, next, arm)).collect(),
        _ => None,
    }
}

fn window(from: Var, first: Var, next: Var, arm: &[Step]) -> Option<Window<'_>> {
    let [steps @ .., last @ Step::Accept(accept)] = arm else {
        return None;
    };
    let (mut elements, mut tests) = (vec![(first, None)], Vec::new());
    let (mut end, mut inner_positions) = (next, Vec::new());
    for step in steps {
        let op = step.as_op()?;
        match &op.kind {
            OpKind::Split { at, item, next } if *at == end => {
                elements.push((*item, None));
                end = *next;
                inner_positions.push(end);
            }
            // A `&` would undo the reference that a slice pattern adds by itself.
            OpKind::Destructure { template, .. } if !has_reference(template.tokens.clone()) => {
                let mut free = elements.iter_mut().filter(|(_, taken)| taken.is_none());
                free.find(|(item, _)| op.subject() == Some(*item))?.1 = Some(op);
            }
            OpKind::SameValue { .. } | OpKind::Equals { .. } | OpKind::If { .. }
                if reads(std::slice::from_ref(step))
                    .iter()
                    .all(|it| it.role != Role::At) =>
            {
                tests.push(op);
            }
            _ => return None,
        }
    }
    inner_positions.pop();
    let handed = reads(std::slice::from_ref(last));
    (handed.contains(&from) && !inner_positions.iter().any(|at| handed.contains(at))).then_some(
        Window {
            elements,
            tests,
            end,
            accept,
        },
    )
}

fn has_reference(pattern: TokenStream) -> bool {
    pattern.into_iter().any(|token| match token {
        TokenTree::Group(group) => has_reference(group.stream()),
        token => is_punct(&token, '&'),
    })
}

impl Search<'_> {
    pub(super) fn match_windows(&mut self, from: Var, windows: &[Window], scope: &Scope) -> Block {
        let from = self.var(from);
        let arms: Vec<_> = windows
            .iter()
            .map(|it| {
                let served = self.names.get_mut().serve(vec![it.accept.arm]);
                let arm = self.scoped(|search| search.match_arm(it, scope.clone()));
                self.names.get_mut().serve(served);
                arm
            })
            .collect();
        Block::open(quote!(match #from.rest() { #(#arms)* _ => {} }))
    }

    fn match_arm(&mut self, window: &Window, mut scope: Scope) -> TokenStream {
        let mut used = reads(&[Step::Accept(window.accept.clone())]);
        window
            .tests
            .iter()
            .for_each(|op| op.kind.add_reads(&mut used));
        let elements = window
            .elements
            .iter()
            .enumerate()
            .map(|(index, &(item, op))| {
                // The scan has named the first.
                let name = (index > 0 && used.contains(&item)).then(|| self.var(item));
                match (name, op.and_then(|op| self.element_pattern(op))) {
                    (Some(name), Some(pattern)) => quote!(#name @ (#pattern)),
                    (Some(name), None) => quote!(#name),
                    (None, pattern) => pattern.unwrap_or_else(|| quote!(_)),
                }
            });
        let elements: Vec<_> = elements.collect();
        let tests: Vec<_> = window
            .tests
            .iter()
            .filter_map(|op| self.guard(op, &scope))
            .collect();
        let guard = (!tests.is_empty()).then(|| quote!(if #(#tests)&&*));
        let (end, accept) = (
            self.var(window.end),
            self.accept(window.accept, &mut scope).tokens,
        );
        if elements.len() == 1 {
            return quote!([#(#elements,)* ..] #guard => { #accept });
        }
        quote!([#(#elements,)* after @ ..] #guard => { let #end = __fm::slice(after); #accept })
    }

    fn element_pattern(&self, op: &Op) -> Option<TokenStream> {
        let OpKind::Destructure { template, .. } = &op.kind else {
            return None;
        };
        let pattern = Template::fill(
            template.tokens.clone(),
            &self.holes(&op.outputs(), template),
        );
        // In a slice pattern, `5..` needs brackets.
        let is_open_range =
            (pattern.clone().into_iter().last()).is_some_and(|it| is_punct(&it, '.'));
        Some(if is_open_range {
            quote!((#pattern))
        } else {
            pattern
        })
    }

    fn guard(&mut self, op: &Op, scope: &Scope) -> Option<TokenStream> {
        let mut scope = scope.clone();
        let names = self.bind_names(op.kind.names(), &mut scope);
        let test = self.form(op, &mut scope).condition()?;
        Some(if names.is_empty() {
            test
        } else {
            quote!({ #names #test })
        })
    }
}

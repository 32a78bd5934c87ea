//! Arms that each look at a fixed window of a slice become one Rust `match`, which the compiler
//! turns into a better decision tree than it makes of the same tests in a row.
//!
//! It matches a tuple and not the slice, since each element may lie behind a pointer.

use proc_macro2::{TokenStream, TokenTree};
use quote::quote;

use super::nodes::{outer_level, pointee};
use super::scope::Scope;
use super::{Block, Search};
use crate::emit::{ident, number};
use crate::plan::operand::{Role, Var};
use crate::plan::step::{Accept, Op, OpKind, Scan, ScanKind, Step, reads};
use crate::tree::levels::Level;
use crate::tree::{Notation, Sight, Template};

/// An arm as a slice pattern and its guard.
pub struct Window<'s> {
    /// Each element, with the step that takes it apart.
    elements: Vec<(Var, Option<&'s Op>)>,
    /// The steps that are left.
    later: Vec<&'s Op>,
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
    let (mut elements, mut later) = (vec![(first, None)], Vec::new());
    let (mut end, mut inner_positions) = (next, Vec::new());
    for step in steps {
        let op = step.as_op()?;
        match &op.kind {
            OpKind::Split { at, item, next } if *at == end => {
                elements.push((*item, None));
                end = *next;
                inner_positions.push(end);
            }
            OpKind::Destructure { template, .. } => {
                let mut free = elements.iter_mut().filter(|(_, taken)| taken.is_none());
                match free.find(|(item, _)| op.subject() == Some(*item)) {
                    Some((_, taken)) if fits_tuple(template) => *taken = Some(op),
                    _ => later.push(op),
                }
            }
            OpKind::SameValue { .. } | OpKind::Equals { .. } | OpKind::If { .. }
                if reads(std::slice::from_ref(step))
                    .iter()
                    .all(|it| it.role != Role::At) =>
            {
                later.push(op);
            }
            _ => return None,
        }
    }
    inner_positions.pop();
    let handed = reads(std::slice::from_ref(last));
    (handed.contains(&from) && !inner_positions.iter().any(|at| handed.contains(at))).then_some(
        Window {
            elements,
            later,
            end,
            accept,
        },
    )
}

/// Whether the pattern can meet a reference to its element. A constant cannot.
fn fits_tuple(template: &Template) -> bool {
    fn fits(pattern: &TokenStream) -> bool {
        let is_variant = |last: TokenTree| last.to_string().contains(char::is_lowercase);
        match Level::of(pattern) {
            Level::Literal | Level::Fields(_) => Level::witness(pattern).is_some(),
            Level::Path => pattern.clone().into_iter().last().is_some_and(is_variant),
            Level::Either(all) => all.iter().all(|it| fits(it) && Level::of(it).is_flat()),
            _ => false,
        }
    }
    template.sight == Sight::Coercion && template.is_pattern() && fits(&template.tokens)
}

fn template(op: &Op) -> Option<&Template> {
    match &op.kind {
        OpKind::Destructure { template, .. } => Some(template),
        _ => None,
    }
}

/// One member of the tuple: an element of the window, as it stands or as a template sees it.
struct Column<'s> {
    index: usize,
    seen_by: Option<&'s Template>,
}

impl Window<'_> {
    fn reads(&self, item: Var) -> bool {
        let mut all = reads(&[Step::Accept(self.accept.clone())]);
        self.later.iter().for_each(|op| op.kind.add_reads(&mut all));
        all.contains(&item)
    }
}

fn columns<'s>(windows: &[Window<'s>]) -> Vec<Column<'s>> {
    let mut columns = Vec::new();
    for index in 0..windows
        .iter()
        .map(|it| it.elements.len())
        .max()
        .unwrap_or(0)
    {
        let mut elements = windows
            .iter()
            .filter_map(|it| Some((it, it.elements.get(index)?)));
        let seen_by = elements.clone().find_map(|(_, (_, op))| template((*op)?));
        columns.extend(seen_by.map(|_| Column { index, seen_by }));
        // The scan has named the first.
        if index > 0 && (seen_by.is_none() || elements.any(|(it, (item, _))| it.reads(*item))) {
            columns.push(Column {
                index,
                seen_by: None,
            });
        }
    }
    columns
}

impl Search<'_> {
    pub(super) fn match_windows(&mut self, from: Var, windows: &[Window], scope: &Scope) -> Block {
        let (from, first) = (self.var(from), self.var(windows[0].elements[0].0));
        let (columns, element) = (columns(windows), ident("element"));
        let values = columns.iter().map(|&Column { index, seen_by }| {
            let seen = |item| {
                let template = seen_by?;
                Some(pointee(item, &Level::witness(&template.tokens)?, template))
            };
            match (number(index), seen(&element)) {
                _ if index == 0 => seen(&first).unwrap_or_default(),
                (index, Some(seen)) => quote!(window.get(#index).map(|#element| #seen)),
                (index, None) => quote!(window.get(#index)),
            }
        });
        let values: Vec<_> = values.collect();
        let arms: Vec<_> = windows
            .iter()
            .map(|it| {
                let served = self.names.get_mut().serve(vec![it.accept.arm]);
                let arm = self.scoped(|search| search.match_arm(it, &columns, scope.clone()));
                self.names.get_mut().serve(served);
                arm
            })
            .collect();
        Block::open(quote!(let window = #from.rest(); match (#(#values,)*) { #(#arms)* _ => {} }))
    }

    fn match_arm(&mut self, window: &Window, columns: &[Column], mut scope: Scope) -> TokenStream {
        let mut tests = Vec::new();
        let patterns = columns.iter().map(|&Column { index, seen_by }| {
            let pattern = match (window.elements.get(index), seen_by) {
                (None, _) => return quote!(_),
                (Some((_, Some(op))), Some(_)) => self.element_pattern(op, index, &mut tests),
                (Some(&(item, _)), None) if window.reads(item) => rust!(self, #item),
                _ => quote!(_),
            };
            if index == 0 {
                pattern
            } else {
                quote!(__fm::Some(#pattern))
            }
        });
        let patterns: Vec<_> = patterns.collect();
        let (end, length) = (self.var(window.end), number(window.elements.len()));
        let end = (window.elements.len() > 1)
            .then(|| quote!(let #end = __fm::slice(&window[#length..]);));
        if window.later.iter().all(|op| op.outputs().is_empty()) {
            tests.extend(window.later.iter().filter_map(|op| self.guard(op, &scope)));
            let guard = (!tests.is_empty()).then(|| quote!(if #(#tests)&&*));
            let accept = self.accept(window.accept, &mut scope).tokens;
            return quote!((#(#patterns,)*) #guard => { #end #accept });
        }
        // A guard can bind nothing for its arm, so it does the arm's work itself.
        let later = window.later.iter().map(|&op| Step::Op(op.clone()));
        let steps: Vec<_> = later.chain([Step::Accept(window.accept.clone())]).collect();
        let attempt = self.labelled("window", scope.depth, |search, fail| {
            search.steps(&steps, scope.branch(fail), &Self::fall)
        });
        quote!((#(#patterns,)*) if #(#tests &&)* { #end #attempt false } => {})
    }

    fn element_pattern(&self, op: &Op, index: usize, tests: &mut Vec<TokenStream>) -> TokenStream {
        match (template(op), &op.outputs()[..]) {
            (Some(template), []) => {
                let (outer, inner) =
                    outer_level(&template.tokens, template, &format!("field{index}"));
                tests.extend(inner);
                outer
            }
            (template, holes) => template
                .map(|it| self.filled(it, holes))
                .unwrap_or_default(),
        }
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

//! Scans, as `for` loops over the runtime's iterators.

use proc_macro2::TokenStream;
use quote::quote;

use super::scope::{Jump, Scope};
use super::windows::windows;
use super::{Block, End, Search};
use crate::emit::tuple;
use crate::plan::operand::Operand;
use crate::plan::step::{ItemTest, Op, OpKind, Scan, ScanKind, Step};

/// The literal that `test` looks for, if a byte could be it.
fn literal_byte(test: &Op) -> Option<u8> {
    let OpKind::Destructure { template, .. } = &test.kind else {
        return None;
    };
    match syn::parse2(template.tokens.clone()).ok()? {
        syn::Lit::Byte(byte) => Some(byte.value()),
        syn::Lit::Int(number) => number.base10_parse().ok(),
        _ => None,
    }
}

impl<'p> Search<'p> {
    pub(super) fn scan(
        &mut self,
        scan: &Scan,
        rest: &[Step],
        mut scope: Scope,
        end: End<'_, 'p>,
    ) -> Block {
        let names = self.bind_names(scan.kind.names(), &mut scope);
        let (results, label) = (self.results(scan, &scope), self.label("scan"));
        let (pattern, visit) =
            self.result(scan, &scope.branch(Jump::leave_loop(&label, scope.depth)));
        let windows = windows(self.plan.notation, scan, rest);
        let body = |search: &mut Self, fail| match &windows {
            Some(windows) => search.match_windows(scan.at(), windows, &scope.branch(fail)),
            None => search.steps(rest, scope.branch(fail), end),
        };
        let body = if let ScanKind::Keeping { item, .. } = scan.kind {
            let tried = self.labelled("tried", scope.depth, body);
            let item = self.var(item);
            Block::open(quote!(#tried out.push(__fm::Clone::clone(#item));))
        } else {
            body(self, Jump::continue_at(&label, scope.depth))
        };
        let (is_first_enough, body) = (
            !body.falls_through && !self.is_jumped_to(&label),
            body.tokens,
        );
        let label = self.declared(&label);
        if is_first_enough {
            return Block::open(
                quote!(#names if let __fm::Some(#pattern) = #results.next() { #body }),
            );
        }
        Block::open(quote!(#names #label for #pattern in #results { #visit #body }))
    }

    fn wants_only_items(&self, scan: &Scan) -> bool {
        scan.memo.is_none()
            && matches!(scan.kind, ScanKind::Elements { at, next, .. } | ScanKind::Within { to: None, at, next, .. } if !self.read.contains(&at) && !self.read.contains(&next))
    }

    /// The pattern for one result, and the test that fails if the scan has been there before.
    pub(super) fn result(
        &mut self,
        scan: &Scan,
        scope: &Scope,
    ) -> (TokenStream, Option<TokenStream>) {
        let outputs = scan.kind.outputs();
        if self.wants_only_items(scan) {
            return (self.define(&outputs[1..2], &mut scope.clone()), None);
        }
        let Some(memo) = scan.memo else {
            let is_numbered =
                !matches!(scan.kind, ScanKind::Subtrees { .. }) || self.read.contains(&scan.at());
            return (
                self.define(&outputs[usize::from(!is_numbered)..], &mut scope.clone()),
                None,
            );
        };
        let (memo, at) = (self.var(memo), self.var(scan.at()));
        let others: Vec<_> = outputs[1..]
            .iter()
            .map(|&output| self.defined(output, &mut scope.clone()))
            .collect();
        (
            tuple([quote!(#at)].into_iter().chain(others)),
            Some(self.fail_if(&quote!(!#memo.visit(#at)), scope)),
        )
    }

    /// An iterator over the outputs of `scan`.
    pub(super) fn results(&mut self, scan: &Scan, scope: &Scope) -> TokenStream {
        use ScanKind as K;
        match &scan.kind {
            K::Gap { from, .. } => rust!(self, #from.onward()),
            K::Elements { from, .. } | K::Within { from, .. } if self.wants_only_items(scan) => {
                rust!(self, #from.items())
            }
            K::Elements { from, .. }
            | K::Keeping { from, .. }
            | K::Within { from, to: None, .. } => rust!(self, #from.elements()),
            K::ElementsAhead { from, behind, .. } => rust!(self, #from.elements_ahead_of(#behind)),
            K::ElementsWhere {
                from,
                test: ItemTest(test),
                item,
                ..
            } => {
                let holds = self.form(test, &mut scope.clone()).condition();
                if let Some(byte) = literal_byte(test) {
                    return rust!(self, #from.elements_at_byte(#byte, move |#item| #holds));
                }
                rust!(self, #from.elements_where(move |#item| #holds))
            }
            K::BeforeMembers { from, set, .. } => rust!(self, #from.before_members(#set)),
            K::Spans { from, set, .. } => rust!(self, #from.spans(#set)),
            K::SpansBefore {
                from,
                set,
                followers,
                ..
            } => rust!(self, #from.spans_before(#set, #followers)),
            K::BeforeText {
                from,
                text: text @ Operand::Literal(_),
                ..
            } => {
                rust!(self, #from.before_needle({ static NEEDLE: __fm::Needle = __fm::Needle::new(#text); &NEEDLE }))
            }
            K::BeforeText { from, text, .. } => rust!(self, #from.before_piece(#text)),
            K::Within { from, to, .. } => {
                rust!(self, #from.elements().take(#from.distance_to(#to)))
            }
            K::Strides { from, stride, .. } => rust!(self, #from.strides(#stride)),
            K::Balanced {
                from,
                opening,
                either,
                cache: None,
                ..
            } => rust!(self, #from.balanced(#opening, #either)),
            K::Balanced {
                from,
                opening,
                either,
                cache,
                ..
            } => rust!(self, #cache.balanced(#from, #opening, #either)),
            K::Subtrees { root, number, .. } if self.read.contains(number) => {
                rust!(self, __fm::subtrees(#root).enumerate())
            }
            K::Subtrees { root, .. } => rust!(self, __fm::subtrees(#root)),
        }
    }
}

//! Scans, as `for` loops over the runtime's iterators.

use proc_macro2::{Span, TokenStream};
use quote::{quote, quote_spanned};

use super::scope::{Jump, Scope};
use super::windows::windows;
use super::{Block, End, Search, filters};
use crate::emit::{here, ident, tuple};
use crate::plan::operand::{Operand, Var};
use crate::plan::step::{ItemTest, Needle, Op, OpKind, Scan, ScanKind, Step};
use crate::tree::Notation;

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
        if let ScanKind::WindowsWhere {
            at, items, next, ..
        } = &scan.kind
        {
            let defined = |var: &Var| self.defined(*var, &mut scope.clone());
            let (at, items, next) = (defined(at), items.iter().map(defined), defined(next));
            return (quote!((#at, [#(#items),*], #next)), None);
        }
        // The sweep of a run does its own visiting.
        let is_swept = matches!(scan.kind, ScanKind::Longest { .. });
        let Some(memo) = scan.memo.filter(|_| !is_swept) else {
            let is_numbered = !matches!(
                scan.kind,
                ScanKind::Subtrees { .. } | ScanKind::Nodes { .. }
            ) || self.read.contains(&scan.at());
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

    fn key(&self, key: Option<&Operand>) -> TokenStream {
        match key {
            None => quote!(__fm::Key::Any),
            Some(start @ Operand::Array(_)) => rust!(self, __fm::Key::Starts(&#start)),
            Some(value) => rust!(self, __fm::Key::Equal(#value)),
        }
    }

    /// The pattern for a window of `items`, and an array of the outcomes of `tests`.
    fn window_test(
        &mut self,
        items: &[Var],
        tests: &[ItemTest],
        scope: &Scope,
    ) -> (TokenStream, TokenStream) {
        let holds = tests
            .iter()
            .map(|it| self.form(&it.0, &mut scope.clone()).condition());
        let holds: Vec<_> = holds.collect();
        let items = items.iter().map(|&item| {
            if tests.iter().any(|it| it.0.subject() == Some(item)) {
                rust!(self, #item)
            } else {
                quote!(_)
            }
        });
        (quote!([#(#items),*]), quote!([#(#holds),*]))
    }

    /// An iterator over the outputs of `scan`.
    #[expect(clippy::too_many_lines, reason = "one short arm for each kind of scan")]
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
            K::WindowsWhere {
                from, tests, items, ..
            } => {
                let (items, holds) = self.window_test(items, tests, scope);
                rust!(self, #from.windows_where(move |#items| #holds))
            }
            K::BeforeMembers { from, set, .. } => rust!(self, #from.before_members(#set)),
            K::Filtered { from, filter, .. } => rust!(self, #from.candidates(#filter)),
            K::Spans {
                from, set, filter, ..
            } => match filter {
                None => rust!(self, #from.spans(#set)),
                Some(filter) => rust!(self, #from.candidates(#filter).spans(#set)),
            },
            K::SpansBefore {
                from,
                set,
                follower,
                ..
            } => {
                let follower = filters::passing(follower);
                rust!(self, #from.spans_before(#set, #follower))
            }
            K::Occurrences {
                from,
                needle: Needle { value, span },
                ..
            } => {
                let blamed = span.map_or_else(Span::call_site, here);
                let whole = (from.notation_in(self.plan.notation) == Notation::Slice)
                    .then(|| quote_spanned!(blamed=> [..]));
                rust!(self, blamed=> #from.occurrences(#value #whole))
            }
            K::Longest {
                from,
                set,
                side,
                most,
                next,
                ..
            } => {
                let set = filters::side_of(set, *side);
                let end = match (scan.memo, most) {
                    (Some(memo), _) => rust!(self, #memo.sweep(#from, #set)),
                    (None, Some(most)) => rust!(self, #from.past_up_to(#set, #most)),
                    (None, None) => rust!(self, #from.past_members(#set)),
                };
                if next.is_some() {
                    return rust!(self, #from.back_to_members(#end, #next));
                }
                rust!(self, #from.steps_back(#end, 1))
            }
            K::Within { from, to, .. } => {
                rust!(self, #from.elements().take(#from.distance_to(#to)))
            }
            K::Strides { from, stride, .. } => rust!(self, #from.strides(#stride)),
            K::Balanced {
                from,
                opening,
                either,
                cache,
                ..
            } => match cache {
                None => rust!(self, #from.balanced(#opening, #either)),
                Some(cache) => rust!(self, #cache.balanced(#from, #opening, #either)),
            },
            K::Firsts {
                rule, recall, key, ..
            } => {
                let (recall, key) = (ident(format_args!("{recall:?}")), self.key(key.as_ref()));
                rust!(self, operands.firsts(#rule, __fm::Recall::#recall, #key))
            }
            K::Partners { earlier, key, .. } => {
                let earlier = Operand::Array(earlier.iter().map(|&it| it.into()).collect());
                let key = self.key(key.as_ref());
                rust!(self, operands.partners(#earlier, #key))
            }
            K::Subtrees { root, number, .. } if self.read.contains(number) => {
                rust!(self, __fm::subtrees(#root).enumerate())
            }
            K::Nodes {
                root,
                template,
                number,
                ..
            } => self.nodes(*root, template, *number),
            K::Subtrees { root, .. } => rust!(self, __fm::subtrees(#root)),
        }
    }
}

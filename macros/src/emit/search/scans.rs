//! Scans, as `for` loops over the runtime's iterators.

use proc_macro2::TokenStream;
use quote::quote;

use super::ops::Form;
use super::scope::{Jump, Scope};
use super::windows::windows;
use super::{Block, End, Search};
use crate::emit::tuple;
use crate::plan::operand::Operand;
use crate::plan::step::{Op, OpKind, Scan, ScanKind, Step};

/// The literal that `test` looks for, if a byte could be it.
fn literal_byte(test: &Op) -> Option<u8> {
    let OpKind::Destructure(template) = &test.kind else {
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
        let names = self.bind_names(&scan.inputs, &mut scope);
        let (results, label) = (self.results(scan, &scope), self.label("scan"));
        let (pattern, visit) =
            self.result(scan, &scope.branch(Jump::break_to(&label, scope.depth)));
        let windows = windows(self.plan.notation, scan, rest);
        let body = |search: &mut Self, fail| match &windows {
            Some(windows) => search.match_windows(scan.outputs[0], windows, &scope.branch(fail)),
            None => search.steps(rest, scope.branch(fail), end),
        };
        let body = if scan.kind == ScanKind::Keeping {
            let tried = self.labelled("tried", scope.depth, body);
            let item = self.var(scan.outputs[1]);
            quote!(#tried out.push(__fm::Clone::clone(#item));)
        } else {
            body(self, Jump::continue_at(&label, scope.depth)).tokens
        };
        let label = self.declared(&label);
        Block::open(quote!(#names #label for #pattern in #results { #visit #body }))
    }

    /// The pattern for one result, and the test that fails if the scan has been there before.
    pub(super) fn result(
        &mut self,
        scan: &Scan,
        scope: &Scope,
    ) -> (TokenStream, Option<TokenStream>) {
        let Some(memo) = scan.memo else {
            let is_numbered =
                scan.kind != ScanKind::Subtrees || self.read.contains(&scan.outputs[0]);
            return (
                self.define(
                    &scan.outputs[usize::from(!is_numbered)..],
                    &mut scope.clone(),
                ),
                None,
            );
        };
        let (memo, at) = (self.var(memo), self.var(scan.outputs[0]));
        let others: Vec<_> = scan.outputs[1..]
            .iter()
            .map(|&output| self.defined(output, &mut scope.clone()))
            .collect();
        (
            tuple([quote!(#at)].into_iter().chain(others)),
            Some(self.fail_if(&quote!(!#memo.visit(#at)), scope)),
        )
    }

    pub(super) fn results(&self, scan: &Scan, scope: &Scope) -> TokenStream {
        let [from, a, b, c] =
            [0, 1, 2, 3].map(|index| scan.inputs.get(index).map(|input| self.value(input)));
        match &scan.kind {
            ScanKind::Gap => quote!(#from.onward()),
            ScanKind::Elements if a.is_some() => quote!(#from.elements_ahead_of(#a)),
            ScanKind::Elements | ScanKind::Keeping => quote!(#from.elements()),
            ScanKind::ElementsWhere(test) => {
                let item = self.var(scan.outputs[1]);
                let byte = literal_byte(test);
                let test = match self.form(test, scope) {
                    Some(Form::Fails(fails)) => quote!(!(#fails)),
                    Some(Form::Holds(holds)) => holds,
                    _ => quote!(true),
                };
                if let Some(byte) = byte {
                    return quote!(#from.elements_at_byte(#byte, move |#item| #test));
                }
                quote!(#from.elements_where(move |#item| #test))
            }
            ScanKind::BeforeMembers => quote!(#from.before_members(#a)),
            ScanKind::Spans => quote!(#from.spans(#a)),
            ScanKind::SpansBefore => quote!(#from.spans_before(#a, #b)),
            ScanKind::BeforeText if matches!(scan.inputs[1], Operand::Literal(_)) => {
                quote!(#from.before_needle({ static NEEDLE: __fm::Needle = __fm::Needle::new(#a); &NEEDLE }))
            }
            ScanKind::BeforeText => quote!(#from.before_piece(#a)),
            ScanKind::Within if a.is_none() => quote!(#from.elements()),
            ScanKind::Within => quote!(#from.elements().take(#from.distance_to(#a))),
            ScanKind::Strides => quote!(#from.strides(#a)),
            ScanKind::Balanced if c.is_some() => quote!(#c.balanced(#from, #a, #b)),
            ScanKind::Balanced => quote!(#from.balanced(#a, #b)),
            ScanKind::Subtrees if self.read.contains(&scan.outputs[0]) => {
                quote!(__fm::subtrees(#from).enumerate())
            }
            ScanKind::Subtrees => quote!(__fm::subtrees(#from)),
        }
    }
}

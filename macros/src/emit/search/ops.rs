//! The steps with at most one result. What differs by kind of subject is chosen here.

use proc_macro2::{Literal, Span, TokenStream, TokenTree};
use quote::{quote, quote_spanned};

use super::Search;
use super::closures::with_comma;
use super::operands::memo;
use super::scope::Scope;
use crate::emit::{atomic, here, ident};
use crate::plan::operand::{Operand, Role};
use crate::plan::step::{Need, Nesting, Op, OpKind as K, Side, Sign};
use crate::tree::{Against, Atom, Function, Notation, Template};

/// What an operation comes to in Rust.
pub enum Form {
    /// It fails unless this is true.
    Holds(TokenStream),
    /// It fails if this is true.
    Fails(TokenStream),
    /// An `Option` of its outputs.
    Maybe(TokenStream),
    /// Its outputs.
    Always(TokenStream),
}

impl Search<'_> {
    pub(super) fn op(&mut self, op: &Op, scope: &mut Scope) -> TokenStream {
        let names = self.bind_names(&op.inputs, scope);
        let statement = if let Some(form) = self.form(op, scope) {
            self.of_form(form, op, scope)
        } else {
            self.control(op, scope)
        };
        quote!(#names #statement)
    }

    fn of_form(&mut self, form: Form, op: &Op, scope: &mut Scope) -> TokenStream {
        let outputs = self.define(&op.outputs, scope);
        match form {
            Form::Always(value) => quote!(let #outputs = #value;),
            Form::Holds(test) => self.fail_if(
                &quote_spanned!(op.span.map_or_else(Span::call_site, here)=> !#test),
                scope,
            ),
            Form::Fails(test) => self.fail_if(&test, scope),
            Form::Maybe(value) if outputs.to_string() == "_" => {
                self.fail_if(&quote!(#value.is_none()), scope)
            }
            Form::Maybe(value) => {
                let fail = self.fail(scope);
                quote!(let __fm::Some(#outputs) = #value else { #fail };)
            }
        }
    }

    pub(super) fn fail_if(&mut self, test: &TokenStream, scope: &Scope) -> TokenStream {
        let fail = self.fail(scope);
        quote!(if #test { #fail })
    }

    /// The operations that are one expression.
    pub(super) fn form(&self, op: &Op, scope: &Scope) -> Option<Form> {
        use Form::{Always, Fails, Holds, Maybe};
        let [a, b, c] =
            [0, 1, 2].map(|index| op.inputs.get(index).map(|input| self.reference(input)));
        let span = op.span.map_or_else(Span::call_site, here);
        let blamed = op
            .subject()
            .map(|var| proc_macro2::Ident::new(&self.var(var).to_string(), span));
        Some(match &op.kind {
            K::Enter => Maybe(quote_spanned!(span=> __fm::enter(#blamed))),
            K::EnterSlice => Always(quote_spanned!(span=> __fm::slice(&#blamed[..]))),
            K::Only if self.plan.notation == Notation::Slice => {
                Always(quote!(__fm::slice(__fm::from_ref(#a))))
            }
            K::Only => Always(quote!(__fm::only(#a))),
            K::Deref => Always(quote_spanned!(span=> &**#blamed)),
            K::Split => Maybe(quote!(#a.split())),
            K::Skip => Maybe(quote!(#a.skip(#b))),
            K::End => Always(quote!(#a.end())),
            K::Last => Maybe(quote!(#a.last(#b))),
            K::Back => Always(quote!(#a.before(#b, #c).unwrap_or(#a))),
            K::Reach => Maybe(quote!(#a.up_to(#b))),
            K::Earlier => Always(quote!(#a.earlier(#b))),
            K::Tail => Maybe(quote_spanned!(span=> #a.tail())),
            K::Bracketed => Maybe(quote!(#a.bracketed(#b, #c))),
            K::IsEnd => Holds(quote!(#a.is_end())),
            K::IsProper => Holds(quote!(#a.is_proper())),
            K::HasRoom => Fails(quote!(#a.remaining() < #b)),
            K::HasLength => Fails(quote!(#a.remaining() != #b)),
            K::SamePlace => Holds(quote!(#a.is_at(#b))),
            K::OtherPlace => Fails(quote!(#a.is_at(#b))),
            K::Advanced => Holds(quote!(#b.is_past(#a))),
            K::PickMark => Maybe(quote!(__fm::mark(#a, &#b))),
            K::FirstByte(byte) => {
                let byte = Literal::byte_character(*byte);
                Fails(quote!(#a.next_byte() != __fm::Some(#byte)))
            }
            K::One(Side::Members) => Maybe(quote!(#a.strip_any(#b))),
            K::One(Side::Others) => Maybe(quote!(#a.strip_other(#b))),
            K::BeforeUnmatched => Maybe(
                if let Some(cache) = op.inputs.get(3).map(|cache| self.value(cache)) {
                    quote!(#cache.before_unmatched(#a, #b, #c))
                } else {
                    quote!(#a.before_unmatched(#b, #c))
                },
            ),
            K::LiesAhead if c.is_some() => Holds(quote!(#c.lies_ahead(#a, #b))),
            K::LiesAhead => Fails(quote!(#a.before_piece(#b).next().is_none())),
            K::Tab => Maybe(quote!(#a.tab(#b))),
            K::IsPos => Holds(quote!(#a.is_pos(#b))),
            K::IsRPos => Holds(quote!(#a.is_rpos(#b))),
            K::Move => Maybe(quote!(#a.moved(#b))),
            K::Offset => Always(quote!(#a.offset())),
            K::If => match &op.inputs[0] {
                Operand::Code(code) => Holds(atomic(&code.source.tokens, code.source.span)),
                _ => return None,
            },
            K::Call(Function { name, generics }) => {
                let arguments = with_comma(self.value(&op.inputs[1]));
                Maybe(if self.plan.notation == Notation::List {
                    quote_spanned!(span=> #name::find #generics(#arguments #a.publish()).map(|(to, yielded)| (#a.resume(to), yielded)))
                } else {
                    quote_spanned!(span=> #name::find #generics(#arguments #a))
                })
            }
            K::Evaluate => Always(quote!(#a)),
            K::Count(Sign::Unsigned) => Maybe(quote!(__fm::count(#a))),
            K::Count(Sign::Signed) => Maybe(quote!(__fm::signed(#a))),
            K::Copy => Always(self.taken(&op.inputs[0], &scope.fresh)),
            K::AddRound(nesting) => {
                let add = ident(if *nesting == Nesting::Outermost {
                    "replace_after"
                } else {
                    "add"
                });
                let fields = self.taken(&op.inputs[2], &scope.fresh);
                Always(quote!(#a.#add(#b, #fields)))
            }
            K::Visit => {
                let memo = op.memo.map(|memo| self.var(memo));
                Holds(quote!(#memo.visit(#a)))
            }
            K::Fail => Holds(quote!(__fm::never())),
            _ => return self.comparison(op, span),
        })
    }

    fn comparison(&self, op: &Op, span: Span) -> Option<Form> {
        use Form::{Fails, Holds, Maybe};
        let [a, b] = [0, 1].map(|index| op.inputs.get(index).map(|input| self.reference(input)));
        Some(match (&op.kind, self.plan.notation) {
            (K::IsAtom(Atom::Symbol(name)), _) => Holds(quote!(__fm::is_symbol(#a, #name))),
            (K::IsAtom(Atom::Int(number)), _) => {
                let number = Literal::i64_unsuffixed(*number);
                Holds(quote!(__fm::is_int(#a, #number)))
            }
            (K::IsAtom(Atom::Float(number)), _) => Holds(quote!(__fm::equals(#a, &#number))),
            (K::IsAtom(Atom::Str(text)), _) => Holds(quote!(__fm::equals(#a, #text))),
            (K::Destructure(template), _) if op.outputs.is_empty() => {
                let (pattern, item) = self.destructured(op, template, &[]);
                Holds(quote!(__fm::matches!(#item, #pattern)))
            }
            (K::Equals, Notation::List) => Holds(quote_spanned!(span=> __fm::equals(#a, #b))),
            (K::Equals, _) => Holds(quote_spanned!(span=> __fm::compare(#a, #b).are_equal())),
            (K::SameCell, _) => Holds(quote!(__fm::is_same(#a, #b))),
            (K::SameValue, _) | (K::SameRun, Notation::Text) => {
                Fails(quote_spanned!(span=> #a != #b))
            }
            (K::SameInAnyOrder, _) => Holds(
                quote_spanned!(span=> (#a.len() == #b.len() && __fm::is_permutation(#a.iter(), #b.iter()))),
            ),
            (K::SameRun, _) => Holds(quote_spanned!(span=> #a.iter().eq(#b.iter()))),
            (K::StripRun, Notation::Text) => Maybe(quote!(#a.strip_again(#b))),
            (K::StripRun, Notation::Slice) if matches!(op.inputs[1], Operand::Run(..)) => {
                Maybe(quote_spanned!(span=> #a.strip_slice(#b)))
            }
            (K::StripRun, _) => Maybe(quote_spanned!(span=> #a.strip_items(#b.iter()))),
            (K::StripValue, Notation::List) => Maybe(quote_spanned!(span=> #a.strip_value(#b))),
            (K::StripValue, Notation::Slice) => {
                Maybe(quote_spanned!(span=> #a.strip_slice(#b[..])))
            }
            (K::StripValue, Notation::Text) => Maybe(quote_spanned!(span=> #a.strip(#b))),
            _ => return None,
        })
    }

    /// A name for each hole of a Rust pattern, or `_` if nothing reads it.
    pub(super) fn holes(&self, op: &Op, template: &Template) -> Vec<TokenTree> {
        let needs_names = template.text.contains("ref ") || template.text.contains('@');
        let hole = |&hole: &_| {
            let is_named = needs_names || self.read.contains(&hole);
            if is_named { self.var(hole) } else { ident("_") }.into()
        };
        op.outputs.iter().map(hole).collect()
    }

    /// A Rust pattern with its holes filled, and what to match it against.
    fn destructured(
        &self,
        op: &Op,
        template: &Template,
        holes: &[TokenTree],
    ) -> (TokenStream, TokenStream) {
        let (pattern, item) = (
            Template::fill(template.tokens.clone(), holes),
            self.value(&op.inputs[0]),
        );
        let is_sized = op.subject().is_some_and(|item| item.role != Role::Pointee);
        match template.against {
            Against::Slice if is_sized => (quote!([#pattern]), quote!(__fm::from_ref(#item))),
            Against::Element => (pattern, quote!(*#item)),
            _ => (pattern, item),
        }
    }

    /// The operations that are statements of their own.
    fn control(&mut self, op: &Op, scope: &mut Scope) -> TokenStream {
        let [a, b, c] = [0, 1, 2].map(|index| op.inputs.get(index).map(|input| self.value(input)));
        let output = op.outputs.first().map(|&output| self.var(output));
        match (&op.kind, op.subject()) {
            (K::Destructure(template), _) => {
                let (pattern, item) = self.destructured(op, template, &self.holes(op, template));
                let fail = self.fail(scope);
                quote!(let #pattern = #item else { #fail };)
            }
            (K::Stretch(side, need), _) => self.stretch(op, *side, *need, scope),
            (K::Let(pattern), _) => {
                self.define(&op.outputs, scope);
                let tokens = &pattern.tokens;
                if !pattern.is_refutable {
                    return quote!(let #tokens = #a;);
                }
                let (value, fail) = (
                    a.map(|value| atomic(&value, Span::call_site())),
                    self.fail(scope),
                );
                quote!(let #tokens = #value else { #fail };)
            }
            (K::Do, _)
                if a.as_ref()
                    .is_some_and(|code| code.to_string().ends_with(';')) =>
            {
                quote!({ #a })
            }
            (K::Do, _) => quote!({ #a; }),
            (K::NewMemo, _) => {
                scope.memos.extend(&op.outputs);
                let empty = memo(op.outputs[0], &quote!(#a));
                quote!(let mut #output = #empty;)
            }
            (K::CutUnless, Some(gate)) => {
                let span = if let Operand::Code(code) = &op.inputs[1] {
                    code.source.span
                } else {
                    Span::call_site()
                };
                let (test, cut) = (b.map(|test| atomic(&test, span)), self.cut(gate, scope));
                quote_spanned!(here(span)=> if !#test { #cut })
            }
            (K::Pass, Some(gate)) => {
                let passes = self.passes(gate, scope);
                quote!(#passes += 1;)
            }
            (K::CutIfPassed, Some(gate)) => {
                let (passes, cut) = (self.passes(gate, scope), self.cut(gate, scope));
                let reaches = if op.inputs[1] == Operand::Number(0) {
                    quote!(==)
                } else {
                    quote!(>=)
                };
                quote!(if #passes #reaches #b { #cut })
            }
            (K::Tally, Some(gate)) => {
                let (passes, cut) = (self.passes(gate, scope), self.cut(gate, scope));
                quote!(if #passes == #b { #cut } #passes += 1;)
            }
            (K::Watch, _) => quote!(let mut #output = __fm::None;),
            (K::Note, _) => quote!(#a = __fm::Some(#b);),
            (K::Trace(line), None) => quote!(__fm::trace::note(#line);),
            (K::Trace(element), _) => {
                quote!(__fm::trace::element(#element, #a.distance_to(#b), #a.distance_to(#c));)
            }
            _ => {
                let abort = self.jump(scope, &scope.abort, None);
                quote!(if !__fm::never() { #abort })
            }
        }
    }

    fn stretch(&mut self, op: &Op, side: Side, need: Need, scope: &Scope) -> TokenStream {
        let (at, set, end) = (
            self.value(&op.inputs[0]),
            self.value(&op.inputs[1]),
            self.var(op.outputs[0]),
        );
        let (pass, strip) = if side == Side::Members {
            (quote!(past_members), quote!(strip_any))
        } else {
            (quote!(past_others), quote!(strip_other))
        };
        let walk = match op.memo.map(|memo| (memo.role, self.var(memo))) {
            None => quote!(let #end = #at.#pass(#set);),
            Some((Role::Tried, memo)) => {
                let skip = self.fail_if(&quote!(!#memo.is_new(#at)), scope);
                quote!(#skip let #end = #at.#pass(#set); #memo.note(#at, #end);)
            }
            Some((_, memo)) => {
                let fail = self.fail(scope);
                quote!(let __fm::Some(#end) = #memo.walk(#at, |at| at.#strip(#set)) else { #fail };)
            }
        };
        let check = match need {
            Need::Nothing => None,
            Need::AtLeastOne => Some(self.fail_if(&quote!(#end.is_at(#at)), scope)),
            Need::Stopper => Some(self.fail_if(&quote!(#end.is_end()), scope)),
        };
        quote!(#walk #check)
    }
}

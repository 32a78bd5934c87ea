//! The steps with at most one result. What differs by kind of subject is chosen here.

use proc_macro2::{Ident, Literal, Span, TokenStream, TokenTree};
use quote::{quote, quote_spanned};

use super::Search;
use super::closures::with_comma;
use super::operands::memo;
use super::scope::Scope;
use crate::emit::{atomic, entry, here};
use crate::plan::Mode;
use crate::plan::expected::Expected;
use crate::plan::operand::{Amount, Chars, Operand, Role, Var};
use crate::plan::step::{Need, Nesting, Op, OpKind as K, Pattern, Side, Sign};
use crate::tree::{Atom, Function, Notation};

/// What an operation comes to in Rust.
pub enum Form {
    /// It fails unless this is true.
    Holds(TokenStream),
    /// It fails if this is true.
    Fails(TokenStream),
    /// It fails unless these two are equal.
    Equal(TokenStream, TokenStream),
    /// It fails unless this pattern, which sets its outputs, matches this value.
    Matches(TokenStream, TokenStream),
    /// An `Option` of its outputs.
    Maybe(TokenStream),
    /// Its outputs.
    Always(TokenStream),
    /// Statements that set its outputs, and fail, by themselves.
    Statements(TokenStream),
}

impl Form {
    /// An expression that is true if a test succeeds.
    pub fn condition(self) -> Option<TokenStream> {
        match self {
            Self::Holds(holds) => Some(holds),
            Self::Fails(fails) => Some(quote!(!(#fails))),
            Self::Equal(one, other) => Some(quote!(#one == #other)),
            Self::Matches(..) | Self::Maybe(_) | Self::Always(_) | Self::Statements(_) => None,
        }
    }
}

impl Search<'_> {
    /// What `op` works on, placed where a type error in it is reported.
    pub(super) fn blamed_subject(&self, op: &Op) -> Option<Ident> {
        let mut name = self.var(op.subject()?);
        if let Some(span) = op.span {
            name.set_span(name.span().located_at(span));
        }
        Some(name)
    }

    pub(super) fn fail_if(&mut self, test: &TokenStream, scope: &Scope) -> TokenStream {
        let fail = self.fail(scope);
        quote!(if #test { #fail })
    }

    #[expect(clippy::too_many_lines, reason = "one arm for each operation")]
    #[rustfmt::skip]
    pub(super) fn form(&mut self, op: &Op, scope: &mut Scope) -> Form {
        use Form::{Always, Equal, Fails, Holds, Maybe, Statements};
        use Notation::{List, Slice, Text};
        let span = blamed(op);
        let notation = if op.is_in_text_field() { Text } else { self.plan.notation };
        let subject = self.blamed_subject(op);
        match &op.kind {
            K::Enter { .. } => Maybe(rust!(self, span=> __fm::enter(#subject))),
            K::EnterSlice { .. } => Always(rust!(self, span=> __fm::elements_of(#subject).start())),
            K::EnterText { .. } => Always(rust!(self, span=> __fm::text(__fm::text_of(#subject)))),
            K::Only { item, .. } if notation == Slice => Always(rust!(self, __fm::slice(__fm::from_ref(#item)))),
            K::Only { item, .. } => Always(rust!(self, __fm::only(#item))),
            K::EnterPart { from, to, .. } => Always(match notation {
                List => rust!(self, #from.part_until(#to)),
                Slice => rust!(self, #from.slice_until(#to)),
                Text => rust!(self, __fm::text(#from.until(#to))),
            }),
            K::Deref { .. } => Always(rust!(self, span=> &**#subject)),
            K::Split { at, .. } => Maybe(rust!(self, #at.split())),
            K::Skip { at, count, .. } => Maybe(rust!(self, #at.skip(#count))),
            K::End { at, .. } => Always(rust!(self, #at.end())),
            K::Last { at, count, .. } => Maybe(rust!(self, #at.last(#count))),
            K::Back { at, later, count, .. } => Always(rust!(self, #at.before(#later, #count).unwrap_or(#at))),
            K::Behind { at, start: None, count, .. } => Maybe(rust!(self, #at.moved(-#count))),
            K::Behind { at, start, count, .. } => Maybe(rust!(self, #start.before(#at, #count))),
            K::Reach { at, later, .. } => Maybe(rust!(self, #at.up_to(#later))),
            K::Earlier { at, other, .. } => Always(rust!(self, #at.earlier(#other))),
            K::Tail { at, .. } => Maybe(rust!(self, span=> #at.tail())),
            K::Bracketed { start, at, levels, .. } => Maybe(rust!(self, #start.bracketed(#at, #levels))),
            K::IsEnd { at } => Holds(rust!(self, #at.is_end())),
            K::IsProper { at } => Holds(rust!(self, #at.is_proper())),
            K::HasRoom { at, count } => Fails(rust!(self, #at.remaining() < #count)),
            K::HasLength { at, count } => Equal(rust!(self, #at.remaining()), rust!(self, #count)),
            K::SamePlace { at, other } => Holds(rust!(self, #at.is_at(#other))),
            K::OtherPlace { at, other } => Fails(rust!(self, #at.is_at(#other))),
            K::Advanced { from, to } => Holds(rust!(self, #to.is_past(#from))),

            K::IsAtom { item, atom } => Holds(self.is_atom(*item, atom)),
            K::Destructure { item, template, holes } => self.destructure(*item, template, holes, span),
            K::ValueAt { item, key, .. } => self.value_at(*item, &key.source),
            K::Extract { item, extractor, template, .. } => self.extract(*item, &extractor.source, template),
            K::Equals { item, value } if notation == List => Holds(rust!(self, span=> __fm::equals(#item, #value))),
            K::Equals { item, value } => Holds(rust!(self, span=> __fm::compare(#item, #value).are_equal())),
            K::SameCell { item, value } => Holds(rust!(self, __fm::is_same(#item, #value))),
            K::SameValue { value, earlier } if notation == Slice => Holds(rust!(self, span=> __fm::compare(#value, #earlier).are_equal())),
            K::SameValue { value, earlier } => Equal(rust!(self, #value), rust!(self, #earlier)),
            K::SameRun { run, earlier } if notation == Text => Equal(rust!(self, #run), rust!(self, #earlier)),
            K::SameRun { run, earlier } => Holds(rust!(self, span=> #run.iter().eq(#earlier.iter()))),
            K::SameInAnyOrder { run, earlier } => Holds(rust!(self, span=>
                (#run.len() == #earlier.len() && __fm::is_permutation(#run.iter(), #earlier.iter()))
            )),
            K::StripRun { at, run, .. } => Maybe(match (notation, run) {
                (Text, _) => rust!(self, #at.strip_again(#run)),
                (Slice, Operand::Run(..)) => rust!(self, span=> #at.strip_slice(#run)),
                (List | Slice, _) => rust!(self, span=> #at.strip_items(#run.iter())),
            }),
            K::StripValue { at, value, .. } => Maybe(match notation {
                List => rust!(self, span=> #at.strip_value(#value)),
                Slice => rust!(self, span=> #at.strip_slice(#value[..])),
                Text => rust!(self, span=> #at.strip(#value)),
            }),
            K::PickMark { number, runs, .. } => Maybe(rust!(self, __fm::mark(#number, &#runs))),

            K::FirstByte { at, byte } => {
                let byte = Literal::byte_character(*byte);
                Equal(rust!(self, #at.next_byte()), quote!(__fm::Some(#byte)))
            }
            K::Past { at, text, .. } => Always(rust!(self, #at.past(#text))),
            K::One { at, set, side: Side::Members, .. } => Maybe(rust!(self, #at.strip_any(#set))),
            K::One { at, set, side: Side::Others, .. } => Maybe(rust!(self, #at.strip_other(#set))),
            K::Exactly { at, set, side, count, .. } => {
                let set = super::filters::side_of(set, *side);
                Maybe(rust!(self, #at.skip_members(#set, #count)))
            }
            K::UpTo { at, set, side, most, .. } => {
                let set = super::filters::side_of(set, *side);
                Always(rust!(self, #at.past_up_to(#set, #most)))
            }
            K::Listed { at, set, .. } => Maybe(rust!(self, span=> #at.strip_first_of(#set))),
            K::ListedLater { at, set, found, nth, .. } => Maybe(rust!(self, #at.strip_nth_of(#set, #nth, #found))),
            K::Stretch { at, set, side, need, end } => {
                let walk = self.stretch((*at, *end), set, *side, op.memo, scope);
                let check = match need {
                    Need::Nothing => None,
                    Need::AtLeastOne => Some(self.fail_if(&rust!(self, #end.is_at(#at)), scope)),
                    Need::Stopper => Some(self.fail_if(&rust!(self, #end.is_end()), scope)),
                };
                Statements(quote!(#walk #check))
            }
            K::BeforeUnmatched { at, opening, either, cache: None, .. } => Maybe(rust!(self, #at.before_unmatched(#opening, #either))),
            K::BeforeUnmatched { at, opening, either, cache, .. } => Maybe(rust!(self, #cache.before_unmatched(#at, #opening, #either))),
            K::LiesAhead { at, text, cache: Some(cache) } => Holds(rust!(self, #cache.lies_ahead(#at, #text))),
            K::LiesAhead { at, text, cache: None } => Fails(rust!(self, #at.occurrences(#text).next().is_none())),
            K::Tab { at, count, .. } => Maybe(rust!(self, #at.tab(#count))),
            K::IsPos { at, count } => Holds(rust!(self, #at.is_pos(#count))),
            K::IsRPos { at, count } => Holds(rust!(self, #at.is_rpos(#count))),
            K::Move { at, count, .. } => Maybe(rust!(self, #at.moved(#count))),
            K::IsWordEdge { at } => Holds(rust!(self, #at.is_word_edge())),
            K::IsStr { at } => Holds(rust!(self, #at.is_in_str())),
            K::StripCaseless { at, value, .. } => Maybe(cases_beyond_ascii(value).map_or_else(
                || rust!(self, span=> #at.strip_caseless(#value)),
                |cases| rust!(self, #at.strip_cases(#value, #cases)),
            )),
            K::Offset { at, .. } => Always(rust!(self, #at.offset())),

            K::Call { at, function: Function { name, generics }, arguments, mode, .. } => {
                let find = entry("find", *mode, span);
                let arguments = with_comma(arguments.source.tokens.clone());
                Maybe(if notation == List {
                    rust!(self, span=>
                        #name::find #generics(#arguments #at.publish()).map(|(to, yielded)| (#at.resume(to), yielded))
                    )
                } else {
                    rust!(self, span=> #name::#find #generics(#arguments #at))
                })
            }
            K::If { code } => Holds(atomic(&code.source.tokens, code.source.span)),
            K::IfLet { code, pattern: Pattern(pattern), .. } => {
                let (value, fail) = (atomic(&code.source.tokens, Span::call_site()), self.fail(scope));
                Statements(quote!(let #pattern = #value else { #fail };))
            }
            K::Let { code, pattern: Pattern(pattern), .. } => {
                let value = &code.source.tokens;
                Statements(quote!(let #pattern = #value;))
            }
            K::Do { code } => {
                let code = &code.source.tokens;
                let end = (!code.to_string().ends_with(';')).then(|| quote!(;));
                // It has run already, in the search that failed.
                let skip = (self.plan.mode == Mode::Noting).then(|| quote!(if __fm::never()));
                Statements(quote!(#skip { #code #end }))
            }
            K::Rewrite { format, .. } => {
                let term = self.on_rewrite.map(|write| write(format));
                Always(quote!(&#term))
            }
            K::RewriteInCall { format, .. } => {
                let term = self.on_rewrite.map(|write| write(format));
                Always(quote!(scratch.keep(run.or_end(|| __fm::Ok(#term)))))
            }
            K::CountYields { yields, .. } => Always(rust!(self, #yields.count())),
            K::Keep { yields, count, yielded, matched, made_at, .. } => {
                let count = count.map_or(quote!(0), |count| rust!(self, #count));
                let (yields, yielded, matched) = (self.var(*yields), self.var(*yielded), self.value(matched));
                let value = made_at.map(|at| self.public(at)).map_or(quote!(#yielded), |at| quote!(__fm::made(#at, #yielded)));
                Always(quote!({ use __fm::OrMatched as _; #yields.keep(#count, #value.or_matched(#matched)) }))
            }
            K::WholeRun { at, run } => {
                let (is_skipped, set) = (crate::emit::fronts::is_skipped(run), Chars::from(run.set.clone()));
                Fails(rust!(self, (#is_skipped && #at.strip_any(#set).is_some())))
            }
            K::NewOrders { from, to, patterns, asks_chart, .. } => {
                let is_on = if *asks_chart { quote!(chart.remembers()) } else { quote!(true) };
                Always(rust!(self, __fm::Orders::new(#patterns, #from.distance_to(#to), #is_on)))
            }
            K::Refusal { orders, pattern, from, at, is_refused } => {
                let (orders, is_refused) = (self.var(*orders), quote!(#is_refused));
                Statements(rust!(self, #orders.set_refused(#pattern, #from.distance_to(#at), #is_refused);))
            }
            K::LeavesEnough { orders, pattern, from, at } => {
                let orders = self.var(*orders);
                Holds(rust!(self, #orders.leaves_enough(#pattern, #from.distance_to(#at))))
            }
            K::Offer { at } => Holds(rust!(self, walk.takes(#at))),
            K::Evaluate { code, .. } => Always(rust!(self, #code)),
            K::Count { code, sign: Sign::Unsigned, .. } => Maybe(rust!(self, __fm::count(#code))),
            K::Count { code, sign: Sign::Signed, .. } => Maybe(rust!(self, __fm::signed(#code))),
            K::Count { code, sign: Sign::UpTo, .. } => Maybe(rust!(self, __fm::up_to(#code))),
            K::Count { code, sign: Sign::Below, .. } => Maybe(rust!(self, __fm::below(#code))),
            K::Times { code, .. } => Maybe(rust!(self, __fm::times(#code))),
            K::NextRound { count, most: most @ Amount::Fixed(_), next, .. } => {
                let check = self.fail_if(&rust!(self, #count == #most), scope);
                Statements(rust!(self, #check let #next = #count + 1;))
            }
            K::NextRound { count, least, most, .. } => Maybe(rust!(self, __fm::next_round(#count, #least, #most))),
            K::CountTo { count, least, .. } => Always(rust!(self, __fm::count_to(#count, #least))),
            K::Enough { count, least } => Fails(rust!(self, #count < #least)),
            K::IsFirst { count } => Fails(rust!(self, #count != 0)),
            K::Copy { value, .. } => Always(self.taken(value, &scope.fresh)),
            K::AddRound { log, rounds, fields, nesting, .. } => {
                let fields = self.taken(fields, &scope.fresh);
                Always(match nesting {
                    Nesting::Outermost => rust!(self, #log.replace_after(#rounds, #fields)),
                    Nesting::Plain => rust!(self, #log.push(#rounds, #fields)),
                    Nesting::Inner => rust!(self, #log.add(#rounds, #fields)),
                })
            }

            K::NewMemo { start, memo: new } => {
                scope.memos.push(*new);
                let empty = memo(*new, &rust!(self, #start));
                Statements(rust!(self, let mut #new = #empty;))
            }
            K::Visit { at } => {
                let memo = op.memo;
                Holds(rust!(self, #memo.visit(#at)))
            }
            K::VisitCounted { at, counts } => {
                let (memo, counts) = (op.memo, counts.iter().map(|&count| self.var(count)));
                let counts = quote!([#(#counts),*]);
                Holds(rust!(self, #memo.visit(#at, #counts)))
            }
            K::CutUnless { gate, code } => {
                let (test, cut) = (atomic(&code.source.tokens, code.source.span), self.cut(*gate, scope));
                Statements(quote_spanned!(here(code.source.span)=> if !#test { #cut }))
            }
            K::Pass { gate } => {
                let passes = self.passes(*gate, scope);
                Statements(quote!(#passes += 1;))
            }
            K::CutIfPassed { gate, count } => {
                let (passes, cut) = (self.passes(*gate, scope), self.cut(*gate, scope));
                let reaches = if *count == Amount::Fixed(0) { quote!(==) } else { quote!(>=) };
                Statements(rust!(self, if #passes #reaches #count { #cut }))
            }
            K::Tally { gate, count } => {
                let (passes, cut) = (self.passes(*gate, scope), self.cut(*gate, scope));
                Statements(rust!(self, if #passes == #count { #cut } #passes += 1;))
            }
            K::Watch { slot } => Statements(rust!(self, let mut #slot = __fm::None;)),
            K::Note { slot, run } => Statements(rust!(self, #slot = __fm::Some(#run);)),
            K::Abort {} => {
                let abort = self.jump(scope, &scope.abort, None);
                Statements(quote!(if !__fm::never() { #abort }))
            }
            K::Fail {} => Holds(quote!(__fm::never())),
            K::Inherit { .. } => Always(quote!(__fm::Naming::inherited())),
            K::PassOn { naming } => Statements(rust!(self, #naming.pass_on();)),
            K::Expecting { naming, at, name, .. } => Always(rust!(self, #naming.expecting(#at, #name))),
            K::Sparing { naming, at, .. } => Always(rust!(self, #naming.optional(#at))),
            K::InPart { naming, end, .. } => Always(rust!(self, #naming.within(#end))),
            K::Trying { naming, at, expected: Expected { shown, blanks }, .. } => {
                let (shown, blanks) = (quote!(&[#(#shown),*]), quote!(&[#(#blanks),*]));
                Always(rust!(self, #naming.trying(#at, #shown, #blanks)))
            }
            K::TryingText { naming, at, text: text @ Operand::Code(code), .. } => {
                let span = here(code.source.span);
                Always(rust!(self, span=> #naming.trying_piece(#at, #text)))
            }
            K::TryingText { naming, at, text, .. } => Always(rust!(self, #naming.trying_again(#at, #text))),
            K::Matched { ticket } => Statements(rust!(self, #ticket.matched();)),
            K::TraceLine { line } => Statements(quote!(__fm::trace::note(#line);)),
            K::TraceElement { start, from, to, element } => Statements(rust!(self,
                __fm::trace::element(#element, #start.distance_to(#from), #start.distance_to(#to));
            )),
        }
    }

    fn is_atom(&self, item: Var, atom: &Atom) -> TokenStream {
        match atom {
            Atom::Symbol(name) => rust!(self, __fm::is_symbol(#item, #name)),
            Atom::Int(number) => {
                let number = Literal::i64_unsuffixed(*number);
                rust!(self, __fm::is_int(#item, #number))
            }
            Atom::Float(number) => rust!(self, __fm::equals(#item, &#number)),
            Atom::Str(text) => rust!(self, __fm::equals(#item, #text)),
        }
    }

    /// Sets `end` to the position past the characters on one side of `set`.
    fn stretch(
        &mut self,
        (at, end): (Var, Var),
        set: &Chars,
        side: Side,
        memo: Option<Var>,
        scope: &Scope,
    ) -> TokenStream {
        let (pass, strip) = match side {
            Side::Members => (quote!(past_members), quote!(strip_any)),
            Side::Others => (quote!(past_others), quote!(strip_other)),
        };
        match memo {
            None => rust!(self, let #end = #at.#pass(#set);),
            Some(memo) if memo.role == Role::Tried => {
                let skip = self.fail_if(&rust!(self, !#memo.is_new(#at)), scope);
                rust!(self, #skip let #end = #at.#pass(#set); #memo.note(#at, #end);)
            }
            Some(memo) => {
                let fail = self.fail(scope);
                rust!(self, let __fm::Some(#end) = #memo.walk(#at, |at| at.#strip(#set)) else { #fail };)
            }
        }
    }
}

/// The cases of each character of a literal that has some beyond ASCII, which are slow to look up.
fn cases_beyond_ascii(value: &Operand) -> Option<TokenStream> {
    let Operand::Literal(crate::tree::Literal::Str(text)) = value else {
        return None;
    };
    let each = text.chars().map(|character| {
        let cases = crate::tree::case::cases(character);
        let cases = cases.members();
        quote!(&[#(#cases),*])
    });
    (!text.is_ascii()).then(|| quote!(&[#(#each),*]))
}

/// Where a type error in `op` is reported.
pub fn blamed(op: &Op) -> Span {
    op.span.map_or_else(Span::call_site, here)
}

/// Whether `code` is a `bool` by its outermost operator, and can stand after `if` as it is.
pub fn is_surely_bool(code: &TokenStream) -> bool {
    use syn::BinOp as B;
    let is_block = |token| matches!(token, TokenTree::Group(it) if it.delimiter() == proc_macro2::Delimiter::Brace);
    !code.clone().into_iter().any(is_block)
        && match syn::parse2(code.clone()) {
            Ok(syn::Expr::Unary(it)) => matches!(it.op, syn::UnOp::Not(_)),
            Ok(syn::Expr::Binary(it)) => matches!(
                it.op,
                B::And(_)
                    | B::Or(_)
                    | B::Eq(_)
                    | B::Ne(_)
                    | B::Lt(_)
                    | B::Le(_)
                    | B::Gt(_)
                    | B::Ge(_)
            ),
            _ => false,
        }
}

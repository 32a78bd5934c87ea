//! A row of steps that each have at most one result.
//!
//! Elements side by side are taken in one statement, tests side by side make one `if`, and the
//! last test before a result holds that result in its body.

use proc_macro2::{Span, TokenStream};
use quote::{quote, quote_spanned};

use super::ops::{Form, blamed, is_surely_bool};
use super::scope::Scope;
use super::{Block, Search};
use crate::emit::atomic;
use crate::plan::operand::{Operand, Var, Vars};
use crate::plan::step::{Op, OpKind, Step, reads};

/// Up to this many nested `if`s read better than a labelled block.
const MOST_NESTED: usize = 3;

/// What a step comes to, before it is known how it will fail.
pub enum Line {
    /// Statements that cannot fail.
    Sure(TokenStream),
    /// Statements that fail by themselves.
    Fallible(TokenStream),
    Test(Test),
    Bind {
        pattern: TokenStream,
        value: TokenStream,
        /// Whether it may leave temporaries of the user's, which an `if let` would keep alive.
        has_code: bool,
    },
}

/// A condition, in each sense in which it reads well.
pub struct Test {
    holds: Option<TokenStream>,
    fails: Option<TokenStream>,
    /// Whether it is one of ours, which may stand beside others.
    may_join: bool,
}

impl Test {
    fn of(form: Form, span: Span) -> Self {
        let (holds, fails) = match form {
            Form::Holds(holds) => (Some(holds.clone()), Some(quote_spanned!(span=> !#holds))),
            Form::Fails(fails) => (None, Some(fails)),
            Form::Equal(one, other) => (
                Some(quote_spanned!(span=> #one == #other)),
                Some(quote_spanned!(span=> #one != #other)),
            ),
            Form::Maybe(value) => (
                Some(quote!(#value.is_some())),
                Some(quote!(#value.is_none())),
            ),
            Form::Always(_) | Form::Statements(_) | Form::Matches(..) => (None, None),
        };
        Self {
            holds,
            fails,
            may_join: true,
        }
    }

    fn join(&mut self, later: Self) {
        let both = |one: Option<TokenStream>, other: Option<TokenStream>, operator| {
            one.zip(other)
                .map(|(one, other)| quote!(#one #operator #other))
        };
        self.holds = both(self.holds.take(), later.holds, quote!(&&));
        self.fails = both(self.fails.take(), later.fails, quote!(||));
    }
}

impl Line {
    fn can_fail(&self) -> bool {
        !matches!(self, Self::Sure(_))
    }

    /// Whether it can be the condition of an `if`.
    fn can_nest(&self) -> bool {
        matches!(
            self,
            Self::Test(Test { holds: Some(_), .. })
                | Self::Bind {
                    has_code: false,
                    ..
                }
        )
    }
}

fn add(lines: &mut Vec<Line>, line: Line) {
    match (lines.last_mut(), line) {
        (_, Line::Sure(tokens)) if tokens.is_empty() => {}
        (Some(Line::Test(earlier)), Line::Test(test)) if earlier.may_join && test.may_join => {
            earlier.join(test);
        }
        (_, line) => lines.push(line),
    }
}

fn has_code(op: &OpKind) -> bool {
    match op {
        OpKind::Enter { .. }
        | OpKind::Split { .. }
        | OpKind::Skip { .. }
        | OpKind::Last { .. }
        | OpKind::Reach { .. }
        | OpKind::Destructure { .. } => false,
        OpKind::StripValue { value, .. } => matches!(value, Operand::Code(_)),
        OpKind::One { set, .. } => set.known().is_none(),
        OpKind::Call { arguments, .. } => !arguments.source.tokens.is_empty(),
        _ => true,
    }
}

/// Elements side by side.
struct Run<'s> {
    /// The `Enter` or `Split` that starts it.
    first: &'s Op,
    items: Vec<Var>,
    /// `None` if the list ends here.
    next: Option<Var>,
    /// The tests that stood between the elements.
    tests: Vec<&'s Op>,
    /// How many steps all that is.
    length: usize,
}

impl Search<'_> {
    /// The elements that `steps` start by taking, if that is more than one step.
    ///
    /// Most failures come at the first test of a list or of a round. Until the search `has_tested`
    /// there, no element is taken before a test that stands ahead of it.
    fn run<'s>(&self, steps: &'s [Step], later: &Vars, has_tested: bool) -> Option<Run<'s>> {
        let first = steps.first()?.as_op()?;
        let (length, mut at) = match first.kind {
            OpKind::Enter { start, .. } => (1, start),
            OpKind::Split { at, .. } => (0, at),
            _ => return None,
        };

        let mut run = Run {
            first,
            items: Vec::new(),
            next: Some(at),
            tests: Vec::new(),
            length,
        };
        let mut tests = Vec::new();
        for (index, step) in steps.iter().enumerate().skip(length) {
            let is_passed = |at: Var| {
                index == 0
                    || !(self.lasting.contains(&at)
                        || later.contains(&at)
                        || reads(&steps[index + 1..]).contains(&at))
            };
            match step.as_op().map(|op| (op, &op.kind)) {
                Some((
                    _,
                    &OpKind::Split {
                        at: from,
                        item,
                        next,
                    },
                )) if from == at && is_passed(at) => {
                    run.items.push(item);
                    (run.next, at) = (Some(next), next);
                }
                Some((_, &OpKind::IsEnd { at: end }))
                    if end == at && !run.items.is_empty() && is_passed(at) =>
                {
                    run.next = None;
                }
                Some((op, OpKind::IsAtom { .. } | OpKind::Destructure { .. }))
                    if has_tested && length == 0 =>
                {
                    tests.push(op);
                    continue;
                }
                _ => break,
            }
            run.tests.append(&mut tests);
            run.length = index + 1;
            if run.next.is_none() {
                break;
            }
        }
        (run.length > 1).then_some(run)
    }

    fn take_run(&mut self, run: &Run, scope: &mut Scope) -> Line {
        let items: Vec<_> = run
            .items
            .iter()
            .map(|&it| self.defined(it, scope))
            .collect();
        let next = run.next.map(|next| self.defined(next, scope));
        let (pattern, take) = match (&items[..], next) {
            (_, None) => (quote!([#(#items),*]), quote!(exactly)),
            ([item], Some(next)) => (quote!((#item, #next)), quote!(split)),
            (_, Some(next)) => (quote!(([#(#items),*], #next)), quote!(split_many)),
        };
        let (from, span) = (self.blamed_subject(run.first), blamed(run.first));
        let value = if let OpKind::Enter { .. } = run.first.kind {
            quote_spanned!(span=> __fm::#take(#from))
        } else {
            quote!(#from.#take())
        };
        scope.note(run.first);
        Line::Bind {
            pattern: quote!(__fm::Some(#pattern)),
            value,
            has_code: false,
        }
    }

    fn enter_proper(&mut self, enter: &Op, start: Var, scope: &mut Scope) -> Line {
        scope.note(enter);
        let (item, start) = (self.blamed_subject(enter), self.defined(start, scope));
        Line::Bind {
            pattern: quote!(__fm::Some(#start)),
            value: quote_spanned!(blamed(enter)=> __fm::proper_list(#item)),
            has_code: false,
        }
    }

    fn add_op(&mut self, op: &Op, lines: &mut Vec<Line>, scope: &mut Scope) {
        add(lines, Line::Sure(self.bind_names(op.kind.names(), scope)));
        if let OpKind::Copy { value, copy } = &op.kind {
            let copy = self.assign(&[*copy], std::slice::from_ref(value), scope);
            return add(lines, Line::Sure(copy));
        }
        if let OpKind::If { code } = &op.kind {
            // `!` also takes a `&bool`, which `if` does not.
            let (tokens, span) = (&code.source.tokens, blamed(op));
            let atomic = atomic(tokens, code.source.span);
            let holds = is_surely_bool(tokens).then(|| tokens.clone());
            let is_negation = holds.is_some() && tokens.to_string().starts_with('!');
            let fails = (!is_negation).then(|| quote_spanned!(span=> !#atomic));
            return add(
                lines,
                Line::Test(Test {
                    holds,
                    fails,
                    may_join: false,
                }),
            );
        }
        let form = self.form(op, scope);
        // A pattern has named its outputs itself, and none of them is owned.
        let outputs = match form {
            Form::Matches(..) => TokenStream::new(),
            _ => self.define(&op.outputs(), scope),
        };
        let has_code = has_code(&op.kind);
        let line = match form {
            Form::Statements(statements) if op.can_fail() => Line::Fallible(statements),
            Form::Statements(statements) => Line::Sure(statements),
            Form::Always(value) => Line::Sure(quote!(let #outputs = #value;)),
            Form::Matches(pattern, value) => Line::Bind {
                pattern,
                value,
                has_code,
            },
            Form::Maybe(value) if outputs.to_string() != "_" => Line::Bind {
                pattern: quote!(__fm::Some(#outputs)),
                value,
                has_code,
            },
            test @ (Form::Maybe(_) | Form::Holds(_) | Form::Fails(_) | Form::Equal(..)) => {
                Line::Test(Test::of(test, blamed(op)))
            }
        };
        add(lines, line);
    }

    /// The lines for the first `count` of `steps`.
    pub(super) fn lines(&mut self, steps: &[Step], count: usize, scope: &mut Scope) -> Vec<Line> {
        self.lines_before(&steps[..count], &reads(&steps[count..]), scope)
    }

    /// The lines for `steps`, when the steps after them read `later`.
    pub(super) fn lines_before(
        &mut self,
        steps: &[Step],
        later: &Vars,
        scope: &mut Scope,
    ) -> Vec<Line> {
        let (mut lines, mut index) = (Vec::new(), 0);
        while index < steps.len() {
            if let Some(run) = self.run(&steps[index..], later, scope.has_tested) {
                lines.push(self.take_run(&run, scope));
                run.tests
                    .iter()
                    .for_each(|test| self.add_op(test, &mut lines, scope));
                index += run.length;
                continue;
            }
            if let [Step::Op(enter), Step::Op(test), ..] = &steps[index..]
                && let (&OpKind::Enter { start, .. }, &OpKind::IsProper { at }) =
                    (&enter.kind, &test.kind)
                && start == at
            {
                lines.push(self.enter_proper(enter, start, scope));
                index += 1;
            } else if let Step::Op(op) = &steps[index] {
                self.add_op(op, &mut lines, scope);
                scope.note(op);
            } else {
                lines.push(Line::Fallible(self.statement(&steps[index], scope)));
            }
            index += 1;
        }
        lines
    }

    /// Steps with one result each, as statements that leave their variables in scope.
    pub(super) fn statements(&mut self, steps: &[Step], scope: &mut Scope) -> TokenStream {
        let lines = self.lines(steps, steps.len(), scope);
        lines
            .into_iter()
            .map(|line| self.or_fail(line, scope))
            .collect()
    }

    pub(super) fn op(&mut self, op: &Op, scope: &mut Scope) -> TokenStream {
        let mut lines = Vec::new();
        self.add_op(op, &mut lines, scope);
        scope.note(op);
        lines
            .into_iter()
            .map(|line| self.or_fail(line, scope))
            .collect()
    }

    fn or_fail(&mut self, line: Line, scope: &Scope) -> TokenStream {
        let (pattern, value) = match line {
            Line::Sure(statements) | Line::Fallible(statements) => return statements,
            Line::Test(Test {
                fails: Some(fails), ..
            }) => return self.fail_if(&fails, scope),
            Line::Test(Test { holds, .. }) => (quote!(true), quote!((#holds))),
            Line::Bind { pattern, value, .. } => (pattern, value),
        };
        let fail = self.fail(scope);
        quote!(let #pattern = #value else { #fail };)
    }

    /// `lines`, then `block`. To fall off the end of a block is to fail, so a test may hold what
    /// follows it in its body. The last one does if `block` is only a result, and a few all do if
    /// that saves a label.
    pub(super) fn leading_to(
        &mut self,
        lines: Vec<Line>,
        mut block: Block,
        mut is_result: bool,
        scope: &Scope,
    ) -> Block {
        let tests = || lines.iter().filter(|line| line.can_fail());
        let all_nest = self.would_need_label(&scope.fail)
            && !block.tokens.is_empty()
            && tests().count() <= MOST_NESTED
            && tests().all(Line::can_nest);
        for line in lines.into_iter().rev() {
            let nests = is_result || all_nest;
            is_result &= !line.can_fail();
            let tokens = &block.tokens;
            block = match line {
                Line::Test(Test {
                    holds: Some(holds),
                    fails,
                    ..
                }) if nests || fails.is_none() => Block::open(quote!(if #holds { #tokens })),
                Line::Bind {
                    pattern,
                    value,
                    has_code: false,
                } if nests => Block::open(quote!(if let #pattern = #value { #tokens })),
                line => block.after(&self.or_fail(line, scope)),
            };
        }
        block
    }
}

//! A plan as nested loops and labelled blocks.
//!
//! A step with one result is a statement. A step with more holds all the later steps in its body,
//! so to fail is to `continue` or `break`, or to fall off the end of that body.

#[macro_use]
mod written;

mod alternatives;
mod closures;
mod filters;
mod machine;
mod names;
mod nodes;
mod operands;
mod ops;
mod repeats;
mod scans;
mod scope;
mod setters;
mod straight;
mod windows;
mod words;

use std::cell::RefCell;
use std::collections::HashMap;

use proc_macro2::TokenStream;
use quote::quote;

use super::handed::bound_in_place;
use super::tuple;
use crate::parse::cursor::is_word;
use crate::plan::grammar::advice::Chart;
use crate::plan::operand::{Format, Operand, Role, Var, Vars};
use crate::plan::step::{Accept, OpKind, Step, reads};
use crate::plan::{Plan, Wanted};
use names::Names;
pub use names::{Bodies, variable};
pub use nodes::{nodes_below, viewed};
pub use operands::memo;
use scope::{Exit, Gate, Jump, Label, Scope};

/// Statements, and whether control can reach their end.
pub struct Block {
    tokens: TokenStream,
    falls_through: bool,
}

impl Block {
    fn open(tokens: TokenStream) -> Self {
        Self {
            tokens,
            falls_through: true,
        }
    }

    fn closed(tokens: TokenStream) -> Self {
        Self {
            tokens,
            falls_through: false,
        }
    }

    fn after(self, before: &TokenStream) -> Self {
        let mut tokens = before.clone();
        tokens.extend([self.tokens]);
        Self { tokens, ..self }
    }

    /// The statements, then `last` if they can reach it.
    fn then(self, last: impl FnOnce() -> TokenStream) -> TokenStream {
        let (tokens, last) = (self.tokens, self.falls_through.then(last));
        quote!(#tokens #last)
    }
}

/// Given the number of an arm and the values that it hands over. For [`Bodies::Inside`], a value
/// is empty if it has its name already.
pub type OnAccept<'a> = &'a dyn Fn(usize, Vec<TokenStream>) -> TokenStream;

/// Given the format of a rule's `where`, makes its term.
pub type OnRewrite<'a> = &'a dyn Fn(&Format) -> TokenStream;

/// What the tokens of an [`OnAccept`] are.
enum Accepting {
    /// The value of the search.
    Value(Jump),
    /// Statements that leave the search.
    Leaving,
    /// Statements after which the search goes on.
    GoingOn,
}

/// What comes after a list of steps. It is short, as alternatives may each get a copy.
type End<'e, 'p> = &'e dyn Fn(&mut Search<'p>, &mut Scope) -> Block;

struct Search<'p> {
    plan: &'p Plan,
    on_accept: OnAccept<'p>,
    on_rewrite: Option<OnRewrite<'p>>,
    accepting: Accepting,
    /// Whether alternatives may each get a copy of what [`OnAccept`] gives.
    is_accept_short: bool,
    bodies: Bodies,
    read: Vars,
    /// What the steps inside a choice or a loop hand on to those after it.
    lasting: Vars,
    names: RefCell<Names<'p>>,
    labels: u32,
    /// The loops and labelled blocks being written, innermost last.
    open: Vec<Label>,
    /// For each label that is jumped to, whether a jump names it.
    used_labels: HashMap<u32, bool>,
    /// For each closure being written, the jumps that leave it.
    exits: Vec<Vec<Exit>>,
}

/// An expression: what `on_accept` makes of the first match, or else `otherwise`.
pub fn first(plan: &Plan, on_accept: OnAccept, otherwise: &TokenStream) -> TokenStream {
    first_with(plan, on_accept, otherwise, Bodies::Outside)
}

/// As [`first`]. With [`Bodies::Inside`], what `on_accept` gives sees the arm's names.
pub fn first_with(
    plan: &Plan,
    on_accept: OnAccept,
    otherwise: &TokenStream,
    bodies: Bodies,
) -> TokenStream {
    let mut search = Search::new(plan, on_accept, Accepting::GoingOn, true, bodies);
    let label = search.label("found");
    search.accepting = Accepting::Value(Jump::break_to(&label, 0));
    let body = search
        .whole(Jump::break_to(&label, 0).with(otherwise.clone()), None)
        .then(|| otherwise.clone());
    // A pattern that tests nothing needs no block to leave.
    let tokens: Vec<_> = body.clone().into_iter().collect();
    match &tokens[..] {
        [jump, _, _, found @ .., _] if is_word(jump, "break") => quote!(#(#found)*),
        _ => quote!(#label: { #body }),
    }
}

/// Statements that run `on_accept` for every match.
pub fn every(plan: &Plan, on_accept: OnAccept, bodies: Bodies) -> TokenStream {
    let mut search = Search::new(plan, on_accept, Accepting::GoingOn, false, bodies);
    search.labelled("search", 0, |search, fail| search.whole(fail, None))
}

/// Statements that run `on_accept`, which leaves them, for the first match.
pub fn until_first(plan: &Plan, on_accept: OnAccept, on_rewrite: OnRewrite) -> TokenStream {
    let mut search = Search::new(plan, on_accept, Accepting::Leaving, false, Bodies::Inside);
    search.on_rewrite = Some(on_rewrite);
    search.labelled("search", 0, |search, fail| search.whole(fail, None))
}

/// The body of a function that returns a `Flow`.
pub fn flow(plan: &Plan, on_accept: OnAccept, is_accept_short: bool) -> TokenStream {
    let mut search = Search::new(
        plan,
        on_accept,
        Accepting::GoingOn,
        is_accept_short,
        Bodies::Inside,
    );
    search
        .whole(Jump::go_on(0), Some(Jump::stop(0)))
        .then(|| quote!(__fm::Continue(())))
}

fn add_handed_on(steps: &[Step], vars: &mut Vars) {
    for step in steps {
        match step {
            Step::Once(once) => vars.extend(&once.exports),
            Step::Alt(alt) => vars.extend(
                alt.branches
                    .iter()
                    .flat_map(|it| &it.results)
                    .flat_map(Operand::vars),
            ),
            Step::Repeat(repeat) => vars.extend(repeat.carried.iter().map(|it| it.next)),
            _ => {}
        }
        (step.children().into_iter()).for_each(|inner| add_handed_on(inner, vars));
    }
}

impl<'p> Search<'p> {
    fn new(
        plan: &'p Plan,
        on_accept: OnAccept<'p>,
        accepting: Accepting,
        is_accept_short: bool,
        bodies: Bodies,
    ) -> Self {
        let (read, mut lasting) = (reads(&plan.steps), Vars::new());
        add_handed_on(&plan.steps, &mut lasting);
        Self {
            plan,
            on_accept,
            on_rewrite: None,
            accepting,
            is_accept_short,
            bodies,
            read,
            lasting,
            names: RefCell::new(Names::new(plan, bodies)),
            labels: 0,
            open: Vec::new(),
            used_labels: HashMap::new(),
            exits: Vec::new(),
        }
    }

    fn whole(&mut self, fail: Jump, abort: Option<Jump>) -> Block {
        let scratch = self
            .plan
            .locals
            .uses_scratch
            .then(|| quote!(let scratch = __fm::Scratch::default();));
        let stores = self.plan.locals.stores.iter().map(|&store| {
            let (name, empty) = (variable(store), memo(store, &quote!(start)));
            let is_walk = matches!(self.plan.locals.advice.chart, Some(Chart::Callers));
            let walks = (is_walk && store.role == Role::Yields).then(|| quote!(walk.yields()));
            let empty = walks.unwrap_or(empty);
            quote!(let #name = #empty;)
        });
        let literals = filters::literals(&self.plan.steps);
        let chart = self.chart();
        let scope = Scope::new(abort.unwrap_or_else(|| fail.clone()), fail);
        self.steps(&self.plan.steps, scope, &Self::fall)
            .after(&quote!(#scratch #chart #literals #(#stores)*))
    }

    /// The end of steps that only matter for what they do on the way.
    fn fall(_: &mut Self, _: &mut Scope) -> Block {
        Block::open(TokenStream::new())
    }

    fn steps(&mut self, steps: &[Step], mut scope: Scope, end: End<'_, 'p>) -> Block {
        let is_statement = |(index, step): &(usize, &Step)| match step {
            Step::Alt(_) if self.is_short(&steps[index + 1..]) => false,
            _ => step.has_one_result(),
        };
        let count = steps.iter().enumerate().take_while(is_statement).count();
        let lines = self.lines(steps, count, &mut scope);
        let (block, is_result) = match &steps[count..] {
            [] => {
                let block = end(self, &mut scope);
                let is_result = !block.tokens.is_empty();
                (block, is_result)
            }
            [step, rest @ ..] => (
                self.around(step, rest, scope.clone(), end),
                matches!(step, Step::Accept(_)),
            ),
        };
        self.leading_to(lines, block, is_result, &scope)
    }

    /// A step that holds the `rest` of the search.
    fn around(&mut self, step: &Step, rest: &[Step], mut scope: Scope, end: End<'_, 'p>) -> Block {
        match step {
            Step::Alt(alt) if self.is_short(rest) => self.last_alternatives(alt, rest, &scope, end),
            Step::Accept(accept) => self.accept(accept, &mut scope),
            Step::Arms(arms) => self.arms(arms, &scope),
            Step::Scan(scan) => self.scan(
                scan,
                rest,
                Scope {
                    has_tested: false,
                    ..scope
                },
                end,
            ),
            Step::Gate(gate) => self.gate(*gate, rest, scope, end),
            Step::OnReturn(returned) => {
                let onward = self.labelled("onward", scope.depth, |search, fail| {
                    search.steps(rest, scope.branch(fail), end)
                });
                self.steps(returned, scope.branch(scope.fail.clone()), &Self::fall)
                    .after(&onward)
            }
            _ if closures::needs_closures(step) => self.with_closures(step, rest, scope, end),
            Step::Alt(alt) if alternatives::are_plain(alt) => {
                self.each_alternative(alt, rest, &scope, end)
            }
            Step::Repeat(repeat) if repeats::is_plain(repeat) => {
                self.plain_repeat(repeat, rest, &scope, end)
            }
            _ => self.machine(step, rest, &scope, end),
        }
    }

    fn is_short(&self, steps: &[Step]) -> bool {
        let is_short = |step: &Step| match step {
            // A copy that maps over a bare `None` would have no type to go by.
            Step::Accept(accept) => {
                self.is_accept_short && !accept.values.iter().any(Operand::is_collected)
            }
            _ => matches!(step.op_kind(), Some(OpKind::IsEnd { .. })),
        };
        steps.len() <= 2 && steps.iter().all(is_short)
    }

    /// A step with one result.
    fn statement(&mut self, step: &Step, scope: &mut Scope) -> TokenStream {
        match step {
            Step::Op(op) => self.op(op, scope),
            Step::Once(once) => self.once(&once.steps, &once.exports, scope),
            Step::Alt(alt) => self.once(std::slice::from_ref(step), &alt.outputs, scope),
            Step::Repeat(repeat) => self.possessive_repeat(repeat, scope),
            Step::Not(steps) => self.labelled("not", scope.depth, |search, fail| {
                search.steps(steps, scope.branch(fail), &|search, inner| {
                    Block::closed(search.jump(inner, &scope.fail, None))
                })
            }),
            Step::Scan(_)
            | Step::Call(_)
            | Step::Gate(_)
            | Step::OnReturn(_)
            | Step::Arms(_)
            | Step::Accept(_) => TokenStream::new(),
        }
    }

    fn once(&mut self, steps: &[Step], exports: &[Var], scope: &mut Scope) -> TokenStream {
        let label = self.label("first");
        let done = Jump::break_to(&label, scope.depth);
        let leave = |search: &mut Self, inner: &mut Scope| {
            let values = tuple(exports.iter().map(|&var| search.take(var, &inner.movable)));
            Block::closed(search.jump(inner, &done, (!exports.is_empty()).then_some(values)))
        };
        let body =
            self.scoped(|search| search.steps(steps, scope.branch(scope.fail.clone()), &leave));
        let body = body.then(|| self.fail(scope));
        self.declared(&label);
        if exports.is_empty() {
            return quote!(#label: { #body });
        }
        let pattern = self.define(exports, scope);
        quote!(let #pattern = #label: { #body };)
    }

    fn gate(&mut self, gate: Var, rest: &[Step], scope: Scope, end: End<'_, 'p>) -> Block {
        let is_pass = |step: &Step| {
            step.as_op().is_some_and(|op| {
                matches!(op.kind, OpKind::Pass { .. } | OpKind::Tally { .. })
                    && op.subject() == Some(gate)
            })
        };
        let name = self.var(gate);
        let count = rest
            .iter()
            .any(|step| step.contains(&is_pass))
            .then(|| quote!(let mut #name = 0_usize;));
        let body = self.labelled("gate", scope.depth, |search, cut| {
            let mut inner = Scope {
                fail: cut.clone(),
                ..scope
            };
            inner.gates.push((gate, Gate::Label(cut)));
            search.steps(rest, inner, end)
        });
        Block::open(quote!(#count #body))
    }

    fn accept(&mut self, accept: &Accept, scope: &mut Scope) -> Block {
        let usable = if let Accepting::GoingOn = self.accepting {
            scope.fresh.clone()
        } else {
            let logs = self
                .plan
                .locals
                .stores
                .iter()
                .filter(|it| it.role == Role::Log);
            scope.movable.iter().chain(logs).copied().collect()
        };
        let mut values: Vec<_> = accept
            .values
            .iter()
            .map(|value| self.taken(value, &usable))
            .collect();
        for (value, operand) in values.iter_mut().zip(&accept.values) {
            // A yield cannot be made if a test has changed its answer.
            if let Operand::Taken(_) = operand {
                let abort = self.jump(scope, &scope.abort, None);
                *value =
                    quote!(match #value { __fm::Some(taken) => taken, __fm::None => { #abort } });
            }
        }
        let handed = &self.plan.handed[accept.arm];
        for (value, named) in values.iter_mut().rev().zip(handed.names.iter().rev()) {
            let is_moved = |var: Var| {
                usable.contains(&var) && self.var(var) == named.name && !named.is_mutable
            };
            let is_run = matches!(named.value, Operand::Run(..))
                && !named.is_mutable
                && scope
                    .bound
                    .iter()
                    .any(|(name, value)| *name == named.name && *value == named.value);
            if self.bodies == Bodies::Outside {
                if is_run {
                    *value = quote::ToTokens::to_token_stream(&named.name);
                }
            } else if is_run
                || named.value.as_var().is_some_and(is_moved)
                || self.names.borrow_mut().is_bound(named)
            {
                *value = TokenStream::new();
            }
        }
        let is_inside_value =
            self.bodies == Bodies::Inside && matches!(self.accepting, Accepting::Value(_));
        let names = is_inside_value.then(|| bound_in_place(handed, &values));
        let tokens = (self.on_accept)(accept.arm, values);
        match &self.accepting {
            Accepting::Value(found) => {
                Block::closed(self.jump(scope, &found.clone(), Some(tokens))).after(&quote!(#names))
            }
            Accepting::Leaving => Block::closed(tokens),
            Accepting::GoingOn => {
                // What led to a result is no failure, and a memo holds only failures.
                let memos = scope
                    .memos
                    .iter()
                    .filter(|_| self.plan.wanted == Wanted::All)
                    .map(|&memo| self.var(memo));
                Block::open(quote!(#tokens #(#memos.clear();)*))
            }
        }
    }

    /// The pattern that sets `vars`.
    fn define(&self, vars: &[Var], scope: &mut Scope) -> TokenStream {
        tuple(vars.iter().map(|&var| self.defined(var, scope)))
    }

    fn defined(&self, var: Var, scope: &mut Scope) -> TokenStream {
        let name = self.var(var);
        if var.role == Role::Owned {
            scope.own(var, &name);
        }
        if self.read.contains(&var) || var.role == Role::Owned {
            quote!(#name)
        } else {
            quote!(_)
        }
    }

    /// Sets each of `vars`, all at once. A copy of a variable takes no code.
    fn assign(&self, vars: &[Var], values: &[Operand], scope: &mut Scope) -> TokenStream {
        let (mut set, mut tokens) = (Vec::new(), Vec::new());
        for (&var, value) in vars.iter().zip(values) {
            let is_plain = |source: &Var| {
                ![var.role, source.role]
                    .iter()
                    .any(|role| matches!(role, Role::Owned | Role::Reached))
            };
            if let Some(source) = value.as_var().filter(is_plain) {
                self.names.borrow_mut().alias(var, source);
            } else {
                set.push(var);
                tokens.push(self.taken(value, &self.with_logs_if_plain(&scope.fresh)));
            }
        }
        if set.is_empty() {
            return TokenStream::new();
        }
        let (pattern, values) = (self.define(&set, scope), tuple(tokens));
        quote!(let #pattern = #values;)
    }
}

//! Rules on the user's own types: a tree that derives `Term`, or a `Vec`.
//!
//! `rules!` writes one method, which takes a term by value and rewrites its root until no rule
//! matches. `normalize` copies the subject from the leaves up, and hands it each copy.

#![expect(
    clippy::missing_errors_doc,
    reason = "only generated code calls these, and passes every error on"
)]

mod elements;
mod innermost;
pub mod moves;
pub mod pending;

use std::cell::{OnceCell, RefCell};

use super::accounts::{Suspended, ACCOUNTS};
use super::{rewriter, Event, Limits, Rewriter, RuleError, RuleId, Rules};
use crate::node::term::rebuild::RebuildFields;
use crate::node::term::{Node, Part, Walker};
use crate::{stack, Value};

pub(super) type Watcher<'w, T> = &'w mut dyn FnMut(Event<'_, T>);

/// What a call rewrites.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reach {
    Root,
    Everywhere,
}

/// What [`Rules`] can rewrite: [`Value`], a type that derives `Clone` and [`Term`](crate::Term), or
/// a `Vec` of what is `Clone`.
#[diagnostic::on_unimplemented(
    message = "rules cannot rewrite `{Self}`",
    label = "this needs `#[derive(Clone, Term)]`",
    note = "slice rules rewrite a `Vec` of any type that is `Clone`"
)]
pub trait Rewritable: Clone {
    #[doc(hidden)]
    fn __rewritten<R: Rules<Self> + ?Sized>(
        &self,
        rules: &R,
        reach: Reach,
        run: Run<'_, Self>,
    ) -> Result<Self, RuleError>;

    #[doc(hidden)]
    fn __run<R: Rules<Self> + ?Sized>(
        &self,
        rules: &R,
        reach: Reach,
        limits: Limits,
        watcher: Option<Watcher<'_, Self>>,
    ) -> Result<Self, RuleError> {
        let label = |rule| rules.label(rule);
        let watch = watcher.map(|watcher| Watch {
            label: &label,
            watcher: RefCell::new(watcher),
        });
        let watch = watch.as_ref().map(|it| it as &dyn Tell<Self>);
        stack::with_vast_room(|| {
            rewriter::run(limits, None, &label, |rewriter| {
                self.__rewritten(
                    rules,
                    reach,
                    Run {
                        rewriter,
                        watch: watch.as_ref(),
                    },
                )
            })
        })
    }
}

impl Rewritable for Value {
    fn __rewritten<R: Rules + ?Sized>(
        &self,
        rules: &R,
        reach: Reach,
        run: Run<'_, Self>,
    ) -> Result<Self, RuleError> {
        match reach {
            Reach::Root => Ok((rules.rewrite(self, run.rewriter)?).unwrap_or_else(|| self.clone())),
            Reach::Everywhere => super::normalize::normalize(rules, self, run.rewriter),
        }
    }

    /// The accounts keep the events of lists, so that a watcher sees those of inner runs too.
    fn __run<R: Rules + ?Sized>(
        &self,
        rules: &R,
        reach: Reach,
        limits: Limits,
        watcher: Option<Watcher<'_, Self>>,
    ) -> Result<Self, RuleError> {
        rewriter::run(limits, watcher, &|rule| rules.label(rule), |rewriter| {
            self.__rewritten(rules, reach, Run::unwatched(rewriter))
        })
    }
}

#[diagnostic::do_not_recommend]
impl<T: Clone> Rewritable for Vec<T> {
    #[inline]
    fn __rewritten<R: Rules<Self> + ?Sized>(
        &self,
        rules: &R,
        _: Reach,
        run: Run<'_, Self>,
    ) -> Result<Self, RuleError> {
        settled(rules, self.clone(), run)
    }
}

#[diagnostic::do_not_recommend]
impl<'a, T: RebuildFields<'a> + Clone> Rewritable for T {
    #[inline]
    fn __rewritten<R: Rules<Self> + ?Sized>(
        &self,
        rules: &R,
        reach: Reach,
        run: Run<'_, Self>,
    ) -> Result<Self, RuleError> {
        if reach == Reach::Everywhere {
            return innermost::normalize(rules, self, run);
        }
        run.spend_on(|counter| counter.node(self))?;
        settled(rules, self.clone(), run)
    }
}

/// The rules are written into the walk of `normalize`, which knows each node's variant already.
/// All other callers share this one copy.
#[inline(never)]
fn settled<R: Rules<T> + ?Sized, T: Rewritable>(
    rules: &R,
    term: T,
    run: Run<'_, T>,
) -> Result<T, RuleError> {
    rules.__settled(term, run)
}

/// [`Rules::rewrite`] for a typed set.
#[inline]
pub fn rewrite<R: Rules<T> + ?Sized, T: Rewritable>(
    rules: &R,
    term: &T,
    run: Rewriter<'_>,
) -> Result<Option<T>, RuleError> {
    let steps = run.steps_left();
    stack::with_vast_room(|| {
        let new = term.__rewritten(rules, Reach::Root, Run::unwatched(run))?;
        Ok((run.steps_left() != steps).then_some(new))
    })
}

/// Hides the lifetime in which a `RefCell` would make [`Run`] invariant.
trait Tell<T> {
    fn step(&self, rule: RuleId, before: &T, after: &T);
    fn tell(&self, event: Event<'_, T>);
}

struct Watch<'l, 'w, T> {
    label: &'l dyn Fn(RuleId) -> String,
    watcher: RefCell<Watcher<'w, T>>,
}

impl<T> Tell<T> for Watch<'_, '_, T> {
    fn step(&self, rule: RuleId, before: &T, after: &T) {
        self.tell(Event::Step {
            label: &(self.label)(rule),
            before,
            after,
        });
    }

    fn tell(&self, event: Event<'_, T>) {
        ACCOUNTS.with(|accounts| {
            // Rules that the watcher itself runs are a run of their own.
            let _suspended = Suspended::new(accounts);
            self.watcher.borrow_mut()(event);
        });
    }
}

/// What the rules of a typed set report their work to.
pub struct Run<'r, T> {
    pub rewriter: Rewriter<'r>,
    watch: Option<&'r &'r dyn Tell<T>>,
}

impl<T> Clone for Run<'_, T> {
    #[inline]
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Run<'_, T> {}

#[cold]
#[inline(never)]
fn rarely(work: impl FnOnce()) {
    work();
}

impl<'r, T> Run<'r, T> {
    fn unwatched(rewriter: Rewriter<'r>) -> Self {
        Self {
            rewriter,
            watch: None,
        }
    }

    /// Counts a step that builds `cells` nodes or elements.
    #[inline]
    pub fn step(self, rule: u16, cells: usize) -> Result<(), RuleError> {
        (self.rewriter).count_step(RuleId(rule), u32::try_from(cells).unwrap_or(u32::MAX))
    }

    #[inline]
    pub fn show(self, rule: u16, before: &T, after: impl FnOnce() -> T) {
        if let Some(watch) = self.watch {
            rarely(|| watch.step(RuleId(rule), before, &after()));
        }
    }

    /// Gives back a node that no rule matched. `has_rules` says whether any is for its variant.
    #[inline]
    pub fn left_alone(self, node: T, has_rules: impl FnOnce(&T) -> bool) -> T {
        match self.watch {
            Some(watch) => Self::report(*watch, node, has_rules),
            None => node,
        }
    }

    #[cold]
    #[inline(never)]
    fn report(watch: &dyn Tell<T>, node: T, has_rules: impl FnOnce(&T) -> bool) -> T {
        if has_rules(&node) {
            watch.tell(Event::Unmatched(&node));
        }
        node
    }

    /// Counts the nodes of a part that is about to be cloned.
    #[inline]
    pub fn spend_on(self, walk: impl FnOnce(&mut Counter<'r>)) -> Result<(), RuleError> {
        let mut counter = Counter {
            rewriter: self.rewriter,
            outcome: Ok(()),
        };
        walk(&mut counter);
        counter.outcome
    }

    /// A value that a format has built, which is rewritten if it is a `T`.
    #[inline]
    pub fn built<N>(self, node: N) -> Built<'r, T, N> {
        Built(self, node)
    }

    /// The result of a `where`, for a pattern to match. An error ends the run.
    #[inline]
    pub fn keep(self, kept: &Kept<T>, work: impl FnOnce() -> Result<T, RuleError>) -> Option<&T> {
        let mut result = None;
        self.rewriter.or_end(|| {
            result = Some(work()?);
            Ok(Value::nil())
        });
        kept.keep(result)
    }
}

impl<E: Clone> Run<'_, Vec<E>> {
    #[inline]
    pub fn show_run(self, rule: u16, before: &[E], after: &[E]) {
        if let Some(watch) = self.watch {
            rarely(|| watch.step(RuleId(rule), &before.to_vec(), &after.to_vec()));
        }
    }
}

pub struct Counter<'r> {
    rewriter: Rewriter<'r>,
    outcome: Result<(), RuleError>,
}

impl<'t, 'a> Walker<'t, 'a> for Counter<'_> {
    fn node<N: Node<'a>>(&mut self, node: &'t N) {
        if self.outcome.is_ok() {
            self.outcome = self.rewriter.spend(1);
            stack::with_room(|| node.push_fields(self));
        }
    }

    fn elements<E: Part<'a>>(&mut self, elements: &'t Vec<E>) {
        for element in elements {
            element.push(self);
        }
    }
}

pub struct Built<'r, T, N>(Run<'r, T>, N);

impl<T, N> Built<'_, T, N> {
    #[inline]
    pub fn unchanged(self) -> N {
        self.1
    }
}

impl<Same: Rewritable> Built<'_, Same, Same> {
    #[inline]
    pub fn rewritten<R: Rules<Same> + ?Sized>(self, rules: &R) -> Result<Same, RuleError> {
        let Self(run, node) = self;
        let deeper = Run {
            rewriter: run.rewriter.one_level_down()?,
            ..run
        };
        let result = stack::with_vast_room(|| settled(rules, node, deeper));
        run.rewriter.before_rust_code();
        result
    }
}

/// Method lookup comes here for a node of any other type than the set's.
pub trait OtherNode<N> {
    fn rewritten<R: ?Sized>(self, rules: &R) -> Result<N, RuleError>;
}

impl<T, N> OtherNode<N> for Built<'_, T, N> {
    #[inline]
    fn rewritten<R: ?Sized>(self, _: &R) -> Result<N, RuleError> {
        Ok(self.1)
    }
}

/// The nodes that transforms and `where` build during one match.
pub struct Kept<T>(OnceCell<typed_arena::Arena<T>>);

impl<T> Default for Kept<T> {
    #[inline]
    fn default() -> Self {
        Self(OnceCell::new())
    }
}

impl<T> Kept<T> {
    #[inline]
    pub fn keep(&self, node: Option<T>) -> Option<&T> {
        let node = node?;
        Some(
            self.0
                .get_or_init(|| typed_arena::Arena::with_capacity(2))
                .alloc(node),
        )
    }
}

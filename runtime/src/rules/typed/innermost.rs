//! The walk of a typed `normalize`: it copies a tree, and rewrites each `T` once its fields are done.
//!
//! A part behind a shared pointer is visited once if no rule fires in it, or if the set is pure.
//! Any other visit is made again, and counts its nodes as cells.

use std::collections::BTreeMap;
use std::ops::Deref;
use std::ptr;

use super::Run;
use crate::node::term::rebuild::{map_node, Mapper, RebuildFields};
use crate::rules::{RuleError, Rules};
use crate::stack;

/// The cells that one visit took.
#[derive(Clone, Copy)]
struct Cost {
    all: u64,
    /// Less those for the shared parts inside.
    own: u64,
}

struct Innermost<'r, R: ?Sized, T> {
    rules: &'r R,
    run: Run<'r, T>,
    /// Whether a shared pointer has been followed since the last `T`.
    is_behind_shared: bool,
    cells_in_shared: u64,
    /// The cells of each shared part in which no rule fired, by its address.
    unchanged: BTreeMap<usize, u64>,
    /// In a pure set, what became of those outermost nodes of shared parts that have changed.
    results: BTreeMap<*const T, (T, Cost)>,
    /// How often one of those has stood for a visit, which then fires nothing and yet changes the part.
    reused: u64,
}

#[inline]
pub(super) fn normalize<'a, R: Rules<T> + ?Sized, T: RebuildFields<'a> + Clone>(
    rules: &R,
    term: &T,
    run: Run<'_, T>,
) -> Result<T, RuleError> {
    let mut walk = Innermost {
        rules,
        run,
        is_behind_shared: false,
        cells_in_shared: 0,
        unchanged: BTreeMap::new(),
        results: BTreeMap::new(),
        reused: 0,
    };
    walk.node(term)
}

impl<'a, R: Rules<T> + ?Sized, T: RebuildFields<'a> + Clone> Innermost<'_, R, T> {
    #[inline]
    fn rewritten(&mut self, node: &T) -> Result<T, RuleError> {
        let copy = node.with_fields(self)?;
        self.rules.__settled(copy, self.run)
    }

    #[cold]
    fn rewritten_once(&mut self, node: &T) -> Result<T, RuleError> {
        if let Some((result, cost)) = self.results.get(&ptr::from_ref(node)) {
            self.revisit(*cost)?;
            self.reused += 1;
            return Ok(result.clone());
        }
        let (cells, in_shared) = (self.run.rewriter.cells_left(), self.cells_in_shared);
        let work = (self.run.rewriter.steps_left(), self.reused);
        self.is_behind_shared = false;
        let result = self.rewritten(node)?;
        self.is_behind_shared = true;
        let all = cells.abs_diff(self.run.rewriter.cells_left());
        let own = all - (self.cells_in_shared - in_shared);
        if work != (self.run.rewriter.steps_left(), self.reused) {
            self.results
                .insert(node, (result.clone(), Cost { all, own }));
        }
        Ok(result)
    }

    /// A derived `==` goes down each path, so for a set that uses it the limit must bound them all.
    fn revisit(&self, cost: Cost) -> Result<(), RuleError> {
        let cells = if self.rules.__compares_parts() {
            cost.all
        } else {
            cost.own
        };
        self.run.rewriter.spend_on_revisits(cells)
    }
}

impl<'a, R: Rules<T> + ?Sized, T: RebuildFields<'a> + Clone> Mapper<'a> for Innermost<'_, R, T> {
    type Error = RuleError;

    #[inline]
    fn node<N: RebuildFields<'a>>(&mut self, node: &N) -> Result<N, RuleError> {
        stack::with_vast_room(|| {
            self.run.rewriter.spend(1)?;
            map_node(node, self, |this, node: &T| {
                if this.rules.__is_pure() && this.is_behind_shared {
                    this.rewritten_once(node)
                } else {
                    this.rewritten(node)
                }
            })
        })
    }

    fn shared<P: Deref + Clone>(
        &mut self,
        pointer: &P,
        copy: impl FnOnce(&mut Self) -> Result<P, RuleError>,
    ) -> Result<P, RuleError> {
        let (rewriter, address) = (self.run.rewriter, ptr::from_ref(&**pointer).addr());
        let (steps, cells) = (rewriter.steps_left(), rewriter.cells_left());
        let spent = || cells.abs_diff(rewriter.cells_left());
        let (in_shared, reused) = (self.cells_in_shared, self.reused);
        let mut result = pointer.clone();
        if let Some(&all) = self.unchanged.get(&address) {
            self.revisit(Cost { all, own: 0 })?;
        } else {
            let was_behind = std::mem::replace(&mut self.is_behind_shared, true);
            let new = copy(self)?;
            self.is_behind_shared = was_behind;
            if rewriter.steps_left() == steps && self.reused == reused {
                self.unchanged.insert(address, spent());
            } else {
                result = new;
            }
        }
        self.cells_in_shared = in_shared + spent();
        Ok(result)
    }
}

//! The innermost-first walk of `normalize`, on the heap whatever the depth of the term.
//!
//! A part that the term holds in several places is visited once if the visit was *repeatable*: no
//! rule fired in it, or no rule that it could try runs Rust code. So a visit that is made again
//! always counts a step, and the limits bound the walk.

use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hasher};

use super::{Rewriter, RuleError, Rules};
use crate::Value;

/// A list in the term. One that is spliced into its parent is not rewritten on its own.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Part {
    identity: u64,
    is_spliced: bool,
}

/// What became of a part.
enum Visit {
    Repeatable(Option<Value>),
    /// It has to be made again.
    WithEffects,
}

/// How the walk came to a list.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Way {
    /// By the only path that there is.
    Only,
    /// For the first time, inside a part that may be shared.
    First,
    Again,
}

/// A list whose elements are being rewritten.
struct Open<'t> {
    list: &'t Value,
    rest: &'t Value,
    /// The elements from here on are as they were, so the new list can share them.
    unchanged: &'t Value,
    /// Where this list's new elements start in the stack of all of them.
    first_new: usize,
    /// Where its repeatable parts start in the stack of all of them.
    first_inner: usize,
    steps_before: u64,
    part: Part,
    way: Way,
    /// Whether it may be reached by another path than through its parent.
    is_shared: bool,
    /// Whether the elements from here on may be.
    has_shared_rest: bool,
    is_pure: bool,
}

impl Open<'_> {
    /// Notes that the element before `rest` became `new`.
    fn change(&mut self, new: Value, elements: &mut Vec<Value>) {
        let kept = self.unchanged.len() - self.rest.len() - 1;
        elements.extend(self.unchanged.iter().take(kept).cloned());
        elements.push(new);
        self.unchanged = self.rest;
    }
}

struct Walk<'r, R: ?Sized> {
    rules: &'r R,
    run: Rewriter<'r>,
    elements: Vec<Value>,
    /// With whether the part is pure.
    visits: HashMap<Part, (Visit, bool), BuildHasherDefault<AddressHasher>>,
    /// The repeatable parts of open lists, which are kept if their list turns out not to be.
    inner: Vec<(Part, Option<Value>, bool)>,
}

pub(super) fn normalize<R: Rules + ?Sized>(
    rules: &R,
    term: &Value,
    run: Rewriter<'_>,
) -> Result<Value, RuleError> {
    let mut walk = Walk {
        rules,
        run,
        elements: Vec::new(),
        visits: HashMap::default(),
        inner: Vec::new(),
    };
    let mut outer = Vec::new();
    let mut current = walk.open(term, Way::Only);
    loop {
        let (changed, is_pure) = if let Some((element, rest)) = current.rest.as_pair() {
            current.has_shared_rest |=
                !current.rest.ptr_eq(current.list) && current.rest.is_shared();
            current.rest = rest;
            if element.is_pair() {
                let mut inner = walk.open_element(element, &current);
                let Some(known) = walk.earlier(&mut inner) else {
                    outer.push(std::mem::replace(&mut current, inner));
                    continue;
                };
                known
            } else {
                let is_pure = current.way != Way::Only && rules.__is_pure_at(element);
                (rules.rewrite(element, run)?, is_pure)
            }
        } else {
            let closed = walk.close(&current)?;
            let Some(parent) = outer.pop() else {
                return Ok(closed.0.unwrap_or_else(|| term.clone()));
            };
            current = parent;
            closed
        };
        current.is_pure &= is_pure;
        if let Some(new) = changed {
            current.change(new, &mut walk.elements);
        }
    }
}

impl<R: Rules + ?Sized> Walk<'_, R> {
    fn open<'t>(&self, list: &'t Value, way: Way) -> Open<'t> {
        Open {
            list,
            rest: list,
            unchanged: list,
            first_new: self.elements.len(),
            first_inner: self.inner.len(),
            steps_before: self.run.steps_left(),
            way,
            is_shared: false,
            has_shared_rest: false,
            part: Part {
                identity: list.identity(),
                is_spliced: false,
            },
            is_pure: true,
        }
    }

    fn open_element<'t>(&self, list: &'t Value, parent: &Open<'t>) -> Open<'t> {
        let is_shared = parent.has_shared_rest || list.is_shared();
        let way = if is_shared { Way::First } else { Way::Only };
        let is_nested =
            |head| parent.list.car() == Some(head) && list.is_list() && parent.list.is_list();
        let mut open = self.open(list, way.max(parent.way));
        open.is_shared = is_shared;
        open.part.is_spliced =
            (list.car()).is_some_and(|it| self.rules.__is_associative(it) && is_nested(it));
        open
    }

    /// The outcome of an earlier visit that stands for this one.
    fn earlier(&self, list: &mut Open<'_>) -> Option<(Option<Value>, bool)> {
        if !list.is_shared && list.way != Way::Again {
            return None;
        }
        match self.visits.get(&list.part)? {
            (Visit::Repeatable(changed), is_pure) => Some((changed.clone(), *is_pure)),
            (Visit::WithEffects, _) => {
                list.way = Way::Again;
                None
            }
        }
    }

    /// Rewrites the root of a list whose elements are done. Gives what it became, and whether it is pure.
    fn close(&mut self, list: &Open<'_>) -> Result<(Option<Value>, bool), RuleError> {
        let new = self.elements.drain(list.first_new..);
        if list.way == Way::Again {
            self.run.spend(new.len())?;
        }
        let rebuilt = (new.len() > 0).then(|| Value::prepend(new, list.unchanged.clone()));
        let term = rebuilt.as_ref().unwrap_or(list.list);
        let is_pure = list.way != Way::Only && list.is_pure && self.rules.__is_pure_at(term);
        let changed = if list.part.is_spliced {
            rebuilt
        } else {
            self.rules.rewrite(term, self.run)?.or(rebuilt)
        };
        if list.way != Way::Only {
            self.remember(list, changed.as_ref(), is_pure);
        }
        Ok((changed, is_pure))
    }

    fn remember(&mut self, list: &Open<'_>, changed: Option<&Value>, is_pure: bool) {
        let visit = if is_pure || self.run.steps_left() == list.steps_before {
            self.inner.truncate(list.first_inner);
            if !list.is_shared {
                return self.inner.push((list.part, changed.cloned(), is_pure));
            }
            Visit::Repeatable(changed.cloned())
        } else {
            for (part, changed, is_pure) in self.inner.drain(list.first_inner..) {
                (self.visits).insert(part, (Visit::Repeatable(changed), is_pure));
            }
            Visit::WithEffects
        };
        if list.is_shared {
            self.visits.insert(list.part, (visit, is_pure));
        }
    }
}

/// Addresses come from the allocator and not from the input, so one multiplication will do.
#[derive(Default)]
struct AddressHasher(u64);

impl Hasher for AddressHasher {
    fn write(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            self.write_u64(byte.into());
        }
    }

    #[inline]
    fn write_u64(&mut self, word: u64) {
        self.0 = (self.0 ^ word).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    }

    #[inline]
    fn finish(&self) -> u64 {
        self.0 ^ self.0 >> 32
    }
}

//! A tree as the sequence in which it is written, for all that must visit one without recursing.

use smallvec::SmallVec;

use super::Value;
use crate::rules::revisits::Revisits;

#[derive(Clone, Copy)]
pub(crate) enum Step<'v> {
    Open,
    /// Never `()`, which is an `Open` and a `Close`.
    Atom(&'v Value),
    /// The atom after a dot.
    Tail(&'v Value),
    Close,
}

pub(crate) struct Walk<'v> {
    root: Option<&'v Value>,
    /// What is left of each open list.
    open: SmallVec<[&'v Value; 32]>,
}

impl<'v> Walk<'v> {
    pub fn new(root: &'v Value) -> Self {
        Self {
            root: Some(root),
            open: SmallVec::new(),
        }
    }

    /// Stops short if it passes the limits of a run of rules, which then gives that error.
    #[inline]
    pub fn within_limits(mut self) -> impl Iterator<Item = Step<'v>> {
        let mut revisits = Revisits::default();
        std::iter::from_fn(move || match self.open.last() {
            Some(&rest) if !revisits.allow(rest) => None,
            _ => self.next(),
        })
    }

    fn enter(&mut self, element: &'v Value) -> Step<'v> {
        if element.is_pair() || element.is_nil() {
            self.open.push(element);
            Step::Open
        } else {
            Step::Atom(element)
        }
    }
}

impl<'v> Iterator for Walk<'v> {
    type Item = Step<'v>;

    #[inline]
    fn next(&mut self) -> Option<Step<'v>> {
        let Some(rest) = self.open.last_mut() else {
            return self.root.take().map(|root| self.enter(root));
        };
        Some(if let Some((car, cdr)) = rest.as_pair() {
            *rest = cdr;
            self.enter(car)
        } else if rest.is_nil() {
            self.open.pop();
            Step::Close
        } else {
            Step::Tail(std::mem::replace(rest, const { &Value::nil() }))
        })
    }
}

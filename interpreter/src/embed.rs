//! Run-time patterns inside compiled ones, through `#with`.

use std::cell::Cell;
use std::mem::ManuallyDrop;

use flipmatch::{Flow, Matcher, Position, Rest, Segment};

use crate::machine::Machine;
use crate::tree::Extent;
use crate::{Error, Parsing, Pattern};

/// What the innermost [`catching`] will return.
enum Caught {
    NotCatching,
    Nothing,
    First(Error),
}

thread_local! {
    /// With no destructor it is still there in those of other locals.
    static CAUGHT: ManuallyDrop<Cell<Caught>> = const { ManuallyDrop::new(Cell::new(Caught::NotCatching)) };
}

fn replace_caught(new: Caught) -> Caught {
    CAUGHT.with(|caught| caught.replace(new))
}

/// Runs compiled patterns that hold run-time ones, and gives the first error of any of those.
///
/// A macro has no way to return an error, and "no match" would be a wrong answer. So outside this
/// function, a run-time pattern that fails inside `#with` panics.
///
/// # Errors
/// If a run-time pattern passed its step limit, or one of its functions failed.
pub fn catching<T>(matching: impl FnOnce() -> T) -> Result<T, Error> {
    struct Restore(Caught);
    impl Drop for Restore {
        fn drop(&mut self) {
            replace_caught(std::mem::replace(&mut self.0, Caught::NotCatching));
        }
    }

    let _outer = Restore(replace_caught(Caught::Nothing));
    let result = matching();
    match replace_caught(Caught::Nothing) {
        Caught::First(error) => Err(error),
        Caught::NotCatching | Caught::Nothing => Ok(result),
    }
}

fn report(error: Error) -> Flow {
    replace_caught(match replace_caught(Caught::NotCatching) {
        Caught::NotCatching => {
            panic!("a run-time pattern in `#with` failed outside `catching`: {error}")
        }
        Caught::Nothing => Caught::First(error),
        first @ Caught::First(_) => first,
    });
    Flow::Break(())
}

/// A [`Pattern`] for `#with`, as one element or as a segment.
#[derive(Clone, Copy, Debug)]
pub struct Embedded<'p> {
    pattern: &'p Pattern,
    extent: Extent,
}

/// An [`Embedded`] pattern that yields its [`Parsing`], which `name @ #with(…)` binds.
#[derive(Clone, Copy, Debug)]
pub struct Parsed<'p>(Embedded<'p>);

impl Pattern {
    /// For `#with`: one element that the pattern matches, as FLIP's `$*`. `#with(&pattern)` is the
    /// same. See [`catching`] for errors.
    #[must_use]
    pub fn as_element(&self) -> Embedded<'_> {
        Embedded {
            pattern: self,
            extent: Extent::Element,
        }
    }

    /// For `#with`: a run of elements that the inside of the pattern's parentheses matches, as
    /// FLIP's `$**`. See [`catching`] for errors.
    #[must_use]
    pub fn as_segment(&self) -> Embedded<'_> {
        Embedded {
            pattern: self,
            extent: Extent::Segment,
        }
    }
}

impl<'p> Embedded<'p> {
    /// The same matcher, yielding its parsing.
    #[must_use]
    pub fn parsed(self) -> Parsed<'p> {
        Parsed(self)
    }

    fn each_way<'s>(
        self,
        at: Position<Segment<'s>>,
        rest: &mut dyn FnMut(Position<Segment<'s>>, &Machine) -> Flow,
    ) -> Result<Flow, Error> {
        let mut machine = match (self.extent, at.split()) {
            (Extent::Element, None) => return Ok(Flow::Continue(())),
            (Extent::Element, Some((element, _))) => {
                Machine::on_element(self.pattern.program().clone(), element)
            }
            (Extent::Segment, _) => {
                let list = at.tail().map_or_else(|| at.rest().to_list(), Clone::clone);
                Machine::in_list(self.pattern.run_program()?, &list, 0)
            }
        };
        let (length, mut end) = (machine.rest().len(), at);
        let mut context = self.pattern.context();
        while machine.advance(&mut context, None)? {
            // Going on from the last end keeps a growing segment linear.
            let taken = length - machine.rest().len();
            let further = taken.checked_sub(at.remaining() - end.remaining());
            end = further
                .map_or_else(|| at.skip(taken), |further| end.skip(further))
                .unwrap_or(end);
            if rest(end, &machine).is_break() {
                return Ok(Flow::Break(()));
            }
        }
        Ok(if machine.is_aborted() {
            Flow::Break(())
        } else {
            Flow::Continue(())
        })
    }
}

impl<'s> Matcher<Segment<'s>> for Pattern {
    fn search(&self, at: Position<Segment<'s>>, rest: Rest<'_, Segment<'s>>) -> Flow {
        self.as_element().search(at, rest)
    }
}

impl<'s> Matcher<Segment<'s>> for Embedded<'_> {
    fn search(&self, at: Position<Segment<'s>>, rest: Rest<'_, Segment<'s>>) -> Flow {
        self.each_way(at, &mut |end, _| rest(end, ()))
            .unwrap_or_else(report)
    }
}

impl<'s> Matcher<Segment<'s>, Parsing> for Parsed<'_> {
    fn search(&self, at: Position<Segment<'s>>, rest: Rest<'_, Segment<'s>, Parsing>) -> Flow {
        self.0
            .each_way(at, &mut |end, machine| rest(end, machine.parsing()))
            .unwrap_or_else(report)
    }
}

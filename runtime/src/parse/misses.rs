//! The notes of the search that `parse!` runs a second time, once it has failed.
//!
//! That search calls `trying` before each element and [`Ticket::matched`] after it, so a try that is still
//! open at the next one has missed. The notes belong to the thread, which lets the second copy of a
//! definition keep the signature of the first.

use std::borrow::Cow;
use std::cell::RefCell;
use std::marker::PhantomData;

use super::{Details, LineAndColumn, ParseError};
use crate::{Characters, Piece, Position, Sequence, Text};

thread_local! {
    static NOTES: RefCell<Notes> = RefCell::default();
}

/// In a thread's destructor the notes may be gone, and the error is then placed at the start.
fn with_notes<R: Default>(work: impl FnOnce(&mut Notes) -> R) -> R {
    NOTES
        .try_with(|notes| work(&mut notes.borrow_mut()))
        .unwrap_or_default()
}

/// A place is the count of what remains of the subject, so the farthest is the least.
#[derive(Default)]
struct Notes {
    farthest: Option<usize>,
    missed: Vec<Label>,
    tried_at: Option<usize>,
    tried: Vec<Label>,
    tries: usize,
    /// What a caller leaves for the definition that it is about to call.
    passed: Naming,
}

#[derive(PartialEq)]
enum Label {
    Shown(Cow<'static, str>),
    /// A blank that the pattern cannot go on without, such as the end of a line.
    NeededBlank(Cow<'static, str>),
    /// An optional blank, or anything in `#expect("", …)`.
    Hidden(Cow<'static, str>),
}

impl Label {
    fn text(&self) -> &str {
        let (Self::Shown(text) | Self::NeededBlank(text) | Self::Hidden(text)) = self;
        text
    }
}

impl Notes {
    fn close_try(&mut self) {
        let Some(place) = self.tried_at.take() else {
            return;
        };
        if self.farthest.replace(place) != Some(place) {
            self.missed.clear();
        }
        for label in self.tried.drain(..) {
            if !self.missed.contains(&label) {
                self.missed.push(label);
            }
        }
    }

    fn open_try(&mut self, place: usize, labels: impl Iterator<Item = Label>) -> Ticket {
        self.close_try();
        self.tries += 1;
        if self.farthest.is_none_or(|farthest| place <= farthest) {
            self.tried_at = Some(place);
            self.tried.clear();
            self.tried.extend(labels);
        }
        Ticket(self.tries)
    }
}

/// Stands for one try of an element.
#[derive(Clone, Copy, Default)]
pub struct Ticket(usize);

impl Ticket {
    /// The search may come back to an element for another result, when other tries have been opened.
    pub fn matched(self) {
        with_notes(|notes| notes.tried_at.take_if(|_| notes.tries == self.0));
    }
}

/// A subject that `parse!` can report on.
pub trait Parsed: Sequence {
    /// How many bytes of blanks come next.
    fn blanks(self) -> usize;
    /// `self` is the start of the subject.
    fn locate(self, offset: usize) -> Option<LineAndColumn>;
}

impl<T> Parsed for &[T] {
    fn blanks(self) -> usize {
        0
    }

    fn locate(self, _: usize) -> Option<LineAndColumn> {
        None
    }
}

impl<T: Characters + ?Sized> Parsed for Text<'_, T> {
    fn blanks(self) -> usize {
        let rest = Position(self).rest().bytes();
        rest.len() - rest.trim_ascii_start().len()
    }

    fn locate(self, offset: usize) -> Option<LineAndColumn> {
        let before = Position(self).subject().bytes().get(..offset)?;
        let line = before.rsplit(|&byte| byte == b'\n').next()?;
        let columns = match std::str::from_utf8(line) {
            Ok(line) if T::IS_UTF8 => line.chars().count(),
            _ => line.len(),
        };
        Some(LineAndColumn {
            line: memchr::memchr_iter(b'\n', before).count() + 1,
            column: columns + 1,
        })
    }
}

/// The optional parts, `#expect`s and `#within`s around a point of the search, as far as they change its notes.
#[derive(Clone, Copy, Default)]
pub struct Naming {
    name: Option<Name>,
    /// How much of the subject lies after the part that is being matched.
    beyond: usize,
    /// Where the innermost optional part starts.
    optional: Option<usize>,
    /// Whether it is in `#expect("", …)`.
    is_hidden: bool,
}

/// It stands for whatever is missed where its pattern starts, or in the blanks there.
#[derive(Clone, Copy)]
struct Name {
    text: &'static str,
    first: usize,
    last: usize,
}

impl Naming {
    /// What the caller has passed on.
    #[must_use]
    pub fn inherited() -> Self {
        with_notes(|notes| notes.passed)
    }

    pub fn pass_on(self) {
        with_notes(|notes| notes.passed = self);
    }

    fn place<S: Sequence>(self, at: Position<S>) -> usize {
        at.remaining() + self.beyond
    }

    fn name_at(self, place: usize) -> Option<&'static str> {
        let name = self.name?;
        (name.last..=name.first)
            .contains(&place)
            .then_some(name.text)
    }

    /// Inside `#expect`. Of two that start at one place, the outer one holds.
    #[must_use]
    pub fn expecting<S: Parsed>(self, at: Position<S>, text: &'static str) -> Self {
        if text.is_empty() || self.is_hidden {
            return Self {
                is_hidden: true,
                ..self
            };
        }
        let first = self.place(at);
        if self.name_at(first).is_some() {
            return self;
        }
        let last = first - at.0.blanks();
        Self {
            name: Some(Name { text, first, last }),
            ..self
        }
    }

    /// Inside an optional part or a round, which starts at `at`.
    #[must_use]
    pub fn optional<S: Sequence>(self, at: Position<S>) -> Self {
        Self {
            optional: Some(self.place(at)),
            ..self
        }
    }

    /// Inside the part of a `#within` that ends at `end`.
    #[must_use]
    pub fn within<S: Sequence>(self, end: Position<S>) -> Self {
        Self {
            beyond: self.place(end),
            ..self
        }
    }

    fn note<S: Sequence>(self, at: Position<S>, labels: impl Iterator<Item = Label>) -> Ticket {
        let place = self.place(at);
        let in_context = |label| match label {
            Label::Shown(text) | Label::NeededBlank(text) if self.is_hidden => Label::Hidden(text),
            Label::NeededBlank(text) if self.optional == Some(place) => Label::Hidden(text),
            _ => label,
        };
        with_notes(|notes| match self.name_at(place) {
            Some(name) => notes.open_try(place, [Label::Shown(name.into())].into_iter()),
            None => notes.open_try(place, labels.map(in_context)),
        })
    }

    pub fn trying<S: Sequence>(
        self,
        at: Position<S>,
        shown: &[&'static str],
        blanks: &[&'static str],
    ) -> Ticket {
        let shown = shown.iter().map(|&text| Label::Shown(text.into()));
        let blanks = blanks.iter().map(|&text| Label::NeededBlank(text.into()));
        self.note(at, shown.chain(blanks))
    }

    /// As `trying`, for text that Rust code computes.
    pub fn trying_piece<T: Characters + ?Sized>(
        self,
        at: Position<Text<'_, T>>,
        wanted: &(impl Piece<T> + ?Sized),
    ) -> Ticket {
        self.note(at, std::iter::once_with(|| wanted.with_bytes(quoted)))
    }

    /// As `trying`, for a copy of an earlier part of the subject.
    pub fn trying_again<T: Characters + ?Sized>(
        self,
        at: Position<Text<'_, T>>,
        earlier: &T,
    ) -> Ticket {
        self.note(at, std::iter::once_with(|| quoted(earlier.bytes())))
    }
}

fn quoted(bytes: &[u8]) -> Label {
    match std::str::from_utf8(bytes) {
        Ok(text) if text.trim().is_empty() => Label::NeededBlank(format!("{text:?}").into()),
        Ok(text) => Label::Shown(format!("{text:?}").into()),
        Err(_) => Label::Shown(format!("b\"{}\"", bytes.escape_ascii()).into()),
    }
}

/// Fresh notes, for as long as it lives. It holds those of any `parse!` whose Rust code ran this one.
pub struct Misses(Notes);

impl Misses {
    #[cold]
    #[must_use]
    pub fn start() -> Self {
        Self(with_notes(std::mem::take))
    }

    #[must_use]
    pub fn error<S: Parsed>(self, start: Position<S>) -> ParseError {
        let mut notes = with_notes(std::mem::take);
        notes.close_try();
        let length = start.remaining();
        let offset = length.saturating_sub(notes.farthest.unwrap_or(length));
        let texts = |is_wanted: fn(&Label) -> bool| -> Vec<_> {
            let wanted = notes.missed.iter().filter(|it| is_wanted(it));
            wanted.map(|it| it.text().to_owned()).collect()
        };
        let mut named = texts(|it| !matches!(it, Label::Hidden(_)));
        if named.is_empty() {
            named = texts(|_| true);
        }
        ParseError(Box::new(Details {
            offset,
            place: start.0.locate(offset),
            expected: texts(|it| matches!(it, Label::Shown(_))),
            named,
        }))
    }
}

impl Drop for Misses {
    fn drop(&mut self) {
        with_notes(|notes| std::mem::swap(notes, &mut self.0));
    }
}

#[inline]
#[must_use]
pub fn type_of<T>(_: &T) -> PhantomData<fn(T)> {
    PhantomData
}

/// Drops what the second search has found, which the compiler now knows the type of.
#[inline]
pub fn alike<T>(_: PhantomData<fn(T)>, _: T) {}

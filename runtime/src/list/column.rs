//! A name collected from the same place in each element of a run, with nothing stored.

use crate::{Segment, Value};

/// What lies at `path` in each of `rows`. Each step of the path is an index into a sub-list.
#[derive(Clone, Copy)]
pub struct Column<'a, const DEPTH: usize> {
    rows: Segment<'a>,
    path: [usize; DEPTH],
}

#[inline]
#[must_use]
pub fn column<const DEPTH: usize>(rows: Segment<'_>, path: [usize; DEPTH]) -> Column<'_, DEPTH> {
    Column { rows, path }
}

impl<'a, const DEPTH: usize> Column<'a, DEPTH> {
    /// The match has shown that every row has this path.
    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = &'a Value> + use<'a, DEPTH> {
        let path = self.path;
        let step = |list: &'a Value, &index: &usize| list.iter().nth(index).unwrap_or(list);
        self.rows.iter().map(move |row| path.iter().fold(row, step))
    }
}

//! `replace!`: the changes to make once a match has succeeded.

use std::ops::Range;

/// A subject that `replace!` can change.
pub trait Editable {
    type Site;
    type New;

    /// Makes edits that do not overlap, given in the order of the pattern.
    fn apply(&mut self, edits: Vec<Edit<Self>>);
}

pub type Edit<E> = (<E as Editable>::Site, <E as Editable>::New);

/// Pairs each site of the target numbered `target` with its replacement.
pub fn at_each<Site: Clone, New: Clone>(
    edits: &mut [Option<(Site, New)>],
    sites: &[(usize, Site)],
    target: usize,
    new: &New,
) {
    for (edit, (number, site)) in edits.iter_mut().zip(sites) {
        if *number == target {
            *edit = Some((site.clone(), new.clone()));
        }
    }
}

/// As [`at_each`] for a target with one site at most, which needs no `Clone`.
pub fn at_one<Site: Clone, New>(
    edits: &mut [Option<(Site, New)>],
    sites: &[(usize, Site)],
    target: usize,
    new: New,
) {
    if let Some(index) = sites.iter().position(|(number, _)| *number == target) {
        edits[index] = Some((sites[index].1.clone(), new));
    }
}

/// The sites that the match passed through, each with the number of its target.
pub fn present<Site, const N: usize>(sites: [(usize, Option<Site>); N]) -> Vec<(usize, Site)> {
    let numbered = |(target, site): (usize, Option<Site>)| Some((target, site?));
    sites.into_iter().filter_map(numbered).collect()
}

/// A slot for each site, so that insertions at one place keep the order of the pattern.
pub fn edits_for<Site, New>(sites: &[(usize, Site)]) -> Vec<Option<(Site, New)>> {
    sites.iter().map(|_| None).collect()
}

pub fn apply<E: Editable>(place: &mut E, edits: Vec<Option<Edit<E>>>) {
    place.apply(edits.into_iter().flatten().collect());
}

fn in_reading_order<New>(mut edits: Vec<(Range<usize>, New)>) -> Vec<(Range<usize>, New)> {
    edits.sort_by_key(|(range, _)| (range.start, range.end));
    edits
}

impl<T> Editable for Vec<T> {
    type Site = Range<usize>;
    type New = Vec<T>;

    fn apply(&mut self, edits: Vec<Edit<Self>>) {
        let edits = in_reading_order(edits);
        let mut done = edits.first().map_or(self.len(), |(range, _)| range.start);
        let mut old = self.split_off(done).into_iter();
        for (range, new) in edits {
            self.extend(old.by_ref().take(range.start.saturating_sub(done)));
            done = done.max(range.start);
            old.by_ref()
                .take(range.end.saturating_sub(done))
                .for_each(drop);
            done = done.max(range.end);
            self.extend(new);
        }
        self.extend(old);
    }
}

impl Editable for String {
    type Site = Range<usize>;
    type New = String;

    fn apply(&mut self, edits: Vec<Edit<Self>>) {
        let mut result = String::with_capacity(self.len());
        let mut done = 0;
        for (range, new) in in_reading_order(edits) {
            result.push_str(&self[done..range.start.max(done)]);
            result.push_str(&new);
            done = done.max(range.end);
        }
        result.push_str(&self[done..]);
        *self = result;
    }
}

/// The extent between two offsets, whichever comes first.
#[must_use]
pub fn extent(from: usize, to: usize) -> Range<usize> {
    from.min(to)..from.max(to)
}

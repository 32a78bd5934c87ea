//! Which plain functions of text are compiled in place. Left to itself, the compiler calls one for each token.

use std::collections::HashSet;

use super::parts;
use crate::check::recursion::Calls;
use crate::tree::Notation;
use crate::tree::input::Definition;

/// In elements, with those of the callees that stand in it. A token such as a number fits.
const LARGEST: usize = 48;

/// For each definition. Every circle of calls passes one of `heads`, which stay functions.
pub fn chosen(definitions: &[Definition], calls: &Calls, heads: &HashSet<usize>) -> Vec<bool> {
    // What each adds to a caller, once that is known of its callees.
    let mut added: Vec<_> = (definitions.iter().enumerate())
        .map(|(index, it)| (heads.contains(&index) || it.notation != Notation::Text).then_some(0))
        .collect();
    let size = |index: usize, added: &[Option<usize>]| -> Option<usize> {
        let of_part = |pat| {
            calls
                .sure_callee(pat)
                .map_or(Some(1), |it| Some(added[it]? + 1))
        };
        parts(&definitions[index]).into_iter().map(of_part).sum()
    };
    let mut open: Vec<_> = (0..added.len())
        .rev()
        .filter(|&it| added[it].is_none())
        .collect();
    for _ in 0..open.len() {
        open.retain(|&index| {
            added[index] = size(index, &added).map(|size| if size <= LARGEST { size } else { 0 });
            added[index].is_none()
        });
    }
    added.into_iter().map(|it| it > Some(0)).collect()
}

//! Whether an earlier pattern matches all that a later one does. In doubt, it does not.

use std::collections::HashMap;

use super::shape::Shape;
use crate::tree::Extent;

/// Gaps make the comparison a search; past this many steps it gives up.
const STEPS: usize = 2_000;

/// The patterns so far that nothing but their shape can make fail, with their numbers.
#[derive(Default)]
pub struct Earlier {
    by_head: HashMap<Option<String>, Vec<(usize, Shape)>>,
}

impl Earlier {
    pub fn add(&mut self, number: usize, shape: Shape) {
        // One alternative may abort the others, so a pattern with anything unknown covers nothing.
        if shape.count(&|part| matches!(part, Shape::Other(..))) == 0 {
            self.by_head
                .entry(shape.head().map(str::to_owned))
                .or_default()
                .push((number, shape));
        }
    }

    /// The last earlier pattern that it takes to cover all of `shapes`, if they are covered.
    pub fn covering(&self, shapes: &[Shape]) -> Option<usize> {
        let first_to_cover = |shape: &Shape| {
            let heads = [None]
                .into_iter()
                .chain(shape.head().map(|head| Some(head.to_owned())));
            let candidates = heads.filter_map(|head| self.by_head.get(&head)).flatten();
            candidates
                .filter(|(_, earlier)| covers(earlier, shape))
                .map(|(number, _)| *number)
                .min()
        };
        shapes
            .iter()
            .map(first_to_cover)
            .collect::<Option<Vec<_>>>()?
            .into_iter()
            .max()
    }
}

fn covers(general: &Shape, specific: &Shape) -> bool {
    Comparison {
        names: Vec::new(),
        steps: STEPS,
    }
    .run(
        std::slice::from_ref(general),
        std::slice::from_ref(specific),
    )
}

struct Comparison<'s> {
    /// What each name of the general pattern has met in the specific one.
    names: Vec<(&'s str, &'s [Shape])>,
    steps: usize,
}

impl<'s> Comparison<'s> {
    fn run(&mut self, general: &'s [Shape], specific: &'s [Shape]) -> bool {
        let Some((first, rest)) = general.split_first() else {
            return specific.is_empty();
        };
        let Some(steps) = self.steps.checked_sub(1) else {
            return false;
        };
        self.steps = steps;
        let lengths = if first.extent() == Extent::Segment {
            0..=specific.len()
        } else {
            1..=specific.len().min(1)
        };
        let known = self.names.len();
        lengths.into_iter().any(|length| {
            self.names.truncate(known);
            self.one(first, &specific[..length]) && self.run(rest, &specific[length..])
        })
    }

    fn one(&mut self, general: &'s Shape, specific: &'s [Shape]) -> bool {
        if general.extent() == Extent::Element
            && specific
                .iter()
                .any(|shape| shape.extent() == Extent::Segment)
        {
            return false;
        }
        match (general, specific) {
            (Shape::Wild(_), _) => true,
            (Shape::Name(name, _), _) => self.name(name, specific),
            (_, [Shape::Or(all)]) => all.iter().all(|one| {
                let has_names = general.count(&|part| matches!(part, Shape::Name(..))) > 0;
                !has_names && self.one(general, std::slice::from_ref(one))
            }),
            (Shape::Or(all), _) => all.iter().any(|one| self.one(one, specific)),
            (Shape::List(general), [Shape::List(specific)]) => self.run(general, specific),
            (Shape::Rust(text, general), [Shape::Rust(other, specific)]) => {
                text == other && self.run(general, specific)
            }
            (_, [specific]) => general == specific,
            _ => false,
        }
    }

    fn name(&mut self, name: &'s str, met: &'s [Shape]) -> bool {
        let Some(&(_, earlier)) = self.names.iter().find(|(known, _)| *known == name) else {
            self.names.push((name, met));
            return true;
        };
        let is_open = |part: &Shape| {
            matches!(
                part,
                Shape::Wild(_) | Shape::Or(_) | Shape::Rust(..) | Shape::Other(..)
            )
        };
        earlier == met && met.iter().all(|shape| shape.count(&is_open) == 0)
    }
}

//! Many literal alternatives, which the runtime matches by one walk down a trie.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use super::fields::constants;
use super::filter::Part;
use crate::tree::Literal;
use crate::tree::case::cases;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Case {
    Kept,
    Ignored,
}

pub struct Literals {
    /// Tells the sets of one search apart.
    pub number: u32,
    pub all: Vec<Literal>,
    pub case: Case,
    /// Where case is ignored, each character past ASCII that is read as another of its cases.
    pub folds: BTreeMap<char, char>,
    pub outline: Part,
}

impl Literals {
    pub fn new(number: u32, all: Vec<Literal>, case: Case) -> Self {
        let texts = all.iter().filter_map(|it| match (it, case) {
            (Literal::Str(text), Case::Ignored) => Some(text),
            _ => None,
        });
        let mut folds = BTreeMap::new();
        for character in texts.flat_map(|it| it.chars()).collect::<BTreeSet<_>>() {
            let cases = cases(character);
            let read_as = cases
                .members()
                .next()
                .unwrap_or(character)
                .to_ascii_lowercase();
            let others = cases
                .members()
                .filter(|it| !it.is_ascii() && *it != read_as);
            folds.extend(others.map(|other| (other, read_as)));
        }
        let outline = Part::of_literals(&all, case);
        Self {
            number,
            all,
            case,
            folds,
            outline,
        }
    }

    pub fn is_text(&self) -> bool {
        self.all.iter().all(|it| matches!(it, Literal::Str(_)))
    }

    /// How many can come next at one place: the longest chain in which each starts the next.
    pub fn most_at_once(&self) -> usize {
        let is_text = self.is_text();
        let read = |it: char| *self.folds.get(&it).unwrap_or(&it.to_ascii_lowercase());
        let key = |literal: &Literal| match (literal, self.case) {
            (_, Case::Kept) => literal.bytes().to_vec(),
            (Literal::Str(text), _) if is_text => text.chars().map(read).collect::<String>().into(),
            _ => literal.bytes().to_ascii_lowercase(),
        };
        let mut sorted: Vec<_> = self.all.iter().map(key).collect();
        sorted.sort_unstable();
        let (mut chain, mut most) = (Vec::<&[u8]>::new(), 0);
        for literal in &sorted {
            while chain.last().is_some_and(|last| !literal.starts_with(last)) {
                chain.pop();
            }
            chain.push(literal);
            most = most.max(chain.len());
        }
        most
    }
}

impl PartialEq for Literals {
    fn eq(&self, other: &Self) -> bool {
        self.number == other.number
    }
}

constants! {
    Rc<Literals>: |set| format!("{} literals", set.all.len());
}

//! Random cases, and subjects that resemble their patterns.

use fastrand::Rng;

use super::{Arm, Case, Element, Format, Name, Number, Pat, Tree, Usage, Word};

const WORDS: [&str; 4] = ["a", "ab", "abb", "éb"];
const USAGES: [Usage; 9] = [
    Usage::MatchAll,
    Usage::MatchPat,
    Usage::FindRuns,
    Usage::Flip,
    Usage::MatchAll,
    Usage::FindAll,
    Usage::Replace,
    Usage::MatchPat,
    Usage::ReplaceAll,
];

struct Generator {
    rng: Rng,
    is_in_arena: bool,
    usage: Usage,
    names: Vec<Name>,
    /// Whether a new name would not be seen by the body.
    is_local: bool,
    /// Whether a name here would be a place that `replace!` cannot change.
    is_fixed: bool,
}

/// The case of this number. It depends on nothing else but the seed.
#[must_use]
pub fn case(seed: u64, index: usize) -> Case {
    let usage = USAGES[index % USAGES.len()];
    let is_in_arena = index % 2 == 1 && !matches!(usage, Usage::Replace | Usage::ReplaceAll);
    let mut generator = Generator {
        rng: Rng::with_seed(seed << 32 ^ index as u64),
        is_in_arena,
        usage,
        names: Vec::new(),
        is_local: false,
        is_fixed: false,
    };
    let count = match usage {
        Usage::MatchAll => 1,
        _ => generator.rng.usize(1..=4),
    };
    let arms = (0..count).map(|_| generator.arm()).collect();
    Case {
        is_in_arena,
        usage,
        arms,
    }
}

impl Generator {
    fn arm(&mut self) -> Arm {
        let pattern = loop {
            self.names.clear();
            let pattern = match self.usage {
                Usage::FindRuns => Pat::Call(self.run()),
                Usage::FindAll | Usage::ReplaceAll | Usage::Flip => self.constructor(2),
                _ if self.rng.usize(..3) == 0 => self.pattern(3),
                _ => self.constructor(3),
            };
            if self.usage != Usage::Replace || self.names.iter().any(|it| it.starts_with('x')) {
                break pattern;
            }
        };
        Arm {
            pattern,
            format: self.format(if self.is_in_arena { 1 } else { 2 }, true),
            names: self.names.clone(),
        }
    }

    /// A name of this kind: a new one, or one that is bound already.
    fn name(&mut self, kind: char) -> Option<Name> {
        if kind == 'x' && self.is_fixed && self.usage == Usage::Replace {
            return None;
        }
        let known: Vec<_> = self
            .names
            .iter()
            .filter(|it| it.starts_with(kind))
            .collect();
        if self.is_local || (!known.is_empty() && self.rng.usize(..3) == 0) {
            return self.rng.choice(known).cloned();
        }
        self.names.push(format!("{kind}{}", self.names.len()));
        self.names.last().cloned()
    }

    fn apart<T>(&mut self, is_local: bool, make: impl FnOnce(&mut Self) -> T) -> T {
        let outer = (self.is_local, self.is_fixed);
        (self.is_local, self.is_fixed) = (self.is_local || is_local, true);
        let result = make(self);
        (self.is_local, self.is_fixed) = outer;
        result
    }

    fn both(&mut self, depth: usize) -> [Pat; 2] {
        [self.pattern(depth), self.pattern(depth)]
    }

    fn pattern(&mut self, depth: usize) -> Pat {
        let below = depth.saturating_sub(1);
        match self.rng.usize(..if depth == 0 { 7 } else { 19 }) {
            0 => Pat::Any,
            1..=3 => self
                .name('x')
                .map_or(Pat::Any, |it| Pat::Bind(it, Box::new(Pat::Any))),
            7 => Pat::Or(self.apart(true, |this| this.both(below)).into()),
            8 => self.name('n').map_or(Pat::Any, |name| {
                let number = Pat::Num(Number::Bind(name));
                Pat::Or(Box::new([
                    Pat::Deep(Box::new(number.clone())),
                    Pat::Operation(vec![number]),
                ]))
            }),
            9 => Pat::And(self.apart(false, |this| this.both(below)).into()),
            10 => Pat::Not(Box::new(self.apart(true, |this| this.constructor(below)))),
            // In an arena `#deep` meets nodes, which no id is equal to.
            11 | 12 if self.is_in_arena => Pat::Deep(Box::new(self.constructor(below))),
            11 | 12 => Pat::Deep(Box::new(self.deep(below))),
            13 => Pat::Via(self.apart(false, |this| this.both(below)).into()),
            14 if !self.is_local => {
                self.names.push(format!("n{}", self.names.len()));
                Pat::Addend(self.names[self.names.len() - 1].clone())
            }
            15 if self.usage != Usage::Replace => {
                let inner = Box::new(self.constructor(below));
                self.name('x').map_or(Pat::Any, |it| Pat::Bind(it, inner))
            }
            _ => self.constructor(depth),
        }
    }

    fn deep(&mut self, depth: usize) -> Pat {
        match self.rng.usize(..3) {
            0 => self.pattern(0),
            _ => self.constructor(depth),
        }
    }

    fn operands(&mut self, least: usize, depth: usize) -> Vec<Pat> {
        let count = self.rng.usize(least..=3).min(self.rng.usize(2..=3));
        (0..count).map(|_| self.pattern(depth - 1)).collect()
    }

    fn constructor(&mut self, depth: usize) -> Pat {
        let (small, word) = (self.rng.i64(0..3), WORDS[self.rng.usize(..WORDS.len())]);
        match self.rng.usize(if depth == 0 { 0..6 } else { 3..20 }) {
            0 => Pat::Num(Number::From(small)),
            1 => Pat::Var(Word::Is(word)),
            2 => Pat::Var(self.name('s').map_or(Word::Is(word), Word::Bind)),
            3 => Pat::Num(Number::Either(small, small.max(self.rng.i64(0..3)))),
            4 => Pat::Num(self.name('n').map_or(Number::From(small), Number::Bind)),
            5 => Pat::Var(self.name('t').map_or(Word::Is(word), Word::BeforeB)),
            6..=12 => Pat::Operation(self.operands(1, depth)),
            13..=15 => Pat::Unordered(self.operands(2, depth)),
            _ => Pat::Call(
                (0..self.rng.usize(1..=4))
                    .map(|_| self.element(depth - 1))
                    .collect(),
            ),
        }
    }

    fn element(&mut self, depth: usize) -> Element {
        match self.rng.usize(..8) {
            0 | 1 => Element::Gap(None),
            2 => Element::Gap(self.name('r')),
            3 => Element::Many(self.apart(true, |this| this.constructor(0))),
            _ => Element::One(self.pattern(depth)),
        }
    }

    /// Most are windows of plain Rust patterns, which become one `match`.
    fn run(&mut self) -> Vec<Element> {
        let is_window = self.rng.usize(..8) > 0;
        let length = self.rng.usize(1..=3);
        let element = |index| match self.rng.usize(..4) {
            _ if !is_window && index > 0 => self.element(1),
            0 => Element::One(self.pattern(0)),
            1 => Element::One(Pat::Operation(self.operands(1, 1))),
            _ => Element::One(self.constructor(0)),
        };
        (0..length).map(element).collect()
    }

    fn format(&mut self, depth: usize, is_root: bool) -> Format {
        let parts = self.names.iter().filter(|it| it.starts_with('x'));
        let part = self
            .rng
            .choice(parts.collect::<Vec<_>>())
            .cloned()
            .map(Format::Part);
        let (count, kind) = (self.rng.usize(1..=3), self.rng.usize(..4));
        // The fields of a node in an arena take only ids.
        match part {
            None if self.is_in_arena => Format::Num(7),
            Some(part) if depth == 0 && (self.is_in_arena || kind > 0) || is_root && kind == 0 => {
                part
            }
            _ if depth == 0 => Format::Num(7),
            _ if kind == 1 => {
                Format::Call((0..count).map(|_| self.format(depth - 1, false)).collect())
            }
            _ => Format::Operation((0..count).map(|_| self.format(depth - 1, false)).collect()),
        }
    }
}

/// Makes subjects, and keeps for each name the tree that it first stood for.
struct Sampler {
    rng: Rng,
    chosen: Vec<(Name, Tree)>,
}

impl Sampler {
    fn any(&mut self, depth: usize) -> Tree {
        let count = self.rng.usize(1..=3);
        match self.rng.usize(..if depth == 0 { 2 } else { 5 }) {
            0 => Tree::Num(self.rng.i64(0..3)),
            1 => Tree::Var(WORDS[self.rng.usize(..WORDS.len())].into()),
            2 => Tree::Call((1..count).map(|_| self.any(depth - 1)).collect()),
            _ => Tree::Operation((0..count).map(|_| self.any(depth - 1)).collect()),
        }
    }

    fn named(&mut self, name: &Name, new: Tree) -> Tree {
        let known = self.chosen.iter().find(|it| it.0 == *name);
        let tree = known.map_or(new, |it| it.1.clone());
        self.chosen.push((name.clone(), tree.clone()));
        tree
    }

    fn each(&mut self, all: &[Pat]) -> Vec<Tree> {
        all.iter().map(|it| self.like(it)).collect()
    }

    fn like(&mut self, pat: &Pat) -> Tree {
        let (number, side) = (Tree::Num(self.rng.i64(0..3)), self.rng.usize(..2));
        let word = Tree::Var(WORDS[self.rng.usize(1..WORDS.len())].into());
        match pat {
            _ if self.rng.usize(..14) == 0 => self.any(1),
            Pat::Any | Pat::Not(_) => self.any(1),
            Pat::Bind(name, inner) => {
                let new = self.like(inner);
                self.named(name, new)
            }
            Pat::Num(Number::From(n) | Number::Either(_, n)) => Tree::Num(*n),
            Pat::Num(Number::Bind(name)) => self.named(name, number),
            Pat::Var(Word::Is(word)) => Tree::Var((*word).into()),
            Pat::Var(Word::Bind(name) | Word::BeforeB(name)) => self.named(name, word),
            Pat::Operation(all) => Tree::Operation(self.each(all)),
            Pat::Unordered(all) => {
                let mut all = self.each(all);
                self.rng.shuffle(&mut all);
                Tree::Operation(all)
            }
            Pat::Via(both) => Tree::Operation(self.each(&both[..]).into_iter().rev().collect()),
            Pat::Addend(name) => Tree::Operation(vec![self.any(0), self.named(name, number)]),
            Pat::Or(both) | Pat::And(both) => self.like(&both[side]),
            Pat::Deep(inner) if side == 0 => self.like(inner),
            Pat::Deep(inner) => Tree::Operation(vec![self.like(pat), self.like(inner)]),
            Pat::Call(all) => Tree::Call(all.iter().flat_map(|it| self.run(it)).collect()),
        }
    }

    fn run(&mut self, element: &Element) -> Vec<Tree> {
        let count = self.rng.usize(..4);
        match element {
            Element::One(pat) => vec![self.like(pat)],
            Element::Many(pat) => (0..count).map(|_| self.like(pat)).collect(),
            Element::Gap(_) => (0..count).map(|_| self.any(0)).collect(),
        }
    }
}

/// Subjects for `case`, most of them made to resemble one of its patterns.
#[must_use]
pub fn subjects(case: &Case, seed: u64, count: usize) -> Vec<Tree> {
    let mut rng = Rng::with_seed(seed);
    let mut sample = || {
        let arm = &case.arms[rng.usize(..case.arms.len())];
        let (rng, chosen) = (rng.fork(), Vec::new());
        Sampler { rng, chosen }.like(&arm.pattern)
    };
    let subject = |index: usize| match case.usage {
        Usage::FindRuns if index.is_multiple_of(2) => {
            Tree::Call([sample().children(), sample().children()].concat())
        }
        Usage::FindAll | Usage::ReplaceAll if index.is_multiple_of(2) => {
            Tree::Call(vec![sample(), Tree::Operation(vec![sample()])])
        }
        _ => sample(),
    };
    (0..count).map(subject).collect()
}

//! Every result of a pattern, in order, with nothing planned.

use super::{Arm, Case, Element, Format, Name, Number, Pat, Tree, Usage, Word};

/// The children taken on the way from the root.
type Path = Vec<usize>;

#[derive(Clone)]
pub(super) struct Bound {
    name: Name,
    shown: String,
    node: Option<(Tree, Path)>,
}

/// Each place of each name, in the order matched.
type Names = Vec<Bound>;

fn bind(names: &Names, name: &Name, shown: String, node: Option<(Tree, Path)>) -> Vec<Names> {
    if names.iter().any(|it| it.name == *name && it.shown != shown) {
        return Vec::new();
    }
    let name = name.clone();
    vec![[&names[..], &[Bound { name, shown, node }]].concat()]
}

fn only_if(holds: bool, names: &Names) -> Vec<Names> {
    Vec::from_iter(holds.then(|| names.clone()))
}

fn then(all: Vec<Names>, next: impl Fn(&Names) -> Vec<Names>) -> Vec<Names> {
    all.into_iter().flat_map(|names| next(&names)).collect()
}

#[derive(Clone)]
pub(super) struct Place<'t>(pub &'t Tree, pub Path);

impl Place<'_> {
    fn children(&self) -> Vec<Self> {
        let child = |(index, tree)| Place(tree, [&self.1[..], &[index]].concat());
        self.0.children().iter().enumerate().map(child).collect()
    }

    pub(super) fn results(&self, pat: &Pat, names: &Names) -> Vec<Names> {
        let children = self.children();
        match (pat, self.0) {
            (Pat::Any, _) => only_if(true, names),
            (Pat::Bind(name, inner), tree) => then(self.results(inner, names), |names| {
                bind(
                    names,
                    name,
                    tree.to_string(),
                    Some((tree.clone(), self.1.clone())),
                )
            }),
            (Pat::Num(Number::From(least)), Tree::Num(n)) => only_if(n >= least, names),
            (Pat::Num(Number::Either(a, b)), Tree::Num(n)) => only_if(n == a || n == b, names),
            (Pat::Num(Number::Bind(name)), Tree::Num(n)) => bind(names, name, n.to_string(), None),
            (Pat::Var(Word::Is(wanted)), Tree::Var(word)) => only_if(word == wanted, names),
            (Pat::Var(Word::Bind(name)), Tree::Var(word)) => bind(names, name, word.clone(), None),
            (Pat::Var(Word::BeforeB(name)), Tree::Var(word)) => (word.match_indices('b'))
                .flat_map(|(at, _)| bind(names, name, word[..at].into(), None))
                .collect(),
            (Pat::Operation(all), Tree::Operation(_)) => in_order(all, &children, names),
            (Pat::Unordered(all), Tree::Operation(_)) => in_any_order(all, &children, names),
            (Pat::Via(both), Tree::Operation(_)) => in_order(
                &both[..],
                &children.into_iter().rev().collect::<Vec<_>>(),
                names,
            ),
            (Pat::Addend(name), Tree::Operation(operands)) if operands.len() == 2 => {
                let number = Pat::Num(Number::Bind(name.clone()));
                in_any_order(&[number, Pat::Any], &children, names)
            }
            (Pat::Call(all), Tree::Call(_)) => {
                let ends = fronts(all, &children, names).into_iter();
                ends.filter_map(|(left, names)| (left == 0).then_some(names))
                    .collect()
            }
            (Pat::Or(both), _) => both.iter().flat_map(|it| self.results(it, names)).collect(),
            (Pat::And(both), _) => then(self.results(&both[0], names), |it| {
                self.results(&both[1], it)
            }),
            (Pat::Not(inner), _) => only_if(self.results(inner, names).is_empty(), names),
            (Pat::Deep(inner), _) => {
                let below = children.iter().flat_map(|it| it.results(pat, names));
                self.results(inner, names)
                    .into_iter()
                    .chain(below)
                    .collect()
            }
            _ => Vec::new(),
        }
    }
}

fn in_order(all: &[Pat], places: &[Place], names: &Names) -> Vec<Names> {
    let next = |found, (pat, place): (_, &Place)| then(found, |it| place.results(pat, it));
    all.iter()
        .zip(places)
        .fold(only_if(all.len() == places.len(), names), next)
}

fn in_any_order(all: &[Pat], places: &[Place], names: &Names) -> Vec<Names> {
    let [first, later @ ..] = all else {
        return only_if(places.is_empty(), names);
    };
    let taking = |index: usize| {
        let left = [&places[..index], &places[index + 1..]].concat();
        then(places[index].results(first, names), |it| {
            in_any_order(later, &left, it)
        })
    };
    (0..places.len()).flat_map(taking).collect()
}

/// The ways to match a front part of `places`, each with the number of those that are left.
pub(super) fn fronts(all: &[Element], places: &[Place], names: &Names) -> Vec<(usize, Names)> {
    let [first, later @ ..] = all else {
        return vec![(places.len(), names.clone())];
    };
    let after = |found: Vec<Names>, then: &[Element], taken: usize| -> Vec<_> {
        found
            .iter()
            .flat_map(|it| fronts(then, &places[taken..], it))
            .collect()
    };
    let one = |pat, then| match places.first() {
        Some(place) => after(place.results(pat, names), then, 1),
        None => Vec::new(),
    };
    let gap = |name: &Option<Name>, length: usize| {
        let shown = places[..length]
            .iter()
            .map(|it| it.0.to_string())
            .collect::<Vec<_>>()
            .join(" ");
        let found = (name.as_ref()).map_or(only_if(true, names), |it| bind(names, it, shown, None));
        after(found, later, length)
    };
    match first {
        Element::One(pat) => one(pat, later),
        Element::Many(pat) => [one(pat, all), fronts(later, places, names)].concat(),
        Element::Gap(name) => (0..=places.len()).flat_map(|it| gap(name, it)).collect(),
    }
}

impl Format {
    pub(super) fn built(&self, names: &Names) -> Option<Tree> {
        let all = |all: &[Self]| all.iter().map(|it| it.built(names)).collect::<Option<_>>();
        Some(match self {
            Self::Part(name) => names.iter().find(|it| it.name == *name)?.node.clone()?.0,
            Self::Num(number) => Tree::Num(*number),
            Self::Operation(operands) => Tree::Operation(all(operands)?),
            Self::Call(arguments) => Tree::Call(all(arguments)?),
        })
    }
}

pub(super) fn with_children(tree: &Tree, children: Vec<Tree>) -> Tree {
    match tree {
        Tree::Operation(_) => Tree::Operation(children),
        Tree::Call(_) => Tree::Call(children),
        leaf => leaf.clone(),
    }
}

/// A copy of `place`, with each outermost node for which `new` gives one replaced.
fn replaced(place: &Place, new: &mut dyn FnMut(&Place) -> Option<Tree>) -> Tree {
    new(place).unwrap_or_else(|| {
        let children = place
            .children()
            .iter()
            .map(|it| replaced(it, new))
            .collect();
        with_children(place.0, children)
    })
}

impl Case {
    fn first(&self, place: &Place) -> Option<(usize, Names)> {
        let first = |(index, arm): (_, &Arm)| {
            Some((
                index,
                place
                    .results(&arm.pattern, &Vec::new())
                    .into_iter()
                    .next()?,
            ))
        };
        self.arms.iter().enumerate().find_map(first)
    }

    fn shown(&self, (arm, names): &(usize, Names)) -> String {
        let value = |name: &Name| {
            names
                .iter()
                .find(|it| it.name == *name)
                .map(|it| &*it.shown)
        };
        let values = self.arms[*arm]
            .names
            .iter()
            .filter_map(value)
            .collect::<Vec<_>>();
        format!("{arm}: {}", values.join(", "))
    }

    fn runs(&self, mut places: &[Place]) -> Vec<String> {
        let mut found = Vec::new();
        while !places.is_empty() {
            let first = |(index, arm): (_, &Arm)| match &arm.pattern {
                Pat::Call(all) => {
                    Some((index, fronts(all, places, &Vec::new()).into_iter().next()?))
                }
                _ => None,
            };
            let mut taken = 1;
            if let Some((arm, (left, names))) = self.arms.iter().enumerate().find_map(first) {
                found.push(self.shown(&(arm, names)));
                taken = places.len() - left;
            }
            places = &places[taken..];
        }
        found
    }

    /// What the macro gives for `subject`, as text. It is empty if nothing matches.
    #[must_use]
    pub fn answer(&self, subject: &Tree) -> Vec<String> {
        let root = Place(subject, Vec::new());
        let built = |(arm, names): &(usize, Names)| self.arms[*arm].format.built(names);
        let changed = |new: Tree| Vec::from_iter((new != *subject).then(|| new.to_string()));
        match self.usage {
            Usage::MatchPat => Vec::from_iter(self.first(&root).map(|it| self.shown(&it))),
            Usage::MatchAll => {
                let all = root.results(&self.arms[0].pattern, &Vec::new());
                all.into_iter().map(|it| self.shown(&(0, it))).collect()
            }
            Usage::FindAll => {
                let mut found = Vec::new();
                replaced(&root, &mut |place| {
                    found.push(self.shown(&self.first(place)?));
                    Some(Tree::Num(0))
                });
                found
            }
            Usage::FindRuns => self.runs(&root.children()),
            Usage::Flip => Vec::from_iter(
                self.first(&root)
                    .and_then(|it| built(&it))
                    .map(|it| it.to_string()),
            ),
            Usage::ReplaceAll => changed(replaced(&root, &mut |place| built(&self.first(place)?))),
            Usage::Replace => changed(replaced(&root, &mut |place| {
                let found = self.first(&root)?;
                let name = self.arms[found.0].edited();
                let is_here = |it: &Bound| {
                    Some(&it.name) == name && it.node.as_ref().is_some_and(|it| it.1 == place.1)
                };
                built(&found).filter(|_| found.1.iter().any(is_here))
            })),
        }
    }
}

impl Arm {
    /// The name that `replace!` changes.
    pub(super) fn edited(&self) -> Option<&Name> {
        self.names.iter().find(|it| it.starts_with('x'))
    }
}

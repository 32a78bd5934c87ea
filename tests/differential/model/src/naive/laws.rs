//! Operators, and which heads reach Rust code.

use std::cmp::Ordering;

use crate::case::{Arm, Body, Case, Guard, Operator};
use crate::pattern::{Kind, Pat, Piece, Var};
use crate::term::Term;

/// The arguments before and after those that a rule matches. No generated name has these numbers.
pub const EARLIER: Var = segment(1000, Kind::Segment);
pub const LATER: Var = segment(1001, Kind::Segment);

const fn segment(id: usize, kind: Kind) -> Var {
    Var { id, kind, depth: 0 }
}

/// Numbers, then letters, then lists in dictionary order.
fn order(one: &Term, other: &Term) -> Ordering {
    let rest = |items: &[Term], tail: &Option<std::rc::Rc<Term>>| {
        let tail = tail.as_deref().cloned().unwrap_or_else(|| Term::list([]));
        Term::dotted(items[1..].to_vec(), tail)
    };
    match (one, other) {
        (Term::Number(a), Term::Number(b)) => a.cmp(b),
        (Term::Atom(a), Term::Atom(b)) => a.cmp(b),
        (Term::List(a, a_tail), Term::List(b, b_tail)) if !a.is_empty() && !b.is_empty() => {
            order(&a[0], &b[0]).then_with(|| order(&rest(a, a_tail), &rest(b, b_tail)))
        }
        _ => {
            let kind = |term: &Term| match term {
                Term::Number(_) => 0,
                Term::Atom(_) => 1,
                Term::List(items, _) if items.is_empty() => 2,
                _ => 3,
            };
            kind(one).cmp(&kind(other))
        }
    }
}

pub enum Arranged {
    /// A term for the rules.
    List(Term),
    /// An argument, or the identity.
    Collapsed(Term),
}

impl Operator {
    pub(super) fn arguments<'t>(&self, term: &'t Term) -> Option<&'t [Term]> {
        match term {
            Term::List(items, None) if items.first() == Some(&Term::Atom(self.head)) => {
                Some(&items[1..])
            }
            _ => None,
        }
    }

    fn flat(&self, arguments: &[Term]) -> Vec<Term> {
        let each = |argument: &Term| match self.arguments(argument) {
            Some(inner) if self.is_associative => self.flat(inner),
            _ if self.identity.as_ref() == Some(argument) => Vec::new(),
            _ => vec![argument.clone()],
        };
        arguments.iter().flat_map(each).collect()
    }
}

impl Case {
    pub(super) fn operator_of(&self, term: &Term) -> Option<&Operator> {
        self.laws
            .operators
            .iter()
            .find(|it| it.arguments(term).is_some())
    }

    pub(super) fn arranged(&self, term: Term) -> Arranged {
        let Some(operator) = self.operator_of(&term) else {
            return Arranged::List(term);
        };
        let mut arguments = operator.flat(operator.arguments(&term).unwrap_or_default());
        if operator.is_commutative {
            arguments.sort_by(order);
        }
        match (&arguments[..], &operator.identity) {
            ([], Some(identity)) => Arranged::Collapsed(identity.clone()),
            ([only], identity) if operator.is_associative || identity.is_some() => {
                Arranged::Collapsed(only.clone())
            }
            _ => Arranged::List(Term::list(
                [Term::Atom(operator.head)].into_iter().chain(arguments),
            )),
        }
    }

    /// The same case, with what operators mean for its patterns written in other forms.
    #[must_use]
    pub fn spelled_out(&self) -> Self {
        let mut case = self.clone();
        for arm in &mut case.arms {
            if let Pat::List(all, None) = &mut arm.pattern
                && let Some(operator) = self.operator_for(all).filter(|it| it.is_associative)
                && !all.iter().any(is_gap)
            {
                let gap = |var| Pat::Bind(var, Pat::Gap.into());
                all.push(gap(LATER));
                if !operator.is_commutative {
                    all.insert(1, gap(EARLIER));
                }
            }
            self.commute(&mut arm.pattern);
            if let Guard::Where(conditions, _) = &mut arm.guard {
                for (pat, _) in conditions {
                    self.commute(pat);
                }
            }
        }
        case
    }

    fn operator_for(&self, elements: &[Pat]) -> Option<&Operator> {
        let Some(Pat::Literal(Term::Atom(head))) = elements.first() else {
            return None;
        };
        self.laws.operators.iter().find(|it| it.head == *head)
    }

    fn commute(&self, pat: &mut Pat) {
        match pat {
            Pat::Bind(_, inner) => self.commute(inner),
            Pat::List(all, None) => {
                for inner in &mut *all {
                    self.commute(inner);
                }
                if self.operator_for(all).is_some_and(|it| it.is_commutative) {
                    let (mut gaps, elements): (Vec<_>, _) = all.drain(1..).partition(is_gap);
                    all.push(Pat::AnyOrder(elements, gaps.pop().map(Box::new)));
                }
            }
            _ => {}
        }
    }

    /// Whether building `piece`, and rewriting its lists, could run Rust code that counts.
    pub(super) fn has_effect(&self, piece: &Piece, visited: &mut Vec<char>) -> bool {
        match piece {
            _ if self.laws.is_pure => false,
            Piece::Computed(_) => true,
            Piece::Quote(all) | Piece::Each(all) => {
                all.iter().any(|it| self.has_effect(it, visited))
            }
            Piece::List(all, _) => {
                let Some(Piece::Literal(Term::Atom(head))) = all.first() else {
                    return self.arms.iter().any(|rule| self.runs_code(rule));
                };
                all.iter().any(|it| self.has_effect(it, visited))
                    || self.reaches_code(*head, visited)
            }
            _ => false,
        }
    }

    fn reaches_code(&self, head: char, visited: &mut Vec<char>) -> bool {
        if visited.contains(&head) {
            return false;
        }
        visited.push(head);
        let mut rules = self.arms.iter().filter(|rule| self.may_match(rule, head));
        rules.any(|rule| {
            self.runs_code(rule) || formats(rule).any(|it| self.has_effect(it, visited))
        })
    }

    fn may_match(&self, rule: &Arm, head: char) -> bool {
        let fits = |pat: &Pat| match (unnamed(pat), head_of(pat)) {
            (_, Some(own)) => own == head,
            (Pat::Literal(_), _) => false,
            (Pat::List(all, None), _) => !all.is_empty(),
            _ => true,
        };
        let at_root = rule
            .with
            .iter()
            .filter(|(it, _)| Some(*it) == head_of(&rule.pattern));
        let mut transforms = at_root.flat_map(|(_, listed)| listed);
        fits(&rule.pattern) || transforms.any(|&it| self.may_match(&self.transforms[it], head))
    }

    fn runs_code(&self, rule: &Arm) -> bool {
        fn computes(piece: &Piece) -> bool {
            match piece {
                Piece::List(all, _) | Piece::Quote(all) | Piece::Each(all) => {
                    all.iter().any(computes)
                }
                other => matches!(other, Piece::Computed(_)),
            }
        }
        let own = |arm: &Arm| arm.has_code() || formats(arm).any(computes);
        let mut transforms = rule.with.iter().flat_map(|(_, listed)| listed);
        own(rule) || transforms.any(|&it| self.runs_code(&self.transforms[it]))
    }
}

fn formats(arm: &Arm) -> impl Iterator<Item = &Piece> {
    let (conditions, own) = match (&arm.guard, &arm.body) {
        (Guard::Where(conditions, _), Body::Build(own)) => (&conditions[..], Some(own)),
        (_, Body::Build(own)) => (&[][..], Some(own)),
        _ => (&[][..], None),
    };
    conditions.iter().map(|(_, format)| format).chain(own)
}

fn unnamed(pat: &Pat) -> &Pat {
    match pat {
        Pat::Bind(_, inner) => unnamed(inner),
        _ => pat,
    }
}

pub fn head_of(pat: &Pat) -> Option<char> {
    match unnamed(pat) {
        Pat::List(all, _) => match all.first() {
            Some(Pat::Literal(Term::Atom(head))) => Some(*head),
            _ => None,
        },
        _ => None,
    }
}

fn is_gap(pat: &Pat) -> bool {
    matches!(unnamed(pat), Pat::Gap)
}

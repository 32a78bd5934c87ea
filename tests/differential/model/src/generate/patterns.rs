//! Random patterns: which form comes next, and the forms that hold no other.

use super::Dice;
use super::scope::{Access, Context, Family, Generator};
use crate::pattern::{Call, Code, Count, Kind, Pat, Var};
use crate::term::Notation;

/// A weight, the family that must be in use, and a maker that may decline.
type Form = (u8, Option<Family>, fn(&mut Generator) -> Option<Pat>);

/// Forms that match exactly one element of a list or slice.
const ELEMENTS: &[Form] = &[
    (30, None, |g| Some(Pat::Literal(g.atom()))),
    (14, None, |_| Some(Pat::Any)),
    (4, Some(Family::Choice), |g| {
        g.notation.is_slice().then(|| Pat::OneOf(g.set()))
    }),
    (6, Some(Family::Choice), |g| g.choice(Kind::Element)),
    (16, Some(Family::Repeats), |g| {
        g.known(&[Kind::Element, Kind::Tail]).map(Pat::Again)
    }),
    (3, Some(Family::Repeats), |g| {
        Some(Pat::Bind(
            g.known(&[Kind::Element])?,
            g.anonymous(Generator::bare_element).into(),
        ))
    }),
    (4, Some(Family::Tests), |g| {
        g.known(&[Kind::Element]).map(Pat::Equal)
    }),
    (3, Some(Family::Tests), |g| Some(Pat::Computed(g.code()))),
    (4, Some(Family::Repeats), |g| {
        g.known(&[Kind::Element])
            .filter(|_| g.notation == Notation::List)
            .map(Pat::Same)
    }),
    (8, Some(Family::Lookahead), Generator::not),
    (3, Some(Family::Lookahead), |g| g.both(Generator::element)),
    (26, Some(Family::Nesting), Generator::sub_list),
    (8, Some(Family::Nesting), Generator::pair),
    (5, Some(Family::Nesting), Generator::deep),
];

const TEXT: &[Form] = &[
    (30, None, |g| Some(Pat::Text(g.text()))),
    (6, None, |_| Some(Pat::Any)),
    (5, None, |g| Some(Pat::OneOf(g.set()))),
    (3, None, |g| Some(Pat::NoneOf(g.set()))),
    (2, Some(Family::Tests), |g| Some(Pat::Computed(g.code()))),
    (6, Some(Family::Lookahead), Generator::not),
    (3, Some(Family::Lookahead), |g| Some(Pat::Look(g.text()))),
    (12, Some(Family::Scans), |g| Some(Pat::Span(g.set()))),
    (9, Some(Family::Scans), |g| Some(Pat::Break(g.set()))),
    (5, Some(Family::Scans), |g| Some(Pat::BreakX(g.set()))),
    (4, Some(Family::Scans), |g| Some(Pat::Find(g.text()))),
    (4, Some(Family::Scans), |_| Some(Pat::Bal("(", ")"))),
    (1, Some(Family::Scans), |_| Some(Pat::Bal("(a", ")b"))),
    (1, Some(Family::Scans), |g| {
        (g.notation == Notation::Str).then_some(Pat::Bal("(é", ")€"))
    }),
    (5, Some(Family::Positions), |g| Some(Pat::Tab(g.count()))),
    (5, Some(Family::Positions), |g| Some(Pat::RTab(g.count()))),
    (4, Some(Family::Positions), |g| Some(Pat::Pos(g.count()))),
    (4, Some(Family::Positions), |g| Some(Pat::RPos(g.count()))),
    (5, Some(Family::Positions), Generator::position),
    (4, Some(Family::Positions), |g| {
        Some(Pat::Step(g.rng.usize(1..4)))
    }),
    (2, Some(Family::Positions), |g| {
        Some(Pat::Move(g.rng.isize(0..3)))
    }),
    (10, Some(Family::Words), |_| Some(Pat::WordEdge)),
    (16, Some(Family::Words), Generator::no_case),
    (9, Some(Family::Backward), |g| {
        (!g.context.in_repetition).then(|| Pat::Move(g.rng.isize(-2..0)))
    }),
];

const SEGMENTS: &[Form] = &[
    (28, None, |_| Some(Pat::Gap)),
    (4, None, |_| Some(Pat::Longest)),
    (20, Some(Family::Ambiguity), |_| Some(Pat::Gap)),
    (8, Some(Family::Ambiguity), |_| Some(Pat::Longest)),
    (30, Some(Family::Ambiguity), Generator::repetition),
    (15, Some(Family::Ambiguity), |g| g.choice(Kind::Segment)),
    (6, None, |g| Some(Pat::Len(g.count()))),
    (10, Some(Family::Repeats), |g| {
        g.known(&[Kind::Segment]).map(Pat::Again)
    }),
    (2, Some(Family::Repeats), |g| {
        Some(Pat::Bind(
            g.known(&[Kind::Segment])?,
            Pat::Len(g.count()).into(),
        ))
    }),
    (20, Some(Family::Repeats), |g| {
        Some(Pat::Bind(g.known(&[Kind::Leftover])?, Pat::Gap.into()))
    }),
    (14, Some(Family::Tests), |g| {
        g.known(&[Kind::Segment]).map(Pat::Equal)
    }),
    (14, Some(Family::Marks), |g| g.mark().map(Pat::Mark)),
    (30, Some(Family::Marks), |g| {
        g.mark().filter(|_| g.levels.len() > 1).map(Pat::Mark)
    }),
    (20, Some(Family::Marks), |g| {
        (g.uses(Family::Tests) && matches!(&g.levels[..], [top] if !top.done.is_empty()))
            .then(|| Pat::ComputedMark(g.code()))
    }),
    (3, Some(Family::Nesting), Generator::position),
    (16, Some(Family::Choice), |g| g.choice(Kind::Segment)),
    (5, None, Generator::group),
    (5, Some(Family::Lookahead), |g| g.both(Generator::argument)),
    (24, Some(Family::Repetition), Generator::repetition),
    (24, Some(Family::Counting), Generator::counted_rounds),
    (24, Some(Family::Counting), Generator::separated_rounds),
    (30, Some(Family::Context), Generator::peek),
    (14, Some(Family::Context), Generator::part),
    (12, Some(Family::Context), Generator::either),
    (4, Some(Family::Context), Generator::expectation),
    (30, Some(Family::Unordered), Generator::any_order),
    (10, Some(Family::Control), Generator::limit),
    (5, Some(Family::Control), |_| Some(Pat::Fence)),
    (2, Some(Family::Control), |g| {
        Some(Pat::Or(vec![g.anonymous(Generator::consumer), Pat::Abort]))
    }),
    (2, Some(Family::Control), |g| {
        Some(g.rng.pick(&[Pat::Abort, Pat::Fail]))
    }),
    (30, Some(Family::Calls), Generator::call),
    (5, Some(Family::Calls), |_| Some(Pat::With)),
];

const CODE: &[Form] = &[
    (6, Some(Family::Tests), |g| Some(Pat::If(g.code()))),
    (3, Some(Family::Tests), |g| g.binding(Pat::Let)),
    (3, Some(Family::Tests), |g| g.binding(Pat::IfLet)),
    (12, Some(Family::Effects), |g| Some(Pat::Do(g.code()))),
];

impl Generator {
    fn one_of(&mut self, forms: &[Form]) -> Option<Pat> {
        let allowed = forms
            .iter()
            .filter(|(_, family, _)| family.is_none_or(|family| self.uses(family)));
        let weighted =
            allowed.flat_map(|&(weight, _, make)| std::iter::repeat_n(make, weight.into()));
        self.rng.choice(weighted.collect::<Vec<_>>())?(self)
    }

    fn surely_one_of(&mut self, forms: &[Form]) -> Pat {
        self.budget = self.budget.saturating_sub(1);
        loop {
            if let Some(pat) = self.one_of(forms) {
                return pat;
            }
        }
    }

    pub fn bare_element(&mut self) -> Pat {
        match self.surely_one_of(if self.notation.is_text() {
            TEXT
        } else {
            ELEMENTS
        }) {
            Pat::Bind(..) | Pat::Again(_) => Pat::Any,
            pat => pat,
        }
    }

    /// One element of a list or slice; in text, any primitive.
    pub fn element(&mut self) -> Pat {
        if self.notation.is_text() {
            let pat = self.surely_one_of(TEXT);
            return self.perhaps_named(pat, Kind::Segment);
        }
        let pat = self.surely_one_of(ELEMENTS);
        self.perhaps_named(pat, Kind::Element)
    }

    /// Anything that marks count and that can stand by itself.
    pub fn counted(&mut self) -> Pat {
        if self.uses(Family::Windows) || self.rng.percent(48) {
            return self.element();
        }
        let pat = self.surely_one_of(SEGMENTS);
        // A slice has no `?` and `??`: the pattern decides what its name binds.
        let kind = if self.notation.is_slice() && is_element(&pat) {
            Kind::Element
        } else {
            Kind::Segment
        };
        self.perhaps_named(pat, kind)
    }

    /// Something that matches at least one element.
    pub fn consumer(&mut self) -> Pat {
        match self.rng.u8(..5) {
            0 => Pat::Any,
            _ if self.notation.is_text() => Pat::Text(self.text()),
            _ => Pat::Literal(self.atom()),
        }
    }

    pub fn perhaps_named(&mut self, pat: Pat, kind: Kind) -> Pat {
        let chance = match pat {
            Pat::Bind(..)
            | Pat::Again(_)
            | Pat::Tail(_)
            | Pat::Cursor(_)
            | Pat::Call(Call {
                yielded: Some(_), ..
            }) => 0,
            Pat::Any | Pat::Gap | Pat::Commit | Pat::Span(_) | Pat::Break(_) => 65,
            Pat::Literal(_) | Pat::Text(_) | Pat::Fence | Pat::Abort | Pat::Fail => 5,
            _ => 30,
        };
        let named = self.uses(Family::Names) && self.rng.percent(chance);
        match named.then(|| self.declare(kind)).flatten() {
            Some(var) => Pat::Bind(var, pat.into()),
            None => pat,
        }
    }

    /// Adds about `length` counted elements, and code among them, to the level that is open.
    pub fn sequence(&mut self, length: usize) -> Vec<Pat> {
        let mut all = Vec::new();
        for index in 0..length {
            if self.budget == 0 && index > 0 {
                break;
            }
            if !self.uses(Family::Windows) && self.rng.percent(25) {
                all.extend(self.one_of(CODE));
            }
            if self.uses(Family::Control) && self.rng.percent(20) {
                let commit = self.perhaps_named(Pat::Commit, Kind::Segment);
                self.complete(commit, &mut all);
                if let Some(position) = self.rng.percent(25).then(|| self.position()).flatten() {
                    self.complete(position, &mut all);
                }
                if index + 1 == length && self.rng.percent(20) {
                    break;
                }
            } else if self.uses(Family::Effects) && self.rng.percent(20) {
                self.guarded_gap(&mut all);
                continue;
            }
            let pat = self.counted();
            self.complete(pat, &mut all);
        }
        if !self.uses(Family::Windows) && self.rng.percent(20) {
            all.extend(self.one_of(CODE));
        }
        all
    }

    pub fn complete(&mut self, pat: Pat, all: &mut Vec<Pat>) {
        self.levels
            .last_mut()
            .expect("a level is open")
            .done
            .push(pat.clone());
        all.push(pat);
    }

    pub fn gap(&mut self, all: &mut Vec<Pat>) {
        let gap = self.perhaps_named(Pat::Gap, Kind::Segment);
        self.complete(gap, all);
    }

    fn guarded_gap(&mut self, all: &mut Vec<Pat>) {
        self.gap(all);
        let (go_on, retry) = self.rng.pick(&[(true, false), (false, true), (true, true)]);
        let (go_on, retry) = (go_on.then(|| self.code()), retry.then(|| self.code()));
        let gap = all.pop().map(|gap| Pat::Guarded {
            gap: gap.into(),
            go_on,
            retry,
        });
        all.extend(gap);
    }

    /// A name for the place reached, where the notation has one.
    fn position(&mut self) -> Option<Pat> {
        match self.notation {
            Notation::List if !self.has_cells() => None,
            Notation::List => self.declare(Kind::Tail).map(Pat::Tail),
            Notation::Str | Notation::Bytes => self.declare(Kind::Number).map(Pat::Cursor),
            Notation::Items | Notation::Integers(_) => None,
        }
    }

    fn binding(&mut self, form: fn(Var, Code) -> Pat) -> Option<Pat> {
        let code = self.code();
        Some(form(self.declare(Kind::Number)?, code))
    }

    fn call(&mut self) -> Option<Pat> {
        let definition = self.rng.choice(0..self.callable.len());
        let definition = definition.filter(|_| self.has_cells())?;
        let (takes, yields) = self.callable[definition];
        // A call that yields may be put in a group, which would shift a mark that counts from here.
        let access = if yields {
            Access::Closed
        } else {
            self.context.access
        };
        let argument = takes.then(|| {
            self.within(
                Context {
                    access,
                    ..self.context
                },
                Self::count,
            )
        });
        let yielded = (yields && self.rng.percent(80))
            .then(|| self.declare(Kind::Yielded))
            .flatten();
        let call = Pat::Call(Call {
            definition,
            argument,
            yielded,
        });
        // A name on a call that yields would bind the value.
        Some(if yields && yielded.is_none() {
            Pat::Seq(vec![call])
        } else {
            call
        })
    }
}

/// Whether a name on `pat`, in a slice, binds `&T` and not `&[T]`.
fn is_element(pat: &Pat) -> bool {
    match pat {
        Pat::Any
        | Pat::Literal(_)
        | Pat::OneOf(_)
        | Pat::Computed(_)
        | Pat::Not(_)
        | Pat::List(..)
        | Pat::Pair(_) => true,
        Pat::Again(var) | Pat::Equal(var) | Pat::Bind(var, _) => var.kind == Kind::Element,
        Pat::Limit(_, inner) | Pat::Expect(inner) => is_element(inner),
        Pat::Or(all) => all.iter().all(is_element),
        Pat::And(both) => both.iter().any(is_element),
        _ => false,
    }
}

/// Whether `pat` plainly cannot match nothing.
pub fn consumes(pat: &Pat) -> bool {
    use crate::pattern::Repetition::Many1;
    match pat {
        Pat::Any
        | Pat::Literal(_)
        | Pat::OneOf(_)
        | Pat::NoneOf(_)
        | Pat::Same(_)
        | Pat::Not(_)
        | Pat::Deep(_)
        | Pat::List(..)
        | Pat::Pair(_)
        | Pat::Text(_)
        | Pat::Span(_)
        | Pat::Bal(..)
        | Pat::Repeat(Many1, ..) => true,
        Pat::Len(Count::Fixed(length)) => *length > 0,
        Pat::Again(var) | Pat::Equal(var) => var.kind != Kind::Segment,
        Pat::Bind(_, inner) | Pat::Limit(_, inner) | Pat::Expect(inner) | Pat::NoCase(inner) => {
            consumes(inner)
        }
        Pat::Seq(all) | Pat::Bare(all) | Pat::AnyOrder(all, _) => all.iter().any(consumes),
        Pat::Or(all) | Pat::Either(all, _) => all.iter().all(consumes),
        Pat::And(both) | Pat::Within(both) => consumes(&both[0]),
        _ => false,
    }
}

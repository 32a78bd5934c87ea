//! Alternatives and repetitions.

use proc_macro2::{Ident, Span};

use super::Lowering;
use super::names::{Bound, Origin};
use crate::check::length::Length;
use crate::plan::expected::Expected;
use crate::plan::follow::{Follow, has_effect};
use crate::plan::operand::{Amount, Operand, Role, Var};
use crate::plan::step::{Alt, Branch, Carried, Nesting, OpKind, Order, Repeat, Step};
use crate::tree::{Kind, Notation, Pat, Primitive, Repetition};

/// One alternative, lowered.
pub struct Tried {
    pub steps: Vec<Step>,
    /// The values that every alternative gives.
    pub results: Vec<Operand>,
    names: Vec<Bound>,
    sites: Vec<(usize, Operand)>,
}

/// Whether no later alternative can match where an earlier one has.
fn are_exclusive(all: &[Pat], follow: &Follow) -> bool {
    let literal = |pat: &'_ Pat| {
        let mut first = pat.unnamed();
        while let Kind::Seq(elements) = &first.kind {
            first = elements.first()?.unnamed();
        }
        if let Kind::Text(Primitive::Literal(literal)) = &first.kind {
            Some(literal.clone())
        } else {
            None
        }
    };
    let starts: Vec<_> = all
        .iter()
        .map(|one| {
            (
                Follow::OPEN.before(one).heads,
                follow.before(one).heads,
                literal(one),
            )
        })
        .collect();
    starts.iter().enumerate().all(|(index, (own, _, literal))| {
        starts[index + 1..].iter().all(|(_, later, other)| {
            own.excludes(later)
                || literal
                    .as_ref()
                    .zip(other.as_ref())
                    .is_some_and(|(a, b)| a.excludes(b))
        })
    })
}

/// The indices that lead to `item` inside the element at `row`, if `steps` fix them.
fn path_to(item: &Operand, row: Var, steps: &[Step]) -> Option<Vec<usize>> {
    let (mut wanted, mut path) = (item.as_var()?, Vec::new());
    for op in steps.iter().rev().filter_map(Step::as_op) {
        match op.kind {
            _ if !op.outputs().contains(&wanted) => continue,
            OpKind::Split { at, item, .. } if item == wanted && at == row => return Some(path),
            OpKind::Split { item, .. } if item == wanted => path.insert(0, 0),
            OpKind::Split { .. } => *path.first_mut()? += 1,
            OpKind::Enter { .. } => {}
            _ => return None,
        }
        wanted = op.subject()?;
    }
    None
}

/// The length of every round of `body`, if that is fixed.
pub fn stride(body: &Pat) -> Option<usize> {
    Length::of(body).fixed().filter(|_| !has_effect(body))
}

impl Lowering<'_> {
    pub(super) fn attempt(&mut self, lower: impl FnOnce(&mut Self) -> Vec<Operand>) -> Tried {
        let (names, sites) = (self.names.len(), self.sites.len());
        self.choices_around += 1;
        let (steps, results) = self.apart(lower);
        self.choices_around -= 1;
        Tried {
            steps,
            results,
            names: self.names_since(names),
            sites: self.sites.split_off(sites),
        }
    }

    /// Adds the choice among `all`, whose results become `outputs`, and binds what all of them bind.
    pub(super) fn choose(
        &mut self,
        mut all: Vec<Tried>,
        mut outputs: Vec<Var>,
        is_exclusive: bool,
        source: String,
    ) {
        let mut names: Vec<Ident> = Vec::new();
        for bound in all.iter().flat_map(|one| &one.names) {
            if !names.contains(&bound.name) {
                names.push(bound.name.clone());
            }
        }
        for name in &names {
            let merged = self.merge(name, &mut all, &mut outputs);
            self.names.extend(merged);
        }
        for index in 0..all.len() {
            for (edit, site) in std::mem::take(&mut all[index].sites) {
                let output = self.locals.owned(Ident::new(
                    &format!("site{}", self.locals.owned.len()),
                    Span::call_site(),
                ));
                for (other, one) in all.iter_mut().enumerate() {
                    one.results.push(if other == index {
                        site.clone()
                    } else {
                        Operand::None
                    });
                }
                outputs.push(output);
                self.sites.push((edit, output.into()));
            }
        }
        let branches: Vec<_> = all
            .into_iter()
            .map(|one| Branch {
                steps: one.steps,
                results: one.results,
            })
            .collect();
        let is_exclusive = is_exclusive || branches.len() == 1;
        self.steps.push(Step::Alt(Alt {
            branches,
            outputs,
            is_exclusive,
            source,
        }));
    }

    /// Makes `name` one more output of alternatives: an `Option`, if some do not bind it.
    fn merge(&mut self, name: &Ident, all: &mut [Tried], outputs: &mut Vec<Var>) -> Option<Bound> {
        let bound_in = |one: &Tried| one.names.iter().find(|it| it.name == *name).cloned();
        let each: Vec<_> = all.iter().map(bound_in).collect();
        let found: Vec<_> = each.iter().flatten().collect();
        let is_partial = found.len() < each.len()
            || found.iter().any(|it| it.origin == Origin::SomeAlternatives);
        let first = match (found.iter().find(|it| it.origin != Origin::Let), is_partial) {
            (None, true) => return None,
            (first, _) => Bound::clone(first.or(found.first())?),
        };
        let origin = if is_partial {
            Origin::SomeAlternatives
        } else {
            first.origin
        };
        let (values, bound) =
            if let ([only], true) = (&found[..], is_partial && first.origin != origin) {
                let (held, option, bound) = self.in_option(Bound::clone(only));
                outputs.push(option);
                (
                    each.iter()
                        .map(|it| it.as_ref().map_or(Operand::None, |_| held.clone()))
                        .collect(),
                    bound,
                )
            } else {
                let value = |bound: &Option<Bound>| match bound {
                    Some(it) if is_partial && it.origin != origin => {
                        Operand::Some(Box::new(it.value.clone()))
                    }
                    Some(it) => it.value.clone(),
                    None => Operand::None,
                };
                let values: Vec<_> = each.iter().map(value).collect();
                let bare: Vec<_> = found.iter().map(|it| it.value.clone()).collect();
                let output = self.holder(name, &bare);
                outputs.push(output);
                (
                    values,
                    Bound {
                        value: output.into(),
                        ..first
                    },
                )
            };
        for (one, value) in all.iter_mut().zip(values) {
            one.results.push(value);
        }
        Some(Bound { origin, ..bound })
    }

    /// What an alternative hands on for a name that others lack, the variable that takes that or
    /// `None`, and the name from there on. What is collected is worked out only when it is used.
    fn in_option(&mut self, bound: Bound) -> (Operand, Var, Bound) {
        let (fields, is_lazy) = (bound.value.fields(), bound.value.is_collected());
        let held = if is_lazy {
            Operand::Tuple(fields.clone())
        } else {
            bound.value.clone()
        };
        let option = self.holder(&bound.name, std::slice::from_ref(&held));
        let value = if is_lazy {
            Operand::Optional {
                option,
                fields,
                each: Box::new(bound.value),
            }
        } else {
            option.into()
        };
        (
            Operand::Some(Box::new(held)),
            option,
            Bound { value, ..bound }.collected(),
        )
    }

    /// A variable that can hold any of `values`.
    fn holder(&mut self, name: &Ident, values: &[Operand]) -> Var {
        let is_owned = |value: &Operand| {
            value.is_collected() || value.vars().iter().any(|var| var.role == Role::Owned)
        };
        if values.iter().any(is_owned) {
            self.locals.owned(name.clone())
        } else {
            self.var(Role::Part, 0)
        }
    }

    pub(super) fn alternatives(&mut self, pat: &Pat, all: &[Pat], at: Var, follow: &Follow) -> Var {
        if let Some(next) = self.alternative_characters(all, at) {
            return next;
        }
        let pieces = super::literals::pieces(all);
        let end_of = |this: &mut Self, piece: &[Pat]| match piece {
            [one] => this.pattern(one, at, follow),
            run => this.noted(
                at,
                || Expected::any_of(run, Notation::Text),
                |this| this.literal_set(run, at),
            ),
        };
        if let [only @ [_, _, ..]] = pieces[..] {
            return end_of(self, only);
        }
        let tried = (pieces.iter())
            .map(|piece| self.attempt(|this| vec![end_of(this, piece).into()]))
            .collect();
        let end = self.beside(at);
        self.choose(
            tried,
            vec![end],
            self.is_settled(pat)
                || (self.trusts_heads() && pieces.len() == all.len() && are_exclusive(all, follow)),
            pat.text(self.notation()),
        );
        end
    }

    pub(super) fn element_alternatives(&mut self, pat: &Pat, all: &[Pat], item: Var) {
        let attempt = |one| {
            self.attempt(|this| {
                this.element(one, item);
                Vec::new()
            })
        };
        let tried = all.iter().map(attempt).collect();
        self.choose(
            tried,
            Vec::new(),
            self.trusts_heads() && are_exclusive(all, &Follow::OPEN),
            pat.text(self.notation()),
        );
    }

    fn optional(&mut self, pat: &Pat, body: &Pat, at: Var, follow: &Follow) -> Var {
        let mut present = self.attempt(|this| vec![this.optional_part(body, at, follow).into()]);
        let mut absent = self.attempt(|_| vec![at.into()]);
        let mut outputs = vec![self.beside(at)];
        let mut names = Vec::new();
        for bound in std::mem::take(&mut present.names) {
            let (held, option, bound) = self.in_option(bound);
            present.results.push(held);
            absent.results.push(Operand::None);
            outputs.push(option);
            names.push(bound);
        }
        let (end, is_exclusive) = (
            outputs[0],
            self.is_settled(pat) || self.excludes_what_follows(body, follow),
        );
        self.choose(
            vec![present, absent],
            outputs,
            is_exclusive,
            pat.text(self.notation()),
        );
        self.names.extend(names);
        end
    }

    /// Whether the analysis of the whole grammar has found that this choice need not be resumed.
    pub(super) fn is_settled(&self, pat: &Pat) -> bool {
        self.locals.advice.settled.contains(&pat.id)
    }

    pub(super) fn excludes_what_follows(&self, body: &Pat, follow: &Follow) -> bool {
        self.trusts_heads() && Follow::OPEN.before(body).heads.excludes(&follow.heads)
    }

    /// With transforms, a list pattern can match a term that has another head, or none.
    pub(super) fn trusts_heads(&self) -> bool {
        self.with().is_empty()
    }

    pub(super) fn repetition(
        &mut self,
        pat: &Pat,
        repetition: Repetition,
        body: &Pat,
        at: Var,
        follow: &Follow,
    ) -> Var {
        if repetition == Repetition::Opt {
            return self.optional(pat, body, at, follow);
        }
        let round = |this: &mut Self, current| this.round((pat, body), current, follow);
        let mut repeat = self.rounds(pat, at, stride(body), round);
        let is_lazy = repetition == Repetition::Arbno;
        repeat.order = match (
            self.is_settled(pat) || self.excludes_what_follows(body, follow),
            is_lazy,
        ) {
            (true, _) => Order::MostOnly {
                otherwise_fewest_first: is_lazy,
            },
            (false, true) => Order::FewestFirst,
            (false, false) => Order::MostFirst,
        };
        repeat.needs_a_round = repetition == Repetition::Many1;
        let end = repeat.carried[0].last;
        self.steps.push(Step::Repeat(repeat));
        end
    }

    /// One round of `pat`, which must take something, when `follow` follows the repetition.
    pub(super) fn round(&mut self, (pat, body): (&Pat, &Pat), from: Var, follow: &Follow) -> Var {
        let to = self.optional_part(body, from, &follow.after_round(body));
        let may_stall = Length::of(body).least == 0 || has_effect(body);
        if may_stall && !self.locals.advice.advancing.contains(&pat.id) {
            self.op(OpKind::Advanced { from, to });
        }
        to
    }

    /// Any number of rounds, most first, with their names collected. `round` lowers one.
    pub(super) fn rounds(
        &mut self,
        pat: &Pat,
        at: Var,
        stride: Option<usize>,
        round: impl FnOnce(&mut Self, Var) -> Var,
    ) -> Repeat {
        let current = self.beside(at);
        let (mut carried, mut collected) = (Vec::new(), Vec::new());
        let round = self.attempt(|this| {
            let known = this.names.len();
            this.repetitions_around += 1;
            let next = round(this, current);
            this.repetitions_around -= 1;
            carried.push(Carried {
                first: at.into(),
                current,
                next,
                last: this.beside(at),
            });
            let has_columns =
                this.locals.only_formats_see_names && this.choices_around == 1 && stride == Some(1);
            for bound in this.names_since(known) {
                if has_columns && let Some(path) = path_to(&bound.value, current, &this.steps) {
                    let value = Operand::Column(at, carried[0].last, path);
                    collected.push(Bound { value, ..bound }.collected());
                    continue;
                }
                let (rounds, name) = this.collect(bound);
                carried.push(rounds);
                collected.push(name);
            }
            Vec::new()
        });
        self.names.extend(collected);
        Repeat {
            order: Order::MostFirst,
            needs_a_round: false,
            carried,
            body: round.steps,
            stride,
            looks_around: pat.contains(&|inner| self.may_look_far(inner)),
            memo: None,
            source: pat.text(self.notation()),
        }
    }

    fn may_look_far(&self, pat: &Pat) -> bool {
        matches!(&pat.kind, Kind::Peek(_, inner)
            if self.notation() != Notation::Text || Length::of(inner).most.is_none())
    }

    /// Logs what this round bound to a name, and gives the name for all rounds.
    pub(super) fn collect(&mut self, mut bound: Bound) -> (Carried, Bound) {
        let log = self.locals.numbered(Role::Log);
        let [current, next, last] = [(); 3].map(|()| self.var(Role::Rounds, 0));
        let nesting = match (self.repetitions_around, self.locals.advice.is_plain) {
            (0, true) => Nesting::Plain,
            (0, false) => Nesting::Outermost,
            _ => Nesting::Inner,
        };
        if nesting == Nesting::Plain
            && let Operand::Run(..) | Operand::Yielded(..) = bound.value
        {
            let value = bound.value;
            bound.value = self
                .compute(Role::Part, |copy| OpKind::Copy { value, copy })
                .into();
        }
        let fields = bound.value.fields();
        self.op(OpKind::AddRound {
            log,
            rounds: current,
            fields: Operand::Tuple(fields.clone()),
            nesting,
            next,
        });
        let value = Operand::Collected {
            log,
            rounds: last,
            fields,
            each: Box::new(bound.value),
        };
        (
            Carried {
                first: Operand::NoRounds,
                current,
                next,
                last,
            },
            Bound { value, ..bound }.collected(),
        )
    }

    /// `#longest($)` is `#many(_)`.
    pub(super) fn longest(&mut self, pat: &Pat, at: Var) -> Var {
        let (current, last) = (self.beside(at), self.beside(at));
        let (body, next) = self.apart(|this| this.skip(current, Amount::Fixed(1)));
        let (carried, source) = (
            vec![Carried {
                first: at.into(),
                current,
                next,
                last,
            }],
            pat.text(self.notation()),
        );
        self.steps.push(Step::Repeat(Repeat {
            order: Order::MostFirst,
            needs_a_round: false,
            carried,
            body,
            stride: Some(1),
            looks_around: false,
            memo: None,
            source,
        }));
        last
    }
}

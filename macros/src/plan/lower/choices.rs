//! Alternatives, repetitions and `#any_order`.

use proc_macro2::{Ident, Span};

use super::Lowering;
use super::names::Bound;
use crate::check::length::Length;
use crate::plan::follow::{Follow, has_effect};
use crate::plan::operand::{Amount, Operand, Role, Var};
use crate::plan::step::{Alt, Branch, Carried, Nesting, OpKind, Order, Repeat, ScanKind, Step};
use crate::tree::{Kind, Pat, Primitive, Repetition};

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
        for bound in all
            .first()
            .map(|first| first.names.clone())
            .unwrap_or_default()
        {
            let value_in = |one: &Tried| {
                one.names
                    .iter()
                    .find(|other| other.name == bound.name)
                    .map(|other| other.value.clone())
            };
            let Some(values) = all.iter().map(value_in).collect::<Option<Vec<_>>>() else {
                continue;
            };
            let output = self.holder(&bound.name, &values);
            all.iter_mut()
                .zip(values)
                .for_each(|(one, value)| one.results.push(value));
            outputs.push(output);
            self.names.push(Bound {
                value: output.into(),
                ..bound
            });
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
            run => this.literal_set(run, at),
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
            self.trusts_heads() && pieces.len() == all.len() && are_exclusive(all, follow),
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
        let mut present = self.attempt(|this| vec![this.pattern(body, at, follow).into()]);
        let mut absent = self.attempt(|_| vec![at.into()]);
        let mut outputs = vec![self.beside(at)];
        let mut names = Vec::new();
        for bound in std::mem::take(&mut present.names) {
            let fields = bound.value.fields();
            let held = if bound.value.is_collected() {
                Operand::Tuple(fields.clone())
            } else {
                bound.value.clone()
            };
            let option = self.holder(&bound.name, std::slice::from_ref(&held));
            present.results.push(Operand::Some(Box::new(held)));
            absent.results.push(Operand::None);
            outputs.push(option);
            let is_lazy = bound.value.is_collected();
            let value = if is_lazy {
                Operand::Optional {
                    option,
                    fields,
                    each: Box::new(bound.value),
                }
            } else {
                option.into()
            };
            names.push(Bound { value, ..bound });
        }
        let (end, is_exclusive) = (outputs[0], self.excludes_what_follows(body, follow));
        self.choose(
            vec![present, absent],
            outputs,
            is_exclusive,
            pat.text(self.notation()),
        );
        self.names.extend(names);
        end
    }

    fn excludes_what_follows(&self, body: &Pat, follow: &Follow) -> bool {
        self.trusts_heads() && Follow::OPEN.before(body).heads.excludes(&follow.heads)
    }

    /// With transforms, a list pattern can match a term that has another head, or none.
    fn trusts_heads(&self) -> bool {
        self.setting
            .rule
            .is_none_or(|(_, rule)| rule.with.is_empty())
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
        let (current, length) = (self.beside(at), Length::of(body));
        let mut carried = Vec::new();
        let mut collected = Vec::new();
        let round = self.attempt(|this| {
            let known = this.names.len();
            this.repetitions_around += 1;
            let next = this.pattern(body, current, &follow.after_round(body));
            this.repetitions_around -= 1;
            if length.least == 0 || has_effect(body) {
                this.op(OpKind::Advanced {
                    from: current,
                    to: next,
                });
            }
            carried.push(Carried {
                first: at.into(),
                current,
                next,
                last: this.beside(at),
            });
            let has_columns = this.locals.only_formats_see_names
                && this.choices_around == 1
                && length.fixed() == Some(1);
            for bound in this.names_since(known) {
                if has_columns && let Some(path) = path_to(&bound.value, current, &this.steps) {
                    let value = Operand::Column(at, carried[0].last, path);
                    collected.push(Bound { value, ..bound });
                    continue;
                }
                let (rounds, name) = this.collect(bound);
                carried.push(rounds);
                collected.push(name);
            }
            Vec::new()
        });
        self.names.extend(collected);
        let is_lazy = repetition == Repetition::Arbno;
        let order = match (self.excludes_what_follows(body, follow), is_lazy) {
            (true, _) => Order::MostOnly {
                otherwise_fewest_first: is_lazy,
            },
            (false, true) => Order::FewestFirst,
            (false, false) => Order::MostFirst,
        };
        let (end, source) = (carried[0].last, pat.text(self.notation()));
        let needs_a_round = repetition == Repetition::Many1;
        let stride = length.fixed().filter(|_| !has_effect(body));
        self.steps.push(Step::Repeat(Repeat {
            order,
            needs_a_round,
            carried,
            body: round.steps,
            stride,
            memo: None,
            source,
        }));
        end
    }

    /// Logs what this round bound to a name, and gives the name for all rounds.
    fn collect(&mut self, bound: Bound) -> (Carried, Bound) {
        let log = self.locals.numbered(Role::Log);
        let [current, next, last] = [(); 3].map(|()| self.var(Role::Rounds, 0));
        let fields = bound.value.fields();
        let nesting = if self.repetitions_around == 0 {
            Nesting::Outermost
        } else {
            Nesting::Inner
        };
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
            Bound { value, ..bound },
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
            memo: None,
            source,
        }));
        last
    }

    pub(super) fn any_order(&mut self, pat: &Pat, all: &[Pat], from: Var, follow: &Follow) -> Var {
        let (rest, others): (Vec<_>, Vec<_>) = all.iter().partition(|one| one.is_gap());
        let count = others.iter().filter(|one| one.is_counted()).count();
        let mut to = self.skip(from, Amount::of(count));
        if let Some(rest) = rest.first() {
            let gap = Pat {
                kind: Kind::Gap(crate::tree::Growth::ShortestFirst),
                ..rest.unnamed().clone()
            };
            to = self.pattern(
                &gap,
                to,
                if has_effect(pat) {
                    &Follow::OPEN
                } else {
                    follow
                },
            );
        }
        let mut taken: Vec<(&Pat, Var)> = Vec::new();
        for one in others {
            if let Kind::Clauses(clauses) = &one.kind {
                self.clauses(clauses);
                continue;
            }
            let (at, item) = (self.beside(from), self.var(Role::Item, from.row));
            let next = Var {
                role: Role::At,
                ..item
            };
            self.scan(
                ScanKind::Within {
                    from,
                    to: Some(to),
                    at,
                    item,
                    next,
                },
                one,
            );
            self.place_item(item, at, next);
            for &(earlier, place) in &taken {
                if !self.excludes_what_follows(earlier, &Follow::OPEN.before(one)) {
                    self.op(OpKind::OtherPlace { at, other: place });
                }
            }
            self.element(one, item);
            taken.push((one, at));
        }
        let leftover = Operand::Leftover {
            from,
            to,
            taken: taken.iter().map(|&(_, at)| at).collect(),
        };
        let mut named = rest.first().copied();
        while let Some(Pat {
            kind: Kind::Bind(binder, inner),
            ..
        }) = named
        {
            self.bind(binder, pat, leftover.clone());
            named = Some(inner);
        }
        to
    }
}

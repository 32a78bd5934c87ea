//! The forms that hold other patterns.

use std::collections::HashSet;

use flipmatch_syntax::check::length::Length;

use super::{Compiler, Setting};
use crate::error::Checked;
use crate::program::{Address, AnyOrder, Binding, Code, Op, Order, Origin, Progress, Reach};
use crate::tree::{Kind, Pat, Repetition};

/// With fewer patterns in an `#any_order`, all orders are soon tried.
const WORTH_LEARNING: usize = 6;

impl Compiler<'_> {
    pub(super) fn part(&mut self, pat: &Pat) -> Checked<()> {
        self.element(pat, Setting::default()).map(drop)
    }

    pub(super) fn or(&mut self, options: &[Pat]) -> Checked<()> {
        let before = self.site.newest_name;
        let mut bound = Vec::new();
        let mut exits = Vec::new();
        let binds = |pat: &Pat| matches!(pat.kind, Kind::Bind(..) | Kind::Clauses(_));
        let has_names = options.iter().any(|option| option.contains(&binds));
        for (index, option) in options.iter().enumerate() {
            self.site.newest_name = before;
            let fork = (index + 1 < options.len()).then(|| self.hole());
            self.part(option)?;
            let end = has_names.then(|| self.hole());
            if let Some(fork) = fork {
                exits.push(self.hole());
                self.ops[fork] = Op::OrElse(self.ops.len());
            }
            bound.extend(end.map(|end| (end, self.names_since(before))));
        }
        self.site.newest_name = before;
        self.merge(&bound);
        for exit in exits {
            self.ops[exit] = Op::Jump(self.ops.len());
        }
        self.memo();
        Ok(())
    }

    /// Declares the names of alternatives, each of which has left a hole at its end.
    fn merge(&mut self, bound: &[(Address, Vec<Binding>)]) {
        let mut ends = vec![(Vec::new(), Vec::new()); bound.len()];
        let mut seen = HashSet::new();
        for Binding { name, .. } in bound.iter().flat_map(|(_, names)| names) {
            if !seen.insert(name) {
                continue;
            }
            let origin_in =
                |names: &[Binding]| Some(names.iter().rfind(|it| it.name == *name)?.origin);
            let origins: Vec<_> = bound.iter().map(|(_, names)| origin_in(names)).collect();
            let is_let = origins.iter().flatten().all(|&it| it == Origin::Let);
            let is_partial =
                origins.contains(&None) || origins.contains(&Some(Origin::SomeAlternatives));
            let origin = match (is_partial, is_let) {
                (true, true) => continue,
                (true, false) => Origin::SomeAlternatives,
                (false, true) => Origin::Let,
                (false, false) => Origin::Pattern,
            };
            let slot = self.declare_from(name, origin);
            for (own, (bound, unbound)) in origins.iter().zip(&mut ends).filter(|_| is_partial) {
                match own {
                    None => unbound.push(slot),
                    Some(Origin::SomeAlternatives) => {}
                    Some(_) => bound.push(slot),
                }
            }
        }
        for (&(end, _), (bound, unbound)) in bound.iter().zip(ends) {
            self.ops[end] = Op::Optional { bound, unbound };
        }
    }

    pub(super) fn and(&mut self, all: &[Pat]) -> Checked<()> {
        let start = self.note(Op::Save);
        let mut end = None;
        for pat in all {
            self.ops.extend(end.map(|_| Op::Rewind(start)));
            self.ops.push(Op::Isolate);
            self.part(pat)?;
            self.ops.extend(end.map(Op::EndsAt));
            end = end.or_else(|| Some(self.note(Op::Save)));
        }
        self.ops.push(Op::Rejoin(start));
        self.memo();
        Ok(())
    }

    pub(super) fn not(&mut self, inner: &Pat) -> Checked<()> {
        // Where there is no element, the pattern inside is not even tried.
        let start = self.note(Op::Save);
        self.ops.extend([Op::Skip(1), Op::Rewind(start)]);
        self.refute(inner)?;
        self.ops.push(Op::Skip(1));
        Ok(())
    }

    /// Goes on from here if `inner` does not match. Its names are its own.
    pub(super) fn refute(&mut self, inner: &Pat) -> Checked<()> {
        let before = self.site.newest_name;
        let height = self.note(Op::Height);
        let fork = self.hole();
        self.ops.push(Op::Isolate);
        self.part(inner)?;
        self.ops.push(Op::Refute(height));
        self.ops[fork] = Op::OrElse(self.ops.len());
        self.site.newest_name = before;
        Ok(())
    }

    pub(super) fn repeat(&mut self, kind: Repetition, body: &Pat) -> Checked<()> {
        let before = self.site.newest_name;
        let start = self.hole();
        let outer = std::mem::replace(&mut self.repetition, start);
        let top = self.ops.len();
        self.memo();
        let fork = (kind != Repetition::Many1).then(|| self.hole());
        let may_be_empty = kind != Repetition::Opt && Length::of(body).least == 0;
        let round = may_be_empty.then(|| self.note(Op::Save));
        self.ops.extend(round.map(|_| Op::Isolate));
        self.part(body)?;
        self.ops.extend(
            round
                .into_iter()
                .flat_map(|start| [Op::Advanced(start), Op::Rejoin(start)]),
        );

        let inner = self.names_since(before);
        (self.site.newest_name, self.repetition) = (before, outer);
        let pairs: Vec<_> = (inner.iter())
            .map(|it| (it.slot, self.declare(&it.name)))
            .collect();
        self.ops[start] = Op::StartRounds(pairs.iter().map(|pair| pair.1).collect());
        self.ops.push(Op::EndRound(pairs));
        self.ops.extend(match kind {
            Repetition::Opt => None,
            Repetition::Many1 => Some(Op::Prefer(top)),
            Repetition::Many | Repetition::Arbno => Some(Op::Jump(top)),
        });
        if let Some(fork) = fork {
            let exit = self.ops.len();
            self.ops[fork] = if kind == Repetition::Arbno {
                Op::Prefer(exit)
            } else {
                Op::OrElse(exit)
            };
        }
        self.memo();
        Ok(())
    }

    pub(super) fn limit(&mut self, count: Box<Code>, inner: &Pat) -> Checked<()> {
        let height = self.slot();
        let start = self.note(Op::Save);
        self.ops
            .extend([Op::StartLimit(height, count), Op::Isolate]);
        let outer = self.limit.replace(height);
        self.part(inner)?;
        self.limit = outer;
        self.ops
            .extend([Op::CountResult(height), Op::Rejoin(start)]);
        self.memo();
        Ok(())
    }

    pub(super) fn deep(&mut self, inner: &Pat) -> Checked<()> {
        let after = self.slot();
        self.ops.push(Op::EnterDeep {
            after,
            filter: Box::new(self.filter(inner)),
        });
        self.alone(inner, after)?;
        self.memo();
        Ok(())
    }

    pub(super) fn any_order(&mut self, all: &[Pat], setting: Setting<'_>) -> Checked<()> {
        let (gaps, patterns): (Vec<_>, Vec<_>) = all.iter().partition(|pat| pat.is_gap());
        let reach = match setting.rest.and_then(Length::fixed) {
            _ if gaps.is_empty() => Reach::Exact,
            Some(least) => Reach::Leaving(least),
            _ => Reach::Growing,
        };
        let counted = patterns.iter().filter(|pat| pat.is_counted());
        let filters: Vec<_> = counted.map(|pat| self.filter(pat)).collect();
        let count = filters.len();
        let (extent, after) = (self.slot(), self.slot());
        self.ops.push(Op::AnyOrder(Box::new(AnyOrder {
            filters,
            reach,
            extent,
            after,
        })));
        let height = self.note(Op::Height);

        let orders = (self.may_prune && count >= WORTH_LEARNING).then(|| self.slot());
        self.ops.extend(orders.map(|into| Op::NewOrders {
            extent,
            patterns: count,
            into,
        }));

        let mut earlier = Vec::new();
        for pat in patterns {
            if !pat.is_counted() {
                self.part(pat)?;
                continue;
            }
            let picked = self.slot();
            self.ops.push(Op::Pick {
                extent,
                earlier: earlier.as_slice().into(),
                picked,
            });
            let order = orders.map(|orders| Order {
                orders,
                extent,
                picked,
                pattern: earlier.len(),
            });
            let learner = order.filter(|_| pat.stands_apart_among(all));
            self.ops
                .extend(learner.map(|it| Op::Order(it, Progress::Trying)));
            self.alone(pat, after)?;
            self.ops
                .extend(order.map(|it| Op::Order(it, Progress::Matched)));
            earlier.push(picked);
        }
        self.ops.push(Op::Rewind(after));
        let into = self.slot();
        let mut gap = gaps.first().copied();
        if gap.is_some_and(|gap| matches!(gap.kind, Kind::Bind(..))) {
            self.ops.push(Op::Leftover {
                extent,
                picked: earlier.into(),
                into,
            });
        }
        while let Some(Kind::Bind(binder, inner)) = gap.map(|gap| &gap.kind) {
            self.bind_slot(binder, into);
            gap = Some(inner);
        }
        self.ops.push(if self.may_prune {
            Op::Settle(height, self.limit)
        } else {
            Op::Memo(self.limit)
        });
        Ok(())
    }
}

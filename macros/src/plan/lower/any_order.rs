//! `#any_order`: a scan of its elements for each of its patterns.

use proc_macro2::{Ident, Span};

use super::Lowering;
use crate::plan::follow::{Follow, has_effect};
use crate::plan::grammar::advice::has_own_effect;
use crate::plan::operand::{Amount, Operand, Role, Var};
use crate::plan::step::{OpKind, ScanKind};
use crate::tree::{Growth, Kind, Pat};

/// With fewer patterns that may want the element of an earlier one, all orders are soon tried.
const WORTH_LEARNING: usize = 5;

impl Lowering<'_> {
    pub(super) fn any_order(&mut self, pat: &Pat, all: &[Pat], from: Var, follow: &Follow) -> Var {
        let (rest, others): (Vec<_>, Vec<_>) = all.iter().partition(|one| one.is_gap());
        let count = others.iter().filter(|one| one.is_counted()).count();
        let mut to = self.skip(from, Amount::of(count));
        if let Some(rest) = rest.first() {
            let gap = Pat {
                kind: Kind::Gap(Growth::ShortestFirst),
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
        let orders = self.orders(pat, &others, from, to);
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
                if self.are_rivals(earlier, one) {
                    self.op(OpKind::OtherPlace { at, other: place });
                }
            }
            let (pattern, learner) = (taken.len(), orders.filter(|_| one.stands_apart_among(all)));
            let refusal = |is_refused| {
                learner.map(|orders| {
                    OpKind::Refusal {
                        orders,
                        pattern,
                        from,
                        at,
                        is_refused,
                    }
                    .into()
                })
            };
            self.steps.extend(refusal(true));
            self.element(one, item);
            self.steps.extend(refusal(false));
            let room = |orders| {
                OpKind::LeavesEnough {
                    orders,
                    pattern,
                    from,
                    at,
                }
                .into()
            };
            self.steps
                .extend(orders.filter(|_| pattern + 1 < count).map(room));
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

    fn are_rivals(&self, earlier: &Pat, later: &Pat) -> bool {
        !self.excludes_what_follows(earlier, &Follow::OPEN.before(later))
    }

    /// Starts a table of what the patterns refuse, if the orders are many and some may be skipped.
    fn orders(&mut self, pat: &Pat, all: &[&Pat], from: Var, to: Var) -> Option<Var> {
        let all: Vec<_> = all.iter().filter(|one| one.is_counted()).collect();
        let has_rival = |index: &usize| {
            all[..*index]
                .iter()
                .any(|it| self.are_rivals(it, all[*index]))
        };
        let asks_chart = has_effect(pat);
        let may_skip = !asks_chart || (self.locals.advice.chart.is_some() && !has_own_effect(pat));
        if !may_skip
            || !self.watched.is_empty()
            || (0..all.len()).filter(has_rival).count() < WORTH_LEARNING
        {
            return None;
        }
        let name = format!("orders{}", self.locals.owned.len());
        let orders = self.locals.owned(Ident::new(&name, Span::call_site()));
        self.op(OpKind::NewOrders {
            from,
            to,
            patterns: all.len(),
            asks_chart,
            orders,
        });
        Some(orders)
    }
}

//! `#repeat` and `#sep`. Each is one [`Repeat`] that carries a counter, so its body is written once.

use super::Lowering;
use super::choices::stride;
use super::names::Bound;
use crate::check::length::Length;
use crate::plan::follow::{Follow, has_effect};
use crate::plan::operand::{Amount, Operand, Role, Var};
use crate::plan::step::{Carried, OpKind, Order, Repeat, Sign, Step};
use crate::tree::code::{Count, Most, Times};
use crate::tree::{Pat, Separated};

impl Lowering<'_> {
    pub(super) fn counted_rounds(
        &mut self,
        pat: &Pat,
        (times, body): (&Times, &Pat),
        at: Var,
        follow: &Follow,
    ) -> Var {
        let (least, most) = self.bounds(times);
        let counter = self.counter(Role::Counter);
        let mut repeat = self.rounds(pat, at, stride(body), |this, current| {
            let (count, next) = (counter.current, counter.next);
            this.op(match most {
                Some(most) => OpKind::NextRound {
                    count,
                    least,
                    most,
                    next,
                },
                None => OpKind::CountTo { count, least, next },
            });
            this.round((pat, body), current, follow)
        });
        let is_exact = most == Some(least) && !has_effect(body);
        if is_exact || self.is_settled(pat) || self.excludes_what_follows(body, follow) {
            repeat.order = Order::MOST_ONLY;
        }
        self.finish_rounds(repeat, counter, least)
    }

    fn bounds(&mut self, times: &Times) -> (Amount, Option<Amount>) {
        let (least, most) = match times {
            Times::Range(least, most) => (self.count(least), most),
            Times::Computed(code) => {
                let [least, most] = [(); 2].map(|()| self.var(Role::Part, 0));
                let code = self.snippet(code);
                self.op(OpKind::Times { code, least, most });
                return (Amount::Computed(least), Some(Amount::Computed(most)));
            }
        };
        let most = match most {
            Most::Unlimited => None,
            Most::UpTo(most) => Some(self.amount(most, Sign::UpTo)),
            Most::Below(end) => Some(self.amount(&Count::Computed(end.clone()), Sign::Below)),
        };
        (least, most)
    }

    pub(super) fn separated_rounds(
        &mut self,
        pat: &Pat,
        form: &Separated,
        at: Var,
        follow: &Follow,
    ) -> Var {
        let Separated {
            item,
            separator,
            needs_one,
        } = form;
        let begun = self.counter(Role::Begun);
        let after_item = follow.after_item(form);
        let may_stall = (Length::of(item).least + Length::of(separator).least == 0
            || has_effect(pat))
            && !self.locals.advice.advancing.contains(&pat.id);
        let mut of_separator = Vec::new();
        let mut repeat = self.rounds(pat, at, None, |this, current| {
            let start;
            (start, of_separator) =
                this.separator(separator, begun.current, current, &after_item.before(item));
            let next =
                this.after_optional_start(current, |this| this.pattern(item, start, &after_item));
            if may_stall {
                // Only the first item may be all that a round matches, and be empty.
                this.not(|this| {
                    this.op(OpKind::Enough {
                        count: begun.current,
                        least: Amount::Fixed(1),
                    });
                    this.not(|this| {
                        this.op(OpKind::Advanced {
                            from: current,
                            to: next,
                        });
                    });
                });
            }
            this.op(OpKind::Copy {
                value: Operand::Number(1),
                copy: begun.next,
            });
            next
        });
        for (rounds, name) in of_separator {
            repeat.carried.push(rounds);
            self.names.push(name);
        }
        let later = Follow::OPEN.before(item).before(separator);
        let is_settled = self.trusts_heads()
            && later.heads.excludes(&follow.heads)
            && (*needs_one || self.excludes_what_follows(item, follow));
        if is_settled || self.is_settled(pat) {
            repeat.order = Order::MOST_ONLY;
        }
        self.finish_rounds(repeat, begun, Amount::of(usize::from(*needs_one)))
    }

    /// Matches the separator unless this is the first round, and collects its names.
    fn separator(
        &mut self,
        separator: &Pat,
        begun: Var,
        at: Var,
        follow: &Follow,
    ) -> (Var, Vec<(Carried, Bound)>) {
        let mut collected = Vec::new();
        let mut later = self.attempt(|this| {
            let known = this.names.len();
            this.op(OpKind::Enough {
                count: begun,
                least: Amount::Fixed(1),
            });
            let end = this.optional_part(separator, at, follow);
            this.repetitions_around -= 1;
            collected.extend(
                this.names_since(known)
                    .into_iter()
                    .map(|bound| this.collect(bound)),
            );
            this.repetitions_around += 1;
            vec![end.into()]
        });
        let mut first = self.attempt(|this| {
            this.op(OpKind::IsFirst { count: begun });
            vec![at.into()]
        });
        let mut outputs = vec![self.beside(at)];
        for (rounds, _) in &mut collected {
            first.results.push(rounds.current.into());
            later.results.push(rounds.next.into());
            rounds.next = self.var(Role::Rounds, 0);
            outputs.push(rounds.next);
        }
        let end = outputs[0];
        self.choose(vec![first, later], outputs, true, String::new());
        (end, collected)
    }

    fn counter(&mut self, role: Role) -> Carried {
        let [current, next, last] = [(); 3].map(|()| self.var(role, 0));
        Carried {
            first: Operand::Number(0),
            current,
            next,
            last,
        }
    }

    fn finish_rounds(&mut self, mut repeat: Repeat, counter: Carried, least: Amount) -> Var {
        let (end, count) = (repeat.carried[0].last, counter.last);
        repeat.carried.insert(1, counter);
        self.steps.push(Step::Repeat(repeat));
        if least != Amount::Fixed(0) {
            self.op(OpKind::Enough { count, least });
        }
        end
    }
}

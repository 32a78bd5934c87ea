//! The forms that hold other patterns.

use super::{Compiler, Setting};
use crate::error::{Checked, Mistake};
use crate::program::{AnyOrder, Binding, Op, Origin, Reach};
use crate::tree::{Expr, Form, GapOrder, Node, Repetition, Width, with_stack};

impl Compiler<'_> {
    fn part(&mut self, node: &Node) -> Checked<()> {
        self.element(node, Setting::default()).map(drop)
    }

    pub(super) fn or(&mut self, options: &[Node]) -> Checked<()> {
        let before = self.site.newest_name;
        let mut bound = Vec::new();
        let mut exits = Vec::new();
        for (index, option) in options.iter().enumerate() {
            self.site.newest_name = before;
            let fork = (index + 1 < options.len()).then(|| self.hole());
            self.part(option)?;
            if let Some(fork) = fork {
                exits.push(self.hole());
                self.ops[fork] = Op::OrElse(self.ops.len());
            }
            bound.push((option.at, self.names_since(before)));
        }
        self.site.newest_name = before;
        for name in shared_names(&bound)? {
            self.bring_into_scope(name.clone());
        }
        for exit in exits {
            self.ops[exit] = Op::Jump(self.ops.len());
        }
        self.memo();
        Ok(())
    }

    pub(super) fn and(&mut self, all: &[Node]) -> Checked<()> {
        let start = self.note(Op::Save);
        let mut end = None;
        for node in all {
            self.ops.extend(end.map(|_| Op::Rewind(start)));
            self.ops.push(Op::Isolate);
            self.part(node)?;
            self.ops.extend(end.map(Op::EndsAt));
            end = end.or_else(|| Some(self.note(Op::Save)));
        }
        self.ops.push(Op::Rejoin(start));
        self.memo();
        Ok(())
    }

    pub(super) fn not(&mut self, inner: &Node) -> Checked<()> {
        let before = self.site.newest_name;
        // Where there is no element, the pattern inside is not even tried.
        let start = self.note(Op::Save);
        self.ops.extend([Op::Skip(1), Op::Rewind(start)]);
        let height = self.note(Op::Height);
        let fork = self.hole();
        self.ops.push(Op::Isolate);
        self.part(inner)?;
        self.ops.push(Op::Refute(height));
        self.ops[fork] = Op::OrElse(self.ops.len());
        self.ops.push(Op::Skip(1));
        self.site.newest_name = before;
        Ok(())
    }

    /// Whether these are known to match nothing at times. What has a computed length is not.
    fn are_nullable(&self, nodes: &[Node]) -> bool {
        let is_nullable = |node: &Node| match &node.form {
            _ if node.width().least > 0 => false,
            Form::Len(count) => count.as_count().is_some(),
            Form::Mark(_)
            | Form::Equal(..)
            | Form::With(..)
            | Form::Balanced(_)
            | Form::Fail
            | Form::Abort => false,
            Form::Bind(name, ..) if self.find(name).is_some() => false,
            Form::Or(options) => options.chunks(1).any(|option| self.are_nullable(option)),
            Form::Repeat(Repetition::Opt | Repetition::Many | Repetition::Arbno, _)
            | Form::Tail(_) => true,
            _ => self.are_nullable(node.children()),
        };
        with_stack(|| nodes.iter().all(is_nullable))
    }

    pub(super) fn repeat(&mut self, at: usize, kind: Repetition, body: &[Node]) -> Checked<()> {
        if kind != Repetition::Opt && self.are_nullable(body) {
            let message = format!("the body of `#{}` can match nothing", kind.name());
            return Err(Mistake::new(at, message).help("make each round take at least one element"));
        }
        let before = self.site.newest_name;
        let start = self.hole();
        let outer = std::mem::replace(&mut self.repetition, start);
        let top = self.ops.len();
        self.memo();
        let fork = (kind != Repetition::Many1).then(|| self.hole());
        let may_be_empty = kind != Repetition::Opt && Width::of(body).least == 0;
        let round = may_be_empty.then(|| self.note(Op::Save));
        self.ops.extend(round.map(|_| Op::Isolate));
        self.level(body, None, false)?;
        self.ops.extend(
            round
                .into_iter()
                .flat_map(|start| [Op::Advanced(start), Op::Rejoin(start)]),
        );

        let inner = self.names_since(before);
        (self.site.newest_name, self.repetition) = (before, outer);
        let collect = |it: &Binding| {
            let slot = self.slot_for(&it.name);
            self.bring_into_scope(Binding {
                slot,
                depth: it.depth + 1,
                ..it.clone()
            });
            (it.slot, slot)
        };
        let pairs: Vec<_> = inner.iter().map(collect).collect();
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

    pub(super) fn limit(&mut self, count: &Expr, inner: &Node) -> Checked<()> {
        let (count, height) = (self.code(count)?, self.slot());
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

    pub(super) fn deep(&mut self, inner: &Node) -> Checked<()> {
        let after = self.slot();
        self.ops.push(Op::EnterDeep {
            after,
            filter: Box::new(self.filter(inner)),
        });
        self.alone(inner, after, "the pattern of `#deep`")?;
        self.memo();
        Ok(())
    }

    pub(super) fn any_order(&mut self, all: &[Node], setting: Setting<'_>) -> Checked<()> {
        let is_gap = |node: &&Node| matches!(node.unnamed().form, Form::Gap(GapOrder::Shortest));
        let (gaps, patterns): (Vec<_>, Vec<_>) = all.iter().partition(is_gap);
        if let Some(second) = gaps.get(1) {
            return Err(
                Mistake::new(second.at, "`#any_order` can have only one segment")
                    .help("the one segment takes all that is left"),
            );
        }
        let reach = match setting.rest {
            _ if gaps.is_empty() => Reach::Exact,
            Some(Width { least, fixed: true }) => Reach::Leaving(least),
            _ => Reach::Growing,
        };
        let counted = patterns.iter().filter(|node| node.is_counted());
        let filters = counted.map(|node| self.filter(node)).collect();
        let (extent, after) = (self.slot(), self.slot());
        self.ops.push(Op::AnyOrder(Box::new(AnyOrder {
            filters,
            reach,
            extent,
            after,
        })));
        let height = self.note(Op::Height);

        let mut earlier = Vec::new();
        for node in patterns {
            if !node.is_counted() {
                self.test(node)?;
                continue;
            }
            let picked = self.slot();
            self.ops.push(Op::Pick {
                extent,
                earlier: earlier.as_slice().into(),
                picked,
            });
            self.alone(node, after, "each pattern of `#any_order` but its segment")?;
            earlier.push(picked);
        }
        self.ops.push(Op::Rewind(after));
        let into = self.slot();
        let mut gap = gaps.first().copied();
        if gap.is_some_and(|gap| matches!(gap.form, Form::Bind(..))) {
            self.ops.push(Op::Leftover {
                extent,
                picked: earlier.into(),
                into,
            });
        }
        while let Some(Node {
            at,
            form: Form::Bind(name, extent, inner),
        }) = gap
        {
            self.bind_slot(*at, name, *extent, into, Origin::Leftover)?;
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

/// The names that every alternative binds. A `let` in only some is local to them.
fn shared_names(bound: &[(usize, Vec<Binding>)]) -> Checked<Vec<&Binding>> {
    let mut shared = Vec::new();
    for (index, (own_at, names)) in bound.iter().enumerate() {
        for name in names {
            let mut is_everywhere = true;
            for (at, others) in bound {
                match others.iter().find(|other| other.name == name.name) {
                    Some(other) if (other.extent, other.depth) == (name.extent, name.depth) => {}
                    None if name.origin == Origin::Let => is_everywhere = false,
                    _ => {
                        return Err(Mistake::new(
                            *at.max(own_at),
                            format!("the alternatives do not bind `{}` alike", name.name),
                        )
                        .help("bind the same names, in the same way, in each"));
                    }
                }
            }
            shared.extend((index == 0 && is_everywhere).then_some(name));
        }
    }
    Ok(shared)
}

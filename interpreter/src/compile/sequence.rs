//! Lists, and the elements in them that act on their neighbours: gaps, `{while}` and `{retry if}`.

use super::{Compiler, Row, Setting};
use crate::error::{Checked, Mistake};
use crate::program::{Counted, Gap, Inside, Level, Op, SlotId};
use crate::tree::{Expr, Form, GapOrder, Node, Repetition, Width, head_of};

/// A `$!` that waits for the next element to match.
struct Uncommitted {
    height: SlotId,
    start: SlotId,
}

impl Compiler<'_> {
    pub(super) fn list(&mut self, elements: &[Node], setting: Setting<'_>) -> Checked<usize> {
        let transforms = head_of(elements).and_then(|head| self.transforms(head));
        let transforms = transforms.map(|it| it.transforms.iter().map(|t| t.1.clone()).collect());
        let after_variants = transforms.map(|transforms| {
            let after = self.slot();
            self.ops.push(Op::EnterVariants { after, transforms });
            after
        });

        let (after, list) = (self.slot(), self.slot());
        let (least, most) = match Width::of(elements) {
            _ if !self.may_prune => (0, usize::MAX),
            Width { least, fixed: true } => (least, least),
            Width { least, .. } => (least, usize::MAX),
        };
        self.ops.push(Op::Enter {
            after,
            list,
            least,
            most,
        });
        let start = self.ops.len();
        let outer = std::mem::replace(
            &mut self.row,
            Row {
                list: Some(list),
                segments: vec![],
            },
        );
        let rest = self.may_prune.then_some(Width::exactly(0));
        let level = self.level(elements, rest, setting.is_reachable)?;
        self.row = outer;
        let branches = |op: &Op| matches!(op, Op::Memo(_) | Op::Gap(_) | Op::Settle(..));
        let has_choices = self.ops[start..].iter().any(branches);
        self.ops.push(Op::Leave(after));
        self.ops.extend(after_variants.map(Op::Return));
        if has_choices || after_variants.is_some() {
            self.memo();
        }
        Ok(level)
    }

    /// A sequence that marks count from 1. `beyond` is the width of what follows it in its list.
    pub(super) fn level(
        &mut self,
        nodes: &[Node],
        beyond: Option<Width>,
        is_reachable: bool,
    ) -> Checked<usize> {
        let level = self.levels.len();
        let list = self.row.list.unwrap_or_else(|| self.slot());
        self.levels.push(Level {
            list,
            elements: Vec::new(),
            is_implied: false,
        });
        self.site.levels.push((level, 0));

        let mut rests = vec![beyond; nodes.len()];
        for index in (1..nodes.len()).rev() {
            rests[index - 1] = rests[index].map(|rest| nodes[index].width().then(rest));
        }
        let mut waiting: Option<Uncommitted> = None;
        let mut index = 0;
        while let Some(node) = nodes.get(index) {
            if !node.is_counted() {
                self.test(node)?;
                index += 1;
                continue;
            }
            let following = &nodes[index + 1..];
            let tests = &following[..following.iter().take_while(|it| !it.is_counted()).count()];
            let gap = match node.unnamed().form {
                Form::Gap(order @ (GapOrder::Shortest | GapOrder::Committing)) => Some(order),
                _ => None,
            };
            let commits =
                gap == Some(GapOrder::Committing) && following.iter().any(settles_commitment);
            let (steering, others) =
                tests.split_at(tests.iter().take_while(|it| steers(it)).count());
            let height = (commits || !steering.is_empty()).then(|| self.note(Op::Height));
            let start = commits.then(|| self.note(Op::Save));
            // What a `$!` commits to must not depend on what comes after it.
            let is_free = height.is_none() && waiting.is_none();
            let setting = Setting {
                rest: rests[index].filter(|_| is_free),
                next: following.first().filter(|_| waiting.is_none()),
                is_steered: height.is_some(),
                is_reachable,
                commits,
            };
            self.counted(level, node, setting)?;

            let (asks_while, asks_retry) = steering_tests(node, steering)?;
            if let Some((test, height)) = asks_while.zip(height) {
                let test = self.code(test)?;
                self.ops.push(Op::While(test, height));
            }
            if settles_commitment(node) {
                waiting = self.commit(waiting, height.zip(start));
            }
            if let Some((test, height)) = asks_retry.zip(height) {
                let test = self.code_seeing(test, self.choices_around == 0)?;
                self.ops.push(Op::Retry(test, height));
            }
            others.iter().try_for_each(|test| self.test(test))?;
            index += 1 + tests.len();
        }
        self.site.levels.pop();
        Ok(level)
    }

    /// Commits the `$!` before the element just compiled, which may be a `$!` itself.
    fn commit(
        &mut self,
        waiting: Option<Uncommitted>,
        next: Option<(SlotId, SlotId)>,
    ) -> Option<Uncommitted> {
        self.ops
            .extend(waiting.as_ref().map(|gap| Op::Commit(gap.height)));
        let outermost = waiting.map(|gap| gap.start);
        if let Some((height, start)) = next {
            return Some(Uncommitted {
                height,
                start: outermost.unwrap_or(start),
            });
        }
        self.ops.push(Op::Rejoin(outermost?));
        self.memo();
        None
    }

    fn counted(&mut self, level: usize, node: &Node, setting: Setting<'_>) -> Checked<()> {
        let slot = self.slot();
        let inside = if let Form::Dotted(inner) = &node.form {
            self.rest(node.at, inner, Some(slot))?;
            Inside::Nothing
        } else if setting.is_reachable || self.records_all {
            self.row.segments.push(slot);
            self.ops.push(Op::Save(slot));
            let inside = self.element(node, setting)?;
            self.ops.push(Op::Close(slot));
            inside
        } else {
            self.element(node, setting)?
        };
        self.levels[level].elements.push(Counted { slot, inside });
        if let Some((_, complete)) = self.site.levels.last_mut() {
            *complete += 1;
        }
        Ok(())
    }

    pub(super) fn test(&mut self, node: &Node) -> Checked<()> {
        let op = match &node.form {
            Form::If(condition) => return self.condition(condition),
            Form::Let(name, value) => Op::Let(self.code(value)?, self.define(value.at, name)?),
            Form::Do(action) => Op::Do(self.code(action)?),
            _ => {
                return Err(Mistake::new(
                    node.at,
                    "this must come right after the segment that it stops",
                )
                .help("for a plain test, write `{if …}`"));
            }
        };
        self.ops.push(op);
        Ok(())
    }

    pub(super) fn gap(&mut self, order: GapOrder, setting: Setting<'_>) -> Checked<()> {
        if let Some(Width { least, fixed: true }) = setting.rest {
            self.ops.push(Op::GapLeaving(least));
            self.memo();
        } else if order == GapOrder::Longest {
            self.repeat(
                0,
                Repetition::Many,
                &[Node {
                    at: 0,
                    form: Form::Any,
                }],
            )?;
        } else {
            let next = setting
                .next
                .filter(|next| self.may_prune && next.is_one_element());
            self.ops.push(Op::Gap(Box::new(Gap {
                next: next.map(|next| self.filter(next)),
                leaves: setting.rest.map_or(0, |rest| rest.least),
                isolates: setting.commits,
                limit: self.limit,
            })));
        }
        Ok(())
    }

    /// `#tail(p)`, or a dotted tail, which has a slot of its own and uses the list up.
    pub(super) fn rest(&mut self, at: usize, inner: &Node, dotted: Option<SlotId>) -> Checked<()> {
        self.current_list(at, "#tail")?;
        let (after, rest) = (self.slot(), dotted.unwrap_or_else(|| self.slot()));
        self.ops.push(Op::EnterRest {
            after,
            rest,
            consumes: dotted.is_some(),
        });
        self.alone(inner, after, "a tail")?;
        self.memo();
        Ok(())
    }

    /// Matches the one element that the instruction before has gone to, and comes back.
    pub(super) fn alone(&mut self, node: &Node, after: SlotId, what: &str) -> Checked<()> {
        if !node.fits_one_element() {
            return Err(
                Mistake::new(node.at, format!("{what} must match exactly one element"))
                    .help("use a pattern such as `?name`, `_` or `( … )`"),
            );
        }
        let outer = std::mem::take(&mut self.row);
        self.element(node, Setting::default())?;
        self.row = outer;
        self.ops.push(Op::Return(after));
        Ok(())
    }
}

fn steers(test: &Node) -> bool {
    matches!(test.form, Form::While(_) | Form::Retry(_))
}

/// The `{while}` and the `{retry if}` among the tests that steer `segment`.
fn steering_tests<'n>(
    segment: &Node,
    tests: &'n [Node],
) -> Checked<(Option<&'n Expr>, Option<&'n Expr>)> {
    let grows = matches!(
        segment.unnamed().form,
        Form::Gap(GapOrder::Shortest | GapOrder::Committing) | Form::Repeat(Repetition::Arbno, _)
    );
    let (mut asks_while, mut asks_retry) = (None, None);
    for test in tests {
        let earlier = match &test.form {
            Form::While(test) if grows => asks_while.replace(test),
            Form::Retry(test) => asks_retry.replace(test),
            _ => {
                return Err(Mistake::new(
                    test.at,
                    "`{while …}` must follow `$`, `??name` or `#arbno`",
                )
                .help("for a plain test, write `{if …}`"));
            }
        };
        if earlier.is_some() {
            return Err(
                Mistake::new(test.at, "the segment has one of these already")
                    .help("join the two with `&&`"),
            );
        }
    }
    Ok((asks_while, asks_retry))
}

/// Whether a `$!` before it commits once it has matched. What only binds the position does not.
fn settles_commitment(node: &Node) -> bool {
    node.is_counted() && !matches!(node.unnamed().form, Form::Tail(_) | Form::Dotted(_))
}

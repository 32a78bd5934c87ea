//! The forms that count or separate rounds, look ahead, or match a part by itself.

use flipmatch_syntax::check::length::Length;
use flipmatch_syntax::tree::Peek;
use flipmatch_syntax::tree::code::Most;

use super::{Compiler, Setting};
use crate::error::Checked;
use crate::program::{Binding, Bounds, Op, SlotId};
use crate::tree::{Count, Pat, Times};

impl Compiler<'_> {
    pub(super) fn bounds(&self, at: usize, times: &Times) -> Bounds {
        match times {
            Times::Computed(count) => Bounds::Exactly(self.code(&count.expr)),
            Times::Range(least, most) => {
                let least = self.count(at, least);
                match most {
                    Most::Unlimited => Bounds::AtLeast(least),
                    Most::UpTo(most) => Bounds::UpTo(least, self.count(at, most)),
                    Most::Below(end) => Bounds::Below(least, self.code(&end.expr)),
                }
            }
        }
    }

    pub(super) fn rounds(
        &mut self,
        bounds: Bounds,
        body: &Pat,
        separator: Option<&Pat>,
    ) -> Checked<()> {
        let (before, count) = (self.site.newest_name, self.slot());
        let entry = self.note(Op::Save);
        self.ops.push(Op::StartCount(count, bounds));
        let start = self.hole();
        let outer = std::mem::replace(&mut self.repetition, start);
        let top = self.ops.len();
        self.ops.push(Op::ScopeOfCount { count, entry });
        self.memo();
        let fork = self.hole();
        self.ops.push(Op::MayGoOn(count));
        let least = |pat| Length::of(pat).least;
        let may_be_empty = least(body) == 0 && separator.is_none_or(|it| least(it) == 0);
        let round = may_be_empty.then(|| self.note(Op::Save));
        self.ops.extend(round.map(|_| Op::Isolate));

        // Each part adds its names to their collections, whose slots are not yet known.
        let mut parts = Vec::new();
        let mut part = |this: &mut Self, pat: &Pat| {
            this.part(pat)?;
            parts.push((this.hole(), this.names_since(before)));
            this.site.newest_name = before;
            Ok(())
        };
        if let Some(separator) = separator {
            self.unless_first(count, |this| part(this, separator))?;
        }
        part(self, body)?;
        match (round, separator) {
            (Some(round), Some(_)) => self.unless_first(count, |this| {
                this.ops.push(Op::Advanced(round));
                Ok(())
            })?,
            _ => self.ops.extend(round.map(Op::Advanced)),
        }
        self.ops.extend([Op::CountRound(count), Op::Jump(top)]);
        self.ops[fork] = Op::OrElse(self.ops.len());

        self.repetition = outer;
        let mut collections = Vec::new();
        for (end, names) in parts {
            let collect = |it: &Binding| (it.slot, self.declare(&it.name));
            let pairs: Vec<_> = names.iter().map(collect).collect();
            collections.extend(pairs.iter().map(|pair| pair.1));
            self.ops[end] = Op::EndRound(pairs);
        }
        self.ops[start] = Op::StartRounds(collections);
        self.ops.extend([Op::Enough(count), Op::Rejoin(entry)]);
        self.memo();
        Ok(())
    }

    fn unless_first(
        &mut self,
        count: SlotId,
        compile: impl FnOnce(&mut Self) -> Checked<()>,
    ) -> Checked<()> {
        let skip = self.hole();
        compile(self)?;
        self.ops[skip] = Op::JumpIfFirst(count, self.ops.len());
        Ok(())
    }

    pub(super) fn ahead(&mut self, peek: Peek, inner: &Pat) -> Checked<()> {
        if peek.is_negated {
            return self.refute(inner);
        }
        let start = self.note(Op::Save);
        self.limit(self.count(inner.span, &Count::Fixed(1)), inner)?;
        // Where the pattern ended says nothing of what follows, so no memo may stand there.
        self.ops.pop();
        self.ops.push(Op::Rewind(start));
        Ok(())
    }

    pub(super) fn within(&mut self, [part, inner]: &[Pat; 2]) -> Checked<()> {
        let start = self.note(Op::Save);
        self.ops.push(Op::Isolate);
        self.part(part)?;
        let after = self.note(Op::Save);
        self.ops.push(Op::EnterPart(start));
        let setting = Setting {
            rest: self.may_prune.then_some(Length::exactly(0)),
            ..Setting::default()
        };
        self.among_choices(|this| this.element(inner, setting).map(drop))?;
        self.ops.extend([Op::Return(after), Op::Rejoin(start)]);
        self.memo();
        Ok(())
    }
}

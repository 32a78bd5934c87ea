//! Binding names, and matching them again.

use super::{Compiler, Setting};
use crate::error::{Checked, Mistake};
use crate::program::{Binding, Inside, Op, Origin, SlotId, in_scope};
use crate::tree::{Clause, Condition, Extent, Form, GapOrder, Name, Node};

impl Compiler<'_> {
    pub(super) fn find(&self, name: &str) -> Option<&Binding> {
        in_scope(&self.names, self.site.newest_name).find(|binding| &*binding.name == name)
    }

    /// The names bound since `newest` was the newest, in the order they were bound.
    pub(super) fn names_since(&self, newest: Option<usize>) -> Vec<Binding> {
        let count = |newest| in_scope(&self.names, newest).count();
        let added = count(self.site.newest_name) - count(newest);
        let mut names: Vec<_> = in_scope(&self.names, self.site.newest_name)
            .take(added)
            .cloned()
            .collect();
        names.reverse();
        names
    }

    pub(super) fn slot_for(&mut self, name: &Name) -> SlotId {
        let unused = self.slot();
        *self
            .name_slots
            .entry((name.clone(), self.repetition))
            .or_insert(unused)
    }

    pub(super) fn bring_into_scope(&mut self, binding: Binding) {
        let previous = self.site.newest_name.replace(self.names.len());
        self.names.push(Binding {
            previous,
            ..binding
        });
    }

    fn declare(&mut self, name: &Name, extent: Extent, origin: Origin) -> SlotId {
        let slot = self.slot_for(name);
        self.bring_into_scope(Binding {
            name: name.clone(),
            slot,
            extent,
            depth: 0,
            origin,
            previous: None,
        });
        slot
    }

    /// The name of a `let`. It may hide an earlier one, but not on only some paths.
    pub(super) fn define(&mut self, at: usize, name: &Name) -> Checked<SlotId> {
        if self.choices_around == 0 {
            self.name_slots.remove(&(name.clone(), self.repetition));
        } else if self.find(name).is_some() {
            return Err(Mistake::new(at, format!("`{name}` is already bound"))
                .help("choose another name, or compare with `==`"));
        }
        Ok(self.declare(name, Extent::Element, Origin::Let))
    }

    pub(super) fn condition(&mut self, condition: &Condition) -> Checked<()> {
        for clause in condition {
            match clause {
                Clause::Test(test) => {
                    let test = self.code(test)?;
                    self.ops.push(Op::If(test, None));
                }
                Clause::Let(bindings) => {
                    // No value of a tuple sees the names that the tuple binds.
                    let values = bindings.iter().map(|(_, value)| self.code(value));
                    let values: Vec<_> = values.collect::<Checked<_>>()?;
                    for ((name, written), value) in bindings.iter().zip(values) {
                        let slot = self.define(written.at, name)?;
                        self.ops.push(Op::If(value, Some(slot)));
                    }
                }
            }
        }
        Ok(())
    }

    fn is_leftover(&self, name: &str) -> bool {
        self.find(name)
            .is_some_and(|it| it.origin == Origin::Leftover)
    }

    /// The slot of a name that is used again.
    fn repeated(&self, at: usize, name: &str, extent: Extent) -> Checked<Option<SlotId>> {
        match self.find(name) {
            Some(earlier) if earlier.depth > 0 => {
                let message =
                    format!("`{name}` is collected by a repetition, and cannot be repeated");
                Err(Mistake::new(at, message).help("bind it before the repetition, or rename it"))
            }
            Some(earlier) if earlier.extent != extent => Err(Mistake::new(
                at,
                format!("`{name}` names both an element and a segment"),
            )
            .help(format!("write `?{name}` in both places, or `??{name}`"))),
            earlier => Ok(earlier.map(|earlier| earlier.slot)),
        }
    }

    pub(super) fn bind(
        &mut self,
        at: usize,
        name: &Name,
        extent: Extent,
        inner: &Node,
        setting: Setting<'_>,
    ) -> Checked<Inside> {
        let op = match (self.repeated(at, name, extent)?, extent, &inner.form) {
            (None, Extent::Element, Form::Any) => {
                Op::Take(self.declare(name, extent, Origin::Pattern))
            }
            (Some(slot), Extent::Element, Form::Any) => Op::Again(slot, extent),
            (Some(slot), Extent::Segment, Form::Gap(GapOrder::Shortest))
                if !setting.is_steered && !self.is_leftover(name) =>
            {
                Op::Again(slot, extent)
            }
            _ => {
                let run = self.note(Op::Save);
                self.row.segments.push(run);
                let inside = self.element(inner, setting)?;
                self.ops.push(Op::Close(run));
                self.bind_slot(at, name, extent, run, Origin::Pattern)?;
                return Ok(inside);
            }
        };
        self.ops.push(op);
        Ok(Inside::Nothing)
    }

    /// Binds a name to what a slot holds, or compares the two if the name is bound.
    pub(super) fn bind_slot(
        &mut self,
        at: usize,
        name: &Name,
        extent: Extent,
        run: SlotId,
        origin: Origin,
    ) -> Checked<()> {
        let has_no_order = origin == Origin::Leftover || self.is_leftover(name);
        let op = match self.repeated(at, name, extent)? {
            Some(name) if has_no_order => Op::CompareInAnyOrder { run, name },
            Some(name) => Op::Compare { run, name, extent },
            None => {
                let name = self.declare(name, extent, origin);
                self.row.segments.push(name);
                Op::Bind { run, name, extent }
            }
        };
        self.ops.push(op);
        Ok(())
    }
}

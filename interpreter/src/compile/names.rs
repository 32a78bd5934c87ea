//! Binding names, and matching them again. The checker has seen that each is used rightly.

use std::sync::Arc;

use flipmatch_syntax::tree::Occurrence;

use super::{Compiler, Setting};
use crate::error::{Checked, Mistake};
use crate::program::{Binding, Inside, Op, Origin, SlotId, in_scope};
use crate::tree::{Binder, Clause, Extent, Kind, Name, Pat};

impl Compiler<'_> {
    fn find(&self, name: &Name) -> Option<SlotId> {
        let mut bound = in_scope(&self.names, self.site.newest_name);
        bound.find(|it| it.name == name.text).map(|it| it.slot)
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

    /// Brings a name into scope.
    pub(super) fn declare(&mut self, name: &Arc<str>) -> SlotId {
        self.declare_from(name, Origin::Pattern)
    }

    pub(super) fn declare_from(&mut self, name: &Arc<str>, origin: Origin) -> SlotId {
        let unused = self.slot();
        let key = (name.clone(), self.repetition);
        let slot = *self.name_slots.entry(key).or_insert(unused);
        let previous = self.site.newest_name.replace(self.names.len());
        self.names.push(Binding {
            name: name.clone(),
            slot,
            previous,
            origin,
        });
        slot
    }

    /// The name of a `let`. It may hide an earlier one, but not on only some paths.
    fn define(&mut self, name: &Name) -> Checked<SlotId> {
        if self.choices_around == 0 {
            self.name_slots
                .remove(&(name.text.clone(), self.repetition));
        } else if self.find(name).is_some() {
            return Err(Mistake::new(name.at, format!("`{name}` is already bound"))
                .help("choose another name, or compare with `==`"));
        }
        Ok(self.declare_from(&name.text, Origin::Let))
    }

    pub(super) fn clauses(&mut self, clauses: &[Clause]) -> Checked<()> {
        for clause in clauses {
            let code = self.code(&clause.code().expr);
            match clause {
                Clause::If(_) => self.ops.push(Op::If(code, None)),
                Clause::Do(_) => self.ops.push(Op::Do(code)),
                Clause::Let(binding) => {
                    let slot = self.define(&binding.names[0])?;
                    self.ops.push(Op::Let(code, slot));
                }
                Clause::IfLet(binding) => {
                    // No value of a tuple sees the names that the tuple binds.
                    let values = code.expr.operands().iter().map(|value| self.code(value));
                    for (name, value) in binding.names.iter().zip(values.collect::<Vec<_>>()) {
                        let slot = self.define(name)?;
                        self.ops.push(Op::If(value, Some(slot)));
                    }
                }
            }
        }
        Ok(())
    }

    pub(super) fn bind(
        &mut self,
        binder: &Binder,
        inner: &Pat,
        setting: Setting<'_>,
    ) -> Checked<Inside> {
        let op = match (self.find(&binder.name), binder.extent, &inner.kind) {
            (None, Extent::Element, Kind::Any) => Op::Take(self.declare(&binder.name.text)),
            (Some(slot), Extent::Element, Kind::Any) | (Some(slot), _, Kind::Again(_)) => {
                Op::Again(slot, binder.extent)
            }
            _ => {
                let run = self.note(Op::Save);
                self.row.segments.push(run);
                let inside = self.element(inner, setting)?;
                self.ops.push(Op::Close(run));
                self.bind_slot(binder, run);
                return Ok(inside);
            }
        };
        self.ops.push(op);
        Ok(Inside::Nothing)
    }

    /// Binds a name to what a slot holds, or compares the two if the name is bound.
    pub(super) fn bind_slot(&mut self, binder: &Binder, run: SlotId) {
        let extent = binder.extent;
        let op = match self.find(&binder.name) {
            Some(name) if binder.occurrence == Occurrence::LaterInAnyOrder => {
                Op::CompareInAnyOrder { run, name }
            }
            Some(name) => Op::Compare { run, name, extent },
            None => {
                let name = self.declare(&binder.name.text);
                self.row.segments.push(name);
                Op::Bind { run, name, extent }
            }
        };
        self.ops.push(op);
    }
}

//! The patterns that test one item of a list or slice.

use super::Lowering;
use super::transforms::Term;
use crate::plan::follow::Follow;
use crate::plan::operand::{Operand, Role, Var};
use crate::plan::step::{OpKind, ScanKind, Step};
use crate::tree::{Binder, Extent, Kind, Notation, Pat};

/// Whether `pat` may look at elements after those that it takes.
fn looks_ahead(pat: &Pat) -> bool {
    match &pat.kind {
        Kind::List(..) | Kind::Rust(_) | Kind::Deep(_) => false,
        Kind::Not(inner) if !inner.is_element() => true,
        Kind::Tail(_) | Kind::Peek(..) => true,
        _ => pat.children().into_iter().any(looks_ahead),
    }
}

impl Lowering<'_> {
    pub(super) fn element(&mut self, pat: &Pat, item: Var) {
        match &pat.kind {
            Kind::Any => {}
            Kind::Atom(atom) => self.op(OpKind::IsAtom {
                item,
                atom: atom.clone(),
            }),
            Kind::Rust(rust) => self.rust(pat, rust, item),
            Kind::Equal(code) => {
                let value = self
                    .hoisted
                    .remove(&pat.id)
                    .map_or_else(|| self.code(code), Operand::Var);
                self.op(OpKind::Equals { item, value });
                self.blame(code.span);
            }
            Kind::Same(code) => self.op(OpKind::SameCell {
                item,
                value: self.snippet(code),
            }),
            Kind::Not(inner) if inner.is_element() => self.not(|this| this.element(inner, item)),
            Kind::Deep(inner) => {
                let (number, subtree) = (self.var(Role::Part, 0), self.var(Role::Item, item.row));
                self.scan(
                    ScanKind::Subtrees {
                        root: item,
                        number,
                        item: subtree,
                    },
                    pat,
                );
                self.place_subtree(subtree, item, number);
                self.element(inner, subtree);
            }
            Kind::Deref(inner) => {
                let pointee = self.var(Role::Pointee, item.row);
                self.op(OpKind::Deref { item, pointee });
                self.blame(pat.span);
                self.element(inner, pointee);
            }
            Kind::List(..) => self.rule_list(pat, &Term::Item(item)),
            Kind::Bind(binder, inner) if binder.extent == Extent::Element => {
                self.bind_element(binder, inner, item);
            }
            Kind::Expect(_, inner) if pat.is_element() => self.element(inner, item),
            Kind::Or(all) if pat.is_element() => self.element_alternatives(pat, all, item),
            Kind::And(all) if pat.is_element() => {
                for one in all {
                    self.element(one, item);
                }
            }
            _ => return self.run_of_one(pat, item),
        }
        self.note_site(pat, |this| this.item_sites.get(&item).cloned());
    }

    /// Matches against one item a pattern that could take more or fewer.
    fn run_of_one(&mut self, pat: &Pat, item: Var) {
        if let Some(&(at, next)) = self.edges.get(&item).filter(|_| looks_ahead(pat)) {
            let end = self.pattern(pat, at, &Follow::OPEN);
            return self.op(OpKind::SamePlace {
                at: end,
                other: next,
            });
        }
        let start = self.enter(item, |start| OpKind::Only { item, start });
        let end = self.pattern(pat, start, &Follow::end());
        self.expect_end(end);
    }

    fn bind_element(&mut self, binder: &Binder, inner: &Pat, item: Var) {
        if !matches!(inner.kind, Kind::Call(..)) {
            self.element(inner, item);
            return self.bind(binder, inner, item.into());
        }
        let start = self.enter(item, |start| OpKind::Only { item, start });
        let (end, yielded) = self.call(inner, start);
        self.expect_end(end);
        self.bind_yielded(binder, inner, yielded, item.into());
    }

    /// A sub-list or nested slice, as it stands.
    pub(super) fn list(&mut self, pat: &Pat, item: Var) {
        let Kind::List(elements, tail) = &pat.kind else {
            return;
        };
        let start = if self.notation() == Notation::Slice {
            self.enter(item, |start| OpKind::EnterSlice { item, start })
        } else {
            self.enter(item, |start| OpKind::Enter { item, start })
        };
        self.blame(pat.span);
        self.rows.insert(pat.id, Operand::Rest(start));
        let Some(tail) = tail else {
            let end = self.sequence(elements, start, &Follow::end());
            return self.expect_end(end);
        };
        let end = self.sequence(elements, start, &Follow::OPEN);
        self.tail(tail, end);
        self.record(tail.id, Operand::Rest(end));
    }

    pub(super) fn tail(&mut self, pat: &Pat, at: Var) {
        let tail = self.var(Role::Item, at.row);
        self.op(OpKind::Tail { at, tail });
        self.blame(pat.span);
        self.place_tail(tail, at);
        self.element(pat, tail);
    }

    pub(super) fn not(&mut self, lower: impl FnOnce(&mut Self)) {
        let (names, sites) = (self.names.len(), self.sites.len());
        let (steps, ()) = self.apart(lower);
        self.names.truncate(names);
        self.sites.truncate(sites);
        self.steps.push(Step::Not(steps));
    }
}

//! Names, marks and Rust code.

use std::collections::HashMap;
use std::rc::Rc;

use flipmatch_syntax::HostCode;
use proc_macro2::Ident;

use super::Lowering;
use crate::editor;
use crate::plan::Binding;
use crate::plan::operand::{Amount, Named, Operand, Role, Rust, Snippet, Var};
use crate::plan::step::{OpKind, Pattern, Sign};
use crate::tree::code::{Clause, Code, Count, Mark, Mention, Target};
use crate::tree::format::{Piece, PieceKind};
use crate::tree::input::Body;
use crate::tree::{Binder, Extent, Kind, NodeId, Notation, Occurrence, Pat};

#[derive(Clone)]
pub struct Bound {
    pub name: Ident,
    pub value: Operand,
    /// `None` for a value that Rust code made.
    pub extent: Option<Extent>,
    pub is_mutable: bool,
    pub origin: Origin,
}

/// What decides the fate of a name that only some alternatives bind.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    /// It becomes an `Option`.
    Pattern,
    /// It is such an `Option` already.
    SomeAlternatives,
    /// It is local to them.
    Let,
}

impl Bound {
    /// The same, once a repetition has made it a `Vec` or an `Option`.
    pub fn collected(mut self) -> Self {
        if self.origin == Origin::SomeAlternatives {
            self.origin = Origin::Pattern;
        }
        self
    }

    pub fn value(name: &Ident, value: Var) -> Self {
        Self {
            name: name.clone(),
            value: value.into(),
            extent: None,
            is_mutable: false,
            origin: Origin::Pattern,
        }
    }
}

/// What a counted element matched.
pub type Matched = Operand;

/// The names and marks that some code and formats use.
#[derive(Default)]
struct Uses<'u> {
    words: HashMap<String, Mention>,
    marks: Vec<&'u Mark>,
}

impl<'u> Uses<'u> {
    fn code(&mut self, code: &'u Code) {
        for (word, &mention) in &code.mentions {
            self.words.entry(word.clone()).or_insert(mention);
        }
        self.marks.extend(&code.marks);
    }

    fn format(&mut self, format: &'u Piece) {
        for piece in format.all() {
            match &piece.kind {
                PieceKind::Name(name, _) => {
                    self.words.insert(name.to_string(), Mention::Certain);
                }
                PieceKind::Computed(code, _) => self.code(code),
                PieceKind::Mark(mark) => self.marks.push(mark),
                _ => {}
            }
        }
    }
}

impl Lowering<'_> {
    pub(super) fn bound(&self, name: &Ident) -> Option<&Bound> {
        self.names.iter().rfind(|bound| bound.name == *name)
    }

    /// Takes the names bound since there were `known`, without those that are shadowed.
    pub(super) fn names_since(&mut self, known: usize) -> Vec<Bound> {
        let mut names = Vec::new();
        for bound in self.names.split_off(known) {
            names.retain(|earlier: &Bound| earlier.name != bound.name);
            names.push(bound);
        }
        names
    }

    /// Binds `value`, or compares it with what the name stands for. `inner` has matched it.
    pub(super) fn bind(&mut self, binder: &Binder, inner: &Pat, value: Operand) {
        let is_first = binder.occurrence == Occurrence::First;
        self.bindings.push(Binding {
            name: binder.name.clone(),
            value: value.clone(),
            is_first,
        });
        if is_first {
            self.names.push(Bound {
                name: binder.name.clone(),
                value,
                extent: Some(binder.extent),
                is_mutable: binder.is_mutable,
                origin: Origin::Pattern,
            });
            return;
        }
        let Some(Bound {
            value: earlier,
            extent: Some(extent),
            ..
        }) = self.bound(&binder.name).cloned()
        else {
            return;
        };
        if editor::is_running() {
            // The name may have no other code to link it to its first place.
            let code = self.snippet(&HostCode::variable(&binder.name));
            self.op(OpKind::Do { code });
        }
        let may_be_copy = self.notation() == Notation::Slice
            && value.as_var().is_some()
            && earlier.as_var().is_some_and(|it| it.role == Role::Part);
        if !matches!(inner.kind, Kind::Again(_)) {
            let same = match (extent, binder.occurrence) {
                // An extractor may have given a copy, which `{name}` compares as well as a reference.
                (Extent::Element, _) if may_be_copy => OpKind::Equals {
                    item: value.as_var().unwrap_or(Var::SUBJECT),
                    value: self.code(&HostCode::variable(&binder.name)),
                },
                (Extent::Element, _) => OpKind::SameValue { value, earlier },
                (_, Occurrence::LaterInAnyOrder) => OpKind::SameInAnyOrder {
                    run: value,
                    earlier,
                },
                _ => OpKind::SameRun {
                    run: value,
                    earlier,
                },
            };
            self.op(same);
            self.blame(binder.name.span());
        }
    }

    pub(super) fn mark(&self, mark: &Mark) -> Operand {
        let run = |node: &NodeId| self.matched.get(node).cloned().unwrap_or(Operand::None);
        match &mark.target {
            Target::Match => self.whole.clone(),
            Target::Row(node) => self.rows.get(node).cloned().unwrap_or(Operand::None),
            Target::Element(node) => run(node),
            Target::Later(node) => self
                .watched
                .iter()
                .rfind(|(watched, _)| watched == node)
                .map_or(Operand::None, |&(_, slot)| slot.into()),
            Target::Among(nodes) => Operand::Array(nodes.iter().map(run).collect()),
        }
    }

    fn named(&self, uses: &Uses) -> Vec<Named> {
        let mut all: Vec<Named> = Vec::new();
        for bound in &self.names {
            all.retain(|earlier| earlier.name != bound.name);
            let links = editor::links::places(self.arm, &bound.name);
            // An editor offers the names that the code does not use yet.
            let offered = (!links.is_empty()).then_some(&Mention::Possible);
            if let Some(&mention) = uses.words.get(&bound.name.to_string()).or(offered) {
                all.push(Named {
                    name: bound.name.clone(),
                    links,
                    value: bound.value.clone(),
                    extent: bound.extent,
                    mention,
                    is_mutable: bound.is_mutable,
                });
            }
        }
        let is_outer = |word: &&String| !all.iter().any(|named| named.name == word);
        self.outer_words
            .borrow_mut()
            .extend(uses.words.keys().filter(is_outer).cloned());
        for mark in &uses.marks {
            if !all.iter().any(|earlier| earlier.name == mark.variable) {
                all.push(Named {
                    name: mark.variable.clone(),
                    links: Vec::new(),
                    value: self.mark(mark),
                    extent: Some(Extent::Segment),
                    mention: Mention::Certain,
                    is_mutable: false,
                });
            }
        }
        all
    }

    pub(super) fn snippet(&self, code: &Code) -> Rust {
        let mut uses = Uses::default();
        uses.code(code);
        Rc::new(Snippet {
            source: code.clone(),
            names: self.named(&uses),
        })
    }

    pub(super) fn code(&self, code: &Code) -> Operand {
        Operand::Code(self.snippet(code))
    }

    pub(super) fn format_snippet(&self, format: &Piece) -> Rc<Snippet<Piece>> {
        let mut uses = Uses::default();
        uses.format(format);
        Rc::new(Snippet {
            source: format.clone(),
            names: self.named(&uses),
        })
    }

    pub(super) fn built(&mut self, format: &Piece) -> Operand {
        self.locals.uses_scratch = true;
        Operand::Built(self.format_snippet(format))
    }

    pub(super) fn names_for_body(&self, body: &Body) -> Vec<Named> {
        let mut uses = Uses::default();
        if let Body::Rust(code) = body {
            uses.code(code);
        }
        body.formats()
            .into_iter()
            .for_each(|format| uses.format(format));
        self.named(&uses)
    }

    /// Evaluates `code` here, once, and gives a reference to its value.
    pub(super) fn evaluate(&mut self, code: &Code) -> Var {
        let code = self.snippet(code);
        self.compute(Role::Part, |reference| OpKind::Evaluate { code, reference })
    }

    /// A length or position. A computed one that is negative or too large fails the match.
    pub(super) fn count(&mut self, count: &Count) -> Amount {
        self.amount(count, Sign::Unsigned)
    }

    pub(super) fn amount(&mut self, count: &Count, sign: Sign) -> Amount {
        match count {
            Count::Fixed(number) => Amount::Fixed(*number),
            Count::Computed(code) => {
                let code = self.snippet(code);
                Amount::Computed(self.compute(Role::Part, |count| OpKind::Count {
                    code,
                    sign,
                    count,
                }))
            }
        }
    }

    pub(super) fn clauses(&mut self, clauses: &[Clause]) {
        for clause in clauses {
            let code = self.snippet(clause.code());
            match clause {
                Clause::If(test) => {
                    self.op(OpKind::If { code });
                    self.blame(test.span);
                }
                Clause::Do(_) => self.op(OpKind::Do { code }),
                Clause::IfLet(binding) | Clause::Let(binding) => {
                    let mut names = Vec::new();
                    for name in &binding.names {
                        let var = self.locals.owned(name.clone());
                        self.names.push(Bound {
                            origin: Origin::Let,
                            ..Bound::value(name, var)
                        });
                        names.push(var);
                    }
                    let pattern = Pattern(binding.pattern.clone());
                    self.op(match clause {
                        Clause::IfLet(_) => OpKind::IfLet {
                            code,
                            pattern,
                            names,
                        },
                        _ => OpKind::Let {
                            code,
                            pattern,
                            names,
                        },
                    });
                }
            }
        }
    }
}

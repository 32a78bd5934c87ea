//! The transforms of a rule, worked into its match.
//!
//! A list with transforms is a choice: the term as it stands, then each transform. Each alternative
//! hands over the arguments that the transformed term would have, so that term is not built, and
//! the argument patterns are compiled once.

use super::Lowering;
use crate::plan::operand::{Operand, Role, Var};
use crate::plan::step::OpKind;
use crate::tree::format::{Piece, PieceKind};
use crate::tree::input::{Body, RuleSet, Transform, With};
use crate::tree::{Atom, Extent, Kind, NodeId, Pat};

pub enum Term<'t> {
    Item(Var),
    /// A list that is not built: its head and its arguments.
    Parts(&'t str, &'t [Var]),
}

impl Term<'_> {
    fn could_be(&self, pattern: &Pat) -> bool {
        match self {
            Self::Item(_) => true,
            Self::Parts(head, arguments) => {
                pattern.head() == Some(head) && pattern.arity() == Some(arguments.len())
            }
        }
    }

    fn could_suit(&self, transform: &Transform, set: &RuleSet) -> bool {
        let own = set.transforms_at_root(&transform.arm, &transform.with);
        self.could_be(&transform.arm.pattern) || own.iter().any(|it| self.could_suit(it, set))
    }
}

impl<'t> Lowering<'t> {
    /// The `with` of the rule or transform whose pattern is being lowered.
    pub(super) fn with(&self) -> &'t [With] {
        let of_rule = self.setting.rule.map_or(&[][..], |(_, rule)| &rule.with);
        self.transform.map_or(of_rule, |transform| &transform.with)
    }

    /// A list pattern, with the transforms that the rule has for its head.
    pub(super) fn rule_list(&mut self, pat: &Pat, term: &Term) {
        let (Some((set, rule)), Some(head)) = (self.setting.rule, pat.head()) else {
            return self.as_it_stands(pat, term);
        };
        let mut transforms = set.transforms_at(self.with(), head);
        transforms.retain(|transform| !transform.cannot_make(head, pat.arity()));
        if transforms.is_empty() {
            return self.as_it_stands(pat, term);
        }
        // Marks need real positions, and a segment a real list.
        let has_marks = (self.transform).map_or_else(|| rule.has_marks(), |it| it.arm.has_marks());
        let arity = pat.arity().filter(|_| !has_marks);
        let mut tried = Vec::new();
        if term.could_be(pat) {
            tried.push(self.attempt(|this| this.handed_over(term, head, arity)));
        }
        for transform in transforms
            .into_iter()
            .filter(|transform| term.could_suit(transform, set))
        {
            tried.push(self.attempt(|this| this.transformed(transform, term, head, arity)));
        }
        let outputs: Vec<_> = (0..arity.unwrap_or(1))
            .map(|_| self.var(Role::Item, 0))
            .collect();
        self.choose(tried, outputs.clone(), false, pat.text(self.notation()));
        if arity.is_some() {
            self.arguments(pat, &outputs);
        } else {
            self.list(pat, outputs[0]);
        }
    }

    fn as_it_stands(&mut self, pat: &Pat, term: &Term) {
        match (term, &pat.kind) {
            (Term::Item(item), Kind::List(..)) => self.list(pat, *item),
            (Term::Item(item), _) => self.element(pat, *item),
            (Term::Parts(_, arguments), _) => self.arguments(pat, arguments),
        }
    }

    fn arguments(&mut self, pat: &Pat, items: &[Var]) {
        let mut items = items.iter();
        for argument in pat.arguments().unwrap_or_default() {
            if let Kind::Clauses(clauses) = &argument.kind {
                self.clauses(clauses);
            } else if let Some(&item) = items.next() {
                self.element(argument, item);
            }
        }
    }

    /// The arguments of `term`, which must be a list of `head` and `arity` more; or with no arity, itself.
    fn handed_over(&mut self, term: &Term, head: &str, arity: Option<usize>) -> Vec<Operand> {
        let (item, arity) = match (term, arity) {
            (Term::Parts(_, arguments), _) => {
                return arguments.iter().map(|&argument| argument.into()).collect();
            }
            (Term::Item(item), None) => return vec![Operand::Var(*item)],
            (Term::Item(item), Some(arity)) => (*item, arity),
        };
        let start = self.enter(item, |start| OpKind::Enter { item, start });
        let (first, mut at) = self.split(start);
        self.op(OpKind::IsAtom {
            item: first,
            atom: Atom::Symbol(head.to_owned()),
        });
        let mut arguments = Vec::new();
        for _ in 0..arity {
            let argument;
            (argument, at) = self.split(at);
            arguments.push(argument.into());
        }
        self.expect_end(at);
        arguments
    }

    /// A transform has names, marks and transforms of its own.
    fn transformed(
        &mut self,
        transform: &'t Transform,
        term: &Term,
        head: &str,
        arity: Option<usize>,
    ) -> Vec<Operand> {
        let Body::Format(format) = &transform.arm.body else {
            return Vec::new();
        };
        let outer = (
            std::mem::take(&mut self.names),
            self.transform.replace(transform),
            self.whole.clone(),
            self.rows.clone(),
        );
        if let Term::Item(item) = *term {
            self.whole = Operand::Inside(item);
            self.rows.insert(NodeId::SUBJECT, Operand::Lone(item));
        }
        self.rule_list(&transform.arm.pattern, term);
        self.clauses(&transform.arm.guard);
        let results = match &format.kind {
            PieceKind::List(list)
                if list.head().is_some() && list.arguments().is_some() && arity.is_some() =>
            {
                list.pieces[1..]
                    .iter()
                    .map(|piece| self.supplied(piece).into())
                    .collect()
            }
            _ => {
                let made = self.supplied(format);
                self.handed_over(&Term::Item(made), head, arity)
            }
        };
        (self.names, self.transform, self.whole, self.rows) = outer;
        results
    }

    /// The item that a piece of a transform's format stands for.
    fn supplied(&mut self, piece: &Piece) -> Var {
        let value = match &piece.kind {
            PieceKind::Name(name, Extent::Element) => self
                .bound(name)
                .filter(|bound| bound.extent.is_some())
                .map(|bound| bound.value.clone()),
            PieceKind::Atom(atom) if atom.is_constant() => Some(Operand::Constant(atom.clone())),
            _ => None,
        };
        match value.unwrap_or_else(|| self.built(piece)) {
            Operand::Var(item) => item,
            value => self.compute(Role::Item, |copy| OpKind::Copy { value, copy }),
        }
    }
}

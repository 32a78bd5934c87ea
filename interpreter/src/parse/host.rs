//! The interpreter as a host of the language, and the checks on its expressions.

use std::convert::Infallible;
use std::fmt::Display;

use flipmatch::Value;
use flipmatch_syntax::tree::Atom;
use flipmatch_syntax::{Engine, Host, HostCode, HostName, Size};

use super::Scanner;
use crate::NESTING_LIMIT;
use crate::error::{Checked, Mistake};
use crate::tree::{
    Checker, Code, Expr, Extent, FromValue, Literal, Mark, Name, PieceKind, Term, Text,
};

impl Host for Text {
    const ENGINE: Engine = Engine::Interpreter;

    type Tokens<'t> = Scanner<'t>;
    type Span = usize;
    type Error = Mistake;
    type Name = Name;
    type Code = Code;
    type Atom = Literal;
    type LetPattern = String;
    type Template = Infallible;
    type Callee = FromValue;

    fn error(at: usize, message: impl Display) -> Mistake {
        let message = message.to_string();
        let is_outside_quotes =
            |&(at, _): &(usize, _)| message[..at].matches('`').count().is_multiple_of(2);
        match message.match_indices("; ").find(is_outside_quotes) {
            Some((end, _)) => Mistake::new(at, &message[..end]).help(&message[end + 2..]),
            None => Mistake::new(at, message),
        }
    }

    fn admit(at: usize, size: Size) -> Checked<()> {
        match size {
            Size::Nesting(depth) if depth > NESTING_LIMIT => Self::refuse(
                at,
                format!("this nests more than {NESTING_LIMIT} levels deep"),
            ),
            _ => Ok(()),
        }
    }

    fn atom(literal: &Literal) -> &Atom {
        &literal.atom
    }

    fn symbol(name: &str) -> Literal {
        Literal::new(Value::symbol(name), None)
    }

    fn computed_pattern(callee: &FromValue) -> Option<Extent> {
        Some(callee.0)
    }
}

impl HostName<Text> for Name {
    fn span(&self) -> usize {
        self.at
    }
}

impl HostCode<Text> for Code {
    fn variable(name: &Name) -> Self {
        let term = Term::Name(name.clone());
        Self {
            expr: Expr { at: name.at, term },
            written: name.to_string(),
        }
    }

    fn span(&self) -> usize {
        self.expr.at
    }

    fn marks(&self) -> Vec<&Mark> {
        marks(&self.expr)
    }

    fn mentions(&self, name: &Name) -> bool {
        mentions(&self.expr, name)
    }

    fn check(&mut self, checker: &mut Checker) -> Checked<()> {
        check(&mut self.expr, checker)
    }
}

fn marks(expr: &Expr) -> Vec<&Mark> {
    let mut all: Vec<_> = expr.operands().iter().flat_map(marks).collect();
    match &expr.term {
        Term::Mark(mark, _) => all.push(mark),
        Term::List(list) => {
            for piece in list.all() {
                match &piece.kind {
                    PieceKind::Mark(mark) => all.push(mark),
                    PieceKind::Computed(code, _) => all.extend(code.marks()),
                    _ => {}
                }
            }
        }
        _ => {}
    }
    all
}

fn mentions(expr: &Expr, name: &Name) -> bool {
    match &expr.term {
        Term::Name(used) => used == name,
        Term::List(list) => list.mentions(name),
        _ => expr.operands().iter().any(|inner| mentions(inner, name)),
    }
}

fn check(expr: &mut Expr, checker: &mut Checker) -> Checked<()> {
    // In the macros a name inside `#opt` is an `Option`. Here it is a list, and so never false.
    if let Term::Call(function, arguments) = &expr.term
        && (function.is_builtin("is_some") || function.is_builtin("is_none"))
        && let Term::Name(name) = &arguments[0].term
        && checker.names.get(name).is_some_and(|it| it.depth > 0)
    {
        let message =
            format!("`{name}` is the list of its rounds; test it with `is_empty({name})`");
        return Text::refuse(name.at, message);
    }
    match &mut expr.term {
        Term::Name(name) if checker.names.get(name).is_none() => {
            let advice = format!("bind it further left, or write `'{name}` for the symbol");
            Err(checker.names.unbound(name, &advice))
        }
        Term::Constant(_) | Term::Name(_) => Ok(()),
        Term::Mark(mark, step) => {
            checker.mark(mark)?;
            step.iter_mut().try_for_each(|step| check(step, checker))
        }
        Term::Not(inner) | Term::Built(inner) => check(inner, checker),
        Term::Call(_, all) | Term::All(all) | Term::AnyOf(all) => {
            all.iter_mut().try_for_each(|inner| check(inner, checker))
        }
        Term::List(list) => {
            match (list.all().iter()).find(|it| matches!(it.kind, PieceKind::Each(..))) {
                Some(each) => Text::refuse(
                    each.span,
                    "`#each` cannot stand in `list!`; a collected name is a list already: use `{name}` or `{..name}`",
                ),
                None => checker.format(list),
            }
        }
    }
}

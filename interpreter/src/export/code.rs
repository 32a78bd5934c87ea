//! Expressions as Rust. There every value is a `Value`, but for the `bool` of a test.

use std::collections::HashSet;

use flipmatch::Value;

use super::atoms::{Place, atom, identifier, method, number};
use super::{Printer, joined};
use crate::builtin::Body;
use crate::function::Function;
use crate::tree::{Clause, Condition, Expr, Extent, Form, Guarded, Name, Shape, Term, with_stack};

enum Code {
    Test(String),
    Owned(String),
    Reference(String),
}

/// The names that only `?name` binds, outside any repetition.
pub(super) fn references(pattern: &Guarded) -> HashSet<Name> {
    let (mut elements, mut others) = (HashSet::new(), HashSet::new());
    let mut conditions = Vec::from_iter(&pattern.guard);
    let mut waiting = vec![(&pattern.root, false)];
    while let Some((node, is_repeated)) = waiting.pop() {
        match &node.form {
            Form::Bind(name, Extent::Element, _) if !is_repeated => elements.extend([name]),
            Form::Bind(name, ..) | Form::Let(name, _) => others.extend([name]),
            Form::If(condition) => conditions.push(condition),
            _ => {}
        }
        let is_repeated = is_repeated || matches!(node.form, Form::Repeat(..));
        waiting.extend(node.children().iter().map(|child| (child, is_repeated)));
    }
    for clause in conditions.into_iter().flatten() {
        if let Clause::Let(bindings) = clause {
            others.extend(bindings.iter().map(|(name, _)| name));
        }
    }
    elements
        .difference(&others)
        .map(|&name| name.clone())
        .collect()
}

fn tuple(items: impl ExactSizeIterator<Item = String>) -> String {
    let is_single = items.len() == 1;
    let items = joined(items, ", ");
    if is_single {
        items
    } else {
        format!("({items})")
    }
}

impl<'r> Printer<'r> {
    fn builtin(&mut self, name: &'r str, arguments: &str) -> String {
        self.builtins.insert(name);
        format!("builtin::{name}({arguments})")
    }

    pub(super) fn condition(&mut self, condition: &'r Condition) -> String {
        let is_chain = condition.len() > 1;
        let clauses = condition.iter().map(|clause| match clause {
            Clause::Test(test) if is_chain => self.operand(test),
            Clause::Test(test) => self.test(test),
            Clause::Let(bindings) => {
                let names = bindings
                    .iter()
                    .map(|(name, _)| format!("Some({})", identifier(name)));
                let values = bindings.iter().map(|(_, value)| {
                    let value = self.owned(value);
                    self.builtin("unless_false", &value)
                });
                format!("let {} = {}", tuple(names), tuple(values))
            }
        });
        joined(clauses, " && ")
    }

    pub(super) fn test(&mut self, expr: &'r Expr) -> String {
        match self.code(expr) {
            Code::Test(test) => test,
            Code::Owned(value) => self.builtin("is_true", &format!("&{value}")),
            Code::Reference(value) => self.builtin("is_true", &value),
        }
    }

    /// A test that stands beside an operator.
    fn operand(&mut self, expr: &'r Expr) -> String {
        match expr.term {
            Term::All(_) | Term::AnyOf(_) => format!("({})", self.test(expr)),
            _ => self.test(expr),
        }
    }

    /// A `Value` or a `&Value`.
    pub(super) fn element(&mut self, expr: &'r Expr) -> String {
        match self.code(expr) {
            Code::Test(test) => self.builtin("truth", &test),
            Code::Owned(value) | Code::Reference(value) => value,
        }
    }

    fn is_reference(&self, expr: &Expr) -> bool {
        matches!(&expr.term, Term::Name(name) if self.references.contains(name))
    }

    pub(super) fn owned(&mut self, expr: &'r Expr) -> String {
        let clone = if self.is_reference(expr) {
            ".clone()"
        } else {
            ""
        };
        self.element(expr) + clone
    }

    pub(super) fn borrowed(&mut self, expr: &'r Expr) -> String {
        let borrow = if self.is_reference(expr) { "" } else { "&" };
        format!("{borrow}{}", self.element(expr))
    }

    pub(super) fn integer(&mut self, expr: &'r Expr) -> String {
        if let Some(count) = expr
            .as_count()
            .filter(|&count| u16::try_from(count).is_ok())
        {
            return count.to_string();
        }
        self.element(expr)
    }

    fn code(&mut self, expr: &'r Expr) -> Code {
        with_stack(|| match &expr.term {
            Term::Constant(value) => self.constant(value),
            Term::Name(name) if self.is_reference(expr) => Code::Reference(identifier(name)),
            Term::Name(name) => {
                Code::Owned(self.builtin("bound", &format!("&{}", identifier(name))))
            }
            Term::Mark(mark) => {
                let mark = self.mark(mark);
                Code::Owned(self.builtin("marked", &mark))
            }
            Term::Not(inner) => Code::Test(format!("!{}", self.operand(inner))),
            Term::All(all) | Term::AnyOf(all) => {
                let operator = if matches!(expr.term, Term::All(_)) {
                    " && "
                } else {
                    " || "
                };
                Code::Test(joined(all.iter().map(|it| self.operand(it)), operator))
            }
            Term::Call(function, arguments) => self.call(function, arguments),
            Term::List(list) => {
                let Shape::List { items, tail, .. } = &list.shape else {
                    unreachable!("`list!` is read as a list");
                };
                self.imports.insert("list");
                Code::Owned(format!("list!({})", self.parts(items, tail.as_deref())))
            }
        })
    }

    fn constant(&mut self, value: &Value) -> Code {
        if let Some(holds @ ("true" | "false")) = value.as_symbol() {
            return Code::Test(holds.to_owned());
        }
        self.imports
            .insert(if value.is_pair() { "list" } else { "Value" });
        Code::Owned(match (number(value), value.as_symbol(), value.as_str()) {
            (Some(number), ..) => format!("Value::from({number})"),
            (_, Some(name), _) => format!("Value::symbol({name:?})"),
            (_, _, Some(text)) => format!("Value::from({text:?})"),
            _ if value.is_nil() => "Value::nil()".to_owned(),
            _ => format!("list!{}", datum(value, Place::Alone)),
        })
    }

    fn call(&mut self, function: &'r Function, arguments: &'r [Expr]) -> Code {
        let builtin = match function {
            Function::Builtin(builtin) => builtin,
            Function::Host(host) => {
                self.host_functions.insert(&host.name);
                let arguments = joined(arguments.iter().map(|it| self.owned(it)), ", ");
                return Code::Owned(format!("self.{}(&[{arguments}])?", method(&host.name)));
            }
        };
        let arguments = joined(arguments.iter().map(|it| self.borrowed(it)), ", ");
        let name = builtin.name;
        match builtin.body {
            Body::Test(_) | Body::Relation(_) => Code::Test(self.builtin(name, &arguments)),
            Body::Conversion(_) | Body::Checked(_) => Code::Owned(self.builtin(name, &arguments)),
            Body::Unary(_) | Body::Binary(_) => Code::Owned(self.builtin(name, &arguments) + "?"),
            Body::Reentry(_) => {
                self.imports.insert("Rules");
                Code::Owned(format!("self.{name}({arguments})?"))
            }
        }
    }
}

/// A quoted list, which the parser has kept within the nesting limit.
fn datum(value: &Value, place: Place) -> String {
    if value.is_atom() {
        return atom(value, place);
    }
    let mut elements = value.iter();
    let word = |(index, element)| with_stack(|| datum(element, Place::at(index)));
    let mut words: Vec<_> = elements.by_ref().enumerate().map(word).collect();
    if !elements.rest().is_nil() {
        words.extend([".".to_owned(), atom(elements.rest(), Place::Tail)]);
    }
    format!("({})", words.join(" "))
}

//! Expressions as Rust. There every value is a `Value`, but for the `bool` of a test.

use std::collections::HashSet;
use std::sync::Arc;

use flipmatch::Value;
use flipmatch_syntax::tree::code::Target;

use super::atoms::{Place, atom, identifier, method, number};
use super::{Translator, joined};
use crate::builtin::Body;
use crate::function::Function;
use crate::tree::{Arm, Clause, Condition, Expr, Extent, Kind, Mark, Pat, Piece, Term};

enum Code {
    Test(String),
    Owned(String),
    Reference(String),
}

fn names_in(pat: &Pat) -> Vec<&Arc<str>> {
    let (mut names, mut waiting) = (Vec::new(), vec![pat]);
    while let Some(pat) = waiting.pop() {
        if let Kind::Bind(binder, _) = &pat.kind {
            names.push(&binder.name.text);
        }
        waiting.extend(pat.children());
    }
    names
}

/// The names that only `?name` binds, on every path and outside any repetition.
pub(super) fn references(arm: &Arm, conditions: &[Condition]) -> HashSet<Arc<str>> {
    let (mut elements, mut others) = (HashSet::new(), HashSet::new());
    let mut clauses = Vec::from_iter(&arm.guard);
    let mut waiting = vec![(&arm.pattern, false)];
    waiting.extend(conditions.iter().map(|it| (&it.pattern, false)));
    while let Some((pat, is_repeated)) = waiting.pop() {
        match &pat.kind {
            Kind::Bind(it, _) if it.extent == Extent::Element && !is_repeated => {
                elements.extend([&it.name.text]);
            }
            Kind::Bind(it, _) => others.extend([&it.name.text]),
            Kind::Clauses(more) => clauses.extend(more),
            Kind::Or(all) => {
                let names: Vec<_> = all.iter().map(names_in).collect();
                let is_partial = |name: &&Arc<str>| !names.iter().all(|own| own.contains(name));
                others.extend(names.iter().flatten().copied().filter(is_partial));
            }
            _ => {}
        }
        let is_repeated = is_repeated
            || matches!(
                pat.kind,
                Kind::Repeat(..) | Kind::Counted(..) | Kind::Separated(_)
            );
        waiting.extend(pat.children().into_iter().map(|child| (child, is_repeated)));
    }
    for clause in clauses {
        if let Clause::Let(binding) | Clause::IfLet(binding) = clause {
            others.extend(binding.names.iter().map(|name| &name.text));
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

impl Translator {
    fn builtin(&mut self, name: &'static str, arguments: &str) -> String {
        self.builtins.insert(name);
        format!("builtin::{name}({arguments})")
    }

    /// Makes one clause of a chain, so that it prints as one.
    pub(super) fn clauses(&mut self, clauses: &mut Vec<Clause>) {
        let is_chain = clauses.len() > 1;
        let mut links = Vec::new();
        for clause in &mut *clauses {
            match clause {
                Clause::If(test) if is_chain => links.push(self.operand(&test.expr)),
                Clause::If(test) => links.push(self.test(&test.expr)),
                Clause::Do(action) => {
                    action.written = format!("drop({})", self.owned(&action.expr));
                }
                Clause::Let(binding) => {
                    binding.pattern = identifier(&binding.pattern);
                    binding.value.written = self.owned(&binding.value.expr);
                }
                Clause::IfLet(binding) => {
                    let names = (binding.names.iter())
                        .map(|name| format!("Some({})", identifier(&name.text)));
                    let values = binding.value.expr.operands().iter().map(|value| {
                        let value = self.owned(value);
                        self.builtin("unless_false", &value)
                    });
                    links.push(format!("let {} = {}", tuple(names), tuple(values)));
                }
            }
        }
        if let Some(first) = clauses.first().filter(|_| !links.is_empty()) {
            let mut chain = first.code().clone();
            chain.written = links.join(" && ");
            *clauses = vec![Clause::If(chain)];
        }
    }

    pub(super) fn test(&mut self, expr: &Expr) -> String {
        match self.code(expr) {
            Code::Test(test) => test,
            Code::Owned(value) => self.builtin("is_true", &format!("&{value}")),
            Code::Reference(value) => self.builtin("is_true", &value),
        }
    }

    /// A test that stands beside an operator.
    fn operand(&mut self, expr: &Expr) -> String {
        match expr.term {
            Term::All(_) | Term::AnyOf(_) => format!("({})", self.test(expr)),
            _ => self.test(expr),
        }
    }

    /// A `Value` or a `&Value`.
    pub(super) fn element(&mut self, expr: &Expr) -> String {
        match self.code(expr) {
            Code::Test(test) => self.builtin("truth", &test),
            Code::Owned(value) | Code::Reference(value) => value,
        }
    }

    fn is_reference(&self, expr: &Expr) -> bool {
        matches!(&expr.term, Term::Name(name) if self.references.contains(&name.text))
    }

    pub(super) fn owned(&mut self, expr: &Expr) -> String {
        let clone = if self.is_reference(expr) {
            ".clone()"
        } else {
            ""
        };
        self.element(expr) + clone
    }

    pub(super) fn borrowed(&mut self, expr: &Expr) -> String {
        let borrow = if self.is_reference(expr) { "" } else { "&" };
        format!("{borrow}{}", self.element(expr))
    }

    /// Out of range, a computed step would be a panic in the macros, and is an error here.
    fn mark(&mut self, mark: &Mark, step: Option<&Expr>) -> String {
        let (Some(step), Target::Among(among)) = (step, &mark.target) else {
            return mark.written.clone();
        };
        let arguments = format!("{}, {}", self.borrowed(step), among.len());
        Self::computed_mark(mark, &(self.builtin("step", &arguments) + "?"))
    }

    fn code(&mut self, expr: &Expr) -> Code {
        match &expr.term {
            Term::Constant(value) => self.constant(value),
            Term::Name(name) if self.is_reference(expr) => Code::Reference(identifier(&name.text)),
            Term::Name(name) => {
                Code::Owned(self.builtin("bound", &format!("&{}", identifier(&name.text))))
            }
            Term::Mark(mark, step) => {
                let mark = self.mark(mark, step.as_deref());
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
            Term::Built(format) => {
                self.refusal = Some("it takes a format from a value with `#with`".into());
                self.code(format)
            }
            Term::List(list) => {
                let mut list = Piece::clone(list);
                self.piece(&mut list, Place::Alone);
                self.imports.insert("list");
                Code::Owned(list.to_string().replacen("#quote", "list!", 1))
            }
        }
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

    fn call(&mut self, function: &Function, arguments: &[Expr]) -> Code {
        let builtin = match function {
            Function::Builtin(builtin) => builtin,
            Function::Host(host) => {
                self.host_functions.insert(host.name.clone());
                let arguments = joined(arguments.iter().map(|it| self.owned(it)), ", ");
                return Code::Owned(format!("self.{}(&[{arguments}])?", method(&host.name)));
            }
        };
        let arguments = joined(arguments.iter().map(|it| self.borrowed(it)), ", ");
        let name = builtin.name;
        match builtin.body {
            Body::Test(_) | Body::Relation(_) => Code::Test(self.builtin(name, &arguments)),
            Body::Conversion(_) | Body::Checked(_) | Body::Total(_) | Body::Ternary(_) => {
                Code::Owned(self.builtin(name, &arguments))
            }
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
    let word = |(index, element)| datum(element, Place::at(index));
    let mut words: Vec<_> = elements.by_ref().enumerate().map(word).collect();
    if !elements.rest().is_nil() {
        words.extend([".".to_owned(), atom(elements.rest(), Place::Tail)]);
    }
    format!("({})", words.join(" "))
}

//! What stands in braces: Rust-shaped calls of named functions. Also marks.

use flipmatch::Value;
use flipmatch_syntax::parse::Marked;
use flipmatch_syntax::tree::code::Binding;

use super::atom::rust_number;
use super::scanner::{continues_identifier, prefix};
use super::{Parser, Scanner};
use crate::error::{Checked, Mistake};
use crate::function::Function;
use crate::tree::{Clause, Code, Expr, Mark, Name, Piece, PieceKind, Term, Text};
use crate::{builtin, truth};

/// Binary operators and their functions, from the loosest to the tightest.
const OPERATORS: [&[(&str, &str)]; 3] = [
    &[
        ("==", "eq"),
        ("!=", "ne"),
        ("<=", "le"),
        (">=", "ge"),
        ("<", "lt"),
        (">", "gt"),
    ],
    &[("+", "add"), ("-", "sub")],
    &[("*", "mul"), ("/", "div"), ("%", "rem")],
];

impl Scanner<'_> {
    /// What `read` reads, with its text.
    pub(super) fn written(
        &mut self,
        read: impl FnOnce(&mut Self) -> Checked<Expr>,
    ) -> Checked<Code> {
        let start = self.next_token();
        let expr = read(self)?;
        let written = self.text[start..self.at].to_owned();
        Ok(Code { expr, written })
    }

    /// A test, or tests and `let`s joined by `&&`.
    pub(super) fn clauses(&mut self) -> Checked<Vec<Clause>> {
        let start = self.at;
        let mut clauses = vec![self.nested(Self::clause)?];
        while self.eat("&&") {
            clauses.push(self.nested(Self::clause)?);
        }
        if clauses.iter().all(|clause| matches!(clause, Clause::If(_))) {
            self.at = start;
            return Ok(vec![Clause::If(self.written(Self::expr)?)]);
        }
        if self.sees("||") {
            return Err(
                Mistake::new(self.next_token(), "`||` cannot join a condition with `let`")
                    .help("put parentheses around its two sides"),
            );
        }
        Ok(clauses)
    }

    fn clause(&mut self) -> Checked<Clause> {
        if !self.eat_keyword("let") {
            return self.written(|it| it.binary(0)).map(Clause::If);
        }
        let (start, is_tuple) = (self.next_token(), self.sees("("));
        let names = if is_tuple {
            self.arguments(Self::some)?
        } else {
            vec![self.some()?]
        };
        let pattern = self.text[start..self.at].to_owned();
        self.expect("=")?;
        let value = self.written(|scanner| {
            let at = scanner.next_token();
            let values = if is_tuple {
                scanner.arguments(Self::expr)?
            } else {
                vec![scanner.binary(0)?]
            };
            if names.is_empty() || names.len() != values.len() {
                return Err(Mistake::new(at, "expected one value for each `Some(name)`"));
            }
            let term = Term::All(values);
            Ok(Expr { at, term })
        })?;
        Ok(Clause::IfLet(Binding {
            pattern,
            names,
            value,
        }))
    }

    fn some(&mut self) -> Checked<Name> {
        if !self.eat_keyword("Some") {
            return Err(self.expected("`Some(name)`"));
        }
        self.parenthesized(|scanner| scanner.identifier("a name"))
    }

    pub(super) fn expr(&mut self) -> Checked<Expr> {
        self.nested(|scanner| {
            scanner.joined("||", Term::AnyOf, |p| {
                p.joined("&&", Term::All, |p| p.binary(0))
            })
        })
    }

    fn joined(
        &mut self,
        operator: &str,
        join: fn(Vec<Expr>) -> Term,
        operand: fn(&mut Self) -> Checked<Expr>,
    ) -> Checked<Expr> {
        let first = operand(self)?;
        if !self.sees(operator) {
            return Ok(first);
        }
        let at = first.at;
        let mut all = vec![first];
        while self.eat(operator) {
            all.push(operand(self)?);
        }
        Ok(Expr {
            at,
            term: join(all),
        })
    }

    fn binary(&mut self, level: usize) -> Checked<Expr> {
        let Some(operators) = OPERATORS.get(level) else {
            return self.unary();
        };
        let mut left = self.binary(level + 1)?;
        let next = |scanner: &Self| operators.iter().find(|(sign, _)| scanner.sees(sign));
        while let Some((sign, function)) = next(self) {
            let at = self.next_token();
            self.eat(sign);
            // The tree grows a level with each operator, though the parser does not recurse.
            self.deepen()?;
            left = call(
                at,
                builtin::find(function).map(Function::Builtin),
                function,
                vec![left, self.binary(level + 1)?],
            )?;
            if level == 0 && next(self).is_some() {
                return Err(
                    Mistake::new(self.next_token(), "comparisons cannot be chained")
                        .help("join them with `&&`"),
                );
            }
        }
        if level == 0 {
            self.refuse_foreign_operator()?;
        }
        Ok(left)
    }

    /// Operators as other languages spell them. None of these can follow an expression.
    fn refuse_foreign_operator(&mut self) -> Checked<()> {
        let (found, meant) = match self.identifier_ahead() {
            Some("and") => ("and", "&&"),
            Some("or") => ("or", "||"),
            _ if self.sees("=") && !self.sees("=>") => ("=", "=="),
            _ => return Ok(()),
        };
        let message = format!("`{found}` is not an operator");
        Err(Mistake::new(self.next_token(), message).help(format!("write `{meant}`")))
    }

    fn unary(&mut self) -> Checked<Expr> {
        let at = self.next_token();
        if self.eat("!") {
            return Ok(Expr {
                at,
                term: Term::Not(Box::new(self.nested(Self::unary)?)),
            });
        }
        if !self.sees_number() && self.eat("-") {
            return call(
                at,
                builtin::find("neg").map(Function::Builtin),
                "neg",
                vec![self.nested(Self::unary)?],
            );
        }
        // Values are shared, so a borrow changes nothing.
        self.eat("&");
        let mut receiver = self.primary()?;
        while !self.sees("..") && self.eat(".") {
            self.deepen()?;
            let at = self.next_token();
            let name = self.identifier("the name of a function")?;
            if !self.sees("(") {
                let help = "a call has parentheses, and a symbol has a `'` before it";
                return Err(self.expected("`(`").help(help));
            }
            receiver = self.named_call(at, &name.text, vec![receiver])?;
        }
        Ok(receiver)
    }

    pub(super) fn primary(&mut self) -> Checked<Expr> {
        let at = self.next_token();
        let term = if self.sees("(") {
            return self.parenthesized(Self::expr);
        } else if self.sees_mark() {
            let (mark, step) = self.marked()?;
            Term::Mark(Box::new(mark), step.map(|step| Box::new(step.expr)))
        } else if self.sees_number() {
            Term::Constant(self.number()?)
        } else if self.eat("'") {
            Term::Constant(self.datum()?)
        } else if self.sees_string() {
            Term::Constant(self.spelled_atom()?.0)
        } else if self.sees("?") {
            return Err(self
                .expected("an expression")
                .help("here a name is written without `?`"));
        } else if self.ahead().starts_with(['<', '>', '=', '+', '*']) && !self.sees("=>") {
            return Err(self
                .expected("an expression")
                .help("an operator stands between its operands, as in `x > 0`"));
        } else {
            let name = self.identifier("an expression")?;
            match &*name.text {
                "true" => Term::Constant(truth(true)),
                "false" => Term::Constant(truth(false)),
                "list" if !self.sees("!=") && self.eat("!") => {
                    Term::List(Box::new(self.quoted_list()?))
                }
                name if self.sees("(") => return self.named_call(at, name, Vec::new()),
                _ => Term::Name(name),
            }
        };
        Ok(Expr { at, term })
    }

    /// What follows a `'` in an expression: an atom, or a list of data.
    fn datum(&mut self) -> Checked<Value> {
        if !self.sees("(") {
            return Ok(self.spelled_atom()?.0);
        }
        constant(&self.quoted_list()?)
    }

    /// A list that no rule rewrites as it is built.
    fn quoted_list(&mut self) -> Checked<Piece> {
        let span = self.next_token();
        let mut list = Parser::default().sub_list_format(self)?;
        list.is_quoted = true;
        let kind = PieceKind::List(list);
        let list = Piece { span, kind };
        // An expression may run before the match ends, when only the marks that are written are kept.
        let is_computed = |it: &&Piece| matches!(&it.kind, PieceKind::Computed(code, _) if matches!(code.expr.term, Term::Built(_)));
        if let Some(with) = list.all().into_iter().find(is_computed) {
            return Err(
                Mistake::new(with.span, "`#with` cannot stand in an expression")
                    .help("move it to the format itself"),
            );
        }
        Ok(list)
    }

    fn sees_number(&self) -> bool {
        let ahead = self.ahead();
        ahead
            .strip_prefix('-')
            .unwrap_or(ahead)
            .starts_with(|c: char| c.is_ascii_digit())
    }

    fn number(&mut self) -> Checked<Value> {
        let start = self.next_token();
        self.eat("-");
        loop {
            self.at += prefix(self.here(), continues_identifier).len();
            let so_far = &self.text[start..self.at];
            let exponent = so_far.ends_with(['e', 'E']) && !so_far.contains('x');
            let goes_on = |c| c == '.' || exponent && (c == '-' || c == '+');
            match self.here().strip_prefix(goes_on) {
                Some(rest) if rest.starts_with(|c: char| c.is_ascii_digit()) => self.at += 1,
                _ => {
                    return rust_number(so_far).ok_or_else(|| {
                        Mistake::new(
                            start,
                            format!("`{so_far}` is not an `i64` or a finite float"),
                        )
                        .help(format!("the symbol is written `'{so_far}`"))
                    });
                }
            }
        }
    }

    fn named_call(&mut self, at: usize, name: &str, mut arguments: Vec<Expr>) -> Checked<Expr> {
        arguments.extend(self.arguments(Self::expr)?);
        let function = self.syntax.find(name);
        let unknown = function.is_none();
        call(at, function, name, arguments).map_err(|mistake| {
            if unknown {
                mistake.suggest(name, self.syntax.function_names())
            } else {
                mistake
            }
        })
    }

    pub(super) fn sees_mark(&self) -> bool {
        let after = self.ahead().strip_prefix('#');
        after.is_some_and(|after| starts_step(after.trim_start().trim_start_matches('.')))
    }

    pub(super) fn marked(&mut self) -> Checked<Marked<Text>> {
        let at = self.next_token();
        self.eat("#");
        let dots = prefix(self.ahead(), |c| c == '.');
        self.eat(dots);
        let (mut steps, mut computed) = (Vec::new(), None::<Code>);
        loop {
            if let Some(step) = computed {
                let message = "only the last step of a mark can be computed";
                return Err(Mistake::new(step.expr.at, message));
            }
            let step = self.step()?;
            steps.extend(step.expr.as_int());
            computed = step.expr.as_int().is_none().then_some(step);
            if !(self.here().strip_prefix('.').is_some_and(starts_step) && self.eat(".")) {
                break;
            }
        }
        let text = self.text[at..self.at].into();
        let step = computed.as_ref().map(Code::to_string);
        Ok((
            Mark::new(at, Name { at, text }, dots.len(), steps, step),
            computed,
        ))
    }

    fn step(&mut self) -> Checked<Code> {
        if self.eat("{") {
            let step = self.written(Self::expr)?;
            return self.expect("}").map(|()| step);
        }
        self.written(|scanner| {
            let at = scanner.at;
            scanner.eat("-");
            scanner.at += prefix(scanner.here(), continues_identifier).len();
            let step: i64 = (scanner.text[at..scanner.at].parse())
                .map_err(|_| Mistake::new(at, "a step of a mark is an integer or `{expr}`"))?;
            let term = Term::Constant(step.into());
            Ok(Expr { at, term })
        })
    }
}

fn starts_step(text: &str) -> bool {
    text.starts_with('{')
        || text
            .strip_prefix('-')
            .unwrap_or(text)
            .starts_with(|c: char| c.is_ascii_digit())
}

fn call(at: usize, function: Option<Function>, name: &str, arguments: Vec<Expr>) -> Checked<Expr> {
    let function = function.ok_or_else(|| {
        Mistake::new(at, format!("unknown function `{name}`"))
            .help("run-time patterns call only built-in functions and the host's")
    })?;
    if !function.arity().accepts(arguments.len()) {
        let (arity, given) = (function.arity(), arguments.len());
        return Err(Mistake::new(
            at,
            format!("`{name}` takes {arity}, and has {given}"),
        ));
    }
    Ok(Expr {
        at,
        term: Term::Call(function, arguments),
    })
}

fn constant(piece: &Piece) -> Checked<Value> {
    match &piece.kind {
        PieceKind::Atom(literal) => Ok(literal.value.clone()),
        PieceKind::List(list) => Ok(Value::prepend(
            (list.pieces.iter().map(constant)).collect::<Checked<Vec<_>>>()?,
            list.tail.as_deref().map_or(Ok(Value::nil()), constant)?,
        )),
        _ => Err(Mistake::new(piece.span, "a quoted list holds only data")
            .help("use `list!(…)` to fill in parts, or quote this atom: `'?x`")),
    }
}

//! What stands in braces: Rust-shaped calls of named functions. Also marks.

use flipmatch::Value;

use super::Parser;
use super::atom::rust_number;
use super::scanner::{continues_identifier, prefix};
use crate::builtin;
use crate::error::{Checked, Mistake};
use crate::function::Function;
use crate::tree::{Clause, Condition, Expr, Extent, Mark, Name, Part, Shape, Term};
use crate::truth;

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

impl Parser<'_> {
    pub(super) fn condition(&mut self) -> Checked<Condition> {
        let start = self.at;
        let mut clauses = vec![self.nested(Self::clause)?];
        while self.eat("&&") {
            clauses.push(self.nested(Self::clause)?);
        }
        if clauses
            .iter()
            .all(|clause| matches!(clause, Clause::Test(_)))
        {
            self.at = start;
            return Ok(vec![Clause::Test(self.expr()?)]);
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
            return self.binary(0).map(Clause::Test);
        }
        let is_tuple = self.sees("(");
        let names = if is_tuple {
            self.arguments(Self::some)?
        } else {
            vec![self.some()?]
        };
        self.expect("=")?;
        let at = self.next_token();
        let values = if is_tuple {
            self.arguments(Self::expr)?
        } else {
            vec![self.binary(0)?]
        };
        if names.is_empty() || names.len() != values.len() {
            return Err(Mistake::new(at, "expected one value for each `Some(name)`"));
        }
        Ok(Clause::Let(names.into_iter().zip(values).collect()))
    }

    fn some(&mut self) -> Checked<Name> {
        if !self.eat_keyword("Some") {
            return Err(self.expected("`Some(name)`"));
        }
        self.parenthesized(|parser| parser.identifier("a name"))
            .map(Name::from)
    }

    /// `expr` or `..expr`.
    pub(super) fn spread_expr(&mut self) -> Checked<(Extent, Expr)> {
        let extent = if self.eat("..") {
            Extent::Segment
        } else {
            Extent::Element
        };
        Ok((extent, self.expr()?))
    }

    pub(super) fn expr(&mut self) -> Checked<Expr> {
        self.nested(|parser| {
            parser.joined("||", Term::AnyOf, |p| {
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
        let next = |parser: &Self| operators.iter().find(|(sign, _)| parser.sees(sign));
        while let Some((sign, function)) = next(self) {
            let at = self.next_token();
            self.eat(sign);
            // The tree grows a level with each operator, though the parser does not recurse.
            self.deepen()?;
            left = call(
                at,
                builtin::find(function),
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
                builtin::find("neg"),
                "neg",
                vec![self.nested(Self::unary)?],
            );
        }
        // Values are shared, so a borrow changes nothing.
        self.eat("&");
        let mut receiver = self.primary()?;
        while self.eat(".") {
            self.deepen()?;
            let at = self.next_token();
            let name = self.identifier("the name of a function")?;
            if !self.sees("(") {
                let help = "a call has parentheses, and a symbol has a `'` before it";
                return Err(self.expected("`(`").help(help));
            }
            receiver = self.named_call(at, name, vec![receiver])?;
        }
        Ok(receiver)
    }

    fn primary(&mut self) -> Checked<Expr> {
        let at = self.next_token();
        let term = if self.sees("(") {
            return self.parenthesized(Self::expr);
        } else if self.sees_mark() {
            Term::Mark(self.mark()?)
        } else if self.sees_number() {
            Term::Constant(self.number()?)
        } else if self.eat("'") {
            Term::Constant(self.datum()?)
        } else if self.sees_string() {
            Term::Constant(self.atom()?.0)
        } else if self.sees("?") {
            return Err(self
                .expected("an expression")
                .help("here a name is written without `?`"));
        } else if self.ahead().starts_with(['<', '>', '=', '+', '*']) && !self.sees("=>") {
            return Err(self
                .expected("an expression")
                .help("an operator stands between its operands, as in `x > 0`"));
        } else {
            match self.identifier("an expression")? {
                "true" => Term::Constant(truth(true)),
                "false" => Term::Constant(truth(false)),
                "list" if !self.sees("!=") && self.eat("!") => Term::List(Box::new(Part {
                    at,
                    shape: self.built_list(true)?,
                })),
                name if self.sees("(") => return self.named_call(at, name, Vec::new()),
                name => {
                    self.mentioned.push(name.into());
                    Term::Name(name.into())
                }
            }
        };
        Ok(Expr { at, term })
    }

    /// What follows a `'` in an expression: an atom, or a list of data.
    fn datum(&mut self) -> Checked<Value> {
        if !self.sees("(") {
            return Ok(self.atom()?.0);
        }
        let at = self.next_token();
        constant(&Part {
            at,
            shape: self.built_list(true)?,
        })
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

    pub(super) fn mark(&mut self) -> Checked<Mark> {
        let at = self.next_token();
        self.has_marks = true;
        self.eat("#");
        let dots = prefix(self.ahead(), |c| c == '.');
        self.eat(dots);
        let mut steps = vec![self.step()?];
        while self.here().strip_prefix('.').is_some_and(starts_step) {
            self.eat(".");
            steps.push(self.step()?);
        }
        if let Some(computed) = steps
            .iter()
            .rev()
            .skip(1)
            .find(|step| step.as_int().is_none())
        {
            return Err(Mistake::new(
                computed.at,
                "only the last step of a mark can be computed",
            ));
        }
        Ok(Mark {
            at,
            dots: dots.len(),
            steps,
        })
    }

    fn step(&mut self) -> Checked<Expr> {
        let at = self.next_token();
        if self.eat("{") {
            let step = self.expr()?;
            return self.expect("}").map(|()| step);
        }
        self.eat("-");
        self.at += prefix(self.here(), continues_identifier).len();
        let step: i64 = self.text[at..self.at]
            .parse()
            .map_err(|_| Mistake::new(at, "a step of a mark is an integer or `{expr}`"))?;
        Ok(Expr {
            at,
            term: Term::Constant(step.into()),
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

fn constant(part: &Part) -> Checked<Value> {
    crate::tree::with_stack(|| match &part.shape {
        Shape::Literal(value, _) => Ok(value.clone()),
        Shape::List { items, tail, .. } => {
            let items: Vec<Value> = items.iter().map(constant).collect::<Checked<_>>()?;
            let tail = tail.as_deref().map_or(Ok(Value::nil()), constant)?;
            Ok(items
                .into_iter()
                .rfold(tail, |tail, item| Value::cons(item, tail)))
        }
        _ => Err(Mistake::new(part.at, "a quoted list holds only data")
            .help("use `list!(…)` to fill in parts, or quote this atom: `'?x`")),
    })
}

//! Patterns.

use flipmatch::Value;

use super::Parser;
use super::atom::path_variable;
use super::scanner::{continues_identifier, ends_word, prefix};
use crate::error::{Checked, Mistake};
use crate::tree::{Expr, Extent, Form, GapOrder, Name, Node, Repetition, Term};

const FORMS: [&str; 20] = [
    "abort",
    "and",
    "any_order",
    "arbno",
    "balanced",
    "deep",
    "fail",
    "fence",
    "len",
    "limit",
    "longest",
    "many",
    "many1",
    "not",
    "opt",
    "or",
    "same",
    "seq",
    "tail",
    "with",
];

impl<'t> Parser<'t> {
    pub(super) fn element(&mut self) -> Checked<Node> {
        let at = self.next_token();
        Ok(Node {
            at,
            form: self.nested(Self::form)?,
        })
    }

    fn form(&mut self) -> Checked<Form> {
        let at = self.at;
        if self.sees("(") {
            return self.parenthesized(Self::list).map(Form::List);
        }
        if self.eat("{") {
            let form = self.braced()?;
            return self.expect("}").map(|()| form);
        }
        if let Some((name, extent)) = self.name()? {
            return self.binding(at, name, Some(extent));
        }
        if let Some(name) = self.name_before_at() {
            return self.binding(at, name.into(), None);
        }
        if self.sees_mark() {
            return self.mark().map(Form::Mark);
        }
        if let Some(name) = self.form_name(&FORMS)? {
            return self.named_form(at, name);
        }
        if let Some(form) = self.dollar()? {
            return Ok(form);
        }
        if self.eat("~") {
            return Ok(Form::Not(Box::new(self.element()?)));
        }
        let word = self.word_ahead();
        let form = match word {
            "_" | "&" => Form::Any,
            ".." | "--" => Form::Gap(GapOrder::Shortest),
            "." => return Err(self.expected("an element")),
            _ => return Ok(Form::Literal(self.atom()?.0)),
        };
        self.eat(word);
        Ok(form)
    }

    fn run(&mut self) -> Checked<Vec<Node>> {
        let mut elements = Vec::new();
        while !self.sees_end_of_run() {
            elements.push(self.element()?);
        }
        Ok(elements)
    }

    fn list(&mut self) -> Checked<Vec<Node>> {
        let mut elements = self.run()?;
        let at = self.next_token();
        if !elements.is_empty() && self.eat(".") {
            elements.push(Node {
                at,
                form: Form::Dotted(Box::new(self.element()?)),
            });
        }
        self.refuse_separator()?;
        Ok(elements)
    }

    pub(super) fn refuse_separator(&mut self) -> Checked<()> {
        if self.sees(",") {
            let help = "elements stand side by side; the symbol is written `\",\"sym`";
            return Err(self.expected("an element or `)`").help(help));
        }
        Ok(())
    }

    /// One of the arguments of `#or` and its like. Several elements are a `#seq`.
    fn argument(&mut self) -> Checked<Node> {
        let at = self.next_token();
        match <[Node; 1]>::try_from(self.run()?) {
            Ok([only]) if only.is_counted() => Ok(only),
            Ok(test) => Ok(Node {
                at,
                form: Form::Seq(test.into()),
            }),
            Err(none) if none.is_empty() => Err(self.expected("a pattern")),
            Err(several) => Ok(Node {
                at,
                form: Form::Seq(several),
            }),
        }
    }

    /// `?x` or `??x`.
    pub(super) fn name(&mut self) -> Checked<Option<(Name, Extent)>> {
        let start = self.next_token();
        let extent = match (
            self.eat("?"),
            self.here().trim_start().starts_with('?') && self.eat("?"),
        ) {
            (true, true) => Extent::Segment,
            (true, false) => Extent::Element,
            (false, _) => return Ok(None),
        };
        let Some(name) = self.identifier_after_sigil() else {
            self.at = start;
            return Ok(None);
        };
        self.eat(name);
        let ends_name = |c| ends_word(c) || "@.?$#~&'".contains(c);
        let touching = prefix(self.here(), |c| !ends_name(c));
        if !touching.is_empty() && !["=>", "//", "/*"].iter().any(|s| touching.starts_with(s)) {
            let message = format!("`{name}{touching}` cannot be a name");
            return Err(Mistake::new(start, message).help("use letters, digits and `_`"));
        }
        Ok(Some((name.into(), extent)))
    }

    fn name_before_at(&mut self) -> Option<&'t str> {
        let (start, name) = (self.at, self.identifier_ahead()?);
        self.eat(name);
        if self.sees("@") {
            return Some(name);
        }
        self.at = start;
        None
    }

    fn binding(&mut self, at: usize, name: Name, extent: Option<Extent>) -> Checked<Form> {
        let inner = match extent {
            _ if self.eat("@") => self.element()?,
            Some(Extent::Segment) => Node {
                at,
                form: Form::Gap(GapOrder::Shortest),
            },
            _ => Node {
                at,
                form: Form::Any,
            },
        };
        if !inner.is_counted() {
            return Err(Mistake::new(
                inner.at,
                "a test matches nothing that a name could bind",
            ));
        }
        if &*name == "_" {
            return Ok(inner.form);
        }
        let extent = match (extent, inner.is_one_element()) {
            (Some(Extent::Element), false) if !inner.fits_one_element() => {
                let message = format!("`?{name}` names one element, and this pattern is a segment");
                return Err(Mistake::new(at, message).help(format!("write `??{name}`")));
            }
            (Some(extent), _) => extent,
            (None, true) => Extent::Element,
            (None, false) => Extent::Segment,
        };
        Ok(Form::Bind(name, extent, Box::new(inner)))
    }

    /// `$`, `$!` or `$3`. A word such as `$name` is a symbol.
    fn dollar(&mut self) -> Checked<Option<Form>> {
        let at = self.at;
        let Some(after) = self.here().strip_prefix('$') else {
            return Ok(None);
        };
        let touching = prefix(after, continues_identifier);
        if path_variable(self.here()).is_some() || touching.contains(|c: char| !c.is_ascii_digit())
        {
            return Ok(None);
        }
        self.at += 1 + touching.len();
        Ok(Some(if !touching.is_empty() {
            let count: i64 = touching
                .parse()
                .map_err(|_| Mistake::new(at, "this length is too large"))?;
            Form::Len(Expr {
                at,
                term: Term::Constant(Value::from(count)),
            })
        } else if self.eat_touching("!") {
            Form::Gap(GapOrder::Committing)
        } else {
            Form::Gap(GapOrder::Shortest)
        }))
    }

    fn braced(&mut self) -> Checked<Form> {
        Ok(if self.eat_keyword("if") {
            Form::If(self.condition()?)
        } else if self.eat_keyword("let") {
            let name = self.identifier("a name")?;
            self.expect("=")?;
            Form::Let(name.into(), self.expr()?)
        } else if self.eat_keyword("do") {
            let action = self.expr()?;
            self.eat(";");
            Form::Do(action)
        } else if self.eat_keyword("while") {
            Form::While(self.expr()?)
        } else if self.eat_keyword("retry") {
            self.expect("if")?;
            Form::Retry(self.expr()?)
        } else {
            let (extent, value) = self.spread_expr()?;
            Form::Equal(extent, value)
        })
    }

    /// The name of `#name(`. Without the parenthesis, `#t` and `#x1F` are symbols.
    pub(super) fn form_name(&mut self, known: &[&str]) -> Checked<Option<&'t str>> {
        let start = self.next_token();
        if self.eat("#")
            && let Some(name) = self.identifier_after_sigil()
        {
            self.eat(name);
            if known.contains(&name) {
                return Ok(Some(name));
            }
            if self.here().starts_with('(') {
                let help = format!("the forms allowed here are #{}", known.join(", #"));
                return Err(Mistake::new(start, format!("unknown form `#{name}`"))
                    .help(help)
                    .suggest(name, known.iter().copied()));
            }
        }
        self.at = start;
        Ok(None)
    }

    fn named_form(&mut self, at: usize, name: &str) -> Checked<Form> {
        let one = |parser: &mut Self| parser.parenthesized(Self::argument).map(Box::new);
        let body = |parser: &mut Self| parser.parenthesized(Self::group);
        let repeat = |parser: &mut Self, kind| body(parser).map(|body| Form::Repeat(kind, body));
        let bare = |parser: &mut Self, form| parser.parenthesized(|_| Ok(form));
        match name {
            "or" | "and" => match self.arguments(Self::argument)? {
                none if none.is_empty() => Err(Mistake::new(
                    at,
                    format!("`#{name}` needs at least one pattern"),
                )),
                all if name == "or" => Ok(Form::Or(all)),
                all => Ok(Form::And(all)),
            },
            "not" => one(self).map(Form::Not),
            "tail" => one(self).map(Form::Tail),
            "deep" => one(self).map(Form::Deep),
            "longest" => longest(*one(self)?),
            "seq" => body(self).map(Form::Seq),
            "any_order" => body(self).map(Form::AnyOrder),
            "opt" => repeat(self, Repetition::Opt),
            "many" => repeat(self, Repetition::Many),
            "many1" => repeat(self, Repetition::Many1),
            "arbno" => repeat(self, Repetition::Arbno),
            "len" => self.parenthesized(Self::expr).map(Form::Len),
            "same" => self.parenthesized(Self::expr).map(Form::Same),
            "balanced" => self.parenthesized(Self::expr).map(Form::Balanced),
            "with" => self
                .parenthesized(Self::spread_expr)
                .map(|(how, e)| Form::With(how, e)),
            "limit" => self.parenthesized(|parser| {
                let count = parser.expr()?;
                parser.expect(",")?;
                Ok(Form::Limit(count, Box::new(parser.argument()?)))
            }),
            "fence" => bare(self, Form::Fence),
            "abort" => bare(self, Form::Abort),
            _ => bare(self, Form::Fail),
        }
    }

    fn group(&mut self) -> Checked<Vec<Node>> {
        let elements = self.run()?;
        self.refuse_separator()?;
        Ok(elements)
    }
}

fn longest(mut node: Node) -> Checked<Form> {
    let mut gap = &mut node;
    loop {
        match &mut gap.form {
            Form::Bind(_, _, inner) => gap = inner,
            Form::Gap(order @ GapOrder::Shortest) => {
                *order = GapOrder::Longest;
                return Ok(node.form);
            }
            _ => {
                return Err(Mistake::new(gap.at, "`#longest` takes `$` or `??name`")
                    .help("`#many` already tries the most rounds first"));
            }
        }
    }
}

//! Text to trees. The parser works on characters, because data files spell symbols that Rust's
//! lexer would take apart.

mod atom;
mod expr;
mod format;
mod from_value;
mod pattern;
mod scanner;

use std::ops::Range;

use flipmatch::Value;

pub(crate) use from_value::{rules_text, text_of};
pub(crate) use scanner::Parser;

use crate::error::{Checked, Mistake};
use crate::tree::{Condition, Form, Guarded, Name, Node, Part};

const COMMENTS: &str = "`;` ends a rule, and a comment starts with `//`";

/// A rule or a transform.
#[derive(Debug)]
pub(crate) struct Statement {
    pub label: Option<Name>,
    pub is_transform: bool,
    pub pattern: Guarded,
    pub with: Vec<Variants>,
    pub format: Vec<Part>,
    pub spans: Spans,
}

/// `head[transform, …]`
#[derive(Debug)]
pub(crate) struct Variants {
    pub at: usize,
    pub head: Value,
    pub transforms: Vec<(usize, Name)>,
}

/// Where a statement and its parts stand in the text.
#[derive(Debug)]
pub(crate) struct Spans {
    /// Without the `;`.
    pub whole: Range<usize>,
    pub pattern: Range<usize>,
    pub with: Option<Range<usize>>,
    pub condition: Option<Range<usize>>,
    pub format: Range<usize>,
}

impl Parser<'_> {
    pub fn only_pattern(mut self) -> Checked<Guarded> {
        let root = self.root()?;
        let guard = self.guard()?.map(|(guard, _)| guard);
        if !self.is_finished() {
            let mistake = self.expected("the end of the pattern");
            return Err(if self.sees("=>") {
                mistake.help("give the format apart from the pattern, without `=>`")
            } else if guard.is_none() && !self.sees(")") {
                mistake.help("a pattern is one element: put parentheses around a list")
            } else {
                mistake
            });
        }
        Ok(Guarded {
            root,
            guard,
            has_marks: self.has_marks,
        })
    }

    pub fn only_format(mut self) -> Checked<Vec<Part>> {
        let parts = self.whole_format()?;
        self.finish("the end of the format")?;
        Ok(parts)
    }

    pub fn finish(&mut self, what: &str) -> Checked<()> {
        if self.is_finished() {
            Ok(())
        } else {
            Err(self.expected(what))
        }
    }

    fn root(&mut self) -> Checked<Node> {
        if self.sees_end_of_run() {
            return Err(self.expected("a pattern"));
        }
        let root = self.element()?;
        // A way that ends in `#fail()` or `#abort()` has no width to go by.
        let stops = |form: &Form| matches!(form, Form::Fail | Form::Abort);
        if !root.is_one_element() && !root.contains(stops) {
            return Err(Mistake::new(root.at, "a whole pattern matches one element")
                .help("put parentheses around it to match a list"));
        }
        Ok(root)
    }

    fn spanned<T>(&mut self, parse: fn(&mut Self) -> Checked<T>) -> Checked<(T, Range<usize>)> {
        let start = self.next_token();
        let parsed = parse(self)?;
        Ok((parsed, start..self.at))
    }

    fn guard(&mut self) -> Checked<Option<(Condition, Range<usize>)>> {
        if matches!(self.identifier_ahead(), Some("where" | "when")) {
            return Err(self.expected("`if`"));
        }
        self.eat_keyword("if")
            .then(|| self.spanned(Self::condition))
            .transpose()
    }

    pub fn statement(&mut self) -> Checked<Statement> {
        let start = self.next_token();
        self.has_marks = false;
        let keyword = self.eat_keyword("transform");
        let mut label = self.label();
        let is_transform = keyword && label.is_some();
        if keyword && !is_transform {
            self.at = start;
            label = self.label();
        }
        if self.sees(";") {
            return Err(self.expected("a pattern").help(COMMENTS));
        }
        let (root, pattern) = self.spanned(Self::root)?;
        let with = self
            .eat_keyword("with")
            .then(|| self.spanned(Self::variants))
            .transpose()?;
        let (with, with_span) = with.unzip();
        if let Some(span) = with_span.as_ref().filter(|_| is_transform) {
            return Err(Mistake::new(
                span.start,
                "a transform cannot use transforms",
            ));
        }
        let (guard, condition) = self.guard()?.unzip();
        let has_marks = self.has_marks;
        self.arrow(pattern.clone())?;
        let (format, format_span) = self.spanned(Self::whole_format)?;
        if self.sees("=>") {
            return Err(
                Mistake::new(self.next_token(), "a second `=>`").help("end each rule with `;`")
            );
        }
        let whole = start..self.at;
        if !self.is_finished() {
            self.expect(";")?;
        }
        Ok(Statement {
            label,
            is_transform,
            pattern: Guarded {
                root,
                guard,
                has_marks,
            },
            with: with.unwrap_or_default(),
            format,
            spans: Spans {
                whole,
                pattern,
                with: with_span,
                condition,
                format: format_span,
            },
        })
    }

    /// Takes the `=>`. Without one, a pattern that is a lone word was likely meant as something else.
    fn arrow(&mut self, pattern: Range<usize>) -> Checked<()> {
        let (before, written) = (&self.text[..pattern.start], &self.text[pattern]);
        self.expect("=>").map_err(|mistake| {
            if written.ends_with(':') {
                mistake.help("a label has only letters, digits and `_`")
            } else if written.starts_with(char::is_alphabetic)
                && before.trim_end_matches([' ', '\t']).ends_with(';')
            {
                mistake.help(COMMENTS)
            } else {
                mistake
            }
        })
    }

    fn label(&mut self) -> Option<Name> {
        let (start, name) = (self.at, self.identifier_ahead()?);
        if self.eat(name) && !self.sees("::") && self.eat(":") {
            return Some(name.into());
        }
        self.at = start;
        None
    }

    fn variants(&mut self) -> Checked<Vec<Variants>> {
        let mut all: Vec<Variants> = Vec::new();
        loop {
            let at = self.next_token();
            let head = match self.word_ahead().split_once('[') {
                Some((word, _)) if !word.is_empty() => {
                    self.eat(word);
                    self.read_word(word.strip_prefix('\'').unwrap_or(word), at)?
                }
                _ => self.atom()?.0,
            };
            if head.as_symbol().is_none() {
                return Err(Mistake::new(at, "only a symbol can be given transforms"));
            }
            if all.iter().any(|earlier| earlier.head == head) {
                return Err(
                    Mistake::new(at, format!("`{head}` is given transforms twice"))
                        .help("list them all in one pair of brackets"),
                );
            }
            self.expect("[")?;
            let mut transforms = Vec::new();
            while !self.sees("]") {
                transforms.push((
                    self.next_token(),
                    self.identifier("a transform's name")?.into(),
                ));
                if !self.eat(",") {
                    break;
                }
            }
            self.expect("]")?;
            all.push(Variants {
                at,
                head,
                transforms,
            });
            if !self.eat(",") {
                return Ok(all);
            }
        }
    }
}

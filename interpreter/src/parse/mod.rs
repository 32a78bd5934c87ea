//! Characters for the parser of `flipmatch_syntax`, and expressions. The lexer works on characters,
//! because data files spell symbols that Rust's would take apart.

mod atom;
mod expr;
mod from_value;
mod hints;
mod host;
mod scanner;
mod tokens;

use flipmatch_syntax::Engine;
use flipmatch_syntax::check::length::Length;
use flipmatch_syntax::parse::Tokens;
use flipmatch_syntax::tree::Notation;

pub(crate) use from_value::{rules_text, text_of};
pub(crate) use hints::hints;
pub(crate) use scanner::{Scanner, Spans};

use crate::error::{Checked, Mistake};
use crate::tree::{Arm, Checker, Declaration, Kind, Pat, Piece, Statement, Text};

type Parser = flipmatch_syntax::parse::Parser<Text>;

pub(crate) enum Written {
    /// Or a transform.
    Rule(Box<Statement>),
    Declaration(Declaration),
}

pub(crate) fn checker() -> Checker {
    Checker::new(Notation::List, Engine::Interpreter)
}

impl Scanner<'_> {
    /// `P` or `P if condition`.
    pub fn only_pattern(mut self) -> Checked<Arm> {
        let arm = Parser::default().head(&mut self)?;
        one_element(&arm.pattern)?;
        if self.is_finished() {
            return Ok(arm);
        }
        if matches!(self.identifier_ahead(), Some("where" | "when")) {
            return Err(self.expected("`if`"));
        }
        let mistake = self.expected("the end of the pattern");
        Err(if self.sees("=>") {
            mistake.help("give the format apart from the pattern, without `=>`")
        } else if arm.guard.is_empty() && !self.sees(")") {
            mistake.help("a pattern is one element: put parentheses around a list")
        } else {
            mistake
        })
    }

    pub fn only_format(mut self) -> Checked<Piece> {
        let format = Parser::default().whole_format(&mut self)?;
        self.refuse_separator()?;
        if !self.is_finished() {
            return Err(self.expected("the end of the format"));
        }
        Ok(format)
    }

    /// A rule, a transform or a declaration, and its `;`.
    pub fn statement(&mut self) -> Checked<(Written, Spans)> {
        let start = self.span();
        self.spans = Spans::default();
        // Here a symbol can go on past a word, as in `operator?`.
        let declared = match self.word_ahead() {
            "pure" | "operator" => Parser::default().declaration(self)?,
            _ => None,
        };
        let statement = if let Some(declaration) = declared {
            self.spans = Spans::default();
            Written::Declaration(declaration)
        } else {
            let parsed = Parser::default().statement(self);
            let statement = parsed.map_err(|mistake| self.explain_lone_word(mistake))?;
            one_element(&statement.arm.pattern)?;
            Written::Rule(Box::new(statement))
        };
        if self.sees("=>") {
            return Err(Mistake::new(self.span(), "a second `=>`").help("end each rule with `;`"));
        }
        self.spans.whole = start..self.at;
        self.refuse_separator()?;
        if !self.is_finished() {
            self.expect(";")?;
        }
        Ok((statement, self.spans.clone()))
    }
}

fn one_element(root: &Pat) -> Checked<()> {
    let Length { least, most, .. } = Length::of(root);
    // A way that ends in `#fail()` or `#abort()` has no length to go by.
    let stops = |pat: &Pat| matches!(pat.kind, Kind::Fail | Kind::Abort);
    if least >= 1 && most.is_some_and(|most| most <= 1) || root.contains(&stops) {
        return Ok(());
    }
    Err(
        Mistake::new(root.span, "a whole pattern matches one element")
            .help("put parentheses around it to match a list"),
    )
}

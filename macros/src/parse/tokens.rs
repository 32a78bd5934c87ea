//! A cursor as the parser sees it.

use flipmatch_syntax::forms::{Form, Side};
use flipmatch_syntax::parse::{self, Bracket, Fragment, Marked, Place, Region, Sign};
use proc_macro2::{Delimiter, Group, Ident, Span};
use syn::{Error, Result};

use super::cursor::{Cursor, Tokens, as_group, is_joint, is_punct, is_word, starts_with};
use super::{Parser, atoms, code, conditions, forms, items, marks, nodes, rust_pattern, slice};
use crate::tree::code::{Binding, Clause, Code, Count};
use crate::tree::format::Piece;
use crate::tree::{Atom, Callee, Extent, Literal, Notation, Pat, Rust};

fn delimiter(bracket: Bracket) -> Delimiter {
    match bracket {
        Bracket::Round => Delimiter::Parenthesis,
        Bracket::Square => Delimiter::Bracket,
        Bracket::Curly => Delimiter::Brace,
    }
}

/// Takes the tokens before `=>`, a comma or one of `words`.
fn whole_pattern(cursor: &mut Cursor, words: &[&str]) -> Tokens {
    let tokens = cursor.rest;
    let starts_operator = |index: usize| index > 0 && !is_joint(&tokens[index - 1]);
    let ends = |&index: &usize| {
        let is_name = index == 0 || "?'#-".chars().any(|it| is_punct(&tokens[index - 1], it));
        starts_with(&tokens[index..], "=>")
            || is_punct(&tokens[index], ',')
            || (words.contains(&"=") && is_punct(&tokens[index], '=') && starts_operator(index))
            || (!is_name && words.iter().any(|word| is_word(&tokens[index], word)))
    };
    let length = (0..tokens.len()).find(ends).unwrap_or(tokens.len());
    cursor.take(length).opened()
}

impl parse::Tokens<Rust> for Cursor<'_> {
    fn span(&self) -> Span {
        self.span()
    }

    fn at_end(&self) -> bool {
        self.is_empty()
    }

    fn at_dot(&self) -> bool {
        atoms::operator(self) == "."
    }

    fn at(&self, punctuation: &str) -> bool {
        self.at(punctuation)
    }

    fn eat(&mut self, punctuation: &str) -> bool {
        self.eat(punctuation)
    }

    fn eat_word(&mut self, word: &str) -> bool {
        self.eat_word(word)
    }

    fn word(&mut self) -> Option<Ident> {
        self.word().cloned()
    }

    fn opens(&self, bracket: Bracket) -> Option<Span> {
        as_group(self.peek()?, delimiter(bracket)).map(Group::span_open)
    }

    fn within<T>(
        &mut self,
        region: Region,
        read: impl FnOnce(&mut Cursor) -> Result<T>,
    ) -> Result<T> {
        match region {
            Region::Inside(bracket) => match self.group(delimiter(bracket)) {
                Some(group) => read(&mut Tokens::of(group).cursor()),
                None => self.error("expected brackets"),
            },
            Region::Elements => read(&mut self.take_all().opened().cursor()),
            Region::Argument(Notation::Slice) => {
                let all = rust_pattern::separated(self.clone(), ',');
                read(&mut self.take(all.first().map_or(0, |first| first.rest.len())))
            }
            Region::Argument(_) => read(&mut self.take_until_punct(",")),
            Region::Pattern(words) => {
                let tokens = whole_pattern(self, words);
                let mut rest = tokens.cursor();
                let pattern = read(&mut rest)?;
                rest.finish(if rest.at("|") {
                    "alternatives go inside the pattern, in `#or( … )`, or in arms of their own"
                } else if words.contains(&"=") {
                    "`where` takes `pattern = format`; a test in Rust goes after `if`"
                } else {
                    "the pattern has ended here; expected `=>` or `if`, or brackets around all its elements"
                })?;
                Ok(pattern)
            }
            Region::Transforms => read(self),
            Region::Condition => {
                let late = items::late_word(self);
                let mut condition = self.take_until(|rest| {
                    starts_with(rest, "=>") || matches!(rest, [last] if is_punct(last, ','))
                });
                read(&mut condition).map_err(|error| match late {
                    Some(word) => Error::new(word.span(), format!("`{word}` goes before the `if`")),
                    None => error,
                })
            }
            Region::Format => {
                let format = read(&mut self.take_until_punct("=>"));
                if self.is_empty() {
                    return format;
                }
                let next_rule = format.err().map_or(self.span(), |error| error.span());
                Err(Error::new(
                    next_rule,
                    "expected `;` after the rule before this",
                ))
            }
        }
    }

    fn sign(&mut self, notation: Notation) -> Result<Option<Sign>> {
        atoms::sign(self, notation)
    }

    fn name(&mut self) -> Result<Option<(Ident, Extent)>> {
        atoms::name(self)
    }

    fn mark(&mut self) -> Result<Option<Marked<Rust>>> {
        if !marks::starts_mark(self.rest) {
            return Ok(None);
        }
        let (mark, computed) = marks::mark(self)?;
        let step = computed.map(|group| code::expression(&Tokens::of(group).cursor()));
        Ok(Some((mark, step.transpose()?)))
    }

    fn form(&mut self, side: Side, notation: Notation) -> Result<Option<(Span, Form)>> {
        forms::form(self, side, notation)
    }

    fn atom(&mut self, side: Side, place: Place) -> Result<Atom> {
        match side {
            Side::Pattern if place != Place::Head && atoms::operator(self) == "@" => {
                self.error("`@` follows a name, as in `?x @ pattern`; the symbol is `\"@\"sym`")
            }
            Side::Format if self.at("$") => self.error(
                "a format has no gaps; put in a segment with `??name` or `#1`, or write `\"$\"sym`",
            ),
            _ => atoms::atom(self, place),
        }
    }

    fn label(&mut self) -> Result<Option<Ident>> {
        items::label(self)
    }

    fn operator_head(&mut self) -> Result<Option<Atom>> {
        let Some(colon) = (1..self.rest.len()).find(|&it| is_punct(&self.rest[it], ':')) else {
            return Ok(None);
        };
        let tokens = self.take(colon).opened();
        let mut head = tokens.cursor();
        self.take(1);
        let atom = atoms::atom(&mut head, Place::Head)?;
        Ok(head.is_empty().then_some(atom))
    }

    fn code(&mut self, fragment: Fragment) -> Result<Code> {
        let all = self.take_all();
        match fragment {
            Fragment::Expression => code::expression(&all),
            Fragment::Argument => code::unbraced_expression(&all),
            Fragment::Statements if all.is_empty() => {
                all.error("expected a Rust statement after `do`")
            }
            Fragment::Statements => code::statements(&all),
        }
    }

    fn mark_as_code(&mut self) -> Result<Code> {
        let mut after = self.clone();
        marks::mark(&mut after)?;
        code::expression(&self.take(self.rest.len() - after.rest.len()))
    }

    fn count(&mut self) -> Result<Count> {
        code::count(&self.take_all())
    }

    fn count_before_dots(&mut self) -> Result<Count> {
        let tokens = self.rest;
        // The dots of a mark, as in `#..1`, are no range.
        let is_range = |&at: &usize| {
            let before = tokens[..at].iter().rfind(|token| !is_punct(token, '.'));
            starts_with(&tokens[at..], "..") && !before.is_some_and(|token| is_punct(token, '#'))
        };
        code::count(&self.take((0..tokens.len()).find(is_range).unwrap_or(tokens.len())))
    }

    fn condition(&mut self) -> Result<Vec<Clause>> {
        conditions::condition(self.take_all())
    }

    fn binding(&mut self) -> Result<Binding> {
        let binding = conditions::binding(self.take_until_punct(";"))?;
        self.eat(";");
        self.finish("`{let …}` holds one binding; give this its own braces")?;
        Ok(binding)
    }

    fn matcher(&mut self) -> Result<(Callee, Code)> {
        let callee = if self.at("|") || self.at_word("move") {
            Callee::Closure
        } else if super::instances::is_pattern_parameter(self.rest) {
            Callee::Parameter
        } else {
            Callee::Matcher
        };
        Ok((callee, code::expression(&self.take_all())?))
    }

    fn call(&mut self, parser: &mut Parser) -> Result<Option<Pat>> {
        let call = |parser: &mut Parser, cursor: &mut Self| {
            parser.nested(cursor.span(), |parser| {
                nodes::hashed(parser, cursor)?.map_or_else(|| forms::call(parser, cursor), Ok)
            })
        };
        self.at("#").then(|| call(parser, self)).transpose()
    }

    fn variable(&mut self) -> Result<Option<Ident>> {
        let checked = |name: &Ident| atoms::variable(name).map(|()| name.clone());
        self.word().map(checked).transpose()
    }

    fn literal(&mut self) -> Option<Literal> {
        atoms::text_literal(self)
    }

    fn eat_integer(&mut self) -> bool {
        matches!(Cursor::literal(self), Some(syn::Lit::Int(_))) && self.next().is_some()
    }

    fn character(&mut self) -> Option<char> {
        atoms::character(self)
    }

    fn slice_elements(&mut self, parser: &mut Parser) -> Result<Vec<Pat>> {
        slice::slice_elements(parser, self.take_all())
    }

    fn slice_piece(&mut self, parser: &mut Parser) -> Result<Piece> {
        slice::slice_piece(parser, self)
    }
}

//! Rust code: its marks become variables, and the names it may use are noted.

mod simple;

use std::collections::HashMap;

use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};
use quote::{quote, quote_spanned};
use syn::parse::{ParseStream, Parser as _};
use syn::{Error, Expr, Lit, Result, Token};

use super::cursor::{Cursor, Tokens, as_group, is_punct, is_word};
use super::marks::{mark, starts_mark};
use crate::tree::code::{Code, Count, Mark, Mention};
use crate::tree::input::Macro;

/// What a `#2` in some tokens is.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Marks {
    Segments,
    /// Inside `list!`.
    Splices,
    /// Inside the patterns of another macro of ours.
    Foreign,
}

#[derive(Default)]
struct Rewriter {
    marks: Vec<Mark>,
    mentions: HashMap<String, Mention>,
    may_bind: bool,
    macro_depth: usize,
}

impl Rewriter {
    fn mention(&mut self, word: String, mention: Mention) {
        let known = self.mentions.entry(word).or_insert(mention);
        if mention == Mention::Certain {
            *known = mention;
        }
    }

    fn rewrite(&mut self, mut cursor: Cursor, marks: Marks) -> Result<TokenStream> {
        let mut out: Vec<TokenTree> = Vec::new();
        loop {
            if marks != Marks::Foreign && starts_mark(cursor.rest) {
                let segment = self.mark(&mut cursor)?;
                out.extend(if marks == Marks::Splices {
                    quote!({..#segment})
                } else {
                    segment
                });
                continue;
            }
            let Some(token) = cursor.next() else {
                return Ok(out.into_iter().collect());
            };
            match token {
                TokenTree::Group(group) => {
                    let rewritten = self.group(group, &out, marks)?;
                    out.push(rewritten.into());
                    continue;
                }
                TokenTree::Ident(word) => self.word(word, &out, &cursor),
                TokenTree::Literal(literal) if self.macro_depth > 0 => {
                    self.format_string(&literal.to_string());
                }
                TokenTree::Punct(punct) => self.may_bind |= punct.as_char() == '|',
                TokenTree::Literal(_) => {}
            }
            out.push(token.clone());
        }
    }

    fn mark(&mut self, cursor: &mut Cursor) -> Result<TokenStream> {
        let (mark, computed) = mark(cursor)?;
        let (variable, span) = (mark.variable.clone(), mark.variable.span());
        self.marks.push(mark);
        let Some(step) = computed else {
            return Ok(quote!(#variable));
        };
        let step = self.rewrite(Tokens::of(step).cursor(), Marks::Segments)?;
        Ok(quote_spanned!(span=> __fm::existing_mark(&(#step), &#variable)))
    }

    fn word(&mut self, word: &Ident, before: &[TokenTree], after: &Cursor) {
        let text = word.to_string();
        self.may_bind |= matches!(text.as_str(), "let" | "for" | "match" | "fn");
        let follows_dot = match before {
            [.., first, second] => is_punct(second, '.') && !is_punct(first, '.'),
            _ => false,
        };
        let is_plain = self.macro_depth == 0
            && !after.at(":")
            && !after.at("!")
            && !before.last().is_some_and(|token| {
                is_punct(token, ':') || is_punct(token, '\'') || is_word(token, "as")
            });
        if !follows_dot {
            self.mention(
                text,
                if is_plain {
                    Mention::Certain
                } else {
                    Mention::Possible
                },
            );
        }
    }

    /// `format!("{x:width$}")` uses `x` and `width`.
    fn format_string(&mut self, text: &str) {
        for field in text.split('{').skip(1) {
            let field = field.split('}').next().unwrap_or_default();
            for word in field.split(|c: char| !c.is_alphanumeric() && c != '_') {
                self.mention(word.trim_start_matches('0').to_owned(), Mention::Possible);
            }
        }
    }

    fn group(&mut self, group: &Group, before: &[TokenTree], marks: Marks) -> Result<Group> {
        let called = match before {
            [.., TokenTree::Ident(name), bang] if is_punct(bang, '!') => Some(name.to_string()),
            _ => None,
        };
        let tokens = Tokens::of(group);
        let mut cursor = tokens.cursor();
        self.macro_depth += usize::from(called.is_some());
        let stream = match called.as_deref() {
            _ if marks == Marks::Foreign => self.rewrite(cursor, marks)?,
            Some("list") => self.rewrite(cursor, Marks::Splices)?,
            Some("__argument" | "explain" | "expansion" | "patterns" | "rules") => {
                self.rewrite(cursor, Marks::Foreign)?
            }
            Some(name) if Macro::ALL.iter().any(|ours| ours.name() == name) => {
                let subject = self.rewrite(cursor.take_until_punct(","), Marks::Segments)?;
                subject
                    .into_iter()
                    .chain(self.rewrite(cursor, Marks::Foreign)?)
                    .collect()
            }
            _ if group.delimiter() == Delimiter::Brace => self.rewrite(cursor, Marks::Segments)?,
            _ => self.rewrite(cursor, marks)?,
        };
        self.macro_depth -= usize::from(called.is_some());

        // The compiler forgets invisible groups on their way through a macro, and precedence with them.
        if group.delimiter() == Delimiter::None && marks == Marks::Segments && has_operator(&stream)
        {
            return Ok(Group::new(Delimiter::Parenthesis, stream));
        }
        let mut rewritten = Group::new(group.delimiter(), stream);
        rewritten.set_span(group.span());
        Ok(rewritten)
    }
}

fn has_operator(tokens: &TokenStream) -> bool {
    matches!(
        syn::parse2(tokens.clone()),
        Ok(Expr::Binary(_)
            | Expr::Cast(_)
            | Expr::Closure(_)
            | Expr::Range(_)
            | Expr::Reference(_)
            | Expr::Unary(_))
    )
}

/// The error for a `?x` in Rust code, where an operand should start.
fn marked_name(tokens: &[TokenTree]) -> Option<Error> {
    (0..tokens.len()).find_map(|at| match (&tokens[..at], &tokens[at..]) {
        (_, [TokenTree::Group(group), ..]) => marked_name(&Vec::from_iter(group.stream())),
        ([] | [.., TokenTree::Punct(_)], [mark, TokenTree::Ident(name), ..])
            if is_punct(mark, '?') =>
        {
            let message = format!("in Rust code a name has no `?`; write `{name}`");
            Some(Error::new(mark.span(), message))
        }
        _ => None,
    })
}

fn code(cursor: &Cursor, syntax: fn(ParseStream) -> Result<()>) -> Result<Code> {
    let mut rewriter = Rewriter::default();
    let tokens = rewriter.rewrite(cursor.clone(), Marks::Segments)?;
    if !simple::is_simple(cursor.clone()) {
        // Inside a group, "unexpected end of input" points at the group and not at the whole call.
        let mut group = Group::new(Delimiter::Parenthesis, tokens.clone());
        group.set_span(cursor.rest.last().map_or(cursor.span(), TokenTree::span));
        let in_group = |input: ParseStream| {
            let inside;
            syn::parenthesized!(inside in input);
            syntax(&inside)?;
            if inside.is_empty() {
                Ok(())
            } else {
                Err(inside.error("the Rust expression has ended here; is a `,` missing?"))
            }
        };
        in_group
            .parse2(TokenTree::from(group).into())
            .map_err(|error| {
                marked_name(cursor.rest).unwrap_or_else(|| Error::new(error.span(), error))
            })?;
    }
    if rewriter.may_bind {
        rewriter
            .mentions
            .values_mut()
            .for_each(|mention| *mention = Mention::Possible);
    }
    Ok(Code {
        tokens,
        written: cursor.stream(),
        span: cursor.span(),
        marks: rewriter.marks,
        mentions: rewriter.mentions,
    })
}

pub fn expression(cursor: &Cursor) -> Result<Code> {
    if cursor.is_empty() {
        return cursor.error("expected a Rust expression");
    }
    code(cursor, |input| input.parse::<Expr>().map(drop))
}

pub fn statements(cursor: &Cursor) -> Result<Code> {
    code(cursor, |input| syn::Block::parse_within(input).map(drop))
}

pub fn arguments(cursor: &Cursor) -> Result<Code> {
    code(cursor, |input| {
        input
            .parse_terminated(<Expr as syn::parse::Parse>::parse, Token![,])
            .map(drop)
    })
}

/// An expression, without the braces that other places need around it.
pub fn unbraced_expression(cursor: &Cursor) -> Result<Code> {
    match cursor.rest {
        [only] => as_group(only, Delimiter::Brace)
            .and_then(|group| expression(&Tokens::of(group).cursor()).ok())
            .map_or_else(|| expression(cursor), Ok),
        _ => expression(cursor),
    }
}

/// Takes the expression before the first comma that ends one: `f::<A, B>()` holds another.
pub fn expression_before_comma(cursor: &mut Cursor) -> Result<Code> {
    let commas = cursor
        .rest
        .iter()
        .enumerate()
        .filter(|(_, token)| is_punct(token, ','))
        .map(|(index, _)| index);
    let mut first_error = None;
    for end in commas.chain([cursor.rest.len()]).take(16) {
        let mut rest = cursor.clone();
        match expression(&rest.take(end)) {
            Ok(code) => {
                *cursor = rest;
                return Ok(code);
            }
            Err(error) => first_error = first_error.or(Some(error)),
        }
    }
    Err(first_error.unwrap_or_else(|| Error::new(Span::call_site(), "expected a Rust expression")))
}

pub fn count(cursor: &Cursor) -> Result<Count> {
    let tokens = cursor.opened();
    let mut number = tokens.cursor();
    let sign = if number.eat("-") { -1 } else { 1 };
    if let (Some(Lit::Int(literal)), 1) = (number.literal(), number.rest.len())
        && let Ok(count) = literal.base10_parse::<i32>()
    {
        return Ok(Count::Fixed(sign * count as isize));
    }
    unbraced_expression(cursor).map(Count::Computed)
}

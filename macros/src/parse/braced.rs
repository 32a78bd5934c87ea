//! The braced forms, and the `if` after a pattern.

use proc_macro2::{Delimiter, Group, Ident, TokenStream, TokenTree};
use quote::quote;
use syn::parse::{ParseStream, Parser as _};
use syn::{Error, Pat as RustPat, Result, Token};

use super::Parser;
use super::code::{expression, statements};
use super::cursor::{Cursor, Tokens, as_group, is_joint, is_punct, is_word, starts_with};
use super::rust_pattern::is_variable;
use crate::tree::code::{Binding, Clause};
use crate::tree::{Guarded, Kind, Pat};

pub fn element(group: &Group) -> Result<Kind> {
    let tokens = Tokens::of(group);
    let mut cursor = tokens.cursor();
    Ok(if cursor.eat_word("if") {
        Kind::Clauses(condition(cursor)?)
    } else if cursor.eat_word("let") {
        Kind::Clauses(vec![Clause::Let(binding(cursor.take_until_punct(";"))?)]).ending(cursor)?
    } else if cursor.eat_word("do") {
        if cursor.is_empty() {
            return cursor.error("expected a Rust statement after `do`");
        }
        Kind::Clauses(vec![Clause::Do(statements(&cursor)?)])
    } else if is_segment_guard(&cursor) {
        return cursor
            .error("this goes directly after the segment that it stops, as in `$ {while …}`");
    } else if cursor.eat("..") {
        Kind::EqualRun(expression(&cursor)?)
    } else {
        Kind::Equal(expression(&cursor)?)
    })
}

impl Kind {
    fn ending(self, mut cursor: Cursor) -> Result<Self> {
        cursor.eat(";");
        cursor.finish("`{let …}` holds one binding; give this its own braces")?;
        Ok(self)
    }
}

fn is_segment_guard(cursor: &Cursor) -> bool {
    cursor.at_word("while")
        || matches!(cursor.rest, [retry, word, ..] if is_word(retry, "retry") && is_word(word, "if"))
}

impl Parser {
    /// Joins a `{while}` or `{retry if}` to the last of `elements`, if one comes next.
    pub(super) fn segment_guard(
        &mut self,
        cursor: &mut Cursor,
        elements: &mut Vec<Pat>,
    ) -> Result<bool> {
        let Some(group) = cursor
            .peek()
            .and_then(|token| as_group(token, Delimiter::Brace))
        else {
            return Ok(false);
        };
        let tokens = Tokens::of(group);
        let mut inside = tokens.cursor();
        let Some(segment) = elements.pop_if(|last| is_segment_guard(&inside) && last.is_counted())
        else {
            return Ok(false);
        };
        cursor.next();
        let span = segment.span;
        let mut guarded = match segment.kind {
            Kind::Guarded(guarded) => guarded,
            _ => Box::new(Guarded {
                segment,
                grow_while: None,
                retry_if: None,
            }),
        };
        let slot = if inside.eat_word("while") {
            &mut guarded.grow_while
        } else {
            inside.take(2);
            &mut guarded.retry_if
        };
        if slot.replace(expression(&inside)?).is_some() {
            return Err(Error::new(
                group.span(),
                "the segment has one of these already; join the two with `&&`",
            ));
        }
        elements.push(self.node(span, Kind::Guarded(guarded))?);
        Ok(true)
    }
}

/// What follows an `if`. Each `let` of a chain is a clause of its own, so chains work in any edition.
pub fn condition(mut cursor: Cursor) -> Result<Vec<Clause>> {
    if !cursor.rest.iter().any(|token| is_word(token, "let")) {
        return Ok(vec![Clause::If(expression(&cursor)?)]);
    }
    let mut clauses = Vec::new();
    loop {
        let tokens = cursor.rest;
        let follows_operand = |index: usize| {
            !matches!(tokens[index - 1], TokenTree::Punct(_)) || is_punct(&tokens[index - 1], '?')
        };
        let end = (1..tokens.len())
            .find(|&index| starts_with(&tokens[index..], "&&") && follows_operand(index));
        let mut link = cursor.take(end.unwrap_or(tokens.len()));
        clauses.push(if link.eat_word("let") {
            Clause::IfLet(binding(link)?)
        } else {
            Clause::If(expression(&link)?)
        });
        if !cursor.eat("&&") {
            return Ok(clauses);
        }
    }
}

fn binding(mut cursor: Cursor) -> Result<Binding> {
    let tokens = cursor.rest;
    let ends_range =
        |index: usize| is_punct(&tokens[index - 1], '.') && is_joint(&tokens[index - 1]);
    let Some(equals) =
        (1..tokens.len()).find(|&index| is_punct(&tokens[index], '=') && !ends_range(index))
    else {
        return cursor.error("expected `let name = expr`");
    };
    let pattern = cursor.take(equals);
    let with_type = |input: ParseStream| {
        let pattern = RustPat::parse_multi_with_leading_vert(input)?;
        let annotation: TokenStream = input.fork().parse()?;
        if input.parse::<Option<Token![:]>>()?.is_some() {
            input.parse::<syn::Type>()?;
        }
        Ok((pattern, annotation))
    };
    let Ok((parsed, annotation)) = with_type.parse2(pattern.stream()) else {
        return pattern.error("expected a Rust pattern after `let`");
    };
    let mut names = Vec::new();
    collect_names(&parsed, &mut names);
    cursor.next();
    // `if let` takes bare alternatives, but the `let` that it becomes does not.
    let pattern = match parsed {
        RustPat::Or(_) => quote!((#parsed) #annotation),
        _ => pattern.stream(),
    };
    Ok(Binding {
        pattern,
        names,
        value: expression(&cursor)?,
    })
}

fn collect_names(pattern: &RustPat, names: &mut Vec<Ident>) {
    let inner: Vec<&RustPat> = match pattern {
        RustPat::Ident(bound) => {
            names.extend(is_variable(&bound.ident).then(|| bound.ident.clone()));
            bound.subpat.iter().map(|(_, inner)| &**inner).collect()
        }
        RustPat::Or(or) => or.cases.iter().take(1).collect(),
        RustPat::Paren(inner) => vec![&inner.pat],
        RustPat::Reference(inner) => vec![&inner.pat],
        RustPat::Slice(slice) => slice.elems.iter().collect(),
        RustPat::Struct(fields) => fields.fields.iter().map(|field| &*field.pat).collect(),
        RustPat::Tuple(tuple) => tuple.elems.iter().collect(),
        RustPat::TupleStruct(tuple) => tuple.elems.iter().collect(),
        _ => Vec::new(),
    };
    for pattern in inner {
        collect_names(pattern, names);
    }
}

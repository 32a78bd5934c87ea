//! Marks. Rust's lexer hands `#3.1` over as a float, and `#3.-1` as `3.`, `-` and `1`.

use proc_macro2::{Delimiter, Group, Ident, Span, TokenTree};
use syn::Result;

use super::cursor::{Cursor, as_group, is_punct};
use crate::tree::code::Mark;

/// Whether `tokens` start with the number or `{expr}` of a step.
fn starts_step(tokens: &[TokenTree]) -> bool {
    let is_number = |token: &TokenTree| matches!(token, TokenTree::Literal(literal) if literal.to_string().starts_with(|c: char| c.is_ascii_digit()));
    match tokens {
        [minus, number, ..] if is_punct(minus, '-') => is_number(number),
        [first, ..] => is_number(first) || as_group(first, Delimiter::Brace).is_some(),
        [] => false,
    }
}

pub fn starts_mark(tokens: &[TokenTree]) -> bool {
    let [hash, rest @ ..] = tokens else {
        return false;
    };
    is_punct(hash, '#')
        && starts_step(&rest[rest.iter().take_while(|token| is_punct(token, '.')).count()..])
}

/// The mark that [`starts_mark`] saw, and its last step if that is computed.
pub fn mark<'t>(cursor: &mut Cursor<'t>) -> Result<(Mark, Option<&'t Group>)> {
    cursor.next();
    let mut dots = 0;
    while cursor.eat(".") {
        dots += 1;
    }
    let (mut steps, mut computed, mut span) = (Vec::new(), None, cursor.span());
    loop {
        if let Some(group) = cursor.group(Delimiter::Brace) {
            computed = Some(group);
            break;
        }
        let mut sign = if cursor.eat("-") { -1 } else { 1 };
        span = cursor.span();
        let text = cursor.peek().map(ToString::to_string).unwrap_or_default();
        for digits in text.strip_suffix('.').unwrap_or(&text).split('.') {
            let Ok(step) = digits.parse::<u16>() else {
                return cursor
                    .error("a mark is made of small whole numbers, as in `#2`, `#3.1` or `#-1`");
            };
            steps.push(
                std::mem::replace(&mut sign, 1) * isize::try_from(step).unwrap_or(isize::MAX),
            );
        }
        cursor.next();
        let goes_on = text.ends_with('.')
            || (text.contains('.')
                && cursor.at(".")
                && starts_step(&cursor.rest[1..])
                && cursor.eat("."));
        if !goes_on {
            break;
        }
        if !starts_step(cursor.rest) {
            return Err(syn::Error::new(
                span,
                "expected another step of the mark after the dot, as in `#3.1`",
            ));
        }
    }

    let level = if dots == 0 {
        String::new()
    } else {
        format!("_up{}", dots - 1)
    };
    let path: Vec<_> = steps
        .iter()
        .map(|step| format!("_{step}").replace('-', "back"))
        .collect();
    let plural = if computed.is_some() { "s" } else { "" };
    let variable = Ident::new(
        &format!("mark{plural}{level}{}", path.concat()),
        Span::call_site().located_at(span),
    );
    let step = computed.map(|group| group.stream().to_string());
    Ok((Mark::new(span, variable, dots, steps, step), computed))
}

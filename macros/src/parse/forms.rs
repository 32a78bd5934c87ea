//! What follows a `#` that starts no mark: the name of a form, or a call of the user's pattern.

use flipmatch_syntax::forms::{Form, Side, nearest};
use proc_macro2::{Delimiter, Ident, Punct, Spacing, Span, TokenStream, TokenTree};
use quote::quote;
use syn::{Error, Result};

use super::Parser;
use super::atoms::variable;
use super::code::arguments;
use super::cursor::{Cursor, Tokens, as_group, is_punct};
use super::instances::is_pattern_parameter;
use super::marks::starts_mark;
use crate::tree::code::Code;
use crate::tree::{CALLED_AT, Callee, Kind, Notation, Pat};

pub fn is_form(name: &str, notation: Notation) -> bool {
    Form::named(name, Side::Pattern, notation).is_some()
}

/// Takes the `#name` of a form. A format has no calls, so there anything else is a mistake.
pub fn form(cursor: &mut Cursor, side: Side, notation: Notation) -> Result<Option<(Span, Form)>> {
    let [hash, rest @ ..] = cursor.rest else {
        return Ok(None);
    };
    if !is_punct(hash, '#') {
        return Ok(None);
    }
    let name = match rest.first() {
        Some(TokenTree::Ident(name)) if name != "_" => Some(name),
        _ => None,
    };
    let has_brackets =
        (rest.get(1)).is_some_and(|it| as_group(it, Delimiter::Parenthesis).is_some());
    if let Some(name) = name.filter(|_| has_brackets)
        && let Some(form) = Form::named(&name.to_string(), side, notation)
        // Only Rust has extractors, so `nodes` reads it in the place of a call.
        && form != Form::Via
    {
        cursor.take(2);
        return Ok(Some((name.span(), form)));
    }
    let message = match name {
        _ if side == Side::Pattern => return Ok(None),
        Some(name) if !has_brackets && notation == Notation::List => {
            format!("the symbol is written `\"#{name}\"sym`")
        }
        _ => {
            "after `#` a format takes a mark such as `#2`, `#each( … )`, or in a list `#quote( … )`"
                .into()
        }
    };
    Err(Error::new(name.map_or(hash.span(), Ident::span), message))
}

/// Whether `name` is so like `form` that no one would give it to a pattern of their own.
fn is_misspelling(name: &str, (form, distance): (&str, usize)) -> bool {
    let letters = |word: &str| {
        let mut letters: Vec<_> = word
            .to_lowercase()
            .chars()
            .filter(|&letter| letter != '_')
            .collect();
        letters.sort_unstable();
        letters.dedup();
        letters
    };
    distance == 1 && (letters(name) == letters(form) || form.len() > 5)
}

fn starts_generics(cursor: &Cursor) -> bool {
    let mut rest = cursor.clone();
    rest.eat("::") && rest.at("<")
}

/// The `::<…>` that comes next, if one does.
fn generics(cursor: &mut Cursor) -> Result<TokenStream> {
    if !starts_generics(cursor) {
        return Ok(TokenStream::new());
    }
    let ends = (1..=cursor.rest.len()).filter(|&end| is_punct(&cursor.rest[end - 1], '>'));
    let mut candidates = ends.map(|end| (end, cursor.clone().take(end).stream()));
    let is_whole = |tokens: &TokenStream| {
        syn::parse2::<syn::AngleBracketedGenericArguments>(tokens.clone()).is_ok()
    };
    let Some((end, generics)) = candidates.find(|(_, tokens)| is_whole(tokens)) else {
        return cursor.error("expected generic arguments and `>`, as in `#number::<u8>()`");
    };
    cursor.take(end);
    Ok(generics)
}

/// The call whose `#` comes next.
pub fn call(parser: &mut Parser, cursor: &mut Cursor) -> Result<Pat> {
    let hash = cursor.take(1);
    let path = cursor.clone();
    cursor.eat("::");
    let mut last = cursor.word();
    while last.is_some() && !starts_generics(cursor) && cursor.eat("::") {
        last = cursor.word();
    }
    let Some(name) = last else {
        return hash.error(
            "expected a mark such as `#2` or a form such as `#or( … )`; the symbol is `\"#\"sym`",
        );
    };
    let path = &path.rest[..path.rest.len() - cursor.rest.len()];
    let generics = generics(cursor)?;
    let Some(group) = cursor.group(Delimiter::Parenthesis) else {
        let symbol = if parser.notation == Notation::List {
            format!("; the symbol is `\"#{name}\"sym`")
        } else {
            String::new()
        };
        return Err(Error::new(
            name.span(),
            format!("expected `#{name}( … )`, with its brackets{symbol}"),
        ));
    };
    let inside = Tokens::of(group);
    let hides_a_form = !generics.is_empty() && Form::hidden_by(&name.to_string()).is_some();
    let kind = callee_and_arguments(
        parser,
        path.iter().cloned().collect(),
        generics,
        (path.len() == 1 && !hides_a_form).then_some(name),
        &inside.cursor(),
    )?;
    parser.node(name.span(), kind)
}

/// An argument that starts as a form or a call does is a pattern.
fn is_pattern(argument: &Cursor) -> bool {
    argument.at("#") && !starts_mark(argument.rest) && argument.rest.len() > 2
}

/// The pattern that `argument` is, should its parameter take one. Its mistakes are for `argument!` to report.
fn passed(argument: &Cursor, notation: Notation) -> Option<Pat> {
    let (tokens, hash) = (argument.stream(), Punct::new('#', Spacing::Alone));
    let tokens = match argument.rest {
        _ if is_pattern(argument) => tokens,
        [TokenTree::Literal(_)] if notation == Notation::Text => tokens,
        all if is_pattern_parameter(all) => quote!(#hash with(#tokens)),
        _ => return None,
    };
    let whole = Tokens::of_call(match notation {
        Notation::Text => quote!(text(#tokens)),
        Notation::Slice => quote!([#tokens]),
        Notation::List => quote!(#hash seq(#tokens)),
    });
    let parser = &mut Parser::default();
    parser.notation = notation;
    Some(parser.head(&mut whole.cursor()).ok()?.pattern)
}

/// The arguments of a call, in which `argument!` turns each pattern into a value.
fn arguments_with_patterns(inside: &Cursor, notation: Notation) -> Result<Code> {
    let all = inside.clone().separated(",");
    if !all.iter().any(is_pattern) {
        return arguments(inside);
    }
    let values = all.iter().map(|argument| {
        let (tokens, at) = (argument.stream(), Ident::new(CALLED_AT, Span::call_site()));
        let pattern = match notation {
            _ if !is_pattern(argument) => return tokens,
            Notation::Text => quote!(text(it @ #tokens)),
            Notation::Slice => quote!([it @ #tokens]),
            Notation::List => {
                let hash = &argument.rest[0];
                quote!(#hash seq(??it @ #tokens))
            }
        };
        quote!(__argument!(#at, #pattern => it))
    });
    let code = arguments(&Tokens::of_call(quote!(#(#values),*)).cursor())?;
    Ok(Code {
        written: inside.stream(),
        span: inside.span(),
        ..code
    })
}

fn callee_and_arguments(
    parser: &Parser,
    path: TokenStream,
    generics: TokenStream,
    lone_name: Option<&Ident>,
    inside: &Cursor,
) -> Result<Kind> {
    let code = arguments_with_patterns(inside, parser.notation);
    let callee = |resembles| Callee::Named {
        path,
        generics,
        yields_nothing: false,
        passed: (inside.clone().separated(",").iter())
            .map(|it| passed(it, parser.notation))
            .collect(),
        resembles,
    };
    let Some(name) = lone_name else {
        return Ok(Kind::Call(callee(None), code?));
    };
    let text = name.to_string();
    // A name that is like one that the user may take is the user's too.
    let forms = Form::all(Side::Pattern, parser.notation);
    let forms = forms
        .filter(|form| code.is_err() || !form.can_be_hidden())
        .map(Form::name);
    let near @ (form, distance) = nearest(&text, forms).unwrap_or(("seq", usize::MAX));
    let home = [Notation::List, Notation::Slice, Notation::Text]
        .into_iter()
        .find(|&other| is_form(&text, other));
    let message = match (code, home) {
        _ if matches!(text.as_str(), "each" | "quote") => {
            format!("`#{name}` belongs in a format; in a pattern, repeat with `#many`")
        }
        (code, Some(home)) if code.is_err() || Form::hidden_by(&text).is_some() => format!(
            "`#{name}` is a form of {} patterns, not of {}",
            home.brackets(),
            parser.notation.brackets()
        ),
        (_, Some(home)) if !inside.is_empty() => format!(
            "`#{name}` is a form of {} patterns, not of {}; a pattern of your own with that name is `#self::{name}`",
            home.brackets(),
            parser.notation.brackets()
        ),
        (Ok(code), _) if !is_misspelling(&text, near) && variable(name).is_ok() => {
            let all = Form::all(Side::Pattern, parser.notation).map(Form::name);
            let resembles = nearest(&text, all).filter(|&(_, distance)| distance == 1);
            return Ok(Kind::Call(callee(resembles.map(|(form, _)| form)), code));
        }
        (Err(error), None) if distance > 2.max(text.len() / 2) => {
            format!(
                "there is no form `#{name}`, and a pattern of your own takes Rust expressions: {error}"
            )
        }
        _ => format!("there is no form `#{name}`; did you mean `#{form}`?"),
    };
    Err(Error::new(name.span(), message))
}

//! Atoms, names, signs and literals, which Rust's lexer cuts up in its own way.
//!
//! Tokens alone decide the reading. Where the source is visibly laid out as another reading, that
//! is an error which spells both.

use flipmatch_syntax::parse::{Place, Sign};
use proc_macro2::{Ident, TokenTree};
use syn::ext::IdentExt;
use syn::{Lit, Result};

use super::cursor::{Cursor, Layout, is_joint, is_punct};
use crate::tree::{Atom, Extent, Growth, Literal, Notation};

/// These start or separate elements, so no operator holds one.
fn is_reserved(token: &TokenTree) -> bool {
    "?#$',".chars().any(|reserved| is_punct(token, reserved))
}

/// The run of joined punctuation that comes next.
pub fn operator(cursor: &Cursor) -> String {
    let mut text = String::new();
    for token in cursor.rest {
        let TokenTree::Punct(punct) = token else {
            break;
        };
        if is_reserved(token) {
            break;
        }
        text.push(punct.as_char());
        if !is_joint(token) {
            break;
        }
    }
    text
}

/// `?x` or `??xs`, if one comes next.
pub fn name(cursor: &mut Cursor) -> Result<Option<(Ident, Extent)>> {
    let start = cursor.clone();
    if !cursor.eat("?") {
        return Ok(None);
    }
    let extent = if cursor.eat("?") {
        Extent::Segment
    } else {
        Extent::Element
    };
    let is_apart = cursor.layout() == Layout::Apart;
    let Some(name) = cursor.word().filter(|_| !is_apart) else {
        return start.error(
            "expected a name directly after `?`, as in `?x` or `??xs`; the symbol is `\"?\"sym`",
        );
    };
    variable(name)?;
    if cursor.at("..") && cursor.layout() == Layout::Touching {
        return cursor.error(format!(
            "a segment is `??{name}`; for an element and then a gap, put a space between them"
        ));
    }
    refuse_touching(&start, cursor, true)?;
    Ok(Some((name.clone(), extent)))
}

pub fn variable(name: &Ident) -> Result<()> {
    match syn::parse2::<Ident>(TokenTree::from(name.clone()).into()) {
        Ok(_) => Ok(()),
        Err(_) => Err(syn::Error::new(
            name.span(),
            format!("`{name}` is a keyword, and names are Rust variables; choose another"),
        )),
    }
}

pub fn atom(cursor: &mut Cursor, place: Place) -> Result<Atom> {
    let start = cursor.clone();
    let atom = if cursor.literal().is_some() {
        literal(cursor, "")?
    } else if cursor.eat("'") || matches!(cursor.peek(), Some(TokenTree::Ident(_))) {
        Atom::Symbol(words(cursor)?)
    } else {
        after_operator(cursor, place)?
    };
    refuse_touching(&start, cursor, false)?;
    Ok(atom)
}

fn words(cursor: &mut Cursor) -> Result<String> {
    let Some(TokenTree::Ident(first)) = cursor.next() else {
        return cursor.error("expected a word");
    };
    let mut symbol = first.unraw().to_string();
    while let [TokenTree::Punct(joiner), TokenTree::Ident(word), ..] = cursor.rest {
        let joiner = joiner.as_char();
        if !matches!(joiner, '-' | '.') || word == "_" {
            break;
        }
        let at_joiner = cursor.clone();
        cursor.next();
        if [at_joiner.layout(), cursor.layout()].contains(&Layout::Apart) {
            return at_joiner.error(format!(
                "words joined by `{joiner}` read as the one symbol `{symbol}{joiner}{word}`; \
                 close them up, or write `{symbol} {joiner} '{word}` to keep them apart"
            ));
        }
        cursor.next();
        symbol = format!("{symbol}{joiner}{}", word.unraw());
    }
    Ok(symbol)
}

fn after_operator(cursor: &mut Cursor, place: Place) -> Result<Atom> {
    let (start, text) = (cursor.clone(), operator(cursor));
    if text.is_empty() {
        return cursor.error(match cursor.peek() {
            Some(comma) if is_punct(comma, ',') => {
                "the elements of a list stand side by side; remove the comma".into()
            }
            Some(TokenTree::Punct(punct)) => {
                format!("`{punct}` cannot stand here; the symbol is `\"{punct}\"sym`")
            }
            Some(_) => "a list takes `( … )`; `[ … ]` is for slices".into(),
            None => "expected an element".to_owned(),
        });
    }
    cursor.take(text.len());
    match (text.as_str(), cursor.peek(), cursor.literal()) {
        (":", Some(TokenTree::Ident(word)), _) if word != "_" => {
            if cursor.layout() == Layout::Apart {
                return start.error(format!(
                    "`:` and a word read as the one symbol `:{word}`; close them up, or write `: '{word}` to keep them apart"
                ));
            }
            Ok(Atom::Symbol(format!(":{}", words(cursor)?)))
        }
        ("-", Some(number), Some(Lit::Int(_) | Lit::Float(_))) => match (place, cursor.layout()) {
            (Place::FirstInList, Layout::Touching) => start.error(format!(
                "first in a list, `-{number}` reads as the symbol `-` and a number; write `{{-{number}}}` for the negative number"
            )),
            (Place::FirstInList, _) => Ok(Atom::Symbol(text)),
            (_, Layout::Apart) => start.error(format!(
                "`-` and a number read as `-{number}`; close them up, or write `- {{{number}}}` to keep them apart"
            )),
            (_, _) => literal(cursor, "-"),
        },
        _ => Ok(Atom::Symbol(text)),
    }
}

fn literal(cursor: &mut Cursor, sign: &str) -> Result<Atom> {
    let written = format!(
        "{sign}{}",
        cursor.peek().map(ToString::to_string).unwrap_or_default()
    );
    // A fragment of `macro_rules!` may carry its own sign.
    let signed = |digits: &str| format!("{sign}{digits}").replace("--", "");
    let atom = match cursor.literal() {
        Some(Lit::Str(text)) if text.suffix() == "sym" => Some(Atom::Symbol(text.value())),
        Some(Lit::Str(text)) if text.suffix().is_empty() => Some(Atom::Str(text.value())),
        Some(Lit::Int(number)) if number.suffix().is_empty() => {
            let digits = signed(number.base10_digits());
            Some(digits.parse().map_or(Atom::Symbol(digits), Atom::Int))
        }
        Some(Lit::Float(number)) if number.suffix().is_empty() => {
            let parsed = signed(number.base10_digits())
                .parse()
                .ok()
                .filter(|number: &f64| number.is_finite());
            Some(parsed.map_or_else(|| Atom::Symbol(written.clone()), Atom::Float))
        }
        _ => None,
    };
    let Some(atom) = atom else {
        return cursor.error(format!("a list holds symbols, numbers and strings; write `{written:?}sym` for the symbol `{written}`"));
    };
    cursor.next();
    Ok(atom)
}

/// Refuses `set!` and `1+`, which would read as two elements.
fn refuse_touching(start: &Cursor, cursor: &Cursor, is_name: bool) -> Result<()> {
    let touches = |at: &Cursor| {
        let is_atom = at
            .peek()
            .is_some_and(|next| !matches!(next, TokenTree::Group(_)) && !is_punct(next, ','));
        is_atom && at.layout() == Layout::Touching
    };
    // rustfmt closes up `?a . ?b`, and `@` belongs to the name.
    let goes_on = cursor.at(".") || (is_name && cursor.at("@"));
    if !touches(cursor) || goes_on {
        return Ok(());
    }
    let mut end = cursor.clone();
    while touches(&end) {
        end.next();
    }
    let whole = &start.rest[..start.rest.len() - end.rest.len()];
    let text: String = whole.iter().map(ToString::to_string).collect();
    cursor.error(if is_name {
        format!("`{text}` would read as a name and more; a name is a Rust variable, so rename it or put a space after it")
    } else {
        format!("`{text}` would read as several atoms; write `{text:?}sym` for one symbol, or put spaces between them")
    })
}

/// Refuses `&rest`, which would read as `_` and a symbol.
fn eat_alone(cursor: &mut Cursor, spelling: &str) -> Result<bool> {
    let start = cursor.clone();
    if operator(cursor) != spelling {
        return Ok(false);
    }
    cursor.eat(spelling);
    refuse_touching(&start, cursor, false)?;
    Ok(true)
}

pub fn sign(cursor: &mut Cursor, notation: Notation) -> Result<Option<Sign>> {
    let is_list = notation == Notation::List;
    Ok(if cursor.eat("$") {
        if let (Some(TokenTree::Ident(word)), Layout::Touching) = (cursor.peek(), cursor.layout())
            && is_list
            && word != "_"
        {
            return cursor.error(format!("`${word}` would read as a gap and a symbol; write `?{word}` or `??{word}` for a name, or put a space between them"));
        }
        Some(after_dollar(cursor)?)
    } else if !is_list {
        None
    } else if cursor.eat_word("_") || eat_alone(cursor, "&")? {
        Some(Sign::Any)
    } else if eat_alone(cursor, "--")? || (operator(cursor) == ".." && cursor.eat("..")) {
        Some(Sign::Gap(Growth::ShortestFirst))
    } else {
        cursor.eat("~").then_some(Sign::Not)
    })
}

fn after_dollar(cursor: &mut Cursor) -> Result<Sign> {
    if cursor.at("!") && !cursor.at("!=") {
        cursor.next();
        return Ok(Sign::Gap(Growth::Committed));
    }
    let Some(Lit::Int(length)) = cursor.literal() else {
        return Ok(Sign::Gap(Growth::ShortestFirst));
    };
    if cursor.layout() == Layout::Apart {
        return cursor.error(format!(
            "`$` and an integer read as `${length}`, a segment of that length; \
             write `.. {length}` or `$ {{{length}}}` for the number, or `$ #{length}` for the mark"
        ));
    }
    let (Ok(count), "") = (length.base10_parse::<i32>(), length.suffix()) else {
        return cursor
            .error("expected a length below 2³¹, as in `$3`; `#len(expr)` takes any other");
    };
    cursor.next();
    Ok(Sign::Len(count as isize))
}

pub fn text_literal(cursor: &mut Cursor) -> Option<Literal> {
    let of_bytes = |bytes: Vec<u8>| {
        if bytes.is_ascii() {
            Literal::Str(bytes.into_iter().map(char::from).collect())
        } else {
            Literal::Bytes(bytes)
        }
    };
    let literal = match cursor.literal().filter(|it| it.suffix().is_empty())? {
        Lit::Str(text) => Literal::Str(text.value()),
        Lit::Char(character) => Literal::Str(character.value().into()),
        Lit::ByteStr(bytes) => of_bytes(bytes.value()),
        Lit::Byte(byte) => of_bytes(vec![byte.value()]),
        _ => return None,
    };
    cursor.next();
    Some(literal)
}

pub fn character(cursor: &mut Cursor) -> Option<char> {
    let character = match cursor.literal()? {
        Lit::Char(character) => character.value(),
        Lit::Byte(byte) => byte.value().into(),
        _ => return None,
    };
    cursor.next();
    Some(character)
}

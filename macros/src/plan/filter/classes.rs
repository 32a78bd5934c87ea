//! Tests of a character that the compiler knows: the methods of `char`, alone or joined by `||`.

use proc_macro2::TokenStream;
use quote::ToTokens;
use syn::{BinOp, Expr, Lit, Pat};

use crate::plan::operand::Chars;
use crate::plan::step::Side;
use crate::tree::chars::CharSet;

type Method = fn(char) -> bool;

const METHODS: [(&str, Method); 18] = [
    ("is_alphabetic", char::is_alphabetic),
    ("is_alphanumeric", char::is_alphanumeric),
    ("is_control", char::is_control),
    ("is_lowercase", char::is_lowercase),
    ("is_numeric", char::is_numeric),
    ("is_uppercase", char::is_uppercase),
    ("is_whitespace", char::is_whitespace),
    ("is_ascii", |it| it.is_ascii()),
    ("is_ascii_alphabetic", |it| it.is_ascii_alphabetic()),
    ("is_ascii_alphanumeric", |it| it.is_ascii_alphanumeric()),
    ("is_ascii_control", |it| it.is_ascii_control()),
    ("is_ascii_digit", |it| it.is_ascii_digit()),
    ("is_ascii_graphic", |it| it.is_ascii_graphic()),
    ("is_ascii_hexdigit", |it| it.is_ascii_hexdigit()),
    ("is_ascii_lowercase", |it| it.is_ascii_lowercase()),
    ("is_ascii_punctuation", |it| it.is_ascii_punctuation()),
    ("is_ascii_uppercase", |it| it.is_ascii_uppercase()),
    ("is_ascii_whitespace", |it| it.is_ascii_whitespace()),
];

/// What is known of the members of a set whose tests always give the same answer.
pub struct Known {
    /// All that are ASCII or listed.
    pub members: CharSet,
    /// Whether there may be others.
    pub is_open: bool,
}

impl Known {
    /// `None` if the set has a test that the compiler does not know.
    pub fn of(set: &Chars) -> Option<Self> {
        let listed = Self::closed(set.listed.clone());
        let add = |known: Self, tokens| Some(known.or(&of_test(tokens)?));
        (set.tests.iter().map(|test| &test.source.tokens)).try_fold(listed, add)
    }

    fn closed(members: CharSet) -> Self {
        Self {
            members,
            is_open: false,
        }
    }

    fn or(self, other: &Self) -> Self {
        Self {
            members: self.members.union(&other.members),
            is_open: self.is_open || other.is_open,
        }
    }
}

/// The characters that may be on this side of `set`.
pub fn possible(set: &Chars, side: Side) -> CharSet {
    match (Known::of(set), side) {
        (Some(known), Side::Members) if known.is_open => {
            known.members.union(&CharSet::range('\u{80}', char::MAX))
        }
        (Some(known), Side::Members) => known.members,
        (Some(known), Side::Others) => known.members.complement(),
        (None, Side::Members) => CharSet::default().complement(),
        (None, Side::Others) => set.listed.complement(),
    }
}

fn of_method(name: &str) -> Option<Known> {
    let (_, method) = METHODS.iter().find(|(known, _)| *known == name)?;
    Some(Known {
        members: ('\0'..='\x7F').filter(|&it| method(it)).collect(),
        is_open: !name.starts_with("is_ascii"),
    })
}

fn of_test(tokens: &TokenStream) -> Option<Known> {
    match syn::parse2(tokens.clone()).ok()? {
        Expr::Closure(closure) if closure.inputs.len() == 1 => match &closure.inputs[0] {
            Pat::Ident(name) => of_body(&closure.body, &name.ident),
            Pat::Type(typed) => match (&*typed.pat, typed.ty.to_token_stream().to_string()) {
                (Pat::Ident(name), of) if of == "char" => of_body(&closure.body, &name.ident),
                _ => None,
            },
            _ => None,
        },
        _ => of_method(tokens.to_string().replace(' ', "").strip_prefix("char::")?),
    }
}

fn of_body(body: &Expr, name: &syn::Ident) -> Option<Known> {
    let is_name = |it: &Expr| matches!(it, Expr::Path(it) if it.path.is_ident(name));
    match body {
        Expr::MethodCall(call) if is_name(&call.receiver) && call.args.is_empty() => {
            of_method(&call.method.to_string())
        }
        Expr::Binary(both) => match (both.op, &*both.right) {
            (BinOp::Or(_), right) => Some(of_body(&both.left, name)?.or(&of_body(right, name)?)),
            (BinOp::Eq(_), Expr::Lit(right)) if is_name(&both.left) => match &right.lit {
                Lit::Char(only) => Some(Known::closed([only.value()].into_iter().collect())),
                _ => None,
            },
            _ => None,
        },
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    fn known(test: &str) -> Option<String> {
        let known = super::of_test(&test.parse().unwrap())?;
        Some(format!(
            "{}{}",
            known.members,
            if known.is_open { " | .." } else { "" }
        ))
    }

    #[test]
    fn the_methods_of_char_are_known() {
        assert_eq!(known("char::is_ascii_digit").unwrap(), "'0'..='9'");
        assert_eq!(
            known("|c| c.is_lowercase() || c == '_'").unwrap(),
            "'_' | 'a'..='z' | .."
        );
    }

    #[test]
    fn any_other_code_is_not() {
        for test in [
            "is_alphabetic",
            "|c| d.is_numeric()",
            "|c| c.is_numeric() && x",
            "|c| c == d",
        ] {
            assert_eq!(known(test), None);
        }
    }
}

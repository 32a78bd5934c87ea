//! Rust's tokens for the parser of `flipmatch_syntax`, and what only the macros have: Rust code,
//! Rust patterns, and the input around the arms.

mod atoms;
pub mod calls;
mod code;
mod conditions;
pub mod cursor;
mod forms;
pub mod instances;
pub mod items;
mod marks;
pub mod nodes;
mod rust_pattern;
mod slice;
mod tokens;
pub mod typed_rules;

use proc_macro2::{Span, TokenStream, TokenTree};
use syn::{Error, Result};

use crate::tree::format::{Piece, PieceKind};
use crate::tree::{Notation, Rust};
use cursor::Cursor;
pub use rust_pattern::separated;

type Parser = flipmatch_syntax::parse::Parser<Rust>;

/// Brackets inside one another, Rust code included.
const MOST_BRACKETS: usize = 128;

/// Refuses input that the recursive stages could not take.
pub fn check_brackets(input: &TokenStream) -> Result<()> {
    let mut open = vec![input.clone().into_iter()];
    while let Some(tokens) = open.last_mut() {
        match tokens.next() {
            Some(TokenTree::Group(group)) if open.len() > MOST_BRACKETS => {
                let message = format!(
                    "brackets nest more than {MOST_BRACKETS} deep here; move a part out of the macro"
                );
                return Err(Error::new(group.span_open(), message));
            }
            Some(TokenTree::Group(group)) => open.push(group.stream().into_iter()),
            Some(_) => {}
            None => drop(open.pop()),
        }
    }
    Ok(())
}

/// The notation that a whole pattern or format is written in.
fn notation_of(cursor: &Cursor) -> Notation {
    flipmatch_syntax::parse::notation_of::<Rust>(&cursor.clone().take(2).opened().cursor())
}

/// The input of `list!`.
pub fn list_format(mut cursor: Cursor) -> Result<Piece> {
    Ok(Piece {
        span: Span::call_site(),
        kind: PieceKind::List(Parser::default().list_inside(&mut cursor)?),
    })
}

/// Whether a pattern of the user's could be called with these tokens.
pub fn is_argument_list(tokens: &Cursor) -> bool {
    code::arguments(tokens).is_ok()
}

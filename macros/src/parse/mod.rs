//! Tokens to tree. Three notations share the `#` forms, the braced forms and the marks.

mod atoms;
mod braced;
pub mod calls;
mod code;
pub mod cursor;
mod formats;
mod forms;
pub mod items;
mod list;
mod marks;
mod rust_pattern;
mod slice;
mod text;

use proc_macro2::{Delimiter, Span, TokenStream, TokenTree};
use syn::{Error, Lit, Result};

use crate::tree::code::Count;
use crate::tree::{Growth, Kind, NodeId, Notation, Pat};
use cursor::{Cursor, Layout, Tokens, as_group, is_word};

/// Elements in one pattern.
pub const MOST_ELEMENTS: u32 = 500;
/// Patterns or formats inside one another.
pub const MOST_NESTING: usize = 48;
/// Brackets inside one another, Rust code included.
const MOST_BRACKETS: usize = 128;

pub struct Parser {
    notation: Notation,
    last_id: u32,
    /// `last_id` when the current pattern began.
    first_id: u32,
    nesting: usize,
}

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
    match cursor.rest {
        [first, ..] if as_group(first, Delimiter::Bracket).is_some() => Notation::Slice,
        [word, group, ..]
            if is_word(word, "text") && as_group(group, Delimiter::Parenthesis).is_some() =>
        {
            Notation::Text
        }
        _ => Notation::List,
    }
}

fn brackets(notation: Notation) -> &'static str {
    match notation {
        Notation::List => "`( … )`",
        Notation::Slice => "`[ … ]`",
        Notation::Text => "`text( … )`",
    }
}

impl Parser {
    pub fn new() -> Self {
        Self {
            notation: Notation::List,
            last_id: 0,
            first_id: 0,
            nesting: 0,
        }
    }

    fn node(&mut self, span: Span, kind: Kind) -> Result<Pat> {
        self.last_id += 1;
        if self.last_id - self.first_id > MOST_ELEMENTS {
            let message = format!(
                "a pattern holds at most {MOST_ELEMENTS} elements and names; move a part into `patterns!`"
            );
            return Err(Error::new(span, message));
        }
        Ok(Pat {
            id: NodeId(self.last_id),
            span,
            kind,
        })
    }

    fn nested<T>(&mut self, span: Span, parse: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.nesting == MOST_NESTING {
            let message = format!(
                "patterns and formats nest at most {MOST_NESTING} deep; move a part into `patterns!` or a variable"
            );
            return Err(Error::new(span, message));
        }
        self.nesting += 1;
        let parsed = parse(self);
        self.nesting -= 1;
        parsed
    }

    /// All of `cursor` as a pattern in the current notation.
    fn whole_pattern(&mut self, mut cursor: Cursor) -> Result<Pat> {
        self.first_id = self.last_id;
        let span = cursor.span();
        if cursor.is_empty() {
            return cursor.error("expected a pattern: `( … )`, `[ … ]` or `text( … )`");
        }
        let pattern = if self.notation != Notation::List && cursor.eat_word("_") {
            let gap = self.node(span, Kind::Gap(Growth::ShortestFirst))?;
            self.node(span, Kind::Seq(vec![gap]))?
        } else if notation_of(&cursor) != self.notation {
            return cursor.error(format!(
                "all arms match one subject; write this pattern as {} too",
                brackets(self.notation)
            ));
        } else if self.notation == Notation::List {
            self.list_element(&mut cursor, atoms::Place::Elsewhere)?
        } else {
            let inside = outer_group(&mut cursor)?;
            self.group(span, inside.cursor())?
        };
        if cursor.at("|") {
            return cursor.error(
                "alternatives go inside the pattern, in `#or( … )`, or in arms of their own",
            );
        }
        cursor.finish("the pattern has ended here; expected `=>` or `if`, or brackets around all its elements")?;
        Ok(pattern)
    }

    /// The elements of a group, in the current notation.
    fn elements(&mut self, cursor: Cursor) -> Result<Vec<Pat>> {
        match self.notation {
            Notation::List => self.list_elements(&mut cursor.opened().cursor()),
            Notation::Slice => self.slice_elements(cursor),
            Notation::Text => self.text_elements(cursor.opened().cursor()),
        }
    }

    /// Elements that marks count from 1. In text they may be alternatives, each of which is.
    fn group(&mut self, span: Span, cursor: Cursor) -> Result<Pat> {
        if self.notation == Notation::Text {
            return self.text_group(span, cursor.opened().cursor());
        }
        let elements = self.elements(cursor)?;
        self.node(span, Kind::Seq(elements))
    }

    /// One argument of a form: an element, or several as a group.
    fn argument(&mut self, cursor: Cursor) -> Result<Pat> {
        if cursor.is_empty() {
            return cursor.error("expected a pattern; `#seq()` matches nothing");
        }
        let mut group = self.group(cursor.span(), cursor)?;
        match &mut group.kind {
            Kind::Seq(elements) if elements.len() == 1 => Ok(elements.remove(0)),
            _ => Ok(group),
        }
    }

    /// The elements that every notation spells alike, if one comes next.
    fn common_element(&mut self, cursor: &mut Cursor) -> Result<Option<Pat>> {
        let span = cursor.span();
        let kind = if cursor.eat("$") {
            if let (Some(TokenTree::Ident(word)), Layout::Touching, Notation::List) =
                (cursor.peek(), cursor.layout(), self.notation)
                && word != "_"
            {
                return cursor.error(format!("`${word}` would read as a gap and a symbol; write `?{word}` or `??{word}` for a name, or put a space between them"));
            }
            after_dollar(cursor)?
        } else if cursor.at("#") {
            return self.nested(span, |parser| parser.form(cursor)).map(Some);
        } else if let Some(group) = cursor.group(Delimiter::Brace) {
            match braced::element(group)? {
                // In text, `{expr}` is a string of any length.
                Kind::Equal(code) if self.notation == Notation::Text => Kind::EqualRun(code),
                kind => kind,
            }
        } else {
            return Ok(None);
        };
        self.node(span, kind).map(Some)
    }
}

/// The inside of `[ … ]` or `text( … )`.
fn outer_group(cursor: &mut Cursor) -> Result<Tokens> {
    cursor.eat_word("text");
    match cursor.next() {
        Some(TokenTree::Group(group)) => Ok(Tokens::of(group)),
        _ => cursor.error("expected `[ … ]` or `text( … )`"),
    }
}

fn after_dollar(cursor: &mut Cursor) -> Result<Kind> {
    if cursor.at("!") && !cursor.at("!=") {
        cursor.next();
        return Ok(Kind::Gap(Growth::Committed));
    }
    let Some(Lit::Int(length)) = cursor.literal() else {
        return Ok(Kind::Gap(Growth::ShortestFirst));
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
    Ok(Kind::Len(Count::Fixed(count as isize)))
}

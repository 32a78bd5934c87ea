//! Formats, in the three notations.

use proc_macro2::{Delimiter, Group, Span, TokenTree};
use syn::{Error, Result};

use super::atoms::{Place, atom, name, operator, variable};
use super::code::{expression, expression_before_comma};
use super::cursor::{Cursor, Tokens, is_punct};
use super::list::MISPLACED_DOT;
use super::marks::{mark, starts_mark};
use super::{Parser, brackets, notation_of, outer_group, text};
use crate::tree::format::{List, Piece, PieceKind};
use crate::tree::{Extent, Notation};

impl Parser {
    /// All of `cursor` as a format in the current notation.
    pub(super) fn whole_format(&mut self, cursor: &Cursor) -> Result<Piece> {
        let tokens = cursor.opened();
        let mut cursor = tokens.cursor();
        let span = cursor.span();
        if cursor.is_empty() || notation_of(&cursor) != self.notation {
            return cursor.error(format!(
                "expected a format, written like its pattern: {}",
                brackets(self.notation)
            ));
        }
        let format = if self.notation == Notation::List {
            self.list_piece(&mut cursor, Place::Elsewhere)?
        } else {
            let pieces = self.pieces(outer_group(&mut cursor)?.cursor())?;
            Piece {
                span,
                kind: PieceKind::List(List::of(pieces)),
            }
        };
        cursor.finish("the format has ended here; put brackets around all its elements, and Rust code in `{ … }`")?;
        Ok(format)
    }

    /// The new elements of a part that `replace!` changes, with or without the brackets of a format.
    pub(super) fn replacement(&mut self, cursor: Cursor) -> Result<Piece> {
        if self.notation != Notation::List
            && notation_of(&cursor.opened().cursor()) == self.notation
        {
            return self.whole_format(&cursor);
        }
        Ok(Piece {
            span: cursor.span(),
            kind: PieceKind::List(List::of(self.pieces(cursor)?)),
        })
    }

    /// The input of `list!`.
    pub fn list_format(&mut self, cursor: &Cursor) -> Result<Piece> {
        Ok(Piece {
            span: Span::call_site(),
            kind: PieceKind::List(self.list_inside(cursor.opened().cursor())?),
        })
    }

    fn pieces(&mut self, cursor: Cursor) -> Result<Vec<Piece>> {
        let opened = cursor.opened();
        let mut cursor = if self.notation == Notation::Slice {
            cursor
        } else {
            opened.cursor()
        };
        let mut pieces = Vec::new();
        while !cursor.is_empty() {
            pieces.push(match self.notation {
                Notation::List => self.list_piece(&mut cursor, Place::Elsewhere)?,
                Notation::Slice => self.slice_piece(&mut cursor)?,
                Notation::Text => self.text_piece(&mut cursor)?,
            });
        }
        Ok(pieces)
    }

    fn list_inside(&mut self, mut cursor: Cursor) -> Result<List> {
        let mut list = List::of(Vec::new());
        while !cursor.is_empty() && operator(&cursor) != "." {
            let place = if list.pieces.is_empty() {
                Place::FirstInList
            } else {
                Place::Elsewhere
            };
            list.pieces.push(self.list_piece(&mut cursor, place)?);
        }
        let dot = cursor.clone();
        if cursor.eat(".") {
            if list.pieces.is_empty() || cursor.is_empty() {
                return dot.error(MISPLACED_DOT);
            }
            list.tail = Some(Box::new(self.list_piece(&mut cursor, Place::Elsewhere)?));
            cursor.finish(MISPLACED_DOT)?;
        }
        Ok(list)
    }

    fn sub_list_format(&mut self, group: &Group) -> Result<List> {
        self.nested(group.span_open(), |parser| {
            parser.list_inside(Tokens::of(group).opened().cursor())
        })
    }

    fn list_piece(&mut self, cursor: &mut Cursor, place: Place) -> Result<Piece> {
        if let Some(common) = self.common_piece(cursor)? {
            return Ok(common);
        }
        let mut span = cursor.span();
        let kind = if let Some(group) = cursor.group(Delimiter::Parenthesis) {
            PieceKind::List(self.sub_list_format(group)?)
        } else if let Some((name, extent)) = name(cursor)? {
            span = name.span();
            PieceKind::Name(name, extent)
        } else if cursor.at("$") {
            return cursor.error(
                "a format has no gaps; put in a segment with `??name` or `#1`, or write `\"$\"sym`",
            );
        } else if operator(cursor) == "." {
            return cursor.error(MISPLACED_DOT);
        } else {
            PieceKind::Atom(atom(cursor, place)?)
        };
        Ok(Piece { span, kind })
    }

    fn slice_piece(&mut self, cursor: &mut Cursor) -> Result<Piece> {
        let mut after = cursor.clone();
        // A mark that starts a longer expression is Rust code.
        let form = if cursor.at("#") {
            self.common_piece(&mut after)?
        } else {
            None
        };
        let piece = match form {
            Some(piece) if after.is_empty() || after.at(",") => {
                *cursor = after;
                piece
            }
            _ => {
                let extent = if cursor.eat("..") {
                    Extent::Segment
                } else {
                    Extent::Element
                };
                let mut code = expression_before_comma(cursor)?;
                let mut tokens = code.written.clone().into_iter();
                if let (Some(TokenTree::Group(group)), None) = (tokens.next(), tokens.next())
                    && group.delimiter() == Delimiter::Brace
                    && let Ok(PieceKind::Computed(inner, inner_extent)) = computed(&group)
                {
                    if inner_extent == Extent::Segment {
                        cursor.eat(",");
                        return Ok(Piece {
                            span: inner.span,
                            kind: PieceKind::Computed(inner, inner_extent),
                        });
                    }
                    code = inner;
                }
                Piece {
                    span: code.span,
                    kind: PieceKind::Computed(code, extent),
                }
            }
        };
        cursor.eat(",");
        Ok(piece)
    }

    fn text_piece(&mut self, cursor: &mut Cursor) -> Result<Piece> {
        if let Some(common) = self.common_piece(cursor)? {
            return Ok(common);
        }
        let span = cursor.span();
        let kind = if let Some(literal) = text::literal(cursor) {
            PieceKind::Text(literal)
        } else if let Some(name) = cursor.word() {
            variable(name)?;
            PieceKind::Name(name.clone(), Extent::Segment)
        } else {
            return cursor.error(
                "expected a literal, a name, a mark or `{expr}`, side by side with no commas",
            );
        };
        Ok(Piece { span, kind })
    }

    /// Marks, `{ … }`, `#each` and `#quote`, if one comes next.
    fn common_piece(&mut self, cursor: &mut Cursor) -> Result<Option<Piece>> {
        let mut span = cursor.span();
        let kind = if starts_mark(cursor.rest) {
            let start = cursor.clone();
            match mark(cursor)? {
                (mark, None) => PieceKind::Mark(mark),
                _ => PieceKind::Computed(
                    expression(&start.clone().take(start.rest.len() - cursor.rest.len()))?,
                    Extent::Segment,
                ),
            }
        } else if let Some(group) = cursor.group(Delimiter::Brace) {
            computed(group)?
        } else if cursor.peek().is_some_and(|token| is_punct(token, '#')) {
            cursor.next();
            let name = cursor.word();
            span = name.map_or(span, proc_macro2::Ident::span);
            match (name, cursor.group(Delimiter::Parenthesis)) {
                (Some(name), Some(group)) if name == "each" => PieceKind::Each(
                    self.nested(span, |parser| parser.pieces(Tokens::of(group).cursor()))?,
                    Vec::new(),
                ),
                (Some(name), Some(group)) if name == "quote" && self.notation == Notation::List => {
                    PieceKind::List(List {
                        is_quoted: true,
                        ..self.sub_list_format(group)?
                    })
                }
                (Some(name), None) if self.notation == Notation::List => {
                    return Err(Error::new(
                        span,
                        format!("the symbol is written `\"#{name}\"sym`"),
                    ));
                }
                _ => {
                    return Err(Error::new(
                        span,
                        "after `#` a format takes a mark such as `#2`, `#each( … )`, or in a list `#quote( … )`",
                    ));
                }
            }
        } else {
            return Ok(None);
        };
        Ok(Some(Piece { span, kind }))
    }
}

fn computed(group: &Group) -> Result<PieceKind> {
    let tokens = Tokens::of(group);
    let mut inside = tokens.cursor();
    let extent = if inside.eat("..") {
        Extent::Segment
    } else {
        Extent::Element
    };
    Ok(PieceKind::Computed(expression(&inside)?, extent))
}

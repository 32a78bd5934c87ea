//! Formats, in the three notations.

use super::list::{MISPLACED_DOT, dotted_tail};
use super::{Bracket, CURLY, Parser, Place, ROUND, Region, Tokens, flat, notation_of};
use crate::forms::{Form, Side};
use crate::tree::format::{List, Piece, PieceKind};
use crate::tree::{Extent, Notation};
use crate::{Checked, Engine, Host, HostName};

impl<H: Host> Parser<H> {
    /// All that is left, as a format in the current notation.
    pub fn whole_format(&mut self, tokens: &mut H::Tokens<'_>) -> Checked<Piece<H>, H> {
        tokens.within(Region::Elements, |tokens| {
            let span = tokens.span();
            if tokens.at_end() || notation_of::<H>(tokens) != self.notation {
                return tokens.error(format!(
                    "expected a format, written like its pattern: {}",
                    self.notation.brackets()
                ));
            }
            let format = if self.notation != Notation::List {
                let outer = Self::outer_brackets(tokens);
                Piece::list(span, tokens.within(outer, |inside| self.pieces(inside))?)
            } else if H::ENGINE == Engine::Compiler {
                self.list_piece(tokens, Place::Elsewhere)?
            } else {
                // The interpreter puts the brackets around several pieces itself.
                match <[_; 1]>::try_from(self.pieces(tokens)?) {
                    Ok([only]) => only,
                    Err(several) => Piece::list(span, several),
                }
            };
            tokens.finish("the format has ended here; put brackets around all its elements, and Rust code in `{ … }`")?;
            Ok(format)
        })
    }

    /// All that is left, as the pieces of a format without its brackets.
    pub fn pieces(&mut self, tokens: &mut H::Tokens<'_>) -> Checked<Vec<Piece<H>>, H> {
        let notation = self.notation;
        let mut read = |all: &mut H::Tokens<'_>| {
            let mut pieces = Vec::new();
            while !all.at_end() {
                match notation {
                    Notation::List => pieces.extend(self.among_pieces(all, Place::Elsewhere)?),
                    Notation::Slice => pieces.push(all.slice_piece(self)?),
                    Notation::Text => pieces.push(self.text_piece(all)?),
                }
            }
            Ok(pieces)
        };
        if notation == Notation::Slice {
            read(tokens)
        } else {
            tokens.within(Region::Elements, read)
        }
    }

    /// All that is left, as the inside of a list.
    pub fn list_inside(&mut self, tokens: &mut H::Tokens<'_>) -> Checked<List<H>, H> {
        tokens.within(Region::Elements, |all| {
            let (mut pieces, mut place) = (Vec::new(), Place::FirstInList);
            while !all.at_end() && !all.at_dot() {
                pieces.extend(self.among_pieces(all, place)?);
                place = Place::Elsewhere;
            }
            let tail =
                dotted_tail::<H, _>(all, &pieces, |it| self.list_piece(it, Place::Elsewhere))?;
            Ok(List {
                tail,
                ..List::of(pieces)
            })
        })
    }

    /// A piece that stands among others, where a `#flat` is spliced.
    fn among_pieces(
        &mut self,
        tokens: &mut H::Tokens<'_>,
        place: Place,
    ) -> Checked<Vec<Piece<H>>, H> {
        let form = tokens.clone().form(Side::Format, Notation::List);
        let piece = self.list_piece(tokens, place)?;
        Ok(match (piece.kind, form) {
            (PieceKind::List(flat), Ok(Some((_, Form::Flattened)))) => flat.pieces,
            (kind, _) => vec![Piece { kind, ..piece }],
        })
    }

    /// The list whose bracket comes next.
    pub fn sub_list_format(&mut self, tokens: &mut H::Tokens<'_>) -> Checked<List<H>, H> {
        let open = tokens.opens(Bracket::Round).unwrap_or(tokens.span());
        self.nested(open, |parser| {
            tokens.within(ROUND, |inside| parser.list_inside(inside))
        })
    }

    pub(super) fn list_piece(
        &mut self,
        tokens: &mut H::Tokens<'_>,
        place: Place,
    ) -> Checked<Piece<H>, H> {
        if let Some(common) = self.common_piece(tokens)? {
            return Ok(common);
        }
        let mut span = tokens.span();
        let kind = if tokens.opens(Bracket::Round).is_some() {
            PieceKind::List(self.sub_list_format(tokens)?)
        } else if let Some((name, extent)) = tokens.name()? {
            span = name.span();
            PieceKind::Name(name, extent)
        } else if tokens.at_dot() {
            return tokens.error(MISPLACED_DOT);
        } else {
            PieceKind::Atom(tokens.atom(Side::Format, place)?)
        };
        Ok(Piece { span, kind })
    }

    fn text_piece(&mut self, tokens: &mut H::Tokens<'_>) -> Checked<Piece<H>, H> {
        if let Some(common) = self.common_piece(tokens)? {
            return Ok(common);
        }
        let span = tokens.span();
        let kind = if let Some(literal) = tokens.literal() {
            PieceKind::Text(literal)
        } else if let Some(name) = tokens.variable()? {
            PieceKind::Name(name, Extent::Segment)
        } else {
            return tokens.error(
                "expected a literal, a name, a mark or `{expr}`, side by side with no commas",
            );
        };
        Ok(Piece { span, kind })
    }

    /// A mark, `{ … }` or a form, if one comes next.
    pub fn common_piece(&mut self, tokens: &mut H::Tokens<'_>) -> Checked<Option<Piece<H>>, H> {
        let (mut span, mut start) = (tokens.span(), tokens.clone());
        let kind = if let Some(marked) = tokens.mark()? {
            match marked {
                (mark, None) => PieceKind::Mark(mark),
                _ => PieceKind::Computed(start.mark_as_code()?, Extent::Segment),
            }
        } else if tokens.opens(Bracket::Curly).is_some() {
            let (code, extent) = tokens.within(CURLY, Self::spread)?;
            PieceKind::Computed(code, extent)
        } else if let Some((name, form)) = tokens.form(Side::Format, self.notation)? {
            span = name;
            match form {
                Form::Quote => PieceKind::List(List {
                    is_quoted: true,
                    ..self.sub_list_format(tokens)?
                }),
                Form::Flattened => {
                    let mut atoms = Vec::new();
                    flat::pieces(span, self.sub_list_format(tokens)?, &mut atoms);
                    PieceKind::List(List::of(atoms))
                }
                Form::Computed => {
                    let (code, extent) = tokens.within(ROUND, |it| it.computed_format())?;
                    PieceKind::Computed(code, extent)
                }
                _ => {
                    let read = |parser: &mut Self| tokens.within(ROUND, |it| parser.pieces(it));
                    PieceKind::Each(self.nested(span, read)?, Vec::new())
                }
            }
        } else {
            return Ok(None);
        };
        Ok(Some(Piece { span, kind }))
    }
}

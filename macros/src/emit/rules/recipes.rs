//! A rule's format as the steps that make it: its Rust code, its shared lists, and its result.
//!
//! `(pair (first (split ?l)) (second (split ?l)) {n})` becomes `computed1 = {n}`,
//! `shared1 = (split ?l)`, and `(pair (first ?shared1) (second ?shared1) ?computed1)`.

use flipmatch_syntax::rules::repeated;
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::Emitter;
use crate::emit::formats::Lists;
use crate::emit::ident;
use crate::plan::operand::Named;
use crate::tree::Extent;
use crate::tree::format::{List, Piece, PieceKind};

pub struct Recipe {
    /// Each `{expr}` outside `#each`. They come first, so that a watcher and the result share their values.
    computed: Vec<(Ident, Piece)>,
    /// The shared lists, and whatever is rewritten before the last of them.
    parts: Vec<(Ident, Piece)>,
    pub result: Piece,
    /// The whole format, with only `computed` taken out.
    pub shown: Piece,
}

fn inner(piece: &mut Piece) -> Vec<&mut Piece> {
    match &mut piece.kind {
        PieceKind::List(list) => (list.pieces.iter_mut().chain(list.tail.as_deref_mut())).collect(),
        _ => Vec::new(),
    }
}

/// Puts a new variable in the place of `piece`.
fn take_out(piece: &mut Piece, stem: &str, format: &Piece, taken: &mut Vec<(Ident, Piece)>) {
    let mut name = ident(format_args!("{stem}{}", taken.len() + 1));
    while format.mentions(&name) {
        name = ident(format_args!("{name}_"));
    }
    let extent = if piece.is_element() {
        Extent::Element
    } else {
        Extent::Segment
    };
    let kind = std::mem::replace(&mut piece.kind, PieceKind::Name(name.clone(), extent));
    taken.push((name, Piece { kind, ..*piece }));
}

fn take_out_code(
    piece: &mut Piece,
    format: &Piece,
    is_pure: bool,
    computed: &mut Vec<(Ident, Piece)>,
) {
    let PieceKind::Computed(_, extent) = piece.kind else {
        return (inner(piece).into_iter())
            .for_each(|it| take_out_code(it, format, is_pure, computed));
    };
    match (computed.iter()).find(|(_, earlier)| is_pure && earlier.is_written_as(piece)) {
        Some((name, _)) => piece.kind = PieceKind::Name(name.clone(), extent),
        None => take_out(piece, "computed", format, computed),
    }
}

struct Sharing<'e> {
    emitter: &'e Emitter<'e>,
    format: &'e Piece,
    /// What the names of the variables start with.
    prefix: &'e str,
    /// The lists to share, each with its variable once it has one.
    shared: Vec<(&'e Piece, Option<Ident>)>,
    parts: Vec<(Ident, Piece)>,
}

impl Sharing<'_> {
    fn take_out(&mut self, piece: &mut Piece) {
        let number = (self.shared.iter()).position(|(list, _)| list.is_written_as(piece));
        if let Some(name) = number.and_then(|number| self.shared[number].1.clone()) {
            piece.kind = PieceKind::Name(name, Extent::Element);
            return;
        }
        for inner in inner(piece) {
            self.take_out(inner);
        }
        if let Some(number) = number {
            take_out(
                piece,
                &format!("{}shared", self.prefix),
                self.format,
                &mut self.parts,
            );
            self.shared[number].1 = self.parts.last().map(|(name, _)| name.clone());
        } else if self.shared.iter().any(|(_, name)| name.is_none())
            && (self.emitter.works(piece) || piece.has_code())
        {
            take_out(
                piece,
                &format!("{}part", self.prefix),
                self.format,
                &mut self.parts,
            );
        }
    }
}

impl Emitter<'_> {
    pub(super) fn recipe(&self, format: &Piece) -> Recipe {
        let (mut shown, mut computed) = (format.clone(), Vec::new());
        take_out_code(&mut shown, format, self.set.is_pure, &mut computed);
        let mut result = shown.clone();
        let parts = self.take_out_shared(std::slice::from_mut(&mut result), format, "");
        Recipe {
            computed,
            parts,
            result,
            shown,
        }
    }

    pub(super) fn shared_in_round(
        &self,
        lists: &Lists,
        body: &[Piece],
    ) -> (TokenStream, Vec<Piece>) {
        let mut pieces = body.to_vec();
        let whole = Piece::list(proc_macro2::Span::call_site(), body.to_vec());
        let parts = self.take_out_shared(&mut pieces, &whole, "round_");
        (assignments(&parts, lists), pieces)
    }

    /// Gives the shared lists of `pieces`, and whatever is worked out before the last of them.
    fn take_out_shared(
        &self,
        pieces: &mut [Piece],
        format: &Piece,
        prefix: &str,
    ) -> Vec<(Ident, Piece)> {
        let written = pieces.to_vec();
        let lists = repeated(&written, &self.effects).into_iter();
        let mut sharing = Sharing {
            emitter: self,
            format,
            prefix,
            shared: (lists.filter(|it| self.works(it)).map(|it| (it, None))).collect(),
            parts: Vec::new(),
        };
        for piece in pieces {
            sharing.take_out(piece);
        }
        sharing.parts
    }

    /// The cells of the lists that the recipe builds itself, apart from what it splices.
    pub(super) fn cells(&self, recipe: &Recipe) -> usize {
        let cells = |piece: &Piece| match &piece.kind {
            PieceKind::List(list) if self.direct_call(list).is_none() => {
                list.pieces.iter().filter(|it| it.is_element()).count()
            }
            _ => 0,
        };
        recipe.pieces().into_iter().map(cells).sum()
    }
}

impl Recipe {
    /// All that is built, at any depth.
    pub fn pieces(&self) -> Vec<&Piece> {
        let parts = self.parts.iter().map(|(_, part)| part);
        parts.chain([&self.result]).flat_map(Piece::all).collect()
    }

    pub fn uses(&self, name: &Ident) -> usize {
        let pieces = self.pieces();
        let is_use = |piece: &&&Piece| matches!(&piece.kind, PieceKind::Name(it, _) if it == name);
        let is_in_each =
            |piece: &&Piece| matches!(piece.kind, PieceKind::Each(..)) && piece.mentions(name);
        pieces.iter().filter(is_use).count() + usize::from(pieces.iter().any(is_in_each))
    }

    /// The variables that are used once, and so can be moved.
    pub fn moves(&self) -> Vec<(Ident, TokenStream)> {
        let names = self
            .computed
            .iter()
            .chain(&self.parts)
            .map(|(name, _)| name);
        let once = names.filter(|name| self.uses(name) == 1);
        once.map(|name| (name.clone(), quote!(#name))).collect()
    }

    /// Whether `piece` makes a new value, which the caller would otherwise have to drop.
    pub fn is_fresh(&self, piece: &Piece) -> bool {
        match &piece.kind {
            PieceKind::Name(name, _) => self.moves().iter().any(|(moved, _)| moved == name),
            PieceKind::List(_) | PieceKind::Computed(..) => true,
            _ => false,
        }
    }

    pub fn runs_code_first(&self) -> bool {
        !self.computed.is_empty()
    }

    pub fn computed(&self, names: &[Named]) -> TokenStream {
        let lists = Lists {
            rewrite: Some(&|_, _| None),
            ..Lists::plain(names)
        };
        assignments(&self.computed, &lists)
    }

    pub fn parts(&self, lists: &Lists) -> TokenStream {
        assignments(&self.parts, lists)
    }

    /// The list that is the result, if that is to be rewritten.
    pub fn root_list(&self) -> Option<List> {
        match &self.result.kind {
            PieceKind::List(list) => Some(list.clone()).filter(|list| !list.is_quoted),
            _ => (!self.result.is_element()).then(|| List::of(vec![self.result.clone()])),
        }
    }
}

fn assignments(all: &[(Ident, Piece)], lists: &Lists) -> TokenStream {
    let assignment = |(name, piece): &(Ident, Piece)| {
        // A run is only kept here; it is not a list to rewrite.
        let value = if piece.is_element() {
            lists.value(piece)
        } else {
            lists.built(&List::of(vec![piece.clone()]))
        };
        quote!(let #name = #value;)
    };
    all.iter().map(assignment).collect()
}

//! Each list of a format: the call that rewrites it, or nothing if no rule could.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::Emitter;
use super::firing::constant_template;
use super::passing::Passing;
use super::recipes::Recipe;
use crate::emit::formats::{Lists, constant};
use crate::emit::number;
use crate::plan::operand::{Named, Snippet};
use crate::plan::rules::Terms;
use crate::tree::format::{List, Piece, PieceKind};

/// A list with no names is built once if it has this many elements, at any depth.
const LEAST_CONSTANT: usize = 6;

impl Emitter<'_> {
    pub(super) fn direct_call(&self, list: &List) -> Option<usize> {
        let terms = Terms::Call(list.head()?.to_owned(), list.arguments()?.len());
        self.group(&terms).filter(|_| !list.is_quoted)
    }

    /// The group that `list` goes to, if that is known before it is built.
    pub(super) fn group_for(&self, list: &List) -> Option<usize> {
        let headed = || self.group(&Terms::Headed(list.head()?.to_owned()));
        let group = (self.group(&Terms::All)).or_else(|| self.direct_call(list));
        group.or_else(headed).filter(|_| !list.is_quoted)
    }

    /// Whether `list` itself is the result of building it.
    pub(super) fn is_inert(&self, list: &List) -> bool {
        let first = list.pieces.first().map(|first| &first.kind);
        match (list.head(), first) {
            (Some(head), _) if list.is_quoted => self.operator(head).is_none(),
            (_, Some(PieceKind::Atom(_)) | None) if list.is_quoted => true,
            _ if list.is_quoted => self.set.operators.is_empty(),
            _ if self.group(&Terms::All).is_some() => false,
            (Some(head), _) => !self.by_head.contains_key(head),
            (_, Some(PieceKind::Atom(_))) => true,
            (_, None) => self.group(&Terms::Atoms).is_none(),
            _ => false,
        }
    }

    /// Whether any list in `piece` may be rewritten.
    pub(super) fn works(&self, piece: &Piece) -> bool {
        let is_call =
            |it: &&Piece| matches!(&it.kind, PieceKind::List(list) if !self.is_inert(list));
        piece.all().iter().any(is_call)
    }

    /// Lets `write` build the pieces of `recipe`, with `moves` for the names that it may use up.
    pub(super) fn with_lists<T>(
        &self,
        recipe: &Recipe,
        names: &[Named],
        mut moves: Vec<(Ident, TokenStream)>,
        write: impl FnOnce(&Lists) -> T,
    ) -> T {
        moves.extend(recipe.moves());
        write(&Lists {
            names,
            moves: &moves,
            rewrite: Some(&|lists, list| self.rewritten(lists, list)),
            share: Some(&|lists, body| self.shared_in_round(lists, body)),
        })
    }

    /// The term of a `where`.
    pub(super) fn condition(&self, format: &Snippet<Piece>) -> TokenStream {
        let recipe = self.recipe(&format.source);
        let (cells, computed) = (number(self.cells(&recipe)), recipe.computed(&format.names));
        self.with_lists(&recipe, &format.names, Vec::new(), |lists| {
            let (parts, term) = (recipe.parts(lists), lists.value(&recipe.result));
            quote!({ run.spend(#cells)?; #computed #parts #term })
        })
    }

    /// A `&Value` that lasts as long as the program, if `list` is large and always the same.
    fn constant_list(&self, list: &List, span: proc_macro2::Span) -> Option<TokenStream> {
        let kind = PieceKind::List(list.clone());
        let piece = Piece { span, kind };
        let is_worth_it = piece.all().len() > LEAST_CONSTANT && !self.works(&piece);
        let template = constant_template(&piece).filter(|_| is_worth_it)?;
        Some(quote!({ static TERM: __fm::Constant = __fm::Constant::new(#template); TERM.get() }))
    }

    /// A `&Value` for `piece`, if it need not be made.
    pub(super) fn reference(&self, lists: &Lists, piece: &Piece) -> Option<TokenStream> {
        match &piece.kind {
            PieceKind::Name(name, _) if lists.is_item(name) => Some(quote!(#name)),
            PieceKind::Atom(atom) if atom.is_constant() => Some(constant(atom)),
            PieceKind::List(list) => self.constant_list(list, piece.span),
            _ => None,
        }
    }

    fn argument(&self, lists: &Lists, piece: &Piece, passing: Passing) -> TokenStream {
        let name = match &piece.kind {
            PieceKind::Name(name, _) => Some(name),
            _ => None,
        };
        let is_moved = lists.moves.iter().any(|(moved, _)| Some(moved) == name);
        if let Some(reference) = self.reference(lists, piece)
            && (passing == Passing::Lent || (passing == Passing::Held && !is_moved))
        {
            return passing.of_reference(reference);
        }
        // Rust code may have bound a name of the rule's to anything.
        let variable = name.filter(|name| lists.names.iter().all(|it| it.name != **name));
        match (passing, variable) {
            (Passing::Lent, Some(variable)) => quote!(&#variable),
            _ => passing.of_value(lists.value(piece)),
        }
    }

    /// The `Result` of rewriting `list`, if a group takes its arguments with no list built.
    pub(super) fn called(&self, lists: &Lists, list: &List) -> Option<TokenStream> {
        let group = self.direct_call(list)?;
        let (this, name) = (&self.this, self.name(group));
        let arguments = (list.pieces[1..].iter().zip(&self.passing[group]))
            .map(|(piece, &passing)| self.argument(lists, piece, passing));
        self.has_called.set(true);
        Some(quote!(#this.#name(run, #(#arguments),*)))
    }

    /// Rewrites the root of the list in the variable `term`.
    pub(super) fn rewrite(&self, group: Option<usize>, term: &TokenStream) -> TokenStream {
        let this = &self.this;
        self.has_called.set(true);
        let call = group.map_or_else(
            || quote!(__fm::Rules::rewrite(#this, &#term, run)),
            |group| {
                let name = self.name(group);
                quote!(#this.#name(run, &#term))
            },
        );
        quote!(#call?.unwrap_or(#term))
    }

    fn rewritten(&self, lists: &Lists, list: &List) -> Option<TokenStream> {
        if let Some(call) = self.called(lists, list) {
            return Some(quote!(#call?));
        }
        if self.is_inert(list) {
            let constant = self.constant_list(list, list.pieces.first()?.span)?;
            return Some(quote!(__fm::value(#constant)));
        }
        let term = lists.built(list);
        if !list.is_quoted {
            let rewritten = self.rewrite(self.group_for(list), &quote!(term));
            return Some(quote!({ let term = #term; #rewritten }));
        }
        let heads = self.set.operators.iter().map(|it| it.head.as_str());
        let operators = heads.filter(|&head| list.head().is_none_or(|it| it == head));
        let operators = operators.filter_map(|head| self.operator(head));
        Some(quote!(__fm::normal_form(run, &[#(#operators),*], #term)?))
    }
}

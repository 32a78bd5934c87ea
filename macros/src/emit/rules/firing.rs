//! What a rule does once it has matched: its Rust code, the accounts, and its lists.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::Emitter;
use crate::emit::formats::Lists;
use crate::emit::{ident, number};
use crate::plan::operand::{Named, Role};
use crate::plan::rules::Terms;
use crate::tree::format::{List, Piece, PieceKind};

pub struct Firing {
    pub statements: TokenStream,
    /// The rule's format, in which each `{expr}` is now a variable.
    pub format: Piece,
    /// Those variables.
    pub computed: Vec<Ident>,
}

/// The list that `format` makes, if that is to be rewritten.
pub fn root_list(format: &Piece) -> Option<List> {
    match &format.kind {
        PieceKind::List(list) => Some(list.clone()).filter(|list| !list.is_quoted),
        _ => (!format.is_element()).then(|| List::of(vec![format.clone()])),
    }
}

/// Evaluates each `{expr}` outside `#each` first, so that a watcher and the result share its value.
fn evaluate(piece: &mut Piece, lists: &Lists, computed: &mut Vec<(Ident, TokenStream)>) {
    match &mut piece.kind {
        PieceKind::List(list) => list
            .pieces
            .iter_mut()
            .chain(list.tail.as_deref_mut())
            .for_each(|piece| evaluate(piece, lists, computed)),
        PieceKind::Computed(_, extent) => {
            let (name, extent) = (
                ident(format_args!("computed{}", computed.len() + 1)),
                *extent,
            );
            computed.push((name.clone(), lists.value(piece)));
            piece.kind = PieceKind::Name(name, extent);
        }
        _ => {}
    }
}

impl Emitter<'_> {
    pub(super) fn firing(&self, rule: usize, names: &[Named], before: &TokenStream) -> Firing {
        let (mut format, mut computed) = (
            self.set.rules[rule].arm.body.formats()[0].clone(),
            Vec::new(),
        );
        evaluate(
            &mut format,
            &Lists {
                names,
                moves: &[],
                rewrite: Some(&|_, _| None),
            },
            &mut computed,
        );
        let cells = |piece: &&Piece| match &piece.kind {
            PieceKind::List(list) if list.is_quoted || self.direct_call(list).is_none() => {
                list.pieces.iter().filter(|it| it.is_element()).count()
            }
            _ => 0,
        };
        let (id, cells) = (number(rule), number(format.all().iter().map(cells).sum()));
        let after = Lists::plain(names).value(&format);
        let (computed, values): (Vec<_>, Vec<_>) = computed.into_iter().unzip();
        // In a closure, the terms for a watcher take no room in the frame of every call.
        let is_item = |named: &Named| {
            named
                .value
                .as_var()
                .is_some_and(|var| var.role == Role::Item)
        };
        let terms = if format.has_code() {
            quote!({ let terms = (#before, #after); || terms })
        } else if computed.is_empty() && names.iter().all(is_item) {
            quote!(move || (#before, #after))
        } else {
            quote!(|| (#before, #after))
        };
        let count = quote!(run.count(__fm::RuleId(#id), #cells));
        let statements = if computed.is_empty() {
            quote!(if !#count { run.fire_slowly(__fm::RuleId(#id), #terms)?; })
        } else {
            // The code may run rules itself, so the step is counted first.
            quote! {
                let is_watched = !#count && run.count_slowly()?;
                #(let #computed = #values;)*
                if is_watched { run.show(__fm::RuleId(#id), #terms); }
            }
        };
        Firing {
            statements,
            format,
            computed,
        }
    }

    pub(super) fn direct_call(&self, list: &List) -> Option<usize> {
        self.group(&Terms::Call(
            list.head()?.to_owned(),
            list.arguments()?.len(),
        ))
    }

    /// The group that `list` goes to, if that is known before it is built.
    pub(super) fn group_for(&self, list: &List) -> Option<usize> {
        let headed = || self.group(&Terms::Headed(list.head()?.to_owned()));
        self.group(&Terms::All)
            .or_else(|| self.direct_call(list))
            .or_else(headed)
    }

    /// The `Result` of rewriting `list`, if a group takes its arguments with no list built.
    pub(super) fn called(&self, lists: &Lists, list: &List) -> Option<TokenStream> {
        let group = self.direct_call(list)?;
        let (this, name) = (&self.this, self.name(group));
        let argument = |(position, piece): (usize, &Piece)| match &piece.kind {
            _ if self.owned.contains(&(group, position)) => lists.value(piece),
            PieceKind::Name(name, _) if lists.is_item(name) => quote!(#name),
            _ => {
                let value = lists.value(piece);
                quote!(&#value)
            }
        };
        let arguments = list.pieces[1..].iter().enumerate().map(argument);
        Some(quote!(#this.#name(run, #(#arguments),*)))
    }

    pub(super) fn rewritten(&self, lists: &Lists, list: &List) -> Option<TokenStream> {
        let this = &self.this;
        if let Some(call) = self.called(lists, list) {
            return Some(quote!(#call?));
        }
        let rewrite = match (
            self.group_for(list),
            list.head(),
            list.pieces.first().map(|first| &first.kind),
        ) {
            (Some(group), ..) => {
                let name = self.name(group);
                quote!(#this.#name(run, &term))
            }
            (_, Some(head), _) if !self.by_head.contains_key(head) => return None,
            (_, None, Some(PieceKind::Atom(_))) => return None,
            (_, _, None) if self.group(&Terms::Atoms).is_none() => return None,
            _ => quote!(__fm::Rules::rewrite(#this, &term, run)),
        };
        let term = lists.built(list);
        Some(quote!({ let term = #term; #rewrite?.unwrap_or(term) }))
    }
}

//! A rule's format, as the nodes that it builds and the values that go into them.

use std::cell::Cell;
use std::rc::Rc;

use proc_macro2::{Delimiter, Group, Ident, TokenStream, TokenTree};
use quote::{quote, quote_spanned};

use crate::emit::built::{Builder, Fitting, Written, is_constructor, separated, span_of};
use crate::emit::{here, ident};
use crate::parse::cursor::{is_punct, is_word, starts_with};
use crate::plan::operand::Named;
use crate::tree::Extent;

enum Outline {
    /// A constructor, and each field after its `name:` or `..`. A unit variant has no group.
    Node(Vec<TokenTree>, Option<Group>, Vec<(TokenStream, Outline)>),
    Elements(Vec<Outline>),
    /// A `Vec` of elements, in this variable.
    Run(Ident),
    /// In this variable, of the type of its field already.
    Computed(Ident),
    Moved(Ident),
    /// The elements of a run, which move.
    MovedRun(Ident),
    /// In a pure set, a node and which of its places this is, from 1.
    Shared(Rc<Shared>, usize),
}

/// A node that is rewritten once, however often it is written.
struct Shared {
    written: String,
    node: Outline,
    variable: Ident,
    places: Cell<usize>,
}

/// What a format is read against.
#[derive(Clone, Copy)]
pub struct Scope<'s> {
    /// `None` in a `where`, which is read before its pattern.
    pub names: Option<&'s [Named]>,
    pub is_pure: bool,
}

pub struct Format {
    outline: Outline,
    /// Statements that work out all that needs the matched node.
    pub before: TokenStream,
    pub nodes: usize,
}

struct Reader<'r> {
    builder: Builder<'r>,
    scope: Scope<'r>,
    shared: Vec<Rc<Shared>>,
    /// The names that may still move.
    movable: Vec<Ident>,
    before: TokenStream,
    computed: usize,
    nodes: usize,
}

/// The names of matched parts that `format` puts in as they are.
pub fn part_names(format: &TokenStream, names: &[Named]) -> Vec<Ident> {
    let is_part = |it: &&Named| it.extent.is_some() && !it.is_mutable;
    let mut parts: Vec<_> = names
        .iter()
        .filter(is_part)
        .map(|it| it.name.clone())
        .collect();
    let mut reader = Reader::new(
        Scope {
            names: Some(names),
            is_pure: false,
        },
        &parts,
    );
    reader.outline(format);
    parts.retain(|it| !reader.movable.contains(it));
    parts
}

/// Counts the nodes of a part that is about to be cloned.
pub fn count_clone(name: &Ident) -> TokenStream {
    quote!(run.spend_on(__fm::nodes_of!(#name))?;)
}

impl<'r> Reader<'r> {
    fn new(scope: Scope<'r>, movable: &[Ident]) -> Self {
        Self {
            builder: Builder {
                names: scope.names.unwrap_or_default(),
                fitting: Fitting::All,
            },
            scope,
            shared: Vec::new(),
            movable: movable.to_vec(),
            before: TokenStream::new(),
            computed: 0,
            nodes: 0,
        }
    }

    fn computed(&mut self, written: &TokenStream, value: &TokenStream) -> Ident {
        let is_part = |name: &Ident| match self.scope.names {
            Some(names) => names
                .iter()
                .any(|it| it.name == *name && it.extent.is_some()),
            None => name.to_string().starts_with(char::is_lowercase),
        };
        if let Some(name) = syn::parse2(written.clone()).ok().filter(is_part) {
            self.before.extend(count_clone(&name));
        }
        self.computed += 1;
        let mut name = ident(format_args!("part{}", self.computed));
        name.set_span(span_of(written));
        self.before.extend(quote!(let #name = #value;));
        name
    }

    fn outline(&mut self, tokens: &TokenStream) -> Outline {
        let all = Vec::from_iter(tokens.clone());
        match self.builder.written(tokens) {
            Written::Name(name) if self.moves(&name, Extent::Element) => {
                return Outline::Moved(name);
            }
            Written::Node(path, group) => {
                if let Some(fields) = separated(&group) {
                    return self.node(tokens.to_string(), path, group, &fields);
                }
            }
            Written::Elements(group) => {
                if let Some(all) = separated(&group) {
                    return Outline::Elements(all.iter().map(|it| self.element(it)).collect());
                }
            }
            Written::Other if is_constructor(&all) => {
                self.nodes += 1;
                return Outline::Node(all, None, Vec::new());
            }
            Written::Name(_) | Written::Str | Written::Other => {}
        }
        Outline::Computed(self.computed(tokens, &self.builder.fitted(tokens)))
    }

    fn node(
        &mut self,
        written: String,
        path: Vec<TokenTree>,
        group: Group,
        fields: &[TokenStream],
    ) -> Outline {
        if let Some(shared) = self.shared.iter().find(|it| it.written == written) {
            if shared.places.replace(shared.places.get() + 1) == 1 {
                let variable = &shared.variable;
                self.before.extend(quote!(let #variable;));
            }
            return Outline::Shared(shared.clone(), shared.places.get());
        }
        let fields = fields.iter().map(|it| self.field(&group, it)).collect();
        self.nodes += 1;
        let is_shared = self.scope.is_pure && !is_standard(&path);
        let node = Outline::Node(path, Some(group), fields);
        if !is_shared {
            return node;
        }
        let variable = ident(format_args!("shared{}", self.shared.len() + 1));
        let shared = Rc::new(Shared {
            written,
            node,
            variable,
            places: Cell::new(1),
        });
        self.shared.push(shared.clone());
        Outline::Shared(shared, 1)
    }

    /// Uses up `name`, if it may move and has this extent.
    fn moves(&mut self, name: &Ident, extent: Extent) -> bool {
        let mut names = self.builder.names.iter();
        let moves = self.movable.contains(name)
            && names.any(|it| it.name == *name && it.extent == Some(extent));
        self.movable.retain(|it| !moves || it != name);
        moves
    }

    fn field(&mut self, group: &Group, field: &TokenStream) -> (TokenStream, Outline) {
        let all = Vec::from_iter(field.clone());
        let (name, value) = match &all[..] {
            _ if group.delimiter() != Delimiter::Brace => (TokenStream::new(), &all[..]),
            [name] => (quote!(#name:), &all[..]),
            [name, colon, value @ ..] if is_punct(colon, ':') => (quote!(#name:), value),
            [_, _, base @ ..] if starts_with(&all, "..") => (quote!(..), base),
            _ => (TokenStream::new(), &all[..]),
        };
        (name, self.outline(&quote!(#(#value)*)))
    }

    fn element(&mut self, element: &TokenStream) -> Outline {
        let all = Vec::from_iter(element.clone());
        if !starts_with(&all, "..") || all.len() == 2 || starts_with(&all, "..=") {
            return self.outline(element);
        }
        let run: TokenStream = all[2..].iter().cloned().collect();
        let each = if let Written::Name(name) = self.builder.written(&run) {
            if self.moves(&name, Extent::Segment) {
                return Outline::MovedRun(name);
            }
            quote!(#name.iter())
        } else {
            run.clone()
        };
        let value = quote_spanned!(span_of(&run)=> { let mut all = __fm::Vec::new(); __fm::push_all(&mut all, #each); all });
        Outline::Run(self.computed(&run, &value))
    }
}

fn is_standard(path: &[TokenTree]) -> bool {
    (["Some", "None", "Ok", "Err"].iter()).any(|it| is_word(&path[path.len() - 1], it))
}

/// What a format is written out for. Both are placed alike, so that rustc reports a mistake once.
#[derive(Clone, Copy)]
enum Use<'u> {
    /// A watcher, who sees it as it stands. It uses nothing up.
    Showing,
    /// With `self`, whose rules rewrite each node.
    Rewriting(&'u Ident),
}

impl Outline {
    fn constructed(
        path: &[TokenTree],
        group: Option<&Group>,
        fields: &[(TokenStream, Self)],
        how: Use,
    ) -> TokenStream {
        let group = group.map(|group| {
            let fields = fields.iter().map(|(name, field)| {
                let value = field.fitted(how);
                quote!(#name #value)
            });
            let mut new = Group::new(group.delimiter(), quote!(#(#fields),*));
            new.set_span(group.span());
            new
        });
        quote!(#(#path)* #group)
    }

    fn node(&self, how: Use) -> Option<TokenStream> {
        match self {
            Self::Node(path, group, fields) => {
                Some(Self::constructed(path, group.as_ref(), fields, how))
            }
            Self::Shared(shared, _) => shared.node.node(how),
            _ => None,
        }
    }

    /// A statement that adds this to `elements`.
    fn added(&self, how: Use) -> TokenStream {
        let value = self.fitted(how);
        match self {
            Self::Run(_) => quote!(elements.append(&mut { #value });),
            Self::MovedRun(name) => {
                let each = matches!(how, Use::Showing).then(|| quote!(.iter()));
                quote!(for #name in #name #each { elements.push(#value); })
            }
            _ => quote!(elements.push(#value);),
        }
    }

    fn fitted(&self, how: Use) -> TokenStream {
        match (self, how) {
            (Self::Node(path, group, fields), _) => {
                let (node, last) = (
                    Self::constructed(path, group.as_ref(), fields, how),
                    &path[path.len() - 1],
                );
                let is_standard = is_standard(path);
                match how {
                    Use::Rewriting(this) if !is_standard => {
                        quote_spanned!(here(last.span())=> __fm::fit(run.built(#node).rewritten(#this)?))
                    }
                    _ if is_standard => quote_spanned!(here(last.span())=> __fm::fit(#node)),
                    _ => {
                        quote_spanned!(here(last.span())=> __fm::fit(run.built(#node).unchanged()))
                    }
                }
            }
            (Self::Elements(all), _)
                if all
                    .iter()
                    .any(|it| matches!(it, Self::Run(_) | Self::MovedRun(_))) =>
            {
                let add = all.iter().map(|one| one.added(how));
                quote!(__fm::collection({ let mut elements = __fm::Vec::new(); #(#add)* elements }))
            }
            (Self::Shared(shared, place), Use::Rewriting(this)) if shared.places.get() > 1 => {
                let (variable, node) = (&shared.variable, shared.node.node(how));
                if *place == shared.places.get() {
                    return quote!(__fm::fit(#variable));
                }
                let first =
                    (*place == 1).then(|| quote!(#variable = run.built(#node).rewritten(#this)?;));
                let count = count_clone(variable);
                quote!({ #first #count __fm::fit(__fm::owned(&#variable)) })
            }
            (Self::Shared(shared, _), _) => shared.node.fitted(how),
            (Self::Elements(all), _) => {
                let all = all.iter().map(|it| it.fitted(how));
                quote!(__fm::collection([#(#all),*]))
            }
            (Self::Run(name) | Self::Computed(name), Use::Showing) => quote!(__fm::owned(&#name)),
            (Self::Run(name) | Self::Computed(name), Use::Rewriting(_)) => quote!(#name),
            (Self::Moved(name) | Self::MovedRun(name), Use::Showing) => {
                quote_spanned!(here(name.span())=> { let #name = __fm::owned(#name); __fm::fit_taken(#name) })
            }
            (Self::Moved(name) | Self::MovedRun(name), Use::Rewriting(_)) => {
                quote_spanned!(here(name.span())=> __fm::fit_taken(#name))
            }
        }
    }
}

impl Format {
    /// Each of `moved` is put in once by value.
    pub fn new(tokens: &TokenStream, scope: Scope, moved: &[Ident]) -> Self {
        let mut reader = Reader::new(scope, moved);
        Self {
            outline: reader.outline(tokens),
            before: reader.before,
            nodes: reader.nodes,
        }
    }

    pub fn shown(&self) -> TokenStream {
        self.outline.fitted(Use::Showing)
    }

    pub fn rewritten(&self, this: &Ident) -> TokenStream {
        self.outline.fitted(Use::Rewriting(this))
    }

    /// The node that is all of the format, with only those inside it rewritten.
    pub fn root_node(&self, this: &Ident) -> Option<TokenStream> {
        self.outline.node(Use::Rewriting(this))
    }
}

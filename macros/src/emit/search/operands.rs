//! Variables and operands as Rust expressions.

use proc_macro2::{Ident, Literal, TokenStream, TokenTree};
use quote::{ToTokens, quote, quote_spanned};

use super::Search;
use super::scope::Scope;
use crate::emit::formats::{Lists, constant};
use crate::emit::handed::{binder, silencer};
use crate::emit::{here, ident, number, text_literal, tuple};
use crate::plan::operand::{Index, Named, Operand, Role, Site, SitePart, Turn, Var, Vars};
use crate::tree::Notation;

/// An empty memo, cache or log, for the positions from `start` on.
pub fn memo(var: Var, start: &TokenStream) -> TokenStream {
    match var.role {
        Role::Tried => quote!(__fm::Tried::default()),
        Role::SeenCounted => quote!(__fm::SeenCounted::new(true)),
        Role::Visited => quote!(__fm::Visited::new(chart.remembers())),
        Role::VisitedCounted => quote!(__fm::SeenCounted::new(chart.remembers())),
        Role::Yields => quote!(__fm::Yields::new(true)),
        Role::Log => quote!(__fm::Log::default()),
        Role::Brackets => quote!(__fm::Brackets::default()),
        Role::LastPlace => quote!(__fm::LastPlace::default()),
        _ => quote!(__fm::Seen::new(#start)),
    }
}

impl Search<'_> {
    pub(super) fn var(&self, var: Var) -> Ident {
        self.names.borrow_mut().of(var)
    }

    /// The value of `var`, which is cloned unless it is `Copy` or may move.
    pub(super) fn take(&self, var: Var, may_move: &Vars) -> TokenStream {
        let name = self.var(var);
        if matches!(var.role, Role::Owned | Role::Scan) && !may_move.contains(&var) {
            quote_spanned!(here(name.span())=> __fm::Clone::clone(&#name))
        } else {
            quote!(#name)
        }
    }

    /// Binds the names that some Rust code uses.
    pub(super) fn bind_names<'n>(
        &self,
        names: impl IntoIterator<Item = &'n Named>,
        scope: &mut Scope,
    ) -> TokenStream {
        let mut statements = TokenStream::new();
        for named in names {
            let is_known = scope
                .bound
                .iter()
                .any(|(name, value)| *name == named.name && *value == named.value);
            if is_known
                || named
                    .value
                    .as_var()
                    .is_some_and(|var| var.role == Role::Owned)
            {
                continue;
            }
            scope.bound.retain(|(name, _)| *name != named.name);
            // Rust code may move a `Vec` away, and a later mark changes as the search goes on.
            if !named.value.is_collected()
                && named
                    .value
                    .as_var()
                    .is_none_or(|var| var.role != Role::Reached)
            {
                scope.bound.push((named.name.clone(), named.value.clone()));
            }
            let (binder, value, silencer) =
                (binder(named), self.value(&named.value), silencer(named));
            if !self.names.borrow_mut().is_bound(named) {
                statements.extend(quote!(let #binder = #value;));
            }
            statements.extend(silencer);
        }
        statements
    }

    pub(super) fn value(&self, operand: &Operand) -> TokenStream {
        self.taken(operand, &Vars::new())
    }

    pub(super) fn taken(&self, operand: &Operand, may_move: &Vars) -> TokenStream {
        let var = |var: &Var| self.var(*var);
        let each_of = |fields: &[Var], each: &Operand| {
            let logs = may_move.iter().filter(|it| it.role == Role::Log);
            let (pattern, each) = (
                tuple(fields.iter().map(var)),
                self.taken(each, &fields.iter().chain(logs).copied().collect()),
            );
            quote!(|#pattern| #each)
        };
        match operand {
            Operand::Var(only) => self.take(*only, may_move),
            Operand::Code(code) => code.source.tokens.clone(),
            Operand::Literal(literal) => TokenTree::from(text_literal(literal)).into(),
            Operand::Run(from, to) => {
                let (from, to) = (var(from), var(to));
                quote!(#from.until(#to))
            }
            Operand::Column(from, to, path) => {
                let (from, to, path) = (var(from), var(to), path.iter().copied().map(number));
                quote!(__fm::column(#from.until(#to), [#(#path),*]))
            }
            Operand::Rest(at) => {
                let at = var(at);
                quote!(#at.rest())
            }
            Operand::Lone(item) | Operand::Inside(item) => {
                let item = var(item);
                if let Operand::Lone(_) = operand {
                    quote!(__fm::only(#item).rest())
                } else {
                    quote!(__fm::elements(#item))
                }
            }
            Operand::Leftover { from, to, taken } => {
                let (from, to, taken) = (var(from), var(to), taken.iter().map(var));
                quote!(__fm::leftover(#from, #to, [#(#taken),*]))
            }
            Operand::Array(all) => {
                let all = all.iter().map(|one| self.taken(one, may_move));
                quote!([#(#all),*])
            }
            Operand::Tuple(all) => tuple(all.iter().map(|&one| self.take(one, may_move))),
            Operand::Some(inner) => {
                let inner = self.taken(inner, may_move);
                quote!(__fm::Some(#inner))
            }
            Operand::Number(count) => Literal::usize_suffixed(*count).into_token_stream(),
            Operand::None => quote!(__fm::None),
            Operand::NoRounds => quote!(__fm::Rounds::default()),
            Operand::Collected {
                log,
                rounds,
                fields,
                each,
            } => {
                let collect = ident(if may_move.contains(log) {
                    "drain"
                } else {
                    "collect"
                });
                let (log, rounds, each) = (var(log), var(rounds), each_of(fields, each));
                quote!(#log.#collect(#rounds, #each))
            }
            Operand::Optional {
                option,
                fields,
                each,
            } => {
                let (option, each) = (var(option), each_of(fields, each));
                quote!(#option.map(#each))
            }
            Operand::Yielded(value, matched) => {
                let (value, matched) = (var(value), self.value(matched));
                quote!({ use __fm::YieldedValue as _; __fm::Yielded(#value).or_matched(#matched) })
            }
            Operand::Taken(held) => {
                let held = self.taken(held, may_move);
                quote!(__fm::take(#held, chart))
            }
            Operand::Constant(atom) => constant(atom),
            Operand::Built(format) => {
                let term = Lists::plain(&format.names).value(&format.source);
                quote!(scratch.keep(#term))
            }
            Operand::Site(site) => self.site(site),
        }
    }

    fn site(&self, site: &Site) -> TokenStream {
        let index = |index: Index| {
            let (start, at) = (self.var(index.start), self.var(index.at));
            quote!(#start.distance_to(#at))
        };
        let is_list = self.plan.notation == Notation::List;
        let is_in_subject = matches!(site.part, SitePart::Run(from, _) | SitePart::Tail(from) if from.start == Var::START);
        if !is_list && !is_in_subject {
            return self.setter(site);
        }
        let part = match site.part {
            SitePart::Node => quote!(__fm::Part::Node),
            SitePart::Run(from, at) => {
                let (to, from) = (index(Index { at, ..from }), index(from));
                if is_list {
                    quote!(__fm::Part::Run(#from, #to))
                } else {
                    quote!(__fm::extent(#from, #to))
                }
            }
            SitePart::Tail(from) if is_list => {
                let from = index(from);
                quote!(__fm::Part::Tail(#from))
            }
            SitePart::Tail(_) => quote!(__fm::extent(0, start.remaining())),
        };
        let path = site.path.iter().map(|turn| match *turn {
            Turn::Element(at) => {
                let at = index(at);
                quote!(__fm::Turn::Element(#at))
            }
            Turn::Typed(..) => TokenStream::new(),
            Turn::Subtree(number) => {
                let number = self.var(number);
                quote!(__fm::Turn::Subtree(#number))
            }
        });
        if is_list {
            quote!(__fm::site(&[#(#path),*], #part))
        } else {
            part
        }
    }
}

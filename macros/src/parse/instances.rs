//! A call that passes a pattern or a literal gets a copy of its callee, with the argument in place.
//!
//! `#token(#number())` becomes `#__token_1()`, defined as `token` is with `#number()` for
//! `#inner()`. The planner then sees through the argument as through any other element. A call from
//! another macro, or one whose argument uses names of its caller, goes to the callee as written.

use std::collections::{HashMap, HashSet};

use proc_macro2::{Delimiter, Group, Ident, Literal, TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote, quote_spanned};
use syn::{GenericParam, Lit, Type};

use super::cursor::{Cursor, Tokens, as_group, is_punct, is_word};
use super::notation_of;
use crate::tree::Notation;
use crate::tree::input::{Parameter, Signature};

/// A definition that calls itself with ever larger arguments would need copies without end.
const MOST_TOKENS: usize = 100;
const MOST_INSTANCES: usize = 1000;

/// A definition whose pattern has not been read yet.
#[derive(Clone)]
pub struct Item {
    pub signature: Signature,
    /// From the `=` on.
    pub body: Vec<TokenTree>,
}

pub struct Instances {
    /// Those that no `#[cfg]` can take away, and the copies.
    known: HashMap<String, Item>,
    /// By callee and arguments.
    made: HashMap<String, Ident>,
    /// The copies that have yet to be read.
    pub waiting: Vec<Item>,
}

/// The name and the arguments of the call that `tokens` start with, or of the form.
fn call(tokens: &[TokenTree]) -> Option<(&Ident, &Group)> {
    match tokens {
        [hash, TokenTree::Ident(name), arguments, ..] if is_punct(hash, '#') => {
            Some((name, as_group(arguments, Delimiter::Parenthesis)?))
        }
        _ => None,
    }
}

fn lone_call(tokens: &[TokenTree]) -> Option<(&Ident, &Group)> {
    call(tokens).filter(|_| tokens.len() == 3)
}

/// The name of the call or form that `tokens` are, under any `#expect`.
fn expected_call(tokens: &[TokenTree], notation: Notation) -> Option<String> {
    let (name, arguments) = lone_call(tokens)?;
    let name = name.to_string();
    match &inside(arguments)[..] {
        [_, _, rest @ ..] if name == "expect" && super::forms::is_form(&name, notation) => {
            let has_comma = rest.last().is_some_and(|it| is_punct(it, ','));
            expected_call(&rest[..rest.len() - usize::from(has_comma)], notation)
        }
        _ => Some(name),
    }
}

/// May give new tokens for the front of those it is given, with the length of that front.
type Change<'c> = dyn FnMut(&[TokenTree]) -> Option<(TokenStream, usize)> + 'c;

/// `tokens`, with `change` tried at each place.
fn changed(tokens: &[TokenTree], change: &mut Change) -> Vec<TokenTree> {
    let (mut all, mut rest) = (Vec::new(), tokens);
    while let Some(first) = rest.first() {
        let (new, length) = change(rest).unwrap_or_else(|| match first {
            TokenTree::Group(group) => (regrouped(group, changed(&inside(group), change)), 1),
            _ => (first.to_token_stream(), 1),
        });
        all.extend(new);
        rest = &rest[length..];
    }
    all
}

fn inside(group: &Group) -> Vec<TokenTree> {
    group.stream().into_iter().collect()
}

fn regrouped(group: &Group, tokens: Vec<TokenTree>) -> TokenStream {
    let mut new = Group::new(group.delimiter(), tokens.into_iter().collect());
    new.set_span(group.span());
    new.into_token_stream()
}

/// Every token at every depth, a group before those inside it.
pub fn flattened(tokens: &[TokenTree]) -> Vec<TokenTree> {
    let with_inside = |token: &TokenTree| match token {
        TokenTree::Group(group) => [vec![token.clone()], flattened(&inside(group))].concat(),
        _ => vec![token.clone()],
    };
    tokens.iter().flat_map(with_inside).collect()
}

/// How often each word occurs that could be a name of the pattern or a variable.
fn variables(tokens: &[TokenTree]) -> HashMap<String, usize> {
    let (all, mut counts) = (flattened(tokens), HashMap::new());
    for (index, token) in all.iter().enumerate() {
        let is_path = |other: Option<&TokenTree>| other.is_some_and(|it| is_punct(it, ':'));
        let before = all[..index].last();
        if let TokenTree::Ident(word) = token
            && word.to_string().starts_with(char::is_lowercase)
            && !before.is_some_and(|it| is_punct(it, '#'))
            && !(is_path(before) && is_path(all[..index - 1].last()))
            && !(is_path(all.get(index + 1)) && is_path(all.get(index + 2)))
        {
            *counts.entry(word.to_string()).or_default() += 1;
        }
    }
    counts
}

fn generic_name(parameter: &GenericParam) -> Option<&Ident> {
    match parameter {
        GenericParam::Type(parameter) => Some(&parameter.ident),
        GenericParam::Const(parameter) => Some(&parameter.ident),
        GenericParam::Lifetime(_) => None,
    }
}

/// The parameter that `tokens` are, if they are one word, or a pattern parameter as a call has it.
pub fn passed_parameter(tokens: &[TokenTree]) -> Option<Ident> {
    match tokens {
        [TokenTree::Ident(name)] => Some(name.clone()),
        [library, _, _, adapter, TokenTree::Group(name)]
            if is_word(library, "__fm")
                && (is_word(adapter, "yielding") || is_word(adapter, "matching")) =>
        {
            passed_parameter(&inside(name))
        }
        _ => None,
    }
}

pub fn is_pattern_parameter(tokens: &[TokenTree]) -> bool {
    tokens.len() > 1 && passed_parameter(tokens).is_some()
}

pub fn mentions(tokens: &[TokenTree], name: &Ident) -> bool {
    flattened(tokens).iter().any(|token| match token {
        TokenTree::Ident(word) => word == name,
        TokenTree::Literal(text) => text.to_string().contains(&format!("{{{name}")),
        _ => false,
    })
}

fn tokens_of(part: &impl ToTokens) -> Vec<TokenTree> {
    part.to_token_stream().into_iter().collect()
}

impl Item {
    fn notation(&self) -> Notation {
        let after_equals = self.body.get(1..).unwrap_or_default();
        let arms = after_equals
            .first()
            .and_then(|it| as_group(it, Delimiter::Brace));
        let tokens = arms.map_or_else(|| after_equals.to_vec(), inside);
        notation_of(&Tokens::of_call(tokens.into_iter().collect()).cursor())
    }

    fn takes_pattern(&self, name: &Ident) -> bool {
        let is_it = |(it, kind): &(Ident, _)| it == name && matches!(kind, Parameter::Pattern(_));
        self.signature.parameters.iter().any(is_it)
    }

    /// Whether `argument`, which stands in this definition, would mean the same in `callee`.
    fn can_move(&self, argument: &[TokenTree], callee: &Self) -> bool {
        let Signature {
            parameters,
            generics,
            ..
        } = &self.signature;
        let mut outer = (parameters.iter().map(|(name, _)| name))
            .chain(generics.params.iter().filter_map(generic_name));
        let (ours, theirs, all) = (
            variables(&self.body),
            variables(&callee.body),
            flattened(argument),
        );
        let is_mark =
            |pair: &[TokenTree]| is_punct(&pair[0], '#') && !matches!(pair[1], TokenTree::Ident(_));
        all.len() <= MOST_TOKENS
            && !all.windows(2).any(is_mark)
            && !outer.any(|name| mentions(argument, name))
            && (variables(argument).iter()).all(|(word, count)| {
                ours.get(word).is_none_or(|all| all <= count) && !theirs.contains_key(word)
            })
    }

    /// Puts `known` for the type parameter `name`.
    fn fix_type(&mut self, name: &Ident, known: &Type) -> Option<()> {
        let mut put = |tokens: &[TokenTree]| {
            let is_path = tokens
                .get(1..3)
                .is_some_and(|it| it.iter().all(|it| is_punct(it, ':')));
            is_word(&tokens[0], &name.to_string()).then(|| {
                (
                    if is_path {
                        quote!(<#known>)
                    } else {
                        quote!(#known)
                    },
                    1,
                )
            })
        };
        let signature = &mut self.signature;
        let generics = std::mem::take(&mut signature.generics.params).into_iter();
        let (fixed, others): (Vec<_>, Vec<_>) =
            generics.partition(|it| generic_name(it) == Some(name));
        // A bound brings the methods of its trait into scope, which a copy would lack.
        let more = &signature.generics.where_clause;
        if quote!(#(#fixed)* #more).to_string().contains("::") {
            return None;
        }
        let mut fix = |tokens: Vec<TokenTree>| TokenStream::from_iter(changed(&tokens, &mut put));
        for other in others {
            signature
                .generics
                .params
                .push(syn::parse2(fix(tokens_of(&other))).ok()?);
        }
        if let Some(bounds) = &mut signature.generics.where_clause {
            *bounds = syn::parse2(fix(tokens_of(bounds))).ok()?;
        }
        let parameters = signature
            .parameters
            .iter_mut()
            .filter_map(|(_, it)| match it {
                Parameter::Value(given) | Parameter::Pattern(Some(given)) => Some(given),
                Parameter::Pattern(None) => None,
            });
        for given in parameters
            .chain(&mut signature.yields)
            .chain(&mut signature.subject)
        {
            *given = syn::parse2(fix(tokens_of(given))).ok()?;
        }
        self.body = fix(std::mem::take(&mut self.body)).into_iter().collect();
        Some(())
    }

    /// Puts a literal for the parameter `name`, if the pattern only matches it or passes it on.
    fn fix_text(&mut self, name: &Ident, given: &Type, argument: &[TokenTree]) -> Option<()> {
        let [TokenTree::Literal(literal)] = argument else {
            return None;
        };
        let is_str =
            matches!(given, Type::Reference(to) if to.elem.to_token_stream().to_string() == "str");
        let text = match Lit::new(literal.clone()) {
            Lit::Str(text) if is_str => text.value(),
            Lit::Char(only) if given.to_token_stream().to_string() == "char" => only.value().into(),
            _ => return None,
        };
        let mut as_text = Literal::string(&text);
        as_text.set_span(literal.span());
        let is_name = |group: &Group| matches!(&inside(group)[..], [only] if is_word(only, &name.to_string()));
        let mut in_pattern = |tokens: &[TokenTree]| match (call(tokens), &tokens[0]) {
            (Some((callee, group)), _) if is_name(group) => {
                let hash = &tokens[0];
                let counts = super::forms::is_form(&callee.to_string(), Notation::Text);
                (!counts).then(|| (quote!(#hash #callee(#literal)), 3))
            }
            (_, TokenTree::Group(group)) if group.delimiter() == Delimiter::Brace => Some((
                if is_name(group) {
                    quote!(#as_text)
                } else {
                    quote!(#group)
                },
                1,
            )),
            _ => None,
        };
        let body = changed(&self.body, &mut |tokens| match tokens {
            [word, TokenTree::Group(group), ..] if is_word(word, "text") => {
                let pattern = regrouped(group, changed(&inside(group), &mut in_pattern));
                Some((quote!(#word #pattern), 2))
            }
            _ => None,
        });
        (!text.is_empty() && text.is_ascii() && !mentions(&body, name)).then(|| self.body = body)
    }
}

impl Instances {
    pub fn new(items: impl IntoIterator<Item = Item>) -> Self {
        let sure = items
            .into_iter()
            .filter(|it| it.signature.conditions().next().is_none());
        Self {
            known: sure.map(|it| (it.signature.name.to_string(), it)).collect(),
            made: HashMap::new(),
            waiting: Vec::new(),
        }
    }

    /// The body of `item` with its calls changed, unless none is.
    pub fn body_of(&mut self, item: &Item) -> Option<TokenStream> {
        let mut names = HashSet::new();
        changed(&item.body, &mut |tokens| {
            names.extend(call(tokens).map(|(name, _)| name.clone()));
            None
        });
        let takes_any = |name: &Ident| {
            let callee = self.known.get(&name.to_string());
            item.takes_pattern(name) || callee.is_some_and(|it| !it.signature.parameters.is_empty())
        };
        if !names.iter().any(takes_any) {
            return None;
        }
        let body = self.with_instances(&item.body, item);
        let body = changed(&body, &mut |tokens| {
            let (name, _) = call(tokens)
                .filter(|(name, it)| item.takes_pattern(name) && it.stream().is_empty())?;
            let yields =
                |(it, kind): &(Ident, _)| it == name && matches!(kind, Parameter::Pattern(Some(_)));
            let adapter = if item.signature.parameters.iter().any(yields) {
                quote!(yielding)
            } else {
                quote!(matching)
            };
            let (hash, with) = (&tokens[0], Ident::new("with", name.span()));
            Some((
                quote_spanned!(name.span()=> #hash #with(__fm::#adapter(#name))),
                3,
            ))
        });
        Some(body.into_iter().collect())
    }

    fn with_instances(&mut self, tokens: &[TokenTree], from: &Item) -> Vec<TokenTree> {
        changed(tokens, &mut |tokens| {
            let (name, group) = call(tokens).filter(|(name, _)| !from.takes_pattern(name))?;
            let callee = self.known.get(&name.to_string())?.clone();
            let parameters = &callee.signature.parameters;
            let written = Tokens::of(group).opened();
            let arguments: Vec<_> = (written.cursor().separated(",").iter())
                .map(|it: &Cursor| self.with_instances(it.rest, from))
                .collect();
            if parameters.is_empty() || arguments.len() != parameters.len() {
                return None;
            }
            let hash = &tokens[0];
            if let Some(mut copy) = self.instance(&callee, &arguments, from) {
                let kept = self.known[&copy.to_string()].signature.parameters.clone();
                let is_kept =
                    |(_, (name, _)): &(_, &(Ident, _))| kept.iter().any(|(it, _)| it == name);
                let kept = arguments
                    .iter()
                    .zip(parameters)
                    .filter(is_kept)
                    .map(|(it, _)| quote!(#(#it)*));
                copy.set_span(name.span());
                return Some((quote!(#hash #copy(#(#kept),*)), 3));
            }
            // The parser tells a pattern from Rust code by its `#`.
            let marked = arguments
                .iter()
                .zip(parameters)
                .map(|(argument, (_, kind))| match (kind, lone_call(argument)) {
                    (Parameter::Pattern(_), Some((name, _))) if from.takes_pattern(name) => {
                        quote_spanned!(name.span()=> __fm::yielding(#name))
                    }
                    (Parameter::Pattern(_), None) => quote!(#hash seq(#(#argument)*)),
                    _ => quote!(#(#argument)*),
                });
            let arguments = regrouped(group, quote!(#(#marked),*).into_iter().collect());
            Some((quote!(#hash #name #arguments), 3))
        })
    }

    /// The name of the copy of `callee` for these arguments.
    fn instance(
        &mut self,
        callee: &Item,
        arguments: &[Vec<TokenTree>],
        from: &Item,
    ) -> Option<Ident> {
        if from.signature.conditions().next().is_some() {
            return None;
        }
        let (mut copy, mut key) = (callee.clone(), callee.signature.name.to_string());
        let (mut fixed, mut patterns) = (Vec::new(), HashMap::new());
        for ((name, kind), argument) in callee.signature.parameters.iter().zip(arguments) {
            match kind {
                Parameter::Value(given) if copy.fix_text(name, given, argument).is_some() => {}
                Parameter::Value(_) => continue,
                Parameter::Pattern(yields) => {
                    from.can_move(argument, callee).then_some(())?;
                    yields
                        .iter()
                        .try_for_each(|it| self.fix_yield(&mut copy, it, argument))?;
                    patterns.insert(name, (argument, yields.is_some()));
                }
            }
            key = format!("{key}, {name} = {}", quote!(#(#argument)*));
            fixed.push(name);
        }
        if let Some(name) = self.made.get(&key) {
            return Some(name.clone());
        }
        if fixed.is_empty() || self.made.len() >= MOST_INSTANCES {
            return None;
        }
        copy.body = changed(&copy.body, &mut |tokens| {
            let &(argument, yields) = patterns.get(call(tokens)?.0)?;
            let hash = &tokens[0];
            let as_it_is = yields && lone_call(argument).is_some();
            Some((
                if as_it_is {
                    quote!(#(#argument)*)
                } else {
                    quote!(#hash seq(#(#argument)*))
                },
                3,
            ))
        });
        let signature = &mut copy.signature;
        signature
            .parameters
            .retain(|(name, _)| !fixed.contains(&name));
        signature.name = format_ident!("__{}_{}", signature.name, self.made.len() + 1);
        (signature.attributes, signature.visibility) = (Vec::new(), syn::Visibility::Inherited);
        self.made.insert(key, signature.name.clone());
        self.known.insert(signature.name.to_string(), copy.clone());
        self.waiting.push(copy.clone());
        Some(copy.signature.name)
    }

    /// Fixes the type parameter that stands for what `argument` yields, if one does.
    fn fix_yield(&self, copy: &mut Item, wanted: &Type, argument: &[TokenTree]) -> Option<()> {
        let wanted = tokens_of(wanted);
        let generics = copy
            .signature
            .generics
            .params
            .iter()
            .filter_map(generic_name);
        let Some(name) = generics
            .into_iter()
            .find(|it| mentions(&wanted, it))
            .cloned()
        else {
            return Some(());
        };
        let notation = copy.notation();
        let alone = expected_call(argument, notation);
        let stated = match alone.filter(|name| !super::forms::is_form(name, notation)) {
            Some(name) => {
                let signature = &self.known.get(&name)?.signature;
                signature
                    .generics
                    .params
                    .is_empty()
                    .then_some(signature.yields.clone())?
            }
            None => None,
        };
        let known = stated.or_else(|| {
            let subject = copy
                .signature
                .subject
                .as_ref()
                .map_or(quote!(str), ToTokens::to_token_stream);
            syn::parse2(quote!(&'s #subject))
                .ok()
                .filter(|_| notation == Notation::Text)
        })?;
        (wanted.len() == 1).then_some(())?;
        copy.fix_type(&name, &known)
    }
}

//! The input of `patterns!` and `rules!`.

use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::parse::{ParseStream, Parser as _};
use syn::{Error, Result, Token};

use super::Parser;
use super::atoms::{Place, atom};
use super::code::expression;
use super::cursor::{Cursor, Tokens, is_punct, is_word, starts_with};
use super::forms::is_form;
use crate::tree::input::{
    Arm, Body, Definition, Implementor, Rule, RuleSet, Signature, Transform, With,
};
use crate::tree::{Atom, Notation};

/// A definition that has a mistake, with as much of it as a stand-in needs.
pub struct Broken {
    pub error: Error,
    pub signature: Option<Box<Signature>>,
}

pub fn definitions(cursor: Cursor) -> Vec<std::result::Result<Definition, Broken>> {
    let mut parser = Parser::new();
    let mut all = Vec::new();
    for mut item in cursor.separated(";") {
        let is_equals = |rest: &[TokenTree]| is_punct(&rest[0], '=') && !starts_with(rest, "=>");
        let head = item.take_until(is_equals);
        all.push(if let Ok(signature) = signature.parse2(head.stream()) { parser
        .definition(signature.clone(), item)
        .map_err(|error| Broken { error, signature: Some(Box::new(signature)) }) } else {
            let error = Error::new(head.span(), "expected `name = pattern;`, or in full `pub name(arg: Type): Subject -> Yield = pattern => expr;`");
            Err(Broken { error, signature: None })
        });
    }
    all
}

fn signature(input: ParseStream) -> Result<Signature> {
    let attributes = syn::Attribute::parse_outer(input)?;
    let (visibility, name, mut generics) = (
        input.parse()?,
        input.parse()?,
        input.parse::<syn::Generics>()?,
    );
    let mut parameters = Vec::new();
    if input.peek(syn::token::Paren) {
        let inside;
        syn::parenthesized!(inside in input);
        let parameter = |input: ParseStream| {
            Ok((
                input.parse()?,
                input.parse::<Token![:]>().and_then(|_| input.parse())?,
            ))
        };
        parameters.extend(inside.parse_terminated(parameter, Token![,])?);
    }
    let subject = input
        .parse::<Option<Token![:]>>()?
        .map(|_| input.parse())
        .transpose()?;
    let yields = input
        .parse::<Option<Token![->]>>()?
        .map(|_| {
            syn::parse2(with_subject_lifetime(
                input.parse::<syn::Type>()?.into_token_stream(),
            ))
        })
        .transpose()?;
    generics.where_clause = input.parse()?;
    Ok(Signature {
        attributes,
        visibility,
        name,
        generics,
        parameters,
        subject,
        yields,
    })
}

/// The `impl Type` of `rules!`, and the block after it.
pub fn implementor<'t>(cursor: &Cursor<'t>) -> Result<(Implementor, &'t Group)> {
    let header = |input: ParseStream| {
        let impl_span = input.parse::<Token![impl]>()?.span;
        let (mut generics, self_type) = (input.parse::<syn::Generics>()?, input.parse()?);
        generics.where_clause = input.parse()?;
        Ok(Implementor {
            impl_span,
            generics,
            self_type,
        })
    };
    if let [front @ .., TokenTree::Group(block)] = cursor.rest
        && block.delimiter() == Delimiter::Brace
        && let Ok(implementor) = header.parse2(front.iter().cloned().collect())
    {
        return Ok((implementor, block));
    }
    cursor.error("expected `impl Type { pattern => format; … }`")
}

/// The rules and transforms that parse, and an error for each that does not.
pub fn rule_set(cursor: Cursor) -> (RuleSet, Vec<Error>) {
    let (mut parser, mut set, mut errors) = (Parser::new(), RuleSet::default(), Vec::new());
    for mut item in cursor.separated(";") {
        // Doc comments are for the reader.
        while matches!(item.rest, [hash, TokenTree::Group(group), ..] if is_punct(hash, '#') && group.stream().to_string().starts_with("doc"))
        {
            item.take(2);
        }
        errors.extend(parser.rule_or_transform(item, &mut set).err());
    }
    (set, errors)
}

impl Parser {
    fn definition(&mut self, signature: Signature, mut cursor: Cursor) -> Result<Definition> {
        let name = &signature.name;
        if !cursor.eat("=") {
            return Err(Error::new(
                name.span(),
                format!("expected `{name} = pattern;`"),
            ));
        }
        self.choose_notation(&cursor);
        let mut arm = self.head(&mut cursor)?;
        let arrow = cursor.clone();
        if cursor.eat("=>") {
            arm.body = Body::Rust(expression(&cursor)?);
        } else {
            cursor.finish("expected `;` after the pattern")?;
        }
        let problem = match (&signature.yields, &arm.body) {
            (None, Body::Rust(_)) => {
                return arrow.error(format!(
                    "a pattern that yields a value states its type: `{name} -> Type = …`"
                ));
            }
            (Some(_), Body::None) => {
                format!("`{name}` yields a value, so its pattern ends in `=> expr`")
            }
            _ if is_form(&name.to_string(), self.notation) => {
                format!("`#{name}` is a built-in form; choose another name")
            }
            _ if self.notation == Notation::Slice && signature.subject.is_none() => {
                format!("a slice pattern states its subject: `{name}: [Element] = …`")
            }
            _ => {
                return Ok(Definition {
                    signature,
                    notation: self.notation,
                    arm,
                });
            }
        };
        Err(Error::new(name.span(), problem))
    }

    fn rule_or_transform(&mut self, mut cursor: Cursor, set: &mut RuleSet) -> Result<()> {
        if let [keyword, TokenTree::Ident(name), colon, ..] = cursor.rest
            && is_word(keyword, "transform")
        {
            if !is_punct(colon, ':') {
                return Err(Error::new(
                    colon.span(),
                    format!("expected `transform {name}: pattern => format;`"),
                ));
            }
            cursor.take(3);
            let (arm, with) = self.rule(cursor)?;
            if let Some(with) = with.first() {
                return Err(Error::new(
                    with.span,
                    "transforms are not composed; list this one in the rule's `with`",
                ));
            }
            set.transforms.push(Transform {
                name: name.clone(),
                arm,
            });
            return Ok(());
        }
        let label = match cursor.rest {
            [TokenTree::Ident(label), colon, ..] if is_punct(colon, ':') => {
                cursor.take(2);
                label.to_string()
            }
            [TokenTree::Ident(first), dash, TokenTree::Ident(_), ..]
                if is_punct(dash, '-') && has_label(&cursor) =>
            {
                return Err(Error::new(
                    first.span(),
                    "a label is a Rust identifier; join its words with `_`",
                ));
            }
            _ => format!("rule {}", set.rules.len() + 1),
        };
        let (arm, with) = self.rule(cursor)?;
        set.rules.push(Rule { label, arm, with });
        Ok(())
    }

    fn rule(&mut self, mut cursor: Cursor) -> Result<(Arm, Vec<With>)> {
        if super::notation_of(&cursor) != Notation::List {
            return cursor.error(
                "rules rewrite lists: write `( … )`; `replace_all!` rewrites slices and text",
            );
        }
        let pattern = self.pattern_before(&mut cursor, &["if", "with"])?;
        let mut with = Vec::new();
        if cursor.eat_word("with") {
            with.push(transforms(&mut cursor)?);
            while cursor.eat(",") {
                with.push(transforms(&mut cursor)?);
            }
        }
        if let Some(late) = late_with(&cursor) {
            return Err(Error::new(late.span(), "`with` goes before the `if`"));
        }
        let guard = Self::guard(&mut cursor)?;
        if !cursor.eat("=>") {
            return cursor.error("expected `=> format;`");
        }
        let format = cursor.take_until_punct("=>");
        if !cursor.is_empty() {
            let next_rule = self
                .whole_format(&format)
                .err()
                .map_or(cursor.span(), |error| error.span());
            return Err(Error::new(
                next_rule,
                "expected `;` after the rule before this",
            ));
        }
        Ok((
            Arm {
                pattern,
                guard,
                body: Body::Format(self.whole_format(&format)?),
            },
            with,
        ))
    }
}

/// Whether words and a colon come before the pattern.
fn has_label(cursor: &Cursor) -> bool {
    let is_label =
        |token: &&TokenTree| matches!(token, TokenTree::Ident(_)) || is_punct(token, '-');
    (cursor.rest.iter().find(|token| !is_label(token))).is_some_and(|it| is_punct(it, ':'))
}

/// A `with` that follows an operand of a condition, where it cannot be Rust.
fn late_with<'t>(cursor: &Cursor<'t>) -> Option<&'t TokenTree> {
    let condition = cursor.clone().take_until_punct("=>").rest;
    let is_late = |pair: &&[TokenTree]| {
        let is_operand = match &pair[0] {
            TokenTree::Ident(word) => super::atoms::variable(word).is_ok() || word == "true",
            token => !matches!(token, TokenTree::Punct(_)),
        };
        is_operand && is_word(&pair[1], "with")
    };
    condition.windows(2).find(is_late).map(|pair| &pair[1])
}

/// Gives the subject's lifetime to each reference in a yielded type that names none.
fn with_subject_lifetime(tokens: TokenStream) -> TokenStream {
    let tokens: Vec<_> = tokens.into_iter().collect();
    let mut out = TokenStream::new();
    for (index, token) in tokens.iter().enumerate() {
        let (before, after) = (tokens[..index].last(), tokens.get(index + 1));
        match (before, token) {
            (Some(tick), _) if is_punct(tick, '\'') && is_word(token, "_") => out.extend(quote!(s)),
            // The arguments of `fn( … )` and `Fn( … )` have lifetimes of their own.
            (None | Some(TokenTree::Punct(_)), TokenTree::Group(group)) => {
                let mut inner =
                    Group::new(group.delimiter(), with_subject_lifetime(group.stream()));
                inner.set_span(group.span());
                out.extend(quote!(#inner));
            }
            _ if is_punct(token, '&') && !after.is_some_and(|it| is_punct(it, '\'')) => {
                out.extend(quote!(&'s));
            }
            _ => out.extend(quote!(#token)),
        }
    }
    out
}

fn transforms(cursor: &mut Cursor) -> Result<With> {
    let start = cursor.clone();
    let (Ok(Atom::Symbol(head)), Some(group)) = (
        atom(cursor, Place::Elsewhere),
        cursor.group(Delimiter::Bracket),
    ) else {
        return start.error("expected a head and its transforms, as in `with +[swap, unit]`");
    };
    let name = |mut run: Cursor| match (run.clone(), run.word(), run.is_empty()) {
        (_, Some(name), true) => Ok(name.clone()),
        (start, ..) => start.error("expected the name of a transform"),
    };
    let transforms = Tokens::of(group)
        .opened()
        .cursor()
        .separated(",")
        .into_iter()
        .map(name)
        .collect::<Result<_>>()?;
    Ok(With {
        head,
        span: start.span(),
        transforms,
    })
}

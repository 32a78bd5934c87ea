//! The input of `rules!` for a tree or a `Vec` of the user's.
//!
//! `with` and `where` are lowered to forms of node patterns before a rule's pattern is read:
//!
//! | written | read as |
//! |---|---|
//! | `Add(p, q) with Add[swap]` | `Add(#any_order(p, q))` |
//! | `Mul(p, q) with Mul[unit]` | `#or(Mul(p, q), #via(unit, Mul(p, q)))`, where `unit` builds the transformed node |
//! | `p where q = f` | `#and(p, #via(…, q))`, with an extractor that builds and rewrites `f` |
//! | `[p] where q = f` | `[p, #behind(#via(…, q))]` |

use flipmatch_syntax::check::rules::{MOST_RULES, transforms};
use flipmatch_syntax::tree::arms::With;
use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};
use quote::{quote, quote_spanned};
use syn::{Error, Result};

use super::code::expression_before_comma;
use super::cursor::{Cursor, Tokens, as_group, is_punct, is_word, starts_with};
use super::forms::is_form;
use super::{Parser, items, nodes};
use crate::check::length::Length;
use crate::tree::code::Code;
use crate::tree::format::PieceKind;
use crate::tree::input::{Arm, Body};
use crate::tree::{Kind, Notation, Occurrence, Rust, Sight};

/// Nested transforms each copy the pattern inside them. This bounds the tokens of one rule.
const MOST_COPIES: usize = 256;

#[derive(Default)]
pub struct TypedSet {
    /// Whether the rules match runs of a `Vec`, and not nodes.
    pub is_of_runs: bool,
    pub is_pure: bool,
    pub labels: Vec<String>,
    /// A node's format is its [`Body::Rust`].
    pub arms: Vec<Arm>,
    pub transforms: Vec<Transform>,
    pub has_where: bool,
}

pub struct Transform {
    name: Ident,
    /// `pattern => format`, as `flip!` takes it.
    pub arm: TokenStream,
    /// The variant whose two fields it exchanges, if that is all that it does.
    swaps: Option<Ident>,
    pub is_called: bool,
    compares_parts: bool,
}

/// Only for an arm that has been checked.
fn compares_parts(arm: &Arm) -> bool {
    arm.pattern.contains(&|pat| match &pat.kind {
        Kind::Bind(binder, _) => binder.occurrence != Occurrence::First,
        kind => matches!(kind, Kind::Equal(_) | Kind::EqualRun(_) | Kind::Again(_)),
    })
}

impl Transform {
    /// The closure that gives the transformed node.
    pub fn function(&self) -> Ident {
        Ident::new(
            &format!("transform_{}", self.name).replace("r#", ""),
            Span::call_site(),
        )
    }
}

/// Gives the extractor that builds the right side of a `where`.
pub type Extractor<'e> = &'e dyn Fn(&TypedSet, &Code) -> TokenStream;

/// The rules that parse, and an error for each that does not.
pub fn rule_set(cursor: Cursor, term: &syn::Type, extractor: Extractor) -> (TypedSet, Vec<Error>) {
    let (mut set, mut errors, mut rules) = (TypedSet::default(), Vec::new(), Vec::new());
    for mut item in cursor.separated(";") {
        while matches!(item.rest, [hash, TokenTree::Group(group), ..] if is_punct(hash, '#') && group.stream().to_string().starts_with("doc"))
        {
            item.take(2);
        }
        match item.rest {
            [word, TokenTree::Ident(name), ..] if is_word(word, "transform") => {
                item.take(2);
                errors.extend(set.add_transform(name, item).err());
            }
            [word] if is_word(word, "pure") => set.is_pure = true,
            [word, TokenTree::Ident(_) | TokenTree::Literal(_), ..]
                if is_word(word, "operator") =>
            {
                let message = "`operator` is for rules on lists; remove it, and write a law as a rule or a transform";
                errors.push(Error::new(word.span(), message));
            }
            _ => rules.push(item),
        }
    }
    let is_run = |rule: &Cursor| {
        let mut rule = rule.clone();
        label(&mut rule).is_ok() && rule.group(Delimiter::Bracket).is_some()
    };
    let is_vec = matches!(term, syn::Type::Path(it) if it.path.segments.last().is_some_and(|it| it.ident == "Vec"));
    set.is_of_runs = is_vec || rules.first().is_some_and(is_run);
    if let Some(rule) = rules.get(MOST_RULES) {
        errors.push(Error::new(
            rule.span(),
            format!("a set holds at most {MOST_RULES} rules; split it"),
        ));
    }
    if errors.is_empty() {
        let parser = &mut Parser::default();
        errors.extend(
            rules
                .into_iter()
                .filter_map(|rule| set.add_rule(parser, rule, extractor).err()),
        );
    }
    (set, errors)
}

fn label(cursor: &mut Cursor) -> Result<Option<Ident>> {
    if cursor.rest.len() > 1 && starts_with(&cursor.rest[1..], "::") {
        return Ok(None);
    }
    items::label(cursor)
}

fn before<'t>(cursor: &mut Cursor<'t>, words: &[&str]) -> Cursor<'t> {
    cursor
        .take_until(|rest| starts_with(rest, "=>") || words.iter().any(|it| is_word(&rest[0], it)))
}

/// The variant and the two names of `Path(a, b)`.
fn binary(cursor: &Cursor) -> Option<(Ident, [Ident; 2])> {
    let [path @ .., TokenTree::Ident(head), TokenTree::Group(fields)] = cursor.rest else {
        return None;
    };
    let is_path = (path.iter()).all(|it| matches!(it, TokenTree::Ident(_)) || is_punct(it, ':'));
    let is_name = |word: &Ident| {
        word.to_string().starts_with(char::is_lowercase) && word != "true" && word != "false"
    };
    match Tokens::of(fields).cursor().rest {
        [TokenTree::Ident(a), comma, TokenTree::Ident(b)]
            if is_path
                && is_punct(comma, ',')
                && is_name(a)
                && is_name(b)
                && a != b
                && fields.delimiter() == Delimiter::Parenthesis =>
        {
            Some((head.clone(), [a.clone(), b.clone()]))
        }
        _ => None,
    }
}

fn with_list(mut cursor: Cursor) -> Result<Vec<With<Rust>>> {
    let one = |cursor: Cursor| {
        let expected = "expected a variant and its transforms, as in `with Add[swap, unit]`";
        let [.., TokenTree::Ident(head), list] = cursor.rest else {
            return cursor.error(expected);
        };
        let Some(list) = as_group(list, Delimiter::Bracket).map(Tokens::of) else {
            return cursor.error(expected);
        };
        let name = |it: Cursor| match it.rest {
            [TokenTree::Ident(name)] => Ok(name.clone()),
            _ => it.error("expected the name of a transform"),
        };
        let transforms = list
            .cursor()
            .separated(",")
            .into_iter()
            .map(name)
            .collect::<Result<_>>()?;
        Ok(With {
            head: head.to_string(),
            span: head.span(),
            transforms,
        })
    };
    if !cursor.eat_word("with") {
        return Ok(Vec::new());
    }
    if cursor.is_empty() {
        return one(cursor).map(|it| vec![it]);
    }
    cursor.separated(",").into_iter().map(one).collect()
}

impl TypedSet {
    pub fn compares_parts(&self) -> bool {
        self.arms.iter().any(compares_parts) || self.transforms.iter().any(|it| it.compares_parts)
    }

    fn add_transform(&mut self, name: &Ident, mut cursor: Cursor) -> Result<()> {
        if !cursor.eat(":") {
            return cursor.error(format!("expected `transform {name}: pattern => format;`"));
        }
        if self.transforms.iter().any(|it| it.name == *name) {
            return Err(Error::new(
                name.span(),
                format!("there is a transform `{name}` already; rename this one"),
            ));
        }
        let (pattern, rest) = (
            before(&mut cursor, &["if", "with", "where"]),
            cursor.stream(),
        );
        if cursor.at_word("with") || cursor.at_word("where") {
            return cursor
                .error("a transform is not composed and rewrites nothing; move this to the rule");
        }
        let (written, mut format) = (pattern.stream(), cursor.clone());
        let arm = quote_spanned!(pattern.span()=> node(#written) #rest);
        let call = Tokens::of_call(quote!(node, #arm));
        let mut call = super::calls::call(crate::tree::input::Macro::Flip, call.cursor())?;
        crate::check::call(&mut call)?;
        let swaps = (binary(&pattern).zip(format.eat("=>").then(|| binary(&format)).flatten()))
            .filter(|((head, [a, b]), (new_head, [first, second]))| {
                head == new_head && (a, b) == (second, first)
            })
            .map(|((head, _), _)| head);
        self.transforms.push(Transform {
            name: name.clone(),
            arm,
            swaps,
            is_called: false,
            compares_parts: call.arms.iter().any(compares_parts),
        });
        Ok(())
    }

    fn add_rule(
        &mut self,
        parser: &mut Parser,
        mut cursor: Cursor,
        extractor: Extractor,
    ) -> Result<()> {
        let label = label(&mut cursor)?;
        if cursor.clone().take_until_punct("=>").rest.len() == cursor.rest.len() {
            return cursor.error("expected `pattern => format;`");
        }
        let written = before(&mut cursor, &["with", "where", "if"]);
        let is_run = matches!(written.rest, [only] if as_group(only, Delimiter::Bracket).is_some());
        if written.is_empty() || is_run != self.is_of_runs {
            return written.error(if self.is_of_runs {
                "a rule for a `Vec` matches a run of it: write `[ … ] => [ … ];`"
            } else {
                "a rule for a tree matches one node, as in `Neg(Neg(x)) => x;`"
            });
        }
        let with = with_list(before(&mut cursor, &["where", "if"]))?;
        transforms(
            &with,
            &self
                .transforms
                .iter()
                .map(|it| it.name.to_string())
                .collect::<Vec<_>>(),
        )?;
        let mut reader = Transformer {
            set: self,
            with: &with,
            found: Vec::new(),
            copies: 0,
        };
        let mut pattern = reader.pattern(written.rest)?;
        let where_span = cursor.at_word("where").then(|| cursor.take(1).span());
        if where_span.is_some() {
            let conditions = before(&mut cursor, &["if", "with"]);
            pattern = reader.with_conditions(pattern, written.span(), conditions, extractor)?;
        }
        if cursor.at_word("with") {
            return cursor.error("`with` goes before the `where`");
        }
        if let Some(With { head, span, .. }) =
            with.iter().find(|it| !reader.found.contains(&it.head))
        {
            return Err(Error::new(
                *span,
                format!(
                    "this pattern has no `{head}( … )`; name the variant that the transforms are for"
                ),
            ));
        }
        let arm = self.arm(parser, &Tokens::of_call(pattern).cursor(), cursor)?;
        if is_run && let Some(span) = where_span {
            refuse_misplaced_where(&arm, span)?;
        }
        self.arms.push(arm);
        self.labels
            .push(label.map_or_else(|| format!("rule {}", self.arms.len()), |it| it.to_string()));
        Ok(())
    }

    fn arm(&self, parser: &mut Parser, pattern: &Cursor, mut rest: Cursor) -> Result<Arm> {
        let mut written = pattern.clone();
        parser.notation = Notation::Slice;
        let mut arm = if self.is_of_runs {
            parser.head(&mut written)?
        } else {
            nodes::head(parser, &mut written)?
        };
        written.finish("a rule has one pattern; join alternatives with `|`")?;
        nodes::see(
            parser,
            &mut arm.pattern,
            &Sight::of_call(!self.is_of_runs, false),
            !self.is_of_runs,
        )?;
        arm.guard = Parser::guard(&mut rest)?;
        if !rest.eat("=>") {
            return rest.error("expected `=> format;`");
        }
        arm.body = if self.is_of_runs {
            Body::Format(parser.whole_format(&mut rest)?)
        } else {
            match nodes::format(&mut rest)?.kind {
                PieceKind::Computed(code, _) => Body::Rust(code),
                _ => Body::None,
            }
        };
        rest.finish("expected `;` after the format")?;
        Ok(arm)
    }
}

/// The `where` of a slice rule is one more element of its pattern, which looks back at the last.
fn refuse_misplaced_where(arm: &Arm, span: Span) -> Result<()> {
    let message = if Length::of(&arm.pattern).least == 0 {
        "this rule can match a run of no elements, which a `where` cannot follow; match at least one"
    } else if arm.has_marks() {
        "a rule for a `Vec` has marks or a `where`, but not both; use names in this rule"
    } else {
        return Ok(());
    };
    Err(Error::new(span, message))
}

fn form(name: &str, span: Span, arguments: &[TokenStream]) -> TokenStream {
    let (hash, name) = (
        proc_macro2::Punct::new('#', proc_macro2::Spacing::Alone),
        Ident::new(name, span),
    );
    quote_spanned!(span=> #hash #name(#(#arguments),*))
}

fn regrouped(group: &Group, inside: TokenStream) -> TokenTree {
    let mut new = Group::new(group.delimiter(), inside);
    new.set_span(group.span());
    new.into()
}

/// Writes a rule's transforms into its pattern.
struct Transformer<'t> {
    set: &'t mut TypedSet,
    with: &'t [With<Rust>],
    found: Vec<String>,
    copies: usize,
}

impl Transformer<'_> {
    /// `pattern`, and after it the `conditions` of its `where`.
    fn with_conditions(
        &mut self,
        pattern: TokenStream,
        span: Span,
        mut conditions: Cursor,
        extractor: Extractor,
    ) -> Result<TokenStream> {
        let mut all = Vec::new();
        while all.is_empty() || conditions.eat(",") {
            let left =
                conditions.take_until(|rest| is_punct(&rest[0], '=') && !starts_with(rest, "=="));
            if left.is_empty() || !conditions.eat("=") || conditions.is_empty() {
                let example = if self.set.is_of_runs {
                    "[Push(n)] = [x, Neg]"
                } else {
                    "Num(n) = Neg(x)"
                };
                return left.error(format!(
                    "expected `pattern = format`, as in `where {example}`"
                ));
            }
            let (left, right) = (
                self.pattern(left.rest)?,
                expression_before_comma(&mut conditions)?,
            );
            all.push(form(
                "via",
                right.span,
                &[extractor(self.set, &right), left],
            ));
        }
        self.set.has_where = true;
        match pattern.clone().into_iter().next() {
            Some(TokenTree::Group(run)) if self.set.is_of_runs => {
                let (inside, looks) = (
                    Tokens::of(&run),
                    all.into_iter().map(|it| form("behind", span, &[it])),
                );
                let elements = super::separated(inside.cursor(), ',')
                    .into_iter()
                    .map(|it| it.stream());
                let elements = elements.filter(|it| !it.is_empty()).chain(looks);
                Ok(regrouped(&run, quote!(#(#elements),*)).into())
            }
            _ => Ok(form("and", span, &[vec![pattern], all].concat())),
        }
    }

    fn pattern(&mut self, tokens: &[TokenTree]) -> Result<TokenStream> {
        let mut out: Vec<TokenTree> = Vec::new();
        for token in tokens {
            let TokenTree::Group(group) = token else {
                out.push(token.clone());
                continue;
            };
            let inside = Vec::from_iter(group.stream());
            let word = match out.last() {
                Some(TokenTree::Ident(word)) => word.to_string(),
                _ => String::new(),
            };
            let is_hashed = !word.is_empty() && out.len() > 1 && is_punct(&out[out.len() - 2], '#');
            let is_variant = word.starts_with(char::is_uppercase);
            // How many of its tokens are Rust code or text.
            let skipped = match word.as_str() {
                _ if self.with.is_empty() => inside.len(),
                "via" if is_hashed => inside
                    .iter()
                    .position(|it| is_punct(it, ','))
                    .unwrap_or(inside.len()),
                "deep" | "fields" if is_hashed => 0,
                _ if is_hashed && !is_form(&word, Notation::Slice) => inside.len(),
                "text" => inside.len(),
                _ if group.delimiter() == Delimiter::Brace && !is_variant => inside.len(),
                _ => 0,
            };
            if skipped == inside.len() && !is_variant {
                out.push(token.clone());
                continue;
            }
            let copies = self.copies;
            let (code, fields) = (&inside[..skipped], self.pattern(&inside[skipped..])?);
            let group = regrouped(group, quote!(#(#code)* #fields));
            if self.with.iter().any(|it| it.head == word) {
                let is_in_path =
                    |it: &&TokenTree| matches!(it, TokenTree::Ident(_)) || is_punct(it, ':');
                let mut start = out.len() - 1;
                while start >= 3
                    && starts_with(&out[start - 2..], "::")
                    && is_in_path(&&out[start - 3])
                {
                    start -= 3;
                }
                let path = out.split_off(start);
                out.extend(self.variant(&path, &group, self.copies - copies)?);
            } else {
                out.push(group);
            }
        }
        Ok(out.into_iter().collect())
    }

    /// `fields` are patterns that hold so many `copies` already.
    fn variant(
        &mut self,
        path: &[TokenTree],
        fields: &TokenTree,
        copies: usize,
    ) -> Result<TokenStream> {
        let (head, span) = (
            path[path.len() - 1].to_string(),
            path[path.len() - 1].span(),
        );
        let listed = self
            .with
            .iter()
            .filter(|it| it.head == head)
            .flat_map(|it| &it.transforms);
        let known = &mut self.set.transforms;
        let listed: Vec<_> = listed
            .filter_map(|name| known.iter().position(|it| it.name == *name))
            .collect();
        self.found.push(head.clone());
        let written = quote!(#(#path)* #fields);
        let pair = as_group(fields, Delimiter::Parenthesis).filter(|it| {
            let inside = Tokens::of(it);
            let all = super::separated(inside.cursor(), ',');
            all.len() == 2 && !all.iter().any(|it| it.at(".."))
        });
        let (mut all, mut others) = (vec![written.clone()], &listed[..]);
        if let ([first, later @ ..], Some(pair)) = (others, pair)
            && known[*first].swaps.as_ref().is_some_and(|it| *it == head)
        {
            let fields = regrouped(pair, form("any_order", span, &[pair.stream()]));
            (all[0], others) = (quote!(#(#path)* #fields), later);
        }
        for &index in others {
            let function = known[index].function();
            known[index].is_called = true;
            self.copies += copies + 1;
            all.push(form("via", span, &[quote!(#function), written.clone()]));
        }
        if self.copies > MOST_COPIES {
            return Err(Error::new(
                span,
                "transforms nest too deep here; split the rule, or list fewer",
            ));
        }
        Ok(if all.len() == 1 {
            all.remove(0)
        } else {
            form("or", span, &all)
        })
    }
}

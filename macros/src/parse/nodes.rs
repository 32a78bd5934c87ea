//! Node patterns, and the forms that typed trees add to slice patterns.
//!
//! A node pattern is one element of a slice pattern, so the parser reads it in that notation.

use flipmatch_syntax::parse::{Region, Tokens as _};
use flipmatch_syntax::tree::hole;
use proc_macro2::{Delimiter, Group, Ident, Span, TokenTree};
use quote::quote;
use syn::{Error, Result};

use super::Parser;
use super::calls::rust_body;
use super::code::{expression, expression_before_comma, unbraced_expression};
use super::cursor::{Cursor, Tokens, as_group, is_punct, is_word, starts_with};
use super::rust_pattern::{Context, is_variable, rust_pattern, separated};
use super::slice::slice_element;
use crate::tree::code::{Code, Mention};
use crate::tree::format::{Piece, PieceKind};
use crate::tree::input::{Arm, Body, Call, Definition, Macro};
use crate::tree::levels::{Level, hole_token};
use crate::tree::{
    Access, Against, Binder, Extent, Kind, Notation, Pat, RustPattern, Sight, Target, Template,
};

/// The fields that `#any_order` permutes.
const MOST_IN_ANY_ORDER: usize = 6;

/// Whether the pattern that comes next can only be a node pattern.
pub fn starts_node(cursor: &Cursor) -> bool {
    let tokens = cursor.opened();
    let mut cursor = tokens.cursor();
    while matches!(cursor.rest, [TokenTree::Ident(_), at, ..] if is_punct(at, '@')) {
        cursor.take(2);
    }
    let has_fields = |group: &Group| group.delimiter() != Delimiter::Bracket;
    match cursor.rest {
        [hash, name, TokenTree::Group(inside), ..] if is_punct(hash, '#') => {
            is_word(name, "deep") && starts_node(&Tokens::of(inside).cursor())
        }
        [TokenTree::Group(group), ..] => {
            group.delimiter() == Delimiter::Parenthesis
                && group.stream().into_iter().any(|it| is_punct(&it, ','))
        }
        [TokenTree::Ident(name), TokenTree::Group(group), ..] => {
            has_fields(group) && (name == "node" || !is_variable(name))
        }
        [TokenTree::Ident(name), rest @ ..] => starts_with(rest, "::") && name != "if",
        rest => starts_with(rest, "::") && matches!(rest.get(2), Some(TokenTree::Ident(_))),
    }
}

/// Whether any of these arms has such a pattern.
pub fn has_node_arm(mut arms: Cursor) -> bool {
    let mut is_first = true;
    while !arms.is_empty() {
        // The body of the arm before, then a pattern. A body that is a block needs no comma.
        let between = arms.take_until_punct("=>");
        if !arms.eat("=>") {
            break;
        }
        let all = between.rest;
        let after = |ends: &dyn Fn(&TokenTree) -> bool| all.iter().position(ends).map(|it| it + 1);
        let start = (1..=all.len())
            .rfind(|&it| is_punct(&all[it - 1], ',') && !is_in_generics(&all[it..]))
            .or_else(|| after(&|it| as_group(it, Delimiter::Brace).is_some()));
        let mut pattern = between.clone();
        pattern.take(start.filter(|_| !is_first).unwrap_or(0));
        if starts_node(&pattern) {
            return true;
        }
        is_first = false;
    }
    false
}

/// Whether `tokens` close a `<` that stands before them, as after the comma of `f::<A, B>()`.
fn is_in_generics(tokens: &[TokenTree]) -> bool {
    let mut before_guard = tokens.iter().take_while(|it| !is_word(it, "if"));
    let depth = before_guard.try_fold(0_usize, |depth, token| {
        (depth + usize::from(is_punct(token, '<'))).checked_sub(is_punct(token, '>').into())
    });
    depth.is_none()
}

/// A node pattern, which ends at `=>`, at a comma or at one of `words`.
pub fn pattern_before(
    parser: &mut Parser,
    cursor: &mut Cursor,
    words: &'static [&'static str],
) -> Result<Pat> {
    parser.notation = Notation::Slice;
    parser.start_pattern();
    let was_in_node = std::mem::replace(&mut parser.is_in_node, true);
    let pattern = cursor.within(Region::Pattern(words), |it| {
        refuse_list_with_commas(it)?;
        field(parser, &it.take_all())
    });
    parser.is_in_node = was_in_node;
    let pattern = pattern?;
    if pattern.is_element() {
        return Ok(pattern);
    }
    let message = "a node pattern matches one value; put a run of elements in `[ … ]`";
    Err(Error::new(pattern.span, message))
}

/// Refuses what would be a tuple, but for a sign that only a list pattern has there.
fn refuse_list_with_commas(pattern: &Cursor) -> Result<()> {
    let [TokenTree::Group(group)] = pattern.rest else {
        return Ok(());
    };
    let (inside, is_round) = (
        Tokens::of(group),
        group.delimiter() == Delimiter::Parenthesis,
    );
    let elements = inside.cursor().separated(",");
    if is_round && elements.len() > 1 && elements.iter().any(|it| it.at("?") || it.at("$")) {
        let mut comma = inside.cursor();
        comma.take_until_punct(",");
        return comma.error("the elements of a list stand side by side; remove the comma");
    }
    Ok(())
}

/// A node pattern and its `if`.
pub fn head(parser: &mut Parser, cursor: &mut Cursor) -> Result<Arm> {
    Ok(Arm {
        pattern: pattern_before(parser, cursor, &["if"])?,
        guard: Parser::guard(cursor)?,
        body: Body::None,
    })
}

fn form(parser: &mut Parser, span: Span, template: Template, holes: Vec<Pat>) -> Result<Pat> {
    parser.node(span, Kind::Rust(RustPattern { template, holes }))
}

/// `pat` in the one hole of a template that is not written.
fn behind(parser: &mut Parser, access: Access, pat: Pat) -> Result<Pat> {
    form(parser, pat.span, Template::form(access, hole(0)), vec![pat])
}

fn field(parser: &mut Parser, cursor: &Cursor) -> Result<Pat> {
    let pat = slice_element(parser, cursor, Context::Plain)?;
    as_field(parser, pat)
}

/// Makes each call in `pat` that stands on its value a test of that one value.
pub fn as_field(parser: &mut Parser, mut pat: Pat) -> Result<Pat> {
    let is_call = |it: &Pat| matches!(it.kind, Kind::Call(..));
    let alone = |parser: &mut Parser, pat: Pat| {
        let template = Template::form(Access::Alone, pat.text(Notation::Slice));
        let span = pat.span;
        let run = parser.node(span, Kind::List(vec![pat], None))?;
        form(parser, span, template, vec![run])
    };
    if !pat.contains(&is_call) {
        return Ok(pat);
    }
    match &mut pat.kind {
        Kind::Call(..) => return alone(parser, pat),
        Kind::Bind(binder, inner) if is_call(inner) => {
            binder.extent = Extent::Element;
            return alone(parser, pat);
        }
        Kind::Bind(..) | Kind::Not(_) | Kind::Or(_) | Kind::And(_) => {}
        _ => return Ok(pat),
    }
    for child in pat.children_mut() {
        *child = as_field(parser, child.clone())?;
    }
    if let Kind::Bind(binder, inner) = &mut pat.kind
        && inner.is_element()
    {
        binder.extent = Extent::Element;
    }
    Ok(pat)
}

fn holes_text(count: usize) -> String {
    (0..count).map(hole).collect::<Vec<_>>().join(", ")
}

/// Whether `pat` needs no `text` or `node` around it. In a slice pattern, either word with only such
/// fields is a constructor of the user's.
fn is_rust_field(pat: &Pat) -> bool {
    match &pat.kind {
        Kind::Rust(rust) => !matches!(rust.template.access, Access::Alone),
        Kind::Bind(..) | Kind::Not(_) | Kind::Or(_) | Kind::And(_) => {
            pat.is_element() && pat.children().into_iter().all(is_rust_field)
        }
        _ => pat.is_element(),
    }
}

fn is_one_hole(rust: &RustPattern) -> bool {
    matches!(Level::of(&rust.template.tokens), Level::Fields(fields)
        if matches!(&fields.all()[..], [(_, only)] if matches!(Level::of(only), Level::Hole(_))))
}

/// `text( … )`, `node( … )` or `Path(#any_order( … ))`, if that is what `cursor` holds.
pub fn element(parser: &mut Parser, cursor: &Cursor) -> Result<Option<Pat>> {
    let [
        path @ ..,
        name @ TokenTree::Ident(_),
        TokenTree::Group(group),
    ] = cursor.rest
    else {
        return Ok(None);
    };
    if group.delimiter() != Delimiter::Parenthesis {
        return Ok(None);
    }
    let (span, inside) = (name.span(), Tokens::of(group));
    if !parser.is_in_node
        && path.is_empty()
        && (is_word(name, "node") || is_word(name, "text"))
        && let Ok(mut rust) = rust_pattern(parser, cursor, Context::Plain)
    {
        if rust.holes.iter().all(is_rust_field) {
            return parser.node(span, Kind::Rust(rust)).map(Some);
        }
        // To read it again would take twice as long at each level.
        if is_word(name, "node") && is_one_hole(&rust) {
            return Ok(rust.holes.pop());
        }
    }
    let pat = match inside.cursor().rest {
        _ if path.is_empty() && is_word(name, "node") => field(parser, &inside.cursor())?,
        _ if path.is_empty() && is_word(name, "text") => {
            parser.notation = Notation::Text;
            let text = parser.group(span, &mut inside.cursor());
            parser.notation = Notation::Slice;
            let text = text?;
            let template = Template::form(Access::Text, text.whole_text(Notation::Text));
            let elements = match text.kind {
                Kind::Seq(elements) => elements,
                _ => vec![text],
            };
            let run = parser.node(span, Kind::List(elements, None))?;
            form(parser, span, template, vec![run])?
        }
        [hash, word, TokenTree::Group(all)]
            if is_punct(hash, '#') && is_word(word, "any_order") =>
        {
            let holes = fields_in_any_order(parser, word.span(), &Tokens::of(all).cursor())?;
            let path = quote!(#(#path)* #name);
            let tokens = (holes.iter().enumerate()).map(|(index, it)| hole_token(index, it.span));
            let mut fields = Group::new(Delimiter::Parenthesis, quote!(#(#tokens),*));
            fields.set_span(group.span());
            let template = Template {
                text: format!("{path}(#any_order({}))", holes_text(holes.len())),
                access: Access::AnyOrder,
                ..Template::new(quote!(#path #fields), Against::Reference)
            };
            form(parser, span, template, holes)?
        }
        _ => return Ok(None),
    };
    Ok(Some(pat))
}

fn fields_in_any_order(parser: &mut Parser, span: Span, inside: &Cursor) -> Result<Vec<Pat>> {
    let all = fields(parser, inside.clone())?;
    let (span, problem) = match all.iter().find(|it| it.is_gap()) {
        Some(gap) => (gap.span, "here `#any_order` takes a pattern for each field; write `_` for one that may be anything".into()),
        None if all.len() > MOST_IN_ANY_ORDER => (span, format!("`#any_order` takes at most {MOST_IN_ANY_ORDER} fields; keep more in a `Vec`, and match `[#any_order( … )]`")),
        None => return Ok(all),
    };
    Err(Error::new(span, problem))
}

fn fields(parser: &mut Parser, cursor: Cursor) -> Result<Vec<Pat>> {
    let all = separated(cursor, ',');
    all.iter().map(|it| field(parser, it)).collect()
}

fn without_marks(code: Code) -> Result<Code> {
    match code.marks.first() {
        Some(mark) => Err(Error::new(
            mark.span,
            "no mark can stand here; give the part a name",
        )),
        None => Ok(code),
    }
}

/// Takes `#deep( … )`, `#via( … )` or `#fields( … )`. With other arguments than they take, `#deep`
/// and `#fields` are each a call of the user's pattern of that name.
pub fn hashed(parser: &mut Parser, cursor: &mut Cursor) -> Result<Option<Pat>> {
    let [_, TokenTree::Ident(name), TokenTree::Group(group), ..] = cursor.rest else {
        return Ok(None);
    };
    let (tokens, is_slice) = (Tokens::of(group), parser.notation == Notation::Slice);
    let mut inside = tokens.cursor();
    let has_key = matches!(inside.rest, [_, colon, ..] if is_punct(colon, ':'))
        && (!starts_with(&inside.rest[1..], "::")
            || !matches!(inside.rest[0], TokenTree::Ident(_)));
    let (access, text, holes) = match name.to_string().as_str() {
        _ if group.delimiter() != Delimiter::Parenthesis => return Ok(None),
        "deep" if is_slice && !inside.is_empty() => {
            let inner = field(parser, &inside)?;
            (Access::Deep(Target::of(&inner)), hole(0), vec![inner])
        }
        "via" if is_slice => {
            let code = without_marks(expression_before_comma(&mut inside)?)?;
            inside.eat(",");
            if inside.is_empty() {
                return inside.error("expected a pattern for each value that the extractor gives");
            }
            let holes = fields(parser, inside)?;
            let text = format!("{code}, {}", holes_text(holes.len()));
            (Access::Extractor(code), text, holes)
        }
        "fields" if has_key && parser.notation != Notation::Text => {
            let (keys, holes) = entries(parser, inside)?;
            let entry = |(index, key): (usize, &Code)| format!("{key}: {}", hole(index));
            let text = keys
                .iter()
                .enumerate()
                .map(entry)
                .collect::<Vec<_>>()
                .join(", ");
            (Access::Keys(keys), text, holes)
        }
        _ => return Ok(None),
    };
    cursor.take(3);
    let template = Template::form(access, format!("#{name}({text})"));
    form(parser, name.span(), template, holes).map(Some)
}

fn entries(parser: &mut Parser, mut inside: Cursor) -> Result<(Vec<Code>, Vec<Pat>)> {
    let (mut keys, mut holes) = (Vec::new(), Vec::new());
    while !inside.is_empty() {
        let key = inside.take(1);
        if matches!(key.rest, [TokenTree::Ident(_) | TokenTree::Punct(_)]) || !inside.eat(":") {
            return key.error("expected a key and its pattern, as in `\"kind\": p` or `{expr}: p`");
        }
        keys.push(without_marks(unbraced_expression(&key)?)?);
        let notation = parser.notation;
        holes.push(
            inside.within(Region::Argument(notation), |it| match notation {
                Notation::Slice => field(parser, &it.take_all()),
                _ => parser.argument(it),
            })?,
        );
        inside.eat(",");
    }
    Ok((keys, holes))
}

/// Takes `subject in `, and gives the subject.
pub fn subject_before_arena(cursor: &mut Cursor) -> Option<Code> {
    let length = cursor.rest.iter().position(|it| is_word(it, "in"))?;
    let subject = expression(&cursor.clone().take(length)).ok()?;
    cursor.take(length + 1);
    Some(subject)
}

/// Says in each template of `pat` how it sees. With `is_exact`, the value has the very type that
/// the pattern names, which nothing else would tell the compiler.
pub fn see(parser: &mut Parser, pat: &mut Pat, sight: &Sight, is_exact: bool) -> Result<()> {
    let is_named = is_exact && Target::of(pat).is_stated();
    let is_exact_inside = match &mut pat.kind {
        Kind::Rust(RustPattern { template, holes }) => {
            (template.sight, template.is_exact) = (sight.clone(), is_named);
            match &template.access {
                // Their lists are no fields.
                Access::Text | Access::Alone => return Ok(()),
                Access::Deep(_) | Access::Pointee => Target::of(&holes[0]).is_stated(),
                _ => false,
            }
        }
        Kind::Bind(..) | Kind::Not(_) | Kind::Or(_) | Kind::And(_) => is_exact,
        _ => false,
    };
    for child in pat.children_mut() {
        see(parser, child, sight, is_exact_inside)?;
    }
    if let (Kind::List(..), Sight::Arena(_)) = (&pat.kind, sight) {
        let template = Template {
            sight: sight.clone(),
            ..Template::form(Access::Entry, hole(0))
        };
        *pat = form(parser, pat.span, template, vec![pat.clone()])?;
    }
    Ok(())
}

/// The name of the node that a format takes its type from.
pub fn matched() -> Ident {
    Ident::new("__matched", Span::call_site())
}

/// `pat`, which now binds [`matched`]: to the node that `#deep` finds, or else to the subject behind
/// its pointers. With `is_exact` it has none.
pub fn with_matched(parser: &mut Parser, mut pat: Pat, is_exact: bool) -> Result<Pat> {
    let is_deep = |it: &Pat| matches!(&it.kind, Kind::Rust(rust) if matches!(rust.template.access, Access::Deep(_)));
    if !is_exact && is_deep(pat.unnamed()) {
        let is_last = is_deep(&pat);
        for inner in pat.children_mut() {
            *inner = with_matched(parser, inner.clone(), is_last)?;
        }
        return Ok(pat);
    }
    let (span, is_behind) = (pat.span, !is_exact && Target::of(&pat).is_stated());
    let binder = Binder::new(matched(), Extent::Element);
    let bound = parser.node(span, Kind::Bind(binder, Box::new(pat)))?;
    if is_behind {
        behind(parser, Access::Pointee, bound)
    } else {
        Ok(bound)
    }
}

/// The format of a node pattern: one expression, whose type is that of [`matched`].
pub fn format(cursor: &mut Cursor) -> Result<Piece> {
    let mut code = rust_body(cursor)?;
    if let [TokenTree::Group(block)] = &Vec::from_iter(code.written.clone())[..]
        && block.delimiter() == Delimiter::Brace
        && let Ok(inner) = expression(&Tokens::of(block).cursor())
    {
        code = inner;
    }
    code.mentions
        .insert(matched().to_string(), Mention::Certain);
    Ok(Piece {
        span: code.span,
        kind: PieceKind::Computed(code, Extent::Element),
    })
}

/// Fits the arms of `call`, which are all read, to its subject and its macro.
pub fn finish(parser: &mut Parser, call: &mut Call) -> Result<()> {
    if let Some(arena) = &call.arena {
        let problem = match call.of {
            _ if call.notation != Notation::Slice && !call.arms.is_empty() => Some(
                "`in` names an arena for a node or slice pattern; put a pattern that starts with no variant in `node( … )`",
            ),
            Macro::Replace | Macro::ReplaceAll if call.is_node => Some(
                "an arena is only borrowed, so no node in it can change; build the new one with `flip!`, and store it",
            ),
            _ => None,
        };
        problem.map_or(Ok(()), |problem| Err(Error::new(arena.span, problem)))?;
    }
    // Atoms may be meant as variants, and rustc gives `Tree`'s advice only for what is no reference.
    let is_atom = |arm: &Arm| matches!(arm.pattern.kind, Kind::Atom(_));
    if call.of != Macro::Replace && !call.arms.is_empty() && call.arms.iter().all(is_atom) {
        let subject = &call.subject;
        call.subject = quote!(__fm::referent!(#subject));
    }
    if !call.is_node && call.notation != Notation::Slice {
        return Ok(());
    }
    let (sight, walks) = (call.sight(), call.is_node && call.of.finds_runs());
    for arm in &mut call.arms {
        parser.start_pattern();
        if call.is_node && matches!(arm.body, Body::Format(_) | Body::Round(..)) {
            arm.pattern = with_matched(parser, arm.pattern.clone(), walks)?;
        }
        see(parser, &mut arm.pattern, &sight, walks)?;
    }
    Ok(())
}

/// Makes a definition that has a node pattern one of slices that takes one element.
pub fn define(parser: &mut Parser, definition: &mut Definition, is_node: bool) -> Result<()> {
    let signature = &mut definition.signature;
    let sight = match &signature.arena {
        None => Sight::of_call(is_node, false),
        Some(arena) if signature.parameters.iter().any(|(name, _)| name == arena) => {
            Sight::Arena(arena.clone())
        }
        Some(arena) => {
            let message =
                format!("a definition is given its arena; add a parameter `{arena}: &'s Arena`");
            return Err(Error::new(arena.span(), message));
        }
    };
    for Arm { pattern, .. } in &mut definition.arms {
        if definition.notation == Notation::Slice {
            see(parser, pattern, &sight, false)?;
        }
        if is_node {
            *pattern = parser.node(pattern.span, Kind::Seq(vec![pattern.clone()]))?;
        }
    }
    if is_node {
        signature.subject = signature
            .subject
            .take()
            .map(|node| syn::parse_quote!([#node]));
    }
    Ok(())
}

//! The input of the macros that match a subject.

use proc_macro2::{Delimiter, TokenTree};
use syn::{Error, Result};

use super::atoms::name;
use super::code::{expression, expression_before_comma};
use super::cursor::{Cursor, Tokens, as_group, is_punct, is_word, starts_with};
use super::marks::{mark, starts_mark};
use super::{Parser, nodes, notation_of};
use crate::tree::code::Code;
use crate::tree::format::Piece;
use crate::tree::input::{Arm, Body, Call, Edit, Macro, Part};
use crate::tree::{Kind, Notation, Sight};

fn usage(of: Macro) -> String {
    let rest = match of {
        Macro::MatchPat | Macro::Parse | Macro::MatchAll | Macro::FindAll => {
            "subject, pattern => expr"
        }
        Macro::Flip | Macro::ReplaceAll => "subject, pattern => format",
        Macro::FlipRepeat => "subject, pattern => kept, rest",
        Macro::Replace => "place, pattern => ?name = elements",
    };
    format!("`{}!({rest})`", of.name())
}

pub fn call(of: Macro, mut cursor: Cursor) -> Result<Call> {
    if !cursor.rest.iter().any(|token| is_punct(token, ',')) {
        return cursor.error(format!(
            "expected a subject and a comma first: {}",
            usage(of)
        ));
    }
    let id = nodes::subject_before_arena(&mut cursor);
    let last = expression_before_comma(&mut cursor)?;
    let (subject, arena) = match id {
        Some(id) => (id, Some(last)),
        None => (last, None),
    };
    cursor.eat(",");
    if let Some(mark) = (subject
        .marks
        .iter()
        .chain(arena.iter().flat_map(|it| &it.marks)))
    .next()
    {
        return Err(Error::new(
            mark.span,
            "a subject holds no marks; they go after the pattern",
        ));
    }
    let has_move = cursor.at_word("move") && !starts_with(&cursor.rest[1..], "=>");
    let capture = (of == Macro::FindAll && has_move)
        .then(|| cursor.word().cloned())
        .flatten();
    let mut call = Call {
        of,
        subject: subject.tokens,
        subject_span: subject.span,
        arena,
        notation: Notation::List,
        is_node: false,
        arms: Vec::new(),
        capture,
        otherwise: None,
    };
    let parser = &mut Parser::default();
    let block = match cursor.rest {
        [block] => as_group(block, Delimiter::Brace),
        [block, comma] if is_punct(comma, ',') => as_group(block, Delimiter::Brace),
        _ => None,
    };
    let has_arrow = |tokens: &Tokens| {
        (0..tokens.cursor().rest.len())
            .any(|index| starts_with(&tokens.cursor().rest[index..], "=>"))
    };
    if let Some(block) = block.map(Tokens::of).filter(has_arrow) {
        if matches!(of, Macro::MatchAll | Macro::FlipRepeat) {
            return cursor.error(format!(
                "`{}!` takes one pattern; join alternatives with `#or`",
                of.name()
            ));
        }
        arms(parser, &mut call, block.cursor())?;
    } else {
        (parser.notation, call.is_node) = (notation_of(&cursor), nodes::starts_node(&cursor));
        call.arms.push(arm(parser, &call, &mut cursor)?);
        cursor.eat(",");
        cursor.finish("several arms go in braces: `{ pattern => …, pattern => … }`")?;
    }
    call.notation = parser.notation;
    if let Some(arm) = call.arms.first()
        && of == Macro::Parse
        && (call.notation == Notation::List || call.is_node)
    {
        let message = "`parse!` reports a place in text or a slice; write `text( … )` or `[ … ]`, or use `match_pat!`";
        return Err(Error::new(arm.pattern.span, message));
    }
    nodes::finish(parser, &mut call)?;
    Ok(call)
}

/// The input of `explain!`: a pattern and its `if`.
pub fn lone_pattern(mut cursor: Cursor) -> Result<(Arm, Notation)> {
    let parser = &mut Parser::default();
    parser.notation = notation_of(&cursor);
    let arm = if nodes::starts_node(&cursor) {
        let mut arm = nodes::head(parser, &mut cursor)?;
        nodes::see(parser, &mut arm.pattern, &Sight::Pointers, false)?;
        arm
    } else {
        parser.head(&mut cursor)?
    };
    cursor.eat(",");
    cursor.finish("`explain!` takes a pattern alone, or rules that each end in `;`")?;
    Ok((arm, parser.notation))
}

fn arms(parser: &mut Parser, call: &mut Call, mut cursor: Cursor) -> Result<()> {
    // `_ if …` fits every notation, so the first pattern in brackets decides.
    let starts_arm = |index: usize| index == 0 || is_punct(&cursor.rest[index - 1], ',');
    let first = (0..cursor.rest.len())
        .find(|&index| starts_arm(index) && !is_word(&cursor.rest[index], "_"));
    let mut at_first = cursor.clone();
    at_first.take(first.unwrap_or(0));
    parser.notation = notation_of(&at_first);
    call.is_node = nodes::has_node_arm(cursor.clone());

    while !cursor.is_empty() {
        if call.of == Macro::MatchPat && cursor.at_word("_") && starts_with(&cursor.rest[1..], "=>")
        {
            cursor.take(3);
            call.otherwise = Some(rust_body(&mut cursor)?);
            cursor.eat(",");
            return cursor.finish("this arm is unreachable after `_`; move it up");
        }
        let start = cursor.clone();
        let arm = arm(parser, call, &mut cursor)?;
        if matches!(arm.body, Body::None) {
            return start.error("expected `=>` and a body after this pattern");
        }
        call.arms.push(arm);
        cursor.eat(",");
    }
    if call.of == Macro::MatchPat {
        return cursor
            .error("the last arm must be `_ => …`, for a subject that no pattern matches");
    }
    Ok(())
}

fn arm(parser: &mut Parser, call: &Call, cursor: &mut Cursor) -> Result<Arm> {
    let of = call.of;
    let mut arm = if call.is_node {
        nodes::head(parser, cursor)?
    } else {
        parser.head(cursor)?
    };
    let format = |parser: &mut Parser, cursor: &mut Cursor| {
        if call.is_node {
            return nodes::format(cursor);
        }
        parser.whole_format(&mut cursor.take_until_punct(","))
    };
    if of.finds_runs() && parser.notation == Notation::List {
        arm.pattern = as_run(parser, arm.pattern)?;
    }
    if !cursor.eat("=>") {
        return if matches!(of, Macro::MatchPat | Macro::Parse) {
            Ok(arm)
        } else {
            cursor.error(format!("expected `=>`: {}", usage(of)))
        };
    }
    arm.body = match of {
        Macro::MatchPat | Macro::Parse | Macro::MatchAll | Macro::FindAll => {
            Body::Rust(rust_body(cursor)?)
        }
        Macro::Flip | Macro::ReplaceAll => Body::Format(format(parser, cursor)?),
        Macro::FlipRepeat => {
            let kept = format(parser, cursor)?;
            if !cursor.eat(",") {
                return cursor.error(format!("expected the format to go on with: {}", usage(of)));
            }
            Body::Round(kept, format(parser, cursor)?)
        }
        Macro::Replace => Body::Edits(edits(parser, cursor, call.is_node)?),
    };
    Ok(arm)
}

/// Where runs are found, `(a b)` is a run of two elements and not one sub-list.
fn as_run(parser: &mut Parser, mut pattern: crate::tree::Pat) -> Result<crate::tree::Pat> {
    match pattern.kind {
        Kind::List(_, Some(tail)) => Err(Error::new(
            tail.span,
            "a run has no dotted tail; write `#tail( … )` in its place",
        )),
        Kind::List(elements, None) => {
            pattern.kind = Kind::Seq(elements);
            Ok(pattern)
        }
        _ => parser.node(pattern.span, Kind::Seq(vec![pattern])),
    }
}

/// The new elements of a part that `replace!` changes, with or without the brackets of a format.
fn replacement(parser: &mut Parser, mut cursor: Cursor) -> Result<Piece> {
    if parser.notation != Notation::List && notation_of(&cursor) == parser.notation {
        return parser.whole_format(&mut cursor);
    }
    Ok(Piece::list(cursor.span(), parser.pieces(&mut cursor)?))
}

fn edits(parser: &mut Parser, cursor: &mut Cursor, is_node: bool) -> Result<Vec<Edit>> {
    let mut edits = Vec::new();
    loop {
        let mut target = cursor.take_until_punct("=");
        let start = target.clone();
        let part = if starts_mark(target.rest) {
            Some(mark(&mut target)?.0)
                .filter(|mark| !mark.is_computed)
                .map(Part::Mark)
        } else if parser.notation == Notation::List {
            name(&mut target)?.map(|(name, _)| Part::Name(name))
        } else {
            target.eat("?");
            target.word().cloned().map(Part::Name)
        };
        let (Some(part), true, true) = (part, target.is_empty(), cursor.eat("=")) else {
            let example = if parser.notation == Notation::List {
                "?name"
            } else {
                "name"
            };
            return start.error(format!(
                "expected a part and its new elements: `{example} = …` or `#2 = …`"
            ));
        };
        let new = if is_node {
            nodes::format(cursor)?
        } else {
            replacement(parser, cursor.take_until_punct(","))?
        };
        edits.push(Edit { part, new });
        cursor.eat(",");
        let next = cursor.clone().take_until_punct("=");
        if cursor.is_empty() || starts_with(&cursor.rest[next.rest.len()..], "=>") {
            return Ok(edits);
        }
    }
}

/// As in `match`, a body that ends in a block needs no comma after it.
pub(super) fn rust_body(cursor: &mut Cursor) -> Result<Code> {
    let mut rest = cursor.clone();
    let before_arrow = rest.take_until_punct("=>");
    let has_comma = before_arrow.rest.iter().any(|token| is_punct(token, ','));
    if !rest.is_empty() && !has_comma {
        for (index, token) in before_arrow.rest.iter().enumerate() {
            let goes_on = before_arrow
                .rest
                .get(index + 1)
                .is_some_and(|next| is_word(next, "else"));
            if matches!(token, TokenTree::Group(group) if group.delimiter() == Delimiter::Brace)
                && !goes_on
                && let Ok(code) = expression(&cursor.clone().take(index + 1))
            {
                cursor.take(index + 1);
                return Ok(code);
            }
        }
        return rest.error("expected `,` after the body of the arm before this one");
    }
    expression_before_comma(cursor)
}

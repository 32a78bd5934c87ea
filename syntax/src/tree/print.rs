//! Patterns and formats written out again, for `explain!`, traces, messages and exports.

use std::fmt::{self, Display};

use super::code::{Clause, Count, Most, Times};
use super::format::{Piece, PieceKind};
use super::{
    Atom, Direction, Extent, Growth, Guarded, Kind, Literal, Notation, Pat, Peek, PlaceForm,
    Primitive, Repetition, Separated, Set, SetForm, Wanted, hole,
};
use crate::Host;

fn joined(parts: impl IntoIterator<Item = String>, between: &str) -> String {
    parts.into_iter().collect::<Vec<_>>().join(between)
}

fn sigil(extent: Extent) -> &'static str {
    match extent {
        Extent::Element => "?",
        Extent::Segment => "??",
    }
}

impl<H: Host> Pat<H> {
    /// As a whole pattern, with its outer brackets.
    pub fn whole_text(&self, notation: Notation) -> String {
        let inside = match &self.kind {
            Kind::Seq(all) => sequence(all, notation),
            _ if notation != Notation::Text => return self.text(notation),
            _ => self.text(notation),
        };
        match notation {
            Notation::List => format!("({inside})"),
            Notation::Slice => format!("[{inside}]"),
            Notation::Text => format!("text({inside})"),
        }
    }

    fn arguments_text(&self, notation: Notation) -> String {
        joined(self.children().iter().map(|it| it.text(notation)), ", ")
    }

    pub fn text(&self, notation: Notation) -> String {
        // A group goes without its `#seq` only where it would be read as a group again.
        let is_group = |all: &[Self]| match &self.kind {
            _ if notation == Notation::Text => true,
            Kind::Repeat(..) => true,
            Kind::Or(arguments) | Kind::And(arguments) if arguments.len() == 1 => false,
            _ => all.len() > 1,
        };
        let inside = |pat: &Self| match &pat.kind {
            Kind::Seq(all) if is_group(all) => sequence(all, notation),
            _ => pat.text(notation),
        };
        let each = |all: &[Self]| joined(all.iter().map(inside), ", ");
        let gap = if notation == Notation::Slice {
            ".."
        } else {
            "$"
        };
        match &self.kind {
            Kind::Any => "_".into(),
            Kind::Atom(atom) => atom.to_string(),
            Kind::Rust(rust) => rust
                .holes
                .iter()
                .enumerate()
                .fold(rust.template.to_string(), |text, (index, inner)| {
                    text.replace(&hole(index), &inner.text(notation))
                }),
            Kind::Equal(code) => format!("{{{code}}}"),
            Kind::Same(code) => format!("#same({code})"),
            Kind::Not(inner) => format!("#not({})", inside(inner)),
            Kind::Deep(inner) => format!("#deep({})", inside(inner)),
            Kind::Deref(inner) => format!("#deref({})", inside(inner)),
            Kind::List(all, _) if notation == Notation::Slice => {
                format!("[{}]", sequence(all, notation))
            }
            Kind::List(all, None) => format!("({})", sequence(all, notation)),
            Kind::List(all, Some(tail)) => {
                format!("({} . {})", sequence(all, notation), tail.text(notation))
            }
            Kind::Gap(Growth::ShortestFirst) | Kind::Again(_) => gap.into(),
            Kind::Gap(Growth::LongestFirst) => format!("#longest({gap})"),
            Kind::Gap(Growth::Committed) => "$!".into(),
            Kind::Len(Count::Fixed(count)) => format!("${count}"),
            Kind::Len(count) => format!("#len({count})"),
            Kind::EqualRun(code) => format!("{{..{code}}}"),
            Kind::Mark(mark, _) => mark.written.clone(),

            Kind::Guarded(guarded) => guarded.text(notation),
            Kind::Balanced(count) => format!("#balanced({count})"),
            Kind::Text(primitive) => primitive.to_string(),
            Kind::Clauses(clauses) => {
                joined(clauses.iter().map(|clause| format!("{{{clause}}}")), " ")
            }
            Kind::Tail(inner) => format!("#tail({})", inside(inner)),
            Kind::Fence => "#fence()".into(),
            Kind::Abort => "#abort()".into(),
            Kind::Fail => "#fail()".into(),
            Kind::Bind(binder, inner) => {
                let is_list = notation == Notation::List;
                let name = format!(
                    "{}{}",
                    if is_list { sigil(binder.extent) } else { "" },
                    binder.name
                );
                match (&inner.kind, binder.extent) {
                    (Kind::Any, Extent::Element) => name,
                    (Kind::Gap(Growth::ShortestFirst), _) if is_list => name,
                    (Kind::Again(_), _) if notation != Notation::Slice => name,
                    _ => format!("{name} @ {}", inner.text(notation)),
                }
            }
            Kind::Seq(all) if notation == Notation::Text => {
                format!("({})", sequence(all, notation))
            }
            Kind::Seq(all) => format!("#seq({})", sequence(all, notation)),
            Kind::Or(all) => format!("#or({})", each(all)),
            Kind::And(all) => format!("#and({})", each(all)),
            Kind::Repeat(repetition, body) => format!("#{}({})", repetition.name(), inside(body)),
            Kind::Counted(times, body) => format!("#repeat({times}, {})", inside(body)),
            Kind::Separated(form) => format!("#{}({})", form.name(), self.arguments_text(notation)),
            Kind::Peek(peek, inner) => format!("#{}({})", peek.name(), inside(inner)),
            Kind::Within(_) => format!("#within({})", self.arguments_text(notation)),
            Kind::Expect(name, inner) => format!("#expect({name:?}, {})", inside(inner)),
            Kind::AnyOrder(all) => format!("#any_order({})", sequence(all, notation)),
            Kind::Limit(count, inner) => format!("#limit({count}, {})", inside(inner)),
            Kind::Call(callee, code) => format!("#{callee}({code})"),
        }
    }
}

fn sequence<H: Host>(all: &[Pat<H>], notation: Notation) -> String {
    joined(
        all.iter().map(|pat| pat.text(notation)),
        if notation == Notation::Slice {
            ", "
        } else {
            " "
        },
    )
}

impl Repetition {
    pub fn name(self) -> &'static str {
        match self {
            Self::Opt => "opt",
            Self::Many => "many",
            Self::Many1 => "many1",
            Self::Arbno => "arbno",
        }
    }
}

impl<H: Host> Guarded<H> {
    fn text(&self, notation: Notation) -> String {
        let grow = self
            .grow_while
            .iter()
            .map(|code| format!("{{while {code}}}"));
        let retry = self
            .retry_if
            .iter()
            .map(|code| format!("{{retry if {code}}}"));
        joined(
            [self.segment.text(notation)]
                .into_iter()
                .chain(grow)
                .chain(retry),
            " ",
        )
    }
}

impl<H: Host> Separated<H> {
    pub fn name(&self) -> &'static str {
        if self.needs_one { "sep1" } else { "sep" }
    }
}

impl Peek {
    /// What it asks for, in the words that go before its pattern in a message.
    pub fn demand(self) -> &'static str {
        match (self.direction, self.is_negated) {
            (Direction::Ahead, false) => "a place before",
            (Direction::Ahead, true) => "something other than",
            (Direction::Behind, false) => "a place after",
            (Direction::Behind, true) => "a place not after",
        }
    }

    pub fn name(self) -> &'static str {
        match (self.direction, self.is_negated) {
            (Direction::Ahead, false) => "ahead",
            (Direction::Ahead, true) => "not_ahead",
            (Direction::Behind, false) => "behind",
            (Direction::Behind, true) => "not_behind",
        }
    }
}

impl<H: Host> Display for Times<H> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Computed(code) => code.fmt(f),
            Self::Range(count @ Count::Fixed(_), _) if self.least() == self.most() => count.fmt(f),
            Self::Range(least, Most::UpTo(most)) => write!(f, "{least}..={most}"),
            Self::Range(least, Most::Below(end)) => write!(f, "{least}..{end}"),
            Self::Range(least, Most::Unlimited) => write!(f, "{least}.."),
        }
    }
}

impl Display for Atom {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Symbol(name) => f.write_str(name),
            Self::Int(number) => write!(f, "{number}"),
            Self::Float(number) => write!(f, "{number:?}"),
            Self::Str(text) => write!(f, "{text:?}"),
        }
    }
}

impl Display for Literal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Str(text) => write!(f, "{text:?}"),
            Self::Bytes(bytes) => write!(f, "b\"{}\"", bytes.escape_ascii()),
        }
    }
}

impl<H: Host> Display for Count<H> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Fixed(count) => count.fmt(f),
            Self::Computed(code) => code.fmt(f),
        }
    }
}

impl<H: Host> Display for Clause<H> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::If(code) => write!(f, "if {code}"),
            Self::IfLet(binding) => write!(f, "if let {} = {}", binding.pattern, binding.value),
            Self::Let(binding) => write!(f, "let {} = {}", binding.pattern, binding.value),
            Self::Do(code) => write!(f, "do {code}"),
        }
    }
}

impl<H: Host> Display for Set<H> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let listed = Some(self.listed.to_string()).filter(|text| !text.is_empty());
        let computed = self.computed.iter().map(|code| format!("{{{code}}}"));
        f.write_str(&joined(listed.into_iter().chain(computed), " | "))
    }
}

impl<H: Host> Display for Wanted<H> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Literal(literal) => literal.fmt(f),
            Self::Computed(code) => code.fmt(f),
        }
    }
}

impl<H: Host> Display for Primitive<H> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Literal(literal) => literal.fmt(f),
            Self::Set(form, set) => {
                let name = match form {
                    SetForm::Any => "any",
                    SetForm::NotAny => "notany",
                    SetForm::Span => "span",
                    SetForm::Break => "break",
                    SetForm::BreakX => "breakx",
                };
                write!(f, "#{name}({set})")
            }
            Self::Place(form, count) => {
                let name = match form {
                    PlaceForm::Tab => "tab",
                    PlaceForm::RTab => "rtab",
                    PlaceForm::Pos => "pos",
                    PlaceForm::RPos => "rpos",
                    PlaceForm::Move => "move",
                    PlaceForm::Step => "step",
                };
                write!(f, "#{name}({count})")
            }
            Self::Bal { open, close } => {
                write!(
                    f,
                    "#bal({:?}, {:?})",
                    open.members().collect::<String>(),
                    close.members().collect::<String>()
                )
            }
            Self::Cursor(binder) => write!(f, "#cursor({})", binder.name),
            Self::WordEdge => f.write_str("#word_edge()"),
            Self::Caseless(Wanted::Literal(literal)) => write!(f, "#nocase({literal})"),
            Self::Caseless(Wanted::Computed(code)) => write!(f, "#nocase({{{code}}})"),
            Self::CaselessSet(form, set) => write!(f, "#nocase({})", Self::Set(*form, set.clone())),
            Self::Find(wanted) => write!(f, "#find({wanted})"),
            Self::Look(wanted) => write!(f, "#look({wanted})"),
        }
    }
}

/// In the list notation.
impl<H: Host> Display for Piece<H> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let all = |pieces: &[Self]| joined(pieces.iter().map(Self::to_string), " ");
        match &self.kind {
            PieceKind::Atom(atom) => atom.fmt(f),
            PieceKind::Text(literal) => literal.fmt(f),
            PieceKind::Name(name, extent) => write!(f, "{}{name}", sigil(*extent)),
            PieceKind::Computed(code, Extent::Element) => write!(f, "{{{code}}}"),
            PieceKind::Computed(code, Extent::Segment) => write!(f, "{{..{code}}}"),
            PieceKind::Mark(mark) => f.write_str(&mark.written),
            PieceKind::List(list) => {
                let tail = list
                    .tail
                    .as_ref()
                    .map(|tail| format!(" . {tail}"))
                    .unwrap_or_default();
                write!(
                    f,
                    "{}({}{tail})",
                    if list.is_quoted { "#quote" } else { "" },
                    all(&list.pieces)
                )
            }
            PieceKind::Each(pieces, _) => write!(f, "#each({})", all(pieces)),
        }
    }
}

//! Patterns in the three notations.

use super::{Printer, commas, mark, name, separated};
use crate::pattern::{Call, Count, Direction, Kind, Pat, Rounds, Times, Var};
use crate::term::{Notation, Term};

impl Printer {
    /// A pattern with its outer brackets.
    pub(super) fn whole(&self, pat: &Pat) -> String {
        match pat {
            Pat::List(all, _) | Pat::Seq(all) if self.notation != Notation::List => {
                self.brackets(&self.sequence(all))
            }
            other => self.pattern(other),
        }
    }

    fn sequence<'p>(&self, all: impl IntoIterator<Item = &'p Pat>) -> String {
        let mut words: Vec<_> = all.into_iter().map(|pat| self.pattern(pat)).collect();
        for index in 1..words.len() {
            // A number after `$` or `--` would be read as part of it.
            let after_gap = words[index - 1].ends_with(['$', '-']);
            if after_gap
                && self.notation == Notation::List
                && words[index].starts_with(|c: char| c.is_ascii_digit())
            {
                let before = &mut words[index - 1];
                *before = format!("{}..", before.trim_end_matches(['$', '-']));
            }
        }
        self.join(words)
    }

    pub(super) fn binder(&self, var: Var) -> String {
        let sigil = match (self.notation, var.kind) {
            (Notation::List, Kind::Segment | Kind::Leftover | Kind::Yielded) => "??",
            (Notation::List, _) => "?",
            _ => "",
        };
        format!("{sigil}{}", name(var))
    }

    fn form(&self, name: &str, arguments: &[&Pat]) -> String {
        format!(
            "#{name}({})",
            commas(arguments.iter().map(|it| self.pattern(it)))
        )
    }

    fn pattern(&self, pat: &Pat) -> String {
        let is_list = self.notation == Notation::List;
        match pat {
            Pat::Any if is_list && self.one_in(5) => "&".to_owned(),
            Pat::Any => "_".to_owned(),
            Pat::Literal(Term::Atom(letter @ 'a'..='c')) if is_list && self.one_in(8) => {
                format!("'{letter}")
            }
            Pat::Literal(atom) => self.atom(atom),
            Pat::OneOf(set) if self.notation.is_slice() => self.rust_alternatives(set),
            Pat::Computed(code) => format!("{{{}}}", self.letter(code)),
            Pat::Same(var) => format!("#same({})", name(*var)),
            Pat::Not(inner)
                if is_list
                    && matches!(**inner, Pat::Literal(_) | Pat::List(..))
                    && self.one_in(2) =>
            {
                format!("~{}", self.pattern(inner))
            }
            Pat::Not(inner) => self.form("not", &[inner]),
            Pat::Deep(inner) => self.form("deep", &[inner]),
            Pat::List(all, None) if !is_list => format!("Group([{}])", self.sequence(all)),
            Pat::List(all, None) => format!("({})", self.sequence(all)),
            Pat::List(all, Some(tail)) => match &**tail {
                Pat::Literal(Term::Atom(letter @ 'a'..='c')) => {
                    format!("({} . '{letter})", self.sequence(all))
                }
                Pat::Literal(Term::Atom('w')) => {
                    format!("({} . \"{}\"sym)", self.sequence(all), self.pattern(tail))
                }
                _ => format!("({} . {})", self.sequence(all), self.pattern(tail)),
            },
            Pat::Pair(both) => format!(
                "Pair({}, {})",
                self.form("deref", &[&both[0]]),
                self.form("deref", &[&both[1]])
            ),
            Pat::Gap if is_list && self.one_in(8) => "--".to_owned(),
            Pat::Gap if self.notation.is_slice() && !self.one_in(5) => "..".to_owned(),
            Pat::Gap => "$".to_owned(),
            Pat::Longest => "#longest($)".to_owned(),
            Pat::Commit => "$!".to_owned(),
            Pat::Len(Count::Fixed(length)) => format!("${length}"),
            Pat::Len(count) => format!("#len({})", self.count(count)),
            Pat::Guarded { gap, go_on, retry } => {
                let go_on = go_on
                    .iter()
                    .map(|code| format!("{{while {}}}", self.code("holds", code)));
                let retry = retry
                    .iter()
                    .map(|code| format!("{{retry if {}}}", self.code("holds", code)));
                self.join([self.pattern(gap)].into_iter().chain(go_on).chain(retry))
            }
            Pat::Mark(it) => mark(it),
            Pat::ComputedMark(code) => format!("#{{1 + {}}}", self.code("number", code)),
            Pat::Balanced(count) => format!("#balanced({count})"),
            Pat::With => "#with(TwoNoneOne)".to_owned(),
            Pat::Bind(var, inner) => match (&**inner, var.kind) {
                (Pat::Any, Kind::Element | Kind::Tail) if !self.one_in(8) => self.binder(*var),
                (Pat::Gap, _) if is_list && !self.one_in(8) => self.binder(*var),
                _ => match self.pattern(inner) {
                    // In a Rust pattern `@` binds tighter than `|`.
                    either
                        if self.notation.is_slice()
                            && matches!(**inner, Pat::OneOf(_))
                            && either.contains('|') =>
                    {
                        format!("{} @ ({either})", name(*var))
                    }
                    inner => format!("{} @ {inner}", self.binder(*var)),
                },
            },
            Pat::Again(var) if self.notation.is_slice() && var.kind == Kind::Segment => {
                format!("{} @ ..", name(*var))
            }
            Pat::Again(var) => self.binder(*var),
            Pat::Equal(var)
                if var.kind == Kind::Segment && !(self.notation.is_text() && self.one_in(2)) =>
            {
                format!("{{..{}}}", name(*var))
            }
            Pat::Equal(var) => format!("{{{}}}", name(*var)),
            Pat::Tail(var) => format!("#tail({})", self.binder(*var)),
            other => self.code_or_control(other),
        }
    }

    fn code_or_control(&self, pat: &Pat) -> String {
        match pat {
            Pat::If(code) => format!("{{if {}}}", self.code("holds", code)),
            Pat::IfLet(var, code) => format!(
                "{{if let Some({}) = {}}}",
                name(*var),
                self.code("maybe", code)
            ),
            Pat::Let(var, code) => {
                format!("{{let {} = {}}}", name(*var), self.code("number", code))
            }
            Pat::Do(code) => format!("{{do {}}}", self.code("note", code)),
            Pat::Seq(all) if self.notation.is_text() && self.one_in(2) => {
                format!("({})", self.sequence(all))
            }
            Pat::Seq(all) => format!("#seq({})", self.sequence(all)),
            Pat::Bare(all) => self.sequence(all),
            Pat::Or(all) | Pat::Either(all, _)
                if self.notation.is_text() && !pat.contains(&counts_levels) && self.one_in(2) =>
            {
                format!(
                    "({})",
                    separated(" | ", all.iter().map(|it| self.pattern(it)))
                )
            }
            Pat::Or(_) | Pat::Either(..) => self.form("or", &pat.children()),
            Pat::And(_) => self.form("and", &pat.children()),
            Pat::Repeat(kind, body, _) => format!(
                "#{}({})",
                format!("{kind:?}").to_lowercase(),
                self.sequence(body)
            ),
            Pat::AnyOrder(..) => format!("#any_order({})", self.sequence(pat.children())),
            Pat::Limit(most, inner) => format!("#limit({most}, {})", self.pattern(inner)),
            Pat::Rounds(rounds) => self.rounds(rounds),
            Pat::Peek(peek) => {
                let name = match (peek.direction, peek.is_negated) {
                    (Direction::Ahead, false) => "ahead",
                    (Direction::Ahead, true) => "not_ahead",
                    (Direction::Behind, false) => "behind",
                    (Direction::Behind, true) => "not_behind",
                };
                self.form(name, &[&peek.inner])
            }
            Pat::Within(_) => self.form("within", &pat.children()),
            Pat::Expect(inner) => format!("#expect(\"this\", {})", self.pattern(inner)),
            Pat::NoCase(inner) => self.form("nocase", &[inner]),
            Pat::WordEdge => self.form("word_edge", &[]),
            Pat::Fence => self.form("fence", &[]),
            Pat::Abort => self.form("abort", &[]),
            Pat::Fail => self.form("fail", &[]),
            Pat::Call(Call {
                definition,
                argument,
                yielded,
            }) => {
                let binder = yielded
                    .map(|var| format!("{} @ ", self.binder(var)))
                    .unwrap_or_default();
                format!(
                    "{binder}#d{definition}({})",
                    commas(argument.iter().map(|it| self.count(it)))
                )
            }
            primitive => self.text_primitive(primitive),
        }
    }

    fn rounds(&self, rounds: &Rounds) -> String {
        let times = match (&rounds.times, &rounds.separator) {
            (Times::AtLeast(Count::Fixed(0)), Some(separator)) => {
                return self.form("sep", &[&rounds.body, separator]);
            }
            (_, Some(separator)) => return self.form("sep1", &[&rounds.body, separator]),
            (Times::Exactly(count), None) => self.count(count),
            (Times::AtLeast(least), None) => format!("{}..", self.count(least)),
            (Times::Between(least, Count::Fixed(most)), None) if self.one_in(4) => {
                format!("{}..{}", self.count(least), most + 1)
            }
            (Times::Between(least, most), None) => {
                format!("{}..={}", self.count(least), self.count(most))
            }
        };
        format!("#repeat({times}, {})", self.pattern(&rounds.body))
    }

    fn text_primitive(&self, pat: &Pat) -> String {
        match pat {
            Pat::Text(text) => self.text(text),
            Pat::OneOf(set) => match range(set) {
                Some((first, last)) if self.one_in(2) => format!("{first:?}..={last:?}"),
                _ => format!("#any({})", self.set(set)),
            },
            Pat::NoneOf(set) => format!("#notany({})", self.set(set)),
            Pat::Span(set) => format!("#span({})", self.set(set)),
            Pat::Break(set) => format!("#break({})", self.set(set)),
            Pat::BreakX(set) => format!("#breakx({})", self.set(set)),
            Pat::Tab(count) => format!("#tab({})", self.count(count)),
            Pat::RTab(count) => format!("#rtab({})", self.count(count)),
            Pat::Pos(count) => format!("#pos({})", self.count(count)),
            Pat::RPos(count) => format!("#rpos({})", self.count(count)),
            Pat::Bal("(", ")") => "#bal()".to_owned(),
            Pat::Bal(open, close) => format!("#bal({open:?}, {close:?})"),
            Pat::Cursor(var) => format!("#cursor({})", name(*var)),
            Pat::Find(text) => format!("#find({text:?})"),
            Pat::Look(text) => format!("#look({text:?})"),
            Pat::Move(by) => format!("#move({by})"),
            Pat::Step(by) => format!("#step({by})"),
            other => unreachable!("{other:?} is not a text primitive"),
        }
    }

    fn set(&self, set: &[char]) -> String {
        let string = String::from_iter(set);
        let neighbours = set.chunk_by(|&a, &b| u32::from(a) + 1 == u32::from(b));
        let ranges = neighbours.map(|run| match run {
            [first, .., last] => format!("{first:?}..={last:?}"),
            _ => format!("{:?}", run[0]),
        });
        let ranges = separated(" | ", ranges);
        let spelling = self.rng.borrow_mut().u8(..16);
        match spelling {
            0 => format!("{{{string:?}}}"),
            1 => format!("{{|c: char| matches!(c, {ranges})}}"),
            2..9 => ranges,
            _ => format!("{string:?}"),
        }
    }

    fn rust_alternatives(&self, set: &[char]) -> String {
        let atom = |letter| self.atom(&Term::Atom(letter));
        match range(set) {
            // Clippy asks for a range in place of three neighbours.
            Some((first, last))
                if self.notation != Notation::Items && (set.len() > 2 || self.one_in(2)) =>
            {
                format!("{}..={}", atom(first), atom(last))
            }
            _ => separated(" | ", set.iter().copied().map(atom)),
        }
    }
}

/// The ends of a set that has no holes.
fn range(set: &[char]) -> Option<(char, char)> {
    let (first, last) = (*set.first()?, *set.last()?);
    ((first..=last).count() == set.len()).then_some((first, last))
}

/// Whether `pat` may hold a mark whose meaning one more pair of brackets would change.
fn counts_levels(pat: &Pat) -> bool {
    let written = format!("{pat:?}");
    written.contains("up: Some") || written.contains("Reached")
}

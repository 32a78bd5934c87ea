//! A case as Rust. It sees `subject` and `graph`, and the items of `typed::boxed` or `typed::arena`.

use super::{Arm, Case, Element, Format, Number, Pat, Usage, Word};

fn joined<T>(all: &[T], text: impl Fn(&T) -> String) -> String {
    all.iter().map(text).collect::<Vec<_>>().join(", ")
}

fn operation(operands: usize) -> &'static str {
    ["Neg", "Add", "If"][operands - 1]
}

impl Pat {
    pub(super) fn text(&self) -> String {
        let each = |all: &[Self]| joined(all, Self::text);
        match self {
            Self::Any => "_".into(),
            Self::Bind(name, inner) if matches!(**inner, Self::Any) => name.clone(),
            Self::Bind(name, inner) => format!("{name} @ {}", inner.text()),
            Self::Num(Number::From(least)) => format!("Num({least}..)"),
            Self::Num(Number::Either(a, b)) if a == b => format!("Num({a})"),
            Self::Num(Number::Either(a, b)) => format!("Num({a} | {b})"),
            Self::Num(Number::Bind(name)) => format!("Num({name})"),
            Self::Var(Word::Is(word)) => format!("Var({word:?})"),
            Self::Var(Word::Bind(name)) => format!("Var({name})"),
            Self::Var(Word::BeforeB(name)) => format!("Var(text({name} @ $ \"b\" $))"),
            Self::Operation(all) => format!("{}({})", operation(all.len()), each(all)),
            Self::Unordered(all) => format!("{}(#any_order({}))", operation(all.len()), each(all)),
            Self::Call(all) => format!("Call({})", elements(all)),
            Self::Or(both) => format!("#or({})", each(&both[..])),
            Self::And(both) => format!("#and({})", each(&both[..])),
            Self::Not(inner) => format!("#not({})", inner.text()),
            Self::Deep(inner) => format!("#deep({})", inner.text()),
            Self::Via(both) => format!("#via(reversed, {})", each(&both[..])),
            Self::Addend(name) => format!("node({name} @ #addend(graph))"),
        }
    }
}

pub(super) fn elements(all: &[Element]) -> String {
    let element = |element: &Element| match element {
        Element::One(pat) => pat.text(),
        Element::Gap(None) => "..".into(),
        Element::Gap(Some(name)) => format!("{name} @ .."),
        Element::Many(pat) => format!("#many({})", pat.text()),
    };
    format!("[{}]", joined(all, element))
}

impl Format {
    pub(super) fn text(&self) -> String {
        match self {
            Self::Part(name) => name.clone(),
            Self::Num(number) => format!("Num({number})"),
            Self::Operation(all) => {
                format!("{}({})", operation(all.len()), joined(all, Self::text))
            }
            Self::Call(all) => format!("Call([{}])", joined(all, Self::text)),
        }
    }
}

impl Case {
    fn arm(&self, index: usize, arm: &Arm) -> String {
        let pattern = match (&arm.pattern, self.usage) {
            (Pat::Call(all), Usage::FindRuns) => elements(all),
            (pat @ (Pat::Operation(_) | Pat::Unordered(_) | Pat::Call(_)), _) => pat.text(),
            (pat, _) => format!("node({})", pat.text()),
        };
        // It keeps an arm from provably hiding a later one.
        let guard = if index + 1 < self.arms.len() {
            " if true"
        } else {
            ""
        };
        let body = match (self.usage, arm.edited()) {
            (Usage::Flip | Usage::ReplaceAll, _) => arm.format.text(),
            (Usage::Replace, Some(name)) => format!("{name} = {}", arm.format.text()),
            _ => format!(
                "result({index}, &[{}])",
                joined(&arm.names, |it| format!("{it}.shown(graph)"))
            ),
        };
        format!("{pattern}{guard} => {body}")
    }

    /// An expression of type `Vec<String>`, on one line.
    #[must_use]
    pub fn source(&self) -> String {
        let arms = self.arms.iter().enumerate().collect::<Vec<_>>();
        let arms = joined(&arms, |(index, arm)| self.arm(*index, arm));
        let (module, within) = if self.is_in_arena {
            ("arena", " in graph")
        } else {
            ("boxed", "")
        };
        let call = match self.usage {
            Usage::MatchPat => format!(
                "unless_empty(match_pat!(subject{within}, {{ {arms}, _ => String::new() }}))"
            ),
            Usage::MatchAll => format!("match_all!(subject{within}, {arms})"),
            Usage::FindAll => format!("find_all!(subject{within}, {{ {arms} }}).collect()"),
            Usage::FindRuns => {
                format!("find_all!(children(&subject, graph){within}, {{ {arms} }}).collect()")
            }
            Usage::Flip => format!(
                "Vec::from_iter(flip!(subject{within}, {{ {arms} }}).map(|it| it.shown(graph)))"
            ),
            Usage::ReplaceAll => format!("changed(&subject, &replace_all!(subject, {{ {arms} }}))"),
            Usage::Replace => format!(
                "let mut new = subject.clone(); replace!(new, {{ {arms} }}); changed(&subject, &new)"
            ),
        };
        format!(
            "use {module}::*; let (subject, graph) = built(subject); let graph = &graph; {call}"
        )
    }
}

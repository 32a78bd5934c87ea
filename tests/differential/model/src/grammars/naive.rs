//! The naive search, which tries every way in order.

use std::cell::Cell;
use std::ops::ControlFlow::{self, Break, Continue};

use super::{Grammar, Part, Times};

/// The values that each name has had so far, in order.
type Names = Vec<(usize, String)>;
type Flow = ControlFlow<()>;
type Next<'n> = &'n mut dyn FnMut(usize, &Names) -> Flow;

const MOST_STEPS: usize = 30_000;

struct Search<'s> {
    grammar: &'s Grammar,
    text: &'s str,
    steps: Cell<usize>,
}

/// What each caller makes of `text`, unless that takes too long.
#[must_use]
pub fn outcome(grammar: &Grammar, text: &str) -> Option<Vec<Option<String>>> {
    let of_caller = |caller| {
        let (search, mut result) = (
            Search {
                grammar,
                text,
                steps: Cell::new(0),
            },
            None,
        );
        _ = search.part(caller, 0, &Vec::new(), &mut |at, names| {
            result = (at == text.len()).then(|| shown("", caller, names));
            result.as_ref().map_or(Continue(()), |_| Break(()))
        });
        (search.steps.get() <= MOST_STEPS).then_some(result)
    };
    grammar.callers.iter().map(of_caller).collect()
}

fn shown(label: &str, arm: &Part, names: &Names) -> String {
    let values = |name| {
        names
            .iter()
            .filter(|it| it.0 == name)
            .map(|it| format!("<{}>", it.1))
            .collect::<Vec<_>>()
            .concat()
    };
    format!(
        "{label}{{{}}}",
        arm.names()
            .into_iter()
            .map(values)
            .collect::<Vec<_>>()
            .join("/")
    )
}

impl Search<'_> {
    fn part(&self, part: &Part, at: usize, names: &Names, next: Next) -> Flow {
        self.steps.set(self.steps.get() + 1);
        if self.steps.get() > MOST_STEPS {
            return Break(());
        }
        let ahead = &self.text[at..];
        let mut up_to = |rest: Option<&str>| {
            rest.map_or(Continue(()), |rest| {
                next(self.text.len() - rest.len(), names)
            })
        };
        match part {
            Part::Text(token) => up_to(ahead.strip_prefix(token)),
            Part::Any(set) => up_to(ahead.strip_prefix(|it| set.contains(it))),
            Part::Span(set) => up_to(
                Some(ahead.trim_start_matches(|it| set.contains(it))).filter(|it| *it != ahead),
            ),
            Part::NotAny(set) => up_to(ahead.strip_prefix(|it| !set.contains(it))),
            Part::Break(set) => up_to(ahead.find(|it| set.contains(it)).map(|at| &ahead[at..])),
            Part::Not(token) => up_to(ahead.strip_prefix(|_| !ahead.starts_with(token))),
            Part::End => up_to(ahead.is_empty().then_some("")),
            Part::Rest => up_to(Some("")),
            Part::Ahead(inner) => up_to(self.first(inner, at, names).map(|_| ahead)),
            Part::Gap => (0..=ahead.len()).try_for_each(|length| up_to(ahead.get(length..))),
            Part::NotAhead(inner) => {
                up_to(Some(ahead).filter(|_| self.first(inner, at, names).is_none()))
            }
            Part::IsEven(name) => {
                let value = names.iter().rfind(|it| it.0 == *name);
                up_to(Some(ahead).filter(|_| value.is_some_and(|it| it.1.len() % 2 == 0)))
            }
            Part::Seq(all) => self.each(all, at, names, next),
            Part::Or(all) => all
                .iter()
                .try_for_each(|one| self.part(one, at, names, next)),
            Part::Repeat(times, body) => self.rounds(*times, body, 0, at, names, next),
            Part::Sep(both) => {
                let [item, separator] = (**both).clone();
                let more = Part::Repeat(
                    Times::Many,
                    Box::new(Part::Seq(vec![separator, item.clone()])),
                );
                self.each(&[item, more], at, names, next)?;
                next(at, names)
            }
            Part::Limit(inner) => self
                .first(inner, at, names)
                .map_or(Continue(()), |(to, names)| next(to, &names)),
            Part::Token(inner) => self.each(
                &[Part::Call(0), (**inner).clone(), Part::Call(0)],
                at,
                names,
                next,
            ),
            Part::Call(callee) => self.call(*callee, at, &mut |to, _| next(to, names)),
            Part::Name(name, inner) => {
                let mut bind =
                    |to, names: &Names, value| next(to, &[&names[..], &[(*name, value)]].concat());
                match **inner {
                    Part::Call(callee @ 1..) => {
                        self.call(callee, at, &mut |to, value| bind(to, names, value))
                    }
                    _ => self.part(inner, at, names, &mut |to, names| {
                        bind(to, names, self.text[at..to].to_owned())
                    }),
                }
            }
        }
    }

    fn first(&self, part: &Part, at: usize, names: &Names) -> Option<(usize, Names)> {
        let mut first = None;
        _ = self.part(part, at, names, &mut |to, names| {
            first = Some((to, names.clone()));
            Break(())
        });
        first
    }

    fn each(&self, all: &[Part], at: usize, names: &Names, next: Next) -> Flow {
        match all {
            [] => next(at, names),
            [first, others @ ..] => self.part(first, at, names, &mut |at, names| {
                self.each(others, at, names, next)
            }),
        }
    }

    /// Every body takes something.
    fn rounds(
        &self,
        times: Times,
        body: &Part,
        done: usize,
        at: usize,
        names: &Names,
        next: Next,
    ) -> Flow {
        let (least, most) = match times {
            Times::Opt => (0, 1),
            Times::Many | Times::Arbno => (0, usize::MAX),
            Times::Many1 => (1, usize::MAX),
            Times::TwoOrThree => (2, 3),
        };
        if times == Times::Arbno {
            next(at, names)?;
        }
        if done < most {
            self.part(body, at, names, &mut |at, names| {
                self.rounds(times, body, done + 1, at, names, next)
            })?;
        }
        if done >= least && times != Times::Arbno {
            next(at, names)
        } else {
            Continue(())
        }
    }

    fn call(&self, callee: usize, at: usize, next: &mut dyn FnMut(usize, String) -> Flow) -> Flow {
        for (index, arm) in self.grammar.definitions[callee].iter().enumerate() {
            self.part(arm, at, &Vec::new(), &mut |to, names| {
                next(to, shown(&format!("{callee}.{index}"), arm, names))
            })?;
        }
        Continue(())
    }
}

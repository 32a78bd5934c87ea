//! A grammar as Rust, which uses `listed` of the differential tests.

use super::{Grammar, Part, Times};

fn joined<T>(
    all: impl IntoIterator<Item = T>,
    between: &str,
    text: impl Fn(T) -> String,
) -> String {
    all.into_iter().map(text).collect::<Vec<_>>().join(between)
}

impl Part {
    /// Its names, from left to right.
    pub(super) fn names(&self) -> Vec<usize> {
        match self {
            Self::Name(name, inner) => [vec![*name], inner.names()].concat(),
            Self::Seq(all) | Self::Or(all) => all.iter().flat_map(Self::names).collect(),
            Self::Sep(both) => both.iter().flat_map(Self::names).collect(),
            Self::Repeat(_, inner) | Self::Limit(inner) => inner.names(),
            _ => Vec::new(),
        }
    }

    fn source(&self) -> String {
        match self {
            Self::Text(token) => format!("{token:?}"),
            Self::Any(set) => format!("#any({set:?})"),
            Self::Span(set) => format!("#span({set:?})"),
            Self::NotAny(set) => format!("#notany({set:?})"),
            Self::Break(set) => format!("#break({set:?})"),
            Self::Not(token) => format!("#not({token:?})"),
            Self::End => "#rpos(0)".into(),
            Self::Rest => "#rtab(0)".into(),
            Self::Ahead(inner) => format!("#ahead({})", inner.source()),
            Self::Gap => "$".into(),
            Self::Seq(all) => joined(all, " ", Self::source),
            Self::Or(all) => format!("({})", joined(all, " | ", Self::source)),
            Self::Repeat(Times::TwoOrThree, body) => format!("#repeat(2..=3, {})", body.source()),
            Self::Repeat(times, body) => format!(
                "#{}({})",
                format!("{times:?}").to_lowercase(),
                body.source()
            ),
            Self::Sep(both) => format!("#sep({})", joined(&**both, ", ", Self::source)),
            Self::Limit(inner) => format!("#limit(1, {})", inner.source()),
            Self::NotAhead(inner) => format!("#not_ahead({})", inner.source()),
            Self::Call(callee) => format!("#d{callee}()"),
            Self::Token(inner) => format!("#token({})", inner.source()),
            Self::Name(name, inner) => format!("n{name} @ {}", inner.source()),
            Self::IsEven(name) => format!("{{if n{name}.len().is_multiple_of(2)}}"),
        }
    }

    fn arm(&self, label: &str) -> String {
        let names = joined(self.names(), ", ", |name| format!("&n{name}"));
        format!("text({}) => listed({label}, &[{names}])", self.source())
    }
}

impl Grammar {
    /// `source`, with `two` for the argument of each call, if there is a parameter.
    fn passing(&self, two: &str, source: String) -> String {
        if !self.has_parameter {
            return source;
        }
        let pass = |source: String, callee| {
            source.replace(&format!("#d{callee}()"), &format!("#d{callee}({two})"))
        };
        (1..self.definitions.len()).fold(source.replace("of(2)", &format!("of({two})")), pass)
    }

    fn items(&self) -> Vec<String> {
        let definition = |(index, arms): (usize, &Vec<Part>)| {
            let (parameter, part) = if self.has_parameter {
                ("(two: usize)", "[..=two].trim()")
            } else {
                ("", "")
            };
            let arms = joined(arms.iter().enumerate(), ", ", |(arm, it)| {
                let two = ["two", "two.min(2)"][arm % 2];
                self.passing(two, it.arm(&format!("\"{index}.{arm}\"{part}")))
            });
            format!("d{index}{parameter} -> String = {{ {arms} }};")
        };
        let blanks = format!("d0 = text({});", self.definitions[0][0].source());
        let token = "token(#inner) = text(#d0() #inner() #d0());".to_owned();
        let others = self.definitions.iter().enumerate().skip(1);
        others.map(definition).chain([blanks, token]).collect()
    }

    /// One call of `patterns!` with all its definitions.
    #[must_use]
    pub fn patterns(&self) -> String {
        format!("patterns! {{ {} }}", self.items().join(" "))
    }

    /// The body of a function from `caller: usize` and `s: &str` to what that caller makes of `s`.
    #[must_use]
    pub fn source(&self) -> String {
        let arm = |(index, caller): (usize, &Part)| {
            let arm = self.passing("2", caller.arm("\"\""));
            format!("{index} => match_pat!(s, {arm}),")
        };
        let arms = joined(self.callers.iter().enumerate(), " ", arm);
        let patterns = if self.is_split {
            joined(self.items(), " ", |it| format!("patterns! {{ {it} }}"))
        } else {
            self.patterns()
        };
        format!("{patterns} match caller {{ {arms} _ => None }}")
    }
}

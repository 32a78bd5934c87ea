//! A whole case as Rust, which uses the helpers of the differential tests.

use super::{Printer, Reader, commas, mark, name, separated};
use crate::case::{Arm, Body, Case, Definition, Target, Usage};
use crate::term::Notation;

impl Printer {
    fn rust(&self, case: &Case) -> String {
        if case.usage == Usage::Rules {
            return format!(
                "struct Set; rules! {{ impl Set {{ {} }} }} rewrite(&Set, subject)",
                self.rules(case)
            );
        }
        let definitions = case
            .definitions
            .iter()
            .enumerate()
            .map(|(index, it)| self.definition(index, it));
        let definitions = match separated(" ", definitions) {
            none if none.is_empty() => none,
            some => format!("patterns! {{ {some} }} "),
        };
        let subject = match self.notation {
            Notation::List if case.is_foreign => "Node".to_owned(),
            Notation::List => "Value".to_owned(),
            Notation::Items | Notation::Integers(_) => format!("Vec<{}>", self.element_type()),
            Notation::Str => "String".to_owned(),
            Notation::Bytes => "Vec<u8>".to_owned(),
        };
        let changes = matches!(case.arms[0].body, Body::Replace(_));
        let name = if changes { "mut s" } else { "s" };
        format!(
            "{definitions}let {name}: {subject} = make(subject); {}",
            self.call(case)
        )
    }

    fn call(&self, case: &Case) -> String {
        let arms = commas(
            case.arms
                .iter()
                .enumerate()
                .map(|(index, arm)| self.arm(index, arm)),
        );
        let several = case.arms.len() > 1;
        if several && matches!(case.arms[0].body, Body::Show(_)) && case.usage == Usage::First {
            return format!("unless_empty(match_pat!(s, {{ {arms}, _ => shown(&[]) }}))");
        }
        let arms = if several {
            format!("{{ {arms} }}")
        } else {
            arms
        };
        match (case.usage, &case.arms[0].body) {
            (Usage::MatchAll, _) => format!("match_all!(s, {arms})"),
            (Usage::FindAll, _) => format!("find_all!(s, {arms}).collect()"),
            (Usage::ReplaceAll, _) => format!("changed(&replace_all!(s, {arms}), subject)"),
            (Usage::FlipRepeat, _) => format!("repeated(&flip_repeat!(s, {arms}))"),
            (_, Body::None) => format!("matched(match_pat!(s, {arms}), &())"),
            (_, Body::Replace(_)) => format!("matched(replace!(s, {arms}), &s)"),

            (_, Body::Show(_)) if case.is_parse => format!("parsed(parse!(s, {arms}))"),
            (_, Body::Show(_)) => format!("match_pat!(s, {arms}).show().spliced()"),

            _ => format!("flip!(s, {arms}).show().spliced()"),
        }
    }

    fn arm(&self, index: usize, arm: &Arm) -> String {
        let body = match &arm.body {
            Body::None => return self.head(arm),
            Body::Show(args) => format!("result({index}, {})", self.shown(args)),
            Body::Build(format) => self.format(format),
            Body::BuildAndGoOn(format, rest) => {
                format!("{}, {}", self.format(format), self.format(rest))
            }
            Body::Replace(changes) => commas(changes.iter().map(|(target, pieces)| {
                let target = match target {
                    Target::Name(var) => self.binder(*var),
                    Target::Mark(it) => mark(it),
                };
                match self.notation {
                    Notation::List => format!("{target} = {}", self.pieces(pieces)),
                    _ => format!("{target} = {}", self.brackets(&self.pieces(pieces))),
                }
            })),
        };
        format!("{} => {body}", self.head(arm))
    }

    /// All of an arm that stands before `=>`.
    #[must_use]
    pub fn head(&self, arm: &Arm) -> String {
        let with = arm.with.iter().map(|(head, listed)| {
            format!(
                "{head}[{}]",
                commas(listed.iter().map(|it| format!("t{it}")))
            )
        });
        let with = if arm.with.is_empty() {
            String::new()
        } else {
            format!(" with {}", commas(with))
        };
        format!(
            "{}{with}{}",
            self.whole(&arm.pattern),
            self.guard(&arm.guard)
        )
    }

    /// The statements of a rule set. Rule `n` has the label `rn`.
    #[must_use]
    pub fn rules(&self, case: &Case) -> String {
        let transforms = case
            .transforms
            .iter()
            .enumerate()
            .map(|(index, it)| format!("transform t{index}: {};", self.arm(index, it)));
        let rules = case
            .arms
            .iter()
            .enumerate()
            .map(|(index, it)| format!("r{index}: {};", self.arm(index, it)));
        let operators = case.laws.operators.iter().map(|it| {
            let laws = [
                it.is_associative.then(|| "associative".to_owned()),
                it.is_commutative.then(|| "commutative".to_owned()),
                (it.identity.as_ref()).map(|identity| format!("identity {identity:?}")),
            ];
            format!(
                "operator {}: {};",
                it.head,
                commas(laws.into_iter().flatten())
            )
        });
        let pure = case.laws.is_pure.then(|| "pure;".to_owned());
        separated(" ", operators.chain(pure).chain(transforms).chain(rules))
    }

    fn definition(&self, index: usize, definition: &Definition) -> String {
        let parameter = definition
            .parameter
            .map(|var| format!("({}: usize)", name(var)))
            .unwrap_or_default();
        let subject = match self.notation {
            Notation::List | Notation::Str => String::new(),
            Notation::Bytes => ": [u8]".to_owned(),
            _ => format!(": [{}]", self.element_type()),
        };
        let (pattern, guard) = (
            self.whole(&definition.pattern),
            self.guard(&definition.guard),
        );
        match &definition.yields {
            Some(args) => format!(
                "d{index}{parameter}{subject} -> Term = {pattern}{guard} => shown({});",
                self.shown(args)
            ),
            None => format!("d{index}{parameter}{subject} = {pattern}{guard};"),
        }
    }
}

impl Case {
    /// A call of a macro with the same search, if a stated bound covers all the work of this case.
    #[must_use]
    pub fn bounded_search(&self) -> Option<String> {
        let printer = Printer::new(self, Reader::Macros);
        let arms = commas(
            self.arms
                .iter()
                .map(|arm| format!("{} => ()", printer.head(arm))),
        );
        match self.usage {
            _ if self.arms.iter().any(Arm::has_code) => None,
            _ if self.is_parse => Some(format!("parse!(s, {arms})")),
            Usage::First => Some(format!("match_pat!(s, {{ {arms}, _ => () }})")),
            Usage::FindAll | Usage::ReplaceAll => Some(format!("find_all!(s, {{ {arms} }})")),
            _ => None,
        }
    }

    /// The body of a function from `subject: &Term` to the results, on one line.
    #[must_use]
    pub fn source(&self) -> String {
        Printer::new(self, Reader::Macros).rust(self)
    }
}

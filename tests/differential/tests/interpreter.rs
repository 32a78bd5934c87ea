//! The list cases and rule sets that the macros compile, and many more, run by the interpreter.

use flipmatch::Value;
use flipmatch_differential::convert::{Show, make};
use flipmatch_differential::helpers::{self, changed, matched, repeated, result, rewrite};
use flipmatch_differential::{PATTERNS, SEED, Tally};
use flipmatch_interpreter::{Error, Format, Parsing, Pattern, Syntax, SyntaxError, truth};
use flipmatch_model::case::{Arm, Body, Case, Usage};
use flipmatch_model::generate::Suite;
use flipmatch_model::pattern::{Arg, Pat};
use flipmatch_model::print::{Printer, Reader, name};
use flipmatch_model::term::Term;

/// How many cases it runs for each that the macros compile.
const MULTIPLE: usize = 2;

const FORMS: &str = "$! #len( #longest( #. #.. #- #0 #{ {.. {if {let {do {while {retry is_some
    #or( #and( #not( #opt( #many( #many1( #arbno( #each( #limit( #fence( #abort( #any_order(
    #deep( #tail( #same( #balanced( ~ -- #repeat( #sep( #sep1( #ahead( #not_ahead( #within( #expect(";

/// One of the functions of [`helpers`], as the interpreter calls it.
type Helper = fn(u8, &[&dyn Show]) -> Value;

const HELPERS: [(&str, Helper); 5] = [
    ("holds", |salt, args| truth(helpers::holds(salt, args))),
    ("number", |salt, args| number(helpers::number(salt, args))),
    ("maybe", |salt, args| {
        helpers::maybe(salt, args).map_or(truth(false), number)
    }),
    ("letter", helpers::letter),
    ("note", |salt, args| {
        helpers::note(salt, args);
        Value::nil()
    }),
];

fn number(number: usize) -> Value {
    make(&Term::Number(number))
}

fn syntax() -> Syntax {
    HELPERS
        .into_iter()
        .fold(Syntax::new(), |syntax, (name, helper)| {
            syntax.function(name, 1.., move |args: &[Value]| {
                let salt = args[0].as_int().and_then(|salt| salt.try_into().ok());
                Ok(helper(
                    salt.expect("a salt comes first"),
                    &showable(&args[1..]),
                ))
            })
        })
}

fn showable(values: &[Value]) -> Vec<&dyn Show> {
    values.iter().map(|value| value as &dyn Show).collect()
}

/// The interpreter has no `patterns!`, `replace!` or Rust matchers, and finds runs of one pattern.
fn can_interpret(case: &Case) -> bool {
    let is_rust = |pat: &Pat| matches!(pat, Pat::With | Pat::Call(_));
    let fits = |arm: &Arm| !matches!(arm.body, Body::Replace(_)) && !arm.pattern.contains(&is_rust);
    case.arms.iter().all(fits) && (case.arms.len() == 1 || !case.usage.finds_runs())
}

struct ParsedArm<'c> {
    index: usize,
    body: &'c Body,
    pattern: Pattern,
    formats: Vec<Format>,
}

/// The text of an arm's pattern, then of each of its formats.
fn texts(printer: &Printer, arm: &Arm) -> Vec<String> {
    let formats = match &arm.body {
        Body::Build(format) => vec![format],
        Body::BuildAndGoOn(format, rest) => vec![format, rest],
        _ => Vec::new(),
    };
    let formats = formats.into_iter().map(|format| printer.format(format));
    [printer.head(arm)].into_iter().chain(formats).collect()
}

impl<'c> ParsedArm<'c> {
    fn parse(
        syntax: &Syntax,
        index: usize,
        arm: &'c Arm,
        texts: &[String],
    ) -> Result<Self, SyntaxError> {
        let pattern = syntax.pattern(&texts[0])?;
        let checked = |text: &String| {
            let format = syntax.format(text)?;
            format.check(&pattern).map(|()| format)
        };
        let formats = texts[1..].iter().map(checked).collect::<Result<_, _>>()?;
        Ok(Self {
            index,
            body: &arm.body,
            pattern,
            formats,
        })
    }

    fn results(&self, usage: Usage, subject: &Term) -> Result<Vec<Term>, Error> {
        let (pattern, value) = (&self.pattern, make(subject));
        let body = |parsing: Result<Parsing, Error>| Ok(self.show(&parsing?));
        match (usage, &self.formats[..]) {
            (Usage::MatchAll, _) => pattern.match_all(&value).map(body).collect(),
            (Usage::FindAll, _) => pattern.find_all(&value).map(body).collect(),
            (Usage::ReplaceAll, [format]) => {
                Ok(changed(&pattern.replace_all(&value, format)?, subject))
            }
            (_, [keep, rest]) => Ok(repeated(&pattern.flip_repeat(&value, keep, rest)?)),
            (_, [format]) => Ok(pattern.flip(&value, format)?.show().spliced()),
            _ if matches!(self.body, Body::None) => Ok(matched(pattern.is_match(&value)?, &())),
            _ => pattern
                .first_match(&value)
                .transpose()
                .into_iter()
                .map(body)
                .collect(),
        }
    }

    fn show(&self, parsing: &Parsing) -> Term {
        let Body::Show(args) = self.body else {
            unreachable!("every other body has a format or no value")
        };
        let value = |arg: &Arg| match arg {
            Arg::Name(var) => parsing.get(&name(*var)),
            Arg::Mark(mark) => {
                let steps: Vec<_> = mark.steps.iter().map(|&step| step as i64).collect();
                parsing.mark(&steps)
            }
            Arg::Reached(_) => unreachable!("only `{{retry if}}` asks that"),
        };
        let values: Option<Vec<_>> = args.iter().map(value).collect();
        result(
            self.index,
            &showable(&values.expect("the parsing has every name and mark")),
        )
    }
}

#[test]
fn patterns_and_formats_agree_with_the_naive_search() {
    Tally::run(|tally| {
        let syntax = syntax();
        let cases = (0..PATTERNS * MULTIPLE).map(|index| (index, Suite::Lists.case(SEED, index)));
        for (index, case) in cases.filter(|(_, case)| can_interpret(case)) {
            let printer = Printer::new(&case, Reader::Interpreter);
            let texts: Vec<_> = case.arms.iter().map(|arm| texts(&printer, arm)).collect();
            let source = format!("{:?}: {}", case.usage, texts.concat().join(" ; "));
            let parse = |(index, arm)| ParsedArm::parse(&syntax, index, arm, &texts[index]);
            let arms: Vec<_> = match case.arms.iter().enumerate().map(parse).collect() {
                Ok(arms) => arms,
                Err(error) => {
                    tally.refused(index, &source, &error);
                    continue;
                }
            };
            tally.compare(index, &case, &source, &|subject| {
                let results = |arm: &ParsedArm| {
                    arm.results(case.usage, subject)
                        .expect("the naive search finished")
                };
                arms.iter()
                    .map(results)
                    .find(|results| !results.is_empty())
                    .unwrap_or_default()
            });
        }
        tally.require(FORMS);
    });
}

#[test]
fn rule_sets_agree_with_the_naive_rewriter() {
    Tally::run(|tally| {
        let syntax = syntax();
        for index in 0..Suite::Rules.share_of(PATTERNS * MULTIPLE) {
            let case = Suite::Rules.case(SEED, index);
            let source = Printer::new(&case, Reader::Interpreter).rules(&case);
            match syntax.rules(&source) {
                Ok(set) => tally.compare(index, &case, &source, &|subject| rewrite(&set, subject)),
                Err(error) => tally.refused(index, &source, &error),
            }
        }
        tally.require("transform with #quote( #each( #any_order( ?? holds( where pure; associative commutative identity");
    });
}

//! `compiled.rs` is the export of `sample.rules`. `FLIPMATCH_UPDATE_EXPORT=1` writes it anew.

#[rustfmt::skip]
mod compiled;

use std::collections::BTreeSet;

use fastrand::Rng;
use flipmatch::{Event, Limits, RuleError, Rules, Value};
use flipmatch_interpreter::{ExportError, RuleSet, Syntax};

use crate::read;

fn tag(arguments: &[Value]) -> Value {
    arguments.iter().rev().cloned().collect()
}

impl compiled::Sample {
    #[expect(
        clippy::unused_self,
        clippy::unnecessary_wraps,
        reason = "the export calls it so"
    )]
    fn tag(&self, arguments: &[Value]) -> Result<Value, RuleError> {
        Ok(tag(arguments))
    }
}

fn sample() -> RuleSet {
    let syntax = Syntax::new().function("tag", 1.., |arguments| Ok(tag(arguments)));
    syntax.rules(include_str!("sample.rules")).unwrap()
}

#[test]
fn the_compiled_sample_is_todays_export() {
    let source = sample().export("Sample").unwrap();
    if std::env::var_os("FLIPMATCH_UPDATE_EXPORT").is_some() {
        let path = concat!(
            env!("CARGO_MANIFEST_DIR"),
            "/tests/library/export/compiled.rs"
        );
        std::fs::write(path, &source).unwrap();
    }
    assert!(
        source.lines().eq(include_str!("compiled.rs").lines()),
        "{source}"
    );
    assert_eq!(sample().host_functions(), ["tag"]);
}

#[test]
fn a_set_without_code_is_only_its_block() {
    let source = read::<RuleSet>("twice: (f ?x) => (?x ?x)")
        .export("Plain")
        .unwrap();
    let block = "rules! {\n    impl Plain {\n        twice: (f ?x) => (?x ?x);\n    }\n}\n";
    assert_eq!(
        source,
        format!("use flipmatch::rules;\n\npub struct Plain;\n\n{block}")
    );
}

#[test]
fn what_cannot_compile_is_refused() {
    for name in ["", "two words", "fn", "Value"] {
        assert_eq!(
            sample().export(name),
            Err(ExportError::TypeName(name.into()))
        );
    }
    let refused = read::<RuleSet>("a => b; (?p #with(p)) => yes").export("Set");
    assert_eq!(refused, Err(ExportError::ComputedPattern("rule 2".into())));
    for (text, reason) in [
        ("r: (_ #seq(b)) => (#2.0)", "no sub-list"),
        ("r: (??x ??x {while true}) => a", "a segment that grows"),
        (
            "r: (#or(?x b, {let x = 1} a)) => ?x",
            "a different kind of thing",
        ),
        ("r: ($3000000000) => a", "longer than the macros allow"),
    ] {
        let refused = read::<RuleSet>(text).export("Set").unwrap_err().to_string();
        assert!(
            refused.starts_with("`r` cannot be compiled") && refused.contains(reason),
            "{refused}"
        );
    }
}

fn term(rng: &mut Rng, depth: usize) -> String {
    let head = rng
        .choice([
            "+", "+", "*", "/", "set!", "gap", "loop", "deep", "a", "text", "pick",
        ])
        .unwrap();
    let argument = |rng: &mut Rng| match rng.u8(..4) {
        0 if depth > 0 => term(rng, depth - 1),
        _ => rng
            .choice([
                "a", "a", "b", "0", "1", "2", "-1", "(b 1)", "(b)", "L* a R*", "\"é\"",
            ])
            .unwrap()
            .to_owned(),
    };
    let count = if rng.bool() { 2 } else { rng.usize(1..6) };
    let arguments: Vec<_> = (0..count).map(|_| argument(rng)).collect();
    let tail = if rng.u8(..10) == 0 { " . a" } else { "" };
    format!("({head} {}{tail})", arguments.join(" "))
}

/// The result, and all that a watcher saw on the way.
fn run(
    rules: &impl Rules,
    term: &Value,
    fired: &mut BTreeSet<String>,
) -> (Option<Value>, Vec<String>) {
    let mut events = Vec::new();
    let watcher = |event: Event<'_>| {
        events.push(match event {
            Event::Step {
                label,
                before,
                after,
            } => {
                fired.insert(label.to_owned());
                format!("{}: {before} {after}", label.trim_end_matches('_'))
            }
            Event::Unmatched(term) => term.to_string(),
        });
    };
    let limits = Limits {
        steps: 30,
        ..Limits::default()
    };
    let result = rules.watched(watcher).with_limits(limits).normalize(term);
    (result.ok(), events)
}

#[test]
fn the_export_takes_the_same_steps_to_the_same_results() {
    let (interpreted, mut rng, mut fired) = (sample(), Rng::with_seed(1), BTreeSet::new());
    for index in 0..6000 {
        let mut text = term(&mut rng, 2);
        if index >= 5000 {
            text.replace_range(1..text.find(' ').unwrap(), "round");
        }
        let term: Value = read(&text);
        let expected = run(&interpreted, &term, &mut BTreeSet::new());
        assert_eq!(
            run(&compiled::Sample, &term, &mut fired),
            expected,
            "{term}"
        );
    }
    let rules = interpreted
        .iter()
        .filter(|rule| !rule.is_transform() && rule.label() != Some("hidden"));
    assert_eq!(fired.len(), rules.count(), "only {fired:?} were tested");
}

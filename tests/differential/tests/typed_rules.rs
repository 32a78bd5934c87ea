//! Random rule sets on a boxed tree and on a `Vec`, compiled by the macros.

use flipmatch_differential::SEED;
use flipmatch_model::trees::rules::{Stop, rule_set};
use flipmatch_model::trees::subjects;

// Every other lint stays on, so that a warning in generated code fails the build under clippy.
#[allow(
    unused_imports,
    unused_variables,
    clippy::wildcard_imports,
    reason = "random code names much that it never uses"
)]
mod generated {
    use flipmatch::*;
    use flipmatch_differential::typed::*;
    use flipmatch_model::trees::Tree;
    use flipmatch_model::trees::rules::MOST_STEPS;

    pub const CASES: &[Compiled] = include!(concat!(env!("OUT_DIR"), "/TypedRules.rs"));

    trait Text {
        fn text(&self) -> String;
    }

    impl Text for boxed::Expr {
        fn text(&self) -> String {
            self.shown(&boxed::NoGraph)
        }
    }

    impl Text for Vec<boxed::Expr> {
        fn text(&self) -> String {
            format!("[{}]", self.shown(&boxed::NoGraph))
        }
    }

    fn nodes(subject: &Tree) -> Vec<boxed::Expr> {
        subject
            .children()
            .iter()
            .map(|it| boxed::built(it).0)
            .collect()
    }

    /// What a watcher sees, and then the result, which is the same with no watcher.
    fn steps<T: Rewritable + Text>(set: &impl Rules<T>, subject: &T) -> Vec<String> {
        let (mut log, limits) = (
            Vec::new(),
            Limits {
                steps: MOST_STEPS as u64,
                ..Limits::default()
            },
        );
        let watcher = |event: Event<'_, T>| {
            if let Event::Step {
                label,
                before,
                after,
            } = event
            {
                log.push(format!("{label}: {} => {}", before.text(), after.text()));
            }
        };
        let text = |result: Result<T, RuleError>| result.map_or("stopped".into(), |it| it.text());
        let result = text(set.watched(watcher).with_limits(limits).normalize(subject));
        assert_eq!(text(set.with_limits(limits).normalize(subject)), result);
        log.push(result);
        log
    }
}

#[test]
fn the_macros_agree_with_the_naive_rewriter() {
    let (mut compared, mut rewritten, mut held, mut failed) = (0, 0, 0, 0);
    for &(index, compiled) in generated::CASES {
        let set = rule_set(SEED, index);
        let mut all = subjects(&set.case, index as u64, 40);
        all.sort_by_cached_key(|subject| subject.to_string().len());
        for subject in &all {
            let answer = set.answer(subject);
            let result = match (answer.result, &answer.steps) {
                (Ok(tree), steps) => {
                    rewritten += usize::from(steps.as_ref().is_none_or(|it| !it.is_empty()));
                    tree.to_string()
                }
                (Err(Stop::Steps), Some(_)) => "stopped".into(),
                (Err(_), _) => continue,
            };
            let found = compiled(subject);
            let mut expected = (answer.steps).unwrap_or_else(|| found[..found.len() - 1].to_vec());
            expected.push(result);
            assert_eq!(
                found,
                expected,
                "set {index} on {subject}: {}",
                set.source()
            );
            held += answer.conditions[0];
            failed += answer.conditions[1];
            compared += 1;
        }
    }
    assert!(
        rewritten > compared / 4,
        "{rewritten} of {compared} are rewritten to an end"
    );
    assert!(
        held.min(failed) > compared / 50,
        "in {compared} runs, a `where` held {held} times and failed {failed}"
    );
}

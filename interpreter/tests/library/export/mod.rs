//! `compiled.rs` is the export of `sample.rules`. `FLIPMATCH_UPDATE_EXPORT=1` writes it anew.

use flipmatch::Value;
use flipmatch_interpreter::{ExportError, RuleSet, Syntax};

use crate::read;

fn tag(arguments: &[Value]) -> Value {
    arguments.iter().rev().cloned().collect()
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
}

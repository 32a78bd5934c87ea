//! What `flip grep` finds, and how it prints it.

use serde_json::json;

use crate::sandbox::{Sandbox, feed};

const FOOTPRINT: &str = r#"(footprint "R" (tedit 5E12)
  (pad 1 smd (at -1.50 0) (layers *.Cu))
  (pad 2 thru_hole
    (at 1.50 0))
  (model ${LIB}/r.step))
"#;

fn footprint() -> Sandbox {
    Sandbox::new().with("r.kicad_mod", FOOTPRINT)
}

fn found(pattern: &str, options: &[&str]) -> String {
    footprint()
        .run(&[&["grep", pattern, "r.kicad_mod"], options].concat())
        .success()
}

#[test]
fn each_match_has_its_place_and_one_line() {
    assert_eq!(
        found("(pad $)", &[]),
        "r.kicad_mod:2:3: (pad 1 smd (at -1.50 0) (layers *.Cu))\n\
         r.kicad_mod:3:3: (pad 2 thru_hole (at 1.50 0))\n"
    );
}

#[test]
fn nested_matches_and_atoms_come_in_the_order_of_the_text() {
    let text = "(f (f é (f)) . f)";
    let lists = feed(&["grep", "(f . _)"], text).success();
    assert_eq!(
        lists,
        format!("<stdin>:1:1: {text}\n<stdin>:1:4: (f é (f))\n<stdin>:1:9: (f)\n")
    );
    assert_eq!(feed(&["grep", "-c", "f"], text).success(), "4\n");
}

#[test]
fn comments_and_strings_are_not_searched() {
    let text = "(f ; (f 1)\n #| (f 2) |# #;(f 3) \"(f 4)\")";
    assert_eq!(
        feed(&["grep", "-o", "(f _)"], text).success(),
        "(f \"(f 4)\")\n"
    );
}

#[test]
fn a_format_keeps_the_spelling_of_the_file() {
    let options = ["-o", "--format", "(?n ?x {x * 2})"];
    assert_eq!(
        found("(pad ?n $ (at ?x _) $) if x > 0", &options),
        "(2 1.50 3.0)\n"
    );
}

#[test]
fn the_pattern_is_read_in_the_dialect_of_each_file() {
    for pattern in ["(tedit 5E12)", "(layers *.Cu)", "(model ${LIB}/r.step)"] {
        assert_eq!(found(pattern, &["-o"]), format!("{pattern}\n"));
    }
    let files = Sandbox::new()
        .with("a.smt2", "(assert |abc|) (echo \"a\"\"b\")")
        .with("b.wat", "(func $f (; (call $g) ;) (call $f))");
    assert_eq!(
        files.run(&["grep", "-o", "(assert abc)", "."]).success(),
        "(assert |abc|)\n"
    );
    assert_eq!(
        files.run(&["grep", "-o", "(call _)", "."]).success(),
        "(call $f)\n"
    );
    let forced = feed(
        &["grep", "-o", "--dialect", "wat", "(a _)"],
        "(a (; x ;) b)",
    );
    assert_eq!(forced.success(), "(a (; x ;) b)\n");
}

#[test]
fn json_has_the_extent_the_text_and_the_bindings() {
    let line = found("(pad ?n thru_hole ??rest)", &["--json", "--format", "?n"]);
    let expected = json!({
        "file": "r.kicad_mod", "line": 3, "column": 3, "end_line": 4, "end_column": 17,
        "text": "(pad 2 thru_hole\n    (at 1.50 0))",
        "bindings": {"n": "2", "rest": "((at 1.5 0))"},
        "formatted": "2",
    });
    assert_eq!(line.parse::<serde_json::Value>().unwrap(), expected);
}

#[test]
fn counts_and_names_go_by_file() {
    let files = footprint().with("none.scm", "(a)");
    let both = |option| {
        files
            .run(&["grep", option, "(pad $)", "r.kicad_mod", "none.scm"])
            .success()
    };
    assert_eq!(found("(pad $)", &["--count"]), "2\n");
    assert_eq!(both("--count"), "r.kicad_mod:2\nnone.scm:0\n");
    assert_eq!(both("-l"), "r.kicad_mod\n");
    assert_eq!(both("-q"), "");
}

#[test]
fn the_exit_status_is_that_of_grep() {
    let files = footprint();
    assert_eq!(files.run(&["grep", "(via $)", "r.kicad_mod"]).code, Some(1));
    let run = files.run(&["grep", "-o", "(tedit _)", "gone.scm", "r.kicad_mod"]);
    assert_eq!(run.failure("gone.scm: "), "(tedit 5E12)\n");
    assert_eq!(
        files
            .run(&["grep", "-q", "(tedit _)", "gone.scm", "r.kicad_mod"])
            .code,
        Some(0)
    );
}

#[test]
fn a_mistake_in_the_pattern_or_format_is_pointed_at() {
    let run = feed(&["grep", "(a #mny(b))"], "(a)");
    assert!(run.err.ends_with("\n  (a #mny(b))\n     ^\n"), "{run:?}");
    run.failure("pattern:1:4: ");
    feed(&["grep", "(a ?x)", "--format", "(b ?y)"], "").failure("format:1:4: ");
}

#[test]
fn a_runaway_search_is_an_error_and_not_a_miss() {
    let numbers: Vec<_> = (0..200).map(|number| number.to_string()).collect();
    let text = format!("\n({})", numbers.join(" "));
    let run = feed(&["grep", "--max-steps", "1000", "($ ?x $ ?x $)"], text);
    run.failure("<stdin>:2:1: the search passed its limit of 1000 steps");
}

#[test]
fn colour_is_there_only_when_asked_for() {
    assert!(found("(tedit _)", &["--color", "always"]).contains("\x1b[31m(tedit 5E12)\x1b[0m"));
    assert!(!found("(tedit _)", &[]).contains('\x1b'));
}

#[test]
fn a_line_break_that_the_dialect_cannot_escape_still_takes_one_line() {
    let text = "(set-info |a\r\nb| \"c\nd\")";
    let grep = |more: &[&str]| {
        let args = ["grep", "-o", "-d", "smtlib", "(set-info _ ?text)"];
        feed(&[&args, more].concat(), text).success()
    };
    assert_eq!(grep(&[]), "(set-info |a\\nb| \"c\\nd\")\n");
    assert_eq!(grep(&["-f", "{concat(text, 1)}"]), "\"c\\nd1\"\n");
}

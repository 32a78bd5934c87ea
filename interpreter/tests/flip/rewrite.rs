//! What `flip rewrite` changes, and what it shows.

use crate::sandbox::{Sandbox, feed};

const WIDEN: [&str; 3] = ["rewrite", "(width ?w) if w < 0.15", "(width 0.15)"];

#[test]
fn it_shows_a_diff_and_writes_only_when_told() {
    let board = |width| format!("(a\n 1\n 2\n 3\n (width {width})\n (width 0.20))");
    let files = Sandbox::new().with("a.kicad_pcb", board("0.1"));
    let run = |options: &[&str]| files.run(&[&WIDEN[..], &["a.kicad_pcb"], options].concat());
    let diff = "--- a.kicad_pcb\n+++ a.kicad_pcb\n@@ -2,5 +2,5 @@\n  1\n  2\n  3\n\
        - (width 0.1)\n+ (width 0.15)\n  (width 0.20))\n\\ No newline at end of file\n";
    assert_eq!(run(&[]).success(), diff);
    let check = run(&["--check"]);
    assert_eq!((check.code, &*check.out), (Some(1), diff));
    assert_eq!(files.text("a.kicad_pcb"), board("0.1"));

    assert_eq!(run(&["--write"]).err, "flip: changed 1 of 1 file\n");
    assert_eq!(files.text("a.kicad_pcb"), board("0.15"));
    assert_eq!(run(&["--check"]).success(), "");
}

#[test]
fn what_a_format_builds_is_not_matched_again() {
    let run = feed(
        &["rewrite", "--stdout", "(f ?x)", "(f (f ?x))"],
        "(f (f 1))",
    );
    assert_eq!(run.success(), "(f (f (f (f 1))))");
}

#[test]
fn rules_run_to_the_end_and_keep_the_spelling() {
    let rules = "transform swap: (+ ?a ?b) => (+ ?b ?a);
        (+ ?a 0) with +[swap] => ?a;
        (twice ?a) => (* 2 (+ 0 ?a));
        (* 2 ?a) if is_int(a) => #quote(+ ?a 0);";
    let files = Sandbox::new().with("my.rules", rules);
    let text = "(list (+ (twice 1.50) 0) ; why\n      (twice +7))";
    let run = files.feed(&["rewrite", "--stdout", "--rules", "my.rules"], text);
    assert_eq!(run.success(), "(list (* 2 1.50) ; why\n      (+ +7 0))");
}

#[test]
fn a_failure_in_one_match_leaves_the_whole_file() {
    let text = "(n 1)\n(n one)";
    let files = Sandbox::new()
        .with("a.scm", text)
        .with("loop.rules", "up: (n ?x) => (n (s ?x));");
    files
        .run(&["rewrite", "-w", "(n ?x)", "(n {x + 1})", "a.scm"])
        .failure("a.scm:2:1: ");
    let run = files.run(&[
        "rewrite",
        "-w",
        "--max-steps",
        "99",
        "-r",
        "loop.rules",
        "a.scm",
    ]);
    run.failure("a.scm:1:1: rewriting passed the limit of 99 steps; last rules fired: up");
    assert_eq!(files.text("a.scm"), text);
}

#[test]
fn a_value_that_the_dialect_cannot_spell_is_refused() {
    let files = Sandbox::new().with("a.kicad_mod", "(at 1 2)");
    let run = files.run(&["rewrite", "-w", "(at ?x ?y)", "(?x . ?y)", "a.kicad_mod"]);
    run.failure("a.kicad_mod:1:1: not rewritten: ");
    assert_eq!(files.text("a.kicad_mod"), "(at 1 2)");
}

#[test]
fn a_result_that_doubles_at_each_level_is_refused() {
    let text = format!("{}x{}", "(f ".repeat(60), ")".repeat(60));
    feed(&["rewrite", "(f ?x)", "(g ?x ?x)"], text).failure("the result would be over 256 MiB");
}

#[test]
fn options_that_cannot_work_together_say_why() {
    feed(&["rewrite", "(a)"], "").failure("give a pattern and a format, or --rules FILE");
    feed(&["rewrite", "-w", "a", "b"], "").failure("--write needs files");
    feed(&["rewrite", "--stdout", "a", "b", "x.scm", "y.scm"], "")
        .failure("--stdout takes one file");
}

#[test]
fn a_path_is_not_taken_for_a_forgotten_format_or_pattern() {
    let files = Sandbox::new()
        .with("a.scm", "(old)")
        .with("lib/b.scm", "(old)");
    for path in ["a.scm", "lib", "lib/", "."] {
        let run = files.run(&["rewrite", "-w", "(old)", path, "lib/b.scm"]);
        run.failure(&format!("expected a format, found the path `{path}`"));
        assert_eq!(files.text("lib/b.scm"), "(old)");
    }
    for args in [["grep", "a.scm", "lib"], ["rewrite", "a.scm", "new"]] {
        let run = files.run(&args);
        run.failure("expected a pattern, found the path `a.scm`");
    }
    for (format, new) in [("'lib", "(lib)"), ("/", "(/)")] {
        let run = files.run(&["rewrite", "--stdout", "old", format, "a.scm"]);
        assert_eq!(run.success(), new);
    }
}

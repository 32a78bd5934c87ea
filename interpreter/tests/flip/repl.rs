//! The prompt: editing rules, names, tracing, and rules that turn to the user.

use flipmatch::read::Encoding;

use crate::sandbox::{Sandbox, feed};

#[track_caller]
fn replay(transcript: &str) {
    Sandbox::new().replay(transcript);
}

#[test]
fn rules_are_added_changed_and_deleted() {
    replay(
        "
flip> infinite: (/ _ 0) => infinity
flip> :before infinite unknown: (/ 0 0) => undefined
flip> (list (/ 0 0) (/ 1 0))
(list undefined infinity)
flip> (/ ?a 1) => ?a
added main_1
flip> :change main_1 label unit
unit: (/ ?a 1) => ?a;
flip> :change infinite pattern (/ ?a 0)
infinite: (/ ?a 0) => infinity;
flip> :change infinite if a > 0
infinite: (/ ?a 0) if a > 0 => infinity;
flip> :change infinite format (infinity ?a)
infinite: (/ ?a 0) if a > 0 => (infinity ?a);
flip> transform swap: (* ?a ?b) => (* ?b ?a)
flip> :change unit: (* ?a 1) => ?a
unit: (* ?a 1) => ?a;
flip> :change unit with *[swap]
unit: (* ?a 1) with *[swap] => ?a;
flip> :delete unknown
flip> (list (/ 0 0) (/ (* 1 2) 0))
(list (/ 0 0) (infinity 2))
flip> :apply (/ (* 1 2) 0)
(/ (* 1 2) 0)
flip> :fetch unit
unit: (* ?a 1) with *[swap] => ?a;
flip> :delete swap unit
flip> :display
infinite: (/ ?a 0) if a > 0 => (infinity ?a);
",
    );
}

#[test]
fn subst_sees_names_and_rewrites_nothing() {
    replay(
        "
flip> zero: (+ ?a 0) => ?a
flip> :name y = (* (^ x 3) (cos x))
flip> :subst (+ t 0) x y
(* (^ (+ t 0) 3) (cos (+ t 0)))
flip> it
(* (^ t 3) (cos t))
flip> :subst n 'y (f 'y) where n = 1
(f 1)
",
    );
    Sandbox::new()
        .repl(":subst a b")
        .failure("expected three terms");
}

#[test]
fn terms_and_rules_may_take_several_lines() {
    replay(
        "
flip> ; a comment
flip> implies: (=> ?a ?b)
  ...   => (or (not ?a)
  ...          ?b)
flip> (=> p
  ...   q)
(or (not p) q)
flip> (or ?a ?b) => (| ?a ?b)
added main_1
",
    );
}

#[test]
fn names_are_replaced_once_and_not_under_a_quote() {
    replay(
        "
flip> :name a = (f a)
flip> (a 'a '(a) . a)
((f a) a (a) f a)
flip> (g a b) where a = 1 and b = (a it)
(g 1 (1 ((f a) a (a) f a)))
flip> :names
a = (f a)
flip> :forget a
flip> a
a
",
    );
}

#[test]
fn a_trace_shows_each_step_and_each_call_with_no_match() {
    replay(
        "
flip> step: (len (_ ??xs)) => (s (len (??xs)))
flip> :trace on
flip> (len (a))
  step: (len (a)) => (s (len ()))
  no match for (len ())
(s (len ()))
flip> :trace off
flip> (len (a))
(s (len ()))
",
    );
}

const SIGNS: &str = r#"flip> ask: (abs ?x) if query("Is", x, "positive?") => ?x
flip> get: (abs ?x) => (* {external("The sign of", x)} ?x)
"#;

#[test]
fn a_rule_asks_yes_or_no_or_for_a_value() {
    replay(&format!(
        "{SIGNS}\
flip> (+ (abs (* 2 a)) (abs b))
query: Is (* 2 a) positive?
yes or no> YES
query: Is b positive?
yes or no> n
external: The sign of b
value> (neg
  ... 1)
(+ (* 2 a) (* (neg 1) b))
"
    ));
}

#[test]
fn a_script_that_does_not_answer_loses_only_that_term() {
    let script = |rest| SIGNS.replace("flip> ", "") + rest;
    let run = feed(&["repl"], script("(abs a)\nperhaps\n(abs b)\nyes"));
    assert!(
        run.failure("<stdin>:3: answer yes or no")
            .ends_with("positive?\nb\n")
    );
    feed(&["repl"], script("(abs a)")).failure("the query got no answer");
}

const PAUSING: &str = r#"flip> stop: (f ?x) if pause("at", x) => never
flip> one: (f _) => 1
flip> two: (f _) => 2
"#;

#[test]
fn a_paused_term_goes_on_with_the_rules_as_they_then_are() {
    replay(&format!(
        "{PAUSING}\
flip> :let r = (list (f a) (f b) (f c) (f d))
pause: at a
paused> (other term)
(other term)
paused> :resume
pause: at b
paused> :resume two
pause: at c
paused> :delete stop
paused> :change one format 3
one: (f _) => 3;
paused> :resume
(list 1 2 3 3)
flip> :names
r = (list 1 2 3 3)
"
    ));
}

#[test]
fn a_paused_term_can_be_started_again_or_given_up() {
    replay(&format!(
        "{PAUSING}\
flip> (f a)
pause: at a
paused> :clear
flip> (list (f b) n)
pause: at b
paused> :name n = 7
paused> :delete stop one
paused> :restart
(list 2 7)
"
    ));
}

#[test]
fn a_pause_outlasts_mistakes_and_a_second_pause() {
    let script = |rest| PAUSING.replace("flip> ", "") + rest;
    let run = feed(
        &["repl"],
        script("(f a)\n(f b)\n:resume three\n:resume two"),
    );
    assert!(
        run.err.contains("<stdin>:6: ") && run.err.contains("`three`"),
        "{run:?}"
    );
    assert_eq!(
        run.failure("<stdin>:5: another term is paused"),
        "pause: at a\npause: at b\n2\n"
    );
    feed(&["repl"], script("(f a)")).failure("the script ended while a term was paused");
}

#[test]
fn a_mistake_is_reported_with_its_line_and_changes_nothing() {
    let mistakes = [
        ("b: (g ?x) => ?y", "\n  b: (g ?x) => ?y\n               ^"),
        ("a: (g) => 2", "`a`"),
        ("b: (g) => 2; c: (h) => ?y", "`y`"),
        (":before z (g) => 2", "`z`"),
        (":delete a z", "`z`"),
        (":change a format ?y", "`y`"),
        (":change a: (f) => 2; (g) => 3", "one"),
        (":change a colour red", "pattern, with, if, format or label"),
        (":display z", "no rule has the label, head or group `z`"),
        (":forget z", "there is no name `z`"),
        (":group 1st", "cannot name a group"),
        (":let x=1", "expected `NAME = TERM`"),
        (":resume", "nothing is paused"),
        (":trace", "usage: :trace on|off"),
        (":dlete a", "there is no command `:dlete`"),
        ("(f))", "in the term, line 1, column 4"),
        ("f x", "expected `where` or the end of the line, found `x`"),
    ];
    for (mistake, message) in mistakes {
        let run = feed(&["repl"], format!("a: (f) => 1\n{mistake}\n:display"));
        assert!(
            run.err.starts_with("flip: <stdin>:2: "),
            "{mistake}: {run:?}"
        );
        assert_eq!(run.failure(message), "a: (f) => 1;\n", "{mistake}");
    }
    feed(&["repl"], "\n(f\n(g)").failure("<stdin>:2: in the term, line 1, column 1");
}

#[test]
fn a_runaway_set_is_stopped_and_the_prompt_goes_on() {
    let run = feed(
        &["repl", "--max-steps", "500"],
        "up: (n ?x) => (n (s ?x))\n(n 0)\nok",
    );
    assert_eq!(
        run.failure("limit of 500 steps; last rules fired: up"),
        "ok\n"
    );
}

#[test]
fn a_deep_term_is_read_rewritten_and_printed() {
    let deep = |atom| format!("{}{atom}{}\n", "(s ".repeat(100_000), ")".repeat(100_000));
    assert!(
        feed(&["repl"], format!(":name n = 0\nz: 0 => z\n{}", deep("n"))).success() == deep("z")
    );
}

#[test]
fn a_script_may_be_saved_on_windows() {
    for encoding in [Encoding::Utf8WithMark, Encoding::Utf16Le] {
        let script =
            encoding.encode("a: (f ?x) => (é ?x)\r\n:trace off\r\n(f 1)\r\n:quit\r\nunread");
        assert_eq!(feed(&["repl"], script).success(), "(é 1)\n");
    }
    feed(&["repl"], b"a\n\"caf\xe9\"").failure("<stdin>:2: the line is not UTF-8");
}

#[test]
fn the_dialect_decides_how_atoms_are_read() {
    assert_eq!(
        feed(&["repl", "--dialect", "kicad"], "(tedit 5E12)").success(),
        "(tedit 5E12)\n"
    );
}

#[test]
fn the_transcripts_in_the_manual_are_true() {
    let blocks = include_str!("../../../docs/command.md").split("```");
    let transcripts: Vec<_> = blocks
        .filter_map(|block| block.strip_prefix("text"))
        .filter(|block| block.contains("flip> "))
        .collect();
    assert_eq!(transcripts.len(), 2);
    transcripts.into_iter().for_each(replay);
}

#[test]
fn an_operator_is_fetched_by_the_words_that_delete_it() {
    let script = "operator +: commutative\n:fetch operator +\n";
    let shown = Sandbox::new().repl(script).success();
    assert_eq!(shown, "operator +: commutative;\n");
}

//! Storing, restoring and exporting rules.

use flipmatch::read::Encoding;
use flipmatch_interpreter::Syntax;

use crate::sandbox::Sandbox;

/// As `:store` wrote it. Every later `flip` must go on reading it, so it is never edited.
const VERSION_1: &str = include_str!("../fixtures/version-1.rules");

fn with_version_1() -> Sandbox {
    Sandbox::new().with("v1.rules", VERSION_1)
}

#[test]
fn a_file_of_version_1_restores_runs_and_stores_as_it_was() {
    let files = with_version_1();
    files.replay(
        "
flip> :restore v1.rules
restored algebra: 3 rules, 1 name
restored signs: 2 rules, 0 names
flip> (abs sample)
query: Is 3 positive?
yes or no> yes
3
flip> :store \"a copy.rules\"
stored algebra: 3 rules, 1 name
stored signs: 2 rules, 0 names
",
    );
    assert_eq!(files.text("a copy.rules"), VERSION_1.replace("\r\n", "\n"));
}

#[test]
fn rewrite_takes_groups_of_a_stored_file() {
    let files = with_version_1();
    let rewrite = |options: &[&str]| {
        files.feed(
            &[&["rewrite", "--stdout", "-r", "v1.rules"], options].concat(),
            "(abs (+ 0 1.50))",
        )
    };
    assert_eq!(rewrite(&["--group", "algebra"]).success(), "(abs 1.50)");
    rewrite(&[]).failure("`query`: only `flip repl` has a user to ask");
    rewrite(&["-g", "sign"]).failure("there is no group `sign`; the groups are algebra, signs");
}

#[test]
fn declarations_and_where_are_stored_and_restored() {
    let files = Sandbox::new();
    files.replay(
        "
flip> pure;
flip> operator +: associative, commutative, identity 0
flip> twice: (+ ?x ?x) where ?y = (double ?x) => ?y;
flip> (+ b 0 (+ a b))
(+ a (double b))
flip> :store sums.rules
stored main: 3 rules, 0 names
flip> :delete operator +
flip> (+ b 0 (+ a b))
(+ b 0 (+ a b))
",
    );
    files.replay(
        "
flip> :restore sums.rules
restored main: 3 rules, 0 names
flip> (+ c (+ c a))
(+ a (double c))
",
    );
}

#[test]
fn rewrite_keeps_operators_in_normal_form_and_shares_work() {
    let rules = "
        operator +: associative, commutative, identity 0;
        (+ ?x ?x) => (twice ?x);
        (sum ?a ?b) => #quote(+ ?a ?a ?b);
        (both z) => done;
        (both (s ?n)) => (first (both ?n) (both ?n));
        (first ?a _) => ?a;
    ";
    let files = Sandbox::new().with("laws.rules", rules);
    let rewrite = |text: &str| files.feed(&["rewrite", "--stdout", "-r", "laws.rules"], text);
    assert_eq!(
        rewrite("(f (+ (g  b) 0 (+ 1.50 a a)))").success(),
        "(f (+ 1.50 (g  b) (twice a)))"
    );
    assert_eq!(rewrite("(sum b a)").success(), "(+ a b b)");
    let deep = format!("(both {}z{})", "(s ".repeat(50), ")".repeat(50));
    assert_eq!(rewrite(&deep).success(), "done");
}

#[test]
fn groups_are_stored_restored_and_wiped_by_name() {
    let files = Sandbox::new();
    files.replay(
        "
flip> :group first
flip> a: (f 1) => one
flip> :group second
flip> b: (f _) => many
flip> g: (g) => nothing
flip> :before a z: (f 0) => none
flip> :name n = 2
flip> :group third g n
flip> :store my.rules first
stored first: 2 rules, 0 names
flip> :store my.rules second third
stored second: 1 rule, 0 names
stored third: 1 rule, 1 name
flip> :wipe my.rules second
wiped second: 1 rule, 0 names
flip> :groups my.rules
first: 2 rules, 0 names
third: 1 rule, 1 name
",
    );
    let run = files.repl(":restore my.rules first\n(list (f 0) (f 1) (f n) (g))");
    assert_eq!(
        run.success(),
        "restored first: 2 rules, 0 names\n(list none one (f n) (g))\n"
    );
}

#[test]
fn rules_keep_their_order_across_groups() {
    let files = Sandbox::new();
    let rules = "a: (f 0) => 0;\nb: (f 1) => 1;\nc: (f _) => 2;\n";
    files
        .repl(&format!("{rules}:group other b\n:store my.rules"))
        .success();
    assert_eq!(
        files.feed(&["repl", "my.rules"], ":display").success(),
        rules
    );
}

#[test]
fn nothing_is_overwritten_unasked() {
    let files = with_version_1()
        .with("notes.txt", "Dear diary")
        .with("hand.rules", "(f) => 1;");
    let script = |command: &str| format!(":group signs\nmine: (abs _) => 0\n{command}\n:display");
    let refusals = [
        (
            ":store v1.rules",
            "v1.rules has another group `signs`; use :store!",
        ),
        (
            ":restore v1.rules",
            "there is another group `signs` here; use :restore!",
        ),
        (":store hand.rules", "hand.rules was not written by :store"),
        (":store! notes.txt", "not stored: notes.txt:1:"),
        (":export Signs notes.txt", "notes.txt exists; use :export!"),
    ];
    for (command, message) in refusals {
        assert_eq!(
            files.repl(&script(command)).failure(message),
            "mine: (abs _) => 0;\n"
        );
    }
    assert_eq!(files.text("v1.rules"), VERSION_1);
    assert_eq!(files.text("notes.txt"), "Dear diary");
    assert_eq!(files.text("hand.rules"), "(f) => 1;");

    assert!(
        !files
            .repl(&script(":restore! v1.rules"))
            .success()
            .contains("mine")
    );
    files.repl(&script(":store! v1.rules")).success();
    let expected = VERSION_1.lines().filter(|line| !line.starts_with("abs_2"));
    let expected = expected.map(|line| {
        if line.starts_with("abs_1") {
            "mine: (abs _) => 0;"
        } else {
            line
        }
    });
    assert!(files.text("v1.rules").lines().eq(expected));
}

#[test]
fn a_file_that_would_not_restore_is_not_written() {
    let files = with_version_1();
    files
        .repl("zero: (f) => 0\n:store v1.rules")
        .failure("the label `zero` is in group `algebra` and again in group `main`");
    assert_eq!(files.text("v1.rules"), VERSION_1);
    files
        .repl(":restore v1.rules\n:group part zero\n:store new.rules part")
        .failure("`swap`");
    assert!(!files.path("new.rules").exists());
}

#[test]
fn a_file_edited_on_windows_stays_as_windows_saved_it() {
    let saved =
        |text: &str| Encoding::Utf16Le.encode(&text.replace("\r\n", "\n").replace('\n', "\r\n"));
    let files = Sandbox::new().with("v1.rules", saved(VERSION_1));
    files.repl("a: (f) => 1\n:store v1.rules").success();
    assert_eq!(
        files.bytes("v1.rules"),
        saved(&format!("{VERSION_1}\n//! group main\na: (f) => 1;\n"))
    );
}

#[test]
fn a_bad_file_is_reported_with_its_place() {
    let bad = [
        (
            "//! flip rules version 2 and more\n???",
            "bad.rules:1:1: the file is of version 2",
        ),
        (
            "//! flip rules version 1 dialect wat\n",
            "use `flip repl --dialect wat`",
        ),
        ("(f) => 1;\n(g) => ?x;", "bad.rules:2:8: "),
        (
            "(f) => 1;\n//! grope x",
            "bad.rules:2:1: expected `//! group NAME`",
        ),
        ("//! name x = (a", "bad.rules:1:1: "),
    ];
    for (text, message) in bad {
        Sandbox::new()
            .with("bad.rules", text)
            .run(&["repl", "bad.rules"])
            .failure(message);
    }
}

#[test]
fn a_directive_inside_a_comment_or_a_string_is_not_one() {
    let text = "/* old\n//! group a\n*/ (f) => \"\n//! group b\n\"";
    let files = Sandbox::new().with("my.rules", text);
    assert_eq!(
        files.repl(":groups my.rules").success(),
        "main: 1 rule, 0 names\n"
    );
}

// The library's tests compile a block. These methods are all that the command adds to one.
struct Exported;
include!("../../src/bin/flip/repl/asking.rs.in");

#[test]
fn an_export_is_the_block_of_the_library_and_the_methods_that_it_calls() {
    let files = with_version_1();
    files
        .repl(":restore v1.rules\n:export Signs signs.rs")
        .success();
    let unused = |_: &[_]| Ok(flipmatch::Value::nil());
    let syntax = Syntax::new()
        .function("query", .., unused)
        .function("external", .., unused);
    let block = syntax.rules(VERSION_1).unwrap().export("Signs").unwrap();
    let methods = include_str!("../../src/bin/flip/repl/asking.rs.in").replace("Exported", "Signs");
    assert_eq!(files.text("signs.rs"), format!("{block}\n{methods}"));

    let plain = "twice: (f ?x) => (?x ?x)";
    let block = syntax.rules(plain).unwrap().export("Plain").unwrap();
    assert_eq!(
        files.repl(&format!("{plain}\n:export Plain")).success(),
        block
    );
    files
        .repl("p: (f) if pause() => 1\n:export P")
        .failure("compiled rules cannot pause");
}

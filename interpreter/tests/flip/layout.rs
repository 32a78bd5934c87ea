//! What a rewrite does to spacing, spelling and comments.

use crate::sandbox::feed;

#[track_caller]
fn check_in(dialect: &str, rule: &str, old: &str, new: &str) {
    let (pattern, format) = rule.split_once(" => ").unwrap();
    let run = feed(
        &["rewrite", "--stdout", "--dialect", dialect, pattern, format],
        old,
    );
    assert_eq!(run.success(), new);
}

#[track_caller]
fn check(rule: &str, old: &str, new: &str) {
    check_in("lisp", rule, old, new);
}

#[test]
fn a_changed_atom_changes_nothing_else() {
    check(
        "(old ??xs) => (new ??xs)",
        "#| a |#\n( top [ old\t1.50 ; b\n  #;c |d| \"\\x41;\" ] 1e3 )  ",
        "#| a |#\n( top [ new\t1.50 ; b\n  #;c |d| \"\\x41;\" ] 1e3 )  ",
    );
}

#[test]
fn literals_are_spelled_as_in_the_format_unless_the_file_has_them() {
    check(
        "(size 0.1 _) => (size 0.1 2.50)",
        "(size 0.100 1)",
        "(size 0.100 2.50)",
    );
}

#[test]
fn parts_that_change_places_take_their_comments_along() {
    check(
        "(if (not ?c) ?a ?b) => (if ?c ?b ?a)",
        "(if (not ok)\n    (stop) ; bad\n    ;; good\n    (go  1.0))",
        "(if ok\n    ;; good\n    (go  1.0)\n    (stop) ; bad\n    )",
    );
    check(
        "(at ?x ?y) => (at ?y ?x)",
        "(at 1.50\n  -0.0)",
        "(at -0.0\n  1.50)",
    );
}

#[test]
fn a_dropped_element_takes_its_line_and_leaves_its_comment() {
    let rule = "(pad ??a (uuid _) ??b) => (pad ??a ??b)";
    check(
        rule,
        "(pad 1\n\t(uuid u)\n\t(net 2)\n)",
        "(pad 1\n\t(net 2)\n)",
    );
    check(
        rule,
        "(pad 1\n\t(uuid u) ; c\n\t(net 2)\n)",
        "(pad 1 ; c\n\t(net 2)\n)",
    );
}

#[test]
fn a_new_element_is_laid_out_like_its_neighbours() {
    let rule = "(pad ??xs) => (pad ??xs (net 0))";
    check(rule, "(pad 1 (at 0 0))", "(pad 1 (at 0 0) (net 0))");
    check(
        rule,
        "(pad 1\r\n\t(at 0 0)\r\n)",
        "(pad 1\r\n\t(at 0 0)\r\n\t(net 0)\r\n)",
    );
}

#[test]
fn comments_outlive_the_list_they_were_in() {
    check(
        "(begin ?x) => ?x",
        "(f\n  (begin ; why\n    (g)))",
        "(f\n  ; why\n  (g))",
    );
    check_in(
        "wat",
        "(block ?x) => ?x",
        "(f (block (; why ;) $x))",
        "(f (; why ;) $x)",
    );
    check_in(
        "kicad",
        "(b ?x) => ?x",
        "(a (b\n# why\n c))",
        "(a \n# why\n c)",
    );
}

#[test]
fn a_function_hands_on_the_spelling_of_its_arguments() {
    check("(f ?a ?b) => {max(a, b)}", "(f 1.0 2.50)", "2.50");
    check(
        "(f ??xs) => {reverse(xs)}",
        "(f (a #|1|#) (a #|2|#) 1.50)",
        "(1.50 (a #|2|#) (a #|1|#))",
    );
}

#[test]
fn atoms_that_come_to_touch_are_parted() {
    check("(id ?x) => ?x", "(a(id b)c)", "(a b c)");
    check("(id ?x) => ?x", ",(id @b)", ", @b");
    check("(id ?x) => ?x", r"(a (id #\))c)", r"(a #\) c)");
}

#[test]
fn what_touched_before_may_go_on_touching() {
    check("x => y", "(#|c|#x #|c|#[x][x]z)", "(#|c|#y #|c|#[y][y]z)");
}

#[test]
fn quote_marks_and_dots_stay() {
    check(
        "old => new",
        "('old `(a ,old) (b . old))",
        "('new `(a ,new) (b . new))",
    );
    check("(quote ?x) => (list ?x)", "(f 'a)", "(f (list a))");
    check(
        "(f . ?rest) => (g . ?rest)",
        "(f 1.0  2.00 . x)",
        "(g 1.0  2.00 . x)",
    );
}

#[test]
fn matches_inside_carried_parts_are_rewritten_too() {
    check(
        "(+ ?a ?b) => (add ?b ?a)",
        "(+ (+ 1.0  02)\n   x)",
        "(add x\n   (add 02  1.0))",
    );
}

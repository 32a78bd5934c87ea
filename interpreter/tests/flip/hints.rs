//! The notations of the papers keep the meaning that they have here, and get a warning.

use crate::sandbox::{Sandbox, feed};

#[test]
fn a_bare_number_for_a_mark() {
    let grep = feed(&["grep", "($ $1 $ 2 $)"], "(a b a) (a 2)");
    assert!(
        grep.out.contains("(a 2)") && !grep.out.contains("(a b a)"),
        "{grep:?}"
    );
    assert_eq!(
        grep.err,
        "flip: warning: pattern:1:9: `$ 2` is a gap and the number 2; write `$ #2` for the mark, \
         `$2` for a segment of that length, or `.. 2` for the number\n  ($ $1 $ 2 $)\n          ^\n"
    );
    feed(&["grep", "($ $1 .. 2 $)"], "(a 2)").success();

    let rewrite = feed(&["rewrite", "(a $)", "(2 1)"], "(a b)");
    assert!(rewrite.out.contains("\n+(2 1)"), "{rewrite:?}");
    assert!(
        rewrite
            .err
            .contains("warning: format:1:2: this format uses nothing from the match")
    );
    feed(&["rewrite", "(a $)", "({2} 1)"], "(a b)").success();
}

#[test]
fn in_rules() {
    let sandbox = Sandbox::new().with(
        "r.rules",
        "//! flip rules version 1 dialect lisp\nr: (f $x) => g;\n",
    );
    let rewrite = sandbox.feed(&["rewrite", "--rules", "r.rules"], "(f $x)");
    assert!(rewrite.out.contains("\n+g"), "{rewrite:?}");
    assert!(
        rewrite
            .err
            .contains("warning: r.rules:2:7: `$x` is a symbol here")
    );

    let repl = sandbox.repl("r: (f $ 1) => g\n:change r pattern (f ?xs...)\n");
    assert_eq!(
        (repl.code, repl.err.matches("warning: rule:1:").count()),
        (Some(0), 2),
        "{repl:?}"
    );
}

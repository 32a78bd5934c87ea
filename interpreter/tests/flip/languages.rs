//! What each language reads as one datum is one element, and what is written reads back in it.

use crate::sandbox::{Run, Sandbox};

fn run(extension: &str, args: &[&str], text: &str) -> Run {
    let name = format!("a.{extension}");
    let files = Sandbox::new().with(&name, text);
    files.run(&[args, &[&name]].concat())
}

fn rewrite(extension: &str, rule: &str, text: &str) -> Run {
    let (pattern, format) = rule.split_once(" => ").unwrap();
    run(extension, &["rewrite", "--stdout", pattern, format], text)
}

/// Each case is a rule, a text, and what the rule makes of it.
#[track_caller]
fn check(extension: &str, cases: &[(&str, &str, &str)]) {
    for (rule, old, new) in cases {
        assert_eq!(rewrite(extension, rule, old).success(), *new, "{rule}");
    }
}

/// Each of `data` is one element: it is moved whole, and copied whole.
#[track_caller]
fn check_each_is_one_datum(extension: &str, data: &[&str]) {
    let lines = |line: fn(&str) -> String| data.iter().map(|it| line(it)).collect::<String>();
    let old = lines(|datum| format!("(probe {datum} z)\n"));
    let new = lines(|datum| format!("(probe z {datum})\n"));
    check(extension, &[("(probe ?a z) => (probe z ?a)", &old, &new)]);
}

/// Each case is a rule, a text that it must not be applied to, and the reason given.
#[track_caller]
fn check_refused(extension: &str, cases: &[(&str, &str, &str)]) {
    for (rule, text, reason) in cases {
        assert_eq!(rewrite(extension, rule, text).failure(reason), "");
    }
}

#[track_caller]
fn found(extension: &str, pattern: &str, text: &str) -> String {
    let run = run(extension, &["grep", "-o", pattern], text);
    assert_eq!(run.err, "");
    run.out.lines().collect::<Vec<_>>().join(" / ")
}

const SWAP: &str = "(if ?c ?a ?b) => (if (not ?c) ?b ?a)";
const RENAME: &str = "(old ?x) => (new ?x)";

#[test]
#[rustfmt::skip]
fn every_datum_of_each_language_is_one_element() {
    check_each_is_one_datum("scm", &[
        "#(1 2)", "#u8(1)", "#vu8(1 2)", "#f32(1.0)", "#2((a) (b))", "#1@1(a)", "(k . #(1 2))",
        "'#0=(a . #0#)", "#$(f x)", "#$@(f x)", "#~(f #+x)", "#`(a #,b #,@c)", "#'(a)", "#&(a)",
        r"#\(", r"#\;", r"#\x41", r"#\ ", "#{a b}#", "|a b|", "a|b c|d", r"a\x20;b", "#:key",
        "#!eof", "#true", "#*101", "#e1.5", "a'b", r#""\x41 \x41; \u0041 \0""#, "#u8\"a b\"",
    ]);
    check_each_is_one_datum("rkt", &[
        "{a b}", "#[1 2]", "#hash((a . 1))", "#s(p 1)", "#rx\"a b\"", "#px#\"\\\\d\"", "#\"a\"",
        "(a . < . b)", r"a\ b", r"|a\|", "#%app", "#<<END\n) \"\nEND\n", r#""\e\101""#,
    ]);
    check_each_is_one_datum("lisp", &[
        "#+sbcl (a)", "#-(or a b) x", "#+a #+b x", "#p\"a b\"", "#P \"a\"", ":|first name|", r"a\ b",
        "p::|a b|c", "`(x,y ,@z ,.w)", "'([ a)", "\"#\\Newline\"", r"#\)", r"#\Space", "#(1 2)",
        "#3(a)", "#2A((1) (2))", "#S(p :x 1)", "#C(1 2)", "#.(f)", "#1=(a . #1#)", "#:g", "#*10",
        "#36rZ", "sb-ext::(a b)", "(a . #+b c #-b d)", "a\u{a0}b",
    ]);
    check_each_is_one_datum("el", &[
        r"?\;", r#"?\""#, "?(", r"?\C-\M-x", r"?\^?", r"?\N{LATIN SMALL LETTER A}", r"?\s", r"?\ ",
        r#""\C-x\M-\e\(\d""#, "[a b]", "#s(p 1)", "#(\"a\" 0 1 (b c))", "#[0 \"\" [] 1]", r"a\ b",
        "#&3\"a\"", "#1=(a . #1#)", "##", "|", "`(a,b)",
    ]);
    check_each_is_one_datum("clj", &[
        "[a b]", "{:a 1, :b 2}", "#{a}", "#?(:clj 1)", "#?@(:clj [1])", r#"#"\d+\"""#, "#(f % 1)",
        "^:m x", "^{:a 1} [x]", "#inst \"2020\"", "#:n{:a 1}", "#::{:a 1}", "@a", "`(~a ~@b)", "#'a",
        r"\(", r"\;", r"\newline", "##Inf", "a'", "(. a b)",
    ]);
}

#[test]
#[rustfmt::skip]
fn a_vector_is_no_call_and_the_search_goes_inside_it() {
    let kept = |rule, text| (rule, text, text);
    check(
        "scm",
        &[
            kept(SWAP, "(if ok #(1 2))"),
            kept("(car ?x) => ?x", "(define v #(car x))"),
            kept("(?a ?b ?c) => (?c ?b ?a)", "#(1 2) #(1 2 3) (k . #(1))"),
            kept("(?a . ?b) => (?b . ?a)", "#(1 2) #()"),
            kept("(k _ . _) => gone", "(k . #(1 2))"),
            (RENAME, "#((old 1) ; c\n 2)", "#((new 1) ; c\n 2)"),
            ("old => new", "(k . #(old 1.50))", "(k . #(new 1.50))"),
            ("(k . ?v) => (k ?v)", "(k . #(1.50  2))", "(k #(1.50  2))"),
            ("(k ?v) => (k . ?v)", "(k #(1.50  2))", "(k . #(1.50  2))"),
            ("(k . ?v) => (j 0 . ?v)", "(k . #(a (k . b)))", "(j 0 . #(a (j 0 . b)))"),
        ],
    );
    check(
        "clj",
        &[
            ("(old ?x) => ?x", "(let [old 1] (old x))", "(let [old 1] x)"),
            ("old => new", "{:a old} #{old} ^old x", "{:a new} #{new} ^new x"),
            (RENAME, "(map #(old %) xs)", "(map #(new %) xs)"),
            ("(f ?v) => (g (h ?v))", "(f [1])", "(g (h [1]))"),
        ],
    );
    let text = "(f [a [x]]) (f [a]) (f (a))";
    assert_eq!(found("clj", "(f #deep(x))", text), "(f [a [x]])");
    assert_eq!(found("clj", "(f ?v) if v.is_pair()", text), "(f (a))");
    assert_eq!(found("clj", "(f ?v) if v.len() == 2 && v.first() == 'a", text), "(f [a [x]])");
    assert_eq!(found("clj", "(f ?v ?v)", "(f [1] [1]) (f [1] (1))"), "(f [1] [1])");
    assert_eq!(found("el", "_", "[a ; c\n b]"), "[a b] / a / b");
}

#[test]
#[rustfmt::skip]
fn a_pattern_may_use_the_brackets_and_prefixes_of_its_language() {
    check(
        "clj",
        &[
            ("(let [?n ?v] ?n) => ?v", "(let [a 1] a) (let (a 1) a)", "1 (let (a 1) a)"),
            ("[??xs] => [0 ??xs]", "[a ; c\n b]", "[0 a ; c\n b]"),
            ("(vector ??xs) => [??xs]", "(vector 1 2) (vector)", "[1 2] []"),
            ("[??xs] => (list ??xs)", "[1 2]", "(list 1 2)"),
            ("{:keys [??k], :as ?m} => {:as ?m :keys [??k x]}", "{:keys [a] :as m}", "{:as m :keys [a x]}"),
            ("(hash-set ??xs) => (into #{??xs} {})", "(hash-set 1 2)", "(into #{1 2} {})"),
            ("(deref ?x) => @?x", "(deref a)", "@a"),
        ],
    );
    check(
        "lisp",
        &[
            ("#+sbcl ?x => ?x", "(#+SBCL a #+ccl b)", "(a #+ccl b)"),
            ("(f ?g) => (f #'?g #p\"a\" #(1))", "(f g)", "(f #'g #p\"a\" #(1))"),
            (":|a b| => :ab", "(:|a b| |:a b|)", "(:ab |:a b|)"),
            ("(unquote ?x) => (unquote (f ?x))", "`(a ,b)", "`(a ,(f b))"),
        ],
    );
    check("el", &[(r"(eq ?c ?\;) => (eq ?c ?\))", r"(eq c ?\;)", r"(eq c ?\))")]);
    check("scm", &[("[a ?x] => [b ?x]", "(a 1) [a 2]", "(b 1) [b 2]")]);

    let args = ["grep", "(k . ?v)", "-o", "-f", "(?v #'a #(0) . ?v)"];
    let printed = run("scm", &args, "(k . #(1.50))").success();
    assert_eq!(printed, "(#(1.50) #'a #(0) . #(1.50))\n");
    let printed = run("clj", &["grep", "--json", "(f ?v)"], "(f [1 #{a} @b])").success();
    assert!(printed.contains(r#""v":"[1 #{a} @b]""#), "{printed}");
    run("clj", &["grep", "(a ?x]"], "").failure("pattern:1:1: this `(` is never closed");
    let mistake = run("clj", &["grep", "[a #mny(b)]"], "");
    assert!(mistake.err.ends_with("\n  [a #mny(b)]\n     ^\n"), "{mistake:?}");
}

#[test]
#[rustfmt::skip]
fn headers_directives_and_discarded_data_are_comments() {
    check(
        "scm",
        &[
            (RENAME, "#!/bin/sh\nexec (old 0) \"\n!#\n(old 1)", "#!/bin/sh\nexec (old 0) \"\n!#\n(new 1)"),
            (RENAME, "#!/usr/bin/env chibi\n(old 1)", "#!/usr/bin/env chibi\n(new 1)"),
            (RENAME, "(OLD 1) #!fold-case (OLD 2) #!no-fold-case (OLD 3)", "(OLD 1) #!fold-case (new 2) #!no-fold-case (OLD 3)"),
            (RENAME, "#lang racket\n{old 1}", "#lang racket\n{new 1}"),
            (RENAME, "(use-modules (a))\n(| (old 1) |)", "(use-modules (a))\n(| (new 1) |)"),
        ],
    );
    let text = "#_(old 1) (f #_ #_ (old 2) 3 (old, 4))";
    check("clj", &[(RENAME, text, "#_(old 1) (f #_ #_ (old 2) 3 (new, 4))")]);
}

#[test]
#[rustfmt::skip]
fn common_lisp_is_read_as_sbcl_reads_it() {
    check(
        "lisp",
        &[
            ("(progn _ ??r) => (progn ??r)", "(progn #+(or) (dump) (work))", "(progn (work))"),
            ("(not ?x) => (null ?x)", "#+(not a) (not b)", "#+(not a) (null b)"),
            ("(load ?f ??r) => (load (truename ?f) ??r)", "(load #p\"init.lisp\")", "(load (truename #p\"init.lisp\"))"),
            ("old-name => new-name", "(DEFUN OLD-NAME (X)) (old-name Y)", "(DEFUN new-name (X)) (new-name Y)"),
            ("Old => New", r"(old |OLD| O\LD |old| \old)", r"(New New New |old| \old)"),
            ("(f ?x) if x.starts_with(\"A\") => ?x", "(F Ab)", "Ab"),
            ("y => z", "`(x,y)", "`(x,z)"),
            (SWAP, "`(if ,c . ,rest)", "`(if ,c . ,rest)"),
            ("(f ?n) => (f {n + 1})", "(f 10.) (f #x10)", "(f 11) (f 17)"),
        ],
    );
    assert_eq!(found("lisp", r"#\a", r"#\a #\A"), r"#\a");
    assert_eq!(found("lisp", "\"n\"", r#""\n" "N""#), r#""\n""#);
}

#[test]
#[rustfmt::skip]
fn emacs_lisp_is_read_as_emacs_reads_it() {
    let (old, new) = (r"(when (eq c ?\;) (old 1))", r"(when (eq c ?\;) (new 1))");
    check("el", &[(RENAME, old, new), ("(id ?x) => ?x", "(a (id ?))b)", "(a ?) b)")]);
    assert_eq!(found("el", r#""\^X""#, r#""\C-x" "\30" "x""#), r#""\C-x" / "\30""#);
}

#[test]
#[rustfmt::skip]
fn new_atoms_are_spelled_for_the_language() {
    let symbol = "(f ?s) => {to_symbol(s)}";
    let names = r#"(f "a b") (f "12") (f "x|") (f "ok")"#;
    check("scm", &[(symbol, names, r"|a b| |12| |x\|| ok")]);
    check("rkt", &[(symbol, names, r"|a b| |12| |x|\||| ok")]);
    check("lisp", &[(symbol, names, r"|a b| |12| |x\|| ok")]);
    check("el", &[(symbol, names, r"a\ b \12 x| ok")]);
    let (old, new) = ("(use-modules) (f \"a b\")", "(use-modules) #{a b}#");
    check("scm", &[(symbol, old, new)]);

    let string = "(f ?s) => {concat(s, 1)}";
    let text = "(f \"a\n\\\"\\\\\")";
    check("lisp", &[(string, text, "\"a\n\\\"\\\\1\"")]);
    for extension in ["scm", "el", "clj"] {
        check(extension, &[(string, text, r#""a\n\"\\1""#)]);
    }
    check("el", &[(string, r#"(f "\M-x")"#, r#""\M-x1""#)]);
}

#[test]
#[rustfmt::skip]
fn what_the_language_would_not_read_is_never_written() {
    check_refused(
        "clj",
        &[
            ("a => {to_symbol(\"x y\")}", "a", "the clojure dialect has no way to write `|x y|`"),
            ("a => (b . c)", "a", "no way to write a dotted tail"),
            ("a => 1+", "a", "neither a number nor a symbol"),
            (":a => :b", "{:a 1 :b 2}", "a key twice"),
            ("(old ?x) => ?x", "^String (old 1)", "metadata"),
            ("(old ?x) => ?x", "#(old %)", "would become what is no list"),
            ("(old ?x) => ?x", "#(old {:a %})", "would become what is no list"),
        ],
    );
    check_refused(
        "lisp",
        &[
            ("(progn ?x) => ?x", "`(progn ,@body)", "`,@` would follow a backquote"),
            ("\"a\" => (f)", "#p\"a\"", "`#p` would have no string"),
            ("(f ?a ?b) => (f ?b ?a)", "(f #1=(a) #1#)", "`#1#` would have no `#1=`"),
        ],
    );
    check_refused(
        "scm",
        &[
            ("1 => 256", "#u8(1)", "no byte"),
            ("a => Big", "#!fold-case a", "would not read back"),
        ],
    );
}

#[test]
#[rustfmt::skip]
fn unknown_syntax_is_pointed_at_and_the_file_left_alone() {
    let unknown = "is not syntax that flip knows";
    for (extension, text, message) in [
        ("scm", "(old 1)\n (#/a(/ b)", "a.scm:2:3: `#/a(/` is not syntax that flip knows in scheme"),
        ("scm", "(old 1) (a |\n b |)", "a.scm:1:12: this `|` is not closed on its line"),
        ("scm", "(old 1) #!curly-infix {a + b} !#", unknown),
        ("scm", r#"(old 1) "\q""#, "a.scm:1:10: not a valid escape"),
        ("rkt", "#lang scribble/manual\n(old 1)", "may have a syntax of its own"),
        ("lisp", "(old 1) #?\"a\"", unknown),
        ("el", "(old 1) ?ab", unknown),
        ("clj", "(old 1) #<a>", unknown),
    ] {
        check_refused(extension, &[(RENAME, text, message)]);
    }
}

#[test]
#[rustfmt::skip]
fn kicad_has_one_kind_of_number_and_strings_of_one_line() {
    check(
        "kicad_mod",
        &[
            ("(size ?w ?h) => (size {w / 2} {h / 2})", "(size 1 1.5) (size 4 -3)", "(size 0.5 0.75) (size 2 -1.5)"),
            ("(width ?w) => (width {w + 0.1})", "(width 0.2)", "(width 0.3)"),
            ("(at ?x) => (at {x / 3} {x / 3 * 3} 0.1234567)", "(at 1)", "(at 0.333333 1.0 0.1234567)"),
            ("(net ?n) => (net {n + 1})", "(net 1)", "(net 2)"),
            (RENAME, "(old 10\u{a0}k)", "(new 10\u{a0}k)"),
        ],
    );
    assert_eq!(found("kicad_mod", "(w ?w) if w / 2 > 0", "(w 1) (w 0)"), "(w 1)");
    check("kicad_dru", &[(RENAME, "# 1) wide\n(old 1mm)", "# 1) wide\n(new 1mm)")]);
    let text = "(m (pad \"1 smd)\n (pad \"2 smd))";
    run("kicad_mod", &["grep", "(pad $)"], text)
        .failure("a.kicad_mod:1:16: the line ends inside a string");
}

#[test]
#[rustfmt::skip]
fn smtlib_has_no_signs_and_keeps_reserved_words_apart() {
    let fold = "(- ?a ?b) => {a - b}";
    check(
        "smt2",
        &[
            (fold, "(f (- 2 7) (- 7 2) (- 0.5 1.0) -1)", "(f (- 5) 5 (- 0.5) -1)"),
            ("(g) => (g -1)", "(g)", "(g (- 1))"),
            ("|let| => p", "(let ((z |let|)) z)", "(let ((z p)) z)"),
            ("p => |let|", "(let ((z |p|)) z)", "(let ((z |let|)) z)"),
            ("#or(:k, #b1) => x", "(:k |:k| #b1 |#b1|)", "(x |:k| x |#b1|)"),
        ],
    );
    let rules = "(- ?a ?b) if is_int(a) && is_int(b) => {a - b};";
    let files = Sandbox::new().with("fold.rules", rules);
    let args = ["rewrite", "--stdout", "-d", "smtlib", "-r", "fold.rules"];
    assert_eq!(files.feed(&args, "(- (- 2 7) 1)").success(), "(- 6)");
}

#[test]
#[rustfmt::skip]
fn numbers_in_any_radix_are_numbers_and_keep_their_spelling() {
    let text = "(c 0x10) (c 1_000) (c 9) (c -0xA) (c 0x1.8p3) (c 0xF_F) (c 1__0)";
    let large = "(c 0x10) / (c 1_000) / (c 0x1.8p3) / (c 0xF_F)";
    assert_eq!(found("wat", "(c ?n) if n > 9", text), large);
    check("wat", &[("(c ?n) if n > 9 => (d ?n {n + 1})", "(c 0x10)", "(d 0x10 17)")]);
    assert_eq!(found("clj", "16", "0x10 020 2r10000 16 10"), "0x10 / 020 / 2r10000 / 16");
    assert_eq!(found("scm", "16", "#x10 #b10000 #o10"), "#x10 / #b10000");
}

#[test]
fn what_reads_two_ways_keeps_its_meaning_and_warns() {
    let gap = run("wat", &["grep", "-o", "(local.get $1)"], "(local.get $0)");
    assert_eq!((gap.code, &*gap.out), (Some(0), "(local.get $0)\n"));
    let warning = "flip: warning: in a pattern, `$1` is a gap of that many elements; \
        write `'$1` for WebAssembly's name, or `#len(1)` for the gap\n";
    assert_eq!(gap.err, warning);
    let text = "(local.get $0) (local.get $1)";
    assert_eq!(found("wat", "(local.get '$1)", text), "(local.get $1)");

    let rule = "(mapcar ?f ?x) => (map 'list ?f ?x)";
    let quote = rewrite("lisp", rule, "(mapcar #'f xs)");
    assert_eq!((quote.code, &*quote.out), (Some(0), "(map list #'f xs)"));
    let warning = "flip: warning: `'list` is the symbol `list` with no quote; \
        write `(quote list)` for Lisp's `'list`, or `list` for the symbol\n";
    assert_eq!(quote.err, warning);
    check(
        "lisp",
        &[("(f ?x) if x == 'a => (g {'b})", "(f a)", "(g b)")],
    );

    let parted = rewrite("scm", SWAP, "`(if ,c . ,rest)");
    assert!(
        parted.err.contains("warning: a.scm:1:11: after a dot"),
        "{parted:?}"
    );
    check(
        "scm",
        &[("(f ??xs) => (g 0 ??xs)", "`(f a . ,b)", "`(g 0 a . ,b)")],
    );
}

#[test]
#[rustfmt::skip]
fn commas_and_quoted_lists_are_written_as_in_the_language() {
    for extension in ["scm", "lisp", "el"] {
        check(
            extension,
            &[
                (",?x => ,@?x", "`(f ,a b)", "`(f ,@a b)"),
                ("(m ?x) => `(f ,?x ,@(g ?x))", "(m a)", "`(f ,a ,@(g a))"),
                ("(unquote ?x) => ,@?x", "`(f ,a)", "`(f ,@a)"),
                ("(f #or(a ,b)) => x", "(f a) (f b) (f c)", "x x (f c)"),
            ],
        );
        check_refused(extension, &[("(f ?x) => (g ?x, b)", "(f a)", "found `,`")]);
    }
    for extension in ["scm", "lisp", "el", "clj"] {
        check(extension, &[("(f '() ?x) => (g '(a ?x))", "(f '() 1) (f () 1)", "(g '(a 1)) (f () 1)")]);
    }
}

#[test]
#[rustfmt::skip]
fn a_comma_is_never_written_as_a_word_that_the_language_does_not_know() {
    for extension in ["lisp", "el"] {
        check_refused(
            extension,
            &[
                ("(unquote ?x) => (unquote-splicing ?x)", "`(f ,a)", "write ,@?x for"),
                ("(m ?x) => `(f (unquote ?x))", "(m a)", "write ,?x for"),
                ("(m ?x) => (quasiquote ?x)", "(m a)", "write `?x for"),
            ],
        );
        check(extension, &[("(strip ?x) => (unquote ?x)", "(strip a)", "(unquote a)")]);
    }
    check_refused("lisp", &[("(quasiquote ?x) => ?x", "`(f ,a)", "a comma would be outside its backquote")]);
}

#[test]
#[rustfmt::skip]
fn clojure_marks_that_clash_are_explained() {
    let named = run("clj", &["grep", "-o", "(f ?x @?y)"], "(f a)");
    assert_eq!(named.out, "(f a)\n");
    assert!(named.err.contains("write `?x #seq(@…)` for Clojure's `@`"), "{named:?}");
    assert_eq!(found("clj", "(f #seq(@?x))", "(f @a) (f a) (z)"), "(f @a)");
    assert_eq!(found("clj", "(f ?x @ ?y)", "(f a)"), "(f a)");
    check_refused("clj", &[("(id ?x) => ?x", "(map #(id %) xs)", "the list of a `#(…)`")]);
}

#[test]
fn rules_are_read_for_the_language_of_each_file() {
    let stored = "//! flip rules version 1 dialect lisp\n(OLD \"a\\n\" ?w) => (new {w / 2});\n";
    let files = Sandbox::new()
        .with("stored.rules", stored)
        .with("bare.rules", "(old [?x]) => [?x \\;];")
        .with("a.lisp", "(old \"a\n\" 4)")
        .with("a.kicad_mod", "(OLD \"a\\n\" 1)")
        .with("a.clj", "[(old [(old [1])])]");
    let rewritten = |rules, file| {
        files
            .run(&["rewrite", "--stdout", "-r", rules, file])
            .success()
    };
    assert_eq!(rewritten("stored.rules", "a.lisp"), "(new 2)");
    assert_eq!(rewritten("stored.rules", "a.kicad_mod"), "(new 0.5)");
    assert_eq!(rewritten("bare.rules", "a.clj"), r"[[[1 \;] \;]]");
}

#[test]
fn a_rule_file_may_end_its_lines_in_a_bare_cr() {
    let text = "//! flip rules version 1 dialect lisp\r// why\r//! group g\rone: (a) => (b);\r";
    let files = Sandbox::new().with("my.rules", text);
    let run = files.feed(&["rewrite", "--stdout", "-r", "my.rules", "-g", "g"], "(a)");
    assert_eq!(run.success(), "(b)");
    files.repl("two: (c) => (d)\n:store my.rules").success();
    let stored = files.text("my.rules");
    assert!(stored.contains("\rone: (a) => (b);\r") && stored.contains("\rtwo: "));
    assert!(!stored.contains('\n'), "{stored:?}");
}

#[test]
fn the_lisp_dialect_knows_none_of_this() {
    let args = ["rewrite", "--stdout", "-d", "lisp", "(?a b)", "x"];
    assert_eq!(run("lisp", &args, "#(a b) (a B)").success(), "# x (a B)");
}

#[test]
fn the_bars_of_a_symbol_never_get_into_new_text() {
    let reason = "the quoted symbol |bar|";
    check_refused(
        "lisp",
        &[
            (r#"(f ?x) => {concat(x, "-p")}"#, "(f |bar|)", reason),
            ("(f ?x) => {to_string(x)}", "(f |bar|)", reason),
        ],
    );
}

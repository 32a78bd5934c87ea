use flipmatch::read::Dialect;
use flipmatch::Value;

/// Each text reads as the Lisp beside it, and prints in its own dialect as the third.
fn check(dialect: Dialect, cases: &[(&str, &str, &str)]) {
    for (text, lisp, printed) in cases {
        let value = dialect.read(text).unwrap();
        assert_eq!(value, lisp.parse().unwrap(), "{text}");
        assert_eq!(dialect.print(&value).unwrap(), *printed);
    }
}

#[test]
fn kicad() {
    let names = "(5E12 00000000 0603 +5 ${VAR}/a.wrl *.Cu #PWR01 a;b 'c |d D[0 . 0.1\")";
    let as_lisp = r#"(|5E12| |00000000| |0603| |+5| ${VAR}/a.wrl *.Cu #PWR01 |a;b| |'c| |\|d| |D[0| |.| |0.1"|)"#;
    check(
        Dialect::KiCad,
        &[
            (names, as_lisp, names),
            (
                "(at -1.50 2 1e-06)",
                "(at -1.5 2 1e-6)",
                "(at -1.5 2 0.000001)",
            ),
            ("# a note (\n(a\n  # another\n b)", "(a b)", "(a b)"),
            (
                r#""C:\dir \"a\"\n""#,
                r#""C:\\dir \"a\"\n""#,
                r#""C:\\dir \"a\"\n""#,
            ),
        ],
    );
}

#[test]
fn smt_lib() {
    let numerals = "(123456789012345678901234567890 0.33333333333333333333333 #xFF #b01 :named)";
    check(
        Dialect::SmtLib,
        &[
            (
                "(|abc| abc |a b\\| |5| |a,b|) ; c",
                r"(abc abc |a b\\| |5| a,b)",
                r"(abc abc |a b\| |5| |a,b|)",
            ),
            (r#""say ""a\n""""#, r#""say \"a\\n\"""#, r#""say ""a\n""""#),
            (
                "(0 10.50 100.0 1e3)",
                "(0 10.5 100.0 |1e3|)",
                "(0 10.5 100.0 |1e3|)",
            ),
            ("|a\r\nb|", r"|a\nb|", "|a\nb|"),
            (
                numerals,
                "(123456789012345678901234567890 |0.33333333333333333333333| #xFF #b01 :named)",
                numerals,
            ),
        ],
    );
}

#[test]
fn wat() {
    let atoms = "(i32.add $a' offset=4 0xFF 1_000 -0 nan:0x1 inf)";
    check(
        Dialect::Wat,
        &[
            ("(func (; a (; b ;) ;) $f;; c\n)", "(func $f)", "(func $f)"),
            (
                atoms,
                "(i32.add $a' offset=4 0xFF 1_000 |-0| nan:0x1 inf)",
                atoms,
            ),
            (r#""\00\41\c3\a9\u{e9}\'""#, r#""\x0;Aéé'""#, r#""\00Aéé'""#),
            (r#"($"a b" $"c")"#, "(|$a b| $c)", r#"($"a b" $c)"#),
            (r#""\ff a""#, r#"|"\\ff a"|"#, r#""\ff a""#),
        ],
    );
}

#[test]
fn what_a_dialect_cannot_spell_is_an_error_that_names_it() {
    for (dialect, lisp, part) in [
        (Dialect::KiCad, "(#a (|b c|))", "`|b c|`"),
        (Dialect::KiCad, "(at +inf.0)", "`+inf.0`"),
        (Dialect::SmtLib, "(a|b)", "`a|b`"),
        (Dialect::Wat, "(a . b)", "a dotted tail (`. b`)"),
    ] {
        let error = dialect.print(&lisp.parse::<Value>().unwrap()).unwrap_err();
        assert_eq!(
            error.to_string(),
            format!("the {dialect} dialect has no way to write {part}")
        );
    }
}

#[test]
fn a_dialect_is_chosen_by_name_or_by_file() {
    for dialect in Dialect::ALL {
        assert_eq!(dialect.to_string().to_uppercase().parse(), Ok(dialect));
    }
    assert_eq!(
        "xml".parse::<Dialect>().unwrap_err().to_string(),
        "unknown dialect `xml`; the dialects are lisp, kicad, smtlib, wat"
    );
    for (path, dialect) in [
        ("a/b.scm", Some(Dialect::Lisp)),
        ("B.KICAD_PCB", Some(Dialect::KiCad)),
        ("a/fp-lib-table", Some(Dialect::KiCad)),
        ("b.smt2", Some(Dialect::SmtLib)),
        ("b.wast", Some(Dialect::Wat)),
        ("b.kicad_pro", None),
    ] {
        assert_eq!(Dialect::from_path(path), dialect);
    }
}

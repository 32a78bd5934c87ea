use flipmatch::read::{Dialect, Reader, Unfinished};
use flipmatch::{read_all, ReadErrorKind, Value};

fn read(text: &str) -> Value {
    text.parse().unwrap()
}

#[test]
fn notations_read_as_their_plain_forms() {
    for (text, plain) in [
        ("(a(b)c\"d\"e)", "(a (b) c \"d\" e)"),
        ("\u{feff}(a\r\n\tb) ; the end", "(a b)"),
        (
            "(a; one\rb #| two #| three |# |# #;(c d) #; #; e f g)",
            "(a b g)",
        ),
        ("(a . (b . (c . ())))", "(a b c)"),
        ("(a #;x . #;y b #;z)", "(a . b)"),
        ("(a . 'b)", "(a quote b)"),
        (
            "`(,a ,@b #'c x')",
            "(quasiquote ((unquote a) (unquote-splicing b) (function c) x'))",
        ),
        ("(let ([x data[0]]) x)", "(let ((x data[0])) x)"),
        (
            r"(#\( #\) #\; #\a #\space #\é)",
            r"(#\( #\) #\; #\a #\space #\é)",
        ),
        (
            r"(|a| |a b| || |1| |.| |a\|b| |'a|)",
            r"(a |a b| || |1| |.| a|b |'a|)",
        ),
        (
            "(+5 007 -0 1.50 .5 1. 1e3 -2.5E-7)",
            "(5 7 0 1.5 0.5 1.0 1000.0 -2.5e-7)",
        ),
        (
            "(+inf.0 -inf.0 +nan.0 |+inf.0|)",
            "(+inf.0 -inf.0 +nan.0 |+inf.0|)",
        ),
        ("#(1 2) #;a", "# (1 2)"),
        ("(£1 → あ)", "(£1 → あ)"),
    ] {
        let printed: Vec<_> = read_all(text)
            .unwrap()
            .iter()
            .map(Value::to_string)
            .collect();
        assert_eq!(printed.join(" "), plain);
    }
}

#[test]
fn an_atom_that_is_not_exactly_a_number_is_a_symbol_and_prints_as_written() {
    let atoms = "6A01F3D2 2.14.1 8E777001 1e-999 1234567890123456789012345678901234567890 \
        9223372036854775808 1+ + - ... -. 1e 1/2 1_000 0x10 inf -inf +infinity NaN nil #t --1";
    for atom in atoms.split(' ') {
        assert_eq!(read(atom).as_symbol(), Some(atom));
        assert_eq!(read(atom).to_string(), atom);
    }
    assert_eq!(read("-9223372036854775808").as_int(), Some(i64::MIN));
}

#[test]
fn strings_take_escapes() {
    for (text, contents) in [
        (r#""\"\\\n\r\t\a\(""#, "\"\\\n\r\t\x07("),
        (r#""\x41;\u{1F600}""#, "A😀"),
        ("\"a\\  \r\n   b\"", "ab"),
        ("\"a\r\nb\u{a0};c\"", "a\nb\u{a0};c"),
    ] {
        assert_eq!(read(text).as_str(), Some(contents));
    }
}

#[test]
fn errors_have_a_line_a_column_and_a_cause() {
    use ReadErrorKind as Kind;
    for (text, line, column, kind) in [
        ("(a\n  (b (c)", 2, 3, Kind::UnexpectedEnd(Unfinished::List)),
        ("(a . ", 1, 1, Kind::UnexpectedEnd(Unfinished::List)),
        (
            "(é\r\n é \"b)",
            2,
            4,
            Kind::UnexpectedEnd(Unfinished::String),
        ),
        ("\"a\\", 1, 1, Kind::UnexpectedEnd(Unfinished::String)),
        ("\r|a", 2, 1, Kind::UnexpectedEnd(Unfinished::Symbol)),
        ("a #| #| |#", 1, 3, Kind::UnexpectedEnd(Unfinished::Comment)),
        ("'", 1, 1, Kind::UnexpectedEnd(Unfinished::Prefix)),
        ("#\\", 1, 1, Kind::UnexpectedEnd(Unfinished::Prefix)),
        ("\u{feff}(a))", 1, 4, Kind::UnmatchedClose(')')),
        ("[a)", 1, 3, Kind::WrongClose { expected: ']' }),
        ("(a ')", 1, 4, Kind::MissingForm),
        ("(a #;)", 1, 4, Kind::MissingForm),
        (".", 1, 1, Kind::MisplacedDot),
        ("(. a)", 1, 2, Kind::MisplacedDot),
        ("(a .)", 1, 4, Kind::MisplacedDot),
        ("(a . b c)", 1, 4, Kind::MisplacedDot),
        ("(a . b . c)", 1, 8, Kind::MisplacedDot),
        (r#""C:\dir""#, 1, 4, Kind::BadEscape),
        (r#""\xD800;""#, 1, 2, Kind::BadEscape),
        ("(a\0)", 1, 3, Kind::UnexpectedCharacter('\0')),
        ("(a\u{a0}b)", 1, 3, Kind::UnexpectedCharacter('\u{a0}')),
        (" ; nothing", 1, 11, Kind::Empty),
        ("a\n(b)", 2, 1, Kind::TrailingInput),
    ] {
        let error = text.parse::<Value>().unwrap_err();
        assert_eq!(
            (error.line(), error.column(), error.kind()),
            (line, column, kind),
            "{text:?}"
        );
        assert_eq!(
            error.is_incomplete(),
            matches!(kind, Kind::UnexpectedEnd(_))
        );
    }
    let error = read_all("()\n )").unwrap_err();
    assert_eq!(
        error.to_string(),
        "line 2, column 2: this `)` closes no list"
    );
}

#[test]
fn no_kind_of_space_hides_inside_an_atom() {
    for space in ('\u{80}'..=char::MAX).filter(|c| c.is_whitespace()) {
        for dialect in Dialect::ALL {
            let error = dialect.read(&format!("(a{space}b)")).unwrap_err();
            assert_eq!(error.kind(), ReadErrorKind::UnexpectedCharacter(space));
        }
    }
}

#[test]
fn forms_come_one_at_a_time_and_end_at_the_first_error() {
    let mut reader = Reader::new("a (b) ) c", Dialect::Lisp);
    assert_eq!(reader.next(), Some(Ok(read("a"))));
    assert_eq!((reader.next(), reader.offset()), (Some(Ok(read("(b)"))), 5));
    assert_eq!(reader.next().unwrap().unwrap_err().offset(), 6);
    assert_eq!(reader.next(), None);
}

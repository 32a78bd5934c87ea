//! Seeded random tests.

use fastrand::Rng;
use flipmatch::read::{decode, Dialect, Node, Reader};
use flipmatch::Value;

/// What some dialect gives a meaning to, and a little that none does.
const PIECES: &[&str] = &[
    "(",
    "(",
    ")",
    ")",
    " ",
    " ",
    " ",
    "[",
    "]",
    "\"",
    "|",
    "\\",
    ";",
    "#",
    "'",
    "`",
    ",",
    "@",
    ".",
    " . ",
    "#|",
    "|#",
    "#;",
    "#\\",
    "(;",
    ";)",
    "$",
    ":",
    "\n",
    "\r",
    "\t",
    "\0",
    "\u{a0}",
    "\u{feff}",
    "é",
    "😀",
    "a",
    "x",
    "e",
    "E",
    "ff",
    "u{",
    "}",
    "0",
    "1",
    "+",
    "-",
    "+inf.0",
    "L*",
    "R*",
    "*",
    "99999999999",
];

fn text(random: &mut Rng, max_pieces: usize) -> String {
    (0..random.usize(..=max_pieces))
        .map(|_| PIECES[random.usize(..PIECES.len())])
        .collect()
}

fn value(random: &mut Rng, depth: u32) -> Value {
    match random.u8(..if depth == 0 { 6 } else { 9 }) {
        0 => (random.i64(..) >> random.u8(..64)).into(),
        1 => f64::from_bits(random.u64(..)).into(),
        2 => random
            .choice([0.0, -0.0, 0.1, 1e21, f64::INFINITY, f64::NAN])
            .unwrap()
            .into(),
        3 => text(random, 5).into(),
        4 | 5 => Value::symbol(&text(random, 3)),
        6 => Value::cons(value(random, depth - 1), value(random, depth - 1)),
        _ => (0..random.u8(..4))
            .map(|_| value(random, depth - 1))
            .collect(),
    }
}

#[test]
fn what_is_printed_reads_back_equal() {
    let mut random = Rng::with_seed(1);
    for _ in 0..20_000 {
        let value = value(&mut random, 3);
        assert_eq!(value.to_string().parse().as_ref(), Ok(&value));
        assert_eq!(value.flatten().unflatten(), Ok(value));
    }
}

#[test]
fn every_dialect_spells_numbers_strings_and_words() {
    let mut random = Rng::with_seed(2);
    for dialect in Dialect::ALL {
        for _ in 0..3_000 {
            let finite = f64::from_bits(random.u64(..) & !(1 << random.u8(52..63)));
            let mut string = text(&mut random, 6);
            if dialect == Dialect::SmtLib {
                string.retain(|c| c != '\r');
            }
            let items = [
                Value::symbol("a-b"),
                random.i64(..).into(),
                finite.into(),
                string.into(),
            ];
            let list = Value::from_iter(items);
            assert_eq!(dialect.read(&dialect.display(&list).to_string()), Ok(list));
        }
    }
}

/// The text of every node reads as that node's value.
fn check_spans(text: &str, node: Node<'_>, dialect: Dialect) {
    // After something else on the line, where `#` starts no KiCad comment.
    let alone = dialect
        .read(&format!("(x {})", &text[node.span()]))
        .unwrap();
    assert_eq!(alone.iter().nth(1), Some(node.value()), "{text:?}");
    assert!(
        node.elements().map(Node::value).eq(node.value()),
        "{text:?}"
    );
    for child in node.children().skip(node.is_quote_shorthand().into()) {
        check_spans(text, child, dialect);
    }
}

#[test]
fn whatever_a_dialect_reads_it_prints_back_and_finds_in_the_text() {
    let mut random = Rng::with_seed(3);
    for dialect in Dialect::ALL {
        let mut read = 0;
        for _ in 0..20_000 {
            let text = format!("({})", text(&mut random, 10));
            let Some(Ok(form)) = Reader::new(&text, dialect).with_spans().next() else {
                continue;
            };
            read += 1;
            check_spans(&text, form.root(), dialect);
            // SMT-LIB has no escape for a CR that stands before a line end.
            if !(dialect == Dialect::SmtLib && text.contains("\r\r\n")) {
                let printed = dialect.display(form.value()).to_string();
                assert_eq!(
                    dialect.read(&printed).as_ref(),
                    Ok(form.value()),
                    "{text:?}"
                );
            }
        }
        assert!(read > 5_000, "only {read} texts read as {dialect}");
    }
}

#[test]
fn random_bytes_give_values_or_an_error_inside_the_text() {
    let mut random = Rng::with_seed(4);
    for _ in 0..20_000 {
        let mut bytes = random
            .choice([&b""[..], b"", b"\xff\xfe", b"\xfe\xff"])
            .unwrap()
            .to_vec();
        bytes.extend(text(&mut random, 12).bytes());
        for _ in 0..random.u8(..3) {
            bytes.insert(random.usize(..=bytes.len()), random.u8(..));
        }
        let Ok(file) = decode(&bytes) else { continue };
        assert_eq!(file.encoding.encode(&file.text), bytes);
        for dialect in Dialect::ALL {
            if let Err(error) = dialect.read_all(&file.text) {
                assert!(
                    file.text.is_char_boundary(error.offset()),
                    "{:?}",
                    file.text
                );
            }
        }
    }
}

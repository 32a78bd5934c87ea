//! Nothing recurses by length or depth.

use flipmatch::read::{Dialect, Reader};
use flipmatch::Value;

use crate::{hash, read};

const LEVELS: usize = 500_000;

fn on_a_small_stack(test: impl FnOnce() + Send + 'static) {
    let thread = std::thread::Builder::new().stack_size(256 * 1024);
    thread.spawn(test).unwrap().join().unwrap();
}

/// `assert_eq!` would print megabytes on failure, so this uses `eq`.
fn survives_everything(text: &str, build: impl Fn(&str) -> Value) {
    let (value, twin) = (read(text), build("z"));
    assert!(value.clone().eq(&twin));
    assert!(value.ne(&build("y")));
    assert_eq!(hash(&value), hash(&twin));
    assert!(value.to_string().eq(text));
    assert!(format!("{value:?}").eq(text));
}

fn nest(core: &str, rest: impl Fn() -> Value) -> Value {
    (0..LEVELS).fold(Value::symbol(core), |inner, _| Value::cons(inner, rest()))
}

#[test]
fn two_million_elements() {
    on_a_small_stack(|| {
        let ones = || std::iter::repeat_n(Value::from(1), 2_000_000);
        let text = format!("({}z)", "1 ".repeat(ones().len()));
        survives_everything(&text, |last| ones().chain([Value::symbol(last)]).collect());
    });
}

/// With more after each level, so that both halves of each pair are left to do.
#[test]
fn half_a_million_levels() {
    on_a_small_stack(|| {
        let text = format!("{}z{}", "(".repeat(LEVELS), " 1)".repeat(LEVELS));
        survives_everything(&text, |core| {
            nest(core, || Value::cons(1.into(), Value::nil()))
        });
    });
}

#[test]
fn half_a_million_levels_flatten_and_come_back() {
    on_a_small_stack(|| {
        let deep = nest("z", Value::nil);
        assert!(deep.flatten().unflatten().unwrap().eq(&deep));
    });
}

#[test]
fn the_reader_nests_marks_dots_and_comments_without_recursing() {
    const DEPTH: usize = 50_000;
    on_a_small_stack(|| {
        let wrap =
            |open: &str, close: &str| format!("{}z{}", open.repeat(DEPTH), close.repeat(DEPTH));
        assert_eq!(read(&wrap("'", "")).len(), 2);
        assert_eq!(read(&wrap("#;", " a")), read("a"));
        assert_eq!(Value::read_all(&wrap("#|", "|#")), Ok(vec![]));
        assert!(wrap("(", "").parse::<Value>().unwrap_err().is_incomplete());

        let dotted = wrap("(a . ", ")");
        let form = Reader::new(&dotted, Dialect::Lisp)
            .with_spans()
            .next()
            .unwrap()
            .unwrap();
        assert_eq!(form.root().elements().count(), DEPTH);
        assert_eq!(&dotted[form.root().dotted_tail().unwrap().span()], "z");
    });
}

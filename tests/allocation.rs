//! A match allocates nothing, except to collect names or to hold a memo or its choices.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use flipmatch::{Rules, Value, find_all, list, match_pat, rules};

thread_local! {
    static ALLOCATIONS: Cell<usize> = const { Cell::new(0) };
}

struct Counting;

// SAFETY: each call goes unchanged to the system allocator.
#[expect(unsafe_code, reason = "an allocator is an unsafe trait")]
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

/// On a new thread, which has no free cells to build a list from unseen.
fn allocations(matches: impl FnOnce() -> bool + Send) -> usize {
    let counted = || {
        let before = ALLOCATIONS.get();
        assert!(matches());
        ALLOCATIONS.get() - before
    };
    std::thread::scope(|scope| scope.spawn(counted).join().unwrap())
}

#[test]
fn the_count_sees_cells_and_collected_names() {
    let words = list!(a b);
    assert!(allocations(|| list!(a b) == words) > 0);
    assert!(allocations(|| match_pat!(words, (#many(?x)) => x.len()).is_some()) > 0);
}

#[test]
fn lists() {
    let numbers: Value = (0..2_000).map(Value::from).collect();
    let words = list!(??numbers (a-long-key "text" 1.5) A 7 B);
    assert_eq!(
        allocations(|| match_pat!(words, ($ $3 A $ $1 B $) => #1.len() + #5.len()).is_some()),
        0
    );
    assert_eq!(
        allocations(|| match_pat!(words, ($ (a-long-key "text" 1.5) $))),
        0
    );
    assert_eq!(
        allocations(|| match_pat!(words, ($ ?x ??between ?x $) => between.len()).is_some()),
        0
    );
    assert_eq!(allocations(|| match_pat!(words, (#longest($) 7 _ $))), 0);
    assert_eq!(
        allocations(|| match_pat!(words, (#any_order(B A ??rest)) => rest.len()).is_some()),
        0
    );
    assert_eq!(
        allocations(|| match_pat!(words, { (x $) => false, ($ #deep(1.5) $) => true, _ => false })),
        0
    );
}

#[test]
fn slices_and_text() {
    let (numbers, line) = (
        (0..2_000).collect::<Vec<_>>(),
        format!("{} call(f(x), 2) needle", "word ".repeat(500)),
    );
    assert_eq!(
        allocations(|| match_pat!(numbers, [#many(..1_500), last, ..] if *last == 1_000)),
        0
    );
    assert_eq!(
        allocations(|| match_pat!(line, text($ #span('a'..='z') "(" #bal() ")" $ "needle"))),
        0
    );
    assert_eq!(allocations(|| match_pat!(line, text($ "needle" $))), 0);
    assert_eq!(
        allocations(|| find_all!(line, text(word @ #span('a'..='z')) => word).count() > 500),
        0
    );
}

#[test]
fn commuted_and_unit_forms_build_no_term() {
    struct Linear;
    rules! {
        impl Linear {
            transform swap: (+ ?a ?b) => (+ ?b ?a);
            transform turn: (* ?a ?b) => (* ?b ?a);
            transform unit: ?a => (* 1 ?a);
            (slope ?x (+ (* ?a ?x) _)) with +[swap], *[turn, unit] => ?a;
        }
    }
    let (term, one) = (list!(slope x (+ (* 2 y) x)), Value::from(1));
    let baseline = allocations(|| Linear.apply(&one).is_ok());
    assert_eq!(
        allocations(|| Linear.apply(&term) == Ok(one.clone())),
        baseline
    );
}

#[test]
fn typed_trees() {
    #[derive(PartialEq, flipmatch::Term)]
    enum Expr {
        Var(String),
        Add(Box<Expr>, Box<Expr>),
        Call(Vec<Expr>),
    }
    use Expr::{Add, Call, Var};
    let wide = || Call((0..1_000).map(|n| Var(format!("v{n}"))).collect());
    let sum = Add(Box::new(wide()), Box::new(wide()));
    let searched = || match_pat!(sum, Add(#any_order(x @ #deep(Var(text($ "999"))), x)));
    assert_eq!(allocations(searched), 0);
}

//! With no repeated names, marks or Rust code, time is at most pattern size × subject size.
//!
//! Lists and slices count the looks at their elements. Text cannot, so its subjects are so long
//! that a quadratic search would not end.

use std::cell::Cell;

use flipmatch::{Tree, explain, find_all, match_all, match_pat};

const N: usize = 200_000;

thread_local! {
    static LOOKS: Cell<usize> = const { Cell::new(0) };
}

enum Node {
    Word(&'static str),
    List(Vec<Node>),
}

impl Tree for Node {
    type Items<'a> = &'a [Node];

    fn items(&self) -> Option<&[Node]> {
        if let Self::List(items) = self {
            Some(items)
        } else {
            None
        }
    }

    fn as_symbol(&self) -> Option<&str> {
        LOOKS.set(LOOKS.get() + 1);
        assert!(LOOKS.get() <= 40 * N, "the search is not linear");
        if let Self::Word(word) = self {
            Some(word)
        } else {
            None
        }
    }
}

fn all_a() -> Node {
    Node::List((0..N).map(|_| Node::Word("A")).collect())
}

/// Each pattern fails, and its plan states a linear bound.
macro_rules! fail_in_linear_time {
    ($subject:expr; $([$($pattern:tt)+])+) => {
        let subject = $subject;
        $(
            LOOKS.set(0);
            assert!(!match_pat!(subject, $($pattern)+));
            let plan = explain!($($pattern)+);
            assert!(plan.contains("worst case O(n)\n"), "{plan}");
        )+
    };
}

#[test]
fn gaps_between_literals_are_one_pass() {
    assert!(!match_pat!(all_a(), ($ A $ A $ A $ B $)));
    assert_eq!(LOOKS.get(), N);
}

#[test]
fn lists() {
    fail_in_linear_time!(all_a();
        [(#many(#or(A, #seq(A A))) B $)]
        [(#many(#many1(A)) B $)]
        [($ #many(A) $ #many(A) B $)]
        [(#arbno(A) #arbno(A) #longest($) B $)]
        [($ #or(A, #seq(A A)) $ #or(A, #seq(A A)) $ B $)]
        [(#many($ A) B $)]
        [(#many(A) $ B)]
        [($ $! B $)]
        [(#any_order(A A B $))]
        [(#any_order(_ _ A #not(A) $))]
    );
}

#[test]
fn nested_lists() {
    fail_in_linear_time!(Node::List((0..N / 400).map(|_| Node::List((0..400).map(|_| Node::Word("A")).collect())).collect());
        [($ ($ A $ A $) $ ($ A $) $ B $)]
        [(#many(($ A $)) B $)]
        [($ #deep(A) $ #deep(B) $)]
    );
}

#[test]
fn slices() {
    #[derive(Clone)]
    enum Letter {
        A,
        B,
    }
    use Letter::{A, B};
    assert!(match_pat!([A, B], [#many(#many1(A)), B, ..]));
    fail_in_linear_time!(vec![A; N];
        [[#many(#or(A, #seq(A, A))), B, ..]]
        [[#many(#many1(A)), B, ..]]
        [[.., #many(A), .., #opt(A), #opt(A), #opt(A), #opt(A), B, ..]]
    );
}

#[test]
fn text() {
    fail_in_linear_time!("a".repeat(2 * N);
        [text($ #span("a") "b" $)]
        [text($ "a" #span("a") "b" $)]
        [text($ "a" #break("b") _ _)]
        [text(#longest($) #span("a") "b" $)]
        [text(#many("a" | "aa") "b" $)]
        [text($ ("a" | "aa") $ "ab" _)]
        [text($ #look("b") _)]
        [text($ #breakx("b") #find("b") _)]
    );
    fail_in_linear_time!("a(".repeat(N) + &")".repeat(N / 2);
        [text($ "(" #bal() ")" ";" $)]
        [text($ #bal() ";" $)]
    );
}

#[test]
fn find_all_remembers_from_one_match_to_the_next() {
    let line = "a".repeat(2 * N);
    assert_eq!(find_all!(line, text("a" #opt($ "z")) => ()).count(), 2 * N);
    assert_eq!(
        find_all!(line, { text(#span("a") "b") => (), text("a") => () }).count(),
        2 * N
    );
    assert_eq!(
        find_all!(line, text(#many("aa") "b" | "a") => ()).count(),
        2 * N
    );
    assert_eq!(find_all!(line, text("a" #break("z")) => ()).count(), 0);
    assert_eq!(
        find_all!("(".repeat(2 * N), text("(" #opt(#bal() ")")) => ()).count(),
        2 * N
    );
}

#[test]
fn match_all_fails_in_linear_time() {
    assert_eq!(match_all!(all_a(), ($ A $ A $ B $) => ()), []);
}

#[test]
fn repetition_takes_no_native_stack() {
    let rounds =
        || match_pat!("ab".repeat(N), text(#many(part @ ("a" $ | "b")) "ab") => part.len());
    let thread = std::thread::Builder::new().stack_size(64 * 1024);
    assert_eq!(
        thread.spawn(rounds).unwrap().join().unwrap(),
        Some(2 * N - 2)
    );
}

#[test]
fn right_recursion_fails_in_linear_time() {
    flipmatch::patterns! {
        run = text("a" #opt(#run()));
        even = text("a" #odd() | "");
        odd = text("a" #even());
    }
    let letters = "a".repeat(2 * N);
    assert!(match_pat!(letters, text(#run())) && match_pat!(letters, text(#even())));
    assert!(!match_pat!(letters + "b", text(#run())));
    assert!(!match_pat!("a".repeat(2 * N + 1), text(#even())));
}

//! With no repeated names, marks or Rust code, time is at most pattern size × subject size.

use flipmatch::{Tree, Value, explain, find_all, match_all, match_pat, patterns, steps};

use crate::{linear, within};

const N: usize = 20_000;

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
            assert!(!linear(2 * N, || match_pat!(subject, $($pattern)+)));
            let plan = explain!($($pattern)+);
            assert!(plan.contains("worst case O(n)\n"), "{plan}");
        )+
    };
}

#[test]
fn gaps_between_literals_are_one_pass() {
    let subject = all_a();
    let search = || match_pat!(subject, ($ A $ A $ A $ B $));
    assert!(matches!(steps::count(N + 4, search), Ok((false, N..))));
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

/// The number of runs that `find_all!` finds, in linear time.
macro_rules! runs {
    ($subject:expr, $($arms:tt)+) => {
        linear($subject.len(), || find_all!($subject, $($arms)+).count())
    };
}

#[test]
fn find_all_remembers_from_one_match_to_the_next() {
    let (line, brackets) = ("a".repeat(N), "(".repeat(N));
    assert_eq!(runs!(line, text("a" #opt($ "z")) => ()), N);
    assert_eq!(
        runs!(line, { text(#span("a") "b") => (), text("a") => () }),
        N
    );
    assert_eq!(runs!(line, text(#many("aa") "b" | "a") => ()), N);
    assert_eq!(runs!(line, text("a" #break("z")) => ()), 0);
    assert_eq!(runs!(brackets, text("(" #opt(#bal() ")")) => ()), N);
}

#[test]
fn a_value_from_outside_the_pattern_costs_no_more_than_a_literal() {
    let (line, numbers) = ("a".repeat(N), vec![0; N]);
    let (needle, count, one) = (String::from("needle"), 2, 1);
    assert_eq!(runs!(line, text(#find({needle}) {needle}) => ()), 0);
    assert_eq!(runs!(line, text($ {needle}) => ()), 0);
    assert_eq!(runs!(line, text("a" $ {needle} $ {needle}) => ()), 0);
    assert_eq!(runs!(line, text(#look({needle}) _) => ()), 0);
    assert_eq!(runs!(line, text(#len(count) #find({needle})) => ()), 0);
    assert_eq!(runs!(line, text({let word = &needle} $ {word}) => ()), 0);
    assert_eq!(
        runs!(line, { text(#find({needle})) => (), text("a") => () }),
        N
    );
    assert_eq!(runs!(numbers, [.., {one}] => ()), 0);
    assert!(!linear(N, || match_pat!(numbers, [.., 0, .., { one }, ..])));
}

#[test]
fn match_all_fails_in_linear_time() {
    let subject = all_a();
    assert_eq!(linear(N, || match_all!(subject, ($ A $ A $ B $) => ())), []);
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
fn any_order_tries_no_order_that_cannot_work() {
    let numbers = |count| (0..count).map(Value::from);
    let (absent, gnd): (Value, _) = (numbers(12).collect(), Value::symbol("gnd"));
    let first: Value = [gnd.clone()].into_iter().chain(numbers(11)).collect();
    let long: Value = numbers(5000).collect();
    macro_rules! found {
        ($subject:expr, $($last:tt)+) => {
            within(60_000, || match_pat!($subject, (#any_order(?a ?b ?c ?d ?e ?f ?g ?h ?i ?j ?k $($last)+)) => [a, k].map(Value::as_int)))
        };
    }
    patterns!(ground = gnd;);
    assert_eq!(found!(absent, gnd), None);
    assert_eq!(found!(first, gnd), Some([Some(0), Some(10)]));
    assert_eq!(found!(first, { gnd }), Some([Some(0), Some(10)]));
    assert_eq!(found!(first, #deep(gnd)), Some([Some(0), Some(10)]));
    assert_eq!(found!(absent, #ground()), None);
    assert_eq!(
        found!(absent, ?z @ #and(_, #seq(?y {if y.is_list()}))),
        None
    );
    let search = || match_pat!(long, (#any_order(_ _ _ _ _ _ _ _ _ _ _ gnd $)));
    assert!(!linear(5000, search));

    assert!(explain!((#any_order(?a ?b ?c ?d ?e ?f gnd))).ends_with("O(1)\n"));
    assert!(
        explain!((#any_order(?a ?b ?c ?d ?e ?f ?a)))
            .ends_with("times the 7! orders of an `#any_order`\n")
    );

    // Two patterns want the one element that fits them.
    let search = || match_all!([0; 11].into_iter().chain([1]).collect::<Vec<_>>(), [#any_order(_, _, _, _, _, _, _, _, _, _, 1, 1)] => ());
    assert_eq!(within(60_000, search), []);
}

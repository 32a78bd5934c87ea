//! `patterns!` and `#with`.

use flipmatch::{Flow, Value, list, match_all, match_pat, patterns};

mod grammar {
    flipmatch::patterns! {
        /// Any number of brackets around an `x`.
        pub nested = text("(" #nested() ")" | "x");
        pub depth -> usize = text("(" inner @ #opt(n @ #depth()) ")") => n.map_or(inner.len(), |n| n) + 1;
        pub quoted(quote: char) -> &'s str = text({quote} inside @ #break({quote}) {quote}) => inside;
        pub run_of<T: PartialEq>(item: &T): [T] = [#many1({item})];
    }
}

patterns! {
    s = text("a" #s() | #t() "b" | "c");
    t = text("d" #s() "d" | "e" | "f");
    total -> i64 = #or(#seq(?leaf {if let Some(sum) = leaf.as_int()}), ?leaf @ (+ #many(?terms @ #total()) {let sum = terms.iter().sum::<i64>()})) => sum;
}

fn on_a_small_stack(work: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new()
        .stack_size(256 * 1024)
        .spawn(work)
        .unwrap()
        .join()
        .unwrap();
}

#[test]
fn a_subject_may_leave_out_its_lifetimes() {
    enum Token<'t> {
        Name(&'t str),
        Comma,
    }
    patterns! {
        name: [Token<'_>] -> &str = [Token::Name(it)] => it;
        word: [&str] -> usize = [it] if let length = it.len() && length == 2 => length;
    }
    let tokens = [Token::Name("x"), Token::Comma];
    assert_eq!(
        match_pat!(tokens, [it @ #name(), Token::Comma] => it),
        Some("x")
    );
    assert_eq!(match_pat!(["ab"], [length @ #word()] => length), Some(2));
}

#[test]
fn recursion_is_mutual_and_backtracked_into() {
    let s = "adcdb";
    assert!(match_pat!(s, text(#s())) && match_pat!(b"aeb", text(#s())));
    assert!(!match_pat!("adcd", text(#s())));
    assert_eq!(
        match_all!([7, 7, 1], [run @ #grammar::run_of(&7), ..] => run.len()),
        [2, 1]
    );
}

#[test]
fn arguments_and_yielded_values() {
    assert_eq!(
        match_pat!("say 'hi'", text($ said @ #grammar::quoted('\'')) => said),
        Some("hi")
    );
    let sum: Value = list!(+ 1 (+ 2 3) 4);
    assert_eq!(match_pat!(sum, ?n @ #total() => n), Some(10));
}

#[test]
fn a_million_levels_overflow_nothing() {
    on_a_small_stack(|| {
        let (open, close) = ("(".repeat(1_000_000), ")".repeat(1_000_000));
        assert!(match_pat!(format!("{open}x{close}"), text(#grammar::nested())));
        assert!(!match_pat!(format!("({open}x{close}"), text(#grammar::nested())));
        assert_eq!(
            match_pat!(format!("{open}{close}"), text(n @ #grammar::depth()) => n),
            Some(1_000_000)
        );
    });
}

#[test]
fn a_repeated_call_overflows_nothing() {
    on_a_small_stack(|| assert!(match_pat!("c".repeat(200_000), text(#many(#s())))));
}

#[test]
fn a_closure_is_a_matcher() {
    let even = match_all!("abcde", text(front @ #with(|mut at, rest| loop {
        rest(at, ())?;
        let Some(next) = at.skip(2) else { return Flow::Continue(()) };
        at = next;
    }) $) => front);
    assert_eq!(even, ["", "ab", "abcd"]);
}

#[test]
fn a_tree_is_built_without_cloning() {
    #[derive(Debug, PartialEq)]
    struct Node(Vec<Vec<Node>>);
    flipmatch::patterns! {
        node -> Node = text("(" #many("[" #many(part @ #node()) "]") ")") => Node(part);
    }
    let leaf = || Node(Vec::new());
    assert_eq!(
        flipmatch::match_pat!("([()()][][()])()", text(#many(all @ #node())) => all),
        Some(vec![
            Node(vec![vec![leaf(), leaf()], vec![], vec![leaf()]]),
            leaf()
        ])
    );
}

#[test]
fn generics_can_be_given() {
    flipmatch::patterns! {
        number<N: std::str::FromStr> -> N = text(digits @ #span('0'..='9') {if let Ok(n) = digits.parse::<N>()}) => n;
        letters<const COUNT: usize> = text(#len(COUNT) | "-" #letters::<COUNT>());
        byte -> u8 = text(n @ #number::<u8>() #letters::<0>()) => n;
    }
    assert_eq!(
        flipmatch::match_pat!("300-ab", text(n @ #number::<u16>() #letters::<2>()) => n),
        Some(300)
    );
    assert_eq!(
        flipmatch::match_pat!("200", text(n @ #byte()) => n),
        Some(200)
    );
    assert_eq!(flipmatch::match_pat!("300", text(n @ #byte()) => n), None);
}

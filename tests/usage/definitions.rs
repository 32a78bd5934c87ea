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

#[test]
fn a_yield_that_leaves_is_a_test_under_every_plan() {
    #[derive(Debug, PartialEq)]
    struct Byte(u8);
    patterns! {
        whole -> Byte = text(d @ #span('0'..='9')) => Byte(d.parse().ok()?);
        fitting -> Byte = text(d @ #many1('0'..='9')) => Byte(d.parse().ok()?);
        or_zero -> u8 = { text(d @ #span('0'..='9')) => d.parse().ok()?, text($) => 0 };
        joined -> u8 = text(#sep1(all @ #many1('0'..='9'), "_")) => all.into_iter().collect::<String>().parse().ok()?;
        pair -> (Byte, u8) = text(a @ #whole() "," b @ #span('0'..='9')) => (a, b.parse().ok()?);
        #[cfg(test)]
        boxed -> Box<dyn ToString> = text(d @ #span('0'..='9') {let a = d.to_owned()}) => Box::new(a.parse::<u8>().ok()?);
        below(most: u8) -> u8 = text(d @ #many1('0'..='9')) => match d.parse() {
            Ok(n) if n < most => n,
            _ => return None,
        };
        caller -> u8 = { text(n @ #below(50) "!") => n, text($ "!") => 0 };
    }
    assert_eq!(match_pat!("30", text(n @ #whole()) => n), Some(Byte(30)));
    assert!(!match_pat!("300", text(#whole())));
    assert_eq!(
        match_pat!("300", text(n @ #fitting() $) => n),
        Some(Byte(30))
    );
    assert_eq!(
        match_all!("300", text(n @ #fitting() $) => n),
        [Byte(30), Byte(3)]
    );
    assert_eq!(match_pat!("300", text(n @ #or_zero()) => n), Some(0));
    assert_eq!(match_pat!("2_56", text(n @ #joined() $) => n), Some(25));
    assert_eq!(
        match_pat!("1,2", text(p @ #pair()) => p),
        Some((Byte(1), 2))
    );
    assert!(!match_pat!("1,256", text(#pair())));
    assert!(match_pat!("7", text(#boxed())) && !match_pat!("700", text(#boxed())));
    assert_eq!(match_pat!("512", text(n @ #below(50) $) => n), Some(5));
    assert_eq!(match_all!("412", text(n @ #below(50) $) => n), [41, 4]);
    assert!(!match_pat!("51", text(#below(50))));
    assert_eq!(match_pat!("51!", text(n @ #caller()) => n), Some(0));
    assert_eq!(
        flipmatch::parse!("300", text(#whole()))
            .unwrap_err()
            .to_string(),
        "line 1, column 4: expected {Byte(d.parse().ok()?)}"
    );
}

//! FLIP's abort and failure predicates (section 2.1.2), and its longest common substring (2.2.2).

use flipmatch::{Value, flip, list, match_all, match_pat};

use crate::read;

#[test]
fn an_abort_predicate_stops_a_segment_growing() {
    let subject = read("(A B C D E F G A D H I J K L M)");
    let mut longest_tried = 0;
    let parsing = flip!(
        subject,
        ($ $1 $ {while #3.len() < 5} {do longest_tried = longest_tried.max(#3.len())} #2 $)
            => ((#1) (#2) (#3) (#4) (#5))
    );
    assert_eq!(
        parsing,
        Some(read("((A B C) (D) (E F G A) (D) (H I J K L M))"))
    );
    assert_eq!(longest_tried, 4);
}

#[test]
fn a_length_between_five_and_ten() {
    let subject: Value = (0..20).map(Value::from).collect();
    let lengths = match_all!(subject, ($ {while #1.len() <= 10} {if #1.len() >= 5} $) => #1.len());
    assert_eq!(lengths, [5, 6, 7, 8, 9, 10]);
}

#[test]
fn an_abort_predicate_can_lose_a_parsing_that_a_plain_one_finds() {
    let subject = "(A B C D E F G)";
    assert!(!match_pat!(read(subject), ($ {while #1.len() % 2 == 0} E $)));
    assert_flips!(subject, ($ {if #1.len() % 2 == 0} E $) => ((#1) (#2) (#3)), "((A B C D) (E) (F G))");
}

#[test]
fn failure_predicates_spare_a_useless_search() {
    let subject = read("(A B C A D E A B C B C D C)");
    let (mut plain, mut guided, mut committed) = (0, 0, 0);
    let items = [
        flip!(subject, ($ $1 $ #2 {do plain += 1} $ #2 $ #2 $) => (#2)),
        flip!(
            subject,
            ($ $1
                $ {retry if #4.is_none()} #2 {do guided += 1}
                $ {retry if #6.is_none()} #2
                $ {retry if #8.is_none()} #2 $) => (#2)
        ),
        flip!(subject, ($ $1 $! #2 {do committed += 1} $! #2 $! #2 $) => (#2)),
    ];
    assert_eq!(items, ["(C)"; 3].map(|item| Some(read(item))));
    // Left to itself, the search tries the third A and the third B as second ones too.
    assert_eq!((plain, guided, committed), (5, 3, 3));
}

#[test]
fn a_failure_predicate_looks_out_of_a_segment_pattern() {
    let (accepted, rejected) = (["(A X B C)"], ["(A X B X B C)"]);
    assert_accepts!(($ A $ {retry if #4.is_none()} B C $), accepted, not rejected);
    assert_accepts!(($ A #seq($ {retry if #..4.is_none()}) B C $), accepted, not rejected);
}

/// Each common substring that was the longest when it was found. The match itself always fails.
fn longer_and_longer(first: &Value, second: &Value) -> Vec<Value> {
    let both = list!(??first END1 BREAK ??second END2);
    let (mut found, mut record) = (Vec::new(), 0);
    let matched = match_pat!(both, (
        $ {retry if #2.is_some()}
        $ {while !#2.iter().any(|item| item.is_symbol_named("END1"))}
            {retry if #2.len() <= record || #6.is_some()}
            {if #2.len() > record}
        $ {retry if #4.is_none()} BREAK
        $ {retry if #6.is_none()} #2
        $ {retry if #8.is_none()} $1 {if #8.first() != #3.get(#7.len())}
        {do found.push(#6.iter().chain(#7).cloned().collect())}
        {do record = #6.len() + #7.len()}
        #fail()
    ));
    assert!(!matched);
    found
}

#[test]
fn the_longest_common_substring_follows_the_trace() {
    let first = read("(A B C D E F G)");
    let second = read("(C A B D E A B C F C D E F C D E F G F X)");
    let expected = ["(A B)", "(A B C)", "(C D E F)", "(C D E F G)"].map(read);
    assert_eq!(longer_and_longer(&first, &second), expected);
}

#[test]
fn the_longest_common_substring_may_end_a_string() {
    let found = longer_and_longer(&read("(A B C)"), &read("(D B C)"));
    assert_eq!(found, [read("(B C)")]);
}

#[test]
fn the_longest_common_substring_agrees_with_brute_force() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..300 {
        let [first, second] = [(); 2].map(|()| {
            let length = random.usize(..12);
            (0..length).map(|_| random.u8(..3)).collect::<Vec<_>>()
        });
        let expected = (1..=first.len())
            .rev()
            .flat_map(|length| first.windows(length))
            .find(|part| second.windows(part.len()).any(|other| other == *part));
        let as_list = |items: &[u8]| items.iter().copied().map(Value::from).collect::<Value>();
        let longest = longer_and_longer(&as_list(&first), &as_list(&second)).pop();
        assert_eq!(longest, expected.map(as_list), "{first:?} {second:?}");
    }
}

//! Counted and separated repetition, looking around, parts, words and case.

use flipmatch::{explain, find_all, flip, list, match_all, match_pat, patterns, replace_all};

#[test]
fn a_count_is_a_number_or_any_range() {
    let lengths = |found: Vec<&str>| found.into_iter().map(str::len).collect::<Vec<_>>();
    macro_rules! counts {
        ($($times:tt)*) => { lengths(match_all!("aaaaa", text(run @ #repeat($($times)*, "a") ..) => run)) };
    }
    let (two, range) = (2_u8, 1..3_i64);
    assert_eq!(counts!(3), [3]);
    assert_eq!(counts!(0), [0]);
    assert_eq!(counts!(2..=4), [4, 3, 2]);
    assert_eq!(counts!(2..4), [3, 2]);
    assert_eq!(counts!(4..), [5, 4]);
    assert_eq!(counts!(..=1), [1, 0]);
    assert_eq!(counts!(two + 1), [3]);
    assert_eq!(counts!(two..=3), [3, 2]);
    assert_eq!(counts!(..two), [1, 0]);
    assert_eq!(counts!(4..=usize::MAX), [5, 4]);
    assert_eq!(counts!(range), [2, 1]);
    assert_eq!(counts!(6), [0; 0]);
    assert_eq!(counts!(range.start - 2), [0; 0]);
    assert_eq!(counts!(3..=two), [0; 0]);
}

#[test]
fn a_count_can_come_from_the_subject() {
    assert_eq!(
        match_pat!([2, 7, 8, 9], [n, #repeat(n, x), ..] => x),
        Some(vec![&7, &8])
    );
    let pairs = flip!(list!(2 a 1 b 2), (?n #repeat(n, ?key ?value)) => (#each((?key . ?value))));
    assert_eq!(pairs, Some(list!((a.1)(b.2))));
}

#[test]
fn code_does_not_grow_with_a_count_or_with_nesting() {
    use flipmatch::expansion;
    let few = expansion!(match_pat!(s, text(#repeat(2, "a" | "bc"))));
    let many = expansion!(match_pat!(s, text(#repeat(1000000, "a" | "bc"))));
    assert_eq!(few.lines().count(), many.lines().count());
    let nested = expansion!(match_pat!(s, text(#sep(#sep(#sep("item", ","), ";"), "/"))));
    assert_eq!(nested.matches("\"item\"").count(), 1);
}

#[test]
fn ambiguous_rounds_are_not_tried_again() {
    let run = "a".repeat(200);
    assert!(!match_pat!(run, text(#repeat(1..=60, #many1("a")) "b")));
    assert!(!match_pat!(run, text(#repeat(2, #many1(#many1("a"))) "b")));
    assert!(!match_pat!(run, text(#sep1(#many1("a"), #opt("a")) "b")));
    assert!(!match_pat!(run, text(
        #repeat(..=9, "a") #repeat(..=9, "a") #repeat(..=9, "a") #repeat(..=9, "a") #repeat(..=9, "a") #repeat(..=9, "a")
        #repeat(..=9, "a") #repeat(..=9, "a") #repeat(..=9, "a") #repeat(..=9, "a") #repeat(..=9, "a") #repeat(..=9, "a") "b"
    )));
}

#[test]
fn items_and_separators_are_collected() {
    let sum = |s: &'static str| match_pat!(s, text(#sep1(n @ #span('0'..='9'), op @ #any("+-")) ) => (n, op));
    assert_eq!(sum("1+22-3"), Some((vec!["1", "22", "3"], vec!["+", "-"])));
    assert_eq!((sum(""), sum("1+")), (None, None));
    assert_eq!(match_pat!(list!(), (#sep(?x, and)) => x.len()), Some(0));
    assert_eq!(
        match_pat!([1, 0, 2], [#sep(x @ 1.., 0)] => x),
        Some(vec![&1, &2])
    );
}

#[test]
fn an_item_may_be_empty() {
    let fields =
        |s: &'static str| match_pat!(s, text(#sep1(field @ #many(#notany(",")), ",")) => field);
    assert_eq!(fields(",a,,"), Some(vec!["", "a", "", ""]));
    assert_eq!(fields(""), Some(vec![""]));
}

#[test]
fn yields_are_moved_out_of_separated_items() {
    #[derive(Debug, PartialEq)]
    struct Unique(usize);
    patterns! {
        word -> Unique = text(letters @ #span('a'..='z')) => Unique(letters.len());
        words -> Vec<Unique> = text("[" #sep(each @ #word(), ",") "]") => each;
    }
    assert_eq!(
        match_pat!("[a,bc]", text(all @ #words()) => all),
        Some(vec![Unique(1), Unique(2)])
    );
}

#[test]
fn looking_ahead_keeps_the_first_result() {
    assert_eq!(
        match_all!("aab", text(#ahead(run @ #many1("a")) $) => run),
        ["aa"]
    );
    assert!(match_pat!(list!(a), (a #not_ahead(_))));
    assert_eq!(
        find_all!([1, 2, 1, 3], [1, #ahead(next)] => *next).collect::<Vec<_>>(),
        [2, 3]
    );
}

#[test]
fn looking_behind_sees_what_lies_before_a_run() {
    let prices = find_all!("7 €12 $3", text(#behind("€" | "$") n @ #span('0'..='9')) => n);
    assert_eq!(prices.collect::<Vec<_>>(), ["12", "3"]);
    let in_bytes =
        find_all!("7 €12 $3".as_bytes(), text(#behind("€" | "$") n @ #span('0'..='9')) => n.len());
    assert_eq!(in_bytes.collect::<Vec<_>>(), [2, 1]);
    assert_eq!(
        replace_all!([1, 1, 0, 1], [#not_behind(1), 1] => [9]),
        [9, 1, 0, 9]
    );

    patterns! {
        unescaped = text(#not_behind("\\") "'");
        ends_in_one: [u8] = [_, .., #behind(1)];
    }
    assert_eq!(
        match_pat!(r"a\'b'", text(front @ $ #unescaped() $) => front),
        Some(r"a\'b")
    );
    assert!(match_pat!([0, 1], [#ends_in_one()]) && !match_pat!([1, 0], [#ends_in_one()]));
}

#[test]
fn a_part_is_a_subject_of_its_own() {
    assert!(!match_pat!("ab;cd", text(#within(#find(";"), #look("d") $) $)));
    assert!(match_pat!("ad;cd", text(#within(#find(";"), #look("d") $) $)));
    assert_eq!(
        match_pat!("ab;cd", text($3 #within($, #not_behind(_) _ #cursor(at) _)) => at),
        Some(1)
    );
    assert_eq!(
        match_all!("(a)(b", text($ part @ #within($, #bal()) #rpos(2) $) => part),
        ["(a)"]
    );
    assert_eq!(
        match_all!(list!(a b c), (#within($2, $ ?x $) _) => x.to_string()),
        ["a", "b"]
    );
}

#[test]
fn words_end_as_in_a_regex() {
    let count =
        |s: &str| find_all!(s, text(#word_edge() #nocase("get") #word_edge()) => ()).count();
    assert_eq!(count("forget, GET get_ éget gEt"), 2);
    assert_eq!(
        find_all!("éget".as_bytes(), text(#word_edge() "get") => ()).count(),
        1
    );
}

#[test]
fn case_is_unicode_in_a_str_and_ascii_in_bytes() {
    patterns! {
        summer = text(#nocase("été"));
        accent = text(#nocase(#span("éa")));
    }
    assert!(match_pat!("ÉTÉ", text(#summer())) && !match_pat!("ÉTÉ".as_bytes(), text(#summer())));
    assert!(match_pat!("éTé".as_bytes(), text(#summer())));
    assert!(match_pat!("ÉA", text(#accent())) && !match_pat!(b"\xC9", text(#accent())));
    assert!(match_pat!(b"\xE9A", text(#accent())));
    assert!(
        match_pat!("\u{212A}ς", text(#nocase("kΣ")))
            && !match_pat!("\u{212A}", text(#nocase(#notany("k"))))
    );
    assert!(match_pat!("Q", text(#nocase(#any({|c| c.is_ascii_lowercase()})))));
    assert_eq!(
        match_pat!("a END", text(front @ #nocase(#look("A") #find("end")) $) => front),
        Some("a ")
    );
    assert!(!match_pat!("aA", text(#nocase(x @ "a" x))));
}

#[test]
fn a_name_of_some_alternatives_is_one_option() {
    patterns! {
        digit -> u32 = text(it @ '0'..='9') => it.parse().unwrap();
    }
    let parts = |s: &'static str| match_pat!(s, text((n @ #digit() | w @ "w" | "-") | #many1(x @ "x") | n @ #digit() "!") => (n, w, x));
    assert_eq!(parts("7"), Some((Some(7), None, None)));
    assert_eq!(parts("7!"), Some((Some(7), None, None)));
    assert_eq!(parts("w"), Some((None, Some("w"), None)));
    assert_eq!(parts("xx"), Some((None, None, Some(vec!["x", "x"]))));
    assert_eq!(
        match_pat!([Ok(1), Err(2)], [#many(Ok(a) | Err(b))] => (a, b)),
        Some((vec![Some(&1), None], vec![None, Some(&2)]))
    );
    assert_eq!(
        flip!(list!(b 2), (#or(a ?x, b ?y)) => (#each(x ?x) #each(y ?y))),
        Some(list!(y 2))
    );

    // A `let` stays inside its alternative, and the name of a yield can be bound again.
    let n = 5;
    assert_eq!(
        match_pat!("a", text("a" {let n = 1} {if n == 1} | "b") => n),
        Some(5)
    );
    assert_eq!(
        match_pat!("12", text((n @ #digit() | "-") n @ #digit()) => n),
        Some(2)
    );
}

#[test]
fn a_name_sees_through_expect() {
    patterns! {
        one -> u8 = text("1") => 1;
    }
    assert_eq!(
        match_pat!("1", text(n @ #expect("one", #one())) => n),
        Some(1)
    );
    assert_eq!(
        match_pat!([4], [n @ #expect("a digit", 0..=9)] => *n),
        Some(4)
    );
}

#[test]
fn explain_states_each_bound() {
    let bounds = [
        (explain!(text(#repeat(2..=4, 'a'..='z') "!")), "O(1)"),
        (explain!(text($ #repeat(2..=4, 'a'..='z') "b" $)), "O(n)"),
        (explain!(text($ #repeat(2.., "a") "b" $)), "O(n)"),
        (explain!(text($ #repeat(n, "a") "b" $)), "O(n^2)"),
        (explain!(text(#repeat(9, "a" | "aa") "b")), "O(n)"),
        (explain!(text($ #sep1(#span("a"), ",") "b" $)), "O(n)"),
        (
            explain!(text($ #word_edge() #not_behind("-") #nocase("get") $)),
            "O(n)",
        ),
        (explain!(text(#many(#ahead(#span("a")) _))), "O(n^2)"),
        (explain!(text($ #ahead($ "z") "a" $)), "O(n^2)"),
        (explain!(text(#within(#break(";"), $ "=" $) $)), "O(n)"),
        (explain!(text(#within($, $ "=" $) ";" $)), "O(n^2)"),
    ];
    for (words, bound) in bounds {
        assert!(words.contains(&format!("worst case {bound}")), "{words}");
    }
}

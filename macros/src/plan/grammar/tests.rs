use super::{Planned, direct, explain};
use crate::check::recursion::Calls;
use crate::parse::cursor::Tokens;
use crate::plan::testing::assert_plan;
use crate::tree::input::Definition;
use crate::{check, parse};

const WS: &str = r#"ws = text(#many(" "));"#;

fn definitions(source: &str) -> Vec<Definition> {
    let tokens = Tokens::of_call(source.parse().unwrap());
    let checked = |parsed: Result<_, parse::items::Broken>| {
        let mut definition = parsed.map_err(|it| it.error).unwrap();
        check::definition(&mut definition).unwrap();
        definition
    };
    parse::items::definitions(tokens.cursor())
        .into_iter()
        .map(checked)
        .collect()
}

/// The plans of the first definition.
fn planned(source: &str) -> Planned {
    let all = definitions(&format!("{source} {WS}"));
    super::plan(&all, &Calls::new(&all)).remove(0).remove(0)
}

fn explained(source: &str) -> String {
    let all = definitions(&format!("{source} {WS}"));
    explain::definitions(&all, &Calls::new(&all))
}

#[track_caller]
fn assert_settled(sources: &[&str], is_settled: bool) {
    for source in sources {
        assert_eq!(
            planned(source).settled.is_some(),
            is_settled,
            "{source}\n{}",
            explained(source)
        );
    }
}

fn are_direct(source: &str) -> Vec<bool> {
    let all = definitions(source);
    direct::plans(&all, &Calls::new(&all))
        .0
        .iter()
        .map(Option::is_some)
        .collect()
}

#[test]
fn a_recursion_whose_options_start_apart_has_one_result() {
    assert_eq!(
        are_direct(r#"a = text("(" #b() ")" | "x"); b = text(#a() | "y");"#),
        [true, true]
    );
    assert_eq!(are_direct("a = { (f #a()), (g #a() #a()), x };"), [true]);
}

#[test]
fn a_choice_in_a_callee_gives_its_callers_several_results() {
    let source =
        r#"a = text("(" #b() ")"); b = text(#a() | #c()); c = text(#opt("x") "x"); d = text("y");"#;
    assert_eq!(are_direct(source), [false, false, false, true]);
    assert_eq!(are_direct("a = { (f #a()), (f x) };"), [false]);
    assert_eq!(are_direct(r#"a = text("x" {do ()});"#), [false]);
}

#[test]
fn options_that_a_later_character_tells_apart_are_settled() {
    let sources = [
        r#"a = text(#ws() "[" #ws() "]" | #ws() "[" #a() #ws() "]");"#,
        r#"a = text("x" #many(#ws() "*" #ws() "x") #opt(#ws() "**" #a()) ";");"#,
        r#"a = text("[" #a() #many("," #a()) #opt(",") "]" | "x");"#,
        r#"a = text(#float() | #int()); float = text(#int() "." #int()); int = text(#many1('0'..='9'));"#,
        r#"a = text("/*" #many(#not("*/")) "*/" #ws());"#,
    ];
    assert_settled(&sources, true);
}

#[test]
fn blanks_that_the_rest_would_skip_are_settled() {
    let sources = [
        r#"a = text(#ws() #ws() #opt(#span(" \t")) "x" #ws());"#,
        r#"a = text(#ws() "x" #ws() #opt(#ws() "+" #ws() #a()) #ws());"#,
        r#"a = text(#gap() #gap() "/"); gap = text(#many(#many1(" ") | "//" #break("\n")));"#,
        r#"a -> usize = text(left @ #ws() right @ #ws() "x") => left.len() + right.len();"#,
    ];
    assert_settled(&sources, true);
}

const COMMENTS: [&str; 14] = [
    r##""#" #break("\n")"##,
    r##""#" #many(#notany("\n")) "\n""##,
    r##""#" #many(#notany("\n")) ("\n" | #rpos(0))"##,
    r##""#" (#break("\n") | #rtab(0))"##,
    r##""#" #many(#notany("\n")) #not_ahead(#notany("\n"))"##,
    r##""#" #many(#notany("\n")) #ahead("\n" | #rpos(0))"##,
    r##""#" #many(#not(#newline())) (#newline() | #rpos(0))"##,
    r##""#" #limit(1, #many(#notany("\n")))"##,
    r##"#limit(1, "#" #many(#notany("\r\n")))"##,
    r#""/*" #many(#not("*/")) "*/""#,
    r#""/*" #many(#not_ahead("*/") _) "*/""#,
    r#""/*" $! "*/""#,
    r#""<!--" #many(#not("-->")) "-->""#,
    r#""<!--" $! "-->""#,
];

fn list_with(comment: &str) -> String {
    format!(
        r#"list = text("[" #gap() #sep(#span('0'..='9') | #list(), #gap() "," #gap()) #gap() "]");
        gap = text(#many(" " | "\n" | {comment}));
        newline = text("\n" | "\r\n");"#
    )
}

#[test]
fn a_comment_with_one_end_is_a_blank_however_it_is_spelled() {
    let wrong = COMMENTS.iter().map(|it| (it, explained(&list_with(it))));
    let wrong: Vec<_> = wrong
        .filter(|(_, text)| {
            !text.starts_with("list: a plain function; worst case O(n)\ngap: a plain function")
        })
        .collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn a_comment_that_can_end_early_is_not() {
    let sources = [
        r##""#" #many(#notany("\n"))"##,
        r##""#" #many(#notany("\n")) #not_ahead('a'..='z')"##,
        r##""#" #limit(1, #many(#notany("\n")) "!" | "")"##,
        r#""/*" #many(#not("**/")) "*/""#,
    ];
    assert_settled(
        &sources.map(list_with).each_ref().map(String::as_str),
        false,
    );
}

#[test]
fn an_option_that_takes_the_whole_rest_is_settled_only_where_more_must_follow() {
    let comment = r##"comment = text("#" (#break("\n") | #rtab(0)));"##;
    assert_settled(&[&format!(r#"a = text(#comment() "\n"); {comment}"#)], true);
    assert_settled(
        &[
            comment,
            &format!(r#"a = text(#comment() #opt("\n")); {comment}"#),
        ],
        false,
    );
}

#[test]
fn an_optional_part_that_the_rest_would_take_again_is_settled() {
    assert_settled(&[r#"a = text("if" #a() #opt("else" #a()) | "x");"#], true);
}

#[test]
fn blanks_that_the_rest_needs_or_tests_are_not() {
    let sources = [
        r#"a = text(#ws() " " "x");"#,
        r#"a = text(#ws() #many1(" ") "x");"#,
        r#"a = text(left @ #ws() #ws() "x" {if left.is_empty()});"#,
        r#"a = text(#ws() #pos(1) #ws() "x");"#,
        r#"a = text(#ws() n @ #b() {if n == 1}); b -> usize = text(gap @ #ws() "x") => gap.len();"#,
        r#"a = text(#ws() #many1(#ws()) "x");"#,
    ];
    assert_settled(&sources, false);
}

#[test]
fn options_that_can_both_match_are_not_settled() {
    let sources = [
        r#"a = text(("<" | "<=") #ws() #opt("="));"#,
        r#"a = text(#many(#many1('a'..='z') #ws()) ";");"#,
        r#"a = text("\"" $ "\"");"#,
    ];
    assert_settled(&sources, false);
}

#[test]
fn options_that_would_read_the_same_text_again_and_again_are_not_settled() {
    let sources = [
        r#"a = text(#opt(#b() "=") #b()); b = text("(" #a() ")" | "x");"#,
        r#"a = text(#limit(1, #opt(#b() "=")) #b()); b = text("(" #a() ")" | "x");"#,
        r#"a = text(#many(#span("a") "b" | "a") ";");"#,
    ];
    assert_settled(&sources, false);
}

#[test]
fn a_limit_settles_the_choices_that_end_it() {
    assert_settled(
        &[r#"a = text(#limit(1, "(" #a() ")" | "<" | "<=") #ws());"#],
        true,
    );
}

#[test]
fn keeping_each_first_option_may_miss_the_first_result_after_a_test() {
    let finds_first = |source| planned(source).settled.unwrap().finds_first;
    assert!(finds_first("a = text(#many1('0'..='9'));"));
    assert!(!finds_first(
        "a = text(all @ #many1('0'..='9') {if all.len() < 3});"
    ));
    assert!(!finds_first("a = text(#arbno('0'..='9'));"));
}

#[test]
#[cfg(not(feature = "trace"))]
fn alternatives_share_the_call_that_they_start_with() {
    let planned = planned(r#"e = text(#t() "+" #e() | #t()); t = text("(" #e() ")" | "1");"#);
    assert_plan(
        &planned.find.unwrap(),
        r#"ExclusiveAlt -> at8 {
            Call(start, t, {}) -> at1 value2
            ExclusiveAlt -> at8
                { StripValue(at1, "+") -> at3 Call(at3, e, {}) -> at4 value5 [at4] }
                { Copy(at1) -> at6 [at6] }
            [at8]
        } Accept[at8]"#,
    );
}

#[test]
fn each_definition_is_explained_with_its_bound() {
    let source = r#"
        list = text("(" #many(#ws() #list()) #ws() ")");
        tree = text("a" #tree() #tree() | "a");
        noisy = text(#many(#tree() {do ()}));"#;
    let lines = [
        "list: a plain function; worst case O(n)",
        "tree: its ends are remembered by position; worst case O(n^3)",
        "  `#tree()` may have to be resumed",
        "noisy: it tries every way, as it has an effect; worst case exponential",
        "  `#tree()` may have to be resumed",
        "ws: a plain function, unless what follows it needs ' '; worst case O(n)",
    ];
    assert_eq!(explained(source).lines().collect::<Vec<_>>(), lines);
}

#[test]
fn a_parameter_is_tested_if_it_reaches_a_test() {
    let tested = |source| planned(source).tested_parameters;
    let passed_on = r"a(x: u8, y: u8) -> u8 = text(n @ #b(y + 1, x)) => n + x;
        b(p: u8, q: u8) -> u8 = text({if p > 0}) => q;";
    assert_eq!(tested(passed_on), [false, true]);
    let by_its_yield = r#"a(x: u8) = text(n @ #b(x) {if n > 0}); b(p: u8) -> u8 = text("b") => p;"#;
    assert_eq!(tested(by_its_yield), [true]);
    assert_eq!(tested("a(x: u8) = text(#elsewhere::b(x));"), [true]);
}

#[test]
fn the_bound_of_a_call_with_arguments_is_stated() {
    let bound = |source: &str| {
        let text = explained(source);
        let line = text.lines().next().unwrap();
        line.split_once("worst case ").unwrap().1.to_owned()
    };
    let nest = |parameter: &str, call: &str| {
        bound(&format!(
            r#"a(d: {parameter}) -> u8 = {{ text("(" {call} "!") => n, text("(" {call}) => n, text("1") => 0 }};"#
        ))
    };
    assert_eq!(nest("u8", "n @ #a(d + 1)"), "O(n^3)");
    assert_eq!(
        nest("u8", "{if d > 0} n @ #a(d - 1)"),
        "O(n^3) for each set of arguments"
    );
    assert_eq!(nest("u8", "n @ #a(d) {if n > 0}"), "exponential");
    assert_eq!(nest("u8", "#limit(1, n @ #a(d))"), "exponential");
    assert_eq!(nest("&mut u8", "n @ #a(d)"), "exponential");
}

//! Slice patterns and formats that version 0.1.0 took, and that typed trees could be thought to claim.

use std::fmt::{Debug, Display};
use std::ops::Deref;

use flipmatch::{flip, list, match_pat, patterns};

#[test]
#[expect(non_upper_case_globals, reason = "this name is what is tested")]
fn a_range_may_end_at_a_constant_in_lower_case() {
    const limit: u8 = 3;
    assert!(match_pat!([2_u8], [..limit]) && !match_pat!([3_u8], [..limit]));
}

#[test]
#[expect(non_camel_case_types, reason = "these names are what is tested")]
fn constructors_may_be_named_text_and_node() {
    enum Markup {
        text(&'static str),
        node(u8, u8),
    }
    use Markup::{node, text};
    let page = [text("ab"), node(1, 2)];
    assert_eq!(
        match_pat!(page, [text(t), node(a, b)] => (*t, a + b)),
        Some(("ab", 3))
    );
    assert!(match_pat!(page, [text("ab" | "c"), node(..)]));
    assert!(match_pat!(page, [text(_), node(#not(2), { 2 })]));
    assert!(!match_pat!(page, [text("a"), _]));
    {
        struct node(Option<Markup>);
        assert_eq!(
            match_pat!([node(Some(text("a")))], [node(Some(text(t)))] => *t),
            Some("a")
        );
        assert!(match_pat!([node(None)], [node(x)] if x.is_none()));
    }
}

#[test]
fn a_pattern_may_be_named_via() {
    patterns! { via(a: u8, b: u8): [u8] = [{ a }, .., { b }]; }
    assert!(match_pat!([1_u8, 5, 2], [#via(1, 2)]));
}

#[test]
fn a_literal_gives_the_type_of_its_element() {
    assert!(match_pat!([Default::default()], [""]));
    assert!(match_pat!([Default::default()], ["a" | ""]));
    assert!(!match_pat!([None], [Some("a")]));
    assert_eq!(
        match_pat!([(1, Default::default())], [(n, "")] => *n),
        Some(1)
    );
}

#[test]
fn a_literal_in_a_packed_struct_takes_no_reference() {
    const MAGIC: u32 = 7;
    #[repr(C, packed)]
    struct Header(u8, u32);
    #[repr(C, packed)]
    struct Named {
        tag: u8,
        size: u32,
    }
    let headers = [Header(1, 7), Header(2, 9)];
    assert!(match_pat!(
        headers,
        [Header(_, MAGIC), Header(2, 8..=9 | 11)]
    ));
    assert_eq!(
        match_pat!(headers, [.., Header(tag, 9), ..] => *tag),
        Some(2)
    );
    let tags = flipmatch::find_all!(headers, { [Header(_, 7)] => 'a', [Header(_, 9)] => 'b' });
    assert_eq!(tags.collect::<String>(), "ab");
    assert_eq!(
        match_pat!([Named { tag: 1, size: 2 }], [Named { tag, size: 2 }] => *tag),
        Some(1)
    );
}

#[test]
fn a_comma_in_a_guard_starts_no_arm() {
    fn same<A, B>() -> bool {
        size_of::<A>() == size_of::<B>()
    }
    let arm = match_pat!(list!(b), {
        (a) => 1,
        (b) if same::<u8, std::primitive::i8>() => 2,
        _ => 3,
    });
    assert_eq!(arm, 2);
}

struct Label(String);

impl Deref for Label {
    type Target = str;

    fn deref(&self) -> &str {
        &self.0
    }
}

#[derive(Clone)]
struct Holder<T>(T);

#[derive(Clone)]
struct Pair<A, B> {
    first: A,
    second: B,
}

#[derive(Clone)]
enum Cell<'a> {
    Number(&'a i32),
    Owned(&'a String),
    Labelled(&'a Label),
    Str(&'a str),
    Shown(&'a dyn Display),
    Address(*const i32),
    Step(fn(i32) -> i32),
    Held(Holder<fn(i32) -> i32>),
    Boxed(Holder<std::rc::Rc<dyn Debug>>),
    Small(Holder<u8>),
    Wrapped(Holder<&'a dyn Display>),
    Fields(Pair<fn(i32) -> i32, &'a dyn Display>),
    Both([&'a dyn Display; 2]),
}
use Cell::{
    Address, Both, Boxed, Fields, Held, Labelled, Number, Owned, Shown, Small, Step, Str, Wrapped,
};

fn shown(cells: Option<Vec<Cell>>) -> Vec<String> {
    let show = |cell: Cell| match cell {
        Number(n) => n.to_string(),
        Owned(text) => text.clone(),
        Labelled(label) => label.to_string(),
        Str(text) => text.into(),
        Shown(value) | Wrapped(Holder(value)) => value.to_string(),
        Fields(Pair { first, second }) => format!("{}{second}", first(1)),
        Address(address) => address.is_null().to_string(),
        Step(step) | Held(Holder(step)) => step(1).to_string(),
        Boxed(Holder(value)) => format!("{value:?}"),
        Small(Holder(n)) => n.to_string(),
        Both([a, b]) => format!("{a}{b}"),
    };
    cells.into_iter().flatten().map(show).collect()
}

#[test]
fn a_name_is_coerced_to_its_field() {
    let (text, label) = (String::from("a"), Label("b".into()));
    let cells = [Number(&5), Owned(&text), Labelled(&label)];
    let made = flip!(cells, [Number(&n), Owned(s), Labelled(l)] => [Small(Holder(n.try_into().unwrap())), Str(s), Str(l)]);
    assert_eq!(shown(made), ["5", "a", "b"]);
    let made = flip!(cells, [Number(n), Owned(s), _] => [Shown(n), Shown(s), Both([n, s])]);
    assert_eq!(shown(made), ["5", "a", "5a"]);
    let made = flip!(cells, [Number(n), {let at = *n}, {let next = |n: i32| n + 1}, ..] => [Address(at), Step(next)]);
    assert_eq!(shown(made), ["false", "2"]);
}

#[test]
fn a_field_gives_its_type_to_the_node_in_it() {
    let made = flip!([Number(&5)], [Number(n)] => [
        Step(|n| n.pow(2) + 1),
        Held(Holder(|n| n.pow(2) + 2)),
        Held(Holder(i32::wrapping_neg)),
        Boxed(Holder(std::rc::Rc::new(**n))),
        Small(Holder(200)),
    ]);
    assert_eq!(shown(made), ["2", "3", "-1", "5", "200"]);
    let made = flip!([Number(&5)], [Number(n)] => [Wrapped(Holder(n)), Fields(Pair { first: |n| n.pow(2), second: n })]);
    assert_eq!(shown(made), ["5", "15"]);
}

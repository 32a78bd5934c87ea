//! A Rust slice pattern keeps its meaning, and asks nothing of the element that it does not use.

use std::rc::Rc;

use flipmatch::{flip, match_pat, replace};

#[derive(Debug)]
enum Node {
    Leaf,
    Number(u8),
    Point { x: i32, y: i32 },
    Named(String, Box<Node>),
    Block(Vec<Node>),
    Shared(Rc<u8>),
}
use Node::{Block, Leaf, Named, Number, Point, Shared};

/// Both the pattern and the body are compiled by `match` too.
macro_rules! as_in_match {
    ($subjects:expr, $($pattern:tt $(if $guard:expr)? => $body:expr),+ $(,)?) => {$(
        let mut matched = 0;
        for subject in $subjects {
            let expected = match &subject[..] {
                $pattern $(if $guard)? => Some($body),
                _ => None,
            };
            matched += usize::from(expected.is_some());
            assert_eq!(match_pat!(subject, $pattern $(if $guard)? => $body), expected, "{subject:?}");
        }
        assert!(matched > 0, "{}", stringify!($pattern));
    )+};
}

#[test]
fn literals_ranges_and_constants() {
    const LIMIT: i32 = 5;
    const NAME: &str = "b";
    as_in_match!(
        [&[][..], &[1], &[-1, 5], &[2, 7, 9]],
        [] => 0,
        [-1 | 1, ..] => 0,
        [first @ (..0 | 2..=LIMIT), rest @ ..] => (*first, rest.len()),
        [.., LIMIT] => 0,
        [_, (6..), last] if *last > 8 => *last,
        [.., i32::MIN..=1] => 0,
    );
    as_in_match!([&["a", "b"][..], &["b"]], ["a", rest @ ..] => rest.len(), [NAME] => 0);
    as_in_match!([&[b"ab"][..], &[b"cd"]], [b"ab"] => 0, [[b'c', second]] => *second);
}

#[test]
#[expect(
    clippy::unnested_or_patterns,
    clippy::unneeded_wildcard_pattern,
    reason = "these spellings are what is tested"
)]
fn structures_and_references() {
    as_in_match!(
        [vec![Point { x: 1, y: 2 }, Leaf], vec![Number(3), Point { x: 0, y: 4 }]],
        [Point { x, y: other }, Node::Leaf] => x + other,
        [.., Point { x: 0, .. }] => 0,
        [Number(n @ 1..=3), ..] => *n,
        [whole @ Number(..), _] => format!("{whole:?}"),
    );
    as_in_match!(
        [&[(1, Some('a'))][..], &[(2, None), (3, Some('b'))]],
        [.., (n, Some(c @ ('a' | 'z')))] => (*n, *c),
        [(n, None) | (n, Some('q')), ..] => *n,
        [(_, ..), (.., last)] => *last,
    );
    let (one, two) = (1, 2);
    let subject: &[&i32] = &[&one, &two];
    assert_eq!(match_pat!([Some(&one)], [Some(&a)] => a), Some(1));
    assert_eq!(match_pat!(subject, [&a, &2] => a + 1), Some(2));
    assert_eq!(
        match_pat!([1, 2], [mut a, ref b] => { a += *b; a }),
        Some(3)
    );
}

#[test]
fn goes_into_vectors_and_through_pointers() {
    let tree = [
        Leaf,
        Named("f".into(), Box::new(Block(vec![Leaf, Number(7), Leaf]))),
        Shared(Rc::new(7)),
    ];
    let found = match_pat!(tree, [.., Named(#deref("f"), #deref(Block([.., Number(n), ..]))), Shared(#deref(n))] => *n);
    assert_eq!(found, Some(7));
    assert!(!match_pat!(tree, [.., Named(#deref("g"), _), ..]));
}

#[test]
fn edits_need_no_clone() {
    let mut nodes = vec![Leaf, Number(1), Leaf];
    assert!(replace!(nodes, [.., old @ Number(n), ..] => old = [Number(n + 1), Leaf]));
    assert!(matches!(nodes[..], [Leaf, Number(2), Leaf, Leaf]));
    assert!(matches!(
        flip!(nodes, [_, Number(n), ..] => [Number(*n)]).as_deref(),
        Some([Number(2)])
    ));
}

/// The same arms as one Rust `match`, and, behind a `{do}` that rules that out, as plain tests.
#[test]
fn windows_agree_with_the_plain_search() {
    macro_rules! both {
        ($items:expr, $([$($pattern:tt)*] $(if ($($guard:tt)*))? => $body:expr,)*) => {(
            flipmatch::find_all!($items, { $([$($pattern)*] $(if $($guard)*)? => $body,)* }).collect::<Vec<_>>(),
            flipmatch::find_all!($items, { $([{do ()}, $($pattern)*] $(if $($guard)*)? => $body,)* }).collect::<Vec<_>>(),
        )};
    }
    let (mut rng, mut arms_met) = (fastrand::Rng::with_seed(7), [false; 6]);
    let wanted = Some(2);
    for _ in 0..500 {
        let items: Vec<_> = (0..rng.usize(..12))
            .map(|_| rng.u8(..5).checked_sub(1))
            .collect();
        let (windows, plain) = both! { items,
            [Some(a), Some(a), last] => (0, Some(*a).max(*last)),
            [Some(a), next @ Some(2..)] if (*a > 0) => (1, *next),
            [None, { wanted }, _] => (2, None),
            [first @ (None | Some(0)), Some(b), {if *b != 1}] => (3, first.or(Some(*b))),
            [same, _, same] => (4, *same),
            [Some(3)] => (5, None),
        };
        assert_eq!(windows, plain, "{items:?}");
        for (arm, _) in windows {
            arms_met[arm] = true;
        }
    }
    assert_eq!(arms_met, [true; 6]);
}

//! The macros as users name them. Each hands `$crate` to the compiler, so the dependency may have any name.

/// Matches a list, slice or text against a pattern.
///
/// | form | gives |
/// |---|---|
/// | `match_pat!(s, P)` | `bool` |
/// | `match_pat!(s, P => expr)` | `Option<T>` |
/// | `match_pat!(s, { P => expr, P if cond => expr, _ => expr })` | `T`, from the first arm that matches |
///
/// The subject is evaluated once and borrowed. A body runs once, after the search and not in a
/// closure, so `return`, `?`, `break`, `continue` and `.await` work in it.
///
/// ```
/// use flipmatch::{list, match_pat};
///
/// assert!(match_pat!(list!(a b a), (?x $ ?x)));
/// assert_eq!(match_pat!([3, 1, 4, 1], [.., x, .., x, ..] => *x), Some(1));
/// assert_eq!(match_pat!("k=v", { text(key @ $ "=" $) => key, _ => "" }), "k");
/// ```
#[macro_export]
macro_rules! match_pat {
    ($($input:tt)*) => { $crate::__private::compile::match_pat! { [$crate] $($input)* } };
}

/// `parse!(s, P => expr)`: [`match_pat!`] on text or a slice, with a
/// [`ParseError`](crate::ParseError) in place of `None`.
///
/// Without `=> expr` it gives `Ok(())`, and it takes `{ arms }` with no `_`. A parse that succeeds
/// costs what the match does. One that fails searches once more, to find the place.
///
/// ```
/// let pair = |s| flipmatch::parse!(str::trim(s), text(key @ #span('a'..='z') "=" #expect("a bit", bit @ ("0" | "1"))) => (key, bit));
/// assert_eq!(pair("on=1"), Ok(("on", "1")));
/// assert_eq!(pair("on=2").unwrap_err().to_string(), "line 1, column 4: expected a bit");
/// ```
#[macro_export]
macro_rules! parse {
    ($($input:tt)*) => { $crate::__private::compile::parse! { [$crate] $($input)* } };
}

/// `match_all!(s, P => expr)`: a `Vec` with `expr` for every way that `P` matches, in search order.
///
/// ```
/// let splits = flipmatch::match_all!("ab", text(left @ $ right @ $) => (left, right));
/// assert_eq!(splits, [("", "ab"), ("a", "b"), ("ab", "")]);
/// ```
#[macro_export]
macro_rules! match_all {
    ($($input:tt)*) => { $crate::__private::compile::match_all! { [$crate] $($input)* } };
}

/// `find_all!(s, P => expr)`: a lazy iterator over the leftmost, non-overlapping runs that match `P`.
///
/// `find_all!(s, { P => expr, … })` tries several patterns at each place. `expr` runs in a closure.
///
/// ```
/// let numbers = flipmatch::find_all!("7 by 24", text(digits @ #span('0'..='9')) => digits);
/// assert_eq!(numbers.collect::<Vec<_>>(), ["7", "24"]);
/// ```
#[macro_export]
macro_rules! find_all {
    ($($input:tt)*) => { $crate::__private::compile::find_all! { [$crate] $($input)* } };
}

/// `flip!(s, P => F)` or `flip!(s, { P => F, … })`: `Some` new list, `Vec` or `String` built by the
/// format of the first pattern that matches.
///
/// ```
/// use flipmatch::{flip, list};
///
/// assert_eq!(flip!(list!(a b c), (?first ??rest) => (??rest ?first)), Some(list!(b c a)));
/// ```
#[macro_export]
macro_rules! flip {
    ($($input:tt)*) => { $crate::__private::compile::flip! { [$crate] $($input)* } };
}

/// `flip_repeat!(s, P => F, REST)`: keeps `F` and goes on with `REST` for as long as `P` matches.
///
/// It gives the number of matches, and all that was kept followed by what no longer matched.
///
/// ```
/// use flipmatch::{flip_repeat, list};
///
/// let unique = flip_repeat!(list!(A B A C C), ($ $1 $ #2 $) => (#1 #2), (#3 #5));
/// assert_eq!(unique, (2, list!(A B C)));
/// ```
#[macro_export]
macro_rules! flip_repeat {
    ($($input:tt)*) => { $crate::__private::compile::flip_repeat! { [$crate] $($input)* } };
}

/// `replace_all!(s, P => F)` or `replace_all!(s, { P => F, … })`: a new subject in which each run
/// that [`find_all!`] finds is rebuilt, in one pass.
///
/// ```
/// assert_eq!(flipmatch::replace_all!([1, 1, 2, 3, 3], [x, x] => [x * 2]), [2, 2, 6]);
/// ```
#[macro_export]
macro_rules! replace_all {
    ($($input:tt)*) => { $crate::__private::compile::replace_all! { [$crate] $($input)* } };
}

/// `replace!(place, P => ?x = elements, #3 = elements)`: changes the named parts of a `Value`, `Vec`
/// or `String` if `P` matches, and says whether it did.
///
/// ```
/// use flipmatch::{list, replace};
///
/// let mut pad = list!(pad 1 (size 2 3) (layer top));
/// assert!(replace!(pad, ($ (layer ?side) $) => ?side = bottom));
/// assert_eq!(pad, list!(pad 1 (size 2 3) (layer bottom)));
/// ```
#[macro_export]
macro_rules! replace {
    ($($input:tt)*) => { $crate::__private::compile::replace! { [$crate] $($input)* } };
}

/// Builds a list. `?x` and `{expr}` put in one element, `??xs` and `{..expr}` a run of them.
///
/// ```
/// let (name, args) = (flipmatch::Value::symbol("f"), [1, 2]);
/// assert_eq!(flipmatch::list!(call ?name (??args) {1 + 2}).to_string(), "(call f (1 2) 3)");
/// ```
#[macro_export]
macro_rules! list {
    ($($input:tt)*) => { $crate::__private::compile::list! { [$crate] $($input)* } };
}

/// Defines patterns that others can call as `#name(arguments)`.
///
/// Each is `[pub] name[(arguments)] [: Subject] [-> Yield] = P [if cond] [=> expr];`, or has arms
/// `{ P => expr, … }` after its `=`. A parameter `#name -> T` takes a pattern.
///
/// ```
/// use flipmatch::{match_pat, patterns};
///
/// patterns! {
///     number -> u32 = text(digits @ #span('0'..='9')) => digits.parse().unwrap_or(u32::MAX);
///     sum -> u32 = text(a @ #number() #opt("+" b @ #sum())) => a + b.unwrap_or(0);
/// }
/// assert_eq!(match_pat!("1+20+300", text(total @ #sum()) => total), Some(321));
/// ```
#[macro_export]
macro_rules! patterns {
    ($($input:tt)*) => { $crate::__private::compile::patterns! { [$crate] $($input)* } };
}

/// A pattern as the argument of a definition. Only generated code calls it.
#[doc(hidden)]
#[macro_export]
macro_rules! __argument {
    ($($input:tt)*) => { $crate::__private::compile::argument! { [$crate] $($input)* } };
}

/// The same, in the search that finds where a `parse!` has failed.
#[doc(hidden)]
#[macro_export]
macro_rules! __argument_noting {
    ($($input:tt)*) => { $crate::__private::compile::argument_noting! { [$crate] $($input)* } };
}

/// Implements [`Rules`](crate::Rules) for a type, from rewrite rules that are tried in order. They
/// rewrite lists after `impl Type`, and your own tree or a `Vec` after `impl Rules<T> for Type`.
///
/// A rule is `[label:] P [with head[transform, …], …] [where P = F, …] [if cond] => F;` and a
/// transform is `transform name: P [if cond] => F;`. A set may say `pure;`, so that work with Rust
/// code in it is shared, and `operator +: associative, commutative, identity 0;`.
///
/// ```
/// use flipmatch::{list, rules, Rules};
///
/// struct Peano;
/// rules! {
///     impl Peano {
///         (+ z ?y) => ?y;
///         (+ (s ?x) ?y) => (s (+ ?x ?y));
///     }
/// }
/// assert_eq!(Peano.apply(&list!(+ (s z) (s z)))?, list!(s (s z)));
/// # Ok::<(), flipmatch::RuleError>(())
/// ```
#[macro_export]
macro_rules! rules {
    ($($input:tt)*) => { $crate::__private::compile::rules! { [$crate] $($input)* } };
}

/// `explain!(P)`: the plan for a pattern in words, with its worst-case cost, as a `&'static str`.
///
/// Given transforms and rules as in [`rules!`], it lists the plain patterns that each rule stands for.
/// Given `patterns! { … }`, it says which definitions are plain functions, and the worst case of each.
///
/// ```
/// assert!(flipmatch::explain!(($ A $ B $)).contains("O(n)"));
/// ```
#[macro_export]
macro_rules! explain {
    ($($input:tt)*) => { $crate::__private::compile::explain! { [$crate] $($input)* } };
}

/// `expansion!(match_pat!(…))`: the Rust that a macro of this crate generates, formatted, as a
/// `&'static str`. It needs the `inspect` feature.
#[macro_export]
macro_rules! expansion {
    ($($input:tt)*) => { $crate::__private::compile::expansion! { [$crate] $($input)* } };
}

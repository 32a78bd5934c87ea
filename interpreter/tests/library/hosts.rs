//! The same tokens, compiled by the macros and read by the interpreter, give the same answers.

#![allow(
    unused_variables,
    reason = "a case may bind a name only for its effect on the match"
)]

use flipmatch::{Limits, Rules, Value, flip, flip_repeat, match_all, replace_all, rules};
use flipmatch_interpreter::{Format, Pattern, RuleSet};

use crate::read;

const SUBJECTS: &str = r#"
    a 0 "s" () (()) (a) (b) (1) (a a) (a b) (b a) (a . b) (a b . c) (a a a) (a b a) (a b c) (b a b a)
    (a b a b) (a a b b a) ((a)) ((a) a) (a (a)) ((a b) b) ((a b) (a b)) (a (b c) b) (a (b (a c)) c)
    ((a . b) b) (1 a a) (2 a b b) (-1 a b b) (9 a) (1 2 3) (- 1) (1.5 "s" set! a-b :k)
    (L* a L* b R* R*) (+ 0 x) (+ x 0) (+ x y) (+ (* 2 x) x) (+ x (* x 2)) (f (+ 0 x)) (f x (+ 0 y)) (f + 0 x)
"#;

/// The cases after a line of this file, one to a line. `stringify!` would respace them.
fn cases_after(line: u32) -> impl Iterator<Item = &'static str> {
    let lines = include_str!("hosts.rs").lines().skip(line as usize);
    lines.map(|case| &case.trim()[1..case.trim().len() - 1])
}

fn pattern_and_format(case: &str) -> (Pattern, Format) {
    let (pattern, format) = case.split_once("] [").unwrap();
    (read(pattern), read(format))
}

/// Tells of a subject on which the two differ, and of a case that no subject fits.
fn compare(
    case: &str,
    faults: &mut Vec<String>,
    both: impl Fn(&Value) -> [(usize, Option<Value>); 2],
) {
    let mut has_matched = false;
    for subject in flipmatch::read_all(SUBJECTS).unwrap() {
        let [compiled, interpreted] = both(&subject);
        has_matched |= compiled.0 > 0;
        if compiled != interpreted {
            faults.push(format!(
                "{case} on {subject}: {compiled:?} but {interpreted:?}"
            ));
            return;
        }
    }
    faults.extend((!has_matched).then(|| format!("{case} matches no subject")));
}

/// Compares the number of ways in which each pattern matches, and what its format builds.
macro_rules! flips {
    ($faults:ident; $([$($pattern:tt)*] [$($format:tt)*])*) => {let mut cases = cases_after(line!()); $(
        let (pattern, format) = pattern_and_format(cases.next().unwrap());
        compare(&format!("{pattern} => {format}"), &mut $faults, |subject| [
            (match_all!(subject, $($pattern)* => ()).len(), flip!(subject, $($pattern)* => $($format)*)),
            (pattern.match_all(subject).count(), pattern.flip(subject, &format).unwrap()),
        ]);
    )*};
}

macro_rules! replacements {
    ($faults:ident; $([$($pattern:tt)*] [$($format:tt)*])*) => {let mut cases = cases_after(line!()); $(
        let (pattern, format) = pattern_and_format(cases.next().unwrap());
        compare(&format!("{pattern} => {format}"), &mut $faults, |subject| {
            [replace_all!(subject, $($pattern)* => $($format)*), pattern.replace_all(subject, &format).unwrap()]
                .map(|result| (usize::from(result != *subject), Some(result)))
        });
    )*};
}

fn step(rules: &impl Rules, subject: &Value) -> (usize, Option<Value>) {
    let limits = Limits {
        steps: 50,
        ..Limits::default()
    };
    let result = rules.with_limits(limits).apply(subject).ok();
    (usize::from(result.as_ref() != Some(subject)), result)
}

/// The transforms are for every set.
macro_rules! sets {
    ($faults:ident; $transforms:tt $($set:tt)*) => {
        let mut cases = cases_after(line!());
        let transforms = cases.next().unwrap();
        $(sets!(@one $faults, transforms, cases.next().unwrap(), $transforms $set);)*
    };
    (@one $faults:ident, $first:expr, $second:expr, {$($transform:tt)*} {$($rule:tt)*}) => {{
        struct Compiled;
        rules! { impl Compiled { $($transform)* $($rule)* } }
        let case = $second;
        let interpreted: RuleSet = read(&[$first, case].concat());
        compare(case, &mut $faults, |subject| [step(&Compiled, subject), step(&interpreted, subject)]);
    }};
}

#[track_caller]
fn report(faults: &[String]) {
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn counts_separators_and_context() {
    let mut faults = Vec::new();
    flips! { faults;
        [(#repeat(2, ?x) $)] [(#each(?x))]
        [(#repeat(1..=2, a) ??rest)] [(??rest)]
        [(#repeat(..2, a) #repeat(2.., _))] [((#1) #2)]
        [(?n #repeat(n, ?x) $)] [(#each(?x))]
        [(?n #repeat(n..3, _) $)] [(#2)]
        [(?n #repeat(0..=n, _) $)] [(#2)]
        [(#sep(?x, b))] [(#each(?x))]
        [(#sep1(??x, ?y @ a))] [(#each((??x)) #each(?y))]
        [($ #ahead(?x ?x) ??rest)] [(?x ??rest)]
        [(?x #not_ahead(?x) $)] [?x]
        [(#within(??part, $ b) ??rest)] [((??part) ??rest)]
        [(?x @ #expect("a list", ($)) $)] [?x]
        [(#or(a ?x, #or(?y b, ?x c), _ _))] [((#each(?x)) (#each(?y)))]
    }
    report(&faults);
}

#[test]
fn the_name_of_a_form_that_is_not_reserved_is_a_symbol() {
    let pattern: Pattern = read("(#sep #repeat (a))");
    assert!(pattern.is_match(&read("(#sep #repeat (a))")).unwrap());
}

#[test]
fn ambiguous_rounds_are_not_tried_again() {
    let subject: Value = std::iter::repeat_n(Value::symbol("a"), 100).collect();
    for pattern in [
        "(#repeat(1..=40, #many1(a)) {if false})",
        "(#sep(#many1(a), #opt(a)) {if false})",
    ] {
        assert!(!read::<Pattern>(pattern).is_match(&subject).unwrap());
    }
}

#[test]
fn atoms_gaps_and_tails() {
    let mut faults = Vec::new();
    flips! { faults;
        [?x] [(?x #0)]
        [?x] [#0]
        [a] [b]
        [()] [(#0 a)]
        ["s"] [(#0)]
        [~a] [(#0)]
        [(1.5 "s" "set!"sym a-b :k)] [("t" "1+"sym i32.add -2 'x)]
        [(- 1)] [(- #2)]
        [({-1} $)] [#2]
        [(& -- 'a)] [(#2 #1)]
        [(.. b ..)] [((#1) (#3))]
        [($2 $)] [(#2 #1)]
        [($0 a $0)] [((#1) #2)]
        [($! a $)] [((#1) (#3))]
        [($! $! a $)] [((#1) (#2))]
        [($! #tail(?t) a $)] [((#1) ?t)]
        [($! . ?t)] [((#1) ?t)]
        [(#longest(??x) a $)] [(??x)]
        [(_ . ?t)] [((#0) (#2) ?t)]
        [($ . 'b)] [((#1) (#2))]
        [(a . (b $))] [(#2)]
        [(?x . ?y)] [(?y . ?x)]
        [(?x ??y)] [(?x . ??y)]
        [(?x ??y)] [(a . (?x ??y))]
        [(?x ??y)] [??y]
        [((?x . ?y) ?y)] [(#1.0 {..x})]
        [((a $) {retry if true} $)] [(#1.0)]
        [(#tail(?t) ?x $)] [(?t {..t})]
    }
    report(&faults);
}

#[test]
fn names_and_marks() {
    let mut faults = Vec::new();
    flips! { faults;
        [(?x $ ?x)] [(#2)]
        [(??x ??x)] [((??x))]
        [(??x @ $2 $ ??x)] [(??x)]
        [?w @ (?x ?x)] [(?w #0 #1)]
        [(?x @ (a $) $)] [(#1.2 #1.0 #1)]
        [(?x @ (?y $) ?x)] [?y]
        [(_ #1 $)] [(#-1 #-3)]
        [(_ $ ?x @ #1)] [?x]
        [(_ (_ (#1 $)) $)] [(#2.2.2 #2.-2)]
        [(_ (_ (#...1 $)) $) if 1 > 2 || 2 > 1] [(#.1)]
        [($ #seq(_ #.1) $)] [((#1) #2.2)]
        [#seq((a $))] [((#1) #0)]
        [(?n _ _ #{n})] [(#0)]
        [(?n #len(n) $)] [((#2) (#3))]
        [(?x {x} $)] [(#3)]
        [(??x {..x})] [(#2 z)]
        [(?x {let y = x} ?y $)] [?y]
        [(?x {let y = x} ??y $)] [(#3)]
        [(?x {let y = x} ?y @ (a $))] [(#2)]
        [(?x #same(x))] [?x]
        [(??x {while x.len() < 2} $)] [(??x)]
        [($ {retry if #2.is_none()} a b $)] [(#1)]
        [(#or($ {while #.1.len() < 2}, b) a)] [(#1)]
        [($ ?x {if x.is_number()} $) if #1.len() > 0] [?x]
        [($ b #balanced(1) $)] [((#1) (#3))]
    }
    report(&faults);
}

#[test]
fn forms() {
    let mut faults = Vec::new();
    flips! { faults;
        [#or(a, (a), 0)] [(#0)]
        [(#or(a b, a, #seq()) $)] [((#1) (#2))]
        [(#or(?x b, a ?x) $)] [?x]
        [(#or(#fail(), a) $)] [(#2)]
        [($ #or(b #abort(), a) $)] [(#1)]
        [(#and($ b, a $) $)] [(#1)]
        [($ #not(a b) $)] [((#1) #2)]
        [($ ~?x @ (a) $)] [(#2)]
        [(#opt(?x) #opt(?y) $)] [(??x / #each((?y)))]
        [(#many(?x) a)] [#each(?x ?x)]
        [(#many1((??x)) $)] [(#each((??x z)))]
        [(#arbno(_) {while #1.len() < 2} $)] [(#2)]
        [(#many(#many1(?x) b))] [(#each((??x)))]
        [(??s #many(??s))] [(??s)]
        [(??s #many(??s @ #opt(a)))] [((??s) (#2))]
        [(#limit(2, $) $)] [(#2)]
        [(#or(#limit(0, $), a) $)] [(#2)]
        [($ a #fence() b $)] [(#1)]
        [(#any_order(b ?x ??r))] [(?x ??r)]
        [(#any_order(a b) $)] [(#1)]
        [(#any_order() $)] [(#2)]
        [((#any_order(??r)) (#any_order(??r)))] [(??r)]
        [($ #flat(b) ??r)] [(#1 #flat((z) ??r . 1))]
        [(#flat(a (b)))] [#flat(#1.2)]
        [#deep((?x c))] [(?x #0)]
        [($ #deep(a) $)] [((#1) #2)]
    }
    replacements! { faults;
        [(?x ?x)] [(two ?x)]
        [a] [(#0 #0)]
        [(a $ b)] [((#2))]
        [(#many(a))] [((#0))]
        [(?x @ (a $) _)] [?x]
        [((?x $) _)] [?x]
        [(a #tail(?t))] [(?t)]
        [(?x b)] [{x}]
        [(?x b)] [(z . ?x)]
        [(a ??r)] [??r]
    }
    let pattern: Pattern = read("(?x ??r)");
    compare("flip_repeat", &mut faults, |subject| {
        let interpreted = pattern.flip_repeat(subject, &read("?x"), &read("??r"));
        [
            flip_repeat!(subject, (?x ??r) => ?x, ??r),
            interpreted.unwrap(),
        ]
        .map(|(rounds, result)| (rounds, Some(result)))
    });
    report(&faults);
}

#[test]
fn rules_and_transforms() {
    let mut faults = Vec::new();
    sets! { faults;
        { transform swap: (+ ?a ?b) => (+ ?b ?a); transform back: (+ _ _) => (+ #3 #2); }
        { (+ ?a 0) with +[swap] => (got #0); }
        { (+ ?a 0) with +[swap] => (got #.0 / #1 #2 #3 #-1); }
        { ?w @ (+ ?a 0) with +[swap] => (got ?w #0 #2); }
        { (+ ?a 0 {let l = #0.len()}) with +[back] => (got {l} #0); }
        { (+ ?a 0) with +[swap] if #0.len() == 3 => #quote(#0 #2); }
        { (f (+ ?a 0)) with +[swap] => (got #2 / #2.0 / #2.2); }
        { (f ?s @ (+ ?a 0)) with +[swap] => (got ?s); }
        { (f $ #deep((+ ?a 0))) with +[swap] => (got #3 ?a); }
        { (f . (+ ?a 0)) with +[swap] => (got #2 ?a); }
        { (f #not((+ _ 0)) $) with +[swap] => (got #2); }
        { (+ ?a #fence() 0) with +[swap] => (got ?a); (+ $) => later; }
        { transform unit: ?a => (* 1 ?a); (* _ ?x) with *[unit] if #0.len() < 3 => (got #0 / #2 ?x); }
        { transform wrap: ?a => (* #0 1); (* $ 'x $) with *[wrap] => #quote(got #0 / #2 / #4); }
        { transform unit: ?a => (* 1 ?a); (+ (* ?a ?x) (* ?b ?x)) with *[unit] => (got #2 #3.2 #3.0); }
        { transform spin: (+ ??a ?b ??c) => (+ ?b ??c ??a); (+ 0 ??r) with +[swap], +[spin] => (got ??r #0); }
        { transform stop: (+ #abort()) => (+ 0 0); (+ ?a 0) with +[stop, swap] => (got ?a); (+ $) => later; }
        { transform stop: (+ #abort()) => (+ 0); (+ ?a 0) with +[stop, swap] => (got ?a); (+ $) => later; }
        { transform once: (+ ?a #fence() ?b) => (+ ?b ?a); (+ x ?a) with +[once, swap] => (got ?a); (+ $) => later; }
        { transform once: (+ ?a #fence() ?b) => (+ ?a ?b); (+ y ?a) with +[once, swap] => (got ?a); (+ $) => later; }
        { (+ {retry if false} ?a 0) with +[swap] => (got ?a); }
        { transform drop: (+ ?a 0) with +[swap] => (* 1 ?a); (f (* _ ?x)) with *[drop] => (got ?x #2); }
        { transform drop: (+ ?a 0) with +[swap] => (* #0 ?a); (* $ ?x) with *[drop] => (got ?x #2 #0); }
        { transform unit: ?a => (* 1 ?a); transform odd: (* 1 a) with *[unit] => (g 1); (g ?n) with g[odd] => ?n; }
        { transform sum: (+ ?a x) with +[swap] => (h ?a); transform top: (h 0) with h[sum] => (g 1); (g ?n) with g[top] => ?n; }
        { (f ??xs) => ??xs; (+ 0 ?x) => ?x; }
        { (a . ?t) => (+ 0 . ?t); (+ 0 ?x) => ?x; }
        { (a ?x) => (g #quote(+ 0 (+ 0 ?x))); (+ 0 ?x) => ?x; }
        { (a #many(?x)) => (g #each((+ 0 ?x))); (+ 0 ?x) => ?x; }
        { a => (+ 0 b); 0 => zero; (+ 0 ?x) => ?x; }
    }
    report(&faults);
}

#[test]
fn after_a_transform_mark_zero_is_the_subject_as_it_stands() {
    let rules: RuleSet =
        read("transform swap: (+ ?a ?b) => (+ ?b ?a); (+ ?a 0) with +[swap] => (got #0 / #2);");
    assert_eq!(rules.apply(&read("(+ 0 x)")), Ok(read("(got + 0 x / x)")));
}

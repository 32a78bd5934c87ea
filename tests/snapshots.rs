//! The generated code and the plans of representative patterns, to be read like source.
//!
//! After a change to the compiler: `INSTA_UPDATE=always cargo test --test snapshots`, then read the diff.

use flipmatch::{expansion, explain};

macro_rules! snapshots {
    ($($name:ident: $text:expr;)*) => {$(
        #[test]
        fn $name() {
            insta::with_settings!({ prepend_module_to_snapshot => false }, {
                insta::assert_snapshot!($text);
            });
        }
    )*};
}

snapshots! {
    memb: expansion!(match_pat!(words, ($ A $)));
    assoc: expansion!(match_pat!(table, ($ ({key} ?value) $) => value));
    last: expansion!(match_pat!(words, (begin ??body end) => body));
    comit: expansion!(flip!(words, ($ $3 A $ $1 B $) => (#1 #5 #4 #2 C #7)));
    one_pass: expansion!(match_pat!(words, ($ A $ A $ B $)));
    repeated_name: expansion!(match_pat!(words, ($ ?x $ ?x $) => x));
    dispatch: expansion!(match_pat!(form, {
        (if ?test ?then) => 1,
        (quote ?datum) => datum.len(),
        (if ?test ?then ?otherwise) => 3,
        _ => 0,
    }));
    every_match: expansion!(match_all!(words, (??front ?x $) if x.is_number() => front.len()));
    replace: expansion!(replace!(pad, ($ (layer ?side) $) => ?side = bottom));
    any_order: expansion!(match_pat!(product, (* #any_order(0 ??others)) => others.len()));
    collected: expansion!(flip!(form, (let (#many((?name ?value))) ?body) => ((lambda (??name) ?body) ??value)));
    slice_gap: expansion!(match_pat!(code, [.., Store(slot), gap @ .., Load(slot), {if !writes(gap, slot)}, ..] => gap.len()));
    slice_literal: expansion!(match_pat!(bytes, [front @ .., 0, ..] => front.len()));
    peephole: expansion!(replace_all!(code, { [Push(a), Push(b), Add] => [Push(a + b)], [Push(_), Pop] => [] }));
    nested_repetition: expansion!(match_pat!(items, [#many(#or(A, #seq(A, A))), B, ..]));
    fields: expansion!(match_pat!(line, text(key @ #break("=") "=" value @ $ "; " $) => (key, value)));
    call: expansion!(match_pat!(line, text($ name @ #span('a'..='z') "(" args @ #bal() ")" $) => (name, args)));
    keywords: expansion!(match_pat!(line, text(verb @ ("GET" | "PUT" | "POST") " " $) => verb));
    find: expansion!(find_all!(source, text(word @ #span('a'..='z' | 'A'..='Z' | '_')) => word));
    definitions: expansion!(patterns! { nested = text("(" #nested() ")" | "x"); });
    backtracking_definition: expansion!(patterns! { sum = text("x" | "x+" #sum()); });
    rules: expansion!(rules! {
        impl Peano {
            transform swap: (+ ?a ?b) => (+ ?b ?a);
            zero: (+ z ?y) with +[swap] => ?y;
            next: (+ (s ?x) ?y) => (s (+ ?x ?y));
        }
    });
    nodes: expansion!(flip!(expr, {
        Add(x, Num(0)) => x,
        Add(x, Neg(x)) => Num(0),
        Neg(Add(a, b)) => Add(Neg(a), Neg(b)),
    }));
    deep_in_an_arena: expansion!(match_all!(id in graph, #deep(Call(text("get_" field @ $), [_])) => field));
    plans: [
        explain!(($ A $ A $ A $ B $)),
        explain!(($ $3 A $ $1 B $)),
        explain!(($ (size ?width _) $)),
        explain!(($ ?x $ ?x $)),
        explain!((a ?b (c))),
        explain!([#many(#many1(A)), B, ..]),
        explain!([.., 0, .., 1]),
        explain!(text($ #span('a'..='z') "(" #bal() ")" $)),
        explain!(text(#break(",") "," $ "needle" $)),
    ].join("\n");
    variants: explain! {
        transform t1: (+ ?a ?b) => (+ ?b ?a);
        transform t2: ?a => (+ ?a 0);
        transform t4: (* ?a ?b) => (* ?b ?a);
        transform t5: ?a => (* 1 ?a);
        a1: (linear ?x (+ (* ?a ?x) ?b)) with +[t1, t2], *[t4, t5] => T;
    };
}

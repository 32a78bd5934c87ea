//! No input makes a macro panic, and what a macro accepts becomes Rust that parses.
//!
//! `FLIPMATCH_FUZZ_ROUNDS` sets how many inputs are tried.

use std::panic::{AssertUnwindSafe, catch_unwind};

use fastrand::Rng;
use proc_macro2::{Group, Span, TokenStream, TokenTree};
use quote::quote;

use crate::emit::Library;
use crate::expand::{Entry, expand};

/// Calls that work, for the mutations to start from.
const SEEDS: &[(&str, &str)] = &[
    (
        "match_pat",
        "s, ($ $3 A ?x @ (b ??c . ?d) #2 #4.-1 ~a & -- #tail(?t) #same(x)) if f(#1) => g(#{n}, x)",
    ),
    (
        "match_pat",
        "s, { (a $! #or(?x, (?x)) {..y}) => 1, (b #deep(?x) #not(c d) $ {retry if #5.is_some()} e) => { 2 } _ => 3 }",
    ),
    (
        "match_all",
        "s, [.., A(x, #deref(\"s\")) | B { x, .. }, ys @ #many(y, #opt([z, ..])), {let n = 1}, #len(n)] => ys",
    ),
    (
        "find_all",
        "s, { text(w @ #span('a'..='z' | {f}) (\"a\" | #bal() #look(\"x\")) w #cursor(c)) => w, text(#move(-1) #p(1)) => 0 }",
    ),
    (
        "flip",
        "s, (#many((?a ??b)) #any_order(0 ?x ??r) #limit(2, $) #fence()) => (#each((?a ??b)) {x} #1 . ?x)",
    ),
    (
        "flip",
        "s, text(a @ $ {while a.len() < 3} #and(#breakx(\",\"), #tab(3)) #arbno(_ b @ #find(t))) => text(a #each(b \"-\") {1})",
    ),
    (
        "flip_repeat",
        "s, [.., x, #longest(..), #2, ..] => [#1, x + 1], [..#3, #5]",
    ),
    (
        "replace_all",
        "s, { ($ a #balanced(1)) => (#3), ?x if let Some(n) = x.as_int() && n > 0 => {n} }",
    ),
    (
        "replace",
        "s, ($ #or((a ?x), ?x) #opt(b) . ?t) => ?x = 1 2, #3 = c, ?t = ()",
    ),
    ("list", "a-b :k -1 1.5 \"s\" \"set!\"sym (?x ??y {z} . 'w)"),
    (
        "patterns",
        "pub a(n: usize) -> u8 = text(x @ #b() #many(#with(m) | \"c\")) => x; b = text(\"b\" #a(1) | \"\"); c: [u8] = [#abort(), 1];",
    ),
    (
        "rules",
        "impl S { transform t: (+ ?a ?b) if f(a) => (+ ?b {a}); transform u: ?a => (* 1 ?a); r: (f (+ ?a (* ?a 0))) with +[t], *[u] => (f #quote(+ ?a)); (+ ??x) with +[t] => (g ??x); a => b; }",
    ),
];

fn all_tokens(stream: TokenStream, found: &mut Vec<TokenTree>) {
    for token in stream {
        if let TokenTree::Group(group) = &token {
            all_tokens(group.stream(), found);
        }
        found.push(token);
    }
}

/// Drops, repeats, swaps or replaces about one token in `rarity`.
fn mutated(stream: TokenStream, donors: &[TokenTree], rarity: usize, rng: &mut Rng) -> TokenStream {
    let mut tokens = Vec::new();
    for token in stream {
        let token = match token {
            TokenTree::Group(group) => Group::new(
                group.delimiter(),
                mutated(group.stream(), donors, rarity, rng),
            )
            .into(),
            other => other,
        };
        let donated = rng.usize(..donors.len() - 3);
        match rng.usize(..5 * rarity) {
            0 => {}
            1 => tokens.extend([token.clone(), token]),
            2 => tokens.insert(rng.usize(..=tokens.len()), token),
            3 => tokens.push(donors[donated].clone()),
            4 => tokens.extend(
                donors[donated..donated + rng.usize(1..=3)]
                    .iter()
                    .cloned()
                    .chain([token]),
            ),
            _ => tokens.push(token),
        }
    }
    tokens.into_iter().collect()
}

#[test]
fn mutated_calls() {
    let rounds =
        std::env::var("FLIPMATCH_FUZZ_ROUNDS").map_or(4_000, |rounds| rounds.parse().unwrap());
    let library = Library {
        path: quote!(flipmatch),
        span: Span::call_site(),
    };
    let seeds: Vec<(_, TokenStream)> = SEEDS
        .iter()
        .map(|(name, text)| (*name, text.parse().unwrap()))
        .collect();
    let mut donors = Vec::new();
    for (name, seed) in &seeds {
        let code = expand(Entry::named(name).unwrap(), &library, seed.clone()).unwrap();
        assert!(!code.to_string().contains("compile_error"), "{code}");
        all_tokens(seed.clone(), &mut donors);
    }

    let mut accepted = 0;
    for round in 0..rounds {
        let mut rng = Rng::with_seed(round);
        let (name, seed) = &seeds[rng.usize(..seeds.len())];
        let input = mutated(seed.clone(), &donors, rng.usize(10..80), &mut rng);
        let run = |entry| catch_unwind(AssertUnwindSafe(|| expand(entry, &library, input.clone())));
        let explained = if *name == "rules" {
            run(Entry::Explain).is_ok()
        } else {
            true
        };
        let (Ok(expanded), true) = (run(Entry::named(name).unwrap()), explained) else {
            panic!("{name}!({input}) panicked")
        };
        if let Ok(code) = expanded {
            let parsed = syn::parse2::<syn::Block>(quote!({ #code }));
            assert!(parsed.is_ok(), "{name}!({input}) gives {code}");
            accepted += 1;
        }
    }
    assert!(
        accepted > rounds / 10,
        "too few inputs reach the later stages"
    );
}

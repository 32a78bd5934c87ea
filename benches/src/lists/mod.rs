//! List patterns beside hand-written Rust on `Value`, and beside SBCL.

mod by_hand;
mod inputs;

use flipmatch::{Value, flip, match_pat};

use crate::harness::{Benchmark, Group, Inputs, Peer};

pub fn benchmarks() -> Vec<Benchmark> {
    let add = |name, prepare| Benchmark::contest(Group::Lists, name, prepare);
    vec![
        add("comit", || {
            Inputs::new(inputs::letters("ABCDEFGH", 8..40), comit)
                .against(Peer::Hand, by_hand::comit)
                .against_script(Peer::Sbcl, "comit")
                .map(Inputs::contest)
        }),
        add("memb", || {
            Ok(Inputs::new(inputs::letters(inputs::ALPHABET, 8..60), memb)
                .against(Peer::Hand, by_hand::memb)
                .contest())
        }),
        add("assoc", || {
            Inputs::new(inputs::properties(), assoc)
                .against(Peer::Hand, by_hand::assoc)
                .against_script(Peer::Sbcl, "assoc")
                .map(Inputs::contest)
        }),
        add("first-repeat", || {
            Ok(Inputs::new(inputs::numbers(), first_repeat)
                .against(Peer::Hand, by_hand::first_repeat)
                .contest())
        }),
        add("dispatch", || {
            Ok(Inputs::new(inputs::forms(), dispatch)
                .against(Peer::Hand, by_hand::dispatch)
                .contest())
        }),
        add("expand-let", || {
            Ok(Inputs::new(inputs::lets(), expand_let)
                .against(Peer::Hand, by_hand::expand_let)
                .contest())
        }),
        add("any-order", || {
            Ok(Inputs::new(inputs::letters("ABCDEFGH", 4..16), any_order)
                .against(Peer::Hand, by_hand::any_order)
                .contest())
        }),
    ]
}

fn comit(words: &Value) -> Option<Value> {
    flip!(words, ($ $3 A $ $1 B $) => (#1 #5 #4 #2 C #7))
}

fn memb(list: &Value) -> bool {
    match_pat!(list, ($ K $))
}

fn assoc(properties: &Value) -> Option<&Value> {
    match_pat!(properties, ($ (width ?width) $) => width)
}

fn first_repeat(list: &Value) -> Option<&Value> {
    match_pat!(list, ($ ?x $ ?x $) => x)
}

/// Which arm a form takes, and one of its parts.
fn dispatch(form: &Value) -> (usize, &Value) {
    match_pat!(form, {
        (quote ?x) => (1, x),
        (if ?test _ _) => (2, test),
        (if ?test _) => (3, test),
        (define (?name $) _ $) => (4, name),
        (define ?name _) => (5, name),
        (lambda ?parameters _ $) => (6, parameters),
        (let ?bindings _ $) => (7, bindings),
        (setq _ ?value) => (8, value),
        (begin ?first $) => (9, first),
        (while ?test $) => (10, test),
        (not (not ?x)) => (11, x),
        (not ?x) => (12, x),
        (+ ?x 0) => (13, x),
        (+ _ ?y) => (14, y),
        (- ?x) => (15, x),
        (- _ ?y) => (16, y),
        (* 1 ?y) => (17, y),
        (* ?x _) => (18, x),
        (car (cons ?x _)) => (19, x),
        (cdr (cons _ ?y)) => (20, y),
        _ => (0, form),
    })
}

fn expand_let(form: &Value) -> Option<Value> {
    flip!(form, (let (#many((?name ?value))) ??body) => ((lambda (??name) ??body) ??value))
}

fn any_order(list: &Value) -> bool {
    match_pat!(list, (#any_order(A B $)))
}

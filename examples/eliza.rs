//! A small ELIZA that listens to programmers: `cargo run --example eliza`. End of input ends it.

use std::io;

use flipmatch::{Value, find_all, flip, list, replace_all};

fn main() -> io::Result<()> {
    println!("What are you working on?");
    for line in io::stdin().lines() {
        println!("{}", reply(&line?));
    }
    Ok(())
}

fn reply(line: &str) -> String {
    let heard = turn_around(&words(line));
    let answer = flip!(heard, {
        ($ #or(hello, hi) $) => ("Hello. What is broken today?"),
        ($ your ?thing $ #or(crashes, hangs, fails) $) => ("When did your" ?thing "last work?"),
        ($ you are ?first ??rest) => ("What would change if you were not" ?first ??rest "?"),
        ($ you cannot ?verb ??rest) => ("What happens when you try to" ?verb ??rest "?"),
        ($ you #or(need, want) ?first ??rest) => ("Suppose you had" ?first ??rest ". What then?"),
        ($ I ?verb ??rest you) => ("Why would I" ?verb ??rest "you?"),
        ($ ?word ?word $) => ("You said" ?word "twice. Does it worry you?"),
        ($ #or(always, never) $) => ("Have you a test that shows it?"),
        ($ because $) => ("How would you rule out another cause?"),
        ($ your ?thing $) => ("Explain your" ?thing "to me line by line."),
    });
    sentence(&answer.unwrap_or_else(|| list!("Go on.")))
}

fn words(line: &str) -> Value {
    let line = line.to_lowercase().replace(['\'', '’'], "");
    find_all!(line, text(word @ #span({char::is_alphanumeric})) => Value::symbol(word)).collect()
}

/// Swaps speaker and listener. One pass, so no word is swapped back.
fn turn_around(words: &Value) -> Value {
    replace_all!(words, {
        (#or(i am, im)) => (you are),
        (#or(you are, youre)) => (I am),
        (#or(i, me)) => (you),
        (you) => (I),
        (my) => (your),
        (your) => (my),
        (#or(cant, can not)) => (cannot),
    })
}

/// The script's phrases are strings and the speaker's words are symbols.
fn sentence(parts: &Value) -> String {
    let parts = parts
        .iter()
        .filter_map(|part| part.as_str().or(part.as_symbol()));
    let spaced = parts.collect::<Vec<_>>().join(" ");
    replace_all!(spaced, text(" " stop @ #any(".?")) => text(stop))
}

#[test]
fn holds_a_conversation() {
    for (line, expected) in [
        ("Hi!", "Hello. What is broken today?"),
        (
            "My parser sometimes hangs.",
            "When did your parser last work?",
        ),
        (
            "I’m tired of my tools",
            "What would change if you were not tired of your tools?",
        ),
        (
            "I can't find the bug",
            "What happens when you try to find the bug?",
        ),
        (
            "Well, I need your help.",
            "Suppose you had my help. What then?",
        ),
        ("You laugh at me", "Why would I laugh at you?"),
        (
            "It is very, very slow",
            "You said very twice. Does it worry you?",
        ),
        ("It always was", "Have you a test that shows it?"),
        (
            "Because of the cache",
            "How would you rule out another cause?",
        ),
        ("Look at my café", "Explain your café to me line by line."),
        ("I am", "Go on."),
        ("", "Go on."),
    ] {
        assert_eq!(reply(line), expected);
    }
}

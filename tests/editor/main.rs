//! What rust-analyzer can do inside the macros: `cargo test --test editor -- --ignored --nocapture`.

mod server;

use std::fs;
use std::path::Path;

use server::Server;

const CURSOR: char = '¦';

const PRELUDE: &str = "
use flipmatch::*;

#[derive(Clone, Copy, PartialEq)]
pub struct Register { number: u8 }
impl Register { fn is_free(&self) -> bool { self.number == 0 } }

#[derive(Clone, PartialEq)]
pub enum Op { Store(Register), Load(Register), Move { from: Register, to: Register } }
use Op::*;

pub struct Set;
";

/// Renaming at any `slot` must rename them all.
const RENAMES: &[&str] = &[
    "match_pat!(code, [.., Store(slot), Load(slot), ..] => slot.number)",
    "match_pat!(code, [.., Store(slot), Load(slot), ..])",
    "match_pat!(code, [.., Store(slot), {if slot.is_free()}, .., Load(slot), ..] if slot.number > 1 => *slot)",
    "match_pat!(code, [Store(slot) | Load(slot), Store(slot)] => slot.number)",
    "match_pat!(code, [slot @ .., Store(_), slot @ ..] => slot.len())",
    "match_pat!(code, [#many(Store(slot))] => slot.len())",
    "match_pat!(code, [#any_order(Store(slot), Load(slot))] => slot.number)",
    "match_pat!(code, { [Store(slot), Load(slot)] => slot.number, [Load(_)] => 1, _ => 0 })",
    "replace_all!(code, [Store(slot), Load(slot)] => [Store(*slot)])",
    "find_all!(line, text(slot @ #span('a'..='z') \" \" slot) => slot.len()).count()",
    "flip!(line, text(slot @ $ \"=\" slot) => text(slot \"!\"))",
    "flip!(form, (f ?slot (g ?slot)) => (h ?slot))",
    "flip!(form, (??slot x ??slot) => (??slot))",
    "replace!(form, (f ?slot $) => ?slot = (g ?slot))",
    "patterns! { pair: [Op] -> u8 = [Store(slot), Load(slot)] => slot.number; }",
    "rules! { impl Set { (- ?slot ?slot) => (* 0 ?slot); } }",
];

/// At the cursor, the word beside each must be offered.
const COMPLETIONS: &[(&str, &str)] = &[
    (
        "match_pat!(code, [.., Store(slot), ..] => slot.¦)",
        "is_free",
    ),
    (
        "match_pat!(code, [.., Store(slot), ..] => slot.is¦)",
        "is_free",
    ),
    (
        "match_pat!(code, [.., Store(slot), ..] => { let n = slot.¦; n })",
        "number",
    ),
    ("match_pat!(code, [.., Store(slot), ..] => sl¦)", "slot"),
    (
        "match_pat!(code, { [Store(slot)] => slot.¦, _ => 0 })",
        "is_free",
    ),
    (
        "match_pat!(code, [.., Store(slot), ..] if slot.¦ => 1)",
        "is_free",
    ),
    (
        "match_pat!(code, [.., Store(slot), {if slot.¦}, ..])",
        "is_free",
    ),
    ("flip!(code, [Store(slot)] => [Load(slot.¦)])", "number"),
    ("match_pat!(code.¦, [..])", "len"),
    ("match_pat!(line, text(word @ $ \"=\" $) => word.¦)", "len"),
    ("match_pat!(form, (f ?x) => x.¦)", "as_int"),
    ("flip!(form, (f ?x) => (g {x.¦}))", "as_int"),
    (
        "patterns! { number -> usize = text(digits @ $) => digits.¦; }",
        "len",
    ),
    ("rules! { impl Set { (f ?x) if x.¦ => ?x; } }", "is_atom"),
    ("match_pat!(code, [.., Op::¦, ..])", "Store"),
    (
        "match_pat!(code, [.., Store(slot), Op::¦] => slot.number)",
        "Load",
    ),
    ("match_pat!(code, [.., Op::St¦, ..])", "Store"),
    // A mistake in the pattern leaves the body its names.
    (
        "match_pat!(code, [.., Store(slot), #nothing, ..] => slot.¦)",
        "is_free",
    ),
    (
        "match_pat!(code, [.., Store(slot), Load(_)*, ..] => slot.¦)",
        "is_free",
    ),
    ("match_pat!(code, [Store(slot), #7] => slot.¦)", "is_free"),
    (
        "match_pat!(code, { [Store(_) Load(_)] => 1, [Load(slot)] => slot.¦ })",
        "is_free",
    ),
    ("match_pat!(line, text(word @ $ ^) => word.¦)", "len"),
    ("match_pat!(form, (f ?x ?) => x.¦)", "as_int"),
    ("match_pat!(form, (f #or()) => line.¦)", "len"),
];

/// The file that holds `call`, without the cursor, and where the cursor was.
fn file(call: &str) -> (String, Option<usize>) {
    let text = if call.ends_with('}') {
        format!("{PRELUDE}\n{call}\n")
    } else {
        format!(
            "{PRELUDE}\npub fn f(code: &[Op], line: &str, mut form: Value) {{\n    let _ = {call};\n}}\n"
        )
    };
    (text.replace(CURSOR, ""), text.find(CURSOR))
}

fn start() -> Option<Server> {
    let program = server::installed()?;
    let checkout = Path::new(env!("CARGO_MANIFEST_DIR"));
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("editor");
    let manifest = format!(
        "[package]\nname = \"edited\"\nedition = \"2024\"\n[workspace]\n\
         [dependencies]\nflipmatch = {{ path = '{}' }}\n",
        checkout.join("runtime").display()
    );
    fs::create_dir_all(folder.join("src")).unwrap();
    fs::write(folder.join("Cargo.toml"), manifest).unwrap();
    fs::copy(checkout.join("Cargo.lock"), folder.join("Cargo.lock")).unwrap();
    fs::write(folder.join("src/lib.rs"), PRELUDE).unwrap();
    Some(Server::start(&program, &folder))
}

fn wrong_renames(server: &mut Server) -> Vec<String> {
    let mut faults = Vec::new();
    for call in RENAMES {
        let (text, _) = file(call);
        server.edit(&text);
        for (number, (offset, _)) in text.match_indices("slot").enumerate() {
            let renamed = server.renamed(offset + 1, "place");
            if renamed != Ok(text.replace("slot", "place")) {
                let shown = renamed.map(|text| text.replace(PRELUDE, ""));
                faults.push(format!("{call}\n  renamed at use {number}: {shown:?}"));
            }
        }
    }
    faults
}

fn wrong_completions(server: &mut Server) -> Vec<String> {
    let fault = |&(call, word): &(&str, &str)| {
        let (text, cursor) = file(call);
        server.edit(&text);
        let offered = server.completions(cursor.unwrap());
        let is_offered = offered.iter().any(|name| name == word);
        (!is_offered).then(|| format!("{call}\n  offers {} words, and not `{word}`", offered.len()))
    };
    COMPLETIONS.iter().filter_map(fault).collect()
}

#[test]
#[ignore = "needs rust-analyzer, which builds the library afresh"]
fn hover_definition_rename_and_completion() {
    let Some(mut server) = start() else {
        println!("skipped: rust-analyzer is not installed");
        return;
    };

    let (text, _) = file(RENAMES[0]);
    server.edit(&text);
    let (first, last) = (text.find("slot").unwrap(), text.rfind("slot").unwrap());
    assert!(server.hover(last + 1).contains("&Register"));
    assert_eq!(server.definitions(last + 1), [first]);

    let faults = [wrong_renames(&mut server), wrong_completions(&mut server)].concat();
    assert!(faults.is_empty(), "\n{}\n", faults.join("\n"));
}

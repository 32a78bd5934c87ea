//! What the macros add to a user's build, in Cargo's default debug profile.

mod by_hand;
mod scratch;
mod with_macros;

use anyhow::{Context, Result, ensure};
use flipmatch::read_all;

use crate::harness::{Amount, Answer, Benchmark, Group, Inputs, Mode, Peer, Row};
use scratch::Scratch;

pub fn benchmarks() -> Vec<Benchmark> {
    let timed = |name, measure: fn() -> Result<Vec<Row>>| {
        Benchmark::new(Group::Build, name, move |mode| match mode {
            Mode::Check => Ok(Vec::new()),
            Mode::Time { .. } => measure(),
        })
    };
    vec![
        timed("clean", clean),
        Benchmark::new(Group::Build, "check-200-patterns", patterns),
        timed("check-200-node-patterns", node_patterns),
        timed("check-500-rules", || growth(rule_set, 500)),
        timed("check-40-elements", || growth(long_pattern, 40)),
    ]
}

fn clean() -> Result<Vec<Row>> {
    let scratch = Scratch::new("clean", &[])?;
    scratch
        .write("fn main() { assert!(flipmatch::match_pat!([1, 2, 1], [.., x, .., x, ..])); }")?;
    scratch.cargo("clean")?;
    let seconds = Amount::Seconds(scratch.seconds("build")?);
    scratch.cargo("run")?;
    Ok(vec![Row::Alone(
        seconds,
        "one pattern and all dependencies",
    )])
}

/// What the ten functions of a module make of a line.
macro_rules! answers {
    ($module:ident) => {
        |line: &&str| {
            let form = read_all(line).ok()?.pop()?;
            Some(vec![
                $module::defined_name(&form).text(),
                $module::layer(&form).text(),
                $module::first_repeat(&form).text(),
                $module::swap_branches(&form).text(),
                $module::between(line.as_bytes()).text(),
                $module::has_pair(line.as_bytes()).text(),
                $module::rises(line.as_bytes()).text(),
                $module::setting(line).text(),
                $module::request(line).text(),
                $module::version(line).text(),
            ])
        }
    };
}

fn patterns(mode: Mode) -> Result<Vec<Row>> {
    let lines = "(define (f x) x); (define (f)); (pad 1 (layer a b) (layer top)); (a b c b); \
                 (if (not p) a b); (if p a b); a=b=c; POST /a HTTP/1.1; GET /a; v1.20; v1.";
    let agreed = Inputs::new(lines.split("; ").collect(), answers!(with_macros))
        .against(Peer::Hand, answers!(by_hand))
        .contest()
        .run(Mode::Check)?;
    if mode == Mode::Check {
        return Ok(agreed);
    }
    let [ours, tenth, by_hand] = Scratch::new("check", &[])?
        .least_seconds(
            "check",
            &[
                copies(include_str!("with_macros.rs"), 20),
                copies(include_str!("with_macros.rs"), 2),
                copies(include_str!("by_hand.rs"), 20),
            ],
        )?
        .map(Amount::Seconds);
    let against = |peer, theirs| Row::Compared { peer, ours, theirs };
    Ok(vec![
        against(Peer::Hand, by_hand),
        against(Peer::TenthTime, tenth),
    ])
}

/// The 20 arms on a boxed tree, whose answers the benchmarks of trees check, ten times over.
fn node_patterns() -> Result<Vec<Row>> {
    let source = include_str!("../trees/boxed.rs");
    let item = |start: &str| {
        let from = source.find(start).context("the item is there")?;
        let length = source[from..].find("\n}\n").context("the item ends")?;
        anyhow::Ok(&source[from..from + length + 3])
    };
    let program = |function| {
        let module = format!("use crate::Expr::{{self, *}};\n{}", item(function)?);
        let module = module.replace("match_pat!", "flipmatch::match_pat!");
        anyhow::Ok(copies(&module, 10) + "#[derive(PartialEq)]\n" + item("pub enum Expr")?)
    };
    let programs = [
        program("pub fn classify(")?,
        program("pub fn classify_by_hand(")?,
    ];
    let [ours, theirs] = Scratch::new("check", &[])?
        .least_seconds("check", &programs)?
        .map(Amount::Seconds);
    let peer = Peer::Hand;
    Ok(vec![Row::Compared { peer, ours, theirs }])
}

fn copies(module: &str, count: usize) -> String {
    let modules = (0..count).map(|index| format!("pub mod copy{index} {{\n{module}}}\n"));
    format!(
        "#![allow(dead_code)]\nfn main() {{}}\n{}",
        modules.collect::<Vec<_>>().concat()
    )
}

/// The time to check a macro call and the size of its expansion, at `size` and at a tenth of it.
fn growth(call: fn(usize) -> String, size: usize) -> Result<Vec<Row>> {
    let calls = [size, size / 10].map(call);
    let programs = calls.each_ref().map(|call| {
        format!("#![allow(unused)]\nuse flipmatch::*;\nstruct Set;\nfn main() {{ let subject = Value::nil(); {call}; }}")
    });
    let [ours, theirs] = Scratch::new("check", &[])?.least_seconds("check", &programs)?;
    let time = Row::Compared {
        peer: Peer::TenthTime,
        ours: Amount::Seconds(ours),
        theirs: Amount::Seconds(theirs),
    };
    let inspect = Scratch::new("inspect", &["inspect"])?;
    let [ours, theirs] = calls.map(|call| code_size(&inspect, &call));
    let code = Row::Compared {
        peer: Peer::TenthCode,
        ours: ours?,
        theirs: theirs?,
    };
    Ok(vec![time, code])
}

/// The bytes of the expansion, blanks left out.
fn code_size(inspect: &Scratch, call: &str) -> Result<Amount> {
    inspect.write(&format!(
        "fn main() {{ print!(\"{{}}\", flipmatch::expansion!({call})); }}"
    ))?;
    let bytes: usize = inspect.cargo("run")?.split_whitespace().map(str::len).sum();
    ensure!(bytes > 0, "the expansion is empty");
    Ok(Amount::Bytes(u32::try_from(bytes)?.into()))
}

/// Ten rules a head. Half are commutative, and each calls the next head.
fn rule_set(count: usize) -> String {
    let rules = (0..count).map(|index| {
        let (head, next, key) = (index / 10, (index / 10 + 1) % (count / 10), index % 10);
        if key % 2 == 0 {
            format!("(f{head} (g{key} ?x) ?y) => (f{next} ?x (h ?y));\n")
        } else {
            format!("(f{head} (+ ?x {key}) ?y) with +[swap] => (h (f{next} ?y ?x) {key});\n")
        }
    });
    let rules = rules.collect::<Vec<_>>().concat();
    format!("rules! {{ impl Set {{ transform swap: (+ ?a ?b) => (+ ?b ?a);\n{rules} }} }}")
}

/// One pattern, of groups of four elements that each hold a search and a choice.
fn long_pattern(elements: usize) -> String {
    let groups = (0..elements / 4).map(|index| format!("$ (k{index} ?x{index}) #or(a, b) _ "));
    format!(
        "match_pat!(subject, ({}) => x0)",
        groups.collect::<Vec<_>>().concat()
    )
}

//! Seeded random files, rewritten.

use fastrand::Rng;
use flipmatch::read::{Dialect, Encoding};
use flipmatch::{Rules, Value};
use flipmatch_interpreter::{Pattern, RuleSet, Syntax};

use crate::sandbox::Sandbox;

const FILES_A_DIALECT: usize = 30;

/// Every comment holds this, then a number of its own and a `!`.
const NOTE: &str = "note";

/// Writes untidy text that reads.
struct Scribbler {
    random: Rng,
    dialect: Dialect,
    line_end: &'static str,
    text: String,
}

impl Scribbler {
    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        choices[self.random.usize(..choices.len())]
    }

    fn push_one_of(&mut self, choices: &[&'static str]) {
        let choice = self.pick(choices);
        self.text += &choice.replace('\n', self.line_end);
    }

    fn gap(&mut self) {
        self.push_one_of(&[" ", " ", " ", "  ", "\t", "\n", "\n    ", " \n\n\t"]);
        while self.random.u8(..6) == 0 {
            let comment = self.pick(match self.dialect {
                Dialect::Lisp => &["; @ (\n", ";@ \n  ", "#| @ #| ) |# |#", "#;@ ", "#; (f @)"],
                Dialect::KiCad => &["\n# @ (\n", "\n  #@\n  "],
                Dialect::SmtLib => &["; @ \"\n", ";@\n  "],
                Dialect::Wat => &[";; @ (\n", "(; @ (; ) ;) ;)", "(;@;) "],
            });
            let note = format!("{NOTE}{}!", self.text.len());
            self.text += &comment.replace('@', &note).replace('\n', self.line_end);
        }
    }

    fn atom(&mut self) {
        let atoms: &[_] = match self.dialect {
            _ if self.random.bool() => &["f", "g", "x", "1", "1.50", "1.5", "\"é ;(\""],
            Dialect::Lisp => &[
                "|f|",
                "+1",
                "15e-1",
                "#\\(",
                "#\\;",
                "|a b|",
                "\"\\x41;\"",
                "v[0]",
                "\"a\nb\"",
            ],
            Dialect::KiCad => &[
                "5E12",
                "${A}/b",
                "*.Cu",
                "0603",
                "a;b",
                "\"C:\\dir\"",
                "1.500",
            ],
            Dialect::SmtLib => &[
                "|f|",
                "\"a\"\"b\"",
                "#b01",
                "\"a\nb\"",
                ":k",
                "123456789012345678901234",
            ],
            Dialect::Wat => &["$x", "0xFF", "1_000", "\"\\41\"", "\"\\ff\"", "i32.add"],
        };
        self.push_one_of(atoms);
    }

    fn form(&mut self, depth: u32) {
        let is_lisp = self.dialect == Dialect::Lisp;
        if is_lisp && self.random.u8(..10) == 0 {
            self.push_one_of(&["'", "`", ",", ",@", "#'", "' "]);
        }
        if depth == 0 || self.random.u8(..3) == 0 {
            return self.atom();
        }
        let (open, close) = if is_lisp && self.random.u8(..6) == 0 {
            ('[', ']')
        } else {
            ('(', ')')
        };
        self.text.push(open);
        let length = self.random.u8(..5);
        for index in 0..length {
            let may_touch = index == 0 || self.text.ends_with(')');
            if !may_touch || self.random.u8(..3) == 0 {
                self.gap();
            }
            if index == 0 && self.random.bool() {
                self.text.push('f');
                continue;
            }
            if is_lisp && index > 0 && index + 1 == length && self.random.u8(..5) == 0 {
                self.text += " . ";
            }
            self.form(depth - 1);
        }
        if self.random.u8(..4) == 0 {
            self.gap();
        }
        self.text.push(close);
    }
}

struct File {
    name: String,
    dialect: Dialect,
    encoding: Encoding,
    text: String,
}

fn random_files(seed: u64) -> Vec<File> {
    let mut random = Rng::with_seed(seed);
    let encodings = [Encoding::Utf8, Encoding::Utf8WithMark, Encoding::Utf16Le];
    let mut files = Vec::new();
    for (dialect, extension) in Dialect::ALL
        .into_iter()
        .zip(["sexp", "kicad_pcb", "smt2", "wat"])
    {
        for number in 0..FILES_A_DIALECT {
            let line_end = ["\n", "\r\n"][number % 2];
            let mut scribbler = Scribbler {
                random: random.fork(),
                dialect,
                line_end,
                text: String::new(),
            };
            for _ in 0..4 {
                scribbler.form(4);
                scribbler.gap();
            }
            let (name, encoding) = (format!("{number}.{extension}"), encodings[number % 3]);
            files.push(File {
                name,
                dialect,
                encoding,
                text: scribbler.text,
            });
        }
    }
    files
}

fn saved(files: &[File]) -> Sandbox {
    let add =
        |sandbox: Sandbox, file: &File| sandbox.with(&file.name, file.encoding.encode(&file.text));
    files.iter().fold(Sandbox::new(), add)
}

/// Rewrites the files in place, once for each pattern and format.
fn rewritten(files: &[File], rewrites: &[(&str, &str)]) -> Sandbox {
    let sandbox = saved(files);
    for (pattern, format) in rewrites {
        let matches = sandbox
            .run(&["grep", "--only-matching", pattern, "."])
            .success();
        assert!(
            matches.lines().count() >= 10,
            "{pattern} has too few matches to show anything"
        );
        let run = sandbox.run(&["rewrite", "--write", pattern, format, "."]);
        assert_eq!(run.code, Some(0), "{pattern} => {format}: {}", run.err);
    }
    sandbox
}

#[track_caller]
fn assert_no_byte_changes(seed: u64, rewrites: &[(&str, &str)]) {
    let files = random_files(seed);
    let sandbox = rewritten(&files, rewrites);
    for file in files {
        let bytes = sandbox.bytes(&file.name);
        let new = flipmatch::read::decode(&bytes).unwrap();
        assert_eq!(
            (&*new.text, new.encoding),
            (&*file.text, file.encoding),
            "{}",
            file.name
        );
    }
}

#[test]
fn a_format_that_repeats_its_pattern_changes_no_byte() {
    let patterns = [
        "?x",
        "1.5",
        "()",
        "(??xs)",
        "(f ??xs)",
        "(?a ?b)",
        "(?a . ?rest)",
        "(??a 1.5 ??b)",
        "(??a (f ??b) ??c)",
        "(??a ?x ??b ?x ??c)",
    ];
    for (seed, pattern) in (0..).zip(patterns) {
        assert_no_byte_changes(seed, &[(pattern, pattern)]);
    }
}

/// Unlike the test above, this takes every match apart and writes it out again.
#[test]
fn a_change_and_its_undoing_change_no_byte() {
    assert_no_byte_changes(20, &[("(g ??xs)", "(h ??xs)"), ("(h ??xs)", "(g ??xs)")]);
    assert_no_byte_changes(21, &[("(??a x ??b)", "(??a y ??b)"), ("y", "x")]);
}

/// The command's own reader and its sieve, against the library's reader and a search of every node.
#[test]
fn a_search_finds_what_trying_every_node_finds() {
    fn count(pattern: &Pattern, value: &Value) -> usize {
        let mut elements = value.iter();
        let inside: usize = elements.by_ref().map(|it| count(pattern, it)).sum();
        let tail = Some(elements.rest()).filter(|tail| value.is_pair() && !tail.is_nil());
        let own = usize::from(pattern.is_match(value).unwrap());
        own + inside + tail.map_or(0, |tail| count(pattern, tail))
    }

    let files = random_files(50);
    let sandbox = saved(&files);
    for text in [
        "_",
        "f",
        "1.5",
        "\"é ;(\"",
        "()",
        "?x if x < 2 || x.starts_with('f)",
        "?x if is_string(x) || is_pair(x)",
        "#or(quote, (unquote _), (g $))",
        "(f _)",
        "(f _ _ $)",
        "(f . _)",
        "(_ _ . ?tail) if is_atom(tail)",
        "(_ (f $) $)",
        "($ 1.5 $)",
        "($ (f $) $ #or(x, g, 1) $)",
        "($ quote _)",
    ] {
        let mut expected: Vec<_> = (files.iter())
            .map(|file| {
                let pattern = Syntax::new().dialect(file.dialect).pattern(text).unwrap();
                let forms = file.dialect.read_all(&file.text).unwrap();
                let total: usize = forms.iter().map(|form| count(&pattern, form)).sum();
                format!("{}:{total}", file.name)
            })
            .collect();
        let counts = sandbox.run(&["grep", "--count", text, "."]).success();
        let mut counts: Vec<_> = counts.lines().map(|line| &line[2..]).collect();
        expected.sort();
        counts.sort_unstable();
        assert_eq!(counts, expected, "{text}");
    }
}

fn notes(text: &str) -> Vec<&str> {
    let mut notes: Vec<_> = text
        .split(NOTE)
        .skip(1)
        .filter_map(|rest| rest.split('!').next())
        .collect();
    notes.sort_unstable();
    notes
}

/// `value` with each list inside it passed through `change`, and then itself.
fn inside_out(value: &Value, change: &impl Fn(&Value, Value) -> Value) -> Value {
    let mut elements = value.iter();
    let inside: Vec<_> = elements
        .by_ref()
        .map(|element| inside_out(element, change))
        .collect();
    change(value, Value::prepend(inside, elements.rest().clone()))
}

#[test]
fn any_rewrite_gives_the_right_values_and_keeps_every_comment_once() {
    // Each asks only about a list's length and head, which a rewrite of its elements leaves alone.
    let rewrites = [
        ("(f ?a ?b ??rest)", "(g ?b ??rest ?a)"),
        ("(f _ ??rest)", "(g ??rest)"),
        ("(f ??xs)", "(g (h ??xs) 2.50)"),
        ("(f $ ?last)", "(?last)"),
        ("(f $)", "gone"),
        ("(f ??xs)", "(g {..reverse(xs)})"),
        ("(_ ?a ?b)", "((?b) ?a)"),
        ("(_ ?a)", "?a"),
    ];
    for (seed, rewrite) in (30..).zip(rewrites) {
        let files = random_files(seed);
        let sandbox = rewritten(&files, &[rewrite]);
        let syntax = Syntax::new();
        let (pattern, format) = (
            syntax.pattern(rewrite.0).unwrap(),
            syntax.format(rewrite.1).unwrap(),
        );
        let change = |old: &Value, new: Value| match pattern.first_match(old).unwrap() {
            Some(_) => format
                .build(&pattern.first_match(&new).unwrap().unwrap())
                .unwrap(),
            None => new,
        };
        assert_values_and_comments(&files, &sandbox, |form| inside_out(form, &change));
    }
}

#[test]
fn rules_give_what_normalize_gives_and_keep_every_comment_once() {
    let text = "transform swap: (f ?a ?b) => (f ?b ?a);
        (f 1 ?a) with f[swap] => (f ?a);
        (f ?a) => (h #quote(f ?a));
        (f ?a ?b ??rest) => (g (f ??rest) {normalize(list!(f ?b))} {normalize(list!(f {len(rest)}))} ?a);
        (g ?a ?b ?c) => (h ?c ?b . (?a));
        (f) => 0.50;
        x => (f);";
    let files = random_files(40);
    let sandbox = saved(&files).with("my.rules", text);
    let run = sandbox.run(&["rewrite", "--write", "--rules", "my.rules", "."]);
    assert_eq!(run.code, Some(0), "{}", run.err);
    let rules: RuleSet = text.parse().unwrap();
    assert_values_and_comments(&files, &sandbox, |form| rules.normalize(form).unwrap());
}

#[track_caller]
fn assert_values_and_comments(files: &[File], sandbox: &Sandbox, change: impl Fn(&Value) -> Value) {
    for File {
        name,
        dialect,
        text,
        ..
    } in files
    {
        let bytes = sandbox.bytes(name);
        let new = flipmatch::read::decode(&bytes).unwrap().text;
        let expected: Vec<_> = dialect
            .read_all(text)
            .unwrap()
            .iter()
            .map(&change)
            .collect();
        assert_eq!(dialect.read_all(&new).unwrap(), expected, "{text}");
        assert_eq!(notes(&new), notes(text), "{text}\n-----\n{new}");
    }
}

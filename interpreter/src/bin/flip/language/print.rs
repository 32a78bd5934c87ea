//! Values that a rewrite has made, as a language writes them.

use flipmatch::Value;

use super::table::{Arithmetic, Dots, Strings};
use super::{Language, sealed, strings};

/// `KiCad` counts in nanometres and writes millimetres.
const PLACES_OF_A_LENGTH: usize = 6;

impl Language {
    /// The datum that stands in a file for a new atom.
    pub fn settle(&'static self, atom: &Value) -> Value {
        if let Some(name) = atom.as_symbol().filter(|name| !sealed::is_reserved(name)) {
            return self.symbol(name);
        }
        let minus = |size: Value| [Value::symbol("-"), size].into_iter().collect();
        match (self.arithmetic, atom.as_int(), atom.as_float()) {
            (Arithmetic::Lengths, _, Some(x)) => {
                (format!("{x:.PLACES_OF_A_LENGTH$}").parse().unwrap_or(x) + 0.0).into()
            }
            (Arithmetic::Unsigned, Some(n), _) if n < 0 => minus(n.unsigned_abs().into()),
            (Arithmetic::Unsigned, _, Some(x)) if x.is_sign_negative() => minus((-x).into()),
            _ => atom.clone(),
        }
    }

    /// A value of the file's, on one line. What has no spelling is shown as nearly as it can be.
    pub fn display(&'static self, value: &Value) -> String {
        print(value, |atom| self.spell(atom))
    }

    /// The same, for a value that may hold new atoms.
    pub fn display_new(&'static self, value: &Value) -> String {
        print(value, |atom| self.display(&self.settle(atom)))
    }

    fn spell(&'static self, atom: &Value) -> String {
        match (atom.as_symbol(), atom.as_str()) {
            (Some(name), _) => self.spell_symbol(name),
            (_, Some(text)) if self.is_source() => strings::write(text, '"', self.strings),
            _ => self.base.display(atom).to_string(),
        }
    }

    /// Whether `read` is `intended`, or what [`display_new`](Self::display_new) makes of it.
    pub fn stands_for(&'static self, read: &Value, intended: &Value) -> bool {
        let mut waiting = vec![(read, intended)];
        while let Some((read, intended)) = waiting.pop() {
            match (read.as_pair(), intended.as_pair()) {
                (Some(read), Some(intended)) => {
                    waiting.extend([(read.1, intended.1), (read.0, intended.0)]);
                }
                (_, None) if read == intended || *read == self.settle(intended) => {}
                _ => return false,
            }
        }
        true
    }

    /// The first part of `value` that this language cannot write, described.
    pub fn unspellable(&'static self, value: &Value) -> Option<String> {
        let mut waiting = vec![value];
        while let Some(value) = waiting.pop() {
            if value.is_pair() {
                let (elements, tail) = sealed::split(value);
                if let Some(tail) = tail.filter(|it| self.dots == Dots::None && !sealed::is_end(it))
                {
                    return Some(format!("a dotted tail (`. {}`)", self.display(tail)));
                }
                waiting.extend(elements.chain(tail));
            } else if !value.is_nil() && !sealed::is_seal(value) {
                let settled = self.settle(value);
                let text = self.spell(&settled);
                // A `#` starts a comment in KiCad's files only where it starts a line.
                let is_inside_line = self.strings == Strings::OneLine && text.starts_with('#');
                if settled.is_atom() && !is_inside_line && self.read_atom(&text) != Some(settled) {
                    return Some(format!("`{value}`"));
                }
            }
        }
        None
    }
}

fn print(value: &Value, spell: impl Fn(&Value) -> String) -> String {
    enum Step<'v> {
        Value(&'v Value),
        Text(&'v str),
    }

    let mut text = String::new();
    let mut steps = vec![Step::Value(value)];
    while let Some(step) = steps.pop() {
        match step {
            Step::Text(piece) => text.push_str(piece),
            Step::Value(value) if value.is_nil() => text.push_str("()"),
            Step::Value(value) if value.is_atom() => text.push_str(&spell(value)),
            Step::Value(list) => {
                let opener = sealed::opener_of(list).unwrap_or("(");
                text.extend([opener, sealed::spacer(opener)]);
                let first = steps.len();
                for (index, element) in sealed::contents(list).enumerate() {
                    steps.extend((index > 0).then_some(Step::Text(" ")));
                    steps.push(Step::Value(element));
                }
                if let Some(tail) = sealed::split(list).1.filter(|tail| !sealed::is_end(tail)) {
                    steps.extend([Step::Text(" . "), Step::Value(tail)]);
                }
                steps.push(Step::Text(sealed::closer(opener)));
                steps[first..].reverse();
            }
        }
    }
    text
}

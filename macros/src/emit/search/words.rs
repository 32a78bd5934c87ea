//! What each variable of one arm could be called.

use std::collections::HashMap;

use proc_macro2::Ident;

use crate::plan::operand::{Named, Operand, Role, Var};
use crate::plan::step::{OpKind, ScanKind, Step};
use crate::plan::{Binding, Plan};
use crate::tree::{Atom, Literal};

/// The longest symbol or literal that becomes part of a name.
const LONGEST_WORD: usize = 12;

#[derive(Default)]
pub struct Words {
    /// The pattern's name for an element.
    pub own: HashMap<Var, Ident>,
    /// What else says what a variable is, best first.
    pub telling: HashMap<Var, Vec<String>>,
    /// What Rust code inside the search needs bound.
    pub needed: Vec<Named>,
    /// How many ends of the match its `Accept` hands over.
    positions: usize,
}

impl Words {
    pub fn of(plan: &Plan, arm: usize) -> Self {
        let mut words = Self {
            positions: plan.handed[arm].positions,
            ..Self::default()
        };
        for binding in &plan.handed[arm].bindings {
            words.binding(binding);
        }
        words.steps(&plan.steps, arm);
        words
    }

    fn add(&mut self, var: Var, word: impl Into<String>) {
        self.telling.entry(var).or_default().push(word.into());
    }

    fn binding(&mut self, binding: &Binding) {
        let name = binding.name.to_string();
        if plain_word(&name).as_ref() != Some(&name) {
            return;
        }
        match binding.value {
            Operand::Var(var) if binding.is_first => {
                self.own.entry(var).or_insert_with(|| binding.name.clone());
            }
            Operand::Var(var) => self.add(var, format!("{name}_again")),
            Operand::Run(from, to) => {
                let ends = self.telling.entry(to).or_default();
                ends.insert(0, format!("{name}_end"));
                if from != from.row_start() {
                    self.add(from, format!("{name}_start"));
                }
            }
            _ => {}
        }
    }

    fn best(&self, var: Var) -> Option<String> {
        let own = self.own.get(&var).map(Ident::to_string);
        own.or_else(|| self.telling.get(&var)?.first().cloned())
    }

    /// Calls `var` after `item`, as in `after_key`.
    fn add_beside(&mut self, var: Var, side: &str, item: Var) {
        if let Some(word) = self.best(item) {
            self.add(var, format!("{side}_{word}"));
        }
    }

    fn add_after(&mut self, var: Var, word: Option<String>, otherwise: &str) {
        let word = word.unwrap_or_else(|| otherwise.to_owned());
        self.add(var, format!("after_{word}"));
    }

    fn steps(&mut self, steps: &[Step], arm: usize) {
        for (index, step) in steps.iter().enumerate() {
            let symbol = match steps.get(index + 1).and_then(Step::op_kind) {
                Some(OpKind::IsAtom {
                    item,
                    atom: Atom::Symbol(name),
                }) if step.defines().contains(item) => short_word(name),
                _ => None,
            };
            match step {
                Step::Op(op) => self.op(&op.kind, symbol),
                Step::Scan(scan) => self.scan(&scan.kind, symbol),
                Step::Alt(alt) => {
                    let ends = alt.outputs.iter().take(1).filter(|it| it.role == Role::At);
                    ends.for_each(|&end| self.add(end, "after_choice"));
                }
                Step::Repeat(repeat) => {
                    self.add(repeat.carried[0].last, "after_rounds");
                    self.add(repeat.carried[0].current, "at");
                }
                Step::Accept(accept) if accept.arm == arm => {
                    let ends = accept.values[..self.positions]
                        .iter()
                        .rev()
                        .filter_map(Operand::as_var);
                    for (end, word) in ends.zip(["match_end", "match_start"]) {
                        self.telling
                            .entry(end)
                            .or_default()
                            .insert(0, word.to_owned());
                    }
                }
                Step::Call(call) => {
                    let mut words = call
                        .source
                        .split(|it: char| it != '_' && !it.is_alphanumeric());
                    self.add_after(call.to, words.find_map(plain_word), "call");
                    self.add(call.yielded, "yielded");
                    self.needed.extend(call.code.names.iter().cloned());
                }
                _ => {}
            }
            if let Step::Arms(arms) = step {
                // A pass may have put an arm's steps elsewhere; its `Accept` tells.
                let is_mine = |steps: &&Vec<Step>| matches!(steps.last(), Some(Step::Accept(it)) if it.arm == arm);
                match arms.get(arm).filter(is_mine) {
                    Some(mine) => self.steps(mine, arm),
                    None => arms.iter().for_each(|steps| self.steps(steps, arm)),
                }
            } else {
                (step.children().into_iter()).for_each(|inner| self.steps(inner, arm));
            }
        }
    }

    /// `symbol` is what the next step expects the element to be.
    fn element(&mut self, item: Var, next: Var, symbol: Option<String>) {
        if symbol.is_some() && !self.own.contains_key(&item) {
            self.add_after(next, symbol, "");
        }
        self.add_beside(next, "after", item);
    }

    fn op(&mut self, op: &OpKind, symbol: Option<String>) {
        self.needed.extend(op.names().into_iter().cloned());
        match op {
            &OpKind::Enter {
                item: Var::SUBJECT,
                start,
            } => self.add(start, "list"),
            &(OpKind::Enter { item, start }
            | OpKind::EnterSlice { item, start }
            | OpKind::EnterText { item, start }
            | OpKind::Only { item, start }) => {
                self.add_beside(start, "in", item);
                self.add(start, "inside");
            }
            &OpKind::Split { at, item, next } if at == at.row_start() => {
                self.add(item, "head");
                self.element(item, next, None);
                self.add(next, "after_head");
            }
            &OpKind::Split { item, next, .. } => self.element(item, next, symbol),
            OpKind::Destructure { holes, .. } => holes.iter().for_each(|&it| self.add(it, "field")),
            OpKind::Deref { pointee, .. } => self.add(*pointee, "pointee"),
            OpKind::Tail { tail, .. } => self.add(*tail, "tail"),
            OpKind::End { end, .. } => self.add(*end, "end"),
            OpKind::Last { next, .. } | OpKind::Reach { next, .. } => self.add(*next, "ending"),
            OpKind::Skip { next, .. } => self.add(*next, "after_skip"),
            OpKind::StripValue { value, next, .. }
            | OpKind::Past {
                text: value, next, ..
            } => {
                let word = match value {
                    Operand::Literal(literal) => literal_word(literal),
                    _ => None,
                };
                self.add_after(*next, word, "piece");
            }
            OpKind::StripRun { next, .. } => self.add(*next, "after_run"),
            OpKind::One { next, .. } => self.add(*next, "after_char"),
            OpKind::Stretch { end, .. } => self.add(*end, "span_end"),
            OpKind::Call {
                function,
                next,
                yielded,
                ..
            } => {
                self.add_after(*next, plain_word(&function.name.to_string()), "call");
                self.add(*yielded, "yielded");
            }
            OpKind::Rewrite { item, .. } | OpKind::RewriteInCall { item, .. } => {
                self.add(*item, "rewritten");
            }
            OpKind::Evaluate { reference, .. } => self.add(*reference, "wanted"),
            OpKind::Count { count, .. } => self.add(*count, "amount"),
            OpKind::Offset { offset, .. } => self.add(*offset, "offset"),
            _ => {}
        }
    }

    fn scan(&mut self, scan: &ScanKind, symbol: Option<String>) {
        self.needed.extend(scan.names().into_iter().cloned());
        match scan.outputs()[..] {
            [_, ref items @ .., next] if matches!(scan, ScanKind::WindowsWhere { .. }) => {
                for &item in items {
                    self.add(item, "element");
                }
                self.add(next, "after_window");
            }
            [at, item, next, ref trailing @ ..] if item.role == Role::Item => {
                if let Some(symbol) = &symbol {
                    self.add(at, format!("before_{symbol}"));
                }
                self.add(item, "element");
                self.add_beside(at, "before", item);
                self.element(item, next, symbol);
                for &behind in trailing {
                    self.add(behind, "behind");
                }
            }
            [place, item]
                if matches!(scan, ScanKind::Firsts { .. } | ScanKind::Partners { .. }) =>
            {
                self.add(item, "operand");
                self.add_beside(place, "place_of", item);
            }
            [number, item] if item.role == Role::Item => {
                self.add(number, "number");
                self.add(item, "subtree");
            }
            _ => {}
        }
    }
}

/// `text` in lower case, if it can be part of a variable's name.
fn plain_word(text: &str) -> Option<String> {
    let is_plain = text.starts_with(|first: char| first.is_ascii_alphabetic())
        && (text.bytes()).all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
    is_plain.then(|| text.to_ascii_lowercase())
}

fn short_word(text: &str) -> Option<String> {
    plain_word(text).filter(|word| word.len() <= LONGEST_WORD)
}

fn literal_word(literal: &Literal) -> Option<String> {
    let text = std::str::from_utf8(literal.bytes()).ok()?;
    let word = match text.trim() {
        "" if text.contains('\n') => "newline",
        "" => "space",
        "(" | "[" | "{" => "opening",
        ")" | "]" | "}" => "closing",
        "," => "comma",
        ";" => "semicolon",
        ":" => "colon",
        "." => "dot",
        "=" => "equals",
        "\"" | "'" => "quote",
        other => return short_word(other),
    };
    Some(word.to_owned())
}

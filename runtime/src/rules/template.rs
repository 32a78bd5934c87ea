//! Terms that generated code gives as text, to keep it short: what a watcher is shown, and constants.
//!
//! A template is words and brackets. `?name` takes the next part, and `??name` its elements. Any
//! other word is an integer if it can be, or else a symbol. Other atoms come as parts.

use std::sync::OnceLock;

use super::RuleId;
use crate::value::Lent;
use crate::Value;

/// What a run needs to know of a rule that fires.
pub struct Rule {
    pub(super) id: RuleId,
    pub(super) cells: u32,
    shown: &'static str,
    matches_part: bool,
}

impl Rule {
    /// `shown` is two templates, with `=>` between them.
    #[must_use]
    pub const fn new(id: u16, shown: &'static str) -> Self {
        Self {
            id: RuleId(id),
            cells: 0,
            shown,
            matches_part: false,
        }
    }

    #[must_use]
    pub const fn with_cells(self, cells: u32) -> Self {
        Self { cells, ..self }
    }

    /// Its result is shown among the operator's other arguments, if there are any.
    #[must_use]
    pub const fn on_part(self) -> Self {
        Self {
            matches_part: true,
            ..self
        }
    }

    pub(super) fn before_and_after(&self, parts: &[Lent<'_>]) -> (Value, Value) {
        let mut terms = filled(self.shown, parts);
        let mut after = terms.pop().unwrap_or_default();
        if self.matches_part && after.len() == 2 {
            after = after.iter().nth(1).cloned().unwrap_or_default();
        }
        (terms.swap_remove(0), after)
    }
}

/// A list with no names in it, which is built once.
pub struct Constant {
    template: &'static str,
    value: OnceLock<Value>,
}

impl Constant {
    #[must_use]
    pub const fn new(template: &'static str) -> Self {
        Self {
            template,
            value: OnceLock::new(),
        }
    }

    #[inline]
    pub fn get(&self) -> &Value {
        self.value.get().unwrap_or_else(|| self.build())
    }

    #[cold]
    fn build(&self) -> &Value {
        (self.value).get_or_init(|| filled(self.template, &[]).swap_remove(0))
    }
}

fn filled(template: &str, parts: &[Lent<'_>]) -> Vec<Value> {
    let mut parts = parts.iter().map(|part| &**part);
    let (mut items, mut starts) = (Vec::new(), Vec::new());
    for piece in template.split_inclusive([' ', '(', ')']) {
        let word = piece.trim_end_matches([' ', '(', ')']);
        if word.starts_with("??") {
            items.extend(parts.next().into_iter().flatten().cloned());
        } else if word.starts_with('?') {
            items.extend(parts.next().cloned());
        } else if !word.is_empty() {
            items.push((word.parse::<i64>()).map_or_else(|_| Value::symbol(word), Value::from));
        }
        if piece.ends_with('(') {
            starts.push(items.len());
        } else if let Some(start) = starts.pop_if(|_| piece.ends_with(')')) {
            let list = items.drain(start..).collect();
            items.push(list);
        }
    }
    items
}

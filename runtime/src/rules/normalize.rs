//! The innermost-first walk of `normalize`, on the heap whatever the depth of the term.

use super::RuleError;
use crate::Value;

/// A list whose elements are being rewritten.
struct Open<'t> {
    list: &'t Value,
    rest: &'t Value,
    /// The elements from here on are as they were, so the new list can share them.
    unchanged: &'t Value,
    /// Where this list's new elements start in the stack of all of them.
    first_new: usize,
}

impl Open<'_> {
    /// Notes that the element before `rest` became `new`.
    fn change(&mut self, new: Value, elements: &mut Vec<Value>) {
        let kept = self.unchanged.len() - self.rest.len() - 1;
        elements.extend(self.unchanged.iter().take(kept).cloned());
        elements.push(new);
        self.unchanged = self.rest;
    }

    fn rebuilt(&self, elements: &mut Vec<Value>) -> Option<Value> {
        (elements.len() > self.first_new)
            .then(|| Value::prepend(elements.drain(self.first_new..), self.unchanged.clone()))
    }
}

pub(super) fn normalize(
    term: &Value,
    mut rewrite: impl FnMut(&Value) -> Result<Option<Value>, RuleError>,
) -> Result<Value, RuleError> {
    let open = |list, first_new| Open {
        list,
        rest: list,
        unchanged: list,
        first_new,
    };
    let mut elements = Vec::new();
    let mut outer = Vec::new();
    let mut current = open(term, 0);
    loop {
        let changed = if let Some((element, rest)) = current.rest.as_pair() {
            current.rest = rest;
            if element.is_pair() {
                outer.push(std::mem::replace(
                    &mut current,
                    open(element, elements.len()),
                ));
                continue;
            }
            rewrite(element)?
        } else {
            let rebuilt = current.rebuilt(&mut elements);
            let changed = rewrite(rebuilt.as_ref().unwrap_or(current.list))?.or(rebuilt);
            let Some(parent) = outer.pop() else {
                return Ok(changed.unwrap_or_else(|| term.clone()));
            };
            current = parent;
            changed
        };
        if let Some(new) = changed {
            current.change(new, &mut elements);
        }
    }
}

//! In a repetition that gives nothing back, a first option of one character takes its whole run.
//!
//! ```text
//! #many(#notany("\"\\") | "\\" _) "\""
//!
//! Repeat { Alt { One(Others) | … } }   =>   Repeat { Alt { Stretch(Others, AtLeastOne) | … } }
//! ```
//!
//! Each next round would try that option first, and so pass over the same run. A repetition with a
//! memo is left alone, as the memo must hold every position that it has passed.

use super::character;
use crate::plan::step::{Need, OpKind, Repeat, Step};

pub fn widen(steps: &mut [Step]) {
    for step in steps {
        step.children_mut()
            .into_iter()
            .for_each(|inner| widen(inner));
        if let Step::Repeat(repeat) = step {
            widen_first(repeat);
        }
    }
}

fn widen_first(repeat: &mut Repeat) -> Option<()> {
    if !repeat.is_possessive() || repeat.memo.is_some() || repeat.carried.len() != 1 {
        return None;
    }
    let [Step::Alt(alt)] = &mut repeat.body[..] else {
        return None;
    };
    let first = alt.branches.first_mut()?;
    let ([step], [result]) = (&mut first.steps[..], &first.results[..]) else {
        return None;
    };
    let (at, end) = (repeat.carried[0].current, result.as_var()?);
    let (set, side) = character(step, end)?;
    let need = Need::AtLeastOne;
    *step = OpKind::Stretch {
        at,
        set,
        side,
        need,
        end,
    }
    .into();
    repeat.stride = None;
    Some(())
}

#[cfg(test)]
mod tests {
    use crate::plan::improve;
    use crate::plan::testing::{naive, outline};

    fn is_widened(pattern: &str) -> bool {
        let mut plan = naive(pattern);
        improve::all(&mut plan);
        outline(&plan).contains("Stretch")
    }

    #[test]
    fn only_a_repetition_that_gives_nothing_back_is_widened() {
        assert!(is_widened(r#"text(#many(#notany("'\\") | "\\" _) "'")"#));
        assert!(!is_widened(r#"text(#many(#notany("'\\") | "\\" _) "a")"#));
        assert!(!is_widened(
            r#"text(#many(x @ #notany("'\\") | "\\" x @ _) "'") => x"#
        ));
    }
}

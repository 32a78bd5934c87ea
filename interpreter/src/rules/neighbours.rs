//! Steps inside a long list of an operator that is only associative. Each rule is tried on a few
//! neighbours at a time, and only near what has changed, so a step does not cost the whole list.

use std::sync::Arc;

use flipmatch::__private::{Key, Outcome, Recall, Replacement};
use flipmatch::{Rewriter, RuleError, RuleId, Value};
use flipmatch_syntax::tree::arms;

use super::Table;
use super::run::{Latest, build};
use crate::build::{Assembly, cells_for};
use crate::tree::Text;

/// A shorter list is searched whole, which is quicker.
const LEAST_LENGTH: usize = 7;

/// The rules for one operator, each with the number of arguments that it takes.
pub(super) struct Widths(Vec<(u16, usize)>);

impl Widths {
    /// `None` unless trying a rule twice on the same arguments would be the same as once.
    pub(super) fn of(table: &Table, set: &arms::RuleSet<Text>, head: &str) -> Option<Self> {
        let width = |index: u16| {
            let rule = &set.rules[usize::from(index)];
            let is_plain = rule.arm.pattern.head() == Some(head)
                && rule.conditions.is_empty()
                && (set.is_pure || !set.runs_code(rule));
            let run = rule.neighbours().filter(|_| is_plain)?;
            Some((index, run.iter().filter(|it| it.is_element()).count()))
        };
        let list = Value::cons(Value::symbol(head), Value::nil());
        let all: Vec<_> = table
            .candidates(&list, 0)
            .map(width)
            .collect::<Option<_>>()?;
        (!all.is_empty()).then_some(Self(all))
    }
}

/// Rewrites `list` as far as this can. `Again` leaves the next step to a search of the whole list.
pub(super) fn rewrite(
    latest: Latest<'_>,
    list: &Value,
    run: Rewriter<'_>,
) -> Result<Option<Outcome>, RuleError> {
    if list.len() <= LEAST_LENGTH || !list.is_list() {
        return Ok(None);
    }
    let set = latest();
    let Some((laws, Widths(rules))) = set.table.widths(list) else {
        return Ok(None);
    };
    let head = || list.car().cloned();
    let widest = rules.iter().map(|it| it.1).max().unwrap_or(1);
    let mut arguments = laws.neighbours(run, widest);
    let mut outcome = arguments.load(list)?;
    while outcome.is_none() && Arc::ptr_eq(&set.table, &latest().table) {
        let mut cells = 0;
        let found = (0..).zip(rules).find_map(|(number, &(rule, width))| {
            (arguments.firsts(number, Recall::Many, Key::Any)).find_map(|first| {
                let taken = std::iter::successors(Some(first), |it| arguments.after(it.0));
                let (places, taken): (Vec<_>, Vec<_>) = taken.take(width).unzip();
                let window = head()
                    .into_iter()
                    .chain(taken.into_iter().cloned())
                    .collect();
                let step = set
                    .search_among([rule].into_iter(), &window, &mut cells)
                    .transpose()?;
                Some((number, places, step))
            })
        });
        let Some((number, places, step)) = found else {
            return arguments.replace(list, None);
        };
        let is_part = |rule: u16| set.table.rules[usize::from(rule)].lowered().part.is_some();
        // The search of the whole list deals with an error, or a result that takes the list's place.
        let Some(step) =
            (step.ok()).filter(|it| is_part(it.rule) && !arguments.is_all(places.len()))
        else {
            break;
        };
        run.built(cells + cells_for(&step.pieces));
        run.fire(RuleId(step.rule), || {
            let (earlier, own) = (
                arguments.earlier(&places),
                Assembly::default().complete(step.pieces.clone()),
            );
            let front = head()
                .into_iter()
                .chain(earlier.iter().cloned())
                .chain([own]);
            (
                arguments.term(),
                Value::prepend(front, arguments.others(&places)),
            )
        })?;
        let new = run.nested(|run| build(latest, step.pieces, run))?;
        outcome = arguments.replace(list, Some(Replacement::rewritten(number, &places, new)))?;
    }
    if outcome.is_none() {
        let list = arguments.term();
        run.built(list.len());
        return Ok(Some(Outcome::Again(list)));
    }
    Ok(outcome)
}

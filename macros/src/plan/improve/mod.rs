//! The passes over a plan. Each keeps the results of the naive search, and their order.

mod branches;
mod clean;
mod commit;
mod fuse;
mod memo;
mod prune;
mod runs;
mod seek;
mod tally;

use super::step::Step;
use super::{Mode, Plan, share};
use crate::tree::Notation;
pub use fuse::keep_while_scanning;

pub fn all(plan: &mut Plan) {
    runs::simplify(plan);
    commit::plan(plan);
    branches::plan(plan);
    seek::reshape(plan);
    if plan.locals.advice.is_plain {
        super::grammar::factor::steps(&mut plan.steps);
    }
    memo::place(plan);
    // A scan passes over the places where what it seeks has failed.
    if plan.mode == Mode::Matching {
        seek::choose_scans(plan);
    }
    runs::sweep(plan);
    tally::plan(plan);
    fuse::open_ends(plan);
    clean::plan(plan);
    prune::plan(plan);
    if plan.notation == Notation::List {
        fuse::trail(&mut plan.steps);
        if let Some(Step::Arms(arms)) = plan.steps.last_mut() {
            share::split_early(arms);
        }
    }
}

//! Calls of definitions by a search that wants only its first match.
//!
//! Such a search cares where a call ends and not how it got there. So each end is offered once,
//! and a yield is made only for the end that the match keeps.

pub mod argument;
pub mod callable;
pub mod chart;
pub mod front;
pub mod keys;
pub mod purity;
pub mod walk;
pub mod yields;

//! The naive search that defines every result, and the macros' answers in terms of it.

mod context;
mod counted;
mod format;
mod groups;
mod laws;
mod misses;
mod primitives;
mod rewrite;
mod search;
mod state;
mod usages;

pub(crate) use usages::arm_matches;
pub use usages::outcome;

//! What flipmatch should answer, worked out the slow and obvious way.
//!
//! [`generate`] makes random cases, [`mod@print`] writes them in flipmatch's notations, and
//! [`naive`] gives their answers. Nothing here depends on flipmatch.

pub mod case;
pub mod code;
pub mod generate;
pub mod grammars;
pub mod naive;
pub mod pattern;
pub mod print;
pub mod term;
pub mod trees;

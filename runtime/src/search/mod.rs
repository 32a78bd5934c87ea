//! The parts of a search that are the same for every kind of subject.

pub mod backtrack;
pub mod find;
pub mod fixed;
pub mod log;
pub mod memo;
pub mod order;
pub mod rounds;
pub mod scan;

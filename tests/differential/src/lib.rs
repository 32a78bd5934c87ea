//! Runs generated cases through flipmatch and compares what it answers with the naive model.

mod compare;
pub mod convert;
pub mod growth;
pub mod helpers;
pub mod typed;

pub use compare::{Compiled, PATTERNS, SEED, Tally, check, check_bounds, subjects_of};

/// The cases that the build script wrote to this file.
#[macro_export]
macro_rules! cases {
    ($file:literal) => {
        // Every other lint stays on, so that a warning in generated code fails the build under clippy.
        #[allow(
            unused_imports,
            unused_variables,
            reason = "random code names much that it never uses"
        )]
        mod generated {
            use ::flipmatch::*;
            use $crate::convert::{Item::*, Term, *};
            use $crate::helpers::*;

            pub const CASES: &[$crate::Compiled] = include!(concat!(env!("OUT_DIR"), "/", $file));
        }
        use generated::CASES;
    };
}

//! Each mistake gives one error, at the token, that names the fix.
//!
//! After a change to a message: `TRYBUILD=overwrite cargo test --test ui`, then read the diff.

#[test]
fn mistakes() {
    trybuild::TestCases::new().compile_fail("tests/ui/*.rs");
}

//! Random rule sets, compiled by `rules!`.

use flipmatch_model::generate::Suite;

flipmatch_differential::cases!("Rules.rs");

const FORMS: &str = "transform with #quote( #each( #any_order( ?? holds( where pure; associative commutative identity";

#[test]
fn the_macros_agree_with_the_naive_rewriter() {
    flipmatch_differential::check(Suite::Rules, CASES, FORMS);
}

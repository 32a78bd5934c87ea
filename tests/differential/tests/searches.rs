//! Random searches in the shapes that have filters, on long texts with a match at every alignment.

use flipmatch_differential::{SEED, Tally};
use flipmatch_model::generate::{Suite, aligned_subjects};

flipmatch_differential::cases!("Searches.rs");

#[test]
fn no_filter_passes_over_a_match() {
    Tally::run(|tally| {
        for &(index, compiled) in CASES {
            let case = Suite::Searches.case(SEED, index);
            let subjects = aligned_subjects(&case, SEED << 32 ^ index as u64);
            tally.compare_on(subjects, (index, &case), &case.source(), &compiled);
        }
        tally.require("find_all! match_pat! match_all! #nocase( #repeat( #word_edge( Vec<u8> 😀");
    });
}

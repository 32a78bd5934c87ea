//! Random slice patterns, compiled by the macros.

use flipmatch_model::generate::Suite;

flipmatch_differential::cases!("Slices.rs");

const FORMS: &str =
    "match_pat! parse! match_all! find_all! flip! flip_repeat! replace! replace_all! patterns!
    $! #len( #longest( #. #.. #- #0 #{ {.. {if {let {do {while {retry is_some #or(
    #and( #not( #opt( #many( #many1( #arbno( #each( #limit( #fence( #abort( #with( #d0(
    -> #any_order( Group( #deref( Vec<u8> Vec<u16> Vec<u32> #repeat( #sep( #sep1(
    #ahead( #not_ahead( #behind( #not_behind( #within( #expect(";

#[test]
fn the_macros_agree_with_the_naive_search() {
    flipmatch_differential::check(Suite::Slices, CASES, FORMS);
}

#[test]
fn steps_stay_within_the_stated_bound() {
    let explained = include!(concat!(env!("OUT_DIR"), "/SlicesBounds.rs"));
    flipmatch_differential::check_bounds(Suite::Slices, CASES, explained);
}

//! FLIP's editing of flattened lists (section 2.5.2), and its list helpers as patterns (2.5.1).

use flipmatch::{flip, list, match_pat, print_flat};

use crate::read;

const TREE: &str = "(A B (C D E) ((F G (M (N O)) P)) I J)";
const FLAT: &str = "(L* A B L* C D E R* L* L* F G L* M L* N O R* R* P R* R* I J R*)";

#[test]
fn flattening_writes_out_the_brackets() {
    assert_eq!(read(TREE).flatten(), read(FLAT));
    assert_eq!(read(FLAT).unflatten(), Ok(read(TREE)));
    assert_eq!(read("(A (B C))").flatten(), read("(L* A L* B C R* R*)"));
}

#[test]
fn a_part_is_found_at_any_depth() {
    let after = "(R* P R* R* I J R*)";
    assert_flips!(FLAT, ($ "L*"sym N O "R*"sym $) => (#6), after);
    let part = read("(N O)").flatten();
    assert_flips!(FLAT, ($ {..part} $) => (#3), after);
    assert!(match_pat!(read(TREE), #deep((N O))));
}

#[test]
fn single_brackets_can_be_put_in() {
    let edited = flip!(
        read(FLAT),
        ($ "L*"sym N O "R*"sym $) => (#1 "L*"sym "L*"sym N "R*"sym O "R*"sym #-1)
    );
    let expected = read("(A B (C D E) ((F G (M ((N) O)) P)) I J)");
    assert_eq!(edited.unwrap().unflatten(), Ok(expected));
}

/// The memo's `($ (N O) $)` and `(1 ((N) O) 3)` in EDIT mode, and the example of section 2.4.
#[test]
fn a_list_stands_for_its_flattened_form() {
    let edited = flip!(read(FLAT), ($ #flat(N O) $) => (#1 #flat((N) O) #3));
    let expected = read("(A B (C D E) ((F G (M ((N) O)) P)) I J)");
    assert_eq!(edited.unwrap().unflatten(), Ok(expected));
    assert!(match_pat!(read("(L* A L* B C R* R*)"), (#flat(A (B C)))));
    assert!(!match_pat!(read(FLAT), ($ #flat(N) $)));
    assert_flips!(FLAT, ($ ??p @ #flat(C D E) $) => (#flat(f ??p)), "(L* f L* C D E R* R*)");
}

#[test]
fn the_form_and_the_function_flatten_alike() {
    let flat = list!(() "L*"sym "R**"sym "."sym "L*" (1 . 'x) . ((2) . "L*"sym)).flatten();
    assert!(match_pat!(flat, (#flat(() "L*"sym "R**"sym "."sym "L*" (1 . 'x) . ((2) . "L*"sym)))));
    assert_eq!(
        list!(#flat(() "L*"sym "R**"sym "."sym "L*" (1 . 'x) . ((2) . "L*"sym))),
        flat
    );
}

#[test]
fn fprint_shows_a_part_that_does_not_balance() {
    assert_eq!(print_flat(&read(FLAT)), TREE);
    let parts =
        match_pat!(read(FLAT), (??front N ??back) => [front, back].map(|it| print_flat(it.iter())));
    assert_eq!(parts.unwrap(), ["(A B (C D E) ((F G (M (", "O)) P)) I J)"]);
    let odd = read(r#"(() L* "s" (a . b))"#);
    assert_eq!(print_flat(&odd.flatten()), odd.to_string());
}

#[test]
fn balancing_widens_a_match_to_the_list_around_it() {
    assert_flips!(
        FLAT,
        ($ N #balanced(2) $) => ((#1) (#3) (#4)),
        "((L* A B L* C D E R* L* L* F G) (L* M L* N O R* R*) (P R* R* I J R*))"
    );
    assert_flips!(FLAT, ($ M #balanced(1) $) => (#3), "(L* M L* N O R* R*)");
    assert!(!match_pat!(read(FLAT), ($ N #balanced(6) $)));
}

#[test]
fn firstn_lastn_match3_and_next() {
    assert_flips!("(A B C D E)", ($3 $) => ((#1) #2), "((A B C) D E)");
    assert_flips!("(A B C D E)", ($ $3) => ((#1) #2), "((A B) C D E)");
    let (start, wanted) = (read("(A B C)"), read("(G H)"));
    assert_flips!("(A B C D E)", ({..start} $) => ((#1) #2), "((A B C) D E)");
    assert_flips!("(D E F G H I J)", ($ {..wanted} $) => ((#2) #3), "((G H) I J)");
}

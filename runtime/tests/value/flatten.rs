use flipmatch::{flatten, unflatten, UnflattenError};

use crate::read;

#[test]
fn trees_flatten_and_come_back() {
    for (tree, flat) in [
        // The example of the FLIP memo, section 2.5.2.1.
        (
            "(A B (C D E) ((F G (M (N O)) P)) I J)",
            "(L* A B L* C D E R* L* L* F G L* M L* N O R* R* P R* R* I J R*)",
        ),
        ("A", "(A)"),
        ("(())", "(L* L* R* R*)"),
        ("((A . 1) B . R*)", "(L* L* A |.| 1 R* B |.| R** R*)"),
        (
            r#"(L* R** |.| L L*x "L*")"#,
            r#"(L* L** R*** .* L L*x "L*" R*)"#,
        ),
    ] {
        assert_eq!(flatten(&read(tree)), read(flat));
        assert_eq!(unflatten(&read(flat)), Ok(read(tree)));
    }
}

#[test]
fn a_list_among_the_elements_goes_in_as_it_stands() {
    assert_eq!(read("(L* A (B L*) R*)").unflatten(), Ok(read("(A (B L*))")));
}

#[test]
fn errors_say_where_the_brackets_fail() {
    use UnflattenError::{Empty, MisplacedDot, NotAList, Trailing, Unclosed, Unopened};
    for (flat, error) in [
        ("(L* A L* B R*)", Unclosed { index: 0 }),
        ("(L* A L* B)", Unclosed { index: 2 }),
        ("(L* A R* R*)", Unopened { index: 3 }),
        ("(L* R* L* R*)", Trailing { index: 2 }),
        ("(A B)", Trailing { index: 1 }),
        ("(L* |.| A R*)", MisplacedDot { index: 1 }),
        ("(L* A |.| R*)", MisplacedDot { index: 2 }),
        ("(L* A |.| B C R*)", MisplacedDot { index: 2 }),
        ("(L* A |.| B |.| C R*)", MisplacedDot { index: 4 }),
        ("()", Empty),
        ("(L* R* . A)", NotAList),
    ] {
        assert_eq!(read(flat).unflatten(), Err(error), "{flat}");
    }
    assert_eq!(
        Unopened { index: 3 }.to_string(),
        "the `R*` at index 3 has no `L*`"
    );
}

//! The COMIT feature of LISP II. The memo gives forms but no subjects, so each form has one of ours.

use flipmatch::{Flow, Position, Rest, Segment, Value, list, match_pat};

use crate::read;

#[test]
fn a_segment_is_as_short_as_it_can_be_unless_it_is_last() {
    assert_flips!("(A B A B)", ($ B $) => ((#1) (#3)), "((A) (A B))");
    assert_flips!("(A B)", ($ $) => ((#1) (#2)), "(() (A B))");
}

#[test]
fn counted_segments() {
    assert_accepts!(($1 $2), ["(A B C)"], not ["(A B)", "(A B C D)"]);
}

#[test]
fn quoted_expressions() {
    assert_accepts!(
        ('THE 'BOY (A B) 4 "# AB#"sym),
        ["(THE BOY (A B) 4 |# AB#|)"],
        not ["(THE BOY A B 4 |# AB#|)", "(THE BOY (A B) 5 |# AB#|)"]
    );
}

#[test]
fn variables() {
    let (a, alpha) = (read("(X Y)"), [10, 11, 12, 13, 14]);
    assert_accepts!(({a} {alpha[4]}), ["((X Y) 14)"], not ["(X Y 14)", "((X Y) 13)"]);
}

#[test]
fn array_marks() {
    assert_accepts!(($1 $1 $1 $1 #4), ["(A B C D D)"], not ["(A B C D C)"]);
    assert_accepts!((($1 $1) #1.2), ["((A B) B)"], not ["((A B) A)"]);
    assert_accepts!(((_ (_ _ _ _)) #1.2.4), ["((A (B C D E)) E)"], not ["((A (B C D E)) D)"]);
}

fn all_numbers(segment: Segment<'_>) -> bool {
    segment.iter().all(Value::is_number)
}

#[test]
fn predicates_of_one_argument() {
    assert_flips!("(1 A 2 3)", ($ $ {if all_numbers(#2)}) => (#2), "(2 3)");
    assert_flips!("(1 A 2 3 4)", ($ $2 {if all_numbers(#2)} $) => (#2), "(2 3)");
}

#[test]
fn predicates_that_also_take_marks_variables_and_constants() {
    let longer = |a: Segment, b: Segment, by: usize| a.len() >= b.len() + by;
    let (stop, margin) = (read("STOP"), 2);
    assert_flips!("(A X B X C X)", ($ X $ {if longer(#3, #1, margin)} X) => (#3), "(B X C)");
    assert_flips!("(A A A B C)", ($2 $ $2 {if #3 != #1} $) => (#3), "(A B)");
    assert_flips!("(STOP A STOP)", ($ {stop} {if longer(#1, #2, 1)} $) => (#1), "(STOP A)");
    assert_flips!("(A A B A)", ($1 $ #1 {if longer(#2, #3, 0)} $) => (#2), "(A B)");
}

/// Matches each run of numbers that starts here, the shortest first.
fn numbers<'s>(mut at: Position<Segment<'s>>, rest: Rest<'_, Segment<'s>>) -> Flow {
    while let Some((_, next)) = at.split().filter(|(item, _)| item.is_number()) {
        rest(next, ())?;
        at = next;
    }
    Flow::Continue(())
}

#[test]
fn a_matching_function_is_handed_the_rest_of_the_match() {
    assert_flips!("(A 1 2 3 B)", (A #with(numbers) $1 B) => (#2), "(1 2)");
    assert!(!match_pat!(read("(A 1 X 3 B)"), (A #with(numbers) $1 B)));
}

#[test]
fn assignment_in_a_pattern() {
    assert_flips!(
        "(A B 1 2 C)",
        (??words ??run @ #with(numbers) ??last @ $1) => ((??last) (??run) (??words)),
        "((C) (1 2) (A B))"
    );
}

#[test]
fn a_format_splices_lists_and_inserts_atoms() {
    let (atom, single, pair) = (read("A"), read("(A)"), read("(A B)"));
    assert_flips!("()", () => ({..atom} {..single} {..pair}), "(A A A B)");
}

#[test]
fn formats_take_marks_nest_and_call_functions() {
    let subject = "(A B C (D E))";
    assert_flips!(subject, ($1 $1 $1 ($1 $1)) => (#3 #4.2 (#1 (#2))), "(C E (A (B)))");
    assert_flips!(subject, ($ ($1 $1)) => ({#1.len()} #2.0), "(3 D E)");
}

#[test]
fn the_statement_has_several_formats_and_two_exits() {
    let statement = |workspace: &str| {
        match_pat!(read(workspace), {
            (??subject IS ??property) => Ok((list!(IS ??subject ??property), list!(??property))),
            _ => Err("no verb"),
        })
    };
    assert_eq!(
        statement("(THE BOY IS TALL)"),
        Ok((read("(IS THE BOY TALL)"), read("(TALL)")))
    );
    assert_eq!(statement("(THE BOY)"), Err("no verb"));
}

//! A pattern of the user's hides the form of the same name, wherever it is in scope.

use flipmatch::{find_all, match_pat, patterns};

mod own {
    flipmatch::patterns! {
        /// At most `most` of `it`, where the form would take exactly that many.
        pub repeat(most: usize, it: char) = text(all @ #many({it}) {if all.len() <= most});
        pub sep = text("," | ";");
        pub expect(name: &str, value: &str) = text({name} "=" {value});
        pub word_edge = text(" ");
        pub pair = text(#repeat(2, 'a') #sep() #expect("k", "v"));
        pub repeats = text("r");
    }
}

#[test]
fn in_its_own_grammar_and_by_its_path() {
    assert!(match_pat!("a;k=v", text(#own::pair())));
    assert!(match_pat!("a", text(#own::repeat(3, 'a'))));
    assert!(!match_pat!("a", text(#repeat(3, 'a'))));
}

mod imported {
    use flipmatch::{explain, match_pat, patterns};

    use super::own::{expect, repeat, repeats, sep, word_edge};

    patterns! {
        line = text(#repeat(3, 'a') #word_edge() #nocase("b"));
    }

    #[test]
    fn by_name() {
        assert!(match_pat!("a B", text(#line())));
        assert!(match_pat!("a,k=vr", text(#repeat(3, 'a') #sep() #expect("k", "v") #repeats())));
        assert!(explain!(text(#sep())).contains("call it"));
    }

    #[test]
    fn beside_a_variable_of_that_name() {
        let (repeat, sep) = (3, "!");
        assert!(match_pat!("a,!", text(#repeat(repeat, 'a') #sep() {sep})));
    }

    #[test]
    fn but_not_where_the_arguments_are_patterns() {
        assert_eq!(
            match_pat!("a;a", text(#sep(x @ "a", #sep())) => x.len()),
            Some(2)
        );
    }
}

mod globbed {
    use super::own::*;

    #[test]
    fn by_glob() {
        assert!(flipmatch::match_pat!("ak=v", text(#repeat(3, 'a') #expect("k", "v"))));
    }
}

#[test]
fn inside_a_function() {
    use own::{repeat, sep as comma};
    patterns! {
        within(low: char, high: char) -> char = text(it @ #any({low..=high})) => it.chars().next().unwrap();
        expect(it: &str) = text({it});
        ahead: [u8] = [1];
        behind = #seq(a b);
    }
    assert_eq!(
        match_pat!("m,a!", text(it @ #within('a', 'z') #comma() #repeat(2, 'a') #expect("!")) => it),
        Some('m')
    );
    assert!(match_pat!([1], [#ahead()]));
    assert!(match_pat!(flipmatch::list!(a b), (#behind())));
}

#[test]
fn variables_and_functions_hide_nothing() {
    use std::iter::repeat;
    let sep = ",";
    let shown = match_pat!("aa,aa", text(#sep(#repeat(2, "a"), {sep})) => repeat(sep).nth(1));
    assert_eq!(shown, Some(Some(",")));
    assert_eq!(
        match_pat!("a", text(#sep("a", ",")) => format!("{sep}")),
        Some(",".into())
    );
}

#[test]
fn a_temporary_subject_still_lasts() {
    assert_eq!(
        find_all!(String::from("a b"), text(#word_edge()) => ()).count(),
        4
    );
}

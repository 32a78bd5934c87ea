//! The text benchmarks as a `peg` grammar. Searches skip whole words, and collect nothing.

use crate::harness::Tally;

pub fn tally<E>(
    rule: impl Fn(&str, &mut Tally) -> Result<(), E>,
) -> impl FnMut(&String) -> Option<Tally> {
    move |text| {
        let mut tally = Tally::default();
        rule(text, &mut tally).ok().map(|()| tally)
    }
}

peg::parser! {
    pub grammar scan() for str {
        #[no_eof]
        pub rule log_fields() -> [&'input str; 5] = quiet! {
            host:$([^' ']*) " " [^'[']* "[" time:$([^']']*) "] \""
            method:$([^' ']*) " " path:$([^' ']*) " " [^'"']* "\" "
            status:$(['0'..='9']+) { [host, time, method, path, status] }
        }

        pub rule csv_fields(tally: &mut Tally) = quiet! {
            (field:field() [',' | '\n'] { tally.add([field]) })*
        }
        rule field() -> &'input str = "\"" field:$([^'"']*) "\"" { field } / $([^',' | '\n']*)

        pub rule key_values(tally: &mut Tally) = quiet! {
            (key:name() ("=" value:$([^' ' | '\n']*) { tally.add([key, value]) })? / [_])*
        }
        rule name() -> &'input str = $(['a'..='z' | '_']+)

        pub rule identifiers(tally: &mut Tally) = quiet! {
            (name:$(['A'..='Z' | 'a'..='z' | '_'] ['A'..='Z' | 'a'..='z' | '0'..='9' | '_']*)
                { tally.add([name]) } / [_])*
        }

        pub rule doubled_words(tally: &mut Tally) = quiet! {
            (" " word:$(['a'..='z']+) (" " again(word) [' ' | '.' | ','] { tally.add([word]) })?
                / [_])*
        }
        rule again(word: &str) = #{|input, at| peg::ParseLiteral::parse_string_literal(input, at, word)}

        pub rule calls(tally: &mut Tally) = quiet! {
            (name:name() ("(" arguments:$(balanced()+) ")" { tally.add([name, arguments]) })? / [_])*
        }
        rule balanced() = [^'(' | ')']+ / "(" balanced()* ")"

        pub rule sentence() = quiet! { "a" sentence() / phrase() "b" / "c" }
        rule phrase() = "d" sentence() "d" / "e" / "f"
    }
}

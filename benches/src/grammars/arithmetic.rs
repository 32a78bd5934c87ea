//! The value of a formula with two levels of precedence, signs and brackets.

use std::fmt::Write as _;

use flipmatch::{match_pat, patterns};

use crate::harness::{pick, seeded};

fn apply(left: i64, sign: u8, right: i64) -> i64 {
    match sign {
        b'+' => left.wrapping_add(right),
        b'-' => left.wrapping_sub(right),
        b'*' => left.wrapping_mul(right),
        _ => left.checked_div(right).unwrap_or(0),
    }
}

fn fold(first: i64, signs: &[&str], more: Vec<i64>) -> i64 {
    (signs.iter().zip(more)).fold(first, |left, (sign, right)| {
        apply(left, sign.as_bytes()[0], right)
    })
}

patterns! {
    ws = text(#many(" "));
    sum -> i64 = text(first @ #product() #many(#ws() sign @ #any("+-") #ws() more @ #product())) => fold(first, &sign, more);
    product -> i64 = text(first @ #factor() #many(#ws() sign @ #any("*/") #ws() more @ #factor())) => fold(first, &sign, more);
    factor -> i64 = {
        text(#ws() digits @ #many1('0'..='9') #ws()) => digits.parse().unwrap_or(0),
        text(#ws() "(" n @ #sum() ")" #ws()) => n,
        text(#ws() "-" n @ #factor()) => n.wrapping_neg(),
    };
}

pub fn ours(text: &str) -> Option<i64> {
    match_pat!(text, text(n @ #sum()) => n)
}

peg::parser! {
    pub grammar by_peg() for str {
        pub rule formula() -> i64 = quiet! { _ n:sum() { n } }
        rule _ = " "*
        rule sum() -> i64 = precedence! {
            a:(@) "+" _ b:@ { apply(a, b'+', b) }
            a:(@) "-" _ b:@ { apply(a, b'-', b) }
            --
            a:(@) "*" _ b:@ { apply(a, b'*', b) }
            a:(@) "/" _ b:@ { apply(a, b'/', b) }
            --
            "-" _ n:@ { n.wrapping_neg() }
            --
            digits:$(['0'..='9']+) _ { digits.parse().unwrap_or(0) }
            "(" _ n:sum() ")" _ { n }
        }
    }
}

/// It folds as it goes, dispatches on the first character, and keeps no error.
pub mod by_winnow {
    use winnow::ascii::digit1;
    use winnow::combinator::{delimited, dispatch, fail, opt, peek, preceded, terminated};
    use winnow::error::EmptyError;
    use winnow::prelude::*;
    use winnow::token::{any, one_of, take_while};

    type Parsed<T> = Result<T, EmptyError>;

    pub fn formula(text: &str) -> Option<i64> {
        preceded(blanks, sum).parse(text).ok()
    }

    fn blanks(input: &mut &str) -> Parsed<()> {
        take_while(0.., ' ').void().parse_next(input)
    }

    #[inline]
    fn chain(
        input: &mut &str,
        signs: [char; 2],
        operand: impl Fn(&mut &str) -> Parsed<i64>,
    ) -> Parsed<i64> {
        let mut left = operand(input)?;
        while let Some(sign) = opt(terminated(one_of(signs), blanks)).parse_next(input)? {
            left = super::apply(left, sign as u8, operand(input)?);
        }
        Ok(left)
    }

    fn sum(input: &mut &str) -> Parsed<i64> {
        chain(input, ['+', '-'], |input| chain(input, ['*', '/'], factor))
    }

    fn factor(input: &mut &str) -> Parsed<i64> {
        let bare = dispatch! { peek(any);
            '0'..='9' => digit1.map(|digits: &str| digits.parse().unwrap_or(0)),
            '(' => delimited(('(', blanks), sum, ')'),
            '-' => preceded(('-', blanks), factor).map(i64::wrapping_neg),
            _ => fail,
        };
        terminated(bare, blanks).parse_next(input)
    }
}

fn write_sum(text: &mut String, rng: &mut fastrand::Rng, depth: usize, blank: &str) {
    for index in 0..rng.usize(2..7) {
        if index > 0 {
            _ = write!(
                text,
                "{blank}{}{blank}",
                pick(rng, &['+', '-', '*', '*', '/', '+'])
            );
        }
        text.push_str(if rng.usize(..10) == 0 { "-" } else { "" });
        if depth < 4 && rng.usize(..4) == 0 {
            text.push('(');
            write_sum(text, rng, depth + 1, blank);
            text.push(')');
        } else {
            let most = pick(rng, &[10, 100, 10_000]);
            _ = write!(text, "{}", rng.u32(1..most));
        }
    }
}

/// A quarter have no blanks.
pub fn formulas() -> Vec<String> {
    let rng = &mut seeded();
    let formula = |index: usize| {
        let mut text = String::new();
        write_sum(&mut text, rng, 0, ["", " ", " ", " "][index % 4]);
        text
    };
    (0..2000).map(formula).collect()
}

//! Random grammars in the style that people write, and the naive search for them.
//!
//! The other suites seldom give a definition the optional blanks, arms and recursion that let the
//! planner treat it as a plain function. These have them throughout. Half draw their tokens from so
//! few letters that they are ambiguous.

mod naive;
mod source;

use fastrand::Rng;

pub use naive::outcome;

#[derive(Clone, Debug)]
pub enum Part {
    Text(&'static str),
    Any(&'static str),
    Span(&'static str),
    NotAny(&'static str),
    Break(&'static str),
    /// One character at which this does not start.
    Not(&'static str),
    /// `#rpos(0)`.
    End,
    /// `#rtab(0)`.
    Rest,
    Gap,
    Seq(Vec<Part>),
    Or(Vec<Part>),
    Repeat(Times, Box<Part>),
    Sep(Box<[Part; 2]>),
    Limit(Box<Part>),
    Ahead(Box<Part>),
    NotAhead(Box<Part>),
    /// Definition 0 is the blanks.
    Call(usize),
    /// `#token(part)`: the part between blanks.
    Token(Box<Part>),
    Name(usize, Box<Part>),
    /// A test that the name just before it has an even length.
    IsEven(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Times {
    Opt,
    Many,
    Many1,
    Arbno,
    TwoOrThree,
}

#[derive(Clone, Debug)]
pub struct Grammar {
    /// The arms of each. All but the first yield what their names hold.
    pub definitions: Vec<Vec<Part>>,
    /// Whole patterns that call definition 1. The first is that call alone.
    pub callers: Vec<Part>,
    /// Whether each definition has a `patterns!` of its own.
    pub is_split: bool,
    /// Whether each but the first takes the number 2, for its tests and its yield.
    pub has_parameter: bool,
}

const MANY_TOKENS: [&str; 16] = [
    "(", ")", "[", "]", ",", ";", "+", "*", "**", "-", "if", "in", "=", "==", ".", "é",
];
const FEW_TOKENS: [&str; 5] = ["a", "b", "ab", "a", "("];

struct Maker {
    rng: Rng,
    tokens: Vec<&'static str>,
    count: usize,
    current: usize,
    names: usize,
}

fn repeat(times: Times, part: Part) -> Part {
    Part::Repeat(times, Box::new(part))
}

/// Grammar number `index`, which does not depend on how many others there are.
#[must_use]
pub fn grammar(seed: u64, index: usize) -> Grammar {
    let mut rng = Rng::with_seed(seed << 32 ^ 9 << 28 ^ index as u64).fork();
    let tokens = if index.is_multiple_of(2) {
        &MANY_TOKENS[..]
    } else {
        &FEW_TOKENS
    };
    let mut maker = Maker {
        count: rng.usize(2..=4),
        rng,
        tokens: tokens.to_vec(),
        current: 0,
        names: 0,
    };
    let mut definitions = vec![vec![maker.blanks()]];
    for current in 1..maker.count {
        maker.current = current;
        definitions.push(maker.arms());
    }
    let call = || Part::Name(0, Box::new(Part::Call(1)));
    let rest = || Part::Name(1, Box::new(Part::Gap));
    let mut others = vec![
        vec![Part::Call(0), call(), Part::Call(0)],
        vec![
            repeat(Times::Many, Part::Text(" ")),
            call(),
            maker.token(),
            rest(),
        ],
        vec![call(), Part::Text(" "), rest()],
        vec![call(), rest()],
        vec![call(), Part::IsEven(0)],
        vec![
            call(),
            Part::Name(1, Box::new(Part::Call(0))),
            Part::IsEven(1),
        ],
        vec![repeat(Times::Many, Part::Seq(vec![call(), maker.token()]))],
        vec![Part::Gap, call(), Part::Name(1, Box::new(Part::Call(1)))],
    ];
    maker.rng.shuffle(&mut others);
    let callers = [vec![call()]]
        .into_iter()
        .chain(others)
        .take(4)
        .map(Part::Seq)
        .collect();
    Grammar {
        definitions,
        callers,
        is_split: matches!(index % 7, 2 | 5),
        has_parameter: matches!(index % 7, 3 | 5),
    }
}

impl Maker {
    fn one_in(&mut self, chances: u8) -> bool {
        self.rng.u8(..chances) == 0
    }

    fn blanks(&mut self) -> Part {
        let comment = Part::Seq(vec![
            Part::Text("#"),
            repeat(Times::Many, Part::Any("a1 ")),
            Part::Text("#"),
        ]);
        match self.rng.u8(..8) {
            0 => repeat(Times::Opt, Part::Span(" ")),
            1 => repeat(Times::Many, Part::Or(vec![Part::Text(" "), comment])),
            2 => repeat(Times::Opt, Part::Text(" ")),
            3..6 => {
                let blanks = repeat(
                    Times::Many,
                    Part::Or(vec![Part::Any(" \n"), self.comment()]),
                );
                if self.one_in(6) {
                    Part::Limit(Box::new(blanks))
                } else {
                    blanks
                }
            }
            _ => repeat(Times::Many, Part::Any(" ")),
        }
    }

    /// Some can end early, or take the whole rest.
    fn comment(&mut self) -> Part {
        let line = repeat(Times::Many, Part::NotAny("\n"));
        let line_end = Part::Or(vec![Part::Text("\n"), Part::End]);
        let block = |refused, end| vec![repeat(Times::Many, Part::Not(refused)), Part::Text(end)];
        let rest = match self.rng.u8(..9) {
            0 => vec![line],
            1 => vec![line, line_end],
            2 => vec![line, Part::Ahead(Box::new(line_end))],
            3 => vec![line, Part::NotAhead(Box::new(Part::NotAny("\n")))],
            4 => vec![Part::Limit(Box::new(line))],
            5 | 6 => vec![Part::Or(vec![Part::Break("\n"), Part::Rest])],
            7 => block("11#", "11#"),
            _ => block("11#", "1#"),
        };
        Part::Seq([vec![Part::Text("#")], rest].concat())
    }

    /// Each is used once before any is used again.
    fn token(&mut self) -> Part {
        let index = self.rng.usize(..self.tokens.len().div_ceil(3));
        let token = self.tokens.remove(index);
        self.tokens.push(token);
        Part::Text(token)
    }

    fn named(&mut self, part: Part) -> Part {
        self.names += 1;
        Part::Name(self.names - 1, Box::new(part))
    }

    fn arms(&mut self) -> Vec<Part> {
        let mut arms: Vec<Vec<Part>> = Vec::new();
        for _ in 0..self.rng.usize(1..=3) {
            self.names = 2;
            let mut arm = self.sequence(0, false);
            if let Some(earlier) = arms.last().filter(|_| self.rng.u8(..3) == 0) {
                let is_plain = |it: &&Part| matches!(it, Part::Call(_) | Part::Text(_));
                let mut shared: Vec<_> = earlier
                    .iter()
                    .take_while(is_plain)
                    .take(2)
                    .cloned()
                    .collect();
                if let Some(Part::Name(_, call)) = earlier.get(shared.len()) {
                    shared.push(Part::Name(0, call.clone()));
                }
                arm.splice(..0, shared);
            }
            arms.push(arm);
        }
        // Some arm must end a recursion.
        if arms.iter().flatten().all(|it| !matches!(it, Part::Span(_))) || arms.len() == 1 {
            self.names = 2;
            arms.push(self.with_blanks(Self::word));
        }
        arms.into_iter().map(Part::Seq).collect()
    }

    fn word(&mut self) -> Part {
        let word = match self.rng.u8(..6) {
            0 => Part::Span("12"),
            1 | 2 => repeat(Times::Many1, Part::Any("12")),
            _ => return self.token(),
        };
        self.named(word)
    }

    fn with_blanks(&mut self, solid: impl FnOnce(&mut Self) -> Part) -> Vec<Part> {
        let solid = solid(self);
        if matches!(solid, Part::Text(_)) && self.one_in(5) {
            return vec![Part::Token(Box::new(solid))];
        }
        let mut all = vec![solid];
        if let Part::Name(name, _) = all[0] {
            all.extend(self.one_in(10).then_some(Part::IsEven(name)));
        }
        for is_before in [true, false] {
            let blanks = match self.rng.u8(..40) {
                0 => vec![Part::Text(" ")],
                1 => vec![repeat(Times::Many, Part::Text(" "))],
                2 => vec![self.named(Part::Call(0))],
                3 => vec![self.named(Part::Call(0)), Part::IsEven(self.names - 1)],
                4..24 => vec![Part::Call(0)],
                _ => Vec::new(),
            };
            let at = if is_before { 0 } else { all.len() };
            all.splice(at..at, blanks);
        }
        all
    }

    /// It takes something. It may start with recursion if it `is_guarded` by something taken before.
    fn sequence(&mut self, depth: usize, is_guarded: bool) -> Vec<Part> {
        let lowest = if is_guarded { 1 } else { self.current + 1 };
        let mut all = if lowest < self.count && self.one_in(3) {
            self.with_blanks(|this| this.call(lowest))
        } else {
            self.with_blanks(if depth == 0 { Self::token } else { Self::word })
        };
        for _ in 0..self.rng.usize(..if depth == 0 { 3 } else { 2 }) {
            let more = match self.rng.u8(..if depth < 2 { 6 } else { 3 }) {
                0 => self.with_blanks(Self::word),
                1 | 2 => self.with_blanks(|this| this.call(1)),
                _ => vec![self.choice(depth + 1)],
            };
            all.extend(more);
        }
        all
    }

    fn call(&mut self, lowest: usize) -> Part {
        let call = Part::Call(self.rng.usize(lowest..self.count));
        if self.one_in(6) {
            call
        } else {
            self.named(call)
        }
    }

    fn choice(&mut self, depth: usize) -> Part {
        let body = Part::Seq(self.sequence(depth, true));
        match self.rng.u8(..20) {
            0..5 => repeat(Times::Opt, body),
            5..9 => repeat(Times::Many, body),
            9 => repeat(Times::Many1, body),
            10 => repeat(Times::Arbno, body),
            11 => repeat(Times::TwoOrThree, body),
            12..15 => Part::Sep(Box::new([body, self.token()])),
            15 => Part::Limit(Box::new(repeat(Times::Many, body))),
            16 => Part::NotAhead(Box::new(self.token())),
            _ => Part::Or(vec![body, Part::Seq(self.sequence(depth, true))]),
        }
    }
}

impl Grammar {
    /// Texts that each caller matches or nearly matches.
    #[must_use]
    pub fn subjects(&self, seed: u64, count: usize) -> Vec<String> {
        let rng = &mut Rng::with_seed(seed);
        let subject = |index: usize| {
            let (mut text, mut fuel) = (String::new(), rng.usize(2..14));
            self.derive(
                &self.callers[index % self.callers.len()],
                rng,
                &mut fuel,
                &mut text,
            );
            let mut letters: Vec<_> = text.chars().collect();
            for _ in 0..rng.usize(..4).saturating_sub(1).min(letters.len()) {
                let (at, other) = (
                    rng.usize(..letters.len()),
                    letters[rng.usize(..letters.len())],
                );
                match rng.u8(..4) {
                    0 => _ = letters.remove(at),
                    1 => letters.insert(at, ' '),
                    2 => letters.insert(at, other),
                    _ => _ = letters.pop(),
                }
            }
            letters.into_iter().collect()
        };
        (0..count).map(subject).collect()
    }

    fn derive(&self, part: &Part, rng: &mut Rng, fuel: &mut usize, text: &mut String) {
        let all: Vec<&Part> = match part {
            Part::Text(token) => return text.push_str(token),
            Part::Any(set) | Part::Span(set) => {
                return text.extend(rng.choice(set.chars().collect::<Vec<_>>()));
            }
            Part::NotAny(_) | Part::Not(_) => {
                return text.extend(rng.choice("11a ,(#".chars().collect::<Vec<_>>()));
            }
            Part::Break(set) => return text.extend(["1", set]),
            Part::Ahead(_) => return text.push('\n'),
            Part::Gap | Part::End | Part::Rest | Part::NotAhead(_) | Part::IsEven(_) => return,
            Part::Seq(all) => all.iter().collect(),
            Part::Or(all) => rng.choice(all).into_iter().collect(),
            Part::Repeat(times, body) => {
                let least = match times {
                    Times::Many1 => 1,
                    Times::TwoOrThree => 2,
                    _ => 0,
                };
                vec![
                    body;
                    least
                        + rng.usize(
                            ..if *times == Times::Opt || least == 2 {
                                2
                            } else {
                                3
                            }
                        )
                ]
            }
            Part::Sep(both) => both
                .iter()
                .cycle()
                .take([0, 1, 3][rng.usize(..3)])
                .collect(),
            Part::Limit(inner) | Part::Name(_, inner) => vec![inner],
            Part::Token(inner) => vec![&Part::Call(0), inner, &Part::Call(0)],
            Part::Call(0) => vec![&self.definitions[0][0]],
            Part::Call(_) if text.len() > 200 => return,
            Part::Call(callee) => {
                *fuel = fuel.saturating_sub(1);
                let arms = &self.definitions[*callee];
                if *fuel == 0 {
                    arms.last()
                } else {
                    rng.choice(arms)
                }
                .into_iter()
                .collect()
            }
        };
        for part in all {
            self.derive(part, rng, fuel, text);
        }
    }
}

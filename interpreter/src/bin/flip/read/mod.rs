//! The one reader of files. It checks how tokens nest, and tells a [`Sink`] what it finds.
//!
//! A [`Sieve`] is a sink that builds nothing and notes where a match may be. An [`Outline`] is one
//! that builds the values. Nesting is kept on the heap, so depth costs only memory.

pub mod gap;
mod outline;
mod sieve;

use std::ops::Range;

use flipmatch::read::{ReadErrorKind, Unfinished};

use crate::language::Language;
use crate::language::lexer::{Fault, Lexer, Read, Spelling, Token, fault, unfinished};
use crate::language::table::{Case, Dots, closing};
pub use outline::{ByNode, NodeId, Outline};
pub use sieve::{Sieve, Sifter};

/// Where a datum starts, with all that the reader must know to start there.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Place {
    pub offset: usize,
    pub case: Case,
}

/// What a datum with parts has turned out to be.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ending {
    List,
    /// Its last part stood after a dot.
    Dotted,
    /// Its first part was its mark.
    Sealed,
    /// It began as a list, and has more than one part after a dot. It is sealed too.
    Irregular,
}

/// Hears of each datum in the order of the text, but not of those that are discarded.
pub trait Sink {
    fn atom(&mut self, _lexer: &Lexer<'_>, _spelling: Spelling) -> Read<()> {
        Ok(())
    }

    /// A datum with parts starts with the last token.
    fn open(&mut self, _lexer: &Lexer<'_>) {}

    /// Its first part is a quote mark, or the opener of a sealed datum.
    fn mark(&mut self, _lexer: &Lexer<'_>, _span: Range<usize>) {}

    fn dot(&mut self) {}

    /// `bracket` is empty if it has none.
    fn close(&mut self, _ending: Ending, _bracket: Range<usize>) {}
}

/// The sink of a reader that only passes over a datum.
pub struct Nowhere;

impl Sink for Nowhere {}

#[derive(Clone, Copy)]
struct Frame {
    state: State,
    /// The bracket that it waits for.
    close: Option<u8>,
    start: usize,
    /// Where its dot is, once it has one.
    dot: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    EmptyList,
    List,
    AfterDot,
    AfterTail,
    /// In `(a . #+b c #-b d)`, while in and just after the first of the conditional tails.
    InConditionalTail,
    AfterConditionalTail,
    Irregular,
    Sealed,
    Quote,
    Prefix {
        wanted: u8,
    },
    FeatureTest,
    Discard,
}

pub struct Reader<'t> {
    lexer: Lexer<'t>,
    /// What is unfinished, innermost last.
    frames: Vec<Frame>,
    /// How many of them hide their contents from the sink.
    hidden: usize,
}

impl<'t> Reader<'t> {
    pub fn new(text: &'t str, language: &'static Language) -> Self {
        Self {
            lexer: Lexer::new(text, language),
            frames: Vec::new(),
            hidden: 0,
        }
    }

    pub fn place(&self) -> Place {
        Place {
            offset: self.lexer.at,
            case: self.lexer.case,
        }
    }

    pub fn go_to(&mut self, place: Place) {
        (self.lexer.at, self.lexer.case) = (place.offset, place.case);
    }

    /// Reads the next datum and gives its span, or `None` at the end of the text.
    pub fn datum(&mut self, sink: &mut impl Sink) -> Read<Option<Range<usize>>> {
        let mut start = 0;
        loop {
            let token = self.lexer.token()?;
            if self.frames.is_empty() {
                start = self.lexer.start;
            }
            match token {
                Token::Atom(_) if self.hidden > 0 => {}
                Token::Atom(spelling) => sink.atom(&self.lexer, spelling)?,
                Token::Close => self.close(sink)?,
                Token::Open => {
                    self.open(State::EmptyList, sink);
                    continue;
                }
                Token::End => return self.unfinished().map_or(Ok(None), Err),
                _ => {
                    self.rare_token(token, sink)?;
                    continue;
                }
            }
            match self.frames.last_mut() {
                Some(Frame {
                    state: state @ (State::EmptyList | State::List),
                    ..
                }) => *state = State::List,
                _ => {
                    if self.deliver(sink)? {
                        return Ok(Some(start..self.lexer.at));
                    }
                }
            }
        }
    }

    #[inline]
    fn open(&mut self, state: State, sink: &mut impl Sink) {
        let has_bracket = matches!(state, State::EmptyList | State::Sealed);
        let last = self.lexer.text.as_bytes()[self.lexer.at - 1];
        self.frames.push(Frame {
            state,
            close: closing(last).filter(|_| has_bracket),
            start: self.lexer.start,
            dot: 0,
        });
        if self.hidden == 0 && state != State::Discard {
            sink.open(&self.lexer);
        }
    }

    #[inline(never)]
    fn rare_token(&mut self, token: Token, sink: &mut impl Sink) -> Read<()> {
        let state = match token {
            Token::Quote => State::Quote,
            Token::Prefix(wanted) => State::Prefix { wanted },
            Token::Bracket => State::Sealed,
            Token::Feature => State::FeatureTest,
            Token::Discard => State::Discard,
            Token::Dot => return self.dot(sink),
            _ => return Ok(()),
        };
        if let (Token::Feature, Some(list)) = (token, self.frames.last_mut())
            && list.state == State::AfterDot
        {
            list.state = State::InConditionalTail;
        }
        self.open(state, sink);
        if matches!(state, State::FeatureTest | State::Discard) {
            self.hidden += 1;
        } else if self.hidden == 0 {
            sink.mark(&self.lexer, self.lexer.span());
        }
        Ok(())
    }

    fn dot(&mut self, sink: &mut impl Sink) -> Read<()> {
        let (here, dots) = (self.lexer.start, self.lexer.language.dots);
        match self.frames.last_mut() {
            Some(list) if list.state == State::List => {
                (list.state, list.dot) = (State::AfterDot, here);
                if self.hidden == 0 {
                    sink.dot();
                }
            }
            Some(list) if list.state == State::AfterTail && dots == Dots::TailOrInfix => {
                list.state = State::Irregular;
            }
            _ => return Err(fault(here, ReadErrorKind::MisplacedDot)),
        }
        Ok(())
    }

    #[inline]
    fn close(&mut self, sink: &mut impl Sink) -> Read<()> {
        let here = self.lexer.start;
        let bracket = self.lexer.text.as_bytes()[here];
        let Some(frame) = self.frames.pop() else {
            return Err(fault(here, ReadErrorKind::UnmatchedClose(bracket.into())));
        };
        let ending = match (frame.state, frame.close) {
            (_, None) => return Err(fault(frame.start, ReadErrorKind::MissingForm)),
            (State::AfterDot, _) => return Err(fault(frame.dot, ReadErrorKind::MisplacedDot)),
            (_, Some(close)) if close != bracket => {
                let expected = close.into();
                return Err(fault(here, ReadErrorKind::WrongClose { expected }));
            }
            (State::AfterTail | State::AfterConditionalTail, _) => Ending::Dotted,
            (State::Irregular, _) => Ending::Irregular,
            (State::Sealed, _) => Ending::Sealed,
            _ => Ending::List,
        };
        if self.hidden == 0 {
            sink.close(ending, self.lexer.span());
        }
        Ok(())
    }

    /// Hands a finished datum to whatever waits for it. Says whether nothing does.
    #[inline(never)]
    fn deliver(&mut self, sink: &mut impl Sink) -> Read<bool> {
        let end = self.lexer.at;
        while let Some(frame) = self.frames.last_mut() {
            frame.state = match frame.state {
                State::Quote | State::Prefix { wanted: 1 } => {
                    let is_quote = frame.state == State::Quote;
                    self.frames.pop();
                    if self.hidden == 0 {
                        let ending = if is_quote {
                            Ending::List
                        } else {
                            Ending::Sealed
                        };
                        sink.close(ending, end..end);
                    }
                    continue;
                }
                State::Discard => {
                    self.frames.pop();
                    self.hidden -= 1;
                    return Ok(false);
                }
                // The test is not code: its `and` and `not` are other symbols than a program's.
                State::FeatureTest => {
                    self.hidden -= 1;
                    if self.hidden == 0 {
                        sink.mark(&self.lexer, frame.start..end);
                    }
                    State::Prefix { wanted: 1 }
                }
                State::Prefix { wanted } => State::Prefix { wanted: wanted - 1 },
                State::EmptyList | State::List => State::List,
                State::AfterDot => State::AfterTail,
                State::AfterTail => return Err(fault(frame.dot, ReadErrorKind::MisplacedDot)),
                State::InConditionalTail => State::AfterConditionalTail,
                State::AfterConditionalTail | State::Irregular => State::Irregular,
                State::Sealed => State::Sealed,
            };
            return Ok(false);
        }
        Ok(true)
    }

    fn unfinished(&self) -> Option<Fault> {
        let frame = self.frames.last()?;
        let what = frame.close.map_or(Unfinished::Prefix, |_| Unfinished::List);
        Some(unfinished(frame.start, what))
    }
}

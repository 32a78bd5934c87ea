//! Tokens to values, with an explicit stack so that depth costs only memory.

use std::iter::FusedIterator;
use std::ops::Range;

use super::error::Fault;
use super::lexer::{Lexer, Token};
use super::spans::{NoSpans, Recorder, Spans};
use super::{Dialect, Form, ReadError, ReadErrorKind, Unfinished};
use crate::Value;

/// The top-level forms of a text, read one at a time. It ends after its first error.
#[derive(Clone, Debug)]
#[must_use = "an iterator does nothing until it is consumed"]
pub struct Reader<'t> {
    lexer: Lexer<'t>,
    /// What is unfinished, innermost last.
    frames: Vec<Frame>,
    /// The elements so far of all the open lists.
    items: Vec<Value>,
}

#[derive(Clone, Copy, Debug)]
struct Frame {
    kind: FrameKind,
    /// Where its token is.
    start: usize,
    /// The length of `items` when it began.
    first_item: usize,
    /// The number of spans recorded when it began.
    first_span: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum FrameKind {
    List {
        close: u8,
    },
    /// After a dot. It lies directly on its list.
    Tail,
    Quote,
    Skip,
}

impl<'t> Reader<'t> {
    /// A reader at the start of `text`.
    pub fn new(text: &'t str, dialect: Dialect) -> Self {
        Self {
            lexer: Lexer::new(text, dialect),
            frames: Vec::new(),
            items: Vec::new(),
        }
    }

    /// Reads each form together with the place in the text of all its nodes.
    pub fn with_spans(self) -> Forms<'t> {
        Forms(self)
    }

    /// How many bytes have been read. After a form, this is where it ends.
    #[must_use]
    pub fn offset(&self) -> usize {
        self.lexer.at
    }

    pub(super) fn only_form(mut self) -> Result<Value, ReadError> {
        let text = self.lexer.text;
        let value = self
            .next()
            .ok_or_else(|| ReadErrorKind::Empty.at(text.len()).locate(text))??;
        match self.with_spans().next().transpose()? {
            None => Ok(value),
            Some(extra) => Err(ReadErrorKind::TrailingInput
                .at(extra.root().span().start)
                .locate(text)),
        }
    }

    fn next_with(&mut self, spans: &mut impl Recorder) -> Option<Result<Value, ReadError>> {
        let form = self.form(spans).map_err(|fault| {
            self.lexer.at = self.lexer.text.len();
            self.frames.clear();
            self.items.clear();
            fault.locate(self.lexer.text)
        });
        form.transpose()
    }

    fn form(&mut self, spans: &mut impl Recorder) -> Result<Option<Value>, Fault> {
        loop {
            let value = match self.lexer.next_token()? {
                Token::Atom(atom) => {
                    spans.begin(self.token_span())?;
                    atom
                }
                Token::Close(bracket) => self.close_list(bracket, spans)?,
                Token::Open { close } => {
                    self.push_frame(FrameKind::List { close }, spans);
                    spans.begin(self.token_span())?;
                    continue;
                }
                Token::QuoteMark(name) => {
                    // A list of two, whose first element is the mark.
                    self.push_frame(FrameKind::Quote, spans);
                    spans.begin(self.token_span())?;
                    spans.begin(self.token_span())?;
                    self.items.push(Value::static_symbol(name));
                    continue;
                }
                Token::SkipForm => {
                    self.push_frame(FrameKind::Skip, spans);
                    continue;
                }
                Token::Dot if self.list_has_elements() => {
                    self.push_frame(FrameKind::Tail, spans);
                    continue;
                }
                Token::Dot => return Err(ReadErrorKind::MisplacedDot.at(self.lexer.start)),
                Token::End => return self.unfinished().map_or(Ok(None), Err),
            };
            if let Some(form) = self.deliver(value, spans)? {
                return Ok(Some(form));
            }
        }
    }

    fn token_span(&self) -> Range<usize> {
        self.lexer.start..self.lexer.at
    }

    fn push_frame(&mut self, kind: FrameKind, spans: &impl Recorder) {
        self.frames.push(Frame {
            kind,
            start: self.lexer.start,
            first_item: self.items.len(),
            first_span: spans.count(),
        });
    }

    fn list_has_elements(&self) -> bool {
        self.frames.last().is_some_and(|frame| {
            matches!(frame.kind, FrameKind::List { .. }) && self.items.len() > frame.first_item
        })
    }

    /// Hands a finished value to whatever waits for it. If nothing does, it is a top-level form.
    #[inline]
    fn deliver(
        &mut self,
        mut value: Value,
        spans: &mut impl Recorder,
    ) -> Result<Option<Value>, Fault> {
        while let Some(&frame) = self.frames.last() {
            match frame.kind {
                FrameKind::Tail if self.items.len() > frame.first_item => {
                    return Err(ReadErrorKind::MisplacedDot.at(frame.start));
                }
                FrameKind::List { .. } | FrameKind::Tail => {
                    self.items.push(value);
                    return Ok(None);
                }
                FrameKind::Skip => {
                    self.frames.pop();
                    spans.forget_from(frame.first_span);
                    return Ok(None);
                }
                FrameKind::Quote => {
                    self.frames.pop();
                    value = self.finish(frame, Value::cons(value, Value::nil()), spans)?;
                }
            }
        }
        Ok(Some(value))
    }

    fn close_list(&mut self, bracket: u8, spans: &mut impl Recorder) -> Result<Value, Fault> {
        let here = self.lexer.start;
        let mut tail = Value::nil();
        while let Some(frame) = self.frames.pop() {
            match frame.kind {
                FrameKind::List { close } if close == bracket => {
                    return self.finish(frame, tail, spans)
                }
                FrameKind::List { close } => {
                    return Err(ReadErrorKind::WrongClose {
                        expected: close.into(),
                    }
                    .at(here));
                }
                FrameKind::Tail => {
                    let written = self.items.drain(frame.first_item..).next();
                    tail = written.ok_or(ReadErrorKind::MisplacedDot.at(frame.start))?;
                    spans.mark_as_tail(frame.first_span);
                }
                FrameKind::Quote | FrameKind::Skip => {
                    return Err(ReadErrorKind::MissingForm.at(frame.start))
                }
            }
        }
        Err(ReadErrorKind::UnmatchedClose(bracket.into()).at(here))
    }

    fn finish(
        &mut self,
        frame: Frame,
        tail: Value,
        spans: &mut impl Recorder,
    ) -> Result<Value, Fault> {
        spans.end(frame.first_span, self.lexer.at)?;
        Ok(Value::prepend(self.items.drain(frame.first_item..), tail))
    }

    fn unfinished(&self) -> Option<Fault> {
        self.frames.iter().rev().find_map(|frame| match frame.kind {
            FrameKind::List { .. } => Some(Unfinished::List.at(frame.start)),
            FrameKind::Quote | FrameKind::Skip => Some(Unfinished::Prefix.at(frame.start)),
            FrameKind::Tail => None,
        })
    }
}

impl Iterator for Reader<'_> {
    type Item = Result<Value, ReadError>;

    fn next(&mut self) -> Option<Self::Item> {
        self.next_with(&mut NoSpans)
    }
}

impl FusedIterator for Reader<'_> {}

/// The top-level forms of a text with their spans, from [`Reader::with_spans`].
#[derive(Clone, Debug)]
#[must_use = "an iterator does nothing until it is consumed"]
pub struct Forms<'t>(Reader<'t>);

impl Iterator for Forms<'_> {
    type Item = Result<Form, ReadError>;

    fn next(&mut self) -> Option<Self::Item> {
        let mut spans = Spans::default();
        let value = self.0.next_with(&mut spans)?;
        Some(value.map(|value| spans.into_form(value)))
    }
}

impl FusedIterator for Forms<'_> {}

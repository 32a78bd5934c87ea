//! Text to tokens, by a language's table. No value is made here.

use std::fmt::Display;
use std::ops::Range;

use flipmatch::read::{ReadErrorKind, Unfinished};

use super::table::{Case, Characters, Dots, First, Meaning, Quoting, Strings, Within, closing};
use super::tables::RACKET_LANGUAGES;
use super::{Language, strings};

const BYTE_ORDER_MARK: &str = "\u{feff}";

/// Where and why a text does not read. It is one word, so that a token's result is small.
pub struct Fault(Box<(usize, String)>);

impl Fault {
    pub fn offset(&self) -> usize {
        self.0.0
    }

    pub fn message(self) -> String {
        self.0.1
    }
}

pub type Read<T> = Result<T, Fault>;

#[cold]
pub fn fault(offset: usize, message: impl Display) -> Fault {
    Fault(Box::new((offset, message.to_string())))
}

pub fn unfinished(offset: usize, what: Unfinished) -> Fault {
    fault(offset, ReadErrorKind::UnexpectedEnd(what))
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Token {
    Atom(Spelling),
    /// A list's opening bracket.
    Open,
    Close,
    Dot,
    LineComment,
    /// A block comment or a directive.
    Comment,
    Discard,
    /// `'` or one of its kin.
    Quote,
    /// It takes this many data.
    Prefix(u8),
    Feature,
    /// The start of a sealed datum, up to its opening bracket.
    Bracket,
    End,
}

/// How an atom is written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Spelling {
    Bare,
    /// A word with backslashes or bars.
    Escaped,
    String,
    /// Quotes or bars after an opener.
    Quoted,
    Character,
    Braced,
    HereString,
    /// The index of its opener.
    Alias(u8),
}

#[derive(Clone)]
pub struct Lexer<'t> {
    pub text: &'t str,
    pub language: &'static Language,
    /// Where the last token starts.
    pub start: usize,
    /// Where the last token ends.
    pub at: usize,
    pub case: Case,
}

impl<'t> Lexer<'t> {
    pub fn new(text: &'t str, language: &'static Language) -> Self {
        Self {
            text,
            language,
            start: 0,
            at: 0,
            case: language.case,
        }
    }

    pub fn span(&self) -> Range<usize> {
        self.start..self.at
    }

    /// The last token.
    pub fn written(&self) -> &'t str {
        &self.text[self.span()]
    }

    fn rest(&self) -> &'t str {
        &self.text[self.at..]
    }

    fn within(&self, at: usize) -> Within {
        let byte = self.text.as_bytes().get(at);
        byte.map_or(Within::End, |&byte| {
            self.language.classes.within[usize::from(byte)]
        })
    }

    #[expect(
        clippy::inline_always,
        reason = "the reader spends most of its time here"
    )]
    #[inline(always)]
    pub fn token(&mut self) -> Read<Token> {
        let (bytes, classes) = (self.text.as_bytes(), &self.language.classes);
        let mut at = self.at;
        let class = loop {
            let Some(&byte) = bytes.get(at) else {
                (self.start, self.at) = (at, at);
                return Ok(Token::End);
            };
            match classes.first[usize::from(byte)] {
                First::Blank => at += 1,
                class => break class,
            }
        };
        (self.start, self.at) = (at, at);
        if class == First::Word {
            return self.bare_atom();
        }
        self.at += 1;
        match class {
            First::Open => Ok(Token::Open),
            First::Close => Ok(Token::Close),
            First::String => self.string(),
            _ => self.special(),
        }
    }

    #[inline]
    fn bare_atom(&mut self) -> Read<Token> {
        let spelling = self.word()?;
        match self.at - self.start {
            0 => Err(self.stray()),
            1 if self.text.as_bytes()[self.start] == b'.' && self.language.dots != Dots::None => {
                Ok(Token::Dot)
            }
            // SBCL's `package::(form)`.
            _ if self.language.quoting == Quoting::CommonLisp
                && spelling == Spelling::Bare
                && self.written().ends_with("::") =>
            {
                Ok(Token::Prefix(1))
            }
            _ => Ok(Token::Atom(spelling)),
        }
    }

    #[cold]
    fn stray(&self) -> Fault {
        let stray = self.rest().chars().next().unwrap_or_default();
        fault(self.at, ReadErrorKind::UnexpectedCharacter(stray))
    }

    /// Goes to the end of a word.
    #[inline]
    fn word(&mut self) -> Read<Spelling> {
        let mut at = self.at;
        while self.within(at) == Within::Word {
            at += 1;
        }
        self.at = at;
        if self.within(at) == Within::End {
            Ok(Spelling::Bare)
        } else {
            self.awkward_word()
        }
    }

    #[inline(never)]
    fn awkward_word(&mut self) -> Read<Spelling> {
        let (mut spelling, mut subscripts) = (Spelling::Bare, 0_usize);
        loop {
            self.at += match self.within(self.at) {
                Within::Word => 1,
                Within::Subscript if self.rest().starts_with('[') => {
                    subscripts += 1;
                    1
                }
                Within::Subscript if subscripts > 0 => {
                    subscripts -= 1;
                    1
                }
                Within::Space if !self.rest().starts_with(self.language.is_false_space) => 1,
                Within::Backslash => {
                    spelling = Spelling::Escaped;
                    self.escape_len()?
                }
                Within::Bar => {
                    spelling = Spelling::Escaped;
                    self.bars_len()?
                }
                Within::End | Within::Subscript | Within::Space => return Ok(spelling),
            };
        }
    }

    fn escape_len(&self) -> Read<usize> {
        let escaped = &self.rest()[1..];
        if self.language.quoting == Quoting::Scheme {
            return Ok(1 + strings::terminated_hex(escaped).map_or(0, |(_, len)| len));
        }
        let next = escaped.chars().next();
        Ok(1 + next
            .ok_or_else(|| unfinished(self.at, Unfinished::Prefix))?
            .len_utf8())
    }

    fn bars_len(&self) -> Read<usize> {
        let quoting = self.language.quoting;
        let end = self.closing_quote(self.at + 1, b'|', quoting != Quoting::Racket);
        // To Guile a bar is a letter. Two such, far apart, must not hide what lies between them.
        let is_sure = |&end: &usize| {
            quoting != Quoting::Scheme || !self.text[self.at..end].contains(['\n', '\r'])
        };
        let end = end.filter(is_sure).ok_or_else(|| match quoting {
            Quoting::Scheme => fault(
                self.at,
                "this `|` is not closed on its line; if it is a letter, use `--dialect guile`",
            ),
            _ => unfinished(self.at, Unfinished::Symbol),
        })?;
        Ok(end - self.at)
    }

    /// The offset after the next `quote` that is not escaped.
    fn closing_quote(&self, mut at: usize, quote: u8, has_escapes: bool) -> Option<usize> {
        let bytes = self.text.as_bytes();
        loop {
            at += memchr::memchr2(quote, b'\\', bytes.get(at..)?)? + 1;
            if bytes[at - 1] == quote {
                return Some(at);
            }
            at += usize::from(has_escapes);
        }
    }

    /// From just after the opening quote.
    #[inline]
    fn string(&mut self) -> Read<Token> {
        let rest = &self.text.as_bytes()[self.at..];
        match memchr::memchr3(b'"', b'\\', b'\n', rest) {
            Some(len)
                if rest[len] == b'"'
                    && rest.get(len + 1) != Some(&b'"')
                    && !rest[..len].contains(&b'\r') =>
            {
                self.at += len + 1;
            }
            _ => self.awkward_string()?,
        }
        Ok(Token::Atom(Spelling::String))
    }

    #[inline(never)]
    fn awkward_string(&mut self) -> Read<()> {
        let style = self.language.strings;
        let mut end = self.closing_quote(self.at, b'"', style != Strings::Doubled);
        while let Some(at) = end
            && style == Strings::Doubled
            && self.text[at..].starts_with('"')
        {
            end = self.closing_quote(at + 1, b'"', false);
        }
        let body = &self.text[self.at..end.unwrap_or(self.text.len())];
        if style == Strings::OneLine
            && let Some(len) = body.find(['\n', '\r'])
        {
            let message = "the line ends inside a string; a closing `\"` is missing";
            return Err(fault(self.at + len, message));
        }
        self.at = end.ok_or_else(|| unfinished(self.start, Unfinished::String))?;
        if body.contains('\\') {
            self.value(Spelling::String)?;
        }
        Ok(())
    }

    /// The length of `shape` at the start of the token, if it is there.
    fn fits(&self, shape: &str) -> Option<usize> {
        let bytes = self.text.as_bytes();
        let run = |at: usize, holds: &dyn Fn(usize) -> bool| {
            at + (at..bytes.len()).take_while(|&at| holds(at)).count()
        };
        let end = shape
            .bytes()
            .try_fold(self.start, |at, wanted| match wanted {
                b'D' => Some(run(at, &|at| bytes[at].is_ascii_digit())).filter(|&end| end > at),
                b'W' => Some(run(at, &|at| self.within(at) != Within::End)),
                b'B' => Some(run(at, &|at| bytes[at].is_ascii_whitespace())),
                b'A' => bytes.get(at)?.is_ascii_alphabetic().then_some(at + 1),
                b'E' => (self.within(at) == Within::End).then_some(at),
                _ => (bytes.get(at)?.to_ascii_lowercase() == wanted).then_some(at + 1),
            })?;
        Some(end - self.start)
    }

    #[inline(never)]
    fn special(&mut self) -> Read<Token> {
        self.at = self.start;
        if self.rest().starts_with(BYTE_ORDER_MARK) {
            let is_blank = |c: char| c == '\u{feff}' || c.is_ascii_whitespace() || c == '\x0b';
            self.at = self.text.len() - self.rest().trim_start_matches(is_blank).len();
            return self.token();
        }
        let first = self.text.as_bytes()[self.start];
        let quotes = self.language.quotes.iter().map(|opener| (0, opener));
        let found = quotes
            .chain((0..).zip(self.language.openers))
            .filter(|(_, (shape, _))| shape.as_bytes()[0] == first)
            .find_map(|(index, &(shape, meaning))| Some((index, meaning, self.fits(shape)?)))
            .filter(|&(_, meaning, _)| meaning != Meaning::WholeLine || self.starts_line());
        match found {
            Some((index, meaning, len)) => {
                self.at += len;
                self.after_opener(index, meaning)
            }
            None if closing(first).is_some() => {
                self.at += 1;
                Ok(Token::Open)
            }
            None => self.bare_atom(),
        }
    }

    fn after_opener(&mut self, index: u8, meaning: Meaning) -> Read<Token> {
        Ok(match meaning {
            Meaning::Line | Meaning::WholeLine => self.line_comment(),
            Meaning::Block(close) => self.block_comment(close)?,
            Meaning::Script => self.script_header()?,
            Meaning::Directive => Token::Comment,
            Meaning::SetCase(case) => {
                self.case = case;
                Token::Comment
            }
            Meaning::Lang => {
                let name = &self.written()["#lang ".len()..];
                if !RACKET_LANGUAGES.iter().any(|it| name.starts_with(it)) {
                    let message = format!("`#lang {name}` may have a syntax of its own");
                    return Err(fault(self.start, message));
                }
                Token::Comment
            }
            Meaning::Discard => Token::Discard,
            Meaning::Quote(_) => Token::Quote,
            Meaning::Prefix(count) => Token::Prefix(count),
            Meaning::Function => {
                self.at -= 1;
                Token::Prefix(1)
            }
            Meaning::Feature => Token::Feature,
            Meaning::Bracket => Token::Bracket,
            Meaning::Word => Token::Atom(self.word()?),
            Meaning::Atom => Token::Atom(Spelling::Bare),
            Meaning::Alias(_) => Token::Atom(Spelling::Alias(index)),
            Meaning::Character(extent) => self.character(extent)?,
            Meaning::Quoted => self.quoted()?,
            Meaning::Braced => {
                let len = self.rest().find("}#");
                self.at += len.ok_or_else(|| fault(self.start, "this `#{` is never closed"))? + 2;
                Token::Atom(Spelling::Braced)
            }
            Meaning::HereString => self.here_string()?,
            Meaning::Unknown => return Err(self.unknown()),
        })
    }

    fn unknown(&self) -> Fault {
        let text = self.text[self.start..].split(char::is_whitespace).next();
        let start: String = text.unwrap_or_default().chars().take(12).collect();
        let language = self.language.name();
        let message = format!("`{start}` is not syntax that flip knows in {language}");
        fault(self.start, message)
    }

    fn starts_line(&self) -> bool {
        let before = self.text[..self.start].trim_end_matches([' ', '\t', '\u{feff}']);
        before.is_empty() || before.ends_with(['\n', '\r'])
    }

    fn line_comment(&mut self) -> Token {
        let rest = self.rest().as_bytes();
        self.at += memchr::memchr2(b'\n', b'\r', rest).unwrap_or(rest.len());
        Token::LineComment
    }

    fn block_comment(&mut self, close: &str) -> Read<Token> {
        let len = nested_len(&self.text[self.start..], self.written(), close);
        self.at = self.start + len.ok_or_else(|| unfinished(self.start, Unfinished::Comment))?;
        Ok(Token::Comment)
    }

    fn script_header(&mut self) -> Read<Token> {
        let is_script = self.start == 0 && self.rest().starts_with(['/', ' ']);
        let end = self.rest().find("!#").map(|len| self.at + len + 2);
        // In a script for another Scheme, a `!#` may be part of some string far below.
        let stands_apart = |end: usize| self.text[end..].chars().take(1).all(char::is_whitespace);
        match end {
            Some(end) if !is_script || stands_apart(end) => {
                self.at = end;
                Ok(Token::Comment)
            }
            _ if is_script => Ok(self.line_comment()),
            _ => Err(self.unknown()),
        }
    }

    fn next_character(&mut self) -> Read<char> {
        let next = self.rest().chars().next();
        let next = next.ok_or_else(|| unfinished(self.start, Unfinished::Prefix))?;
        self.at += next.len_utf8();
        Ok(next)
    }

    fn character(&mut self, extent: Characters) -> Read<Token> {
        let is_delimiter = self.within(self.at) == Within::End;
        let first = self.next_character()?;
        match extent {
            Characters::Emacs => self.emacs_character(first)?,
            Characters::ToWordEndUnlessDelimiter if is_delimiter => {}
            Characters::ToWordEndIfAlphanumeric if !first.is_alphanumeric() => {}
            _ => drop(self.word()?),
        }
        Ok(Token::Atom(Spelling::Character))
    }

    fn emacs_character(&mut self, first: char) -> Read<()> {
        let mut next = first;
        while next == '\\' {
            let (escape, rest) = (self.next_character()?, self.rest());
            self.at += match escape {
                'C' | 'M' | 'S' | 'H' | 'A' | 's' if rest.starts_with('-') => 1,
                '^' => 0,
                _ => {
                    self.at += match escape {
                        'N' if rest.starts_with('{') => rest.find('}').map_or(0, |len| len + 1),
                        'x' | 'u' | 'U' | '0'..='7' => {
                            rest.bytes().take_while(u8::is_ascii_hexdigit).count()
                        }
                        _ => 0,
                    };
                    break;
                }
            };
            next = self.next_character()?;
        }
        let may_touch = matches!(first, ' ' | '\t') || self.rest().starts_with(['?', '.']);
        if may_touch || self.within(self.at) == Within::End {
            Ok(())
        } else {
            Err(self.unknown())
        }
    }

    fn quoted(&mut self) -> Read<Token> {
        let quote = self.text.as_bytes()[self.at - 1];
        let what = match quote {
            b'|' => Unfinished::Symbol,
            _ => Unfinished::String,
        };
        let end = self.closing_quote(self.at, quote, self.language.strings != Strings::Doubled);
        self.at = end.ok_or_else(|| unfinished(self.start, what))?;
        if self.written().contains('\\') {
            self.value(Spelling::Quoted)?;
        }
        Ok(Token::Atom(Spelling::Quoted))
    }

    /// The token takes in the line end after the last line, so that it stays one wherever it is put.
    fn here_string(&mut self) -> Read<Token> {
        let mut lines = self.rest().split_inclusive('\n');
        let first = lines.next().unwrap_or_default();
        self.at += first.len();
        for line in lines {
            self.at += line.len();
            if line.trim_end_matches(['\n', '\r']) == first.trim_end_matches(['\n', '\r']) {
                return Ok(Token::Atom(Spelling::HereString));
            }
        }
        Err(unfinished(self.start, Unfinished::String))
    }
}

/// The length of the block comment that `text` starts with, if it is closed.
pub fn nested_len(text: &str, open: &str, close: &str) -> Option<usize> {
    let (mut at, mut depth) = (open.len(), 1_usize);
    while depth > 0 {
        let rest = text.as_bytes().get(at..)?;
        if rest.starts_with(open.as_bytes()) {
            (at, depth) = (at + open.len(), depth + 1);
        } else if rest.starts_with(close.as_bytes()) {
            (at, depth) = (at + close.len(), depth - 1);
        } else {
            at += 1;
        }
    }
    Some(at)
}

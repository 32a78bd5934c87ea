//! What a language's table is made of.

use flipmatch::Value;
use flipmatch::read::Dialect;

/// All that the command knows of one kind of file.
pub struct Language {
    /// For `--dialect`. The first is the one that messages use.
    pub names: &'static [&'static str],
    pub extensions: &'static [&'static str],
    /// The nearest dialect of the library. A pattern's strings end where that dialect's do.
    pub base: Dialect,
    pub family: Family,
    pub classes: Classes,
    /// Tried in order where a token starts, after `quotes`.
    pub openers: &'static [Opener],
    /// The quote marks.
    pub quotes: &'static [Opener],
    pub dots: Dots,
    pub case: Case,
    pub strings: Strings,
    pub quoting: Quoting,
    /// Which of Unicode's other spaces are an error in a bare atom, for looking like its end.
    pub is_false_space: fn(char) -> bool,
    /// The number that a bare atom spells. Any other is a symbol.
    pub number: fn(&str) -> Option<Value>,
    /// Whether a bare atom that is kept as a symbol really is one, and so equals its quoted spelling.
    pub is_identifier: fn(&str) -> bool,
    pub arithmetic: Arithmetic,
    /// Why the language's own reader would reject a form that ours takes.
    pub objection: fn(&Value) -> Option<String>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Family {
    /// One of the library's dialects, which reads the atoms that have escapes.
    Library,
    /// The source of a Lisp.
    Source,
}

/// The shape of a token's start, and what it means.
///
/// In a shape, `D` stands for digits, `A` for a letter, `W` for the rest of a word and `B` for any
/// blanks; `E` asks that a word end there. A small letter is either case.
pub type Opener = (&'static str, Meaning);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Meaning {
    /// A comment up to the line's end.
    Line,
    /// The same, but only as the first thing on its line.
    WholeLine,
    /// A comment up to this text. Such comments nest.
    Block(&'static str),
    /// Scheme's `#!`: a comment up to `!#`, or else a script's first line.
    Script,
    /// A comment by itself.
    Directive,
    /// The same, and it says how the symbols after it are read.
    SetCase(Case),
    /// Racket's `#lang`.
    Lang,
    /// The next datum is a comment.
    Discard,
    /// With the next datum, the list of this symbol and that datum.
    Quote(&'static str),
    /// With this many data after it, one [sealed](super::sealed) datum.
    Prefix(u8),
    /// A prefix to the list whose parenthesis ends the shape.
    Function,
    /// `#+`: with the next datum, a prefix to the one after.
    Feature,
    /// It ends in the opening bracket of a sealed datum.
    Bracket,
    /// An atom that goes on to the end of the word.
    Word,
    /// An atom by itself.
    Atom,
    /// Another spelling of this symbol.
    Alias(&'static str),
    Character(Characters),
    /// It ends in an opening quote, and the whole is one atom.
    Quoted,
    /// Guile's `#{a symbol}#`.
    Braced,
    /// `#<<END`, and the lines up to `END`.
    HereString,
    Unknown,
}

/// How far a character's spelling goes, after the one character that it always has.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Characters {
    ToWordEnd,
    ToWordEndUnlessDelimiter,
    ToWordEndIfAlphanumeric,
    /// `?a`, `?\;`, `?\C-\M-x`
    Emacs,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Dots {
    /// A dot is a symbol.
    None,
    Tail,
    /// Also Racket's `(a . < . b)`.
    TailOrInfix,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Case {
    Kept,
    Folded,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Strings {
    /// The escapes of the base dialect.
    Library,
    /// The same, on one line.
    OneLine,
    /// `""` is a quote, and a backslash is itself.
    Doubled,
    Scheme,
    Guile,
    Racket,
    CommonLisp,
    Emacs,
    Clojure,
}

/// How a symbol with an awkward name is written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Quoting {
    /// As the base dialect has it.
    Library,
    /// Between bars, with a string's escapes.
    Scheme,
    /// `#{…}#`
    Guile,
    /// Backslashes, and bars with no escapes between them.
    Racket,
    /// Backslashes and bars, in each part of `package:name`.
    CommonLisp,
    Backslashes,
    None,
}

/// What becomes of a computed number.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Arithmetic {
    Plain,
    /// `1` is also how 1.0 is written, and a length has six places.
    Lengths,
    /// A numeral has no sign: minus five is `(- 5)`.
    Unsigned,
}

/// What a byte does at the start of a token.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum First {
    Word,
    Blank,
    Open,
    Close,
    String,
    /// It may start an opener.
    Special,
}

/// What a byte does inside a word.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Within {
    Word,
    End,
    Backslash,
    Bar,
    /// Square brackets that open inside a word are part of it: `data[0]`.
    Subscript,
    /// It may start one of Unicode's other spaces.
    Space,
}

pub struct Classes {
    pub first: [First; 256],
    pub within: [Within; 256],
}

impl Classes {
    /// `brackets` are pairs that make lists. `special` may start an opener; `delimiters` end a word.
    pub const fn new(brackets: &str, special: &str, delimiters: &str) -> Self {
        let mut classes = Self {
            first: [First::Word; 256],
            within: [Within::Word; 256],
        };
        let mut byte = 0;
        while byte <= b' ' as usize {
            classes.within[byte] = Within::End;
            byte += 1;
        }
        byte = 0;
        while byte < brackets.len() {
            let side = [First::Open, First::Close][byte % 2];
            classes.first[brackets.as_bytes()[byte] as usize] = side;
            byte += 1;
        }
        classes
            .first(b" \t\n\x0b\x0c\r", First::Blank)
            .first(b"\"", First::String)
            .first(special.as_bytes(), First::Special)
            // A byte-order mark may stand between any tokens, since files get joined.
            .first(b"\xef", First::Special)
            .within(brackets.as_bytes(), Within::End)
            .within(delimiters.as_bytes(), Within::End)
            .within(b"\xc2\xe1\xe2\xe3", Within::Space)
    }

    pub const fn first(mut self, mut bytes: &[u8], class: First) -> Self {
        while let [byte, rest @ ..] = bytes {
            self.first[*byte as usize] = class;
            bytes = rest;
        }
        self
    }

    pub const fn within(mut self, mut bytes: &[u8], class: Within) -> Self {
        while let [byte, rest @ ..] = bytes {
            self.within[*byte as usize] = class;
            bytes = rest;
        }
        self
    }
}

/// The bracket that closes `open`, if that is one.
pub const fn closing(open: u8) -> Option<u8> {
    match open {
        b'(' => Some(b')'),
        b'[' => Some(b']'),
        b'{' => Some(b'}'),
        _ => None,
    }
}

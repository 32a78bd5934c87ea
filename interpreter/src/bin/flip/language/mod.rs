//! The languages of files: a table for each, and how its atoms are read and written.

pub mod lexer;
mod numbers;
pub mod objections;
mod print;
pub mod sealed;
mod strings;
mod symbols;
pub mod table;
mod tables;

use std::fmt;
use std::path::Path;

use flipmatch::read::Dialect;

pub use table::Language;
use table::{Family, Meaning};
use tables::{
    ALL, COMMON_LISP, COMMON_LISP_WITH_NAMES, EMACS_LISP, EMACS_LISP_WITH_NAMES, GUILE, KICAD,
    LISP, RACKET, SCHEME, SMTLIB, WAT,
};

impl Language {
    pub fn of_dialect(dialect: Dialect) -> &'static Self {
        match dialect {
            Dialect::Lisp => &LISP,
            Dialect::KiCad => &KICAD,
            Dialect::SmtLib => &SMTLIB,
            Dialect::Wat => &WAT,
        }
    }

    pub fn named(name: &str) -> Result<&'static Self, String> {
        let found = ALL.into_iter().find(|it| is_among(name, it.names));
        found.ok_or_else(|| {
            let names = ALL.map(Self::name).join(", ");
            format!("unknown dialect `{name}`; the dialects are {names}")
        })
    }

    /// The language of a file, if its extension or its name says.
    pub fn of_path(path: &Path) -> Option<&'static Self> {
        let tables = ["fp-lib-table", "sym-lib-table", "design-block-lib-table"];
        if tables.map(AsRef::as_ref).contains(&path.file_name()?) {
            return Some(&KICAD);
        }
        let extension = path.extension()?.to_str()?;
        ALL.into_iter()
            .find(|it| is_among(extension, it.extensions))
    }

    pub fn name(&self) -> &'static str {
        self.names[0]
    }

    /// Several Schemes share `.scm`. A line that only one of them has tells which this is.
    pub fn for_text(&'static self, text: &str) -> &'static Self {
        let starts_line = |start: &str| {
            let mut places = text.match_indices(start);
            places.any(|(at, _)| at == 0 || text[..at].ends_with(['\n', '\r']))
        };
        if *self != SCHEME {
            self
        } else if starts_line("#lang ") {
            &RACKET
        } else if starts_line("(define-module (") || starts_line("(use-modules") {
            &GUILE
        } else {
            self
        }
    }

    /// A pattern that speaks of `unquote` or `quasiquote` finds commas and backquotes under those names.
    pub fn for_pattern(&'static self, pattern: &str) -> &'static Self {
        if !pattern.contains("unquote") && !pattern.contains("quasiquote") {
            self
        } else if *self == COMMON_LISP {
            &COMMON_LISP_WITH_NAMES
        } else if *self == EMACS_LISP {
            &EMACS_LISP_WITH_NAMES
        } else {
            self
        }
    }

    /// The language as its own reader has it, if [`Self::for_pattern`] has given names to its marks.
    pub fn without_names(&self) -> Option<&'static Self> {
        let has_names = self.quote_name(",") == Some("unquote");
        [&COMMON_LISP, &EMACS_LISP]
            .into_iter()
            .find(|&plain| has_names && plain == self)
    }

    pub fn is_source(&self) -> bool {
        self.family == Family::Source
    }

    /// The symbol that `spelling` stands for, if it is the `'` of `'x` or one of its kin.
    pub fn quote_name(&self, spelling: &str) -> Option<&'static str> {
        self.quotes.iter().find_map(|opener| match *opener {
            (mark, Meaning::Quote(name)) if mark == spelling => Some(name),
            _ => None,
        })
    }
}

fn is_among(name: &str, names: &[&str]) -> bool {
    names.iter().any(|known| known.eq_ignore_ascii_case(name))
}

impl Default for &'static Language {
    fn default() -> Self {
        &LISP
    }
}

impl PartialEq for Language {
    fn eq(&self, other: &Self) -> bool {
        self.name() == other.name()
    }
}

impl fmt::Debug for Language {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

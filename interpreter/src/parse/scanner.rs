//! A place in the text, and the steps over characters.

use std::ops::Range;

use flipmatch_syntax::{Host, Size};

use crate::Syntax;
use crate::error::{Checked, Mistake};
use crate::tree::{Name, Text, with_stack};

#[derive(Clone)]
pub(crate) struct Scanner<'t> {
    pub(super) text: &'t str,
    pub(super) at: usize,
    pub(super) syntax: &'t Syntax,
    pub(super) depth: usize,
    /// Parentheses open around this place. Outside all of them, `=>` ends a word.
    pub(super) parentheses: usize,
    pub(super) spans: Spans,
}

/// Where a statement and its parts stand in the text.
#[derive(Clone, Default)]
pub(crate) struct Spans {
    /// Without the `;`.
    pub whole: Range<usize>,
    pub pattern: Range<usize>,
    pub with: Option<Range<usize>>,
    /// What follows `where`.
    pub conditions: Option<Range<usize>>,
    pub condition: Option<Range<usize>>,
    pub format: Range<usize>,
}

pub(super) fn starts_identifier(c: char) -> bool {
    c.is_alphabetic() || c == '_'
}

pub(super) fn continues_identifier(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

pub(super) fn ends_word(c: char) -> bool {
    c.is_whitespace() || "(){},;\"".contains(c)
}

pub(super) fn prefix(text: &str, keep: impl Fn(char) -> bool) -> &str {
    &text[..text.find(|c| !keep(c)).unwrap_or(text.len())]
}

impl<'t> Scanner<'t> {
    pub fn new(text: &'t str, syntax: &'t Syntax) -> Self {
        Self {
            text,
            at: text.len() - text.trim_start_matches('\u{feff}').len(),
            syntax,
            depth: 0,
            parentheses: 0,
            spans: Spans::default(),
        }
    }

    /// The text from here on, space included.
    pub(super) fn here(&self) -> &'t str {
        &self.text[self.at..]
    }

    /// The text from the next token on.
    pub(super) fn ahead(&self) -> &'t str {
        let mut rest = self.here().trim_start();
        loop {
            if let Some(comment) = rest.strip_prefix("//") {
                rest = comment.trim_start_matches(|c| c != '\n').trim_start();
            } else if let Some(after) = after_block_comment(rest) {
                rest = after.trim_start();
            } else {
                return rest;
            }
        }
    }

    /// Moves to the next token and gives its offset.
    pub(super) fn next_token(&mut self) -> usize {
        self.at = self.text.len() - self.ahead().len();
        self.at
    }

    pub(super) fn sees(&self, token: &str) -> bool {
        self.ahead().starts_with(token)
    }

    pub fn is_finished(&self) -> bool {
        self.ahead().is_empty()
    }

    pub(super) fn eat(&mut self, token: &str) -> bool {
        let found = self.sees(token);
        if found {
            self.at = self.next_token() + token.len();
        }
        found
    }

    pub(super) fn eat_keyword(&mut self, keyword: &str) -> bool {
        self.identifier_ahead() == Some(keyword) && self.eat(keyword)
    }

    pub(super) fn expect(&mut self, token: &str) -> Checked<()> {
        if self.eat(token) {
            Ok(())
        } else {
            Err(self.expected(&format!("`{token}`")))
        }
    }

    pub(super) fn expected(&mut self, what: &str) -> Mistake {
        let at = self.next_token();
        let found = match (
            self.here().chars().next(),
            prefix(self.here(), |c| !ends_word(c)),
        ) {
            (None, _) => "the end of the text".to_owned(),
            (Some(c), "") => format!("`{c}`"),
            (_, word) => format!("`{word}`"),
        };
        Mistake::new(at, format!("expected {what}, found {found}"))
    }

    pub(super) fn identifier_ahead(&self) -> Option<&'t str> {
        let ahead = self.ahead();
        ahead
            .starts_with(starts_identifier)
            .then(|| prefix(ahead, continues_identifier))
    }

    /// The identifier after a `?` or a `#`. Space may stand between them, as in Rust, but no comment.
    pub(super) fn identifier_after_sigil(&self) -> Option<&'t str> {
        self.identifier_ahead()
            .filter(|_| self.here().trim_start().starts_with(starts_identifier))
    }

    pub(super) fn identifier(&mut self, what: &str) -> Checked<Name> {
        let at = self.next_token();
        let name = self.identifier_ahead().ok_or_else(|| self.expected(what))?;
        self.eat(name);
        Ok(Name {
            at,
            text: name.into(),
        })
    }

    /// The next run of characters that nothing in the notation ends.
    pub(super) fn word_ahead(&self) -> &'t str {
        let word = prefix(self.ahead(), |c| !ends_word(c));
        let signs = prefix(word, |c| c.is_ascii_punctuation() && c != '?' && c != '|');
        let after = &word[signs.len()..];
        // An operator may touch a name, as in `(+?a .?rest)`.
        let name = after.trim_start_matches('?');
        if !signs.is_empty() && name.len() < after.len() && name.starts_with(starts_identifier) {
            return signs;
        }
        match word.find("=>") {
            Some(arrow) if self.parentheses == 0 => &word[..arrow],
            _ => word,
        }
    }

    pub(super) fn deepen(&mut self) -> Checked<()> {
        self.depth += 1;
        Text::admit(self.next_token(), Size::Nesting(self.depth))
    }

    /// Parses something that may hold others of its kind.
    pub(super) fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Checked<T>) -> Checked<T> {
        let depth = self.depth;
        self.deepen()?;
        let parsed = with_stack(|| parse(self));
        self.depth = depth;
        parsed
    }

    pub(super) fn parenthesized<T>(
        &mut self,
        parse: impl FnOnce(&mut Self) -> Checked<T>,
    ) -> Checked<T> {
        let open = self.next_token();
        self.expect("(")?;
        self.parentheses += 1;
        let parsed = parse(self).map_err(|mistake| {
            if self.is_finished() {
                mistake.in_unclosed()
            } else {
                mistake
            }
        })?;
        self.parentheses -= 1;
        self.refuse_separator()?;
        if self.is_finished() {
            return Err(Mistake::unclosed(open, "`(`", ")"));
        }
        self.expect(")")?;
        Ok(parsed)
    }

    /// `(a, b, …)`
    pub(super) fn arguments<T>(
        &mut self,
        mut parse: impl FnMut(&mut Self) -> Checked<T>,
    ) -> Checked<Vec<T>> {
        self.parenthesized(|scanner| {
            let mut all = Vec::new();
            while !scanner.sees(")") && !scanner.is_finished() {
                all.push(parse(scanner)?);
                if !scanner.eat(",") {
                    break;
                }
            }
            Ok(all)
        })
    }

    pub(super) fn refuse_separator(&mut self) -> Checked<()> {
        if self.sees(",") {
            let help = "elements stand side by side; the symbol is written `\",\"sym`";
            return Err(self.expected("an element or `)`").help(help));
        }
        Ok(())
    }
}

/// Block comments nest, as in Rust. `None` for one that is never closed.
fn after_block_comment(text: &str) -> Option<&str> {
    let mut rest = text.strip_prefix("/*")?;
    let mut open = 1_usize;
    while open > 0 {
        if let Some(after) = rest.strip_prefix("*/") {
            (rest, open) = (after, open - 1);
        } else if let Some(after) = rest.strip_prefix("/*") {
            (rest, open) = (after, open + 1);
        } else {
            rest = &rest[rest.chars().next()?.len_utf8()..];
        }
    }
    Some(rest)
}

//! The parser's state, and its steps over characters.

use crate::error::{Checked, Mistake};
use crate::tree::{Name, with_stack};
use crate::{NESTING_LIMIT, Syntax};

pub(crate) struct Parser<'t> {
    pub(super) text: &'t str,
    pub(super) at: usize,
    pub(super) syntax: &'t Syntax,
    pub(super) depth: usize,
    /// Parentheses open around this place. Outside all of them, `=>` ends a word.
    pub(super) parentheses: usize,
    /// Every name that a format or an expression has used so far.
    pub(super) mentioned: Vec<Name>,
    pub(super) has_marks: bool,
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

impl<'t> Parser<'t> {
    pub fn new(text: &'t str, syntax: &'t Syntax) -> Self {
        Self {
            text,
            at: text.len() - text.trim_start_matches('\u{feff}').len(),
            syntax,
            depth: 0,
            parentheses: 0,
            mentioned: Vec::new(),
            has_marks: false,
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

    /// Takes the token only if no space stands before it.
    pub(super) fn eat_touching(&mut self, token: &str) -> bool {
        self.here().starts_with(token) && self.eat(token)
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

    pub(super) fn identifier(&mut self, what: &str) -> Checked<&'t str> {
        let name = self.identifier_ahead().ok_or_else(|| self.expected(what))?;
        self.eat(name);
        Ok(name)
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
        if self.depth > NESTING_LIMIT {
            let message = format!("this nests more than {NESTING_LIMIT} levels deep");
            return Err(Mistake::new(self.next_token(), message));
        }
        Ok(())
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
        let parsed = parse(self)?;
        self.parentheses -= 1;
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
        self.parenthesized(|parser| {
            let mut all = Vec::new();
            while !parser.sees(")") && !parser.is_finished() {
                all.push(parse(parser)?);
                if !parser.eat(",") {
                    break;
                }
            }
            Ok(all)
        })
    }

    /// Whether a run of elements stops here.
    pub(super) fn sees_end_of_run(&self) -> bool {
        self.is_finished()
            || self.ahead().starts_with([')', ',', ';'])
            || self.word_ahead() == "."
            || self.parentheses == 0 && self.sees("=>")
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

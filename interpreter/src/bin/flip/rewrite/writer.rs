//! Joins pieces of text so that they stay apart where they must.

use flipmatch::read::Dialect;

use crate::language::Language;
use crate::language::table::First;

pub struct Writer<'t> {
    text: String,
    language: &'static Language,
    /// Whether what comes next did not follow what came last in the old text.
    is_at_seam: bool,
    /// The first character of the text that the next piece replaces.
    replaced: Option<char>,
    /// After a comment that runs to the end of its line: the blanks that ended it.
    line_break_due: Option<&'t str>,
    /// The length of the text after the latest quote mark.
    quote_mark_end: Option<usize>,
}

impl<'t> Writer<'t> {
    pub fn new(language: &'static Language) -> Self {
        Self {
            text: String::new(),
            language,
            is_at_seam: false,
            replaced: None,
            line_break_due: None,
            quote_mark_end: None,
        }
    }

    pub fn push(&mut self, piece: &str) {
        let Some(first) = piece.chars().next() else {
            return;
        };
        self.is_at_seam |= self
            .replaced
            .take()
            .is_some_and(|old| !touch_alike(old, first));
        let mut piece = piece;
        if let Some(line_break) = self.line_break_due {
            piece = piece.trim_start_matches([' ', '\t']);
            if piece.is_empty() {
                return;
            }
            if !piece.starts_with(['\n', '\r']) {
                self.text.push_str(line_break);
            }
        } else if self.is_at_seam && self.would_run_into(first) {
            self.text.push(' ');
        }
        self.text.push_str(piece);
        (self.is_at_seam, self.line_break_due) = (false, None);
    }

    pub fn push_quote_mark(&mut self, mark: &str) {
        self.push(mark);
        self.quote_mark_end = Some(self.text.len());
    }

    /// Has the next piece start on a new line, with these blanks unless it brings its own.
    pub fn end_line(&mut self, line_break: &'t str) {
        self.line_break_due = Some(line_break);
    }

    pub fn seam(&mut self) {
        self.is_at_seam = true;
    }

    /// A seam, unless the next piece starts as `old` did, and so may touch what `old` touched.
    pub fn start_in_place_of(&mut self, old: &str) {
        self.replaced = old.chars().next();
    }

    /// A seam, unless the last piece ends as `old` did.
    pub fn end_in_place_of(&mut self, old: &str) {
        let ends = (self.last_character(old)).zip(self.last_character(&self.text));
        self.is_at_seam |= !ends.is_some_and(|(old, new)| touch_alike(old, new));
    }

    pub fn is_at_line_start(&self) -> bool {
        let before = self.text.trim_end_matches([' ', '\t']);
        self.line_break_due.is_some() || before.is_empty() || before.ends_with(['\n', '\r'])
    }

    fn would_run_into(&self, next: char) -> bool {
        let Some(last) = self.last_character(&self.text) else {
            return false;
        };
        if self.quote_mark_end == Some(self.text.len()) {
            let is_longer_mark = |&(mark, _): &(&str, _)| {
                let start = mark.strip_suffix(next).filter(|start| !start.is_empty());
                start.is_some_and(|start| self.text.ends_with(start) && start != "#")
            };
            let ends_in_word = !"#'`,@~^([{)=.$&".contains(last) && !self.text.ends_with("#+");
            return self.language.quotes.iter().any(is_longer_mark)
                || ends_in_word && !"\"([{".contains(next);
        }
        let closes_lists =
            |close: u8| self.language.classes.first[usize::from(close)] == First::Close;
        match (last, next) {
            ('(', ';') => self.language.base == Dialect::Wat,
            ('(' | ')', _) | (_, '(' | ')') => false,
            ('[', _) | (_, ']') if closes_lists(b']') => false,
            ('{', _) | (_, '}') if closes_lists(b'}') => false,
            (_, ';') if self.language.base != Dialect::KiCad => false,
            _ => !last.is_ascii_whitespace() && !next.is_ascii_whitespace(),
        }
    }

    /// For `#\(`, `a\(`, `?(` and their kin a letter, because they end as any atom does.
    fn last_character(&self, text: &str) -> Option<char> {
        let mut characters = text.chars();
        let (last, before) = (characters.next_back()?, characters.as_str());
        let has_question_marks = self.language.classes.first[usize::from(b'?')] == First::Special;
        let is_escaped = before.ends_with("#\\")
            || self.language.is_source() && before.ends_with('\\') && last != '\n'
            || has_question_marks && before.ends_with('?') && !last.is_ascii_whitespace();
        Some(if is_escaped { 'a' } else { last })
    }

    pub fn finish(self) -> String {
        self.text
    }
}

fn touch_alike(old: char, new: char) -> bool {
    old == new || old.is_alphanumeric() && new.is_alphanumeric()
}

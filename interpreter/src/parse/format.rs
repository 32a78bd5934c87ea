//! Formats.

use super::Parser;
use crate::error::{Checked, Mistake};
use crate::tree::{Part, Shape};

impl Parser<'_> {
    pub(super) fn whole_format(&mut self) -> Checked<Vec<Part>> {
        let parts = self.parts()?;
        if parts.is_empty() {
            return Err(self.expected("a format").help("the empty list is `()`"));
        }
        Ok(parts)
    }

    fn parts(&mut self) -> Checked<Vec<Part>> {
        let mut parts = Vec::new();
        while !self.sees_end_of_run() {
            parts.push(self.part()?);
        }
        self.refuse_separator()?;
        Ok(parts)
    }

    fn part(&mut self) -> Checked<Part> {
        let at = self.next_token();
        Ok(Part {
            at,
            shape: self.nested(Self::shape)?,
        })
    }

    fn shape(&mut self) -> Checked<Shape> {
        if self.sees("(") {
            return self.built_list(false);
        }
        if self.eat("{") {
            let (extent, value) = self.spread_expr()?;
            return self.expect("}").map(|()| Shape::Computed(extent, value));
        }
        if let Some((name, extent)) = self.name()? {
            self.mentioned.push(name.clone());
            return Ok(Shape::Name(name, extent));
        }
        if self.sees_mark() {
            return self.mark().map(Shape::Mark);
        }
        match self.form_name(&["each", "quote"])? {
            Some("each") => return self.each(),
            Some(_) => return self.built_list(true),
            None => {}
        }
        if let word @ ("_" | "$" | ".." | "$!") = self.word_ahead() {
            return Err(
                Mistake::new(self.at, format!("`{word}` matches, and builds nothing")).help(
                    format!("use a name or a mark; the symbol is written `\"{word}\"sym`"),
                ),
            );
        }
        let (value, spelling) = self.atom()?;
        Ok(Shape::Literal(value, spelling.map(Into::into)))
    }

    fn each(&mut self) -> Checked<Shape> {
        let earlier = self.mentioned.len();
        let body = self.parenthesized(Self::parts)?;
        let mut names = self.mentioned[earlier..].to_vec();
        names.sort();
        names.dedup();
        Ok(Shape::Each(body, names))
    }

    pub(super) fn built_list(&mut self, quoted: bool) -> Checked<Shape> {
        self.parenthesized(|parser| {
            let items = parser.parts()?;
            let tail = if !items.is_empty() && parser.eat(".") {
                Some(Box::new(parser.part()?))
            } else {
                None
            };
            Ok(Shape::List {
                items,
                tail,
                quoted,
            })
        })
    }
}

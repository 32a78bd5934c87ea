//! A match on one line, with its atoms spelled as in the file.

use std::collections::HashMap;
use std::ops::Range;

use flipmatch::read::{Dialect, Node};
use flipmatch_interpreter::{Origin, Traced};

use super::preorder;
use crate::gap;

/// Gives the parts of one match.
pub struct Excerpts<'m> {
    text: &'m str,
    dialect: Dialect,
    subject: Node<'m>,
    /// By a list's span. Without it, each element of a long segment would cost a walk.
    elements: HashMap<Range<usize>, Vec<Node<'m>>>,
}

impl<'m> Excerpts<'m> {
    pub fn new(text: &'m str, dialect: Dialect, subject: Node<'m>) -> Self {
        Self {
            text,
            dialect,
            subject,
            elements: HashMap::new(),
        }
    }

    pub fn whole(&self) -> String {
        self.one_line(self.subject)
    }

    /// This recurses by the depth of the format, which is limited, and not by that of the file.
    pub fn formatted(&mut self, traced: &Traced) -> String {
        match &traced.origin {
            Origin::Subject(path) => {
                let node = path
                    .iter()
                    .fold(self.subject, |list, &index| self.element(list, index));
                self.one_line(node)
            }
            Origin::Literal(spelling) => spelling.clone(),
            Origin::Computed => self.dialect.display(&traced.value).to_string(),
            Origin::List { items, tail, .. } => {
                let mut parts: Vec<_> = items.iter().map(|item| self.formatted(item)).collect();
                if let Some(tail) = tail.as_ref().filter(|tail| !tail.value.is_nil()) {
                    let text = self.formatted(tail);
                    if parts.is_empty() {
                        return text;
                    }
                    let elements = text
                        .strip_prefix('(')
                        .and_then(|rest| rest.strip_suffix(')'));
                    parts.push(elements.map_or_else(|| format!(". {text}"), str::to_owned));
                }
                format!("({})", parts.join(" "))
            }
        }
    }

    fn element(&mut self, list: Node<'m>, index: usize) -> Node<'m> {
        let elements = self.elements.entry(list.span());
        elements.or_insert_with(|| list.elements().chain(list.dotted_tail()).collect())[index]
    }

    fn one_line(&self, node: Node<'_>) -> String {
        let written = &self.text[node.span()];
        if gap::is_quote_mark(written, self.dialect) {
            return node.value().to_string();
        }
        if !gap::has_line_break(written) {
            return written.to_owned();
        }
        let mut line = String::with_capacity(written.len());
        let mut at = node.span().start;
        let is_leaf = |node: &Node<'_>| node.value().is_atom() && !node.value().is_nil();
        for leaf in preorder(node).filter(is_leaf) {
            self.push_gap(at..leaf.span().start, &mut line);
            match &self.text[leaf.span()] {
                atom if gap::has_line_break(atom) => {
                    line.push_str(&self.dialect.display(leaf.value()).to_string());
                }
                atom => line.push_str(atom),
            }
            at = leaf.span().end;
        }
        self.push_gap(at..node.span().end, &mut line);
        line
    }

    /// Keeps a gap's brackets and dots, and one space for each run of blanks and comments.
    fn push_gap(&self, span: Range<usize>, line: &mut String) {
        let mut bare = String::new();
        let mut at = span.start;
        for comment in gap::comments(self.text, span.clone(), self.dialect) {
            bare.push_str(&self.text[at..comment.span.start]);
            bare.push(' ');
            at = comment.span.end;
        }
        bare.push_str(&self.text[at..span.end]);

        let (mut space_is_due, mut is_after_opening) = (false, false);
        for character in bare.chars() {
            if gap::is_blank(character) {
                space_is_due = !is_after_opening;
                continue;
            }
            if space_is_due && !matches!(character, ')' | ']') {
                line.push(' ');
            }
            line.push(character);
            (space_is_due, is_after_opening) = (false, matches!(character, '(' | '['));
        }
        if space_is_due {
            line.push(' ');
        }
    }
}

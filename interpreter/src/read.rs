//! The ways from text, or from a value, to a pattern, a format or rules.

use std::str::FromStr;

use flipmatch::Value;

use crate::parse::{rules_text, text_of};
use crate::rules::statements;
use crate::{Format, Pattern, Rule, RuleSet, Syntax, SyntaxError};

impl Syntax {
    /// Reads `P` or `P if condition`.
    ///
    /// # Errors
    /// At the first mistake.
    pub fn pattern(&self, text: &str) -> Result<Pattern, SyntaxError> {
        Pattern::read(text, self).map_err(|mistake| mistake.locate(text))
    }

    /// Reads a format. [`Format::check`] tells whether it fits a pattern.
    ///
    /// # Errors
    /// At the first mistake.
    pub fn format(&self, text: &str) -> Result<Format, SyntaxError> {
        Format::read(text, self).map_err(|mistake| mistake.locate(text))
    }

    /// Reads rules and transforms, as they stand inside `rules! { impl T { … } }`.
    ///
    /// # Errors
    /// At the first mistake.
    pub fn rules(&self, text: &str) -> Result<RuleSet, SyntaxError> {
        RuleSet::read(text, self)
    }

    /// Reads rules and transforms one by one, without asking whether they make a set: a label may be
    /// repeated, and a transform unknown.
    ///
    /// # Errors
    /// At the first mistake.
    pub fn statements(&self, text: &str) -> Result<Vec<Rule>, SyntaxError> {
        statements(text, self).map_err(|mistake| mistake.locate(text))
    }

    /// The pattern that a value spells, such as the list `($ ?x $ ?x $)`.
    ///
    /// # Errors
    /// At the first mistake, whose position is in [`SyntaxError::line_text`].
    pub fn pattern_from(&self, value: &Value) -> Result<Pattern, SyntaxError> {
        self.for_values().pattern(&text_of(value))
    }

    /// The format that a value spells.
    ///
    /// # Errors
    /// At the first mistake, whose position is in [`SyntaxError::line_text`].
    pub fn format_from(&self, value: &Value) -> Result<Format, SyntaxError> {
        self.for_values().format(&text_of(value))
    }

    /// The rules in a list of statements, each a list such as `(a1: (+ ?a 0) => ?a)`.
    ///
    /// # Errors
    /// At the first mistake. Its line is the number of the statement.
    pub fn rules_from(&self, statements: &Value) -> Result<RuleSet, SyntaxError> {
        self.for_values().rules(&rules_text(statements))
    }
}

macro_rules! read_by_default_syntax {
    ($($read:ty: $from_text:ident, $from_value:ident;)*) => {$(
        impl FromStr for $read {
            type Err = SyntaxError;

            fn from_str(text: &str) -> Result<Self, SyntaxError> {
                Syntax::new().$from_text(text)
            }
        }

        impl TryFrom<&Value> for $read {
            type Error = SyntaxError;

            fn try_from(value: &Value) -> Result<Self, SyntaxError> {
                Syntax::new().$from_value(value)
            }
        }
    )*};
}

read_by_default_syntax! {
    Pattern: pattern, pattern_from;
    Format: format, format_from;
    RuleSet: rules, rules_from;
}

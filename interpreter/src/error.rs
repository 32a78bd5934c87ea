//! What can go wrong in reading a pattern and in running one.

use std::fmt;

use flipmatch::RuleError;
use flipmatch_syntax::forms::nearest;

use crate::NESTING_LIMIT;

/// A mistake in the text of a pattern, a format or a rule; or, as a warning, a likely one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError(Box<Located>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Located {
    mistake: Mistake,
    line: usize,
    column: usize,
    line_text: String,
    is_at_end: bool,
}

impl SyntaxError {
    /// The line, counting from 1.
    #[must_use]
    pub fn line(&self) -> usize {
        self.0.line
    }

    /// The column in characters, counting from 1.
    #[must_use]
    pub fn column(&self) -> usize {
        self.0.column
    }

    /// The offset in bytes from the start of the text.
    #[must_use]
    pub fn offset(&self) -> usize {
        self.0.mistake.at
    }

    /// The line that has the mistake. For a value, it is a line of the text that the value spells.
    #[must_use]
    pub fn line_text(&self) -> &str {
        &self.0.line_text
    }

    /// Whether the text stops short, so that a prompt may ask for another line.
    #[must_use]
    pub fn is_incomplete(&self) -> bool {
        self.0.is_at_end || self.0.mistake.is_unclosed
    }

    /// What is wrong.
    #[must_use]
    pub fn message(&self) -> &str {
        &self.0.mistake.message
    }

    /// How to put it right, where that can be told.
    #[must_use]
    pub fn help(&self) -> Option<&str> {
        self.0.mistake.help.as_deref()
    }
}

impl fmt::Display for SyntaxError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}: {}", self.line(), self.column(), self.0.mistake)
    }
}

impl std::error::Error for SyntaxError {}

/// A [`SyntaxError`] that has not yet been given its line and column.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Mistake {
    at: usize,
    message: String,
    help: Option<String>,
    is_unclosed: bool,
}

impl fmt::Display for Mistake {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)?;
        (self.help.iter()).try_for_each(|help| write!(f, "; {help}"))
    }
}

pub(crate) type Checked<T> = Result<T, Mistake>;

impl Mistake {
    pub fn new(at: usize, message: impl Into<String>) -> Self {
        Self {
            at,
            message: message.into(),
            help: None,
            is_unclosed: false,
        }
    }

    /// `what` opens at `at`, and the text ends before its `closer`.
    pub fn unclosed(at: usize, what: &str, closer: &str) -> Self {
        Self::new(at, format!("this {what} is never closed"))
            .help(format!("add a `{closer}`"))
            .in_unclosed()
    }

    /// The same mistake, in a text that ends inside brackets.
    pub fn in_unclosed(self) -> Self {
        Self {
            is_unclosed: true,
            ..self
        }
    }

    pub fn help(self, help: impl Into<String>) -> Self {
        Self {
            help: Some(help.into()),
            ..self
        }
    }

    /// Replaces the help with the known word nearest to the one written, if any is near.
    pub fn suggest<'k>(self, written: &str, known: impl IntoIterator<Item = &'k str>) -> Self {
        match nearest(written, known) {
            Some((word, edits)) if edits <= (written.len() + 1) / 3 => {
                self.help(format!("did you mean `{word}`?"))
            }
            _ => self,
        }
    }

    pub fn locate(self, text: &str) -> SyntaxError {
        let before = &text[..self.at];
        let last_line = before.rsplit('\n').next().unwrap_or(before);
        SyntaxError(Box::new(Located {
            line: before.matches('\n').count() + 1,
            column: last_line.chars().count() + 1,
            line_text: text[before.len() - last_line.len()..]
                .lines()
                .next()
                .unwrap_or_default()
                .into(),
            is_at_end: self.at == text.len(),
            mistake: self,
        }))
    }
}

/// Why a search or a format stopped without an answer. "No match" is an answer, never an error.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Error {
    /// The search used up its steps.
    StepLimit {
        /// The number of steps it had.
        limit: u64,
    },
    /// A named function failed, or `#with` was given a value that is no pattern or format.
    Call {
        /// The function or form.
        function: String,
        /// What it reported.
        message: String,
    },
    /// An expression or a format has a computed mark that this match does not have.
    Mark(String),
    /// A format does not fit the pattern that matched.
    Syntax(SyntaxError),
    /// Patterns or formats taken from values by `#with` nest deeper than [`NESTING_LIMIT`].
    Nesting,
    /// The rule set that a function re-entered has failed.
    Rule(RuleError),
    /// From a host function: abandon this rule, and go on at the rule with this label or else at
    /// the next one.
    Resume(Option<String>),
}

impl Error {
    /// The failure of a host function. The function's name is filled in for it.
    pub fn failed(message: impl Into<String>) -> Self {
        Self::in_call("", message)
    }

    pub(crate) fn in_call(function: &str, message: impl Into<String>) -> Self {
        Self::Call {
            function: function.to_owned(),
            message: message.into(),
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::StepLimit { limit } => write!(f, "the search passed its limit of {limit} steps"),
            Self::Call { function, message } if function.is_empty() => f.write_str(message),
            Self::Call { function, message } => write!(f, "`{function}`: {message}"),
            Self::Mark(message) => f.write_str(message),
            Self::Syntax(error) => error.fmt(f),
            Self::Nesting => write!(f, "`#with` nests more than {NESTING_LIMIT} deep"),
            Self::Rule(error) => error.fmt(f),
            Self::Resume(Some(label)) => write!(f, "there is no rule `{label}` to resume at"),
            Self::Resume(None) => f.write_str("only a rule can be resumed"),
        }
    }
}

impl std::error::Error for Error {}

impl From<SyntaxError> for Error {
    fn from(error: SyntaxError) -> Self {
        Self::Syntax(error)
    }
}

impl From<RuleError> for Error {
    fn from(error: RuleError) -> Self {
        Self::Rule(error)
    }
}

impl From<Error> for RuleError {
    fn from(error: Error) -> Self {
        match error {
            Error::Rule(error) => error,
            other => Self::other(other.to_string()),
        }
    }
}

//! What the text of a pattern is read against: a dialect and the host's functions.

use std::collections::BTreeMap;
use std::str::FromStr;
use std::sync::Arc;

use flipmatch::Value;
use flipmatch::read::Dialect;

use crate::function::{Arity, Function, Host};
use crate::parse::{rules_text, text_of};
use crate::{Error, Format, Language, Pattern, Rule, RuleSet, SyntaxError, builtin};

/// Reads patterns, formats and rules. The default is what `str::parse` uses: atoms as the macros
/// spell them, and only the built-in functions.
///
/// ```
/// use flipmatch_interpreter::{Syntax, truth};
///
/// let syntax = Syntax::new().function("is_even", 1, |arguments| {
///     Ok(truth(arguments[0].as_int().is_some_and(|n| n % 2 == 0)))
/// });
/// let found = syntax.pattern("($ ?n $) if is_even(n)")?.first_match(&"(1 a 4 6)".parse()?)?;
/// assert_eq!(found.unwrap()["n"].as_int(), Some(4));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Syntax {
    pub(crate) dialect: Option<Dialect>,
    pub(crate) language: Option<Arc<dyn Language>>,
    pub(crate) functions: Arc<BTreeMap<String, Function>>,
}

impl Syntax {
    /// The default syntax.
    #[must_use]
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads literal atoms as this dialect's files spell them, so that `5E12` can be a symbol.
    #[must_use]
    pub fn dialect(mut self, dialect: Dialect) -> Self {
        self.dialect = Some(dialect);
        self
    }

    /// Has `language` read the literal atoms. The dialect still says where a string ends.
    #[must_use]
    pub fn language(mut self, language: impl Language + 'static) -> Self {
        self.dialect.get_or_insert_default();
        self.language = Some(Arc::new(language));
        self
    }

    /// Adds a function, which hides any other of that name. Calls are checked against `arity` when
    /// they are read: `2`, `1..=3`, `1..` or `..`.
    #[must_use]
    pub fn function(
        self,
        name: &str,
        arity: impl Into<Arity>,
        body: impl Fn(&[Value]) -> Result<Value, Error> + Send + Sync + 'static,
    ) -> Self {
        self.function_with_caller(name, arity, move |_, arguments| body(arguments))
    }

    /// As [`function`](Self::function), and `body` is also told the name of the rule that is being
    /// tried, if any is.
    #[must_use]
    pub fn function_with_caller(
        mut self,
        name: &str,
        arity: impl Into<Arity>,
        body: impl Fn(Option<&str>, &[Value]) -> Result<Value, Error> + Send + Sync + 'static,
    ) -> Self {
        let host = Host {
            name: name.to_owned(),
            arity: arity.into(),
            body: Box::new(body),
        };
        Arc::make_mut(&mut self.functions).insert(name.to_owned(), Function::Host(Arc::new(host)));
        self
    }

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
        crate::rules::statements(text, self).map_err(|mistake| mistake.locate(text))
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

    /// The atoms of a value have been read already, so no dialect applies to them.
    pub(crate) fn for_values(&self) -> Self {
        Self {
            dialect: None,
            ..self.clone()
        }
    }

    /// The host's reader of atoms, unless they have been read already.
    pub(crate) fn atoms(&self) -> Option<&dyn Language> {
        self.dialect.and(self.language.as_deref())
    }

    pub(crate) fn find(&self, name: &str) -> Option<Function> {
        self.functions
            .get(name)
            .cloned()
            .or_else(|| builtin::find(name))
    }

    pub(crate) fn function_names(&self) -> impl Iterator<Item = &str> {
        let built_in = builtin::ALL.iter().map(|builtin| builtin.name);
        self.functions.keys().map(String::as_str).chain(built_in)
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

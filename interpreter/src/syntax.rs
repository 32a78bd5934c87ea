//! What the text of a pattern is read against: a dialect and the host's functions.

use std::collections::BTreeMap;
use std::sync::Arc;

use flipmatch::Value;
use flipmatch::read::Dialect;

use crate::function::{Arity, Function, Host};
use crate::{Error, Language, builtin};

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
            .or_else(|| builtin::find(name).map(Function::Builtin))
    }

    pub(crate) fn function_names(&self) -> impl Iterator<Item = &str> {
        let built_in = builtin::ALL.iter().map(|builtin| builtin.name);
        self.functions.keys().map(String::as_str).chain(built_in)
    }
}

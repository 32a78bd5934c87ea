//! [`Language`].

use std::fmt::Debug;

use flipmatch::Value;

use crate::Error;

/// The host's own kind of data, where no [`Dialect`](flipmatch::read::Dialect) describes it. See
/// [`Syntax::language`](crate::Syntax::language).
pub trait Language: Debug + Send + Sync {
    /// The atom that a literal spells: a word without its `'`, or a string with its quotes.
    ///
    /// # Errors
    /// With a message, which becomes a [`SyntaxError`](crate::SyntaxError) at the literal.
    fn atom(&self, spelling: &str) -> Result<Value, String>;

    /// The symbol that `"name"sym` stands for.
    fn symbol(&self, name: &str) -> Value {
        Value::symbol(name)
    }

    /// The result of a built-in function or its operator, where the language has another than the usual.
    fn call(&self, _function: &str, _arguments: &[Value]) -> Option<Result<Value, Error>> {
        None
    }

    /// Whether `rest` may stand after a pattern's dot, unless a literal stands there. A language
    /// that keeps vectors as dotted lists says no to the insides of one.
    fn is_tail(&self, _rest: &Value) -> bool {
        true
    }
}

//! The table of built-in functions.

pub(crate) mod functions;

use flipmatch::{RuleError, Rules, Value};

use self::functions::truth;
use crate::RuleSet;
use crate::context::Context;
use crate::error::Error;
use crate::function::Function;

type Outcome = Result<Value, RuleError>;

pub(crate) struct Builtin {
    pub name: &'static str,
    pub body: Body,
}

#[derive(Clone, Copy)]
pub(crate) enum Body {
    Test(fn(&Value) -> bool),
    Relation(fn(&Value, &Value) -> bool),
    Unary(fn(&Value) -> Outcome),
    Binary(fn(&Value, &Value) -> Outcome),
    /// Gives `false` for what it cannot do.
    Conversion(fn(&Value) -> Value),
    /// Gives `false` for what it cannot do.
    Checked(fn(&Value, &Value) -> Value),
    Reentry(fn(&RuleSet, &Value) -> Outcome),
}

impl Body {
    pub fn arity(self) -> usize {
        match self {
            Self::Test(_) | Self::Unary(_) | Self::Conversion(_) | Self::Reentry(_) => 1,
            Self::Relation(_) | Self::Binary(_) | Self::Checked(_) => 2,
        }
    }
}

macro_rules! table {
    ($($kind:ident: $($name:ident)*;)*) => {
        &[
            $($(Builtin { name: stringify!($name), body: Body::$kind(functions::$name) },)*)*
            Builtin { name: "apply", body: Body::Reentry(RuleSet::apply) },
            Builtin { name: "normalize", body: Body::Reentry(RuleSet::normalize) },
        ]
    };
}

pub(crate) static ALL: &[Builtin] = table! {
    Test: is_atom is_list is_pair is_nil is_empty is_symbol is_string is_number is_int is_float
        is_some is_none;
    Relation: eq ne lt le gt ge same_number contains free starts_with ends_with;
    Unary: neg abs len first rest last reverse to_symbol to_string;
    Binary: add sub mul div rem pow min max round nth append concat;
    Conversion: as_int as_float;
    Checked: checked_add checked_sub checked_mul checked_div checked_rem checked_pow;
};

/// The functions whose result is new memory in proportion to its length.
const BUILDERS: [&str; 3] = ["append", "concat", "reverse"];

pub(crate) fn find(name: &str) -> Option<Function> {
    ALL.iter()
        .find(|builtin| builtin.name == name)
        .map(Function::Builtin)
}

impl Builtin {
    /// The number of arguments was checked when the call was read.
    pub fn call(&self, arguments: &[Value], context: &mut Context<'_>) -> Result<Value, Error> {
        let first = &arguments[0];
        let outcome = match self.body {
            Body::Test(test) => return Ok(truth(test(first))),
            Body::Relation(test) => return Ok(truth(test(first, &arguments[1]))),
            Body::Conversion(function) => return Ok(function(first)),
            Body::Checked(function) => return Ok(function(first, &arguments[1])),
            Body::Unary(function) => function(first),
            Body::Binary(function) => function(first, &arguments[1]),
            Body::Reentry(_) if context.is_trial => return Ok(first.clone()),
            Body::Reentry(function) => {
                let outside = || Error::failed("only a rule can re-enter its set");
                return Ok(function(context.rules.ok_or_else(outside)?, first)?);
            }
        };
        let value = outcome.map_err(|error| Error::failed(error.to_string()))?;
        if BUILDERS.contains(&self.name) {
            context.build(functions::text(&value).map_or(value.len(), str::len))?;
        }
        Ok(value)
    }
}

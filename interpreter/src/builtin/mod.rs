//! The table of built-in functions.

pub(crate) mod functions;

use flipmatch::{RuleError, Value};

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
    Total(fn(&Value) -> Value),
    Ternary(fn(&Value, &Value, &Value) -> Value),
    /// Gives `false` for what it cannot do.
    Conversion(fn(&Value) -> Value),
    /// Gives `false` for what it cannot do.
    Checked(fn(&Value, &Value) -> Value),
    Reentry(Reentry),
}

/// The ways in which a rule can re-enter its set.
#[derive(Clone, Copy)]
pub(crate) enum Reentry {
    Apply,
    Normalize,
}

impl Body {
    pub fn arity(self) -> usize {
        match self {
            Self::Test(_)
            | Self::Unary(_)
            | Self::Total(_)
            | Self::Conversion(_)
            | Self::Reentry(_) => 1,
            Self::Relation(_) | Self::Binary(_) | Self::Checked(_) => 2,
            Self::Ternary(_) => 3,
        }
    }
}

macro_rules! table {
    ($($kind:ident: $($name:ident)*;)*) => {
        &[
            $($(Builtin { name: stringify!($name), body: Body::$kind(functions::$name) },)*)*
            Builtin { name: "apply", body: Body::Reentry(Reentry::Apply) },
            Builtin { name: "normalize", body: Body::Reentry(Reentry::Normalize) },
        ]
    };
}

pub(crate) static ALL: &[Builtin] = table! {
    Test: is_atom is_list is_pair is_nil is_empty is_symbol is_string is_number is_int is_float
        is_some is_none;
    Relation: eq ne lt le gt ge same_number contains free starts_with ends_with;
    Unary: neg abs len first rest last reverse unflatten to_symbol to_string;
    Binary: add sub mul div rem pow min max round nth append concat;
    Total: flatten;
    Ternary: subst;
    Conversion: as_int as_float;
    Checked: checked_add checked_sub checked_mul checked_div checked_rem checked_pow;
};

pub(crate) fn find(name: &str) -> Option<&'static Builtin> {
    ALL.iter().find(|builtin| builtin.name == name)
}

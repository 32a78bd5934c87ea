//! The functions that an expression can name.

use std::fmt;
use std::ops::{RangeFrom, RangeFull, RangeInclusive};
use std::sync::Arc;

use flipmatch::Value;

use crate::builtin::Builtin;
use crate::error::Error;

/// How many arguments a function takes. It is made from `2`, `1..=3`, `1..` or `..`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Arity {
    least: usize,
    most: usize,
}

impl Arity {
    pub(crate) fn accepts(self, count: usize) -> bool {
        (self.least..=self.most).contains(&count)
    }
}

impl From<usize> for Arity {
    fn from(count: usize) -> Self {
        (count..=count).into()
    }
}

impl From<RangeInclusive<usize>> for Arity {
    fn from(counts: RangeInclusive<usize>) -> Self {
        Self {
            least: *counts.start(),
            most: *counts.end(),
        }
    }
}

impl From<RangeFrom<usize>> for Arity {
    fn from(counts: RangeFrom<usize>) -> Self {
        (counts.start..=usize::MAX).into()
    }
}

impl From<RangeFull> for Arity {
    fn from(_: RangeFull) -> Self {
        (0..).into()
    }
}

impl fmt::Display for Arity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let plural = if self.least == 1 { "" } else { "s" };
        match *self {
            Self { least, most } if least == most => write!(f, "{least} argument{plural}"),
            Self {
                least,
                most: usize::MAX,
            } => write!(f, "at least {least} argument{plural}"),
            Self { least, most } => write!(f, "{least} to {most} arguments"),
        }
    }
}

type HostBody = dyn Fn(Option<&str>, &[Value]) -> Result<Value, Error> + Send + Sync;

pub(crate) struct Host {
    pub name: String,
    pub arity: Arity,
    pub body: Box<HostBody>,
}

#[derive(Clone)]
pub(crate) enum Function {
    Builtin(&'static Builtin),
    Host(Arc<Host>),
}

impl Function {
    pub fn name(&self) -> &str {
        match self {
            Self::Builtin(builtin) => builtin.name,
            Self::Host(host) => &host.name,
        }
    }

    pub fn arity(&self) -> Arity {
        match self {
            Self::Builtin(builtin) => builtin.body.arity().into(),
            Self::Host(host) => host.arity,
        }
    }

    pub fn is_builtin(&self, name: &str) -> bool {
        matches!(self, Self::Builtin(builtin) if builtin.name == name)
    }
}

impl fmt::Debug for Function {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

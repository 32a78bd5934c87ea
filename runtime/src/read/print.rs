//! The printer.

use std::fmt;

use crate::value::{Step, Value, View, Walk};

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut gap = "";
        for step in Walk::new(self) {
            match step {
                Step::Open => write!(f, "{gap}(")?,
                Step::Close => f.write_str(")")?,
                Step::Atom(atom) | Step::Tail(atom) => {
                    f.write_str(if matches!(step, Step::Tail(_)) {
                        " . "
                    } else {
                        gap
                    })?;
                    match atom.view() {
                        View::Int(n) => write!(f, "{n}")?,
                        View::Float(x) => write!(f, "{x:?}")?,
                        View::Symbol(name) => f.write_str(name)?,
                        View::String(text) => write!(f, "{text:?}")?,
                        View::Nil | View::Pair => {}
                    }
                }
            }
            gap = if matches!(step, Step::Open) { "" } else { " " };
        }
        Ok(())
    }
}

impl fmt::Debug for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

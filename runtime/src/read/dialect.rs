//! The notations that the reader and printer know.

use std::error::Error;
use std::fmt;
use std::path::Path;
use std::str::FromStr;

/// A notation for S-expressions.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Dialect {
    /// Lisp and Scheme. The only dialect that can spell every value.
    #[default]
    Lisp,
    /// `KiCad`'s boards, footprints, schematics and libraries.
    KiCad,
    /// SMT-LIB 2.
    SmtLib,
    /// The WebAssembly text format.
    Wat,
}

impl Dialect {
    /// Every dialect.
    pub const ALL: [Self; 4] = [Self::Lisp, Self::KiCad, Self::SmtLib, Self::Wat];

    /// The name that `parse` takes and `Display` gives.
    #[must_use]
    pub const fn name(self) -> &'static str {
        match self {
            Self::Lisp => "lisp",
            Self::KiCad => "kicad",
            Self::SmtLib => "smtlib",
            Self::Wat => "wat",
        }
    }

    /// The dialect of files with this extension, given without its dot, in either case.
    #[must_use]
    pub fn from_extension(extension: &str) -> Option<Self> {
        match extension.to_ascii_lowercase().as_str() {
            "lisp" | "lsp" | "cl" | "asd" | "scm" | "ss" | "sld" | "sls" | "sexp" | "sexpr" => {
                Some(Self::Lisp)
            }
            "kicad_mod" | "kicad_pcb" | "kicad_sch" | "kicad_sym" | "kicad_wks" => {
                Some(Self::KiCad)
            }
            "smt2" | "smt" => Some(Self::SmtLib),
            "wat" | "wast" => Some(Self::Wat),
            _ => None,
        }
    }

    /// The dialect of a file, if its extension or its name says.
    #[must_use]
    pub fn from_path(path: impl AsRef<Path>) -> Option<Self> {
        let path = path.as_ref();
        match path.file_name()?.to_str() {
            Some("fp-lib-table" | "sym-lib-table") => Some(Self::KiCad),
            _ => Self::from_extension(path.extension()?.to_str()?),
        }
    }
}

impl fmt::Display for Dialect {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Dialect {
    type Err = UnknownDialect;

    fn from_str(name: &str) -> Result<Self, UnknownDialect> {
        match name.to_ascii_lowercase().as_str() {
            "lisp" | "scheme" => Ok(Self::Lisp),
            "kicad" => Ok(Self::KiCad),
            "smtlib" | "smt-lib" | "smt" | "smt2" => Ok(Self::SmtLib),
            "wat" => Ok(Self::Wat),
            _ => Err(UnknownDialect(name.to_owned())),
        }
    }
}

/// A name that is not a [`Dialect`]'s.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct UnknownDialect(String);

impl fmt::Display for UnknownDialect {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names = Dialect::ALL.map(Dialect::name).join(", ");
        write!(f, "unknown dialect `{}`; the dialects are {names}", self.0)
    }
}

impl Error for UnknownDialect {}

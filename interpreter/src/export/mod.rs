//! A rule set as Rust source for the `rules!` macro.

mod atoms;
mod code;
mod hiding;
mod library;
mod notation;

use std::collections::{BTreeSet, HashSet};
use std::fmt::{self, Write};

use self::atoms::{Place, atom};
use crate::tree::{Extent, Name};
use crate::{Rule, RuleSet};

/// Why a set cannot be written as Rust.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ExportError {
    /// This cannot be the name of a Rust type.
    TypeName(String),
    /// This rule or transform takes a pattern from a value, which only the interpreter can do.
    ComputedPattern(String),
}

impl fmt::Display for ExportError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::TypeName(name) => write!(f, "`{name}` cannot name the exported type"),
            Self::ComputedPattern(rule) => {
                write!(
                    f,
                    "`{rule}` takes a pattern from a value with `#with`, and cannot be compiled"
                )
            }
        }
    }
}

impl std::error::Error for ExportError {}

fn joined(parts: impl IntoIterator<Item = String>, separator: &str) -> String {
    parts.into_iter().collect::<Vec<_>>().join(separator)
}

/// Writes statements, and notes what they need around them.
#[derive(Default)]
struct Printer<'r> {
    /// The names of the present statement that are a `&Value` wherever they are used.
    references: HashSet<Name>,
    /// Those that are bound as `??name`.
    segments: HashSet<Name>,
    /// What is named from the crate `flipmatch`.
    imports: BTreeSet<&'static str>,
    /// What is named from the module `builtin`.
    builtins: BTreeSet<&'r str>,
    host_functions: BTreeSet<&'r str>,
    has_computed_pattern: bool,
}

impl RuleSet {
    /// The set as the Rust source of a module: `pub struct type_name;`, a `rules!` block for it, and
    /// the built-in functions that the rules call. It depends on `flipmatch` alone.
    ///
    /// Each of the [`host_functions`](Self::host_functions) becomes a call of a method that you
    /// supply: `fn name(&self, arguments: &[Value]) -> Result<Value, RuleError>`.
    ///
    /// # Errors
    /// If `type_name` is not an identifier that is free for it, or a rule uses `#with`.
    pub fn export(&self, type_name: &str) -> Result<String, ExportError> {
        let is_taken = ["Rules", "Value", "builtin", "flipmatch"].contains(&type_name);
        if is_taken || !atoms::is_word(type_name) || atoms::is_reserved(type_name) {
            return Err(ExportError::TypeName(type_name.to_owned()));
        }
        let mut printer = Printer {
            imports: ["rules"].into(),
            ..Printer::default()
        };
        let hiders = hiding::hiders(self);
        let (mut block, mut index) = (String::new(), 0);
        for rule in self {
            let hidden = hiders.get(&index).filter(|_| !rule.is_transform());
            let statement = printer.statement(rule, hidden.map(|&hidden| self.name(hidden)));
            if printer.has_computed_pattern {
                let name = rule.label().map_or_else(|| self.name(index), str::to_owned);
                return Err(ExportError::ComputedPattern(name));
            }
            index += usize::from(!rule.is_transform());
            // Writing to a `String` cannot fail.
            let _ = writeln!(block, "        {statement}");
        }
        let imports = match Vec::from_iter(printer.imports).as_slice() {
            [only] => (*only).to_owned(),
            several => format!("{{{}}}", several.join(", ")),
        };
        let methods = printer
            .host_functions
            .iter()
            .fold(String::new(), |lines, name| {
                let signature = "(&self, arguments: &[Value]) -> Result<Value, RuleError>";
                lines
                    + &format!(
                        "// Needs the method `fn {}{signature}`.\n",
                        atoms::method(name)
                    )
            });
        Ok(format!(
            "use flipmatch::{imports};\n\n{methods}pub struct {type_name};\n\n\
             rules! {{\n    impl {type_name} {{\n{block}    }}\n}}\n{}",
            library::module(&printer.builtins)
        ))
    }

    /// The names of the host's functions that the set calls, in alphabetical order.
    #[must_use]
    pub fn host_functions(&self) -> Vec<&str> {
        let mut printer = Printer::default();
        for rule in self {
            printer.statement(rule, None);
        }
        printer.host_functions.into_iter().collect()
    }
}

impl<'r> Printer<'r> {
    /// `hidden` names a later rule that this one may hide.
    fn statement(&mut self, rule: &'r Rule, hidden: Option<String>) -> String {
        let statement = rule.statement();
        self.references = code::references(&statement.pattern);
        let segments = rule
            .program()
            .names
            .iter()
            .filter(|it| it.extent == Extent::Segment);
        self.segments = segments.map(|binding| binding.name.clone()).collect();
        let mut words = Vec::new();
        words.extend(rule.is_transform().then(|| "transform".to_owned()));
        words.extend(rule.label().map(|label| atoms::label(label) + ":"));
        words.push(self.pattern(&statement.pattern.root, Place::Alone));
        let with = statement.with.iter().map(|variants| {
            let names: Vec<_> = variants
                .transforms
                .iter()
                .map(|(_, name)| atoms::label(name))
                .collect();
            format!(
                "{}[{}]",
                atom(&variants.head, Place::First),
                names.join(", ")
            )
        });
        if !statement.with.is_empty() {
            words.push(format!("with {}", joined(with, ", ")));
        }
        if let Some(guard) = &statement.pattern.guard {
            words.push(format!("if {}", self.condition(guard)));
        }
        words.extend(hidden.is_some().then(|| "if true".to_owned()));
        let remark = hidden
            .map(|hidden| format!(" // may hide `{hidden}`"))
            .unwrap_or_default();
        format!(
            "{} => {};{remark}",
            words.join(" "),
            self.format(&statement.format)
        )
    }
}

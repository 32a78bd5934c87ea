//! A rule set as Rust source for the `rules!` macro.

mod atoms;
mod code;
mod library;
mod notation;

use std::collections::{BTreeSet, HashMap, HashSet};
use std::fmt;
use std::sync::Arc;

use flipmatch::Value;
use flipmatch_syntax::Engine;
use flipmatch_syntax::check::names::Meaning;
use flipmatch_syntax::check::rules::hidden_rules;
use flipmatch_syntax::tree::{Notation, arms};

use self::atoms::{Place, atom};
use crate::tree::{
    Body, Checker, Clause, Code, Declaration, Expr, Extent, Kind, Pat, Piece, Statement, Term,
    Text, on_large_stack,
};
use crate::{RuleSet, truth};

/// Why a set cannot be written as Rust.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ExportError {
    /// This cannot be the name of a Rust type.
    TypeName(String),
    /// This rule or transform takes a pattern from a value, which only the interpreter can do.
    ComputedPattern(String),
    /// The macros would refuse this rule or transform, or give it another meaning.
    OnlyInterpreted {
        /// Its label, or `rule N`.
        rule: String,
        /// What stands in the way.
        reason: String,
    },
}

impl fmt::Display for ExportError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::TypeName(name) => write!(f, "`{name}` cannot name the exported type"),
            Self::OnlyInterpreted { rule, reason } => {
                write!(f, "`{rule}` cannot be compiled: {reason}")
            }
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
struct Translator {
    /// The names of the present statement that are a `&Value` wherever they are used.
    references: HashSet<Arc<str>>,
    /// Those that are bound as `??name`.
    segments: HashSet<Arc<str>>,
    /// What is named from the crate `flipmatch`.
    imports: BTreeSet<&'static str>,
    /// What is named from the module `builtin`.
    builtins: BTreeSet<&'static str>,
    host_functions: BTreeSet<String>,
    /// Why the present statement cannot be written.
    refusal: Option<String>,
}

impl RuleSet {
    /// The set as the Rust source of a module: `pub struct type_name;`, a `rules!` block for it, and
    /// the built-in functions that the rules call. It depends on `flipmatch` alone.
    ///
    /// Each of the [`host_functions`](Self::host_functions) becomes a call of a method that you
    /// supply: `fn name(&self, arguments: &[Value]) -> Result<Value, RuleError>`.
    ///
    /// # Errors
    /// If `type_name` is not an identifier that is free for it, or a rule would not mean the same compiled.
    pub fn export(&self, type_name: &str) -> Result<String, ExportError> {
        let is_taken = ["Rules", "Value", "builtin", "flipmatch"].contains(&type_name);
        if is_taken || !atoms::is_word(type_name) || atoms::is_reserved(type_name) {
            return Err(ExportError::TypeName(type_name.to_owned()));
        }
        let mut translator = Translator {
            imports: ["rules"].into(),
            ..Translator::default()
        };
        let block = on_large_stack(|| self.block(&mut translator))?;
        let imports = match Vec::from_iter(translator.imports).as_slice() {
            [only] => (*only).to_owned(),
            several => format!("{{{}}}", several.join(", ")),
        };
        let methods = translator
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
            library::module(&translator.builtins)
        ))
    }

    /// The names of the host's functions that the set calls, in alphabetical order.
    #[must_use]
    pub fn host_functions(&self) -> Vec<&str> {
        let mut translator = Translator::default();
        for statement in self.iter().filter_map(crate::Rule::statement) {
            on_large_stack(|| translator.statement(statement.clone(), &checker()));
        }
        (self.syntax.function_names())
            .filter(|name| translator.host_functions.remove(*name))
            .collect()
    }

    /// The statements, one to a line.
    fn block(&self, translator: &mut Translator) -> Result<String, ExportError> {
        let mut set = self.lowered();
        let hiders = guard_hiders(&mut set);
        let (mut lines, mut index) = (Vec::new(), 0);
        for written in self {
            let rule = written
                .label()
                .map_or_else(|| self.name(index), str::to_owned);
            let (mut line, mut remark) = (String::new(), String::new());
            if let Some(declaration) = written.declaration() {
                line = translator.declaration(declaration);
            }
            if let Some(mut statement) = written.statement().cloned() {
                let scope = check(&mut statement, &rule)?;
                if let Some(&hidden) = hiders.get(&index).filter(|_| !statement.is_transform) {
                    statement.arm.guard.clone_from(&set.rules[index].arm.guard);
                    remark = format!(" // hides `{}`", self.name(hidden));
                }
                index += usize::from(!statement.is_transform);
                line = translator.statement(statement, &scope);
            }
            lines.push(format!("        {line};{remark}\n"));
            let language = self.syntax.language.as_ref();
            let own_atoms = language.map(|_| "it is read in a language of the host's".to_owned());
            if let Some(reason) = translator.refusal.take().or(own_atoms) {
                return Err(ExportError::OnlyInterpreted { rule, reason });
            }
        }
        Ok(lines.concat())
    }
}

/// Checks the statement called `name` as the macros will, and gives the names that it binds.
fn check(statement: &mut Statement, name: &str) -> Result<Checker, ExportError> {
    let (mut rule, mut scope) = (statement.clone().into_rule(0), checker());
    let is_call = |pat: &Pat| matches!(pat.kind, Kind::Call(..));
    if rule.patterns().any(|it| it.contains(&is_call)) {
        return Err(ExportError::ComputedPattern(name.to_owned()));
    }
    scope
        .rule(&mut rule)
        .map_err(|mistake| ExportError::OnlyInterpreted {
            rule: name.to_owned(),
            reason: mistake.to_string(),
        })?;
    (statement.arm, statement.conditions) = (rule.arm, rule.conditions);
    Ok(scope)
}

fn checker() -> Checker {
    Checker::new(Notation::List, Engine::Compiler)
}

/// `rules!` refuses a rule that an earlier one hides, unless that one has a condition. A set that is
/// edited at run time may well hold such a pair, so this gives the earlier rule `if true`. It tells
/// for each of those a rule that it hides, by index.
fn guard_hiders(set: &mut arms::RuleSet<Text>) -> HashMap<usize, usize> {
    let term = Term::Constant(truth(true));
    let always = Clause::If(Code {
        expr: Expr { at: 0, term },
        written: String::new(),
    });
    let mut hiders = HashMap::new();
    loop {
        let pairs = hidden_rules(set);
        if pairs.is_empty() {
            return hiders;
        }
        for (hidden, hider) in pairs {
            hiders.entry(hider).or_insert(hidden);
            set.rules[hider].arm.guard = vec![always.clone()];
        }
    }
}

impl Translator {
    fn declaration(&mut self, declaration: &Declaration) -> String {
        let Declaration::Operator(operator) = declaration else {
            return "pure".to_owned();
        };
        let laws = [
            operator.is_associative.then(|| "associative".to_owned()),
            operator.is_commutative.then(|| "commutative".to_owned()),
            (operator.identity.clone()).map(|it| format!("identity {}", self.format(it))),
        ];
        let head = atom(&Value::symbol(&operator.head), Place::First);
        format!(
            "operator {head}: {}",
            joined(laws.into_iter().flatten(), ", ")
        )
    }

    fn format(&mut self, mut format: Piece) -> Piece {
        if !format.is_element() {
            format = Piece::list(format.span, vec![format]);
        }
        self.piece(&mut format, Place::Alone);
        format
    }

    /// `scope` has checked it.
    fn statement(&mut self, mut statement: Statement, scope: &Checker) -> String {
        let arm = &mut statement.arm;
        self.references = code::references(arm, &statement.conditions);
        let segment = Meaning::Part(Extent::Segment);
        let segments = scope
            .names
            .all
            .iter()
            .filter(|name| name.meaning == segment);
        self.segments = segments.map(|name| name.ident.text.clone()).collect();
        self.pattern(&mut arm.pattern, Place::Alone);
        self.clauses(&mut arm.guard);

        let mut words = Vec::from_iter(statement.is_transform.then(|| "transform".to_owned()));
        words.extend((statement.label).map(|label| atoms::label(&label.text) + ":"));
        words.push(arm.pattern.text(Notation::List));
        let with = statement.with.iter().map(|with| {
            let names = with.transforms.iter().map(|name| atoms::label(&name.text));
            let head = atom(&Value::symbol(&with.head), Place::First);
            format!("{head}[{}]", joined(names, ", "))
        });
        if !statement.with.is_empty() {
            words.push(format!("with {}", joined(with, ", ")));
        }
        let conditions = statement.conditions.into_iter().map(|mut it| {
            self.pattern(&mut it.pattern, Place::Alone);
            format!(
                "{} = {}",
                it.pattern.text(Notation::List),
                self.format(it.format)
            )
        });
        let conditions = joined(conditions, ", ");
        words.extend((!conditions.is_empty()).then(|| format!("where {conditions}")));
        words.extend(arm.guard.iter().map(Clause::to_string));
        if let Body::Format(format) = &arm.body {
            words.push(format!("=> {}", self.format(format.clone())));
        }
        words.join(" ")
    }
}

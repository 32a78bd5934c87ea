//! [`RuleSet`]: rewrite rules that can be read, edited and exported at run time.

mod edit;
mod laws;
mod live;
mod neighbours;
mod rule;
mod run;

use std::collections::HashMap;
use std::fmt;
use std::sync::Arc;

use flipmatch::Value;

pub use edit::EditError;
pub(crate) use edit::statements;
pub use live::LiveRules;
pub use rule::{Rule, RulePart};

use crate::{DEFAULT_STEP_LIMIT, Syntax};

/// Rules and transforms in the notation of `rules!`. It implements [`flipmatch::Rules`].
///
/// A clone is cheap, and is not changed by edits to the original. A set prints as its statements,
/// one after another, and that text reads back as the same set.
///
/// ```
/// use flipmatch::Rules;
/// use flipmatch_interpreter::RuleSet;
///
/// let mut rules: RuleSet = "transform swap: (+ ?a ?b) => (+ ?b ?a);
///                           zero: (+ ?a 0) with +[swap] => ?a;".parse()?;
/// rules.add_before("zero", "fold: (+ ?a ?b) if is_number(a) && is_number(b) => {a + b}")?;
/// assert_eq!(rules.normalize(&"(+ (+ 2 -2) x)".parse()?)?.to_string(), "x");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct RuleSet {
    table: Arc<Table>,
    pub(crate) syntax: Syntax,
    step_limit: u64,
}

#[derive(Default)]
struct Table {
    /// Rules, transforms and declarations, in order.
    statements: Vec<Rule>,
    /// Only the rules. A `RuleId` is an index into these.
    rules: Vec<Rule>,
    transforms: HashMap<Box<str>, Rule>,
    /// The rules for each atom that some rule's pattern starts with.
    by_head: HashMap<Value, Vec<u16>>,
    /// The rules that may match a term with any head, or an atom.
    general: Vec<u16>,
    /// Each with its declaration.
    operators: Vec<(Rule, flipmatch::__private::Operator)>,
    sharing: laws::Sharing,
}

impl Table {
    fn new(statements: Vec<Rule>) -> Self {
        let (rules, others): (Vec<_>, Vec<_>) = statements.iter().cloned().partition(Rule::is_rule);
        let with_laws = |rule: &Rule| Some((rule.clone(), laws::laws_of(rule.operator()?)));
        let operators = others.iter().filter_map(with_laws).collect();
        let transforms = others.into_iter().filter(Rule::is_transform);
        let (mut by_head, mut general) = (HashMap::<_, Vec<_>>::new(), Vec::new());
        for (index, rule) in (0..=u16::MAX).zip(&rules) {
            let own = rule
                .head()
                .map(|head| by_head.entry(head.clone()).or_default());
            let head = rule.head().and_then(Value::as_symbol);
            let varies = (rule.lowered().with.iter()).any(|it| Some(&*it.head) == head);
            own.filter(|_| !varies).unwrap_or(&mut general).push(index);
        }
        let named = |transform: Rule| Some((transform.label()?.into(), transform));
        let transforms = transforms.filter_map(named).collect();
        Self {
            statements,
            rules,
            transforms,
            by_head,
            general,
            operators,
            sharing: laws::Sharing::default(),
        }
    }

    /// The rules from `first` on that may match `term`, in order.
    fn candidates(&self, term: &Value, first: u16) -> impl Iterator<Item = u16> {
        let from_first = |all: &'_ [u16]| all.partition_point(|&index| index < first);
        let own = self.for_head_of(term).unwrap_or_default();
        let (mut own, mut general) = (
            &own[from_first(own)..],
            &self.general[from_first(&self.general)..],
        );
        std::iter::from_fn(move || {
            let is_general = general
                .first()
                .is_some_and(|it| own.first().is_none_or(|own| it < own));
            if is_general { &mut general } else { &mut own }
                .split_off_first()
                .copied()
        })
    }

    fn for_head_of(&self, term: &Value) -> Option<&[u16]> {
        self.by_head
            .get(term.car().filter(|head| head.is_atom())?)
            .map(Vec::as_slice)
    }
}

impl RuleSet {
    /// An empty set, whose edits are read with `syntax`.
    #[must_use]
    pub fn new(syntax: &Syntax) -> Self {
        Self {
            table: Arc::default(),
            syntax: syntax.clone(),
            step_limit: DEFAULT_STEP_LIMIT,
        }
    }

    /// The set with another limit than [`DEFAULT_STEP_LIMIT`] on the search for a rule that matches
    /// one term. [`flipmatch::Limits`] bounds the rewriting as a whole.
    #[must_use]
    pub fn with_step_limit(self, step_limit: u64) -> Self {
        Self { step_limit, ..self }
    }

    /// The rules, transforms and declarations, in order.
    pub fn iter(&self) -> std::slice::Iter<'_, Rule> {
        self.table.statements.iter()
    }

    /// The number of rules, transforms and declarations.
    #[must_use]
    pub fn len(&self) -> usize {
        self.table.statements.len()
    }

    /// Whether there are none.
    #[must_use]
    pub fn is_empty(&self) -> bool {
        self.table.statements.is_empty()
    }

    /// The rule or transform with this label. Every rule also answers to `rule N`, counting from 1
    /// and leaving out transforms and declarations.
    #[must_use]
    pub fn fetch(&self, label: &str) -> Option<&Rule> {
        self.position(label)
            .map(|index| &self.table.statements[index])
    }

    fn position(&self, label: &str) -> Option<usize> {
        let Some(number) = label.strip_prefix("rule ") else {
            return self.iter().position(|rule| rule.label() == Some(label));
        };
        let mut rules = self.iter().enumerate().filter(|(_, rule)| rule.is_rule());
        Some(rules.nth(number.parse::<usize>().ok()?.checked_sub(1)?)?.0)
    }

    /// How errors and watchers name the rule with this index.
    pub(crate) fn name(&self, index: usize) -> String {
        let label = self.table.rules.get(index).and_then(Rule::label);
        label.map_or_else(|| format!("rule {}", index + 1), str::to_owned)
    }

    pub(crate) fn lowered(&self) -> flipmatch_syntax::tree::arms::RuleSet<crate::tree::Text> {
        self.table.lowered()
    }

    fn transform(&self, name: &str) -> Option<&Rule> {
        self.table.transforms.get(name)
    }
}

impl Default for RuleSet {
    fn default() -> Self {
        Self::new(&Syntax::new())
    }
}

impl<'r> IntoIterator for &'r RuleSet {
    type Item = &'r Rule;
    type IntoIter = std::slice::Iter<'r, Rule>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl fmt::Display for RuleSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.iter().try_for_each(|rule| writeln!(f, "{rule}"))
    }
}

impl fmt::Debug for RuleSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self).finish()
    }
}

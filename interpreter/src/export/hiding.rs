//! `rules!` refuses a rule that an earlier one hides, unless that one has a condition. A set that is
//! edited at run time may well hold such a pair, so the export gives the earlier rule `if true`.
//!
//! A rule that hides another matches every term that the other does, so one typical term is enough
//! to find it. A rule found in error only gains a condition that changes nothing.

use std::collections::HashMap;

use flipmatch::Value;

use crate::RuleSet;
use crate::context::Context;
use crate::machine::Machine;
use crate::tree::{Form, Name, Node, Width, with_stack};

/// More elements than a pattern is likely to spell out.
const SEGMENT_LENGTH: usize = 7;
const STEP_LIMIT: u64 = 100_000;

#[derive(Default)]
struct Example {
    unknowns: usize,
    names: HashMap<Name, Vec<Value>>,
}

impl Example {
    fn elements(&mut self, node: &Node) -> Vec<Value> {
        with_stack(|| match &node.form {
            Form::Literal(atom) => vec![atom.clone()],
            Form::Bind(name, _, inner) => {
                let own = self.elements(inner);
                self.names.entry(name.clone()).or_insert(own).clone()
            }
            Form::List(nodes) => {
                let mut elements = self.run(nodes);
                let is_dotted = nodes
                    .last()
                    .is_some_and(|it| matches!(it.form, Form::Dotted(_)));
                let tail = elements.pop_if(|_| is_dotted).unwrap_or_default();
                vec![Value::prepend(elements, tail)]
            }
            Form::Seq(nodes) => self.run(nodes),
            Form::Dotted(_) | Form::Or(_) => self.run(&node.children()[..1]),
            _ => {
                let Width { least, fixed } = node.width();
                let length = least.saturating_add(if fixed { 0 } else { SEGMENT_LENGTH });
                (0..length.min(u16::MAX.into()))
                    .map(|_| self.unknown())
                    .collect()
            }
        })
    }

    fn run(&mut self, nodes: &[Node]) -> Vec<Value> {
        nodes.iter().flat_map(|node| self.elements(node)).collect()
    }

    fn unknown(&mut self) -> Value {
        self.unknowns += 1;
        Value::symbol(&format!("\0{}", self.unknowns))
    }
}

/// For each rule without a condition that may hide later ones, the first of those, all by index.
pub(super) fn hiders(set: &RuleSet) -> HashMap<usize, usize> {
    let rules: Vec<_> = set.iter().filter(|rule| !rule.is_transform()).collect();
    let mut hiders = HashMap::new();
    for (later, rule) in rules.iter().enumerate() {
        let elements = Example::default().elements(&rule.statement().pattern.root);
        let term = elements.into_iter().next().unwrap_or_default();
        for (earlier, rule) in rules[..later].iter().enumerate() {
            let mut context = Context::new(STEP_LIMIT);
            (context.rules, context.is_trial) = (Some(set), true);
            // Where the search cannot tell, the rule may hide.
            if rule.statement().pattern.guard.is_none()
                && !matches!(
                    Machine::first_match(rule.program(), &term, &mut context),
                    Ok(None)
                )
            {
                hiders.entry(earlier).or_insert(later);
            }
        }
    }
    hiders
}

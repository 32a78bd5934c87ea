//! Tree to steps: the naive search, less what the lengths and heads of later elements rule out.

mod any_order;
mod calls;
mod choices;
mod context;
mod elements;
mod literals;
mod names;
mod nodes;
mod notes;
mod operands;
mod rounds;
mod segments;
mod sequences;
mod sites;
mod text;
mod transforms;

use std::cell::RefCell;
use std::collections::HashMap;

use super::expected::Expected;
use super::follow::{Follow, has_effect};
use super::operand::{Amount, Locals, Operand, Role, Site, Var, Vars};
use super::step::{Accept, Once, OpKind, Reason, Scan, ScanKind, Step};
use super::{Binding, Handed, Mode, Wanted};
use crate::tree::input::{Arm, Body, Edit, Rule, RuleSet, Transform};
use crate::tree::{NodeId, Notation, Pat};
use names::{Bound, Matched};
use sites::Row;
use transforms::Term;

/// What an arm's pattern is matched against.
pub enum Root {
    Whole,
    /// A run that starts here.
    Run(Var),
    /// Any front part of the subject.
    Prefix,
    /// A term of a rule set that is not built: this head and these arguments.
    Parts(String, Vec<Var>),
    /// The sorted arguments of an operator.
    Operands,
}

#[derive(Clone, Copy)]
pub struct Setting<'t> {
    pub notation: Notation,
    pub wanted: Wanted,
    pub mode: Mode,
    pub rule: Option<(&'t RuleSet, &'t Rule)>,
}

pub struct Lowered {
    pub steps: Vec<Step>,
    pub handed: Handed,
}

struct Lowering<'t> {
    arm: &'t Arm,
    setting: Setting<'t>,
    /// The transform whose pattern is being lowered, if one is.
    transform: Option<&'t Transform>,
    locals: &'t mut Locals,
    steps: Vec<Step>,
    last_id: u32,
    names: Vec<Bound>,
    bindings: Vec<Binding>,
    /// The words in Rust code that were not names where it stood.
    outer_words: RefCell<Vec<String>>,
    matched: HashMap<NodeId, Matched>,
    /// All the elements of each sub-list, and of the subject.
    rows: HashMap<NodeId, Operand>,
    /// What `#0` is once the pattern has matched.
    whole: Operand,
    /// The slots of the later marks that a `{retry if}` asks about.
    watched: Vec<(NodeId, Var)>,
    /// `{expr}`s that were evaluated before the scan that tests them.
    hoisted: HashMap<NodeId, Var>,
    /// False if a `{do}` might change what an `{expr}` reads.
    may_hoist: bool,
    /// Positions at the end of a proper list.
    ends: Vars,
    /// The rows that are known to be proper lists.
    proper: Vec<u32>,
    /// For a row, a count and the position with that many elements left.
    endings: Vec<(u32, usize, Var)>,
    /// The positions before and after each item that has neighbours.
    edges: HashMap<Var, (Var, Var)>,
    /// `None` where failures are not noted.
    notes: Option<notes::Notes>,
    /// Where the pattern has ended, unless it is one element.
    end: Option<Var>,
    choices_around: usize,
    repetitions_around: usize,
    edits: &'t [Edit],
    sites: Vec<(usize, Operand)>,
    item_sites: HashMap<Var, Site>,
    row_sites: HashMap<u32, Row>,
}

pub fn arm<'t>(
    index: usize,
    arm: &'t Arm,
    root: &Root,
    setting: Setting<'t>,
    locals: &'t mut Locals,
) -> Lowered {
    // A slice pattern is a sequence, and a node pattern one of its elements.
    let is_node = setting.notation == Notation::Slice && arm.pattern.is_element();
    let is_tree = (setting.notation == Notation::List || is_node)
        && matches!(root, Root::Whole | Root::Parts(..) | Root::Operands);
    let (row, whole) = if is_tree {
        (Operand::Lone(Var::SUBJECT), Operand::Inside(Var::SUBJECT))
    } else {
        (Operand::Rest(Var::START), Operand::Rest(Var::START))
    };
    let mut lowering = Lowering {
        arm,
        setting,
        transform: None,
        locals,
        steps: Vec::new(),
        last_id: if let Root::Parts(_, arguments) = root {
            arguments.last().map_or(0, |last| last.id)
        } else if let Root::Run(start) = root {
            start.id
        } else {
            0
        },
        names: Vec::new(),
        bindings: Vec::new(),
        outer_words: RefCell::default(),
        matched: HashMap::new(),
        rows: HashMap::from([(NodeId::SUBJECT, row)]),
        whole,
        watched: Vec::new(),
        hoisted: HashMap::new(),
        may_hoist: !has_effect(&arm.pattern) && setting.wanted != Wanted::All,
        ends: Vars::new(),
        proper: Vec::new(),
        endings: Vec::new(),
        edges: HashMap::new(),
        notes: None,
        end: None,
        choices_around: 0,
        repetitions_around: 0,
        edits: if let Body::Edits(edits) = &arm.body {
            edits
        } else {
            &[]
        },
        sites: Vec::new(),
        item_sites: HashMap::new(),
        row_sites: HashMap::new(),
    };
    lowering.trace_line(|| format!("trying {}", arm.pattern.whole_text(setting.notation)));
    let mut positions = lowering.root(index, root, is_tree);
    lowering.conditions();
    lowering.guard(&arm.guard, positions.last().copied().or(lowering.end));
    lowering.trace_line(|| "  matched".into());

    let mut names = lowering.names_for_body(&arm.body);
    lowering.finish_calls(&mut positions, &mut names);
    let (sites, site_values): (Vec<_>, Vec<_>) =
        std::mem::take(&mut lowering.sites).into_iter().unzip();
    let bound = names.iter().map(|named| named.value.clone());
    let values = positions
        .iter()
        .map(|&at| at.into())
        .chain(site_values)
        .chain(bound)
        .collect();
    lowering
        .locals
        .outer_words
        .extend(lowering.outer_words.take());
    let mut steps = lowering.steps;
    // A rule's format runs where it is accepted, which must not be inside a callee's closure.
    if setting.rule.is_some()
        && steps
            .iter()
            .any(|step| step.contains(&|step| matches!(step, Step::Call(_))))
    {
        steps = vec![Step::Once(Once {
            steps,
            reason: Reason::Asked,
            exports: Vec::new(),
        })];
    } else if steps.iter().any(Step::awaits_a_yield) {
        steps = vec![Step::Once(Once {
            steps,
            reason: Reason::Deduced,
            exports: Vec::new(),
        })];
    }
    steps.push(Step::Accept(Accept { arm: index, values }));
    Lowered {
        steps,
        handed: Handed {
            positions: positions.len(),
            sites,
            names,
            bindings: lowering.bindings,
        },
    }
}

impl Lowering<'_> {
    /// Matches the whole pattern, and gives the positions that the macro needs.
    fn root(&mut self, index: usize, root: &Root, is_tree: bool) -> Vec<Var> {
        let pattern = &self.arm.pattern;
        self.start_sites(is_tree);
        self.start_notes();
        match root {
            Root::Parts(head, arguments) => self.rule_list(pattern, &Term::Parts(head, arguments)),
            Root::Operands => self.operands(index),
            Root::Whole if is_tree => self.element(pattern, Var::SUBJECT),
            Root::Whole => {
                let end = self.pattern(pattern, Var::START, &self.end_of_subject());
                self.expect_end(end);
                self.end = Some(end);
            }
            Root::Run(start) => {
                let end = self.pattern(pattern, *start, &Follow::OPEN);
                self.whole = Operand::Run(*start, end);
                return vec![*start, end];
            }
            Root::Prefix => {
                let end = self.pattern(pattern, Var::START, &Follow::OPEN);
                self.whole = Operand::Run(Var::START, end);
                return vec![end];
            }
        }
        Vec::new()
    }

    fn notation(&self) -> Notation {
        self.setting.notation
    }

    fn var(&mut self, role: Role, row: u32) -> Var {
        self.last_id += 1;
        Var {
            role,
            id: self.last_id,
            row,
        }
    }

    /// A new position in the same list as `at`.
    fn beside(&mut self, at: Var) -> Var {
        self.var(Role::At, at.row)
    }

    fn op(&mut self, kind: OpKind) {
        self.steps.push(kind.into());
    }

    /// Blames `span` for any type error in the latest step.
    fn blame(&mut self, span: proc_macro2::Span) {
        if let Some(Step::Op(op)) = self.steps.last_mut() {
            op.span = Some(span);
        }
    }

    /// Adds a step from `at` to a new position, which `kind` is given.
    fn advance(&mut self, at: Var, kind: impl FnOnce(Var) -> OpKind) -> Var {
        let next = self.beside(at);
        self.op(kind(next));
        next
    }

    fn skip(&mut self, at: Var, count: Amount) -> Var {
        self.advance(at, |next| OpKind::Skip { at, count, next })
    }

    /// Adds a step that sets a new variable, which `kind` is given.
    fn compute(&mut self, role: Role, kind: impl FnOnce(Var) -> OpKind) -> Var {
        let value = self.var(role, 0);
        self.op(kind(value));
        value
    }

    fn scan(&mut self, kind: ScanKind, pat: &Pat) {
        let source = pat.text(self.notation());
        self.steps.push(Step::Scan(Scan::new(kind, source)));
    }

    fn split(&mut self, at: Var) -> (Var, Var) {
        let item = self.var(Role::Item, at.row);
        let next = Var {
            role: Role::At,
            ..item
        };
        self.op(OpKind::Split { at, item, next });
        self.place_item(item, at, next);
        (item, next)
    }

    /// The start of the row that `kind` finds in `item`.
    fn enter(&mut self, item: Var, kind: impl FnOnce(Var) -> OpKind) -> Var {
        let mut start = self.var(Role::At, 0);
        start.row = start.id;
        let kind = kind(start);
        self.place_row(start, item, &kind);
        self.op(kind);
        start
    }

    fn expect_end(&mut self, at: Var) {
        if !self.ends.contains(&at) {
            let expected = || {
                Expected::named(if at.row == 0 {
                    "the end"
                } else {
                    "the end of this part"
                })
            };
            self.noted(at, expected, |this| this.op(OpKind::IsEnd { at }));
        }
    }

    /// The steps that `lower` adds, kept apart. What they learn of the subject is forgotten.
    fn apart<T>(&mut self, lower: impl FnOnce(&mut Self) -> T) -> (Vec<Step>, T) {
        let (outer, proper, endings) = (
            std::mem::take(&mut self.steps),
            self.proper.len(),
            self.endings.len(),
        );
        let result = lower(self);
        self.proper.truncate(proper);
        self.endings.truncate(endings);
        (std::mem::replace(&mut self.steps, outer), result)
    }

    fn once(&mut self, steps: Vec<Step>) {
        self.steps.push(Step::Once(Once {
            steps,
            reason: Reason::Asked,
            exports: Vec::new(),
        }));
    }

    fn traces(&self) -> bool {
        cfg!(feature = "trace") && self.setting.mode == Mode::Matching
    }

    fn trace_line(&mut self, line: impl FnOnce() -> String) {
        if self.traces() {
            self.op(OpKind::TraceLine { line: line() });
        }
    }
}

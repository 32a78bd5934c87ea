//! Trees to programs.

mod context;
mod groups;
mod names;
mod sequence;

use std::collections::HashMap;
use std::sync::Arc;

use flipmatch_syntax::check::length::Length;

use crate::Syntax;
use crate::error::{Checked, Mistake};
use crate::filter::Filter;
use crate::program::{
    Address, Binding, Bounds, Code, Counted, Inside, Level, Op, Program, Rewrite, Site, SlotId,
    Variants,
};
use crate::tree::{
    Arm, Checker, Clause, Condition, Count, Expr, Extent, Kind, Lowered, Pat, Term, With,
};

/// What the sequence around an element knows of it.
#[derive(Clone, Copy, Default)]
struct Setting<'a> {
    /// The length of the rest of the list, where cutting the search short on it is safe.
    rest: Option<Length>,
    /// The element that comes right after it.
    next: Option<&'a Pat>,
    /// Whether a format's marks can go into it.
    is_reachable: bool,
    commits: bool,
}

/// The list being matched.
#[derive(Default)]
struct Row {
    /// `None` inside `#deep` and its like, which see one element apart from its list.
    list: Option<SlotId>,
    /// The slots that hold segments of it.
    segments: Vec<SlotId>,
}

struct Compiler<'a> {
    /// The heads that have transforms.
    with: &'a [With],
    ops: Vec<Op>,
    slots: usize,
    levels: Vec<Level>,
    names: Vec<Binding>,
    site: Site,
    row: Row,
    /// Alternatives that bind a name share its slot. Each repetition has slots of its own.
    name_slots: HashMap<(Arc<str>, Address), SlotId>,
    /// Where the innermost repetition starts.
    repetition: Address,
    limit: Option<SlotId>,
    /// Whether any element may be the target of a mark.
    records_all: bool,
    /// Whether a path that cannot succeed may be skipped: nothing on it could be noticed.
    may_prune: bool,
    /// How many alternatives, negations and repetitions are around this place.
    choices_around: usize,
}

/// Has `scope` check `arm` first. As a segment, the outer parentheses of `arm` describe a run that may end anywhere.
pub(crate) fn compile(
    arm: &mut Arm,
    mut scope: Checker,
    extent: Extent,
    syntax: &Syntax,
) -> Checked<Arc<Program>> {
    if extent == Extent::Segment && !matches!(arm.pattern.kind, Kind::List(..)) {
        arm.pattern.kind = Kind::Seq(vec![arm.pattern.clone()]);
    }
    scope.arm(arm)?;
    program(arm, &[], scope, &[], extent, syntax)
}

pub(crate) fn compile_rule(
    rule: &mut Lowered,
    mut scope: Checker,
    syntax: &Syntax,
) -> Checked<Arc<Program>> {
    scope.rule(rule)?;
    program(
        &rule.arm,
        &rule.conditions,
        scope,
        &rule.with,
        Extent::Element,
        syntax,
    )
}

fn program(
    arm: &Arm,
    conditions: &[Condition],
    scope: Checker,
    with: &[With],
    extent: Extent,
    syntax: &Syntax,
) -> Checked<Arc<Program>> {
    let root = &arm.pattern;
    let is_noticed = |pat: &Pat| match &pat.kind {
        Kind::Clauses(all) => all.iter().any(|clause| matches!(clause, Clause::Do(_))),
        Kind::Guarded(guarded) => guarded.retry_if.is_some(),
        kind => matches!(kind, Kind::Fence | Kind::Abort | Kind::Call(..)),
    };
    let mut compiler = Compiler {
        with,
        ops: Vec::new(),
        slots: 0,
        levels: Vec::new(),
        names: Vec::new(),
        site: Site::default(),
        row: Row::default(),
        name_slots: HashMap::new(),
        repetition: Address::MAX,
        limit: None,
        records_all: arm.has_marks() || !conditions.is_empty() || arm.has_calls(),
        may_prune: !root.contains(&is_noticed)
            && !conditions.iter().any(|it| it.pattern.contains(&is_noticed)),
        choices_around: 0,
    };
    let (top, filter) = match extent {
        Extent::Element => (
            compiler.whole_element(root)?,
            compiler.filter(root).with_guard(root, &arm.guard),
        ),
        Extent::Segment => (compiler.whole_run(root)?, Filter::Any),
    };
    compiler.site.levels = vec![(top, compiler.levels[top].elements.len())];
    for condition in conditions {
        compiler.condition(condition)?;
    }
    compiler.clauses(&arm.guard)?;
    compiler.ops.push(Op::Accept);
    Ok(Arc::new(Program {
        retries: compiler.ops.iter().any(|op| matches!(op, Op::Retry(..))),
        ops: compiler.ops,
        slots: compiler.slots,
        levels: compiler.levels,
        names: compiler.names,
        end: compiler.site,
        reach: reach(root),
        filter,
        scope,
        syntax: syntax.for_values(),
    }))
}

/// How many lists deep `pat` can go into a subject.
fn reach(pat: &Pat) -> usize {
    let inside = || pat.children().into_iter().map(reach).max().unwrap_or(0);
    match pat.kind {
        Kind::Deep(_) | Kind::Call(..) => usize::MAX,
        Kind::List(..) => inside().saturating_add(1),
        _ => inside(),
    }
}

impl Compiler<'_> {
    /// Gives the top level.
    fn whole_element(&mut self, root: &Pat) -> Checked<usize> {
        let setting = Setting {
            is_reachable: true,
            ..Setting::default()
        };
        if matches!(root.unnamed().kind, Kind::List(..))
            && self.with.is_empty()
            && let Inside::Level(top) = self.element(root, setting)?
        {
            return Ok(top);
        }
        // Once the match is made, `#0` is the subject as it stands, whatever a transform made of it.
        let (slot, list) = (self.slot(), self.slot());
        self.ops.push(Op::Save(slot));
        let inside = self.element(root, setting)?;
        self.ops.push(Op::Close(slot));
        self.ops.push(Op::Bind {
            run: slot,
            name: list,
            extent: Extent::Element,
        });
        let elements = match inside {
            Inside::Level(top) => self.levels[top].elements.clone(),
            _ => vec![Counted { slot, inside }],
        };
        self.levels.push(Level { list, elements });
        Ok(self.levels.len() - 1)
    }

    /// The first slot is left for the caller to put the whole list in.
    fn whole_run(&mut self, root: &Pat) -> Checked<usize> {
        let (list, start) = (self.slot(), self.slot());
        self.row.list = Some(list);
        self.ops.push(Op::Save(start));
        let top = match &root.kind {
            Kind::List(elements, tail) => self.level(elements, tail.as_deref(), None, true)?,
            Kind::Seq(alone) => self.level(alone, None, None, true)?,
            _ => unreachable!("`compile` has made a run of it"),
        };
        self.ops.push(Op::Found { start, into: list });
        Ok(top)
    }

    fn condition(&mut self, condition: &Condition) -> Checked<()> {
        let (after, site) = (self.slot(), self.site.clone());
        let format = condition.format.clone();
        let term = Box::new(Rewrite { format, site });
        self.ops.push(Op::EnterRewritten { after, term });
        self.alone(&condition.pattern, after)
    }

    fn slot(&mut self) -> SlotId {
        self.slots += 1;
        SlotId(self.slots - 1)
    }

    /// Emits an instruction that fills a new slot.
    fn note(&mut self, op: fn(SlotId) -> Op) -> SlotId {
        let slot = self.slot();
        self.ops.push(op(slot));
        slot
    }

    /// Leaves room for an instruction whose operand is not yet known.
    fn hole(&mut self) -> Address {
        self.ops.push(Op::Fail);
        self.ops.len() - 1
    }

    /// Goes wherever two paths of the search can meet.
    fn memo(&mut self) {
        self.ops.push(Op::Memo(self.limit));
    }

    /// The transforms of a sub-pattern, if its head is given any.
    fn variants(&self, list: &Pat) -> Option<Box<Variants>> {
        let head = list.head()?;
        let mut own = self.with.iter().filter(|with| with.head == head).peekable();
        own.peek()?;
        let names = own.flat_map(|with| &with.transforms);
        Some(Box::new(Variants {
            head: head.to_owned(),
            arity: list.arity(),
            transforms: names.map(|name| name.text.clone()).collect(),
        }))
    }

    fn filter(&self, pat: &Pat) -> Filter {
        if self.may_prune {
            Filter::of(pat, &|list| self.variants(list).is_some())
        } else {
            Filter::Any
        }
    }

    #[expect(
        clippy::unnecessary_box_returns,
        reason = "every instruction holds its code in a box"
    )]
    fn code(&self, expr: &Expr) -> Box<Code> {
        Box::new(Code {
            expr: expr.clone(),
            site: self.site.clone(),
        })
    }

    #[expect(clippy::unnecessary_box_returns, reason = "as for `code`")]
    fn count(&self, at: usize, count: &Count) -> Box<Code> {
        match count {
            Count::Computed(code) => self.code(&code.expr),
            Count::Fixed(count) => {
                let term = Term::Constant((*count as i64).into());
                self.code(&Expr { at, term })
            }
        }
    }

    fn element(&mut self, pat: &Pat, setting: Setting<'_>) -> Checked<Inside> {
        match &pat.kind {
            Kind::Expect(_, inner) => self.element(inner, setting),
            Kind::Bind(binder, inner) => self.bind(binder, inner, setting),
            Kind::List(elements, tail) => {
                (self.list(self.variants(pat), elements, tail.as_deref(), setting))
                    .map(Inside::Level)
            }
            Kind::Seq(elements) => self
                .level(elements, None, setting.rest, setting.is_reachable)
                .map(Inside::Level),
            Kind::Call(callee, pattern) => {
                let parsing = self.slot();
                self.ops.push(Op::With {
                    extent: callee.0,
                    pattern: self.code(&pattern.expr),
                    parsing,
                });
                Ok(Inside::Parsing(parsing))
            }
            _ => self.closed_element(pat, setting).map(|()| Inside::Nothing),
        }
    }

    /// An element that marks cannot go into.
    fn closed_element(&mut self, pat: &Pat, setting: Setting<'_>) -> Checked<()> {
        let at = pat.span;
        let op = match &pat.kind {
            Kind::Gap(growth) => return self.gap(*growth, setting),
            Kind::Or(options) => return self.among_choices(|this| this.or(options)),
            Kind::And(all) => return self.and(all),
            Kind::Not(inner) => return self.among_choices(|this| this.not(inner)),
            Kind::Repeat(kind, body) => return self.among_choices(|this| this.repeat(*kind, body)),
            Kind::Counted(times, body) => {
                return self.among_choices(|this| this.rounds(this.bounds(at, times), body, None));
            }
            Kind::Separated(form) => {
                let least = Bounds::AtLeast(self.count(at, &Count::Fixed(form.needs_one.into())));
                return self
                    .among_choices(|this| this.rounds(least, &form.item, Some(&form.separator)));
            }
            Kind::Peek(peek, inner) => return self.among_choices(|this| this.ahead(*peek, inner)),
            Kind::Within(both) => return self.within(both),
            Kind::Limit(count, inner) => return self.limit(self.count(at, count), inner),
            Kind::AnyOrder(all) => return self.any_order(all, setting),
            Kind::Deep(inner) => return self.deep(inner),
            Kind::Tail(inner) => return self.rest(at, inner, None),
            Kind::Clauses(clauses) => return self.clauses(clauses),
            Kind::Any => Op::Skip(1),
            Kind::Atom(literal) => Op::Literal(literal.value.clone()),
            Kind::Len(count) => {
                (count.known()).map_or_else(|| Op::Len(self.count(at, count)), Op::Skip)
            }
            Kind::Mark(mark, step) => {
                let step = step.as_ref().map(|step| Box::new(step.expr.clone()));
                let term = Term::Mark(Box::new(mark.clone()), step);
                Op::Mark(self.code(&Expr { at, term }))
            }
            Kind::Equal(value) => Op::Equal(Extent::Element, self.code(&value.expr)),
            Kind::EqualRun(value) => Op::Equal(Extent::Segment, self.code(&value.expr)),
            Kind::Same(value) => Op::Same(self.code(&value.expr)),
            Kind::Balanced(count) => Op::Balanced {
                count: self.count(at, count),
                list: self.current_list(at, "#balanced")?,
                clipped: self.row.segments.as_slice().into(),
            },
            Kind::Fence => Op::Fence,
            Kind::Abort => Op::Abort,
            Kind::Fail => Op::Fail,
            _ => return Err(Mistake::new(at, "only the macros have this form")),
        };
        self.ops.push(op);
        Ok(())
    }

    fn among_choices(&mut self, compile: impl FnOnce(&mut Self) -> Checked<()>) -> Checked<()> {
        self.choices_around += 1;
        compile(self)?;
        self.choices_around -= 1;
        Ok(())
    }

    fn current_list(&self, at: usize, form: &str) -> Checked<SlotId> {
        self.row.list.ok_or_else(|| {
            Mistake::new(
                at,
                format!("`{form}` must stand among the elements of a list"),
            )
        })
    }
}

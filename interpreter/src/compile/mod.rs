//! Trees to programs, and the checks on names and marks.

mod check;
mod groups;
mod names;
mod sequence;

use std::collections::HashMap;

use flipmatch::Value;

pub(crate) use check::check_format;

use crate::Syntax;
use crate::error::{Checked, Mistake};
use crate::filter::Filter;
use crate::parse::Variants;
use crate::program::{Address, Binding, Code, Counted, Inside, Level, Op, Program, Site, SlotId};
use crate::tree::{Expr, Extent, Form, Guarded, Mark, Name, Node, Term, Width, with_stack};

#[derive(Clone, Copy)]
pub(crate) struct Options<'a> {
    pub syntax: &'a Syntax,
    /// As a segment, the outer parentheses describe a run that may end anywhere.
    pub extent: Extent,
    pub variants: &'a [Variants],
    /// Whether this stands in another pattern, whose levels its marks can reach.
    pub is_embedded: bool,
}

/// What the sequence around an element knows of it.
#[derive(Clone, Copy, Default)]
struct Setting<'a> {
    /// The width of the rest of the list, where cutting the search short on it is safe.
    rest: Option<Width>,
    /// The element that comes right after it.
    next: Option<&'a Node>,
    /// Whether a later instruction may stop it from growing.
    is_steered: bool,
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
    options: Options<'a>,
    ops: Vec<Op>,
    slots: usize,
    levels: Vec<Level>,
    names: Vec<Binding>,
    site: Site,
    row: Row,
    /// Alternatives that bind a name share its slot. Each repetition has slots of its own.
    name_slots: HashMap<(Name, Address), SlotId>,
    /// Where the innermost repetition starts.
    repetition: Address,
    limit: Option<SlotId>,
    /// Checked at the end, when every level is complete.
    marks: Vec<(Mark, Site, bool)>,
    /// Whether any element may be the target of a mark.
    records_all: bool,
    /// Whether a path that cannot succeed may be skipped: nothing on it could be noticed.
    may_prune: bool,
    /// How many alternatives, negations and repetitions are around this place.
    choices_around: usize,
}

pub(crate) fn compile(pattern: &Guarded, options: Options<'_>) -> Checked<Program> {
    let root = &pattern.root;
    let noticed = |form: &Form| {
        matches!(
            form,
            Form::Do(_) | Form::Retry(_) | Form::Fence | Form::Abort | Form::With(..)
        )
    };
    let mut compiler = Compiler {
        options,
        ops: Vec::new(),
        slots: 0,
        levels: Vec::new(),
        names: Vec::new(),
        site: Site::default(),
        row: Row::default(),
        name_slots: HashMap::new(),
        repetition: Address::MAX,
        limit: None,
        marks: Vec::new(),
        records_all: pattern.has_marks || root.contains(|form| matches!(form, Form::With(..))),
        may_prune: !root.contains(noticed),
        choices_around: 0,
    };
    let (top, filter) = match options.extent {
        Extent::Element => (compiler.whole_element(root)?, compiler.filter(root)),
        Extent::Segment => (compiler.whole_run(root)?, Filter::Any),
    };
    compiler.site.levels = vec![(top, compiler.levels[top].elements.len())];
    if let Some(guard) = &pattern.guard {
        compiler.condition(guard)?;
    }
    compiler.ops.push(Op::Accept);
    for (mark, site, sees_later) in &compiler.marks {
        if !options.is_embedded || (1..=site.levels.len()).contains(&mark.dots) {
            check::check_mark(mark, &compiler.levels, site, *sees_later)?;
        }
    }
    Ok(Program {
        retries: compiler.ops.iter().any(|op| matches!(op, Op::Retry(..))),
        ops: compiler.ops,
        slots: compiler.slots,
        levels: compiler.levels,
        names: compiler.names,
        end: compiler.site,
        reach: root.reach(),
        filter,
        syntax: options.syntax.for_values(),
    })
}

impl Compiler<'_> {
    /// Gives the top level.
    fn whole_element(&mut self, root: &Node) -> Checked<usize> {
        let setting = Setting {
            is_reachable: true,
            ..Setting::default()
        };
        if let Form::List(_) = root.unnamed().form
            && let Inside::Level(top) = self.element(root, setting)?
        {
            return Ok(top);
        }
        // A pattern that is no list is a level of one element, and `#0` splices the subject.
        let (slot, list) = (self.slot(), self.slot());
        self.ops.push(Op::Save(slot));
        let inside = self.element(root, setting)?;
        self.ops.push(Op::Close(slot));
        self.ops.push(Op::Bind {
            run: slot,
            name: list,
            extent: Extent::Element,
        });
        self.levels.push(Level {
            list,
            elements: vec![Counted { slot, inside }],
            is_implied: true,
        });
        Ok(self.levels.len() - 1)
    }

    /// The first slot is left for the caller to put the whole list in.
    fn whole_run(&mut self, root: &Node) -> Checked<usize> {
        let (list, start) = (self.slot(), self.slot());
        self.row.list = Some(list);
        self.ops.push(Op::Save(start));
        let elements = match &root.form {
            Form::List(elements) => elements,
            _ => std::slice::from_ref(root),
        };
        let top = self.level(elements, None, true)?;
        self.ops.push(Op::Found { start, into: list });
        Ok(top)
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

    fn transforms(&self, head: &Value) -> Option<&Variants> {
        self.options
            .variants
            .iter()
            .find(|variants| variants.head == *head)
    }

    fn filter(&self, node: &Node) -> Filter {
        if self.may_prune {
            Filter::of(node, &|head| self.transforms(head).is_some())
        } else {
            Filter::Any
        }
    }

    fn code(&mut self, expr: &Expr) -> Checked<Box<Code>> {
        self.code_seeing(expr, false)
    }

    fn code_seeing(&mut self, expr: &Expr, sees_later: bool) -> Checked<Box<Code>> {
        for mark in check::marks_in_expr(expr, &self.names, self.site.newest_name)? {
            self.marks
                .push((mark.clone(), self.site.clone(), sees_later));
        }
        Ok(Box::new(Code {
            expr: expr.clone(),
            site: self.site.clone(),
        }))
    }

    fn element(&mut self, node: &Node, setting: Setting<'_>) -> Checked<Inside> {
        with_stack(|| match &node.form {
            Form::Bind(name, extent, inner) => self.bind(node.at, name, *extent, inner, setting),
            Form::List(elements) => self.list(elements, setting).map(Inside::Level),
            Form::Seq(elements) => self
                .level(elements, setting.rest, setting.is_reachable)
                .map(Inside::Level),
            Form::With(extent, pattern) => {
                let (pattern, parsing) = (self.code(pattern)?, self.slot());
                self.ops.push(Op::With {
                    extent: *extent,
                    pattern,
                    parsing,
                });
                Ok(Inside::Parsing(parsing))
            }
            _ => self.closed_element(node, setting).map(|()| Inside::Nothing),
        })
    }

    /// An element that marks cannot go into.
    fn closed_element(&mut self, node: &Node, setting: Setting<'_>) -> Checked<()> {
        let op = match &node.form {
            Form::Gap(order) => return self.gap(*order, setting),
            Form::Or(options) => return self.among_choices(|this| this.or(options)),
            Form::And(all) => return self.and(all),
            Form::Not(inner) => return self.among_choices(|this| this.not(inner)),
            Form::Repeat(kind, body) => {
                return self.among_choices(|this| this.repeat(node.at, *kind, body));
            }
            Form::Limit(count, inner) => return self.limit(count, inner),
            Form::AnyOrder(all) => return self.any_order(all, setting),
            Form::Deep(inner) => return self.deep(inner),
            Form::Tail(inner) => return self.rest(node.at, inner, None),
            Form::Any => Op::Skip(1),
            Form::Literal(atom) => Op::Literal(atom.clone()),
            Form::Len(count) => match count.as_count() {
                Some(count) => Op::Skip(count),
                None => Op::Len(self.code(count)?),
            },
            Form::Mark(mark) => {
                let segment = Expr {
                    at: node.at,
                    term: Term::Mark(mark.clone()),
                };
                Op::Mark(self.code(&segment)?)
            }
            Form::Equal(extent, value) => Op::Equal(*extent, self.code(value)?),
            Form::Same(value) => Op::Same(self.code(value)?),
            Form::Balanced(_) if self.choices_around > 0 => {
                return Err(Mistake::new(
                    node.at,
                    "`#balanced` cannot stand in `#or`, `#not` or a repetition",
                ));
            }
            Form::Balanced(count) => {
                let list = self.current_list(node.at, "#balanced")?;
                let clipped = self.row.segments.as_slice().into();
                Op::Balanced {
                    count: self.code(count)?,
                    list,
                    clipped,
                }
            }
            Form::Fence => Op::Fence,
            Form::Abort => Op::Abort,
            Form::Fail => Op::Fail,
            _ => {
                return Err(Mistake::new(
                    node.at,
                    "expected a pattern that matches elements",
                ));
            }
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

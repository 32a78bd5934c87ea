//! What a mark points at.

use crate::tree::code::{Mark, Start, Target};
use crate::tree::{Kind, NodeId, Pat};
use crate::{Checked, Engine, Host};

/// A counted element that has matched, and those inside it if a mark can go in.
#[derive(Clone)]
pub struct Part {
    pub node: NodeId,
    inside: Option<Vec<Part>>,
    /// The sub-list that it is, under any names.
    list: Option<NodeId>,
    /// Whether it takes its pattern from a value, so that only a match can tell what is inside.
    is_computed: bool,
}

impl Part {
    pub fn new<H: Host>(element: &Pat<H>, inside: Option<Vec<Part>>) -> Self {
        let bare = element.unguarded().unnamed();
        Self {
            node: element.id,
            list: (inside.is_some() && matches!(bare.kind, Kind::List(..))).then_some(bare.id),
            is_computed: matches!(&bare.kind, Kind::Call(callee, _) if H::computed_pattern(callee).is_some()),
            inside,
        }
    }
}

/// A sub-list or group that the pattern is inside.
#[derive(Clone)]
struct Level {
    /// The sub-list whose elements it matches.
    row: NodeId,
    counted: Vec<NodeId>,
    done: Vec<Part>,
}

#[derive(Clone, Default)]
pub struct Levels {
    open: Vec<Level>,
    is_finished: bool,
    /// In a `{retry if}`, marks may look ahead.
    pub may_look_ahead: bool,
    /// Whether the pattern stands in another, whose levels its marks can reach.
    pub is_embedded: bool,
}

impl Levels {
    /// Opens a sub-list, or with `None` a group in the current one.
    pub fn open(&mut self, row: Option<NodeId>, counted: Vec<NodeId>) {
        let row = row
            .or(self.open.last().map(|level| level.row))
            .unwrap_or(NodeId::SUBJECT);
        self.open.push(Level {
            row,
            counted,
            done: Vec::new(),
        });
    }

    pub fn add(&mut self, part: Part) {
        if let Some(level) = self.open.last_mut() {
            level.done.push(part);
        }
    }

    pub fn close(&mut self) -> Vec<Part> {
        self.open.pop().map(|level| level.done).unwrap_or_default()
    }

    /// From here on, marks see the whole pattern, whose elements are `parts`.
    pub fn finish(&mut self, parts: Option<Vec<Part>>) {
        self.is_finished = true;
        self.open.extend(parts.map(|done| Level {
            row: NodeId::SUBJECT,
            counted: done.iter().map(|part| part.node).collect(),
            done,
        }));
    }

    pub fn top_count(&self) -> usize {
        self.open.first().map_or(0, |level| level.counted.len())
    }

    pub fn resolve<H: Host>(&self, mark: &mut Mark<H>, engine: Engine) -> Checked<(), H> {
        let problem =
            |problem: String| H::error(mark.span, format!("`{}` {problem}", mark.written));
        let reaches_out = match mark.start {
            Start::Top => true,
            Start::Up(up) => up >= self.open.len(),
        };
        let is_left_to_the_match = (self.is_embedded && reaches_out)
            || (engine == Engine::Interpreter && mark.is_computed && !self.open.is_empty());
        if !is_left_to_the_match {
            mark.target = self.target(mark, engine).map_err(problem)?;
        }
        Ok(())
    }

    fn target<H: Host>(&self, mark: &Mark<H>, engine: Engine) -> Result<Target, String> {
        // The interpreter follows a mark as it matches, and so can follow some that have no target.
        let is_followed = engine == Engine::Interpreter;
        let (steps, ends_in_zero) = match mark.steps.as_slice() {
            [steps @ .., 0] if !mark.is_computed => (steps, true),
            steps => (steps, false),
        };
        if steps.contains(&0) {
            return Err("has a step after 0, which is a whole list; drop the 0".into());
        }
        let is_whole = steps.is_empty() && !mark.is_computed;
        if is_whole && self.is_finished && matches!(mark.start, Start::Top | Start::Up(0)) {
            return Ok(Target::Match);
        }
        if self.open.is_empty() {
            return Err(
                "has no elements to count: the pattern is not one list or sequence; bind a name"
                    .into(),
            );
        }
        let mut depth = match mark.start {
            Start::Top => 0,
            Start::Up(up) => (self.open.len() - 1)
                .checked_sub(up)
                .ok_or("goes above the top level; remove a dot")?,
        };
        if is_whole {
            return Ok(Target::Row(self.open[depth].row));
        }

        let mut steps = steps.iter().copied();
        let mut part = loop {
            let level = &self.open[depth];
            let Some(step) = steps.next() else {
                return if mark.is_computed {
                    among(&level.done)
                } else if ends_in_zero {
                    Ok(Target::Row(level.row))
                } else if is_followed && self.may_look_ahead {
                    Ok(Target::Later(level.row))
                } else {
                    Err("is the element that it stands in; mark an earlier one".into())
                };
            };
            let index = step.unsigned_abs() - 1;
            if step < 0 || index < level.done.len() || index >= level.counted.len() {
                break pick(&level.done, step, level.counted.len())?;
            }
            let goes_in = index == level.done.len() && depth + 1 < self.open.len();
            if !goes_in {
                let is_last = steps.len() == 0 && !mark.is_computed && !ends_in_zero;
                return if self.may_look_ahead && (is_last || is_followed) {
                    Ok(Target::Later(level.counted[index]))
                } else {
                    Err("points forward, at an element that has not matched yet; mark one to its left".into())
                };
            }
            depth += 1;
        };
        for step in steps {
            if part.is_computed {
                return Ok(Target::Element(part.node));
            }
            let parts = inside(part)?;
            part = pick(parts, step, parts.len())?;
        }
        if mark.is_computed {
            among(inside(part)?)
        } else if ends_in_zero && !(is_followed && (part.is_computed || part.inside.is_some())) {
            let no_list = "ends in 0 where there is no sub-list; drop the 0";
            Ok(Target::Row(part.list.ok_or(no_list)?))
        } else {
            Ok(Target::Element(part.node))
        }
    }
}

fn inside(part: &Part) -> Result<&[Part], String> {
    part.inside.as_deref().ok_or_else(|| {
        "goes into an element that is no sub-pattern; drop the last step, or bind a name".into()
    })
}

fn among(parts: &[Part]) -> Result<Target, String> {
    if parts.is_empty() {
        return Err("has no earlier element to choose; move it to the right".into());
    }
    Ok(Target::Among(parts.iter().map(|part| part.node).collect()))
}

fn pick(done: &[Part], step: isize, counted: usize) -> Result<&Part, String> {
    let index = if step < 0 {
        done.len().checked_sub(step.unsigned_abs())
    } else {
        Some(step.unsigned_abs() - 1)
    };
    index.and_then(|index| done.get(index)).ok_or_else(|| {
        match (step < 0, if step < 0 { done.len() } else { counted }) {
            (_, 0) => "is out of range: there is no element to mark here".into(),
            (true, count) => format!("is out of range: count back from -1 to -{count}"),
            (false, count) => {
                format!("is out of range: the elements there count from 1 to {count}")
            }
        }
    })
}

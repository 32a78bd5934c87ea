//! `replace!` on lists: rebuilding only the cells that lead to a changed part.

use smallvec::SmallVec;

use crate::replace::{Edit, Editable};
use crate::Value;

/// One step from a node toward a part of it.
#[derive(Clone, Copy, Debug)]
pub enum Turn {
    /// To the element with this index.
    Element(usize),
    /// To the node with this number in pre-order.
    Subtree(usize),
}

/// Which elements of the list at the end of a path are meant.
#[derive(Clone, Copy, Debug)]
pub enum Part {
    /// The node itself, as an element of the list that holds it.
    Node,
    Run(usize, usize),
    /// Everything from this index on, a dotted tail included.
    Tail(usize),
}

/// A part of a list subject.
#[derive(Clone, Debug)]
pub struct Site {
    path: SmallVec<[Turn; 4]>,
    part: Part,
}

#[inline]
#[must_use]
pub fn site(path: &[Turn], part: Part) -> Site {
    Site {
        path: path.into(),
        part,
    }
}

/// A site by indices alone: the list at `path`, from `start` up to `end`.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Span {
    /// The path with `start` added, so that spans sort in reading order.
    path_and_start: Vec<usize>,
    end: End,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum End {
    Before(usize),
    Tail,
}

impl Site {
    /// The subject counts as element 0 of a list around it, so that it too is a run.
    fn locate(&self, subject: &Value) -> Span {
        let mut path = vec![0];
        let mut node = subject;
        for (done, turn) in self.path.iter().enumerate() {
            let known = path.len();
            match *turn {
                Turn::Element(index) => path.push(index),
                Turn::Subtree(number) => path.extend(path_to_subtree(node, number)),
            }
            if self.path[done + 1..]
                .iter()
                .any(|turn| matches!(turn, Turn::Subtree(_)))
            {
                node = path[known..]
                    .iter()
                    .fold(node, |list, &index| list.iter().nth(index).unwrap_or(list));
            }
        }
        let (start, end) = match self.part {
            Part::Node => path
                .pop()
                .map_or((0, End::Tail), |index| (index, End::Before(index + 1))),
            Part::Run(start, end) => (start, End::Before(end)),
            Part::Tail(start) => (start, End::Tail),
        };
        path.push(start);
        Span {
            path_and_start: path,
            end,
        }
    }
}

fn path_to_subtree(root: &Value, number: usize) -> Vec<usize> {
    let mut open: Vec<(usize, &Value)> = Vec::new();
    let mut node = root;
    for _ in 0..number {
        let mut next = (0, node);
        node = loop {
            if let Some((first, siblings)) = next.1.as_pair() {
                open.push((next.0, siblings));
                break first;
            }
            let Some((index, siblings)) = open.pop() else {
                return Vec::new();
            };
            next = (index + 1, siblings);
        };
    }
    open.into_iter().map(|(index, _)| index).collect()
}

/// A list that is being copied up to its next change.
struct Rebuilt {
    copied: Vec<Value>,
    rest: Value,
    /// The index in the old list at which `rest` starts.
    index: usize,
}

impl Rebuilt {
    fn new(list: Value) -> Self {
        Self {
            copied: Vec::new(),
            rest: list,
            index: 0,
        }
    }

    fn take(&mut self) -> Option<Value> {
        let (first, rest) = self
            .rest
            .as_pair()
            .map(|(first, rest)| (first.clone(), rest.clone()))?;
        self.rest = rest;
        self.index += 1;
        Some(first)
    }

    fn copy_to(&mut self, index: usize) {
        while self.index < index {
            let Some(element) = self.take() else { return };
            self.copied.push(element);
        }
    }

    fn finish(self) -> Value {
        Value::prepend(self.copied, self.rest)
    }
}

/// The lists from the one around the subject down to the one being changed.
struct Rebuilding {
    outer: Vec<Rebuilt>,
    current: Rebuilt,
}

impl Rebuilding {
    fn close_to(&mut self, depth: usize) {
        while self.outer.len() > depth {
            let Some(parent) = self.outer.pop() else {
                return;
            };
            let child = std::mem::replace(&mut self.current, parent);
            self.current.copied.push(child.finish());
        }
    }

    fn move_to(&mut self, path: &[usize]) {
        let shared = self
            .outer
            .iter()
            .zip(path)
            .take_while(|(list, index)| list.index == **index + 1)
            .count();
        self.close_to(shared);
        for &index in &path[shared..] {
            self.current.copy_to(index);
            let child = Rebuilt::new(self.current.take().unwrap_or_default());
            self.outer.push(std::mem::replace(&mut self.current, child));
        }
    }
}

impl Editable for Value {
    type Site = Site;
    /// The list of the new elements, or the new tail.
    type New = Value;

    fn apply(&mut self, edits: Vec<Edit<Self>>) {
        let mut spans: Vec<_> = edits
            .into_iter()
            .map(|(site, new)| (site.locate(self), new))
            .collect();
        spans.sort_by(|(a, _), (b, _)| a.cmp(b));

        let around = Value::cons(self.clone(), Value::nil());
        let mut lists = Rebuilding {
            outer: Vec::new(),
            current: Rebuilt::new(around),
        };
        for (span, new) in spans {
            let Some((&start, path)) = span.path_and_start.split_last() else {
                continue;
            };
            lists.move_to(path);
            let list = &mut lists.current;
            list.copy_to(start);
            match span.end {
                End::Before(end) => {
                    while list.index < end && list.take().is_some() {}
                    list.copied.extend(new.iter().cloned());
                }
                End::Tail => list.rest = new,
            }
        }
        lists.close_to(0);
        let around = lists.current.finish();
        *self = match around.as_pair() {
            Some((only, rest)) if rest.is_nil() => only.clone(),
            _ => around,
        };
    }
}

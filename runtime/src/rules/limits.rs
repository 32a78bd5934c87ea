//! How much work a run of rules may do, and the error when it does more.

use std::fmt;

/// Bounds on one call of `apply` or `normalize`, with all the calls that its rules make.
///
/// The defaults stop a runaway set within seconds, in at most 480 MB of cells and 384 MiB of stack.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    /// Rules fired. The default is 10 million.
    pub steps: u64,
    /// Rules waiting for the result of another. The default is 2²⁰.
    ///
    /// It also caps their stack, at 384 bytes a level or 64 MiB if that is more, so a set with
    /// large frames stops sooner. The depth of the term itself does not count.
    pub depth: usize,
    /// List cells built by formats, freed since or not. The default is 20 million, or 480 MB.
    ///
    /// For typed rules: the elements of formats, or the nodes that are built or copied.
    /// A walk such as `#deep` counts here too, when it comes to a shared part again.
    pub cells: u64,
}

impl Limits {
    /// No bound but the machine's memory.
    pub const NONE: Self = Self {
        steps: u64::MAX,
        depth: usize::MAX,
        cells: u64::MAX,
    };
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            steps: 10_000_000,
            depth: 1 << 20,
            cells: 20_000_000,
        }
    }
}

/// One of the [`Limits`], with the value it had.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
    /// [`Limits::steps`].
    Steps(u64),
    /// [`Limits::depth`].
    Depth(usize),
    /// [`Limits::cells`].
    Cells(u64),
}

/// Why a run of rules stopped before it had a result.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RuleError(Box<Cause>);

#[derive(Clone, Debug, PartialEq, Eq)]
enum Cause {
    Limit {
        limit: Limit,
        work: Work,
        last_rules: Vec<String>,
    },
    Other(String),
}

/// What a run was doing when it passed a limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Work {
    Rewriting,
    Revisiting,
}

impl RuleError {
    pub(super) fn passed(limit: Limit, last_rules: Vec<String>) -> Self {
        Self(Box::new(Cause::Limit {
            limit,
            work: Work::Rewriting,
            last_rules,
        }))
    }

    pub(super) fn passed_in_revisits(cells: u64) -> Self {
        Self(Box::new(Cause::Limit {
            limit: Limit::Cells(cells),
            work: Work::Revisiting,
            last_rules: Vec::new(),
        }))
    }

    pub(super) fn set_last_rules(&mut self, labels: Vec<String>) {
        if let Cause::Limit { last_rules, .. } = &mut *self.0 {
            *last_rules = labels;
        }
    }

    /// An error of a rule's own, which its Rust code can raise with `?`.
    pub fn other(message: impl fmt::Display) -> Self {
        Self(Box::new(Cause::Other(message.to_string())))
    }

    /// The limit that was passed, unless this is a rule's own error.
    #[must_use]
    pub fn limit(&self) -> Option<Limit> {
        match *self.0 {
            Cause::Limit { limit, .. } => Some(limit),
            Cause::Other(_) => None,
        }
    }

    /// The labels of up to four rules that fired last before the limit, the latest last.
    #[must_use]
    pub fn last_rules(&self) -> &[String] {
        match &*self.0 {
            Cause::Limit { last_rules, .. } => last_rules,
            Cause::Other(_) => &[],
        }
    }
}

impl fmt::Display for RuleError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (limit, work, last_rules) = match &*self.0 {
            Cause::Limit {
                limit,
                work,
                last_rules,
            } => (limit, work, last_rules),
            Cause::Other(message) => return f.write_str(message),
        };
        match limit {
            Limit::Steps(steps) => write!(f, "rewriting passed the limit of {steps} steps")?,
            Limit::Depth(depth) => write!(f, "rewriting passed the depth limit of {depth}")?,
            Limit::Cells(cells) if *work == Work::Revisiting => write!(
                f,
                "rewriting passed the limit of {cells} cells, as a shared part counts once for each path to it"
            )?,
            Limit::Cells(cells) => write!(f, "rewriting passed the limit of {cells} cells built")?,
        }
        if !last_rules.is_empty() {
            write!(f, "; last rules fired: {}", last_rules.join(", "))?;
        }
        // Whoever has set a limit knows how to.
        let default = Limits::default();
        let field = match *limit {
            Limit::Steps(steps) if steps == default.steps => "steps",
            Limit::Depth(depth) if depth == default.depth => "depth",
            Limit::Cells(cells) if cells == default.cells => "cells",
            _ => return Ok(()),
        };
        write!(
            f,
            "; if the rules do end, lift it with `.with_limits(Limits::NONE)`, or with a larger `Limits::{field}`"
        )
    }
}

impl std::error::Error for RuleError {}

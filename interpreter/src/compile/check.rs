//! The names and marks that expressions and formats use.

use crate::error::{Checked, Mistake};
use crate::marks::{places, resolve};
use crate::program::{Binding, Level, Program, Site, in_scope};
use crate::tree::{Expr, Extent, Mark, Part, Shape, Term, with_stack};

struct Uses<'t, 'n> {
    names: &'n [Binding],
    newest: Option<usize>,
    /// How many `#each` are around this place.
    walks: usize,
    is_in_expr: bool,
    marks: Vec<&'t Mark>,
}

/// Checks the names of an expression, and gives its marks.
pub(super) fn marks_in_expr<'t>(
    expr: &'t Expr,
    names: &[Binding],
    newest: Option<usize>,
) -> Checked<Vec<&'t Mark>> {
    let mut uses = Uses {
        names,
        newest,
        walks: 0,
        is_in_expr: false,
        marks: Vec::new(),
    };
    uses.expr(expr)?;
    Ok(uses.marks)
}

pub(crate) fn check_format(parts: &[Part], program: &Program) -> Checked<()> {
    let Program {
        names, levels, end, ..
    } = program;
    let mut uses = Uses {
        names,
        newest: end.newest_name,
        walks: 0,
        is_in_expr: false,
        marks: Vec::new(),
    };
    parts.iter().try_for_each(|part| uses.part(part))?;
    uses.marks
        .into_iter()
        .try_for_each(|mark| check_mark(mark, levels, end, false))
}

/// A mark with a computed step can be checked only when it is used.
pub(super) fn check_mark(
    mark: &Mark,
    levels: &[Level],
    site: &Site,
    sees_later: bool,
) -> Checked<()> {
    let is_whole = matches!(&mark.steps[..], [only] if only.as_int() == Some(0));
    if !is_whole
        && site
            .levels
            .first()
            .is_some_and(|&(top, _)| levels[top].is_implied)
    {
        return Err(Mistake::new(
            mark.at,
            "the pattern is not a list, so marks have nothing to count",
        )
        .help("bind a name, or write `#0`"));
    }
    let Some(steps) = mark
        .steps
        .iter()
        .map(Expr::as_int)
        .collect::<Option<Vec<_>>>()
    else {
        return Ok(());
    };
    let around: Vec<_> = places(levels, None, site).collect();
    resolve(&around, mark.dots, &steps, sees_later)
        .map(drop)
        .map_err(|message| {
            Mistake::new(mark.at, message)
                .help("marks count elements from 1, leave out tests, and look only to their left")
        })
}

impl<'t, 'n> Uses<'t, 'n> {
    fn find(&self, at: usize, name: &str) -> Checked<&'n Binding> {
        let bound = || in_scope(self.names, self.newest);
        bound()
            .find(|binding| &*binding.name == name)
            .ok_or_else(|| {
                Mistake::new(at, format!("`{name}` is not bound here"))
                    .help(format!(
                        "bind it further left in the pattern; the symbol is `'{name}`"
                    ))
                    .suggest(name, bound().map(|binding| &*binding.name))
            })
    }

    fn mark(&mut self, mark: &'t Mark) -> Checked<()> {
        self.marks.push(mark);
        mark.steps.iter().try_for_each(|step| self.expr(step))
    }

    fn expr(&mut self, expr: &'t Expr) -> Checked<()> {
        with_stack(|| match &expr.term {
            Term::Constant(_) => Ok(()),
            Term::Name(name) => self.find(expr.at, name).map(drop),
            Term::Mark(mark) => self.mark(mark),
            Term::Not(inner) => self.expr(inner),
            Term::Call(function, all)
                if function.is_builtin("is_some") || function.is_builtin("is_none") =>
            {
                all.iter().try_for_each(|inner| self.optional(inner))
            }
            Term::Call(_, all) | Term::All(all) | Term::AnyOf(all) => {
                all.iter().try_for_each(|inner| self.expr(inner))
            }
            Term::List(list) => {
                let outer = std::mem::replace(&mut self.is_in_expr, true);
                self.part(list)?;
                self.is_in_expr = outer;
                Ok(())
            }
        })
    }

    /// In the macros a name inside `#opt` is an `Option`. Here it is a list, and so never false.
    fn optional(&mut self, expr: &'t Expr) -> Checked<()> {
        match &expr.term {
            Term::Name(name) if self.find(expr.at, name)?.depth > self.walks => Err(Mistake::new(
                expr.at,
                format!("`{name}` is the list of its rounds"),
            )
            .help(format!("test it with `is_empty({name})`"))),
            _ => self.expr(expr),
        }
    }

    fn part(&mut self, part: &'t Part) -> Checked<()> {
        with_stack(|| match &part.shape {
            Shape::Literal(..) => Ok(()),
            Shape::Name(name, extent) => self.name(part.at, name, *extent),
            Shape::Mark(mark) => self.mark(mark),
            Shape::Computed(_, expr) => self.expr(expr),
            Shape::List { items, tail, .. } => items
                .iter()
                .chain(tail.as_deref())
                .try_for_each(|item| self.part(item)),
            Shape::Each(..) if self.is_in_expr => {
                Err(Mistake::new(part.at, "`#each` cannot stand in `list!`")
                    .help("a collected name is a list already: use `{name}` or `{..name}`"))
            }
            Shape::Each(body, names) => {
                self.walks += 1;
                body.iter().try_for_each(|item| self.part(item))?;
                self.walks -= 1;
                let is_walked = |name| {
                    self.find(part.at, name)
                        .is_ok_and(|it| it.depth > self.walks)
                };
                if names.iter().any(|name| is_walked(name)) {
                    return Ok(());
                }
                Err(Mistake::new(part.at, "this `#each` has nothing to walk")
                    .help("use a name that is bound inside `#many` or `#opt`"))
            }
        })
    }

    fn name(&self, at: usize, name: &str, extent: Extent) -> Checked<()> {
        let binding = self.find(at, name)?;
        let marks = if binding.extent == Extent::Segment {
            "??"
        } else {
            "?"
        };
        let splices_rounds = (binding.extent, extent) == (Extent::Element, Extent::Segment);
        if binding.depth > self.walks + usize::from(splices_rounds) {
            return Err(
                Mistake::new(at, format!("`{name}` is collected by a repetition"))
                    .help(format!("walk it with `#each({marks}{name})`")),
            );
        }
        if (binding.extent, extent) == (Extent::Segment, Extent::Element) {
            return Err(
                Mistake::new(at, format!("`{name}` is a segment")).help(format!(
                    "splice it with `??{name}`, or make it a list with `(??{name})`"
                )),
            );
        }
        Ok(())
    }
}

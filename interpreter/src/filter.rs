//! A quick test that every element which matches a pattern passes. It allocates nothing.
//!
//! The `flip` command reads it too, to pass over the parts of a file that cannot match.

use flipmatch::Value;

use crate::tree::{Clause, Expr, Kind, Pat, Term, is_one_element, length_of_list};

#[derive(Debug, Default)]
pub enum Filter {
    #[default]
    Any,
    /// Anything but a pair.
    AnyAtom,
    Atom(Value),
    List(Box<ListFilter>),
    Either(Vec<Filter>),
}

#[derive(Debug)]
pub struct ListFilter {
    least: usize,
    most: usize,
    /// For the elements whose index is known.
    pub first: Vec<Filter>,
    /// For elements that must come later, in this order.
    pub later: Vec<Filter>,
}

impl Filter {
    /// `varies` tells the sub-patterns that have transforms, which may match anything.
    pub(crate) fn of(pat: &Pat, varies: &dyn Fn(&Pat) -> bool) -> Self {
        let of = |pat| Self::of(pat, varies);
        match &pat.unnamed().kind {
            Kind::Atom(literal) => Self::Atom(literal.value.clone()),
            Kind::Or(options) => Self::Either(options.iter().map(of).collect()),
            Kind::And(all) => all.first().map_or(Self::Any, of),
            Kind::List(elements, tail) if !varies(pat.unnamed()) => {
                let known = elements
                    .iter()
                    .take_while(|pat| is_one_element(pat) || !pat.is_counted())
                    .count();
                let (first, later) = elements.split_at(known);
                let filters = |all: &'_ [Pat]| -> Vec<Self> {
                    let single = all.iter().filter(|pat| is_one_element(pat));
                    single.map(|pat| Self::of(pat, varies)).collect()
                };
                let (mut first, mut later) = (filters(first), filters(later));
                while first.pop_if(|last| matches!(last, Self::Any)).is_some() {}
                later.retain(|filter| !matches!(filter, Self::Any));
                let length = length_of_list(elements, tail.as_deref());
                Self::List(Box::new(ListFilter {
                    least: length.least,
                    most: length.most.unwrap_or(usize::MAX),
                    first,
                    later,
                }))
            }
            _ => Self::Any,
        }
    }

    /// Narrows the filter of `?x if is_string(x)`, by the test that would be run first.
    pub(crate) fn with_guard(self, pat: &Pat, guard: &[Clause]) -> Self {
        match (&pat.kind, guard) {
            (Kind::Bind(binder, inner), [Clause::If(test), ..])
                if matches!(inner.kind, Kind::Any)
                    && fails_on_pairs(&test.expr, &binder.name.text) =>
            {
                Self::AnyAtom
            }
            _ => self,
        }
    }

    #[inline]
    pub(crate) fn admits(&self, value: &Value) -> bool {
        match self {
            Self::Any => true,
            Self::AnyAtom => value.is_atom(),
            Self::Atom(atom) => atom == value,
            Self::List(list) => list.admits(value),
            Self::Either(options) => any_admits(options, value),
        }
    }
}

/// Whether `test` is false, with no error and no effect, whenever `name` is a pair.
fn fails_on_pairs(test: &Expr, name: &str) -> bool {
    const TESTS: &str = "is_symbol is_string is_number is_int is_float starts_with ends_with \
        eq same_number lt le gt ge";
    let is_name = |it: &Expr| matches!(&it.term, Term::Name(used) if &*used.text == name);
    let is_atom = |it: &Expr| matches!(&it.term, Term::Constant(value) if value.is_atom());
    match &test.term {
        Term::All(all) => all.first().is_some_and(|it| fails_on_pairs(it, name)),
        Term::AnyOf(all) => all.iter().all(|it| fails_on_pairs(it, name)),
        Term::Call(function, arguments) => {
            TESTS.split(' ').any(|it| function.is_builtin(it))
                && arguments.iter().filter(|it| is_name(it)).count() == 1
                && arguments.iter().all(|it| is_name(it) || is_atom(it))
        }
        _ => false,
    }
}

fn any_admits(options: &[Filter], value: &Value) -> bool {
    for option in options {
        if option.admits(value) {
            return true;
        }
    }
    false
}

impl ListFilter {
    /// The lengths that a list may have, its dotted tail aside.
    #[must_use]
    pub fn lengths(&self) -> std::ops::RangeInclusive<usize> {
        self.least..=self.most
    }

    fn admits(&self, list: &Value) -> bool {
        let length = list.len();
        if !self.lengths().contains(&length) || length == 0 && !list.is_nil() {
            return false;
        }
        let mut elements = list.iter();
        for (filter, element) in self.first.iter().zip(&mut elements) {
            if !filter.admits(element) {
                return false;
            }
        }
        'filters: for filter in &self.later {
            for element in &mut elements {
                if filter.admits(element) {
                    continue 'filters;
                }
            }
            return false;
        }
        true
    }
}

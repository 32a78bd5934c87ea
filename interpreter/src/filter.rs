//! A quick test that every element which matches a pattern passes. It allocates nothing.
//!
//! The `flip` command reads it too, to pass over the parts of a file that cannot match.

use flipmatch::Value;

use crate::tree::{Kind, Pat, is_one_element, length_of_list};

#[derive(Debug, Default)]
pub enum Filter {
    #[default]
    Any,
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

    #[inline]
    pub(crate) fn admits(&self, value: &Value) -> bool {
        match self {
            Self::Any => true,
            Self::Atom(atom) => atom == value,
            Self::List(list) => list.admits(value),
            Self::Either(options) => any_admits(options, value),
        }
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

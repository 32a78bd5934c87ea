//! A quick test that every element which matches a pattern passes. It allocates nothing.
//!
//! The `flip` command reads it too, to pass over the parts of a file that cannot match.

use flipmatch::Value;

use crate::tree::{Form, Node, Width, head_of, with_stack};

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
    width: Width,
    /// For the elements whose index is known.
    pub first: Vec<Filter>,
    /// For elements that must come later, in this order.
    pub later: Vec<Filter>,
}

impl Filter {
    /// `varies` tells the heads that have transforms: such a sub-pattern may match anything.
    pub(crate) fn of(node: &Node, varies: &dyn Fn(&Value) -> bool) -> Self {
        let of = |node| Self::of(node, varies);
        with_stack(|| match &node.unnamed().form {
            Form::Literal(atom) => Self::Atom(atom.clone()),
            Form::Or(options) => Self::Either(options.iter().map(of).collect()),
            Form::And(all) => all.first().map_or(Self::Any, of),
            Form::List(elements) if !head_of(elements).is_some_and(varies) => {
                let known = elements
                    .iter()
                    .take_while(|node| node.is_one_element() || !node.is_counted())
                    .count();
                let (first, later) = elements.split_at(known);
                let filters = |nodes: &'_ [Node]| -> Vec<Self> {
                    let single = nodes.iter().filter(|node| node.is_one_element());
                    single.map(|node| Self::of(node, varies)).collect()
                };
                let (mut first, mut later) = (filters(first), filters(later));
                while first.pop_if(|last| matches!(last, Self::Any)).is_some() {}
                later.retain(|filter| !matches!(filter, Self::Any));
                Self::List(Box::new(ListFilter {
                    width: Width::of(elements),
                    first,
                    later,
                }))
            }
            _ => Self::Any,
        })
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
        let Width { least, fixed } = self.width;
        least..=if fixed { least } else { usize::MAX }
    }

    fn admits(&self, list: &Value) -> bool {
        let (length, Width { least, fixed }) = (list.len(), self.width);
        if length < least || fixed && length > least || length == 0 && !list.is_nil() {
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

//! A tree as one flat list with its brackets as symbols, which is how FLIP edits structure.

use std::error::Error;
use std::fmt;

use super::{Step, Value, Walk};

const OPEN: &str = "L*";
const CLOSE: &str = "R*";
const DOT: &str = ".";

/// The atoms of `tree` in order, with the symbols `L*` and `R*` for its brackets, the outer pair
/// included, and the symbol `.` before a dotted tail.
///
/// A symbol of the tree's own that is one of those three, with or without more stars after it,
/// gains a star. So the brackets always balance, and [`unflatten`] gives back any tree.
///
/// ```
/// use flipmatch::{flatten, unflatten, Value};
///
/// let tree = Value::prepend_array([Value::symbol("A"), Value::nil()], Value::nil());
/// assert_eq!(flatten(&tree).to_string(), "(L* A L* R* R*)");
/// assert_eq!(unflatten(&flatten(&tree)), Ok(tree));
/// ```
#[must_use]
pub fn flatten(tree: &Value) -> Value {
    Walk::new(tree)
        .within_limits()
        .flat_map(|step| match step {
            Step::Open => [Some(Value::symbol(OPEN)), None],
            Step::Atom(atom) => [Some(add_star(atom)), None],
            Step::Tail(atom) => [Some(Value::symbol(DOT)), Some(add_star(atom))],
            Step::Close => [Some(Value::symbol(CLOSE)), None],
        })
        .flatten()
        .collect()
}

/// The tree that [`flatten`] would turn into `flat`. An element that is itself a list goes in as
/// it stands.
///
/// # Errors
/// If `flat` is not a list that spells exactly one tree. The error says at which element.
pub fn unflatten(flat: &Value) -> Result<Value, UnflattenError> {
    if !flat.is_list() {
        return Err(UnflattenError::NotAList);
    }
    let mut items = Vec::new();
    let mut open = Vec::<OpenList>::new();
    for (index, element) in flat.iter().enumerate() {
        if element.is_symbol_named(CLOSE) {
            let list = open.pop().ok_or(UnflattenError::Unopened { index })?;
            list.close(&mut items)?;
        } else if element.is_symbol_named(DOT) {
            match open.last_mut() {
                Some(list) if list.dot.is_none() && items.len() > list.first_item => {
                    list.dot = Some(Dot {
                        index,
                        tail_item: items.len(),
                    });
                }
                _ => return Err(UnflattenError::MisplacedDot { index }),
            }
        } else if open.is_empty() && !items.is_empty() {
            return Err(UnflattenError::Trailing { index });
        } else if element.is_symbol_named(OPEN) {
            open.push(OpenList {
                index,
                first_item: items.len(),
                dot: None,
            });
        } else {
            items.push(remove_star(element));
        }
    }
    match open.last() {
        Some(list) => Err(UnflattenError::Unclosed { index: list.index }),
        None => items.pop().ok_or(UnflattenError::Empty),
    }
}

/// Any part of a flattened list as text, with its brackets as brackets, balanced or not. This is
/// FLIP's `FPRINT`.
///
/// ```
/// use flipmatch::{list, print_flat};
///
/// let flat = list!(A (B C) D).flatten();
/// assert_eq!(print_flat(&flat), "(A (B C) D)");
/// assert_eq!(print_flat(flat.iter().skip(4)), "C) D)");
/// ```
#[must_use]
pub fn print_flat<'v>(elements: impl IntoIterator<Item = &'v Value>) -> String {
    let (mut text, mut is_first) = (String::new(), true);
    for element in elements {
        if !is_first && !element.is_symbol_named(CLOSE) {
            text.push(' ');
        }
        is_first = element.is_symbol_named(OPEN);
        match element.as_symbol() {
            Some(OPEN) => text.push('('),
            Some(CLOSE) => text.push(')'),
            Some(DOT) => text.push('.'),
            _ => text.push_str(&remove_star(element).to_string()),
        }
    }
    text
}

struct OpenList {
    index: usize,
    first_item: usize,
    dot: Option<Dot>,
}

struct Dot {
    index: usize,
    tail_item: usize,
}

impl OpenList {
    /// Replaces this list's items, which are the last of `items`, with the list.
    fn close(self, items: &mut Vec<Value>) -> Result<(), UnflattenError> {
        let tail = match self.dot {
            None => Value::nil(),
            Some(dot) if items.len() == dot.tail_item + 1 => items.remove(dot.tail_item),
            Some(Dot { index, .. }) => return Err(UnflattenError::MisplacedDot { index }),
        };
        let list = Value::prepend(items.drain(self.first_item..), tail);
        items.push(list);
        Ok(())
    }
}

/// The name of a symbol that is a marker followed by any number of stars.
fn marker_like(atom: &Value) -> Option<&str> {
    atom.as_symbol().filter(|name| {
        [OPEN, CLOSE, DOT]
            .iter()
            .filter_map(|marker| name.strip_prefix(marker))
            .any(|rest| rest.bytes().all(|byte| byte == b'*'))
    })
}

fn add_star(atom: &Value) -> Value {
    marker_like(atom).map_or_else(|| atom.clone(), |name| Value::symbol(&format!("{name}*")))
}

fn remove_star(atom: &Value) -> Value {
    let name = marker_like(atom).and_then(|name| name.strip_suffix('*'));
    name.map_or_else(|| atom.clone(), Value::symbol)
}

impl Value {
    /// See [`flatten`].
    #[must_use]
    pub fn flatten(&self) -> Self {
        flatten(self)
    }

    /// See [`unflatten`].
    ///
    /// # Errors
    /// If this is not a list that spells exactly one tree.
    pub fn unflatten(&self) -> Result<Self, UnflattenError> {
        unflatten(self)
    }
}

/// Why a list is not a flattened tree. An `index` counts the list's elements from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum UnflattenError {
    /// An `L*` has no `R*`.
    Unclosed {
        /// Where the innermost such `L*` is.
        index: usize,
    },
    /// An `R*` has no `L*`.
    Unopened {
        /// Where the `R*` is.
        index: usize,
    },
    /// More follows the first whole tree.
    Trailing {
        /// Where it starts.
        index: usize,
    },
    /// A `.` is not between a list's elements and its one tail.
    MisplacedDot {
        /// Where the `.` is.
        index: usize,
    },
    /// The list has no elements.
    Empty,
    /// The value is an atom or a dotted list.
    NotAList,
}

impl fmt::Display for UnflattenError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unclosed { index } => write!(f, "the `L*` at index {index} has no `R*`"),
            Self::Unopened { index } => write!(f, "the `R*` at index {index} has no `L*`"),
            Self::Trailing { index } => {
                write!(
                    f,
                    "a second tree starts at index {index}; put `L*` and `R*` around both"
                )
            }
            Self::MisplacedDot { index } => {
                write!(
                    f,
                    "the `.` at index {index} needs elements before it and one after it"
                )
            }
            Self::Empty => f.write_str("the empty list spells no tree; `()` is `(L* R*)`"),
            Self::NotAList => f.write_str("only a proper list can be unflattened"),
        }
    }
}

impl Error for UnflattenError {}

//! Between the model's terms and the types that patterns match and bind.

use std::collections::HashMap;
use std::sync::LazyLock;

use flipmatch::{Items, Leftover, Segment, Sequence, Tree, Value};
use flipmatch_model::term::SPELLINGS;
pub use flipmatch_model::term::Term;

/// The element of slices that nest.
#[derive(Clone, Debug, PartialEq)]
pub enum Item {
    A,
    B,
    C,
    D,
    Group(Vec<Item>),
    Pair(Box<Item>, Box<Item>),
}

/// A tree of the user's own, whose lists are slices.
#[derive(PartialEq)]
pub enum Node {
    Leaf(Value),
    Branch(Vec<Node>),
}

impl Tree for Node {
    type Items<'a> = &'a [Node];

    fn items(&self) -> Option<&[Node]> {
        if let Self::Branch(items) = self {
            Some(items)
        } else {
            None
        }
    }

    fn as_symbol(&self) -> Option<&str> {
        self.leaf()?.as_symbol()
    }

    fn as_int(&self) -> Option<i64> {
        self.leaf()?.as_int()
    }

    fn as_float(&self) -> Option<f64> {
        self.leaf()?.as_float()
    }

    fn as_str(&self) -> Option<&str> {
        self.leaf()?.as_str()
    }
}

impl Node {
    fn leaf(&self) -> Option<&Value> {
        if let Self::Leaf(atom) = self {
            Some(atom)
        } else {
            None
        }
    }
}

static SPECIAL: LazyLock<[(char, Value); SPELLINGS.len()]> = LazyLock::new(|| {
    SPELLINGS.map(|(letter, text)| (letter, text.parse().expect("every spelling reads")))
});

/// A subject, or an element of one.
pub trait Make {
    fn make(term: &Term) -> Self;
}

#[must_use]
pub fn make<T: Make>(term: &Term) -> T {
    T::make(term)
}

impl Make for Value {
    fn make(term: &Term) -> Self {
        value(term, &mut HashMap::new())
    }
}

/// Lists that the term shares are shared in the value too, for `#same` to see.
fn value(term: &Term, made: &mut HashMap<*const Term, Value>) -> Value {
    match term {
        Term::Atom(letter) => match SPECIAL.iter().find(|(special, _)| special == letter) {
            Some((_, special)) => special.clone(),
            None => Value::symbol(letter.encode_utf8(&mut [0; 4])),
        },
        Term::Number(number) => i64::try_from(*number).expect("numbers are small").into(),
        Term::List(items, tail) => {
            if let Some(known) = made.get(&items.as_ptr()) {
                return known.clone();
            }
            let tail = tail
                .as_ref()
                .map_or_else(Value::nil, |tail| value(tail, made));
            let list = items
                .iter()
                .rfold(tail, |rest, item| Value::cons(value(item, made), rest));
            made.insert(items.as_ptr(), list.clone());
            list
        }
        Term::Pair(_) => unreachable!("only slices hold pairs"),
    }
}

impl Make for Node {
    fn make(term: &Term) -> Self {
        match term {
            Term::List(..) => Self::Branch(make(term)),
            atom => Self::Leaf(make(atom)),
        }
    }
}

impl Make for Item {
    fn make(term: &Term) -> Self {
        match term {
            Term::Atom('a') => Self::A,
            Term::Atom('b') => Self::B,
            Term::Atom('c') => Self::C,
            Term::Atom('d') => Self::D,
            Term::List(..) => Self::Group(make(term)),
            Term::Pair(fields) => {
                Self::Pair(Box::new(make(&fields[0])), Box::new(make(&fields[1])))
            }
            other => unreachable!("{other:?} is not an item"),
        }
    }
}

impl<T: Make> Make for Vec<T> {
    fn make(term: &Term) -> Self {
        term.spliced().iter().map(make).collect()
    }
}

impl Make for String {
    fn make(term: &Term) -> Self {
        term.spliced().iter().map(make::<char>).collect()
    }
}

/// Anything that a pattern binds or a macro returns.
pub trait Show {
    fn show(&self) -> Term;
}

macro_rules! letters {
    ($($letter:ty),*) => {$(
        impl Make for $letter {
            fn make(term: &Term) -> Self {
                let Term::Atom(letter) = term else { unreachable!("{term:?} is not a letter") };
                u32::from(*letter).try_into().expect("the letter fits")
            }
        }

        impl Show for $letter {
            fn show(&self) -> Term {
                Term::Atom(char::from_u32(u32::from(*self)).expect("it was made from a letter"))
            }
        }
    )*};
}
letters!(u8, u16, u32, char);

macro_rules! show {
    ($([$($generics:tt)*] $shown:ty => |$it:ident| $term:expr;)*) => {$(
        impl<$($generics)*> Show for $shown {
            fn show(&self) -> Term {
                let $it = self;
                $term
            }
        }
    )*};
}
show! {
    [] Term => |it| it.clone();
    [] () => |_it| Term::list([]);
    [] bool => |it| Term::Number((*it).into());
    [] usize => |it| Term::Number(*it);
    [] str => |it| Term::list(it.chars().map(Term::Atom));
    [] String => |it| it.as_str().show();
    [] Node => |it| match it { Node::Leaf(atom) => atom.show(), Node::Branch(items) => items.show() };
    ['a, T: Show, I: Items<'a, T>] Segment<'a, T, I> => |it| Term::list(it.iter().map(Show::show));
    [S: Sequence<Item: Show>, const N: usize] Leftover<S, N> => |it| Term::list(it.iter().map(|item| item.show()));
    [T: Show] [T] => |it| Term::list(it.iter().map(Show::show));
    [T: Show] Vec<T> => |it| it.as_slice().show();
    [T: Show] Option<T> => |it| it.as_slice().show();
    [T: Show + ?Sized] &T => |it| T::show(it);
}

impl Show for Value {
    fn show(&self) -> Term {
        let (mut items, mut rest) = (Vec::new(), self);
        while let (Some(first), Some(others)) = (rest.car(), rest.cdr()) {
            items.push(first.show());
            rest = others;
        }
        if items.is_empty() && !rest.is_nil() {
            return atom(rest);
        }
        Term::List(items.into(), (!rest.is_nil()).then(|| atom(rest).into()))
    }
}

fn atom(value: &Value) -> Term {
    if let Some(number) = value.as_int() {
        return Term::Number(number.try_into().expect("no number is negative"));
    }
    match value.as_symbol() {
        // The interpreter's truth values.
        Some(truth @ ("true" | "false")) => (truth == "true").show(),
        Some(letter) if letter.len() == 1 => Term::Atom(letter.as_bytes()[0].into()),
        _ => {
            let special = SPECIAL.iter().find(|(_, special)| special == value);
            Term::Atom(special.expect("a subject or a format holds it").0)
        }
    }
}

impl Show for Item {
    fn show(&self) -> Term {
        match self {
            Self::A => Term::Atom('a'),
            Self::B => Term::Atom('b'),
            Self::C => Term::Atom('c'),
            Self::D => Term::Atom('d'),
            Self::Group(items) => items.show(),
            Self::Pair(first, second) => Term::Pair([first.show(), second.show()].into()),
        }
    }
}

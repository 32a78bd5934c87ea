//! The macros as a host of the language, and the parts of the tree that only Rust has.

use std::fmt::{self, Display};

use flipmatch_syntax::tree::Atom;
use flipmatch_syntax::{Engine, Host, HostName, Size};
use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};

use super::access::{Access, Sight};
use super::code::Code;
use super::heads::Heads;
use super::levels::hole_number;
use crate::parse::cursor::is_punct;

/// Elements in one pattern.
const MOST_ELEMENTS: u32 = 500;
/// Patterns or formats inside one another.
const MOST_NESTING: usize = 48;

#[derive(Clone)]
pub struct Rust;

impl Host for Rust {
    const ENGINE: Engine = Engine::Compiler;

    type Tokens<'t> = crate::parse::cursor::Cursor<'t>;
    type Span = Span;
    type Error = syn::Error;
    type Name = Ident;
    type Code = Code;
    type Atom = Atom;
    type LetPattern = TokenStream;
    type Template = Template;
    type Callee = Callee;

    fn error(span: Span, message: impl Display) -> syn::Error {
        syn::Error::new(span, message)
    }

    fn admit(span: Span, size: Size) -> syn::Result<()> {
        let message = match size {
            Size::Elements(count) if count > MOST_ELEMENTS => format!(
                "a pattern holds at most {MOST_ELEMENTS} elements and names; move a part into `patterns!`"
            ),
            Size::Nesting(depth) if depth > MOST_NESTING => format!(
                "patterns and formats nest at most {MOST_NESTING} deep; move a part into `patterns!` or a variable"
            ),
            _ => return Ok(()),
        };
        Self::refuse(span, message)
    }

    fn symbol(name: &str) -> Atom {
        Atom::Symbol(name.to_owned())
    }

    fn atom(atom: &Atom) -> &Atom {
        atom
    }
}

impl HostName<Rust> for Ident {
    fn span(&self) -> Span {
        self.span()
    }
}

#[derive(Clone)]
pub struct Template {
    /// Hole `n` is the identifier [`hole`]`(n)`.
    pub tokens: TokenStream,
    pub text: String,
    pub against: Against,
    pub access: Access,
    pub sight: Sight,
    /// Whether the value has the very type that the template names, with nothing to see through.
    pub is_exact: bool,
}

/// What to match a Rust pattern against, so that it means what it would inside `[ … ]`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Against {
    /// A reference to the element.
    Reference,
    /// A slice of the element: strings, and constants that may be strings, see through no reference.
    Slice,
    /// The element itself, for a pattern that starts with `&`.
    Element,
}

impl Template {
    /// `tokens` with each hole replaced by the filling of its number.
    pub fn fill(tokens: TokenStream, fillings: &[TokenTree]) -> TokenStream {
        let fill = |token| match &token {
            TokenTree::Group(group) => {
                let mut inside = Self::fill(group.stream(), fillings);
                if group.delimiter() == Delimiter::Brace {
                    inside = shorthand(inside);
                }
                let mut filled = Group::new(group.delimiter(), inside);
                filled.set_span(group.span());
                filled.into()
            }
            TokenTree::Ident(word) => {
                let filling = hole_number(word).and_then(|index| fillings.get(index));
                let Some(mut filling) = filling.cloned() else {
                    return token;
                };
                // A wrong number of fields is reported at them.
                filling.set_span(filling.span().located_at(word.span()));
                filling
            }
            _ => token,
        };
        tokens.into_iter().map(fill).collect()
    }
}

/// `fields` with each `name: name` made `name`, as a lint asks.
fn shorthand(fields: TokenStream) -> TokenStream {
    let all = Vec::from_iter(fields);
    let fields = all.split_inclusive(|it| is_punct(it, ','));
    let short = fields.flat_map(|field| match field {
        [TokenTree::Ident(name), colon, TokenTree::Ident(value), ..]
            if is_punct(colon, ':')
                && name == value
                && field.get(3).is_none_or(|it| is_punct(it, ',')) =>
        {
            &field[2..]
        }
        _ => field,
    });
    short.cloned().collect()
}

impl PartialEq for Template {
    fn eq(&self, other: &Self) -> bool {
        self.text == other.text && self.is_exact == other.is_exact
    }
}

/// What the arguments of a call name its position by.
pub const CALLED_AT: &str = "called_at";

#[derive(Clone)]
pub enum Callee {
    Named {
        path: TokenStream,
        /// `::<…>`, or nothing.
        generics: TokenStream,
        /// Whether it is known to be a definition with no `->`.
        yields_nothing: bool,
        /// The form that was meant, should there be no such pattern.
        resembles: Option<&'static str>,
        /// For each argument that may be a pattern, that pattern, unchecked.
        passed: Vec<Option<super::Pat>>,
    },
    /// A definition of the same `patterns!` that has at most one result.
    Direct {
        function: Function,
        heads: Heads,
    },
    /// A pattern parameter of the definition that the call stands in.
    Parameter,
    Matcher,
    Closure,
}

impl Callee {
    pub fn passed(&self, argument: usize) -> Option<&super::Pat> {
        match self {
            Self::Named { passed, .. } => passed.get(argument)?.as_ref(),
            _ => None,
        }
    }
}

/// A definition that is called as a plain function.
#[derive(Clone)]
pub struct Function {
    pub name: Ident,
    pub generics: TokenStream,
}

impl PartialEq for Function {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name && self.generics.to_string() == other.generics.to_string()
    }
}

impl Display for Template {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

impl Display for Callee {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Named { path, generics, .. } => write!(f, "{path}{generics}"),
            Self::Direct { function, .. } => write!(f, "{}{}", function.name, function.generics),
            Self::Parameter | Self::Matcher | Self::Closure => f.write_str("with"),
        }
    }
}

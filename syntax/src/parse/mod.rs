//! Tokens to tree. Three notations share the `#` forms, the braced forms and the marks.

mod braced;
mod context;
mod flat;
mod formats;
mod forms;
mod habits;
mod list;
mod rules;
mod text;
mod tokens;

pub use habits::refuse_habit;
pub use tokens::{Bracket, Fragment, Marked, Place, Region, Sign, Tokens};

use crate::forms::Side;
use crate::tree::arms::{Arm, Body};
use crate::tree::code::{Clause, Count};
use crate::tree::{Growth, Kind, NodeId, Notation, Pat};
use crate::{Checked, Engine, Host, Size};

const ROUND: Region = Region::Inside(Bracket::Round);
const SQUARE: Region = Region::Inside(Bracket::Square);
const CURLY: Region = Region::Inside(Bracket::Curly);

pub struct Parser<H> {
    pub notation: Notation,
    /// Whether the slice notation is being read for a node pattern.
    pub is_in_node: bool,
    last_id: u32,
    /// `last_id` when the current pattern began.
    first_id: u32,
    nesting: usize,
    host: std::marker::PhantomData<H>,
}

impl<H> Default for Parser<H> {
    fn default() -> Self {
        Self {
            notation: Notation::List,
            is_in_node: false,
            last_id: 0,
            first_id: 0,
            nesting: 0,
            host: std::marker::PhantomData,
        }
    }
}

/// The notation that a whole pattern or format is written in. The interpreter has only lists.
pub fn notation_of<H: Host>(tokens: &H::Tokens<'_>) -> Notation {
    let mut ahead = tokens.clone();
    if H::ENGINE == Engine::Interpreter {
        Notation::List
    } else if ahead.opens(Bracket::Square).is_some() {
        Notation::Slice
    } else if ahead.eat_word("text") && ahead.opens(Bracket::Round).is_some() {
        Notation::Text
    } else {
        Notation::List
    }
}

/// Reads `x @ #expect("…", #call())` as `#expect("…", x @ #call())`, so that `x` binds the yield.
fn with_name_on_call<H: Host>(kind: Kind<H>) -> Kind<H> {
    fn is_call<H: Host>(pat: &Pat<H>) -> bool {
        match &pat.kind {
            Kind::Expect(_, inner) => is_call(inner),
            other => matches!(other, Kind::Call(..)),
        }
    }
    let Kind::Bind(binder, mut inner) = kind else {
        return kind;
    };
    match inner.kind {
        Kind::Expect(name, call) if is_call(&call) => {
            inner.kind = with_name_on_call(Kind::Bind(binder, call));
            Kind::Expect(name, inner)
        }
        _ => Kind::Bind(binder, inner),
    }
}

impl<H: Host> Parser<H> {
    pub fn node(&mut self, span: H::Span, kind: Kind<H>) -> Checked<Pat<H>, H> {
        self.last_id += 1;
        H::admit(span, Size::Elements(self.last_id - self.first_id))?;
        Ok(Pat {
            id: NodeId(self.last_id),
            span,
            kind: with_name_on_call(kind),
        })
    }

    /// Parses something that may hold others of its kind.
    pub fn nested<T>(
        &mut self,
        span: H::Span,
        parse: impl FnOnce(&mut Self) -> Checked<T, H>,
    ) -> Checked<T, H> {
        H::admit(span, Size::Nesting(self.nesting + 1))?;
        self.nesting += 1;
        let parsed = parse(self);
        self.nesting -= 1;
        parsed
    }

    /// A pattern and its `if`.
    pub fn head(&mut self, tokens: &mut H::Tokens<'_>) -> Checked<Arm<H>, H> {
        Ok(Arm {
            pattern: self.pattern_before(tokens, &["if"])?,
            guard: Self::guard(tokens)?,
            body: Body::None,
        })
    }

    /// Counts elements from 0 again.
    pub fn start_pattern(&mut self) {
        self.first_id = self.last_id;
    }

    /// A whole pattern in the current notation. It ends at `=>`, at a comma or at one of `words`.
    pub fn pattern_before(
        &mut self,
        tokens: &mut H::Tokens<'_>,
        words: &'static [&'static str],
    ) -> Checked<Pat<H>, H> {
        self.start_pattern();
        tokens.within(Region::Pattern(words), |tokens| {
            let span = tokens.span();
            if tokens.at_end() {
                tokens.error(match H::ENGINE {
                    Engine::Compiler => "expected a pattern: `( … )`, `[ … ]` or `text( … )`",
                    Engine::Interpreter => "expected a pattern",
                })
            } else if self.notation != Notation::List && tokens.eat_word("_") {
                let gap = self.node(span, Kind::Gap(Growth::ShortestFirst))?;
                self.node(span, Kind::Seq(vec![gap]))
            } else if notation_of::<H>(tokens) != self.notation {
                tokens.error(format!(
                    "all arms match one subject; write this pattern as {} too",
                    self.notation.brackets()
                ))
            } else if self.notation == Notation::List {
                self.list_element(tokens, Place::Elsewhere)
            } else {
                let outer = Self::outer_brackets(tokens);
                tokens.within(outer, |inside| self.group(span, inside))
            }
        })
    }

    /// Takes the word before the brackets of `text( … )`.
    fn outer_brackets(tokens: &mut H::Tokens<'_>) -> Region {
        if tokens.eat_word("text") {
            ROUND
        } else {
            SQUARE
        }
    }

    pub fn guard(tokens: &mut H::Tokens<'_>) -> Checked<Vec<Clause<H>>, H> {
        if !tokens.eat_word("if") {
            return Ok(Vec::new());
        }
        tokens.within(Region::Condition, |condition| condition.condition())
    }

    /// The elements of a list or slice pattern's group.
    pub fn elements(&mut self, tokens: &mut H::Tokens<'_>) -> Checked<Vec<Pat<H>>, H> {
        match self.notation {
            Notation::List => tokens.within(Region::Elements, |all| self.list_elements(all)),
            Notation::Slice => tokens.slice_elements(self),
            Notation::Text => tokens.within(Region::Elements, |all| self.text_elements(all)),
        }
    }

    /// Elements that marks count from 1. In text they may be alternatives, each of which is.
    pub fn group(&mut self, span: H::Span, tokens: &mut H::Tokens<'_>) -> Checked<Pat<H>, H> {
        if self.notation == Notation::Text {
            return tokens.within(Region::Elements, |all| self.text_group(span, all));
        }
        let elements = self.elements(tokens)?;
        self.node(span, Kind::Seq(elements))
    }

    /// One argument of a form: an element, or several as a group.
    pub fn argument(&mut self, tokens: &mut H::Tokens<'_>) -> Checked<Pat<H>, H> {
        if tokens.at_end() {
            return tokens.error("expected a pattern; `#seq()` matches nothing");
        }
        let stands_alone = |only: &Pat<H>| match only.kind {
            Kind::Guarded(_) => false,
            Kind::Clauses(_) => H::ENGINE == Engine::Compiler,
            _ => true,
        };
        let mut group = self.group(tokens.span(), tokens)?;
        match &mut group.kind {
            Kind::Seq(all) if all.len() == 1 && stands_alone(&all[0]) => Ok(all.remove(0)),
            _ => Ok(group),
        }
    }

    /// A sign, a mark, a form, a call or a braced form, if one comes next.
    pub fn common_element(&mut self, tokens: &mut H::Tokens<'_>) -> Checked<Option<Pat<H>>, H> {
        let mut span = tokens.span();
        let kind = if let Some((mark, step)) = tokens.mark()? {
            span = mark.span;
            Kind::Mark(mark, step)
        } else if let Some((name, form)) = tokens.form(Side::Pattern, self.notation)? {
            let read = |parser: &mut Self| tokens.within(ROUND, |it| parser.form(form, name, it));
            return self.nested(span, read).map(Some);
        } else if let Some(call) = tokens.call(self)? {
            return Ok(Some(call));
        } else if tokens.opens(Bracket::Curly).is_some() {
            tokens.within(CURLY, |inside| self.braced(inside))?
        } else {
            match tokens.sign(self.notation)? {
                None => return Ok(None),
                Some(Sign::Any) => Kind::Any,
                Some(Sign::Gap(growth)) => Kind::Gap(growth),
                Some(Sign::Len(count)) => Kind::Len(Count::Fixed(count)),
                Some(Sign::Not) => Kind::Not(Box::new(self.inner_element(tokens)?)),
            }
        };
        self.node(span, kind).map(Some)
    }
}

//! The `#name( … )` forms.

use proc_macro2::{Delimiter, Ident, Span, TokenStream};
use syn::{Error, Result};

use super::atoms::variable;
use super::code::{arguments, count, expression, unbraced_expression};
use super::cursor::{Cursor, Tokens, is_punct};
use super::marks::{mark, starts_mark};
use super::{Parser, brackets, rust_pattern, text};
use crate::tree::code::Count;
use crate::tree::{
    Binder, Callee, Extent, Growth, Kind, Notation, Pat, PlaceForm, Primitive, Repetition, SetForm,
};

const EVERYWHERE: &[&str] = &[
    "len", "or", "and", "not", "seq", "opt", "many", "many1", "arbno", "longest", "limit", "fence",
    "abort", "fail", "with",
];

fn own_forms(notation: Notation) -> &'static [&'static str] {
    match notation {
        Notation::List => &["any_order", "tail", "same", "deep", "balanced"],
        Notation::Slice => &["any_order", "deref"],
        Notation::Text => &[
            "any", "notany", "span", "break", "breakx", "tab", "rtab", "pos", "rpos", "bal",
            "cursor", "find", "look", "move", "step",
        ],
    }
}

pub fn is_form(name: &str, notation: Notation) -> bool {
    EVERYWHERE.contains(&name) || own_forms(notation).contains(&name)
}

/// The form that is fewest edits from `name`, and their number.
fn nearest(name: &str, notation: Notation) -> (&'static str, usize) {
    let forms = EVERYWHERE.iter().chain(own_forms(notation));
    let distances = forms.map(|&form| (form, strsim::damerau_levenshtein(name, form)));
    distances
        .min_by_key(|&(_, distance)| distance)
        .unwrap_or(("seq", usize::MAX))
}

/// Whether `name` is so like `form` that no one would give it to a pattern of their own.
fn is_misspelling(name: &str, (form, distance): (&str, usize)) -> bool {
    let letters = |word: &str| {
        let mut letters: Vec<_> = word
            .to_lowercase()
            .chars()
            .filter(|&letter| letter != '_')
            .collect();
        letters.sort_unstable();
        letters.dedup();
        letters
    };
    distance == 1 && (letters(name) == letters(form) || form.len() > 5)
}

fn starts_generics(cursor: &Cursor) -> bool {
    let mut rest = cursor.clone();
    rest.eat("::") && rest.at("<")
}

/// The `::<…>` that comes next, if one does.
fn generics(cursor: &mut Cursor) -> Result<TokenStream> {
    if !starts_generics(cursor) {
        return Ok(TokenStream::new());
    }
    let ends = (1..=cursor.rest.len()).filter(|&end| is_punct(&cursor.rest[end - 1], '>'));
    let mut candidates = ends.map(|end| (end, cursor.clone().take(end).stream()));
    let is_whole = |tokens: &TokenStream| {
        syn::parse2::<syn::AngleBracketedGenericArguments>(tokens.clone()).is_ok()
    };
    let Some((end, generics)) = candidates.find(|(_, tokens)| is_whole(tokens)) else {
        return cursor.error("expected generic arguments and `>`, as in `#number::<u8>()`");
    };
    cursor.take(end);
    Ok(generics)
}

fn unsigned(cursor: &Cursor) -> Result<Count> {
    match count(cursor)? {
        Count::Fixed(..0) => cursor.error("expected a number that is not negative"),
        count => Ok(count),
    }
}

impl Parser {
    /// A mark, a form or a call of the user's pattern.
    pub(super) fn form(&mut self, cursor: &mut Cursor) -> Result<Pat> {
        if starts_mark(cursor.rest) {
            let (mark, computed) = mark(cursor)?;
            let step = computed
                .map(|group| expression(&Tokens::of(group).cursor()))
                .transpose()?;
            return self.node(mark.span, Kind::Mark(mark, step));
        }
        let hash = cursor.take(1);
        let path = cursor.clone();
        cursor.eat("::");
        let mut last = cursor.word();
        while last.is_some() && !starts_generics(cursor) && cursor.eat("::") {
            last = cursor.word();
        }
        let Some(name) = last else {
            return hash.error("expected a mark such as `#2` or a form such as `#or( … )`; the symbol is `\"#\"sym`");
        };
        let path = &path.rest[..path.rest.len() - cursor.rest.len()];
        let generics = generics(cursor)?;
        let Some(group) = cursor.group(Delimiter::Parenthesis) else {
            let symbol = if self.notation == Notation::List {
                format!("; the symbol is `\"#{name}\"sym`")
            } else {
                String::new()
            };
            return Err(Error::new(
                name.span(),
                format!("expected `#{name}( … )`, with its brackets{symbol}"),
            ));
        };
        let inside = Tokens::of(group);
        let text = name.to_string();
        if path.len() == 1 && generics.is_empty() && is_form(&text, self.notation) {
            return self.built_in(&text, name.span(), inside.cursor());
        }
        let kind = self.call(
            path.iter().cloned().collect(),
            generics,
            (path.len() == 1).then_some(name),
            &inside.cursor(),
        )?;
        self.node(name.span(), kind)
    }

    fn call(
        &self,
        path: TokenStream,
        generics: TokenStream,
        lone_name: Option<&Ident>,
        inside: &Cursor,
    ) -> Result<Kind> {
        let code = arguments(inside);
        let callee = |resembles| Callee::Named {
            path,
            generics,
            yields_nothing: false,
            resembles,
        };
        let Some(name) = lone_name else {
            return Ok(Kind::Call(callee(None), code?));
        };
        let text = name.to_string();
        let near @ (form, distance) = nearest(&text, self.notation);
        let home = [Notation::List, Notation::Slice, Notation::Text]
            .into_iter()
            .find(|&other| is_form(&text, other));
        let message = match (code, home) {
            _ if matches!(text.as_str(), "each" | "quote") => {
                format!("`#{name}` belongs in a format; in a pattern, repeat with `#many`")
            }
            (Err(_), Some(home)) => format!(
                "`#{name}` is a form of {} patterns, not of {}",
                brackets(home),
                brackets(self.notation)
            ),
            (_, Some(home)) if !inside.is_empty() => format!(
                "`#{name}` is a form of {} patterns, not of {}; a pattern of your own with that name is `#self::{name}`",
                brackets(home),
                brackets(self.notation)
            ),
            (Ok(code), _) if !is_misspelling(&text, near) && variable(name).is_ok() => {
                return Ok(Kind::Call(callee((distance == 1).then_some(form)), code));
            }
            (Err(error), None) if distance > 2.max(text.len() / 2) => {
                format!(
                    "there is no form `#{name}`, and a pattern of your own takes Rust expressions: {error}"
                )
            }
            _ => format!("there is no form `#{name}`; did you mean `#{form}`?"),
        };
        Err(Error::new(name.span(), message))
    }

    fn built_in(&mut self, name: &str, span: Span, mut inside: Cursor) -> Result<Pat> {
        let bare = |kind| {
            inside
                .finish(&format!("`#{name}()` takes nothing"))
                .map(|()| kind)
        };
        let kind = match name {
            "fence" => bare(Kind::Fence)?,
            "abort" => bare(Kind::Abort)?,
            "fail" => bare(Kind::Fail)?,
            "len" => Kind::Len(unsigned(&inside)?),
            "or" => Kind::Or(self.arguments(inside)?),
            "and" => Kind::And(self.arguments(inside)?),
            "not" => Kind::Not(Box::new(self.argument(inside)?)),
            "deep" => Kind::Deep(Box::new(self.argument(inside)?)),
            "deref" => Kind::Deref(Box::new(self.argument(inside)?)),
            "tail" => Kind::Tail(Box::new(self.argument(inside)?)),
            "seq" => return self.group(span, inside),
            "opt" => Kind::Repeat(Repetition::Opt, Box::new(self.group(span, inside)?)),
            "many" => Kind::Repeat(Repetition::Many, Box::new(self.group(span, inside)?)),
            "many1" => Kind::Repeat(Repetition::Many1, Box::new(self.group(span, inside)?)),
            "arbno" => Kind::Repeat(Repetition::Arbno, Box::new(self.group(span, inside)?)),
            "any_order" => Kind::AnyOrder(self.elements(inside)?),
            "longest" => return self.argument(inside).and_then(longest),
            "limit" => {
                let most = unsigned(&inside.take_until_punct(","))?;
                if !inside.eat(",") {
                    return inside.error("expected `#limit(n, pattern)`");
                }
                Kind::Limit(most, Box::new(self.argument(inside)?))
            }
            "same" => Kind::Same(unbraced_expression(&inside)?),
            "balanced" => Kind::Balanced(unsigned(&inside)?),
            "with" => {
                let is_closure = inside.at("|") || inside.at_word("move");
                Kind::Call(
                    if is_closure {
                        Callee::Closure
                    } else {
                        Callee::Matcher
                    },
                    expression(&inside)?,
                )
            }
            _ => Kind::Text(primitive(name, inside)?),
        };
        self.node(span, kind)
    }

    fn arguments(&mut self, inside: Cursor) -> Result<Vec<Pat>> {
        if inside.is_empty() {
            return inside.error("expected patterns with commas between them");
        }
        let is_bare = self.notation == Notation::List && !inside.at("#");
        let runs = if self.notation == Notation::Slice {
            rust_pattern::separated(inside, ',')
        } else {
            inside.separated(",")
        };
        let all: Vec<_> = runs
            .into_iter()
            .map(|run| self.argument(run))
            .collect::<Result<_>>()?;
        if let [only] = &all[..]
            && let Kind::Seq(elements) = &only.kind
            && let [_, second, ..] = &elements[..]
            && is_bare
        {
            return Err(Error::new(
                second.span,
                "expected a comma between the patterns of this form; a group of elements is `#seq( … )`",
            ));
        }
        Ok(all)
    }
}

fn longest(mut gap: Pat) -> Result<Pat> {
    gap.kind = match gap.kind {
        Kind::Gap(Growth::ShortestFirst) => Kind::Gap(Growth::LongestFirst),
        Kind::Bind(binder, inner) => Kind::Bind(binder, Box::new(longest(*inner)?)),
        _ => {
            return Err(Error::new(
                gap.span,
                "`#longest` takes a gap, as in `#longest($)`; `#many` repeats other patterns, most first",
            ));
        }
    };
    Ok(gap)
}

fn primitive(name: &str, mut inside: Cursor) -> Result<Primitive> {
    let set = |form| Ok(Primitive::Set(form, text::set(&inside)?));
    let place = |form| Ok(Primitive::Place(form, unsigned(&inside)?));
    match name {
        "any" => set(SetForm::Any),
        "notany" => set(SetForm::NotAny),
        "span" => set(SetForm::Span),
        "break" => set(SetForm::Break),
        "breakx" => set(SetForm::BreakX),
        "tab" => place(PlaceForm::Tab),
        "rtab" => place(PlaceForm::RTab),
        "pos" => place(PlaceForm::Pos),
        "rpos" => place(PlaceForm::RPos),
        "move" => Ok(Primitive::Place(PlaceForm::Move, count(&inside)?)),
        "step" => Ok(Primitive::Place(PlaceForm::Step, count(&inside)?)),
        "bal" => text::bal(&inside),
        "find" => text::wanted(&inside).map(Primitive::Find),
        "look" => text::wanted(&inside).map(Primitive::Look),
        _ => match (inside.clone(), inside.word(), inside.is_empty()) {
            (_, Some(name), true) => variable(name)
                .map(|()| Primitive::Cursor(Binder::new(name.clone(), Extent::Element))),
            (start, ..) => start.error("expected the name to bind, as in `#cursor(start)`"),
        },
    }
}

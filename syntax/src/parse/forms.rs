//! The arguments of the `#name( … )` forms.

use super::{Fragment, Parser, Region, Tokens, text};
use crate::forms::Form;
use crate::tree::code::Count;
use crate::tree::{
    Binder, Extent, Growth, Kind, Notation, Pat, PlaceForm, Primitive, Repetition, SetForm,
};
use crate::{Checked, Engine, Host};

impl<H: Host> Parser<H> {
    /// `inside` is what the form's brackets hold.
    pub(super) fn form(
        &mut self,
        form: Form,
        span: H::Span,
        inside: &mut H::Tokens<'_>,
    ) -> Checked<Pat<H>, H> {
        let kind = match form {
            Form::Fence => Self::bare(form, Kind::Fence, inside),
            Form::Abort => Self::bare(form, Kind::Abort, inside),
            Form::Fail => Self::bare(form, Kind::Fail, inside),
            Form::Len => Self::unsigned(inside).map(Kind::Len),
            Form::Or => self.arguments(inside).map(Kind::Or),
            Form::And => self.arguments(inside).map(Kind::And),
            Form::Not => self.argument(inside).map(Box::new).map(Kind::Not),
            Form::Deep => self.argument(inside).map(Box::new).map(Kind::Deep),
            Form::Deref => self.argument(inside).map(Box::new).map(Kind::Deref),
            Form::Tail => self.argument(inside).map(Box::new).map(Kind::Tail),
            Form::Seq => return self.group(span, inside),
            Form::Opt => self.repetition(Repetition::Opt, span, inside),
            Form::Many => self.repetition(Repetition::Many, span, inside),
            Form::Many1 => self.repetition(Repetition::Many1, span, inside),
            Form::Arbno => self.repetition(Repetition::Arbno, span, inside),
            Form::Repeat => self.counted(span, inside),
            Form::Sep | Form::Sep1 => self.separated(form, inside),
            Form::Ahead | Form::NotAhead | Form::Behind | Form::NotBehind => {
                self.peek(form, span, inside)
            }
            Form::Within => self
                .two("`#within(part, pattern)`", inside)
                .map(Box::new)
                .map(Kind::Within),
            Form::Expect => self.expectation(inside),
            Form::AnyOrder => self.elements(inside).map(Kind::AnyOrder),
            Form::Longest => return self.argument(inside).and_then(longest),
            Form::Limit => self.limit(inside),
            Form::Flat => self.flat_pattern(span, inside),
            Form::Same => inside.code(Fragment::Argument).map(Kind::Same),
            Form::Balanced => Self::unsigned(inside).map(Kind::Balanced),
            Form::With => (inside.matcher()).map(|(callee, code)| Kind::Call(callee, code)),

            Form::Any => Self::set(SetForm::Any, inside),
            Form::NotAny => Self::set(SetForm::NotAny, inside),
            Form::Span => Self::set(SetForm::Span, inside),
            Form::Break => Self::set(SetForm::Break, inside),
            Form::BreakX => Self::set(SetForm::BreakX, inside),
            Form::Tab => Self::place(PlaceForm::Tab, inside),
            Form::RTab => Self::place(PlaceForm::RTab, inside),
            Form::Pos => Self::place(PlaceForm::Pos, inside),
            Form::RPos => Self::place(PlaceForm::RPos, inside),
            Form::Move => Self::place(PlaceForm::Move, inside),
            Form::Step => Self::place(PlaceForm::Step, inside),
            Form::Bal => inside.within(Region::Elements, text::bal).map(Kind::Text),
            Form::Find => text::wanted(inside).map(Primitive::Find).map(Kind::Text),
            Form::Look => text::wanted(inside).map(Primitive::Look).map(Kind::Text),
            Form::Cursor => Self::cursor(inside),
            Form::WordEdge => Self::bare(form, Kind::Text(Primitive::WordEdge), inside),
            Form::NoCase => return self.caseless(span, inside),

            Form::Via => H::refuse(span, "only the macros have this form"),
            Form::Each | Form::Quote | Form::Flattened | Form::Computed => {
                H::refuse(span, "this form belongs in a format")
            }
        }?;
        self.node(span, kind)
    }

    fn bare(form: Form, kind: Kind<H>, inside: &H::Tokens<'_>) -> Checked<Kind<H>, H> {
        inside.finish(&format!("`#{}()` takes nothing", form.name()))?;
        Ok(kind)
    }

    fn unsigned(tokens: &mut H::Tokens<'_>) -> Checked<Count<H>, H> {
        let span = tokens.span();
        match tokens.count()? {
            Count::Fixed(..0) => H::refuse(span, "expected a number that is not negative"),
            count => Ok(count),
        }
    }

    fn repetition(
        &mut self,
        repetition: Repetition,
        span: H::Span,
        inside: &mut H::Tokens<'_>,
    ) -> Checked<Kind<H>, H> {
        Ok(Kind::Repeat(
            repetition,
            Box::new(self.group(span, inside)?),
        ))
    }

    fn limit(&mut self, inside: &mut H::Tokens<'_>) -> Checked<Kind<H>, H> {
        // A count is code in every notation, so no `<` in it opens anything.
        let most = inside.within(Region::Argument(Notation::List), Self::unsigned)?;
        if !inside.eat(",") {
            return inside.error("expected `#limit(n, pattern)`");
        }
        Ok(Kind::Limit(most, Box::new(self.argument(inside)?)))
    }

    /// Patterns with commas between them.
    fn arguments(&mut self, inside: &mut H::Tokens<'_>) -> Checked<Vec<Pat<H>>, H> {
        if inside.at_end() {
            return inside.error("expected patterns with commas between them");
        }
        let is_bare = self.notation == Notation::List && !inside.at("#");
        let mut all = Vec::new();
        loop {
            all.push(inside.within(Region::Argument(self.notation), |it| self.argument(it))?);
            if !inside.eat(",") || inside.at_end() {
                break;
            }
        }
        if let [only] = &all[..]
            && let Kind::Seq(elements) = &only.kind
            && let [_, second, ..] = &elements[..]
            && is_bare
            && H::ENGINE == Engine::Compiler
        {
            return H::refuse(
                second.span,
                "expected a comma between the patterns of this form; a group of elements is `#seq( … )`",
            );
        }
        Ok(all)
    }

    fn set(form: SetForm, inside: &mut H::Tokens<'_>) -> Checked<Kind<H>, H> {
        let set = inside.within(Region::Elements, text::set)?;
        Ok(Kind::Text(Primitive::Set(form, set)))
    }

    fn place(form: PlaceForm, inside: &mut H::Tokens<'_>) -> Checked<Kind<H>, H> {
        let count = match form {
            PlaceForm::Move | PlaceForm::Step => inside.count()?,
            _ => Self::unsigned(inside)?,
        };
        Ok(Kind::Text(Primitive::Place(form, count)))
    }

    fn cursor(inside: &mut H::Tokens<'_>) -> Checked<Kind<H>, H> {
        let span = inside.span();
        match inside.variable()?.filter(|_| inside.at_end()) {
            Some(name) => {
                let binder = Binder::new(name, Extent::Element);
                Ok(Kind::Text(Primitive::Cursor(binder)))
            }
            None => H::refuse(span, "expected the name to bind, as in `#cursor(start)`"),
        }
    }
}

fn longest<H: Host>(mut gap: Pat<H>) -> Checked<Pat<H>, H> {
    gap.kind = match gap.kind {
        Kind::Gap(Growth::ShortestFirst) => Kind::Gap(Growth::LongestFirst),
        Kind::Bind(binder, inner) => Kind::Bind(binder, Box::new(longest(*inner)?)),
        _ => {
            return H::refuse(
                gap.span,
                "`#longest` takes a gap, as in `#longest($)`; `#many` repeats other patterns, most first",
            );
        }
    };
    Ok(gap)
}

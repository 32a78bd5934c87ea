//! The walk over a pattern, from left to right.

use super::Checker;
use super::length::Length;
use super::marks::Part;
use super::names::{Meaning, Name};
use crate::tree::code::{Clause, Target};
use crate::tree::{
    Binder, Extent, Growth, Guarded, Kind, NodeId, Notation, Occurrence, Pat, PlaceForm, Primitive,
    Repetition, SetForm,
};
use crate::{Checked, Engine, Host, HostCode, HostName};

/// The counted elements inside a pattern, if marks can go into it.
type Inside = Option<Vec<Part>>;

/// A user's pattern may match one element; whether it does is seen at run time.
fn one_element<H: Host>(pat: &Pat<H>, message: &str) -> Checked<(), H> {
    let length = Length::of(pat);
    let is_opaque = matches!(
        pat.unnamed().kind,
        Kind::Call(..) | Kind::Mark(..) | Kind::Fail
    );
    let has_calls =
        length.least <= 1 && pat.contains(&|inner| matches!(inner.kind, Kind::Call(..)));
    // The parts of an `#and` may disagree, and then it matches nothing of any length.
    let is_one = length.least >= 1 && length.most.is_some_and(|most| most <= 1);
    if is_one || is_opaque || (has_calls && !length.is_nullable) {
        Ok(())
    } else {
        H::refuse(pat.span, message)
    }
}

/// Makes `x @ #expect(…, p)` into `#expect(…, x @ p)`, so that `x` is what `p` yields.
fn name_inside_expect<H: Host>(pat: &mut Pat<H>) {
    let Kind::Bind(binder, inner) = &mut pat.kind else {
        return;
    };
    name_inside_expect(inner);
    if let Kind::Expect(name, expected) = &inner.kind {
        let named = Pat {
            id: inner.id,
            span: pat.span,
            kind: Kind::Bind(binder.clone(), expected.clone()),
        };
        pat.kind = Kind::Expect(name.clone(), Box::new(named));
    }
}

impl<H: Host> Checker<H> {
    pub(super) fn pattern(&mut self, pat: &mut Pat<H>) -> Checked<Inside, H> {
        name_inside_expect(pat);
        if !matches!(pat.kind, Kind::Clauses(_) | Kind::Guarded(_)) {
            pat.code_mut()
                .into_iter()
                .try_for_each(|code| self.code(code))?;
        }
        match &mut pat.kind {
            Kind::List(elements, tail) => {
                return self
                    .sequence(Some(pat.id), elements, tail.as_deref_mut())
                    .map(Some);
            }
            Kind::Seq(elements) => return self.sequence(None, elements, None).map(Some),
            Kind::Bind(binder, inner) => return self.bind(binder, inner),
            Kind::Guarded(_) => {
                return H::refuse(
                    pat.span,
                    "`{while}` and `{retry if}` need a sequence around them; put this in `#seq( … )`",
                );
            }
            Kind::Balanced(_) if self.choices_around > 0 => {
                return H::refuse(
                    pat.span,
                    "`#balanced` shortens the segments before it, so it cannot stand in `#or`, `#not` or a repetition; move it out",
                );
            }
            Kind::Mark(mark, _) => self.mark(mark)?,
            Kind::Clauses(clauses) => self.clauses(clauses)?,
            Kind::Rust(rust) => {
                for hole in &mut rust.holes {
                    self.single(
                        hole,
                        "a field is one value; match a `Vec` field with `[ … ]`",
                    )?;
                }
            }
            Kind::Deep(inner) => {
                self.single(inner, "`#deep` looks for one element; put this in `( … )`")?;
            }
            Kind::Deref(inner) => {
                self.single(inner, "`#deref` takes one pattern; put this in `[ … ]`")?;
            }
            Kind::Tail(inner) => self.single(inner, "a tail is one value; write `#tail(?rest)`")?,
            Kind::Not(inner) => {
                let known = self.names.all.len();
                self.choices_around += 1;
                self.pattern(inner)?;
                self.choices_around -= 1;
                self.names.all.truncate(known);
            }
            Kind::And(all) => all
                .iter_mut()
                .try_for_each(|one| self.pattern(one).map(drop))?,
            Kind::Limit(_, inner) => drop(self.pattern(inner)?),
            Kind::Or(all) => self.alternatives(all)?,
            Kind::Repeat(Repetition::Opt, body) => self.collected(body)?,
            Kind::Repeat(repetition, body) => self.repeated(repetition.name(), body, pat.span)?,
            Kind::Counted(_, body) => self.repeated("repeat", body, pat.span)?,
            Kind::Separated(form) => self.separated(form, pat.span)?,
            Kind::Peek(peek, inner) => self.peek(*peek, inner, pat.span)?,
            Kind::Expect(_, inner) => return self.pattern(inner),
            Kind::Within(both) => self.within(both)?,
            Kind::AnyOrder(all) => self.any_order(all)?,
            Kind::Text(Primitive::Cursor(binder)) => match self.names.to_match(&binder.name) {
                Some(known) if known.meaning == Meaning::Value && known.depth == 0 => {
                    binder.occurrence = Occurrence::Later;
                }
                Some(_) => {
                    return H::refuse(
                        binder.name.span(),
                        format!(
                            "`{}` is bound already; give the cursor its own name",
                            binder.name
                        ),
                    );
                }
                None => self.names.bind_value(&binder.name),
            },
            _ => {}
        }
        Ok(None)
    }

    fn single(&mut self, pat: &mut Pat<H>, message: &str) -> Checked<(), H> {
        self.pattern(pat)?;
        if self.notation == Notation::Slice && !pat.is_element() {
            return H::refuse(pat.span, message);
        }
        one_element(pat, message)
    }

    pub(super) fn clauses(&mut self, clauses: &mut [Clause<H>]) -> Checked<(), H> {
        for clause in clauses {
            self.code(clause.code_mut())?;
            if let Clause::Let(binding) | Clause::IfLet(binding) = clause {
                binding
                    .names
                    .iter()
                    .for_each(|name| self.names.bind_by_let(name));
            }
        }
        Ok(())
    }

    fn sequence(
        &mut self,
        row: Option<NodeId>,
        elements: &mut [Pat<H>],
        tail: Option<&mut Pat<H>>,
    ) -> Checked<Vec<Part>, H> {
        let counted = elements
            .iter()
            .chain(tail.as_deref())
            .filter(|element| element.is_counted());
        self.levels
            .open(row, counted.map(|element| element.id).collect());
        for element in elements {
            let inside = match &mut element.kind {
                Kind::Guarded(guarded) => self.pattern(&mut guarded.segment)?,
                _ => self.pattern(element)?,
            };
            if element.is_counted() {
                self.levels.add(Part::new(element, inside));
            }
            if let Kind::Guarded(guarded) = &mut element.kind {
                self.guards(guarded)?;
            }
        }
        if let Some(tail) = tail {
            self.single(
                tail,
                "a dotted tail is one value, as in `. ?rest`; for a segment, drop the dot",
            )?;
            self.levels.add(Part::new(tail, None));
        }
        Ok(self.levels.close())
    }

    fn guards(&mut self, guarded: &mut Guarded<H>) -> Checked<(), H> {
        let grows = matches!(
            guarded.segment.unnamed().kind,
            Kind::Gap(Growth::ShortestFirst | Growth::Committed)
                | Kind::Repeat(Repetition::Arbno, _)
                | Kind::Text(
                    Primitive::Set(SetForm::BreakX, _)
                        | Primitive::CaselessSet(SetForm::BreakX, _)
                        | Primitive::Find(_)
                        | Primitive::Bal { .. }
                        | Primitive::Place(PlaceForm::Step, _)
                )
        );
        if let Some(code) = &mut guarded.grow_while {
            let is_copy = matches!(guarded.segment.unnamed().kind, Kind::Again(_));
            if !(grows || is_copy && self.engine == Engine::Interpreter) {
                return H::refuse(
                    code.span(),
                    "`{while}` follows a segment that grows, such as `$`; write `{if}` here",
                );
            }
            self.code(code)?;
        }
        let Some(code) = &mut guarded.retry_if else {
            return Ok(());
        };
        self.levels.may_look_ahead = true;
        self.code(code)?;
        self.levels.may_look_ahead = false;
        match code
            .marks()
            .into_iter()
            .find(|mark| matches!(mark.target, Target::Later(_)))
        {
            Some(mark) if self.choices_around > 0 => H::refuse(
                mark.span,
                "a later mark cannot be asked for inside `#or`, `#not` or a repetition; move this part into `patterns!`",
            ),
            _ => Ok(()),
        }
    }

    fn bind(&mut self, binder: &mut Binder<H>, inner: &mut Pat<H>) -> Checked<Inside, H> {
        let inside = self.pattern(inner)?;
        let name = &binder.name;
        if binder.extent == Extent::Element {
            one_element(
                inner,
                &format!(
                    "`?{name}` binds one element, and this may match more or fewer; write `??{name}`"
                ),
            )?;
        }
        let Some(known) = self.names.to_match(name).cloned() else {
            if matches!(inner.kind, Kind::Again(_)) {
                let advice = format!(
                    "bind it with `{name} @ pattern`, or write `#{name}( … )` to call a pattern, `\"{name}\"` for the text or `{{{name}}}` for a Rust value"
                );
                return Err(self.names.unbound(name, &advice));
            }
            let is_yielded = matches!(&inner.kind, Kind::Call(callee, _) if H::computed_pattern(callee).is_none());
            self.names.bind(
                name,
                if is_yielded {
                    Meaning::Value
                } else {
                    Meaning::Part(binder.extent)
                },
            );
            return Ok(inside);
        };
        if known.depth > 0 {
            return H::refuse(
                name.span(),
                format!(
                    "`{name}` is a `Vec` or an `Option` here, so it cannot be matched again; use another name and `{{if}}`"
                ),
            );
        }
        binder.occurrence = if known.is_leftover {
            Occurrence::LaterInAnyOrder
        } else {
            Occurrence::Later
        };
        let is_bare = matches!(
            inner.kind,
            Kind::Gap(Growth::ShortestFirst) | Kind::Again(_)
        );
        match known.meaning {
            Meaning::Part(extent) if extent != binder.extent => {
                let [first, second] =
                    [extent, binder.extent].map(|extent| self.names.spelled(name, extent));
                return H::refuse(
                    name.span(),
                    format!(
                        "`{name}` is used as both an element and a segment: {first}, then {second}; write it alike, or rename one"
                    ),
                );
            }
            Meaning::Part(_) if is_bare && !known.is_leftover => {
                inner.kind = Kind::Again(name.clone());
            }
            Meaning::Part(_) => {}
            // To the interpreter a value is one more element, and is compared as one.
            Meaning::Value if self.engine == Engine::Interpreter => {}
            Meaning::Value => {
                let value = H::Code::variable(name);
                let kind = if binder.extent == Extent::Element {
                    Kind::Equal(value)
                } else {
                    Kind::EqualRun(value)
                };
                let equal = Pat {
                    kind,
                    ..inner.clone()
                };
                *inner = if is_bare {
                    equal
                } else {
                    Pat {
                        kind: Kind::And(vec![inner.clone(), equal]),
                        ..inner.clone()
                    }
                };
            }
        }
        Ok(inside)
    }

    fn alternatives(&mut self, all: &mut [Pat<H>]) -> Checked<(), H> {
        let known = self.names.all.len();
        let mut bound = Vec::new();
        self.choices_around += 1;
        for alternative in all {
            self.pattern(alternative)?;
            bound.push((alternative.span, self.names.all.split_off(known)));
        }
        self.choices_around -= 1;
        self.names.merge(self.engine, &bound)
    }

    /// Checks a pattern whose names are a `Vec` or an `Option` afterwards.
    pub(super) fn collected(&mut self, body: &mut Pat<H>) -> Checked<(), H> {
        let known = self.names.all.len();
        self.choices_around += 1;
        self.pattern(body)?;
        self.choices_around -= 1;
        self.names.all[known..].iter_mut().for_each(Name::collect);
        Ok(())
    }

    fn repeated(&mut self, form: &str, body: &mut Pat<H>, span: H::Span) -> Checked<(), H> {
        self.collected(body)?;
        if Length::of(body).is_nullable {
            return H::refuse(
                span,
                format!(
                    "the body of `#{form}` can match nothing, so it would repeat for ever; make it take at least one element"
                ),
            );
        }
        Ok(())
    }

    fn any_order(&mut self, all: &mut [Pat<H>]) -> Checked<(), H> {
        if let Some(second) = all.iter().filter(|one| one.is_gap()).nth(1) {
            return H::refuse(
                second.span,
                "`#any_order` takes at most one segment, which gets all that is left; remove this one",
            );
        }
        // The segment is what the others leave, so it is bound last.
        let (gaps, others): (Vec<_>, Vec<_>) = all.iter_mut().partition(|one| one.is_gap());
        for one in others {
            self.pattern(one)?;
            if one.is_counted() {
                one_element(
                    one,
                    "`#any_order` takes single elements and at most one gap; move this outside it",
                )?;
            }
        }
        for gap in gaps {
            if !matches!(gap.unnamed().kind, Kind::Gap(Growth::ShortestFirst)) {
                return H::refuse(
                    gap.span,
                    "the segment of `#any_order` takes what is left; write a plain gap",
                );
            }
            self.leftover(gap)?;
        }
        Ok(())
    }

    /// The names on the gap of an `#any_order`.
    fn leftover(&mut self, gap: &mut Pat<H>) -> Checked<(), H> {
        let Kind::Bind(binder, inner) = &mut gap.kind else {
            return Ok(());
        };
        let name = binder.name.clone();
        if self
            .names
            .get(&name)
            .is_some_and(|known| known.meaning == Meaning::Value)
        {
            return H::refuse(
                name.span(),
                format!(
                    "`{name}` is a Rust value already; give this gap its own name, and compare them in `{{if}}`"
                ),
            );
        }
        // The names inside are bound first, so `bind` must not walk them again.
        self.leftover(inner)?;
        self.bind(
            binder,
            &mut Pat {
                kind: Kind::Gap(Growth::ShortestFirst),
                ..(**inner).clone()
            },
        )?;
        match (binder.occurrence, self.names.all.last_mut()) {
            (Occurrence::First, Some(new)) => new.is_leftover = true,
            _ => binder.occurrence = Occurrence::LaterInAnyOrder,
        }
        Ok(())
    }
}

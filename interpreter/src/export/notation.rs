//! Patterns and formats in the macros' spelling.

use super::atoms::{Place, atom, identifier};
use super::{Printer, joined};
use crate::tree::{Expr, Extent, Form, GapOrder, Mark, Name, Node, Part, Shape, with_stack};

fn binder(name: &Name, extent: Extent) -> String {
    let sigil = if extent == Extent::Segment { "??" } else { "?" };
    format!("{sigil}{}", identifier(name))
}

/// Joins elements, respelling any that would run into the next.
fn side_by_side(mut words: Vec<String>) -> String {
    for index in 1..words.len() {
        let (before, next) = (&words[index - 1], &words[index]);
        if before.ends_with('$') && next.starts_with(|c: char| c.is_ascii_digit()) {
            words[index - 1] = format!("{}..", before.trim_end_matches('$'));
        }
    }
    words.join(" ")
}

impl<'r> Printer<'r> {
    pub(super) fn pattern(&mut self, node: &'r Node, place: Place) -> String {
        with_stack(|| match &node.form {
            Form::Any => "_".to_owned(),
            Form::Literal(value) => atom(value, place),
            Form::Gap(GapOrder::Shortest) => "$".to_owned(),
            Form::Gap(GapOrder::Longest) => "#longest($)".to_owned(),
            Form::Gap(GapOrder::Committing) => "$!".to_owned(),
            Form::Len(count) => format!("#len({})", self.integer(count)),
            Form::Bind(name, extent, inner) => match (extent, &inner.form) {
                (Extent::Element, Form::Any) | (Extent::Segment, Form::Gap(GapOrder::Shortest)) => {
                    binder(name, *extent)
                }
                _ => format!(
                    "{} @ {}",
                    binder(name, *extent),
                    self.pattern(inner, Place::Later)
                ),
            },
            Form::Mark(mark) => self.mark(mark),
            Form::Equal(Extent::Element, value) => format!("{{{}}}", self.element(value)),
            Form::Equal(Extent::Segment, value) => format!("{{..{}}}", self.element(value)),
            Form::Same(value) => format!("#same({})", self.borrowed(value)),
            Form::With(..) => {
                self.has_computed_pattern = true;
                String::new()
            }
            Form::If(condition) => format!("{{if {}}}", self.condition(condition)),
            Form::Let(name, value) => {
                format!("{{let {} = {}}}", identifier(name), self.owned(value))
            }
            Form::Do(action) => format!("{{do drop({})}}", self.owned(action)),
            Form::While(test) => format!("{{while {}}}", self.test(test)),
            Form::Retry(test) => format!("{{retry if {}}}", self.test(test)),
            Form::List(elements) => format!("({})", self.sequence(elements)),
            Form::Dotted(inner) => format!(". {}", self.pattern(inner, Place::Tail)),
            Form::Seq(body) => format!("#seq({})", self.sequence(body)),
            Form::AnyOrder(body) => format!("#any_order({})", self.sequence(body)),
            Form::Repeat(kind, body) => format!("#{}({})", kind.name(), self.sequence(body)),
            Form::Tail(_) => self.with_arguments("tail", node),
            Form::Or(_) => self.with_arguments("or", node),
            Form::And(_) => self.with_arguments("and", node),
            Form::Not(_) => self.with_arguments("not", node),
            Form::Deep(_) => self.with_arguments("deep", node),
            Form::Fence => self.with_arguments("fence", node),
            Form::Abort => self.with_arguments("abort", node),
            Form::Fail => self.with_arguments("fail", node),
            Form::Limit(count, inner) => {
                format!(
                    "#limit({}, {})",
                    self.integer(count),
                    self.pattern(inner, Place::First)
                )
            }
            Form::Balanced(count) => format!("#balanced({})", self.integer(count)),
        })
    }

    fn with_arguments(&mut self, form: &str, node: &'r Node) -> String {
        let arguments = node
            .children()
            .iter()
            .map(|it| self.pattern(it, Place::First));
        format!("#{form}({})", joined(arguments, ", "))
    }

    fn sequence(&mut self, nodes: &'r [Node]) -> String {
        let words = nodes
            .iter()
            .enumerate()
            .map(|(index, node)| self.pattern(node, Place::at(index)));
        side_by_side(words.collect())
    }

    pub(super) fn mark(&mut self, mark: &'r Mark) -> String {
        let step = |step: &'r Expr| match step.as_int() {
            Some(step) => step.to_string(),
            None => format!("{{{}}}", self.integer(step)),
        };
        let steps: Vec<_> = mark.steps.iter().map(step).collect();
        format!("#{}{}", ".".repeat(mark.dots), steps.join("."))
    }

    pub(super) fn format(&mut self, parts: &'r [Part]) -> String {
        match parts {
            [only] if only.is_one_element() => self.part(only, Place::Alone),
            _ => format!("({})", self.parts(parts, None)),
        }
    }

    /// The inside of a list.
    pub(super) fn parts(&mut self, items: &'r [Part], tail: Option<&'r Part>) -> String {
        let mut words = Vec::new();
        self.put(items, tail, &mut words);
        words.join(" ")
    }

    fn put(&mut self, items: &'r [Part], tail: Option<&'r Part>, words: &mut Vec<String>) {
        for (index, item) in items.iter().enumerate() {
            let word = self.part(item, Place::at(words.len()));
            // A dot after a mark would be read as its next step.
            let is_before_dot = tail.is_some() && index + 1 == items.len();
            let is_misread = is_before_dot && matches!(item.shape, Shape::Mark(_));
            words.push(if is_misread {
                format!("{{..{word}}}")
            } else {
                word
            });
        }
        // A tail that is written as a list only goes on with this one.
        match tail.map(|tail| (tail, &tail.shape)) {
            None => {}
            Some((_, Shape::List { items, tail, .. })) => {
                with_stack(|| self.put(items, tail.as_deref(), words));
            }
            Some((tail, _)) if !tail.is_one_element() => words.push(self.part(tail, Place::Later)),
            Some((tail, _)) => words.extend([".".to_owned(), self.part(tail, Place::Tail)]),
        }
    }

    fn part(&mut self, part: &'r Part, place: Place) -> String {
        with_stack(|| match &part.shape {
            Shape::Literal(value, _) => atom(value, place),
            Shape::Name(name, Extent::Segment) if !self.segments.contains(name) => {
                format!("{{..{}}}", identifier(name))
            }
            Shape::Name(name, extent) => binder(name, *extent),
            Shape::Mark(mark) => self.mark(mark),
            Shape::Computed(Extent::Element, value) => format!("{{{}}}", self.element(value)),
            Shape::Computed(Extent::Segment, value) => format!("{{..{}}}", self.element(value)),
            Shape::List {
                items,
                tail,
                quoted,
            } => {
                let form = if *quoted { "#quote" } else { "" };
                format!("{form}({})", self.parts(items, tail.as_deref()))
            }
            Shape::Each(body, _) => format!("#each({})", self.parts(body, None)),
        })
    }
}

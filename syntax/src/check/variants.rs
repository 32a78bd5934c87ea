//! The plain patterns that a rule stands for, found by working its transforms backward.

use super::shape::Shape;
use crate::Host;
use crate::tree::arms::{Body, Rule, RuleSet, Transform};
use crate::tree::{Extent, Notation};

/// A rule with more variants than this has only its first ones worked out.
pub const MOST: usize = 256;

#[derive(Clone)]
pub struct Variant {
    pub shape: Shape,
    /// For each sub-pattern that has transforms, the one used or `-`.
    pub transforms: Vec<String>,
    /// What must hold of the parts that the shape no longer shows.
    pub implied: Vec<(Shape, Shape)>,
    pub conditions: Vec<String>,
}

impl Variant {
    fn plain(shape: Shape) -> Self {
        Self {
            shape,
            transforms: Vec::new(),
            implied: Vec::new(),
            conditions: Vec::new(),
        }
    }

    /// Whether the rule's pattern matches every term of this shape.
    pub fn is_unconditional(&self, whole: &Shape) -> bool {
        let is_free = |part: &Shape| {
            matches!(part, Shape::Wild(_))
                || (matches!(part, Shape::Name(..)) && whole.count(&|other| other == part) == 1)
        };
        self.conditions.is_empty() && self.implied.iter().all(|(part, _)| is_free(part))
    }
}

/// In the order tried: the leftmost sub-pattern varies slowest. One more than [`MOST`] means too many.
pub fn of<H: Host>(set: &RuleSet<H>, rule: &Rule<H>, shape: &Shape) -> Vec<Variant> {
    let Shape::List(elements) = shape else {
        return vec![Variant::plain(shape.clone())];
    };
    let mut as_written = vec![Variant::plain(Shape::List(Vec::new()))];
    for element in elements {
        let options = of(set, rule, element);
        let extended = |front: &Variant, option: &Variant| Variant {
            shape: Shape::List(
                [front.shape.children(), std::slice::from_ref(&option.shape)].concat(),
            ),
            transforms: [&front.transforms[..], &option.transforms].concat(),
            implied: [&front.implied[..], &option.implied].concat(),
            conditions: [&front.conditions[..], &option.conditions].concat(),
        };
        let pairs = as_written
            .iter()
            .flat_map(|front| options.iter().map(move |option| extended(front, option)));
        as_written = pairs.take(MOST + 1).collect();
    }
    let transforms = shape
        .head()
        .map(|head| set.transforms_at(rule, head))
        .unwrap_or_default();
    if transforms.is_empty() {
        return as_written;
    }
    let choices = [None].into_iter().chain(transforms.into_iter().map(Some));
    let with_choice = |transform: Option<&Transform<H>>, variant: &Variant| {
        let mut variant = transform.map_or_else(
            || Some(variant.clone()),
            |transform| backward(transform, variant),
        )?;
        variant.transforms.insert(
            0,
            transform.map_or("-".into(), |transform| transform.name.to_string()),
        );
        Some(variant)
    };
    let all = choices.flat_map(|transform| {
        as_written
            .iter()
            .filter_map(move |variant| with_choice(transform, variant))
    });
    all.take(MOST + 1).collect()
}

/// The terms that `transform` turns into ones of the shape of `variant`.
fn backward<H: Host>(transform: &Transform<H>, variant: &Variant) -> Option<Variant> {
    let Body::Format(format) = &transform.arm.body else {
        return None;
    };
    let (mut result, mut names) = (variant.clone(), Vec::new());
    unify(
        &Shape::of_format(format),
        &variant.shape,
        &mut names,
        &mut result.implied,
    )?;
    let before = Shape::of(&transform.arm.pattern, Notation::List);
    result
        .conditions
        .extend(transform.arm.guard.iter().map(ToString::to_string));
    result.shape = substituted(&before, &names);
    for (_, value) in &mut result.implied[variant.implied.len()..] {
        *value = substituted(value, &names);
    }
    Some(result)
}

fn unify(
    made: &Shape,
    wanted: &Shape,
    names: &mut Vec<(String, Shape)>,
    implied: &mut Vec<(Shape, Shape)>,
) -> Option<()> {
    let is_fixed = |all: &[Shape]| all.iter().all(|shape| shape.extent() == Extent::Element);
    match (made, wanted) {
        (Shape::Name(name, _), _) if !names.iter().any(|(known, _)| known == name) => {
            names.push((name.clone(), wanted.clone()));
        }
        (Shape::List(made), Shape::List(wanted)) if is_fixed(made) && is_fixed(wanted) => {
            (made.len() == wanted.len()).then_some(())?;
            made.iter()
                .zip(wanted)
                .try_for_each(|(made, wanted)| unify(made, wanted, names, implied))?;
        }
        (Shape::Atom(_), Shape::Atom(_)) if made == wanted => {}
        (Shape::Atom(_), Shape::Atom(_) | Shape::List(_)) | (Shape::List(_), Shape::Atom(_)) => {
            return None;
        }
        _ => implied.push((wanted.clone(), made.clone())),
    }
    Some(())
}

/// A name of the transform that the rule gives no value gets a prime, so that it is not the rule's.
fn substituted(shape: &Shape, names: &[(String, Shape)]) -> Shape {
    let all = |all: &[Shape]| all.iter().map(|one| substituted(one, names)).collect();
    match shape {
        Shape::Name(name, extent) => {
            let known = names.iter().find(|(known, _)| known == name);
            known.map_or_else(
                || Shape::Name(format!("{name}'"), *extent),
                |(_, value)| value.clone(),
            )
        }
        Shape::List(elements) => Shape::List(all(elements)),
        Shape::Or(alternatives) => Shape::Or(all(alternatives)),
        _ => shape.clone(),
    }
}

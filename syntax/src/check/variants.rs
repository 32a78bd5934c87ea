//! The plain patterns that a rule stands for, found by working its transforms backward.

use super::shape::Shape;
use crate::Host;
use crate::tree::arms::{Body, RuleSet, Transform, With};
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
pub fn of<H: Host>(set: &RuleSet<H>, with: &[With<H>], shape: &Shape) -> Vec<Variant> {
    let Shape::List(elements) = shape else {
        return vec![Variant::plain(shape.clone())];
    };
    let mut as_written = vec![Variant::plain(Shape::List(Vec::new()))];
    for element in elements {
        let options = of(set, with, element);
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
        .map(|head| set.transforms_at(with, head))
        .unwrap_or_default();
    if transforms.is_empty() {
        return as_written;
    }
    let untouched = as_written.iter().map(|variant| Variant {
        transforms: [&["-".into()], &variant.transforms[..]].concat(),
        ..variant.clone()
    });
    let transformed = transforms.into_iter().flat_map(|transform| {
        let pattern = Shape::of(&transform.arm.pattern, Notation::List);
        let (sources, as_written) = (of(set, &transform.with, &pattern), &as_written);
        sources.into_iter().flat_map(move |source| {
            (as_written.iter()).filter_map(move |variant| backward(transform, &source, variant))
        })
    });
    let all = untouched.chain(transformed);
    all.take(MOST + 1).collect()
}

/// The terms like `source`, a variant of its own pattern, that `transform` turns into ones like `variant`.
fn backward<H: Host>(
    transform: &Transform<H>,
    source: &Variant,
    variant: &Variant,
) -> Option<Variant> {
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
    let own =
        Some(format!("({})", source.transforms.join(" "))).filter(|_| !transform.with.is_empty());
    (result.transforms).insert(0, format!("{}{}", transform.name, own.unwrap_or_default()));
    let implied = (source.implied.iter()).map(|(part, value)| {
        format!(
            "if {} = {}",
            substituted(part, &names),
            substituted(value, &names)
        )
    });
    (result.conditions).extend(implied.chain(source.conditions.iter().cloned()));
    result
        .conditions
        .extend(transform.arm.guard.iter().map(ToString::to_string));
    result.shape = substituted(&source.shape, &names);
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

//! Operators. Their patterns are lowered to older forms, so no later stage of a match knows of them.
//!
//! | laws | written | becomes |
//! |---|---|---|
//! | commutative | `(+ a b)` | `(+ #any_order(a b))` |
//! | associative, at a rule's root | `(+ a b) => F` | `(+ ??earlier a b ??others) => (+ ??earlier F ??others)` |
//! | both, at a rule's root | `(+ a b) => F` | `(+ #any_order(a b ??others)) => (+ F ??others)` |

use crate::tree::arms::{Arm, Body, Rule};
use crate::tree::format::{Piece, PieceKind};
use crate::tree::{Binder, Extent, Growth, Kind, NodeId, Pat};
use crate::{Checked, Host};

#[derive(Clone)]
pub struct Operator<H: Host> {
    pub head: String,
    pub span: H::Span,
    pub is_associative: bool,
    pub is_commutative: bool,
    /// It holds only atoms and lists.
    pub identity: Option<Piece<H>>,
}

/// The names of the arguments around those that a rule matched. If there are none, the rule's own
/// format is the whole result, and is not rewritten again.
#[derive(Clone)]
pub struct Part<H: Host> {
    pub earlier: Option<H::Name>,
    pub others: H::Name,
}

impl<H: Host> Rule<H> {
    /// The format as it was written.
    pub fn own_format(&self) -> &Piece<H> {
        let format = self.arm.body.formats()[0];
        match (&self.part, &format.kind) {
            (Some(part), PieceKind::List(list)) => {
                &list.pieces[1 + usize::from(part.earlier.is_some())]
            }
            _ => format,
        }
    }

    /// The patterns between two gaps that the rule does not look at, if they take a fixed number of
    /// arguments. Whether they match some neighbours then does not depend on the rest of the list.
    pub fn neighbours(&self) -> Option<&[Pat<H>]> {
        let pattern = &self.arm.pattern;
        let Kind::List(elements, None) = &pattern.kind else {
            return None;
        };
        let [_, before, run @ .., after] = &elements[..] else {
            return None;
        };
        let is_gap = |pat: &Pat<H>| matches!(pat.kind, Kind::Gap(Growth::ShortestFirst));
        let has_gaps = match &self.part {
            Some(part) => part.earlier.is_some(),
            None => is_gap(before) && is_gap(after) && !self.has_marks(),
        };
        let may_end_search =
            |pat: &Pat<H>| matches!(pat.kind, Kind::Fence | Kind::Abort | Kind::Call(..));
        let is_plain = run.iter().all(|it| it.is_element() || !it.is_counted())
            && run.first().is_some_and(Pat::is_element)
            && !self.patterns().any(|it| it.contains(&may_end_search));
        let has_root_transforms = self.with.iter().any(|it| Some(&*it.head) == pattern.head());
        (has_gaps && is_plain && !has_root_transforms).then_some(run)
    }

    /// The whole format, with `own` in place of what was written.
    pub fn around_own_format(&self, own: Piece<H>) -> Piece<H> {
        let mut format = self.arm.body.formats()[0].clone();
        match (&self.part, &mut format.kind) {
            (Some(part), PieceKind::List(list)) => {
                list.pieces[1 + usize::from(part.earlier.is_some())] = own;
                format
            }
            _ => own,
        }
    }
}

/// Lowers the patterns of a rule that has yet to be checked. `name` makes a name of the host's.
pub fn arrange<H: Host>(
    rule: &mut Rule<H>,
    operators: &[Operator<H>],
    name: &dyn Fn(&str, H::Span) -> H::Name,
) -> Checked<(), H> {
    let root = rule.arm.pattern.unnamed();
    let extended = operator_of(root, operators)
        .filter(|operator| operator.is_associative && fixed_arity(root) > Some(0));
    if let Some(operator) = extended {
        refuse_marks(rule.has_marks(), root, operator)?;
        let unused = |stem: &str| {
            let is_used = |text: &String| rule.knows(&name(text, root.span));
            let mut texts =
                std::iter::successors(Some(stem.to_owned()), |it| Some(format!("{it}_")));
            name(
                &texts.find(|it| !is_used(it)).unwrap_or_default(),
                root.span,
            )
        };
        let part = Part {
            earlier: (!operator.is_commutative).then(|| unused("earlier")),
            others: unused("others"),
        };
        extend(&mut rule.arm, &part);
        rule.part = Some(part);
    }
    let has_marks = rule.has_marks();
    let patterns = rule.conditions.iter_mut().map(|it| &mut it.pattern);
    (patterns.chain([&mut rule.arm.pattern])).try_for_each(|it| commute(it, operators, has_marks))
}

impl<H: Host> Arm<H> {
    /// Lowers the pattern of a transform that has yet to be checked.
    pub fn arrange(&mut self, operators: &[Operator<H>]) -> Checked<(), H> {
        let has_marks = self.has_marks();
        commute(&mut self.pattern, operators, has_marks)
    }
}

fn operator_of<'o, H: Host>(pat: &Pat<H>, all: &'o [Operator<H>]) -> Option<&'o Operator<H>> {
    let head = pat.head()?;
    all.iter().find(|operator| operator.head == head)
}

/// As [`Pat::arity`], counting the elements of an `#any_order` too.
fn fixed_arity<H: Host>(pat: &Pat<H>) -> Option<usize> {
    fn count<H: Host>(all: &[Pat<H>]) -> Option<usize> {
        let one = |pat: &Pat<H>| match &pat.kind {
            Kind::AnyOrder(all) => count(all),
            _ if pat.is_counted() => pat.is_element().then_some(1),
            _ => Some(0),
        };
        all.iter().map(one).sum()
    }
    match &pat.kind {
        Kind::List(elements, None) => count(&elements[1..]),
        _ => None,
    }
}

fn refuse_marks<H: Host>(has_marks: bool, pat: &Pat<H>, operator: &Operator<H>) -> Checked<(), H> {
    if !has_marks {
        return Ok(());
    }
    let head = &operator.head;
    H::refuse(
        pat.span,
        format!(
            "the arguments of the operator `{head}` have no fixed places for marks to count; use names in this rule"
        ),
    )
}

/// A node that was not written. It takes its number from the list that it is put in.
fn added<H: Host>(list: (NodeId, H::Span), number: u32, kind: Kind<H>) -> Pat<H> {
    Pat {
        id: NodeId(!(list.0.0.wrapping_mul(8) + number)),
        span: list.1,
        kind,
    }
}

fn extend<H: Host>(arm: &mut Arm<H>, part: &Part<H>) {
    let mut root = &mut arm.pattern;
    while matches!(root.kind, Kind::Bind(..)) {
        root = root.children_mut().swap_remove(0);
    }
    let list = (root.id, root.span);
    let (Kind::List(elements, _), Body::Format(format)) = (&mut root.kind, &mut arm.body) else {
        return;
    };
    let Kind::Atom(head) = elements[0].kind.clone() else {
        return;
    };
    let segment = |name: &H::Name, number| {
        let gap = added(list, number, Kind::Gap(Growth::ShortestFirst));
        let binder = Binder::new(name.clone(), Extent::Segment);
        added(list, number + 1, Kind::Bind(binder, Box::new(gap)))
    };
    elements.splice(1..1, part.earlier.iter().map(|name| segment(name, 1)));
    elements.push(segment(&part.others, 3));

    let span = format.span;
    let piece = |kind| Piece { span, kind };
    let spliced = |name: &H::Name| piece(PieceKind::Name(name.clone(), Extent::Segment));
    let mut pieces = vec![piece(PieceKind::Atom(head))];
    pieces.extend(part.earlier.iter().map(spliced));
    pieces.push(if format.is_element() {
        format.clone()
    } else {
        Piece::list(span, vec![format.clone()])
    });
    pieces.push(spliced(&part.others));
    *format = Piece::list(span, pieces);
}

fn commute<H: Host>(
    pat: &mut Pat<H>,
    operators: &[Operator<H>],
    has_marks: bool,
) -> Checked<(), H> {
    for child in pat.children_mut() {
        commute(child, operators, has_marks)?;
    }
    let Some(operator) = operator_of(pat, operators).filter(|it| it.is_commutative) else {
        return Ok(());
    };
    refuse_marks(has_marks, pat, operator)?;
    let (list, head) = ((pat.id, pat.span), &operator.head);
    let Kind::List(elements, tail) = &mut pat.kind else {
        return Ok(());
    };
    // One pattern for all the arguments, such as `#many(?x)`, sees them as they are sorted.
    if elements.len() + usize::from(tail.is_some()) <= 2 {
        return Ok(());
    }
    if let Some(tail) = tail {
        let message = format!(
            "`{head}` is commutative, so no arguments come last; write `??rest` for the others"
        );
        return H::refuse(tail.span, message);
    }
    let in_any_order = |pat: Pat<H>| match pat.kind {
        Kind::AnyOrder(all) => all,
        _ => vec![pat],
    };
    let all: Vec<_> = elements.drain(1..).flat_map(in_any_order).collect();
    if let Some(second) = all.iter().filter(|one| one.is_gap()).nth(1) {
        let message = format!(
            "`{head}` is commutative, so one segment takes all the other arguments; remove this one"
        );
        return H::refuse(second.span, message);
    }
    elements.push(added(list, 0, Kind::AnyOrder(all)));
    Ok(())
}

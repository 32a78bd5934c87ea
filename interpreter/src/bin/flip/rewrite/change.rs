//! Matching every node of a form, and drafting what takes its place.

use std::vec;

use anyhow::{Result, ensure};
use flipmatch::{Event, Limits, Rules, Value};
use flipmatch_interpreter::{Format, Origin, Pattern, Rule, RuleSet, Traced};

use super::draft::{Draft, Item, Part};
use crate::input::Document;
use crate::notation::rule_error;
use crate::read::{ByNode, NodeId};

pub enum Change {
    /// Each match in the file as it stands is replaced. What the format builds is left alone.
    Once(Pattern, Format),
    /// As `Rules::normalize`.
    Rules(RuleSet, Limits),
}

impl Change {
    /// The new form. Children come before their parents, so that a match finds its parts done.
    pub fn apply(&self, draft: &mut Draft<'_, '_>, document: &Document<'_>) -> Result<Part> {
        let outline = draft.outline;
        let mut done = Done(outline.table(None));
        for node in outline.nodes().rev().filter(|&node| !outline.is_seal(node)) {
            let result = done
                .with_children(draft, node)
                .and_then(|inside| match self {
                    Self::Once(pattern, format) => {
                        replace(pattern, format, draft, node, inside, &done)
                    }
                    Self::Rules(..) if is_dotted_tail(draft, node) => Ok(inside),
                    Self::Rules(rules, _) if is_spliced(rules, draft, node) => Ok(inside),
                    Self::Rules(rules, limits) => normalize(rules, *limits, draft, node, inside),
                });
            let part =
                result.map_err(|error| document.error_at(outline.span(node).start, error))?;
            done.0[node] = Some(part).filter(|&part| part != Part::Old(node));
        }
        Ok(done.item(NodeId::ROOT).part)
    }
}

/// What has become of each node that has changed.
struct Done(ByNode<Option<Part>>);

impl Done {
    fn item(&self, node: NodeId) -> Item {
        Item {
            part: self.0[node].unwrap_or(Part::Old(node)),
            slot: Some(node),
        }
    }

    /// `node` with its children as they have become.
    fn with_children(&self, draft: &mut Draft<'_, '_>, node: NodeId) -> Result<Part> {
        let children = draft.outline.children(node);
        if children.clone().all(|child| self.0[child].is_none()) {
            return Ok(Part::Old(node));
        }
        let mut items: Vec<_> = children.map(|child| self.item(child)).collect();
        let tail = items.pop_if(|_| !draft.outline.value(node).is_list());
        draft.list(items, tail, Some(node))
    }
}

fn is_dotted_tail(draft: &Draft<'_, '_>, node: NodeId) -> bool {
    let outline = draft.outline;
    outline.next_sibling(node).is_none()
        && outline
            .parent(node)
            .is_some_and(|list| !outline.value(list).is_list())
}

/// Whether `node` is a list that an associative operator takes into the one around it.
fn is_spliced(rules: &RuleSet, draft: &Draft<'_, '_>, node: NodeId) -> bool {
    let outline = draft.outline;
    let head = |node| Some(outline.value(node)).filter(|it| it.is_list())?.car();
    head(node).is_some_and(|own| {
        rules.__is_associative(own) && outline.parent(node).and_then(head) == Some(own)
    })
}

fn replace(
    pattern: &Pattern,
    format: &Format,
    draft: &mut Draft<'_, '_>,
    node: NodeId,
    inside: Part,
    done: &Done,
) -> Result<Part> {
    let value = draft.outline.value(node);
    let Some(parsing) = pattern.first_match(value)? else {
        return Ok(inside);
    };
    let traced = format.trace(&parsing)?;
    if traced.value == *value {
        return Ok(inside);
    }
    let carried = |old: NodeId| Item {
        part: if old == node {
            inside
        } else {
            done.item(old).part
        },
        slot: Some(old),
    };
    Ok(fill_in(&traced, draft, node, &carried)?.part)
}

/// This recurses by the depth of the format, which is limited, and not by that of the file.
fn fill_in(
    traced: &Traced,
    draft: &mut Draft<'_, '_>,
    subject: NodeId,
    carried: &impl Fn(NodeId) -> Item,
) -> Result<Item> {
    Ok(match &traced.origin {
        Origin::Subject(path) => {
            let old = draft.follow(Item::old(subject), path);
            old.slot.map_or(old, carried)
        }
        Origin::Literal(_) | Origin::Computed => draft.leaf(traced, Item::old(subject)),
        Origin::List { items, tail, .. } => {
            let mut fill = |traced| fill_in(traced, draft, subject, carried);
            let items = items.iter().map(&mut fill).collect::<Result<_>>()?;
            let tail = tail.as_deref().map(fill).transpose()?;
            Item::new(draft.list(items, tail, None)?)
        }
    })
}

/// Rewrites the root of `inside`, whose elements are in normal form.
fn normalize(
    rules: &RuleSet,
    limits: Limits,
    draft: &mut Draft<'_, '_>,
    node: NodeId,
    inside: Part,
) -> Result<Part> {
    let term = draft.value(inside);
    let Some((_, first_step)) = rules.trace(term)? else {
        return Ok(inside);
    };
    // The library gives the answer, under its limits. The replay only finds where its parts are from.
    let answer = rules
        .with_limits(limits)
        .apply(term)
        .map_err(|it| rule_error(&it))?;
    if answer == *term {
        return Ok(inside);
    }
    let subject = Item {
        part: inside,
        slot: Some(node),
    };
    let (term, mut steps, mut most) = (term.clone(), 0, None);
    // The replay shares no work. Once it has taken many more steps than the run did, it gives up.
    let mut may_go_on = || {
        steps += 1;
        steps < FREE_STEPS
            || steps / 4 < *most.get_or_insert_with(|| count_steps(rules, limits, &term))
    };
    let Some(replayed) = replay(rules, draft, first_step, subject, &mut may_go_on)? else {
        let (value, origin) = (answer, Origin::Computed);
        return Ok(draft.leaf(&Traced { value, origin }, subject).part);
    };
    let replayed = replayed.part;
    ensure!(
        *draft.value(replayed) == answer,
        "the rules' steps do not lead to their result"
    );
    Ok(replayed)
}

/// The steps that a replay may take before it asks how many the run took.
const FREE_STEPS: u64 = 10_000;

fn count_steps(rules: &RuleSet, limits: Limits, term: &Value) -> u64 {
    let mut steps = 0;
    let count = |event: Event<'_>| steps += u64::from(matches!(event, Event::Step { .. }));
    drop(rules.watched(count).with_limits(limits).apply(term));
    steps
}

/// A list of some rule's format that is being filled in.
struct OpenList {
    subject: Item,
    /// Its items still to do, and then its tail.
    waiting: vec::IntoIter<Traced>,
    items: Vec<Item>,
    has_tail: bool,
    is_quoted: bool,
}

/// Fills in a rule's format, rewriting each list as it is built.
fn replay(
    rules: &RuleSet,
    draft: &mut Draft<'_, '_>,
    step: Traced,
    subject: Item,
    may_go_on: &mut dyn FnMut() -> bool,
) -> Result<Option<Item>> {
    let mut open: Vec<OpenList> = Vec::new();
    let mut next = Some((step, subject));
    loop {
        let finished = if let Some((traced, subject)) = next.take() {
            match traced.origin {
                Origin::Subject(path) => draft.follow(subject, &path),
                Origin::Literal(_) | Origin::Computed => draft.leaf(&traced, subject),
                Origin::List {
                    mut items,
                    tail,
                    quoted,
                } => {
                    let has_tail = tail.is_some();
                    items.extend(tail.map(|tail| *tail));
                    let waiting = items.into_iter();
                    open.push(OpenList {
                        subject,
                        waiting,
                        items: Vec::new(),
                        has_tail,
                        is_quoted: quoted,
                    });
                    continue;
                }
            }
        } else {
            let mut list = open
                .pop()
                .expect("a finished item ends the loop if no list is open");
            if let Some(traced) = list.waiting.next() {
                next = Some((traced, list.subject));
                open.push(list);
                continue;
            }
            let tail = list.items.pop_if(|_| list.has_tail);
            let built = Item::new(draft.list(list.items, tail, None)?);
            let value = draft.value(built.part);
            let has_laws = |rule: &Rule| {
                rule.is_declaration() && value.car().is_some_and(|it| rule.head() == Some(it))
            };
            if (!list.is_quoted || rules.iter().any(has_laws))
                && let Some((rule, mut step)) = rules.trace(value)?
                && (!list.is_quoted || rule.is_declaration())
            {
                if !may_go_on() {
                    return Ok(None);
                }
                if let Origin::List { quoted, .. } = &mut step.origin {
                    *quoted |= list.is_quoted;
                }
                next = Some((step, built));
                continue;
            }
            built
        };
        match open.last_mut() {
            Some(list) => list.items.push(finished),
            None => return Ok(Some(finished)),
        }
    }
}

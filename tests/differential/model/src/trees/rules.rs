//! Rule sets on the boxed tree and on a `Vec` of its nodes, and the naive rewriter for each.

use super::naive::{Place, fronts, with_children};
use super::print::elements;
use super::{Case, Element, Format, Pat, Tree, Usage, case};

/// The limit on steps that a set is run under.
pub const MOST_STEPS: usize = 12;
const LONGEST_TEXT: usize = 2000;

pub struct RuleSet {
    /// Its arms are the rules as written.
    pub case: Case,
    /// For each rule, the transform that it lists for `Add`.
    transforms: Vec<Option<&'static str>>,
}

/// Why the naive rewriter has no result.
#[derive(Debug, PartialEq, Eq)]
pub enum Stop {
    Steps,
    TooLarge,
}

/// The set of this number. It depends on nothing else but the seed.
#[must_use]
pub fn rule_set(seed: u64, index: usize) -> RuleSet {
    let usage = if index % 3 == 2 {
        Usage::FindRuns
    } else {
        Usage::ReplaceAll
    };
    let mut cases = (1_000_000 + 100 * index..).map(|number| case(seed, number));
    let case = loop {
        if let Some(case) = cases
            .next()
            .filter(|it| it.usage == usage && !it.is_in_arena)
        {
            break case;
        }
    };
    let transform = |(rule, arm): (usize, &super::Arm)| {
        let name = [Some("swap"), Some("built"), Some("swap"), None][(index + rule) % 4];
        name.filter(|_| arm.pattern.text().contains("Add("))
    };
    let transforms = case.arms.iter().enumerate().map(transform).collect();
    RuleSet { case, transforms }
}

impl Pat {
    /// With each `Add` also tried with its operands exchanged.
    fn swapping(&self) -> Self {
        let each = |all: &[Self]| all.iter().map(Self::swapping).collect::<Vec<_>>();
        let both = |both: &[Self]| Box::new([both[0].swapping(), both[1].swapping()]);
        let element = |element: &Element| match element {
            Element::One(pat) => Element::One(pat.swapping()),
            Element::Many(pat) => Element::Many(pat.swapping()),
            Element::Gap(_) => element.clone(),
        };
        match self {
            Self::Operation(all) if all.len() == 2 => {
                Self::Or(Box::new([Self::Operation(each(all)), Self::Via(both(all))]))
            }
            Self::Operation(all) => Self::Operation(each(all)),
            Self::Unordered(all) => Self::Unordered(each(all)),
            Self::Call(all) => Self::Call(all.iter().map(element).collect()),
            Self::Bind(name, inner) => Self::Bind(name.clone(), Box::new(inner.swapping())),
            Self::Not(inner) => Self::Not(Box::new(inner.swapping())),
            Self::Deep(inner) => Self::Deep(Box::new(inner.swapping())),
            Self::Or(all) => Self::Or(both(&all[..])),
            Self::And(all) => Self::And(both(&all[..])),
            Self::Via(all) => Self::Via(both(&all[..])),
            Self::Any | Self::Num(_) | Self::Var(_) | Self::Addend(_) => self.clone(),
        }
    }
}

impl Format {
    /// As the format of a slice rule.
    fn run(&self) -> &[Self] {
        match self {
            Self::Call(all) => &all[all.len() % 2..],
            other => std::slice::from_ref(other),
        }
    }
}

struct Rewriting<'s> {
    rules: Vec<(Pat, &'s Format)>,
    log: Vec<String>,
}

impl Rewriting<'_> {
    fn step(&mut self, rule: usize, before: &Tree, after: &Tree) -> Result<(), Stop> {
        let line = format!("rule {}: {before} => {after}", rule + 1);
        if self.log.len() == MOST_STEPS {
            return Err(Stop::Steps);
        } else if line.len() > LONGEST_TEXT {
            return Err(Stop::TooLarge);
        }
        self.log.push(line);
        Ok(())
    }

    fn everywhere(&mut self, tree: &Tree) -> Result<Tree, Stop> {
        let children = tree.children().iter().map(|it| self.everywhere(it));
        let tree = with_children(tree, children.collect::<Result<_, _>>()?);
        self.root(tree)
    }

    fn root(&mut self, tree: Tree) -> Result<Tree, Stop> {
        let first = |(rule, (pat, format)): (usize, &(Pat, &Format))| {
            let names = Place(&tree, Vec::new())
                .results(pat, &Vec::new())
                .into_iter()
                .next()?;
            Some((rule, Format::clone(format), format.built(&names)?))
        };
        let Some((rule, format, after)) = self.rules.iter().enumerate().find_map(first) else {
            return Ok(tree);
        };
        self.step(rule, &tree, &after)?;
        self.as_built(&format, &after)
    }

    /// Rewrites those nodes of `tree` that `format` built.
    fn as_built(&mut self, format: &Format, tree: &Tree) -> Result<Tree, Stop> {
        let inner = match format {
            Format::Part(_) => return Ok(tree.clone()),
            Format::Num(_) => &[][..],
            Format::Operation(all) | Format::Call(all) => all,
        };
        let children = inner
            .iter()
            .zip(tree.children())
            .map(|(format, tree)| self.as_built(format, tree));
        let tree = with_children(tree, children.collect::<Result<_, _>>()?);
        self.root(tree)
    }

    fn runs(&mut self, mut all: Vec<Tree>) -> Result<Tree, Stop> {
        loop {
            let places: Vec<_> = all.iter().map(|it| Place(it, Vec::new())).collect();
            let at = |from: usize| {
                self.rules
                    .iter()
                    .enumerate()
                    .find_map(|(rule, (pat, format))| {
                        let Pat::Call(run) = pat else { return None };
                        let (left, names) = fronts(run, &places[from..], &Vec::new())
                            .into_iter()
                            .next()?;
                        let new: Vec<_> = format
                            .run()
                            .iter()
                            .map(|it| it.built(&names))
                            .collect::<Option<_>>()?;
                        Some((rule, from..all.len() - left, new))
                    })
            };
            let Some((rule, run, new)) = (0..=all.len()).find_map(at) else {
                return Ok(Tree::Call(all));
            };
            self.step(
                rule,
                &Tree::Call(all[run.clone()].to_vec()),
                &Tree::Call(new.clone()),
            )?;
            all.splice(run, new);
        }
    }
}

impl RuleSet {
    /// The steps of `normalize`, and its result. Slice rules take the children of `subject`.
    pub fn answer(&self, subject: &Tree) -> (Vec<String>, Result<Tree, Stop>) {
        let arms = self.case.arms.iter().zip(self.transforms.iter().copied());
        let rules = arms.map(|(arm, with)| {
            (
                with.map_or_else(|| arm.pattern.clone(), |_| arm.pattern.swapping()),
                &arm.format,
            )
        });
        let mut rewriting = Rewriting {
            rules: rules.collect(),
            log: Vec::new(),
        };
        let result = match self.case.usage {
            Usage::FindRuns => rewriting.runs(subject.children().to_vec()),
            _ => rewriting.everywhere(subject),
        };
        (rewriting.log, result)
    }

    /// An expression of type `Vec<String>`, on one line.
    #[must_use]
    pub fn source(&self) -> String {
        let is_of_runs = self.case.usage == Usage::FindRuns;
        let rule = |(arm, with): (&super::Arm, Option<&str>)| {
            let (pattern, format) = match &arm.pattern {
                Pat::Call(run) if is_of_runs => {
                    let new = arm
                        .format
                        .run()
                        .iter()
                        .map(Format::text)
                        .collect::<Vec<_>>();
                    (elements(run), format!("[{}]", new.join(", ")))
                }
                pat => (pat.text(), arm.format.text()),
            };
            let with = with
                .map(|name| format!("with Add[{name}]"))
                .unwrap_or_default();
            // The condition keeps a rule from provably hiding a later one.
            format!("{pattern} {with} if true => {format};").replace("(graph)", "(&NoGraph)")
        };
        let rules = self
            .case
            .arms
            .iter()
            .zip(self.transforms.iter().copied())
            .map(rule)
            .collect::<Vec<_>>()
            .join(" ");
        let (term, subject) = if is_of_runs {
            ("Vec<Expr>", "nodes(subject)")
        } else {
            ("Expr", "built(subject).0")
        };
        let transforms = "transform swap: Add(a, b) => Add(b, a); transform built: Add(a, b) if true => Add(b, a);";
        format!(
            "use boxed::*; struct Set; rules! {{ impl Rules<{term}> for Set {{ {transforms} {rules} }} }} steps(&Set, &{subject})"
        )
    }
}

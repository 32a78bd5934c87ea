//! Rule sets on the boxed tree and on a `Vec` of its nodes, and the naive rewriter for each.

use std::ops::Range;

use fastrand::Rng;

use super::naive::{Bound, Place, fronts, with_children};
use super::print::elements;
use super::{Arm, Case, Element, Format, Number, Pat, Tree, Usage, case};

/// The limit on steps that a set is run under.
pub const MOST_STEPS: usize = 12;
const LONGEST_TEXT: usize = 2000;
/// A `where` may need itself, and fire nothing.
const MOST_CONDITIONS: usize = 60;

pub struct RuleSet {
    /// Its arms are the rules as written.
    pub case: Case,
    /// For each rule, the transform that it lists for `Add`.
    transforms: Vec<Option<&'static str>>,
    /// For each rule, its `where`.
    conditions: Vec<Option<(Pat, Format)>>,
}

/// What `normalize` does.
pub struct Answer {
    /// `None` if a `where` has taken steps and failed, which a search may know better than to repeat.
    pub steps: Option<Vec<String>>,
    pub result: Result<Tree, Stop>,
    /// How many times a `where` has held, and how many it has not.
    pub conditions: [usize; 2],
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
    let mut case = loop {
        if let Some(case) = cases
            .next()
            .filter(|it| it.usage == usage && !it.is_in_arena)
        {
            break case;
        }
    };
    let transform = |(rule, arm): (usize, &Arm)| {
        let name = [Some("swap"), Some("built"), Some("swap"), None][(index + rule) % 4];
        name.filter(|_| arm.pattern.text().contains("Add("))
    };
    let transforms = case.arms.iter().enumerate().map(transform).collect();
    let rng = &mut Rng::with_seed(seed << 32 ^ index as u64);
    let conditions = (case.arms.iter_mut())
        .map(|arm| (rng.usize(..3) == 0).then(|| condition(rng, arm, usage)))
        .collect();
    RuleSet {
        case,
        transforms,
        conditions,
    }
}

/// A `where` for `arm`, whose format may come to use a name from it.
fn condition(rng: &mut Rng, arm: &mut Arm, usage: Usage) -> (Pat, Format) {
    let parts: Vec<_> = arm.names.iter().filter(|it| it.starts_with('x')).collect();
    let mut part = || {
        rng.choice(&parts)
            .map_or(Format::Num(1), |&it| Format::Part(it.clone()))
    };
    let (first, second) = (part(), part());
    let named = |name: &str| Pat::Bind(name.into(), Pat::Any.into());
    let pattern = match (rng.usize(..5), &first) {
        (0, Format::Part(known)) => Pat::Deep(named(known).into()),
        (0 | 1, _) => Pat::Deep(Pat::Num(Number::From(1)).into()),
        (2, _) => Pat::Not(Pat::Deep(Pat::Num(Number::From(0)).into()).into()),
        (kind, _) => {
            arm.format = Format::Part("x90".into());
            if kind == 3 {
                named("x90")
            } else {
                Pat::Operation(vec![named("x90")])
            }
        }
    };
    let mut operands = vec![first, second];
    operands.truncate(rng.usize(1..=2));
    if usage == Usage::FindRuns {
        let run = vec![
            Element::Gap(None),
            Element::One(pattern),
            Element::Gap(None),
        ];
        return (Pat::Call(run), Format::Call(operands));
    }
    (pattern, Format::Operation(operands))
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

/// A run, and what takes its place.
type Change = (Range<usize>, Vec<Tree>);
type Condition<'s> = Option<&'s (Pat, Format)>;

struct Rewriting<'s> {
    rules: &'s [(Pat, Condition<'s>, &'s Format)],
    is_of_runs: bool,
    log: Vec<String>,
    conditions_begun: usize,
    conditions: [usize; 2],
    has_wasted_steps: bool,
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

    /// The names of the first way in which a `where` holds.
    fn holding(
        &mut self,
        condition: Condition,
        names: Vec<Bound>,
    ) -> Result<Option<Vec<Bound>>, Stop> {
        let Some((pattern, format)) = condition else {
            return Ok(Some(names));
        };
        self.conditions_begun += 1;
        let built = format
            .built(&names)
            .filter(|it| it.to_string().len() < LONGEST_TEXT);
        let built =
            (built.filter(|_| self.conditions_begun <= MOST_CONDITIONS)).ok_or(Stop::TooLarge)?;
        let steps = self.log.len();
        let tree = if self.is_of_runs {
            self.runs(built.children().to_vec())?
        } else {
            self.as_built(format, &built)?
        };
        let names = Place(&tree, Vec::new())
            .results(pattern, &names)
            .into_iter()
            .next();
        self.conditions[usize::from(names.is_none())] += 1;
        self.has_wasted_steps |= names.is_none() && self.log.len() > steps;
        Ok(names)
    }

    fn everywhere(&mut self, tree: &Tree) -> Result<Tree, Stop> {
        let children = tree.children().iter().map(|it| self.everywhere(it));
        let tree = with_children(tree, children.collect::<Result<_, _>>()?);
        self.root(tree)
    }

    fn root(&mut self, tree: Tree) -> Result<Tree, Stop> {
        for (rule, (pat, condition, format)) in self.rules.iter().enumerate() {
            for names in Place(&tree, Vec::new()).results(pat, &Vec::new()) {
                let names = self.holding(*condition, names)?;
                if let Some(after) = names.and_then(|names| format.built(&names)) {
                    self.step(rule, &tree, &after)?;
                    return self.as_built(format, &after);
                }
            }
        }
        Ok(tree)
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
        while let Some((run, new)) = self.first_run(&all)? {
            all.splice(run, new);
        }
        Ok(Tree::Call(all))
    }

    /// Takes a step: the leftmost run that matches, and what it becomes.
    fn first_run(&mut self, all: &[Tree]) -> Result<Option<Change>, Stop> {
        let places: Vec<_> = all.iter().map(|it| Place(it, Vec::new())).collect();
        for from in 0..=all.len() {
            for (rule, (pat, condition, format)) in self.rules.iter().enumerate() {
                let Pat::Call(run) = pat else { continue };
                for (left, names) in fronts(run, &places[from..], &Vec::new()) {
                    let built = |names| format.run().iter().map(|it| it.built(&names)).collect();
                    if let Some(new) = self.holding(*condition, names)?.and_then(built) {
                        let run = from..all.len() - left;
                        self.step(
                            rule,
                            &Tree::Call(all[run.clone()].to_vec()),
                            &Tree::Call(Vec::clone(&new)),
                        )?;
                        return Ok(Some((run, new)));
                    }
                }
            }
        }
        Ok(None)
    }
}

impl RuleSet {
    /// Slice rules take the children of `subject`.
    #[must_use]
    pub fn answer(&self, subject: &Tree) -> Answer {
        let rules = self.case.arms.iter().enumerate().map(|(rule, arm)| {
            let pattern = self.transforms[rule]
                .map_or_else(|| arm.pattern.clone(), |_| arm.pattern.swapping());
            (pattern, self.conditions[rule].as_ref(), &arm.format)
        });
        let mut rewriting = Rewriting {
            rules: &rules.collect::<Vec<_>>(),
            is_of_runs: self.case.usage == Usage::FindRuns,
            log: Vec::new(),
            conditions_begun: 0,
            conditions: [0; 2],
            has_wasted_steps: false,
        };
        let result = if rewriting.is_of_runs {
            rewriting.runs(subject.children().to_vec())
        } else {
            rewriting.everywhere(subject)
        };
        Answer {
            steps: (!rewriting.has_wasted_steps).then_some(rewriting.log),
            result,
            conditions: rewriting.conditions,
        }
    }

    /// An expression of type `Vec<String>`, on one line.
    #[must_use]
    pub fn source(&self) -> String {
        let is_of_runs = self.case.usage == Usage::FindRuns;
        let run = |all: &[Format]| {
            format!(
                "[{}]",
                all.iter().map(Format::text).collect::<Vec<_>>().join(", ")
            )
        };
        let rule = |(rule, arm): (usize, &Arm)| {
            let (pattern, format) = match &arm.pattern {
                Pat::Call(all) if is_of_runs => (elements(all), run(arm.format.run())),
                pat => (pat.text(), arm.format.text()),
            };
            let with =
                self.transforms[rule].map_or_else(String::new, |name| format!("with Add[{name}]"));
            let condition = match &self.conditions[rule] {
                Some((Pat::Call(all), Format::Call(new))) => {
                    format!("where {} = {}", elements(all), run(new))
                }
                Some((pattern, format)) => format!("where {} = {}", pattern.text(), format.text()),
                None => String::new(),
            };
            // The `if` keeps a rule from provably hiding a later one.
            format!("{pattern} {with} {condition} if true => {format};")
                .replace("(graph)", "(&NoGraph)")
        };
        let rules: Vec<_> = self.case.arms.iter().enumerate().map(rule).collect();
        let rules = rules.join(" ");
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

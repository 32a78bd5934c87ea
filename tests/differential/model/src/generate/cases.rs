//! Random calls of the macros.

use fastrand::Rng;

use super::scope::{Access, Context, Family, Generator, Level, Sight};
use super::{Dice, subjects};
use crate::case::{Arm, Body, Case, Definition, Guard, Laws, Usage};
use crate::naive::{arm_matches, outcome};
use crate::pattern::{Call, Kind, Pat, Piece};
use crate::term::{Notation, Term};

/// Each family, and its chance in a hundred of being used by a case.
const FAMILIES: [(Family, u8); 19] = [
    (Family::Names, 85),
    (Family::Repeats, 40),
    (Family::Marks, 30),
    (Family::Tests, 25),
    (Family::Effects, 15),
    (Family::Choice, 45),
    (Family::Lookahead, 25),
    (Family::Repetition, 45),
    (Family::Control, 20),
    (Family::Nesting, 50),
    (Family::Unordered, 15),
    (Family::Scans, 55),
    (Family::Positions, 20),
    (Family::Calls, 10),
    (Family::Backward, 10),
    (Family::Ambiguity, 30),
    (Family::Counting, 25),
    (Family::Context, 25),
    (Family::Words, 25),
];

/// The chance in a hundred that a case keeps to the forms for which the planner promises linear time.
const PLAIN: u8 = 30;

/// The kinds of body, which with the usage pick the macro.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Wanted {
    Nothing,
    Show,
    Build,
    BuildAndGoOn,
    Replace,
}

/// A weight, a usage, its body, and the most arms.
const USAGES: [(usize, Usage, Wanted, usize); 12] = [
    (4, Usage::First, Wanted::Nothing, 1),
    (12, Usage::First, Wanted::Show, 1),
    (4, Usage::First, Wanted::Show, 6),
    (3, Usage::First, Wanted::Build, 1),
    (1, Usage::First, Wanted::Build, 3),
    (3, Usage::First, Wanted::Replace, 1),
    (8, Usage::MatchAll, Wanted::Show, 1),
    (4, Usage::FindAll, Wanted::Show, 1),
    (2, Usage::FindAll, Wanted::Show, 3),
    (2, Usage::ReplaceAll, Wanted::Build, 1),
    (2, Usage::ReplaceAll, Wanted::Build, 3),
    (1, Usage::FlipRepeat, Wanted::BuildAndGoOn, 1),
];

/// A case that some subjects match and some do not, but for a few that are kept whatever they do.
pub fn case(rng: &mut Rng, notation: Notation) -> Case {
    let weighted = USAGES
        .iter()
        .flat_map(|usage| std::iter::repeat_n(*usage, usage.0));
    let (_, usage, wanted, most_arms) = rng.pick(&weighted.collect::<Vec<_>>());
    let mut families: Vec<_> = FAMILIES
        .iter()
        .filter(|it| rng.percent(it.1))
        .map(|it| it.0)
        .collect();
    if rng.percent(PLAIN) {
        families.retain(|family| !family.hinders_planning());
    }
    if usage != Usage::First && usage != Usage::MatchAll {
        // A run that ends before it starts has no place in a search for runs.
        families.retain(|&family| family != Family::Backward);
    }
    if usage.finds_runs() && most_arms > 1 && notation.is_slice() && rng.percent(70) {
        families = vec![
            Family::Windows,
            Family::Names,
            Family::Repeats,
            Family::Tests,
        ];
    }
    if wanted == Wanted::Replace && !families.contains(&Family::Names) {
        families.push(Family::Marks);
    }
    loop {
        let mut case = Case {
            notation,
            alphabet: alphabet(rng, notation),
            definitions: Vec::new(),
            transforms: Vec::new(),
            usage,
            is_foreign: false,
            is_parse: false,
            laws: Laws::default(),
            arms: Vec::new(),
        };
        while families.contains(&Family::Calls) && case.definitions.len() < rng.usize(1..3) {
            case.definitions
                .push(definition(&mut generator(rng, &case, &families)));
        }
        for _ in 0..rng.usize(most_arms.min(2)..=most_arms) {
            case.arms
                .push(arm(&mut generator(rng, &case, &families), usage, wanted));
        }
        case.is_foreign =
            notation == Notation::List && case.arms.iter().all(fits_any_tree) && rng.percent(30);
        let trials = subjects(&case, rng.u64(..), 16);
        let matches =
            |subject: &&Term| outcome(&case, subject).is_some_and(|it| !it.results.is_empty());
        let changes_nothing =
            matches!(&case.arms[0].body, Body::Replace(changes) if changes.is_empty());
        let calls = case
            .arms
            .iter()
            .any(|arm| arm.pattern.contains(&|it| matches!(it, Pat::Call(_))));
        if changes_nothing || calls == case.definitions.is_empty() {
            continue;
        }
        let matching = trials.iter().filter(matches).count();
        let is_defined = matching > 0 && trials.iter().all(|it| outcome(&case, it).is_some());
        if let (Body::Replace(changes), false) = (&mut case.arms[0].body, is_defined) {
            // Its changes may overlap, which the macro refuses.
            changes.truncate(1);
        }
        if (1..trials.len()).contains(&matching) || rng.percent(15) {
            if most_arms > 1 {
                let trials = subjects(&case, rng.u64(..), 60);
                unhide(&mut case, &trials);
            }
            case.is_parse = can_parse(&case, &families);
            return case;
        }
    }
}

/// Every such case of one arm, but for those whose failed parse would run a `{do}` again.
fn can_parse(case: &Case, families: &[Family]) -> bool {
    let runs_again = families.contains(&Family::Effects) && families.contains(&Family::Calls);
    let shows = matches!(&case.arms[..], [arm] if matches!(&arm.body, Body::Show(args) if !args.is_empty()));
    case.usage == Usage::First && case.notation != Notation::List && shows && !runs_again
}

/// Whether an arm neither builds a list nor needs its subject to be made of pairs.
fn fits_any_tree(arm: &Arm) -> bool {
    let needs_value = |pat: &Pat| {
        matches!(
            pat,
            Pat::List(_, Some(_)) | Pat::Tail(_) | Pat::Same(_) | Pat::Computed(_) | Pat::Call(_)
        )
    };
    matches!(arm.body, Body::None | Body::Show(_)) && !arm.pattern.contains(&needs_value)
}

fn generator(rng: &mut Rng, case: &Case, families: &[Family]) -> Generator {
    let mut generator = Generator::new(rng, case.notation, &case.alphabet, families);
    generator.callable = case
        .definitions
        .iter()
        .map(|it| (it.parameter.is_some(), it.yields.is_some()))
        .collect();
    generator
}

fn alphabet(rng: &mut Rng, notation: Notation) -> Vec<Term> {
    let others = match notation {
        Notation::List => "bbbcwsf1",
        Notation::Items | Notation::Integers(_) => "bbc",
        // `é` shares its first byte with `è` and its second with `©`.
        Notation::Str | Notation::Bytes => "bbbééè©€😀()",
    };
    let others: Vec<_> = others
        .chars()
        .map(|c| {
            if c == '1' {
                Term::Number(1)
            } else {
                Term::Atom(c)
            }
        })
        .collect();
    let count = rng.usize(1..3);
    [Term::Atom('a')]
        .into_iter()
        .chain((0..count).map(|_| rng.pick(&others)))
        .collect()
}

/// Leaves no arm, nor the final `_`, that the macros could refuse as hidden by earlier ones.
///
/// An arm that no trial reaches is dropped. Where that cannot be, those before it get `if true`.
pub fn unhide(case: &mut Case, trials: &[Term]) {
    let mut later = 1;
    while later <= case.arms.len() {
        let spelled_out = case.spelled_out();
        let reaches = |subject: &Term| {
            let case = &spelled_out;
            let misses = |arm: &Arm| {
                !matches!(arm.guard, Guard::None) || arm_matches(case, arm, subject) == Some(false)
            };
            let hits = |arm| arm_matches(case, arm, subject) == Some(true);
            case.arms[..later].iter().all(misses) && case.arms.get(later).is_none_or(hits)
        };
        if trials.iter().any(reaches) {
            later += 1;
        } else if later < case.arms.len() && case.arms.len() > 2 {
            case.arms.remove(later);
        } else {
            let unguarded = case.arms[..later]
                .iter_mut()
                .filter(|arm| matches!(arm.guard, Guard::None));
            unguarded.for_each(|arm| arm.guard = Guard::True);
            later += 1;
        }
    }
}

fn arm(g: &mut Generator, usage: Usage, wanted: Wanted) -> Arm {
    let is_run = usage.finds_runs();
    let is_list = g.notation == Notation::List;
    let dotted = is_list && !is_run && g.rng.percent(8);
    let takes_atoms =
        is_list && matches!(usage, Usage::First | Usage::MatchAll) && wanted != Wanted::Replace;
    let (pattern, mut level) = if takes_atoms && g.rng.percent(6) {
        one_element(g)
    } else if is_list && !is_run && wanted != Wanted::Replace && g.rng.percent(5) {
        g.list(false, balanced)
    } else {
        g.list(dotted, |g| {
            // Gaps at the ends make a pattern a search, and let most subjects match.
            let mut all = Vec::new();
            if !is_run && g.rng.percent(45) {
                g.gap(&mut all);
            }
            g.levels[0].is_proper_list &= !is_run;
            let length = g.rng.pick(&[1, 2, 2, 3, 3, 3, 4, 4, 5]);
            all.extend(g.sequence(length));
            if !is_run && g.rng.percent(45) {
                g.gap(&mut all);
            }
            all
        })
    };
    let has_tail = matches!(pattern, Pat::List(_, Some(_)));
    level.is_proper_list = !has_tail;
    if has_tail {
        // The tail is the last element for marks that count back, and none may name it.
        g.families.retain(|&family| family != Family::Marks);
    }
    g.levels.push(level);
    g.context.access = Access::Closed;
    let guard = g.guard();
    let body = match wanted {
        Wanted::Nothing => Body::None,
        Wanted::Show => {
            let share = g.rng.pick(&[0, 30, 60, 100, 100]);
            Body::Show(g.args(share))
        }
        Wanted::Build if is_run => Body::Build(Piece::List(g.pieces(0, 3), None)),
        Wanted::Build => Body::Build(g.format()),
        Wanted::BuildAndGoOn => Body::BuildAndGoOn(
            Piece::List(g.pieces(0, 2), None),
            Piece::List(g.pieces(0, 2), None),
        ),
        Wanted::Replace => Body::Replace(g.changes(&pattern)),
    };
    Arm {
        pattern,
        with: Vec::new(),
        guard,
        body,
    }
}

/// A whole pattern that is not a list, such as `#or((a $), b)`. It has no level for marks to count in.
fn one_element(g: &mut Generator) -> (Pat, Level) {
    g.families.retain(|&family| family != Family::Marks);
    g.families.extend([Family::Nesting, Family::Choice]);
    (g.element(), g.level(false, |_| Vec::new()).1)
}

/// The elements of a pattern for flattened lists.
fn balanced(g: &mut Generator) -> Vec<Pat> {
    g.families
        .retain(|family| matches!(family, Family::Names | Family::Marks));
    let mut all = Vec::new();
    g.gap(&mut all);
    for _ in 0..g.rng.usize(1..3) {
        let pat = if g.rng.percent(20) {
            Pat::Literal(Term::Atom('L'))
        } else {
            g.consumer()
        };
        g.complete(pat, &mut all);
    }
    let bracketed = Pat::Balanced(g.rng.usize(1..3));
    let bracketed = g.perhaps_named(bracketed, Kind::Segment);
    g.complete(bracketed, &mut all);
    g.gap(&mut all);
    all
}

fn definition(g: &mut Generator) -> Definition {
    g.families
        .retain(|family| !matches!(family, Family::Marks | Family::Backward));
    g.budget = g.budget.min(5);
    g.context.sight = Sight::Rest;
    let parameter = g.rng.percent(35).then(|| g.declare(Kind::Number)).flatten();
    let yields = g.rng.percent(40);
    let one_element = g.notation == Notation::List && g.rng.percent(30);
    let (all, _) = g.level(false, |g| {
        let length = g.rng.usize(1..3);
        let mut all = g.sequence(length);
        if g.rng.bool() {
            // It calls itself, though only after taking an element.
            let (argument, definition) = (parameter.map(|_| g.count()), g.callable.len());
            let mut again = vec![
                g.consumer(),
                Pat::Call(Call {
                    definition,
                    argument,
                    yielded: None,
                }),
            ];
            again.extend(g.rng.bool().then(|| g.consumer()));
            let other = g.within(
                Context {
                    may_name: false,
                    ..g.context
                },
                Generator::counted,
            );
            let mut either = vec![Pat::Seq(again), other];
            g.rng.shuffle(&mut either);
            all.push(Pat::Or(either));
        }
        all
    });
    let pattern = if one_element {
        Pat::List(all, None)
    } else {
        Pat::Seq(all)
    };
    Definition {
        parameter,
        pattern,
        guard: g.guard(),
        yields: yields.then(|| g.args(70)),
    }
}

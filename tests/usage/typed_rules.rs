//! Rules on a tree and on a `Vec` of the user's.

use std::cell::Cell;
use std::rc::Rc;

use flipmatch::{Event, Limit, Limits, RuleError, Rules, Term, match_all, rules};

use Expr::{Add, Block, Call, Mul, Neg, Num, Twice, Var, Zero};
use Op::{Drop, Dup, Plus, Push};

#[derive(Clone, Debug, PartialEq, Term)]
enum Expr {
    Zero,
    Num(i64),
    Var(Name),
    Neg(Rc<Expr>),
    Twice(Box<Expr>),
    Add(Box<Expr>, Box<Expr>),
    Mul(Box<Expr>, Box<Expr>),
    Call(String, Vec<Expr>),
    Block {
        first: Box<Statement>,
        last: Option<Box<Expr>>,
    },
}

#[derive(Clone, Debug, PartialEq, Term)]
enum Statement {
    Print(Expr),
}

/// Counts its clones.
#[derive(Debug, PartialEq)]
struct Name(char);

thread_local!(static CLONES: Cell<usize> = const { Cell::new(0) });

impl Clone for Name {
    fn clone(&self) -> Self {
        CLONES.set(CLONES.get() + 1);
        Self(self.0)
    }
}

fn var(name: char) -> Expr {
    Var(Name(name))
}
fn neg(a: Expr) -> Expr {
    Neg(a.into())
}
fn add(a: Expr, b: Expr) -> Expr {
    Add(a.into(), b.into())
}
fn mul(a: Expr, b: Expr) -> Expr {
    Mul(a.into(), b.into())
}

struct Simplify;
rules! {
    impl Rules<Expr> for Simplify {
        transform swap: Add(a, b) => Add(b, a);
        transform turn: Mul(a, b) => Mul(b, a);

        Zero => Num(0);
        fold: Add(Num(a), Num(b)) => Num(a.checked_add(*b).ok_or_else(|| RuleError::other("overflow"))?);
        zero: Add(x, Num(0)) with Add[swap] => x;
        cancel: Add(x, Neg(x)) with Add[swap] => Zero;
        Mul(_, Num(0)) with Mul[turn] => Num(0);
        #or(Mul(x, Num(1)), Mul(Num(1), x)) => x;
        Expr::Neg(Num(n)) => Expr::Num(-n);
        Neg(Neg(x)) => x;
        spread: Neg(Add(a, b)) => Add(Neg(a), Neg(b));
        twice: Twice(x) => Add(x, x);
        Call("sum", [x]) => x;
        Call("sum", [x, y, rest @ ..]) => Call("sum", [Add(x, y), ..rest]);
        Call("print", [x]) => Block { first: Statement::Print(Neg(Neg(x))), last: Some(Zero) };
        Block { first: Statement::Print(Num(0)), last: Some(x) } => x;
    }
}

#[test]
fn normalize_rewrites_innermost_first_and_apply_only_the_root() {
    let term = add(mul(var('x'), add(Num(3), neg(Num(2)))), Zero);
    assert_eq!(Simplify.normalize(&term), Ok(var('x')));
    assert_eq!(Simplify.apply(&term), Ok(term));
    assert_eq!(Simplify.apply(&add(Num(0), Zero)), Ok(Zero));
}

#[test]
fn each_node_of_a_format_is_rewritten_as_it_is_built() {
    assert_eq!(
        Simplify.apply(&neg(add(Num(1), neg(var('x'))))),
        Ok(add(Num(-1), var('x')))
    );
    assert_eq!(Simplify.apply(&add(neg(var('x')), var('x'))), Ok(Num(0)));
    let call = |name: &str, arguments| Call(name.into(), arguments);
    assert_eq!(
        Simplify.normalize(&call("sum", vec![Num(1), Num(2), Num(3), var('x')])),
        Ok(add(Num(6), var('x')))
    );
    let printed = Block {
        first: Statement::Print(var('x')).into(),
        last: Some(Num(0).into()),
    };
    assert_eq!(
        Simplify.normalize(&call("print", vec![var('x')])),
        Ok(printed)
    );
}

#[test]
fn normalize_passes_through_other_types() {
    let block = Block {
        first: Statement::Print(mul(Num(0), var('x'))).into(),
        last: Some(neg(neg(var('y'))).into()),
    };
    assert_eq!(Simplify.normalize(&block), Ok(var('y')));
}

#[test]
fn matched_parts_move_and_are_cloned_only_if_used_twice() {
    let clones = |term: Expr| {
        CLONES.set(0);
        Simplify.normalize(&term).unwrap();
        CLONES.get()
    };
    // The copy of the subject makes one.
    assert_eq!(
        clones(mul(
            Num(1),
            add(Num(0), neg(neg(add(mul(var('x'), Num(1)), Num(0)))))
        )),
        1
    );
    assert_eq!(clones(neg(add(var('x'), Num(1)))), 1);
    assert_eq!(clones(Twice(var('x').into())), 2);
}

#[test]
fn transforms_and_where_build_nodes_to_match() {
    struct Gather(i64);
    rules! {
        impl Rules<Expr> for Gather {
            transform turn: Mul(a, b) => Mul(b, a);
            transform unit: a => Mul(Num(1), a);

            Add(Num(a), Num(b)) => Num(a + b);
            Add(Mul(a @ Num(_), x), Mul(b @ Num(_), x)) with Mul[turn, unit] => Mul(Add(a, b), x);
            Twice(x) where Num(n) = Add(x, x), m @ Num(_) = Add(Num(*n), Num(1)) if *n < self.0 => m;
        }
    }
    assert_eq!(
        Gather(0).normalize(&add(mul(var('y'), Num(3)), var('y'))),
        Ok(mul(Num(4), var('y')))
    );
    let twice = |it: Expr| Twice(it.into());
    assert_eq!(Gather(9).normalize(&twice(Num(4))), Ok(Num(9)));
    assert_eq!(Gather(8).normalize(&twice(Num(4))), Ok(twice(Num(4))));
    assert_eq!(Gather(9).normalize(&twice(var('x'))), Ok(twice(var('x'))));
}

#[test]
fn a_watcher_sees_each_step_before_its_format_is_rewritten() {
    let mut log = Vec::new();
    let watcher = |event: Event<'_, Expr>| match event {
        Event::Step {
            label,
            before,
            after,
        } => log.push(format!("{label}: {before:?} => {after:?}")),
        Event::Unmatched(node) => log.push(format!("stuck at {node:?}")),
    };
    Simplify
        .watched(watcher)
        .normalize(&neg(Twice(Num(1).into())))
        .unwrap();
    Simplify
        .watched(|event| log.push(format!("{event:?}")))
        .apply(&add(Zero, Zero))
        .unwrap();
    assert_eq!(
        log,
        [
            "twice: Twice(Num(1)) => Add(Num(1), Num(1))",
            "fold: Add(Num(1), Num(1)) => Num(2)",
            "rule 7: Neg(Num(2)) => Num(-2)",
            "Unmatched(Add(Zero, Zero))",
        ]
    );
}

#[test]
fn no_run_escapes_the_limits() {
    struct Runaway;
    rules! {
        impl Rules<Expr> for Runaway {
            round: Add(a, b) => Add(b, a);
            down: Neg(x) => Mul(Zero, Neg(x));
            grow: Twice(x) => Twice(Mul(x, x));
            again: Num(n) if self.normalize(&Num(*n))? == Zero => Zero;
            inner: Var(_) where Zero = Neg(Zero) => Zero;
        }
    }
    let limits = Limits {
        steps: 1000,
        depth: 100,
        cells: 10_000,
    };
    let limit = |term: Expr| {
        Runaway
            .with_limits(limits)
            .normalize(&term)
            .unwrap_err()
            .limit()
    };
    assert_eq!(limit(add(Zero, Zero)), Some(Limit::Steps(1000)));
    assert_eq!(limit(neg(Zero)), Some(Limit::Depth(100)));
    assert_eq!(limit(Num(1)), Some(Limit::Depth(100)));
    assert_eq!(limit(var('x')), Some(Limit::Depth(100)));
    assert_eq!(limit(Twice(Zero.into())), Some(Limit::Cells(10_000)));
    let error = Simplify.normalize(&add(Num(i64::MAX), Num(1))).unwrap_err();
    assert_eq!(error, RuleError::other("overflow"));
}

#[test]
fn depth_overflows_no_stack() {
    const DEPTH: usize = 100_000;
    let deep = || (0..DEPTH).fold(var('x'), |inner, _| add(inner, var('y')));
    let work = move || {
        // These drop, compare and clone a deep tree, and recurse through one.
        let terms = [
            mul(deep(), Num(0)),
            add(deep(), neg(var('z'))),
            Twice(deep().into()),
            neg(deep()),
        ];
        let results = terms.each_ref().map(|it| Simplify.normalize(it).unwrap());
        let sizes = results
            .each_ref()
            .map(|it| match_all!(it, #deep(Var(_)) => ()).len());
        assert_eq!(sizes, [0, DEPTH + 2, 2 * DEPTH + 2, DEPTH + 1]);
        // The test's own `Drop` would recurse.
        std::mem::forget((terms, results));
    };
    let thread = std::thread::Builder::new().stack_size(128 << 10);
    thread.spawn(work).unwrap().join().unwrap();
}

#[test]
fn a_tree_may_borrow_and_one_set_may_serve_two_types() {
    #[derive(Clone, Debug, PartialEq, Term)]
    enum Path<'a> {
        Word(&'a str),
        Join(Box<Path<'a>>, Box<Path<'a>>),
    }
    struct Tidy;
    rules! { impl<'a> Rules<Path<'a>> for Tidy { Path::Join(x, Path::Word(".")) => x; Path::Join(x, Path::Word("+")) => Path::Join(x, x); } }
    rules! { impl Rules<Vec<u8>> for Tidy { [b'/', b'/'] => [b'/']; } }

    let text = String::from("a.");
    let path = Path::Join(Path::Word(&text[..1]).into(), Path::Word(&text[1..]).into());
    assert_eq!(Tidy.normalize(&path), Ok(Path::Word("a")));
    assert_eq!(Tidy.normalize(&b"a///b".to_vec()).unwrap(), b"a/b");
}

#[derive(Clone, Debug, PartialEq)]
enum Op {
    Push(i64),
    Plus,
    Dup,
    Drop,
}

#[derive(Default)]
struct Peephole {
    tried: Cell<usize>,
}
rules! {
    impl Rules<Vec<Op>> for Peephole {
        [_] if self.tried.replace(self.tried.get() + 1) == usize::MAX => [];
        fold: [Push(a), Push(b), Plus] => [Push(a + b)];
        copy: [x @ Push(_), Dup] => [x, x];
        [Push(_), Drop] => [];
    }
}

#[test]
fn slice_rules_rewrite_the_leftmost_run_until_none_matches() {
    let (set, mut log) = (Peephole::default(), Vec::new());
    let watcher = |event: Event<'_, Vec<Op>>| {
        if let Event::Step {
            label,
            before,
            after,
        } = event
        {
            log.push(format!("{label}: {before:?} => {after:?}"));
        }
    };
    let code =
        set.watched(watcher)
            .normalize(&vec![Push(1), Push(2), Dup, Plus, Plus, Push(9), Drop]);
    assert_eq!(code, Ok(vec![Push(5)]));
    assert_eq!(
        log,
        [
            "copy: [Push(2), Dup] => [Push(2), Push(2)]",
            "fold: [Push(2), Push(2), Plus] => [Push(4)]",
            "fold: [Push(1), Push(4), Plus] => [Push(5)]",
            "rule 4: [Push(9), Drop] => []",
        ]
    );
}

#[test]
fn rules_of_fixed_length_take_linear_time() {
    let (set, count) = (Peephole::default(), 5000);
    let code = [vec![Push(1); count + 1], vec![Plus; count]].concat();
    assert_eq!(set.normalize(&code), Ok(vec![Push(5001)]));
    assert!(
        set.tried.get() <= code.len() + 3 * count,
        "{}",
        set.tried.get()
    );
}

#[test]
fn a_rule_with_a_gap_or_a_lookahead_sees_a_change_far_to_its_right() {
    struct Far;
    rules! { impl Rules<Vec<u8>> for Far { [1, gap @ .., 2] => [..gap]; [3] => [2]; [4] => [5, 5, 5]; } }
    struct Ahead;
    rules! { impl Rules<Vec<u8>> for Ahead { [1, #ahead(#seq(0, 0, 2))] => [9]; [3] => [2]; } }
    assert_eq!(
        Far.normalize(&vec![4, 1, 0, 4, 0, 3]),
        Ok(vec![5, 5, 5, 0, 5, 5, 5, 0])
    );
    assert_eq!(Ahead.normalize(&vec![1, 0, 0, 3]), Ok(vec![9, 0, 0, 2]));
}

#[test]
fn a_set_for_lists_needs_no_type_to_be_named() {
    struct Lists;
    rules! { impl Rules for Lists { (not (not ?x)) => ?x; } }
    let (set, term) = (&Lists, Rc::new(flipmatch::list!(not (not a))));
    let mut lengths = Vec::new();
    let mut runner: flipmatch::Runner<'_, Lists> = Lists.watched(|event| {
        if let Event::Step { before, .. } = event {
            lengths.push(before.len());
        }
    });
    assert_eq!(runner.apply(&term), set.normalize(&term));
    drop(runner);
    assert_eq!(Rules::apply(&Lists, &term).unwrap().to_string(), "a");
    assert_eq!(
        (lengths, Lists.label(flipmatch::RuleId(0))),
        (vec![2], "rule 1".into())
    );
}

#[test]
fn elements_at_fixed_places_move() {
    #[derive(Clone, Debug, PartialEq, Term)]
    enum Row {
        Cell(u8),
        Shared(Rc<[Row]>),
        Boxed(Box<[Box<Row>]>),
    }
    struct Ends;
    rules! {
        impl Rules<Row> for Ends {
            Row::Shared([first, inner @ .., last]) => Row::Boxed([last, ..inner, first]);
            Row::Boxed([.., Row::Boxed([x]), _]) => x;
        }
    }
    let boxed = |all: Vec<Row>| Row::Boxed(all.into_iter().map(Box::new).collect());
    let row = Row::Shared([1, 2, 3, 4].map(Row::Cell).into());
    assert_eq!(
        Ends.apply(&row),
        Ok(boxed([4, 2, 3, 1].map(Row::Cell).into()))
    );
    let row = boxed(vec![Row::Cell(1), boxed(vec![Row::Cell(2)]), Row::Cell(3)]);
    assert_eq!(Ends.apply(&row), Ok(Row::Cell(2)));

    CLONES.set(0);
    let sum = Simplify.normalize(&Call("sum".into(), vec![var('x'), var('y'), var('z')]));
    // The copy of the subject makes three.
    assert_eq!(
        (sum, CLONES.get()),
        (Ok(add(add(var('x'), var('y')), var('z'))), 3)
    );
}

#[test]
fn a_slice_rule_can_have_a_where() {
    #[derive(Default)]
    struct Folding(Cell<usize>);
    rules! {
        impl Rules<Vec<Op>> for Folding {
            [_] if self.0.replace(self.0.get() + 1) == usize::MAX => [];
            [Push(a), Push(b), Plus] => [Push(a + b)];
            [x, Dup,] where [Push(n)] = [x, x, Plus], all = [Push(*n), x, Plus] if *n < 10 => [..all];
        }
    }
    let set = Folding::default();
    let stuck = [Push(5), Dup, Drop, Dup];
    let code = [&stuck[..], &[Push(2), Dup]].concat();
    assert_eq!(set.normalize(&code), Ok([&stuck[..], &[Push(6)]].concat()));

    let code = vec![[Push(1), Dup]; 1000].concat();
    assert_eq!(set.normalize(&code), Ok(vec![Push(3); 1000]));
    assert!(set.0.get() < 10 * code.len(), "{}", set.0.get());
}

#[test]
fn a_where_that_grows_its_term_stops_at_the_limit_on_cells() {
    struct Growing;
    rules! { impl Rules<Expr> for Growing { Twice(x) where Zero = Twice(Mul(x, x)) => Zero; } }
    rules! { impl Rules<Vec<u8>> for Growing { [0, all @ .., 1] where [] = [0, ..all, ..all, 1] => []; } }
    let limits = Limits {
        cells: 10_000,
        ..Limits::default()
    };
    let tree = Growing.with_limits(limits).apply(&Twice(Zero.into()));
    let run = Growing.with_limits(limits).apply(&vec![0, 2, 1]);
    assert_eq!(
        [tree.unwrap_err().limit(), run.unwrap_err().limit()],
        [Some(Limit::Cells(10_000)); 2]
    );
}

mod sharing {
    use super::{Cell, Limit, Limits, Rc, Rules, Term, rules};
    use Dag::{Leaf, Pair, Seek, Tick};

    #[derive(Clone, Debug, PartialEq, Term)]
    enum Dag {
        Leaf(u32),
        Tick(u32),
        Seek(Rc<Dag>),
        Pair(Rc<Dag>, Rc<Dag>),
    }

    fn tower(height: usize, leaf: Dag) -> Dag {
        (0..height).fold(leaf, |below, _| {
            let below = Rc::new(below);
            Pair(below.clone(), below)
        })
    }

    fn last_leaf(mut dag: &Dag) -> &Dag {
        while let Pair(_, right) = dag {
            dag = right;
        }
        dag
    }

    macro_rules! counting {
        ($name:ident, $($more:tt)*) => {
            #[derive(Default)]
            struct $name {
                tests: Cell<u32>,
                ticks: Cell<u32>,
            }
            rules! {
                impl Rules<Dag> for $name {
                    $($more)*
                    Pair(..) if self.tests.replace(self.tests.get() + 1) == u32::MAX => Leaf(0);
                    Tick(0) => Leaf(self.ticks.replace(self.ticks.get() + 1));
                    Tick(n) => Pair(Tick(n - 1), Pair(Tick(n - 1), Tick(n - 1)));
                    Seek(#deep(Leaf(7))) => Leaf(7);
                }
            }
        };
    }
    counting!(WithEffects,);
    counting!(Pure, pure;);
    counting!(Comparing, Pair(x, Seek(x)) => x;);

    fn limit(set: &impl Rules<Dag>, dag: &Dag) -> Option<Limit> {
        let limits = Limits {
            cells: 10_000,
            ..Limits::default()
        };
        set.with_limits(limits).normalize(dag).err()?.limit()
    }

    #[test]
    fn a_shared_part_in_which_no_rule_fires_is_visited_once() {
        let set = WithEffects::default();
        let result = set.normalize(&tower(60, Leaf(1))).unwrap();
        assert_eq!((set.tests.get(), last_leaf(&result)), (60, &Leaf(1)));
    }

    #[test]
    fn rust_code_is_shared_only_in_a_pure_set() {
        let pair = |a, b| Pair(Rc::new(a), Rc::new(b));
        let set = WithEffects::default();
        assert_eq!(
            set.normalize(&tower(1, Tick(0))),
            Ok(pair(Leaf(0), Leaf(1)))
        );
        assert_eq!(
            set.apply(&Tick(1)),
            Ok(pair(Leaf(2), pair(Leaf(3), Leaf(4))))
        );

        let set = Pure::default();
        assert_eq!(
            last_leaf(&set.normalize(&tower(60, Tick(0))).unwrap()),
            &Leaf(0)
        );
        assert_eq!(
            set.apply(&Tick(1)),
            Ok(pair(Leaf(1), pair(Leaf(1), Leaf(1))))
        );
        let leaf = Rc::new(Tick(0));
        let (one, other) = (Rc::new(Seek(leaf.clone())), Rc::new(Seek(leaf)));
        let all = pair(Pair(one.clone(), other.clone()), Pair(one, other));
        assert_eq!(set.normalize(&all), Ok(tower(2, Seek(Leaf(2).into()))));
    }

    #[test]
    fn work_for_each_path_stops_at_the_limits() {
        let (set, stopped) = (WithEffects::default(), Some(Limit::Cells(10_000)));
        assert_eq!(limit(&set, &tower(60, Tick(0))), stopped);
        assert_eq!(limit(&set, &Seek(tower(60, Leaf(1)).into())), stopped);
        let twins = Pair(
            tower(60, Leaf(1)).into(),
            Seek(tower(60, Leaf(1)).into()).into(),
        );
        assert_eq!(limit(&Comparing::default(), &twins), stopped);
    }
}

#[test]
fn explain_takes_a_typed_set() {
    let tree = flipmatch::explain! {
        impl Rules<Expr> for Simplify {
            transform swap: Add(a, b) => Add(b, a);
            transform unit: a => Add(Num(0), a);
            zero: Add(x, Num(0)) with Add[swap, unit] => x;
            Twice(x) where Num(n) = Add(x, x) => Num(*n);
        }
    };
    let run = flipmatch::explain!(
        rules! { impl Rules<Vec<Op>> for Peephole { [Push(_), .., Drop] => []; } }
    );
    assert!(
        tree.starts_with(
            "zero: #or(Add(#any_order(x, Num(0))), #via(transform_unit, Add(x, Num(0))))\n"
        ),
        "{tree}"
    );
    assert!(
        tree.contains("\nrule 2: #and(Twice(x), #via(Add(x, x), Num(n)))\n"),
        "{tree}"
    );
    assert!(
        run.starts_with("rule 1: [Push(_), .., Drop]\n") && run.contains("the start of the run"),
        "{run}"
    );
}

//! A peephole optimizer for a stack machine: `cargo run --example peephole`.

use flipmatch::{RuleError, Rules, rules};

use Op::{Add, Dup, Load, Mul, Pop, Print, Push, Store};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Op {
    Push(i64),
    Load(usize),
    Store(usize),
    Add,
    Mul,
    Dup,
    Pop,
    Print,
}

const SLOTS: usize = 3;

/// Prints slot 1, then 42.
#[rustfmt::skip]
const SAMPLE: &[Op] = &[
    Push(3), Dup, Pop, Push(3), Add, Store(0),
    Load(1), Push(1), Mul, Print,
    Load(0), Push(7), Mul, Store(0),
    Load(0), Print,
];

struct Peephole;
rules! {
    impl Rules<Vec<Op>> for Peephole {
        [Push(a), Push(b), Add] => [Push(a.wrapping_add(*b))];
        [Push(a), Push(b), Mul] => [Push(a.wrapping_mul(*b))];
        [Push(0), Add] => [];
        [Push(1), Mul] => [];
        [Push(_) | Load(_) | Dup, Pop] => [];
        [Load(slot), Store(slot)] => [];
        // A constant that is stored, left alone and loaded again is still that constant.
        [Push(n), Store(slot), gap @ #arbno(#not(Store(slot))), Load(slot)]
            => [Push(n), Store(slot), ..gap, Push(n)];
        // A value that is overwritten before any load need not be stored.
        [Store(slot), gap @ #arbno(#not(Load(slot))), Store(slot)] => [Pop, ..gap, Store(slot)];
    }
}

fn main() -> Result<(), RuleError> {
    let code = SAMPLE.to_vec();
    for code in [&code, &Peephole.normalize(&code)?] {
        println!("{code:?}\n  gives {:?}", run(code, [0, 5, 0]));
    }
    Ok(())
}

#[derive(Debug, PartialEq)]
struct Outcome {
    printed: Vec<i64>,
    stack: Vec<i64>,
    slots: [i64; SLOTS],
}

/// `None` if the program runs out of stack or names a slot that is not there.
fn run(code: &[Op], mut slots: [i64; SLOTS]) -> Option<Outcome> {
    let (mut stack, mut printed) = (Vec::new(), Vec::new());
    for &op in code {
        match op {
            Push(n) => stack.push(n),
            Load(slot) => stack.push(*slots.get(slot)?),
            Store(slot) => *slots.get_mut(slot)? = stack.pop()?,
            Add | Mul => {
                let (a, b) = (stack.pop()?, stack.pop()?);
                stack.push(if op == Add {
                    a.wrapping_add(b)
                } else {
                    a.wrapping_mul(b)
                });
            }
            Dup => stack.push(*stack.last()?),
            Pop => _ = stack.pop()?,
            Print => printed.push(stack.pop()?),
        }
    }
    Some(Outcome {
        printed,
        stack,
        slots,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn optimize(code: &[Op]) -> Vec<Op> {
        Peephole.normalize(&code.to_vec()).unwrap()
    }

    #[test]
    fn folds_a_constant_across_a_gap() {
        assert_eq!(
            optimize(SAMPLE),
            [Load(1), Print, Push(42), Store(0), Push(42), Print]
        );
    }

    #[test]
    fn keeps_a_store_that_is_loaded() {
        let code = [Load(1), Store(0), Load(2), Load(0), Add, Store(0)];
        assert_eq!(optimize(&code), code);
    }

    fn random_program(random: &mut fastrand::Rng) -> Vec<Op> {
        let mut code = Vec::new();
        while code.len() < 30 {
            let (n, slot) = (random.i64(0..4), random.usize(..SLOTS));
            let ops = [
                Push(n),
                Push(n),
                Load(slot),
                Store(slot),
                Add,
                Mul,
                Dup,
                Pop,
                Print,
            ];
            code.extend(random.choice(ops));
            if run(&code, [0; SLOTS]).is_none() {
                code.pop();
            }
        }
        code
    }

    #[test]
    fn random_programs_do_the_same_in_fewer_steps() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut shortened = 0;
        for _ in 0..1000 {
            let code = random_program(&mut random);
            let better = optimize(&code);
            let slots = [(); SLOTS].map(|()| random.i64(..));
            assert_eq!(run(&better, slots), run(&code, slots), "{code:?}");
            shortened += usize::from(better.len() < code.len());
        }
        assert!(shortened > 900, "only {shortened} programs got shorter");
    }
}

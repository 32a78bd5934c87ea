//! Structural equality and hashing.

use std::hash::{Hash, Hasher};
use std::mem::discriminant;

use smallvec::SmallVec;

use super::{Step, Value, View, Walk};

impl PartialEq for Value {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.ptr_eq(other) || (self.both_point(other) && equal_contents(self, other))
    }
}

impl Eq for Value {}

fn equal_contents<'v>(mut left: &'v Value, mut right: &'v Value) -> bool {
    let mut waiting = SmallVec::<[(&Value, &Value); 32]>::new();
    loop {
        if !left.ptr_eq(right) {
            if let (Some((left_car, left_cdr)), Some((right_car, right_cdr))) =
                (left.as_pair(), right.as_pair())
            {
                if left.len() != right.len() {
                    return false;
                }
                (left, right) = (left_cdr, right_cdr);
                if left_car.ptr_eq(right_car) {
                    continue;
                }
                if !left_car.both_point(right_car) {
                    return false;
                }
                if !left.ptr_eq(right) {
                    waiting.push((left, right));
                }
                (left, right) = (left_car, right_car);
                continue;
            }
            if !equal_atoms(left, right) {
                return false;
            }
        }
        match waiting.pop() {
            Some(next) => (left, right) = next,
            None => return true,
        }
    }
}

fn equal_atoms(left: &Value, right: &Value) -> bool {
    match (left.view(), right.view()) {
        (View::Int(a), View::Int(b)) => a == b,
        (View::Float(a), View::Float(b)) => a.to_bits() == b.to_bits(),
        (View::Symbol(a), View::Symbol(b)) | (View::String(a), View::String(b)) => a == b,
        _ => false,
    }
}

impl Hash for Value {
    fn hash<H: Hasher>(&self, state: &mut H) {
        for step in Walk::new(self) {
            discriminant(&step).hash(state);
            if let Step::Atom(atom) | Step::Tail(atom) = step {
                let view = atom.view();
                discriminant(&view).hash(state);
                match view {
                    View::Int(n) => n.hash(state),
                    View::Float(x) => x.to_bits().hash(state),
                    View::Symbol(text) | View::String(text) => text.hash(state),
                    View::Nil | View::Pair => {}
                }
            }
        }
    }
}

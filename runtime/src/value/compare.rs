//! Structural equality, order and hashing.

use std::cmp::Ordering;
use std::collections::HashSet;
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

/// A total order, which agrees with `==`: numbers, then symbols, strings, `()` and pairs.
///
/// - Numbers go by exact value, and an integer before the float that equals it. `-0.0` comes just
///   before `0.0`, and NaN last.
/// - Symbols and strings go by their text, as `str` does.
/// - Pairs go by their `car`, then their `cdr`. So lists are in dictionary order.
///
/// ```
/// use flipmatch::{list, Value};
///
/// let mut values: Vec<Value> = list!((f b) "s" x (f a z) 2.5 () 3 (f a) 2).iter().cloned().collect();
/// values.sort();
/// assert_eq!(Value::from_iter(values), list!(2 2.5 3 x "s" () (f a) (f a z) (f b)));
/// ```
impl Ord for Value {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        self.order_in_word(other)
            .unwrap_or_else(|| order_of_contents(self, other))
    }
}

impl PartialOrd for Value {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// Two values side by side, from the left, up to their first difference.
#[derive(Default)]
struct SideBySide<'v> {
    /// The rests of the lists that were entered.
    waiting: SmallVec<[(&'v Value, &'v Value); 32]>,
    entered_since_note: u32,
    noted: Option<HashSet<(u64, u64)>>,
}

impl<'v> SideBySide<'v> {
    /// Entries between notes.
    const STRIDE: u32 = 256;

    /// Whether these two have been compared already, and so are equal. Shared parts could make a
    /// comparison exponential; noting a new pair now and then bounds it by the number of pairs.
    #[inline]
    fn has_met(&mut self, left: &Value, right: &Value) -> bool {
        self.entered_since_note = self.entered_since_note.saturating_add(1);
        self.entered_since_note > Self::STRIDE && !self.note(left, right)
    }

    #[cold]
    fn note(&mut self, left: &Value, right: &Value) -> bool {
        let noted = self.noted.get_or_insert_default();
        let is_new = noted.insert((left.identity(), right.identity()));
        if is_new {
            self.entered_since_note = 0;
        }
        is_new
    }

    /// The two elements to go into, with their lists' rests put by; or those rests, if that is needless.
    #[inline]
    fn enter(
        &mut self,
        elements: (&'v Value, &'v Value),
        rests: (&'v Value, &'v Value),
    ) -> (&'v Value, &'v Value) {
        if self.has_met(elements.0, elements.1) {
            return rests;
        }
        if !rests.0.ptr_eq(rests.1) {
            self.waiting.push(rests);
        }
        elements
    }
}

/// Flat lists of small atoms, the common case, are told apart with nothing put by.
fn equal_contents<'v>(mut left: &'v Value, mut right: &'v Value) -> bool {
    if left.len() != right.len() {
        return false;
    }
    while let (Some((left_car, left_cdr)), Some((right_car, right_cdr))) =
        (left.as_pair(), right.as_pair())
    {
        if !left_car.ptr_eq(right_car) {
            return left_car.both_point(right_car) && equal_nested(left, right);
        }
        if left_cdr.ptr_eq(right_cdr) {
            return true;
        }
        (left, right) = (left_cdr, right_cdr);
    }
    equal_atoms(left, right)
}

#[inline(never)]
fn equal_nested<'v>(mut left: &'v Value, mut right: &'v Value) -> bool {
    let mut walk = SideBySide::default();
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
                (left, right) = walk.enter((left_car, right_car), (left, right));
                continue;
            }
            if !equal_atoms(left, right) {
                return false;
            }
        }
        match walk.waiting.pop() {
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

/// Flat lists of small atoms, the common case, are told apart with nothing put by.
fn order_of_contents<'v>(mut left: &'v Value, mut right: &'v Value) -> Ordering {
    while let (Some((left_car, left_cdr)), Some((right_car, right_cdr))) =
        (left.as_pair(), right.as_pair())
    {
        match left_car.order_in_word(right_car) {
            Some(Ordering::Equal) if left_cdr.ptr_eq(right_cdr) => return Ordering::Equal,
            Some(Ordering::Equal) => (left, right) = (left_cdr, right_cdr),
            Some(order) => return order,
            None => return order_of_nested(left, right),
        }
    }
    order_of_atoms(left, right)
}

#[inline(never)]
fn order_of_nested<'v>(mut left: &'v Value, mut right: &'v Value) -> Ordering {
    let mut walk = SideBySide::default();
    loop {
        if !left.ptr_eq(right) {
            if let (Some((left_car, left_cdr)), Some((right_car, right_cdr))) =
                (left.as_pair(), right.as_pair())
            {
                (left, right) = match left_car.order_in_word(right_car) {
                    Some(Ordering::Equal) => (left_cdr, right_cdr),
                    Some(order) => return order,
                    None => walk.enter((left_car, right_car), (left_cdr, right_cdr)),
                };
                continue;
            }
            match order_of_atoms(left, right) {
                Ordering::Equal => {}
                order => return order,
            }
        }
        match walk.waiting.pop() {
            Some(next) => (left, right) = next,
            None => return Ordering::Equal,
        }
    }
}

/// One of the two may be a pair.
#[inline]
fn order_of_atoms(left: &Value, right: &Value) -> Ordering {
    match (left.is_pair(), right.is_pair()) {
        (true, _) => Ordering::Greater,
        (_, true) => Ordering::Less,
        _ => order_of_views(left.view(), right.view()),
    }
}

fn order_of_views(left: View<'_>, right: View<'_>) -> Ordering {
    let kind = |view| match view {
        View::Int(_) | View::Float(_) => 0,
        View::Symbol(_) => 1,
        View::String(_) => 2,
        View::Nil => 3,
        View::Pair => 4,
    };
    match (left, right) {
        (View::Int(a), View::Int(b)) => a.cmp(&b),
        (View::Float(a), View::Float(b)) => a.is_nan().cmp(&b.is_nan()).then(a.total_cmp(&b)),
        (View::Int(a), View::Float(b)) => int_against_float(a, b),
        (View::Float(a), View::Int(b)) => int_against_float(b, a).reverse(),
        (View::Symbol(a), View::Symbol(b)) | (View::String(a), View::String(b)) => a.cmp(b),
        _ => kind(left).cmp(&kind(right)),
    }
}

fn int_against_float(int: i64, float: f64) -> Ordering {
    #[expect(
        clippy::cast_possible_truncation,
        reason = "exact, or far past any `i64`"
    )]
    let floor = float.floor() as i128;
    if float.is_nan() || i128::from(int) <= floor {
        Ordering::Less
    } else {
        Ordering::Greater
    }
}

/// Shared parts can make a small term too long to walk, so only so much of its start is hashed.
const MOST_HASHED: usize = 1 << 16;

impl Hash for Value {
    fn hash<H: Hasher>(&self, state: &mut H) {
        for step in Walk::new(self).take(MOST_HASHED) {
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

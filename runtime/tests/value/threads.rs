//! Values built, shared and dropped by threads that come and go.

use std::cell::RefCell;
use std::sync::mpsc::{channel, Sender};
use std::sync::{Barrier, Mutex};
use std::thread;

use flipmatch::Value;

/// A list of `(n n.0 "n…")` in front of `tail`, with every kind of block in it.
fn records(range: std::ops::Range<i32>, tail: Value) -> Value {
    let record = |n| {
        Value::from_iter([
            Value::from(n),
            f64::from(n).into(),
            format!("{n:12}").into(),
        ])
    };
    Value::prepend(range.map(record), tail)
}

/// Fails if a cell of the list has been reused while the list still holds it.
fn check(list: &Value) {
    let mut seen = 0;
    for record in list {
        let [n, x, text] = record.iter().collect::<Vec<_>>()[..] else {
            panic!("{record}")
        };
        let n = i32::try_from(n.as_int().unwrap()).unwrap();
        assert_eq!(x, &Value::from(f64::from(n)));
        assert_eq!(text.as_str().unwrap().trim().parse(), Ok(n));
        seen += 1;
    }
    assert_eq!(seen, list.len());
}

#[test]
fn threads_trade_lists_that_share_their_tails() {
    let slots: [Mutex<Value>; 8] = Default::default();
    for generation in 0..12 {
        thread::scope(|scope| {
            for worker in 0..4 {
                let slots = &slots;
                scope.spawn(move || {
                    let mut random = fastrand::Rng::with_seed(generation * 4 + worker);
                    for _ in 0..100 {
                        let theirs = slots[random.usize(..8)].lock().unwrap().clone();
                        let mut kept = theirs.iter();
                        kept.nth(random.usize(..60));
                        let mine = records(0..random.i32(0..70), kept.rest().clone());
                        let old =
                            std::mem::replace(&mut *slots[random.usize(..8)].lock().unwrap(), mine);
                        check(&old);
                        check(&theirs);
                    }
                });
            }
        });
    }
}

#[test]
fn threads_race_to_drop_the_last_owner() {
    for _ in 0..20 {
        let lists: Vec<Value> = (0..500).map(|n| records(n..n + 2, Value::nil())).collect();
        let start = Barrier::new(3);
        thread::scope(|scope| {
            for lists in [lists.clone(), lists.clone(), lists] {
                scope.spawn(|| {
                    start.wait();
                    drop(lists);
                    // A cell freed twice would now be handed out twice.
                    check(&records(0..1500, Value::nil()));
                });
            }
        });
    }
}

struct BuildsWhenDropped(Value, Sender<Value>);

impl Drop for BuildsWhenDropped {
    fn drop(&mut self) {
        drop(records(0..50, Value::nil()));
        let pair = Value::prepend_array([self.0.car().unwrap().clone()], self.0.clone());
        self.1.send(records(0..9, pair)).unwrap();
    }
}

#[test]
fn values_work_while_a_thread_is_torn_down() {
    thread_local! {
        static EARLY: RefCell<Option<BuildsWhenDropped>> = const { RefCell::new(None) };
        static LATE: RefCell<Option<BuildsWhenDropped>> = const { RefCell::new(None) };
    }
    let (sender, receiver) = channel();
    // One is registered before the thread first builds a list and one after, so whichever order
    // destructors run in, one of them runs after the thread's free cells have been handed back.
    let thread = thread::spawn(move || {
        EARLY.set(None);
        EARLY.set(Some(BuildsWhenDropped(
            records(0..10, Value::nil()),
            sender.clone(),
        )));
        LATE.set(Some(BuildsWhenDropped(
            records(0..10, Value::nil()),
            sender,
        )));
    });
    thread.join().unwrap();
    let lists: Vec<Value> = receiver.iter().collect();
    assert_eq!(lists.iter().map(Value::len).collect::<Vec<_>>(), [20, 20]);
    lists.iter().for_each(check);
}

//! What values cost the allocator. One test, because the pool and the counts are process-wide.
#![cfg(not(feature = "unpooled"))]
#![allow(unsafe_code)] // An allocator cannot be written without it.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{channel, sync_channel, Sender};
use std::thread;

use flipmatch::Value;

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;
static LIVE_BYTES: AtomicUsize = AtomicUsize::new(0);

thread_local! {
    static CALLS: Cell<usize> = const { Cell::new(0) };
}

// SAFETY: every call is passed on to `System` unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        CALLS.set(CALLS.get() + 1);
        LIVE_BYTES.fetch_add(layout.size(), Relaxed);
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        LIVE_BYTES.fetch_sub(layout.size(), Relaxed);
        unsafe { System.dealloc(block, layout) }
    }
}

const KIB: usize = 1024;
const MIB: usize = 1024 * KIB;

fn allocations(work: impl FnOnce()) -> usize {
    let before = CALLS.get();
    work();
    CALLS.get() - before
}

fn numbers(len: i32) -> Value {
    (0..len).map(Value::from).collect()
}

/// Reports the allocations that building and dropping lists takes in its destructor.
struct BuildsWhenDropped(Sender<usize>);

impl Drop for BuildsWhenDropped {
    fn drop(&mut self) {
        let calls = allocations(|| {
            (0..2_000).for_each(|_| drop(numbers(1)));
            drop(numbers(2_000));
        });
        self.0.send(calls).unwrap();
    }
}

fn an_ending_thread_takes_a_slab_only_when_it_has_filled_one() {
    thread_local! {
        static EARLY: Cell<Option<BuildsWhenDropped>> = const { Cell::new(None) };
        static LATE: Cell<Option<BuildsWhenDropped>> = const { Cell::new(None) };
    }
    let (sender, receiver) = channel();
    // Whichever order destructors run in, one of the two comes after the pool's.
    let thread = thread::spawn(move || {
        EARLY.set(Some(BuildsWhenDropped(sender.clone())));
        drop(numbers(1));
        LATE.set(Some(BuildsWhenDropped(sender)));
    });
    thread.join().unwrap();
    let calls: Vec<_> = receiver.iter().collect();
    assert!(matches!(calls[..], [0..=2, 0..=2]), "{calls:?}");
}

#[test]
fn memory_is_used_sparingly_and_given_back() {
    let baseline = LIVE_BYTES.load(Relaxed);
    let held = || LIVE_BYTES.load(Relaxed).saturating_sub(baseline);

    an_ending_thread_takes_a_slab_only_when_it_has_filled_one();

    let large = numbers(2_000_000);
    assert!(
        (2_000_000 * 24..2_000_000 * 25).contains(&held()),
        "a cell is 24 bytes"
    );
    assert_eq!(allocations(|| drop(large)), 0);
    assert!(held() < 96 * KIB, "a large list is given back at once");

    let small_lists: Vec<Value> = (0..100_000).map(|_| numbers(20)).collect();
    drop(small_lists);
    assert!(held() < 7 * MIB, "a thread keeps a bounded number of cells");
    drop(numbers(300_000));

    let text = r#"(a (b "a string of some length" (1.5 a-long-symbol)) . 9223372036854775807)"#;
    let read = move || text.parse::<Value>().unwrap();
    let (left, right) = (read(), read());
    assert_eq!(allocations(|| assert_eq!(left.clone(), right)), 0);
    assert_eq!(allocations(|| drop((left, right))), 0);

    for _ in 0..20 {
        let builder = thread::spawn(move || (0..2_000).map(|_| read()).collect::<Value>());
        let list = builder.join().unwrap();
        thread::spawn(move || drop(list)).join().unwrap();
    }
    assert!(held() < 128 * KIB, "a thread that ends keeps nothing");

    let (sender, receiver) = sync_channel::<Value>(1);
    let consumer = thread::spawn(move || receiver.iter().map(|list| list.len()).sum::<usize>());
    for _ in 0..200 {
        sender.send(numbers(10_000)).unwrap();
        assert!(
            held() < 8 * MIB,
            "cells that one thread frees reach the thread that builds"
        );
    }
    drop(sender);
    assert_eq!(consumer.join().unwrap(), 2_000_000);
}

//! How many pieces are mapped, wherever a recursion starts.
#![cfg(all(target_os = "linux", target_arch = "x86_64"))]

use std::hint::black_box;
use std::panic::catch_unwind;
use std::sync::mpsc::{channel, Sender};
use std::thread;

use super::pieces::MAPPED;
use super::{address, floor, grown, is_low, with_room, PIECE, RESERVE};
use crate::{list, match_pat, patterns, rules, Rules, Value};

patterns! { nested = text("(" #nested() ")" | "x"); }

struct Depth;
rules! {
    impl Depth {
        (depth z) => 0;
        (depth (s ?n)) => (next (depth ?n));
        (next ?n) if let Some(n) = n.as_int() => {n + 1};
    }
}

fn match_and_rewrite(depth: usize) {
    let text = format!("{}x{}", "(".repeat(depth), ")".repeat(depth));
    assert!(match_pat!(text, text(#nested())));
    let numeral = (0..depth).fold(Value::symbol("z"), |n, _| list!(s ?n));
    let counted = Depth.apply(&list!(depth ?numeral)).unwrap();
    assert_eq!(counted.to_string(), depth.to_string());
}

fn pieces_mapped(stack_size: usize, work: impl FnOnce() + Send + 'static) -> usize {
    let thread = thread::Builder::new().stack_size(stack_size).spawn(|| {
        work();
        MAPPED.get()
    });
    thread.unwrap().join().unwrap()
}

/// Runs `work` with next to no room left above the reserve.
fn at_the_edge(work: &dyn Fn()) {
    let frame = black_box([0_u8; 64]);
    if address() > floor() + 1024 {
        at_the_edge(work);
    } else {
        work();
    }
    black_box(frame);
}

fn many_shallow_runs() {
    (0..100).for_each(|_| match_and_rewrite(20));
}

#[test]
fn a_roomy_stack_needs_no_piece() {
    assert_eq!(pieces_mapped(1 << 20, many_shallow_runs), 0);
}

#[test]
fn crossing_the_end_of_a_stack_again_and_again_maps_one_piece() {
    assert_eq!(
        pieces_mapped(1 << 20, || at_the_edge(&many_shallow_runs)),
        1
    );
    let in_a_piece = || grown(|| at_the_edge(&many_shallow_runs));
    assert_eq!(pieces_mapped(1 << 20, in_a_piece), 2);
}

#[test]
fn a_small_thread_maps_one_piece() {
    assert_eq!(pieces_mapped(RESERVE / 2, many_shallow_runs), 1);
    assert!(pieces_mapped(RESERVE / 2, || match_and_rewrite(30_000)) > 0);
}

#[test]
fn a_stack_of_unknown_size_is_left_at_once() {
    let on_a_coroutine = || {
        assert!(!is_low());
        let small = corosensei::stack::DefaultStack::new(RESERVE / 2).unwrap();
        corosensei::on_stack(small, || {
            many_shallow_runs();
            assert_eq!(MAPPED.get(), 1);
            match_and_rewrite(30_000);
        });
        assert!(!is_low());
    };
    assert!(pieces_mapped(1 << 20, on_a_coroutine) > 0);
}

#[test]
fn a_panic_passes_through_pieces() {
    fn descend(bytes: usize) {
        let frame = black_box([0_u8; 4096]);
        assert!(bytes > 0, "the bottom");
        with_room(|| descend(bytes - frame.len()));
        black_box(frame);
    }
    let before = floor();
    let panic = catch_unwind(|| descend(3 * PIECE)).unwrap_err();
    assert_eq!(panic.downcast_ref(), Some(&"the bottom"));
    assert_eq!(floor(), before);
    match_and_rewrite(30_000);
}

#[test]
fn a_destructor_that_runs_last_maps_one_piece() {
    struct RunsWhenDropped(Sender<usize>);

    impl Drop for RunsWhenDropped {
        fn drop(&mut self) {
            let before = MAPPED.get();
            many_shallow_runs();
            self.0.send(MAPPED.get() - before).unwrap();
        }
    }

    thread_local! {
        static EARLY: std::cell::OnceCell<RunsWhenDropped> = const { std::cell::OnceCell::new() };
        static LATE: std::cell::OnceCell<RunsWhenDropped> = const { std::cell::OnceCell::new() };
    }
    let (sender, receiver) = channel();
    // Whichever order destructors run in, one of the two comes after the library's own.
    pieces_mapped(RESERVE / 2, move || {
        EARLY.with(|it| drop(it.set(RunsWhenDropped(sender.clone()))));
        many_shallow_runs();
        LATE.with(|it| drop(it.set(RunsWhenDropped(sender))));
    });
    let mut mapped: Vec<_> = receiver.iter().collect();
    mapped.sort_unstable();
    assert_eq!(mapped, [0, 1]);
}

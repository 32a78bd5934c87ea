//! Finding a literal among 4,096 numbers.

use flipmatch::match_pat;

use crate::harness::{Benchmark, Contest, Group, Inputs, Peer, seeded};

const LENGTH: usize = 4096;

pub fn benchmarks() -> Vec<Benchmark> {
    let add = |name, prepare| Benchmark::contest(Group::Slices, name, prepare);
    vec![
        add("find-u8", || {
            Ok(contest(
                |items: &[u8]| match_pat!(items, [before @ .., 7, ..] => before.len()),
                |items| memchr::memchr(7, items),
            ))
        }),
        add("find-u16", || {
            Ok(contest(
                |items: &[u16]| match_pat!(items, [before @ .., 7, ..] => before.len()),
                in_chunks,
            ))
        }),
        add("find-u32", || {
            Ok(contest(
                |items: &[u32]| match_pat!(items, [before @ .., 7, ..] => before.len()),
                in_chunks,
            ))
        }),
    ]
}

fn contest<T: From<u8> + PartialEq + 'static>(
    ours: impl Fn(&[T]) -> Option<usize> + 'static,
    by_hand: impl Fn(&[T]) -> Option<usize> + 'static,
) -> Contest {
    let mut rng = seeded();
    let haystacks = (0..16).map(|_| {
        // A fifth of them have no 7.
        let place = rng.usize(..LENGTH * 5 / 4);
        let number = |index| T::from(if index == place { 7 } else { rng.u8(8..) });
        (0..LENGTH).map(number).collect::<Vec<_>>()
    });
    Inputs::new(haystacks.collect(), move |items| ours(items))
        .against(Peer::Hand, move |items| by_hand(items))
        .against(Peer::Position, |items| {
            items.iter().position(|item| *item == T::from(7))
        })
        .contest()
}

/// A test with no early exit, which the compiler turns into vector instructions.
fn in_chunks<T: From<u8> + PartialEq>(items: &[T]) -> Option<usize> {
    let is_seven = |item: &T| *item == T::from(7);
    let has_none = |chunk: &&[T; 32]| !chunk.iter().fold(false, |hit, item| hit | is_seven(item));
    let passed = 32 * items.as_chunks().0.iter().take_while(has_none).count();
    Some(passed + items[passed..].iter().position(is_seven)?)
}

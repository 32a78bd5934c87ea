//! Checks that the steps of a search grow no faster than `explain!` says.
//!
//! A short subject is made longer by repeating two of its parts, in several ways, up to each of two
//! sizes. The worst count at the first size, scaled by the stated bound, limits those at the second.

use fastrand::Rng;
use flipmatch::steps;

/// How many long subjects are made for each size.
const WAYS: usize = 10;

/// By how much the steps for each unit of the bound may rise from one size to the other.
const SLACK: usize = 3;

/// The most steps for each unit of the bound, at the first size.
const MOST_A_UNIT: usize = 2000;

/// Some searches end early on every subject of the first size. They are allowed this much a unit.
const LEAST_A_UNIT: usize = 3;

/// The exponent in the bound that `explained` states, unless it is too high to test: that of a
/// failed `parse!`, or else the first.
/// It is at least 1, as a test takes linear time to write out a result.
#[must_use]
pub fn exponent(explained: &str) -> Option<u32> {
    let of_failure = explained.split_once("for its place; worst case ");
    let (_, bound) = of_failure.or(explained.split_once("worst case "))?;
    let all = [("O(1)", 1), ("O(n)", 1), ("O(n^2)", 2), ("O(n^3)", 3)];
    all.iter()
        .find(|(text, _)| bound.starts_with(text))
        .map(|it| it.1)
}

/// `items` with two runs of it repeated, so that it weighs about `size`.
fn pumped<T: Clone>(
    items: &[T],
    rng: &mut Rng,
    size: usize,
    weigh: &dyn Fn(&T) -> usize,
) -> Vec<T> {
    let mut cuts = [(); 4].map(|()| rng.usize(..=items.len()));
    cuts.sort_unstable();
    let [a, b, c, d] = cuts;
    let (a, b) = (
        a.min(items.len() - 1),
        b.clamp(a + 1, a + 4).min(items.len()),
    );
    let (c, d) = (c.max(b), if rng.bool() { c } else { d.min(c + 4) }.max(b));
    let (first, second) = (&items[a..b], &items[c..d]);
    let times = size / first.iter().chain(second).map(weigh).sum::<usize>() + 1;
    let end = items.len() - usize::from(d < items.len() && rng.bool());
    let parts = [
        (&items[..a], 1),
        (first, times),
        (&items[b..c], 1),
        (second, times),
        (&items[d..end], 1),
    ];
    let repeated = |(part, times): (&[T], usize)| vec![part; times].concat();
    parts.map(repeated).concat()
}

/// Runs `search` on long subjects made from the `short` ones.
///
/// # Errors
/// With the start of a subject on which it took too many steps.
pub fn check<T: Clone>(
    exponent: u32,
    short: &[Vec<T>],
    weigh: &dyn Fn(&T) -> usize,
    search: &dyn Fn(&[T]),
) -> Result<(), Vec<T>> {
    let sizes = [[100, 1200], [30, 270], [14, 84]][exponent as usize - 1];
    let units = |subject: &[T]| subject.iter().map(weigh).sum::<usize>().pow(exponent);
    let is_small = |it: &&Vec<T>| !it.is_empty() && it.iter().map(weigh).sum::<usize>() <= 30;
    let short: Vec<_> = short.iter().filter(is_small).collect();
    let mut most_a_unit = MOST_A_UNIT;
    for size in sizes {
        let mut worst = LEAST_A_UNIT;
        for (way, items) in short.iter().cycle().take(WAYS).enumerate() {
            let subject = pumped(items, &mut Rng::with_seed(way as u64), size, weigh);
            match steps::count(most_a_unit * units(&subject), || search(&subject)) {
                Ok(((), count)) => worst = worst.max(count.div_ceil(units(&subject))),
                Err(steps::OverLimit) => {
                    return Err(pumped(items, &mut Rng::with_seed(way as u64), 12, weigh));
                }
            }
        }
        most_a_unit = SLACK * worst;
    }
    Ok(())
}

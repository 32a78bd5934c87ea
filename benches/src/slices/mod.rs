//! Slice patterns beside hand-written loops.

mod literal;
mod stack_code;

use crate::harness::Benchmark;

pub fn benchmarks() -> Vec<Benchmark> {
    let mut benchmarks = stack_code::benchmarks();
    benchmarks.extend(literal::benchmarks());
    benchmarks
}

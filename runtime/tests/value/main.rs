//! `Value`, through its public interface.

mod basics;
mod flatten;
mod huge;
mod threads;

use flipmatch::Value;

fn read(text: &str) -> Value {
    text.parse().unwrap()
}

fn hash(value: &Value) -> u64 {
    use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
    BuildHasherDefault::<DefaultHasher>::default().hash_one(value)
}

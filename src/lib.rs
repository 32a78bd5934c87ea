//! Holds the workspace's tests and examples.

#[cfg(doctest)]
#[doc = include_str!("../docs/values.md")]
mod values {}

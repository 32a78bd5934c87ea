//! Holds the workspace's tests and examples.

#[cfg(doctest)]
#[doc = include_str!("../docs/values.md")]
mod values {}

#[cfg(doctest)]
#[doc = include_str!("../docs/notations.md")]
mod notations {}

#[cfg(doctest)]
#[doc = include_str!("../docs/regex-and-snobol.md")]
mod regex_and_snobol {}

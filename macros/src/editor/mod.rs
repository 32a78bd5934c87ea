//! What the macros add when rust-analyzer expands them. rustc never sees any of it.
//!
//! An editor knows only the tokens that reach the output. So a call with a mistake is [mended](mend)
//! and expanded all the same, and each use of a name is [linked](links) to the variable that holds it.

pub mod links;
pub mod mend;

use std::env;
use std::sync::LazyLock;

use proc_macro2::Span;

pub fn is_running() -> bool {
    static IS_RUNNING: LazyLock<bool> = LazyLock::new(|| {
        let program = env::current_exe().unwrap_or_default();
        (program.file_name()).is_some_and(|name| name.to_string_lossy().contains("rust-analyzer"))
    });
    *IS_RUNNING
}

/// `Span` has no `==`, and not every editor gives lines and columns.
fn is_same_place(a: Span, b: Span) -> bool {
    format!("{a:?}") == format!("{b:?}")
}

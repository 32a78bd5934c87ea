//! The manual. Start at the [`tutorial`]; [`patterns`] is the reference of the language.

macro_rules! pages {
    ($($name:ident: $path:tt,)*) => {$(
        #[doc = flipmatch_macros::page!($path)]
        pub mod $name {}
    )*};
}

pages! {
    tutorial: "docs/tutorial.md",
    patterns: "docs/patterns.md",
    trees: "docs/trees.md",
    grammars: "docs/grammars.md",
    rules: "docs/rules.md",
    typed_rules: "docs/typed-rules.md",
    values: "docs/values.md",
    run_time: "docs/run-time.md",
    command: "docs/command.md",
    regex_and_snobol: "docs/regex-and-snobol.md",
    notations: "docs/notations.md",
    performance: "docs/performance.md",
    architecture: "docs/architecture.md",
    testing: "docs/testing.md",
}

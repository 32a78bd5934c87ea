//! Holds the workspace's tests and examples, and runs the examples of the manual.

macro_rules! pages {
    ($($name:ident: $path:literal,)*) => {$(
        #[cfg(doctest)]
        #[doc = include_str!($path)]
        mod $name {}
    )*};
}

pages! {
    readme: "../README.md",
    tutorial: "../docs/tutorial.md",
    patterns: "../docs/patterns.md",
    grammars: "../docs/grammars.md",
    trees: "../docs/trees.md",
    rules: "../docs/rules.md",
    typed_rules: "../docs/typed-rules.md",
    values: "../docs/values.md",
    notations: "../docs/notations.md",
    regex_and_snobol: "../docs/regex-and-snobol.md",
}

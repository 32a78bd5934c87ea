//! What a definition states of itself, so that the first error for a wrong call says what is wrong.
//!
//! A call goes through one of the aliases. If that fails, the compiler does not look at its arguments.

macro_rules! notations {
    ($($alias:ident $matches:ident $message:literal;)*) => {$(
        #[diagnostic::on_unimplemented(
            message = $message,
            label = "it is defined for another kind of subject",
            note = "a definition is called only in the notation that it is written in; define one in this notation"
        )]
        pub trait $matches {
            type Same;
        }

        pub type $alias<D, const COUNT: usize> = <<D as $matches>::Same as Takes<COUNT>>::Same;
    )*};
}

notations! {
    InList MatchesLists "`{Self}` cannot be called in a list pattern";
    InSlice MatchesSlices "`{Self}` cannot be called in a slice or node pattern";
    InText MatchesText "`{Self}` cannot be called in a text pattern";
}

#[diagnostic::on_unimplemented(
    message = "the pattern `{Self}` does not take this many arguments: {COUNT}",
    label = "give it one argument for each parameter of its definition"
)]
pub trait Takes<const COUNT: usize> {
    type Same;
}

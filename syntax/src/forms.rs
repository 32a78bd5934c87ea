//! The table of the `#name( … )` forms.

use crate::tree::Notation::{self, List, Slice, Text};

/// Where a form stands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Side {
    Pattern,
    Format,
}

macro_rules! forms {
    ($($side:ident in $notations:tt: $($form:ident $name:literal),+;)*) => {
        #[derive(Clone, Copy, PartialEq, Eq)]
        pub enum Form {
            $($($form,)+)*
        }

        const TABLE: &[(Form, &str, Side, &[Notation])] =
            &[$($((Form::$form, $name, Side::$side, &$notations),)+)*];
    };
}

forms! {
    Pattern in [List, Slice, Text]:
        Len "len", Or "or", And "and", Not "not", Seq "seq", Opt "opt", Many "many", Many1 "many1",
        Arbno "arbno", Longest "longest", Limit "limit", Fence "fence", Abort "abort", Fail "fail",
        With "with", Repeat "repeat", Sep "sep", Sep1 "sep1", Ahead "ahead", NotAhead "not_ahead",
        Within "within", Expect "expect";
    Pattern in [Slice, Text]: Behind "behind", NotBehind "not_behind";
    Pattern in [List, Slice]: AnyOrder "any_order";
    Pattern in [List]: Tail "tail", Same "same", Deep "deep", Balanced "balanced", Flat "flat";
    Pattern in [Slice]: Deref "deref", Via "via";
    Pattern in [Text]:
        Any "any", NotAny "notany", Span "span", Break "break", BreakX "breakx", Tab "tab",
        RTab "rtab", Pos "pos", RPos "rpos", Bal "bal", Cursor "cursor", Find "find", Look "look",
        Move "move", Step "step", WordEdge "word_edge", NoCase "nocase";
    Format in [List, Slice, Text]: Each "each";
    Format in [List]: Quote "quote", Flattened "flat", Computed "with";
}

impl Form {
    pub fn name(self) -> &'static str {
        TABLE[self as usize].1
    }

    /// The form that a pattern of the user's hides by having this name.
    pub fn hidden_by(name: &str) -> Option<Self> {
        let (form, ..) = TABLE.iter().find(|(_, own, ..)| *own == name)?;
        form.can_be_hidden().then_some(*form)
    }

    /// Whether `name` is that of a form which can be hidden, in a pattern or in a format.
    pub fn may_be_hidden(name: &str) -> bool {
        (TABLE.iter()).any(|(form, own, ..)| *own == name && form.can_be_hidden())
    }

    /// The names of the other forms are reserved.
    pub fn can_be_hidden(self) -> bool {
        matches!(
            self,
            Self::Repeat
                | Self::Sep
                | Self::Sep1
                | Self::Ahead
                | Self::NotAhead
                | Self::Behind
                | Self::NotBehind
                | Self::Within
                | Self::Flat
                | Self::Flattened
                | Self::Computed
                | Self::Expect
                | Self::WordEdge
                | Self::NoCase
                | Self::Via
        )
    }

    pub fn all(side: Side, notation: Notation) -> impl Iterator<Item = Self> {
        TABLE
            .iter()
            .filter(move |(.., own, notations)| *own == side && notations.contains(&notation))
            .map(|(form, ..)| *form)
    }

    pub fn named(name: &str, side: Side, notation: Notation) -> Option<Self> {
        Self::all(side, notation).find(|form| form.name() == name)
    }
}

/// The word of `known` that is fewest edits from `written`, and their number.
pub fn nearest<K: AsRef<str>>(
    written: &str,
    known: impl IntoIterator<Item = K>,
) -> Option<(K, usize)> {
    let measured = |word: K| {
        let edits = strsim::damerau_levenshtein(written, word.as_ref());
        (word, edits)
    };
    (known.into_iter().map(measured)).min_by_key(|&(_, edits)| edits)
}

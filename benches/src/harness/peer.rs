//! Who flipmatch is measured against, and what it aims for.

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Group {
    Lists,
    Slices,
    Trees,
    Text,
    Searches,
    Programs,
    Grammars,
    Rules,
    TypedRules,
    Terms,
    Scaling,
    Build,
    Files,
}

impl Group {
    pub fn name(self) -> &'static str {
        match self {
            Self::Lists => "lists",
            Self::Slices => "slices",
            Self::Trees => "trees",
            Self::Text => "text",
            Self::Searches => "searches",
            Self::Programs => "programs",
            Self::Grammars => "grammars",
            Self::Rules => "rules",
            Self::TypedRules => "typed-rules",
            Self::Terms => "terms",
            Self::Scaling => "scaling",
            Self::Build => "build",
            Self::Files => "files",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Peer {
    Hand,
    Position,
    Memmem,
    Regex,
    FancyRegex,
    Peg,
    Winnow,
    Httparse,
    Logos,
    Egg,
    Sbcl,
    Icon,
    Maude,
    MatchPy,
    Ripgrep,
    FileSize,
    /// flipmatch itself, on a tenth of the input.
    TenthTime,
    TenthMemory,
    TenthCode,
}

impl Peer {
    pub fn name(self) -> &'static str {
        match self {
            Self::Hand => "hand-written",
            Self::Position => "iter().position",
            Self::Memmem => "memmem",
            Self::Regex => "regex",
            Self::FancyRegex => "fancy-regex",
            Self::Peg => "peg",
            Self::Winnow => "winnow",
            Self::Httparse => "httparse",
            Self::Logos => "logos",
            Self::Egg => "egg",
            Self::Sbcl => "SBCL",
            Self::Icon => "Icon",
            Self::Maude => "Maude",
            Self::MatchPy => "MatchPy",
            Self::Ripgrep => "rg",
            Self::FileSize => "the file's size",
            Self::TenthTime => "a tenth: time",
            Self::TenthMemory => "a tenth: memory",
            Self::TenthCode => "a tenth: code",
        }
    }

    pub fn ratio(self) -> Ratio {
        match self {
            Self::Hand
            | Self::Ripgrep
            | Self::FileSize
            | Self::TenthTime
            | Self::TenthMemory
            | Self::TenthCode => Ratio::Cost,
            _ => Ratio::Speed,
        }
    }
}

/// Which way up a ratio is.
#[derive(Clone, Copy)]
pub enum Ratio {
    /// Ours over the peer's: less is better.
    Cost,
    /// The peer's time over ours: more is better.
    Speed,
}

/// Bounds on the ratios against one peer: on their geometric mean, and on each.
pub struct Target {
    pub groups: &'static [Group],
    pub peer: Peer,
    pub mean: Option<f64>,
    pub each: Option<f64>,
}

const fn target(
    groups: &'static [Group],
    peer: Peer,
    mean: Option<f64>,
    each: Option<f64>,
) -> Target {
    Target {
        groups,
        peer,
        mean,
        each,
    }
}

#[rustfmt::skip]
pub const TARGETS: &[Target] = &[
    target(&[Group::Lists],    Peer::Hand,        Some(1.05),  Some(1.25)),
    target(&[Group::Lists],    Peer::Sbcl,        None,        None),
    target(&[Group::Slices],   Peer::Hand,        Some(1.05),  Some(1.25)),
    target(&[Group::Slices],   Peer::Position,    None,        Some(4.0)),
    target(&[Group::Trees],    Peer::Hand,        None,        Some(1.1)),
    target(&[Group::Text],     Peer::Hand,        Some(1.2),   None),
    target(&[Group::Text],     Peer::Regex,       Some(5.0),   Some(0.8)),
    target(&[Group::Text],     Peer::FancyRegex,  Some(5.0),   None),
    target(&[Group::Text],     Peer::Peg,         Some(2.0),   None),
    target(&[Group::Searches], Peer::Regex,       Some(1.5),   Some(0.7)),
    target(&[Group::Searches], Peer::Memmem,      None,        Some(0.7)),
    target(&[Group::Searches], Peer::Hand,        None,        Some(1.25)),
    target(&[Group::Text, Group::Programs], Peer::Icon, Some(20.0), None),
    target(&[Group::Grammars], Peer::Peg,         None,        Some(1.2)),
    target(&[Group::Grammars], Peer::Winnow,      None,        Some(1.0)),
    target(&[Group::Grammars], Peer::Httparse,    None,        Some(0.7)),
    target(&[Group::Grammars], Peer::Logos,       None,        Some(1.1)),
    target(&[Group::Rules],    Peer::Hand,        Some(1.1),   None),
    target(&[Group::Rules],    Peer::Maude,       Some(1.5),   None),
    target(&[Group::TypedRules], Peer::Hand,      None,        Some(1.15)),
    target(&[Group::Terms],    Peer::MatchPy,     Some(200.0), None),
    target(&[Group::Terms],    Peer::Egg,         None,        None),
    target(&[Group::Scaling],  Peer::TenthTime,   None,        Some(12.0)),
    target(&[Group::Scaling],  Peer::TenthMemory, None,        Some(12.0)),
    target(&[Group::Build],    Peer::Hand,        None,        Some(3.0)),
    target(&[Group::Build],    Peer::TenthTime,   None,        Some(12.0)),
    target(&[Group::Build],    Peer::TenthCode,   None,        Some(12.0)),
    target(&[Group::Files],    Peer::Ripgrep,     None,        Some(8.0)),
    target(&[Group::Files],    Peer::FileSize,    None,        Some(3.0)),
];

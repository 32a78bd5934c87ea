//! What `#nocase` makes of the patterns inside it.
//!
//! A `str` folds by Unicode's simple folding, and bytes by ASCII's. A definition may match either,
//! so a pattern keeps both readings wherever they differ.

use super::chars::CharSet;
use super::{Growth, Kind, Literal, NodeId, Pat, Peek, Primitive, Set, Wanted};
use crate::Host;

/// The characters that are neither [`folded`] nor the upper case of what is.
const THIRD_CASES: &str = "µſǅǈǋǲ\u{345}ςϐϑϕϖϰϱϴϵᲀᲁᲂᲃᲄᲅᲆᲇᲈẛẞᾈᾉᾊᾋᾌᾍᾎᾏᾘᾙᾚᾛᾜᾝᾞᾟᾨᾩᾪᾫᾬᾭᾮᾯᾼ\u{1FBE}ῌ\u{1FD3}\u{1FE3}ῼ\u{2126}\u{212A}\u{212B}\u{FB05}";

/// No later character has a case.
const LAST_CASED: char = '\u{1FFFF}';

fn only(mut characters: impl ExactSizeIterator<Item = char>) -> Option<char> {
    (characters.len() == 1).then(|| characters.next())?
}

/// One character for all that differ only in case, as the library has it for computed text.
fn folded(character: char) -> char {
    match character {
        // Its upper case is that of `i`, which only Turkish keeps apart.
        'ı' => 'ı',
        '\u{1FD3}' => '\u{390}',
        '\u{1FE3}' => '\u{3B0}',
        '\u{FB05}' => '\u{FB06}',
        _ => {
            let upper = only(character.to_uppercase()).unwrap_or(character);
            only(upper.to_lowercase()).unwrap_or(upper)
        }
    }
}

/// All that `character` matches in a `str` under `#nocase`, itself included.
pub fn cases(character: char) -> CharSet {
    let lower = folded(character);
    let upper = only(lower.to_uppercase()).unwrap_or(lower);
    let has_third = match lower {
        'k' | 's' => true,
        _ => !lower.is_ascii() && (lower != upper || lower.is_lowercase()),
    };
    let others = if has_third { THIRD_CASES } else { "" }.chars();
    let all = [lower, upper].into_iter().chain(others);
    all.filter(|&case| folded(case) == lower).collect()
}

impl CharSet {
    /// With every case of its members.
    pub fn in_any_case(&self) -> Self {
        let members = self.members().take_while(|&member| member <= LAST_CASED);
        let others = members
            .filter(|&member| {
                member.is_lowercase() || member.is_uppercase() || folded(member) != member
            })
            .flat_map(|member| cases(member).members().collect::<Vec<_>>());
        self.union(&others.collect())
    }

    /// With the other case of each ASCII letter.
    pub fn in_any_ascii_case(&self) -> Self {
        let letters = self.members().take_while(char::is_ascii);
        let others = letters.flat_map(|it| [it.to_ascii_lowercase(), it.to_ascii_uppercase()]);
        self.union(&others.collect())
    }

    /// Whether the two sets hold the same bytes, which they see as Latin-1.
    fn is_same_in_bytes(&self, other: &Self) -> bool {
        let is_byte = |member: &char| u8::try_from(*member).is_ok();
        (self.members().take_while(is_byte)).eq(other.members().take_while(is_byte))
    }
}

impl Literal {
    pub fn has_case(&self) -> bool {
        match self {
            Self::Str(text) => text.chars().any(|it| cases(it).members().count() > 1),
            Self::Bytes(bytes) => bytes.iter().any(u8::is_ascii_alphabetic),
        }
    }

    /// What it can start with under `#nocase`, in a `str` or in bytes.
    pub fn first_in_any_case(&self) -> Option<CharSet> {
        let first = CharSet::starting_with(*self.bytes().first()?);
        Some(match self {
            Self::Str(text) => first.union(&cases(text.chars().next()?)),
            Self::Bytes(_) => first.union(&first.in_any_ascii_case()),
        })
    }
}

impl<H: Host> Wanted<H> {
    fn in_any_case(self) -> Kind<H> {
        Kind::Text(match self {
            Self::Literal(literal) if !literal.has_case() => Primitive::Literal(literal),
            wanted => Primitive::Caseless(wanted),
        })
    }
}

impl<H: Host> Pat<H> {
    /// Makes its literals, sets and `{expr}`s ignore case. Names, marks and calls stay as they are.
    pub fn ignore_case(&mut self) {
        (self.children_mut().into_iter()).for_each(Self::ignore_case);
        let part = |kind| Self {
            id: NodeId::UNMARKED,
            span: self.span,
            kind,
        };
        let ahead = |kind| Kind::Peek(Peek::AHEAD, Box::new(part(kind)));
        let gap = || part(Kind::Gap(Growth::ShortestFirst));
        self.kind = match std::mem::replace(&mut self.kind, Kind::Fail) {
            Kind::EqualRun(code) => Wanted::Computed(code).in_any_case(),
            Kind::Text(Primitive::Literal(literal)) => Wanted::Literal(literal).in_any_case(),
            Kind::Text(Primitive::Find(wanted)) => {
                Kind::Seq(vec![gap(), part(ahead(wanted.in_any_case()))])
            }
            Kind::Text(Primitive::Look(wanted)) => {
                ahead(Kind::Seq(vec![gap(), part(wanted.in_any_case())]))
            }
            Kind::Text(Primitive::Set(form, set)) => {
                let listed = set.listed.in_any_case();
                let fits_both = listed.is_same_in_bytes(&set.listed.in_any_ascii_case());
                Kind::Text(if fits_both && set.computed.is_empty() {
                    Primitive::Set(form, Set { listed, ..set })
                } else {
                    Primitive::CaselessSet(form, set)
                })
            }
            other => other,
        };
    }
}

//! Results as text, so that sides in any language can be compared.

use flipmatch::Value;

pub trait Answer {
    fn text(&self) -> String;
}

macro_rules! displayed {
    ($($answer:ty)*) => {$(
        impl Answer for $answer {
            fn text(&self) -> String {
                self.to_string()
            }
        }
    )*};
}
displayed!(bool u8 i64 usize str String Value);

impl<A: Answer + ?Sized> Answer for &A {
    fn text(&self) -> String {
        A::text(self)
    }
}

impl<A: Answer> Answer for Option<A> {
    fn text(&self) -> String {
        self.as_ref().map_or_else(|| "-".into(), A::text)
    }
}

impl<A: Answer> Answer for [A] {
    fn text(&self) -> String {
        self.iter().map(A::text).collect::<Vec<_>>().join("|")
    }
}

impl<A: Answer, const N: usize> Answer for [A; N] {
    fn text(&self) -> String {
        self[..].text()
    }
}

impl<T: Answer> Answer for Vec<T> {
    fn text(&self) -> String {
        self[..].text()
    }
}

impl<A: Answer, B: Answer> Answer for (A, B) {
    fn text(&self) -> String {
        format!("{}|{}", self.0.text(), self.1.text())
    }
}

/// Many matches, summed up without allocating: how many, and a checksum of their captures'
/// lengths that depends on their order.
#[derive(Clone, Copy, Default)]
pub struct Tally {
    matches: usize,
    checksum: usize,
}

impl Tally {
    #[inline]
    pub fn add<const N: usize>(&mut self, captures: [&str; N]) {
        self.matches += 1;
        for capture in captures {
            self.checksum = self.checksum.rotate_left(3) ^ capture.len();
        }
    }
}

impl<'t, const N: usize> FromIterator<[&'t str; N]> for Tally {
    #[inline]
    fn from_iter<I: IntoIterator<Item = [&'t str; N]>>(matches: I) -> Self {
        let mut tally = Self::default();
        for captures in matches {
            tally.add(captures);
        }
        tally
    }
}

impl Answer for Tally {
    fn text(&self) -> String {
        format!("{} matches, checksum {:x}", self.matches, self.checksum)
    }
}

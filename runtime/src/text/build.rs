//! What text formats are made of.

use std::fmt::{Display, Write as _};
use std::io::Write as _;

pub struct Displayed;
pub struct AsBytes;

/// The result of a text format: `String` or `Vec<u8>`.
pub trait Output {
    type Part: ?Sized;

    fn push_literal(&mut self, text: &str);
    fn push_part(&mut self, part: &Self::Part);
}

impl Output for String {
    type Part = str;

    #[inline]
    fn push_literal(&mut self, text: &str) {
        self.push_str(text);
    }

    #[inline]
    fn push_part(&mut self, part: &str) {
        // One character, such as a separator, is not worth a call of `memcpy`.
        match *part.as_bytes() {
            [] => {}
            [byte @ ..0x80] => self.push(char::from(byte)),
            _ => self.push_str(part),
        }
    }
}

impl Output for Vec<u8> {
    type Part = [u8];

    #[inline]
    fn push_literal(&mut self, text: &str) {
        self.extend_from_slice(text.as_bytes());
    }

    #[inline]
    fn push_part(&mut self, part: &[u8]) {
        self.extend_from_slice(part);
    }
}

#[inline]
pub fn push_literal(out: &mut impl Output, text: &str) {
    out.push_literal(text);
}

#[inline]
pub fn push_part<O: Output>(out: &mut O, part: &O::Part) {
    out.push_part(part);
}

/// What `{expr}` takes in a text format.
#[diagnostic::on_unimplemented(
    message = "a text format cannot write `{Self}`",
    note = "it takes anything that is `Display`, and bytes if the subject is `&[u8]`"
)]
pub trait Written<O, How> {
    fn write_to(&self, out: &mut O);
}

#[inline]
pub fn write<O, How>(out: &mut O, value: &(impl Written<O, How> + ?Sized)) {
    value.write_to(out);
}

// As in `ToString`: the buffer cannot fail, so an error is a fault of the `Display` impl.
const BROKEN_DISPLAY: &str = "a `Display` implementation returned an error";

impl<D: Display + ?Sized> Written<String, Displayed> for D {
    #[inline]
    fn write_to(&self, out: &mut String) {
        write!(out, "{self}").expect(BROKEN_DISPLAY);
    }
}

impl<D: Display + ?Sized> Written<Vec<u8>, Displayed> for D {
    #[inline]
    fn write_to(&self, out: &mut Vec<u8>) {
        write!(out, "{self}").expect(BROKEN_DISPLAY);
    }
}

pub trait Bytes {
    fn bytes(&self) -> &[u8];
}

impl Bytes for [u8] {
    fn bytes(&self) -> &[u8] {
        self
    }
}

impl Bytes for Vec<u8> {
    fn bytes(&self) -> &[u8] {
        self
    }
}

impl<const N: usize> Bytes for [u8; N] {
    fn bytes(&self) -> &[u8] {
        self
    }
}

impl<B: Bytes + ?Sized> Bytes for &B {
    fn bytes(&self) -> &[u8] {
        B::bytes(self)
    }
}

impl<B: Bytes + ?Sized> Written<Vec<u8>, AsBytes> for B {
    #[inline]
    fn write_to(&self, out: &mut Vec<u8>) {
        out.extend_from_slice(self.bytes());
    }
}

//! Atoms too large for the word: one block each, with any text after the header. Those that fit,
//! as all numbers do, use a cell from the pool.

use std::alloc::{self, Layout};
use std::ptr::NonNull;
use std::{slice, str};

use super::pool::{self, Freed};
use super::{Count, Pair, Value, Word};

#[repr(C, align(8))]
pub(super) struct Boxed {
    count: Count,
    kind: Kind,
    payload: Payload,
}

#[derive(Clone, Copy)]
enum Kind {
    Int,
    Float,
    Symbol,
    String,
}

/// `Kind` says which field is set.
#[derive(Clone, Copy)]
union Payload {
    int: i64,
    float: f64,
    text_len: usize,
}

pub(super) enum Content<'v> {
    Int(i64),
    Float(f64),
    Symbol(&'v str),
    String(&'v str),
}

impl Boxed {
    #[cold]
    pub fn int(int: i64) -> Value {
        Self::allocate(Kind::Int, Payload { int }, "")
    }

    pub fn float(float: f64) -> Value {
        Self::allocate(Kind::Float, Payload { float }, "")
    }

    pub fn symbol(name: &str) -> Value {
        let text_len = name.len();
        Self::allocate(Kind::Symbol, Payload { text_len }, name)
    }

    pub fn string(text: &str) -> Value {
        let text_len = text.len();
        Self::allocate(Kind::String, Payload { text_len }, text)
    }

    fn layout(text_len: usize) -> Layout {
        Layout::from_size_align(size_of::<Self>() + text_len, align_of::<Self>())
            .expect("the text is too long to hold")
    }

    fn is_pooled(layout: Layout) -> bool {
        layout.size() <= size_of::<Pair>()
    }

    #[inline]
    fn allocate(kind: Kind, payload: Payload, text: &str) -> Value {
        let layout = Self::layout(text.len());
        let count = Count::one();
        // SAFETY: the layout is not empty, and has room for the header and then the text.
        unsafe {
            let at: NonNull<Self> = if Self::is_pooled(layout) {
                pool::take().cast()
            } else {
                let block = NonNull::new(alloc::alloc(layout));
                block
                    .unwrap_or_else(|| alloc::handle_alloc_error(layout))
                    .cast()
            };
            at.write(Self {
                count,
                kind,
                payload,
            });
            let after = at.add(1).cast::<u8>().as_ptr();
            after.copy_from_nonoverlapping(text.as_ptr(), text.len());
            Value(Word::boxed(at))
        }
    }

    /// # Safety
    /// The block must stay alive for `'v`.
    #[inline]
    pub unsafe fn content<'v>(at: NonNull<Self>) -> Content<'v> {
        // SAFETY: the constructors set the field that `kind` names, and copied a whole `str`.
        unsafe {
            let Self { kind, payload, .. } = at.as_ref();
            let text = || {
                let after = at.add(1).cast::<u8>().as_ptr();
                str::from_utf8_unchecked(slice::from_raw_parts(after, payload.text_len))
            };
            match kind {
                Kind::Int => Content::Int(payload.int),
                Kind::Float => Content::Float(payload.float),
                Kind::Symbol => Content::Symbol(text()),
                Kind::String => Content::String(text()),
            }
        }
    }

    /// # Safety
    /// The caller must have given up the block's last count.
    #[inline]
    pub unsafe fn free(at: NonNull<Self>, freed: &mut Freed) {
        // SAFETY: the block is the caller's alone, and this is the layout it was allocated with.
        unsafe {
            let text_len = match Self::content(at) {
                Content::Int(_) | Content::Float(_) => 0,
                Content::Symbol(text) | Content::String(text) => text.len(),
            };
            let layout = Self::layout(text_len);
            if Self::is_pooled(layout) {
                freed.push(at.cast());
            } else {
                alloc::dealloc(at.cast().as_ptr(), layout);
            }
        }
    }
}

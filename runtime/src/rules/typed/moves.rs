//! Moving the parts of a matched node into what a format builds.

use std::rc::Rc;
use std::sync::Arc;

use crate::node::fit::Fit;

pub struct Itself;
pub struct Inside<Way>(Way);

/// The value that an owned `F` leads to. One that others share is cloned.
#[diagnostic::on_unimplemented(
    message = "a rule cannot move a part out of `{Self}` behind `{F}`",
    note = "it goes through `Box`, `Rc`, `Arc` and `&`; write `{{name.clone()}}` in the format to copy the part"
)]
pub trait Unpack<F, Way> {
    fn unpack(field: F) -> Self;
}

#[diagnostic::do_not_recommend]
impl<T> Unpack<T, Itself> for T {
    #[inline]
    fn unpack(field: T) -> T {
        field
    }
}

macro_rules! unpacks {
    ($([$($bound:tt)*] $pointer:ty, |$field:ident| $pointee:expr;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<F: $($bound)*, W, T: Unpack<F, W>> Unpack<$pointer, Inside<W>> for T {
            #[inline]
            fn unpack($field: $pointer) -> T {
                T::unpack($pointee)
            }
        }
    )*};
}

unpacks! {
    [Sized] Box<F>, |field| *field;
    [Clone] Rc<F>, |field| Rc::unwrap_or_clone(field);
    [Clone] Arc<F>, |field| Arc::unwrap_or_clone(field);
    [Clone] &F, |field| field.clone();
}

#[inline]
pub fn unpack<T: Unpack<F, W>, F, W>(field: F) -> T {
    T::unpack(field)
}

/// A field that a format owns. It fits wherever a reference to it would.
#[diagnostic::on_unimplemented(
    message = "a format cannot make `{F}` from `{Self}`",
    label = "`{F}` is needed here",
    note = "a format boxes and unboxes a matched part; for anything else write a constructor or a Rust expression"
)]
pub trait Taken<F, Way> {
    fn fitted(self) -> F;
}

#[diagnostic::do_not_recommend]
impl<V: Fit<F, W, Cloned: Clone>, F, W> Taken<F, Inside<W>> for V {
    #[inline]
    fn fitted(self) -> F {
        self.fit()
    }
}

macro_rules! repacks {
    ($($from:ident to $($to:ident)*;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<T: Clone> Taken<T, Itself> for $from<T> {
            #[inline]
            fn fitted(self) -> T {
                <T as Unpack<$from<T>, Inside<Itself>>>::unpack(self)
            }
        }

        #[diagnostic::do_not_recommend]
        impl Taken<String, Itself> for $from<str> {
            #[inline]
            fn fitted(self) -> String {
                String::from(&*self)
            }
        }

        $(
            #[diagnostic::do_not_recommend]
            impl<T: Clone> Taken<$to<T>, Itself> for $from<T> {
                #[inline]
                fn fitted(self) -> $to<T> {
                    $to::new(<T as Unpack<$from<T>, Inside<Itself>>>::unpack(self))
                }
            }
        )*
    )*};
}

repacks! {
    Box to Rc Arc;
    Rc to Box Arc;
    Arc to Box Rc;
}

#[inline]
pub fn fit_taken<F, W>(field: impl Taken<F, W>) -> F {
    field.fitted()
}

/// A closure that shows a walker the nodes in a part, whatever its type.
#[doc(hidden)]
#[macro_export]
macro_rules! __nodes_of {
    ($part:ident) => {
        |walker| {
            use $crate::__private::derived::*;
            (&&&&&&__Field(&$part)).__walk(walker);
        }
    };
}

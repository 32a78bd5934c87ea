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
pub struct Taken<V>(pub V);

#[diagnostic::do_not_recommend]
impl<V: Fit<F, W>, F, W> Fit<F, Inside<W>> for Taken<V> {
    #[inline]
    fn fit(self) -> F {
        self.0.fit()
    }
}

macro_rules! repacks {
    ($($from:ident to $($to:ident)*;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<T: Clone> Fit<T, Itself> for Taken<$from<T>> {
            #[inline]
            fn fit(self) -> T {
                <T as Unpack<$from<T>, Inside<Itself>>>::unpack(self.0)
            }
        }

        #[diagnostic::do_not_recommend]
        impl Fit<String, Itself> for Taken<$from<str>> {
            #[inline]
            fn fit(self) -> String {
                String::from(&*self.0)
            }
        }

        $(
            #[diagnostic::do_not_recommend]
            impl<T: Clone> Fit<$to<T>, Itself> for Taken<$from<T>> {
                #[inline]
                fn fit(self) -> $to<T> {
                    $to::new(<T as Unpack<$from<T>, Inside<Itself>>>::unpack(self.0))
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
pub fn fit_taken<V, F, W>(field: V) -> F
where
    Taken<V>: Fit<F, W>,
{
    Taken(field).fit()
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

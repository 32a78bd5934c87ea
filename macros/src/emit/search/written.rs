//! `rust!`: a `quote!` that also takes the operands of a plan.

use std::rc::Rc;

use proc_macro2::{Ident, Literal, TokenStream};
use quote::ToTokens;

use super::{Search, filters};
use crate::emit::{borrowed, number};
use crate::plan::filter::Filter;
use crate::plan::literals::Literals;
use crate::plan::operand::{Amount, Chars, Operand, Rust, Var, Vars};

/// `rust!(search, #at.skip(#count))`, or `rust!(search, span=> …)`. Each `#name` is [`Written`].
macro_rules! rust {
    ($search:ident, $span:ident=> $($token:tt)*) => {{
        write_operands!($search $($token)*);
        quote::quote_spanned!($span=> $($token)*)
    }};
    ($search:ident, $($token:tt)*) => {{
        write_operands!($search $($token)*);
        quote::quote!($($token)*)
    }};
}

/// Shadows each `#name` with its tokens.
macro_rules! write_operands {
    ($search:ident) => {};
    ($search:ident # $name:ident $($rest:tt)*) => {
        let $name = $crate::emit::search::written::Written::written(&$name, $search);
        write_operands!($search $($rest)*);
    };
    ($search:ident ($($inner:tt)*) $($rest:tt)*) => { write_operands!($search $($inner)* $($rest)*); };
    ($search:ident [$($inner:tt)*] $($rest:tt)*) => { write_operands!($search $($inner)* $($rest)*); };
    ($search:ident {$($inner:tt)*} $($rest:tt)*) => { write_operands!($search $($inner)* $($rest)*); };
    ($search:ident $other:tt $($rest:tt)*) => { write_operands!($search $($rest)*); };
}

/// What can stand in generated code. The user's Rust code stands there as a reference to its value.
pub(super) trait Written {
    fn written(&self, search: &Search) -> TokenStream;
}

macro_rules! written {
    ($($type:ty: |$it:ident, $search:pat_param| $tokens:expr;)*) => {$(
        impl Written for $type {
            fn written(&self, $search: &Search) -> TokenStream {
                let $it = self;
                $tokens.to_token_stream()
            }
        }
    )*};
}

written! {
    TokenStream: |tokens, _| tokens;
    Ident: |name, _| name;
    Literal: |literal, _| literal;
    String: |text, _| text;
    u8: |byte, _| byte;
    f64: |float, _| float;
    usize: |count, _| number(*count);
    Var: |var, search| search.take(*var, &Vars::new());
    Chars: |chars, _| filters::set(chars);
    Filter: |filter, _| filters::filter(filter);
    Rc<Literals>: |set, _| filters::literals_name(set);
    Rust: |code, _| borrowed(&code.source);
    Amount: |amount, search| match amount {
        Amount::Fixed(count) => Literal::isize_unsuffixed(*count).to_token_stream(),
        Amount::Computed(var) => var.written(search),
    };
    Operand: |operand, search| match operand {
        Operand::Code(code) => code.written(search),
        _ => search.value(operand),
    };
}

impl<T: Written> Written for &T {
    fn written(&self, search: &Search) -> TokenStream {
        T::written(self, search)
    }
}

impl<T: Written> Written for Option<T> {
    fn written(&self, search: &Search) -> TokenStream {
        self.iter().map(|it| it.written(search)).collect()
    }
}

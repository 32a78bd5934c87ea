//! Generated code as formatted text, for `expansion!`.

use proc_macro2::TokenStream;

#[cfg(feature = "inspect")]
pub fn formatted(code: &TokenStream) -> syn::Result<String> {
    if let Ok(items) = syn::parse2::<syn::File>(code.clone()) {
        return Ok(prettyplease::unparse(&items));
    }
    // An expression is a block, which prints as the body of a function does.
    let function = prettyplease::unparse(&syn::parse2(quote::quote!(fn expansion() #code))?);
    Ok(function.trim_start_matches("fn expansion() ").to_owned())
}

#[cfg(not(feature = "inspect"))]
pub fn formatted(_: &TokenStream) -> syn::Result<String> {
    let message = "`expansion!` needs the `inspect` feature of flipmatch; add `features = [\"inspect\"]` to the dependency";
    Err(syn::Error::new(proc_macro2::Span::call_site(), message))
}

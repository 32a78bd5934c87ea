//! Hands a page of the manual to rustdoc, so that `cargo doc` and `docs/` are one text.

use std::path::PathBuf;
use std::{env, fs};

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Error, LitStr, Result};

/// `input` is a path from the top of the repository, which a packaged crate holds a copy of.
pub fn page(input: TokenStream) -> Result<TokenStream> {
    let path: LitStr = syn::parse2(input)?;
    let package = PathBuf::from(env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default());
    let read = |folder| fs::read_to_string(package.join(folder).join(path.value()));
    let text =
        (read(".").or_else(|_| read(".."))).map_err(|error| Error::new(path.span(), error))?;
    let text = relinked(&text);
    Ok(quote!(#text))
}

/// Points each link to a page at that page's module. A link to any other file becomes plain text.
fn relinked(page: &str) -> String {
    let mut in_code = false;
    let relink = |line: &str| {
        in_code ^= line.starts_with("```");
        if in_code {
            line.to_owned()
        } else {
            relinked_line(line)
        }
    };
    page.split_inclusive('\n').map(relink).collect()
}

fn relinked_line(line: &str) -> String {
    let is_path = |target: &str| {
        target
            .chars()
            .all(|c| c.is_ascii_alphanumeric() || "./#-_".contains(c))
    };
    let found = line.match_indices("](").find_map(|(middle, _)| {
        let (before, label) = line[..middle].rsplit_once('[')?;
        let (target, after) = line[middle + 2..].split_once(')')?;
        let in_code = before.matches('`').count() % 2 == 1;
        (!in_code && !target.starts_with('#') && is_path(target))
            .then_some((before, label, target, after))
    });
    let Some((before, label, target, after)) = found else {
        return line.to_owned();
    };
    let after = relinked_line(after);
    match target.trim_start_matches("docs/").split_once(".md") {
        Some((page, section)) => {
            format!(
                "{before}[{label}](crate::manual::{}{section}){after}",
                page.replace('-', "_")
            )
        }
        None => format!("{before}{label}{after}"),
    }
}

#[cfg(test)]
mod tests {
    use super::relinked;

    #[test]
    fn links_go_to_modules() {
        assert_eq!(
            relinked(
                "[Export](docs/run-time.md#export), [here](#text), [`examples/`](examples), `f[0](x)`"
            ),
            "[Export](crate::manual::run_time#export), [here](#text), `examples/`, `f[0](x)`"
        );
        assert_eq!(
            relinked("```rust\nf[0](x)\n```\n[a](b.md)"),
            "```rust\nf[0](x)\n```\n[a](crate::manual::b)"
        );
    }
}

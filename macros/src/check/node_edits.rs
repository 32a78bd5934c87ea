//! What `replace!` cannot change in a typed tree.

use proc_macro2::Ident;
use syn::{Error, Result};

use crate::tree::input::{Arm, Body, Part};
use crate::tree::{Access, Kind, Pat};

/// The fields of an `#any_order` that holds a change. Each order is written out.
pub const MOST_ORDERED: usize = 4;

fn edited<'p>(pat: &'p Pat, names: &[&Ident]) -> Vec<&'p Ident> {
    let own = match &pat.kind {
        Kind::Bind(binder, _) if names.contains(&&binder.name) => Some(&binder.name),
        _ => None,
    };
    let inside = pat.children().into_iter().flat_map(|it| edited(it, names));
    own.into_iter().chain(inside).collect()
}

fn check(pat: &Pat, names: &[&Ident]) -> Result<()> {
    let found = edited(pat, names);
    let problem = match &pat.kind {
        _ if found.is_empty() => return Ok(()),
        Kind::Rust(rust) => match rust.template.access {
            Access::Keys(_) | Access::Extractor(_) | Access::Text => Some(
                "`replace!` changes nothing inside `#fields`, `#via` or `text( … )`; name the whole field",
            ),
            Access::AnyOrder if rust.holes.len() > MOST_ORDERED => Some(
                "`replace!` changes a field of `#any_order` among at most four; name the whole node",
            ),
            _ if rust.template.text.starts_with('&') => {
                Some("this name is a copy; drop the `&` or `mut`")
            }
            _ => None,
        },
        Kind::Deref(_) => Some("patterns see through pointers by themselves; drop the `#deref`"),
        Kind::And(_) if found.len() > 1 => Some(
            "the parts of an `#and` may overlap, so `replace!` changes only one; name the whole `#and`",
        ),
        _ => None,
    };
    match problem {
        Some(problem) => Err(Error::new(found[found.len() - 1].span(), problem)),
        None => pat
            .children()
            .into_iter()
            .try_for_each(|it| check(it, names)),
    }
}

pub fn arm(arm: &Arm) -> Result<()> {
    let Body::Edits(edits) = &arm.body else {
        return Ok(());
    };
    let name = |part: &'_ Part| match part {
        Part::Name(name) => Ok(name.clone()),
        Part::Mark(mark) => Err(Error::new(
            mark.span,
            "in a node pattern `replace!` changes a part by its name, as in `whole @ Add(x, _) => whole = x`",
        )),
    };
    let names = edits
        .iter()
        .map(|it| name(&it.part))
        .collect::<Result<Vec<_>>>()?;
    check(&arm.pattern, &Vec::from_iter(&names))
}

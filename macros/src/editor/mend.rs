//! Turns a half-typed call into the nearest one that expands, so that completion goes on working.
//!
//! It knows no grammar: it supplies the words that are plainly missing, and then takes out whatever
//! token the compiler objects to until there is none.

use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};
use quote::{quote, quote_spanned};

use super::is_same_place;
use crate::parse::cursor::{is_punct, is_word, starts_with};

const MOST_MENDS: usize = 24;

/// The errors of `input`, and the expansion of what can be saved of it.
pub fn expansion(
    input: &TokenStream,
    expand: impl Fn(TokenStream) -> TokenStream,
) -> (TokenStream, TokenStream) {
    let output = expand(input.clone());
    let errors: TokenStream = (mistakes(&output).into_iter())
        .map(|(span, message)| quote_spanned!(span=> ::core::compile_error! #message))
        .collect();
    if errors.is_empty() {
        return (errors, output);
    }
    let mut input = rebuilt(input, &mut supply_words);
    for _ in 0..MOST_MENDS {
        let output = expand(input.clone());
        let Some(&(place, _)) = mistakes(&output).first() else {
            return (errors, output);
        };
        input = rebuilt(&input, &mut |tokens| mend_at(tokens, place));
    }
    (TokenStream::new(), output)
}

fn mistakes(output: &TokenStream) -> Vec<(Span, TokenTree)> {
    let tokens: Vec<_> = output.clone().into_iter().collect();
    (tokens.windows(3))
        .filter(|call| is_word(&call[0], "compile_error"))
        .map(|call| (call[0].span(), call[2].clone()))
        .collect()
}

/// `tokens`, after `change` has been at each level, innermost first.
fn rebuilt(tokens: &TokenStream, change: &mut impl FnMut(&mut Vec<TokenTree>)) -> TokenStream {
    let mut tokens: Vec<_> = tokens.clone().into_iter().collect();
    for token in &mut tokens {
        if let TokenTree::Group(group) = token {
            *group = refilled(group, rebuilt(&group.stream(), change));
        }
    }
    change(&mut tokens);
    tokens.into_iter().collect()
}

fn refilled(group: &Group, tokens: TokenStream) -> Group {
    let mut new = Group::new(group.delimiter(), tokens);
    new.set_span(group.span());
    new
}

/// Puts a word after each `.`, `::` or `=>` that has nothing after it.
fn supply_words(tokens: &mut Vec<TokenTree>) {
    for index in (1..=tokens.len()).rev() {
        let (before, after) = tokens.split_at(index);
        let ends_with = |signs: &str| {
            let start = before.len().checked_sub(signs.len());
            start.is_some_and(|start| starts_with(&before[start..], signs))
        };
        let is_open = ends_with("::") || ends_with("=>") || (ends_with(".") && !ends_with(".."));
        if is_open
            && (after.is_empty() || [",", ";", "=>"].iter().any(|end| starts_with(after, end)))
        {
            // In upper case it is a variant in a pattern, and binds nothing.
            tokens.insert(index, Ident::new("Missing", Span::call_site()).into());
        }
    }
}

fn mend_at(tokens: &mut Vec<TokenTree>, place: Span) {
    let is_here = |token: &TokenTree| match token {
        TokenTree::Group(group) => [group.span(), group.span_open(), group.span_close()]
            .into_iter()
            .any(|span| is_same_place(span, place)),
        other => is_same_place(other.span(), place),
    };
    let Some(index) = tokens.iter().position(is_here) else {
        return;
    };
    match &mut tokens[index] {
        TokenTree::Group(arms) if lacks_last_arm(arms) => {
            let mut all: Vec<_> = arms.stream().into_iter().collect();
            all.pop_if(|last| is_punct(last, ','));
            *arms = refilled(arms, quote!(#(#all)*, _ => loop {}));
        }
        _ => drop(tokens.remove(index)),
    }
}

fn lacks_last_arm(group: &Group) -> bool {
    let tokens: Vec<_> = group.stream().into_iter().collect();
    let last_arrow = (1..tokens.len()).rfind(|&index| starts_with(&tokens[index..], "=>"));
    group.delimiter() == Delimiter::Brace
        && last_arrow.is_some_and(|arrow| !is_word(&tokens[arrow - 1], "_"))
}

#[cfg(test)]
mod tests {
    use std::cell::RefCell;

    use super::*;
    use crate::emit::Library;
    use crate::expand::{Entry, expand};

    #[test]
    fn keeps_what_it_can() {
        let library = Library {
            path: quote!(flipmatch),
            span: Span::call_site(),
        };
        for (typed, mended) in [
            ("s, [Load(x)] => x.", "s, [Load(x)] => x.Missing"),
            ("s, [Op::, ..] =>", "s, [Op::Missing, ..] => Missing"),
            ("s, (f ?x ?) => x", "s, (f ?x) => x"),
            ("s, text(x @ $ ^) => x", "s, text(x @ $) => x"),
            ("s, { [x] => x, }", "s, { [x] => x, _ => loop {} }"),
        ] {
            let last = RefCell::default();
            let (errors, output) = expansion(&typed.parse().unwrap(), |input| {
                last.replace(input.to_string().replace(' ', ""));
                expand(Entry::named("match_pat").unwrap(), &library, input)
                    .unwrap_or_else(syn::Error::into_compile_error)
            });
            assert_eq!(last.take(), mended.replace(' ', ""));
            assert_eq!((mistakes(&errors).len(), mistakes(&output).len()), (1, 0));
        }
    }
}

//! Each macro's way through the stages.

use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};
use quote::quote;
use syn::{Error, Result};

use crate::check::recursion::Calls;
use crate::emit::Library;
use crate::hiding::{self, Answered};
use crate::parse::cursor::{Cursor, Tokens, as_group, is_punct, is_word, starts_with};
use crate::parse::items;
use crate::parse::typed_rules::{Extractor, TypedSet};
use crate::plan::{Mode, Plan};
use crate::tree::Notation;
use crate::tree::input::{Call, Macro, RuleSet};
use crate::{check, editor, emit, parse, plan};

#[derive(Clone, Copy)]
pub enum Entry {
    Call(Macro),
    List,
    Patterns,
    /// A pattern as the argument of a definition.
    Argument(Mode),
    Rules,
    Explain,
    Expansion,
}

impl Entry {
    pub fn name(self) -> &'static str {
        match self {
            Self::Call(of) => of.name(),
            Self::List => "list",
            Self::Patterns => "patterns",
            Self::Argument(Mode::Matching) => "argument",
            Self::Argument(Mode::Noting) => "argument_noting",
            Self::Rules => "rules",
            Self::Explain => "explain",
            Self::Expansion => "expansion",
        }
    }

    pub fn named(name: &str) -> Option<Self> {
        let others = [
            Self::List,
            Self::Patterns,
            Self::Argument(Mode::Matching),
            Self::Argument(Mode::Noting),
            Self::Rules,
            Self::Explain,
            Self::Expansion,
        ];
        let mut all = Macro::ALL.into_iter().map(Self::Call).chain(others);
        all.find(|entry| entry.name() == name)
    }

    pub fn looks_into_macros(self) -> bool {
        matches!(self, Self::Explain | Self::Expansion)
    }
}

/// `input` starts with the path of the library, in brackets.
fn after_library(
    input: TokenStream,
    expand: impl FnOnce(&Library, TokenStream) -> Result<TokenStream>,
) -> TokenStream {
    let mut tokens = input.into_iter();
    let first = tokens.next();
    let Some(path) = first
        .as_ref()
        .and_then(|it| as_group(it, Delimiter::Bracket))
    else {
        return misuse();
    };
    let library = Library {
        path: path.stream(),
        span: path.span(),
    };
    expand(&library, tokens.collect()).unwrap_or_else(Error::into_compile_error)
}

fn misuse() -> TokenStream {
    let message = "call this macro through the `flipmatch` crate";
    Error::new(Span::call_site(), message).into_compile_error()
}

pub fn with_library(entry: Entry, input: TokenStream) -> TokenStream {
    after_library(input, |library, input| {
        parse::check_brackets(&input)?;
        if editor::is_running() {
            return Ok(in_editor(entry, library, &input));
        }
        let Some(asking) = hiding::ask(entry, library, &input) else {
            return whole(entry, library, input);
        };
        Ok(match entry {
            Entry::Patterns | Entry::Rules => {
                let declared = declarations(entry, library, input);
                quote!(#declared const _: () = #asking;)
            }
            _ => asking,
        })
    })
}

fn in_editor(entry: Entry, library: &Library, input: &TokenStream) -> TokenStream {
    let expand = |input| expand(entry, library, input).unwrap_or_else(Error::into_compile_error);
    let (errors, output) = editor::mend::expansion(input, expand);
    match entry {
        Entry::Patterns | Entry::Rules => quote!(#output #errors),
        _ => quote!(if true { #output } else { #errors loop {} }),
    }
}

/// Goes on with a macro, now that it is known whether the user's pattern hides one of its forms.
pub fn with_answer(is_hidden: bool, input: TokenStream) -> TokenStream {
    match hiding::answer(is_hidden, input) {
        Some(Answered::Partly(next)) => next,
        Some(Answered::Fully(entry, input)) => {
            after_library(input, |library, input| undeclared(entry, library, &input))
        }
        None => misuse(),
    }
}

/// The items of a macro that must stand where it was called, to be seen.
fn declarations(entry: Entry, library: &Library, input: TokenStream) -> TokenStream {
    if !matches!(entry, Entry::Patterns) {
        return TokenStream::new();
    }
    let parsed = items::definitions(Tokens::of_call(input).cursor());
    let signatures = parsed.into_iter().filter_map(|parsed| match parsed {
        Ok(definition) => Some(definition.signature),
        Err(broken) => broken.signature.map(|signature| *signature),
    });
    let declare = |signature| {
        let announcement = hiding::announce(library, &signature);
        let declaration = emit::definitions::declaration(&signature);
        quote!(#declaration #announcement)
    };
    signatures.map(declare).collect()
}

pub fn expand(entry: Entry, library: &Library, input: TokenStream) -> Result<TokenStream> {
    parse::check_brackets(&input)?;
    whole(entry, library, input)
}

/// `input` has had its brackets checked.
fn whole(entry: Entry, library: &Library, input: TokenStream) -> Result<TokenStream> {
    let rest = undeclared(entry, library, &input)?;
    let declared = declarations(entry, library, input);
    Ok(quote!(#declared #rest))
}

fn undeclared(entry: Entry, library: &Library, input: &TokenStream) -> Result<TokenStream> {
    let tokens = Tokens::of_call(input.clone());
    let cursor = tokens.cursor();
    match entry {
        Entry::Call(of) => {
            let mut call = parse::calls::call(of, cursor)?;
            check::call(&mut call)?;
            let warnings = emit::lints::warnings(&call.arms, input);
            Ok(emit::calls::call(
                library,
                &call,
                &Plan::of_call(&call),
                &warnings,
            ))
        }
        Entry::List => {
            let format = parse::list_format(cursor)?;
            check::formats::without_match(&format)?;
            Ok(emit::list(library, &format))
        }
        Entry::Patterns => Ok(patterns(library, cursor, input)),
        Entry::Argument(mode) => {
            let (at, mut arm, notation) = items::argument(cursor)?;
            check::arm(&mut arm, notation)?;
            Ok(emit::definitions::argument(
                library,
                &at,
                &arm,
                &Plan::of_argument(&arm, notation, mode),
            ))
        }
        Entry::Rules => rules(library, &cursor),
        Entry::Explain => explain(cursor).map(|text| quote!(#text)),
        Entry::Expansion => expansion(&cursor).map(|text| quote!(#text)),
    }
}

fn patterns(library: &Library, cursor: Cursor, input: &TokenStream) -> TokenStream {
    let (mut definitions, mut mistakes) = (Vec::new(), TokenStream::new());
    for parsed in items::definitions(cursor) {
        let (error, signature) = match parsed {
            Ok(mut definition) => match check::definition(&mut definition) {
                Ok(()) => {
                    definitions.push(definition);
                    continue;
                }
                Err(error) => (error, Some(definition.signature)),
            },
            Err(broken) => (broken.error, broken.signature.map(|signature| *signature)),
        };
        mistakes.extend(error.into_compile_error());
        mistakes
            .extend(signature.map(|signature| emit::definitions::stand_in(library, &signature)));
    }
    let calls = Calls::new(&definitions);
    mistakes.extend(
        calls
            .refuse_left_recursion()
            .err()
            .map(Error::into_compile_error),
    );
    let plans = plan::grammar::plan(&definitions, &calls);
    let items = emit::definitions::all(library, &definitions, &plans, &calls);
    let warnings = emit::lints::as_item(definitions.iter().flat_map(|it| &it.arms), input);
    quote!(#mistakes #warnings #items)
}

fn checked_rules(cursor: Cursor) -> std::result::Result<RuleSet, Vec<Error>> {
    let (mut set, mut errors) = items::rule_set(cursor);
    if errors.is_empty() {
        errors = check::rules::rule_set(&mut set, &|name, _| Ident::new(name, Span::call_site()));
    }
    if errors.is_empty() {
        Ok(set)
    } else {
        Err(errors)
    }
}

fn checked_typed_rules(
    block: &Group,
    term: &syn::Type,
    extractor: Extractor,
) -> (TypedSet, Vec<Error>) {
    let (mut set, mut errors) =
        parse::typed_rules::rule_set(Tokens::of(block).cursor(), term, extractor);
    errors.extend(check::typed_rules(&mut set.arms, &set.labels));
    (set, errors)
}

/// A set with a mistake still implements `Rules`, so that its users add no errors.
fn rules(library: &Library, cursor: &Cursor) -> Result<TokenStream> {
    let (implementor, block) = items::implementor(cursor)?;
    if let Some(term) = &implementor.term {
        let extractor =
            |set: &_, format: &_| emit::typed_rules::extractor(&implementor, term, set, format);
        let (set, errors) = checked_typed_rules(block, term, &extractor);
        let can_run = errors.is_empty() && !set.arms.is_empty();
        let plan = can_run.then(|| Plan::of_typed_rules(&set.arms, set.is_of_runs));
        let items = emit::typed_rules::rule_set(library, &implementor, term, &set, plan.as_ref());
        let warnings = emit::lints::as_item(set.arms.iter().filter(|_| can_run), &block.stream());
        let errors = errors.into_iter().map(Error::into_compile_error);
        return Ok(quote!(#(#errors)* #warnings #items));
    }
    let (mut set, errors) = checked_rules(Tokens::of(block).cursor()).map_or_else(
        |errors| (RuleSet::default(), errors),
        |set| (set, Vec::new()),
    );
    let errors = errors.into_iter().map(Error::into_compile_error);
    // The names that a `where` uses are not in the arm.
    let plain = set.rules.iter().filter(|it| it.conditions.is_empty());
    let warnings = emit::lints::as_item(plain.map(|it| &it.arm), &block.stream());
    plan::matched::reuse(&mut set);
    let items = emit::rules::rule_set(library, &implementor, &set, &plan::rules::groups(&set));
    Ok(quote!(#(#errors)* #warnings #items))
}

fn explain_definitions(cursor: Cursor) -> Result<String> {
    let checked = |parsed: std::result::Result<_, items::Broken>| {
        let mut definition = parsed.map_err(|broken| broken.error)?;
        check::definition(&mut definition).map(|()| definition)
    };
    let definitions: Vec<_> = items::definitions(cursor)
        .into_iter()
        .map(checked)
        .collect::<Result<_>>()?;
    let calls = Calls::new(&definitions);
    calls.refuse_left_recursion()?;
    Ok(plan::grammar::explain::definitions(&definitions, &calls))
}

fn explain_typed_rules(block: &Group, term: &syn::Type) -> Result<String> {
    let (set, errors) = checked_typed_rules(block, term, &|_, format| format.tokens.clone());
    if let Some(error) = errors.into_iter().next() {
        return Err(error);
    }
    // A rule is searched as the one arm of these macros is.
    let rule = |(arm, label)| {
        let call = Call {
            of: if set.is_of_runs {
                Macro::FindAll
            } else {
                Macro::MatchPat
            },
            subject: TokenStream::new(),
            subject_span: Span::call_site(),
            arena: None,
            notation: Notation::Slice,
            is_node: !set.is_of_runs,
            arms: vec![arm],
            capture: None,
            otherwise: None,
        };
        [label, plan::explain::call(&call)].join(": ")
    };
    Ok(set.arms.into_iter().zip(set.labels).map(rule).collect())
}

fn explain(cursor: Cursor) -> Result<String> {
    if let [.., name, bang, TokenTree::Group(inside)] = cursor.rest
        && is_word(name, "patterns")
        && is_punct(bang, '!')
    {
        return explain_definitions(Tokens::of(inside).cursor());
    }
    if let [.., TokenTree::Ident(name), bang, TokenTree::Group(inside)] = cursor.rest
        && is_punct(bang, '!')
        && let Some(Entry::Call(of)) = Entry::named(&name.to_string())
    {
        let mut call = parse::calls::call(of, Tokens::of(inside).cursor())?;
        check::call(&mut call)?;
        return Ok(plan::explain::call(&call));
    }
    let inside = match cursor.rest {
        [.., name, bang, TokenTree::Group(inside)]
            if is_word(name, "rules") && is_punct(bang, '!') =>
        {
            Some(inside)
        }
        [first, _, ..] if is_word(first, "impl") => {
            let (implementor, block) = items::implementor(&cursor)?;
            if let Some(term) = &implementor.term {
                return explain_typed_rules(block, term);
            }
            Some(block)
        }
        _ => None,
    };
    if let Some(inside) = inside {
        return explain(Tokens::of(inside).cursor());
    }
    if (0..cursor.rest.len()).any(|index| starts_with(&cursor.rest[index..], "=>")) {
        return checked_rules(cursor)
            .map(|set| plan::explain::rule_set(&set))
            .map_err(|mut errors| errors.swap_remove(0));
    }
    let (mut arm, notation) = parse::calls::lone_pattern(cursor)?;
    check::arm(&mut arm, notation)?;
    Ok(plan::explain::pattern(&arm, notation))
}

fn expansion(cursor: &Cursor) -> Result<String> {
    let tokens = cursor.opened();
    let cursor = tokens.cursor();
    if let [.., TokenTree::Ident(name), bang, TokenTree::Group(input)] = cursor.rest
        && is_punct(bang, '!')
        && let Some(entry) = Entry::named(&name.to_string())
    {
        return crate::inspect::formatted(&expand(
            entry,
            &Library {
                path: quote!(flipmatch),
                span: Span::call_site(),
            },
            input.stream(),
        )?);
    }
    cursor.error("expected a call of one of this crate's macros, as in `expansion!(match_pat!(subject, pattern))`")
}

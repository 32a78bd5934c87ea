//! `flip grep`.

mod excerpt;

use std::ops::ControlFlow;

use anstyle::{AnsiColor, Style};
use anyhow::Result;
use flipmatch::read::{Location, Locator, Node};
use flipmatch_interpreter::{Format, Parsing, Pattern};
use serde_json::{Map, json};

use crate::args::Grep;
use crate::input::{Document, Inputs};
use crate::report::{Output, Status};
use crate::{gap, notation};
use excerpt::Excerpts;

const FILE: Style = AnsiColor::Magenta.on_default();
const PLACE: Style = AnsiColor::Green.on_default();
const MATCH: Style = AnsiColor::Red.on_default().bold();

#[derive(Clone, Copy, PartialEq, Eq)]
enum Listing {
    Located,
    Bare,
    Json,
    Count,
    CountByFile,
    Files,
    Nothing,
}

impl Listing {
    fn asked(args: &Grep, inputs: &Inputs) -> Self {
        match args {
            Grep { count: true, .. } if inputs.is_single => Self::Count,
            Grep { count: true, .. } => Self::CountByFile,
            Grep {
                files_with_matches: true,
                ..
            } => Self::Files,
            Grep { json: true, .. } => Self::Json,
            Grep {
                only_matching: true,
                ..
            } => Self::Bare,
            Grep { quiet: true, .. } => Self::Nothing,
            _ => Self::Located,
        }
    }
}

struct Search {
    pattern: Pattern,
    format: Option<Format>,
    listing: Listing,
}

pub fn run(args: &Grep) -> Result<Status> {
    notation::refuse_file_as_pattern(&args.pattern)?;
    let inputs = Inputs::find(&args.paths, &args.selection);
    let listing = Listing::asked(args, &inputs);
    let searches = notation::for_each_dialect(&inputs, |dialect| {
        let pattern = notation::pattern(dialect, &args.pattern, args.effort)?;
        let format = args
            .format
            .as_ref()
            .map(|text| notation::format(dialect, text, &pattern));
        Ok(Search {
            format: format.transpose()?,
            pattern,
            listing,
        })
    })?;

    let mut found = 0;
    let status = inputs.for_each(&mut Output::new(), |document, out| {
        let found_before = found;
        searches[&document.input.dialect].list_matches(document, &mut found, out)?;
        let (name, count, file) = (document.input, found - found_before, out.style(FILE));
        match listing {
            Listing::Count => writeln!(out, "{count}")?,
            Listing::CountByFile => writeln!(out, "{file}{name}{file:#}:{count}")?,
            Listing::Files if count > 0 => writeln!(out, "{file}{name}{file:#}")?,
            Listing::Nothing if count > 0 => return Ok(ControlFlow::Break(())),
            _ => {}
        }
        Ok(ControlFlow::Continue(()))
    });
    Ok(match found {
        0 => status.max(Status::Negative),
        _ if listing == Listing::Nothing => Status::Success,
        _ => status,
    })
}

impl Search {
    fn list_matches(
        &self,
        document: &Document<'_>,
        found: &mut u64,
        out: &mut Output,
    ) -> Result<()> {
        let mut locator = Locator::new(document.text());
        for form in document.forms() {
            let form = form?;
            for node in preorder(form.root()) {
                let start = node.span().start;
                let parsing = self.pattern.first_match(node.value());
                let Some(parsing) = parsing.map_err(|error| document.error_at(start, error))?
                else {
                    continue;
                };
                *found += 1;
                match self.listing {
                    Listing::Files | Listing::Nothing => return Ok(()),
                    Listing::Count | Listing::CountByFile => {}
                    Listing::Located | Listing::Bare | Listing::Json => {
                        self.print(document, node, &parsing, locator.locate(start), out)?;
                    }
                }
            }
        }
        Ok(())
    }

    fn print(
        &self,
        document: &Document<'_>,
        node: Node<'_>,
        parsing: &Parsing,
        location: Location,
        out: &mut Output,
    ) -> Result<()> {
        let name = document.input;
        let mut excerpts = Excerpts::new(document.text(), name.dialect, node);
        let traced = self
            .format
            .as_ref()
            .map(|format| format.trace(parsing))
            .transpose();
        let traced = traced.map_err(|error| document.error_at(node.span().start, error))?;
        let formatted = traced.map(|traced| excerpts.formatted(&traced));
        if self.listing == Listing::Json {
            let record = record(document, node, parsing, location, formatted);
            return Ok(writeln!(out, "{record}")?);
        }
        let [file, place, matched] = [FILE, PLACE, MATCH].map(|style| out.style(style));
        if self.listing == Listing::Located {
            write!(out, "{file}{name}{file:#}:{place}{location}{place:#}: ")?;
        }
        let text = without_line_breaks(formatted.unwrap_or_else(|| excerpts.whole()));
        Ok(writeln!(out, "{matched}{text}{matched:#}")?)
    }
}

/// Escapes the line breaks that remain in atoms where the dialect has no escape, as in SMT-LIB.
fn without_line_breaks(text: String) -> String {
    if gap::has_line_break(&text) {
        text.replace('\n', r"\n").replace('\r', r"\r")
    } else {
        text
    }
}

fn record(
    document: &Document<'_>,
    node: Node<'_>,
    parsing: &Parsing,
    start: Location,
    formatted: Option<String>,
) -> serde_json::Value {
    let text = &document.text()[node.span()];
    let extent = Locator::new(text).locate(text.len());
    let end_column = extent.column
        + if extent.line == 1 {
            start.column - 1
        } else {
            0
        };
    let binding = |name: &str| {
        let printed = document
            .input
            .dialect
            .display(&parsing.get(name)?)
            .to_string();
        Some((name.to_owned(), printed.into()))
    };
    let mut record = json!({
        "file": document.input.to_string(),
        "line": start.line,
        "column": start.column,
        "end_line": start.line + extent.line - 1,
        "end_column": end_column,
        "text": text,
        "bindings": parsing.names().into_iter().filter_map(binding).collect::<Map<_, _>>(),
    });
    if let Some(formatted) = formatted {
        record["formatted"] = formatted.into();
    }
    record
}

/// `root` and every element and dotted tail inside it, in the order of the text.
fn preorder(root: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    let mut open = vec![root.children()];
    let inside = std::iter::from_fn(move || {
        loop {
            let Some(node) = open.last_mut()?.next() else {
                open.pop();
                continue;
            };
            if node.value().is_pair() {
                open.push(node.children());
            }
            // The `(b)` of `(a . (b))` is only the rest of its list.
            if !(node.is_tail() && (node.value().is_pair() || node.value().is_nil())) {
                return Some(node);
            }
        }
    });
    std::iter::once(root).chain(inside)
}

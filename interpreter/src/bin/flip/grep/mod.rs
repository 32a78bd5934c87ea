//! `flip grep`.

mod excerpt;

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};

use anstyle::{AnsiColor, Style};
use anyhow::Result;
use flipmatch::read::{Location, Locator};
use flipmatch_interpreter::{Format, Parsing, Pattern};
use serde_json::{Map, json};

use crate::args::Grep;
use crate::input::{Document, Inputs};
use crate::notation::{self, ByLanguage};
use crate::read::{NodeId, Outline, Reader, Sieve, Sifter, gap};
use crate::report::{Output, Status};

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

struct Search<'s> {
    pattern: Pattern,
    sieve: Sieve,
    format: Option<Format>,
    listing: Listing,
    /// In any file, also one whose output could not be written.
    has_matched: &'s AtomicBool,
}

pub fn run(args: &Grep) -> Result<Status> {
    notation::refuse_file_as_pattern(&args.pattern)?;
    let inputs = Inputs::find(&args.paths, &args.selection, &args.pattern);
    let listing = Listing::asked(args, &inputs);
    let has_matched = &AtomicBool::new(false);
    let searches = ByLanguage::new(&inputs, |notation| {
        let pattern = notation.pattern(&args.pattern, args.effort)?;
        let format = args.format.as_ref();
        Ok(Search {
            format: (format.map(|text| notation.format(text, &pattern))).transpose()?,
            sieve: Sieve::new([pattern.filter()]),
            pattern,
            listing,
            has_matched,
        })
    })?;

    let search = |document: &Document<'_>, out: &mut Output| {
        let count = searches.of(document.input).list_matches(document, out)?;
        let (name, file) = (document.input, out.style(FILE));
        match listing {
            Listing::Count => writeln!(out, "{count}")?,
            Listing::CountByFile => writeln!(out, "{file}{name}{file:#}:{count}")?,
            Listing::Files if count > 0 => writeln!(out, "{file}{name}{file:#}")?,
            _ => {}
        }
        Ok(count)
    };
    let status = inputs.for_each(search, |count| match listing {
        Listing::Nothing if count > 0 => ControlFlow::Break(()),
        _ => ControlFlow::Continue(()),
    });
    Ok(if !has_matched.load(Ordering::Relaxed) {
        status.max(Status::Negative)
    } else if listing == Listing::Nothing {
        Status::Success
    } else {
        status
    })
}

/// A match, and the outline that it is in.
struct Match<'m> {
    outline: &'m Outline<'m>,
    node: NodeId,
    parsing: Parsing,
    location: Location,
}

impl Search<'_> {
    /// Gives the number of matches, or 1 if only the first matters.
    fn list_matches(&self, document: &Document<'_>, out: &mut Output) -> Result<u64> {
        let (text, name) = (document.text(), document.input.to_string());
        let mut reader = Reader::new(text, document.language);
        let mut outline = Outline::new(text, document.language);
        let (mut sifter, mut locator) = (Sifter::new(&self.sieve), Locator::new(text));
        let mut count = 0;
        while document.located(reader.datum(&mut sifter))?.is_some() {
            for place in sifter.found() {
                document.located(outline.read(place))?;
                for node in outline.preorder(NodeId::ROOT) {
                    if !self.sieve.wants_atoms() && !outline.is_list(node) {
                        continue;
                    }
                    let start = outline.span(node).start;
                    let parsing = match self.pattern.first_match(outline.value(node)) {
                        Ok(None) => continue,
                        _ if outline.is_seal(node) => continue,
                        Ok(Some(parsing)) => parsing,
                        Err(error) => return Err(document.error_at(start, error)),
                    };
                    if count == 0 {
                        self.has_matched.store(true, Ordering::Relaxed);
                    }
                    count += 1;
                    match self.listing {
                        Listing::Files | Listing::Nothing => return Ok(count),
                        Listing::Count | Listing::CountByFile => continue,
                        Listing::Located | Listing::Bare | Listing::Json => {}
                    }
                    let found = Match {
                        outline: &outline,
                        node,
                        parsing,
                        location: locator.locate(start),
                    };
                    self.print(document, &name, &found, out)?;
                }
            }
        }
        Ok(count)
    }

    fn print(
        &self,
        document: &Document<'_>,
        name: &str,
        found: &Match<'_>,
        out: &mut Output,
    ) -> Result<()> {
        let &Match { outline, node, .. } = found;
        let traced = self.format.as_ref().map(|it| it.trace(&found.parsing));
        let traced = traced
            .transpose()
            .map_err(|error| document.error_at(outline.span(node).start, error))?;
        let formatted = traced.map(|traced| excerpt::formatted(outline, node, &traced));
        if self.listing == Listing::Json {
            return Ok(writeln!(out, "{}", record(name, found, formatted))?);
        }
        let [file, place, matched] = [FILE, PLACE, MATCH].map(|style| out.style(style));
        let text = formatted.unwrap_or_else(|| excerpt::one_line(outline, node));
        let (text, location) = (without_line_breaks(text), found.location);
        // Even an empty style takes longer to format than a match takes to find.
        Ok(match self.listing {
            Listing::Located if matched.is_plain() => writeln!(out, "{name}:{location}: {text}"),
            Listing::Located => writeln!(
                out,
                "{file}{name}{file:#}:{place}{location}{place:#}: {matched}{text}{matched:#}"
            ),
            _ => writeln!(out, "{matched}{text}{matched:#}"),
        }?)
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

fn record(name: &str, found: &Match<'_>, formatted: Option<String>) -> serde_json::Value {
    let (outline, parsing, start) = (found.outline, &found.parsing, found.location);
    let text = outline.spelling(found.node);
    let extent = Locator::new(text).locate(text.len());
    let end_column = extent.column
        + if extent.line == 1 {
            start.column - 1
        } else {
            0
        };
    let binding = |name: &str| {
        let printed = outline.language.display(&parsing.get(name)?);
        Some((name.to_owned(), printed.into()))
    };
    let mut record = json!({
        "file": name,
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

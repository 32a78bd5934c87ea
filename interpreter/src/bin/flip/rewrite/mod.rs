//! `flip rewrite`.
//!
//! Each top-level form that may hold a match goes through these stages, none of which recurses by
//! the form's depth: an [`Outline`] numbers its nodes; [`change`] matches, and builds a [`draft`] of the new form that
//! knows where each part came from; [`plan`] decides which old list lends each new one its layout;
//! [`comments`] finds every comment a place; [`render`] writes the text. Then the [`guard`] reads
//! the new file back.

mod change;
mod comments;
mod diff;
mod draft;
mod guard;
mod plan;
mod render;
mod writer;

use std::ffi::OsString;
use std::ops::ControlFlow;
use std::path::PathBuf;

use anyhow::{Context, Result, bail};
use flipmatch::read::Encoding;
use flipmatch_interpreter::Rule;

use crate::args::Rewrite;
use crate::input::{Document, Inputs};
use crate::notation::{self, ByLanguage};
use crate::read::{NodeId, Outline, Reader, Sieve, Sifter};
use crate::report::{self, Output, Status, counted};
use crate::rule_file::RuleFile;
use crate::save;
use change::Change;
use draft::Draft;
use guard::{Fate, Intent};
use writer::Writer;

struct Job {
    change: Change,
    sieve: Sieve,
}

/// What became of one file.
struct Outcome {
    is_changed: bool,
    warnings: Vec<anyhow::Error>,
}

pub fn run(args: &Rewrite) -> Result<Status> {
    let (inputs, jobs) = prepare(args)?;
    if args.write && inputs.list.iter().any(|input| input.path.is_none()) {
        bail!("--write needs files; to rewrite standard input, use --stdout");
    }
    if args.stdout && !inputs.is_single {
        bail!("--stdout takes one file, or standard input");
    }

    let mut changed_files = 0;
    let status = inputs.for_each(
        |document, out| rewrite(args, document, jobs.of(document.input), out),
        |outcome| {
            changed_files += usize::from(outcome.is_changed);
            outcome.warnings.iter().for_each(report::warn);
            ControlFlow::Continue(())
        },
    );
    if args.write {
        let files = counted(inputs.list.len(), "file");
        report::note(format_args!("changed {changed_files} of {files}"));
    }
    Ok(if args.check && changed_files > 0 {
        status.max(Status::Negative)
    } else {
        status
    })
}

fn prepare(args: &Rewrite) -> Result<(Inputs, ByLanguage<Job>)> {
    let find = |paths: &[OsString], pattern: &str| {
        let paths: Vec<_> = paths.iter().map(PathBuf::from).collect();
        Inputs::find(&paths, &args.selection, pattern)
    };
    match (&args.rules, &args.arguments[..]) {
        (Some(path), paths) => {
            let text = RuleFile::text_of(path)?;
            let inputs = find(paths, &text);
            let jobs = ByLanguage::new(&inputs, |notation| {
                let rules = args
                    .effort
                    .bound(notation.rules(path, &text, &args.groups)?);
                let tried = rules.iter().filter(|rule| !rule.is_transform());
                Ok(Job {
                    sieve: Sieve::new(tried.map(Rule::filter)),
                    change: Change::Rules(rules, args.effort.limits()),
                })
            })?;
            Ok((inputs, jobs))
        }
        (None, [pattern, format, paths @ ..]) => {
            let pattern = pattern.to_str().context("the pattern is not UTF-8")?;
            let format = format.to_str().context("the format is not UTF-8")?;
            notation::refuse_file_as_pattern(pattern)?;
            notation::refuse_path_as_format(format)?;
            let inputs = find(paths, &format!("{pattern} {format}"));
            let jobs = ByLanguage::new(&inputs, |notation| {
                let pattern = notation.pattern(pattern, args.effort)?;
                let format = notation.format(format, &pattern)?;
                Ok(Job {
                    sieve: Sieve::new([pattern.filter()]),
                    change: Change::Once(pattern, format),
                })
            })?;
            Ok((inputs, jobs))
        }
        (None, _) => {
            bail!("give a pattern and a format, or --rules FILE; see `flip rewrite --help`")
        }
    }
}

fn rewrite(
    args: &Rewrite,
    document: &Document<'_>,
    job: &Job,
    out: &mut Output,
) -> Result<Outcome> {
    let (old, encoding) = (document.text(), document.decoded.encoding);
    let mut warnings = Vec::new();
    let new = rewritten(document, job, &mut warnings)?;
    match (&new, &document.input.path) {
        _ if args.stdout => out.write_bytes(&encoding.encode(new.as_deref().unwrap_or(old)))?,
        (None, _) => {}
        (Some(new), Some(path)) if args.write => {
            save::replace(path, document.bytes, &encoding.encode(new))
                .with_context(|| format!("{}: not written", document.input))?;
        }
        (Some(new), _) => {
            let has_mark = encoding == Encoding::Utf8WithMark;
            let mark = if has_mark { "\u{feff}" } else { "" };
            diff::print(&document.input.to_string(), mark, old, new, out)?;
        }
    }
    Ok(Outcome {
        is_changed: new.is_some(),
        warnings,
    })
}

/// The document's new text, if it has one. That is known to read as the values that `job` made.
fn rewritten(
    document: &Document<'_>,
    job: &Job,
    warnings: &mut Vec<anyhow::Error>,
) -> Result<Option<String>> {
    const SPLIT_TAIL: &str = "after a dot, this mark and what follows it are two more elements of \
        the list, and the match has parted them; check the result";
    let (text, language) = (document.text(), document.language);
    let (mut reader, mut sifter) = (Reader::new(text, language), Sifter::new(&job.sieve));
    let mut outline = Outline::new(text, language);
    let mut writer = Writer::new(language);
    let mut intents = Vec::new();
    let (mut place, mut copied) = (reader.place(), 0);
    while let Some(span) = document.located(reader.datum(&mut sifter))? {
        let (start, len, case) = (span.start, span.len(), reader.place().case);
        let mut fate = Fate::Kept { len, case };
        if sifter.found().next().is_some() {
            document.located(outline.read(place))?;
            let mut draft = Draft::new(&outline);
            let root = job.change.apply(&mut draft, document)?;
            let (old, new) = (outline.value(NodeId::ROOT), draft.value(root));
            if new != old {
                let objection = (language.objection)(new);
                if let Some(why) = objection.filter(|_| (language.objection)(old).is_none()) {
                    return Err(document.error_at(start, format_args!("not rewritten: {why}")));
                }
                fate = Fate::Changed(new.clone());
                writer.push(&text[copied..start]);
                let split_tails = render::render(draft, root, &mut writer);
                let split_tails = split_tails.into_iter().filter(|_| language.is_source());
                warnings.extend(split_tails.map(|at| document.error_at(at, SPLIT_TAIL)));
                copied = span.end;
            }
        }
        intents.push(Intent { start, fate });
        place = reader.place();
    }
    if copied == 0 {
        return Ok(None);
    }
    drop(outline);
    writer.push(&text[copied..]);
    let new = writer.finish();
    guard::check(document, &new, &intents)?;
    Ok(Some(new).filter(|new| new != text))
}

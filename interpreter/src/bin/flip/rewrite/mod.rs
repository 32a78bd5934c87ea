//! `flip rewrite`.
//!
//! Each top-level form goes through these stages, none of which recurses by the form's depth:
//! [`outline`] numbers its nodes; [`change`] matches, and builds a [`draft`] of the new form that
//! knows where each part came from; [`plan`] decides which old list lends each new one its layout;
//! [`comments`] finds every comment a place; [`render`] writes the text.

mod change;
mod comments;
mod diff;
mod draft;
mod outline;
mod plan;
mod render;
mod writer;

use std::ffi::OsString;
use std::ops::ControlFlow;
use std::path::PathBuf;

use anyhow::{Context, Result, anyhow, bail};
use flipmatch::Value;
use flipmatch::read::{Encoding, Reader};

use crate::args::Rewrite;
use crate::input::{Document, Inputs};
use crate::report::{self, Output, Status, counted};
use crate::rule_file::RuleFile;
use crate::{notation, save};
use change::Change;
use draft::Draft;
use outline::Outline;
use writer::Writer;

pub fn run(args: &Rewrite) -> Result<Status> {
    let find = |paths: &[OsString]| {
        Inputs::find(
            &paths.iter().map(PathBuf::from).collect::<Vec<_>>(),
            &args.selection,
        )
    };
    let (inputs, changes) = match (&args.rules, &args.arguments[..]) {
        (Some(path), paths) => {
            let inputs = find(paths);
            let changes = notation::for_each_dialect(&inputs, |dialect| {
                let rules = args
                    .effort
                    .bound(RuleFile::read(path, dialect)?.rule_set(&args.groups)?);
                Ok(Change::Rules(rules, args.effort.limits()))
            })?;
            (inputs, changes)
        }
        (None, [pattern, format, paths @ ..]) => {
            let pattern = pattern.to_str().context("the pattern is not UTF-8")?;
            let format = format.to_str().context("the format is not UTF-8")?;
            notation::refuse_file_as_pattern(pattern)?;
            notation::refuse_path_as_format(format)?;
            let inputs = find(paths);
            let changes = notation::for_each_dialect(&inputs, |dialect| {
                let pattern = notation::pattern(dialect, pattern, args.effort)?;
                let format = notation::format(dialect, format, &pattern)?;
                Ok(Change::Once(pattern, format))
            })?;
            (inputs, changes)
        }
        (None, _) => {
            bail!("give a pattern and a format, or --rules FILE; see `flip rewrite --help`")
        }
    };
    if args.write && inputs.list.iter().any(|input| input.path.is_none()) {
        bail!("--write needs files; to rewrite standard input, use --stdout");
    }
    if args.stdout && !inputs.is_single {
        bail!("--stdout takes one file, or standard input");
    }

    let mut changed_files = 0;
    let status = inputs.for_each(&mut Output::new(), |document, out| {
        let new = rewritten(document, &changes[&document.input.dialect])?;
        let encoding = document.decoded.encoding;
        if args.stdout {
            out.write_bytes(&encoding.encode(&new))?;
        } else if new != document.text() {
            if let (true, Some(path)) = (args.write, &document.input.path) {
                save::replace(path, document.bytes, &encoding.encode(&new))
                    .with_context(|| format!("{}: not written", document.input))?;
                changed_files += 1;
            } else {
                changed_files += 1;
                let mark = if encoding == Encoding::Utf8WithMark {
                    "\u{feff}"
                } else {
                    ""
                };
                diff::print(
                    &document.input.to_string(),
                    mark,
                    document.text(),
                    &new,
                    out,
                )?;
            }
        }
        Ok(ControlFlow::Continue(()))
    });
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

/// The document's new text, which is known to read as the values that `change` made.
fn rewritten(document: &Document<'_>, change: &Change) -> Result<String> {
    let (text, dialect) = (document.text(), document.input.dialect);
    let mut writer = Writer::new(text, dialect);
    let mut intended = Vec::new();
    let mut copied = 0;
    for form in document.forms() {
        let form = form?;
        let outline = Outline::new(text, dialect, form.root());
        let mut draft = Draft::new(&outline);
        let root = change.apply(&mut draft, document)?;
        let span = form.root().span();
        intended.push((span.start, draft.value(root).clone()));
        if draft.value(root) != form.value() {
            writer.push(&text[copied..span.start]);
            render::render(draft, root, &mut writer);
            copied = span.end;
        }
    }
    writer.push(&text[copied..]);
    let new = writer.finish();
    if new != text {
        check_reads_back(document, &new, &intended)?;
    }
    Ok(new)
}

/// `intended` has each form's new value, and where its old text starts.
fn check_reads_back(document: &Document<'_>, new: &str, intended: &[(usize, Value)]) -> Result<()> {
    const MISREAD: &str = "the new text would not read back as the new value";
    let dialect = document.input.dialect;
    let mut reader = Reader::new(new, dialect);
    for (start, value) in intended {
        if !matches!(reader.next(), Some(Ok(read)) if read == *value) {
            let cause = dialect
                .print(value)
                .map_or_else(|error| error.to_string(), |_| MISREAD.into());
            return Err(document.error_at(*start, format_args!("not rewritten: {cause}")));
        }
    }
    match reader.next() {
        None => Ok(()),
        Some(_) => Err(anyhow!("{}: not rewritten: {MISREAD}", document.input)),
    }
}

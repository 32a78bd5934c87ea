//! A unified diff that `patch -p0` applies.

use std::ops::Range;

use anstyle::{AnsiColor, Style};
use imara_diff::{Algorithm, Diff, Hunk, InternedInput};

use crate::report::{Output, OutputFailed};

const CONTEXT: u32 = 3;
const HEADER: Style = Style::new().bold();
const RANGES: Style = AnsiColor::Cyan.on_default();
const REMOVED: Style = AnsiColor::Red.on_default();
const ADDED: Style = AnsiColor::Green.on_default();

/// `mark` is what stands in the file before both texts.
pub fn print(
    name: &str,
    mark: &str,
    old: &str,
    new: &str,
    out: &mut Output,
) -> Result<(), OutputFailed> {
    let (old, new) = ([mark, old].concat(), [mark, new].concat());
    let lines = InternedInput::new(old.as_str(), new.as_str());
    let mut diff = Diff::compute(Algorithm::Myers, &lines);
    diff.postprocess_lines(&lines);
    let changes: Vec<Hunk> = diff.hunks().collect();
    let old_len = u32::try_from(lines.before.len()).unwrap_or(u32::MAX);
    let old_lines = |range: Range<u32>| range.map(|at| lines.interner[lines.before[at as usize]]);
    let new_lines = |range: Range<u32>| range.map(|at| lines.interner[lines.after[at as usize]]);

    let [header, ranges] = [HEADER, RANGES].map(|style| out.style(style));
    // A tab tells `patch` where a name with spaces ends.
    let end = if name.contains(' ') { "\t" } else { "" };
    writeln!(
        out,
        "{header}--- {name}{end}{header:#}\n{header}+++ {name}{end}{header:#}"
    )?;
    for hunk in changes.chunk_by(|one, next| next.before.start - one.before.end <= 2 * CONTEXT) {
        let (first, last) = (&hunk[0], &hunk[hunk.len() - 1]);
        let (above, below) = (
            CONTEXT.min(first.before.start),
            CONTEXT.min(old_len - last.before.end),
        );
        let from = first.before.start - above..last.before.end + below;
        let to = first.after.start - above..last.after.end + below;
        let (from_line, to_line) = (from.start + 1, to.start + 1);
        writeln!(
            out,
            "{ranges}@@ -{from_line},{} +{to_line},{} @@{ranges:#}",
            from.len(),
            to.len()
        )?;
        let mut at = from.start;
        for change in hunk {
            print_lines(' ', Style::new(), old_lines(at..change.before.start), out)?;
            print_lines('-', REMOVED, old_lines(change.before.clone()), out)?;
            print_lines('+', ADDED, new_lines(change.after.clone()), out)?;
            at = change.before.end;
        }
        print_lines(' ', Style::new(), old_lines(at..from.end), out)?;
    }
    Ok(())
}

fn print_lines<'l>(
    sign: char,
    style: Style,
    lines: impl Iterator<Item = &'l str>,
    out: &mut Output,
) -> Result<(), OutputFailed> {
    let style = out.style(style);
    for line in lines {
        let ended = line.strip_suffix('\n');
        writeln!(out, "{style}{sign}{}{style:#}", ended.unwrap_or(line))?;
        if ended.is_none() {
            writeln!(out, r"\ No newline at end of file")?;
        }
    }
    Ok(())
}

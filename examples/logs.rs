//! Sums up a web server's log, in the Common or Combined Log Format:
//! `cargo run --example logs [FILE]`.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::process::ExitCode;
use std::{env, fmt, fs};

use anyhow::{Context, Result, ensure};
use flipmatch::read::decode;
use flipmatch::{match_pat, patterns, replace_all};

const SAMPLE: &[u8] = include_bytes!("data/access.log");

patterns! {
    number -> u64 = text(digits @ #span('0'..='9')) if let Ok(number) = digits.parse() => number;
    nothing -> u64 = text("-") => 0;
    quoted -> &'s str = text('"' inside @ #many(#notany("\"\\") | '\\' _) '"') => inside;

    entry -> Entry<'s> = text(
        #break("[") "[" #break("]") "] "
        request @ #quoted() " " status @ #number() " " (bytes @ #number() | bytes @ #nothing())
    ) => Entry { path: path(request), status, bytes };
}

#[derive(Clone, Copy)]
struct Entry<'s> {
    path: Option<&'s str>,
    status: u64,
    bytes: u64,
}

/// A client that timed out or sent noise has asked for no path.
fn path(request: &str) -> Option<&str> {
    match_pat!(request, text(#span('A'..='Z') " " path @ #break(" ?") $) => path)
}

#[derive(Debug, Default, PartialEq)]
struct Summary {
    bytes: u128,
    statuses: BTreeMap<u64, usize>,
    paths: BTreeMap<String, usize>,
    unread_lines: Vec<usize>,
}

fn scan(file: &[u8]) -> Result<Summary> {
    let log = replace_all!(decode(file)?.text, text("\r" #opt("\n")) => text("\n"));
    let mut summary = Summary::default();
    for (number, line) in (1..).zip(log.lines()) {
        match_pat!(line.trim(), {
            text(entry @ #entry() #opt(" " $)) => {
                summary.bytes += u128::from(entry.bytes);
                *summary.statuses.entry(entry.status).or_default() += 1;
                if let Some(path) = entry.path {
                    *summary.paths.entry(path.to_owned()).or_default() += 1;
                }
            },
            text("") => {},
            _ => summary.unread_lines.push(number),
        });
    }
    Ok(summary)
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let requests: usize = self.statuses.values().sum();
        writeln!(f, "{requests} requests, {} bytes sent", self.bytes)?;
        for (status, count) in &self.statuses {
            writeln!(f, "{count:8}  status {status}")?;
        }
        let mut paths = Vec::from_iter(&self.paths);
        paths.sort_by_key(|&(_, count)| Reverse(count));
        for (path, count) in paths.iter().take(5) {
            writeln!(f, "{count:8}  {path}")?;
        }
        Ok(())
    }
}

fn main() -> ExitCode {
    if let Err(error) = run() {
        eprintln!("{error:#}");
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}

fn run() -> Result<()> {
    let summary = match env::args_os().nth(1) {
        Some(path) => {
            let name = || path.display().to_string();
            scan(&fs::read(&path).with_context(name)?).with_context(name)?
        }
        None => scan(SAMPLE)?,
    };
    print!("{summary}");
    let unread = &summary.unread_lines;
    ensure!(
        unread.is_empty(),
        "lines not in the Common Log Format: {}, starting at line {}",
        unread.len(),
        unread[0]
    );
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use flipmatch::read::Encoding;

    #[test]
    fn sums_up_the_sample() {
        let expected = "\
9 requests, 15243 bytes sent
       5  status 200
       1  status 302
       1  status 304
       1  status 404
       1  status 408
       3  /search
       2  /
       1  /café
       1  /login
       1  /style.css
";
        assert_eq!(scan(SAMPLE).unwrap().to_string(), expected);
    }

    #[test]
    fn reads_other_line_ends_and_encodings() {
        for (line_end, encoding) in [("\r\n", Encoding::Utf16Le), ("\r", Encoding::Utf8WithMark)] {
            let file = encoding.encode(&decode(SAMPLE).unwrap().text.replace('\n', line_end));
            assert_eq!(scan(&file).unwrap(), scan(SAMPLE).unwrap());
        }
    }

    #[test]
    fn names_the_lines_that_it_cannot_read() {
        let file = br#"restarted

a - - [t] "GET / HTTP/1.1" 200 7
a - - [t] "GET / HTTP/1.1" 200 99999999999999999999
a - - [t] "GET / HT"#;
        let summary = scan(file).unwrap();
        assert_eq!((summary.bytes, summary.unread_lines), (7, vec![1, 4, 5]));
    }
}

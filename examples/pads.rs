//! Reports the pads of a footprint: `cargo run --example pads [FILE.kicad_mod]`.

use std::process::ExitCode;
use std::{env, fs};

use anyhow::{Context, Result, bail};
use flipmatch::read::{Dialect, decode};
use flipmatch::{Value, match_pat};

const SAMPLE: &[u8] = include_bytes!("data/SOT-23-5.kicad_mod");

fn main() -> ExitCode {
    if let Err(error) = run() {
        eprintln!("{error:#}");
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}

fn run() -> Result<()> {
    let report = match env::args_os().nth(1) {
        Some(path) => {
            let name = || path.display().to_string();
            report(&fs::read(&path).with_context(name)?).with_context(name)?
        }
        None => report(SAMPLE)?,
    };
    println!("{report}");
    Ok(())
}

fn report(file: &[u8]) -> Result<String> {
    let footprint = Dialect::KiCad.read(&decode(file)?.text)?;
    let (name, items) =
        match_pat!(footprint, (#or(footprint, module) ?name ??items) => (name, items))
            .context("not a footprint: it should start with `(footprint` or `(module`")?;

    let mut rows = Vec::new();
    for item in items {
        match_pat!(item, {
            (pad ?number ?kind ?shape #any_order((at ?x ?y $) (size ?width ?height) (layers ??layers) $))
                if [x, y, width, height].into_iter().all(Value::is_number) =>
            {
                let [number, kind, shape] = [number, kind, shape].map(unquoted);
                let (at, size) = (format!("{x}, {y}"), format!("{width} x {height}"));
                let layers = layers.iter().map(unquoted).collect::<Vec<_>>().join(" ");
                rows.push(format!("{number:>4}  {kind:12} {shape:9} at {at:16} {size:12} {layers}"));
            },
            (pad $) => bail!("this pad lacks a position, a size or layers: {}", Dialect::KiCad.display(item)),
            _ => {}
        });
    }
    rows.insert(0, format!("{}, pads: {}", unquoted(name), rows.len()));
    Ok(rows.join("\n"))
}

/// Newer files quote the names that older ones leave bare.
fn unquoted(atom: &Value) -> String {
    let text = atom.as_str().or(atom.as_symbol());
    text.map_or_else(|| atom.to_string(), str::to_owned)
}

#[cfg(test)]
mod tests {
    use super::*;
    use flipmatch::read::Encoding;

    fn rows(file: &[u8]) -> Vec<String> {
        let squeeze = |row: &str| row.split_whitespace().collect::<Vec<_>>().join(" ");
        report(file).unwrap().lines().map(squeeze).collect()
    }

    #[test]
    fn reports_every_pad() {
        let rows = rows(SAMPLE);
        assert_eq!(rows.len(), 7);
        assert_eq!(rows[0], "SOT-23-5, pads: 6");
        assert_eq!(
            rows[4],
            "4 smd rect at 1.1, 0.95 0.6 x 1.3 F.Cu F.Paste F.Mask"
        );
        assert_eq!(
            rows[6],
            "np_thru_hole circle at 0, 3.5 2.2 x 2.2 *.Cu *.Mask"
        );
    }

    #[test]
    fn reads_the_older_format_with_fields_in_any_order() {
        let file = b"(module 0603 (pad 1E2 smd rect (layers F.Cu) (size 1 2) (net 1) (at 3 4)))";
        assert_eq!(
            rows(file),
            ["0603, pads: 1", "1E2 smd rect at 3, 4 1 x 2 F.Cu"]
        );
    }

    #[test]
    fn reads_a_file_saved_on_windows() {
        let text = decode(SAMPLE).unwrap().text.replace('\n', "\r\n");
        assert_eq!(rows(&Encoding::Utf16Le.encode(&text)), rows(SAMPLE));
    }

    #[test]
    fn says_what_is_wrong() {
        for (file, cause) in [
            ("(kicad_symbol_lib)", "not a footprint"),
            ("(module m (pad 7 smd rect (at 0 0)))", "(pad 7 smd"),
            (
                "(module m (pad 7 smd rect (at 0,5 0) (size 1 1) (layers)))",
                "0,5",
            ),
            ("(module m\n  (pad 7", "line 2"),
        ] {
            let error = report(file.as_bytes()).unwrap_err().to_string();
            assert!(error.contains(cause), "{error}");
        }
    }
}

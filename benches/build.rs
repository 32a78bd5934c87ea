//! Writes the searches for thousands of words, which would be too long to keep as source.

use std::error::Error;
use std::path::Path;
use std::{env, fs};

#[expect(dead_code, reason = "the dictionaries are in one script")]
#[path = "src/searches/words.rs"]
mod words;

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=src/searches/words.rs");
    let search = |name, (count, syllables)| {
        let words = words::dictionary(count, syllables).join("\" | \"");
        format!("search!({name} = \"{words}\");\n")
    };
    let source =
        search("long_words", words::LONG_WORDS) + &search("short_words", words::SHORT_WORDS);
    fs::write(
        Path::new(&env::var("OUT_DIR")?).join("dictionaries.rs"),
        source,
    )?;
    Ok(())
}

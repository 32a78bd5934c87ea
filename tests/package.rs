//! A crate outside the checkout builds against the packaged library and against a git URL, under
//! another name and in both editions. It takes minutes, so `.ci/run` asks for it by name.

use std::fs;
use std::path::Path;
use std::process::Command;

const LIBRARY: &str = r"
#![forbid(unsafe_code, warnings)]
#![deny(missing_docs)]
//! Patterns for another crate.

patterns::patterns! {
    /// A number.
    pub number -> u32 = text(digits @ #span('0'..='9')) => digits.parse().unwrap_or(0);
}
";

const PROGRAM: &str = r#"
#![forbid(unsafe_code, warnings)]
use patterns::{find_all, flip, list, match_pat, rules, Rules};

struct Zero;
rules! { impl Zero { (+ ?a 0) => ?a; } }

fn main() {
    println!("{:?}", flip!(list!(a b c), (?x ??xs) => (??xs ?x)));
    println!("{:?}", match_pat!("n=12", text($ "=" n @ #user::number()) => n));
    println!("{}", find_all!(String::from("a b"), text(#span('a'..='z')) => ()).count());
    println!("{:?}", Zero.apply(&list!(+ x 0)));
}
"#;

fn run(folder: &Path, program: &str, arguments: &[&str]) -> String {
    let target = Path::new(env!("CARGO_TARGET_TMPDIR")).join("package");
    let output = Command::new(program)
        .args(arguments)
        .current_dir(folder)
        .env("CARGO_TARGET_DIR", target)
        .output()
        .unwrap();
    assert!(
        output.status.success(),
        "{program} {arguments:?}: {}",
        String::from_utf8_lossy(&output.stderr)
    );
    String::from_utf8(output.stdout).unwrap()
}

fn build_user(folder: &Path, edition: &str, source: &str, more: &str) {
    let manifest = format!(
        "[package]\nname = \"user\"\nedition = \"{edition}\"\n[workspace]\n\
         [dependencies]\npatterns = {{ package = \"flipmatch\", {source} }}\n{more}"
    );
    fs::create_dir_all(folder.join("src")).unwrap();
    for (file, text) in [
        ("Cargo.toml", &*manifest),
        ("src/lib.rs", LIBRARY),
        ("src/main.rs", PROGRAM),
    ] {
        fs::write(folder.join(file), text).unwrap();
    }
    assert_eq!(
        run(folder, env!("CARGO"), &["run", "--quiet"]),
        "Some((b c a))\nSome(12)\n2\nOk(x)\n"
    );
}

#[test]
#[ignore = "builds the library afresh"]
fn from_the_package() {
    let (checkout, scratch) = (
        Path::new(env!("CARGO_MANIFEST_DIR")),
        tempfile::tempdir().unwrap(),
    );
    let package = [
        "package",
        "--no-verify",
        "--allow-dirty",
        "-p",
        "flipmatch-syntax",
        "-p",
        "flipmatch-macros",
        "-p",
        "flipmatch",
    ];
    run(checkout, env!("CARGO"), &package);
    let version = env!("CARGO_PKG_VERSION");
    for name in ["flipmatch", "flipmatch-macros", "flipmatch-syntax"] {
        let archive = format!(
            "{}/package/package/{name}-{version}.crate",
            env!("CARGO_TARGET_TMPDIR")
        );
        run(scratch.path(), "tar", &["xzf", &archive]);
    }
    let patch = format!(
        "[patch.crates-io]\nflipmatch-macros = {{ path = \"../flipmatch-macros-{version}\" }}\n\
         flipmatch-syntax = {{ path = \"../flipmatch-syntax-{version}\" }}"
    );
    build_user(
        &scratch.path().join("user"),
        "2021",
        &format!("path = \"../flipmatch-{version}\""),
        &patch,
    );
}

#[test]
#[ignore = "builds the library afresh"]
fn from_a_git_url() {
    let scratch = tempfile::tempdir().unwrap();
    build_user(
        scratch.path(),
        "2024",
        &format!("git = \"file://{}\"", env!("CARGO_MANIFEST_DIR")),
        "",
    );
}

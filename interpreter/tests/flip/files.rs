//! Which files are read, in what encodings, and what becomes of the bad ones.

use std::process::Stdio;

use flipmatch::read::Encoding;

use crate::sandbox::{Run, Sandbox, feed};

#[test]
fn a_folder_gives_its_known_files_in_order() {
    let files = [
        "b.scm",
        "a/c.kicad_mod",
        "notes.txt",
        ".hidden/d.scm",
        "built/e.scm",
    ]
    .into_iter()
    .fold(Sandbox::new().with(".ignore", "built"), |files, name| {
        files.with(name, "(x)")
    });
    let listed = |options: &[&str]| {
        let names = files
            .run(&[&["grep", "-l", "(x)", "."], options].concat())
            .success();
        names.replace('\\', "/")
    };
    assert_eq!(listed(&[]), "./a/c.kicad_mod\n./b.scm\n");
    assert_eq!(listed(&["--ext", "txt"]), "./notes.txt\n");
    assert_eq!(
        listed(&["--no-ignore"]),
        "./.hidden/d.scm\n./a/c.kicad_mod\n./b.scm\n./built/e.scm\n"
    );
}

#[test]
fn gitignore_counts_outside_a_repository_and_not_from_above_one() {
    let files = Sandbox::new()
        .with(".gitignore", "built.scm")
        .with("plain/built.scm", "(x)")
        .with("plain/kept.scm", "(x)")
        .with("repository/.git/HEAD", "")
        .with("repository/built.scm", "(x)");
    let names = files.run(&["grep", "-l", "(x)", "plain", "repository"]);
    let names = names.success().replace('\\', "/");
    assert_eq!(names, "plain/kept.scm\nrepository/built.scm\n");
}

#[test]
fn output_and_errors_keep_the_order_of_the_files_however_long_each_takes() {
    let lines = |number: usize| if number.is_multiple_of(20) { 2000 } else { 1 };
    let files = (0..60).fold(Sandbox::new(), |files, number| {
        let text = format!("(n {number})\n").repeat(lines(number));
        let end = if number % 10 == 1 { ")" } else { "" };
        files.with(&format!("{number:02}.scm"), text + end)
    });
    let run = files.run(&["grep", "-o", "(n ?n)", "-f", "?n", "."]);
    let numbers = (0..60).map(|number| format!("{number}\n").repeat(lines(number)));
    assert!(run.out == numbers.collect::<String>());
    let failed: Vec<_> = run.err.lines().map(|line| &line[8..10]).collect();
    assert_eq!(failed, ["01", "11", "21", "31", "41", "51"]);
}

#[test]
fn a_file_named_twice_is_rewritten_once() {
    let files = Sandbox::new().with("a.scm", "(n 1)");
    let run = files.run(&[
        "rewrite",
        "-w",
        "(n ?n)",
        "(n {n + 1})",
        "a.scm",
        "./a.scm",
        ".",
    ]);
    assert_eq!(run.err, "flip: changed 1 of 1 file\n");
    assert_eq!(files.text("a.scm"), "(n 2)");
}

#[test]
fn encoding_mark_and_line_ends_are_kept() {
    for encoding in [
        Encoding::Utf8,
        Encoding::Utf8WithMark,
        Encoding::Utf16Le,
        Encoding::Utf16Be,
    ] {
        let text = |head| format!("; µ 😀\r\n({head} \"é\" ; why\r\n  1.50)\r\n");
        let files = Sandbox::new().with("a.scm", encoding.encode(&text("old")));
        let found = files.run(&["grep", "(old $)", "a.scm"]).success();
        assert_eq!(found, "a.scm:2:1: (old \"é\" 1.50)\n");
        files.run(&["rewrite", "--write", "(old ??xs)", "(new ??xs)", "a.scm"]);
        assert_eq!(
            files.bytes("a.scm"),
            encoding.encode(&text("new")),
            "{encoding:?}"
        );
    }
}

#[test]
fn a_file_that_does_not_read_is_reported_and_left_while_the_rest_go_on() {
    let bad: [(&[u8], &str); 4] = [
        (b"(old)\n (old (b)", "bad.scm:2:2: "),
        (
            b"(old)\n(\"caf\xe9\")",
            "bad.scm:2:6: byte 0xE9 is not UTF-8",
        ),
        (
            b"(\0o\0l\0d\0)\0",
            "bad.scm: the file is binary, or in UTF-16",
        ),
        (b"\xff\xfe\0\0(\0\0\0", "bad.scm: the file is in UTF-32"),
    ];
    for (bytes, message) in bad {
        let files = Sandbox::new()
            .with("bad.scm", bytes)
            .with("good.scm", "(old)");
        files
            .run(&["rewrite", "-w", "(old)", "(new)", "bad.scm", "good.scm"])
            .failure(message);
        assert_eq!(files.bytes("bad.scm"), bytes);
        assert_eq!(files.text("good.scm"), "(new)");
    }
}

#[test]
fn a_closed_pipe_is_not_an_error() {
    let files = Sandbox::new().with("a.scm", "(a b)\n".repeat(50_000));
    for args in [
        &["grep", "(a _)", "a.scm"][..],
        &["rewrite", "a", "c", "a.scm"],
    ] {
        let mut command = files.command(args);
        let mut child = command
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        drop(child.stdout.take());
        Run::from(child.wait_with_output().unwrap()).success();
    }
}

#[test]
fn depth_and_length_are_no_obstacle() {
    let deep = |head: &str| format!("{}x{}", head.repeat(50_000), ")".repeat(50_000));
    assert_eq!(
        feed(&["grep", "-c", "(f _)"], deep("(f ")).success(),
        "50000\n"
    );
    let renamed = feed(&["rewrite", "--stdout", "(f ?x)", "(g ?x)"], deep("(f ")).success();
    assert!(renamed == deep("(g "));

    let long = |head| format!("({head}{})", "\n x".repeat(100_000));
    let renamed = feed(&["rewrite", "--stdout", "(f ??xs)", "(g ??xs)"], long("f")).success();
    assert!(renamed == long("g"));
}

#[cfg(unix)]
mod unix {
    use std::fs::{self, Permissions};
    use std::os::unix::fs::{PermissionsExt, symlink};

    use super::Sandbox;

    #[test]
    fn writing_keeps_permissions_and_links() {
        let files = Sandbox::new().with("real.scm", "(old)");
        fs::set_permissions(files.path("real.scm"), Permissions::from_mode(0o751)).unwrap();
        symlink("real.scm", files.path("link.scm")).unwrap();
        files.run(&["rewrite", "--write", "old", "new", "link.scm"]);

        assert_eq!(files.text("real.scm"), "(new)");
        assert!(files.path("link.scm").is_symlink());
        let mode = files
            .path("real.scm")
            .metadata()
            .unwrap()
            .permissions()
            .mode();
        assert_eq!(mode & 0o777, 0o751);
        assert_eq!(fs::read_dir(files.path(".")).unwrap().count(), 2);
    }

    #[test]
    fn a_read_only_file_is_not_replaced() {
        let files = Sandbox::new().with("a.scm", "(old)");
        fs::set_permissions(files.path("a.scm"), Permissions::from_mode(0o444)).unwrap();
        let run = files.run(&["rewrite", "--write", "old", "new", "a.scm"]);
        run.failure("a.scm: not written: it is read-only");
        assert_eq!(files.text("a.scm"), "(old)");
    }
}

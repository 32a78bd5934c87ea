//! The table of each language.

use flipmatch::read::Dialect;

use super::table::Meaning::{
    Alias, Atom, Block, Braced, Bracket, Character, Directive, Discard, Feature, Function,
    HereString, Lang, Line, Prefix, Quote, Quoted, Script, SetCase, Unknown, WholeLine, Word,
};
use super::table::{
    Arithmetic, Case, Characters, Classes, Dots, Family, First, Language, Opener, Quoting, Strings,
    Within,
};
use super::{numbers, objections, symbols};

/// Those that `--dialect` and a file's extension can choose.
pub static ALL: [&Language; 10] = [
    &LISP,
    &SCHEME,
    &GUILE,
    &RACKET,
    &COMMON_LISP,
    &EMACS_LISP,
    &CLOJURE,
    &KICAD,
    &SMTLIB,
    &WAT,
];

const LISP_QUOTES: &[Opener] = &[
    ("'", Quote("quote")),
    ("`", Quote("quasiquote")),
    (",@", Quote("unquote-splicing")),
    (",", Quote("unquote")),
    ("#'", Quote("function")),
];

const PLAIN: Language = Language {
    names: &["lisp"],
    extensions: &["sexp", "sexpr"],
    base: Dialect::Lisp,
    family: Family::Library,
    classes: Classes::new("()[]", ";#'`,|", "\";").within(b"[]", Within::Subscript),
    openers: &[
        (";", Line),
        ("#|", Block("|#")),
        ("#;", Discard),
        ("#\\", Character(Characters::ToWordEndIfAlphanumeric)),
        ("|", Quoted),
    ],
    quotes: LISP_QUOTES,
    dots: Dots::Tail,
    case: Case::Kept,
    strings: Strings::Library,
    quoting: Quoting::Library,
    is_false_space: char::is_whitespace,
    number: numbers::lisp,
    is_identifier: |_| true,
    arithmetic: Arithmetic::Plain,
    objection: |_| None,
};

pub static LISP: Language = PLAIN;

pub static KICAD: Language = Language {
    names: &["kicad"],
    extensions: &[
        "kicad_mod",
        "kicad_pcb",
        "kicad_sch",
        "kicad_sym",
        "kicad_wks",
        "kicad_dru",
    ],
    base: Dialect::KiCad,
    classes: Classes::new("()", "#", ""),
    openers: &[("#", WholeLine)],
    quotes: &[],
    dots: Dots::None,
    strings: Strings::OneLine,
    is_false_space: |_| false,
    number: numbers::kicad,
    arithmetic: Arithmetic::Lengths,
    ..PLAIN
};

pub static SMTLIB: Language = Language {
    names: &["smtlib", "smt-lib", "smt", "smt2"],
    extensions: &["smt2", "smt"],
    base: Dialect::SmtLib,
    classes: Classes::new("()", ";|", "\";|"),
    openers: &[(";", Line), ("|", Quoted)],
    quotes: &[],
    dots: Dots::None,
    strings: Strings::Doubled,
    number: numbers::smtlib,
    is_identifier: symbols::is_smtlib_identifier,
    arithmetic: Arithmetic::Unsigned,
    ..PLAIN
};

pub static WAT: Language = Language {
    names: &["wat"],
    extensions: &["wat", "wast"],
    base: Dialect::Wat,
    classes: Classes::new("()", "(;$", "\";"),
    openers: &[("(;", Block(";)")), (";;", Line), ("$\"", Quoted)],
    quotes: &[],
    dots: Dots::None,
    number: numbers::wat,
    ..PLAIN
};

/// R7RS, and what R6RS, Guile and Guix add without contradicting it.
const ANY_SCHEME: Language = Language {
    names: &["scheme"],
    extensions: &["scm", "ss", "sld", "sls", "sps"],
    family: Family::Source,
    classes: Classes::new("()[]", ";#'`,", "\";")
        .within(b"|", Within::Bar)
        .within(b"\\", Within::Backslash),
    openers: &[
        (";", Line),
        ("#tE", Alias("#t")),
        ("#fE", Alias("#f")),
        ("#trueE", Alias("#t")),
        ("#falseE", Alias("#f")),
        ("#nilE", Atom),
        ("#:", Word),
        ("#\\", Character(Characters::ToWordEndUnlessDelimiter)),
        ("#|", Block("|#")),
        ("#;", Discard),
        ("#(", Bracket),
        ("#vu8(", Bracket),
        ("#uD(", Bracket),
        ("#sD(", Bracket),
        ("#fD(", Bracket),
        ("#cD(", Bracket),
        ("#D=", Prefix(1)),
        ("#D#", Atom),
        ("#DW(", Bracket),
        ("#@W(", Bracket),
        ("#u8\"", Quoted),
        ("#{", Braced),
        ("#x", Word),
        ("#b", Word),
        ("#o", Word),
        ("#d", Word),
        ("#e", Word),
        ("#i", Word),
        ("#*", Word),
        ("#%", Word),
        ("##", Word),
        ("#!fold-caseE", SetCase(Case::Folded)),
        ("#!no-fold-caseE", SetCase(Case::Kept)),
        ("#!rDrsE", Directive),
        ("#!chezschemeE", Directive),
        ("#!curly-infix", Unknown),
        ("#!eofE", Atom),
        ("#!defaultE", Atom),
        ("#!optionalE", Atom),
        ("#!restE", Atom),
        ("#!keyE", Atom),
        ("#!voidE", Atom),
        ("#!unspecificE", Atom),
        ("#!", Script),
        ("#$@", Prefix(1)),
        ("#$", Prefix(1)),
        ("#+@", Prefix(1)),
        ("#+", Prefix(1)),
        ("#~", Prefix(1)),
        ("#&", Prefix(1)),
        ("#.", Prefix(1)),
        ("#", Unknown),
    ],
    quotes: &[
        ("'", Quote("quote")),
        ("`", Quote("quasiquote")),
        (",@", Quote("unquote-splicing")),
        (",", Quote("unquote")),
        ("#'", Quote("syntax")),
        ("#`", Quote("quasisyntax")),
        ("#,@", Quote("unsyntax-splicing")),
        ("#,", Quote("unsyntax")),
    ],
    strings: Strings::Scheme,
    quoting: Quoting::Scheme,
    number: numbers::scheme,
    is_identifier: symbols::is_lisp_identifier,
    objection: objections::scheme,
    ..PLAIN
};

pub static SCHEME: Language = ANY_SCHEME;

/// Where Guile does contradict R7RS: a bar is a letter, and `"\x41;"` is `A;`.
pub static GUILE: Language = Language {
    names: &["guile"],
    extensions: &[],
    classes: Classes::new("()[]", ";#'`,", "\";"),
    strings: Strings::Guile,
    quoting: Quoting::Guile,
    ..ANY_SCHEME
};

pub static RACKET: Language = Language {
    names: &["racket"],
    extensions: &["rkt", "rktl", "rktd"],
    classes: Classes::new("()[]{}", ";#'`,", "\";'`,")
        .within(b"|", Within::Bar)
        .within(b"\\", Within::Backslash),
    openers: &[
        (";", Line),
        ("#tE", Alias("#t")),
        ("#fE", Alias("#f")),
        ("#trueE", Alias("#t")),
        ("#falseE", Alias("#f")),
        ("#:", Word),
        ("#%", Word),
        ("#\\", Character(Characters::ToWordEndIfAlphanumeric)),
        ("#|", Block("|#")),
        ("#;", Discard),
        ("#(", Bracket),
        ("#[", Bracket),
        ("#{", Bracket),
        ("#D(", Bracket),
        ("#hashW(", Bracket),
        ("#hashW[", Bracket),
        ("#hashW{", Bracket),
        ("#s(", Bracket),
        ("#s[", Bracket),
        ("#flW(", Bracket),
        ("#fxW(", Bracket),
        ("#vu8(", Bracket),
        ("#u8(", Bracket),
        ("#D=", Prefix(1)),
        ("#D#", Atom),
        ("#&", Prefix(1)),
        ("#\"", Quoted),
        ("#rx\"", Quoted),
        ("#px\"", Quoted),
        ("#rx#\"", Quoted),
        ("#px#\"", Quoted),
        ("#<<", HereString),
        ("#x", Word),
        ("#b", Word),
        ("#o", Word),
        ("#d", Word),
        ("#e", Word),
        ("#i", Word),
        ("#lang W", Lang),
        ("#!rDrsE", Directive),
        ("#! ", Line),
        ("#!/", Line),
        ("#", Unknown),
    ],
    dots: Dots::TailOrInfix,
    strings: Strings::Racket,
    quoting: Quoting::Racket,
    ..ANY_SCHEME
};

/// The starts of the `#lang` names whose files are S-expressions. Any other may bring its own reader.
pub const RACKET_LANGUAGES: &[&str] = &[
    "racket",
    "typed/",
    "typed-",
    "scheme",
    "mzscheme",
    "r5rs",
    "r6rs",
    "r7rs",
    "s-exp",
    "info",
    "setup/infotab",
    "lazy",
    "plai",
    "eopl",
    "sicp",
    "htdp/",
    "frtime",
    "rosette",
    "slideshow",
    "web-server",
];

const ANY_COMMON_LISP: Language = Language {
    names: &["common-lisp", "cl"],
    extensions: &["lisp", "lsp", "cl", "asd"],
    family: Family::Source,
    classes: Classes::new("()", ";#'`,", "\";'`,")
        .within(b"|", Within::Bar)
        .within(b"\\", Within::Backslash),
    openers: &[
        (";", Line),
        ("#+", Feature),
        ("#-", Feature),
        ("#\\", Character(Characters::ToWordEnd)),
        ("#:", Word),
        ("#|", Block("|#")),
        ("#(", Bracket),
        ("#D(", Bracket),
        ("#sB(", Bracket),
        ("#cB(", Bracket),
        ("#0a", Prefix(1)),
        ("#DaB(", Bracket),
        ("#a(", Bracket),
        ("#Da", Prefix(1)),
        ("#.", Prefix(1)),
        ("#p", Prefix(1)),
        ("#D=", Prefix(1)),
        ("#D#", Atom),
        ("#x", Word),
        ("#b", Word),
        ("#o", Word),
        ("#Dr", Word),
        ("#*", Word),
        ("#D*", Word),
        ("#!/", Line),
        ("#", Unknown),
    ],
    quotes: &[
        ("'", Quote("quote")),
        ("#'", Quote("function")),
        ("`", Prefix(1)),
        (",@", Prefix(1)),
        (",.", Prefix(1)),
        (",", Prefix(1)),
    ],
    case: Case::Folded,
    strings: Strings::CommonLisp,
    quoting: Quoting::CommonLisp,
    is_false_space: |_| false,
    number: numbers::common_lisp,
    is_identifier: |name| symbols::is_lisp_identifier(name) && !name.contains(':'),
    objection: objections::common_lisp,
    ..PLAIN
};

pub static COMMON_LISP: Language = ANY_COMMON_LISP;

/// For a pattern that calls a backquote or a comma by the name that `lisp` gives it.
pub static COMMON_LISP_WITH_NAMES: Language = Language {
    quotes: &[
        ("'", Quote("quote")),
        ("#'", Quote("function")),
        ("`", Quote("quasiquote")),
        (",@", Quote("unquote-splicing")),
        (",.", Prefix(1)),
        (",", Quote("unquote")),
    ],
    ..ANY_COMMON_LISP
};

const ANY_EMACS_LISP: Language = Language {
    names: &["emacs-lisp", "elisp"],
    extensions: &["el"],
    family: Family::Source,
    classes: Classes::new("()[]", ";#'`,?[", "\";#'`,").within(b"\\", Within::Backslash),
    openers: &[
        (";", Line),
        ("?", Character(Characters::Emacs)),
        ("[", Bracket),
        ("#[", Bracket),
        ("#(", Bracket),
        ("#s(", Bracket),
        ("#^[", Bracket),
        ("#^^[", Bracket),
        ("#&D\"", Quoted),
        ("#D=", Prefix(1)),
        ("#D#", Atom),
        ("##", Alias("")),
        ("#$", Atom),
        ("#:", Word),
        ("#_", Word),
        ("#x", Word),
        ("#b", Word),
        ("#o", Word),
        ("#Dr", Word),
        ("#!", Line),
        ("#", Unknown),
    ],
    quotes: &[
        ("'", Quote("quote")),
        ("#'", Quote("function")),
        ("`", Quote("`")),
        (",@", Quote(",@")),
        (",", Quote(",")),
    ],
    strings: Strings::Emacs,
    quoting: Quoting::Backslashes,
    is_false_space: |space| space == '\u{a0}',
    number: numbers::common_lisp,
    is_identifier: symbols::is_lisp_identifier,
    objection: objections::labels,
    ..PLAIN
};

pub static EMACS_LISP: Language = ANY_EMACS_LISP;

/// As [`COMMON_LISP_WITH_NAMES`].
pub static EMACS_LISP_WITH_NAMES: Language = Language {
    quotes: LISP_QUOTES,
    ..ANY_EMACS_LISP
};

pub static CLOJURE: Language = Language {
    names: &["clojure", "edn"],
    extensions: &["clj", "cljs", "cljc", "edn"],
    family: Family::Source,
    classes: Classes::new("()[]{}", ";#'`~@^\\[{", "\";`~@^\\,").first(b",", First::Blank),
    openers: &[
        ("[", Bracket),
        ("{", Bracket),
        (";", Line),
        ("^", Prefix(2)),
        ("#^", Prefix(2)),
        ("\\", Character(Characters::ToWordEnd)),
        ("#{", Bracket),
        ("#(", Function),
        ("#\"", Quoted),
        ("#_", Discard),
        ("#?B(", Bracket),
        ("#?@B(", Bracket),
        ("#:WB{", Bracket),
        ("##", Word),
        ("#=", Prefix(1)),
        ("#!", Line),
        ("#AW", Prefix(1)),
        ("#", Unknown),
    ],
    quotes: &[
        ("'", Quote("quote")),
        ("#'", Quote("var")),
        ("`", Prefix(1)),
        ("~@", Prefix(1)),
        ("~", Prefix(1)),
        ("@", Prefix(1)),
    ],
    dots: Dots::None,
    strings: Strings::Clojure,
    quoting: Quoting::None,
    number: numbers::clojure,
    objection: objections::clojure,
    ..PLAIN
};

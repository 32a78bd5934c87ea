//! The value of an atom, and the spelling of a symbol.
//!
//! Two spellings give the same symbol only if the language says that they are the same. What is no
//! number or string is kept as a symbol too: `#\a`, `1/2`, SMT-LIB's reserved `let`. So a quoted
//! symbol whose name would read as one of those keeps its quotes in its name.

use flipmatch::Value;
use flipmatch::read::ReadErrorKind;

use super::lexer::{Lexer, Read, Spelling, Token, fault};
use super::table::{Case, Meaning, Quoting, Strings, Within};
use super::{Language, numbers, sealed, strings};

impl Lexer<'_> {
    /// The value of the last token.
    #[inline]
    pub fn value(&self, spelling: Spelling) -> Read<Value> {
        let (language, written) = (self.language, self.written());
        Ok(match spelling {
            Spelling::Bare => {
                let is_numeric = numbers::may_start_number(written.as_bytes()[0]);
                let number = is_numeric.then(|| (language.number)(written)).flatten();
                number.unwrap_or_else(|| self.folded(written))
            }
            Spelling::String => self.string_value()?,
            Spelling::Quoted if !language.is_source() => {
                let value = self.library_value()?;
                let name = value.as_symbol().filter(|_| written.starts_with('|'));
                name.map_or_else(|| value.clone(), |name| language.quoted_symbol(name))
            }
            Spelling::Escaped if language.quoting == Quoting::CommonLisp => self.qualified_symbol(),
            Spelling::Escaped if !written.starts_with('#') => {
                language.quoted_symbol(&self.unescaped(written).0)
            }
            Spelling::Braced => {
                let name = &written[2..written.len() - 2];
                let read = strings::read(name, Strings::Scheme);
                language.quoted_symbol(read.as_deref().unwrap_or(name))
            }
            // `#\A` is not `#\a`, but `#\Space` is `#\space`.
            Spelling::Character if written.chars().count() > 3 => self.folded(written),
            Spelling::Character | Spelling::Quoted | Spelling::Escaped => Value::symbol(written),
            Spelling::HereString => {
                let lines: Vec<_> = written.lines().collect();
                Value::string(&lines[1..lines.len() - 1].join("\n"))
            }
            Spelling::Alias(index) => match language.openers[usize::from(index)] {
                (_, Meaning::Alias(name)) => Value::symbol(name),
                _ => unreachable!("the lexer gave the index of an alias"),
            },
        })
    }

    /// The first element of the list or sealed datum that starts with this text.
    pub fn mark(&self, written: &str) -> Value {
        if let Some(name) = self.language.quote_name(written) {
            return Value::symbol(name);
        }
        let between = if sealed::closer(written).is_empty() {
            " "
        } else {
            ""
        };
        let words: Vec<_> = written.split_whitespace().collect();
        self.folded(&sealed::mark_name(&words.join(between)))
    }

    fn folded(&self, name: &str) -> Value {
        if self.case == Case::Folded && name.contains(char::is_uppercase) {
            Value::symbol(&name.to_lowercase())
        } else {
            Value::symbol(name)
        }
    }

    fn string_value(&self) -> Read<Value> {
        let body = &self.text[self.start + 1..self.at - 1];
        if memchr::memchr3(b'\\', b'\r', b'"', body.as_bytes()).is_none() {
            Ok(Value::string(body))
        } else if self.language.is_source() {
            let string = strings::read(body, self.language.strings);
            let bad_escape = |at| fault(self.start + 1 + at, ReadErrorKind::BadEscape);
            Ok(string.map_err(bad_escape)?.into())
        } else {
            self.library_value()
        }
    }

    fn library_value(&self) -> Read<Value> {
        let read = self.language.base.read(self.written());
        read.map_err(|error| fault(self.start + error.offset(), error.kind()))
    }

    /// The name in a word that has escapes, up to a package's colon; and what follows that colon.
    fn unescaped<'w>(&self, word: &'w str) -> (String, Option<&'w str>) {
        let quoting = self.language.quoting;
        let (mut name, mut is_barred) = (String::new(), false);
        let mut rest = word.chars();
        while let Some(character) = rest.next() {
            match (character, quoting) {
                ('|', Quoting::Scheme | Quoting::Racket | Quoting::CommonLisp) => is_barred ^= true,
                ('\\', Quoting::Racket) if is_barred => name.push(character),
                ('\\', Quoting::Scheme) => match strings::terminated_hex(rest.as_str()) {
                    Some((character, len)) => {
                        name.push(character);
                        rest = rest.as_str()[len..].chars();
                    }
                    None if is_barred => {
                        let escape: String = ['\\'].into_iter().chain(rest.next()).collect();
                        name += &strings::read(&escape, Strings::Scheme).unwrap_or(escape);
                    }
                    None => name.push(character),
                },
                ('\\', _) => name.extend(rest.next()),
                _ if is_barred => name.push(character),
                (':', Quoting::CommonLisp) => return (name, Some(rest.as_str())),
                (_, Quoting::CommonLisp) => name.extend(character.to_uppercase()),
                _ if self.case == Case::Folded => name.extend(character.to_lowercase()),
                _ => name.push(character),
            }
        }
        (name, None)
    }

    /// In Common Lisp `|CAR|` is `car`, and `|car|` is not.
    fn qualified_symbol(&self) -> Value {
        let language = self.language;
        let plain = |name: &str| {
            let small = name.to_lowercase();
            (!name.contains(char::is_lowercase) && language.is_plain(&small)).then_some(small)
        };
        let (mut parts, mut rest) = (Vec::new(), Some(self.written()));
        while let Some(word) = rest {
            let name;
            (name, rest) = self.unescaped(word);
            parts.push(match plain(&name) {
                Some(small) => small,
                None if rest.is_some() && matches!(&*name, "" | "#") => name,
                None if parts.is_empty() && rest.is_none() => {
                    return language.quoted_symbol(&name);
                }
                None => language.quote(&name),
            });
        }
        Value::symbol(&parts.join(":"))
    }
}

impl Language {
    /// How `text` is spelled, if it is exactly one atom.
    pub fn lone_atom<'t>(&'static self, text: &'t str) -> Option<(Spelling, Lexer<'t>)> {
        let mut lexer = Lexer::new(text, self);
        match lexer.token() {
            Ok(Token::Atom(spelling)) if lexer.span() == (0..text.len()) => Some((spelling, lexer)),
            _ => None,
        }
    }

    pub fn read_atom(&'static self, text: &str) -> Option<Value> {
        let (spelling, lexer) = self.lone_atom(text)?;
        lexer.value(spelling).ok()
    }

    /// Whether `name`, written bare, is a true symbol.
    fn is_plain(&'static self, name: &str) -> bool {
        matches!(self.lone_atom(name), Some((Spelling::Bare, _)))
            && (self.is_identifier)(name)
            && (self.number)(name).is_none()
    }

    /// The symbol that has exactly this name.
    fn quoted_symbol(&'static self, name: &str) -> Value {
        let is_taken = match self.lone_atom(name) {
            Some((Spelling::Bare, _)) if (self.number)(name).is_some() => false,
            Some((Spelling::Bare, _)) => {
                self.quoting == Quoting::CommonLisp || !(self.is_identifier)(name)
            }
            Some((Spelling::Alias(_), _)) => !name.is_empty(),
            Some(_) => self.is_source(),
            None => sealed::is_reserved(name),
        };
        if is_taken {
            Value::symbol(&self.quote(name))
        } else {
            Value::symbol(name)
        }
    }

    /// The symbol that a pattern or an expression means by this name: the one that it spells, if any.
    pub fn symbol(&'static self, name: &str) -> Value {
        let spelled = self.lone_atom(name).and_then(|(spelling, lexer)| {
            let value = lexer.value(spelling).ok()?;
            let is_meant = matches!(spelling, Spelling::Bare | Spelling::Character);
            (value.is_symbol_named(name) || is_meant && !value.is_number()).then_some(value)
        });
        spelled.unwrap_or_else(|| self.quoted_symbol(name))
    }

    pub fn spell_symbol(&'static self, name: &str) -> String {
        let is_own_spelling = || {
            self.read_atom(name)
                .is_some_and(|it| it.is_symbol_named(name))
        };
        if (self.is_source() || name.starts_with('|')) && is_own_spelling() {
            name.to_owned()
        } else if self.is_source() {
            self.quote(name)
        } else {
            self.base.display(&Value::symbol(name)).to_string()
        }
    }

    fn quote(&self, name: &str) -> String {
        match self.quoting {
            Quoting::Library => format!("|{name}|"),
            Quoting::Scheme | Quoting::CommonLisp => strings::write(name, '|', self.strings),
            Quoting::Guile => {
                let name = name.replace('\\', r"\x5c;").replace('}', r"\x7d;");
                format!("#{{{name}}}#")
            }
            Quoting::Racket => format!("|{}|", name.replace('|', r"|\||")),
            Quoting::Backslashes if name.is_empty() => "##".to_owned(),
            Quoting::Backslashes => {
                let is_awkward = |c: char| {
                    let class = self.classes.within.get(c as usize).filter(|_| c.is_ascii());
                    class.map_or(c == '\u{a0}', |&class| class != Within::Word)
                };
                // Such as a number.
                let is_other = !name.contains(is_awkward) || name.starts_with('?');
                let escaped = name.char_indices().flat_map(|(at, c)| {
                    let backslash = (is_awkward(c) || at == 0 && is_other).then_some('\\');
                    backslash.into_iter().chain([c])
                });
                escaped.collect()
            }
            Quoting::None => name.to_owned(),
        }
    }
}

pub fn is_lisp_identifier(atom: &str) -> bool {
    let unsigned = atom.trim_start_matches(['+', '-', '.']);
    let is_numeral = unsigned.starts_with(|c: char| c.is_ascii_digit())
        && unsigned.ends_with(|c: char| c.is_ascii_digit() || c == '.')
        && !unsigned.contains(|c: char| !c.is_ascii_digit() && !"+-./defls".contains(c));
    !is_numeral && !atom.starts_with('#')
}

pub fn is_smtlib_identifier(atom: &str) -> bool {
    const RESERVED: &str = "! _ as BINARY DECIMAL exists forall HEXADECIMAL lambda let match NUMERAL \
        par STRING assert check-sat check-sat-assuming declare-const declare-datatype \
        declare-datatypes declare-fun declare-sort declare-sort-parameter define-const define-fun \
        define-fun-rec define-funs-rec define-sort echo exit get-assertions get-assignment get-info \
        get-model get-option get-proof get-unsat-assumptions get-unsat-core get-value pop push reset \
        reset-assertions set-info set-logic set-option";
    let is_numeral = atom.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b'.'));
    let is_reserved = || RESERVED.contains(atom) && RESERVED.split(' ').any(|word| word == atom);
    !(is_numeral && !atom.starts_with('.') || atom.starts_with(['#', ':']) || is_reserved())
}

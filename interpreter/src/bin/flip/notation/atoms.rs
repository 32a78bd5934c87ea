//! How the library reads a pattern's atoms, and computes, in the language of a file.

use flipmatch::Value;
use flipmatch_interpreter::{Error, truth};

use super::lower;
use crate::language::lexer::{Fault, Lexer, Spelling};
use crate::language::table::{Arithmetic, Case};
use crate::language::{Language, sealed};

#[derive(Clone, Copy, Debug)]
pub struct Atoms {
    /// That of the files.
    pub language: &'static Language,
    /// That of the pattern. It is another only in a rule file whose header says so.
    pub written_in: &'static Language,
}

impl flipmatch_interpreter::Language for Atoms {
    fn atom(&self, spelling: &str) -> Result<Value, String> {
        let spelling = &*lower::restored(spelling);
        if let Some(name) = self.written_in.quote_name(spelling)
            && self.written_in.is_source()
        {
            return Ok(Value::symbol(name));
        }
        if sealed::is_reserved(spelling) {
            return Ok(Value::symbol(spelling));
        }
        if let Some((how, lexer)) = self.written_in.lone_atom(spelling) {
            let value = lexer.value(how).map_err(Fault::message)?;
            return Ok(match value.as_symbol() {
                _ if self.written_in == self.language => value,
                Some(_) if how == Spelling::Bare => {
                    self.language.read_atom(spelling).unwrap_or(value)
                }
                Some(name) => self.symbol(name),
                None => value,
            });
        }
        if spelling.starts_with('"') {
            Lexer::new(spelling, self.written_in)
                .token()
                .map_err(Fault::message)?;
        }
        // It may be meant for other files of the same run, so it is no mistake.
        Ok(Value::symbol(spelling))
    }

    fn symbol(&self, name: &str) -> Value {
        self.language.symbol(name)
    }

    fn call(&self, function: &str, arguments: &[Value]) -> Option<Result<Value, Error>> {
        if let Some(refusal) = self.on_quoted_name(function, arguments) {
            return Some(Err(refusal));
        }
        match arguments {
            [list, rest @ ..] if list.is_pair() && !list.is_list() => {
                on_sealed(function, list, rest)
            }
            [a, b] if self.language.arithmetic == Arithmetic::Lengths => {
                exact_quotient(function, a, b).map(Ok)
            }
            _ if self.language.case == Case::Folded => self.on_names(function, arguments).map(Ok),
            _ => None,
        }
    }

    fn is_tail(&self, rest: &Value) -> bool {
        sealed::is_datum(rest)
    }
}

impl Atoms {
    /// Some symbols keep their bars in their names, which must not get into new text.
    fn on_quoted_name(self, function: &str, arguments: &[Value]) -> Option<Error> {
        let has_bars = |name: &&str| match self.language.case {
            Case::Folded => name.contains('|'),
            Case::Kept => name.len() > 1 && name.starts_with('|') && name.ends_with('|'),
        };
        let name = arguments
            .iter()
            .filter_map(Value::as_symbol)
            .find(has_bars)?;
        let message = format!(
            "cannot take the text of the quoted symbol {name}; rewrite it by a rule of its own"
        );
        matches!(function, "concat" | "to_string").then(|| Error::failed(message))
    }

    /// A symbol's name is kept in small letters, so text that meets one is folded too.
    fn on_names(self, function: &str, arguments: &[Value]) -> Option<Value> {
        let text = |value: &Value| Some(value.as_symbol().or(value.as_str())?.to_owned());
        let (name, other) = match arguments {
            [only] if function == "to_symbol" => return Some(self.language.symbol(&text(only)?)),
            [name, other] => (name.as_symbol()?, text(other)?),
            _ => return None,
        };
        let (whole, part) = (name.to_lowercase(), other.to_lowercase());
        match function {
            "starts_with" => Some(truth(whole.starts_with(&part))),
            "ends_with" => Some(truth(whole.ends_with(&part))),
            "contains" => Some(truth(whole.contains(&part))),
            "concat" => Some(self.language.symbol(&[name, &other].concat())),
            _ => None,
        }
    }
}

#[expect(clippy::cast_precision_loss, reason = "a length has far fewer digits")]
fn exact_quotient(function: &str, a: &Value, b: &Value) -> Option<Value> {
    let (a, b) = (a.as_int()?, b.as_int()?);
    let has_remainder = matches!(function, "div" | "checked_div") && a.checked_rem(b)? != 0;
    has_remainder.then(|| (a as f64 / b as f64).into())
}

/// The functions on lists, kept from seeing how a sealed datum is made.
fn on_sealed(function: &str, list: &Value, rest: &[Value]) -> Option<Result<Value, Error>> {
    let mut contents = sealed::contents(list);
    let is_sealed = sealed::is_sealed(list);
    let element = match (function, rest) {
        ("is_atom", _) => return Some(Ok(truth(is_sealed))),
        ("is_pair", _) => return Some(Ok(truth(!is_sealed))),
        ("is_empty", _) => return Some(Ok(truth(contents.next().is_none()))),
        ("len", _) => return Some(Ok(contents.count().into())),
        ("rest", _) if is_sealed => return Some(Ok(contents.skip(1).cloned().collect())),
        ("first", _) => contents.next(),
        ("last", _) => contents.last(),
        ("nth", [index]) => contents.nth(index.as_int()?.try_into().ok()?),
        _ => return None,
    };
    let missing = || {
        Error::failed(format!(
            "`{function}` asks for an element that is not there"
        ))
    };
    Some(element.cloned().ok_or_else(missing))
}

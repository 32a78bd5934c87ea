//! The scanner as the parser sees it.

use flipmatch_syntax::forms::{Form, Side};
use flipmatch_syntax::parse::{Bracket, Fragment, Marked, Place, Region, Sign, Tokens};
use flipmatch_syntax::tree::Notation;
use flipmatch_syntax::tree::code::Binding;

use super::atom::path_variable;
use super::scanner::{continues_identifier, ends_word, prefix};
use super::{Parser, Scanner};
use crate::error::{Checked, Mistake};
use crate::tree::{
    Clause, Code, Count, Expr, Extent, FromValue, Growth, Literal, Name, Term, Text,
};

const COMMENTS: &str = "`;` ends a rule, and a comment starts with `//`";

fn pair(bracket: Bracket) -> (&'static str, &'static str) {
    match bracket {
        Bracket::Round => ("(", ")"),
        Bracket::Square => ("[", "]"),
        Bracket::Curly => ("{", "}"),
    }
}

impl Tokens<Text> for Scanner<'_> {
    fn span(&self) -> usize {
        self.text.len() - self.ahead().len()
    }

    fn at_end(&self) -> bool {
        self.is_finished()
            || self.ahead().starts_with([')', ',', ';'])
            || self.parentheses == 0 && self.sees("=>")
    }

    fn at_dot(&self) -> bool {
        self.word_ahead() == "."
    }

    fn at(&self, punctuation: &str) -> bool {
        self.sees(punctuation)
    }

    fn eat(&mut self, punctuation: &str) -> bool {
        self.eat(punctuation)
    }

    fn eat_word(&mut self, word: &str) -> bool {
        self.eat_keyword(word)
    }

    fn word(&mut self) -> Option<Name> {
        self.identifier_ahead()?;
        self.identifier("a name").ok()
    }

    fn opens(&self, bracket: Bracket) -> Option<usize> {
        self.sees(pair(bracket).0).then(|| self.span())
    }

    fn within<T>(
        &mut self,
        region: Region,
        read: impl FnOnce(&mut Scanner<'_>) -> Checked<T>,
    ) -> Checked<T> {
        let start = self.span();
        let parsed = match region {
            Region::Inside(Bracket::Round) => self.nested(|it| it.parenthesized(read))?,
            Region::Inside(bracket) => {
                self.expect(pair(bracket).0)?;
                let parsed = read(self)?;
                self.expect(pair(bracket).1).map(|()| parsed)?
            }
            Region::Pattern(_) if self.sees(";") => {
                return Err(self.expected("a pattern").help(COMMENTS));
            }
            _ => read(self)?,
        };
        match region {
            Region::Pattern(_) if self.spans.pattern.is_empty() => {
                self.spans.pattern = start..self.at;
            }
            Region::Pattern(_) => self.spans.conditions.get_or_insert(start..start).end = self.at,
            Region::Transforms => self.spans.with = Some(start..self.at),
            Region::Condition => self.spans.condition = Some(start..self.at),
            Region::Format => self.spans.format = start..self.at,
            _ => {}
        }
        Ok(parsed)
    }

    fn sign(&mut self, _: Notation) -> Checked<Option<Sign>> {
        let word = self.word_ahead();
        let sign = match word {
            "_" | "&" => Sign::Any,
            ".." | "--" => Sign::Gap(Growth::ShortestFirst),
            _ if self.eat("~") => return Ok(Some(Sign::Not)),
            _ => return self.dollar(),
        };
        self.eat(word);
        Ok(Some(sign))
    }

    fn name(&mut self) -> Checked<Option<(Name, Extent)>> {
        let (at, mut after) = (self.span(), self.clone());
        if !after.eat("?") {
            return Ok(None);
        }
        let extent = if after.here().trim_start().starts_with('?') && after.eat("?") {
            Extent::Segment
        } else {
            Extent::Element
        };
        let Some(name) = after.identifier_after_sigil() else {
            return Ok(None);
        };
        after.eat(name);
        let touching = prefix(after.here(), |c| !ends_word(c) && !"@.?$#~&'".contains(c));
        if !touching.is_empty() && !["=>", "//", "/*"].iter().any(|s| touching.starts_with(s)) {
            let message = format!("`{name}{touching}` cannot be a name");
            return Err(Mistake::new(at, message).help("use letters, digits and `_`"));
        }
        *self = after;
        let text = name.into();
        Ok(Some((Name { at, text }, extent)))
    }

    fn bare_name(&mut self) -> Option<Name> {
        let mut after = self.clone();
        let name = after.word().filter(|_| after.sees("@"))?;
        *self = after;
        Some(name)
    }

    fn mark(&mut self) -> Checked<Option<Marked<Text>>> {
        if !self.sees_mark() {
            return Ok(None);
        }
        self.marked().map(Some)
    }

    /// Without a parenthesis, `#t` and `#x1F` are symbols.
    fn form(&mut self, side: Side, notation: Notation) -> Checked<Option<(usize, Form)>> {
        let (at, mut after) = (self.span(), self.clone());
        let Some(name) = after
            .eat("#")
            .then(|| after.identifier_after_sigil())
            .flatten()
        else {
            return Ok(None);
        };
        after.eat(name);
        // Without its bracket, a name that is not reserved is a symbol.
        let is_form = |form: &Form| !form.can_be_hidden() || after.here().starts_with('(');
        if let Some(form) = Form::named(name, side, notation).filter(is_form) {
            *self = after;
            return Ok(Some((at, form)));
        }
        if !after.here().starts_with('(') {
            return Ok(None);
        }
        let known: Vec<_> = Form::all(side, notation).map(Form::name).collect();
        Err(Mistake::new(at, format!("unknown form `#{name}`"))
            .help(format!("the forms allowed here are #{}", known.join(", #")))
            .suggest(name, known))
    }

    fn atom(&mut self, side: Side, place: Place) -> Checked<Literal> {
        let (at, word) = (self.next_token(), self.word_ahead());
        if let Some((head, _)) = word.split_once('[')
            && place == Place::Head
            && !head.is_empty()
        {
            self.eat(head);
            let head = self.read_word(head.strip_prefix('\'').unwrap_or(head), at)?;
            return Ok(Literal::new(head, None));
        }
        match word {
            "." => Err(self.expected("an element")),
            "_" | "$" | ".." | "$!" if side == Side::Format => {
                Err(
                    Mistake::new(at, format!("`{word}` matches, and builds nothing")).help(
                        format!("use a name or a mark; the symbol is written `\"{word}\"sym`"),
                    ),
                )
            }
            _ => (self.spelled_atom()).map(|(value, spelling)| Literal::new(value, spelling)),
        }
    }

    fn label(&mut self) -> Checked<Option<Name>> {
        let mut after = self.clone();
        let label = after.word().filter(|_| !after.sees("::") && after.eat(":"));
        if label.is_some() {
            *self = after;
        }
        Ok(label)
    }

    fn operator_head(&mut self) -> Checked<Option<Literal>> {
        let (at, word) = (self.next_token(), self.word_ahead());
        let head = match word.rsplit_once(':') {
            Some((head, _)) if !head.is_empty() => {
                self.eat(head);
                self.read_word(head.strip_prefix('\'').unwrap_or(head), at)?
            }
            _ => self.spelled_atom()?.0,
        };
        Ok(self.eat(":").then(|| Literal::new(head, None)))
    }

    fn code(&mut self, fragment: Fragment) -> Checked<Code> {
        let code = self.written(Self::expr)?;
        if fragment == Fragment::Statements {
            self.eat(";");
        }
        Ok(code)
    }

    fn literal(&mut self) -> Option<flipmatch_syntax::tree::Literal> {
        let string = self.sees_string().then(|| self.string().ok())??;
        Some(flipmatch_syntax::tree::Literal::Str(
            string.as_str()?.into(),
        ))
    }

    fn mark_as_code(&mut self) -> Checked<Code> {
        self.written(Self::primary)
    }

    /// A negative count is no mistake here, and matches nothing.
    fn count(&mut self) -> Checked<Count> {
        let code = self.written(Self::expr)?;
        Ok(match code.expr.as_int() {
            Some(count @ 0..) => Count::Fixed(count),
            _ => Count::Computed(code),
        })
    }

    fn condition(&mut self) -> Checked<Vec<Clause>> {
        self.clauses()
    }

    fn binding(&mut self) -> Checked<Binding<Text>> {
        let name = self.identifier("a name")?;
        self.expect("=")?;
        Ok(Binding {
            pattern: name.to_string(),
            names: vec![name],
            value: self.written(Self::expr)?,
        })
    }

    fn computed_format(&mut self) -> Checked<(Code, Extent)> {
        let (Code { expr, written }, extent) = Parser::spread(self)?;
        let (at, term) = (expr.at, Term::Built(Box::new(expr)));
        let (expr, written) = (Expr { at, term }, format!("#with({written})"));
        Ok((Code { expr, written }, extent))
    }

    fn matcher(&mut self) -> Checked<(FromValue, Code)> {
        Parser::spread(self).map(|(code, extent)| (FromValue(extent), code))
    }
}

impl Scanner<'_> {
    /// `$`, `$!` or `$3`. A word such as `$name` is a symbol.
    fn dollar(&mut self) -> Checked<Option<Sign>> {
        let at = self.next_token();
        let Some(after) = self.here().strip_prefix('$') else {
            return Ok(None);
        };
        let digits = prefix(after, continues_identifier);
        if path_variable(self.here()).is_some() || digits.contains(|c: char| !c.is_ascii_digit()) {
            return Ok(None);
        }
        self.at += 1 + digits.len();
        Ok(Some(if !digits.is_empty() {
            let too_large = |_| Mistake::new(at, "this length is too large");
            Sign::Len(digits.parse().map_err(too_large)?)
        } else if self.here().starts_with('!') && self.eat("!") {
            Sign::Gap(Growth::Committed)
        } else {
            Sign::Gap(Growth::ShortestFirst)
        }))
    }

    /// Where no `=>` follows it, a pattern that is a lone word was likely meant as something else.
    pub(super) fn explain_lone_word(&self, mistake: Mistake) -> Mistake {
        let pattern = self.spans.pattern.clone();
        let (before, written) = (&self.text[..pattern.start], &self.text[pattern.clone()]);
        if self.at != pattern.end {
            mistake
        } else if written.ends_with(':') {
            mistake.help("a label has only letters, digits and `_`")
        } else if written.starts_with(char::is_alphabetic)
            && before.trim_end_matches([' ', '\t']).ends_with(';')
        {
            mistake.help(COMMENTS)
        } else {
            mistake
        }
    }
}

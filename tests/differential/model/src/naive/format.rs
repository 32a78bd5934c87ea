//! Building from a format.

use super::search::{Search, Stop};
use super::state::Env;
use crate::code;
use crate::pattern::{Piece, Var};
use crate::term::Term;

/// What becomes of each list that a format builds: a rule rewrites it, anything else keeps it.
pub type Finish<'f> = &'f dyn Fn(Term) -> Result<Term, Stop>;

impl Search<'_> {
    /// A whole format, which is one element.
    pub fn build(&self, format: &Piece, env: &Env, finish: Finish) -> Result<Term, Stop> {
        Ok(self
            .elements(std::slice::from_ref(format), env, 0, finish)?
            .remove(0))
    }

    /// The elements that `pieces` put in, inside `walks` levels of `#each`.
    pub fn elements(
        &self,
        pieces: &[Piece],
        env: &Env,
        walks: usize,
        finish: Finish,
    ) -> Result<Vec<Term>, Stop> {
        let mut built = Vec::new();
        for piece in pieces {
            match piece {
                Piece::Literal(term) => built.push(term.clone()),
                Piece::Text(text) => built.extend(self.case.notation.encode(text)),
                Piece::Computed(code) => built.push(env.call(code::letter, code)),
                Piece::Element(var) => built.push(env.value(*var)),
                Piece::Splice(var) => built.extend(env.value(*var).spliced()),
                Piece::Mark(mark) => built.extend_from_slice(env.mark(mark).items()),
                Piece::Quote(inner) => {
                    built.push(Term::list(self.elements(inner, env, walks, finish)?));
                }
                Piece::List(inner, tail) => {
                    let items = self.elements(inner, env, walks, finish)?;
                    let tail = tail.map_or_else(|| Term::list([]), |var| env.value(var));
                    built.push(finish(Term::dotted(items, tail))?);
                }
                Piece::Each(inner) => {
                    for env in rounds(inner, env, walks) {
                        built.extend(self.elements(inner, &env, walks + 1, finish)?);
                    }
                }
            }
        }
        self.spend(built.iter().map(Term::size).sum::<usize>() / 4)?;
        Ok(built)
    }
}

/// What each round of an `#each` sees.
pub(super) fn rounds(body: &[Piece], env: &Env, walks: usize) -> Vec<Env> {
    let mut walked = names(body);
    walked.retain(|var| var.depth > walks);
    let lengths = walked.iter().map(|&var| env.value(var).spliced().len());
    let round = |round| {
        let mut env = env.clone();
        for name in &mut env.names {
            if walked.iter().any(|var| var.id == name.var.id) {
                name.value = name.value.spliced().swap_remove(round);
            }
        }
        env
    };
    (0..lengths.min().unwrap_or(0)).map(round).collect()
}

fn names(pieces: &[Piece]) -> Vec<Var> {
    let of = |piece: &Piece| match piece {
        Piece::Element(var) | Piece::Splice(var) => vec![*var],
        Piece::List(inner, tail) => names(inner).into_iter().chain(*tail).collect(),
        Piece::Quote(inner) | Piece::Each(inner) => names(inner),
        _ => Vec::new(),
    };
    pieces.iter().flat_map(of).collect()
}

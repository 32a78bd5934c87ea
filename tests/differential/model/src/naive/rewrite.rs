//! Rules: each is tried in order, and every variant of a term is really built.

use super::format::rounds;
use super::laws::{Arranged, EARLIER, LATER, head_of};
use super::search::{Flow, Next, Search, Stop};
use super::state::{Env, Row};
use crate::case::{Body, Guard};
use crate::pattern::{Pat, Piece};
use crate::term::Term;

/// Deeper than this, the model's own stack would not do.
const MOST_DEPTH: usize = 130;

/// The lists of one format that have been rewritten and may be shared, as they are written.
type Shared = Vec<(String, Term)>;

impl Search<'_> {
    pub fn normalize(&self, term: &Term) -> Result<Term, Stop> {
        self.apply(self.normalize_inside(term)?)
    }

    /// A list that an associative operator splices in is not a term of its own.
    fn normalize_inside(&self, term: &Term) -> Result<Term, Stop> {
        let Term::List(items, tail) = term else {
            return Ok(term.clone());
        };
        let operator = self.case.operator_of(term).filter(|it| it.is_associative);
        let each = |item| match operator.and_then(|it| it.arguments(item)) {
            Some(_) => self.normalize_inside(item),
            None => self.normalize(item),
        };
        let items = items.iter().map(each).collect::<Result<_, _>>()?;
        Ok(Term::List(items, tail.clone()))
    }

    pub fn apply(&self, term: Term) -> Result<Term, Stop> {
        let depth = self.depth.replace(self.depth.get() + 1);
        if depth > MOST_DEPTH {
            return Err(Stop::GiveUp);
        }
        let result = match self.case.arranged(term) {
            Arranged::List(list) => self.first_rule(list),
            Arranged::Collapsed(result) => Ok(result),
        };
        self.depth.set(depth);
        result
    }

    fn first_rule(&self, term: Term) -> Result<Term, Stop> {
        for (index, rule) in self.case.arms.iter().enumerate() {
            if let (Some(env), Body::Build(format)) = (self.first(rule, &term)?, &rule.body) {
                self.spend(20)?;
                self.log.borrow_mut().push(Term::Number(index));
                let result = self.rewritten(format, &env)?;
                let [earlier, later] = [EARLIER, LATER].map(|var| {
                    env.binding(var)
                        .map(|it| it.value.spliced())
                        .unwrap_or_default()
                });
                return match head_of(&rule.pattern).filter(|_| earlier.len() + later.len() > 0) {
                    Some(head) => {
                        let all = [vec![Term::Atom(head)], earlier, vec![result], later];
                        self.apply(Term::list(all.concat()))
                    }
                    None => Ok(result),
                };
            }
        }
        Ok(term)
    }

    pub fn conditions(&self, all: &[(Pat, Piece)], test: &Guard, env: Env, next: Next) -> Flow {
        let Some(((pattern, format), later)) = all.split_first() else {
            return self.guard(test, env, next);
        };
        let rule = self.rule.get();
        let row = Row::of([self.rewritten(format, &env)?]);
        self.rule.set(rule);
        self.one(pattern, &row, 0, env, &mut |_, env| {
            self.conditions(later, test, env, next)
        })
    }

    fn rewritten(&self, format: &Piece, env: &Env) -> Result<Term, Stop> {
        Ok(self.piece(format, env, 0, &mut Shared::new())?.remove(0))
    }

    fn piece(
        &self,
        piece: &Piece,
        env: &Env,
        walks: usize,
        shared: &mut Shared,
    ) -> Result<Vec<Term>, Stop> {
        if let Piece::Each(body) = piece {
            let mut items = Vec::new();
            for env in rounds(body, env, walks) {
                let shared = &mut Shared::new();
                for piece in body {
                    items.extend(self.piece(piece, &env, walks + 1, shared)?);
                }
            }
            return Ok(items);
        }
        let (Piece::List(inner, None) | Piece::Quote(inner)) = piece else {
            return self.elements(std::slice::from_ref(piece), env, walks, &|list| {
                self.apply(list)
            });
        };
        let written = format!("{piece:?}");
        if let Some((_, term)) = shared.iter().find(|(earlier, _)| *earlier == written) {
            return Ok(vec![term.clone()]);
        }
        let mut items = Vec::new();
        for piece in inner {
            items.extend(self.piece(piece, env, walks, shared)?);
        }
        self.spend(items.iter().map(Term::size).sum::<usize>() / 4)?;
        let term = match piece {
            Piece::Quote(_) => match self.case.arranged(Term::list(items)) {
                Arranged::List(term) | Arranged::Collapsed(term) => term,
            },
            _ => self.apply(Term::list(items))?,
        };
        if !self.case.has_effect(piece, &mut Vec::new()) {
            shared.push((written, term.clone()));
        }
        Ok(vec![term])
    }

    /// The terms that a sub-pattern starting with `head` is tried on: `term`, then its transforms.
    pub fn variants(
        &self,
        head: Option<&Pat>,
        term: &Term,
        each: &mut dyn FnMut(&Term) -> Flow,
    ) -> Flow {
        each(term)?;
        let (Some(rule), Some(Pat::Literal(Term::Atom(head)))) = (self.rule.get(), head) else {
            return Ok(());
        };
        let listed = rule
            .with
            .iter()
            .filter(|(known, _)| known == head)
            .flat_map(|(_, listed)| listed);
        for transform in listed.map(|&index| &self.case.transforms[index]) {
            let Body::Build(format) = &transform.body else {
                continue;
            };
            let mut variants = Vec::new();
            self.rule.set(Some(transform));
            let pattern = (&transform.pattern, &transform.guard);
            self.whole(
                pattern,
                &Row::of([term.clone()]),
                0,
                Env::default(),
                &mut |_, env| {
                    variants.push(self.build(format, &env, &Ok)?);
                    Ok(())
                },
            )?;
            self.rule.set(Some(rule));
            variants.iter().try_for_each(&mut *each)?;
        }
        Ok(())
    }
}

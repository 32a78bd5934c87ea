//! Rules: each is tried in order, and every variant of a term is really built.

use super::search::{Flow, Search, Stop};
use super::state::{Env, Row};
use crate::case::Body;
use crate::pattern::Pat;
use crate::term::Term;

impl Search<'_> {
    pub fn normalize(&self, term: &Term) -> Result<Term, Stop> {
        let Term::List(items, tail) = term else {
            return self.apply(term.clone());
        };
        let items = items
            .iter()
            .map(|item| self.normalize(item))
            .collect::<Result<_, _>>()?;
        self.apply(Term::List(items, tail.clone()))
    }

    pub fn apply(&self, term: Term) -> Result<Term, Stop> {
        for (index, rule) in self.case.arms.iter().enumerate() {
            if let (Some(env), Body::Build(format)) = (self.first(rule, &term)?, &rule.body) {
                self.spend(20)?;
                self.log.borrow_mut().push(Term::Number(index));
                return self.build(format, &env, &|list| self.apply(list));
            }
        }
        Ok(term)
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
            // A transform's own pattern has no transforms.
            self.rule.set(None);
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

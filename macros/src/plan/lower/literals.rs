//! Long runs of literal alternatives, each as one set.

use std::rc::Rc;

use super::Lowering;
use crate::plan::literals::{Case, Literals};
use crate::plan::operand::{Role, Var};
use crate::plan::step::OpKind;
use crate::tree::{Kind, Literal, Pat, Primitive, Wanted};

/// More literal alternatives than this, side by side, are matched as one set.
const MOST_SEPARATE_LITERALS: usize = 32;

/// The literal that an alternative is, if it is one and not empty.
fn literal(pat: &Pat) -> Option<(&Literal, Case)> {
    match &pat.kind {
        Kind::Seq(all) if all.len() == 1 => literal(&all[0]),
        Kind::Text(Primitive::Caseless(Wanted::Literal(it))) => Some((it, Case::Ignored)),
        _ => Some((pat.lone_literal()?, Case::Kept)),
    }
}

/// How many of `all`, from the first on, are literals that can be read in one way, and that way.
fn leading_run(all: &[Pat]) -> (usize, Case) {
    let literals = all.iter().map_while(literal);
    let kept = literals.clone().take_while(|it| it.1 == Case::Kept).count();
    let ignored = literals
        .take_while(|(it, case)| *case == Case::Ignored || !it.has_case())
        .count();
    if ignored > kept {
        (ignored, Case::Ignored)
    } else {
        (kept, Case::Kept)
    }
}

/// `all` in pieces: each long run of literals, and each other alternative by itself.
pub fn pieces(mut all: &[Pat]) -> Vec<&[Pat]> {
    let next = || {
        let (length, _) = leading_run(all);
        all.split_off(
            ..if length > MOST_SEPARATE_LITERALS {
                length
            } else {
                1
            },
        )
    };
    std::iter::from_fn(next).collect()
}

impl Lowering<'_> {
    /// The alternatives are the first literal that comes next, then the second, and so on.
    pub(super) fn literal_set(&mut self, run: &[Pat], at: Var) -> Var {
        let all = run
            .iter()
            .filter_map(literal)
            .map(|it| it.0.clone())
            .collect();
        let number = self.locals.numbered(Role::Part).id;
        let set = Rc::new(Literals::new(number, all, leading_run(run).1));
        let (most, source) = (set.most_at_once(), format!("{} literals", run.len()));
        let found = self.var(Role::Part, 0);
        let first = self.advance(at, |next| OpKind::Listed {
            at,
            set: set.clone(),
            next,
            found,
        });
        self.blame(run[0].span);
        if most == 1 {
            return first;
        }
        let end_of = |this: &mut Self, nth| match nth {
            0 => first,
            _ => this.advance(at, |next| OpKind::ListedLater {
                at,
                set: set.clone(),
                found,
                nth,
                next,
            }),
        };
        let tried = (0..most).map(|nth| self.attempt(|this| vec![end_of(this, nth).into()]));
        let tried = tried.collect();
        let end = self.beside(at);
        self.choose(tried, vec![end], false, source);
        end
    }
}

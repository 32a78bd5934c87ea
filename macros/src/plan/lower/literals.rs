//! Long runs of literal alternatives, each as one set.

use std::rc::Rc;

use super::Lowering;
use crate::plan::literals::Literals;
use crate::plan::operand::{Role, Var};
use crate::plan::step::OpKind;
use crate::tree::{Literal, MOST_SEPARATE_LITERALS, Pat};

/// `all` in pieces: each long run of literals, and each other alternative by itself.
pub fn pieces(all: &[Pat]) -> Vec<&[Pat]> {
    let runs = all.chunk_by(|a, b| a.lone_literal().is_some() && b.lone_literal().is_some());
    let size = |run: &[Pat]| {
        if run.len() > MOST_SEPARATE_LITERALS {
            run.len()
        } else {
            1
        }
    };
    runs.flat_map(|run| run.chunks(size(run))).collect()
}

/// How many of `all` can come next at one place: the longest chain in which each starts the next.
fn most_at_once(all: &[Literal]) -> usize {
    let mut sorted: Vec<_> = all.iter().map(Literal::bytes).collect();
    sorted.sort_unstable();
    let (mut chain, mut most) = (Vec::<&[u8]>::new(), 0);
    for literal in sorted {
        chain.retain(|shorter| literal.starts_with(shorter));
        chain.push(literal);
        most = most.max(chain.len());
    }
    most
}

impl Lowering<'_> {
    /// The alternatives are the first literal that comes next, then the second, and so on.
    pub(super) fn literal_set(&mut self, run: &[Pat], at: Var) -> Var {
        let all: Vec<_> = run.iter().filter_map(Pat::lone_literal).cloned().collect();
        let (most, source) = (most_at_once(&all), format!("{} literals", all.len()));
        let number = self.locals.numbered(Role::Part).id;
        let set = Rc::new(Literals { number, all });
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

//! The names of a plan's variables in generated code.
//!
//! A variable is named when code first mentions it, and the name is free again after the block
//! that did. It takes a number only if a variable in scope has its name already.
//!
//! These names have a hygiene of their own, so they meet neither the user's nor those that the
//! rest of the emitter spells out. The exception is an element that Rust code inside the search
//! uses: it gets the user's very identifier, where no other code could see that by mistake.

use std::collections::HashSet;

use proc_macro2::{Ident, Span};

use super::words::Words;
use crate::emit::ident;
use crate::plan::operand::{Named, Role, Var, Vars};
use crate::plan::step::Step;
use crate::plan::{FROM, Plan};

/// What the code around a search calls its own. Hygiene tells them apart, but a reader could not.
const SPELLED_OUT: [&str; 6] = ["subject", "start", "found", "out", "run", "resume_at"];

/// The name of a variable that is made outside the steps, and so is known around the search.
pub fn variable(var: Var) -> Ident {
    match var.role {
        _ if var == FROM => ident("resume_at"),
        Role::Item if var != Var::SUBJECT => ident(format_args!("argument{}", var.id)),
        _ if var.id == 1 => ident(var.role.word()),
        _ => ident(var),
    }
}

/// Where the bodies of the arms run.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Bodies {
    /// Where the match is accepted.
    Inside,
    Outside,
}

#[derive(Clone)]
struct Given {
    var: Var,
    name: Ident,
    text: String,
    is_users: bool,
}

pub struct Names<'p> {
    plan: &'p Plan,
    words: Vec<Words>,
    /// The variables that steps set.
    inner: Vars,
    /// Every name in the user's patterns and code.
    users: HashSet<String>,
    /// The arms that the code being written serves.
    arms: Vec<usize>,
    in_scope: Vec<Given>,
}

fn add_defined(steps: &[Step], vars: &mut Vars) {
    for step in steps {
        vars.extend(step.defines());
        match step {
            Step::Repeat(repeat) => vars.extend(repeat.carried.iter().map(|it| it.current)),
            Step::Scan(scan) => vars.extend([Var {
                role: Role::Scan,
                ..scan.at()
            }]),
            Step::Alt(alt) => vars.extend(alt.outputs.first().map(|&end| Var {
                role: Role::Scan,
                ..end
            })),
            _ => {}
        }
        (step.children().into_iter()).for_each(|inner| add_defined(inner, vars));
    }
}

impl<'p> Names<'p> {
    pub fn new(plan: &'p Plan, bodies: Bodies) -> Self {
        let arms: Vec<_> = (0..plan.handed.len()).collect();
        let mut words: Vec<_> = arms.iter().map(|&arm| Words::of(plan, arm)).collect();
        let mut users = plan.locals.outer_words.clone();
        users.extend(plan.locals.owned.iter().map(Ident::to_string));
        for (words, handed) in words.iter_mut().zip(&plan.handed) {
            users.extend(handed.bindings.iter().map(|it| it.name.to_string()));
            if bodies == Bodies::Inside {
                words.needed.extend(handed.names.iter().cloned());
            }
        }
        let mut inner = Vars::new();
        add_defined(&plan.steps, &mut inner);
        Self {
            plan,
            words,
            inner,
            users,
            arms,
            in_scope: Vec::new(),
        }
    }

    pub fn of(&mut self, var: Var) -> Ident {
        if var.role == Role::Owned {
            return self.plan.locals.owned[var.id as usize].clone();
        }
        self.given(var).name
    }

    /// Whether `named` needs no `let`, as its value has that name already.
    pub fn is_bound(&mut self, named: &Named) -> bool {
        let Some(var) = named.value.as_var().filter(|it| it.role != Role::Owned) else {
            return false;
        };
        let given = self.given(var);
        given.is_users && given.name == named.name
    }

    /// From here on, `copy` is only another way to say `source`.
    pub fn alias(&mut self, copy: Var, source: Var) {
        let given = Given {
            var: copy,
            ..self.given(source)
        };
        self.in_scope.push(given);
    }

    /// Names `var` for what it will hold in the end, which is `like`.
    pub fn name_like(&mut self, var: Var, like: Var) {
        let given = Given {
            var,
            ..self.telling(like)
        };
        self.in_scope.push(given);
    }

    /// Says which arms the next code serves, unless none is given. Gives those served until now.
    pub fn serve(&mut self, arms: Vec<usize>) -> Vec<usize> {
        if arms.is_empty() {
            return arms;
        }
        std::mem::replace(&mut self.arms, arms)
    }

    pub fn mark(&self) -> usize {
        self.in_scope.len()
    }

    /// Frees the names given since [`Self::mark`].
    pub fn release(&mut self, mark: usize) {
        self.in_scope.truncate(mark);
    }

    fn given(&mut self, var: Var) -> Given {
        if let Some(given) = self.in_scope.iter().rfind(|it| it.var == var) {
            return given.clone();
        }
        let given = if self.inner.contains(&var) {
            self.own(var).unwrap_or_else(|| self.telling(var))
        } else {
            let name = variable(var);
            Given {
                var,
                text: name.to_string(),
                name,
                is_users: false,
            }
        };
        self.in_scope.push(given.clone());
        given
    }

    fn is_free(&self, text: &str) -> bool {
        !SPELLED_OUT.contains(&text) && self.in_scope.iter().all(|it| it.text != text)
    }

    fn served(&self) -> impl Iterator<Item = &Words> {
        self.arms.iter().map(|&arm| &self.words[arm])
    }

    /// The pattern's name for `var`, if all the arms that name it agree.
    fn own(&self, var: Var) -> Option<Given> {
        let mut all = self.served().filter_map(|words| words.own.get(&var));
        let name = all.next()?;
        let (text, locals) = (name.to_string(), &self.plan.locals);
        if all.any(|other| other != name)
            || !self.is_free(&text)
            || locals.outer_words.contains(&text)
            || locals.owned.contains(name)
        {
            return None;
        }
        let mut uses = self
            .served()
            .flat_map(|it| &it.needed)
            .filter(|it| it.name == *name);
        let Some(first) = uses.next() else {
            let name = Ident::new(&text, Span::mixed_site().located_at(name.span()));
            return Some(Given {
                var,
                name,
                text,
                is_users: false,
            });
        };
        let is_only_this = |it: &Named| it.value.as_var() == Some(var) && !it.is_mutable;
        (self.arms.len() == 1 && is_only_this(first) && uses.all(is_only_this)).then(|| Given {
            var,
            name: first.name.clone(),
            text,
            is_users: true,
        })
    }

    /// The best word that is true of `var` in every arm.
    fn telling(&self, var: Var) -> Given {
        let all: Vec<_> = self
            .served()
            .filter_map(|it| it.telling.get(&var))
            .collect();
        let mut words = all.first().into_iter().copied().flatten();
        let agreed = words.find(|word| all.iter().all(|others| others.contains(word)));
        let word = agreed.map_or(var.role.word(), String::as_str);
        let (mut text, mut number) = (word.to_owned(), 1);
        while !self.is_free(&text) || self.users.contains(&text) {
            number += 1;
            text = format!("{word}{number}");
        }
        Given {
            var,
            name: Ident::new(&text, Span::mixed_site()),
            text,
            is_users: false,
        }
    }
}

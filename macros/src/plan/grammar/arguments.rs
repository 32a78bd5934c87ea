//! What tells two calls of one definition apart: the arguments that its tests can see.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use proc_macro2::Ident;

use super::names::{Tested, each_part};
use crate::check::recursion::{Calls, each_argument};
use crate::parse::instances::{mentions, passed_parameter};
use crate::plan::operand::Rust;
use crate::tree::input::{Arm, Definition, Signature};
use crate::tree::{Callee, Kind, Pat};

/// What the arguments of a search's calls can be made from, besides its names.
#[derive(Default)]
pub enum Caller {
    /// The variables around a macro.
    #[default]
    Macro,
    Definition {
        parameters: Vec<Ident>,
        generics: Vec<Ident>,
    },
    /// All that a pattern argument sees of the place where it is written, which has one key.
    Argument,
}

/// See `Origin` in the runtime. A number is that of one of the caller's keys.
#[derive(Clone)]
pub enum Origin {
    Passed(usize),
    Computed {
        text: u64,
        from: Vec<usize>,
    },
    /// From the variables around a macro.
    Outside {
        text: u64,
    },
    Varying,
}

impl Caller {
    pub fn of(signature: &Signature) -> Self {
        let (generics, parameters) = (&signature.generics, signature.parameters.iter());
        let types = generics.type_params().map(|it| &it.ident);
        let constants = generics.const_params().map(|it| &it.ident);
        Self::Definition {
            parameters: parameters.map(|(name, _)| name.clone()).collect(),
            generics: types.chain(constants).cloned().collect(),
        }
    }

    /// One for each of the `arguments` of a call of `callee`.
    pub fn origins(&self, callee: &Callee, arguments: &Rust) -> Vec<Origin> {
        let origin = |(index, tokens): (usize, &Vec<_>)| {
            let is_used = |name: &Ident| mentions(tokens, name);
            let written: Vec<_> = tokens.iter().map(ToString::to_string).collect();
            let text = BuildHasherDefault::<DefaultHasher>::new().hash_one(written);
            let computed = |from| Origin::Computed { text, from };
            match self {
                _ if arguments.names.iter().any(|it| is_used(&it.name)) => Origin::Varying,
                Self::Macro if callee.passed(index).is_some_and(has_no_code) => {
                    computed(Vec::new())
                }
                Self::Macro => Origin::Outside { text },
                Self::Argument => computed(vec![0]),
                Self::Definition { generics, .. } if generics.iter().any(is_used) => {
                    Origin::Varying
                }
                Self::Definition { parameters, .. } => {
                    let alone = passed_parameter(tokens);
                    let used = (0..parameters.len()).filter(|&it| is_used(&parameters[it]));
                    (parameters.iter().position(|it| Some(it) == alone.as_ref()))
                        .map_or_else(|| computed(used.collect()), Origin::Passed)
                }
            }
        };
        let all = each_argument(&arguments.source);
        all.iter().enumerate().map(origin).collect()
    }
}

fn has_no_code(pattern: &Pat) -> bool {
    !pattern.contains(&|pat| match &pat.kind {
        Kind::Call(callee, code) => {
            !(0..each_argument(code).len()).all(|it| callee.passed(it).is_some_and(has_no_code))
        }
        _ => !pat.code().is_empty() || matches!(pat.kind, Kind::Rust(_) | Kind::Clauses(_)),
    })
}

/// For each parameter of each definition, whether it can change where a call ends. The others only
/// reach yields.
pub fn tested_parameters(definitions: &[Definition], calls: &Calls) -> Vec<Vec<bool>> {
    let none = |it: &Definition| vec![false; it.signature.parameters.len()];
    let mut known: Vec<_> = definitions.iter().map(none).collect();
    loop {
        let of = |definition: &Definition| -> Vec<_> {
            let Signature {
                parameters, arena, ..
            } = &definition.signature;
            let is_tested = |(name, _): &(Ident, _)| {
                arena.as_ref() == Some(name)
                    || (definition.arms.iter()).any(|arm| tests(arm, name, calls, &known))
            };
            parameters.iter().map(is_tested).collect()
        };
        let now: Vec<_> = definitions.iter().map(of).collect();
        if now == known {
            return known;
        }
        known = now;
    }
}

fn tests(arm: &Arm, parameter: &Ident, calls: &Calls, known: &[Vec<bool>]) -> bool {
    let (tested, mut is_passed) = (Tested::of(arm), false);
    each_part(
        &arm.pattern,
        &mut |pat| match (&pat.kind, calls.sure_callee(pat)) {
            (Kind::Bind(binder, inner), _) if tested.sees(&binder.name) => {
                is_passed |= inner
                    .code()
                    .iter()
                    .any(|it| it.mentions.contains_key(&parameter.to_string()));
            }
            (Kind::Call(_, code), Some(callee)) => {
                let all = each_argument(code);
                let mut all = all.iter().zip(&known[callee]);
                is_passed |=
                    all.any(|(tokens, &is_tested)| is_tested && mentions(tokens, parameter));
            }
            _ => {}
        },
    );
    is_passed || Tested::apart_from(arm, &|pat| calls.sure_callee(pat).is_some()).sees(parameter)
}

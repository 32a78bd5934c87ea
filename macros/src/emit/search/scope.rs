//! What is known at one point of the generated code, and the jumps from it.

use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote};

use super::{Block, Search};
use crate::emit::ident;
use crate::plan::operand::{Operand, Var, Vars};
use crate::plan::step::{Op, OpKind};

#[derive(Clone)]
pub struct Label {
    number: u32,
    stem: &'static str,
    /// What tells it from the labels of the same stem around it.
    pub suffix: String,
}

impl ToTokens for Label {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        syn::Lifetime::new(&format!("'{}{}", self.stem, self.suffix), Span::call_site())
            .to_tokens(tokens);
    }
}

#[derive(Clone)]
pub struct Jump {
    /// Without its `;`.
    statement: TokenStream,
    label: Option<u32>,
    /// The same without its label, for where its loop is the innermost.
    bare: Option<TokenStream>,
    /// Whether its target is a block that needs no label but for such jumps.
    is_avoidable: bool,
    /// How many closures stand around its target.
    depth: usize,
    /// Whether it is the `return` that stops a caller's search.
    is_stop: bool,
}

impl Jump {
    pub fn break_to(label: &Label, depth: usize) -> Self {
        Self {
            statement: quote!(break #label),
            label: Some(label.number),
            bare: None,
            is_avoidable: false,
            depth,
            is_stop: false,
        }
    }

    pub fn continue_at(label: &Label, depth: usize) -> Self {
        Self {
            statement: quote!(continue #label),
            bare: Some(quote!(continue)),
            ..Self::break_to(label, depth)
        }
    }

    pub fn leave_loop(label: &Label, depth: usize) -> Self {
        Self {
            bare: Some(quote!(break)),
            ..Self::break_to(label, depth)
        }
    }

    pub fn go_on(depth: usize) -> Self {
        Self {
            statement: quote!(return __fm::Continue(())),
            label: None,
            bare: None,
            is_avoidable: false,
            depth,
            is_stop: false,
        }
    }

    pub fn stop(depth: usize) -> Self {
        Self {
            statement: quote!(return __fm::Break(())),
            label: None,
            bare: None,
            is_avoidable: false,
            depth,
            is_stop: true,
        }
    }

    pub fn with(mut self, value: TokenStream) -> Self {
        self.statement.extend(value);
        self
    }

    pub fn is_stop(&self) -> bool {
        self.is_stop
    }
}

/// A jump out of a closure, which sets `slot` and stops the callee so that the caller can make it.
pub struct Exit {
    pub slot: Ident,
    pub jump: Jump,
    pub has_value: bool,
}

#[derive(Clone)]
pub enum Gate {
    /// The gate's variable counts its passes.
    Label(Jump),
    /// The gate is an entry of this stack of choices; the jump takes the next choice.
    Stacked(Ident, Jump),
}

#[derive(Clone)]
pub struct Scope {
    pub fail: Jump,
    pub abort: Jump,
    pub depth: usize,
    pub gates: Vec<(Var, Gate)>,
    pub memos: Vec<Var>,
    /// The user's names that are bound here already.
    pub bound: Vec<(Ident, Operand)>,
    /// The owned variables that a jump out of the search can take with it.
    pub movable: Vars,
    /// Those that no other path will need, so that they can move even if the search goes on.
    pub fresh: Vars,
    /// Whether an element has been tested since the latest loop or list began.
    pub has_tested: bool,
}

impl Scope {
    pub fn new(abort: Jump, fail: Jump) -> Self {
        Self {
            fail,
            abort,
            depth: 0,
            gates: Vec::new(),
            memos: Vec::new(),
            bound: Vec::new(),
            movable: Vars::new(),
            fresh: Vars::new(),
            has_tested: false,
        }
    }

    /// The scope of one of several paths from here.
    pub fn branch(&self, fail: Jump) -> Self {
        Self {
            fail,
            fresh: Vars::new(),
            ..self.clone()
        }
    }

    pub fn in_closure(&self) -> Self {
        let depth = self.depth + 1;
        Self {
            abort: Jump::stop(depth),
            depth,
            movable: Vars::new(),
            ..self.branch(Jump::go_on(depth))
        }
    }

    /// The scope of one round of a loop.
    pub fn round(&self, fail: Jump) -> Self {
        Self {
            has_tested: false,
            ..self.branch(fail)
        }
    }

    /// Whether an abort only starts the next round of a loop, as a failure here does anyway.
    pub fn aborts_by_going_round(&self) -> bool {
        let [abort, fail] =
            [&self.abort, &self.fail].map(|it| (it.label, it.statement.to_string()));
        abort == fail && abort.1.starts_with("continue")
    }

    pub fn note(&mut self, op: &Op) {
        self.has_tested &= !matches!(op.kind, OpKind::Enter { .. } | OpKind::EnterSlice { .. });
        self.has_tested |= matches!(
            op.kind,
            OpKind::IsAtom { .. }
                | OpKind::Destructure { .. }
                | OpKind::Equals { .. }
                | OpKind::SameValue { .. }
        );
    }

    pub fn own(&mut self, var: Var, name: &Ident) {
        self.bound.retain(|(bound, _)| bound != name);
        self.movable.insert(var);
        self.fresh.insert(var);
    }
}

/// Whether `statements` declare something that must not outlive them.
fn declares(statements: &TokenStream) -> bool {
    let mut follows_if = false;
    statements.clone().into_iter().any(|token| {
        let TokenTree::Ident(word) = token else {
            return false;
        };
        let word = word.to_string();
        let is_condition = std::mem::replace(&mut follows_if, word == "if");
        !is_condition && matches!(word.as_str(), "let" | "enum" | "static" | "const" | "use")
    })
}

impl Search<'_> {
    /// Opens a loop or block, which [`Self::declared`] closes. A jump written in between must
    /// stand in no other loop or labelled block than those opened here.
    pub(super) fn label(&mut self, stem: &'static str) -> Label {
        self.labels += 1;
        let suffix = match self.open.iter().filter(|it| it.stem == stem).count() {
            0 => String::new(),
            around => (around + 1).to_string(),
        };
        let label = Label {
            number: self.labels,
            stem,
            suffix,
        };
        self.open.push(label.clone());
        label
    }

    /// `'label:`, if a jump names it.
    pub(super) fn declared(&mut self, label: &Label) -> Option<TokenStream> {
        self.open.retain(|it| it.number != label.number);
        (self.used_labels.get(&label.number) == Some(&true)).then(|| quote!(#label:))
    }

    pub(super) fn is_jumped_to(&self, label: &Label) -> bool {
        self.used_labels.contains_key(&label.number)
    }

    /// Whether `jump` would be the only reason for a labelled block.
    pub(super) fn would_need_label(&self, jump: &Jump) -> bool {
        jump.is_avoidable
            && jump
                .label
                .is_some_and(|it| !self.used_labels.contains_key(&it))
    }

    /// Writes code whose variables end with it.
    pub(super) fn scoped<T>(&mut self, write: impl FnOnce(&mut Self) -> T) -> T {
        let mark = self.names.get_mut().mark();
        let code = write(self);
        self.names.get_mut().release(mark);
        code
    }

    /// A block that the given jump leaves, and after which code is always reachable.
    pub(super) fn labelled(
        &mut self,
        stem: &'static str,
        depth: usize,
        body: impl FnOnce(&mut Self, Jump) -> Block,
    ) -> TokenStream {
        let label = self.label(stem);
        let leave = Jump {
            is_avoidable: true,
            ..Jump::break_to(&label, depth)
        };
        let Block {
            tokens,
            falls_through,
        } = self.scoped(|search| body(search, leave));
        match self.declared(&label) {
            None if !falls_through => {
                quote!(#label: { if __fm::never() { break #label; } #tokens })
            }
            // Clippy objects to a block around the search that holds nothing but a `return`.
            None if !tokens.is_empty() && !declares(&tokens) => tokens,
            declared => quote!(#declared { #tokens }),
        }
    }

    pub(super) fn fail(&mut self, scope: &Scope) -> TokenStream {
        self.jump(scope, &scope.fail, None)
    }

    pub(super) fn jump(
        &mut self,
        scope: &Scope,
        jump: &Jump,
        value: Option<TokenStream>,
    ) -> TokenStream {
        let Some(exits) = self.exits.last_mut().filter(|_| jump.depth != scope.depth) else {
            let is_innermost = jump.label == self.open.last().map(|it| it.number);
            let bare = jump.bare.as_ref().filter(|_| is_innermost);
            if let Some(label) = jump.label {
                *self.used_labels.entry(label).or_default() |= bare.is_none();
            }
            let statement = bare.unwrap_or(&jump.statement);
            return quote!(#statement #value;);
        };
        let written = jump.statement.to_string();
        let known = exits.iter().find(|exit| {
            exit.jump.depth == jump.depth && exit.jump.statement.to_string() == written
        });
        let slot = if let Some(exit) = known {
            exit.slot.clone()
        } else {
            self.labels += 1;
            let slot = ident(format_args!("exit{}", self.labels));
            exits.push(Exit {
                slot: slot.clone(),
                jump: jump.clone(),
                has_value: value.is_some(),
            });
            slot
        };
        let value = value.unwrap_or_else(|| quote!(()));
        quote!(#slot = __fm::Some(#value); return __fm::Break(());)
    }

    /// Drops every choice made since `gate`, and fails.
    pub(super) fn cut(&mut self, gate: Var, scope: &Scope) -> TokenStream {
        match scope.gates.iter().rfind(|(known, _)| *known == gate) {
            Some((_, Gate::Label(jump))) => self.jump(scope, jump, None),
            Some((_, Gate::Stacked(choices, next))) => {
                let (gate, next) = (self.var(gate), self.jump(scope, next, None));
                quote!(#choices.cut(#gate); #next)
            }
            None => self.fail(scope),
        }
    }

    /// The place that counts the passes through `gate`.
    pub(super) fn passes(&self, gate: Var, scope: &Scope) -> TokenStream {
        let name = self.var(gate);
        if let Some((_, Gate::Stacked(choices, _))) =
            scope.gates.iter().rfind(|(known, _)| *known == gate)
        {
            quote!(*#choices.passed(#name))
        } else {
            quote!(#name)
        }
    }
}

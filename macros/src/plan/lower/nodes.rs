//! Rust patterns, one level a step, and the other ways into a typed value.

use flipmatch_syntax::HostCode;
use proc_macro2::{Ident, Span, TokenStream};

use super::Lowering;
use crate::check::node_edits::MOST_ORDERED;
use crate::plan::follow::Follow;
use crate::plan::operand::{Operand, Role, Var};
use crate::plan::step::{OpKind, ScanKind};
use crate::tree::code::Code;
use crate::tree::levels::{Fields, Level, has_holes, hole_token};
use crate::tree::{
    Access, Against, Kind, Notation, Occurrence, Pat, RustPattern, Sight, Target, Template,
};

/// The fields of a pattern that is matched one level a step. In a slice a pattern with no holes stays
/// one test, which a scan can take over. Elsewhere every field is taken, so that arms on one variant
/// share the step.
fn opened(level: Level, pattern: &TokenStream, sight: &Sight) -> Option<Fields> {
    match level {
        Level::Fields(fields) if *sight != Sight::Coercion || has_holes(pattern) => Some(fields),
        _ => None,
    }
}

impl Lowering<'_> {
    pub(super) fn rust(&mut self, pat: &Pat, rust: &RustPattern, item: Var) {
        let RustPattern { template, holes } = rust;
        match &template.access {
            Access::Pattern => {
                for (hole, field) in holes.iter().zip(self.fields(rust, item)) {
                    self.element(hole, field);
                }
            }
            Access::AnyOrder => {
                let fields = self.fields(rust, item);
                if self.edits.is_empty() || fields.len() > MOST_ORDERED {
                    self.fields_in_any_order(pat, holes, fields);
                } else {
                    self.each_order(pat, holes, &fields);
                }
            }
            Access::Keys(keys) => {
                let item = self.entry(template, item);
                let values: Vec<_> = keys.iter().map(|key| self.value_at(key, item)).collect();
                for (hole, value) in holes.iter().zip(values) {
                    self.element(hole, value);
                }
            }
            Access::Extractor(code) => self.extracted(code, rust, item),
            Access::Deep(_) => {
                let (number, node) = (self.var(Role::Part, 0), self.var(Role::Item, item.row));
                let template = Template {
                    tokens: quote::quote_spanned!(pat.span=> deep),
                    ..template.clone()
                };
                self.place_typed((node, item), (&template, 0), Some(number));
                let nodes = ScanKind::Nodes {
                    root: item,
                    template,
                    number,
                    item: node,
                };
                self.scan(nodes, pat);
                self.element(&holes[0], node);
            }
            Access::Text => self.text_field(template, &holes[0], item),
            Access::Alone => self.alone(pat, template, item),
            Access::Pointee | Access::Entry | Access::Borrow => {
                let inner = self.lead(template.clone(), item);
                self.blame(pat.span);
                self.element(&holes[0], inner);
            }
        }
    }

    /// Adds a step that always leads from `item` to one other.
    fn lead(&mut self, template: Template, item: Var) -> Var {
        let inner = self.var(Role::Item, item.row);
        self.op(OpKind::Destructure {
            item,
            template,
            holes: vec![inner],
        });
        inner
    }

    fn entry(&mut self, template: &Template, item: Var) -> Var {
        match template.sight {
            Sight::Arena(_) => self.lead(template.step(Access::Entry, "its entry"), item),
            Sight::Coercion | Sight::Pointers => item,
        }
    }

    /// Tests all of a Rust pattern, and gives the field in each of its holes.
    fn fields(&mut self, rust: &RustPattern, item: Var) -> Vec<Var> {
        let mut fields = vec![item; rust.holes.len()];
        let (template, level) = (&rust.template, Level::of(&rust.template.tokens));
        match opened(level, &template.tokens, &template.sight) {
            Some(inside) => self.level(
                &inside,
                &template.sight,
                template.is_exact,
                item,
                &mut fields,
            ),
            None => self.whole(template.clone(), item, &mut fields),
        }
        fields
    }

    /// Matches all of `template` in one step.
    fn whole(&mut self, template: Template, item: Var, found: &mut [Var]) {
        let is_open = !found.is_empty() && has_holes(&template.tokens);
        let found = if is_open { found } else { &mut [] };
        found.fill_with(|| self.var(Role::Item, item.row));
        self.op(OpKind::Destructure {
            item,
            template,
            holes: found.to_vec(),
        });
    }

    fn level(
        &mut self,
        fields: &Fields,
        sight: &Sight,
        is_exact: bool,
        item: Var,
        found: &mut [Var],
    ) {
        let is_in_slice = *sight == Sight::Coercion;
        let mut inner: Vec<(TokenStream, Level, Var)> = Vec::new();
        let outer = fields.with(|field| match Level::of(field) {
            Level::Rest | Level::Native => field.clone(),
            Level::Wild if is_in_slice => field.clone(),
            _ if is_in_slice && fields.matches_in_place(field) => field.clone(),
            level => {
                inner.push((field.clone(), level, self.var(Role::Item, item.row)));
                hole_token(inner.len() - 1, Template::span_of(field))
            }
        });
        let part = |tokens, is_exact| Template {
            sight: sight.clone(),
            is_exact,
            ..Template::new(tokens, Against::Slice)
        };
        let outer = part(outer, is_exact);
        for (hole, &(.., field)) in inner.iter().enumerate() {
            self.place_typed((field, item), (&outer, hole), None);
        }
        self.op(OpKind::Destructure {
            item,
            template: outer,
            holes: inner.iter().map(|&(.., field)| field).collect(),
        });
        for (pattern, level, field) in inner {
            match level {
                Level::Wild => {}
                Level::Hole(index) => found[index] = field,
                _ => match opened(level, &pattern, sight) {
                    Some(inside) => self.level(&inside, sight, false, field, found),
                    None => self.whole(part(pattern, false), field, found),
                },
            }
        }
    }

    /// Each pattern in turn picks one of the fields that are left.
    fn fields_in_any_order(&mut self, pat: &Pat, patterns: &[Pat], mut left: Vec<Var>) {
        for pattern in patterns {
            if left.len() > 1 {
                let pick = |index: usize| {
                    let mut order: Vec<Operand> = left.iter().map(|&it| it.into()).collect();
                    order[..=index].rotate_right(1);
                    self.attempt(|_| order)
                };
                let picks = (0..left.len()).map(pick).collect();
                left = left.iter().map(|it| self.var(Role::Item, it.row)).collect();
                self.choose(picks, left.clone(), false, pat.text(self.notation()));
            }
            self.element(pattern, left.remove(0));
        }
    }

    /// The same with each order written out, since `replace!` must know which field a name took.
    fn each_order(&mut self, pat: &Pat, patterns: &[Pat], left: &[Var]) {
        let [first, later @ ..] = patterns else {
            return;
        };
        let pick = |index: usize| {
            self.attempt(|this| {
                this.element(first, left[index]);
                this.each_order(pat, later, &[&left[..index], &left[index + 1..]].concat());
                Vec::new()
            })
        };
        let picks = (0..left.len()).map(pick).collect();
        self.choose(picks, Vec::new(), false, pat.text(self.notation()));
    }

    fn value_at(&mut self, key: &Code, item: Var) -> Var {
        let value = self.var(Role::Item, item.row);
        self.op(OpKind::ValueAt {
            item,
            key: self.snippet(key),
            value,
        });
        self.blame(key.span);
        value
    }

    fn extracted(&mut self, code: &Code, rust: &RustPattern, item: Var) {
        let RustPattern { template, holes } = rust;
        let values: Vec<_> = holes.iter().map(|_| self.var(Role::Part, 0)).collect();
        self.op(OpKind::Extract {
            item,
            extractor: self.snippet(code),
            template: template.clone(),
            values: values.clone(),
        });
        self.blame(code.span);
        for (hole, value) in holes.iter().zip(values) {
            // A name takes the value itself, which a reference to it would not outlive.
            let (binder, inner) = match &hole.kind {
                Kind::Bind(binder, inner) if binder.occurrence == Occurrence::First => {
                    (Some(binder), &**inner)
                }
                _ => (None, hole),
            };
            if !matches!(inner.kind, Kind::Any) {
                let item = self.lead(template.step(Access::Borrow, "a reference to it"), value);
                self.element(inner, item);
            }
            if let Some(binder) = binder {
                self.bind(binder, inner, value.into());
            }
        }
    }

    fn text_field(&mut self, template: &Template, run: &Pat, item: Var) {
        let (item, start) = (self.entry(template, item), self.locals.text_field());
        self.op(OpKind::EnterText { item, start });
        self.blame(run.span);
        self.rows.insert(run.id, Operand::Rest(start));
        let Kind::List(elements, _) = &run.kind else {
            return;
        };
        let outer = std::mem::replace(&mut self.setting.notation, Notation::Text);
        let end = self.sequence(elements, start, &Follow::end());
        self.expect_end(end);
        self.setting.notation = outer;
    }

    /// A call on one value. It sees a slice of just that value, behind its pointers.
    fn alone(&mut self, pat: &Pat, template: &Template, field: Var) {
        let called = pat.children()[0].children()[0];
        // For a name that has a value already, the checker has put a comparison beside the call.
        let call = match &called.unnamed().kind {
            Kind::And(both) => &both[0],
            _ => called.unnamed(),
        };
        let item = if Target::of(pat).is_stated() && !template.is_exact {
            // Two calls may take two types, so no arms share this step.
            let text = format!("what {} takes", template.text);
            let item = self.lead(template.step(Access::Pointee, &text), field);
            self.blame(call.span);
            item
        } else {
            field
        };
        let start = self.enter(item, |start| OpKind::Only { item, start });
        let (end, yielded) = self.call(call, start);
        self.expect_end(end);
        let Kind::Bind(binder, _) = &called.kind else {
            return;
        };
        self.note_site(called, |this| this.item_sites.get(&field).cloned());
        if binder.occurrence == Occurrence::First {
            return self.bind_yielded(binder, call, yielded, field.into());
        }
        // The name stands for what the call yields here too.
        let copy = self.locals.owned(Ident::new("yielded", Span::mixed_site()));
        let value = Operand::Yielded(yielded.value, Box::new(field.into()));
        self.op(OpKind::Copy { value, copy });
        let item = self.lead(template.step(Access::Borrow, "a reference to it"), copy);
        let value = self.code(&HostCode::variable(&binder.name));
        self.op(OpKind::Equals { item, value });
        self.blame(binder.name.span());
    }
}

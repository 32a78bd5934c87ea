//! A few lints like clippy's, over `syn`'s tree, beside the `if let` chains that they replace:
//! `cargo run --example lint -- runtime/src`.

use std::path::{Path, PathBuf};
use std::{env, fs};

use anyhow::{Context, Result};
use flipmatch::{match_pat, patterns};
use quote::ToTokens;
use syn::visit::{self, Visit};
use syn::{
    BinOp, Block, Expr, ExprBinary, ExprIf, ExprLit, ExprMethodCall, Ident, Lit, LitBool, Stmt,
};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Lint {
    LenZero,
    FilterNext,
    NeedlessBool,
    CollapsibleIf,
    /// A test of the first or last element, which a slice pattern could make.
    TestOfAnEnd,
}

patterns! {
    named(name: &str): Ident = node(word) if word == name;
    zero: Expr = Expr::Lit(ExprLit { lit: Lit::Int(n), .. }) if n.base10_digits() == "0";
    only_bool: Block -> bool =
        Block { stmts: [Stmt::Expr(Expr::Lit(ExprLit { lit: Lit::Bool(LitBool { value, .. }), .. }), None)], .. } => *value;
}

fn lint(expr: &Expr) -> Option<Lint> {
    match_pat!(expr, {
        Expr::Binary(ExprBinary {
            left: Expr::MethodCall(ExprMethodCall { method: #named("len"), args: [], .. }),
            op: BinOp::Eq(_) | BinOp::Ne(_) | BinOp::Gt(_),
            right: #zero(),
            ..
        }) => Some(Lint::LenZero),
        Expr::MethodCall(ExprMethodCall {
            receiver: Expr::MethodCall(ExprMethodCall { method: #named("filter"), args: [_], .. }),
            method: #named("next"),
            ..
        }) => Some(Lint::FilterNext),
        Expr::If(ExprIf {
            then_branch: a @ #only_bool(),
            else_branch: Some((_, Expr::Block(syn::ExprBlock { block: b @ #only_bool(), .. }))),
            ..
        }) if a != b => Some(Lint::NeedlessBool),
        Expr::If(ExprIf {
            then_branch: Block { stmts: [Stmt::Expr(Expr::If(ExprIf { else_branch: None, .. }), _)], .. },
            else_branch: None,
            ..
        }) => Some(Lint::CollapsibleIf),
        Expr::MethodCall(ExprMethodCall {
            receiver: Expr::MethodCall(ExprMethodCall { method: #named("first") | #named("last"), args: [], .. }),
            method: #named("is_some_and"),
            ..
        }) => Some(Lint::TestOfAnEnd),
        _ => None,
    })
}

/// The same without patterns.
fn lint_by_hand(expr: &Expr) -> Option<Lint> {
    fn only_bool(block: &Block) -> Option<bool> {
        if let [Stmt::Expr(Expr::Lit(literal), None)] = &block.stmts[..]
            && let Lit::Bool(literal) = &literal.lit
        {
            return Some(literal.value);
        }
        None
    }
    if let Expr::Binary(binary) = expr
        && let Expr::MethodCall(call) = &*binary.left
        && call.method == "len"
        && call.args.is_empty()
        && matches!(binary.op, BinOp::Eq(_) | BinOp::Ne(_) | BinOp::Gt(_))
        && let Expr::Lit(right) = &*binary.right
        && let Lit::Int(n) = &right.lit
        && n.base10_digits() == "0"
    {
        return Some(Lint::LenZero);
    }
    if let Expr::MethodCall(outer) = expr
        && outer.method == "next"
        && let Expr::MethodCall(inner) = &*outer.receiver
        && inner.method == "filter"
        && inner.args.len() == 1
    {
        return Some(Lint::FilterNext);
    }
    if let Expr::If(choice) = expr
        && let Some(a) = only_bool(&choice.then_branch)
        && let Some((_, otherwise)) = &choice.else_branch
        && let Expr::Block(otherwise) = &**otherwise
        && only_bool(&otherwise.block) == Some(!a)
    {
        return Some(Lint::NeedlessBool);
    }
    if let Expr::If(outer) = expr
        && outer.else_branch.is_none()
        && let [Stmt::Expr(Expr::If(inner), _)] = &outer.then_branch.stmts[..]
        && inner.else_branch.is_none()
    {
        return Some(Lint::CollapsibleIf);
    }
    if let Expr::MethodCall(call) = expr
        && call.method == "is_some_and"
        && let Expr::MethodCall(inner) = &*call.receiver
        && (inner.method == "first" || inner.method == "last")
        && inner.args.is_empty()
    {
        return Some(Lint::TestOfAnEnd);
    }
    None
}

/// Runs a lint on every expression. `syn`'s types do not derive `Term`, so its own visitor walks.
struct Linter {
    lint: fn(&Expr) -> Option<Lint>,
    found: Vec<(Lint, String)>,
}

impl Visit<'_> for Linter {
    fn visit_expr(&mut self, expr: &Expr) {
        let shown = |lint| (lint, expr.to_token_stream().to_string());
        self.found.extend((self.lint)(expr).map(shown));
        visit::visit_expr(self, expr);
    }
}

fn findings(file: &syn::File, lint: fn(&Expr) -> Option<Lint>) -> Vec<(Lint, String)> {
    let found = Vec::new();
    let mut linter = Linter { lint, found };
    linter.visit_file(file);
    linter.found
}

fn sources(path: &Path) -> Result<Vec<(PathBuf, syn::File)>> {
    let context = || path.display().to_string();
    let mut all = Vec::new();
    if !path.is_file() {
        for entry in fs::read_dir(path).with_context(context)? {
            all.extend(sources(&entry?.path())?);
        }
    } else if path.extension().is_some_and(|it| it == "rs") {
        let file = syn::parse_file(&fs::read_to_string(path)?).with_context(context)?;
        all.push((path.into(), file));
    }
    all.sort_by(|a, b| a.0.cmp(&b.0));
    Ok(all)
}

fn own_source() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("macros/src/parse")
}

fn main() -> Result<()> {
    for (path, file) in sources(&env::args_os().nth(1).map_or_else(own_source, PathBuf::from))? {
        let found = findings(&file, lint);
        anyhow::ensure!(
            found == findings(&file, lint_by_hand),
            "the two linters disagree"
        );
        for (lint, code) in found {
            println!("{}: {lint:?}: {code:.80}", path.display());
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_lint_fires_and_spares_what_only_resembles_it() {
        let file = syn::parse_quote! {
            fn sample() {
                a.len() == 0; a.len() == 1; a.len(1) == 0; a.len() < 0;
                a.filter(f).next(); a.map(f).next();
                if a { true } else { false }; if a { true } else { true };
                if a { if b { c } }; if a { if b { c } else { d } };
                a.last().is_some_and(f); a.get(0).is_some_and(f);
            }
        };
        let found = findings(&file, lint);
        assert_eq!(found, findings(&file, lint_by_hand));
        let lints: Vec<_> = found.iter().map(|(lint, _)| format!("{lint:?}")).collect();
        assert_eq!(
            lints,
            [
                "LenZero",
                "FilterNext",
                "NeedlessBool",
                "CollapsibleIf",
                "TestOfAnEnd"
            ]
        );
    }

    #[test]
    fn both_agree_on_this_projects_source() -> Result<()> {
        let mut count = 0;
        for (path, file) in sources(&own_source())? {
            let found = findings(&file, lint);
            assert_eq!(found, findings(&file, lint_by_hand), "{}", path.display());
            count += found.len();
        }
        assert!(count > 0);
        Ok(())
    }
}

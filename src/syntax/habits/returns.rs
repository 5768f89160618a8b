//! `return`, which the parser reads as brackets around its value.
//!
//! At the end of a function it can just go. In an `if` without `else`, what it skips becomes the `else`:
//!
//! ```text
//! { if n < 2 { return 1 }; return n }        { if n < 2 { 1 } else { n } }
//! ```

use super::rewrite::Rewrite;
use super::scan::Scan;
use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::stack::with_room;
use crate::syntax::Token;
use crate::syntax::tree::{Expr, ExprId, Operator};

/// The rewrite of all the `return`s in the program, unless one of them leaves a loop or the like.
pub(super) fn early_or_final(scan: &Scan) -> Option<Diagnostic> {
    let all: Vec<_> = scan.syntax.expressions.indices().filter(|&id| is_return(scan, id)).collect();
    let first = all.iter().map(|&id| scan.index_of(span(scan, id))).min().filter(|_| scan.stuck.is_none())?;
    let lambdas = scan
        .syntax
        .expressions
        .iter()
        .filter_map(|it| if let Expr::Function(_, body) = it.kind { Some(body) } else { None });
    let functions = scan.syntax.bindings().filter(|it| !it.parameters.is_empty()).map(|it| it.value);
    let mut removed = 0;
    let rewrite = functions
        .chain(lambdas)
        .chain(scan.syntax.body)
        .fold(scan.rewrite("make the value the last expression"), |rewrite, body| {
            in_tail(scan, rewrite, body, &mut removed)
        });
    let error = scan
        .error(first, first, "L3 has no `return` statement")
        .note("a function's result is its last expression, and it cannot stop sooner");
    Some(if removed == all.len() { error.suggest(rewrite.done()) } else { error })
}

fn span(scan: &Scan, id: ExprId) -> Span {
    scan.syntax.expressions[id].span
}

fn is_return(scan: &Scan, id: ExprId) -> bool {
    matches!(scan.syntax.expressions[id].kind, Expr::Group(_) | Expr::Skip)
        && scan.is(scan.index_of(span(scan, id)), Token::Return)
}

/// Takes out the `return`s that end `id`, which is in tail position, and counts them.
fn in_tail<'a>(scan: &Scan, mut rewrite: Rewrite<'a>, id: ExprId, removed: &mut usize) -> Rewrite<'a> {
    let form = &scan.syntax.expressions[id].kind;
    if is_return(scan, id) {
        let keyword = scan.index_of(span(scan, id));
        rewrite = if matches!(form, Expr::Skip) {
            rewrite.replace(keyword, "skip")
        } else {
            rewrite.remove(keyword)
        };
        *removed += 1;
    }
    let (mut tails, mut closers) = (tails(form), String::new());
    if let Expr::Sequence(statements) = form {
        for (position, &statement) in statements[..statements.len() - 1].iter().enumerate() {
            let Some(branch) = guard_clause(scan, statement) else { continue };
            let semicolon = scan.syntax.lexeme_from(span(scan, statement).end);
            let is_braced = matches!(scan.syntax.expressions[branch].kind, Expr::Block(_));
            let starts_record = scan.are(semicolon + 1, &[Token::Name, Token::Equal]);
            let (open, close) = match (is_braced, starts_record) {
                (true, true) => (" else {(", ")}"),
                (true, false) => (" else {", " }"),
                (false, _) if position + 2 == statements.len() && !scan.starts_line(semicolon + 1) => {
                    (" else", "")
                }
                (false, _) => (" else (", ")"),
            };
            rewrite = rewrite.replace(semicolon, open);
            closers.insert_str(0, close);
            tails.push(statement);
        }
    }
    let rewrite =
        tails.into_iter().fold(rewrite, |rewrite, tail| with_room(|| in_tail(scan, rewrite, tail, removed)));
    // Each later `else` is inside the earlier ones, and all end together.
    rewrite.edit(Span::at(span(scan, id).end), &closers)
}

/// The parts that give an expression its value.
fn tails(form: &Expr) -> Vec<ExprId> {
    match form {
        Expr::Group(inner)
        | Expr::Block(inner)
        | Expr::Let(_, inner)
        | Expr::Declarations(_, Some(inner)) => vec![*inner],
        Expr::Sequence(statements) => vec![statements[statements.len() - 1]],
        Expr::If { .. } | Expr::Case(..) => form.children().split_off(1),
        Expr::Try(..) => form.children(),
        // In `return a || b`, the `return` ends at the `||`.
        Expr::Binary(binary) if binary.operator == Operator::Parallel => vec![binary.left],
        _ => Vec::new(),
    }
}

/// The last branch of an `if`, or a chain of them, that has no final `else` and returns from every branch.
fn guard_clause(scan: &Scan, mut id: ExprId) -> Option<ExprId> {
    loop {
        let Expr::If { then, otherwise, .. } = scan.syntax.expressions[id].kind else { return None };
        always_returns(scan, then).then_some(())?;
        let Some(otherwise) = otherwise else { return Some(then) };
        id = otherwise;
    }
}

fn always_returns(scan: &Scan, id: ExprId) -> bool {
    let form = &scan.syntax.expressions[id].kind;
    let tails = tails(form);
    is_return(scan, id)
        || (!tails.is_empty()
            && !matches!(form, Expr::If { otherwise: None, .. })
            && tails.into_iter().all(|tail| with_room(|| always_returns(scan, tail))))
}

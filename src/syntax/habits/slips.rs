//! Slips that belong to no language: a missing separator, a misspelt keyword, a body that runs on too far.

use super::Rule;
use super::scan::Scan;
use crate::diagnostic::{Diagnostic, Severity};
use crate::source::Span;
use crate::syntax::Token::{self, *};

use crate::syntax::tree::{Expr, PatId};

pub(super) const RULES: &[Rule] = &[
    misspelt_keyword,
    reserved_name,
    missing_separator,
    statements_before_else,
    open_argument,
    chained_comparison,
    reversed_comparison,
    typed_pattern,
    unclosed_await,
    inner_case,
    indented_statement,
];

fn misspelt_keyword(scan: &Scan, index: usize) -> Option<Diagnostic> {
    let word = scan
        .word(index)
        .or_else(|| (scan.is_stuck_at(index) && scan.is(index, Name)).then(|| scan.text(index)))?;
    let is_near = |keyword: &&str| {
        word.len() > 1
            && word.len().max(keyword.len()) > 2 + usize::from(scan.stuck.is_none())
            && word.len() < 10
            && strsim::osa_distance(word, keyword) == 1
    };
    let keywords: Vec<_> = Token::RESERVED.iter().map(|&(keyword, _)| keyword).filter(is_near).collect();
    let correction =
        |keyword: &&str| scan.rewrite(format!("did you mean `{keyword}`?")).replace(index, keyword).done();
    (!keywords.is_empty()).then(|| {
        scan.error(index, index, format!("`{word}` is not defined")).guess(keywords.iter().map(correction))
    })
}

/// `let new = 1 in new + 1`.
fn reserved_name(scan: &Scan, index: usize) -> Option<Diagnostic> {
    let (word, is_stuck) = (scan.text(index), scan.is_stuck_at(index) || scan.is_stuck_at(index + 1));
    let is_noun = matches!(
        word,
        "val"
            | "new"
            | "type"
            | "to"
            | "end"
            | "ref"
            | "mod"
            | "div"
            | "match"
            | "case"
            | "rec"
            | "func"
            | "fun"
    );
    let is_bound = is_noun
        && is_stuck
        && (matches!(scan.before(index), Let | Fn | Func | Rec | OpenParen | Comma | Name)
            && matches!(
                scan.token(index + 1),
                Equal | FatArrow | Arrow | Colon | Comma | CloseParen | OpenParen | Name
            ));
    is_bound.then(|| {
        let (name, uses) = (
            scan.fresh_name(&format!("{word}'")),
            (index..scan.syntax.lexemes.len()).filter(|&it| scan.text(it) == word),
        );
        let rewrite = uses.fold(scan.rewrite(format!("call it `{name}`")), |all, it| all.replace(it, &name));
        scan.error(index, index, format!("`{word}` is a reserved word, so it cannot be a name"))
            .guess([rewrite.done()])
    })
}

/// A line or a `}` that ends a statement or a `let`'s value, with no `;` or `in`.
fn missing_separator(scan: &Scan, index: usize) -> Option<Diagnostic> {
    let follows_block =
        scan.before(index) == CloseBrace && (scan.token(index).starts_expression() || scan.is(index, Return));
    (scan.starts_new_line(index) || follows_block).then_some(())?;
    let is_misread = match scan.callee(index) {
        Some(callee) => {
            !scan.starts_line(index) && !scan.is(scan.index_of(callee), Name)
                || scan.indent(index) <= scan.indent(scan.index_of(callee)) && scan.starts_line(index)
        }
        None => scan.is_stuck_at(index),
    };
    is_misread.then_some(())?;
    let unfinished = scan.open_let(index).filter(|&it| {
        scan.stuck.is_some() && scan.starts_line(index) && scan.indent(index) <= scan.indent(it)
    });
    Some(match unfinished {
        Some(keyword) => {
            let error = Diagnostic::error(Span::at(scan.span(index - 1).end), "this `let` has no `in`");
            error
                .label("expected `in`")
                .related(scan.span(keyword), "the `let` starts here")
                .guess([scan.rewrite("add `in`").after(index - 1, " in").done()])
        }
        None => {
            let error =
                Diagnostic::error(Span::at(scan.span(index - 1).end), "statements are separated by `;`")
                    .label("expected `;`");
            error
                .related(scan.span(index), "this starts another")
                .guess([scan.rewrite("add `;`").after(index - 1, ";").done()])
        }
    })
}

/// `if c then a; b else d`.
fn statements_before_else(scan: &Scan, index: usize) -> Option<Diagnostic> {
    (scan.is(index, Else) && scan.is_stuck_at(index)).then_some(())?;
    let mut depth = 0;
    let then = scan.backwards(index).find(|&it| {
        depth += i32::from(scan.is(it, Else)) - i32::from(scan.is(it, Then));
        depth < 0
    })?;
    let rewrite = scan.rewrite("put the statements in parentheses").parenthesise(then + 1, index - 1);
    let last = scan.block_end(index, index + 1);
    let is_indented = scan.starts_line(index) && scan.starts_line(index + 1) && last > index;
    let last = last - usize::from(scan.is(last, Semicolon));
    let rewrite = rewrite.parenthesise_if(
        is_indented && scan.find(index + 1, last, Semicolon).is_some(),
        index + 1,
        last,
    );
    let error = scan
        .error(index, index, "this `else` has no `if`")
        .related(scan.span(then), "this branch stops at its first `;`");
    Some(error.guess([rewrite.done()]))
}

/// `twice fn x => x`.
fn open_argument(scan: &Scan, index: usize) -> Option<Diagnostic> {
    let is_argument = scan.is_stuck_at(index)
        && !scan.starts_line(index)
        && matches!(scan.before(index), Name | CloseParen | Bang);
    (is_argument && matches!(scan.token(index), Fn | If | Case | Match | Let | Try | Not)).then(|| {
        let rewrite = scan.rewrite("add them").parenthesise(index, scan.statement_end(index, index));
        scan.error(
            index,
            index,
            format!("an argument that starts with `{}` needs parentheses", scan.text(index)),
        )
        .guess([rewrite.done()])
    })
}

/// `a < b < c`.
fn chained_comparison(scan: &Scan, index: usize) -> Option<Diagnostic> {
    let is_order = |it: usize| matches!(scan.token(it), Less | LessOrEqual | Greater | GreaterOrEqual);
    (scan.is_stuck_at(index) && is_order(index)).then_some(())?;
    // The middle is written twice, so it must have no effect: it may hold no call.
    let is_plain = |&it: &usize| {
        matches!(scan.token(it), Name | Int | Bang | Plus | Minus | Star) && scan.callee(it).is_none()
    };
    let first = (0..index).rev().take_while(is_plain).last()?;
    is_order(first.checked_sub(1)?).then(|| {
        let rewrite = scan
            .rewrite("join two comparisons with `and`")
            .after(index - 1, &format!(" and {}", scan.slice(first, index - 1)));
        scan.error(index, index, "comparisons cannot be chained").guess([rewrite.done()])
    })
}

/// `if a => b then …`.
fn reversed_comparison(scan: &Scan, index: usize) -> Option<Diagnostic> {
    let is_in_condition = || matches!(scan.before(scan.expression_start(index)), If | While | Await);
    (scan.is_stuck_at(index) && scan.text(index) == "=>" && is_in_condition()).then(|| {
        scan.error(index, index, "`=>` starts a body, and `>=` compares")
            .guess([scan.respell(index, index, ">=")])
    })
}

/// `inl x : int => …`.
fn typed_pattern(scan: &Scan, index: usize) -> Option<Diagnostic> {
    (scan.is(index, Colon) && scan.is_stuck_at(index) && scan.before(index) == Name).then_some(())?;
    let arrow = scan.find(index, scan.line_end(index), FatArrow)?;
    Some(
        scan.error(index, index, "a pattern with a type goes in parentheses").guess([scan
            .rewrite("add them")
            .before(index - 1, "(")
            .after(arrow - 1, ")")
            .done()]),
    )
}

/// `await g protect s`, where no `;` leaves a doubt about what is protected.
fn unclosed_await(scan: &Scan, index: usize) -> Option<Diagnostic> {
    let after = scan
        .is(index, Protect)
        .then(|| scan.end_before(index, index + 1, |it| matches!(scan.token(it), Semicolon | Parallel)))?
        + 1;
    (scan.stuck.is_some() && !matches!(scan.token(after), Semicolon | End)).then(|| {
        scan.error(index, index, "this `protect` has no `end`")
            .guess([scan.rewrite("add `end`").after(after - 1, " end").done()])
    })
}

/// A `case` at the end of an arm, which takes the arms that were meant for the outer one.
fn inner_case(scan: &Scan, index: usize) -> Option<Diagnostic> {
    (matches!(scan.token(index), Case | Match) && scan.stuck.is_none()).then_some(())?;
    let cases = || {
        scan.syntax
            .expressions
            .iter()
            .filter_map(|it| if let Expr::Case(_, arms) = &it.kind { Some((it.span, arms)) } else { None })
    };
    let (span, arms) = scan
        .backwards(index)
        .any(|it| matches!(scan.token(it), Of | With))
        .then(|| cases().find(|it| it.0.start == scan.span(index).start))??;
    let (outer, outer_arms) = cases().find(|it| it.0.start < span.start && it.0.end == span.end)?;
    scan.is_blamed(scan.index_of(outer), scan.syntax.lexeme_from(span.end) - 1).then_some(())?;
    let first_token = |pattern: PatId| scan.index_of(scan.syntax.patterns[pattern].span);
    let mut bars: Vec<_> = arms[1..].iter().map(|arm| first_token(arm.pattern) - 1).collect();
    let outer_indent = scan.indent(first_token(outer_arms[outer_arms.len() - 1].pattern));
    let is_outdented = |&bar: &usize| scan.starts_line(bar) && scan.indent(bar) <= outer_indent;
    if let Some(position) = bars.iter().position(is_outdented).filter(|&it| {
        it > 0
            || !scan.starts_line(first_token(arms[0].pattern) - 1)
            || scan.indent(first_token(arms[0].pattern)) > outer_indent
    }) {
        bars = vec![bars[position]];
    }
    let rivals = bars.iter().take(8).map(|&bar| {
        scan.rewrite("put the inner one in parentheses").before(index, "(").after(bar - 1, ")").done()
    });
    let error = scan.error(
        index,
        index,
        format!("this `{}` takes the arms that were meant for the outer one", scan.text(index)),
    );
    (!bars.is_empty())
        .then(|| error.related(scan.span(scan.index_of(outer)), "this gets no more arms").guess(rivals))
}

/// The parser's warning that indentation disagrees with `;`, which is the cause if its suggestion works.
fn indented_statement(scan: &Scan, index: usize) -> Option<Diagnostic> {
    let warning = scan.warnings.iter().find(|it| it.primary.span == scan.span(index) && it.is_guess())?;
    Some(Diagnostic { severity: Severity::Error, ..(*warning).clone() })
}

//! The notation of lecture notes and textbooks, and what a PDF viewer makes of it.

use super::Rule;
use super::scan::Scan;
use crate::diagnostic::{Diagnostic, Suggestion};
use crate::source::Span;
use crate::syntax::Token::*;

pub(super) const RULES: &[Rule] = &[
    configuration,
    lambda,
    maps_to,
    not_equal,
    parallel,
    repeat,
    fix_binder,
    choice,
    ascription,
    store_brackets,
];

/// `<e, s>`, `(e, s)`, and `he, si`, which is how a PDF gives `⟨e, s⟩`.
fn configuration(scan: &Scan, index: usize) -> Option<Diagnostic> {
    (index == 0 && scan.stuck.is_some()).then_some(())?;
    let last = scan.syntax.lexemes.len().checked_sub(2).filter(|&last| last > 2)?;
    let opener = Span { end: scan.span(0).start + 1, ..scan.span(0) };
    let is_pair =
        matches!((scan.text(0).chars().next()?, scan.text(last)), ('<', ">") | ('(', ")") | ('h', "i"));
    let store = scan.partner(last - 1).unwrap_or(last - 1);
    (is_pair
        && scan.before(store) == Comma
        && matches!(scan.token(store), OpenBrace | OpenBracket | EmptySet))
    .then(|| {
        let brackets = scan.rewrite("write `⟨` and `⟩`").edit(opener, "⟨").replace(last, "⟩");
        Diagnostic::error(opener, "a configuration is written `⟨e, {l ↦ 0}⟩`").guess([brackets.done()])
    })
}

/// `⟨e, [l ↦ 0]⟩` and `⟨e, l ↦ 0⟩`.
fn store_brackets(scan: &Scan, index: usize) -> Option<Diagnostic> {
    (scan.is_stuck_at(index) && scan.is(0, OpenAngle) && scan.before(index) == Comma).then_some(())?;
    let (last, braces) = (scan.partner(0)? - 1, scan.rewrite("write braces"));
    let braces = match scan.partner(index) {
        Some(closer) => braces.replace(index, "{").replace(closer, "}"),
        None => braces.before(index, "{").after(last, "}"),
    };
    Some(scan.error(index, index, "a store is written in braces, as in `{l ↦ 0}`").guess([braces.done()]))
}

/// `λ` is a letter, so `λx` is a name.
fn lambda(scan: &Scan, index: usize) -> Option<Diagnostic> {
    let parameter = scan.word(index)?.strip_prefix('λ')?;
    let span = Span { end: scan.span(index).start + 'λ'.len_utf8() as u32, ..scan.span(index) };
    let is_spaced = parameter.is_empty() && !scan.touches_next(index);
    let suggestion = Suggestion::replace("write `fn`", span, if is_spaced { "fn" } else { "fn " });
    Some(Diagnostic::error(span, "`λ` is a letter in L3, and starts no function").suggest(suggestion))
}

/// TeX draws `↦` as a bar, which has the code of `7`, and an arrow. In `l7→0`, the `7` has joined the name.
fn maps_to(scan: &Scan, index: usize) -> Option<Diagnostic> {
    let name = scan
        .text(index)
        .strip_suffix('7')
        .filter(|_| scan.are(index, &[Name, Arrow]) && scan.touches_next(index))?;
    let error = scan.error(index, index + 1, "`7→` is how a PDF gives `↦`");
    Some(error.guess([scan.respell(index, index + 1, &format!("{name} ↦ "))]))
}

/// And `≠` as a slash, which has the code of `6`, and `=`.
fn not_equal(scan: &Scan, index: usize) -> Option<Diagnostic> {
    let last =
        scan.spells(index, "6=").filter(|_| scan.callee(index).is_some() && scan.is_line_blamed(index))?;
    Some(scan.error(index, last, "`6=` is how a PDF gives `≠`").guess([scan.respell(index, last, "≠")]))
}

/// And `∥` as `k`.
fn parallel(scan: &Scan, index: usize) -> Option<Diagnostic> {
    let is_infix = scan.is_word(index, &["k"]) && scan.is_infix(index, index);
    is_infix.then(|| {
        scan.error(index, index, "`k` is how a PDF gives `∥`").guess([scan.respell(index, index, "||")])
    })
}

/// `repeat s until c`. A condition can hold statements, so the body need not be written twice.
fn repeat(scan: &Scan, index: usize) -> Option<Diagnostic> {
    scan.is_word(index, &["repeat"]).then_some(())?;
    let mut depth = 0;
    let until = scan.outside_brackets(index).find(|&it| {
        depth += i32::from(scan.text(it) == "repeat") - i32::from(scan.text(it) == "until");
        depth == 0
    })?;
    let last = scan.end_before(until, until + 1, |it| scan.is(it, Semicolon) || scan.text(it) == "until");
    let rewrite = scan.rewrite("run the body as part of a `while`'s condition").replace(index, "while (");
    let rewrite = rewrite.when(scan.before(until) != Semicolon, |it| it.after(until - 1, ";"));
    Some(
        scan.lacks(index, index).suggest(
            rewrite.replace(until, "not").parenthesise(until + 1, last).after(last, ") do skip").done(),
        ),
    )
}

/// `fix f. e`, `rec f. e` and `μf. e`, which bind a name.
fn fix_binder(scan: &Scan, index: usize) -> Option<Diagnostic> {
    let is_keyword = scan.is(index, Fix) || (scan.is(index, Rec) && scan.before(index) != Let);
    let (name, last) = match scan.word(index).and_then(|word| word.strip_prefix(['μ', 'µ'])) {
        Some(name) if !name.is_empty() => (name, index),
        Some(_) => (scan.text(index + 1), index + 1),
        None => (scan.word(index + 1).filter(|_| is_keyword)?, index + 1),
    };
    matches!(scan.token(last + 1), Dot | Colon | FatArrow).then(|| {
        let rewrite =
            scan.rewrite("apply `fix` to a function").replace_all(index, last, &format!("fix (fn {name}"));
        scan.error(index, last, "`fix` binds no name")
            .guess([rewrite.after(scan.statement_end(index, last), ")").done()])
    })
}

/// `x := 1 or x := 2`.
fn choice(scan: &Scan, index: usize) -> Option<Diagnostic> {
    let next = index + 1 + usize::from(scan.is(index + 1, OpenParen));
    (scan.is(index, Or) && scan.are(next, &[Name, Assign]) && scan.is_line_blamed(index)).then(|| {
        let (first, last) = (scan.expression_start(index), scan.statement_end(index, index + 1));
        let first =
            if scan.before(first) == Assign { scan.operand_start(first.saturating_sub(2)) } else { first };
        let rewrite = scan.rewrite("write `(+)`").replace(index, "(+)").before(first, "(").after(last, ")");
        scan.error(index, index, "`or` joins booleans, and `(+)` chooses between commands")
            .guess([rewrite.done()])
    })
}

/// `inl 1 as int + bool`.
fn ascription(scan: &Scan, index: usize) -> Option<Diagnostic> {
    (scan.is_word(index, &["as"]) && scan.callee(index).is_some()).then(|| {
        scan.error(index, index, "a type is ascribed with `:`").guess([scan.respell(index, index, ":")])
    })
}

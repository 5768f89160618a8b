//! Other languages' comments, and other text around a program that is no part of it.

use super::Rule;
use super::scan::Scan;
use crate::diagnostic::{Diagnostic, Suggestion};
use crate::source::Span;
use crate::syntax::Token::*;

pub(super) const RULES: &[Rule] = &[
    line_numbers,
    fence,
    prompt,
    include,
    floor_division,
    hash,
    percent,
    dashes,
    typeset_dashes,
    block,
    full_stop,
];

/// A listing that was pasted with its numbers.
fn line_numbers(scan: &Scan, index: usize) -> Option<Diagnostic> {
    (index == 0 && scan.text(0) == "1").then_some(())?;
    let starts: Vec<_> = (0..scan.syntax.lexemes.len() - 1).filter(|&it| scan.starts_line(it)).collect();
    let are_numbers =
        starts.len() > 1 && starts.iter().zip(1..).all(|(&it, line)| scan.text(it) == line.to_string());
    let number = |index: usize| Span {
        end: scan.span(index).end
            + u32::from(scan.source.text()[scan.span(index).end as usize..].starts_with(' ')),
        ..scan.span(index)
    };
    let removal = starts.iter().fold(scan.rewrite("remove the numbers"), |all, &it| all.edit(number(it), ""));
    are_numbers.then(|| scan.error(0, 0, "these are a listing's line numbers").guess([removal.done()]))
}

/// Markdown's three backticks.
fn fence(scan: &Scan, index: usize) -> Option<Diagnostic> {
    (scan.starts_line(index) && scan.text(index) == "```").then(|| {
        let removal = scan.rewrite("remove the line").remove_all(index, scan.line_end(index));
        scan.error(index, index, "this is Markdown, not L3").suggest(removal.done())
    })
}

/// Python's `>>> 1 + 1`, and OCaml's `# 1 + 1;;`.
fn prompt(scan: &Scan, index: usize) -> Option<Diagnostic> {
    let ends_phrase = || scan.rest(index).lines().next().is_some_and(|line| line.trim_end().ends_with(";;"));
    let last = scan
        .spells(index, ">>>")
        .or_else(|| (scan.rest(index).starts_with("# ") && ends_phrase()).then_some(index))?;
    let error = scan.error(index, last, "this is a prompt, and no part of the program");
    scan.starts_line(index).then(|| error.suggest(scan.rewrite("remove it").remove_all(index, last).done()))
}

/// `#include <stdio.h>`, `import Data.List` and `module Main where`.
fn include(scan: &Scan, index: usize) -> Option<Diagnostic> {
    let end = scan.starts_line(index).then(|| scan.line_end(index))?;
    let is_header = match scan.word(index) {
        Some("import" | "open") => scan.is(index + 1, Name) && scan.find(index, end, Equal).is_none(),
        Some("module") => scan.text(end) == "where",
        _ => scan.spells(index, "#include").is_some() && matches!(scan.token(index + 2), Less | String),
    };
    is_header.then(|| {
        scan.error(index, end, "a program is one file, and has no modules")
            .suggest(scan.rewrite("remove the line").remove_all(index, end).done())
    })
}

/// `# text`, which reads as the selection of a field.
fn hash(scan: &Scan, index: usize) -> Option<Diagnostic> {
    (scan.text(index) == "#").then_some(())?;
    let last = scan.line_end(index);
    let is_comment = if scan.touches_next(index) && matches!(scan.token(index + 1), Name | Int) {
        scan.word(index + 2).is_some()
            && scan.word(index + 3).is_some()
            && last > index + 2
            && !scan.is_defined(scan.text(index + 1))
            && !scan.source.text().contains(&format!("{} =", scan.text(index + 1)))
    } else {
        scan.is_blamed(index, last + 1)
            || scan.stuck.is_some_and(|stuck| stuck < index)
            || (scan.starts_line(index) && last == index + 1)
    };
    let is_selection = scan.is_defined(scan.text(index + 2)) && scan.touches_next(index);
    (is_comment && !is_selection).then(|| not_a_comment(scan, index))
}

fn percent(scan: &Scan, index: usize) -> Option<Diagnostic> {
    (scan.text(index) == "%"
        && scan.starts_line(index)
        && (scan.is_stuck_at(index) || scan.word(index + 1).is_some()))
    .then(|| not_a_comment(scan, index))
}

fn not_a_comment(scan: &Scan, index: usize) -> Diagnostic {
    scan.error(index, index, format!("`{}` starts no comment in L3", scan.text(index))).suggest(scan.respell(
        index,
        index,
        if scan.touches_next(index) { "-- " } else { "--" },
    ))
}

/// TeX sets `--` as one dash.
fn typeset_dashes(scan: &Scan, index: usize) -> Option<Diagnostic> {
    let is_prose =
        || scan.word(index + 1).is_some() && (scan.starts_line(index) || scan.word(index + 2).is_some());
    (matches!(scan.text(index), "–" | "—") && !scan.touches_next(index) && is_prose())
        .then(|| not_a_comment(scan, index))
}

/// Python's `n // 2`, whose divisor has become a comment.
fn floor_division(scan: &Scan, index: usize) -> Option<Diagnostic> {
    let after = &scan.source.text()[scan.span(index).end as usize..];
    let divisor =
        after.trim_start_matches(' ').strip_prefix("//").filter(|_| scan.token(index).ends_expression())?;
    let start = scan.source.text().len() - divisor.len() - 2;
    let code = divisor.split(['\n', '#']).next()?.trim();
    let words = || code.split(|it: char| !it.is_alphanumeric() && it != '_').filter(|it| !it.is_empty());
    let is_known = |word: &str| word.parse::<u64>().is_ok() || (0..index).any(|it| scan.text(it) == word);
    let first = scan.line_start(index);
    let is_python = || {
        code.matches(')').count() > code.matches('(').count()
            || code.ends_with(':')
            || scan.is(first, Return)
            || (scan.word(first).is_some() && scan.is(first + 1, Equal))
            || (0..first).any(|it| scan.is(it, Colon) && scan.starts_line(it + 1))
    };
    let slashes = Span::from(start..start + 2);
    (words().next().is_some() && is_python() && words().all(is_known)).then(|| {
        Diagnostic::error(slashes, "`//` starts a comment, and `/` divides")
            .suggest(Suggestion::respell(slashes, "/"))
    })
}

/// The end of the sentence that the program was copied from.
fn full_stop(scan: &Scan, index: usize) -> Option<Diagnostic> {
    (scan.are(index, &[Dot, EndOfText])
        && scan.is_blamed(index, index + 1)
        && scan.before(index).ends_expression())
    .then(|| {
        scan.error(index, index, "a program ends with no `.`")
            .guess([scan.rewrite("remove it").remove(index).done()])
    })
}

/// `--text`, which reads as two minus signs.
fn dashes(scan: &Scan, index: usize) -> Option<Diagnostic> {
    let last = scan.spells(index, "--").filter(|&last| scan.word(last + 1).is_some())?;
    let error = scan.error(index, last, "`--` starts a comment only before a space");
    Some(error.suggest(scan.rewrite("add the space").after(last, " ").done()))
}

fn block(scan: &Scan, index: usize) -> Option<Diagnostic> {
    let rest = scan.rest(index);
    let (opener, closer) = [("/*", "*/"), ("(∗", "∗)"), ("{-", "-}"), ("\"\"\"", "\"\"\"")]
        .into_iter()
        .find(|(opener, _)| rest.starts_with(opener))?;
    let length =
        rest[opener.len()..].find(closer).filter(|&length| !rest[1..opener.len() + length].contains("{-"))?;
    let start = scan.span(index).start as usize;
    let [opener, closer] = [
        start..start + opener.len(),
        start + opener.len() + length..start + opener.len() + length + closer.len(),
    ]
    .map(Span::from);
    let suggestion = Suggestion::replace("write `(* … *)`", opener, "(*").and_replace(closer, "*)");
    Some(
        Diagnostic::error(opener, format!("`{}` starts no comment in L3", &scan.source[opener]))
            .suggest(suggestion),
    )
}

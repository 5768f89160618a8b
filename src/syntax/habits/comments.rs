//! Other languages' comments, and other text around a program that is no part of it.

use super::Rule;
use super::scan::Scan;
use crate::diagnostic::{Diagnostic, Suggestion};
use crate::source::Span;
use crate::syntax::Token::*;

pub(super) const RULES: &[Rule] = &[line_numbers, fence, prompt, include, hash, percent, dashes, block];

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

fn include(scan: &Scan, index: usize) -> Option<Diagnostic> {
    let last = scan.spells(index, "#include").filter(|_| matches!(scan.token(index + 2), Less | String))?;
    Some(
        scan.lacks(index, last)
            .suggest(scan.rewrite("remove the line").remove_all(index, scan.line_end(index)).done()),
    )
}

/// `# text`, which reads as the selection of a field.
fn hash(scan: &Scan, index: usize) -> Option<Diagnostic> {
    (scan.text(index) == "#").then_some(())?;
    let last = scan.line_end(index);
    let is_comment = if scan.touches_next(index) && matches!(scan.token(index + 1), Name | Int) {
        scan.word(index + 2).is_some()
            && last > index + 1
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
    scan.error(index, index, format!("`{}` starts no comment in L3", scan.text(index)))
        .suggest(scan.respell(index, index, "//"))
}

/// `--text`, which reads as two minus signs.
fn dashes(scan: &Scan, index: usize) -> Option<Diagnostic> {
    let last = scan.spells(index, "--").filter(|&last| scan.word(last + 1).is_some())?;
    let error = scan.error(index, last, "`--` starts a comment only before a space");
    Some(error.suggest(scan.rewrite("add the space").after(last, " ").done()))
}

fn block(scan: &Scan, index: usize) -> Option<Diagnostic> {
    let rest = scan.rest(index);
    let (opener, closer) = [("/*", "*/"), ("{-", "-}"), ("\"\"\"", "\"\"\"")]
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

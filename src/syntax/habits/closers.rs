//! Words that close a body, such as `done`, `fi` and `begin … end`. L3 has parentheses for all of them.
//!
//! One suggestion rewrites all the closers of a program, since it takes all of them to tell which closes what.

use std::ops;

use super::Rule;
use super::rewrite::Rewrite;
use super::scan::Scan;
use crate::diagnostic::Diagnostic;
use crate::syntax::Token::{self, *};
use crate::syntax::parser::operator_of;

pub(super) const RULES: &[Rule] = &[foreign_closer, end_of_body];

#[derive(Clone, Copy, PartialEq)]
enum Construct {
    Loop,
    If,
    Case,
    Begin,
    /// `let` or `await`, whose `end` is L3's own.
    Native,
    Brackets,
}

/// A construct that has not been closed yet.
struct Open {
    construct: Construct,
    keyword: usize,
    /// The `do`, `then`s and `else`s that start its bodies.
    marks: Vec<usize>,
}

fn construct_named(token: Token) -> Option<Construct> {
    Some(match token {
        While | For => Construct::Loop,
        If => Construct::If,
        Case | Match => Construct::Case,
        Let | Await => Construct::Native,
        _ => return token.closer().map(|_| Construct::Brackets),
    })
}

/// What the closer at `index` closes, if it says, and its last token.
fn closer(scan: &Scan, index: usize) -> Option<(Option<Construct>, usize)> {
    let construct = match scan.word(index) {
        _ if scan.is(index, End) => {
            let is_named =
                !scan.starts_line(index + 1) && matches!(scan.token(index + 1), If | While | For | Case);
            return Some(if is_named {
                (construct_named(scan.token(index + 1)), index + 1)
            } else {
                (None, index)
            });
        }
        Some("done" | "od" | "endwhile" | "endfor" | "wend") => Construct::Loop,
        Some("fi" | "endif") => Construct::If,
        Some("esac") => Construct::Case,
        _ => return None,
    };
    let follows_body = scan.before(index).ends_expression() || scan.before(index) == Semicolon;
    (follows_body && !matches!(scan.token(index + 1), Assign | Then | Do)).then_some((Some(construct), index))
}

fn foreign_closer(scan: &Scan, index: usize) -> Option<Diagnostic> {
    let last = if scan.is_word(index, &["begin"]) {
        index
    } else {
        closer(scan, index).filter(|it| it.0.is_some())?.1
    };
    let (rewrite, rewritten) = rewrite_all(scan, scan.is(index, Name) && scan.text(index) == "begin");
    let error = scan
        .lacks(index, last)
        .note("the body of a loop or `if` is one statement: group several as `(a; b)`");
    rewritten.contains(&index).then(|| error.suggest(rewrite.done()))
}

/// A plain `end` after a loop or an `if`, which may have ended some `let` too soon.
fn end_of_body(scan: &Scan, index: usize) -> Option<Diagnostic> {
    (scan.is(index, End) && (0..index).rev().all(|earlier| !scan.is(earlier, End))).then_some(())?;
    let (rewrite, rewritten) = rewrite_all(scan, true);
    let first = *rewritten.iter().find(|&&it| scan.is(it, End))?;
    let error = scan.error(first, first, "`end` closes only a `let` or an `await`");
    Some(
        error
            .note("the body of a loop or `if` is one statement: group several as `(a; b)`")
            .guess([rewrite.done()]),
    )
}

/// The rewrite, and the closers and `begin`s that it takes away.
fn rewrite_all<'a>(scan: &'a Scan, takes_ends: bool) -> (Rewrite<'a>, Vec<usize>) {
    let (mut rewrite, mut rewritten) = (scan.rewrite("group with parentheses"), Vec::new());
    let (mut open, mut index) = (Vec::<Open>::new(), 0);
    let has_one_closer_for_each_if = count(scan, |it| scan.is(it, If))
        <= count(scan, |it| matches!(closer(scan, it), Some((Some(Construct::If), _))));
    while !scan.is(index, EndOfText) && !scan.is_exhausted() {
        let token = scan.token(index);
        let innermost = |construct| open.iter().rposition(|it| it.construct == construct);
        if let Some((named, last)) = closer(scan, index) {
            if let Some(position) = closed_by(scan, &open, index, named) {
                let closed = open.drain(position..).next().expect("the position is in the stack");
                if closed.construct != Construct::Native && (named.is_some() || takes_ends) {
                    rewrite = close(scan, rewrite, &closed, (index, last));
                    rewritten.extend([closed.keyword, index]);
                }
            }
            index = last;
        } else if token.is_closer() {
            open.truncate(innermost(Construct::Brackets).unwrap_or(0));
        } else if scan.is_word(index, &["begin"]) {
            open.push(Open { construct: Construct::Begin, keyword: index, marks: Vec::new() });
        } else if matches!(token, Do | Then | Else) {
            let construct = if token == Do { Construct::Loop } else { Construct::If };
            let takes_it = |it: &Open| {
                it.construct == construct
                    && (token != Else || it.marks.last().is_some_and(|&mark| scan.is(mark, Then)))
            };
            if let Some(position) = open.iter().rposition(takes_it) {
                open.truncate(position + 1);
                open[position].marks.push(index);
            }
        } else if let Some(construct) = construct_named(token) {
            let continues_chain = token == If
                && scan.before(index) == Else
                && !scan.starts_line(index)
                && !has_one_closer_for_each_if;
            open.extend((!continues_chain).then_some(Open { construct, keyword: index, marks: Vec::new() }));
        }
        index += 1;
    }
    (rewrite, rewritten)
}

fn count(scan: &Scan, test: impl ops::Fn(usize) -> bool) -> usize {
    (0..scan.syntax.lexemes.len()).filter(|&index| test(index)).count()
}

/// Which of the `open` constructs the closer at `index` is for.
fn closed_by(scan: &Scan, open: &[Open], index: usize, named: Option<Construct>) -> Option<usize> {
    let reachable = || {
        open.iter()
            .enumerate()
            .rev()
            .take_while(|(_, it)| it.construct != Construct::Brackets)
            .filter(|(_, it)| named.is_none_or(|named| it.construct == named))
    };
    let needs_end = |it: &Open| it.construct == Construct::Begin || scan.is(it.keyword, Await);
    let is_aligned = |it: &Open| scan.starts_line(index) && scan.indent(it.keyword) == scan.indent(index);
    let preferences: [&dyn ops::Fn(&Open) -> bool; 4] =
        [&needs_end, &is_aligned, &|it| it.construct == Construct::Loop, &|_| true];
    preferences.iter().find_map(|is_preferred| Some(reachable().find(|(_, it)| is_preferred(it))?.0))
}

/// Puts parentheses in place of the closer whose tokens are `first..=last`.
fn close<'a>(
    scan: &Scan,
    mut rewrite: Rewrite<'a>,
    open: &Open,
    (first, last): (usize, usize),
) -> Rewrite<'a> {
    let next = scan.token(last + 1);
    let is_followed = next.starts_expression()
        && next != Minus
        && closer(scan, last + 1).is_none()
        && !scan.starts_line(last + 1);
    let mut closing = if is_followed { ";" } else { "" }.to_owned();
    let is_operand = operator_of(next).is_some() || next == Else;
    if open.construct == Construct::Begin {
        return rewrite.replace(open.keyword, "(").replace(first, &format!("){closing}"));
    } else if open.construct == Construct::Case || is_operand {
        (rewrite, closing) = (rewrite.before(open.keyword, "("), format!("){closing}"));
    }
    for (&mark, &end) in open.marks.iter().zip(open.marks.iter().skip(1).chain([&first])) {
        let is_condition = scan.is(end, Then);
        if !is_condition && mark + 1 < end && scan.needs_brackets(mark + 1, end - 1) {
            if end == first {
                closing.insert(0, ')');
                rewrite = if scan.starts_line(mark + 1) {
                    rewrite.after(mark, " (")
                } else {
                    rewrite.before(mark + 1, "(")
                };
            } else {
                rewrite = rewrite.parenthesise(mark + 1, end - 1);
            }
        }
    }
    match closing.as_str() {
        "" => rewrite.remove_all(first, last),
        _ if scan.starts_line(first) => rewrite.replace_all(first, last, &closing),
        _ => rewrite.edit(scan.span(first - 1).between(scan.span(last)).to(scan.span(last)), &closing),
    }
}

//! Assignment as imperative languages write it. The checker deals with `x = e` where `x` is already defined.

use super::Rule;
use super::scan::Scan;
use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::syntax::Token::*;

pub(super) const RULES: &[Rule] =
    &[first_assignment, simultaneous, compound, increment, left_arrow, block_as_record];

/// `x = 1`, where `x` is new.
fn first_assignment(scan: &Scan, index: usize) -> Option<Diagnostic> {
    let starts = scan.starts_statement(index)
        || (scan.before(index) == OpenParen
            && matches!(scan.token(index.wrapping_sub(2)), Then | Else | Do | Equal));
    let name = scan
        .word(index + usize::from(scan.is(index, OpenParen)))
        .filter(|_| starts && !is_in_record(scan, index))?;
    let equal = match scan.token(scan.skip(index)) {
        Equal => scan.skip(index),
        Colon | Comma => scan.find(index, scan.line_end(index), Equal)?,
        _ => return None,
    };
    let is_tuple = scan.is(index + 1, Comma);
    let mut last = scan.statement_end(index, equal + 1);
    while is_tuple && scan.is(last + 1, Comma) {
        last = scan.statement_end(index, last + 2);
    }
    let is_function =
        scan.is(equal + 1, Fn) || scan.text(equal + 1) == "lambda" || scan.text(equal + 1).starts_with('λ');
    let is_circular = !is_function && (equal + 1..=last).any(|it| scan.text(it) == name);
    let rewrite =
        scan.rewrite("write `let … in`").before(index, "let ").parenthesise_if(is_tuple, index, equal - 1);
    let rewrite =
        rewrite.parenthesise_if(is_tuple && scan.find(equal, last, Comma).is_some(), equal + 1, last);
    let rewrite = match scan.token(last + 1) {
        _ if is_circular || last <= equal => return None,
        In => rewrite,
        next if next == Semicolon || next.starts_expression() || next == Return => rewrite.end_binding(last),
        _ => return None,
    };
    Some(
        scan.error(index, index, format!("`{name}` is not defined, and `=` only compares"))
            .suggest(rewrite.done()),
    )
}

/// Whether the brackets around the token are braces where a block would be unusual.
fn is_in_record(scan: &Scan, index: usize) -> bool {
    let first = scan.backwards(index).last().unwrap_or(index);
    scan.before(first) == OpenBrace
        && scan.are(first, &[Name, Equal])
        && !matches!(scan.before(first - 1), CloseParen | Else)
}

/// `a, b = b, a + b`, where the variables exist.
fn simultaneous(scan: &Scan, index: usize) -> Option<Diagnostic> {
    (scan.are(index, &[Name, Comma, Name, Equal]) && scan.starts_line(index) && scan.starts_statement(index))
        .then_some(())?;
    let comma = scan.statement_end(index, index + 4) + 1;
    (scan.is(comma, Comma) && scan.word(index).is_none() && scan.is_line_blamed(index)).then(|| {
        let [a, b] = [index, index + 2].map(|it| scan.text(it));
        let [next_a, next_b] = [a, b].map(|name| scan.fresh_name(&format!("next_{name}")));
        let rewrite = scan
            .rewrite("compute both values first")
            .replace_all(index, index + 3, &format!("(let ({next_a}, {next_b}) ="))
            .before(index + 4, "(")
            .after(scan.statement_end(index, comma + 1), &format!(") in {a} := {next_a}; {b} := {next_b})"));
        scan.error(index, index + 3, "an assignment has one target").suggest(rewrite.done())
    })
}

/// The first token of the variable, field or element that ends before `index`, and an expression that reads it.
fn target(scan: &Scan, index: usize) -> Option<(usize, std::string::String)> {
    matches!(scan.before(index), Name | CloseParen | CloseBracket).then_some(())?;
    let mut first = scan.operand_start(index - 1);
    let is_element = first + 1 < index && scan.is(first, Name);
    while first > 1 && scan.is(first - 2, Hash) {
        first -= 2;
    }
    Some((first, format!("{}{}", if is_element { "" } else { "!" }, scan.slice(first, index - 1))))
}

/// `x += e`. Haskell's `/=` looks the same.
fn compound(scan: &Scan, index: usize) -> Option<Diagnostic> {
    let last = ["+=", "-=", "*=", "/=", "%="].iter().find_map(|symbol| scan.spells(index, symbol))?;
    let (error, unequal) =
        (scan.lacks(index, last), scan.is(index, Slash).then(|| scan.respell(index, last, "<>")));
    let follows_keyword = |first: usize| {
        matches!(scan.before(first), Do | Then | Else | OpenParen | OpenBrace | Equal | FatArrow)
    };
    let Some((first, read)) = target(scan, index)
        .filter(|it| unequal.is_none() || scan.starts_statement(it.0) || follows_keyword(it.0))
    else {
        return Some(unequal.into_iter().fold(error, Diagnostic::suggest));
    };
    let end = scan.statement_end(first, last + 1);
    let is_loose = end > last + 1
        && !scan.is(index, Plus)
        && scan.holds(last + 2, end, |it| matches!(it, Plus | Minus | Star | Slash | Percent));
    let (open, close) =
        (if scan.touches_next(index - 1) { " " } else { "" }, if scan.touches_next(last) { " " } else { "" });
    let spelling = format!("{open}:= {read} {}{close}", scan.text(index));
    let rewrite = scan
        .rewrite(format!("write `{} {} …`", scan.slice(first, index - 1), spelling.trim()))
        .replace_all(index, last, &spelling);
    let assign = rewrite
        .parenthesise_if(is_loose, last + 1, end)
        .when(scan.before(first) == Bang, |it| it.remove(first - 1))
        .done();
    Some(match unequal {
        Some(unequal) => error.guess([unequal, assign]),
        None => error.suggest(assign),
    })
}

/// `x++` and `--x`, as statements. `x--` at the end of a line has lost its dashes to a comment.
fn increment(scan: &Scan, index: usize) -> Option<Diagnostic> {
    let offset = if scan.before(index).ends_expression()
        && scan.source.text()[scan.span(index - 1).end as usize..].starts_with(['+', '-'])
    {
        scan.span(index - 1).end
    } else {
        scan.span(index).start
    };
    let symbol = ["++", "--"].into_iter().find(|it| scan.source.text()[offset as usize..].starts_with(it))?;
    let signs = Span { start: offset, end: offset + 2 };
    let error = Diagnostic::error(signs, format!("L3 has no `{symbol}`"));
    let is_statement = |first: usize| {
        scan.starts_statement(first)
            || matches!(scan.before(first), Do | Then | Else | OpenBrace | OpenParen | CloseParen)
    };
    let assignment = |first: usize, last: usize, read: &str| {
        format!("{} := {read} {} 1", scan.slice(first, last), &symbol[1..])
    };
    if is_statement(index)
        && scan.is(index + 2, Name)
        && scan.statement_end(index, index + 2) == index + 2
        && scan.touches_next(index + 1)
        && scan.is_line_blamed(index)
    {
        let read = format!("!{}", scan.text(index + 2));
        return Some(error.guess([scan.respell(index, index + 2, &assignment(index + 2, index + 2, &read))]));
    }
    let is_argument = |first: usize| scan.callee(first.wrapping_sub(1)).is_some();
    let (first, read) = target(scan, index).filter(|it| is_statement(it.0) && !is_argument(it.0))?;
    let next = scan.syntax.lexeme_from(signs.end);
    let is_whole =
        scan.starts_line(next) || !scan.token(next).starts_expression() || scan.span(index).start > offset;
    let spelling = assignment(first, index - 1, &read);
    is_whole.then(|| {
        error.guess([scan
            .rewrite(format!("write `{spelling}`"))
            .edit(scan.span(first).to(signs), &spelling)
            .done()])
    })
}

/// `a.(i) <- v`, which reads as a comparison with `-v`.
fn left_arrow(scan: &Scan, index: usize) -> Option<Diagnostic> {
    let last = scan.spells(index, "<-").filter(|_| scan.is_line_blamed(index))?;
    Some(scan.lacks(index, last).guess([scan.respell(index, last, ":=")]))
}

/// `while (c) { x = 1; }`, whose braces open a record.
fn block_as_record(scan: &Scan, index: usize) -> Option<Diagnostic> {
    (scan.is(index, OpenBrace) && scan.stuck.is_some()).then_some(())?;
    let closer = scan.partner(index).filter(|&it| !matches!(scan.token(it + 1), Then | Do | To))?;
    let is_header_token = |&it: &usize| {
        !scan.token(it).starts_open_form()
            && !matches!(scan.token(it), Then | Do | Else | To | Func | Semicolon | In | OpenBrace)
    };
    let keyword = scan.backwards(index).find(|it| !is_header_token(it))?;
    let follows_header = match scan.token(keyword) {
        If | While | To => scan.before(index).ends_expression(),
        Func => {
            scan.find(keyword, index, Equal).is_none()
                && (closer == index + 1
                    || scan.find(index + 1, closer, Semicolon).is_some()
                    || scan.starts_line(index + 1))
        }
        Else => keyword + 1 == index && scan.before(keyword) == CloseBrace,
        _ => false,
    };
    (follows_header && scan.find(index + 1, closer, Comma).is_none()).then_some(())?;
    let error = scan
        .error(index, closer, "these braces are a record, not a block")
        .note("`{}` and `{ name =` always start a record");
    if closer == index + 1 {
        return Some(error.guess([scan.respell(index, closer, "{ skip }")]));
    }
    let equal = scan.are(index + 1, &[Name, Equal]).then_some(index + 2)?;
    let is_statement = scan.is(scan.statement_end(index + 1, equal + 1) + 1, Semicolon)
        || matches!(scan.token(keyword), While | To);
    let rivals = if is_statement { &[":="][..] } else { &[":=", "=="] };
    Some(match scan.is_defined(scan.text(index + 1)) {
        true => error.guess(rivals.iter().map(|symbol| scan.respell(equal, equal, symbol))),
        false => error.guess([scan
            .rewrite("write `let … in`")
            .before(index + 1, "let ")
            .end_binding(scan.statement_end(index + 1, equal + 1))
            .done()]),
    })
}

//! The habits of Python. Its assignments are in `assignment`, and its `return`s in `returns`.

use super::Rule;
use super::rewrite::Rewrite;
use super::scan::Scan;
use crate::diagnostic::{Diagnostic, Suggestion};
use crate::syntax::Token::*;

pub(super) const RULES: &[Rule] =
    &[def, for_range, colon_block, lambda, conditional, idiom, interpolation, global, power];

/// Puts `keyword` in place of the `colon` that ends the header at `header`, and brackets the indented block.
fn open_block<'a>(
    scan: &Scan,
    rewrite: Rewrite<'a>,
    header: usize,
    colon: usize,
    keyword: &str,
) -> Rewrite<'a> {
    let mut last = scan.block_end(header, colon + 1);
    if let Some(otherwise) =
        scan.find(colon + 1, scan.line_end(colon), Else).filter(|&it| scan.is(it + 1, Colon))
    {
        last = otherwise - 1;
    }
    let is_bracketed = last > colon && scan.needs_brackets(colon + 1, last);
    let gap = if scan.touches_next(colon) { " " } else { "" };
    let rewrite = rewrite.edit(
        scan.span(colon - 1).between(scan.span(colon)).to(scan.span(colon)),
        &format!("{}{keyword}{gap}", if keyword.is_empty() { "" } else { " " }),
    );
    rewrite.parenthesise_if(is_bracketed, colon + 1, last)
}

/// The `:` that ends the header at `index`, which has none of L3's keywords after it.
fn header_colon(scan: &Scan, index: usize) -> Option<usize> {
    scan.stuck?;
    let colon = scan.find(index, scan.line_end(index), Colon)?;
    (!scan.holds(index + 1, scan.line_end(colon), |it| matches!(it, Then | Do | FatArrow))).then_some(colon)
}

fn def(scan: &Scan, index: usize) -> Option<Diagnostic> {
    (scan.is_word(index, &["def"]) && scan.is(index + 1, Name)).then_some(())?;
    let rewrite = scan.rewrite("write `func … =`").replace(index, "func");
    let after = scan.skip(index + 2);
    let Some(colon) = scan
        .find(after, scan.line_end(after), Colon)
        .filter(|&it| it == after || scan.is(after, Arrow))
        .filter(|&it| {
            scan.starts_line(it + 1) || !scan.is(it + 2, Equal) || scan.is_defined(scan.text(it + 1))
        })
    else {
        return Some(scan.respelt(index, index, "func"));
    };
    let rewrite = rewrite.when(scan.is(after, Arrow), |it| it.replace(after, ":"));
    Some(scan.lacks(index, index).suggest(open_block(scan, rewrite, index, colon, "=").done()))
}

/// `for i in range(a, b):`, whose range leaves out `b`.
fn for_range(scan: &Scan, index: usize) -> Option<Diagnostic> {
    (scan.are(index, &[For, Name, In]) && !scan.holds(index, scan.line_end(index), |it| it == To))
        .then_some(())?;
    let error = scan.error(index, index + 2, "L3's `for` only counts, as in `for i = 1 to n do …`");
    let bounds = scan.items(index + 4, Comma).filter(|_| scan.text(index + 3) == "range").unwrap_or_default();
    let (from, (first, last)) = match bounds[..] {
        [to] => ("0", to),
        [from, to] => (scan.slice(from.0, from.1), to),
        [] => return Some(error.guess(for_each(scan, index))),
        _ => return Some(error.note("for other steps, use `while`")),
    };
    let rewrite = scan.rewrite("write the bounds").replace_all(
        index + 2,
        last + 1,
        &format!("= {from} to {}", scan.predecessor(first, last)),
    );
    Some(
        error.suggest(
            if scan.is(last + 2, Colon) { open_block(scan, rewrite, index, last + 2, "do") } else { rewrite }
                .done(),
        ),
    )
}

/// From `for x in xs: …` to `iter (fn x => …) xs`.
fn for_each(scan: &Scan, index: usize) -> Option<Suggestion> {
    let header_end = header_colon(scan, index).or(scan.find(index, scan.line_end(index), Do))?;
    let last = match scan.token(header_end) {
        Colon => scan.block_end(index, header_end + 1),
        _ => scan.statement_end(index, header_end + 1),
    };
    let rewrite = scan.rewrite("go through the list with `iter`");
    let rewrite = rewrite.replace_all(index, header_end, &format!("iter (fn {} =>", scan.text(index + 1)));
    Some(rewrite.after(last, &format!(") {}", scan.as_argument(index + 3, header_end - 1))).done())
}

impl Scan<'_> {
    /// An expression for one less than `first..=last`.
    pub fn predecessor(&self, first: usize, last: usize) -> std::string::String {
        match self.slice(first, last).parse::<i64>() {
            Ok(literal) if literal > 0 => (literal - 1).to_string(),
            _ if last > first + 1 && self.is(last - 1, Plus) && self.text(last) == "1" => {
                self.slice(first, last - 2).to_owned()
            }
            _ => format!("{} - 1", self.slice(first, last)),
        }
    }
}

fn colon_block(scan: &Scan, index: usize) -> Option<Diagnostic> {
    let (colon, keyword) = match scan.token(index) {
        If => (header_colon(scan, index)?, "then"),
        While | For => (header_colon(scan, index)?, "do"),
        Else | Try if scan.is(index + 1, Colon) => (index + 1, ""),
        Name if scan.is_word(index, &["except"]) => (header_colon(scan, index)?, ""),
        _ => return None,
    };
    let rewrite = scan.rewrite(if keyword.is_empty() {
        "remove the `:`".to_owned()
    } else {
        format!("write `{keyword}`")
    });
    let rewrite = rewrite.when(scan.is(index, Name), |it| it.replace_all(index, colon - 1, "with"));
    let error = scan
        .error(colon, colon, "`:` opens no block in L3")
        .note("indentation groups nothing: several statements need parentheses");
    Some(error.suggest(open_block(scan, rewrite, index, colon, keyword).done()))
}

/// `lambda x, y: e`.
fn lambda(scan: &Scan, index: usize) -> Option<Diagnostic> {
    scan.is_word(index, &["lambda"]).then_some(())?;
    let end = (index + 1..).find(|&it| !matches!(scan.token(it), Name | Comma))?;
    let is_annotation = || {
        scan.is(end + 2, Dot)
            && matches!(scan.text(end + 1), "int" | "bool" | "unit" | "Int" | "Nat" | "Bool")
            || scan.is(end + 2, Arrow)
    };
    if !scan.is(end, Colon) || is_annotation() {
        return Some(scan.respelt(index, index, "fn"));
    }
    let names = scan.slice(index + 1, end - 1);
    let parameter = if end == index + 2 { names.to_owned() } else { format!("({names})") };
    Some(scan.lacks(index, index).suggest(scan.respell(index, end, &format!("fn {parameter} =>"))))
}

/// `a if c else b`.
fn conditional(scan: &Scan, index: usize) -> Option<Diagnostic> {
    (scan.is(index, If)
        && scan.is_stuck_at(index)
        && !scan.starts_line(index)
        && scan.before(index).ends_expression())
    .then_some(())?;
    let otherwise = scan
        .find(index, scan.line_end(index), Else)
        .filter(|&it| !scan.holds(index, it, |it| matches!(it, Then | OpenBrace | Semicolon)))?;
    let test = format!("{} then ", scan.slice(index, otherwise - 1));
    let rewrite = scan
        .rewrite("put the condition first")
        .before(scan.expression_start(index), &test)
        .remove_all(index, otherwise - 1);
    Some(scan.error(index, index, "`if` comes before both its branches").guess([rewrite.done()]))
}

fn idiom(scan: &Scan, index: usize) -> Option<Diagnostic> {
    let idioms = [("int(input())", "read()"), ("__name__ == \"__main__\"", "true")];
    idioms.iter().find_map(|(foreign, ours)| Some(scan.respelt(index, scan.spells(index, foreign)?, ours)))
}

/// `f"n = {n}"`.
fn interpolation(scan: &Scan, index: usize) -> Option<Diagnostic> {
    (scan.text(index) == "f"
        && scan.is(index + 1, String)
        && scan.touches_next(index)
        && scan.is_blamed(index, index + 1))
    .then_some(())?;
    let mut texts = scan.string_contents(index + 1)?.split(['{', '}']);
    let (mut literals, mut values) = (vec![texts.next()?], Vec::new());
    while let Some(value) = texts.next() {
        values.push(value);
        literals.push(texts.next()?);
    }
    let joined = scan.respell(index, index + 1, &format!("({})", concatenation(&literals, &values)));
    Some(scan.error(index, index, "L3 has no f-strings").guess([joined]))
}

impl<'a> Scan<'a> {
    pub fn string_contents(&self, index: usize) -> Option<&'a str> {
        self.text(index).strip_prefix('"')?.strip_suffix('"')
    }
}

/// An expression for the `literals` with the `values` shown between them.
pub(super) fn concatenation(literals: &[&str], values: &[&str]) -> std::string::String {
    let mut parts = Vec::new();
    for (position, literal) in literals.iter().enumerate() {
        parts.extend((!literal.is_empty() || values.is_empty()).then(|| format!("\"{literal}\"")));
        parts.extend(values.get(position).map(|value| format!("show({value})")));
    }
    parts.join(" ^ ")
}

/// A function sees the refs around it without asking.
fn global(scan: &Scan, index: usize) -> Option<Diagnostic> {
    (scan.is_word(index, &["global", "nonlocal"]) && scan.starts_line(index) && scan.is(index + 1, Name))
        .then(|| {
            scan.lacks(index, index)
                .suggest(scan.rewrite("remove the line").remove_all(index, scan.line_end(index)).done())
        })
}

fn power(scan: &Scan, index: usize) -> Option<Diagnostic> {
    scan.spells(index, "**").map(|last| {
        scan.lacks(index, last).note("no operator raises to a power: multiply, or write a recursive function")
    })
}

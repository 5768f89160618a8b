//! The habits of Haskell, apart from its equations and its `data`.

use super::Rule;
use super::scan::Scan;
use crate::diagnostic::Diagnostic;
use crate::syntax::Token::*;
use crate::syntax::parser::operator_of;

pub(super) const RULES: &[Rule] = &[
    signature,
    main,
    where_clause,
    dollar,
    backticks,
    prefix_division,
    cons,
    section,
    composition,
    arm_without_bar,
];

/// `f :: Int -> Int`, on a line of its own before the definition.
fn signature(scan: &Scan, index: usize) -> Option<Diagnostic> {
    let name = index + usize::from(scan.is(index, Val));
    (scan.starts_line(index) && scan.word(name).is_some() && matches!(scan.token(name + 1), Cons | Colon))
        .then_some(())?;
    let next = scan.line_end(index) + 1;
    let is_defined_next =
        (next..next + 3).any(|it| scan.text(it) == scan.text(name) && scan.is_definition(it));
    (is_defined_next && scan.find(index, next - 1, Equal).is_none()).then(|| {
        let error = scan.error(index, name + 1, "a type is not declared apart from its definition");
        error
            .note("types are inferred, or written as in `func f(n: int): int = …`")
            .suggest(scan.rewrite("make it a comment").before(index, "// ").done())
    })
}

/// `main = do …`, which becomes the program's last expression.
fn main(scan: &Scan, index: usize) -> Option<Diagnostic> {
    (scan.is_word(index, &["main"]) && scan.starts_line(index) && scan.is(index + 1, Equal)).then_some(())?;
    let header = index + 1 + usize::from(scan.is(index + 2, Do));
    let (last, end) = (scan.block_end(index, header + 1), scan.syntax.lexemes.len() - 2);
    let body = &scan.source[scan.span(header).between(scan.span(last)).to(scan.span(last.max(header)))];
    let rewrite = scan.rewrite("end the program with its body");
    let rewrite = if last == end {
        rewrite.replace_all(index, header, "(").after(last, ")")
    } else {
        rewrite.remove_all(index, last).after(end, &format!("\n({body})"))
    };
    Some(scan.error(index, index, "a program has no `main`: it is one expression").suggest(rewrite.done()))
}

/// `e where x = 1`.
fn where_clause(scan: &Scan, index: usize) -> Option<Diagnostic> {
    (scan.is_word(index, &["where"]) && scan.is_definition(index + 1)).then_some(())?;
    let is_head = |&it: &usize| {
        scan.starts_line(it)
            && (!scan.starts_line(index) || scan.indent(it) < scan.indent(index) || scan.indent(it) == 0)
    };
    let head = scan.backwards(index).find(is_head)?;
    let sign = match scan.token(head) {
        Bar => scan.find(head, index, FatArrow),
        Func | Let => scan.find(head, index, Equal),
        _ => None,
    };
    let last = scan.block_end(head, index);
    let column = scan.lexeme(index + 1).column;
    let mut starts: Vec<_> = scan
        .outside_brackets(index + 1)
        .take_while(|&it| it <= last)
        .filter(|&it| it == index + 1 || (scan.starts_line(it) && scan.lexeme(it).column == column))
        .collect();
    starts.dedup_by_key(|it| scan.text(*it));
    let binding = |(&first, next): (&usize, usize)| {
        format!(
            "let {}{} in ",
            if scan.atoms(first + 1).is_empty() { "" } else { "fun " },
            scan.slice(first, next - 1)
        )
    };
    let bindings: Vec<_> =
        starts.iter().zip(starts.iter().copied().skip(1).chain([last + 1])).map(binding).collect();
    let moved = |bindings: std::string::String| {
        scan.rewrite("put the definitions first, in `let`s")
            .before(sign.map_or(head, |it| it + 1), &bindings)
            .remove_all(index, last)
            .done()
    };
    // They may be in the order of their uses, or the opposite.
    let uses_later = starts.len() > 1
        && (index + 2..starts[1]).any(|it| starts[1..].iter().any(|&name| scan.text(name) == scan.text(it)));
    let bindings = if uses_later { bindings.into_iter().rev().collect() } else { bindings.concat() };
    Some(scan.lacks(index, index).suggest(moved(bindings)))
}

/// `f $ x`, and OCaml's `f @@ x`.
fn dollar(scan: &Scan, index: usize) -> Option<Diagnostic> {
    (matches!(scan.text(index), "$" | "@@") && scan.is_infix(index, index)).then(|| {
        let rewrite = scan
            .rewrite("put the argument in parentheses")
            .remove(index)
            .parenthesise(index + 1, scan.statement_end(index, index + 1));
        scan.lacks(index, index).guess([rewrite.done()])
    })
}

/// ``a `div` b``.
fn backticks(scan: &Scan, index: usize) -> Option<Diagnostic> {
    (scan.text(index) == "`" && scan.text(index + 2) == "`" && index > 0).then_some(())?;
    let error = scan.error(index, index + 2, "backticks make no operator in L3");
    Some(match scan.text(index + 1) {
        "div" | "quot" => error.suggest(scan.respell(index, index + 2, "/")),
        "mod" | "rem" => error.suggest(scan.respell(index, index + 2, "%")),
        name => {
            let first = scan.application_start(index);
            error.guess([scan
                .rewrite("put the function first")
                .before(first, &format!("{name} "))
                .parenthesise_if(scan.skip(first) != index, first, index - 1)
                .remove_all(index, index + 2)
                .done()])
        }
    })
}

/// `mod a b`.
fn prefix_division(scan: &Scan, index: usize) -> Option<Diagnostic> {
    (scan.is_stuck_at(index) && matches!(scan.text(index), "div" | "mod")).then_some(())?;
    let [(first, left), (_, last)] = scan.atoms(index + 1)[..] else { return None };
    let rewrite = scan
        .rewrite("put it between its operands")
        .remove(index)
        .parenthesise(first, last)
        .after(left, &format!(" {}", scan.text(index)));
    Some(scan.error(index, index, format!("`{}` is an operator", scan.text(index))).guess([rewrite.done()]))
}

/// `x : xs` and `e :: Int`, where L3 has the two the other way round.
fn cons(scan: &Scan, index: usize) -> Option<Diagnostic> {
    if scan.is(index, Cons) && scan.is_word(index + 1, &["Int", "Bool", "Integer", "String", "int", "bool"]) {
        return Some(
            scan.error(index, index, "`::` makes a list, and `:` gives a type")
                .guess([scan.respell(index, index, ":")]),
        );
    }
    let is_type = |it: usize| {
        matches!(scan.text(it), "int" | "bool" | "unit" | "string")
            || scan.text(it).starts_with(char::is_uppercase)
    };
    (scan.is(index, Colon)
        && !is_type(index + 1)
        && !scan.is(index + 1, OpenBrace)
        && !scan.is_in_type(index)
        && scan.is_blamed(index, scan.skip(index + 1) - 1))
    .then(|| {
        scan.error(index, index, "`:` gives a type, and `::` makes a list")
            .guess([scan.respell(index, index, "::")])
    })
}

/// `(+ 1)`, `(2 *)` and `(+)`.
fn section(scan: &Scan, index: usize) -> Option<Diagnostic> {
    let name = || scan.fresh_name("x");
    let rewrite = || scan.rewrite("write a function");
    let is_operator = |it: usize| operator_of(scan.token(it)).is_some();
    let rewrite = match (scan.before(index), scan.token(index + 1)) {
        (OpenParen, CloseParen) if scan.is_stuck_at(index) && is_operator(index) => {
            rewrite().before(index, "fn a b => a ").after(index, " b")
        }
        (OpenParen, _)
            if scan.is_stuck_at(index)
                && is_operator(index)
                && scan.atoms(index + 1).len() == 1
                && scan.is(scan.skip(index + 1), CloseParen) =>
        {
            rewrite().before(index, &format!("fn {0} => {0} ", name()))
        }
        (_, CloseParen)
            if scan.is_stuck_at(index + 1)
                && is_operator(index)
                && index > 1
                && scan.partner(index + 1) == Some(index - 2) =>
        {
            rewrite().before(index - 1, &format!("fn {} => ", name())).after(index, &format!(" {}", name()))
        }
        _ if scan.text(index) == "(+)" && scan.is_line_blamed(index) => {
            rewrite().replace(index, "(fn a b => a + b)")
        }
        _ => return None,
    };
    Some(scan.error(index, index, "an operator needs both its operands").guess([rewrite.done()]))
}

/// `f . g`, and Standard ML's `f o g`.
fn composition(scan: &Scan, index: usize) -> Option<Diagnostic> {
    let is_operator = |it: usize| {
        ((scan.is(it, Dot) && !scan.touches_next(it)) || scan.text(it) == "∘" || scan.is_word(it, &["o"]))
            && scan.is(it + 1, Name)
    };
    (is_operator(index) && scan.before(index) == Name && scan.is_blamed(index, index)).then_some(())?;
    let last = (index..).step_by(2).find(|&it| !is_operator(it))? - 1;
    let name = scan.fresh_name("x");
    let call = (index - 1..=last)
        .step_by(2)
        .collect::<Vec<_>>()
        .iter()
        .rfold(name.clone(), |argument, &function| format!("{}({argument})", scan.text(function)));
    Some(scan.error(index, index, "no operator composes functions").guess([scan.respell(
        index - 1,
        last,
        &format!("(fn {name} => {call})"),
    )]))
}

/// Arms that only lines or `;`s separate.
fn arm_without_bar(scan: &Scan, index: usize) -> Option<Diagnostic> {
    let is_after_semicolon = scan.before(index) == Semicolon;
    (scan.starts_new_line(index) || is_after_semicolon).then_some(())?;
    let is_in_pattern = |&it: &usize| {
        (scan.token(it).starts_argument() || matches!(scan.token(it), Cons | Colon | Minus))
            && (it == index || !scan.starts_line(it))
    };
    let arrow = scan.outside_brackets(index).find(|it| !is_in_pattern(it))?;
    let is_arm = matches!(scan.token(arrow), Arrow | FatArrow)
        && scan.is_blamed(index, arrow + 1)
        && scan.backwards(index).any(|it| matches!(scan.token(it), Of | With));
    let rewrite = scan
        .rewrite("add `|`")
        .when(is_after_semicolon, |it| it.replace(index - 1, if scan.starts_line(index) { "" } else { " " }))
        .before(index, "| ");
    is_arm
        .then(|| scan.error(index, index, "each arm after the first starts with `|`").guess([rewrite.done()]))
}

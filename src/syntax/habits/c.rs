//! The habits of C, and of the languages that look like it.

use super::Rule;
use super::python::concatenation;
use super::scan::Scan;
use crate::diagnostic::Diagnostic;
use crate::syntax::Token::*;

pub(super) const RULES: &[Rule] = &[
    function,
    foreign_function,
    variable,
    for_loop,
    do_while,
    conditional,
    printf,
    arrow_function,
    radix,
    bare_else,
    switch,
    pointer,
    parameter,
];

/// Each type, as L3 writes it, with its zero.
const TYPES: &[(&str, &str, &str)] = &[
    ("int", "int", "0"),
    ("long", "int", "0"),
    ("unsigned", "int", "0"),
    ("bool", "bool", "false"),
    ("boolean", "bool", "false"),
    ("string", "string", "\"\""),
    ("String", "string", "\"\""),
    ("void", "unit", "skip"),
];

fn type_at(scan: &Scan, index: usize) -> Option<(&'static str, &'static str)> {
    TYPES.iter().find(|it| it.0 == scan.text(index)).map(|&(_, ours, zero)| (ours, zero))
}

/// `int f(int a, int b) { … }`.
fn function(scan: &Scan, index: usize) -> Option<Diagnostic> {
    let (result, _) = type_at(scan, index)
        .filter(|_| scan.word(index).is_some() && scan.are(index + 1, &[Name, OpenParen]))?;
    let body = scan.skip(index + 2);
    let end = scan.partner(body).filter(|_| scan.is(body, OpenBrace))?;
    let mut parameters = Vec::new();
    for (first, last) in scan.items(index + 2, Comma)?.into_iter().filter(|&(first, last)| first < last) {
        let name = scan.outside_brackets(first + 1).find(|&it| scan.is(it, Name))?;
        parameters.push(format!(
            "{}: {}{}",
            scan.text(name),
            type_at(scan, first)?.0,
            if name < last || name > first + 1 { " array" } else { "" }
        ));
    }
    let is_main = scan.text(index + 1) == "main";
    let header = format!(
        "func {}({}){}",
        scan.text(index + 1),
        parameters.join(", "),
        if is_main { "".into() } else { format!(": {result}") }
    );
    let rewrite = scan
        .rewrite("write `func`")
        .replace_all(index, body - 1, &header)
        .when(is_main, |it| it.after(end, "\nlet _ = main() in skip"));
    Some(
        scan.error(index, index + 1, "a function is declared with `func`, and types follow names")
            .suggest(rewrite.done()),
    )
}

/// `function f(x) { … }`, `fn f(x: int) -> int { … }` and `function (x) { … }`.
fn foreign_function(scan: &Scan, index: usize) -> Option<Diagnostic> {
    let is_keyword = scan.is_word(index, &["function", "procedure", "proc"])
        || (matches!(scan.token(index), Fn | Func) && scan.stuck.is_some() && scan.before(index) != Let);
    if is_keyword
        && scan.is(index, Name)
        && scan.is(index + 1, OpenParen)
        && scan.is(scan.skip(index + 1), OpenBrace)
    {
        return Some(
            scan.lacks(index, index).suggest(
                scan.rewrite("write `fn … =>`")
                    .replace(index, "fn")
                    .after(scan.skip(index + 1) - 1, " =>")
                    .done(),
            ),
        );
    }
    (is_keyword && scan.are(index + 1, &[Name, OpenParen])).then_some(())?;
    let after = scan.skip(index + 2);
    let has_arrow = scan.is(after, Arrow) && (scan.is(index, Func) || scan.is(after + 2, OpenBrace));
    let is_declaration = has_arrow
        || (!scan.is(index, Func)
            && (scan.is(after, OpenBrace)
                || (scan.is(after, Colon) && scan.is(after + 2, OpenBrace))
                || (scan.is(index, Name) && matches!(scan.token(after), Equal | Colon))));
    let rewrite = scan
        .rewrite("write `func f(…): type`")
        .when(!scan.is(index, Func), |it| it.replace(index, "func"))
        .when(has_arrow, |it| it.replace(after, ":"));
    is_declaration.then(|| {
        scan.error(index, index + 1, "a function is declared as in `func f(n: int): int = …`")
            .suggest(rewrite.done())
    })
}

/// `int x = 1, y;`, `int a[10];`, `var x = 1;` and `let mut x = 1;`.
fn variable(scan: &Scan, index: usize) -> Option<Diagnostic> {
    if scan.is(index, Let) && scan.text(index + 1) == "mut" && scan.is(index + 2, Name) {
        return Some(
            scan.lacks(index + 1, index + 1)
                .note("what can change is a `ref`")
                .guess([scan.rewrite("remove it").remove(index + 1).done()]),
        );
    }
    let zero = type_at(scan, index).map(|it| it.1);
    let is_keyword = scan.word(index).is_some()
        && (zero.is_some() || matches!(scan.text(index), "var" | "const" | "auto"));
    let starts = scan.starts_statement(index) || matches!(scan.before(index), OpenBrace | OpenParen);
    let name = index + 1 + usize::from(type_at(scan, index + 1).is_some() && scan.is(index + 2, Name));
    (is_keyword && starts && scan.is(name, Name) && !scan.starts_line(name)).then_some(())?;
    let (mut rewrite, mut name) =
        (scan.rewrite("write `let … in`").replace_all(index, name - 1, "let"), name);
    loop {
        let last = scan.statement_end(index, name);
        if zero == Some("false") {
            // Once the variable is a ref, nothing would show that its `!` negates.
            let is_negation = |&it: &usize| scan.is(it, Bang) && scan.text(it + 1) == scan.text(name);
            rewrite = (name..scan.syntax.lexemes.len())
                .filter(is_negation)
                .fold(rewrite, |all, bang| all.replace(bang, "not "));
        }
        rewrite = match scan.token(name + 1) {
            Equal | Assign | Colon if scan.is(name + 2, OpenBrace) && zero.is_some() => return None,
            Equal | Assign | Colon => rewrite,
            OpenBracket if scan.partner(name + 1) == Some(last) => {
                rewrite.replace(name + 1, " = array(").replace(last, &format!(", {})", zero?))
            }
            _ if last == name => rewrite.after(name, &format!(" = {}", zero?)),
            _ => return None,
        };
        if !scan.are(last + 1, &[Comma, Name]) {
            let rewrite = rewrite.when(!scan.is(last + 1, In), |it| it.end_binding(last));
            return Some(
                scan.error(index, index + 1, "a variable is declared with `let`").suggest(rewrite.done()),
            );
        }
        (rewrite, name) = (rewrite.replace(last + 1, " in let"), last + 2);
    }
}

/// `for (int i = a; i < b; i++)`, and any other such header as a `while`.
fn for_loop(scan: &Scan, index: usize) -> Option<Diagnostic> {
    let [start, test, step] =
        scan.items(index + 1, Semicolon).filter(|_| scan.are(index, &[For, OpenParen]))?[..]
    else {
        return None;
    };
    let (closer, equal) = (step.1 + 1, scan.find(start.0, start.1, Equal)?);
    let (counter, error) = (
        scan.text(equal - 1),
        scan.error(index, index + 1, "L3's `for` only counts, as in `for i = 1 to n do …`"),
    );
    let steps_by_one = ["i++", "++i", "i+=1", "i=i+1"]
        .map(|it| it.replace('i', counter))
        .contains(&scan.slice(step.0, step.1).replace(' ', ""));
    let is_block = scan.is(closer + 1, OpenBrace);
    let last = if is_block { scan.partner(closer + 1)? } else { scan.statement_end(index, closer + 1) };
    let is_tested = |it| scan.is(it, Name) && (test.0..=test.1).any(|used| scan.text(used) == scan.text(it));
    let is_assignment = |it| {
        matches!(scan.token(it), Equal | Assign)
            || ["+=", "-=", "*=", "/=", "++", "--"].iter().any(|sign| scan.spells(it, sign).is_some())
    };
    let is_written = (closer + 1..last).any(|it| is_tested(it) && is_assignment(it + 1));
    let is_simple =
        scan.text(test.0) == counter && !scan.holds(test.0, test.1, |it| matches!(it, And | Or | Parallel));
    if steps_by_one && is_simple && !is_written && matches!(scan.token(test.0 + 1), Less | LessOrEqual) {
        let to = if scan.is(test.0 + 1, Less) {
            scan.predecessor(test.0 + 2, test.1)
        } else {
            scan.slice(test.0 + 2, test.1).to_owned()
        };
        let header = format!(
            "{counter} = {} to {to}{}",
            scan.slice(equal + 1, start.1),
            if is_block { "" } else { " do" }
        );
        return Some(
            error.suggest(scan.rewrite("write the bounds").replace_all(index + 1, closer, &header).done()),
        );
    }
    let header =
        format!("(let {} in while {} do (", scan.slice(equal - 1, start.1), scan.slice(test.0, test.1));
    let rewrite = scan
        .rewrite("write a `while`")
        .replace_all(index, closer, &header)
        .after(last, &format!("; {};))", scan.slice(step.0, step.1)));
    Some(error.guess([rewrite.done()]))
}

/// `do { … } while (c)`. A condition can hold statements, so the body need not be written twice.
fn do_while(scan: &Scan, index: usize) -> Option<Diagnostic> {
    (scan.are(index, &[Do, OpenBrace]) && (scan.starts_statement(index) || scan.before(index) == OpenBrace))
        .then_some(())?;
    let keyword = scan.skip(index + 1);
    (scan.are(keyword, &[While, OpenParen]) && scan.stuck.is_some()).then(|| {
        let rewrite = scan
            .rewrite("run the body as part of a `while`'s condition")
            .replace_all(index, index + 1, "while ((")
            .replace_all(keyword - 1, keyword, ");");
        scan.error(index, index, "L3 has no `do … while`")
            .guess([rewrite.after(scan.skip(keyword + 1) - 1, ") do skip").done()])
    })
}

/// `c ? a : b`.
fn conditional(scan: &Scan, index: usize) -> Option<Diagnostic> {
    (scan.text(index) == "?").then_some(())?;
    let mut depth = 0;
    let colon = scan.outside_brackets(index).find(|&it| {
        depth += i32::from(scan.text(it) == "?") - i32::from(scan.is(it, Colon));
        depth == 0
    })?;
    let mut start = scan.expression_start(index);
    // An `=` where no statement can start compares, and so is part of the condition.
    if scan.before(start) == Equal
        && let left = scan.expression_start(start - 1)
        && matches!(scan.before(left), OpenParen | Equal | Return)
    {
        start = left;
    }
    let rewrite = scan
        .rewrite("write `if … then … else …`")
        .before(start, "if ")
        .replace(index, "then")
        .replace(colon, "else");
    Some(scan.error(index, index, "L3 has no `? :`").suggest(rewrite.done()))
}

/// `printf("%d\n", n)`, and OCaml's `printf "%d\n" n`.
fn printf(scan: &Scan, index: usize) -> Option<Diagnostic> {
    scan.is_word(index, &["printf"]).then_some(())?;
    let is_tupled = scan.is(index + 1, OpenParen);
    let arguments = if is_tupled { scan.items(index + 1, Comma)? } else { scan.atoms(index + 1) };
    let error = scan
        .lacks(index, index)
        .note("`print` writes any value and ends the line; `^` and `show` make a string");
    let format = arguments.first().and_then(|it| scan.string_contents(it.0))?;
    let format = format
        .strip_suffix("\\n")
        .unwrap_or(format)
        .replace("%ld", "%d")
        .replace("%s", "%d")
        .replace("%i", "%d")
        .replace("%b", "%d");
    let (literals, values) = (
        Vec::from_iter(format.split("%d")),
        Vec::from_iter(arguments[1..].iter().map(|it| scan.slice(it.0, it.1))),
    );
    if literals.len() != values.len() + 1 || literals.concat().contains('%') {
        return Some(error);
    }
    let argument = if format == "%d" { values[0].to_owned() } else { concatenation(&literals, &values) };
    let last = arguments[arguments.len() - 1].1 + usize::from(is_tupled);
    Some(error.suggest(scan.respell(index, last, &format!("print({argument})"))))
}

/// `x => x + 1`.
fn arrow_function(scan: &Scan, index: usize) -> Option<Diagnostic> {
    (matches!(scan.token(index), FatArrow | Arrow | MapsTo)
        && scan.is_stuck_at(index)
        && matches!(scan.before(index), Name | CloseParen))
    .then(|| {
        let error = scan.error(index, index, "a function starts with `fn`");
        error.guess([scan.rewrite("add `fn`").before(scan.expression_start(index), "fn ").done()])
    })
}

/// `0xFF` and `0b101`, which read as `0` and a name.
fn radix(scan: &Scan, index: usize) -> Option<Diagnostic> {
    (scan.text(index) == "0" && scan.touches_next(index)).then_some(())?;
    let (prefix, digits) = scan.word(index + 1)?.split_at_checked(1)?;
    let radix = [("x", 16), ("o", 8), ("b", 2)].into_iter().find(|it| it.0 == prefix)?.1;
    let value = i64::from_str_radix(&digits.replace('_', ""), radix).ok()?;
    Some(scan.error(index, index + 1, "integers are written in decimal").suggest(scan.respell(
        index,
        index + 1,
        &value.to_string(),
    )))
}

/// `if (c) { … } else s;`.
fn bare_else(scan: &Scan, index: usize) -> Option<Diagnostic> {
    (scan.is_stuck_at(index)
        && index > 1
        && scan.are(index - 2, &[CloseBrace, Else])
        && !scan.is(index, OpenBrace))
    .then(|| {
        let rewrite = scan
            .rewrite("add the braces")
            .before(index, "{ ")
            .after(scan.statement_end(index - 1, index), " }");
        scan.error(index, index, "after `if c { … }`, the `else` branch takes braces too")
            .guess([rewrite.done()])
    })
}

fn switch(scan: &Scan, index: usize) -> Option<Diagnostic> {
    (scan.is_word(index, &["switch"]) && scan.is(scan.skip(index + 1), OpenBrace))
        .then(|| scan.lacks(index, index).note("write `case n of 0 => … | 1 => … | _ => …`"))
}

/// `*p`.
fn pointer(scan: &Scan, index: usize) -> Option<Diagnostic> {
    (scan.is_stuck_at(index) && scan.are(index, &[Star, Name]) && scan.touches_next(index))
        .then(|| scan.error(index, index, "a ref is read with `!`").guess([scan.respell(index, index, "!")]))
}

/// The `int n` of `func f(int n)`.
fn parameter(scan: &Scan, index: usize) -> Option<Diagnostic> {
    let (ty, _) = type_at(scan, index).filter(|_| matches!(scan.before(index), OpenParen | Comma))?;
    (scan.is(index + 1, Name) && matches!(scan.token(index + 2), Comma | CloseParen)).then(|| {
        let annotated = format!("{}: {ty}", scan.text(index + 1));
        scan.error(index, index + 1, "a type follows its name").guess([scan.respell(
            index,
            index + 1,
            &annotated,
        )])
    })
}

//! The habits of OCaml and Standard ML.

use super::Rule;
use super::scan::Scan;
use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::syntax::Token::*;
use crate::syntax::parser::operator_of;

pub(super) const RULES: &[Rule] = &[
    next_binding,
    val,
    and,
    double_semicolon,
    final_let,
    function,
    downto,
    arms_of_fn,
    op,
    handler,
    pipe,
    print_newline,
];

/// `let val x = 1 val y = 2 in … end`, and Haskell's bindings, which have no keyword.
fn next_binding(scan: &Scan, index: usize) -> Option<Diagnostic> {
    let has_keyword = (scan.is(index, Val) || scan.is_fun_declaration(index)) && scan.before(index) != Let;
    let is_bare = || scan.word(index).is_some() && scan.starts_statement(index) && scan.is_definition(index);
    (has_keyword || is_bare()).then_some(())?;
    let (keyword, body) = (scan.open_let(index)?, scan.awaited_in(index)?);
    let previous = index - 1 - usize::from(scan.before(index) == Semicolon);
    let rewrite = scan.rewrite("start another `let`").end_binding(previous).before(index, "let ");
    let rewrite = scan
        .end_of_let(keyword)
        .filter(|&end| end > body)
        .into_iter()
        .fold(rewrite, |it, end| it.after(end, " end"));
    Some(scan.error(index, index, "a `let` has one binding").suggest(rewrite.done()))
}

fn val(scan: &Scan, index: usize) -> Option<Diagnostic> {
    (scan.is(index, Val)
        && scan.is_stuck_at(index)
        && (index == 0
            || scan.before(index) == Semicolon
            || scan.before(index) == In
            || scan.before(index).ends_expression()))
    .then_some(())?;
    let equal = scan.find(index, scan.line_end(index), Equal)?;
    let last = scan.end_before(index, equal + 1, |it| scan.is(it, Semicolon) || scan.is_fun_declaration(it));
    let is_final = (last + 1..).find(|&it| !scan.is(it, Semicolon)).is_some_and(|it| scan.is(it, EndOfText));
    let rewrite = if is_final && scan.is(index + 1, Name) && scan.text(index + 1) != "_" {
        scan.rewrite("write `func`").replace(index, "func")
    } else {
        scan.rewrite("write `let … in`")
            .replace(index, "let")
            .when(!scan.is(last + 1, In), |it| it.end_binding(last))
    };
    Some(scan.error(index, index, "`val` can only follow `let`").suggest(rewrite.done()))
}

/// The `and` between definitions.
fn and(scan: &Scan, index: usize) -> Option<Diagnostic> {
    let is_new = || scan.word(index + 1).is_some() || (scan.starts_line(index) && scan.is_line_blamed(index));
    (scan.text(index) == "and" && scan.is_definition(index + 1) && is_new()).then_some(())?;
    let open_let = scan.open_let(index);
    let owner =
        scan.backwards(index).find(|&it| Some(it) == open_let || scan.token(it).starts_declaration())?;
    let error = scan.error(index, index, "`and` joins booleans, not definitions");
    let new_line = format!("\n{}", " ".repeat(scan.lexeme(owner).column as usize));
    let on_own_line = |word: &str| {
        if scan.starts_line(index) && scan.indent(index) <= scan.lexeme(owner).column {
            word.to_owned()
        } else {
            format!("{new_line}{word}")
        }
    };
    if !scan.is(owner, Let) {
        let keyword = scan.text(owner);
        let rewrite = scan.rewrite(format!("write `{keyword}` again")).replace(index, &on_own_line(keyword));
        return Some(
            error
                .note("adjacent `func`s are mutually recursive, and so are adjacent `datatype`s")
                .suggest(rewrite.done()),
        );
    }
    let value_end = |from: usize| {
        scan.end_before(owner, from, |it| {
            scan.spells(it, ";;").is_some()
                || (scan.text(it) == "and"
                    && scan.is_definition(it + 1)
                    && (it == index || scan.word(it + 1).is_some()))
        })
    };
    if !matches!(scan.token(owner + 1), Rec | Fn) {
        // The bindings are simultaneous, so a later value must not see an earlier name.
        let header = owner + 1..scan.find(owner, index, Equal)?;
        let sees_earlier = (index + 2..=value_end(index + 1))
            .any(|it| scan.is(it, Name) && header.clone().any(|name| scan.text(name) == scan.text(it)));
        let rewrite = scan.rewrite("start another `let`").replace(index, "in let");
        return Some(if sees_earlier {
            error.note("to bind names at the same time, write `let (x, y) = (a, b)`")
        } else {
            error.suggest(rewrite.done())
        });
    }
    let (mut rewrite, mut keyword) = (
        scan.rewrite("write adjacent `func`s, which are mutually recursive").replace_all(
            owner,
            owner + 1,
            "func",
        ),
        owner + 1,
    );
    loop {
        let last = value_end(keyword + 1);
        let equal = scan.find(keyword, last, Equal)?;
        rewrite = rewrite.parenthesise_if(
            scan.holds(equal + 1, last, |it| matches!(it, Semicolon | Parallel | Choice)),
            equal + 1,
            last,
        );
        keyword = last + 1;
        match scan.token(keyword) {
            And => rewrite = rewrite.replace(keyword, &on_own_line("func")),
            In => break rewrite = rewrite.edit(scan.span(last).between(scan.span(keyword + 1)), &new_line),
            _ => break,
        }
    }
    if let Some(end) = scan.end_of_let(owner) {
        rewrite = rewrite.remove(end);
    }
    Some(error.guess([rewrite.done()]))
}

/// `;;`, which ends a definition or a statement.
fn double_semicolon(scan: &Scan, index: usize) -> Option<Diagnostic> {
    let last = scan.spells(index, ";;")?;
    let rewrite = if scan.is(last + 1, EndOfText) {
        scan.rewrite("remove it").remove_all(index, last)
    } else if scan.open_let(index).is_some() && scan.awaited_in(index).is_none() {
        scan.rewrite("write `in`").end_binding(index - 1)
    } else {
        // A `;` alone would not end the body of a `case` or `fn`.
        let first = scan.line_start(index);
        let is_open = !scan.token(first).starts_declaration()
            && !scan.is(first, Let)
            && scan.starts_statement(first)
            && first < index
            && scan.holds(first, index, |it| matches!(it, Case | Match | Fn));
        scan.rewrite("write one `;`")
            .parenthesise_if(is_open, first, index.saturating_sub(1))
            .replace_all(index, last, ";")
    };
    Some(scan.lacks(index, last).suggest(rewrite.done()))
}

/// A program that ends with `let () = …`.
fn final_let(scan: &Scan, index: usize) -> Option<Diagnostic> {
    (scan.is(index, EndOfText) && scan.is_stuck_at(index)).then_some(())?;
    let keyword = scan.open_let(index)?;
    let equal = scan
        .find(keyword, index, Equal)
        .filter(|&equal| matches!(scan.slice(keyword + 1, equal - 1), "()" | "_"))?;
    let is_last = scan.end_before(keyword, equal + 1, |_| false) + 1 == index;
    is_last.then(|| {
        scan.error(keyword, keyword, "this `let` has no `in`")
            .suggest(scan.rewrite("add `in skip`").after(index - 1, " in skip").done())
    })
}

fn function(scan: &Scan, index: usize) -> Option<Diagnostic> {
    scan.is_word(index, &["function"]).then_some(())?;
    let (name, arrow) = (
        scan.fresh_name("x"),
        scan.outside_brackets(index).find(|&it| matches!(scan.token(it), Arrow | FatArrow | OpenBrace))?,
    );
    let head = if scan.is(arrow, Arrow) {
        format!("fn {name} => match {name} with")
    } else {
        format!("fn {name} => case {name} of")
    };
    (!scan.is(arrow, OpenBrace)).then(|| scan.respelt(index, index, &head))
}

/// `for i = a downto b do …`, as a loop over the negations.
fn downto(scan: &Scan, index: usize) -> Option<Diagnostic> {
    (scan.is(index, For) && scan.is(index + 1, Name)).then_some(())?;
    let word = scan
        .outside_brackets(index)
        .take_while(|&it| !scan.is(it, Do))
        .find(|&it| scan.is_word(it, &["downto"]))?;
    let (keyword, counter) = (scan.find(word, usize::MAX, Do)?, scan.text(index + 1));
    let rewrite = scan.rewrite("count up over the negated bounds").replace(word, "to");
    let rewrite = [(index + 3, word - 1), (word + 1, keyword - 1)]
        .into_iter()
        .fold(rewrite, |it, (first, last)| it.before(first, "-").parenthesise_if(first < last, first, last));
    let binding = format!("let {counter} = -{counter} in ");
    let rewrite = if scan.is(keyword + 1, OpenParen)
        && scan.partner(keyword + 1) == Some(scan.statement_end(index, keyword + 1))
    {
        rewrite.before(keyword + 2, &binding)
    } else {
        rewrite.before(keyword + 1, &format!("({binding}")).after(scan.statement_end(index, keyword + 1), ")")
    };
    Some(scan.lacks(word, word).suggest(rewrite.done()))
}

/// `e handle p => h`.
fn handler(scan: &Scan, index: usize) -> Option<Diagnostic> {
    (scan.is_word(index, &["handle"]) && scan.is_infix(index, index)).then_some(())?;
    // A handler without arms stands for `Div`'s only if nothing else is raised.
    if scan.text(index + 1) == "Div" && scan.source.text().contains("raise") {
        return Some(scan.lacks(index, index));
    }
    let catches_all = matches!(scan.text(index + 1), "_" | "Div") && scan.is(index + 2, FatArrow);
    let rewrite = scan.rewrite("write `try … with`").before(scan.expression_start(index), "try ");
    let rewrite = rewrite.replace_all(index, if catches_all { index + 2 } else { index }, "with");
    Some(scan.lacks(index, index).suggest(rewrite.done()))
}

/// `fn 0 => a | n => b`.
fn arms_of_fn(scan: &Scan, index: usize) -> Option<Diagnostic> {
    let stuck = scan.stuck.filter(|_| scan.is(index, Fn))?;
    let is_landmark = |&it: &usize| matches!(scan.token(it), Fn | Case | Match | Try | FatArrow | Bar);
    let landmarks: Vec<_> = scan.outside_brackets(index + 1).filter(is_landmark).take(3).collect();
    let [first, bar, second] = landmarks[..] else { return None };
    (scan.is(first, FatArrow) && scan.is(bar, Bar) && scan.is(second, FatArrow) && stuck <= second).then(
        || {
            let head = format!("fn {0} => case {0} of", scan.fresh_name("x"));
            scan.error(index, index, "a `fn` has one parameter and no arms")
                .guess([scan.respell(index, index, &head)])
        },
    )
}

/// `op +`.
fn op(scan: &Scan, index: usize) -> Option<Diagnostic> {
    (scan.is_word(index, &["op"]) && operator_of(scan.token(index + 1)).is_some()).then(|| {
        let function = format!("(fn (a, b) => a {} b)", scan.text(index + 1));
        scan.lacks(index, index).guess([scan.respell(index, index + 1, &function)])
    })
}

/// `x |> f`.
fn pipe(scan: &Scan, index: usize) -> Option<Diagnostic> {
    let last = scan.spells(index, "|>")?;
    let (first, end) =
        (scan.expression_start(index), scan.end_before(index, last + 1, |it| scan.is(it, Semicolon)));
    let call = format!("{} ({})", scan.slice(last + 1, end), scan.slice(first, index.checked_sub(1)?));
    let span = Span { end: scan.span(end).end, ..scan.span(first) };
    Some(scan.lacks(index, last).suggest(scan.rewrite("apply the function").edit(span, &call).done()))
}

/// `print` ends the line itself.
fn print_newline(scan: &Scan, index: usize) -> Option<Diagnostic> {
    (scan.is_word(index, &["print_newline"]) && scan.are(index + 1, &[OpenParen, CloseParen]))
        .then_some(())?;
    let follows_print = scan.before(index) == Semicolon
        && matches!(scan.text(scan.expression_start(index - 1)), "print" | "print_int" | "print_string");
    let rewrite = if follows_print {
        scan.rewrite("remove it").remove_all(index - 1, index + 2).done()
    } else {
        scan.respell(index, index + 2, "print \"\"")
    };
    Some(scan.lacks(index, index).note("`print` ends the line").suggest(rewrite))
}

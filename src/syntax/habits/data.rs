//! Other languages' ways to declare, build and take apart data.

use super::Rule;
use super::scan::Scan;
use crate::diagnostic::{Diagnostic, Suggestion};
use crate::syntax::Token::*;
use crate::syntax::tree::{Container, Pat};

pub(super) const RULES: &[Rule] = &[
    datatype,
    constructor_fields,
    curried_pattern,
    field,
    index,
    semicolons,
    record_colons,
    bare_tuple,
    angle_tuple,
    container_type,
    unit_type,
    no_such_form,
];

/// OCaml's `type t = A | B`, and Haskell's `data`.
fn datatype(scan: &Scan, index: usize) -> Option<Diagnostic> {
    let is_haskell = scan.is_word(index, &["data", "newtype"]) && scan.is(index + 1, Name);
    let equal =
        (is_haskell || scan.is(index, Type)).then(|| scan.find(index, scan.line_end(index) + 1, Equal))??;
    if is_haskell {
        let last = scan.block_end(index, index + 1);
        let deriving = (index..=last).find(|&it| scan.text(it) == "deriving");
        let rewrite = deriving
            .into_iter()
            .fold(scan.rewrite("write `datatype`").replace(index, "datatype"), |it, word| {
                it.remove_all(word, last)
            });
        // From `Tree a` to `'a Tree`.
        let is_parameter = |&it: &usize| equal == index + 3 && scan.text(it) == scan.text(index + 2);
        let rewrite =
            (index + 2..=last).filter(is_parameter).fold(rewrite, |all, it| match scan.text(it - 1) {
                name if name == scan.text(index + 1) => {
                    all.replace_all(it - 1, it, &format!("'{} {name}", scan.text(it)))
                }
                _ => all.before(it, "'"),
            });
        return Some(scan.lacks(index, index).suggest(rewrite.done()));
    }
    let is_constructor =
        scan.text(equal + 1).starts_with(char::is_uppercase) && matches!(scan.token(equal + 2), Bar | Of);
    ((is_constructor || scan.is(equal + 1, Bar)) && scan.is_blamed(equal + 1, equal + 2)).then(|| {
        scan.error(index, index, "`type` only abbreviates a type, and declares no constructors")
            .suggest(scan.respell(index, index, "datatype"))
    })
}

/// `Node Tree Int Tree` and `Node(tree, int, tree)` in a declaration.
fn constructor_fields(scan: &Scan, index: usize) -> Option<Diagnostic> {
    let start = scan.is(index, Datatype).then(|| scan.find(index, scan.line_end(index) + 1, Equal))?? + 1;
    let (mut rewrite, mut first) = (scan.rewrite("write `of`, and `*` between the types"), None);
    let last = scan.end_before(index, start, |_| false).max(scan.block_end(index, index + 1));
    for name in scan
        .outside_brackets(start)
        .take_while(|&it| it <= last)
        .filter(|&it| scan.is(it, Name) && matches!(scan.before(it), Bar | Equal))
    {
        for (position, (_, end)) in [(name, name)]
            .into_iter()
            .chain(scan.atoms(name + 1))
            .enumerate()
            .take(scan.atoms(name + 1).len())
        {
            first.get_or_insert(name);
            rewrite = rewrite.after(
                end,
                &format!(
                    " {}{}",
                    if position == 0 { "of" } else { "*" },
                    if scan.touches_next(end) { " " } else { "" }
                ),
            );
        }
    }
    let name = first.filter(|&name| scan.is_blamed(name, last))?;
    Some(scan.error(name, name + 1, "a constructor's argument is declared with `of`").guess([rewrite.done()]))
}

/// `Node l x r` as a pattern.
fn curried_pattern(scan: &Scan, index: usize) -> Option<Diagnostic> {
    let atoms = Some(scan.text(index))
        .filter(|name| name.starts_with(char::is_uppercase))
        .map(|_| scan.atoms(index + 1))?;
    let &[(first, _), .., (_, last)] = &atoms[..] else { return None };
    let is_pattern = || {
        scan.syntax
            .patterns
            .iter()
            .any(|it| matches!(it.kind, Pat::Construct(name, _) if name == scan.span(index)))
    };
    (scan.is_blamed(index, last) && is_pattern()).then(|| {
        let rewrite = atoms[..atoms.len() - 1]
            .iter()
            .fold(scan.rewrite("write a tuple"), |it, atom| it.after(atom.1, ","));
        scan.error(index, last, "a constructor takes one argument")
            .guess([rewrite.parenthesise(first, last).done()])
    })
}

/// `p.x` and `t.1`.
fn field(scan: &Scan, dot: usize) -> Option<Diagnostic> {
    let is_selection =
        |it: usize| scan.is(it, Dot) && matches!(scan.token(it + 1), Name | Int) && scan.touches_next(it);
    (scan.is_stuck_at(dot) && is_selection(dot) && scan.before(dot).ends_expression()).then_some(())?;
    // Where there is a `.0`, components are not counted from 1.
    (scan.is(dot + 1, Name) || !scan.source.text().contains(".0")).then_some(())?;
    let (first, end) = (scan.operand_start(dot - 1), (dot..).step_by(2).find(|&it| !is_selection(it))?);
    // `List.nth` names a module's function.
    scan.word(first).is_none_or(|word| !word.starts_with(char::is_uppercase)).then_some(())?;
    let operand = if scan.skip(first) == dot || scan.is(first + 1, Dot) {
        scan.slice(first, dot - 1).to_owned()
    } else {
        format!("({})", scan.slice(first, dot - 1))
    };
    let select = |text: std::string::String, label: usize| match scan.text(label) {
        "contents" => format!("!{text}"),
        "length" if !scan.source.text().contains("length =") => format!("(length {text})"),
        name => format!("#{name} {text}"),
    };
    let is_indexed = matches!(scan.token(end), Dot | OpenBracket) && scan.touches_next(end - 1);
    let selection = |first: usize, operand| {
        let text = (dot + 1..end).step_by(2).fold(operand, select);
        scan.respell(first, end - 1, &if is_indexed { format!("({text})") } else { text })
    };
    // OCaml reads `!p.x` as a field of `!p`.
    let of_contents = (scan.before(first) == Bang).then(|| selection(first - 1, format!("!{operand}")));
    let error = scan.error(dot, dot + 1, format!("a field is read as in `#{} record`", scan.text(dot + 1)));
    Some(error.guess(of_contents.into_iter().chain([selection(first, operand)])))
}

/// `a[i]`, which reads as `a` applied to a list.
fn index(scan: &Scan, opener: usize) -> Option<Diagnostic> {
    (scan.is(opener, OpenBracket) && scan.callee(opener).is_some() && scan.touches_next(opener - 1))
        .then_some(())?;
    let [(_, last)] = scan.items(opener, Comma)?[..] else { return None };
    (last > opener && scan.is_line_blamed(opener)).then(|| {
        let rewrite = scan.rewrite("write `.(…)`").replace(opener, ".(").replace(last + 1, ")");
        scan.error(opener, last + 1, "an array's element is written `a.(i)`").guess([rewrite.done()])
    })
}

/// `[1; 2]` and `{x = 1; y = 2}`.
fn semicolons(scan: &Scan, opener: usize) -> Option<Diagnostic> {
    let is_field =
        |it: usize| scan.is(it, Name) && matches!(scan.token(it + 1), Equal | Colon | Arrow | MapsTo);
    (scan.is(opener, OpenBracket) || (scan.is(opener, OpenBrace) && is_field(opener + 1))).then_some(())?;
    let items = scan.items(opener, Semicolon).filter(|items| items.len() > 1)?;
    let closer = items[items.len() - 1].1 + 1;
    let are_fields = items.iter().all(|&(first, _)| first == closer || is_field(first));
    ((scan.is(opener, OpenBracket) || are_fields) && scan.is_blamed(opener, closer)).then(|| {
        let separators =
            items[1..].iter().map(|&(first, _)| (first - 1, if first == closer { "" } else { "," }));
        let rewrite =
            separators.fold(scan.rewrite("write `,`"), |it, (semicolon, comma)| it.replace(semicolon, comma));
        let what = if scan.is(opener, OpenBracket) { "items" } else { "fields" };
        scan.error(
            items[1].0 - 1,
            items[1].0 - 1,
            format!("{what} are separated by `,`, and `;` runs one thing after another"),
        )
        .guess([rewrite.done()])
    })
}

/// `{x: 1, "y": 2}`.
fn record_colons(scan: &Scan, opener: usize) -> Option<Diagnostic> {
    let is_field = |it: usize| matches!(scan.token(it), Name | String) && scan.is(it + 1, Colon);
    let fields = scan.items(opener, Comma).filter(|_| scan.is(opener, OpenBrace) && is_field(opener + 1))?;
    (fields.iter().all(|it| is_field(it.0) || it.0 > it.1)
        && !scan.is_in_type(opener)
        && scan.is_blamed(opener, scan.skip(opener) - 1))
    .then(|| {
        let fields = fields.iter().filter(|it| it.0 <= it.1);
        let rewrite = fields.fold(scan.rewrite("write `=`"), |all, it| {
            all.replace_all(it.0, it.0 + 1, &format!("{} =", scan.text(it.0).trim_matches('"')))
        });
        scan.error(opener + 2, opener + 2, "a field gets its value with `=`, and its type with `:`")
            .guess([rewrite.done()])
    })
}

/// `let a, b = 1, 2`, and the same in `match` and its arms.
fn bare_tuple(scan: &Scan, comma: usize) -> Option<Diagnostic> {
    (scan.is(comma, Comma) && scan.is_stuck_at(comma) && scan.before(comma).ends_expression())
        .then_some(())?;
    let first = scan.expression_start(comma);
    let is_pattern = matches!(scan.before(first), Let | Fn | Of | With | Bar);
    (is_pattern
        || matches!(scan.before(first), Equal | Case | Match | In | Return | Arrow | FatArrow | Then | Else)
        || scan.token(first) != Name
        || scan.is(first + 1, Comma))
    .then_some(())?;
    let mut last = comma - 1;
    while scan.is(last + 1, Comma) {
        last = scan.end_before(first, last + 2, |it| {
            matches!(scan.token(it), Semicolon | Arrow | FatArrow) || (is_pattern && scan.is(it, Equal))
        });
    }
    Some(
        scan.error(comma, comma, "a tuple needs parentheses").guess([scan
            .rewrite("add them")
            .before(first, "(")
            .after(last, ")")
            .done()]),
    )
}

/// `⟨1, 2⟩`, where there is no store.
fn angle_tuple(scan: &Scan, opener: usize) -> Option<Diagnostic> {
    let closer =
        scan.partner(opener).filter(|&it| scan.is(opener, OpenAngle) && scan.is_blamed(opener, it))?;
    let rewrite = scan.rewrite("write parentheses").replace(opener, "(").replace(closer, ")");
    (opener > 0 || !matches!(scan.before(closer), CloseBrace | CloseBracket | EmptySet)).then(|| {
        scan.error(opener, opener, "`⟨` starts a configuration, and a tuple is `(a, b)`")
            .guess([rewrite.done()])
    })
}

/// `[int]`, `int[]`, `List Int`, `list[int]` and `list<int>`.
fn container_type(scan: &Scan, index: usize) -> Option<Diagnostic> {
    let error = |last| {
        scan.error(index, last, "such a type is written `int list`, `int maybe`, `int array` or `int ref`")
    };
    let postfix = |first: usize, last: usize, end: usize, word: &str| -> Suggestion {
        scan.respell(index, end, &format!("{} {word}", scan.as_argument(first, last)))
    };

    if scan.is(index, OpenBracket) && scan.is_stuck_at(index) {
        let closer = scan.partner(index)?;
        let suggestion = if closer == index + 1 {
            scan.respell(index, closer, " array")
        } else {
            postfix(index + 1, closer - 1, closer, "list")
        };
        return Some(error(closer).guess([suggestion]));
    }
    let word = scan.text(index).to_lowercase().replace("optional", "maybe").replace("option", "maybe");
    (matches!(scan.token(index), Name | Ref)
        && Container::of_word(&word).is_some()
        && matches!(scan.before(index), Colon | Arrow | Of | Star | Equal | OpenParen)
        && scan.is_blamed(index, index + 1))
    .then_some(())?;
    let (first, last, end) = match scan.token(index + 1) {
        Less => scan.find(index, scan.line_end(index), Greater).map(|it| (index + 2, it - 1, it))?,
        OpenBracket => scan.partner(index + 1).map(|it| (index + 2, it - 1, it))?,
        Name | OpenParen => (index + 1, scan.skip(index + 1) - 1, scan.skip(index + 1) - 1),
        _ => return None,
    };
    Some(error(end).guess([postfix(first, last, end, &word)]))
}

fn unit_type(scan: &Scan, index: usize) -> Option<Diagnostic> {
    (scan.is_stuck_at(index) && scan.are(index, &[OpenParen, CloseParen])).then(|| {
        scan.error(index, index + 1, "the type of `()` is `unit`").guess([scan.respell(
            index,
            index + 1,
            "unit",
        )])
    })
}

/// Forms that take more than a change of spelling.
fn no_such_form(scan: &Scan, index: usize) -> Option<Diagnostic> {
    let (last, message, note) = if let Some(last) = scan.spells(index, "[|") {
        (last, "L3 has no array literals", "`array(n, v)` makes an array, and `a.(i) := v` writes to it")
    } else if let Some(last) = scan.spells(index, "..") {
        (last, "L3 has no `..`", "`for i = 1 to n do …` counts, and `range 1 n` is a list")
    } else if scan.are(index, &[Int, Dot, Int]) && scan.touches_next(index) {
        (index + 2, "L3 has no fractions", "its only numbers are `int`s")
    } else if scan.is_word(index, &["local"]) && matches!(scan.token(index + 1), Val | Fn) {
        (index, "L3 has no `local`", "write `let … in …` inside the definition that needs it")
    } else if scan.text(index) == "mutable" && scan.are(index + 1, &[Name, Colon]) {
        (index, "L3 has no `mutable`", "a field that can change holds a ref, as in `{n: int ref}`")
    } else if scan.is(index, For)
        && scan.is_stuck_at(index)
        && scan.is(index + 2, In)
        && !scan.starts_line(index)
    {
        (index, "L3 has no comprehensions", "`map` and `filter` make one list from another")
    } else if scan.are(index, &[OpenBrace, Name, With]) {
        (index + 2, "L3 has no `{r with …}`", "write all the fields of the new record")
    } else {
        return None;
    };
    Some(scan.error(index, last, message).note(note))
}

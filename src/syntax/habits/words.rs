//! Keywords and symbols that L3 spells another way.

use super::Rule;
use super::library::as_call;
use super::scan::Scan;
use crate::diagnostic::{Diagnostic, Suggestion};
use crate::syntax::{Token, plain_letters};

pub(super) const RULES: &[Rule] =
    &[latex, symbol, keyword, typeset_word, capitals, broken_word, joined_words];

/// Words that stand between two operands or statements.
const KEYWORDS: &[(&str, &str)] = &[
    ("andalso", "and"),
    ("orelse", "or"),
    ("elif", "else if"),
    ("elsif", "else if"),
    ("elseif", "else if"),
    ("par", "||"),
    ("catch", "with"),
];

/// Runs of tokens that are in no L3 program. A longer one comes before any that it starts with.
const SYMBOLS: &[(&str, &str)] = &[
    ("===", "="),
    ("!==", "<>"),
    ("=/=", "<>"),
    ("~=", "<>"),
    ("=<", "<="),
    ("/\\", "and"),
    ("\\/", "or"),
    ("&", "and"),
    ("←", ":="),
    ("≜", "="),
    ("≝", "="),
    ("≡", "="),
    ("⊤", "true"),
    ("⊥", "false"),
    ("□", "(+)"),
    (": =", ":="),
    ("! =", "!="),
    ("= >", "=>"),
    ("- >", "->"),
    ("− >", "->"),
    ("− →", "->"),
    ("= ⇒", "=>"),
    ("< =", "<="),
    ("> =", ">="),
    ("< >", "<>"),
    (": :", "::"),
    ("| |", "||"),
];

#[rustfmt::skip]
const LATEX: &[(&str, &str)] = &[
    ("lambda", "fn"), ("Rightarrow", "=>"), ("rightarrow", "->"), ("to", "->"), ("mapsto", "↦"),
    ("langle", "⟨"), ("rangle", "⟩"), ("emptyset", "∅"), ("geq", ">="), ("ge", ">="), ("leq", "<="),
    ("le", "<="), ("neq", "<>"), ("ne", "<>"), ("times", "*"), ("cdot", "*"), ("land", "and"),
    ("wedge", "and"), ("lor", "or"), ("vee", "or"), ("neg", "¬"), ("lnot", "¬"), ("parallel", "||"),
    ("|", "||"), ("oplus", "(+)"), ("{", "{"), ("}", "}"), ("#", "#"),
];

fn keyword(scan: &Scan, index: usize) -> Option<Diagnostic> {
    let word = scan.word(index)?;
    match word {
        "letrec" => return Some(scan.respelt(index, index, "let rec")),
        // In a store, where the checker does not see them.
        "tt" | "True" if scan.is_stuck_at(index) => return Some(scan.respelt(index, index, "true")),
        "ff" | "False" if scan.is_stuck_at(index) => return Some(scan.respelt(index, index, "false")),
        _ => {}
    }
    let &(_, ours) = KEYWORDS.iter().find(|(foreign, _)| *foreign == word)?;
    let follows_operand = scan.before(index).ends_expression() || scan.before(index) == Token::Semicolon;
    (follows_operand && scan.token(index + 1).starts_expression()).then(|| scan.respelt(index, index, ours))
}

fn symbol(scan: &Scan, index: usize) -> Option<Diagnostic> {
    scan.stuck?;
    let (last, ours) =
        SYMBOLS.iter().find_map(|&(foreign, ours)| Some((scan.spells(index, foreign)?, ours)))?;
    // Between ints, `&` is a bit operation.
    Some(if scan.text(index) == "&" {
        scan.lacks(index, last)
            .guess([scan.respell(index, last, ours)])
            .guess(as_call(scan, index, last, "bitand"))
    } else {
        scan.respelt(index, last, ours)
    })
}

/// A command such as `\geq` or `\text{if}`, which reads as the start of a function.
fn latex(scan: &Scan, index: usize) -> Option<Diagnostic> {
    (scan.text(index) == "\\" && scan.touches_next(index) && scan.stuck.is_some()).then_some(())?;
    let (command, is_parameter) =
        (scan.text(index + 1), matches!(scan.token(index + 2), Token::Arrow | Token::FatArrow | Token::Dot));
    let error = scan.error(index, index + 1, "this is LaTeX, not L3");
    if matches!(command, "text" | "mathsf" | "mathtt" | "mathbf" | "mathit" | "texttt" | "textbf")
        && scan.is(index + 2, Token::OpenBrace)
    {
        let closer = scan.partner(index + 2)?;
        return Some(error.suggest(scan.respell(index, closer, scan.slice(index + 3, closer - 1))));
    }
    let &(_, ours) = LATEX.iter().find(|(foreign, _)| *foreign == command && !is_parameter)?;
    Some(error.suggest(scan.respell(index, index + 1, ours)))
}

/// A word with ligatures or mathematical letters, as a PDF gives it.
fn typeset_word(scan: &Scan, index: usize) -> Option<Diagnostic> {
    let word = scan.word(index).filter(|word| !word.is_ascii())?;
    let plain = plain_letters(word);
    let is_known = Token::of_word(&plain) != Token::Name
        || scan.is_defined(&plain)
        || matches!(&*plain, "fi" | "ff" | "^");
    (plain != word && (is_known || plain.starts_with('λ'))).then(|| {
        scan.error(index, index, format!("`{word}` is typeset: its characters are not those of `{plain}`"))
            .suggest(Suggestion::respell(scan.span(index), &plain))
    })
}

/// `IF c THEN …`. All change together, since one `if` without its `then` would be no improvement.
fn capitals(scan: &Scan, index: usize) -> Option<Diagnostic> {
    let is_keyword =
        |&it: &usize| scan.word(it).is_some_and(|word| Token::of_word(&word.to_lowercase()) != Token::Name);
    let is_constant = matches!(&*scan.word(index)?.to_lowercase(), "true" | "false" | "inl" | "inr");
    (is_keyword(&index) && !is_constant).then(|| {
        let keywords = (index..scan.syntax.lexemes.len()).filter(is_keyword);
        let rewrite = keywords.fold(scan.rewrite("write small letters"), |all, it| {
            all.replace(it, &scan.text(it).to_lowercase())
        });
        scan.error(index, index, "keywords are written in small letters").guess([rewrite.done()])
    })
}

/// `l 1` for `l1`, as a PDF gives a subscript.
fn broken_word(scan: &Scan, index: usize) -> Option<Diagnostic> {
    let whole = scan.word(index)?.to_owned() + scan.text(index + 1);
    let is_known = scan.is_defined(&whole) || Token::of_word(&whole) != Token::Name;
    (is_known && !scan.starts_line(index + 1)).then(|| {
        scan.error(index, index + 1, format!("a space has broken `{whole}` in two")).guess([scan.respell(
            index,
            index + 1,
            &whole,
        )])
    })
}

/// `thenx`.
fn joined_words(scan: &Scan, index: usize) -> Option<Diagnostic> {
    let word = scan.word(index).filter(|_| scan.stuck.is_some())?;
    let is_known = |rest: &str| scan.is_defined(rest) || rest.parse::<u64>().is_ok();
    let (keyword, _) = Token::RESERVED.iter().find(|it| word.strip_prefix(it.0).is_some_and(is_known))?;
    let apart = format!("{keyword} {}", &word[keyword.len()..]);
    Some(
        scan.error(index, index, format!("`{word}` is not defined"))
            .guess([scan.respell(index, index, &apart)]),
    )
}

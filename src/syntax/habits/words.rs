//! Keywords and symbols that L3 spells another way.

use super::Rule;
use super::scan::Scan;
use crate::diagnostic::{Diagnostic, Suggestion};
use crate::syntax::{Token, plain_letters};

pub(super) const RULES: &[Rule] = &[latex, symbol, keyword, typeset_word];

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
    ("⊤", "true"),
    ("⊥", "false"),
    ("□", "(+)"),
    (": =", ":="),
    ("! =", "!="),
    ("= >", "=>"),
    ("- >", "->"),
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
    if word == "letrec" {
        return Some(scan.respelt(index, index, "let rec"));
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
        scan.lacks(index, last).guess([scan.respell(index, last, ours)])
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

/// A word with ligatures or mathematical letters, as a PDF gives it, or a keyword in capitals.
fn typeset_word(scan: &Scan, index: usize) -> Option<Diagnostic> {
    let word = scan.word(index)?;
    let (plain, span) = (plain_letters(word), scan.span(index));
    let is_keyword = |word: &str| Token::of_word(word) != Token::Name;
    if plain != word
        && (is_keyword(&plain)
            || scan.is_defined(&plain)
            || matches!(&*plain, "fi" | "ff" | "^")
            || plain.starts_with('λ'))
    {
        let error = Diagnostic::error(
            span,
            format!("`{word}` is typeset: its characters are not those of `{plain}`"),
        );
        return Some(error.suggest(Suggestion::respell(span, &plain)));
    }
    let lower = word.to_lowercase();
    let is_constant = matches!(Token::of_word(&lower), Token::True | Token::False | Token::Inl | Token::Inr);
    (is_keyword(&lower) && !is_constant).then(|| {
        Diagnostic::error(span, "keywords are written in small letters")
            .guess([Suggestion::respell(span, &lower)])
    })
}

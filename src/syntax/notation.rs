//! Notation that is also a run of ordinary tokens, and so is recognised by its place: `λx. e` and `{l 7→ 0}`.
//!
//! `λx` is a good name, and `7 →` may end a pattern. Each is read as notation only where it can be nothing else.

use super::token::match_brackets;
use super::{Lexeme, Token};
use crate::source::Span;

const LAMBDA: char = 'λ';

pub(super) fn read_notation(text: &str, lexemes: &mut Vec<Lexeme>) {
    if text.contains(LAMBDA) && are_all_lambdas(text, lexemes) {
        *lexemes = lexemes.iter().flat_map(|&lexeme| split_lambda(text, lexeme)).flatten().collect();
    }
    if lexemes.windows(2).any(|pair| is_maps_to(text, pair[0], pair[1])) {
        join_maps_to(text, lexemes);
    }
}

fn starts_with_lambda(text: &str, lexeme: Lexeme) -> bool {
    lexeme.token == Token::Name && text[lexeme.span.range()].starts_with(LAMBDA)
}

/// Whether every name that starts with `λ` goes on to parameters, perhaps a type, and a `.`. No definition does,
/// so none of them can be a name.
fn are_all_lambdas(text: &str, lexemes: &[Lexeme]) -> bool {
    use Token::*;
    let partners = match_brackets(lexemes);
    let reaches_dot = |start: usize| {
        let (mut index, mut is_in_type) = (start + 1, false);
        loop {
            match lexemes[index].token {
                Dot => return start == 0 || lexemes[start - 1].token != Hash,
                Colon => is_in_type = true,
                Name if !starts_with_lambda(text, lexemes[index]) => {}
                Arrow | Star | Plus | Ref if is_in_type => {}
                OpenParen | OpenBrace if let Some(closer) = partners[index] => index = closer as usize,
                _ => return false,
            }
            index += 1;
        }
    };
    (0..lexemes.len()).filter(|&index| starts_with_lambda(text, lexemes[index])).all(reaches_dot)
}

fn split_lambda(text: &str, lexeme: Lexeme) -> [Option<Lexeme>; 2] {
    if !starts_with_lambda(text, lexeme) {
        return [Some(lexeme), None];
    }
    let middle = lexeme.span.start + LAMBDA.len_utf8() as u32;
    let (keyword, name) = (Span { end: middle, ..lexeme.span }, Span { start: middle, ..lexeme.span });
    let token = Token::of_word(&text[name.range()]);
    let parameter = Lexeme { token, span: name, starts_line: false, column: lexeme.column + 1, ..lexeme };
    [Some(Lexeme { token: Token::Fn, span: keyword, ..lexeme }), (middle < name.end).then_some(parameter)]
}

fn is_maps_to(text: &str, seven: Lexeme, arrow: Lexeme) -> bool {
    arrow.token == Token::Arrow && &text[seven.span.range()] == "7"
}

/// A PDF gives `↦` as `7→`. A cell of a store starts the text, or follows `{` or `,`, where no arm can.
fn join_maps_to(text: &str, lexemes: &mut Vec<Lexeme>) {
    let mut joined = Vec::<Lexeme>::with_capacity(lexemes.len());
    for &lexeme in lexemes.iter() {
        if let [earlier @ .., name, seven] = &mut joined[..]
            && name.token == Token::Name
            && is_maps_to(text, *seven, lexeme)
            && earlier.last().is_none_or(|it| matches!(it.token, Token::OpenBrace | Token::Comma))
        {
            (seven.token, seven.span) = (Token::MapsTo, seven.span.to(lexeme.span));
        } else {
            joined.push(lexeme);
        }
    }
    *lexemes = joined;
}

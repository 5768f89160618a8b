//! Tokens whose role depends on the whole text. The parser looks only a little way ahead, so they are
//! told apart before it starts.

use rustc_hash::FxHashSet;

use super::lexer::Lexed;
use super::token::match_brackets;
use super::{Lexeme, Token};
use crate::source::Source;

/// Marks each `exception` that starts a declaration, and the `|-` and the `:` of a typing judgement.
pub(super) fn retag(source: &Source, lexed: &mut Lexed) {
    exceptions(source, &mut lexed.lexemes);
    if let Some(index) = turnstile(&lexed.lexemes) {
        if lexed.lexemes[index].token == Token::Bar {
            let dash = lexed.lexemes.remove(index + 1);
            let bar = &mut lexed.lexemes[index];
            (bar.token, bar.span) = (Token::Turnstile, bar.span.to(dash.span));
            lexed.first_broken = lexed.first_broken.map(|broken| broken - usize::from(broken > index));
        }
        if let Some(colon) = colon_before_type(&lexed.lexemes).filter(|&colon| colon > index) {
            lexed.lexemes[colon].token = Token::HasType;
        }
    }
}

/// A program that has a name `exception` binds it before it uses it, unless the binding is recursive.
fn exceptions(source: &Source, lexemes: &mut [Lexeme]) {
    let before = |index: usize| index.checked_sub(1).map(|index| lexemes[index].token);
    let mut places: Vec<_> =
        (0..lexemes.len()).filter(|&it| &source[lexemes[it].span] == "exception").collect();
    let is_label = |index: usize| {
        use Token::*;
        matches!(
            (before(index), lexemes[index + 1].token),
            (Some(Hash), _) | (Some(OpenBrace), Colon) | (Some(OpenBrace | Comma), Equal)
        )
    };
    places.retain(|&index| !is_label(index));
    if places.is_empty() || places.iter().any(|&it| matches!(before(it), Some(Token::Func | Token::Datatype)))
    {
        return;
    }
    let partners = match_brackets(lexemes);
    for index in places {
        if !looks_like_declaration(source, lexemes, index) || is_being_bound(lexemes, &partners, index) {
            return;
        }
        lexemes[index].token = Token::Exception;
    }
}

fn looks_like_declaration(source: &Source, lexemes: &[Lexeme], index: usize) -> bool {
    let (word, name) = (lexemes[index], lexemes[index + 1]);
    let may_be_argument = !word.starts_line && {
        let before = lexemes[index - 1].token;
        before.ends_expression() || (before.starts_argument() && before.closer().is_none())
    };
    let is_cell = index > 0 && lexemes[index - 1].token == Token::Bang;
    name.token == Token::Name
        && !is_cell
        && !name.starts_line
        && (!may_be_argument || source[name.span].starts_with(char::is_uppercase))
}

/// Whether the word at `index` is a function's name or one of its parameters.
fn is_being_bound(lexemes: &[Lexeme], partners: &[Option<u32>], mut index: usize) -> bool {
    while let Some(before) = index.checked_sub(1) {
        index = match (lexemes[before].token, partners[before]) {
            (Token::Name | Token::Skip, _) => before,
            (Token::CloseParen, Some(opener)) => opener as usize,
            (token, _) => {
                return matches!(token, Token::Let | Token::Val | Token::Rec | Token::Fn | Token::Func);
            }
        };
    }
    false
}

/// The index of the `⊢` or `|-`, if nothing but a context comes before it.
pub(super) fn turnstile(lexemes: &[Lexeme]) -> Option<usize> {
    use Token::*;
    let index = match [0, 1].map(|index| lexemes.get(index).map(|it| it.token)) {
        [Some(EmptySet), _] => 1,
        [Some(OpenBrace), Some(CloseBrace)] => 2,
        [Some(Name), Some(Colon)] => lexemes.iter().position(|it| !it.token.is_part_of_type())?,
        _ => 0,
    };
    match lexemes[index..] {
        [Lexeme { token: Turnstile, .. }, ..] => Some(index),
        [bar @ Lexeme { token: Bar, .. }, dash @ Lexeme { token: Minus, .. }, ..] => {
            (bar.span.end == dash.span.start).then_some(index)
        }
        _ => None,
    }
}

/// The last colon outside brackets, if all that follows it could be a type.
fn colon_before_type(lexemes: &[Lexeme]) -> Option<usize> {
    let mut depth = 0;
    for (index, lexeme) in lexemes.iter().enumerate().rev().skip(1) {
        let opens_block =
            || lexemes[index + 1].token != Token::CloseBrace && lexemes[index + 2].token != Token::Colon;
        match lexeme.token {
            Token::Colon if depth == 0 => return Some(index),
            Token::CloseParen | Token::CloseBrace => depth += 1,
            Token::OpenParen | Token::OpenBrace if depth == 0 => return None,
            Token::OpenBrace if opens_block() => return None,
            Token::OpenParen | Token::OpenBrace => depth -= 1,
            token if token.is_part_of_type() => {}
            _ => return None,
        }
    }
    None
}

/// The names of the types that are declared with parameters.
pub(super) fn type_constructors<'s>(source: &'s Source, lexemes: &[Lexeme]) -> FxHashSet<&'s str> {
    use Token::*;
    let mut names = FxHashSet::default();
    for (index, _) in lexemes.iter().enumerate().filter(|(_, it)| matches!(it.token, Type | Datatype)) {
        let is_parameter = |it: &&Lexeme| matches!(it.token, TypeVariable | OpenParen | Comma | CloseParen);
        let length = lexemes[index + 1..].iter().take_while(is_parameter).count();
        if length > 0 {
            names.insert(&source[lexemes[index + 1 + length].span]);
        }
    }
    names
}

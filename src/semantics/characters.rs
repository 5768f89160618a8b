//! The predefined functions on the characters of strings. Each gives `None` for an argument of the wrong kind.

use super::Halt;
use super::term::{Form, Integer, Origin, Spelling, Term};
use crate::execution::{self, Cause};

/// Roughly what a list's cell and a string of one character take, as terms.
const BYTES_FOR_AN_ITEM: usize = 256;

pub fn size(string: &Term, origin: Origin) -> Option<Term> {
    Some(Term::leaf(Form::Int(Integer::Word(text(string)?.chars().count() as i64)), origin))
}

pub fn ord(string: &Term, origin: Origin) -> Option<Term> {
    let code = text(string)?.chars().next().map(|first| Form::Int(Integer::Word(first as i64)));
    Some(Term::leaf(code.unwrap_or(Form::Raise(Cause::IndexOutOfRange)), origin))
}

pub fn chr(code: &Term, origin: Origin) -> Option<Term> {
    let character = code.as_integer()?.to_index().and_then(|code| char::from_u32(code.try_into().ok()?));
    Some(Term::leaf(character.map_or(Form::Raise(Cause::IndexOutOfRange), one_character), origin))
}

pub fn explode(string: &Term, origin: Origin) -> Option<Result<Term, Halt>> {
    let (characters, item) = (text(string)?.chars(), Origin { ty: string.origin.ty, ..origin });
    let cons = |tail, character| {
        Term::new(Form::Cons(Spelling::Brackets), [Term::leaf(one_character(character), item), tail], origin)
    };
    let room = require_room(characters.clone().count() * BYTES_FOR_AN_ITEM, origin);
    Some(room.map(|()| characters.rfold(Term::leaf(Form::Nil(Spelling::Brackets), origin), cons)))
}

pub fn implode(mut list: &Term, origin: Origin) -> Option<Result<Term, Halt>> {
    let mut parts = Vec::new();
    while let (Form::Cons(_), [head, tail]) = (&list.form, &*list.parts) {
        parts.push(text(head)?);
        list = tail;
    }
    let Form::Nil(_) = list.form else { return None };
    // The string is copied once more, into its term.
    let room = require_room(2 * parts.iter().map(|part| part.len()).sum::<usize>(), origin);
    Some(room.map(|()| Term::leaf(Form::String(parts.concat().into()), origin)))
}

fn text(string: &Term) -> Option<&str> {
    if let Form::String(text) = &string.form { Some(text) } else { None }
}

fn one_character(character: char) -> Form {
    Form::String((&*character.encode_utf8(&mut [0; 4])).into())
}

fn require_room(bytes: usize, origin: Origin) -> Result<(), Halt> {
    execution::has_room_for(bytes).then_some(()).ok_or(Halt::Failed(Cause::OutOfMemory, origin.span))
}

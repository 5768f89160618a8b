//! Reads values back from the text that the VM has printed for them.
//!
//! The type says what comes next, so only words, strings and square brackets matter. Nothing here depends on how
//! the compiler lays values out.

use std::rc::Rc;

use num_bigint::BigInt;
use rustc_hash::FxHashSet;

use crate::semantics::term::{Form, Origin, Spelling, Term, memory_is_full};
use crate::source::Span;
use crate::stack::with_room;
use crate::types::tree::{Side, Tag};
use crate::types::{EXN, Type, TypeId, Types};

const PUNCTUATION: [char; 9] = [' ', '\n', ',', '(', ')', '{', '}', '=', '|'];

/// Whether printing a value of this type tells all about it. Two exceptions can have the same name.
pub fn is_plain(ty: TypeId, types: &Types) -> bool {
    let (mut pending, mut seen) = (vec![ty], FxHashSet::default());
    while let Some(ty) = pending.pop() {
        match &types[ty] {
            Type::Function(..) | Type::Ref(_) | Type::Array(_) | Type::Data(EXN, _) => return false,
            _ if !seen.insert(ty) => {}
            Type::Data(datatype, arguments) => {
                let constructors = types.datatypes[*datatype].constructors.iter();
                pending.extend(
                    constructors.filter_map(|&constructor| types.argument_of(constructor, arguments)),
                );
            }
            other => pending.extend(other.parts()),
        }
    }
    true
}

/// Its methods give `None` if memory runs out.
pub struct Report<'a> {
    pub rest: &'a str,
    pub types: &'a Types,
    /// The place that the values are said to come from.
    pub span: Span,
}

impl<'a> Report<'a> {
    /// What is in a ref or an array of plain values.
    pub fn contents(&mut self, ty: TypeId) -> Option<Vec<Term>> {
        match self.types[ty] {
            Type::Array(element) => self.items(element),
            Type::Ref(contents) => {
                self.word();
                Some(vec![self.value(contents)?])
            }
            _ => unreachable!("only refs and arrays have contents"),
        }
    }

    /// Takes this character, if it is next.
    pub fn takes(&mut self, wanted: char) -> bool {
        self.rest.trim_start_matches(PUNCTUATION).strip_prefix(wanted).map(|rest| self.rest = rest).is_some()
    }

    pub fn value(&mut self, ty: TypeId) -> Option<Term> {
        if memory_is_full() {
            return None;
        }
        let (types, origin) = (self.types, Origin::new(self.span, ty));
        let mut part = |ty| with_room(|| self.value(ty));
        let (form, parts) = match &types[ty] {
            Type::Tuple(components) => {
                (Form::Tuple, components.iter().map(|&ty| part(ty)).collect::<Option<_>>()?)
            }
            Type::Record(fields) => {
                let field = |&(_, ty): &(_, TypeId)| {
                    self.word();
                    with_room(|| self.value(ty))
                };
                let labels = fields.iter().map(|field| field.0.clone()).collect();
                (Form::Record(labels), fields.iter().map(field).collect::<Option<_>>()?)
            }
            &Type::List(item) => {
                let prepend = |rest, item| Term::new(Form::Cons(Spelling::Brackets), [item, rest], origin);
                let nil = Term::leaf(Form::Nil(Spelling::Brackets), origin);
                return Some(self.items(item)?.into_iter().rfold(nil, prepend));
            }
            Type::String => (Form::String(self.string()), vec![]),
            _ => self.starting_with_word(ty)?,
        };
        Some(Term::new(form, parts, origin))
    }

    fn starting_with_word(&mut self, ty: TypeId) -> Option<(Form, Vec<Term>)> {
        let (types, word) = (self.types, self.word());
        let (tag, argument) = match &types[ty] {
            Type::Int => {
                let number: BigInt = word.parse().expect("the VM has printed an integer");
                return Some((Form::Int(number.into()), vec![]));
            }
            Type::Bool => return Some((Form::Bool(word == "true"), vec![])),
            Type::Unit | Type::Proc => return Some((Form::Skip, vec![])),
            &Type::Sum(left, right) => {
                let (side, ty) = if word == "inl" { (Side::Left, left) } else { (Side::Right, right) };
                return Some((Form::Inject(side), vec![with_room(|| self.value(ty))?]));
            }
            &Type::Maybe(item) if word == "just" => (Tag::Just, Some(item)),
            Type::Maybe(_) => (Tag::Nothing, None),
            Type::Data(datatype, arguments) => {
                let mut constructors = types.datatypes[*datatype].constructors.iter();
                let named = constructors.find(|&&constructor| *types.constructors[constructor].name == *word);
                let &constructor = named.expect("the VM has printed a constructor");
                (Tag::Declared(constructor), types.argument_of(constructor, arguments))
            }
            _ => unreachable!("the type is plain, and has a value"),
        };
        let Some(argument) = argument else { return Some((Form::Constructor(tag), vec![])) };
        let origin = Origin::new(self.span, types.intern(Type::Function(argument, ty)));
        Some((
            Form::Apply,
            vec![Term::leaf(Form::Constructor(tag), origin), with_room(|| self.value(argument))?],
        ))
    }

    fn items(&mut self, ty: TypeId) -> Option<Vec<Term>> {
        self.takes('[');
        std::iter::from_fn(|| (!self.takes(']')).then(|| with_room(|| self.value(ty)))).collect()
    }

    fn word(&mut self) -> &'a str {
        let text = self.rest.trim_start_matches(PUNCTUATION);
        let end = text.find(|next| next == ']' || PUNCTUATION.contains(&next)).unwrap_or(text.len());
        self.rest = &text[end..];
        &text[..end]
    }

    fn string(&mut self) -> Rc<str> {
        self.takes('"');
        let (mut characters, mut text) = (self.rest.chars(), String::new());
        while let Some(character) = characters.next().filter(|&character| character != '"') {
            text.extend(match (character == '\\').then(|| characters.next()) {
                None => Some(character),
                Some(Some('n')) => Some('\n'),
                Some(Some('t')) => Some('\t'),
                Some(escaped) => escaped,
            });
        }
        self.rest = characters.as_str();
        text.into()
    }
}

//! Types as text, with the fewest parentheses.

use rustc_hash::FxHashMap;

use super::{Type, TypeId, Types};
use crate::stack::with_room;

/// Where a message cuts a type short, in bytes.
const BRIEF: usize = 160;

impl Types {
    pub fn display(&self, id: TypeId) -> String {
        TypeNamer::default().display(self, id)
    }
}

/// Displays several types so that an open type has one name in all of them.
#[derive(Clone, Debug, Default)]
pub struct TypeNamer {
    names: FxHashMap<u32, usize>,
}

impl TypeNamer {
    pub fn display(&mut self, types: &Types, id: TypeId) -> String {
        self.write(types, id, usize::MAX)
    }

    /// Like [`Self::display`], with `…` for the rest of a long type.
    pub fn brief(&mut self, types: &Types, id: TypeId) -> String {
        self.write(types, id, BRIEF)
    }

    fn write(&mut self, types: &Types, id: TypeId, room: usize) -> String {
        let mut writer = Writer { types, namer: self, text: String::new(), room };
        writer.ty(id, Level::Function);
        if writer.text.len() > room {
            writer.text.truncate(writer.text.floor_char_boundary(room));
            writer.text.push('…');
        }
        writer.text
    }

    /// `'a` to `'z`, then `'a1` and so on.
    fn name(&mut self, open: u32) -> String {
        let next = self.names.len();
        let index = *self.names.entry(open).or_insert(next);
        let letter = char::from(b'a' + (index % 26) as u8);
        if index < 26 { format!("'{letter}") } else { format!("'{letter}{}", index / 26) }
    }
}

/// Loosest first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Function,
    Sum,
    Product,
    Atom,
}

struct Writer<'a> {
    types: &'a Types,
    namer: &'a mut TypeNamer,
    text: String,
    room: usize,
}

impl Writer<'_> {
    fn ty(&mut self, id: TypeId, loosest: Level) {
        let level = match self.types[id] {
            Type::Function(..) => Level::Function,
            Type::Sum(..) => Level::Sum,
            Type::Tuple(_) => Level::Product,
            _ => Level::Atom,
        };
        let (open, close) = if level < loosest { ("(", ")") } else { ("", "") };
        self.text += open;
        if self.text.len() <= self.room {
            with_room(|| self.bare(id));
        }
        self.text += close;
    }

    fn bare(&mut self, id: TypeId) {
        match &self.types[id] {
            Type::Int => self.text += "int",
            Type::Bool => self.text += "bool",
            Type::Unit => self.text += "unit",
            Type::String => self.text += "string",
            Type::Proc => self.text += "proc",
            Type::Error => self.text += "?",
            Type::Open(_) if let Some(abbreviation) = self.types.abbreviation(id) => {
                self.text += &abbreviation.name
            }
            Type::Open(open) => self.text += &self.namer.name(*open),
            Type::Data(datatype) => self.text += &self.types.datatypes[*datatype].name,
            Type::Ref(content) => self.before(*content, Level::Atom, " ref"),
            Type::Array(content) => self.before(*content, Level::Atom, " array"),
            Type::List(content) => self.before(*content, Level::Atom, " list"),
            Type::Maybe(content) => self.before(*content, Level::Atom, " maybe"),
            Type::Function(argument, result) => {
                self.before(*argument, Level::Sum, " -> ");
                self.ty(*result, Level::Function);
            }
            Type::Sum(left, right) => {
                self.before(*left, Level::Product, " + ");
                self.ty(*right, Level::Sum);
            }
            Type::Tuple(components) => {
                for (index, &component) in components.iter().enumerate() {
                    self.text += if index == 0 { "" } else { " * " };
                    self.ty(component, Level::Atom);
                }
            }
            Type::Record(fields) => {
                self.text += "{";
                for (index, (label, field)) in fields.iter().enumerate() {
                    self.text.extend([if index == 0 { "" } else { ", " }, label, ": "]);
                    self.ty(*field, Level::Function);
                }
                self.text += "}";
            }
        }
    }

    fn before(&mut self, id: TypeId, loosest: Level, suffix: &str) {
        self.ty(id, loosest);
        self.text += suffix;
    }
}

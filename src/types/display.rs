//! Types as text, with the fewest parentheses.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Name, Type, TypeId, TypeVariableId, Types};
use crate::stack::with_room;

/// Where a message cuts a type short, in bytes.
const BRIEF: usize = 160;

impl Types {
    pub fn display(&self, id: TypeId) -> String {
        TypeNamer::default().display(self, id)
    }

    /// A declared type's name after its parameters: `('a, 'b) either`.
    pub fn head(&self, name: &str, parameters: &[TypeVariableId]) -> String {
        match &Vec::from_iter(parameters.iter().filter_map(|&it| self.variables[it].name.as_deref()))[..] {
            [] => name.to_owned(),
            [only] => format!("{only} {name}"),
            several => format!("({}) {name}", several.join(", ")),
        }
    }
}

/// Displays several types so that an open type or a type variable has one name in all of them.
#[derive(Clone, Debug, Default)]
pub struct TypeNamer {
    names: FxHashMap<TypeId, String>,
    /// The names given so far, without their quotes.
    taken: FxHashSet<String>,
    /// Those of them that the program wrote. It can write one name for several variables, in scopes apart.
    written: FxHashSet<Name>,
    /// How many of `a`, `b`, … have been tried.
    tried: usize,
}

impl TypeNamer {
    pub fn display(&mut self, types: &Types, id: TypeId) -> String {
        self.write(types, id, usize::MAX)
    }

    /// Like [`Self::display`], with `…` for the rest of a long type.
    pub fn brief(&mut self, types: &Types, id: TypeId) -> String {
        self.write(types, id, BRIEF)
    }

    /// Lets the type variables in a type keep the names that the program wrote, where those are still free.
    pub fn reserve(&mut self, types: &Types, id: TypeId) {
        let (mut pending, mut seen) = (vec![id], FxHashSet::default());
        while let Some(id) = pending.pop() {
            if let Type::Variable(variable) = types[id]
                && let Some(name) = &types.variables[variable].name
                && !self.names.contains_key(&id)
                && (self.taken.insert(name.trim_start_matches('\'').into()) || self.written.contains(name))
            {
                self.written.insert(name.clone());
                self.names.insert(id, name.to_string());
            }
            let parts = types.abbreviation(id).map_or_else(|| types[id].parts(), |it| it.arguments.clone());
            pending.extend(parts.into_iter().filter(|&part| types.has_variable(part) && seen.insert(part)));
        }
    }

    fn write(&mut self, types: &Types, id: TypeId, room: usize) -> String {
        self.reserve(types, id);
        let mut writer = Writer { types, namer: self, text: String::new(), room };
        writer.ty(id, Level::Function);
        if writer.text.len() > room {
            writer.text.truncate(writer.text.floor_char_boundary(room));
            writer.text.push('…');
        }
        writer.text
    }

    /// `'a` to `'z`, then `'a1` and so on.
    fn name(&mut self, id: TypeId, quotes: &str) -> &str {
        while !self.names.contains_key(&id) {
            let (letter, round) = (char::from(b'a' + (self.tried % 26) as u8), self.tried / 26);
            let name = if round == 0 { letter.to_string() } else { format!("{letter}{round}") };
            self.tried += 1;
            if self.taken.insert(name.clone()) {
                self.names.insert(id, format!("{quotes}{name}"));
            }
        }
        &self.names[&id]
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
                self.applied(&abbreviation.arguments, &abbreviation.name)
            }
            Type::Variable(variable) if self.types.variables[*variable].has_equality => {
                self.text += self.namer.name(id, "''")
            }
            Type::Open(_) | Type::Variable(_) => self.text += self.namer.name(id, "'"),
            Type::Data(datatype, arguments) => self.applied(arguments, &self.types.datatypes[*datatype].name),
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

    /// `t`, `int t` or `(int, bool) t`.
    fn applied(&mut self, arguments: &[TypeId], name: &str) {
        match arguments {
            [] => {}
            [only] => self.before(*only, Level::Atom, " "),
            [earlier @ .., last] => {
                self.text += "(";
                earlier.iter().for_each(|argument| self.before(*argument, Level::Function, ", "));
                self.before(*last, Level::Function, ") ");
            }
        }
        self.text += name;
    }

    fn before(&mut self, id: TypeId, loosest: Level, suffix: &str) {
        self.ty(id, loosest);
        self.text += suffix;
    }
}

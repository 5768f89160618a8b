//! What locations, constructors and predefined functions are called, and names that clash with none of a program's.

use std::borrow::Cow;
use std::cell::RefCell;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::semantics::term::{Form, Location, Term};
use crate::semantics::world::{Cells, Snapshot};
use crate::source::{Source, Span};
use crate::types::tree::{Bitwise, Kind, Predefined, Program, Tag};
use crate::types::{LabelOrders, Name, Type, TypeId, TypeNamer, Types, library_names, predefined_names};

pub struct Names<'a> {
    pub types: &'a Types,
    label_orders: &'a LabelOrders,
    cells: FxHashMap<Location, Name>,
    /// The cells that are named after their variables, in the store that is being written.
    christened: RefCell<FxHashMap<Location, Name>>,
    /// The `let`s that are written with an `end`.
    ends: FxHashSet<Span>,
    /// The names that no binder in a term gives a meaning to, so that substitution can carry them under one.
    globals: FxHashSet<Name>,
    /// Every name that the program uses.
    taken: FxHashSet<&'a str>,
    /// With a number after it, this names a location that the program made.
    prefix: String,
    /// Gives an open type one name wherever it is written.
    namer: RefCell<TypeNamer>,
}

impl<'a> Names<'a> {
    pub fn new(program: &'a Program, cells: &Cells) -> Self {
        let unbound = program.nodes.iter().filter_map(|node| match &node.kind {
            Kind::Unbound(name) => Some(&**name),
            _ => None,
        });
        let globals: Vec<_> = unbound.chain(program.types.constructors.iter().map(|it| &*it.name)).collect();
        let variables = program.variables.iter().map(|variable| &*variable.name);
        let taken: FxHashSet<_> = variables.chain(globals.iter().copied()).collect();
        let is_numbered = |prefix: &str| {
            taken.iter().filter_map(|name| name.strip_prefix(prefix)).any(|rest| rest.parse::<u32>().is_ok())
        };
        let mut prefix = String::from(if is_numbered("l") { "loc" } else { "l" });
        while is_numbered(&prefix) {
            prefix.push('_');
        }
        let globals = predefined_names()
            .chain(library_names())
            .map(Name::from)
            .chain(globals.into_iter().map(Name::from));
        let globals = globals.chain(cells.iter().map(|(name, _)| name.clone())).collect();
        let cells =
            cells.iter().filter_map(|(name, cell)| Some((cell.as_location()?, name.clone()))).collect();
        let names = Self {
            types: &program.types,
            label_orders: &program.label_orders,
            cells,
            christened: RefCell::default(),
            ends: FxHashSet::default(),
            globals,
            taken,
            prefix,
            namer: RefCell::default(),
        };
        // So that the program's own type reads as `l3 check` prints it.
        names.ty(program.nodes[program.body].ty);
        for written in program.types.variables.indices() {
            names.namer.borrow_mut().reserve(names.types, names.types.intern(Type::Variable(written)));
        }
        names
    }

    /// Keeps the `end` of each `let` that has one in the source.
    pub fn with_ends(self, program: &Program, source: &Source) -> Self {
        let closed = program.nodes.iter().filter(|node| match node.kind {
            Kind::Let { body, .. } | Kind::LetRec { body, .. } => {
                let after_body = program.nodes[body].span.end as usize..node.span.end as usize;
                source.text().get(after_body).is_some_and(|text| text.ends_with("end"))
            }
            _ => false,
        });
        Self { ends: closed.map(|node| node.span).collect(), ..self }
    }

    pub fn has_end(&self, term: &Term) -> bool {
        match term.form {
            Form::Let(_) => self.ends.contains(&term.span()),
            // A call puts a `let rec` around its body, and only the functions remember where that comes from.
            Form::LetRec(_) => self.ends.contains(&term.parts[0].span()),
            _ => false,
        }
    }

    /// From now on, locations have the names that they have in this store.
    pub fn adopt(&self, store: &Snapshot) {
        let named = store.slots.iter().filter_map(|(location, slot)| Some((*location, slot.name.clone()?)));
        self.christened.replace(named.collect());
    }

    pub fn ty(&self, ty: TypeId) -> String {
        self.namer.borrow_mut().display(self.types, ty)
    }

    /// For a type whose spelling the tree does not keep: its labels come as the program first writes them.
    pub fn as_declared(&self, ty: TypeId) -> TypeId {
        self.label_orders.arrange(self.types, ty, &[])
    }

    pub fn location(&self, location: Location) -> Cow<'_, str> {
        match self.cells.get(&location) {
            Some(name) => Cow::Borrowed(name),
            None if let Some(name) = self.christened.borrow().get(&location) => name.to_string().into(),
            None => {
                let cells_before = self.cells.keys().filter(|cell| **cell < location).count();
                format!("{}{}", self.prefix, location.index() - cells_before + 1).into()
            }
        }
    }

    pub fn constructor(&self, tag: Tag) -> &'a str {
        match tag {
            Tag::Nil => "nil",
            Tag::Nothing => "nothing",
            Tag::Just => "just",
            Tag::Declared(id) => &self.types.constructors[id].name,
        }
    }

    /// The name that this form is written with, if no binder in the term gives it its meaning.
    pub fn global<'b>(&'b self, form: &'b Form) -> Option<Cow<'b, str>> {
        Some(Cow::Borrowed(match form {
            Form::Location(location) | Form::CellContents(location) => return Some(self.location(*location)),
            Form::Predefined(function) => predefined(*function),
            Form::Constructor(tag) => self.constructor(*tag),
            Form::Nil(_) => "nil",
            Form::Lock(_) => "lock",
            Form::Unlock(_) => "unlock",
            Form::Unbound(name) | Form::Library(name) => name,
            _ => return None,
        }))
    }

    /// Whether substitution has put something called `name` into a scope in which `name` is a variable.
    pub fn is_captured(&self, name: &str, scope: &[Term]) -> bool {
        if !self.globals.contains(name) && !self.christened.borrow().values().any(|cell| **cell == *name) {
            return false;
        }
        let (mut pending, mut seen) = (Vec::from_iter(scope), FxHashSet::default());
        while let Some(term) = pending.pop() {
            if self.global(&term.form).is_some_and(|global| global == name) {
                return true;
            }
            let is_shown = |part: &&Term| {
                !matches!((&term.form, &part.form), (Form::Library(_), _) | (_, Form::Scope { .. }))
            };
            pending.extend(term.parts.iter().filter(is_shown).filter(|part| seen.insert(part.address())));
        }
        false
    }

    pub fn primed(&self, name: &str) -> String {
        let mut primed = format!("{name}'");
        while self.taken.contains(&*primed) {
            primed.push('\'');
        }
        primed
    }
}

fn predefined(function: Predefined) -> &'static str {
    match function {
        Predefined::Print => "print",
        Predefined::Show => "show",
        Predefined::Read => "read",
        Predefined::Not => "not",
        Predefined::Fst => "fst",
        Predefined::Snd => "snd",
        Predefined::Hd => "hd",
        Predefined::Tl => "tl",
        Predefined::IsEmpty => "isempty",
        Predefined::Array => "array",
        Predefined::Length => "length",
        Predefined::EmptyArray => "emptyarray",
        Predefined::Bitwise(Bitwise::And) => "bitand",
        Predefined::Bitwise(Bitwise::Or) => "bitor",
        Predefined::Bitwise(Bitwise::Xor) => "bitxor",
        Predefined::Bitwise(Bitwise::ShiftLeft) => "shiftl",
        Predefined::Bitwise(Bitwise::ShiftRight) => "shiftr",
        Predefined::Size => "size",
        Predefined::Explode => "explode",
        Predefined::Implode => "implode",
        Predefined::Ord => "ord",
        Predefined::Chr => "chr",
        Predefined::ReadLine => "readline",
    }
}

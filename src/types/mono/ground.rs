//! Ground types, which have no variables, in a table of their own. Each instance of a datatype is a new datatype.

use index_vec::{IndexVec, index_vec};
use rustc_hash::FxHashMap;

use super::budget::Budget;
use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::stack::with_room;
use crate::types::tree::Program;
use crate::types::{ConstructorId, Datatype, DatatypeId, EXN, Generics, Type, TypeId, TypeVariableId, Types};

pub struct Grounder<'a> {
    source: &'a Types,
    types: Types,
    pub budget: Budget,
    /// What each type variable stands for in the instances that have been entered.
    assigned: IndexVec<TypeVariableId, Option<TypeId>>,
    /// Earlier answers for types without variables, and for the others in the innermost instance.
    known_everywhere: FxHashMap<TypeId, TypeId>,
    known_here: FxHashMap<TypeId, TypeId>,
    datatypes: FxHashMap<(DatatypeId, Vec<TypeId>), DatatypeId>,
    unfinished: Vec<Unfinished>,
}

/// What to go back to at the end of an instance.
pub struct Scope {
    assigned: Vec<(TypeVariableId, Option<TypeId>)>,
    known: FxHashMap<TypeId, TypeId>,
    is_repeating: bool,
}

/// An instance of a datatype whose constructors have no arguments yet, since those may mention it.
struct Unfinished {
    original: DatatypeId,
    arguments: Vec<TypeId>,
    copy: DatatypeId,
    first_use: Span,
}

impl<'a> Grounder<'a> {
    pub fn new(program: &'a Program) -> Self {
        let mut grounder = Self {
            source: &program.types,
            types: Types::default(),
            budget: Budget::default(),
            assigned: index_vec![None; program.types.variables.len()],
            known_everywhere: FxHashMap::default(),
            known_here: FxHashMap::default(),
            datatypes: FxHashMap::default(),
            unfinished: Vec::new(),
        };
        for &variable in &program.free_type_variables {
            grounder.assigned[variable] = Some(grounder.unit());
        }
        grounder.add_constructors(EXN, Vec::new(), EXN);
        grounder
    }

    pub fn unit(&self) -> TypeId {
        self.types.intern(Type::Unit)
    }

    /// Starts an instance, in which the generics stand for these ground types.
    pub fn enter(&mut self, generics: &Generics, arguments: &[TypeId], is_repeat: bool) -> Scope {
        let assign =
            |(&generic, &argument)| (generic, Option::replace(&mut self.assigned[generic], argument));
        let outer = Scope {
            assigned: generics.iter().zip(arguments).map(assign).collect(),
            known: std::mem::take(&mut self.known_here),
            is_repeating: self.budget.is_repeating,
        };
        self.budget.is_repeating |= is_repeat;
        outer
    }

    pub fn leave(&mut self, outer: Scope) {
        outer.assigned.into_iter().for_each(|(generic, earlier)| self.assigned[generic] = earlier);
        (self.known_here, self.budget.is_repeating) = (outer.known, outer.is_repeating);
    }

    /// What one of the source's types is in this instance.
    pub fn ground(&mut self, ty: TypeId) -> TypeId {
        if let Some(&known) = self.known(ty).get(&ty) {
            return known;
        }
        let ground = match self.source[ty] {
            // One that is missed stays, and lowering reports it as an internal error.
            Type::Variable(variable) => {
                self.assigned[variable].unwrap_or_else(|| self.types.intern(Type::Variable(variable)))
            }
            Type::Open(_) => self.unit(),
            ref other => with_room(|| self.rebuild(other.clone())),
        };
        if self.source.has_variable(ty) {
            self.budget.check_type_size(self.types.size(ground));
        }
        self.known(ty).insert(ty, ground);
        ground
    }

    fn known(&mut self, ty: TypeId) -> &mut FxHashMap<TypeId, TypeId> {
        if self.source.has_variable(ty) { &mut self.known_here } else { &mut self.known_everywhere }
    }

    fn rebuild(&mut self, ty: Type) -> TypeId {
        let mut rebuilt = ty.map_parts(|part| {
            self.budget.count_parts(1);
            self.ground(part)
        });
        if let Type::Data(datatype, arguments) = &mut rebuilt {
            *datatype = self.datatype(*datatype, std::mem::take(arguments));
        }
        self.types.intern(rebuilt)
    }

    fn datatype(&mut self, original: DatatypeId, arguments: Vec<TypeId>) -> DatatypeId {
        let key = (original, arguments);
        if let Some(&known) = self.datatypes.get(&key) {
            return known;
        }
        let Datatype { name, parameters, constructors } = &self.source.datatypes[original];
        if !parameters.is_empty() {
            self.budget.count_instance(constructors.len());
        }
        let copy = Datatype { name: name.clone(), parameters: Generics::default(), constructors: Vec::new() };
        let copy = self.types.datatypes.push(copy);
        self.add_constructors(original, key.1, copy);
        copy
    }

    /// Adds those that the copy lacks: `exn` starts with the failures.
    fn add_constructors(&mut self, original: DatatypeId, arguments: Vec<TypeId>, copy: DatatypeId) {
        let present = self.types.datatypes[copy].constructors.len();
        for &constructor in &self.source.datatypes[original].constructors[present..] {
            self.types.add_constructor(copy, self.source.constructors[constructor].name.clone(), None);
        }
        self.datatypes.insert((original, arguments.clone()), copy);
        self.unfinished.push(Unfinished { original, arguments, copy, first_use: self.budget.place });
    }

    /// The copy of a constructor that makes the ground type `ty`, or that is a function of that type.
    pub fn constructor(&self, original: ConstructorId, ty: TypeId) -> ConstructorId {
        match self.types[ty] {
            Type::Function(_, result) => self.constructor(original, result),
            Type::Data(copy, _) => self.constructor_of(copy, original),
            _ => unreachable!("a declared constructor makes a datatype"),
        }
    }

    pub fn constructor_of(&self, copy: DatatypeId, original: ConstructorId) -> ConstructorId {
        self.types.datatypes[copy].constructors[self.source.constructors[original].position as usize]
    }

    /// Gives the constructors their arguments, which may call for more instances.
    pub fn finish(mut self) -> Result<Types, Box<Diagnostic>> {
        while let Some(Unfinished { original, arguments, copy, first_use }) = self.unfinished.pop() {
            let Datatype { parameters, constructors, .. } = &self.source.datatypes[original];
            self.budget.place = first_use;
            let outer = self.enter(parameters, &arguments, !parameters.is_empty());
            for &constructor in constructors {
                let argument = self.source.constructors[constructor].argument.map(|ty| self.ground(ty));
                let constructor = self.constructor_of(copy, constructor);
                self.types.constructors[constructor].argument = argument;
            }
            self.leave(outer);
            self.budget.verdict()?;
        }
        Ok(self.types)
    }
}

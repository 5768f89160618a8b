//! The typing rules, as a check on a term. It infers nothing, so it is short enough to trust.
//!
//! Binders, branches, `ref`s, constructors and predefined names keep the types that the checker gave them, as if
//! they were annotated. Every other type is worked out again here. That serves two ends:
//!
//! - `verify` is a second opinion on the checker: each node of the typed tree must be an exact instance of its
//!   rule, so subsumption happens only at an upcast.
//! - [`Preservation`] types each configuration of a run. Substitution makes types smaller and leaves no
//!   upcasts, so there subsumption may happen anywhere, as in algorithmic typing (Pierce, *Types and Programming
//!   Languages*, chapter 16).

mod names;
mod relations;
mod rules;
#[cfg(any(test, fuzzing))]
mod verify;

use rustc_hash::FxHashMap;
#[cfg(any(test, fuzzing))]
pub use verify::verify;

use super::small::relation::Configuration;
use super::term::Term;
use super::world::Store;
use crate::stack::with_room;
use crate::types::tree::{Kind, Program};
use crate::types::{Name, Type, TypeId, Types};

/// A term that no rule types.
#[derive(Debug)]
#[cfg_attr(not(any(test, fuzzing)), expect(dead_code, reason = "a trace only asks whether there is one"))]
pub struct Violation {
    pub term: Term,
    /// The type that it has and the one that it needs, if that is what is wrong.
    pub mismatch: Option<[TypeId; 2]>,
    /// The innermost named function around it.
    pub function: Option<Name>,
}

type Typed = Result<TypeId, Violation>;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Subsumption {
    AtUpcasts,
    Anywhere,
}

/// Follows a run, to show that each step preserves the program's type.
pub struct Preservation<'a> {
    program: &'a Program,
    is_ill_typed: bool,
    known: Known,
}

/// The terms typed so far, by address: a step leaves most of a term as it was, and substitution shares its parts.
/// Keeping the term keeps its address from being used again.
type Known = FxHashMap<usize, (Term, TypeId)>;

const MOST_KNOWN: usize = 500_000;

impl<'a> Preservation<'a> {
    pub fn new(program: &'a Program) -> Self {
        let is_ill_typed =
            program.nodes.iter().any(|node| matches!(node.kind, Kind::Mismatch(_) | Kind::Unbound(_)));
        Self { program, is_ill_typed, known: Known::default() }
    }

    /// The program's type, if the term has it and each value in the store has its location's. An ill-typed
    /// program can step to a term that has some other type, which is then given.
    pub fn type_of(&mut self, Configuration { term, world }: &Configuration) -> Typed {
        if self.known.len() > MOST_KNOWN {
            self.known.clear();
        }
        let mut validator =
            Validator::new(self.program, &mut self.known, &world.store, Subsumption::Anywhere);
        validator.store_typing()?;
        let expected = self.program.nodes[self.program.body].ty;
        let fitting = validator.fits(term, expected);
        if self.is_ill_typed { fitting.or_else(|_| validator.least(term)) } else { fitting }
    }
}

struct Validator<'a> {
    types: &'a Types,
    known: &'a mut Known,
    store: &'a Store,
    subsumption: Subsumption,
    assign_value: bool,
}

impl<'a> Validator<'a> {
    fn new(program: &'a Program, known: &'a mut Known, store: &'a Store, subsumption: Subsumption) -> Self {
        Self {
            types: &program.types,
            known,
            store,
            subsumption,
            assign_value: program.dialect.variants.assign_value,
        }
    }

    fn store_typing(&mut self) -> Result<(), Violation> {
        for (_, slot) in self.store.slots() {
            for value in slot.values.iter() {
                let (Type::Ref(contents) | Type::Array(contents)) = self.types[slot.ty] else {
                    return Err(Violation::at(value));
                };
                self.fits(value, contents)?;
            }
        }
        Ok(())
    }

    /// Checks that the term may stand where `expected` is needed, and gives `expected`.
    fn fits(&mut self, term: &Term, expected: TypeId) -> Typed {
        if self.has_every_type(term) {
            return self.least(term).map(|_| expected);
        }
        let found = self.least(term)?;
        if self.conforms(found, expected) {
            Ok(expected)
        } else {
            Err(Violation::mismatch(term, found, expected))
        }
    }

    /// The least type of a term.
    fn least(&mut self, term: &Term) -> Typed {
        if let Some((_, ty)) = self.known.get(&term.address()) {
            return Ok(*ty);
        }
        let ty = with_room(|| self.by_rule(term))?;
        if self.subsumption == Subsumption::AtUpcasts && ty != term.origin.ty {
            return Err(Violation::mismatch(term, ty, term.origin.ty));
        }
        if !term.parts.is_empty() {
            self.known.insert(term.address(), (term.clone(), ty));
        }
        Ok(ty)
    }

    fn has_every_type(&self, term: &Term) -> bool {
        term.is_raise() && self.subsumption == Subsumption::Anywhere
    }
}

impl Violation {
    fn at(term: &Term) -> Self {
        Self { term: term.clone(), mismatch: None, function: None }
    }

    fn mismatch(term: &Term, found: TypeId, expected: TypeId) -> Self {
        Self { mismatch: Some([found, expected]), ..Self::at(term) }
    }

    fn inside(self, function: &Name) -> Self {
        Self { function: self.function.or_else(|| Some(function.clone())), ..self }
    }
}

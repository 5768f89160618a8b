//! Instances of polymorphic types.
//!
//! ```text
//! 'a list -> 'a     with int for 'a, is     int list -> int
//! ```
//!
//! The typed tree has the type of each use of a name, so the substitution is not stored: matching finds it again.

use std::cell::RefCell;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{ConstructorId, Type, TypeId, TypeVariableId, Types};
use crate::stack::with_room;

/// Types for some type variables.
#[derive(Clone, Debug, Default)]
pub struct Substitution {
    types: FxHashMap<TypeVariableId, TypeId>,
    /// Earlier answers, without which a type that shares its parts would take exponential time.
    done: RefCell<FxHashMap<TypeId, TypeId>>,
}

impl FromIterator<(TypeVariableId, TypeId)> for Substitution {
    fn from_iter<I: IntoIterator<Item = (TypeVariableId, TypeId)>>(pairs: I) -> Self {
        Self { types: pairs.into_iter().collect(), done: RefCell::default() }
    }
}

impl Substitution {
    /// The substitution for `generics` that turns `scheme` into `instance`, if there is one.
    /// It leaves out those that `scheme` does not mention.
    pub fn matching(
        types: &Types,
        generics: &[TypeVariableId],
        scheme: TypeId,
        instance: TypeId,
    ) -> Option<Self> {
        let generics: FxHashSet<_> = generics.iter().collect();
        let (mut found, mut seen, mut pending) =
            (Self::default(), FxHashSet::default(), vec![(scheme, instance)]);
        while let Some((scheme, instance)) = pending.pop() {
            match &types[scheme] {
                Type::Variable(variable) if generics.contains(variable) => {
                    found.types.insert(*variable, instance);
                }
                general if types.has_variable(scheme) && seen.insert(scheme) => {
                    pending.extend(general.parts().into_iter().zip(types[instance].parts()));
                }
                _ => {}
            }
        }
        (found.apply(types, scheme) == instance).then_some(found)
    }

    pub fn get(&self, variable: TypeVariableId) -> Option<TypeId> {
        self.types.get(&variable).copied()
    }

    pub fn iter(&self) -> impl Iterator<Item = (TypeVariableId, TypeId)> {
        self.types.iter().map(|(variable, ty)| (*variable, *ty))
    }

    pub fn apply(&self, types: &Types, ty: TypeId) -> TypeId {
        if !types.has_variable(ty) || self.types.is_empty() {
            return ty;
        }
        if let Some(&known) = self.done.borrow().get(&ty) {
            return known;
        }
        let instance = match &types[types.unfold(ty)] {
            Type::Variable(variable) => self.get(*variable).unwrap_or(ty),
            other => with_room(|| types.intern(other.clone().map_parts(|part| self.apply(types, part)))),
        };
        self.done.borrow_mut().insert(ty, instance);
        instance
    }
}

impl Types {
    /// The type of a constructor's argument, if it takes one, where its datatype has these `arguments`.
    pub fn argument_of(&self, constructor: ConstructorId, arguments: &[TypeId]) -> Option<TypeId> {
        let constructor = &self.constructors[constructor];
        let parameters = self.datatypes[constructor.datatype].parameters.iter().copied();
        Some(
            Substitution::from_iter(parameters.zip(arguments.iter().copied()))
                .apply(self, constructor.argument?),
        )
    }
}

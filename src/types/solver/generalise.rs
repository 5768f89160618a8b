//! Which unknowns a binding may be polymorphic in: those that nothing outside it can constrain.
//!
//! Searching the context for them would be slow, so each unknown has a level (Rémy, "Extension of ML Type System
//! with a Sorted Equational Theory on Types", 1992). It starts as the depth of bindings at which the unknown is
//! made, and falls whenever it becomes part of an outer one.
//!
//! ```text
//! fn x => let f = fn y => (x, y) in …       x : ?0 at level 0,  y : ?1 at level 1,  so  f : ∀'a. 'a -> ?0 * 'a
//! ```

use rustc_hash::FxHashSet;

use super::conflict::Outcome;
use super::{Fault, Level, Solver, State, Unknown};
use crate::types::{Name, Substitution, Type, TypeId, TypeVariable, TypeVariableId};

impl Solver {
    /// Starts on a binding's value.
    pub fn enter_binding(&mut self) {
        self.level += 1;
    }

    pub fn leave_binding(&mut self) {
        self.level -= 1;
    }

    /// A written type variable of the innermost binding. It equals only itself, and may not leave that binding.
    pub fn rigid_variable(&mut self, name: Name) -> TypeVariableId {
        let has_equality = name.starts_with("''");
        let variable = self.types.variables.push(TypeVariable { name: Some(name), has_equality });
        self.rigid.insert(variable, self.level);
        variable
    }

    /// Keeps the unknowns in `ty` from being generalised by the binding just left. Fails if `ty` holds one of its
    /// written variables.
    pub fn pin(&mut self, ty: TypeId) -> Outcome {
        let leaves = self.leaves(&[ty]);
        self.lower(&leaves, self.level)
    }

    /// Makes `ty` fit to be part of `unknown`'s solution: the occurs check, and the same for levels.
    pub(super) fn absorb(&mut self, number: u32, ty: TypeId) -> Outcome {
        let leaves = self.leaves(&[ty]);
        if leaves.iter().any(|&leaf| self.types[leaf] == Type::Open(number)) {
            return Err(Fault::Infinite.into());
        }
        self.lower(&leaves, self.unknowns[number as usize].level)
    }

    fn lower(&mut self, leaves: &[TypeId], level: Level) -> Outcome {
        for &leaf in leaves {
            match (self.unknown(leaf), &self.types[leaf]) {
                (Some(unknown), _) if unknown.level > level => self.replace(Unknown { level, ..unknown }),
                (_, Type::Variable(variable)) if self.rigid.get(variable).is_some_and(|&own| own > level) => {
                    return Err(Fault::Escapes(leaf).into());
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// Turns into type variables those unknowns in `types` that belong to the binding just left and have no bound.
    pub fn generalise(&mut self, types: &[TypeId]) -> Vec<TypeVariableId> {
        let in_containers = self.under_invariance(types);
        for leaf in self.leaves(types) {
            match self.own_unknown(leaf).map(|unknown| unknown.state) {
                // No upcast reaches the items of a list, so only a use can say how wide they are.
                Some(State::Record { .. })
                    if in_containers.contains(&leaf) && !self.could_be_generic(leaf) =>
                {
                    _ = self.pin(leaf);
                }
                Some(State::Record { .. }) => _ = self.settle(leaf),
                Some(State::AtLeast(_)) if !self.is_unit_so_far(leaf) => _ = self.settle(leaf),
                Some(State::AtLeast(_) | State::Ordered) => _ = self.pin(leaf),
                _ => {}
            }
        }
        let mut generics = Vec::new();
        for leaf in self.leaves(types) {
            if self.own_unknown(leaf).is_some() {
                generics.push(self.make_variable(leaf));
            }
        }
        generics
    }

    /// Solves a free unknown with a new type variable.
    pub fn make_variable(&mut self, unknown: TypeId) -> TypeVariableId {
        let variable = self.types.variables.push(TypeVariable { name: None, has_equality: false });
        let Type::Open(number) = self.types[unknown] else { unreachable!("only an unknown is solved") };
        self.set(number, State::Solved(self.intern(Type::Variable(variable))));
        variable
    }

    /// `scheme` with `arguments` for `generics`.
    pub fn instantiate(
        &mut self,
        generics: &[TypeVariableId],
        arguments: &[TypeId],
        scheme: TypeId,
    ) -> TypeId {
        self.steps += self.types.size(scheme) + generics.len();
        Substitution::from_iter(generics.iter().copied().zip(arguments.iter().copied()))
            .apply(&self.types, scheme)
    }

    fn own_unknown(&self, ty: TypeId) -> Option<Unknown> {
        self.unknown(ty).filter(|unknown| unknown.level > self.level)
    }

    fn could_be_generic(&mut self, ty: TypeId) -> bool {
        self.leaves(&[ty]).into_iter().any(|leaf| match self.own_unknown(leaf) {
            Some(unknown) => matches!(unknown.state, State::Free | State::Waiting),
            None => self.types.has_variable(leaf),
        })
    }

    /// The leaves that stand somewhere inside a container or a datatype's argument.
    fn under_invariance(&mut self, types: &[TypeId]) -> FxHashSet<TypeId> {
        let (mut pending, mut seen, mut invariant) = (types.to_vec(), FxHashSet::default(), Vec::new());
        while let Some(ty) = pending.pop() {
            if self.types.is_closed(ty) || !seen.insert(ty) {
                continue;
            }
            match self.peek(ty) {
                variant @ (Type::Function(..) | Type::Sum(..) | Type::Tuple(_) | Type::Record(_)) => {
                    pending.extend(variant.parts());
                }
                other => invariant.extend(other.parts()),
            }
        }
        self.leaves(&invariant).into_iter().collect()
    }
}

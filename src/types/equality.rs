//! Which types have equality: all but those that hold a function or an `exn` outside a ref or an array.

use rustc_hash::FxHashSet;

use super::{EXN, Type, TypeId, TypeVariable, Types};
use crate::source::limits;

/// Looks into types, and never twice into one that has passed.
#[derive(Default)]
pub struct Equality {
    seen: FxHashSet<TypeId>,
}

impl Equality {
    /// The open types and type variables on which it depends whether `ty` has equality, or else the part that
    /// has none, or the datatype at which its instances become too many. `is_acceptable` says which variables to allow.
    pub fn needs(
        &mut self,
        types: &Types,
        ty: TypeId,
        is_acceptable: impl Fn(&TypeVariable) -> bool,
    ) -> Result<Vec<TypeId>, TypeId> {
        let (mut pending, mut needs, mut visited) = (vec![ty], Vec::new(), FxHashSet::default());
        let mut instances = 0;
        while let Some(ty) = pending.pop().map(|ty| types.unfold(ty)) {
            if self.seen.contains(&ty) || !visited.insert(ty) {
                continue;
            }
            match &types[ty] {
                Type::Function(..) | Type::Data(EXN, _) => return Err(ty),
                Type::Variable(variable) if !is_acceptable(&types.variables[*variable]) => return Err(ty),
                Type::Variable(_) | Type::Open(_) => needs.push(ty),
                Type::Ref(_) | Type::Array(_) => {}
                Type::Data(datatype, arguments) => {
                    instances += usize::from(!arguments.is_empty());
                    if instances > limits::INSTANCES {
                        return Err(ty);
                    }
                    let constructors = types.datatypes[*datatype].constructors.iter();
                    pending.extend(
                        constructors.filter_map(|&constructor| types.argument_of(constructor, arguments)),
                    );
                }
                other => pending.extend(other.parts()),
            }
        }
        self.seen.extend(visited);
        Ok(needs)
    }
}

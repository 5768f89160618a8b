//! Which constructors' names a program can write out.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::types::tree::{Kind, Predefined, Program};
use crate::types::{DatatypeId, Type, TypeId, TypeVariableId};

/// Whether a value of the datatype can be inside the program's result, or an argument of `print` or `show`.
pub(super) fn is_printed(program: &Program, datatype: DatatypeId) -> bool {
    let types = &program.types;
    let arguments = program.nodes.iter().filter_map(|node| match (&node.kind, &types[node.ty]) {
        (Kind::Predefined(Predefined::Print | Predefined::Show), Type::Function(argument, _)) => {
            Some(*argument)
        }
        _ => None,
    });
    let mut pending: Vec<_> = arguments.chain([program.nodes[program.body].ty]).collect();
    let (instances, mut seen) = (instances(program), FxHashSet::default());
    while let Some(ty) = pending.pop() {
        match &types[ty] {
            _ if !seen.insert(ty) => {}
            Type::Data(id, _) if *id == datatype => return true,
            Type::Data(id, arguments) => {
                let constructors = types.datatypes[*id].constructors.iter();
                pending.extend(constructors.filter_map(|&it| types.constructors[it].argument));
                pending.extend(arguments);
            }
            Type::Variable(variable) => pending.extend(instances.get(variable).into_iter().flatten()),
            // It prints as `<fn>`.
            Type::Function(..) => {}
            other => pending.extend(other.parts()),
        }
    }
    false
}

/// The types that each type variable stands for, at the uses of what is polymorphic in it.
fn instances(program: &Program) -> FxHashMap<TypeVariableId, Vec<TypeId>> {
    let types = &program.types;
    let uses = program.nodes.iter().filter_map(|node| match node.kind {
        Kind::Variable(variable) => Some((program.variables[variable].ty, node.ty)),
        _ => None,
    });
    let (mut pending, mut seen) = (Vec::from_iter(uses), FxHashSet::default());
    let mut instances = FxHashMap::<_, Vec<_>>::default();
    while let Some((general, instance)) = pending.pop() {
        match &types[general] {
            _ if general == instance || !seen.insert((general, instance)) => {}
            Type::Variable(variable) => instances.entry(*variable).or_default().push(instance),
            other => pending.extend(other.parts().into_iter().zip(types[instance].parts())),
        }
    }
    instances
}

//! `v1 = v2`: by structure, at the type at which they are compared, and by identity for refs and arrays.

use super::term::{Form, Term};
use super::world::part_type;
use crate::types::{Type, TypeId, Types};

/// `None` if the values are not of one kind that has equality.
pub fn are_equal(left: &Term, right: &Term, ty: TypeId, types: &Types) -> Option<bool> {
    let mut pending = vec![(left, right, ty)];
    while let Some((left, right, ty)) = pending.pop() {
        let have_one_head = match (&left.form, &right.form) {
            (Form::Int(one), Form::Int(other)) => one == other,
            (Form::Bool(one), Form::Bool(other)) => one == other,
            (Form::String(one), Form::String(other)) => one == other,
            (Form::Location(one), Form::Location(other)) => one == other,
            (Form::Inject(one), Form::Inject(other)) => one == other,
            (Form::Constructor(one), Form::Constructor(other)) => one == other,
            (Form::Skip, Form::Skip) | (Form::Nil(_), Form::Nil(_)) | (Form::Cons(_), Form::Cons(_)) => true,
            (Form::Apply, Form::Apply) => true,
            (Form::Tuple, Form::Tuple) if left.parts.len() == right.parts.len() => true,
            (Form::Nil(_), Form::Cons(_)) | (Form::Cons(_), Form::Nil(_)) => false,
            (Form::Constructor(_), Form::Apply) | (Form::Apply, Form::Constructor(_)) => false,
            (Form::Record(labels), Form::Record(_)) => {
                let fields = match &types[ty] {
                    Type::Record(fields) => fields.iter().map(|(label, field)| (label, *field)).collect(),
                    _ => Vec::from_iter(labels.iter().map(|label| (label, ty))),
                };
                for (label, field) in fields {
                    pending.push((left.field(label)?, right.field(label)?, field));
                }
                continue;
            }
            _ => return None,
        };
        if !have_one_head {
            return Some(false);
        }
        let parts = left.parts.iter().zip(&right.parts).enumerate().rev();
        pending
            .extend(parts.map(|(position, (one, other))| (one, other, part_type(left, ty, position, types))));
    }
    Some(true)
}

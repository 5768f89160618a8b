//! The order in which a program writes the labels of its records.
//!
//! To the checker, `{b: int, a: int}` and `{a: int, b: int}` are one type, kept sorted. To the rules they are
//! two, which `rec-perm` relates, so a derivation must keep the order that was written.

use rustc_hash::FxHashMap;

use super::{Name, Type, TypeId, Types};
use crate::stack::with_room;

/// For each set of labels, sorted, the order in which it was first met.
#[derive(Clone, Debug, Default)]
pub struct LabelOrders(FxHashMap<Vec<Name>, Vec<Name>>);

impl LabelOrders {
    pub fn note(&mut self, labels: Vec<Name>) {
        self.0.entry(sorted(labels.clone())).or_insert(labels);
    }

    /// `ty` with its labels ordered as in `models`, or else as noted here.
    pub fn arrange(&self, types: &Types, ty: TypeId, models: &[TypeId]) -> TypeId {
        if self.0.is_empty() {
            return ty;
        }
        let mut modelled = Self::default();
        let mut pending: Vec<_> = models.iter().rev().copied().collect();
        while let Some(model) = pending.pop() {
            if let Type::Record(fields) = &types[model] {
                modelled.note(labels(fields));
            }
            pending.extend(types[model].parts().into_iter().rev());
        }
        reorder(types, ty, &|set| modelled.0.get(&set).or(self.0.get(&set)).cloned().unwrap_or(set))
    }
}

impl Types {
    /// The type as the checker has it.
    pub fn with_sorted_labels(&self, ty: TypeId) -> TypeId {
        reorder(self, ty, &|set| set)
    }
}

/// Gives each record in `ty` the order that `order` makes of its sorted labels.
fn reorder(types: &Types, ty: TypeId, order: &dyn Fn(Vec<Name>) -> Vec<Name>) -> TypeId {
    let mut reordered = with_room(|| types[ty].clone().map_parts(|part| reorder(types, part, order)));
    if let Type::Record(fields) = &mut reordered {
        let by_label: FxHashMap<_, _> = fields.iter().cloned().collect();
        let field = |label| {
            let ty = by_label[&label];
            (label, ty)
        };
        *fields = order(sorted(labels(fields))).into_iter().map(field).collect();
    }
    types.intern(reordered)
}

fn labels(fields: &[(Name, TypeId)]) -> Vec<Name> {
    fields.iter().map(|(label, _)| label.clone()).collect()
}

fn sorted(mut labels: Vec<Name>) -> Vec<Name> {
    labels.sort();
    labels
}

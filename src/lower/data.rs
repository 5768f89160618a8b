//! Strings, records and lists.

use super::Lowering;
use super::layout::{CONS, NIL, position_of_label};
use crate::core::{Atom, Constant, Static};
use crate::types::tree::NodeId;
use crate::types::{Name, TypeId};

impl Lowering<'_> {
    pub(super) fn string(&mut self, text: &str) -> Atom {
        Constant::Object(self.code.tables.statics.intern(Static::String(text.into()))).into()
    }

    /// Fields are evaluated as written, and stored by label.
    pub(super) fn record(&mut self, fields: &[(Name, NodeId)], ty: TypeId) -> Atom {
        let mut members = vec![Atom::UNIT; fields.len()];
        for (label, field) in fields {
            members[position_of_label(label, &self.source.types[ty])] = self.value(*field);
        }
        let product = self.product(ty);
        self.make_product(&product, &members)
    }

    pub(super) fn select(&mut self, product: NodeId, position: usize) -> Atom {
        let value = self.value(product);
        self.project(value, self.type_of(product), position)
    }

    pub(super) fn cons(&mut self, list: TypeId, head: Atom, tail: Atom) -> Atom {
        let cons = &self.sum(list).variants[CONS];
        self.make_variant(cons, &[head, tail])
    }

    pub(super) fn list(&mut self, ty: TypeId, items: Vec<Atom>) -> Atom {
        let nil = Constant::Immediate(self.sum(ty).variants[NIL].tag);
        items.into_iter().rfold(nil.into(), |tail, head| self.cons(ty, head, tail))
    }
}

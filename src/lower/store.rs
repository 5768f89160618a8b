//! Refs, and the cells of the declared store.

use super::Lowering;
use crate::core::{Atom, Builder, Primitive, Rep, Service, Statement};
use crate::dialect::{CellSetting, Ints, Literal};
use crate::types::tree::{self, Comparison};

pub fn settings(source: &tree::Program) -> Vec<CellSetting> {
    let setting = |cell: &tree::Cell| CellSetting {
        name: source.variables[cell.variable].name.to_string(),
        value: cell.initial.clone(),
    };
    source.store.iter().flatten().map(setting).collect()
}

/// A unit takes no room in an object, but a cell or an element must hold something.
pub fn storable(value: Atom) -> Atom {
    if value == Atom::UNIT { Atom::bool(false) } else { value }
}

impl Lowering<'_> {
    /// The starting values come from the runtime, since a built program's arguments can override them.
    pub(super) fn declare_store(&mut self) {
        for (index, cell) in (0..).zip(self.source.store.iter().flatten()) {
            let index = [Atom::int(index)];
            let initial = match (&cell.initial, self.source.dialect.ints) {
                (Literal::Int(_), Ints::Checked) => self.service(Rep::Int, Service::InitialInt, index),
                (Literal::Int(_), Ints::Big) => self.service(Rep::Big, Service::InitialBig, index),
                (Literal::Bool(_), _) => {
                    let number = self.service(Rep::Int, Service::InitialInt, index);
                    self.compare_with_zero(Comparison::NotEqual, number)
                }
            };
            let target = self.declare(cell.variable);
            self.push(Statement::primitive(target, Primitive::NewCell, vec![initial], self.code.span));
        }
    }

    pub(super) fn new_cell(&mut self, contents: Atom) -> Atom {
        self.primitive(Rep::Pointer, Primitive::NewCell, [storable(contents)])
    }

    pub(super) fn read_cell(&mut self, cell: Atom, rep: Rep) -> Atom {
        self.yield_point();
        self.load(rep, Primitive::Get, vec![cell])
    }

    pub(super) fn write_cell(&mut self, cell: Atom, value: Atom) {
        self.yield_point();
        self.note_write(Service::NoteCell, vec![cell]);
        self.primitive(Rep::Unit, Primitive::Set, [cell, storable(value)]);
    }

    pub(super) fn load(&mut self, rep: Rep, primitive: Primitive, operands: Vec<Atom>) -> Atom {
        if rep == Rep::Unit { Atom::UNIT } else { self.primitive(rep, primitive, operands) }
    }
}

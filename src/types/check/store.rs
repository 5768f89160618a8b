//! The store: the cells that the program declares, and those that `--store` sets.

use indexmap::IndexMap;

use super::Checker;
use crate::diagnostic::Diagnostic;
use crate::dialect::{CellSetting, Literal};
use crate::source::Span;
use crate::types::tree::Cell;
use crate::types::{Declared, Name, Type};

impl Checker<'_> {
    pub(super) fn store(&mut self, settings: &[CellSetting]) -> Option<Vec<Cell>> {
        if self.syntax.store.is_none() && settings.is_empty() {
            return None;
        }
        let mut cells: IndexMap<Name, (Option<Span>, Literal)> = IndexMap::new();
        for &(span, constant) in self.syntax.store.iter().flat_map(|store| &store.cells) {
            let (name, value) = (self.text(span), self.constant(constant));
            if let Some((Some(first), _)) = cells.insert(name.into(), (Some(span), value)) {
                let error = Diagnostic::error(span, format!("the store has two cells called `{name}`"));
                self.report(error.related(first, "this is the first"));
            }
        }
        for CellSetting { name, value } in settings {
            if let Literal::Int(integer) = value {
                self.check_range(
                    integer,
                    &format!("the value that `--store` gives to `{name}`"),
                    Span::at(0),
                );
            }
            cells.entry(name.as_str().into()).or_insert((None, Literal::Bool(false))).1 = value.clone();
        }
        Some(cells.into_iter().map(|(name, (span, initial))| self.cell(name, span, initial)).collect())
    }

    fn cell(&mut self, name: Name, span: Option<Span>, initial: Literal) -> Cell {
        let content = self.intern(type_of_literal(&initial));
        let ty = self.intern(Type::Ref(content));
        let variable = match span {
            Some(span) => self.bind(span, ty, (self.scope.mark(), "the store")),
            None => self.bind_outside(&name, ty),
        };
        self.cells.insert(variable);
        self.declared.push(Declared::Cell(name, ty));
        self.declared_variables.push(variable);
        Cell { variable, initial }
    }
}

pub(super) fn type_of_literal(literal: &Literal) -> Type {
    match literal {
        Literal::Int(_) => Type::Int,
        Literal::Bool(_) => Type::Bool,
    }
}

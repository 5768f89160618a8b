//! Names in expressions.

use super::Checker;
use super::expected::Expected;
use super::expression::Typed;
use super::scope::Namespace;
use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::syntax::tree::{Expr, ExprId};
use crate::types::symbols::Symbol;
use crate::types::tree::{Kind, NodeId};
use crate::types::{Type, TypeId};

impl Checker<'_> {
    pub(super) fn name(&mut self, span: Span, expected: Option<Expected>) -> Typed {
        match self.look_up(Namespace::Values, span) {
            Some(Symbol::Variable(variable)) => {
                let ty = self.variables[variable].ty;
                match self.solver.types[ty] {
                    Type::Ref(content)
                        if self.dialect.variants.implicit_deref && self.cells.contains(&variable) =>
                    {
                        (Kind::CellContents(variable), content)
                    }
                    _ => self.variable_use(variable, span),
                }
            }
            Some(Symbol::Library) => self.library_function(span),
            Some(symbol) => {
                let result = expected
                    .and_then(|expected| Some(expected.part(self.solver.as_function(expected.ty)?.1)));
                let item = self.type_argument(symbol, result);
                self.instance(symbol, item, span)
            }
            None => self.unbound(span, false),
        }
    }

    /// One use of a constructor or predefined name, with `item` for its `T`.
    pub(super) fn instance(&mut self, symbol: Symbol, item: TypeId, span: Span) -> Typed {
        match symbol {
            Symbol::Predefined(predefined) => {
                (Kind::Predefined(predefined), self.predefined_type(predefined, item))
            }
            Symbol::Constructor(tag) => {
                let (argument, result) = self.constructor_types(tag, item, span);
                (
                    Kind::Constructor(tag),
                    argument.map_or(result, |it| self.intern(Type::Function(it, result))),
                )
            }
            _ => {
                let name = self.text(span);
                let error =
                    Diagnostic::error(span, format!("`{name}` must be followed by the name of a mutex"));
                self.report(
                    error.note(format!("write `{name} m`, with any name for `m`; a mutex is not a value")),
                );
                (Kind::Unbound(name.into()), self.intern(Type::Error))
            }
        }
    }

    /// The span of the name that `id` is, inside any brackets.
    pub(super) fn as_name(&self, id: ExprId) -> Option<Span> {
        let inner = &self.syntax.expressions[self.syntax.unbracketed(id)];
        matches!(inner.kind, Expr::Name).then_some(inner.span)
    }

    pub(super) fn is_unbound(&self, name: Span) -> bool {
        self.scope.find(Namespace::Values, self.text(name)).is_none()
    }

    /// Checks the left of `:=` or the operand of `!`, where a cell's name always stands for the cell.
    pub(super) fn place(&mut self, id: ExprId) -> NodeId {
        let Some(span) = self.as_name(id) else { return self.infer(id) };
        let (kind, ty) = match self.scope.find(Namespace::Values, self.text(span)) {
            None => self.unbound(span, true),
            Some(_) => match self.name(span, None) {
                (Kind::CellContents(cell), _) => (Kind::Variable(cell), self.variables[cell].ty),
                other => other,
            },
        };
        self.node(kind, ty, span)
    }

    fn unbound(&mut self, span: Span, is_cell: bool) -> Typed {
        self.report_unbound(span, is_cell);
        (Kind::Unbound(self.text(span).into()), self.intern(Type::Error))
    }
}

//! Declarations in a row: which are mutually recursive, their scope, and what they leave to a later input.

use super::Checker;
use super::binding::Header;
use super::expected::Expected;
use super::scope::Mark;
use crate::syntax::tree::{Binding, Declaration, Expr, ExprId, Spanned, Syntax};
use crate::types::symbols::Symbol;
use crate::types::tree::{NodeId, Tag, VariableId};
use crate::types::{Declared, Type};

/// The statement that a sequence ends with.
pub(super) fn last_statement(syntax: &Syntax, id: ExprId) -> ExprId {
    match &syntax.expressions[id].kind {
        Expr::Sequence(statements) => statements[statements.len() - 1],
        _ => id,
    }
}

fn as_function(declaration: &Spanned<Declaration>) -> Option<&Binding> {
    match &declaration.kind {
        Declaration::Value(binding) if binding.recursive => Some(binding),
        _ => None,
    }
}

fn are_mutually_recursive(one: &Spanned<Declaration>, next: &Spanned<Declaration>) -> bool {
    matches!((&one.kind, &next.kind), (Declaration::Datatype(..), Declaration::Datatype(..)))
        || (as_function(one).is_some() && as_function(next).is_some())
}

impl Checker<'_> {
    #[inline(never)]
    pub(super) fn declarations(
        &mut self,
        id: ExprId,
        declarations: &[Spanned<Declaration>],
        body: Option<ExprId>,
        expected: Option<Expected>,
    ) -> NodeId {
        let (span, outer) = (self.span(id), self.scope.mark());
        let (mut headers, mut last) = (Vec::new(), outer);
        for run in declarations.chunk_by(are_mutually_recursive) {
            self.descend(usize::from(!headers.is_empty()), run[0].span);
            last = self.scope.mark();
            let declared = self.run_of_declarations(run);
            self.descend(declared.len().saturating_sub(1), run[0].span);
            headers.extend(declared.into_iter().map(|header| (header, run[0].span.to(span))));
            if self.outermost == Some(id) {
                self.export(last, &run[0].kind);
            }
        }
        if self.outermost == Some(id) {
            self.outermost = body.map(|body| last_statement(self.syntax, body));
        }
        let body = match body {
            Some(body) => self.expression(body, expected),
            None => self.declared_value(last, &declarations[declarations.len() - 1]),
        };
        self.scope.leave(outer, span.end);
        headers.into_iter().rfold(body, |body, (header, span)| self.with_header(header, body, span))
    }

    fn run_of_declarations(&mut self, run: &[Spanned<Declaration>]) -> Vec<Header> {
        match &run[0].kind {
            Declaration::Value(binding) if !binding.recursive => vec![self.plain(binding)],
            Declaration::Value(_) => self.recursive(&Vec::from_iter(run.iter().filter_map(as_function))),
            Declaration::Datatype(..) => vec![Header::Datatypes(self.datatypes(run))],
            Declaration::Exception(name, argument) => {
                vec![Header::Exception(self.exception(*name, *argument))]
            }
            Declaration::Abbreviation(head, definition) => {
                self.abbreviation(head, *definition);
                Vec::new()
            }
        }
    }

    /// The value of a final declaration, whose run defined the names since `mark`.
    fn declared_value(&mut self, mark: Mark, last: &Spanned<Declaration>) -> NodeId {
        let is_declared = |variable: &VariableId| match &last.kind {
            Declaration::Value(binding) => {
                self.syntax.patterns[binding.target].span == self.variables[*variable].span
            }
            _ => false,
        };
        let Some(variable) = self.scope.variables_since(mark).pop().filter(is_declared) else {
            return self.implicit_skip(last.span.end);
        };
        let span = self.variables[variable].span;
        let (kind, ty) = self.variable_use(variable, span);
        self.implicit(kind, ty, span)
    }

    /// Lists what an outermost run of declarations, which starts with `first`, has defined since `mark`.
    fn export(&mut self, mark: Mark, first: &Declaration) {
        for definition in self.scope.since(mark) {
            let name = definition.name.clone();
            self.declared.push(match (definition.symbol, first) {
                (Symbol::Variable(id), _) => {
                    self.declared_variables.push(id);
                    Declared::Variable(name, self.variables[id].generics.clone(), self.variables[id].ty)
                }
                (Symbol::Type(ty, _), Declaration::Datatype(..))
                    if let Type::Data(id, _) = self.solver.types[ty] =>
                {
                    Declared::Datatype(id)
                }
                (symbol @ Symbol::Type(ty, _), _) => {
                    Declared::Abbreviation(name.clone(), self.parameters_of(&name, symbol), ty)
                }
                (Symbol::Constructor(Tag::Declared(id)), Declaration::Exception(..)) => {
                    Declared::Exception(id)
                }
                _ => continue,
            });
        }
    }
}

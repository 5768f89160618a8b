//! `func`, `type` and `datatype`.

use super::Checker;
use super::binding::Header;
use super::expected::Expected;
use super::scope::Mark;
use crate::source::{Span, limits};
use crate::syntax::tree::{AnnotationId, Binding, Declaration, Expr, ExprId, Spanned, Syntax};
use crate::types::symbols::Symbol;
use crate::types::tree::{Kind, NodeId, Tag, VariableId};
use crate::types::{Datatype, DatatypeId, Declared, Type};

const DATATYPES: &str = "a run of adjacent, and so mutually recursive, datatypes";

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
            headers.extend(self.run_of_declarations(run).map(|header| (header, run[0].span.to(span))));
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

    fn run_of_declarations(&mut self, run: &[Spanned<Declaration>]) -> Option<Header> {
        match &run[0].kind {
            Declaration::Value(binding) if !binding.recursive => Some(self.plain(binding)),
            Declaration::Value(_) => {
                Some(self.recursive(&Vec::from_iter(run.iter().filter_map(as_function))))
            }
            Declaration::Datatype(..) => Some(self.datatypes(run)),
            Declaration::Exception(..) => None,
            Declaration::Abbreviation(crate::syntax::tree::TypeHead { name, .. }, annotation) => {
                let definition = self.annotation(*annotation);
                self.define_abbreviation(self.text(*name).into(), definition, Some(*name));
                None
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
        let variables = self.scope.since(mark).filter_map(|definition| match definition.symbol {
            Symbol::Variable(variable) => Some(variable),
            _ => None,
        });
        match variables.last().filter(is_declared) {
            Some(it) => self.implicit(Kind::Variable(it), self.variables[it].ty, self.variables[it].span),
            None => self.implicit_skip(last.span.end),
        }
    }

    /// Lists what an outermost run of declarations, which starts with `first`, has defined since `mark`.
    fn export(&mut self, mark: Mark, first: &Declaration) {
        for definition in self.scope.since(mark) {
            let name = definition.name.clone();
            self.declared.push(match definition.symbol {
                Symbol::Variable(variable) => {
                    self.declared_variables.push(variable);
                    Declared::Variable(name, self.variables[variable].ty)
                }
                Symbol::Type(ty, _) => match (&self.solver.types[ty], first) {
                    (Type::Data(datatype, _), Declaration::Datatype(..)) => Declared::Datatype(*datatype),
                    _ => Declared::Abbreviation(name, ty),
                },
                _ => continue,
            });
        }
    }

    fn datatypes(&mut self, run: &[Spanned<Declaration>]) -> Header {
        let mark = self.scope.mark();
        let mut declared = Vec::new();
        for declaration in run {
            let Declaration::Datatype(crate::syntax::tree::TypeHead { name: span, .. }, constructors) =
                &declaration.kind
            else {
                continue;
            };
            if constructors.len() > limits::TYPE_WIDTH {
                self.refuse(*span, "this datatype is too wide", limits::TYPE_WIDTH, "constructors");
            }
            let datatype = Datatype {
                name: self.text(*span).into(),
                parameters: <_>::default(),
                constructors: Vec::new(),
            };
            let id = self.solver.types.datatypes.push(datatype);
            let symbol = Symbol::Type(self.intern(Type::Data(id, Vec::new())), Some(*span));
            self.define_once(*span, symbol, (mark, DATATYPES));
            declared.push((id, constructors));
        }
        self.scope.starts_at(mark, run[0].span.start);
        for &(datatype, constructors) in &declared {
            for &constructor in constructors {
                self.constructor(datatype, constructor, mark);
            }
        }
        Header::Datatypes(declared.into_iter().map(|(id, _)| id).collect())
    }

    fn constructor(
        &mut self,
        datatype: DatatypeId,
        (span, argument): (Span, Option<AnnotationId>),
        mark: Mark,
    ) {
        let argument = argument.map(|annotation| self.annotation(annotation));
        let id = self.solver.types.add_constructor(datatype, self.text(span).into(), argument);
        self.define_once(span, Symbol::Constructor(Tag::Declared(id)), (mark, DATATYPES));
    }
}

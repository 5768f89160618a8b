//! Functions, and bindings of values.

use super::Checker;
use super::expected::{Expected, Reason};
use super::polymorphism::Monomorphic;
use crate::source::Span;
use crate::syntax::tree::{AnnotationId, Binding, ExprId, Pat, PatId};
use crate::types::tree::{Kind, NodeId, PatternId, PatternKind, VariableId};
use crate::types::{ConstructorId, DatatypeId, Type};

/// What has been declared, while the expression in its scope is being checked.
pub(super) enum Header {
    Let(PatternId, NodeId),
    LetRec(Vec<(VariableId, NodeId)>),
    Datatypes(Vec<DatatypeId>),
    Exception(ConstructorId),
}

impl Checker<'_> {
    pub(super) fn function(
        &mut self,
        parameters: &[PatId],
        result: Option<AnnotationId>,
        body: ExprId,
        mut expected: Option<Expected>,
        span: Span,
    ) -> NodeId {
        let (mark, depth) = (self.scope.mark(), self.depth);
        self.descend(parameters.len(), span);
        let mut patterns = Vec::new();
        for &parameter in parameters {
            let inner = self
                .informative(expected)
                .and_then(|expected| Some((expected, self.solver.as_function(expected.ty)?)));
            expected = inner.map(|(expected, (_, result))| expected.part(result));
            let ty = self.parameter_type(parameter, inner.map(|(_, (argument, _))| argument));
            patterns.push(self.pattern(parameter, ty, self.scope.mark()));
        }
        for variable in self.scope.variables_since(mark) {
            self.note_monomorphic(variable, Monomorphic::Parameter);
        }
        let expected = result.map(|annotation| self.annotated(annotation)).or(expected);
        let mut node = self.expression(body, expected);
        self.scope.leave(mark, span.end);
        self.depth = depth;
        let mut ty = result.map_or(self.type_of(node), |annotation| self.annotation(annotation));
        for (index, &parameter) in patterns.iter().enumerate().rev() {
            ty = self.intern(Type::Function(self.patterns[parameter].ty, ty));
            let span = if index == 0 { span } else { self.patterns[parameter].span.to(span) };
            node = self.node(Kind::Function { parameter, body: node }, ty, span);
        }
        node
    }

    pub(super) fn let_in(
        &mut self,
        binding: &Binding,
        body: ExprId,
        expected: Option<Expected>,
        span: Span,
    ) -> NodeId {
        let mark = self.scope.mark();
        let header =
            if binding.recursive { self.recursive(&[binding]).remove(0) } else { self.plain(binding) };
        let body = self.expression(body, expected);
        self.scope.leave(mark, span.end);
        self.with_header(header, body, span)
    }

    pub(super) fn with_header(&mut self, header: Header, body: NodeId, span: Span) -> NodeId {
        let kind = match header {
            Header::Let(pattern, value) => Kind::Let { pattern, value, body },
            Header::LetRec(functions) => Kind::LetRec { functions, body },
            Header::Exception(declared) => Kind::Exception { declared, body },
            Header::Datatypes(declared) => Kind::Datatypes { declared, body },
        };
        self.node(kind, self.type_of(body), span)
    }

    /// Checks a binding that is not recursive, and brings its names into scope.
    #[inline(never)]
    pub(super) fn plain(&mut self, binding: &Binding) -> Header {
        let open = self.open_binding(binding.type_variables.iter().copied());
        let target = &self.syntax.patterns[binding.target];
        let annotation = binding.annotation.filter(|_| binding.parameters.is_empty());
        let expected = match annotation {
            Some(annotation) => Some(self.annotated(annotation)),
            None if matches!(target.kind, Pat::Binder | Pat::Wildcard) => None,
            None => {
                Some(Expected::new(self.parameter_type(binding.target, None), Reason::Pattern(target.span)))
            }
        };
        let value = self.bound_value(binding, expected);
        // The value has the expected type, but that one is spelt as the program spelt it.
        let (mark, ty) = (self.scope.mark(), expected.map_or(self.type_of(value), |expected| expected.ty));
        let mut pattern = self.pattern(binding.target, ty, mark);
        self.scope.starts_at(mark, self.span(binding.value).end);
        if let Some(annotation) = annotation {
            let span = target.span.to(self.syntax.annotations[annotation].span);
            let kind = PatternKind::Annotated(pattern, self.as_written(annotation));
            pattern = self.finish_pattern(kind, ty, span);
        }
        // A plain name is bound by name, and then nothing is evaluated here.
        let names_are_values = !self.dialect.variants.call_by_name || matches!(target.kind, Pat::Binder);
        let (variables, is_value) =
            (self.scope.variables_since(mark), self.is_value(value, names_are_values));
        self.close_binding(open, &variables, is_value, self.span(binding.value));
        Header::Let(pattern, value)
    }

    pub(super) fn bound_value(&mut self, binding: &Binding, expected: Option<Expected>) -> NodeId {
        self.settled(|checker| {
            if binding.parameters.is_empty() {
                return checker.expression(binding.value, expected);
            }
            let span = checker.syntax.patterns[binding.target].span.to(checker.span(binding.value));
            let node =
                checker.function(&binding.parameters, binding.annotation, binding.value, expected, span);
            expected.map_or(node, |expected| checker.subsume(node, binding.value, expected))
        })
    }
}

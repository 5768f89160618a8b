//! Functions, and bindings of values.

use super::Checker;
use super::expected::{Expected, Reason};
use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::stack::with_room;
use crate::syntax::tree::{AnnotationId, Binding, Expr, ExprId, Pat, PatId};
use crate::types::tree::{Kind, NodeId, PatternId, PatternKind, VariableId};
use crate::types::{DatatypeId, Type, TypeId};

/// What has been declared, while the expression in its scope is being checked.
pub(super) enum Header {
    Let(PatternId, NodeId),
    LetRec(Vec<(VariableId, NodeId)>),
    Datatypes(Vec<DatatypeId>),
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
        let header = if binding.recursive { self.recursive(&[binding]) } else { self.plain(binding) };
        let body = self.expression(body, expected);
        self.scope.leave(mark, span.end);
        self.with_header(header, body, span)
    }

    pub(super) fn with_header(&mut self, header: Header, body: NodeId, span: Span) -> NodeId {
        let kind = match header {
            Header::Let(pattern, value) => Kind::Let { pattern, value, body },
            Header::LetRec(functions) => Kind::LetRec { functions, body },
            Header::Datatypes(declared) => Kind::Datatypes { declared, body },
        };
        self.node(kind, self.type_of(body), span)
    }

    /// Checks a binding that is not recursive, and brings its names into scope.
    #[inline(never)]
    pub(super) fn plain(&mut self, binding: &Binding) -> Header {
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
        Header::Let(pattern, value)
    }

    fn bound_value(&mut self, binding: &Binding, expected: Option<Expected>) -> NodeId {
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

    /// Brings mutually recursive functions into scope, and checks them.
    #[inline(never)]
    pub(super) fn recursive(&mut self, bindings: &[&Binding]) -> Header {
        let mark = self.scope.mark();
        let mut declared = Vec::new();
        for binding in bindings {
            let (name, annotation) = self.recursive_target(binding);
            let expected = match annotation {
                Some(annotation) => self.annotated(annotation),
                None => Expected::new(
                    self.signature(&binding.parameters, binding.annotation, binding.value),
                    Reason::Recursion(name),
                ),
            };
            declared.push((
                self.bind(
                    name,
                    expected.ty,
                    (mark, "a run of adjacent, and so mutually recursive, functions"),
                ),
                expected,
            ));
        }
        self.scope.starts_at(mark, self.syntax.patterns[bindings[0].target].span.start);
        let check = |(binding, (variable, expected)): (&&Binding, _)| {
            (variable, self.bound_value(binding, Some(expected)))
        };
        Header::LetRec(bindings.iter().zip(declared).map(check).collect())
    }

    /// The name that a recursive binding defines, and the annotation of the whole function.
    fn recursive_target(&mut self, binding: &Binding) -> (Span, Option<AnnotationId>) {
        let mut annotation = binding.annotation.filter(|_| binding.parameters.is_empty());
        let mut target = &self.syntax.patterns[binding.target];
        loop {
            match target.kind {
                Pat::Group(inner) => target = &self.syntax.patterns[inner],
                Pat::Annotated(inner, written) if annotation.is_none() => {
                    (target, annotation) = (&self.syntax.patterns[inner], Some(written));
                }
                _ => break,
            }
        }
        if !matches!(target.kind, Pat::Binder | Pat::Name | Pat::Wildcard) {
            self.report(Diagnostic::error(target.span, "`let rec` binds one name, not a pattern"));
        } else if !self.is_function(binding) {
            let error = Diagnostic::error(self.span(binding.value), "only a function can be recursive")
                .label("this does not start with `fn`")
                .note("write `let rec f = fn x => …` or `let rec f x = …`, or use a plain `let`");
            self.report(error);
        }
        (target.span, annotation)
    }

    /// Whether the value is written as a function.
    pub(super) fn is_function(&self, binding: &Binding) -> bool {
        let mut value = self.syntax.unbracketed(binding.value);
        while let Expr::Ascribe(inner, _) = self.syntax.expressions[value].kind {
            value = self.syntax.unbracketed(inner);
        }
        !binding.parameters.is_empty() || matches!(self.syntax.expressions[value].kind, Expr::Function(..))
    }

    /// As much of a function's type as its annotations give.
    fn signature(&mut self, parameters: &[PatId], result: Option<AnnotationId>, body: ExprId) -> TypeId {
        let result = match (result, &self.syntax.expressions[self.syntax.unbracketed(body)].kind) {
            (Some(annotation), _) | (None, &Expr::Ascribe(_, annotation)) => self.annotation(annotation),
            (None, Expr::Function(parameters, body)) => with_room(|| self.signature(parameters, None, *body)),
            (None, _) => self.solver.fresh(),
        };
        parameters.iter().rfold(result, |result, &parameter| {
            let argument = self.parameter_type(parameter, None);
            self.intern(Type::Function(argument, result))
        })
    }
}

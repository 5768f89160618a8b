//! `let rec`, and runs of `func` functions.
//!
//! A run is checked one recursive group at a time, callees first, so that a function can use its neighbour at
//! several types:
//!
//! ```text
//! func both() = (id(1), id(true))      second
//! func id(x) = x                       first, and generalised
//! ```

use super::Checker;
use super::binding::Header;
use super::expected::{Expected, Reason};
use super::polymorphism::{Generalise, Monomorphic};
use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::stack::with_room;
use crate::syntax::recursive_groups;
use crate::syntax::tree::{AnnotationId, Binding, Expr, ExprId, Pat, PatId};
use crate::types::tree::{NodeId, VariableId};
use crate::types::{Type, TypeId};

const RUN: &str = "a run of adjacent, and so mutually recursive, functions";

struct Member<'b> {
    binding: &'b Binding,
    variable: VariableId,
    /// The annotation of the whole function.
    annotation: Option<AnnotationId>,
}

impl Checker<'_> {
    /// Brings the functions into scope, and checks them. Each polymorphic group becomes a `let rec` of its own.
    #[inline(never)]
    pub(super) fn recursive(&mut self, bindings: &[&Binding]) -> Vec<Header> {
        let (mark, unchecked) = (self.scope.mark(), self.intern(Type::Error));
        let mut members = Vec::new();
        for binding in bindings {
            let (name, annotation) = self.recursive_target(binding);
            members.push(Member { binding, variable: self.bind(name, unchecked, (mark, RUN)), annotation });
        }
        self.scope.starts_at(mark, self.syntax.patterns[bindings[0].target].span.start);
        let groups = if bindings.len() > 1 && self.generalise == Generalise::Values {
            self.has_generalised = true;
            recursive_groups(self.source, self.syntax, bindings)
        } else {
            vec![(0..bindings.len()).collect()]
        };
        let check = |group: Vec<usize>| {
            self.recursive_group(&Vec::from_iter(group.into_iter().map(|it| &members[it])))
        };
        let checked: Vec<_> = groups.into_iter().map(check).collect();
        let is_monomorphic =
            |group: &Vec<(VariableId, NodeId)>| self.variables[group[0].0].generics.is_empty();
        let header = |groups: &[Vec<_>]| {
            let mut functions = groups.concat();
            functions.sort();
            Header::LetRec(functions)
        };
        checked.chunk_by(|one, next| is_monomorphic(one) && is_monomorphic(next)).map(header).collect()
    }

    fn recursive_group(&mut self, members: &[&Member]) -> Vec<(VariableId, NodeId)> {
        let open = self
            .open_binding(members.iter().flat_map(|member| member.binding.type_variables.iter().copied()));
        let mut signatures = Vec::new();
        for &&Member { binding, variable, annotation } in members {
            let expected = match annotation {
                Some(annotation) => self.annotated(annotation),
                None => Expected::new(
                    self.signature(&binding.parameters, binding.annotation, binding.value),
                    Reason::Recursion(self.variables[variable].span),
                ),
            };
            self.variables[variable].ty = expected.ty;
            self.note_monomorphic(variable, Monomorphic::Recursive);
            signatures.push(expected);
        }
        let check = |(member, expected): (&&Member, _)| self.bound_value(member.binding, Some(expected));
        let values: Vec<_> = members.iter().zip(signatures).map(check).collect();
        let variables: Vec<_> = members.iter().map(|member| member.variable).collect();
        variables.iter().for_each(|variable| _ = self.monomorphic.remove(variable));
        self.close_binding(open, &variables, true, self.span(members[members.len() - 1].binding.value));
        variables.into_iter().zip(values).collect()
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

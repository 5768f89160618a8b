//! A use of a library function. Its definition is checked anew for each use, with unknowns for its type
//! variables, and given the use's place. So a program has only what it uses, and a failure inside the library
//! is reported at the program's own call.

use std::mem::{replace, take};

use index_vec::index_vec;

use super::Checker;
use super::expression::Typed;
use super::polymorphism::Generalise;
use super::scope::Namespace;
use crate::source::Span;
use crate::syntax::tree::Binding;
use crate::types::TypeId;
use crate::types::library::PARSED;
use crate::types::symbols::Symbol;
use crate::types::tree::{Kind, NodeId, Predefined};

impl Checker<'_> {
    #[inline(never)]
    pub(super) fn library_function(&mut self, span: Span) -> Typed {
        let (name, binding) =
            PARSED.functions().find(|(name, _)| *name == self.text(span)).expect("the name is the library's");
        let (nodes, patterns, variables) =
            (self.nodes.next_idx(), self.patterns.next_idx(), self.variables.next_idx());
        let compared = self.compared.len();
        let (definition, ty, type_arguments) =
            self.inside_library(span, |checker| checker.definition(binding));
        for node in &mut self.nodes[nodes..] {
            (node.span, node.is_implicit) = (span, true);
        }
        self.patterns[patterns..].iter_mut().for_each(|pattern| pattern.span = span);
        self.variables[variables..].iter_mut().for_each(|variable| variable.span = span);
        // The signature says what the definition compares.
        self.compared.truncate(compared);
        for (unknown, has_equality) in type_arguments {
            self.become_type_argument(unknown, has_equality, span);
        }
        (Kind::Library(name.into(), definition), ty)
    }

    /// The function, its type, and the unknown for each of its type variables with whether that has equality.
    fn definition(&mut self, binding: &Binding) -> (NodeId, TypeId, Vec<(TypeId, bool)>) {
        let mut type_arguments = Vec::new();
        for name in binding.type_variables.iter().map(|&span| &PARSED.source[span]) {
            if self.scope.find(Namespace::Types, name).is_none() {
                let unknown = self.solver.fresh();
                self.scope.define(name.into(), Symbol::Type(unknown, None), None);
                type_arguments.push((unknown, name.starts_with("''")));
            }
        }
        let signature = self.annotated(binding.annotation.expect("each library function has a signature"));
        (self.bound_value(binding, Some(signature)), signature.ty, type_arguments)
    }

    /// Runs `check` on the library's text, in the library's scope.
    fn inside_library<R>(&mut self, place: Span, check: impl FnOnce(&mut Self) -> R) -> R {
        let was_refused = self.refusal.is_some();
        let outer = (
            replace(&mut self.source, &PARSED.source),
            replace(&mut self.syntax, &PARSED.syntax),
            replace(&mut self.annotations, index_vec![None; PARSED.syntax.annotations.len()]),
            take(&mut self.scope),
            replace(&mut self.generalise, Generalise::WhereWritten),
        );
        self.enter_predefined();
        self.scope.define("emptyarray".into(), Symbol::Predefined(Predefined::EmptyArray), None);
        let result = check(self);
        (self.source, self.syntax, self.annotations, self.scope, self.generalise) = outer;
        if let Some(refusal) = self.refusal.as_mut().filter(|_| !was_refused) {
            refusal.primary.span = place;
        }
        result
    }
}

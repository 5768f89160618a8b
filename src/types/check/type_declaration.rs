//! `type`, `datatype` and `exception`.

use std::ops::Range;

use super::Checker;
use super::scope::Mark;
use crate::source::{Span, limits};
use crate::syntax::tree::{AnnotationId, Declaration, Spanned, TypeHead};
use crate::types::symbols::Symbol;
use crate::types::tree::Tag;
use crate::types::{ConstructorId, Datatype, DatatypeId, EXN, Generics, Name, Type, TypeId};

const DATATYPES: &str = "a run of adjacent, and so mutually recursive, datatypes";

/// The declaration whose right side is being read.
pub(super) struct Declaring {
    /// The scope before its parameters, which are the only type variables that it may use.
    pub scope: Mark,
    /// The datatypes of its run.
    pub group: Range<DatatypeId>,
}

impl Checker<'_> {
    pub(super) fn abbreviation(&mut self, head: &TypeHead, definition: AnnotationId) {
        let parameters = self.type_parameters(head);
        let definition = self.right_side((&head.parameters, &parameters), EXN..EXN, definition);
        self.define_abbreviation(self.text(head.name).into(), parameters, definition, Some(head.name));
    }

    pub(super) fn define_abbreviation(
        &mut self,
        name: Name,
        parameters: Generics,
        definition: TypeId,
        span: Option<Span>,
    ) {
        let symbol = Symbol::Type(self.solver.expand(definition, &mut self.unfolded), span);
        if self.solver.types[definition] != Type::Error {
            let named = self.solver.abbreviate(name.clone(), self.as_types(&parameters), definition);
            self.abbreviations.insert((name.clone(), symbol), named);
        }
        self.parameters.insert((name.clone(), symbol), parameters);
        self.scope.define(name, symbol, span);
    }

    pub(super) fn datatypes(&mut self, run: &[Spanned<Declaration>]) -> Vec<DatatypeId> {
        let (mark, first) = (self.scope.mark(), self.solver.types.datatypes.next_idx());
        let mut declared = Vec::new();
        for declaration in run {
            let Declaration::Datatype(head, constructors) = &declaration.kind else { continue };
            if constructors.len() > limits::TYPE_WIDTH {
                self.refuse(head.name, "this datatype is too wide", limits::TYPE_WIDTH, "constructors");
            }
            let (name, parameters) = (self.text(head.name).into(), self.type_parameters(head));
            let id =
                self.solver.types.datatypes.push(Datatype { name, parameters, constructors: Vec::new() });
            let symbol = self.datatype_symbol(id, Some(head.name));
            self.define_once(head.name, symbol, (mark, DATATYPES));
            declared.push((id, head, constructors));
        }
        self.scope.starts_at(mark, run[0].span.start);
        for &(datatype, head, constructors) in &declared {
            let parameters = self.solver.types.datatypes[datatype].parameters.clone();
            for &(span, argument) in constructors {
                let group = first..first + declared.len();
                let argument = argument.map(|it| self.right_side((&head.parameters, &parameters), group, it));
                let id = self.solver.types.add_constructor(datatype, self.source[span].into(), argument);
                self.define_once(span, Symbol::Constructor(Tag::Declared(id)), (mark, DATATYPES));
            }
        }
        declared.into_iter().map(|(id, ..)| id).collect()
    }

    pub(super) fn datatype_symbol(&mut self, id: DatatypeId, span: Option<Span>) -> Symbol {
        let Datatype { name, parameters, .. } = &self.solver.types.datatypes[id];
        let symbol = Symbol::Type(self.intern(Type::Data(id, self.as_types(parameters))), span);
        self.parameters.insert((name.clone(), symbol), parameters.clone());
        symbol
    }

    pub(super) fn exception(&mut self, name: Span, argument: Option<AnnotationId>) -> ConstructorId {
        let argument = argument.map(|it| self.right_side((&[], &Generics::default()), EXN..EXN, it));
        let id = self.solver.types.add_constructor(EXN, self.source[name].into(), argument);
        self.scope.define(self.source[name].into(), Symbol::Constructor(Tag::Declared(id)), Some(name));
        id
    }

    pub(super) fn parameters_of(&self, name: &Name, symbol: Symbol) -> Generics {
        self.parameters.get(&(name.clone(), symbol)).cloned().unwrap_or_default()
    }

    fn as_types(&self, parameters: &Generics) -> Vec<TypeId> {
        parameters.iter().map(|&parameter| self.intern(Type::Variable(parameter))).collect()
    }

    fn type_parameters(&mut self, head: &TypeHead) -> Generics {
        let parameters: Generics = head
            .parameters
            .iter()
            .map(|&span| self.solver.rigid_variable(self.source[span].into()))
            .collect();
        let mark = self.scope.mark();
        for (&span, ty) in head.parameters.iter().zip(self.as_types(&parameters)) {
            self.define_once(span, Symbol::Type(ty, Some(span)), (mark, "the parameters of a type"));
        }
        self.scope.leave(mark, head.name.end);
        parameters
    }

    fn right_side(
        &mut self,
        (spans, parameters): (&[Span], &Generics),
        group: Range<DatatypeId>,
        annotation: AnnotationId,
    ) -> TypeId {
        let scope = self.scope.mark();
        for (&span, ty) in spans.iter().zip(self.as_types(parameters)) {
            self.scope.define(self.source[span].into(), Symbol::Type(ty, Some(span)), None);
        }
        let written = self.syntax.annotations[annotation].span;
        self.scope.starts_at(scope, written.start);
        self.declaring = Some(Declaring { scope, group });
        let ty = self.annotation(annotation);
        self.declaring = None;
        self.scope.leave(scope, written.end);
        ty
    }
}

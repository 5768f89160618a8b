//! `type`, `datatype` and `exception`.

use petgraph::algo::kosaraju_scc;
use petgraph::graphmap::DiGraphMap;
use rustc_hash::FxHashMap;

use super::Checker;
use super::scope::Mark;
use crate::diagnostic::Diagnostic;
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
    mentions: Vec<Mention>,
}

/// A datatype's name in the right side of a declaration.
struct Mention {
    datatype: DatatypeId,
    /// Its first argument that is not a plain type variable.
    compound_argument: Option<Span>,
}

impl Checker<'_> {
    pub(super) fn abbreviation(&mut self, head: &TypeHead, definition: AnnotationId) {
        let parameters = self.type_parameters(head);
        let (definition, _) = self.right_side(&head.parameters, &parameters, definition);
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
        let mark = self.scope.mark();
        let (mut declared, mut mentions) = (Vec::new(), Vec::new());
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
                let (argument, mentioned) =
                    argument.map(|it| self.right_side(&head.parameters, &parameters, it)).unzip();
                let id = self.solver.types.add_constructor(datatype, self.source[span].into(), argument);
                mentions.extend(mentioned.into_iter().flatten().map(|mention| (id, mention)));
                self.define_once(span, Symbol::Constructor(Tag::Declared(id)), (mark, DATATYPES));
            }
        }
        self.refuse_nested_datatypes(&mentions);
        declared.into_iter().map(|(id, ..)| id).collect()
    }

    pub(super) fn note_mention(&mut self, general: TypeId, written: &[AnnotationId], arguments: &[TypeId]) {
        let types = &self.solver.types;
        if let (Some(declaring), &Type::Data(datatype, _)) = (&mut self.declaring, &types[general]) {
            let compound =
                arguments.iter().position(|&it| !matches!(types[it], Type::Variable(_) | Type::Error));
            let compound_argument = compound.map(|index| self.syntax.annotations[written[index]].span);
            declaring.mentions.push(Mention { datatype, compound_argument });
        }
    }

    /// `'a nest = More of ('a * 'a) nest` would have endlessly many instances. Only a mention that leads back to
    /// its own constructor can do that.
    fn refuse_nested_datatypes(&mut self, mentions: &[(ConstructorId, Mention)]) {
        let owner = |checker: &Self, id: ConstructorId| checker.solver.types.constructors[id].datatype;
        let graph: DiGraphMap<_, ()> =
            mentions.iter().map(|(id, it)| (owner(self, *id), it.datatype)).collect();
        let groups = kosaraju_scc(&graph).into_iter().enumerate();
        let group: FxHashMap<_, _> =
            groups.flat_map(|(number, members)| members.into_iter().map(move |it| (it, number))).collect();
        for &(constructor, Mention { datatype, compound_argument }) in mentions {
            let Some(span) =
                compound_argument.filter(|_| group[&datatype] == group[&owner(self, constructor)])
            else {
                continue;
            };
            let name = &self.solver.types.datatypes[datatype].name;
            let error = Diagnostic::error(
                span,
                format!("inside its own declaration, `{name}` takes only type variables"),
            );
            self.report(
                error.note("each instance is compiled by itself, so there must not be endlessly many"),
            );
            self.solver.types.constructors[constructor].argument = Some(self.intern(Type::Error));
        }
    }

    pub(super) fn datatype_symbol(&mut self, id: DatatypeId, span: Option<Span>) -> Symbol {
        let Datatype { name, parameters, .. } = &self.solver.types.datatypes[id];
        let symbol = Symbol::Type(self.intern(Type::Data(id, self.as_types(parameters))), span);
        self.parameters.insert((name.clone(), symbol), parameters.clone());
        symbol
    }

    pub(super) fn exception(&mut self, name: Span, argument: Option<AnnotationId>) -> ConstructorId {
        let argument = argument.map(|it| self.right_side(&[], &Generics::default(), it).0);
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
        spans: &[Span],
        parameters: &Generics,
        annotation: AnnotationId,
    ) -> (TypeId, Vec<Mention>) {
        let scope = self.scope.mark();
        for (&span, ty) in spans.iter().zip(self.as_types(parameters)) {
            self.scope.define(self.source[span].into(), Symbol::Type(ty, Some(span)), None);
        }
        let written = self.syntax.annotations[annotation].span;
        self.scope.starts_at(scope, written.start);
        self.declaring = Some(Declaring { scope, mentions: Vec::new() });
        let ty = self.annotation(annotation);
        self.scope.leave(scope, written.end);
        (ty, self.declaring.take().map(|it| it.mentions).unwrap_or_default())
    }
}

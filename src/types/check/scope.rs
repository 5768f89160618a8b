//! The names in scope. Values and types are named apart.

use rustc_hash::FxHashMap;

use super::Checker;
use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::syntax::tree::AnnotationId;
use crate::types::symbols::{Definition, Symbol, Symbols};
use crate::types::tree::{Tag, Variable, VariableId};
use crate::types::{ConstructorId, Context, Declared, Name, TypeId};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Namespace {
    Values,
    Types,
}

/// A point in the history of the scope.
#[derive(Clone, Copy)]
pub(super) struct Mark(usize);

#[derive(Default)]
pub(super) struct Scope {
    pub symbols: Symbols,
    /// For each namespace, the index of the definition that each name stands for.
    visible: [FxHashMap<Name, usize>; 2],
    /// The definitions in force, each with the one that it hides.
    stack: Vec<(usize, Option<usize>)>,
}

fn namespace_of(symbol: Symbol) -> usize {
    (if matches!(symbol, Symbol::Type(..)) { Namespace::Types } else { Namespace::Values }) as usize
}

impl Scope {
    pub fn define(&mut self, name: Name, symbol: Symbol, span: Option<Span>) {
        let index = self.symbols.definitions.len();
        self.stack.push((index, self.visible[namespace_of(symbol)].insert(name.clone(), index)));
        let scope = Span { start: span.map_or(0, |span| span.end), end: u32::MAX };
        self.symbols.definitions.push(Definition { name, symbol, span, scope });
    }

    pub fn find(&self, namespace: Namespace, name: &str) -> Option<&Definition> {
        self.visible[namespace as usize].get(name).map(|&index| &self.symbols.definitions[index])
    }

    /// Like [`Self::find`], among the definitions made since `mark`.
    fn find_since(&self, mark: Mark, namespace: usize, name: &str) -> Option<&Definition> {
        let &(first, _) = self.stack.get(mark.0)?;
        self.visible[namespace]
            .get(name)
            .filter(|&&index| index >= first)
            .map(|&it| &self.symbols.definitions[it])
    }

    pub fn mark(&self) -> Mark {
        Mark(self.stack.len())
    }

    pub fn since(&self, mark: Mark) -> impl Iterator<Item = &Definition> {
        self.stack[mark.0..].iter().map(|&(index, _)| &self.symbols.definitions[index])
    }

    pub fn variables_since(&self, mark: Mark) -> Vec<VariableId> {
        let variable = |definition: &Definition| match definition.symbol {
            Symbol::Variable(variable) => Some(variable),
            _ => None,
        };
        self.since(mark).filter_map(variable).collect()
    }

    pub fn is_defined_since(&self, mark: Mark, namespace: Namespace, name: &str) -> bool {
        self.find_since(mark, namespace as usize, name).is_some()
    }

    /// Records that the definitions since `mark` can be used from `offset` on.
    pub fn starts_at(&mut self, mark: Mark, offset: u32) {
        for &(index, _) in &self.stack[mark.0..] {
            self.symbols.definitions[index].scope.start = offset;
        }
    }

    /// Takes back the definitions since `mark`, whose scope ends at `offset`.
    pub fn leave(&mut self, mark: Mark, offset: u32) {
        self.retract(mark, self.stack.len() - mark.0, offset);
    }

    /// Like [`Self::leave`], for only the first `count` of them, which no later one may hide.
    pub fn retract(&mut self, mark: Mark, count: usize, offset: u32) {
        for (index, hidden) in self.stack.drain(mark.0..mark.0 + count).rev() {
            let definition = &mut self.symbols.definitions[index];
            definition.scope.end = offset;
            let visible = &mut self.visible[namespace_of(definition.symbol)];
            match hidden {
                Some(hidden) => visible.insert(definition.name.clone(), hidden),
                None => visible.remove(&definition.name),
            };
        }
    }

    /// The names in scope, innermost first.
    pub fn names(&self, namespace: Namespace) -> impl Iterator<Item = &Definition> {
        let definitions = self.stack.iter().rev().map(|&(index, _)| &self.symbols.definitions[index]);
        definitions.filter(move |definition| namespace_of(definition.symbol) == namespace as usize)
    }
}

impl Checker<'_> {
    /// What the name at `span` stands for. The use is recorded.
    pub(super) fn look_up(&mut self, namespace: Namespace, span: Span) -> Option<Symbol> {
        let symbol = self.scope.find(namespace, self.text(span))?.symbol;
        self.scope.symbols.uses.push((span, symbol));
        Some(symbol)
    }

    /// Defines the name at `span`, which must differ from the others of its `group`, defined since `mark`.
    pub(super) fn define_once(&mut self, span: Span, symbol: Symbol, (mark, group): (Mark, &str)) {
        let name = self.text(span);
        let first = self.scope.find_since(mark, namespace_of(symbol), name).and_then(|first| first.span);
        if let Some(first) = first.filter(|_| name != "_") {
            let error = Diagnostic::error(span, format!("`{name}` is defined twice in {group}"));
            self.report(error.label("defined again here").related(first, "first defined here"));
        }
        self.scope.define(name.into(), symbol, Some(span));
    }

    /// Binds a new variable to the name at `span`, as [`Self::define_once`] does.
    pub(super) fn bind(&mut self, span: Span, ty: TypeId, group: (Mark, &str)) -> VariableId {
        let variable = self.variables.push(Variable {
            name: self.text(span).into(),
            ty,
            generics: <_>::default(),
            span,
        });
        self.define_once(span, Symbol::Variable(variable), group);
        variable
    }

    /// Binds a new variable that the text does not declare.
    pub(super) fn bind_outside(&mut self, name: &Name, ty: TypeId) -> VariableId {
        let variable = self.variables.push(Variable {
            name: name.clone(),
            ty,
            generics: <_>::default(),
            span: Span::at(0),
        });
        self.scope.define(name.clone(), Symbol::Variable(variable), None);
        variable
    }

    pub(super) fn enter_context(&mut self, context: &Context) {
        for declared in &context.declared {
            match declared {
                Declared::Variable(name, generics, ty) => {
                    let variable = self.bind_outside(name, *ty);
                    self.variables[variable].generics = generics.clone();
                }
                Declared::Cell(name, ty) => {
                    let cell = self.bind_outside(name, *ty);
                    self.cells.insert(cell);
                }
                Declared::Abbreviation(name, parameters, ty) => {
                    self.define_abbreviation(name.clone(), parameters.clone(), *ty, None)
                }
                Declared::Datatype(id) => {
                    let (datatype, symbol) = (&context.types.datatypes[*id], self.datatype_symbol(*id, None));
                    self.scope.define(datatype.name.clone(), symbol, None);
                    datatype.constructors.iter().for_each(|&constructor| self.define_outside(constructor));
                }
                Declared::Exception(constructor) => self.define_outside(*constructor),
            }
        }
    }

    fn define_outside(&mut self, constructor: ConstructorId) {
        let name = self.solver.types.constructors[constructor].name.clone();
        self.scope.define(name, Symbol::Constructor(Tag::Declared(constructor)), None);
    }

    /// Binds the context of an open term.
    pub(super) fn assume(&mut self, context: &[(Span, AnnotationId)]) -> Vec<VariableId> {
        let mark = self.scope.mark();
        let assume = |&(name, annotation): &(Span, _)| {
            let ty = self.annotation(annotation);
            self.bind(name, ty, (mark, "the context"))
        };
        context.iter().map(assume).collect()
    }
}

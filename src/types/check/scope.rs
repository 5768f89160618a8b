//! The names in scope. Values and types are named apart.

use rustc_hash::FxHashMap;

use super::Checker;
use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::types::symbols::{Definition, Symbol, Symbols};
use crate::types::tree::{Tag, Variable, VariableId};
use crate::types::{Context, Declared, Name, Type, TypeId};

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

    /// Records that the definitions since `mark` can be used from `offset` on.
    pub fn starts_at(&mut self, mark: Mark, offset: u32) {
        for &(index, _) in &self.stack[mark.0..] {
            self.symbols.definitions[index].scope.start = offset;
        }
    }

    /// Takes back the definitions since `mark`, whose scope ends at `offset`.
    pub fn leave(&mut self, mark: Mark, offset: u32) {
        for (index, hidden) in self.stack.drain(mark.0..).rev() {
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

    pub(super) fn define_abbreviation(&mut self, name: Name, definition: TypeId, span: Option<Span>) {
        let symbol = Symbol::Type(self.solver.expand(definition, &mut self.unfolded), span);
        if self.solver.types[definition] != Type::Error {
            self.abbreviations
                .insert((name.clone(), symbol), self.solver.abbreviate(name.clone(), definition));
        }
        self.scope.define(name, symbol, span);
    }

    pub(super) fn enter_context(&mut self, context: &Context) {
        for declared in &context.declared {
            match declared {
                Declared::Variable(name, ty) => _ = self.bind_outside(name, *ty),
                Declared::Cell(name, ty) => {
                    let cell = self.bind_outside(name, *ty);
                    self.cells.insert(cell);
                }
                Declared::Abbreviation(name, ty) => self.define_abbreviation(name.clone(), *ty, None),
                Declared::Datatype(id) => {
                    let (datatype, ty) =
                        (&context.types.datatypes[*id], self.intern(Type::Data(*id, Vec::new())));
                    self.scope.define(datatype.name.clone(), Symbol::Type(ty, None), None);
                    for &constructor in &datatype.constructors {
                        let name = context.types.constructors[constructor].name.clone();
                        self.scope.define(name, Symbol::Constructor(Tag::Declared(constructor)), None);
                    }
                }
            }
        }
    }
}

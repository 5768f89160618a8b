//! What each name in a program refers to, for editors.

use rustc_hash::FxHashMap;

use super::tree::{NodeId, Predefined, Tag, VariableId};
use super::{Name, TypeId};
use crate::source::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Symbol {
    Variable(VariableId),
    Constructor(Tag),
    Predefined(Predefined),
    /// The library's function of the same name.
    Library,
    Lock,
    Unlock,
    /// A type's name, with the place that declares it unless it is built in.
    Type(TypeId, Option<Span>),
}

#[derive(Debug, Default)]
pub struct Symbols {
    /// Each use of a name, in no order.
    pub uses: Vec<(Span, Symbol)>,
    /// Each definition, before any that shadows it.
    pub definitions: Vec<Definition>,
    /// The types of the nodes that have an abbreviation in them, as the program wrote it.
    pub abbreviated_nodes: FxHashMap<NodeId, TypeId>,
    /// The same for variables, constructors' arguments and the definitions of abbreviations.
    pub abbreviated_symbols: FxHashMap<Symbol, TypeId>,
}

#[derive(Debug)]
pub struct Definition {
    pub name: Name,
    pub symbol: Symbol,
    /// Where the name is written, or `None` if it is defined outside the text.
    pub span: Option<Span>,
    /// Where the name can be used.
    pub scope: Span,
}

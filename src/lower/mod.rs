//! From the typed tree, once it is monomorphic, to Core.
//!
//! Subtyping becomes coercions, patterns decision trees, by-name arguments thunks, `await` a
//! transaction, and printing and equality ordinary code, so that no later stage knows of types or variants.

mod array;
mod coerce;
mod control;
mod data;
mod decision;
mod equality;
mod exceptions;
mod expression;
mod function;
mod layout;
mod matching;
mod operator;
mod parameter;
mod pattern;
mod place;
mod predefined;
mod print;
mod store;
mod threads;

use index_vec::{IndexVec, index_vec};
use rustc_hash::FxHashMap;

use crate::core::{self, Atom, Builder, Emitter, End, GlobalId, Label, Origin, Rep, Statement, Tables};
use crate::dialect::Ints;
use crate::source::Span;
use crate::types::TypeId;
use crate::types::tree::{self, NodeId, Tag, VariableId};

pub fn lower(source: &tree::Program) -> core::Program {
    let mut tables = Tables::default();
    let mut lowering = Lowering::new(source, &mut tables);
    let mut body = lowering.block(Lowering::program);
    body.prepend(lowering.prelude());
    lowering.note_reads(&mut body);
    core::Program {
        body,
        span: source.nodes[source.body].span,
        cells: store::settings(source),
        ints: source.dialect.ints,
        is_random: lowering.concurrency.is_random(),
        inlined: 0,
        tables,
    }
}

struct Lowering<'a> {
    source: &'a tree::Program,
    code: Emitter<'a>,
    bindings: IndexVec<VariableId, Binding>,
    /// The objects that patterns have taken apart, by their constructor and the name given to its argument.
    matched: FxHashMap<(Tag, Atom), Atom>,
    layouts: layout::Layouts,
    printers: print::Printers,
    comparers: equality::Comparers,
    /// The declared exception in flight, if the program raises any.
    exception: Option<GlobalId>,
    concurrency: threads::Concurrency,
}

/// What a source variable stands for.
#[derive(Clone, Copy)]
enum Binding {
    Value(Atom),
    /// Under `call-by-name`, a function of no arguments that is called at each use.
    Thunk(Atom),
}

/// Something that changes the code of a whole program if any node uses it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Feature {
    /// Loops, calls and accesses to cells are points at which another thread may run.
    Threads,
    /// The seed matters.
    Choices,
    /// Writes are logged, so that a transaction can be undone.
    Blocking,
    /// Handlers and failures look for a value beside the cause.
    ExceptionValues,
}

/// Where the value of an expression goes.
#[derive(Clone, Copy)]
enum Destination {
    Return,
    Jump(Label),
}

impl Destination {
    fn deliver(self, value: Atom) -> End {
        match self {
            Self::Return => End::Return(value),
            Self::Jump(label) => End::Jump(label, vec![value]),
        }
    }
}

fn jump(label: Label) -> End {
    End::Jump(label, Vec::new())
}

impl<'a> Lowering<'a> {
    fn new(source: &'a tree::Program, tables: &'a mut Tables) -> Self {
        Self {
            source,
            concurrency: threads::Concurrency::of(source, tables),
            exception: exceptions::global(source, tables),
            code: Emitter::new(tables, source.nodes[source.body].span),
            bindings: index_vec![Binding::Value(Atom::UNIT); source.variables.len()],
            matched: FxHashMap::default(),
            layouts: layout::Layouts::default(),
            printers: print::Printers::default(),
            comparers: equality::Comparers::default(),
        }
    }

    fn program(&mut self) -> End {
        self.at(Span::default(), Self::describe_if_uncaught);
        self.declare_store();
        let result = self.value(self.source.body);
        // A debugger that breaks on the first line should not stop here as well.
        self.code.span = Span::default();
        self.print_result(result, self.type_of(self.source.body));
        self.print_store();
        End::Return(Atom::UNIT)
    }

    /// What the program turned out to need around it.
    fn prelude(&mut self) -> Vec<Statement> {
        self.define_printers();
        self.define_comparers();
        self.define_mutexes();
        std::mem::take(&mut self.code.statements)
    }

    /// Runs `work` with new statements blamed on `span`.
    fn at<R>(&mut self, span: Span, work: impl FnOnce(&mut Self) -> R) -> R {
        let outer = std::mem::replace(&mut self.code.span, span);
        let result = work(self);
        self.code.span = outer;
        result
    }

    fn type_of(&self, node: NodeId) -> TypeId {
        self.source.nodes[node].ty
    }

    fn int_rep(&self) -> Rep {
        match self.source.dialect.ints {
            Ints::Checked => Rep::Int,
            Ints::Big => Rep::Big,
        }
    }

    /// A Core variable with the name and rep of a source variable, which then stands for it.
    fn declare(&mut self, variable: VariableId) -> core::Variable {
        let declared = &self.source.variables[variable];
        let rep = self.rep(declared.ty);
        let named = self.code.tables.named(rep, declared.name.clone());
        self.code.tables.set_origin(named, Origin::Variable(variable));
        self.bindings[variable] = Binding::Value(if rep == Rep::Unit { Atom::UNIT } else { named.into() });
        named
    }
}

impl<'a> AsMut<Emitter<'a>> for Lowering<'a> {
    fn as_mut(&mut self) -> &mut Emitter<'a> {
        &mut self.code
    }
}

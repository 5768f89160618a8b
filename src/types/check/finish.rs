//! The end of checking: unknowns are replaced by their solutions, and needless upcasts taken out.

use super::Checker;
use crate::source::Span;
use crate::syntax::Mode;
use crate::types::solver::Expansion;
use crate::types::symbols::{Symbol, Symbols};
use crate::types::tree::{Cell, Kind, NodeId, Program, Tag, VariableId};
use crate::types::{Analysis, Type, TypeId, Undecided, coverage};

impl Checker<'_> {
    pub(super) fn finish(
        mut self,
        store: Option<Vec<Cell>>,
        assumptions: Vec<VariableId>,
        mut body: NodeId,
        mode: Mode,
    ) -> Analysis {
        self.decide_raises();
        let compared = self.check_equality();
        let undecided = match mode {
            Mode::Program => Undecided::default(),
            Mode::Interactive => Undecided {
                unknowns: self.solver.unknowns(),
                compared: compared.iter().map(|&(ty, _)| ty).collect(),
            },
        };
        self.default_compared(compared);
        self.report_assigned_variables();
        self.record_abbreviated_types();
        self.expand_types();
        self.retype_fields();
        self.simplify_upcasts();
        if let Some(refusal) = self.refusal.take() {
            self.diagnostics.push(refusal);
            body = self.discard_tree();
        }
        let Self {
            dialect, nodes, patterns, variables, declared, declared_variables, mut diagnostics, ..
        } = self;
        let program = Program {
            dialect,
            types: self.solver.types,
            label_orders: self.label_orders,
            nodes,
            patterns,
            variables,
            store,
            assumptions,
            free_type_variables: self.free_type_variables,
            body,
        };
        coverage::check(&program, &mut diagnostics);
        let (diagnostics, symbols) = (diagnostics.into_vec(), self.scope.symbols);
        Analysis {
            program,
            diagnostics,
            parsed: true,
            unfinished: false,
            declared,
            declared_variables,
            undecided,
            symbols,
        }
    }

    /// Keeps for editors the names that [`Self::expand_types`] is about to unfold.
    fn record_abbreviated_types(&mut self) {
        if self.abbreviations.is_empty() || self.refusal.is_some() {
            return;
        }
        let constructors = self.solver.types.constructors.iter_enumerated();
        let arguments =
            constructors.filter_map(|(id, it)| Some((Symbol::Constructor(Tag::Declared(id)), it.argument?)));
        let variables = self.variables.iter_enumerated().map(|(id, it)| (Symbol::Variable(id), it.ty));
        let definitions = self
            .abbreviations
            .iter()
            .filter_map(|(&(_, symbol), &ty)| Some((symbol, self.solver.types.abbreviation(ty)?.definition)));
        let symbols: Vec<_> = arguments.chain(variables).chain(definitions).collect();
        let mut expansion = Expansion::keeping_abbreviations();
        let mut abbreviated = |ty| {
            let ty = self.solver.expand(ty, &mut expansion);
            self.solver.types.has_abbreviation(ty).then_some(ty)
        };
        self.scope.symbols.abbreviated_symbols =
            symbols.into_iter().filter_map(|(symbol, ty)| Some((symbol, abbreviated(ty)?))).collect();
        self.scope.symbols.abbreviated_nodes =
            self.nodes.iter_enumerated().filter_map(|(id, node)| Some((id, abbreviated(node.ty)?))).collect();
    }

    fn expand_types(&mut self) {
        let mut done = Expansion::default();
        let mut expand = |checker: &mut Self, ty: TypeId, span: Span| {
            let expanded = checker.solver.expand(ty, &mut done);
            checker.check_size(expanded, span);
            expanded
        };
        for id in self.nodes.indices() {
            self.nodes[id].ty = expand(self, self.nodes[id].ty, self.nodes[id].span);
        }
        for id in self.patterns.indices() {
            self.patterns[id].ty = expand(self, self.patterns[id].ty, self.patterns[id].span);
        }
        for id in self.variables.indices() {
            self.variables[id].ty = expand(self, self.variables[id].ty, self.variables[id].span);
        }
        for id in self.solver.types.constructors.indices() {
            let argument = self.solver.types.constructors[id].argument;
            self.solver.types.constructors[id].argument =
                argument.map(|ty| self.solver.expand(ty, &mut done));
        }
    }

    /// A field that was read before its record was known has only had a bound for its type.
    fn retype_fields(&mut self) {
        for id in self.nodes.indices() {
            if let Kind::Field(label, record) = &self.nodes[id].kind
                && let Some(ty) = self.solver.types[self.type_of(*record)].field(label)
            {
                self.nodes[id].ty = ty;
            }
        }
    }

    /// An upcast to the same type becomes its operand, and two in a row become one. Operands come before
    /// their nodes, so one pass will do. What is left where the operand was is a `skip` outside the tree.
    fn simplify_upcasts(&mut self) {
        let unit = self.intern(Type::Unit);
        for id in self.nodes.indices() {
            let Kind::Upcast(operand) = self.nodes[id].kind else { continue };
            if self.type_of(operand) == self.type_of(id)
                || matches!(self.nodes[operand].kind, Kind::Upcast(_))
            {
                self.nodes[id].kind = std::mem::replace(&mut self.nodes[operand].kind, Kind::Skip);
                self.nodes[operand].ty = unit;
                self.scope.symbols.abbreviated_nodes.remove(&operand);
            }
        }
    }

    /// Nothing may walk the tree or the types of a program that is past a limit.
    fn discard_tree(&mut self) -> NodeId {
        let error = self.intern(Type::Error);
        self.nodes.clear();
        self.patterns.clear();
        self.variables.iter_mut().for_each(|variable| variable.ty = error);
        self.scope.symbols = Symbols::default();
        self.implicit(Kind::Missing, error, Span::at(0))
    }
}

//! Bidirectional type checking (Pierce and Turner, "Local Type Inference", 2000), over a unification solver.
//!
//! Where the context expects a type, the expression is *checked* against it, and the type is pushed into
//! its parts. Elsewhere its type is *inferred*. Subsumption is used only where the one mode meets the other:
//!
//! ```text
//! let r : {a: int} ref = ref {a = 1, b = 2}     `{a: int}` reaches the record, which is upcast
//! let r = ref {a = 1, b = 2}                    inferred: `{a: int, b: int} ref`
//! ```
//!
//! Every expression gets a node, even one with an error, so checking always goes on to the end.

mod annotation;
mod application;
mod assignment;
mod binding;
mod control;
mod data;
mod declaration;
mod expected;
mod explain;
mod expression;
mod finish;
mod foreign;
mod grouping;
mod literal;
mod name;
mod operator;
mod pattern;
mod predefined;
mod scope;
mod store;
mod suggestions;
mod unbound;

use std::cell::OnceCell;

use assignment::Misuse;
use index_vec::{IndexVec, index_vec};
use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};
use scope::Scope;

use super::solver::{Expansion, Solver};
use super::symbols::Symbol;
use super::tree::{Kind, Node, NodeId, Pattern, PatternId, Variable, VariableId};
use super::{Analysis, Context, Declared, LabelOrders, Name, Type, TypeId};
use crate::diagnostic::{Diagnostic, Diagnostics, Label};
use crate::dialect::{CellSetting, Dialect};
use crate::source::{Source, Span, limits};
use crate::syntax::tree::{AnnotationId, ExprId, Parents, Syntax};

/// The analysis, and the steps that the solver took.
pub(super) fn check(
    source: &Source,
    syntax: &Syntax,
    dialect: Dialect,
    settings: &[CellSetting],
    context: &Context,
) -> (Analysis, usize) {
    let mut checker = Checker::new(source, syntax, dialect, context);
    checker.enter_predefined();
    checker.enter_context(context);
    let store = checker.store(settings);
    let body = match syntax.body {
        Some(body) => checker.expression(
            body,
            context.expected.map(|ty| expected::Expected::new(ty, expected::Reason::Context)),
        ),
        None => checker.implicit_skip(0),
    };
    let steps = checker.solver.steps();
    (checker.finish(store, body), steps)
}

struct Checker<'s> {
    source: &'s Source,
    syntax: &'s Syntax,
    dialect: Dialect,
    solver: Solver,
    scope: Scope,
    nodes: IndexVec<NodeId, Node>,
    patterns: IndexVec<PatternId, Pattern>,
    variables: IndexVec<VariableId, Variable>,
    cells: FxHashSet<VariableId>,
    label_orders: LabelOrders,
    /// For each `type` declaration, the type that carries its name.
    abbreviations: FxHashMap<(Name, Symbol), TypeId>,
    /// The expansions of their definitions, which have no unknowns and so never change.
    unfolded: Expansion,
    /// Errors that would all go if a variable were a ref. They wait until all its uses are known.
    assigned_variables: IndexMap<VariableId, Vec<Misuse>>,
    /// What encloses each expression. Only errors need to know.
    parents: OnceCell<Parents>,
    /// The annotations read so far. A function's are read twice: for its signature, and for its body.
    annotations: IndexVec<AnnotationId, Option<TypeId>>,
    /// The operands of `=` and `<>` whose types were not known when they were checked.
    undecided_comparisons: Vec<(NodeId, Span)>,
    /// The declarations that nothing encloses, if any are still to come.
    outermost: Option<ExprId>,
    declared: Vec<Declared>,
    declared_variables: Vec<VariableId>,
    /// How deep in the typed tree the node being made will be.
    depth: usize,
    diagnostics: Diagnostics,
    /// The first limit that the program was found to be past. Checking stops there.
    refusal: Option<Diagnostic>,
}

impl<'s> Checker<'s> {
    fn new(source: &'s Source, syntax: &'s Syntax, dialect: Dialect, context: &Context) -> Self {
        Self {
            source,
            syntax,
            dialect,
            solver: Solver::new(context.types.clone()),
            scope: Scope::default(),
            nodes: IndexVec::new(),
            patterns: IndexVec::new(),
            variables: IndexVec::new(),
            cells: FxHashSet::default(),
            label_orders: LabelOrders::default(),
            abbreviations: FxHashMap::default(),
            unfolded: Expansion::default(),
            assigned_variables: IndexMap::new(),
            parents: OnceCell::new(),
            annotations: index_vec![None; syntax.annotations.len()],
            undecided_comparisons: Vec::new(),
            outermost: syntax.body.map(|body| declaration::last_statement(syntax, body)),
            declared: Vec::new(),
            declared_variables: Vec::new(),
            depth: 0,
            diagnostics: Diagnostics::default(),
            refusal: None,
        }
    }

    fn text(&self, span: Span) -> &'s str {
        &self.source[span]
    }

    fn span(&self, id: ExprId) -> Span {
        self.syntax.expressions[id].span
    }

    fn parent(&self, id: ExprId) -> Option<ExprId> {
        self.parents.get_or_init(|| self.syntax.parents())[id]
    }

    fn intern(&mut self, ty: Type) -> TypeId {
        self.solver.intern(ty)
    }

    fn type_of(&self, node: NodeId) -> TypeId {
        self.nodes[node].ty
    }

    fn node(&mut self, kind: Kind, ty: TypeId, span: Span) -> NodeId {
        self.check_size(ty, span);
        self.nodes.push(Node { kind, ty, span, is_implicit: false })
    }

    /// A node that stands for no expression in the text.
    fn implicit(&mut self, kind: Kind, ty: TypeId, span: Span) -> NodeId {
        self.nodes.push(Node { kind, ty, span, is_implicit: true })
    }

    fn implicit_skip(&mut self, offset: u32) -> NodeId {
        let unit = self.intern(Type::Unit);
        self.implicit(Kind::Skip, unit, Span::at(offset))
    }

    fn typed(&mut self, kind: Kind, ty: Type, span: Span) -> NodeId {
        let ty = self.intern(ty);
        self.node(kind, ty, span)
    }

    fn report(&mut self, diagnostic: Diagnostic) {
        if self.refusal.is_none() {
            self.diagnostics.push(diagnostic);
        }
    }

    /// Reports a name that means nothing. Its other uses are the same mistake, so they join its first error.
    fn report_unknown_name(&mut self, error: Diagnostic) {
        let span = error.primary.span;
        let Some(first) = self.diagnostics.find_error(&error.message) else { return self.report(error) };
        if first.related.len() < limits::DIAGNOSTICS {
            first.related.push(Label { span, text: "also here".to_owned() });
        }
        for suggestion in &mut first.suggestions {
            let same = error.suggestions.iter().filter(|it| it.title == suggestion.title);
            let edits: Vec<_> = same.flat_map(|it| &it.edits).filter(|edit| edit.span == span).collect();
            *suggestion =
                edits.iter().fold(suggestion.clone(), |all, edit| all.and_replace(span, &edit.replacement));
        }
    }

    /// Whether another error would be shown. Wording one can cost as much as the program is long.
    fn may_report(&self) -> bool {
        self.refusal.is_none() && !self.diagnostics.is_full()
    }

    fn refuse(&mut self, span: Span, problem: &str, limit: usize, unit: &str) {
        self.refusal.get_or_insert_with(|| Diagnostic::past_limit(span, problem, limit, unit));
    }

    fn check_size(&mut self, ty: TypeId, span: Span) {
        let width = match &self.solver.types[ty] {
            Type::Tuple(components) => components.len(),
            Type::Record(fields) => fields.len(),
            _ => 0,
        };
        if width > limits::TYPE_WIDTH {
            self.refuse(span, "the type of this is too wide", limits::TYPE_WIDTH, "components or fields");
        } else if self.solver.types.size(ty) > limits::TYPE_SIZE {
            self.refuse(span, "the type of this is too large", limits::TYPE_SIZE, "parts");
        } else if self.solver.is_exhausted() {
            self.refuse(span, "the types here take too long to compare", limits::INFERENCE_STEPS, "steps");
        }
    }

    /// Goes `levels` further down the typed tree.
    fn descend(&mut self, levels: usize, span: Span) {
        self.depth += levels;
        if self.depth > limits::CHAIN {
            self.refuse(span, "this chain of expressions is too long", limits::CHAIN, "links");
        }
    }

    /// Checks something whose type no later use may widen.
    fn settled<R>(&mut self, check: impl FnOnce(&mut Self) -> R) -> R {
        let mark = self.solver.mark();
        let result = check(self);
        self.solver.settle_since(mark);
        result
    }
}

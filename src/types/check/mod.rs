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

mod alternatives;
mod annotation;
mod application;
mod assignment;
mod binding;
mod comparison;
mod control;
mod data;
mod declaration;
mod expected;
mod explain;
mod expression;
mod finish;
mod foreign;
mod grouping;
mod library;
mod literal;
mod name;
mod operator;
mod pattern;
mod polymorphism;
mod predefined;
mod raise;
mod recursion;
mod scope;
mod store;
mod suggestions;
mod type_declaration;
mod unbound;

pub use predefined::predefined_names;
use std::cell::OnceCell;

use alternatives::PatternVariables;
use assignment::Misuse;
use comparison::Compared;
use expected::{Expected, Reason};
use index_vec::{IndexVec, index_vec};
use indexmap::IndexMap;
use polymorphism::{Generalise, Monomorphic};
use rustc_hash::{FxHashMap, FxHashSet};
use scope::Scope;
use type_declaration::Declaring;

use super::solver::{Expansion, Solver};
use super::symbols::Symbol;
use super::tree::{Kind, Node, NodeId, Pattern, PatternId, Variable, VariableId};
use super::{Analysis, Context, Declared, Generics, LabelOrders, Name, Type, TypeId, TypeVariableId};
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
    let attempt =
        |generalise| Checker::new(source, syntax, dialect, context, generalise).program(settings, context);
    let first = attempt(Generalise::Values);
    let Some(error) = errors(&first.analysis).next().filter(|_| first.has_generalised) else {
        return (first.analysis, first.steps);
    };
    let mut second = attempt(Generalise::WhereWritten);
    let steps = first.steps + second.steps;
    if errors(&second.analysis).count() >= errors(&first.analysis).count() {
        return (first.analysis, steps);
    }
    if !second.analysis.is_rejected() {
        second.analysis.diagnostics.push(only_monomorphic(error));
    }
    (second.analysis, steps)
}

fn errors(analysis: &Analysis) -> impl Iterator<Item = &Diagnostic> {
    analysis.diagnostics.iter().filter(|it| it.is_error())
}

/// The warning for a program that has `error` if its bindings are generalised, and none if they are not.
fn only_monomorphic(error: &Diagnostic) -> Diagnostic {
    Diagnostic::warning(error.primary.span, "this checks only if nothing in the program is polymorphic")
        .label(format!("otherwise: {}", error.message))
        .note(
            "so each name has been given one type for all its uses; an annotation here would keep them apart",
        )
}

/// One pass over a program.
struct Attempt {
    analysis: Analysis,
    steps: usize,
    /// Whether it could have gone otherwise with nothing generalised.
    has_generalised: bool,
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
    /// The parameters of each declared type.
    parameters: FxHashMap<(Name, Symbol), Generics>,
    declaring: Option<Declaring>,
    generalise: Generalise,
    has_generalised: bool,
    free_type_variables: Vec<TypeVariableId>,
    /// The names whose one type is left to their uses, with the first uses, which may have decided it.
    monomorphic: FxHashMap<VariableId, (Monomorphic, Vec<Span>)>,
    compared: Vec<Compared>,
    /// Each `raise e`.
    raised: Vec<(NodeId, ExprId)>,
    pattern_variables: PatternVariables,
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
    fn new(
        source: &'s Source,
        syntax: &'s Syntax,
        dialect: Dialect,
        context: &Context,
        generalise: Generalise,
    ) -> Self {
        Self {
            source,
            syntax,
            dialect,
            solver: Solver::new(context.types.clone(), context.undecided.unknowns.clone()),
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
            parameters: FxHashMap::default(),
            declaring: None,
            generalise,
            has_generalised: false,
            free_type_variables: Vec::new(),
            monomorphic: FxHashMap::default(),
            compared: Vec::new(),
            raised: Vec::new(),
            pattern_variables: PatternVariables::default(),
            outermost: syntax.body.map(|body| declaration::last_statement(syntax, body)),
            declared: Vec::new(),
            declared_variables: Vec::new(),
            depth: 0,
            diagnostics: Diagnostics::default(),
            refusal: None,
        }
    }

    fn program(mut self, settings: &[CellSetting], context: &Context) -> Attempt {
        self.enter_predefined();
        self.enter_context(context);
        self.free_type_variables = self.scope_type_variables(self.syntax.type_variables.iter().copied());
        let store = self.store(settings);
        let judgement = self.syntax.judgement.as_ref();
        let assumptions = judgement.map_or_else(Vec::new, |judgement| self.assume(&judgement.context));
        let ascribed = judgement.and_then(|judgement| judgement.ty).map(|ty| self.annotated(ty));
        let body = match self.syntax.body {
            Some(body) => self
                .expression(body, ascribed.or(context.expected.map(|ty| Expected::new(ty, Reason::Context)))),
            None => self.implicit_skip(0),
        };
        for &ty in &context.undecided.compared {
            self.require_equality_of_instance(ty, self.nodes[body].span);
        }
        let (steps, has_generalised) = (self.solver.steps(), self.has_generalised);
        Attempt { analysis: self.finish(store, assumptions, body, context.mode), steps, has_generalised }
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

    fn intern(&self, ty: Type) -> TypeId {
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

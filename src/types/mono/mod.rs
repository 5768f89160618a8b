//! Monomorphisation: copies each polymorphic binding and datatype, once for each type at which it is used.
//!
//! ```text
//! datatype 'a box = Box of 'a            datatype box₁ = Box of int    datatype box₂ = Box of bool
//! let wrap = fn x => Box x in      ⟹     let wrap₁ = fn x : int => Box x in
//! (wrap 1, wrap true, wrap 2)            let wrap₂ = fn x : bool => Box x in (wrap₁ 1, wrap₂ true, wrap₁ 2)
//! ```
//!
//! It takes an accepted program, and gives one that means the same and has no type variable, no open type and no
//! datatype with parameters. A type that nothing constrains becomes unit. A binding's body is copied before its
//! value, since that is what tells the instances. Only values are generalised, so no effect is repeated or lost.
//!
//! The instances are finite, because recursion is at one type, but there can be exponentially many. So checking a
//! program includes running this, for its limits. The method is MLton's: see Weeks, "Whole-program compilation in
//! MLton" (2006).

mod budget;
mod copy;
mod ground;
#[cfg(test)]
mod tests;

use index_vec::{IndexVec, index_vec};
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use self::budget::Budget;
use self::ground::{Grounder, Scope};
use super::tree::{Cell, Kind, Node, NodeId, Pattern, PatternId, PatternKind, Program, Variable, VariableId};
use super::{Generics, LabelOrders, Substitution, TypeId};
use crate::diagnostic::Diagnostic;

/// Fails only for a program that [`check_limits`] refuses.
pub fn monomorphise(source: &Program) -> Result<Program, Box<Diagnostic>> {
    let mut copier = Copier {
        source,
        types: Grounder::new(source),
        nodes: IndexVec::with_capacity(source.nodes.len()),
        patterns: IndexVec::new(),
        variables: IndexVec::new(),
        meanings: index_vec![Meaning::Outside; source.variables.len()],
        bindings: Vec::new(),
        tasks: Vec::new(),
    };
    let copy_cell =
        |cell: &Cell| Cell { variable: copier.declare(cell.variable), initial: cell.initial.clone() };
    let store = source.store.as_ref().map(|cells| cells.iter().map(copy_cell).collect());
    let assumptions = source.assumptions.iter().map(|&variable| copier.declare(variable)).collect();
    let body = copier.node(source.body);
    while let Some(task) = copier.tasks.pop() {
        copier.perform(task);
        copier.budget().verdict()?;
    }
    Ok(Program {
        dialect: source.dialect,
        types: copier.types.finish()?,
        label_orders: LabelOrders::default(),
        nodes: copier.nodes,
        patterns: copier.patterns,
        variables: copier.variables,
        store,
        assumptions,
        free_type_variables: Vec::new(),
        body,
    })
}

/// The error for an accepted program whose instances are too many or too large.
pub(super) fn check_limits(program: &Program) -> Option<Diagnostic> {
    let is_polymorphic = program.variables.iter().any(|variable| !variable.generics.is_empty())
        || program.types.datatypes.iter().any(|datatype| !datatype.parameters.is_empty());
    is_polymorphic.then(|| monomorphise(program).err().map(|refusal| *refusal))?
}

struct Copier<'a> {
    source: &'a Program,
    types: Grounder<'a>,
    nodes: IndexVec<NodeId, Node>,
    patterns: IndexVec<PatternId, Pattern>,
    variables: IndexVec<VariableId, Variable>,
    /// For each of the source's variables.
    meanings: IndexVec<VariableId, Meaning>,
    /// The polymorphic bindings whose bodies are being copied, outermost first.
    bindings: Vec<Binding>,
    /// What is left to do, last first. With this in place of recursion, a long program takes no stack.
    tasks: Vec<Task>,
}

/// What a use of a variable becomes, in the code that is being copied.
#[derive(Clone, Copy)]
enum Meaning {
    Copy(VariableId),
    /// The variable at this position in one of [`Copier::bindings`].
    Polymorphic {
        binding: usize,
        position: usize,
    },
    /// An earlier input of the REPL binds it.
    Outside,
}

struct Binding {
    variables: Vec<VariableId>,
    /// For each choice of types for the generics, the copy of the first variable. The others follow it.
    instances: IndexMap<Vec<TypeId>, VariableId, FxBuildHasher>,
}

/// Each `from` is a node of the source. Each `to` is a new node, which has all but its kind.
enum Task {
    Copy {
        from: NodeId,
        to: NodeId,
    },
    /// The innermost polymorphic binding has had its body copied, so all its instances are known.
    Close {
        from: NodeId,
        to: NodeId,
        body: NodeId,
    },
    Instantiate {
        from: NodeId,
        to: NodeId,
        body: NodeId,
        instance: Instance,
    },
    /// An instance is complete.
    Leave(Scope),
}

struct Instance {
    arguments: Vec<TypeId>,
    first_variable: VariableId,
    is_first: bool,
}

impl Copier<'_> {
    fn perform(&mut self, task: Task) {
        let earlier = self.tasks.len();
        match task {
            Task::Copy { from, to } => self.copy(from, to),
            Task::Close { from, to, body } => self.close(from, to, body),
            Task::Instantiate { from, to, body, instance } => self.instantiate(from, to, body, &instance),
            Task::Leave(outer) => self.types.leave(outer),
        }
        // New tasks are done in the order in which they were added.
        self.tasks[earlier..].reverse();
    }

    fn budget(&mut self) -> &mut Budget {
        &mut self.types.budget
    }

    /// The node that a copy of `from` will fill.
    fn node(&mut self, mut from: NodeId) -> NodeId {
        let Node { ty, span, is_implicit, .. } = self.source.nodes[from];
        self.budget().place = span;
        self.budget().count_parts(1);
        let ty = self.types.ground(ty);
        while let Kind::Upcast(operand) = self.source.nodes[from].kind
            && self.types.ground(self.source.nodes[operand].ty) == ty
        {
            from = operand;
        }
        let to = self.nodes.push(Node { kind: Kind::Missing, ty, span, is_implicit });
        self.tasks.push(Task::Copy { from, to });
        to
    }

    fn copy(&mut self, from: NodeId, to: NodeId) {
        self.budget().place = self.source.nodes[from].span;
        let (variables, body) = self.let_variables(from).unzip();
        let variables = variables.unwrap_or_default();
        match body.filter(|_| !self.generics(&variables).is_empty()) {
            Some(body) => {
                for (position, &variable) in variables.iter().enumerate() {
                    self.meanings[variable] = Meaning::Polymorphic { binding: self.bindings.len(), position };
                }
                self.bindings.push(Binding { variables, instances: IndexMap::default() });
                let body = self.node(body);
                self.tasks.push(Task::Close { from, to, body });
            }
            None => {
                variables.into_iter().for_each(|variable| _ = self.declare(variable));
                self.nodes[to].kind = self.kind(from, self.nodes[to].ty);
            }
        }
    }

    /// What a `let` or `let rec` binds, and its body.
    fn let_variables(&self, node: NodeId) -> Option<(Vec<VariableId>, NodeId)> {
        match self.source.nodes[node].kind {
            Kind::Let { pattern, body, .. } => Some((self.source.bound_by(pattern), body)),
            Kind::LetRec { ref functions, body } => Some((functions.iter().map(|it| it.0).collect(), body)),
            _ => None,
        }
    }

    fn generics(&self, variables: &[VariableId]) -> Generics {
        variables.first().map(|&first| self.source.variables[first].generics.clone()).unwrap_or_default()
    }

    /// Makes a `let` for each instance, one inside another.
    fn close(&mut self, from: NodeId, mut to: NodeId, body: NodeId) {
        let instances = self.bindings.pop().expect("the binding is open").instances;
        let count = instances.len();
        if count == 0 {
            // A `let` stays, since a choice asks what its sides start with.
            let (ty, span) = (self.types.unit(), self.nodes[to].span);
            let pattern = self.patterns.push(Pattern { kind: PatternKind::Wildcard, ty, span });
            let value = self.nodes.push(Node { kind: Kind::Skip, ty, span, is_implicit: true });
            self.nodes[to].kind = Kind::Let { pattern, value, body };
        }
        for (index, (arguments, first_variable)) in instances.into_iter().enumerate() {
            let body = if index + 1 == count { body } else { self.nodes.push(self.nodes[to].clone()) };
            let instance = Instance { arguments, first_variable, is_first: index == 0 };
            self.tasks.push(Task::Instantiate { from, to, body, instance });
            to = body;
        }
    }

    fn instantiate(&mut self, from: NodeId, to: NodeId, body: NodeId, instance: &Instance) {
        let (variables, _) = self.let_variables(from).expect("only a `let` has instances");
        let outer = self.types.enter(&self.generics(&variables), &instance.arguments, !instance.is_first);
        for (position, variable) in variables.into_iter().enumerate() {
            let copy = instance.first_variable + position;
            self.variables[copy].ty = self.types.ground(self.source.variables[variable].ty);
            self.meanings[variable] = Meaning::Copy(copy);
        }
        self.nodes[to].kind = self.binding(from, |_, _| body);
        self.tasks.push(Task::Leave(outer));
    }

    /// Makes the copy of a variable that is not polymorphic, which its uses then become.
    fn declare(&mut self, variable: VariableId) -> VariableId {
        let ty = self.types.ground(self.source.variables[variable].ty);
        let copy = self.variable_like(variable, ty);
        self.meanings[variable] = Meaning::Copy(copy);
        copy
    }

    fn variable_like(&mut self, model: VariableId, ty: TypeId) -> VariableId {
        let Variable { ref name, span, .. } = self.source.variables[model];
        self.variables.push(Variable { name: name.clone(), ty, generics: Generics::default(), span })
    }

    /// The copy of a variable for a use at the source's type `used_at`.
    fn variable(&mut self, variable: VariableId, used_at: TypeId) -> VariableId {
        match self.meanings[variable] {
            Meaning::Copy(copy) => copy,
            Meaning::Polymorphic { binding, position } => {
                let arguments = self.arguments(variable, used_at);
                self.instance(binding, arguments) + position
            }
            Meaning::Outside => {
                let ty = self.types.ground(used_at);
                self.variable_like(variable, ty)
            }
        }
    }

    /// The type that a use gives each of a variable's generics.
    fn arguments(&mut self, variable: VariableId, used_at: TypeId) -> Vec<TypeId> {
        let Variable { ref generics, ty, .. } = self.source.variables[variable];
        let found = Substitution::matching(&self.source.types, generics, ty, used_at);
        let (found, unit) = (found.expect("a use has an instance of its variable's type"), self.types.unit());
        self.budget().count_parts(generics.len());
        generics.iter().map(|&generic| found.get(generic).map_or(unit, |ty| self.types.ground(ty))).collect()
    }

    /// The first variable of an instance. The variables of a new one get their types when its value is copied.
    fn instance(&mut self, binding: usize, arguments: Vec<TypeId>) -> VariableId {
        let Binding { variables, instances } = &mut self.bindings[binding];
        let next = self.variables.next_idx();
        let first = *instances.entry(arguments).or_insert(next);
        if first == next {
            let (variables, unit) = (variables.clone(), self.types.unit());
            if instances.len() > 1 {
                self.budget().count_instance(variables.len());
            }
            variables.into_iter().for_each(|variable| _ = self.variable_like(variable, unit));
        }
        first
    }
}

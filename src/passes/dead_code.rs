//! Dead code elimination, and the splitting of each group of functions into its strongly connected components.
//!
//! ```text
//! a = construct(x, y)
//! b = field.0(a)                     c = checked_add(x, y)
//! c = checked_add(x, y)        ⟹     fn g() = …
//! rec f() = g() and g() = …          fn f() = g()
//! tail f()                           tail f()
//! ```
//!
//! It goes backwards, so one pass removes a whole chain of dead code. A call stays, and so does a primitive
//! that can fail or has an effect, even if its result is unused. Afterwards every function and every parameter
//! of a join is used, every loop is jumped to, and a group is marked recursive only if it is.

use petgraph::graphmap::DiGraphMap;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::core::{Atom, Block, End, Function, Label, Operation, Program, Statement, Variable};
use crate::stack::with_room;

pub fn eliminate_dead_code(program: &mut Program) {
    Eliminator::default().block(&mut program.body);
}

#[derive(Default)]
struct Eliminator {
    used: FxHashSet<Variable>,
    jumped_to: FxHashSet<Label>,
    /// For each join that lost parameters, which of them it kept.
    kept_parameters: FxHashMap<Label, Vec<bool>>,
    /// The groups whose bodies are being visited, and the group that each of their functions is in.
    open_groups: Vec<OpenGroup>,
    group_of: FxHashMap<Variable, usize>,
}

/// The members of a group that the body being visited has mentioned.
type OpenGroup = Vec<Variable>;

impl Eliminator {
    fn block(&mut self, block: &mut Block) {
        with_room(|| {
            self.end(&mut block.end);
            let mut kept = Vec::with_capacity(block.statements.len());
            for statement in std::mem::take(&mut block.statements).into_iter().rev() {
                self.statement(statement, block, &mut kept);
            }
            kept.reverse();
            block.statements = kept;
        });
    }

    fn end(&mut self, end: &mut End) {
        if let End::Jump(label, arguments) = end {
            self.jumped_to.insert(*label);
            if let Some(kept) = self.kept_parameters.get(label) {
                let mut kept = kept.iter();
                arguments.retain(|_| kept.next() == Some(&true));
            }
        }
        self.mark(end.operands());
        end.arms_mut().for_each(|arm| self.block(arm));
    }

    /// Adds what is left of the statement to `kept`, last first.
    fn statement(&mut self, mut statement: Statement, block: &Block, kept: &mut Vec<Statement>) {
        match &mut statement {
            Statement::Let { target, operation, .. }
                if is_removable(*operation) && !self.used.contains(target) =>
            {
                return;
            }
            Statement::Let { .. } => {}
            Statement::Functions { functions, .. } => return self.group(std::mem::take(functions), kept),
            Statement::Loop { label, parameters, arguments } if !self.jumped_to.contains(label) => {
                self.mark(arguments);
                let copy = |(&parameter, &argument)| Statement::copy(parameter, argument, block.end_span);
                return kept.extend(parameters.iter().zip(arguments.iter()).map(copy));
            }
            Statement::Loop { .. } => {}
            Statement::Join { label, parameters, body } => {
                let is_used: Vec<_> =
                    parameters.iter().map(|parameter| self.used.contains(parameter)).collect();
                if is_used.contains(&false) {
                    parameters.retain(|parameter| self.used.contains(parameter));
                    self.kept_parameters.insert(*label, is_used);
                }
                self.block(body);
            }
            Statement::Try { body } => self.block(body),
        }
        self.mark(statement.operands());
        kept.push(statement);
    }

    fn group(&mut self, functions: Vec<Function>, kept: &mut Vec<Statement>) {
        let names = || functions.iter().map(|function| function.name);
        let mut pending: Vec<_> = names().filter(|name| self.used.contains(name)).collect();
        self.group_of.extend(names().map(|name| (name, self.open_groups.len())));
        self.open_groups.push(Vec::new());
        let mut unvisited: FxHashMap<_, _> =
            functions.into_iter().map(|function| (function.name, function)).collect();
        let mut visited = FxHashMap::default();
        let mut mentions = DiGraphMap::<Variable, (), rustc_hash::FxBuildHasher>::default();
        while let Some(name) = pending.pop() {
            let Some(mut function) = unvisited.remove(&name) else { continue };
            self.block(&mut function.body);
            mentions.add_node(name);
            for mentioned in self.open_groups.last_mut().expect("the group is open").drain(..) {
                mentions.add_edge(name, mentioned, ());
                pending.push(mentioned);
            }
            visited.insert(name, function);
        }
        self.open_groups.pop();
        for name in visited.keys().chain(unvisited.keys()) {
            self.group_of.remove(name);
        }
        for mut component in petgraph::algo::kosaraju_scc(&mentions).into_iter().rev() {
            component.sort();
            let recursive = component.len() > 1 || mentions.contains_edge(component[0], component[0]);
            let functions = component.iter().filter_map(|name| visited.remove(name)).collect();
            kept.push(Statement::Functions { functions, recursive });
        }
    }

    fn mark(&mut self, operands: &[Atom]) {
        for variable in operands.iter().filter_map(|operand| operand.variable()) {
            self.used.insert(variable);
            if let Some(&group) = self.group_of.get(&variable) {
                self.open_groups[group].push(variable);
            }
        }
    }
}

fn is_removable(operation: Operation) -> bool {
    match operation {
        Operation::Copy => true,
        Operation::Primitive(primitive) => primitive.is_removable(),
        Operation::Call | Operation::Parallel | Operation::OnUncaught => false,
    }
}

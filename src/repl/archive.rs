//! The typed trees of the session's declarations, in one arena, so that later inputs can be compiled with them.

use std::rc::Rc;

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use super::report::is_plain;
use crate::stack::with_room;
use crate::types::tree::{
    Kind, Node, NodeId, Pattern, PatternId, PatternKind, Predefined, Program, Variable, VariableId,
};
use crate::types::{TypeId, TypeVariableId};

/// For a variable of one input, the archive's.
pub type Names = FxHashMap<VariableId, VariableId>;

#[derive(Clone, Default)]
pub struct Archive {
    pub nodes: IndexVec<NodeId, Node>,
    pub patterns: IndexVec<PatternId, Pattern>,
    pub variables: IndexVec<VariableId, Variable>,
    pub free_type_variables: Vec<TypeVariableId>,
    /// The `let` or `let rec` of each variable that has one. Its body is to be filled in.
    pub declarations: FxHashMap<VariableId, Rc<Code>>,
}

/// An expression or a declaration in the archive.
pub struct Code {
    pub node: NodeId,
    pub facts: Facts,
}

#[derive(Default)]
pub struct Facts {
    /// The session's variables that it mentions, each with the type that it had then.
    pub uses: Vec<(VariableId, TypeId)>,
    /// The types of the refs and arrays that it assigns to.
    pub written: Vec<TypeId>,
    pub is_concurrent: bool,
    /// It, or a function that it can call, uses the store or the console.
    has_effects: bool,
    /// Evaluating it does more than make functions and data.
    computes: bool,
}

impl Facts {
    /// Whether evaluating it again gives the same, and does nothing.
    pub fn is_repeatable(&self) -> bool {
        !(self.computes && self.has_effects)
    }
}

impl Archive {
    pub fn add_variable(&mut self, program: &Program, variable: VariableId, names: &mut Names) -> VariableId {
        *names.entry(variable).or_insert_with(|| self.variables.push(program.variables[variable].clone()))
    }

    /// Adds a `let` or `let rec` that has bound these variables, without its body.
    pub fn add_declaration(
        &mut self,
        program: &Program,
        node: NodeId,
        bound: &[VariableId],
        names: &mut Names,
    ) {
        let mut code = self.add(program, node, names, true);
        code.facts
            .uses
            .extend(bound.iter().map(|variable| (names[variable], program.variables[*variable].ty)));
        let code = Rc::new(code);
        self.declarations.extend(bound.iter().map(|variable| (names[variable], Rc::clone(&code))));
    }

    pub fn add_expression(&mut self, program: &Program, node: NodeId, names: &mut Names) -> Code {
        self.add(program, node, names, false)
    }

    fn add(&mut self, program: &Program, node: NodeId, names: &mut Names, is_declaration: bool) -> Code {
        let known = |variable: &&TypeVariableId| self.free_type_variables.contains(variable);
        let new: Vec<_> = program.free_type_variables.iter().filter(|variable| !known(variable)).collect();
        self.free_type_variables.extend(new);
        let left_out = match program.nodes[node].kind {
            Kind::Let { body, .. } | Kind::LetRec { body, .. } if is_declaration => Some(body),
            _ => None,
        };
        let (first_local, facts) = (self.variables.next_idx(), Facts::default());
        let mut copier = Copier { archive: self, program, names, first_local, left_out, depth: 0, facts };
        Code { node: copier.node(node), facts: copier.facts }
    }
}

struct Copier<'a> {
    archive: &'a mut Archive,
    program: &'a Program,
    names: &'a mut Names,
    /// The archive's variables from this one on are bound in the code that is being copied.
    first_local: VariableId,
    left_out: Option<NodeId>,
    /// How many functions are around the node that is being copied.
    depth: usize,
    facts: Facts,
}

impl Copier<'_> {
    fn node(&mut self, id: NodeId) -> NodeId {
        if self.left_out == Some(id) {
            return id;
        }
        let mut node = self.program.nodes[id].clone();
        let is_function = usize::from(matches!(node.kind, Kind::Function { .. }));
        self.observe(&node.kind);
        self.depth += is_function;
        with_room(|| self.parts(&mut node.kind));
        self.depth -= is_function;
        self.archive.nodes.push(node)
    }

    fn observe(&mut self, kind: &Kind) {
        use Predefined::{Array, EmptyArray, Print, Read, ReadLine, Show};
        let (nodes, facts) = (&self.program.nodes, &mut self.facts);
        let (computes, has_effects) = match *kind {
            Kind::Assign { target, .. } | Kind::SetElement { array: target, .. } => {
                facts.written.push(nodes[target].ty);
                (true, true)
            }
            Kind::Ref(_) | Kind::Deref(_) | Kind::CellContents(_) | Kind::Element { .. } => (true, true),
            Kind::Parallel(..) | Kind::Choice(..) | Kind::Await { .. } | Kind::Lock(_) | Kind::Unlock(_) => {
                facts.is_concurrent = true;
                (true, true)
            }
            Kind::Predefined(Array | EmptyArray | Print | Read | ReadLine | Show) => (false, true),
            Kind::Apply { function, .. } => (!matches!(nodes[function].kind, Kind::Constructor(_)), false),
            Kind::Fix(_) => (true, false),
            _ => (false, false),
        };
        facts.computes |= computes && self.depth == 0;
        facts.has_effects |= has_effects;
    }

    /// Replaces each node, pattern and variable in it with a copy.
    fn parts(&mut self, kind: &mut Kind) {
        use Kind::*;
        let children = match kind {
            Int(_) | Bool(_) | String(_) | Skip | Raise | Predefined(_) | Constructor(_) | Lock(_)
            | Unlock(_) => {
                vec![]
            }
            Variable(variable) | CellContents(variable) => return self.mention(variable),
            Library(_, only) | Negate(only) | Not(only) | Component(_, only) | Field(_, only) => vec![only],
            Inject(_, only) | Ref(only) | Deref(only) | Fix(only) | RaiseValue(only) => vec![only],
            Ascribe(only, _) | Upcast(only) | Datatypes { body: only, .. } | Exception { body: only, .. } => {
                vec![only]
            }
            Arithmetic(_, a, b) | Compare(_, a, b) | And(a, b) | Or(a, b) | Concatenate(a, b) => vec![a, b],
            Cons(a, b) | Sequence(a, b) | DoReturn(a, b) | Parallel(a, b) | Choice(a, b) => vec![a, b],
            Assign { target: a, value: b } | Element { array: a, index: b } => vec![a, b],
            Apply { function: a, argument: b } | While { condition: a, body: b } => vec![a, b],
            Try { body: a, handler: b } | Await { guard: a, body: b } => vec![a, b],
            SetElement { array, index, value } => vec![array, index, value],
            If { condition, then, otherwise } => [condition, then].into_iter().chain(otherwise).collect(),
            Tuple(items) | List(items) => items.iter_mut().collect(),
            Record(fields) => fields.iter_mut().map(|field| &mut field.1).collect(),
            Function { parameter, body } => {
                self.pattern(parameter);
                vec![body]
            }
            Let { pattern, value, body } => {
                self.pattern(pattern);
                vec![value, body]
            }
            LetRec { functions, body } => {
                functions.iter_mut().for_each(|function| self.rename(&mut function.0));
                functions.iter_mut().map(|function| &mut function.1).chain([body]).collect()
            }
            For { counter, from, to, body } => {
                self.rename(counter);
                vec![from, to, body]
            }
            Case { subject, arms } | Handle { body: subject, arms } => {
                arms.iter_mut().for_each(|arm| self.pattern(&mut arm.pattern));
                arms.iter_mut()
                    .flat_map(|arm| arm.guard.iter_mut().chain([&mut arm.body]))
                    .chain([subject])
                    .collect()
            }
            Unbound(_) | Mismatch(_) | Missing => unreachable!("the input was accepted"),
        };
        children.into_iter().for_each(|child| *child = self.node(*child));
    }

    fn pattern(&mut self, id: &mut PatternId) {
        use PatternKind::*;
        let mut pattern = self.program.patterns[*id].clone();
        if let Bind(variable) | As(_, variable) = &mut pattern.kind {
            self.rename(variable);
        }
        let children = match &mut pattern.kind {
            Wildcard | Bind(_) | Int(_) | Bool(_) | String(_) | Skip => vec![],
            As(inner, _) | Inject(_, inner) | Annotated(inner, _) => vec![inner],
            Constructor(_, argument) => argument.iter_mut().collect(),
            Cons(head, tail) => vec![head, tail],
            Tuple(parts) | Or(parts) | List(parts) => parts.iter_mut().collect(),
            Record(fields) => fields.iter_mut().map(|field| &mut field.1).collect(),
        };
        children.into_iter().for_each(|child| with_room(|| self.pattern(child)));
        *id = self.archive.patterns.push(pattern);
    }

    fn rename(&mut self, variable: &mut VariableId) {
        *variable = self.archive.add_variable(self.program, *variable, self.names);
    }

    fn mention(&mut self, variable: &mut VariableId) {
        let ty = self.program.variables[*variable].ty;
        self.rename(variable);
        if *variable < self.first_local {
            self.facts.uses.push((*variable, ty));
            let declaration = self.archive.declarations.get(variable);
            self.facts.has_effects |=
                declaration.is_some_and(|code| code.facts.has_effects) && !is_plain(ty, &self.program.types);
        }
    }
}

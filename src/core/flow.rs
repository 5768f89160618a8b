//! Control-flow analysis: which functions can reach which calls, and which objects which loads and stores.
//!
//! ```text
//! k = new_cell(f)
//! set(k, g)                    ⟹     classes {f, g, h} and {other}
//! h = get(k)
//! call h(1); call other(2)
//! ```
//!
//! Values that can meet in one variable, field or cell are put in one class, by unification, in nearly linear
//! time. It needs the whole program, and ignores order, so a class may be larger than any run would make it,
//! but never smaller. The functions of a class and the calls of that class meet only each other, so they can
//! agree on a calling convention of their own. The method is that of Steensgaard, "Points-to analysis in
//! almost linear time" (1996).

use index_vec::{IndexVec, define_index_type};
use rustc_hash::FxHashMap;

use super::{
    Atom, Block, End, GlobalId, Label, Operation, Primitive, Program, Rep, Statement, Tables, Variable,
};
use crate::stack::with_room;

define_index_type! { pub struct Class = u32; }

pub struct Flow {
    classes: FxHashMap<Variable, Class>,
    class_count: usize,
}

impl Flow {
    pub fn of(program: &Program) -> Self {
        let mut solver =
            Solver { tables: &program.tables, nodes: IndexVec::new(), locations: FxHashMap::default() };
        let result = solver.fresh();
        solver.block(&program.body, result);
        let locations = std::mem::take(&mut solver.locations);
        let classes = locations.into_iter().filter_map(|(location, class)| match location {
            Location::Variable(variable) => Some((variable, solver.find(class))),
            Location::Global(_) | Location::Argument(..) => None,
        });
        Self { classes: classes.collect(), class_count: solver.nodes.len() }
    }

    /// A variable that meets no other has a class to itself.
    pub fn class(&self, variable: Variable) -> Class {
        self.classes.get(&variable).copied().unwrap_or(Class::new(self.class_count + variable.index()))
    }

    /// The class of the function in a call's operands.
    pub fn callee(&self, operands: &[Atom]) -> Class {
        self.class(operands[0].variable().expect("no constant is a function"))
    }
}

/// Something in the program's text that holds a value.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Location {
    Variable(Variable),
    Global(GlobalId),
    Argument(Label, usize),
}

/// A way from a value to another.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Part {
    Field { tag: u32, index: u32 },
    Contents,
    Parameter(usize),
    Result,
}

struct Node {
    parent: Class,
    parts: FxHashMap<Part, Class>,
}

struct Solver<'a> {
    tables: &'a Tables,
    nodes: IndexVec<Class, Node>,
    locations: FxHashMap<Location, Class>,
}

impl Solver<'_> {
    /// `result` is the class of what the enclosing function returns.
    fn block(&mut self, block: &Block, result: Class) {
        with_room(|| {
            block.statements.iter().for_each(|statement| self.statement(statement));
            block.children().for_each(|child| self.block(child, result));
        });
        match &block.end {
            End::Return(value) => self.put(*value, |_| result),
            End::Jump(label, arguments) => self.pass(*label, arguments.iter().copied()),
            End::TailCall(operands) => {
                let returned = self.call(operands[0], &operands[1..]);
                self.unify(returned, result);
            }
            End::Switch { .. } | End::Raise(_) | End::Reraise | End::Abandon | End::Unreachable => {}
        }
    }

    fn statement(&mut self, statement: &Statement) {
        match statement {
            Statement::Let { target, operation, operands, .. } => {
                self.operation((*target).into(), *operation, operands);
            }
            Statement::Functions { functions, .. } => {
                for function in functions {
                    let parameters: Vec<_> = function.parameters.iter().map(|&name| name.into()).collect();
                    let result = self.call(function.name.into(), &parameters);
                    self.block(&function.body, result);
                }
            }
            Statement::Join { label, parameters, .. } | Statement::Loop { label, parameters, .. } => {
                self.pass(*label, parameters.iter().map(|&parameter| parameter.into()));
                self.pass(*label, statement.operands().iter().copied());
            }
            Statement::Try { .. } => {}
        }
    }

    fn operation(&mut self, target: Atom, operation: Operation, operands: &[Atom]) {
        match operation {
            Operation::Copy => self.put(target, |solver| solver.class(operands[0])),
            Operation::Call => {
                let result = self.call(operands[0], &operands[1..]);
                self.put(target, |_| result);
            }
            Operation::Parallel => {
                self.call(operands[0], &operands[1..2]);
                self.call(operands[0], &operands[2..]);
            }
            Operation::OnUncaught => _ = self.call(operands[0], &[]),
            Operation::Primitive(primitive) => self.primitive(target, primitive, operands),
        }
    }

    fn primitive(&mut self, target: Atom, primitive: Primitive, operands: &[Atom]) {
        use Primitive::*;
        let last = || operands[operands.len() - 1];
        match primitive {
            Construct { tag } | ConstructOpen { tag } | ConstructMutable { tag } => {
                for (index, &field) in (0..).zip(operands) {
                    self.put_in(field, target, Part::Field { tag, index });
                }
            }
            Field { tag, index } | GetField { tag, index } => {
                self.put_in(target, operands[0], Part::Field { tag, index })
            }
            SetField { tag, index } | Fill { tag, index } => {
                self.put_in(last(), operands[0], Part::Field { tag, index })
            }
            NewCell | NewArray => self.put_in(last(), target, Part::Contents),
            Get | GetElement => self.put_in(target, operands[0], Part::Contents),
            Set | SetElement => self.put_in(last(), operands[0], Part::Contents),
            GetGlobal(global) => self.put(target, |solver| solver.class_at(Location::Global(global))),
            SetGlobal(global) => self.put(last(), |solver| solver.class_at(Location::Global(global))),
            Checked(_) | Exact(_) | Big(_) | Compare(_) | CompareBig(_) | Not | Narrow | Widen => {}
            Bitwise(_) | BigBitwise(_) | Require(_) | Tag(_) | Length | InBounds | Service(_) => {}
        }
    }

    /// Gives the class of the result.
    fn call(&mut self, function: Atom, arguments: &[Atom]) -> Class {
        for (index, &argument) in arguments.iter().enumerate() {
            self.put_in(argument, function, Part::Parameter(index));
        }
        self.part(function, Part::Result)
    }

    fn pass(&mut self, label: Label, arguments: impl Iterator<Item = Atom>) {
        for (index, argument) in arguments.enumerate() {
            self.put(argument, |solver| solver.class_at(Location::Argument(label, index)));
        }
    }

    fn put_in(&mut self, value: Atom, whole: Atom, part: Part) {
        self.put(value, |solver| solver.part(whole, part));
    }

    /// Only a pointer that is not a constant can lead to a function or a mutable object, so nothing else is followed.
    fn put(&mut self, value: Atom, place: impl FnOnce(&mut Self) -> Class) {
        if value.variable().is_some() && self.tables.rep(value) == Rep::Pointer {
            let (value, place) = (self.class(value), place(self));
            self.unify(value, place);
        }
    }

    fn class(&mut self, atom: Atom) -> Class {
        match atom {
            Atom::Variable(variable) => self.class_at(Location::Variable(variable)),
            Atom::Constant(_) => self.fresh(),
        }
    }

    fn class_at(&mut self, location: Location) -> Class {
        *self.locations.entry(location).or_insert_with(|| Self::add_node(&mut self.nodes))
    }

    fn part(&mut self, whole: Atom, part: Part) -> Class {
        let whole = self.class(whole);
        let whole = self.find(whole);
        if let Some(&known) = self.nodes[whole].parts.get(&part) {
            return known;
        }
        let fresh = self.fresh();
        self.nodes[whole].parts.insert(part, fresh);
        fresh
    }

    fn fresh(&mut self) -> Class {
        Self::add_node(&mut self.nodes)
    }

    fn add_node(nodes: &mut IndexVec<Class, Node>) -> Class {
        nodes.push(Node { parent: nodes.next_idx(), parts: FxHashMap::default() })
    }

    fn find(&mut self, mut class: Class) -> Class {
        while self.nodes[class].parent != class {
            let grandparent = self.nodes[self.nodes[class].parent].parent;
            self.nodes[class].parent = grandparent;
            class = grandparent;
        }
        class
    }

    fn unify(&mut self, first: Class, second: Class) {
        let mut pending = vec![(first, second)];
        while let Some((first, second)) = pending.pop() {
            let mut pair = [self.find(first), self.find(second)];
            pair.sort_by_key(|&class| self.nodes[class].parts.len());
            let [smaller, larger] = pair;
            if smaller == larger {
                continue;
            }
            self.nodes[smaller].parent = larger;
            for (part, class) in std::mem::take(&mut self.nodes[smaller].parts) {
                let kept = *self.nodes[larger].parts.entry(part).or_insert(class);
                pending.push((kept, class));
            }
        }
    }
}

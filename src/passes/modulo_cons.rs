//! Tail recursion modulo cons: turns recursion under a constructor into a loop that builds from the front.
//!
//! ```text
//! rec copy(xs) =                             fn copy(xs0) =
//!   if xs is [] then return []                 loop L(xs, first, last) from (xs0, none, none)
//!   else rest = call copy(tl xs)       ⟹       if xs is [] then link([]); return first
//!        return construct(hd xs, rest)         else cell = construct_open(hd xs, hole)
//!                                                   link(cell); jump L(tl xs, first, cell)
//! ```
//!
//! `link` fills the hole in `last`, or sets `first` if there is no cell yet. Only allocation moves ahead of the
//! call, so effects and failures keep their order. It takes a first-order function if each call of itself that is
//! not a loop already has this shape, with its hole in the same field. The loop counts the bytes that it has built,
//! so that endless recursion is still a stack overflow. See Minamide, "A functional representation of data
//! structures with a hole" (1998).

use crate::core::{
    Atom, Block, Builder, Constant, Emitter, End, Function, Label, Operation, Primitive, Program, Rep,
    Service, Statement, Tables, Uses, Variable,
};
use crate::execution::Cause;
use crate::runtime::layout::WORD;
use crate::stack::with_room;
use crate::syntax::{Arithmetic, Comparison};

/// What a hole holds until it is filled, and `last` until there is a cell.
const NONE: Atom = Atom::Constant(Constant::Immediate(0));

/// The field that takes the result of the recursive call.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Hole {
    tag: u32,
    index: u32,
}

/// The loop's label and its own variables.
struct Chain {
    function: Variable,
    hole: Hole,
    label: Label,
    first: Atom,
    last: Atom,
    /// How many more bytes of cells it may build.
    room: Atom,
}

pub fn make_loops_modulo_cons(program: &mut Program) {
    for function in program.body.functions_mut() {
        let mut holes = Vec::new();
        find_holes(&function.body, function.name, &mut holes);
        if let Some(&hole) = holes.first()
            && function.result == Rep::Pointer
            && holes.iter().all(|&other| other == hole)
            && holes.len() == Uses::of(&function.body).count(function.name)
        {
            make_loop(function, hole, &mut program.tables);
        }
    }
}

/// It leaves out the body of a `try`, whose handler must still be waiting during the call.
fn find_holes(block: &Block, function: Variable, holes: &mut Vec<Hole>) {
    holes.extend(call_under_constructor(block, function).map(|(_, hole)| hole));
    let joins = block.statements.iter().filter(|statement| matches!(statement, Statement::Join { .. }));
    for child in joins.filter_map(Statement::body).chain(block.end.arms()) {
        with_room(|| find_holes(child, function, holes));
    }
}

/// The position of the call and its hole, if the block ends by calling the function, putting the result in one
/// field of an object, and returning that object or one that is made around it.
fn call_under_constructor(block: &Block, function: Variable) -> Option<(usize, Hole)> {
    let position = block.statements.iter().rposition(|statement| construction(statement).is_none())?;
    let Statement::Let { target, operation: Operation::Call, operands, .. } = &block.statements[position]
    else {
        return None;
    };
    let objects: Vec<_> = block.statements[position + 1..].iter().filter_map(construction).collect();
    let (&(_, tag, fields), &(outermost, ..)) = (objects.first()?, objects.last()?);
    let is_result = |field: &Atom| *field == Atom::from(*target);
    let index = fields.iter().position(is_result)? as u32;
    let fits = operands[0] == function.into()
        && objects.iter().flat_map(|(.., fields)| *fields).filter(|field| is_result(field)).count() == 1
        && matches!(block.end, End::Return(value) if value == outermost.into());
    fits.then_some((position, Hole { tag, index }))
}

fn construction(statement: &Statement) -> Option<(Variable, u32, &[Atom])> {
    let (object, Primitive::Construct { tag }, fields) = statement.as_primitive()? else { return None };
    Some((object, tag, fields))
}

fn make_loop(function: &mut Function, hole: Hole, tables: &mut Tables) {
    // The body keeps its variables, which the loop now binds.
    let renewed = function.parameters.iter().map(|&parameter| tables.like(parameter)).collect();
    let mut parameters = std::mem::replace(&mut function.parameters, renewed);
    let own = [Rep::Pointer, Rep::Pointer, Rep::Int].map(|rep| tables.variable(rep));
    let [first, last, room] = own.map(Atom::from);
    let chain = Chain { function: function.name, hole, label: tables.label(), first, last, room };
    function.body.walk_local_mut(&mut |block| chain.rewrite(block, tables));

    let mut emitter = Emitter::new(tables, function.span);
    let all_room = emitter.service(Rep::Int, Service::RecursionRoom, []);
    let arguments =
        function.parameters.iter().map(|&name| name.into()).chain([NONE, NONE, all_room]).collect();
    parameters.extend(own);
    emitter.push(Statement::Loop { label: chain.label, parameters, arguments });
    function.body.prepend(emitter.statements);
}

impl Chain {
    fn rewrite(&self, block: &mut Block, tables: &mut Tables) {
        let mut emitter = Emitter::new(tables, block.end_span);
        let call = call_under_constructor(block, self.function);
        block.end = match (std::mem::take(&mut block.end), call) {
            (End::Return(outermost), Some((position, _))) => {
                self.extend(block.statements.split_off(position), outermost, &mut emitter)
            }
            (End::Return(value), None) => End::Return(self.link(value, &mut emitter)),
            // With no cell waiting, this must stay a tail call.
            (End::TailCall(operands), _) => {
                let is_empty = self.is_empty(&mut emitter);
                let call_and_link = |emitter: &mut Emitter| {
                    let value = emitter.emit(Rep::Pointer, Operation::Call, operands.clone());
                    self.fill(value, emitter);
                    End::Return(self.first)
                };
                emitter.branch(is_empty, |_| End::TailCall(operands.clone()), call_and_link)
            }
            (end, _) => end,
        };
        block.statements.append(&mut emitter.statements);
    }

    /// Replaces the call and the constructions after it.
    fn extend(&self, mut statements: Vec<Statement>, outermost: Atom, emitter: &mut Emitter) -> End {
        let mut arguments = statements.remove(0).operands()[1..].to_vec();
        let words: usize = statements.iter().map(|object| 1 + object.operands().len()).sum();
        let Statement::Let { target: cell, operation, operands, .. } = &mut statements[0] else {
            unreachable!("a construction follows the call")
        };
        *operation = Operation::Primitive(Primitive::ConstructOpen { tag: self.hole.tag });
        operands[self.hole.index as usize] = NONE;
        let cell = Atom::from(*cell);

        let bytes = Atom::int((words * WORD) as i64);
        let room = emitter.primitive(Rep::Int, Primitive::Exact(Arithmetic::Subtract), [self.room, bytes]);
        let fits = emitter.primitive(
            Rep::Bool,
            Primitive::Compare(Comparison::GreaterOrEqual),
            [room, Atom::int(0)],
        );
        emitter.primitive(Rep::Unit, Primitive::Require(Cause::StackOverflow), [fits]);
        emitter.statements.append(&mut statements);
        arguments.extend([self.link(outermost, emitter), cell, room]);
        End::Jump(self.label, arguments)
    }

    /// Adds a value to the chain, and gives the start of the chain.
    fn link(&self, value: Atom, emitter: &mut Emitter) -> Atom {
        let is_empty = self.is_empty(emitter);
        emitter.join_value(Rep::Pointer, |emitter, linked| {
            let fill = |emitter: &mut Emitter| {
                self.fill(value, emitter);
                End::Jump(linked, vec![self.first])
            };
            emitter.branch(is_empty, |_| End::Jump(linked, vec![value]), fill)
        })
    }

    fn is_empty(&self, emitter: &mut Emitter) -> Atom {
        emitter.primitive(Rep::Bool, Primitive::Compare(Comparison::Equal), [self.last, NONE])
    }

    fn fill(&self, value: Atom, emitter: &mut Emitter) {
        let Hole { tag, index } = self.hole;
        emitter.primitive(Rep::Unit, Primitive::Fill { tag, index }, [self.last, value]);
    }
}

//! Writing Core a statement at a time.

use super::{
    Atom, Block, Constant, End, Function, Label, Operation, Primitive, Rep, Service, Shape, Statement,
    Tables, Variable, call_operands,
};
use crate::source::Span;
use crate::stack::with_room;

/// The block under construction.
pub struct Emitter<'t> {
    pub tables: &'t mut Tables,
    pub statements: Vec<Statement>,
    /// The place that new statements are blamed on.
    pub span: Span,
}

impl<'t> Emitter<'t> {
    pub fn new(tables: &'t mut Tables, span: Span) -> Self {
        Self { tables, statements: Vec::new(), span }
    }
}

impl<'t> AsMut<Emitter<'t>> for Emitter<'t> {
    fn as_mut(&mut self) -> &mut Self {
        self
    }
}

impl<'t, T: AsMut<Emitter<'t>>> Builder<'t> for T {}

/// The ways to write Core, for anything that holds an [`Emitter`].
///
/// This is a trait so that the closure which writes a nested block is handed the whole pass, state and all.
pub trait Builder<'t>: AsMut<Emitter<'t>> + Sized {
    fn push(&mut self, statement: Statement) {
        self.as_mut().statements.push(statement);
    }

    fn emit(&mut self, rep: Rep, operation: Operation, operands: Vec<Atom>) -> Atom {
        let (target, span) = (self.as_mut().tables.variable(rep), self.as_mut().span);
        self.push(Statement::Let { target, operation, operands, span });
        if rep == Rep::Unit { Atom::UNIT } else { target.into() }
    }

    fn primitive(&mut self, rep: Rep, primitive: Primitive, operands: impl Into<Vec<Atom>>) -> Atom {
        self.emit(rep, Operation::Primitive(primitive), operands.into())
    }

    fn service(&mut self, rep: Rep, service: Service, operands: impl Into<Vec<Atom>>) -> Atom {
        self.primitive(rep, Primitive::Service(service), operands)
    }

    fn call(
        &mut self,
        rep: Rep,
        function: impl Into<Atom>,
        arguments: impl IntoIterator<Item = Atom>,
    ) -> Atom {
        self.emit(rep, Operation::Call, call_operands(function, arguments))
    }

    /// An object, or an immediate if there are no fields. The fields are in memory order.
    fn construct(&mut self, tag: u32, fields: Vec<Atom>) -> Atom {
        if fields.is_empty() {
            return Constant::Immediate(tag).into();
        }
        self.primitive(Rep::Pointer, Primitive::Construct { tag }, fields)
    }

    fn field(&mut self, rep: Rep, object: Atom, tag: u32, index: usize) -> Atom {
        self.primitive(rep, Primitive::Field { tag, index: index as u32 }, [object])
    }

    /// Puts values in the order of an object's fields: traced ones first, and no units.
    fn in_memory_order<T: Into<Atom> + Copy>(&mut self, mut values: Vec<T>) -> Vec<T> {
        let tables = &mut *self.as_mut().tables;
        values.retain(|&value| tables.rep(value) != Rep::Unit);
        values.sort_by_key(|&value| !tables.rep(value).is_traced());
        values
    }

    /// Constructs an object from values in any order.
    fn pack(&mut self, tag: u32, values: Vec<Atom>) -> Atom {
        let fields = self.in_memory_order(values);
        self.construct(tag, fields)
    }

    /// Loads back, in their first order, the values of these reps that were packed.
    fn unpack(&mut self, object: Atom, tag: u32, reps: &[Rep]) -> Vec<Atom> {
        let (mut next_traced, mut next_plain) = (0.., reps.iter().filter(|rep| rep.is_traced()).count()..);
        let mut load = |rep: Rep| {
            let next = if rep.is_traced() { &mut next_traced } else { &mut next_plain };
            self.field(rep, object, tag, next.next().expect("the range is endless"))
        };
        reps.iter().map(|&rep| if rep == Rep::Unit { Atom::UNIT } else { load(rep) }).collect()
    }

    /// Switches on a tag that is known to be one of the shape's.
    fn each_tag(&mut self, value: Atom, shape: Shape, mut arm: impl FnMut(&mut Self, u32) -> End) -> End {
        let count = shape.immediates + shape.objects;
        let subject =
            if count > 1 { self.primitive(Rep::Int, Primitive::Tag(shape), [value]) } else { Atom::int(0) };
        End::exhaustive(
            subject,
            (0..count).map(|tag| (tag.into(), self.block(|builder| arm(builder, tag)))).collect(),
        )
    }

    fn block(&mut self, build: impl FnOnce(&mut Self) -> End) -> Block {
        let outer = std::mem::take(&mut self.as_mut().statements);
        let end = with_room(|| build(self));
        Block::new(std::mem::replace(&mut self.as_mut().statements, outer), end, self.as_mut().span)
    }

    /// Adds a finished block's statements to the one being written, and gives its end.
    fn splice(&mut self, block: Block) -> End {
        let (statements, end, span) = block.into_parts();
        self.as_mut().statements.extend(statements);
        self.as_mut().span = span;
        end
    }

    fn branch(
        &mut self,
        condition: Atom,
        then: impl FnOnce(&mut Self) -> End,
        otherwise: impl FnOnce(&mut Self) -> End,
    ) -> End {
        End::branch(condition, self.block(then), self.block(otherwise))
    }

    /// Runs code that jumps to its label, with no arguments, to go on after it.
    fn join(&mut self, build: impl FnOnce(&mut Self, Label) -> End) {
        let label = self.as_mut().tables.label();
        let body = self.block(|builder| build(builder, label));
        self.push(Statement::Join { label, parameters: Vec::new(), body });
    }

    /// Runs code that jumps to its label with a value, and gives that value.
    fn join_value(&mut self, rep: Rep, build: impl FnOnce(&mut Self, Label) -> End) -> Atom {
        let (label, result) = (self.as_mut().tables.label(), self.as_mut().tables.variable(rep));
        let body = self.block(|builder| build(builder, label));
        self.push(Statement::Join { label, parameters: vec![result], body });
        if rep == Rep::Unit { Atom::UNIT } else { result.into() }
    }

    /// Runs one of two pieces of code, and goes on.
    fn either(&mut self, condition: Atom, then: impl FnOnce(&mut Self), otherwise: impl FnOnce(&mut Self)) {
        self.join(|builder, done| {
            let then = builder.block(|builder| {
                then(builder);
                End::Jump(done, Vec::new())
            });
            let otherwise = builder.block(|builder| {
                otherwise(builder);
                End::Jump(done, Vec::new())
            });
            End::branch(condition, then, otherwise)
        });
    }

    fn when(&mut self, condition: Atom, then: impl FnOnce(&mut Self)) {
        self.either(condition, then, |_| {});
    }

    /// Starts a loop over the rest of the block, and gives its label and its variables.
    fn start_loop<const N: usize>(&mut self, initial: [Atom; N]) -> (Label, [Atom; N]) {
        let tables = &mut *self.as_mut().tables;
        let (label, parameters) = (tables.label(), initial.map(|value| tables.variable(tables.rep(value))));
        self.push(Statement::Loop { label, parameters: parameters.into(), arguments: initial.into() });
        (label, parameters.map(Atom::from))
    }

    fn function(
        &mut self,
        name: Variable,
        parameters: Vec<Variable>,
        result: Rep,
        build: impl FnOnce(&mut Self) -> End,
    ) -> Function {
        Function { name, parameters, result, span: self.as_mut().span, body: self.block(build) }
    }

    /// Defines a function here, and gives it as a value.
    fn define(&mut self, function: Function, recursive: bool) -> Atom {
        let name = function.name;
        self.push(Statement::Functions { functions: vec![function], recursive });
        name.into()
    }
}

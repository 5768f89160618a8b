//! Function versioning under `--int big`: tries a recursive function of integers on plain ones first.
//!
//! ```text
//!                                    rec fast(n: int) = … fast(n - 1) …, raising past 63 bits
//! rec f(n: big) = … f(n - 1) …  ⟹    rec general(n: big) = … general(n - 1) …
//!                                    fn f(n: big) = try return widen(fast(narrow(n))); tail general(n)
//! ```
//!
//! It runs on first-order code. The fast version has no tags to test and no roots to save. It has no effects
//! either, so when it raises, for whatever reason, the general one can start again from the same arguments
//! and give the result or the failure that the program should have.

use crate::bitwise::Bitwise;
use crate::core::{
    Atom, Block, Builder, Constant, Emitter, End, Function, Operation, Primitive, Program, Rep, Statement,
    Tables, Variable,
};
use crate::execution::Cause;
use crate::syntax::{Arithmetic, Comparison};

const LARGEST: usize = 100;
/// Every int in a fast version fits this many bits, so no sum of two overflows, and none needs an object.
const BITS: u32 = 63;

pub fn try_small_ints(program: &mut Program) {
    for statement in &mut program.body.statements {
        if let Statement::Functions { functions, recursive: true } = statement
            && let [function] = &mut functions[..]
            && is_pure_arithmetic(function, &program.tables)
        {
            let [general, mut fast] = [(); 2].map(|()| independent_copy(function, &mut program.tables));
            use_plain_ints(&mut fast, &mut program.tables);
            function.body = try_fast_then_general(function, &fast, general.name, &mut program.tables);
            functions.extend([general, fast]);
        }
    }
}

/// Whether it does nothing but compute an integer from integers and bools, and call itself.
fn is_pure_arithmetic(function: &Function, tables: &Tables) -> bool {
    let is_plain = |&atom: &Atom| {
        tables.rep(atom) != Rep::Pointer && !matches!(atom, Atom::Constant(Constant::LargeBig(_)))
    };
    let are_plain = |operands: &[Atom]| {
        operands.iter().all(|operand| is_plain(operand) || *operand == function.name.into())
    };
    let is_pure = |statement: &Statement| match statement {
        Statement::Let { operation: Operation::Primitive(primitive), .. } => {
            use Primitive::{Big, BigBitwise, Compare, CompareBig, Narrow, Not, Require};
            matches!(primitive, Big(_) | BigBitwise(_) | Compare(_) | CompareBig(_) | Narrow | Not)
                || matches!(primitive, Require(_)) && primitive.raises().is_some()
        }
        Statement::Try { .. } => false,
        _ => true,
    };
    let mut holds = function.result == Rep::Big && function.body.size_within(LARGEST).is_some();
    if holds {
        function.body.walk(&mut |block| {
            holds &= are_plain(block.end.operands())
                && !matches!(block.end, End::Reraise | End::Abandon)
                && block
                    .statements
                    .iter()
                    .all(|statement| is_pure(statement) && are_plain(statement.operands()));
        });
    }
    holds
}

/// A copy under a new name, which calls itself and not the original.
fn independent_copy(function: &Function, tables: &mut Tables) -> Function {
    let mut copy = Function { name: tables.like(function.name), ..function.duplicate(tables) };
    copy.body.walk_mut(&mut |block| block.calls_mut().for_each(|call| call[0] = copy.name.into()));
    copy
}

fn use_plain_ints(fast: &mut Function, tables: &mut Tables) {
    let mut variables = fast.parameters.clone();
    fast.body.walk(&mut |block| variables.extend(block.statements.iter().flat_map(Statement::bound)));
    variables.retain(|&variable| tables.rep(variable) == Rep::Big);
    variables.into_iter().for_each(|variable| tables.set_rep(variable, Rep::Int));
    fast.result = Rep::Int;
    fast.body.walk_mut(&mut |block| {
        for operand in block.operands_mut() {
            if let Atom::Constant(Constant::SmallBig(number)) = *operand {
                *operand = Atom::int(number);
            }
        }
        let mut emitter = Emitter::new(tables, block.end_span);
        std::mem::take(&mut block.statements)
            .into_iter()
            .for_each(|statement| on_plain_ints(statement, &mut emitter));
        block.statements = emitter.statements;
    });
}

fn on_plain_ints(mut statement: Statement, emitter: &mut Emitter) {
    let mut may_grow = None;
    if let Statement::Let { target, operation, operands, .. } = &mut statement {
        match *operation {
            Operation::Primitive(Primitive::Narrow) => *operation = Operation::Copy,
            Operation::Primitive(Primitive::CompareBig(operator)) => {
                *operation = Operation::Primitive(Primitive::Compare(operator))
            }
            Operation::Primitive(Primitive::Big(operator)) => {
                if operator == Arithmetic::Multiply {
                    operands.iter().for_each(|&factor| guard_bits(factor, BITS.div_ceil(2), emitter));
                }
                *operation = Operation::Primitive(Primitive::Exact(operator));
                may_grow = (operator != Arithmetic::Remainder).then_some(*target);
            }
            Operation::Primitive(Primitive::BigBitwise(operator)) => {
                if operator == Bitwise::ShiftLeft {
                    // 32 bits, moved by 31 at most.
                    guard_bits(operands[0], 32, emitter);
                    guard_bits(operands[1], 6, emitter);
                }
                *operation = Operation::Primitive(Primitive::Bitwise(operator));
            }
            _ => {}
        }
    }
    emitter.push(statement);
    may_grow.into_iter().for_each(|result| guard_bits(result.into(), BITS, emitter));
}

fn guard_bits(number: Atom, bits: u32, emitter: &mut Emitter) {
    let limit = 1 << (bits - 1);
    for (operator, bound) in [(Comparison::GreaterOrEqual, -limit), (Comparison::Less, limit)] {
        let fits = emitter.primitive(Rep::Bool, Primitive::Compare(operator), [number, Atom::int(bound)]);
        emitter.primitive(Rep::Unit, Primitive::Require(Cause::IntegerOverflow), [fits]);
    }
}

fn try_fast_then_general(
    function: &Function,
    fast: &Function,
    general: Variable,
    tables: &mut Tables,
) -> Block {
    Emitter::new(tables, function.span).block(|emitter| {
        let body = emitter.block(|emitter| {
            let mut arguments: Vec<Atom> =
                function.parameters.iter().map(|&parameter| parameter.into()).collect();
            for argument in &mut arguments {
                if emitter.tables.rep(*argument) == Rep::Big {
                    *argument = emitter.primitive(Rep::Int, Primitive::Narrow, [*argument]);
                    guard_bits(*argument, BITS, emitter);
                }
            }
            let result = emitter.call(Rep::Int, fast.name, arguments);
            End::Return(emitter.primitive(Rep::Big, Primitive::Widen, [result]))
        });
        emitter.push(Statement::Try { body });
        End::tail_call(general, function.parameters.iter().copied())
    })
}

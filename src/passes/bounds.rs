//! Takes bounds checks out of counting loops.
//!
//! Where a small loop indexes an array by its counter plus a constant, one test before the loop shows
//! that every such index is in bounds. If it passes, a copy of the loop without those checks runs.
//! If not, the original does, and fails just where it would have.

use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::core::{
    Atom, Block, Builder, Constant, Emitter, End, Label, Operation, Primitive, Program, Rep, Statement,
    Tables, Variable,
};
use crate::syntax::{Arithmetic, Comparison};

const LARGEST_LOOP: usize = 150;
/// How much the whole program may grow.
const BUDGET: usize = 3000;

pub fn hoist_bounds_checks(program: &mut Program) {
    let mut budget = BUDGET;
    program.body.walk_mut(&mut |block| {
        let Some(start) = block.statements.iter().rposition(Statement::is_loop) else { return };
        let mut whole =
            Block::new(block.statements.split_off(start), std::mem::take(&mut block.end), block.end_span);
        if let Some(size) = whole.size_within(LARGEST_LOOP.min(budget))
            && let Some(guarded) = guarded_copy(&whole, &mut program.tables)
        {
            budget -= size;
            block.statements.extend(guarded);
        }
        block.statements.append(&mut whole.statements);
        block.end = std::mem::take(&mut whole.end);
    });
}

fn primitive(statement: &Statement) -> Option<(Variable, Primitive, &[Atom])> {
    let Statement::Let { target, operation: Operation::Primitive(primitive), operands, .. } = statement
    else {
        return None;
    };
    Some((*target, *primitive, operands))
}

/// The code to put before a loop: the test and the unchecked copy.
fn guarded_copy(original: &Block, tables: &mut Tables) -> Option<Vec<Statement>> {
    let mut copy = original.duplicate(tables);
    let counting = Counting::of(&copy)?;
    let mut accesses = IndexSet::new();
    copy.walk_local_mut(&mut |block| {
        for statement in &mut block.statements {
            if let Some((target, Primitive::InBounds, &[array, index])) = primitive(statement)
                && let Some(&offset) =
                    counting.offsets.get(&index).filter(|_| !counting.varying.contains(&array))
            {
                accesses.insert((array, offset));
                *statement = Statement::copy(target, Atom::bool(true), block.end_span);
            }
        }
    });
    let mut emitter = Emitter::new(tables, original.end_span);
    emitter.join(|emitter, checked| {
        let insist = |emitter: &mut Emitter, operator, operands: [Atom; 2]| {
            let holds = emitter.primitive(Rep::Bool, Primitive::Compare(operator), operands);
            emitter.join(|emitter, next| {
                emitter.branch(holds, |_| End::Jump(next, Vec::new()), |_| End::Jump(checked, Vec::new()))
            });
        };
        insist(emitter, Comparison::LessOrEqual, [counting.first, counting.last]);
        for &(array, offset) in &accesses {
            let length = emitter.primitive(Rep::Int, Primitive::Length, [array]);
            let end = emitter.primitive(
                Rep::Int,
                Primitive::Exact(Arithmetic::Subtract),
                [length, Atom::int(offset)],
            );
            insist(emitter, Comparison::GreaterOrEqual, [counting.first, Atom::int(-offset)]);
            insist(emitter, Comparison::Less, [counting.last, end]);
        }
        let (statements, end, span) = copy.into_parts();
        emitter.statements.extend(statements);
        emitter.span = span;
        end
    });
    (!accesses.is_empty()).then_some(emitter.statements)
}

/// A loop that has no call or loop inside it, and whose one variable goes up by ones.
struct Counting {
    first: Atom,
    last: Atom,
    /// The counter, and the values that differ from it by a small constant.
    offsets: FxHashMap<Atom, i64>,
    /// All that is bound inside the loop.
    varying: FxHashSet<Atom>,
}

impl Counting {
    fn of(whole: &Block) -> Option<Self> {
        let Statement::Loop { label, parameters, arguments } = &whole.statements[0] else { return None };
        let (&[counter], &[first]) = (&parameters[..], &arguments[..]) else { return None };
        let mut blocks = Vec::new();
        whole.walk(&mut |block| blocks.push(block));
        let statements = || blocks.iter().flat_map(|block| &block.statements);
        let is_simple = statements().filter(|statement| statement.is_loop()).count() == 1
            && blocks
                .iter()
                .all(|block| block.calls().next().is_none() && block.functions().next().is_none())
            && blocks
                .iter()
                .filter(|block| matches!(block.end, End::Jump(target, _) if target == *label))
                .count()
                == 1;
        let varying: FxHashSet<_> =
            statements().flat_map(Statement::bound).map(|&bound| bound.into()).collect();
        let last = blocks.iter().find_map(|block| last_count(block, *label, counter.into()))?;
        let offsets = statements()
            .filter_map(|statement| offset(statement, counter.into()))
            .chain([(counter.into(), 0)]);
        (is_simple && !varying.contains(&last)).then(|| Self {
            first,
            last,
            offsets: offsets.collect(),
            varying,
        })
    }
}

/// `last`, if the block ends with `if counter < last then jump again(counter + 1)`.
fn last_count(block: &Block, again: Label, counter: Atom) -> Option<Atom> {
    let (has_next, Primitive::Compare(Comparison::Less), &[left, last]) =
        primitive(block.statements.last()?)?
    else {
        return None;
    };
    let repeat =
        block.end.arms().next().filter(|_| left == counter && block.end.operands() == [has_next.into()])?;
    let (next, step) = offset(repeat.statements.first()?, counter)?;
    matches!(&repeat.end, End::Jump(label, arguments) if *label == again && arguments[..] == [next] && step == 1).then_some(last)
}

fn offset(statement: &Statement, counter: Atom) -> Option<(Atom, i64)> {
    let (
        target,
        Primitive::Checked(operator) | Primitive::Exact(operator),
        &[left, Atom::Constant(Constant::Int(right))],
    ) = primitive(statement)?
    else {
        return None;
    };
    let small = i64::from(i32::try_from(right).ok().filter(|_| left == counter)?);
    match operator {
        Arithmetic::Add => Some((target.into(), small)),
        Arithmetic::Subtract => Some((target.into(), -small)),
        _ => None,
    }
}

//! Bounds-check elimination, by loop versioning.
//!
//! ```text
//! for i = first to last do           if first <= last and first >= 1 and last < length a + 1
//!   check (i - 1 in a);        ⟹     then for i = first to last do a.(i - 1)
//!   a.(i - 1)                        else the loop as it was
//! ```
//!
//! It looks for a small innermost loop without calls that counts up by ones, and in it for an invariant array
//! whose index is the counter plus a constant. It relies on the shape that `lower` gives a `for`, and on an
//! array's length never changing. Where a check would fail the original loop runs, so the program fails at
//! the same place and after the same output.

use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::core::{
    Atom, Block, Builder, Constant, Emitter, End, Label, Primitive, Program, Rep, Statement, Tables,
};
use crate::syntax::{Arithmetic, Comparison};

const LARGEST_LOOP: usize = 150;
/// How much the whole program may grow.
const BUDGET: usize = 3000;

pub fn hoist_bounds_checks(program: &mut Program) {
    let mut budget = BUDGET;
    program.body.walk_mut(&mut |block| {
        // A loop is its statement and all the rest of its block.
        let Some(start) = block.statements.iter().rposition(Statement::is_loop) else { return };
        let mut original =
            Block::new(block.statements.split_off(start), std::mem::take(&mut block.end), block.end_span);
        if let Some(size) = original.size_within(LARGEST_LOOP.min(budget))
            && let Some(version) = unchecked_version(&original, &mut program.tables)
        {
            budget -= size;
            block.statements.extend(version);
        }
        block.statements.append(&mut original.statements);
        block.end = std::mem::take(&mut original.end);
    });
}

/// A loop with no call or loop inside it, whose one variable goes up by ones from `first` to `last`.
struct CountedLoop {
    first: Atom,
    last: Atom,
    /// The induction variables: the counter and its sums with a constant, each with that constant.
    offsets: FxHashMap<Atom, i64>,
    /// All that is bound inside the loop. Anything else is invariant.
    varying: FxHashSet<Atom>,
}

/// `array.(counter + offset)`, of an invariant array.
#[derive(PartialEq, Eq, Hash)]
struct Access {
    array: Atom,
    offset: i64,
}

/// The code to put before a loop: the guards, and a copy without the checks that they cover.
fn unchecked_version(original: &Block, tables: &mut Tables) -> Option<Vec<Statement>> {
    let mut copy = original.duplicate(tables);
    let counted = CountedLoop::recognise(&copy)?;
    let accesses = counted.remove_checks(&mut copy);
    if accesses.is_empty() {
        return None;
    }
    let mut emitter = Emitter::new(tables, original.end_span);
    emitter.join(|emitter, fallback| {
        counted.emit_guards(&accesses, fallback, emitter);
        emitter.splice(copy)
    });
    Some(emitter.statements)
}

impl CountedLoop {
    fn recognise(code: &Block) -> Option<Self> {
        let Statement::Loop { label, parameters, arguments } = &code.statements[0] else { return None };
        let (&[counter], &[first]) = (&parameters[..], &arguments[..]) else { return None };
        let counter = Atom::from(counter);
        let mut blocks = Vec::new();
        code.walk(&mut |block| blocks.push(block));
        let statements = || blocks.iter().flat_map(|block| &block.statements);

        let is_innermost = statements().filter(|statement| statement.is_loop()).count() == 1;
        let is_leaf = blocks.iter().all(|block| block.calls().count() + block.functions().count() == 0);
        let back_edges = blocks.iter().filter(|block| matches!(block.end, End::Jump(to, _) if to == *label));
        if !is_innermost || !is_leaf || back_edges.count() != 1 {
            return None;
        }

        let last = blocks.iter().find_map(|block| limit_of_latch(block, *label, counter))?;
        let varying: FxHashSet<Atom> =
            statements().flat_map(Statement::bound).map(|&bound| bound.into()).collect();
        let sums = statements().filter_map(|statement| counter_plus_constant(statement, counter));
        let offsets = sums.chain([(counter, 0)]).collect();
        (!varying.contains(&last)).then_some(Self { first, last, offsets, varying })
    }

    /// Makes the bounds test of every [`Access`] true, and gives those accesses.
    fn remove_checks(&self, code: &mut Block) -> IndexSet<Access> {
        let mut accesses = IndexSet::new();
        code.walk_local_mut(&mut |block| {
            for statement in &mut block.statements {
                if let Some((in_bounds, Primitive::InBounds, &[array, index])) = statement.as_primitive()
                    && let Some(&offset) = self.offsets.get(&index)
                    && !self.varying.contains(&array)
                {
                    accesses.insert(Access { array, offset });
                    *statement = Statement::copy(in_bounds, Atom::bool(true), block.end_span);
                }
            }
        });
        accesses
    }

    /// Jumps to `fallback` unless `0 <= first + offset` and `last + offset < length` for every access.
    /// The offset moves to the other side of each, where it cannot overflow.
    fn emit_guards(&self, accesses: &IndexSet<Access>, fallback: Label, emitter: &mut Emitter) {
        // The body runs once before `last` is tested, so otherwise the counter could be above it.
        guard(self.first, Comparison::LessOrEqual, self.last, fallback, emitter);
        for &Access { array, offset } in accesses {
            let length = emitter.primitive(Rep::Int, Primitive::Length, [array]);
            let end = emitter.primitive(
                Rep::Int,
                Primitive::Exact(Arithmetic::Subtract),
                [length, Atom::int(offset)],
            );
            guard(self.first, Comparison::GreaterOrEqual, Atom::int(-offset), fallback, emitter);
            guard(self.last, Comparison::Less, end, fallback, emitter);
        }
    }
}

/// Goes on if the comparison holds, and otherwise jumps to `fallback`.
fn guard(left: Atom, operator: Comparison, right: Atom, fallback: Label, emitter: &mut Emitter) {
    let holds = emitter.primitive(Rep::Bool, Primitive::Compare(operator), [left, right]);
    emitter.join(|emitter, next| {
        emitter.branch(holds, |_| End::Jump(next, Vec::new()), |_| End::Jump(fallback, Vec::new()))
    });
}

/// `last`, if the block ends with `if counter < last then jump head(counter + 1)`.
fn limit_of_latch(block: &Block, head: Label, counter: Atom) -> Option<Atom> {
    let (has_next, test, &[tested, last]) = block.statements.last()?.as_primitive()? else { return None };
    let branches_on_counter = test == Primitive::Compare(Comparison::Less)
        && tested == counter
        && block.end.operands() == [has_next.into()];

    let then = block.end.arms().next()?;
    let (next, step) = counter_plus_constant(then.statements.first()?, counter)?;
    let repeats = matches!(&then.end, End::Jump(to, arguments) if *to == head && arguments[..] == [next]);

    (branches_on_counter && repeats && step == 1).then_some(last)
}

/// The target and the constant, if the statement adds a small constant to the counter or subtracts one.
fn counter_plus_constant(statement: &Statement, counter: Atom) -> Option<(Atom, i64)> {
    let (target, primitive, operands) = statement.as_primitive()?;
    let (Primitive::Checked(operator) | Primitive::Exact(operator)) = primitive else { return None };
    let &[left, Atom::Constant(Constant::Int(constant))] = operands else { return None };
    if left != counter || i32::try_from(constant).is_err() {
        return None;
    }
    match operator {
        Arithmetic::Add => Some((target.into(), constant)),
        Arithmetic::Subtract => Some((target.into(), -constant)),
        Arithmetic::Multiply | Arithmetic::Divide | Arithmetic::Remainder => None,
    }
}

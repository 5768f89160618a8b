//! A sound program, broken in one way at a time, and what the verifier says of each.

use crate::dialect::Dialect;
use crate::flat::{Constant, Exit, Function, Operand, Program};
use crate::level::Level;
use crate::pipeline::to_flat;
use crate::source::Source;
use crate::types::analyse;

const TEXT: &str = "func f(n) = if n = 0 then raise else let m = f(n - 1) in !(ref m)\ntry f(1) with 0";

fn broken(damage: impl FnOnce(&mut Function)) -> Program {
    let typed = analyse(&Source::new("test.l3", TEXT), Dialect::default(), &[]).program;
    let mut program = to_flat(&typed, Level::O0);
    damage(program.functions.iter_mut().find(|function| &*function.name == "f").unwrap());
    program
}

#[track_caller]
fn refuses(instruction: &str, problem: &str, damage: impl FnOnce(&mut Function)) {
    let program = broken(damage);
    let fault = program.verify().unwrap_err();
    assert_eq!(
        (&*fault.function, &*fault.instruction, &*fault.problem),
        ("f.0", instruction, problem),
        "{program}"
    );
}

const TRUE: Operand = Operand::Constant(Constant::Bool(true));

#[test]
fn a_register_is_written_on_every_path_before_it_is_read() {
    refuses("b1: return r2", "r2 may not have been written", |f| {
        f.blocks[1].exit = Exit::Return(Some(Operand::Register(2.into())))
    });
}

#[test]
fn reps_must_fit() {
    refuses("b1: return true", "the result should be int", |f| f.blocks[1].exit = Exit::Return(Some(TRUE)));
    refuses("b0: r1: bool = equal(r0, true)", "equal does not take (int, bool) to bool", |f| {
        f.blocks[0].instructions[0].operands[1] = TRUE
    });
    refuses("b2: r3: int = call f.0(true)", "the callee takes (int) to int", |f| {
        f.blocks[2].instructions[1].operands[0] = TRUE
    });
}

#[test]
fn a_call_is_tested_exactly_if_it_may_raise() {
    refuses("b2: r3: int = call f.0(r2)", "it may raise, and nothing tests that", |f| {
        f.blocks[2].exit = Exit::Unreachable
    });
    refuses("b0: if raised then b1 else b2", "it does not follow a call that may raise", |f| {
        f.blocks[0].exit = Exit::IfRaised { raised: 1.into(), returned: 2.into() }
    });
}

#[test]
fn a_function_is_marked_with_its_effects() {
    refuses("b1: propagate", "it may raise, and the function is not marked so", |f| f.may_raise = false);
    refuses("b3: r5: pointer = new_cell(r4)", "it may collect, and the function is not marked so", |f| {
        f.may_collect = false
    });
}

#[test]
#[should_panic = "ill-formed Flat: in f.0, at `b1: return`"]
fn a_fault_stops_the_compiler() {
    broken(|f| f.blocks[1].exit = Exit::Return(None)).assert_valid();
}

//! Ill-formed programs, and what the verifier says of each.

use crate::core::{Atom, Builder, Emitter, End, Primitive, Program, Rep, Statement, Tables, Variable};
use crate::dialect::Ints;
use crate::source::Span;

/// The program `fn f(n: int): int`, with this body.
fn program(body: impl FnOnce(&mut Emitter, Variable) -> End) -> Program {
    let (mut tables, span) = (Tables::default(), Span::default());
    let (f, n) = (tables.named(Rep::Pointer, "f".into()), tables.named(Rep::Int, "n".into()));
    let body = Emitter::new(&mut tables, span).block(|code| {
        let function = code.function(f, vec![n], Rep::Int, |code| body(code, n));
        code.define(function, true);
        End::Return(Atom::UNIT)
    });
    Program { body, span, tables, cells: Vec::new(), ints: Ints::Checked, is_random: false, inlined: 0 }
}

/// The first variable that [`program`] makes.
const F: Variable = Variable::from_raw_unchecked(0);

#[track_caller]
fn refuses(instruction: &str, problem: &str, body: impl FnOnce(&mut Emitter, Variable) -> End) {
    let fault = program(body).verify().unwrap_err();
    assert_eq!((&*fault.function, &*fault.instruction, &*fault.problem), ("f%0", instruction, problem));
}

#[test]
fn a_variable_is_used_only_in_its_scope() {
    refuses("return %2", "%2 is not in scope", |code, n| {
        let mut inner = Atom::UNIT;
        code.when(Atom::bool(true), |code| inner = code.call(Rep::Int, F, [n.into()]));
        End::Return(inner)
    });
}

#[test]
fn a_variable_is_bound_once() {
    refuses("n%1: int = 1", "n%1 is bound twice", |code, n| {
        code.push(Statement::copy(n, Atom::int(1), Span::default()));
        End::Unreachable
    });
}

#[test]
fn reps_must_fit() {
    refuses("return true", "the result should be int", |_, _| End::Return(Atom::bool(true)));
    refuses("%2: int = not(n%1)", "not does not take (int) to int", |code, n| {
        End::Return(code.primitive(Rep::Int, Primitive::Not, [n.into()]))
    });
    refuses("if f%0", "a switch is on neither an int nor a bool", |code, _| {
        code.branch(F.into(), |_| End::Unreachable, |_| End::Unreachable)
    });
}

#[test]
fn a_jump_must_fit_a_label_in_scope() {
    refuses("jump L0()", "the label is not in scope", |code, _| End::Jump(code.tables.label(), Vec::new()));
    refuses("jump L0(false)", "the label takes (int)", |code, n| {
        End::Jump(code.start_loop([n.into()]).0, vec![Atom::bool(false)])
    });
}

#[test]
fn a_call_must_fit_its_class() {
    refuses("tail f%0(n%1, n%1)", "elsewhere its class takes (int) to int", |_, n| End::tail_call(F, [n, n]));
    refuses("tail 3(n%1)", "a constant is called", |_, n| End::tail_call(Atom::int(3), [n]));
}

#[test]
fn a_try_has_no_tail_call() {
    refuses("tail f%0(n%1)", "a tail call is inside a `try`", |code, n| {
        let body = code.block(|_| End::tail_call(F, [n]));
        code.push(Statement::Try { body });
        End::Unreachable
    });
}

#[test]
#[should_panic = "after `unbox`: in f%0, at `return ()`: the result should be int"]
fn a_fault_names_the_pass() {
    program(|_, _| End::Return(Atom::UNIT)).assert_valid_after("unbox");
}

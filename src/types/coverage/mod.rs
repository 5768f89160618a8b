//! Exhaustiveness and redundancy of patterns: the values that no arm matches, and the arms that no value reaches.
//!
//! Both are questions of usefulness (Maranget, "Warnings for pattern matching", 2007). A search answers
//! either for all the arms at once, by specialising the matrix of patterns to each head in turn:
//!
//! ```text
//! (true, []) | (false, _) | (false, [_])
//!     true:   []          then `_ :: _` is left, so `(true, _ :: _)` is a witness that a value is missed
//!     false:  _ | [_]     the first row takes every value, so the last arm is not useful
//! ```
//!
//! A guard may be false, so its arm is left out of the first question, and hides no later arm in the second.

mod search;
mod shape;
mod value;

use search::{TooLong, useful_arms, witness};
use shape::is_erroneous;

use super::tree::{Arm, Kind, Node, PatternId, PatternKind, Program};
use super::{EXN, Type};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::source::{Span, limits};

pub(super) fn check(program: &Program, diagnostics: &mut Diagnostics) {
    for node in &program.nodes {
        if check_node(program, node, diagnostics).is_err() {
            let problem = "these patterns take too long to check";
            let refusal = Diagnostic::past_limit(node.span, problem, limits::EXHAUSTIVENESS_STEPS, "steps");
            return diagnostics
                .push(refusal.note("end the `case` with an arm for `_`, or split it in several"));
        }
    }
}

fn check_node(program: &Program, node: &Node, diagnostics: &mut Diagnostics) -> Result<(), TooLong> {
    match &node.kind {
        Kind::Case { arms, .. } | Kind::Handle { arms, .. }
            if arms.iter().any(|arm| is_erroneous(program, arm.pattern)) => {}
        Kind::Case { subject, arms } => {
            let unguarded = arms.iter().filter(|arm| arm.guard.is_none()).map(|arm| arm.pattern);
            if let Some(missed) = witness(program, &Vec::from_iter(unguarded))? {
                diagnostics.push(not_exhaustive(program, node, &program.nodes[*subject], arms, &missed));
            }
            warn_of_unreachable(program, arms, diagnostics);
        }
        // An exception that no arm takes goes on.
        Kind::Handle { arms, .. } => warn_of_unreachable(program, arms, diagnostics),
        Kind::Let { pattern, .. } | Kind::Function { parameter: pattern, .. } => {
            if !is_erroneous(program, *pattern)
                && let Some(missed) = witness(program, &[*pattern])?
            {
                let message = format!("this pattern can fail: it does not match `{missed}`");
                let error = Diagnostic::error(program.patterns[*pattern].span, message);
                diagnostics.push(
                    error.note("a parameter or `let` must match every value; `case` can tell values apart"),
                );
            }
        }
        _ => {}
    }
    Ok(())
}

fn not_exhaustive(program: &Program, case: &Node, subject: &Node, arms: &[Arm], missed: &str) -> Diagnostic {
    let head = Span { end: subject.span.end, ..case.span };
    let mut error = Diagnostic::error(head, format!("this `case` has no arm for `{missed}`"))
        .label(format!("`{missed}` is not matched"));
    let all = Vec::from_iter(arms.iter().map(|arm| arm.pattern));
    let has_guard = arms.iter().any(|arm| arm.guard.is_some());
    if has_guard && witness(program, &all).is_ok_and(|other| other.as_deref() != Some(missed)) {
        error = error.note("an arm with a guard does not count, since the guard may be false");
    }
    if matches!(program.types[subject.ty], Type::Data(EXN, _)) {
        error = error.note("no list of exceptions is complete, so a `case` on an `exn` needs an arm for `_`");
    }
    error.note("add an arm; if the value cannot come, its result can be `raise`")
}

/// The alternatives at the top of an arm are looked at one by one.
fn warn_of_unreachable(program: &Program, arms: &[Arm], diagnostics: &mut Diagnostics) {
    let rows =
        arms.iter().flat_map(|arm| sides(program, arm).iter().map(|&side| (side, arm.guard.is_some())));
    // This can only give warnings, so it is no loss to give up.
    let Ok(useful) = useful_arms(program, &Vec::from_iter(rows)) else { return };
    let mut useful = useful.into_iter();
    for arm in arms {
        let sides = sides(program, arm);
        let useless = Vec::from_iter(sides.iter().zip(&mut useful).filter(|(_, is_useful)| !is_useful));
        if useless.len() == sides.len() {
            let warning = Diagnostic::warning(program.patterns[arm.pattern].span, "this arm is unreachable");
            diagnostics.push(warning.label("the arms before it match all that it does"));
            continue;
        }
        for (&side, _) in useless {
            let warning = Diagnostic::warning(program.patterns[side].span, "this alternative is unreachable");
            diagnostics.push(warning.label("the patterns before it match all that it does"));
        }
    }
}

fn sides<'p>(program: &'p Program, arm: &'p Arm) -> &'p [PatternId] {
    match &program.patterns[arm.pattern].kind {
        PatternKind::Or(sides) => sides,
        _ => std::slice::from_ref(&arm.pattern),
    }
}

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

mod search;
mod shape;

use search::{TooLong, useful_arms, witness};
use shape::is_erroneous;

use super::tree::{Kind, Node, PatternId, Program};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::source::{Span, limits};

pub(super) fn check(program: &Program, diagnostics: &mut Diagnostics) {
    for node in &program.nodes {
        let patterns = match &node.kind {
            Kind::Case { arms, .. } => arms.iter().map(|arm| arm.pattern).collect(),
            Kind::Let { pattern, .. } | Kind::Function { parameter: pattern, .. } => vec![*pattern],
            _ => continue,
        };
        if patterns.iter().any(|&pattern| is_erroneous(program, pattern)) {
            continue;
        }
        match witness(program, &patterns) {
            Ok(None) => {}
            Ok(Some(missed)) => diagnostics.push(not_exhaustive(program, node, patterns[0], &missed)),
            Err(TooLong) => {
                let problem = "these patterns take too long to check";
                let refusal =
                    Diagnostic::past_limit(node.span, problem, limits::EXHAUSTIVENESS_STEPS, "steps");
                return diagnostics
                    .push(refusal.note("end the `case` with an arm for `_`, or split it in several"));
            }
        }
        // This can only give warnings, so it is no loss to give up.
        if patterns.len() > 1
            && let Ok(useful) = useful_arms(program, &patterns)
        {
            for (&pattern, _) in patterns.iter().zip(useful).filter(|(_, is_useful)| !is_useful) {
                let warning = Diagnostic::warning(program.patterns[pattern].span, "this arm is unreachable");
                diagnostics.push(warning.label("the arms before it match all that it does"));
            }
        }
    }
}

fn not_exhaustive(program: &Program, node: &Node, first: PatternId, missed: &str) -> Diagnostic {
    let Kind::Case { subject, .. } = node.kind else {
        let message = format!("this pattern can fail: it does not match `{missed}`");
        return Diagnostic::error(program.patterns[first].span, message)
            .note("a parameter or `let` must match every value; `case` can tell values apart");
    };
    let head = Span { end: program.nodes[subject].span.end, ..node.span };
    Diagnostic::error(head, format!("this `case` has no arm for `{missed}`"))
        .label(format!("`{missed}` is not matched"))
        .note("add an arm; if the value cannot come, its result can be `raise`")
}

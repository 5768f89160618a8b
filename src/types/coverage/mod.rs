//! Exhaustiveness and redundancy of patterns: the values that no arm matches, and the arms that no value reaches.
//!
//! Both are questions of usefulness (Maranget, "Warnings for pattern matching", 2007). One search answers
//! them for all the arms at once, by specialising the matrix of patterns to each head in turn:
//!
//! ```text
//! (true, []) | (false, _) | (false, [_])
//!     true:   []          then `_ :: _` is left, so `(true, _ :: _)` is a witness that a value is missed
//!     false:  _ | [_]     the first row takes every value, so the last arm is not useful
//! ```

mod search;
mod shape;

use search::{Coverage, Search};

use super::tree::{Kind, PatternId, Program};
use crate::diagnostic::{Diagnostic, Diagnostics, Suggestion};
use crate::source::{Span, limits};

pub(super) fn check(program: &Program, diagnostics: &mut Diagnostics) {
    let mut search = Search::new(program);
    for node in &program.nodes {
        let patterns = match &node.kind {
            Kind::Case { arms, .. } => arms.iter().map(|&(pattern, _)| pattern).collect(),
            Kind::Let { pattern, .. } | Kind::Function { parameter: pattern, .. } => vec![*pattern],
            _ => continue,
        };
        let Some(coverage) = search.run(&patterns) else { continue };
        if search.is_exhausted() {
            let problem = "these patterns take too long to check";
            let refusal = Diagnostic::past_limit(node.span, problem, limits::COVERAGE_STEPS, "steps");
            return diagnostics.push(refusal.note("split them into several `case`s, one inside another"));
        }
        if let Kind::Case { subject, .. } = node.kind {
            let head = Span { end: program.nodes[subject].span.end, ..node.span };
            report_case(program, coverage, &patterns, (head, node.span.end), diagnostics);
        } else if let Some(missed) = coverage.missed {
            let message = format!("this pattern can fail: it does not match `{missed}`");
            let error = Diagnostic::error(program.patterns[patterns[0]].span, message);
            diagnostics.push(
                error.note("a parameter or `let` must match every value; `case` can tell values apart"),
            );
        }
    }
}

/// `head` is the `case` up to its subject, and `end` the end of its last arm.
fn report_case(
    program: &Program,
    coverage: Coverage,
    patterns: &[PatternId],
    (head, end): (Span, u32),
    diagnostics: &mut Diagnostics,
) {
    if let Some(missed) = coverage.missed {
        let mut error = Diagnostic::error(head, format!("this `case` has no arm for `{missed}`"))
            .label(format!("`{missed}` is not matched"));
        if !missed.contains('…') {
            error = error.suggest(Suggestion::insert("add an arm", end, format!(" | {missed} => raise")));
        }
        diagnostics.push(error);
    }
    for (&pattern, _) in patterns.iter().zip(coverage.reached).filter(|(_, reached)| !reached) {
        let warning = Diagnostic::warning(program.patterns[pattern].span, "this arm is unreachable");
        diagnostics.push(warning.label("the arms before it match all that it does"));
    }
}

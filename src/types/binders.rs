//! The variables that a pattern binds.

use super::tree::{PatternId, PatternKind, Program, VariableId};

impl Program {
    /// Each once, from left to right, except that the name after an `as` comes before those inside it.
    pub fn bound_by(&self, pattern: PatternId) -> Vec<VariableId> {
        let (mut bound, mut pending) = (Vec::new(), vec![pattern]);
        while let Some(pattern) = pending.pop() {
            match self.patterns[pattern].kind {
                PatternKind::Wildcard | PatternKind::Skip => {}
                PatternKind::Int(_) | PatternKind::Bool(_) | PatternKind::String(_) => {}
                PatternKind::Bind(variable) => bound.push(variable),
                PatternKind::As(inner, variable) => {
                    bound.push(variable);
                    pending.push(inner);
                }
                PatternKind::Or(ref sides) => pending.push(sides[0]),
                PatternKind::Tuple(ref parts) | PatternKind::List(ref parts) => {
                    pending.extend(parts.iter().rev())
                }
                PatternKind::Record(ref fields) => pending.extend(fields.iter().rev().map(|field| field.1)),
                PatternKind::Inject(_, inner) | PatternKind::Annotated(inner, _) => pending.push(inner),
                PatternKind::Constructor(_, argument) => pending.extend(argument),
                PatternKind::Cons(head, tail) => pending.extend([tail, head]),
            }
        }
        bound
    }
}

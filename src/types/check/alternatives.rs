//! The variables of patterns. The first side of `p | q` binds them, and each later side binds the same again.

use super::Checker;
use super::scope::Mark;
use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::syntax::tree::PatId;
use crate::types::symbols::Symbol;
use crate::types::tree::{PatternId, VariableId};
use crate::types::{Type, TypeId};

#[derive(Default)]
pub(super) struct PatternVariables {
    /// Every variable that a pattern has bound, but not those of later sides.
    bound: Vec<VariableId>,
    /// Inside a later side, the variables that it has yet to bind.
    awaited: Option<Vec<VariableId>>,
}

const SAME_NAMES: &str = "all the sides of `|` must bind the same names";

impl Checker<'_> {
    pub(super) fn alternatives(&mut self, sides: &[PatId], ty: TypeId, mark: Mark) -> Vec<PatternId> {
        let start = self.pattern_variables.bound.len();
        let mut patterns = vec![self.pattern(sides[0], ty, mark)];
        let end = self.pattern_variables.bound.len();
        for &side in &sides[1..] {
            let awaited = self.pattern_variables.bound[start..end].to_vec();
            let outer = self.pattern_variables.awaited.replace(awaited);
            let errors = self.diagnostics.error_count();
            patterns.push(self.pattern(side, ty, mark));
            let missing = std::mem::replace(&mut self.pattern_variables.awaited, outer);
            self.pattern_variables.bound.truncate(end);
            if let Some(missing) = missing
                .and_then(|mut missing| missing.pop())
                .filter(|_| self.diagnostics.error_count() == errors)
            {
                let variable = &self.variables[missing];
                let error = Diagnostic::error(
                    self.syntax.patterns[side].span,
                    format!("this side does not bind `{}`", variable.name),
                );
                self.report(error.related(variable.span, "the first side binds it here").note(SAME_NAMES));
            }
        }
        patterns
    }

    /// Binds the name at `span`, in a pattern that began at `mark`.
    pub(super) fn pattern_variable(&mut self, span: Span, ty: TypeId, mark: Mark) -> VariableId {
        let name = self.text(span);
        let again = self.pattern_variables.awaited.as_mut().map(|awaited| {
            awaited
                .iter()
                .position(|&variable| *self.variables[variable].name == *name)
                .map(|it| awaited.remove(it))
        });
        let variable = match again {
            None => self.bind(span, ty, (mark, "one pattern")),
            Some(Some(variable)) => self.bind_again(variable, span, ty),
            Some(None) => {
                let (errors, variable) = (
                    self.diagnostics.error_count(),
                    self.bind(span, self.intern(Type::Error), (mark, "one pattern")),
                );
                if self.diagnostics.error_count() == errors {
                    self.report(
                        Diagnostic::error(span, format!("the first side does not bind `{name}`"))
                            .note(SAME_NAMES),
                    );
                }
                variable
            }
        };
        self.pattern_variables.bound.push(variable);
        variable
    }

    fn bind_again(&mut self, variable: VariableId, span: Span, ty: TypeId) -> VariableId {
        self.scope.symbols.uses.push((span, Symbol::Variable(variable)));
        if self.solver.unify(ty, self.variables[variable].ty).is_err() && self.may_report() {
            let [here, first] = self.describe([ty, self.variables[variable].ty]);
            let error = Diagnostic::error(
                span,
                format!("`{}` has different types on the sides of `|`", self.text(span)),
            );
            self.report(
                error
                    .label(format!("here it is `{here}`"))
                    .related(self.variables[variable].span, format!("here it is `{first}`")),
            );
        }
        variable
    }
}

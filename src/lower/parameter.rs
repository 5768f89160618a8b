//! Binding the pattern of a parameter or a `let`, by value and by name.

use super::{Binding, Lowering};
use crate::core::{Atom, Builder, Operation, Parameter, Rep};
use crate::types::tree::{PatternId, PatternKind, VariableId};

impl Lowering<'_> {
    /// For a name or `_`, perhaps annotated, the variable that it binds if there is one.
    pub(super) fn plain_name(&self, mut pattern: PatternId) -> Option<Option<VariableId>> {
        loop {
            match self.source.patterns[pattern].kind {
                PatternKind::Annotated(inner, _) => pattern = inner,
                PatternKind::Bind(variable) => return Some(Some(variable)),
                PatternKind::Wildcard => return Some(None),
                _ => return None,
            }
        }
    }

    /// A parameter that needs no copy takes the source's name itself, so that a backtrace shows it.
    pub(super) fn bind_parameter(&mut self, pattern: PatternId, argument: Binding) {
        if let (Binding::Value(Atom::Variable(parameter)), Some(Some(variable))) =
            (argument, self.plain_name(pattern))
            && self.same_layout(self.source.patterns[pattern].ty, self.source.variables[variable].ty)
        {
            let named = self.declare(variable);
            self.code.tables.lend_name(named, parameter.into());
            self.bindings[variable] = argument;
        } else {
            self.bind_argument(pattern, argument);
        }
    }

    pub(super) fn bind_argument(&mut self, pattern: PatternId, argument: Binding) {
        let ty = self.source.patterns[pattern].ty;
        match (argument, self.plain_name(pattern)) {
            (Binding::Thunk(_), Some(None)) => {}
            (Binding::Thunk(_), Some(Some(variable))) => {
                let thunk = self.coerce_argument(argument, ty, self.source.variables[variable].ty);
                self.bindings[variable] = Binding::Thunk(thunk);
            }
            _ => {
                let rep = self.rep(ty);
                let value = self.force(argument, rep);
                self.bind(pattern, (value.into(), ty));
            }
        }
    }

    /// Adds the names in a parameter's pattern, which cannot fail.
    pub(super) fn list_parameters(&mut self, pattern: PatternId, parameters: &mut Vec<Parameter>) {
        for variable in self.source.bound_by(pattern) {
            let declared = &self.source.variables[variable];
            parameters.push(Parameter { variable, name: declared.name.clone(), rep: self.rep(declared.ty) });
        }
    }

    /// Makes an unoptimised function capture these even if it does not use them. Pointers are left out,
    /// since they would keep objects alive.
    pub(super) fn keep_for_debugger(&mut self, parameters: &[Parameter]) {
        for parameter in parameters.iter().filter(|parameter| matches!(parameter.rep, Rep::Int | Rep::Bool)) {
            if let Binding::Value(value) = self.bindings[parameter.variable] {
                self.emit(parameter.rep, Operation::Copy, vec![value]);
            }
        }
    }
}

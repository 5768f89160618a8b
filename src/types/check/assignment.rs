//! Errors that come of assigning as imperative languages do: with `=`, or to a variable that is no ref.

use super::Checker;
use super::expected::{Expected, Reason};
use super::scope::Namespace;
use crate::diagnostic::{Diagnostic, Suggestion};
use crate::source::Span;
use crate::syntax::Comparison;
use crate::syntax::tree::{Binary, Expr, ExprId, Operator, PatId, Prefix};
use crate::types::symbols::Symbol;
use crate::types::tree::VariableId;
use crate::types::{Type, TypeId};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Access {
    Read,
    Write,
}

/// A use of a plain variable as if it were a ref.
pub(super) struct Misuse {
    access: Access,
    error: Diagnostic,
}

/// What is done with an expression's value.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    Dropped,
    Used,
    /// It is the result of a function or of the program.
    Result,
}

impl Checker<'_> {
    pub(super) fn variable_at(&self, id: ExprId) -> Option<VariableId> {
        match self.scope.find(Namespace::Values, self.text(self.as_name(id)?))?.symbol {
            Symbol::Variable(variable) => Some(variable),
            _ => None,
        }
    }

    /// The variable of a statement `x = e`, or one that is passed where a ref is expected.
    pub(super) fn misuse_behind_mismatch(
        &mut self,
        id: ExprId,
        found: TypeId,
        expected: Expected,
    ) -> Option<(VariableId, Access)> {
        let target = match self.solver.peek(expected.ty).clone() {
            Type::Unit | Type::Proc => self.final_equation(id)?.left,
            Type::Ref(content)
                if matches!(expected.reason, Reason::Argument(_))
                    && self.solver.could_be_subtype(found, content) =>
            {
                id
            }
            _ => return None,
        };
        // The expression may have left the scope of the variable by now.
        let name = self.as_name(target)?;
        match self.scope.symbols.uses.iter().rfind(|(span, _)| *span == name)?.1 {
            Symbol::Variable(variable) => Some((variable, Access::Write)),
            _ => None,
        }
    }

    pub(super) fn report_or_defer(&mut self, error: Diagnostic, misuse: Option<(VariableId, Access)>) {
        match misuse {
            Some((variable, access)) => {
                self.assigned_variables.entry(variable).or_default().push(Misuse { access, error })
            }
            None => self.report(error),
        }
    }

    /// A variable that is written should have been a ref, and that is one mistake however often it is used.
    pub(super) fn report_assigned_variables(&mut self) {
        for (variable, mut misuses) in std::mem::take(&mut self.assigned_variables) {
            match misuses.iter().position(|it| it.access == Access::Write) {
                Some(write) if self.may_report() => {
                    let (name, span) = (self.variables[variable].name.clone(), self.variables[variable].span);
                    let error = Diagnostic { suggestions: Vec::new(), ..misuses.swap_remove(write).error }
                        .related(span, "this variable cannot change")
                        .note(format!("one that can is made by `let {name} = ref …`, read by `!{name}` and written by `{name} := …`"));
                    let suggestion = self.make_ref(variable);
                    self.report(error.guess(suggestion));
                }
                _ => misuses.into_iter().for_each(|it| self.report(it.error)),
            }
        }
    }

    /// Turns a variable into a ref, at its definition and at every use.
    fn make_ref(&mut self, variable: VariableId) -> Option<Suggestion> {
        let is_bool = *self.solver.peek(self.variables[variable].ty) == Type::Bool;
        let mut suggestion = self.define_as_ref(self.variables[variable].span)?;
        let mut spans: Vec<_> = self
            .scope
            .symbols
            .uses
            .iter()
            .filter(|it| it.1 == Symbol::Variable(variable))
            .map(|it| it.0)
            .collect();
        spans.sort();
        let names = self.syntax.expressions.iter_enumerated().filter(|(_, it)| matches!(it.kind, Expr::Name));
        for (id, name) in names.filter(|(_, it)| spans.binary_search(&it.span).is_ok()) {
            let Some(parent) = self.parent(id) else { continue };
            suggestion = match &self.syntax.expressions[parent].kind {
                // This could be C's negation or ML's reading.
                Expr::Prefix(Prefix::Deref, _) if is_bool => return None,
                Expr::Prefix(Prefix::Deref, _) => suggestion,
                Expr::Binary(binary) if binary.left == id && binary.operator == Operator::Assign => {
                    suggestion
                }
                _ if let Some(equation) = self
                    .as_equation(parent)
                    .filter(|it| it.left == id && self.role(parent) == Role::Dropped) =>
                {
                    suggestion.and_replace(equation.symbol, ":=")
                }
                Expr::Element(array, _) if *array == id => suggestion.and_surround("(!", name.span, ")"),
                _ if self.is_passed_as_ref(id) => suggestion,
                _ => suggestion.and_surround("!", name.span, ""),
            };
        }
        Some(suggestion)
    }

    /// Whether the checker has marked the argument as not fitting a `ref` parameter.
    fn is_passed_as_ref(&self, id: ExprId) -> bool {
        let argument = self.outermost_brackets(id);
        let is_argument = self
            .parent(argument)
            .is_some_and(|it| matches!(self.form(it), Expr::Apply(_, last) if *last == argument));
        is_argument && self.is_mismatch(id)
    }

    /// Changes the definition of the variable at `name`: a `let` gets a `ref`, and a parameter a copy.
    fn define_as_ref(&self, name: Span) -> Option<Suggestion> {
        let (text, span_of) = (self.text(name), |pattern: PatId| self.syntax.patterns[pattern].span);
        let suggestion = Suggestion::new(format!("make `{text}` a ref"));
        if let Some(binding) =
            self.syntax.bindings().find(|it| span_of(it.target) == name && it.parameters.is_empty())
        {
            let (open, close) = if self.is_tight(binding.value) { ("ref ", "") } else { ("ref (", ")") };
            let suggestion = suggestion.and_surround(open, self.span(binding.value), close);
            return Some(binding.annotation.map(|it| self.syntax.annotations[it].span).into_iter().fold(
                suggestion,
                |all, ty| {
                    if self.text(ty).contains(' ') {
                        all.and_surround("(", ty, ") ref")
                    } else {
                        all.and_surround("", ty, " ref")
                    }
                },
            ));
        }
        let lambdas = self.syntax.expressions.iter().filter_map(|it| match &it.kind {
            Expr::Function(parameters, body) => Some((parameters, *body)),
            _ => None,
        });
        let mut functions = self.syntax.bindings().map(|it| (&it.parameters, it.value)).chain(lambdas);
        let (_, body) = functions.find(|(parameters, _)| {
            parameters.iter().any(|&it| span_of(it).range().contains(&(name.start as usize)))
        })?;
        let copy = format!("let {text} = ref {text} in ");
        Some(match self.syntax.expressions[body].kind {
            Expr::Group(inner) | Expr::Block(inner) => suggestion.and_surround(&copy, self.span(inner), ""),
            _ => suggestion.and_surround(&format!("({copy}"), self.span(body), ")"),
        })
    }

    /// `a = b`, but not `a == b`.
    pub(super) fn as_equation(&self, id: ExprId) -> Option<Binary> {
        let Expr::Binary(binary) = *self.form(id) else { return None };
        (binary.operator == Operator::Compare(Comparison::Equal) && self.text(binary.symbol) == "=")
            .then_some(binary)
    }

    /// The `a = b` that gives a statement its value, in its first branch if it has several.
    pub(super) fn final_equation(&self, mut id: ExprId) -> Option<Binary> {
        loop {
            id = match self.form(id) {
                Expr::If { then: last, .. } | Expr::Let(_, last) => *last,
                Expr::Sequence(statements) => *statements.last()?,
                _ => return self.as_equation(id),
            };
        }
    }

    /// `left` is a ref, and the left operand of `=` or `<>`.
    pub(super) fn suggest_for_compared_ref(&self, error: Diagnostic, left: ExprId) -> Diagnostic {
        let Some(comparison) = self.parent(left) else { return error };
        let assign = self.as_equation(comparison).map(|it| self.write_assignment(&it, left));
        let read = self.add_bang(left);
        match (self.role(comparison), assign) {
            (Role::Dropped, Some(assign)) => error.guess([assign]),
            (Role::Result, Some(assign)) if self.reads(comparison, left) => error.guess([assign]),
            (Role::Result, Some(assign)) => error.guess([assign, read]),
            _ => error.guess([read]),
        }
    }

    /// Whether the right side of the equation computes with the ref on its left, as in `r = !r + 1`.
    fn reads(&self, equation: ExprId, left: ExprId) -> bool {
        let Some(Binary { right, .. }) = self.as_equation(equation) else { return false };
        let Expr::Binary(Binary { operator: Operator::Arithmetic(_), left: first, .. }) = self.form(right)
        else {
            return false;
        };
        self.text(self.span(*first)).trim_start_matches('!') == self.text(self.span(left))
    }

    /// `equation` stands where a statement should.
    pub(super) fn suggest_for_equation(&self, error: Diagnostic, equation: &Binary) -> Diagnostic {
        match self.syntax.expressions[equation.left].kind {
            Expr::Prefix(Prefix::Deref, cell) => {
                let bang = Span { end: self.span(cell).start, ..self.span(equation.left) };
                error.guess([self.write_assignment(equation, cell).and_replace(bang, "")])
            }
            Expr::Element(..) => error.guess([self.write_assignment(equation, equation.left)]),
            _ => error.note("`=` compares; `r := e` writes to a ref, and `let x = e in …` names a value"),
        }
    }

    fn write_assignment(&self, equation: &Binary, target: ExprId) -> Suggestion {
        let (target, value) =
            (self.quote(self.span(target), "r"), self.quote(self.span(equation.right), "…"));
        Suggestion::replace(format!("to assign, write `{target} := {value}`"), equation.symbol, ":=")
    }

    fn role(&self, mut id: ExprId) -> Role {
        while let Some(parent) = self.parent(id) {
            let form = &self.syntax.expressions[parent].kind;
            match form {
                _ if let Some(binding) = form.bindings().find(|it| it.value == id) => {
                    return if binding.parameters.is_empty() { Role::Used } else { Role::Result };
                }
                Expr::Function(..) => return Role::Result,
                Expr::Sequence(statements)
                    if statements.last() != Some(&id) || self.text(self.span(parent)).ends_with(';') =>
                {
                    return Role::Dropped;
                }
                Expr::While { body, .. }
                | Expr::For { body, .. }
                | Expr::Await(_, body)
                | Expr::DoReturn(body, _)
                | Expr::If { then: body, otherwise: None, .. }
                    if *body == id =>
                {
                    return Role::Dropped;
                }
                Expr::Binary(Binary { operator: Operator::Parallel | Operator::Choice, .. })
                    if !self.is_condition(parent) =>
                {
                    return Role::Dropped;
                }
                Expr::If { condition: tested, .. } | Expr::Case(tested, _) if *tested == id => {
                    return Role::Used;
                }
                Expr::Group(_)
                | Expr::Block(_)
                | Expr::Sequence(_)
                | Expr::Let(..)
                | Expr::Declarations(..)
                | Expr::If { .. }
                | Expr::Case(..)
                | Expr::Try(..) => id = parent,
                _ => return Role::Used,
            }
        }
        Role::Result
    }

    /// Whether the expression is what an `if` or `while` tests.
    pub(super) fn is_condition(&self, id: ExprId) -> bool {
        let id = self.outermost_brackets(id);
        let parent = self.parent(id).map(|parent| &self.syntax.expressions[parent].kind);
        matches!(parent, Some(Expr::If { condition, .. } | Expr::While { condition, .. }) if *condition == id)
    }
}

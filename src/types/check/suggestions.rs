//! The slips that lie behind common type errors, and their suggestions.

use super::Checker;
use super::expected::{Expected, Reason};
use crate::diagnostic::{Diagnostic, Suggestion};
use crate::source::Span;
use crate::syntax::tree::{Binary, Expr, ExprId, Operator, Prefix};
use crate::syntax::{Arithmetic, Comparison, Token};
use crate::types::tree::{Kind, NodeId};
use crate::types::{Type, TypeId};

impl<'s> Checker<'s> {
    pub(super) fn suggest_for_mismatch(
        &mut self,
        error: Diagnostic,
        id: ExprId,
        found: TypeId,
        expected: Expected,
    ) -> Diagnostic {
        let (shape, expected_shape) =
            (self.solver.peek(found).clone(), self.solver.peek(expected.ty).clone());
        let operation = if let Reason::Operand(binary) = expected.reason { Some(binary) } else { None };
        match (shape, expected_shape, self.form(id)) {
            (Type::Ref(content), ..) if self.solver.could_be_subtype(content, expected.ty) => {
                error.suggest(self.add_bang(id))
            }
            (Type::Function(..), ..)
                if let Some(suggestion) = operation.and_then(|it| self.negative_argument(&it, id)) =>
            {
                error.note("`f -1` is a subtraction").suggest(suggestion)
            }
            (Type::Function(argument, result), ..) if self.solver.could_be_subtype(result, expected.ty) => {
                if *self.solver.peek(argument) == Type::Unit && self.as_name(id).is_some() {
                    error.suggest(Suggestion::insert(
                        "to call the function, apply it to `()`",
                        self.span(id).end,
                        " ()",
                    ))
                } else {
                    error.note("this function has not been given all its arguments; in `f (g x)` the parentheses are needed")
                }
            }
            (_, Type::Bool, Expr::Binary(binary)) if binary.operator == Operator::Parallel => {
                error.suggest(self.write_or(binary))
            }
            (_, Type::Bool, Expr::Binary(binary)) if binary.operator == Operator::Assign => {
                error.note("`:=` assigns, and `=` compares")
            }
            (_, Type::Unit | Type::Proc, Expr::Binary(binary))
                if binary.operator == Operator::Compare(Comparison::Equal) =>
            {
                self.suggest_for_comparison_as_statement(error, binary)
            }
            (_, Type::Ref(content), form) if self.solver.could_be_subtype(found, content) => match form {
                Expr::Prefix(Prefix::Deref, _) => {
                    error.suggest(remove_bang(self.span(self.syntax.unbracketed(id))))
                }
                _ => error.suggest(self.prefix_with("to make a new cell, write `ref`", "ref ", id)),
            },
            (Type::Int | Type::Bool, Type::String, _) => {
                error.suggest(self.prefix_with("`show` turns a value into a string", "show ", id))
            }

            (Type::String, Type::Int, _)
                if let Some(sum) = operation.filter(|it| self.text(it.symbol) == "+") =>
            {
                error.suggest(Suggestion::replace("strings are joined with `^`", sum.symbol, "^"))
            }
            (Type::Int, Type::Bool, _) => {
                error.note("an `int` is never a truth value: compare it, as in `n <> 0`")
            }
            (_, Type::Tuple(_), _) if matches!(expected.reason, Reason::Argument(_)) => {
                error.note("the function takes its arguments together, as in `f (a, b)`")
            }
            (Type::Tuple(parts), ..)
                if matches!(expected.reason, Reason::Argument(_))
                    && self.solver.could_be_subtype(parts[0], expected.ty) =>
            {
                error.note("`f (a, b)` passes one pair, and `f a b` passes two arguments in turn")
            }
            _ => error,
        }
    }

    fn form(&self, id: ExprId) -> &'s Expr {
        &self.syntax.expressions[self.syntax.unbracketed(id)].kind
    }

    /// The text of a short expression, or else `otherwise`.
    fn quote(&self, span: Span, otherwise: &'s str) -> &'s str {
        Some(self.text(span)).filter(|text| text.len() <= 30 && !text.contains('\n')).unwrap_or(otherwise)
    }

    /// Whether the expression can be an argument without parentheses.
    fn is_tight(&self, id: ExprId) -> bool {
        let form = &self.syntax.expressions[id].kind;
        matches!(
            form,
            Expr::Name | Expr::Int | Expr::Bool(_) | Expr::String | Expr::Group(_) | Expr::Element(..)
        ) || matches!(form, Expr::Prefix(Prefix::Deref | Prefix::Select(_), _))
    }

    /// Applies a function or `ref` to the expression, in a way that can stand wherever that did.
    fn prefix_with(&self, title: &str, prefix: &str, id: ExprId) -> Suggestion {
        let (open, close) = if self.is_tight(id) { ("", "") } else { ("(", ")") };
        let before =
            self.syntax.lexemes[self.syntax.lexeme_from(self.span(id).start).saturating_sub(1)].token;
        let is_argument =
            before.starts_argument() && before.closer().is_none() || before == Token::CloseParen;
        let (outer_open, outer_close) = if is_argument { ("(", ")") } else { ("", "") };
        Suggestion::surround(
            title,
            &format!("{outer_open}{prefix}{open}"),
            self.span(id),
            &format!("{close}{outer_close}"),
        )
    }

    pub(super) fn add_bang(&self, id: ExprId) -> Suggestion {
        let span = self.span(id);
        let following = self.syntax.lexemes[self.syntax.lexeme_from(span.end)].span;
        let (before, after) = match (self.is_tight(id), self.text(following) == ".") {
            (_, true) => ("(!", ")"),
            (true, false) => ("!", ""),
            (false, false) => ("!(", ")"),
        };
        let title = format!("to read the ref, write `{before}{}{after}`", self.quote(span, "…"));
        Suggestion::surround(title, before, span, after)
    }

    pub(super) fn write_or(&self, binary: &Binary) -> Suggestion {
        let [left, right] =
            [(binary.left, "a"), (binary.right, "b")].map(|(id, name)| self.quote(self.span(id), name));
        let gap = self.span(binary.left).between(self.span(binary.right));
        let replacement = if gap == binary.symbol { " or " } else { "or" };
        Suggestion::replace(
            format!("booleans are joined with `or`: write `{left} or {right}`"),
            binary.symbol,
            replacement,
        )
    }

    /// Turns `target = value` into an assignment.
    pub(super) fn write_assignment(&self, binary: &Binary, target: ExprId) -> Suggestion {
        let (target, value) = (self.quote(self.span(target), "r"), self.quote(self.span(binary.right), "…"));
        Suggestion::replace(format!("to assign, write `{target} := {value}`"), binary.symbol, ":=")
    }

    fn suggest_for_comparison_as_statement(&self, error: Diagnostic, binary: &Binary) -> Diagnostic {
        let left = self.span(binary.left);
        match self.syntax.expressions[binary.left].kind {
            Expr::Prefix(Prefix::Deref, cell) => {
                let bang = Span { end: self.span(cell).start, ..left };
                error.suggest(self.write_assignment(binary, cell).and_replace(bang, ""))
            }
            Expr::Element(..) => error.suggest(self.write_assignment(binary, binary.left)),
            _ => error.note("`=` compares; `r := e` writes to a ref, and `let x = e in …` names a value"),
        }
    }

    /// The suggestion for `f -1`, if `function` is the left operand of a subtraction.
    fn negative_argument(&self, binary: &Binary, function: ExprId) -> Option<Suggestion> {
        if binary.operator != Operator::Arithmetic(Arithmetic::Subtract)
            || self.result_of(binary.left) != function
        {
            return None;
        }
        let mut argument = binary.right;
        while let Expr::Apply(first, _) | Expr::Binary(Binary { left: first, .. }) =
            self.syntax.expressions[argument].kind
        {
            argument = first;
        }
        let (function, value) = (self.quote(self.span(function), "f"), self.quote(self.span(argument), "1"));
        let title = format!("to pass a negative number, write `{function} (-{value})`");
        Some(Suggestion::surround(title, "(", binary.symbol.to(self.span(argument)), ")"))
    }

    pub(super) fn suggest_for_application(
        &mut self,
        error: Diagnostic,
        callee: ExprId,
        node: NodeId,
        argument: ExprId,
    ) -> Diagnostic {
        let (span, argument_span) = (self.span(callee), self.span(argument));
        let starts_line = self.syntax.lexemes[self.syntax.lexeme_from(argument_span.start)].starts_line;
        let shape = self.solver.peek(self.nodes[node].ty).clone();
        let add_semicolon =
            Suggestion::insert("if these are two statements, put `;` between them", span.end, ";");
        match (shape, &self.syntax.expressions[callee].kind) {
            _ if starts_line => error.suggest(add_semicolon),
            (Type::Ref(content), Expr::Name) if matches!(self.solver.peek(content), Type::Function(..)) => {
                error.suggest(self.add_bang(callee))
            }
            (_, Expr::Apply(_, inner) | Expr::Prefix(Prefix::Ref | Prefix::Inject(_), inner))
                if self.ends_with_function(node) =>
            {
                let call = self.span(*inner).to(argument_span);
                error.suggest(Suggestion::surround(
                    "to pass the result of a call, put the call in parentheses",
                    "(",
                    call,
                    ")",
                ))
            }
            (Type::Array(_), _) => error.note("an array's element is written `a.(i)`"),
            (Type::Unit | Type::Proc, Expr::While { .. } | Expr::For { .. } | Expr::If { .. }) => {
                error.suggest(add_semicolon)
            }
            (_, Expr::Apply(..)) => error.note("the function has been given too many arguments"),
            _ => error,
        }
    }

    /// Whether `node` is like `print f` or `ref f`.
    fn ends_with_function(&mut self, node: NodeId) -> bool {
        let (Kind::Apply { argument: last, .. } | Kind::Ref(last) | Kind::Inject(_, last)) =
            self.nodes[node].kind
        else {
            return false;
        };
        matches!(self.solver.peek(self.nodes[last].ty), Type::Function(..))
    }

    pub(super) fn suggest_for_reference(
        &self,
        error: Diagnostic,
        id: ExprId,
        node: NodeId,
        read: Option<Span>,
    ) -> Diagnostic {
        match (read, self.form(id), &self.nodes[node].kind) {
            (Some(read), ..) => error.suggest(remove_bang(read)),
            (None, Expr::Prefix(Prefix::Deref, _), _) => {
                error.suggest(remove_bang(self.span(self.syntax.unbracketed(id))))
            }
            (None, Expr::Element(..), _) => {
                error.note("`a.(i) := v`, without parentheses, writes to the array")
            }
            (None, _, &Kind::Variable(variable)) => {
                let variable = &self.variables[variable];
                error.related(variable.span, "this variable cannot change").note(format!(
                    "for one that can, write `let {0} = ref …`, and read it with `!{0}`",
                    variable.name
                ))
            }
            _ => error,
        }
    }
}

fn remove_bang(dereference: Span) -> Suggestion {
    Suggestion::replace("remove the `!`", Span { end: dereference.start + 1, ..dereference }, "")
}

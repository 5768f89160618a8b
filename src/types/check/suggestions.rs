//! The slips that lie behind common type errors. Most of these suggestions are guesses, which are shown only if they work.

use super::Checker;
use super::expected::{Expected, Reason};
use crate::diagnostic::{Diagnostic, Suggestion};
use crate::source::Span;
use crate::syntax::tree::{Binary, Expr, ExprId, Operator, Precedence, Prefix};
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
        let is_argument = matches!(expected.reason, Reason::Argument(_));
        let is_statement = matches!(expected_shape, Type::Unit | Type::Proc);
        match (shape, expected_shape, self.form(id)) {
            (found, ..) if let Some(measure) = self.other_measure(id, &found) => error.guess([measure]),
            (_, Type::Array(_), _) if let Some(grouped) = self.group_indexed(id) => error.guess([grouped]),
            (Type::Function(..), ..)
                if let Some(suggestion) = operation.and_then(|it| self.negative_argument(&it, id)) =>
            {
                error.note("`f -1` is a subtraction").suggest(suggestion)
            }
            (Type::Function(..), ..) if let calls @ [_, ..] = &self.group_call(id)[..] => {
                error.guess(calls.to_vec())
            }
            (Type::Ref(content), _, form)
                if !matches!(form, Expr::Prefix(Prefix::Ref, _))
                    && self.solver.could_be_subtype(content, expected.ty) =>
            {
                error.guess([self.add_bang(id)])
            }
            _ if let Some(widened) = self.widen_argument(id) => error.guess([widened]),
            (Type::Function(argument, result), ..) if self.solver.could_be_subtype(result, expected.ty) => {
                if *self.solver.peek(argument) == Type::Unit && self.as_name(id).is_some() {
                    error.guess([Suggestion::insert(
                        "to call the function, apply it to `()`",
                        self.span(id).end,
                        " ()",
                    )])
                } else {
                    error.note("this function has not been given all its arguments; in `f (g x)` the parentheses are needed")
                }
            }
            (_, Type::Bool, Expr::Binary(binary)) if binary.operator == Operator::Parallel => {
                error.suggest(self.write_or(binary))
            }
            (_, Type::Bool, Expr::Binary(binary)) if binary.operator == Operator::Assign => {
                error.note("`:=` assigns, and `=` compares").guess([Suggestion::respell(binary.symbol, "=")])
            }
            _ if is_statement && let Some(equation) = self.final_equation(id) => {
                self.suggest_for_equation(error, &equation)
            }
            (_, Type::Ref(content), form) if self.solver.could_be_subtype(found, content) => {
                match (form, expected.reason) {
                    (Expr::Prefix(Prefix::Deref, _), _) => {
                        error.guess([remove_bang(self.span(self.syntax.unbracketed(id)))])
                    }
                    (_, Reason::Annotation(_)) => {
                        error.guess([self.apply_to("to make a new cell, write `ref`", "ref", id)])
                    }
                    _ => error,
                }
            }
            (found, ..) if let Some(binary) = operation => {
                self.suggest_for_operand(error, id, &found, &binary)
            }
            (Type::Bool, Type::Int, _) if let Some(tilde) = self.tilde_before(id) => {
                error.guess([Suggestion::respell(tilde, "¬")])
            }
            (Type::Int, Type::Bool, form) => {
                let is_tight = match form {
                    Expr::Binary(binary) => binary.operator.precedence() > Precedence::Compare,
                    // Other languages negate a truth value so.
                    Expr::Prefix(Prefix::Negate, _) => false,
                    _ => true,
                };
                let compare = Suggestion::insert("compare it with zero", self.span(id).end, " <> 0");
                error
                    .note("an `int` is never a truth value")
                    .guess((is_tight && self.is_condition(id)).then_some(compare))
            }
            (_, Type::Tuple(components), _) if is_argument => error
                .note("the function takes its arguments together, as in `f (a, b)`")
                .guess(self.uncurry(id, components.len())),
            (Type::Tuple(parts), ..)
                if is_argument && self.solver.could_be_subtype(parts[0], expected.ty) =>
            {
                error
                    .note("`f (a, b)` passes one pair, and `f a b` passes two arguments in turn")
                    .guess(self.curry(id))
            }
            (Type::Function(..), _, Expr::Apply(_, argument)) => error.guess(self.curry(*argument)),
            _ => error,
        }
    }

    /// Lists, arrays and strings each have their own function for their length.
    fn other_measure(&self, argument: ExprId, found: &Type) -> Option<Suggestion> {
        let Expr::Apply(function, _) = *self.form(self.user_of(self.outermost_brackets(argument))?) else {
            return None;
        };
        let name = self.as_name(function).filter(|&it| matches!(self.text(it), "len" | "length" | "size"))?;
        match found {
            Type::List(_) => Some(Suggestion::respell(name, "len")),
            Type::Array(_) => Some(Suggestion::respell(name, "length")),
            Type::String => Some(Suggestion::respell(name, "size")),
            _ => None,
        }
    }

    /// The operand `id`, of type `found`, does not suit the operator.
    fn suggest_for_operand(
        &mut self,
        error: Diagnostic,
        id: ExprId,
        found: &Type,
        binary: &Binary,
    ) -> Diagnostic {
        match (found, self.text(binary.symbol)) {
            (Type::String, "+") => {
                error.guess([Suggestion::replace("strings are joined with `^`", binary.symbol, "^")])
            }
            (Type::Int, "^")
                if !self.joins_a_string(id) && (id == binary.left || self.is_mismatch(binary.left)) =>
            {
                error.note("`^` joins strings, and no operator raises to a power")
            }
            (Type::Int | Type::Bool, "^") => {
                error.guess([self.apply_to("`show` turns a value into a string", "show", id)])
            }
            (Type::Unit, "or" | "∨") => error.note("a choice between commands is written `(+)`"),
            (Type::List(_), "+" | "^") => error.guess([self.write_append(binary)]),
            _ => error,
        }
    }

    /// Whether there is a string literal or a `show` in the run of `^`s that `operand` is part of.
    fn joins_a_string(&self, operand: ExprId) -> bool {
        let outer =
            |&inner: &ExprId| self.parent(inner).filter(|&it| matches!(self.form(it), Expr::Binary(_)));
        let whole =
            self.text(self.span(std::iter::successors(Some(operand), outer).last().unwrap_or(operand)));
        whole.contains('"') || whole.contains("show")
    }

    /// Whether the expression has been reported for not having the type that is expected of it.
    pub(super) fn is_mismatch(&self, id: ExprId) -> bool {
        self.nodes.iter().any(|node| node.span == self.span(id) && matches!(node.kind, Kind::Mismatch(_)))
    }

    fn tilde_before(&self, operand: ExprId) -> Option<Span> {
        let start = self.span(self.parent(self.outermost_brackets(operand))?).start;
        Some(self.syntax.lexemes[self.syntax.lexeme_from(start)].span).filter(|&span| self.text(span) == "~")
    }

    pub(super) fn form(&self, id: ExprId) -> &'s Expr {
        &self.syntax.expressions[self.syntax.unbracketed(id)].kind
    }

    /// The text of a short expression, or else `otherwise`.
    pub(super) fn quote(&self, span: Span, otherwise: &'s str) -> &'s str {
        Some(self.text(span)).filter(|text| text.len() <= 30 && !text.contains('\n')).unwrap_or(otherwise)
    }

    /// One of the `sides` of `||` is a `bool`.
    pub(super) fn suggest_or(
        &mut self,
        error: Diagnostic,
        binary: &Binary,
        sides: [NodeId; 2],
    ) -> Diagnostic {
        let are_bools = sides.iter().all(|&side| {
            matches!(self.solver.peek(self.nodes[side].ty), Type::Bool | Type::Open(_) | Type::Error)
        });
        if are_bools { error.suggest(self.write_or(binary)) } else { error.guess([self.write_or(binary)]) }
    }

    fn write_or(&self, binary: &Binary) -> Suggestion {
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

    pub(super) fn suggest_for_application(
        &mut self,
        error: Diagnostic,
        callee: ExprId,
        node: NodeId,
        argument: ExprId,
    ) -> Diagnostic {
        let span = self.span(callee);
        let starts_line = self.syntax.lexemes[self.syntax.lexeme_from(self.span(argument).start)].starts_line;
        let shape = self.solver.peek(self.nodes[node].ty).clone();
        let add_semicolon =
            Suggestion::insert("if these are two statements, put `;` between them", span.end, ";");
        match (shape, &self.syntax.expressions[callee].kind) {
            _ if starts_line => error.guess([add_semicolon]),
            (Type::Ref(content), Expr::Name) if matches!(self.solver.peek(content), Type::Function(..)) => {
                error.guess([self.add_bang(callee)])
            }
            (_, Expr::Apply(_, inner) | Expr::Prefix(Prefix::Ref | Prefix::Inject(_), inner))
                if self.ends_with_function(node) =>
            {
                error.guess(self.group_call(*inner))
            }
            (Type::Array(_), _) => {
                let is_index = matches!(self.syntax.expressions[argument].kind, Expr::Group(_));
                let dot = Suggestion::replace("add the `.`", span.between(self.span(argument)), ".");
                error.note("an array's element is written `a.(i)`").guess(is_index.then_some(dot))
            }
            (Type::List(_), _) => error.note("a list has no indices: `hd`, `tl` and `case` take it apart"),
            (Type::Unit | Type::Proc, Expr::While { .. } | Expr::For { .. } | Expr::If { .. }) => {
                error.guess([add_semicolon])
            }
            (Type::Int, Expr::Int) if span.end == self.span(argument).start => {
                error.guess([Suggestion::insert("to multiply, write `*`", span.end, " * ")])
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

    /// `id` is no ref. `read` is the span of the whole `!e`, or `None` for the left of `:=`.
    pub(super) fn suggest_for_reference(
        &mut self,
        error: Diagnostic,
        id: ExprId,
        node: NodeId,
        read: Option<Span>,
    ) -> Diagnostic {
        match (read.map(bang_of), self.solver.peek(self.nodes[node].ty).clone(), self.form(id)) {
            (Some(bang), Type::Bool, _) => {
                let title = format!("to negate, write `not {}`", self.quote(self.span(id), "…"));
                let is_argument = self.parent(id).and_then(|it| self.parent(it)).is_some_and(|it| {
                    matches!(self.syntax.expressions[it].kind, Expr::Apply(..) | Expr::Prefix(..))
                });
                let (open, close) = if is_argument { ("(", ")") } else { ("", "") };
                error.suggest(
                    Suggestion::replace(title, bang, format!("{open}not "))
                        .and_replace(Span::at(self.span(id).end), close),
                )
            }
            (Some(_), Type::Function(..), _) if let calls @ [_, ..] = &self.group_call(id)[..] => {
                error.guess(calls.to_vec())
            }
            (Some(bang), Type::Int, _) if self.parent(id).is_some_and(|read| self.is_condition(read)) => {
                error.guess([Suggestion::replace("compare it with zero", bang, "")
                    .and_replace(Span::at(self.span(id).end), " = 0")])
            }
            (Some(bang), ..) => error.guess([remove_bang(bang)]),
            (None, ..)
                if let Some(test) =
                    self.parent(id).filter(|&it| self.is_condition(it)).and_then(|it| self.as_binary(it)) =>
            {
                error.guess([Suggestion::respell(test.symbol, "=")])
            }
            (None, _, Expr::Prefix(Prefix::Deref, _)) => {
                error.guess([remove_bang(self.span(self.syntax.unbracketed(id)))])
            }
            (None, _, Expr::Element(..)) => {
                error.note("`a.(i) := v`, without parentheses, writes to the array")
            }
            (None, _, Expr::Prefix(Prefix::Select(_), _)) => {
                error.note("a field can change only if it holds a ref")
            }
            _ => error,
        }
    }
}

fn bang_of(dereference: Span) -> Span {
    Span { end: dereference.start + 1, ..dereference }
}

fn remove_bang(dereference: Span) -> Suggestion {
    Suggestion::replace("remove the `!`", bang_of(dereference), "")
}

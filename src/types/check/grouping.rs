//! Suggestions for type errors that come of grouping: parentheses that are missing, or arguments in the wrong form.

use super::Checker;
use crate::diagnostic::Suggestion;
use crate::source::Span;
use crate::syntax::tree::{Binary, Expr, ExprId, Operator, Precedence, Prefix};
use crate::syntax::{Arithmetic, Token};

/// How many arguments of a call are looked at.
const MOST_ARGUMENTS: usize = 12;

impl Checker<'_> {
    pub(super) fn outermost_brackets(&self, mut id: ExprId) -> ExprId {
        while let Some(parent) =
            self.parent(id).filter(|&it| matches!(self.syntax.expressions[it].kind, Expr::Group(_)))
        {
            id = parent;
        }
        id
    }

    /// The arguments that `callee` is applied to, in order.
    fn arguments_of(&self, mut callee: ExprId) -> Vec<ExprId> {
        let next = || {
            let call = self.parent(callee)?;
            let Expr::Apply(function, argument) = self.syntax.expressions[call].kind else { return None };
            (std::mem::replace(&mut callee, call) == function).then_some(argument)
        };
        std::iter::from_fn(next).take(MOST_ARGUMENTS).collect()
    }

    /// The application or prefix whose operand `id` is.
    pub(super) fn user_of(&self, id: ExprId) -> Option<ExprId> {
        self.parent(id).filter(|&it| matches!(self.syntax.expressions[it].kind, Expr::Apply(_, operand) | Expr::Prefix(_, operand) if operand == id))
    }

    /// From `print f x` to `print (f x)`, for each number of arguments that `function` might take.
    pub(super) fn group_call(&self, function: ExprId) -> Vec<Suggestion> {
        let users = std::iter::successors(self.user_of(function), |&user| {
            self.user_of(user).filter(|_| matches!(self.syntax.expressions[user].kind, Expr::Prefix(..)))
        });
        let arguments = users.last().map_or(Vec::new(), |user| self.arguments_of(user));
        let title = "to use the result of a call, put the call in parentheses";
        arguments
            .iter()
            .map(|&last| Suggestion::surround(title, "(", self.span(function).to(self.span(last)), ")"))
            .collect()
    }

    /// From `#v s.(0)` to `(#v s).(0)`.
    pub(super) fn group_indexed(&self, array: ExprId) -> Option<Suggestion> {
        let mut element = array;
        while let Some(outer) = self.parent(element).filter(
            |&it| matches!(self.syntax.expressions[it].kind, Expr::Element(inner, _) if inner == element),
        ) {
            element = outer;
        }
        let prefix = self.user_of(element).filter(|_| element != array)?;
        let span = self.span(prefix).to(self.span(array));
        let title = format!("`.(…)` binds more tightly than a prefix: write `({})`", self.quote(span, "…"));
        matches!(self.syntax.expressions[prefix].kind, Expr::Prefix(Prefix::Deref | Prefix::Select(_), _))
            .then(|| Suggestion::surround(title, "(", span, ")"))
    }

    /// From `print a + b` to `print (a + b)`, and from `not a = b` to `not (a = b)`. `id` is any of the operands.
    pub(super) fn widen_argument(&self, id: ExprId) -> Option<Suggestion> {
        let sibling = self.parent(id).and_then(|parent| self.as_binary(parent)).map(|binary| binary.left);
        [Some(id), self.user_of(id), sibling].into_iter().flatten().find_map(|call| {
            let (argument, loosest) = match self.syntax.expressions[call].kind {
                Expr::Prefix(Prefix::Not, argument) => (argument, Precedence::Compare),
                Expr::Prefix(Prefix::Ref | Prefix::Inject(_), argument) => (argument, Precedence::Or),
                Expr::Apply(function, argument) => match self.text(self.span(function)) {
                    "not" => (argument, Precedence::Compare),
                    "show" => (argument, Precedence::Sum),
                    name if name == "print" || name == "just" || name.starts_with(char::is_uppercase) => {
                        (argument, Precedence::Or)
                    }
                    _ => return None,
                },
                _ => return None,
            };
            let enclosing = |&left: &ExprId| {
                self.parent(left).filter(|&it| {
                    self.as_binary(it)
                        .is_some_and(|it| it.left == left && it.operator.precedence() >= loosest)
                })
            };
            let whole = std::iter::successors(enclosing(&call), enclosing).last()?;
            let title = "an operator ends an argument, unless it is in parentheses";
            let is_tight = self.span(call).start + 2 >= self.span(argument).start;
            let open = if is_tight || self.source.text()[..self.span(argument).start as usize].ends_with(' ')
            {
                "("
            } else {
                " ("
            };
            Some(Suggestion::surround(title, open, self.span(argument).to(self.span(whole)), ")"))
        })
    }

    pub(super) fn as_binary(&self, id: ExprId) -> Option<Binary> {
        if let Expr::Binary(binary) = self.syntax.expressions[id].kind { Some(binary) } else { None }
    }

    /// From `f a b` to `f (a, b)`, where `first` is `a`.
    pub(super) fn uncurry(&self, first: ExprId, width: usize) -> Option<Suggestion> {
        let first = self.outermost_brackets(first);
        let rest = self.arguments_of(self.user_of(first)?);
        let arguments = [&[first], rest.get(..width - 1)?].concat();
        let whole = self.span(first).to(self.span(arguments[width - 1]));
        let suggestion = Suggestion::surround("pass the arguments together", "(", whole, ")");
        Some(
            arguments[..width - 1]
                .iter()
                .fold(suggestion, |all, &it| all.and_replace(Span::at(self.span(it).end), ",")),
        )
    }

    /// From `f (a, b)` to `f a b`.
    pub(super) fn curry(&self, tuple: ExprId) -> Option<Suggestion> {
        let Expr::Tuple(components) = &self.syntax.expressions[tuple].kind else { return None };

        let span = self.span(tuple);
        let space = if self.source.text()[..span.start as usize].ends_with(' ') { "" } else { " " };
        let arguments = Vec::from_iter(components.iter().map(|&it| self.as_argument(it))).join(" ");
        self.user_of(tuple)
            .map(|_| Suggestion::replace("pass the arguments in turn", span, format!("{space}{arguments}")))
    }

    fn as_argument(&self, id: ExprId) -> String {
        let text = self.text(self.span(id));
        if self.is_tight(id) { text.to_owned() } else { format!("({text})") }
    }

    /// From `a + b` to `append a b`.
    pub(super) fn write_append(&self, binary: &Binary) -> Suggestion {
        let call = format!("append {} {}", self.as_argument(binary.left), self.as_argument(binary.right));
        Suggestion::replace(
            "lists are joined with `append`",
            self.span(binary.left).to(self.span(binary.right)),
            call,
        )
    }

    /// From `f -1` to `f (-1)`, if `function` is the left operand of a subtraction.
    pub(super) fn negative_argument(&self, binary: &Binary, function: ExprId) -> Option<Suggestion> {
        let is_attached = binary.symbol.end == self.span(binary.right).start
            && self.span(binary.left).end < binary.symbol.start;
        if binary.operator != Operator::Arithmetic(Arithmetic::Subtract)
            || self.result_of(binary.left) != function
            || !is_attached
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

    /// Whether the expression can be an argument without parentheses.
    pub(super) fn is_tight(&self, id: ExprId) -> bool {
        use Expr::*;
        let form = &self.syntax.expressions[id].kind;
        matches!(
            form,
            Name | Int | Bool(_) | String | Skip | Group(_) | Tuple(_) | List(_) | Record(_) | Element(..)
        ) || matches!(form, Prefix(self::Prefix::Deref | self::Prefix::Select(_), _))
    }

    /// Applies a function or `ref` to the expression, in a way that can stand wherever that did.
    pub(super) fn apply_to(&self, title: &str, function: &str, id: ExprId) -> Suggestion {
        let (open, close) = if self.is_tight(id) { ("", "") } else { ("(", ")") };
        let (outer_open, outer_close) = if self.user_of(id).is_some() { ("(", ")") } else { ("", "") };
        Suggestion::surround(
            title,
            &format!("{outer_open}{function} {open}"),
            self.span(id),
            &format!("{close}{outer_close}"),
        )
    }

    pub(super) fn add_bang(&self, id: ExprId) -> Suggestion {
        let span = self.span(id);
        let is_indexed = self.syntax.lexemes[self.syntax.lexeme_from(span.end)].token == Token::Dot;
        let (before, after) = match (self.is_tight(id), is_indexed) {
            (_, true) => ("(!", ")"),
            (true, false) => ("!", ""),
            (false, false) => ("!(", ")"),
        };
        let title = format!("to read the ref, write `{before}{}{after}`", self.quote(span, "…"));
        Suggestion::surround(title, before, span, after)
    }
}

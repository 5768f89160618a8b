//! The classes of expression that the layout tells apart.

use super::printer::Printer;
use crate::source::Span;
use crate::syntax::Lexeme;
use crate::syntax::tree::{Expr, ExprId, Precedence, Prefix};

impl<'a> Printer<'a> {
    pub(super) fn form(&self, id: ExprId) -> &'a Expr {
        &self.syntax.expressions[id].kind
    }

    pub(super) fn span(&self, id: ExprId) -> Span {
        self.syntax.expressions[id].span
    }

    pub(super) fn lexeme_from(&self, offset: u32) -> Lexeme {
        self.syntax.lexemes[self.syntax.lexeme_from(offset)]
    }

    /// Whether the author began a line with it.
    pub(super) fn starts_line(&self, id: ExprId) -> bool {
        self.lexeme_from(self.span(id).start).starts_line
    }

    /// Whether the author wrote it on several lines.
    pub(super) fn is_multiline(&self, id: ExprId) -> bool {
        self.breaks.first_in(self.span(id)).is_some()
    }

    pub(super) fn is_chain(&self, id: ExprId) -> bool {
        matches!(self.form(id), Expr::Sequence(_) | Expr::Let(..) | Expr::Declarations(..))
    }

    /// Whether it is a `let` that `end` closes.
    pub(super) fn has_end(&self, id: ExprId) -> bool {
        matches!(self.form(id), Expr::Let(_, body) if self.span(*body).end < self.span(id).end)
    }

    /// Whether its later lines may be no deeper than its first, so that it had better start a line.
    pub(super) fn is_statement(&self, id: ExprId) -> bool {
        match self.form(id) {
            Expr::Function(..) => false,
            Expr::Binary(binary) => binary.operator.precedence() < Precedence::Assign,
            Expr::Apply(..) | Expr::Ascribe(..) => false,
            _ => self.is_chain(id) || self.lexeme_from(self.span(id).start).token.starts_open_form(),
        }
    }

    pub(super) fn is_word(&self, id: ExprId) -> bool {
        let id = match self.form(id) {
            Expr::Prefix(Prefix::Negate | Prefix::Deref, operand) => *operand,
            _ => id,
        };
        matches!(self.form(id), Expr::Int | Expr::Bool(_) | Expr::Name | Expr::String | Expr::Skip)
    }

    /// Whether it is brackets that can break, perhaps after some words: `[…]`, `ref {…}`, `f x (…, …)`.
    pub(super) fn ends_in_brackets(&self, mut id: ExprId) -> bool {
        loop {
            id = match self.form(id) {
                Expr::Block(_) | Expr::Tuple(_) => return true,
                Expr::List(items) => return !items.is_empty(),
                Expr::Record(fields) => return !fields.is_empty(),
                Expr::Group(inner) if self.is_statement(*inner) || self.starts_line(*inner) => return true,
                Expr::Group(inner) if matches!(self.form(*inner), Expr::Function(..)) => return true,
                Expr::Group(inner) | Expr::Prefix(_, inner) => *inner,
                Expr::Apply(function, last) if self.is_few_words(*function) => *last,
                _ => return false,
            }
        }
    }

    /// Whether only the last part of `whole` takes several lines, in a body or brackets of its own.
    /// ```text
    /// each(items, fn item =>
    ///   print item)
    /// ```
    pub(super) fn hangs(&self, whole: ExprId, last: ExprId) -> bool {
        self.breaks.first_in(self.span(whole)).is_some_and(|line| line.span.start > self.span(last).start)
            && self.is_multiline(last)
            && (self.ends_in_brackets(last) || matches!(self.form(last), Expr::Function(..)))
    }

    /// Whether it is a word, or a word applied to at most three.
    pub(super) fn is_few_words(&self, id: ExprId) -> bool {
        let function_of = |&id: &ExprId| match self.form(id) {
            Expr::Apply(function, argument) if self.is_word(*argument) => Some(*function),
            _ => None,
        };
        std::iter::successors(Some(id), function_of).take(4).any(|head| self.is_word(head))
    }
}

//! What follows `=`, `=>`, `:=`, `then`, `do` and the like, and the keyword that follows it in turn.

use super::printer::{Printer, WIDTH};
use crate::syntax::Token;
use crate::syntax::tree::{Expr, ExprId};

impl Printer<'_> {
    /// Stays on its keyword's line if it fits there or hugs it, and is otherwise indented under it.
    pub(super) fn body(&mut self, id: ExprId) {
        if !self.hugs(id) {
            return self.indent(|printer| printer.indented_body(id));
        }
        self.space();
        if matches!(self.form(id), Expr::Case(..)) {
            self.indent(|printer| printer.expression(id));
        } else {
            self.expression(id);
        }
    }

    pub(super) fn indented_body(&mut self, id: ExprId) {
        self.loose_group(|printer| {
            printer.line_after_symbol();
            printer.contents(id);
        });
    }

    /// A [`Self::line`] that also takes over a break before the `=`, `=>` or `of` just taken.
    pub(super) fn line_after_symbol(&mut self) {
        if self.symbol_starts_line() { self.new_line() } else { self.line() }
    }

    fn symbol_starts_line(&self) -> bool {
        use Token::*;
        let symbol = self.taken().next();
        symbol.is_some_and(|it| it.starts_line && matches!(it.token, Equal | Assign | FatArrow | Arrow | Of))
    }

    /// Whether the body that comes next starts on its keyword's line even if it does not end there.
    pub(super) fn hugs(&self, id: ExprId) -> bool {
        let (first, second_line) = (self.next(), self.breaks.first_in(self.span(id)));
        if self.at_open_brackets() && !self.is_statement(id) {
            return true;
        }
        if first.starts_line || self.symbol_starts_line() {
            return false;
        }
        match self.form(id) {
            Expr::Function(..) | Expr::Block(_) => true,
            Expr::Group(inner) if self.is_chain(*inner) => true,
            Expr::Group(inner) if matches!(self.form(*inner), Expr::Function(..)) => true,
            // `= case x of`, with all its arms below.
            Expr::Case(subject, arms) => second_line.is_some_and(|line| {
                let first_arm = self.syntax.patterns[arms[0].0].span;
                (self.span(*subject).end..=first_arm.start).contains(&line.span.start)
            }),
            _ if second_line.is_some() => !self.is_statement(id),
            // Brackets that would break on the next line too may as well open on this one.
            _ => self.ends_in_brackets(id) && self.indentation() + self.span(id).range().len() > WIDTH,
        }
    }

    /// Whether the next token is a bracket that ends its line.
    pub(super) fn at_open_brackets(&self) -> bool {
        self.next().token.closer().is_some() && self.lexeme_from(self.next().span.end).starts_line
    }

    /// Whether the line so far holds nothing but closing brackets.
    pub(super) fn is_after_lone_closer(&self) -> bool {
        use Token::*;
        let mut closers =
            self.taken().take_while(|it| matches!(it.token, CloseParen | CloseBracket | CloseBrace));
        closers.any(|closer| closer.starts_line)
    }

    /// Takes the `else` or `with` after a body. It shares the line of a lone closer: `} else {`.
    pub(super) fn next_clause(&mut self) {
        if self.is_after_lone_closer() {
            self.space()
        } else {
            self.line()
        }
        self.token();
    }

    /// Takes a `then`, `do` or `in`, which starts a line only where the author's did. Tells whether it does.
    pub(super) fn trailing_keyword(&mut self) -> bool {
        let starts_line = self.next().starts_line && !self.is_after_lone_closer();
        if starts_line {
            self.new_line()
        } else {
            self.space()
        }
        self.token();
        starts_line
    }

    /// Takes an `end`, which never shares its line with the one before.
    pub(super) fn end_keyword(&mut self) {
        let follows_end =
            self.taken().find(|it| it.token != Token::Semicolon).is_some_and(|it| it.token == Token::End);
        if follows_end {
            self.new_line()
        } else {
            self.line()
        }
        self.token();
    }
}

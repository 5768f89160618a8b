//! The forms that start with a keyword, apart from `let` and those with arms.

use super::phrase::Colon;
use super::printer::Printer;
use crate::syntax::Token;
use crate::syntax::tree::{Expr, ExprId};

impl Printer<'_> {
    pub(super) fn while_loop(&mut self, condition: ExprId, body: ExprId) {
        self.header(condition);
        self.loop_body(body);
    }

    pub(super) fn for_loop(&mut self, from: ExprId, to: ExprId, body: ExprId) {
        self.token_and_space();
        self.token_and_space();
        self.header(from);
        self.space();
        self.header(to);
        self.loop_body(body);
    }

    fn loop_body(&mut self, body: ExprId) {
        if self.at(Token::Do) {
            self.trailing_keyword();
            self.body(body);
        } else {
            self.space();
            self.argument(body);
        }
    }

    /// `try e with e` and `do e return e`.
    pub(super) fn two_clauses(&mut self, whole: ExprId, first: ExprId, second: ExprId) {
        self.token();
        self.body(first);
        self.next_clause(whole, second);
        self.body(second);
    }

    pub(super) fn await_form(&mut self, guard: ExprId, body: ExprId) {
        self.header(guard);
        self.trailing_keyword();
        self.indent(|printer| {
            printer.line();
            printer.contents(body);
            printer.comments();
        });
        self.end_keyword();
    }

    /// A keyword, and the expression that stays on its line.
    pub(super) fn header(&mut self, expression: ExprId) {
        self.token_and_space();
        if self.at_open_brackets() {
            self.expression(expression);
        } else {
            self.indent(|printer| printer.expression(expression));
        }
    }

    /// `fn a => fn b => body` keeps its parameters together.
    pub(super) fn function(&mut self, mut id: ExprId) {
        while let Expr::Function(parameters, body) = self.form(id) {
            self.token_and_space();
            self.phrase(self.syntax.patterns[parameters[parameters.len() - 1]].span.end, Colon::Spaced);
            self.space();
            self.token_as("=>");
            id = *body;
            if !matches!(self.form(id), Expr::Function(..)) || !self.hugs(id) {
                return self.body(id);
            }
            self.filling_line();
        }
    }

    /// A ladder of `else if`s is one group, so a break before one `else` puts one before each.
    pub(super) fn conditional(&mut self, whole: ExprId) {
        let (mut id, mut is_braced) = (whole, false);
        while let Expr::If { condition, then, otherwise } = self.form(id) {
            self.header(*condition);
            is_braced = !self.at(Token::Then);
            if !is_braced {
                self.trailing_keyword();
            }
            self.branch(*then, is_braced);
            let Some(otherwise) = otherwise else { return };
            id = *otherwise;
            // After an `else` with a line to itself, an `if` is nested. After any other it is the next rung.
            let is_nested = self.next().starts_line && self.starts_line(id) && !is_braced;
            let is_rung = matches!(self.form(id), Expr::If { .. }) && !is_nested;
            if is_rung && self.starts_line(id) && self.lone_closer().is_none() {
                self.new_line();
            }
            self.next_clause(whole, id);
            if !is_rung {
                break;
            }
            self.space();
        }
        self.branch(id, is_braced);
    }

    fn branch(&mut self, body: ExprId, is_braced: bool) {
        if is_braced {
            self.space();
            self.expression(body);
        } else {
            self.body(body);
        }
    }
}

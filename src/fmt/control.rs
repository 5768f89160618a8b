//! The forms that start with a keyword, and the bodies that follow keywords.

use super::phrase::Colon;
use super::printer::Printer;
use crate::stack::with_room;
use crate::syntax::Token;
use crate::syntax::tree::{Expr, ExprId, PatId};

/// A `case` with more arms than this never goes on one line, nor does one whose author started a new line.
const MOST_ARMS_ON_A_LINE: usize = 2;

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

    /// `try e with e` and `do e return e`.
    pub(super) fn two_clauses(&mut self, first: ExprId, second: ExprId) {
        let ends_in_bracket = self.clause(first);
        if ends_in_bracket {
            self.space()
        } else {
            self.line()
        }
        self.clause(second);
    }

    pub(super) fn await_form(&mut self, guard: ExprId, body: ExprId) {
        self.header(guard);
        self.space_and_token();
        self.indent(|printer| {
            printer.on_next_line(body);
            printer.comments();
        });
        self.line();
        self.token();
    }

    /// A keyword, and the expression that stays on its line.
    fn header(&mut self, expression: ExprId) {
        self.token_and_space();
        self.indent(|printer| printer.expression(expression));
    }

    /// Whether the expression starts on the line of the keyword before it, even if it does not end there.
    pub(super) fn hugs(&self, id: ExprId) -> bool {
        match self.form(id) {
            Expr::Group(inner) => self.is_tall(*inner) || matches!(self.form(*inner), Expr::Function(..)),
            Expr::Block(_) | Expr::Tuple(_) | Expr::List(_) | Expr::Record(_) | Expr::Function(..) => true,
            _ => false,
        }
    }

    /// What follows `=`, `=>`, `then` and the like. Tells whether it ends in a bracket that starts a line.
    pub(super) fn body(&mut self, id: ExprId) -> bool {
        if !self.hugs(id) {
            self.indent(|printer| printer.on_next_line(id));
            return false;
        }
        self.space();
        with_room(|| self.ungrouped(id));
        !matches!(self.form(self.syntax.unbracketed(id)), Expr::Function(..))
    }

    pub(super) fn on_next_line(&mut self, id: ExprId) {
        self.line();
        self.contents(id);
    }

    fn clause(&mut self, body: ExprId) -> bool {
        self.token();
        self.branch(body)
    }

    /// A body that stays on its keyword's line if it fits. Braces, and parentheses around statements,
    /// break with the whole form instead.
    fn branch(&mut self, body: ExprId) -> bool {
        let is_bracketed = match self.form(body) {
            Expr::Group(inner) => self.is_chain(*inner),
            form => matches!(form, Expr::Block(_)),
        };
        if is_bracketed {
            _ = self.body(body)
        } else {
            self.loose_group(|printer| _ = printer.body(body))
        }
        is_bracketed
    }

    /// `fn a => fn b => body` keeps its parameters together.
    pub(super) fn function(&mut self, mut id: ExprId) {
        let mut is_first = true;
        while let Expr::Function(parameters, body) = self.form(id) {
            if !std::mem::take(&mut is_first) {
                self.indent(Self::filling_line);
            }
            self.token_and_space();
            self.phrase(self.syntax.patterns[parameters[parameters.len() - 1]].span.end, Colon::Spaced);
            self.space();
            self.token_as("=>");
            id = *body;
        }
        self.body(id);
    }

    pub(super) fn conditional(&mut self, mut id: ExprId) {
        while let Expr::If { condition, then, otherwise } = self.form(id) {
            self.header(*condition);
            if self.at(Token::Then) {
                self.space_and_token();
            }
            let ends_in_bracket = self.branch(*then);
            let Some(otherwise) = otherwise else { return };
            if ends_in_bracket {
                self.space()
            } else {
                self.line()
            }
            self.token();
            id = *otherwise;
            if self.at(Token::If) && matches!(self.form(id), Expr::If { .. }) {
                self.space();
            }
        }
        self.branch(id);
    }

    fn loop_body(&mut self, body: ExprId) {
        if self.at(Token::Do) {
            self.space_and_token();
            self.body(body);
        } else {
            self.space();
            self.argument(body);
        }
    }

    pub(super) fn case(&mut self, subject: ExprId, arms: &[(PatId, ExprId)]) {
        self.header(subject);
        let arm: fn(&mut Self, &_) = if self.at(Token::Of) {
            |printer, arm| printer.arm(arm, "=>")
        } else {
            |printer, arm| printer.arm(arm, "->")
        };
        self.space_and_token();
        if arms.len() > MOST_ARMS_ON_A_LINE || self.next().starts_line {
            self.new_line();
        }
        self.alternatives(arms, arm);
    }

    fn arm(&mut self, &(pattern, body): &(PatId, ExprId), arrow: &'static str) {
        self.indent(|printer| {
            printer.group(|printer| {
                printer.phrase(printer.syntax.patterns[pattern].span.end, Colon::Spaced);
                printer.space();
                printer.token_as(arrow);
                printer.body(body);
            });
        });
    }
}

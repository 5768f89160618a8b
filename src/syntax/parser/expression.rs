//! Expressions, from `||` down to the binary operators.

use super::Parser;
use crate::diagnostic::Diagnostic;
use crate::syntax::tree::{Binary, Expr, ExprId, Operator, Precedence};
use crate::syntax::{Arithmetic, Comparison, Token};

impl Parser<'_> {
    pub(super) fn expression(&mut self) -> ExprId {
        let start = self.position;
        let mut left = self.choice();
        while self.at(Token::Parallel) || (self.at(Token::Bar) && !self.surroundings.in_arm) {
            left = self.operation(start, left, Operator::Parallel, Self::choice);
        }
        left
    }

    fn choice(&mut self) -> ExprId {
        let start = self.position;
        let mut left = self.sequence();
        while self.at(Token::Choice) {
            left = self.operation(start, left, Operator::Choice, Self::sequence);
        }
        left
    }

    /// Takes the operator that comes next, and its right operand.
    fn operation(
        &mut self,
        start: usize,
        left: ExprId,
        operator: Operator,
        operand: impl FnOnce(&mut Self) -> ExprId,
    ) -> ExprId {
        let symbol = self.advance();
        let right = operand(self);
        self.finish(start, Expr::Binary(Binary { operator, symbol, left, right }))
    }

    fn sequence(&mut self) -> ExprId {
        let outer = self.surroundings;
        self.surroundings.may_end_at_else |= outer.in_then_branch;
        if self.looks_outside() {
            // The author does not indent this body, so its indentation says nothing.
            self.surroundings.owner = None;
        }
        let sequence = self.statements();
        self.surroundings = outer;
        sequence
    }

    fn statements(&mut self) -> ExprId {
        let start = self.position;
        let mut statements = Vec::new();
        loop {
            let first = self.position;
            let is_declaration = self.peek().starts_declaration();
            let statement = if is_declaration { self.declarations() } else { self.statement() };
            let separated = !is_declaration && (self.eat(Token::Semicolon) || self.missing_semicolon(first));
            if statements.is_empty() && !separated {
                return statement;
            }
            statements.push(statement);
            if !separated || !self.at_expression() {
                return self.finish(start, Expr::Sequence(statements));
            }
            self.check_indentation();
        }
    }

    /// Whether an expression that may be left out is there.
    pub(super) fn at_expression(&self) -> bool {
        let is_stray_return = self.at(Token::Return) && !self.surroundings.awaits_return;
        is_stray_return
            || (self.peek().starts_expression()
                && self.may_continue()
                && (self.has_return || !self.at(Token::Do)))
    }

    /// Reports a keyword that starts a line right under the statement at `first`, with no `;` between.
    fn missing_semicolon(&mut self, first: usize) -> bool {
        let (statement, next) = (self.lexeme(first), self.next());
        let is_missing = next.starts_line
            && next.column == statement.column
            && self.position > first
            && self.surroundings.fence.is_none()
            && next.token != Token::Do
            && (next.token.starts_open_form() || next.token.starts_declaration());
        if is_missing {
            self.report(self.unexpected("`;`"));
        }
        is_missing
    }

    pub(super) fn statement(&mut self) -> ExprId {
        let start = self.position;
        let mut target = self.operators(Precedence::Or);
        if self.eat(Token::Colon) {
            let annotation = self.annotation();
            target = self.finish(start, Expr::Ascribe(target, annotation));
        }
        if !self.at(Token::Assign) {
            return target;
        }
        self.operation(start, target, Operator::Assign, |parser| parser.chained(Self::statement))
    }

    /// Operands joined by operators that bind at least as tightly as `loosest`.
    fn operators(&mut self, loosest: Precedence) -> ExprId {
        let start = self.position;
        let mut left = self.unary();
        let mut after_comparison = false;
        while let Some(operator) = self.next_operator().filter(|operator| operator.precedence() >= loosest) {
            let is_comparison = operator.precedence() == Precedence::Compare;
            if is_comparison && after_comparison {
                let error = Diagnostic::error(self.next().span, "comparisons cannot be chained");
                self.report(error.note("write `a < b and b < c`, or put one comparison in parentheses"));
            }
            after_comparison = is_comparison;
            let right = right_operand(operator.precedence());
            left = self
                .operation(start, left, operator, |parser| parser.chained(|parser| parser.operators(right)));
        }
        left
    }

    fn next_operator(&self) -> Option<Operator> {
        operator_of(self.peek()).filter(|_| self.may_continue())
    }
}

/// The loosest operator that may stand, without parentheses, to the right of one of this precedence.
fn right_operand(precedence: Precedence) -> Precedence {
    match precedence {
        Precedence::Or => Precedence::And,
        Precedence::And => Precedence::Compare,
        Precedence::Compare | Precedence::Cons => Precedence::Cons,
        Precedence::Sum => Precedence::Product,
        _ => Precedence::Unary,
    }
}

pub fn operator_of(token: Token) -> Option<Operator> {
    Some(match token {
        Token::Or => Operator::Or,
        Token::And => Operator::And,
        Token::Equal | Token::DoubleEqual => Operator::Compare(Comparison::Equal),
        Token::NotEqual => Operator::Compare(Comparison::NotEqual),
        Token::Less => Operator::Compare(Comparison::Less),
        Token::LessOrEqual => Operator::Compare(Comparison::LessOrEqual),
        Token::Greater => Operator::Compare(Comparison::Greater),
        Token::GreaterOrEqual => Operator::Compare(Comparison::GreaterOrEqual),
        Token::Cons => Operator::Cons,
        Token::Caret => Operator::Concatenate,
        Token::Plus => Operator::Arithmetic(Arithmetic::Add),
        Token::Minus => Operator::Arithmetic(Arithmetic::Subtract),
        Token::Star => Operator::Arithmetic(Arithmetic::Multiply),
        Token::Slash => Operator::Arithmetic(Arithmetic::Divide),
        Token::Percent => Operator::Arithmetic(Arithmetic::Remainder),
        _ => return None,
    })
}

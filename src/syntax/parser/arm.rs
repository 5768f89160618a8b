//! `case`, `match` and `try`, and their arms.

use super::Parser;
use super::layout::Surroundings;
use super::pattern::starts_pattern;
use crate::syntax::Token;
use crate::syntax::tree::{Arm, Expr};

impl Parser<'_> {
    pub(super) fn case(&mut self, keyword: usize) -> Expr {
        let follower = if self.lexeme(keyword).token == Token::Case { Token::Of } else { Token::With };
        Expr::Case(self.expression_before(keyword, follower), self.arms(keyword))
    }

    pub(super) fn try_form(&mut self, keyword: usize) -> Expr {
        let body = self.expression_before(keyword, Token::With);
        if self.at(Token::Bar) || self.at_arm() {
            Expr::Handle(body, self.arms(keyword))
        } else {
            Expr::Try(body, self.statement_body(keyword))
        }
    }

    /// Whether an arm comes next, rather than an expression. In `case x of A => try e with 0 | B => 1` the `|`
    /// belongs to the `case`, but no alternatives of exceptions can start as that handler does.
    fn at_arm(&self) -> bool {
        let names_exception =
            self.constructors.get(&self.source[self.next().span]) == Some(&Token::Exception);
        for index in self.outside_brackets(self.position) {
            match self.lexeme(index).token {
                Token::FatArrow | Token::Arrow => return true,
                Token::Name if index > self.position && self.starts_guard(index) => {
                    return names_exception || self.arrow_ends_guard(index);
                }
                Token::Bar if names_exception || !self.surroundings.in_arm => {}
                token if token == Token::Cons || starts_pattern(token) => {}
                _ => break,
            }
        }
        false
    }

    /// Whether an arrow comes after `when`, and before anything else that it could belong to.
    fn arrow_ends_guard(&self, when: usize) -> bool {
        use Token::*;
        let stops = |token: &Token| {
            matches!(token, FatArrow | Arrow | Bar | Colon | HasType | Fn | Case | Match | Try | Of | With)
                || token.is_closer()
                || token.starts_declaration()
        };
        let stop = self.outside_brackets(when).map(|index| self.lexeme(index).token).find(stops);
        matches!(stop, Some(FatArrow | Arrow))
    }

    fn arms(&mut self, keyword: usize) -> Vec<Arm> {
        self.eat(Token::Bar);
        let mut arms = vec![self.arm(keyword)];
        while self.eat(Token::Bar) {
            arms.push(self.arm(keyword));
        }
        arms
    }

    fn arm(&mut self, keyword: usize) -> Arm {
        let pattern = self.alternatives(Self::pattern);
        let guard = self.starts_guard(self.position).then(|| {
            self.take_as(Token::When);
            self.enclosed(Self::expression)
        });
        if self.at(Token::Colon) {
            let error = self.unexpected("`=>`");
            self.report(error.note("a pattern with a type goes in parentheses: `(x : int)`"));
        } else if !self.eat(Token::Arrow) {
            self.expect(Token::FatArrow);
        }
        let inside = Surroundings { in_arm: true, ..self.surroundings };
        Arm { pattern, guard, body: self.within(inside, |parser| parser.expression_body(keyword)) }
    }
}

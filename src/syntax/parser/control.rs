//! The forms that start with a keyword and extend to the right, apart from `let` and those with arms.

use super::Parser;
use super::expression::operator_of;
use super::layout::Surroundings;
use crate::diagnostic::{Diagnostic, Suggestion};
use crate::syntax::Token;
use crate::syntax::tree::{Expr, ExprId, Pat, PatId};

impl Parser<'_> {
    pub(super) fn open_form(&mut self) -> ExprId {
        let keyword = self.position;
        let form = match self.peek() {
            Token::Let => Self::let_form,
            Token::Fn => Self::function,
            Token::If => Self::conditional,
            Token::While => Self::while_loop,
            Token::For => Self::for_loop,
            Token::Case | Token::Match => Self::case,
            Token::Try => Self::try_form,
            Token::Do => Self::do_return,
            Token::Await => Self::await_form,
            _ => return self.block(),
        };
        self.advance();
        let kind = form(self, keyword);
        self.finish(keyword, kind)
    }

    pub(super) fn block(&mut self) -> ExprId {
        let start = self.position;
        let inner = self.inside_brackets();
        self.finish(start, Expr::Block(inner))
    }

    /// An expression, and the keyword `follower` after it.
    pub(super) fn expression_before(&mut self, keyword: usize, follower: Token) -> ExprId {
        let expression = self.enclosed(Self::expression);
        self.expect_after(keyword, follower);
        expression
    }

    /// A body that stops at `;`.
    pub(super) fn statement_body(&mut self, keyword: usize) -> ExprId {
        self.short_body(keyword, |parser| parser.nested(Self::statement))
    }

    fn short_body(&mut self, keyword: usize, parse: impl FnOnce(&mut Self) -> ExprId) -> ExprId {
        let start = self.position;
        let body = self.body_of(keyword, parse);
        self.record_body(keyword, start);
        body
    }

    /// A body that runs over `;`.
    pub(super) fn expression_body(&mut self, keyword: usize) -> ExprId {
        self.body_of(keyword, |parser| parser.nested(Self::expression))
    }

    fn function(&mut self, keyword: usize) -> Expr {
        let start = self.position;
        let mut parameters = vec![self.parameter()];
        parameters.extend(self.parameters(false));
        if self.at(Token::Colon) {
            self.annotate_parameter(start, &mut parameters);
        }
        if !self.eat(Token::Arrow) && !self.eat(Token::Dot) {
            self.expect(Token::FatArrow);
        }
        Expr::Function(parameters, self.expression_body(keyword))
    }

    /// The `: T` of `fn x : T => e`.
    fn annotate_parameter(&mut self, start: usize, parameters: &mut [PatId]) {
        let colon = self.advance();
        if parameters.len() > 1 {
            let error =
                Diagnostic::error(colon, "this annotation could be for any of the parameters, or the result")
                    .note("annotate each parameter in parentheses: `fn (x : int) (y : int) => …`");
            self.report(error);
        }
        if let Some(index) = self.arrow_meant_for_body() {
            let arrow = self.lexeme(index).span;
            let error = Diagnostic::error(arrow, "after an annotation, `->` is read as part of the type");
            self.report(error.guess([Suggestion::replace("start the body with `=>`", arrow, "=>")]));
            self.syntax.lexemes[index].token = Token::FatArrow;
        }
        let annotation = self.enclosed(Self::closed_annotation);
        parameters[0] = self.finish_pattern(start, Pat::Annotated(parameters[0], annotation));
    }

    /// The last `->` among the tokens ahead that could be part of a type, if no `=>` follows them.
    fn arrow_meant_for_body(&self) -> Option<usize> {
        let (mut index, mut arrow) = (self.position, None);
        loop {
            match self.lexeme(index).token {
                Token::FatArrow | Token::Dot => return None,
                Token::Arrow => arrow = Some(index),
                Token::Name | Token::TypeVariable | Token::Ref | Token::Star | Token::Plus => {}
                Token::OpenParen | Token::OpenBrace if let Some(closer) = self.partners[index] => {
                    index = closer as usize
                }
                _ => return arrow,
            }
            index += 1;
        }
    }

    fn conditional(&mut self, keyword: usize) -> Expr {
        let condition = self.enclosed(Self::expression);
        let braced = self.at_block();
        let then = if braced {
            self.block()
        } else {
            self.expect_body_keyword(keyword, condition, Token::Then);
            let inside = Surroundings { in_then_branch: true, ..self.surroundings };
            self.within(inside, |parser| parser.statement_body(keyword))
        };
        self.semicolon_before_else();
        let otherwise = self.eat(Token::Else).then(|| self.else_branch(keyword, braced));
        Expr::If { condition, then, otherwise }
    }

    fn semicolon_before_else(&mut self) {
        if self.at(Token::Semicolon)
            && self.peek_ahead(1) == Token::Else
            && !self.surroundings.may_end_at_else
        {
            let semicolon = self.advance();
            let error = Diagnostic::error(semicolon, "this `;` ends the `if` before its `else`")
                .guess([Suggestion::replace("remove the `;`", semicolon, "")]);
            self.report_repaired(error);
        }
    }

    fn else_branch(&mut self, keyword: usize, braced: bool) -> ExprId {
        if braced && (self.at_block() || self.at(Token::If)) {
            return self.chained(Self::open_form);
        }
        if braced {
            let error = self.unexpected("a block or `if`");
            self.report(error.note("after `if c { … }`, the `else` branch takes braces too"));
        }
        self.short_body(keyword, |parser| parser.chained(Self::statement))
    }

    /// Takes the `then` or `do` after `header`, which may have swallowed braces that were meant as the body.
    fn expect_body_keyword(&mut self, keyword: usize, header: ExprId, wanted: Token) {
        let last = self.syntax.expressions.iter().rev().take(4).find(|it| matches!(it.kind, Expr::Record(_)));
        let record = last.map(|it| it.span).filter(|it| it.end == self.syntax.expressions[header].span.end);
        match record {
            Some(span) if !self.at(wanted) => {
                let error = Diagnostic::error(span, "these braces are a record, not a block")
                    .note("`{}` and `{ name =` always start a record")
                    .note("assign with `:=`, compare with `==`, and write `{ skip }` to do nothing");
                self.report(error);
            }
            _ => self.expect_after(keyword, wanted),
        }
    }

    fn while_loop(&mut self, keyword: usize) -> Expr {
        if self.at_parenthesised_loop() {
            return Expr::While { condition: self.atom(), body: self.atom() };
        }
        let condition = self.enclosed(Self::expression);
        Expr::While { condition, body: self.loop_body(keyword, condition) }
    }

    /// Whether `(condition) (body)` comes next, and is not just the start of a longer condition.
    fn at_parenthesised_loop(&self) -> bool {
        let after_parentheses = |index: usize| {
            let closer = self.partners[index].filter(|_| self.lexeme(index).token == Token::OpenParen);
            closer.map(|closer| closer as usize + 1)
        };
        after_parentheses(self.position).and_then(after_parentheses).is_some_and(|after| {
            let token = self.lexeme(after).token;
            let continues = matches!(token, Token::Do | Token::OpenBrace | Token::Dot)
                || operator_of(token).is_some()
                || self.starts_argument(after);
            !continues || (self.is_fenced_off(after) && (token != Token::Do || self.has_return))
        })
    }

    fn loop_body(&mut self, keyword: usize, header: ExprId) -> ExprId {
        if self.at_block() {
            return self.block();
        }
        self.expect_body_keyword(keyword, header, Token::Do);
        self.statement_body(keyword)
    }

    fn for_loop(&mut self, keyword: usize) -> Expr {
        let counter = self.expect_name("the name of the counter");
        self.expect(Token::Equal);
        let from = self.expression_before(keyword, Token::To);
        let to = self.enclosed(Self::expression);
        Expr::For { counter, from, to, body: self.loop_body(keyword, to) }
    }

    fn do_return(&mut self, keyword: usize) -> Expr {
        let inside = Surroundings { awaits_return: true, ..Surroundings::default() };
        let effect = self.within(inside, |parser| parser.nested(Self::expression));
        self.expect_after(keyword, Token::Return);
        Expr::DoReturn(effect, self.statement_body(keyword))
    }

    fn await_form(&mut self, keyword: usize) -> Expr {
        let guard = self.expression_before(keyword, Token::Protect);
        Expr::Await(guard, self.expression_before(keyword, Token::End))
    }
}

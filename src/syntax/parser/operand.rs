//! What binds more tightly than any binary operator: prefixes, application and atoms.

use super::Parser;
use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::syntax::tree::{Expr, ExprId, Prefix};
use crate::syntax::{Side, Token};

impl Parser<'_> {
    pub(super) fn unary(&mut self) -> ExprId {
        let start = self.position;
        let mut function = match self.peek() {
            Token::Minus => return self.prefixed(Prefix::Negate, Self::unary),
            Token::Not => return self.prefixed(Prefix::Not, Self::unary),
            Token::Return if !self.surroundings.awaits_return => return self.stray_return(),
            _ => self.open_or_tight(),
        };
        while self.starts_argument(self.position) && self.may_continue() {
            let argument = self.tight();
            function = self.finish(start, Expr::Apply(function, argument));
        }
        function
    }

    pub(super) fn starts_argument(&self, index: usize) -> bool {
        self.lexeme(index).token.starts_argument() || self.starts_record(index)
    }

    fn starts_record(&self, index: usize) -> bool {
        let tokens = [0, 1, 2].map(|distance| self.lexeme(index + distance).token);
        matches!(
            tokens,
            [Token::OpenBrace, Token::CloseBrace, _] | [Token::OpenBrace, Token::Name, Token::Equal]
        )
    }

    pub(super) fn at_block(&self) -> bool {
        self.at(Token::OpenBrace) && !self.starts_record(self.position)
    }

    fn open_or_tight(&mut self) -> ExprId {
        if self.peek().starts_open_form() || self.at_block() { self.open_form() } else { self.tight() }
    }

    fn prefixed(&mut self, prefix: Prefix, operand: fn(&mut Self) -> ExprId) -> ExprId {
        let start = self.position;
        self.advance();
        if prefix == Prefix::Fix {
            self.eat(Token::Dot);
        }
        let operand = self.nested(operand);
        self.finish(start, Expr::Prefix(prefix, operand))
    }

    fn tight(&mut self) -> ExprId {
        match self.peek() {
            Token::Bang => self.prefixed(Prefix::Deref, Self::tight),
            Token::Tilde => self.prefixed(Prefix::Negate, Self::tight),
            Token::Hash => self.selection(),
            Token::Ref => self.prefixed(Prefix::Ref, Self::keyword_operand),
            Token::Inl => self.prefixed(Prefix::Inject(Side::Left), Self::keyword_operand),
            Token::Inr => self.prefixed(Prefix::Inject(Side::Right), Self::keyword_operand),
            Token::Fix => self.prefixed(Prefix::Fix, Self::keyword_operand),
            _ => self.elements(),
        }
    }

    fn keyword_operand(&mut self) -> ExprId {
        if self.at(Token::Minus) { self.prefixed(Prefix::Negate, Self::tight) } else { self.open_or_tight() }
    }

    fn selection(&mut self) -> ExprId {
        let start = self.position;
        self.advance();
        let label =
            if self.at(Token::Int) { self.advance() } else { self.expect_name("a label or a position") };
        let operand = self.nested(Self::tight);
        self.finish(start, Expr::Prefix(Prefix::Select(label), operand))
    }

    /// An atom, and any `.(index)` after it.
    fn elements(&mut self) -> ExprId {
        let start = self.position;
        let mut array = self.atom();
        while self.at(Token::Dot) && self.peek_ahead(1) == Token::OpenParen {
            self.advance();
            let index = self.inside_brackets();
            array = self.finish(start, Expr::Element(array, index));
        }
        array
    }

    /// The one expression between the bracket that comes next and its closer.
    pub(super) fn inside_brackets(&mut self) -> ExprId {
        let opener = self.position;
        self.advance();
        let inner = self.enclosed(Self::expression);
        self.close(opener);
        inner
    }

    pub(super) fn atom(&mut self) -> ExprId {
        let start = self.position;
        let kind = match self.peek() {
            Token::OpenParen => match self.bracketed(Self::expression) {
                items if items.is_empty() => Expr::Skip,
                items if items.len() == 1 => Expr::Group(items[0]),
                items => Expr::Tuple(items),
            },
            Token::OpenBracket => Expr::List(self.bracketed(Self::expression)),
            Token::OpenBrace if !self.at_block() => Expr::Record(self.bracketed(Self::field)),
            token => match leaf(token) {
                Some(leaf) => {
                    self.advance();
                    leaf
                }
                None => self.missing_expression(),
            },
        };
        self.finish(start, kind)
    }

    fn field(&mut self) -> (Span, ExprId) {
        let label = self.expect_name("a label");
        self.expect(Token::Equal);
        (label, self.expression())
    }

    /// Reads a `return` that has no `do` as if it were brackets, so that the tree shows what it would skip.
    fn stray_return(&mut self) -> ExprId {
        let start = self.position;
        let keyword = self.advance();
        let error = Diagnostic::error(keyword, "L3 has no `return` statement");
        self.report_repaired(
            error.note("a function's result is its last expression, and it cannot stop sooner"),
        );
        let has_value = self.peek().starts_expression() && !self.next().starts_line;
        let kind = if has_value { Expr::Group(self.nested(Self::statement)) } else { Expr::Skip };
        self.finish(start, kind)
    }

    fn missing_expression(&mut self) -> Expr {
        let (next, mut error) = (self.next(), self.unexpected("an expression"));
        if next.token.starts_declaration() {
            error = error.note("a declaration can only stand at the start, after `;` or in brackets");
        } else if next.token.starts_expression() {
            error =
                error.note(format!("after `{}`, this needs parentheses", &self.source[self.previous().span]));
        } else if next.token == Token::Less && self.position == 0 {
            error =
                error.note("a configuration is written `⟨e, {l ↦ 0}⟩`, or as `store {l = 0}` and then `e`");
        }
        let is_gap = next.token.is_closer()
            || matches!(next.token, Token::Else | Token::Then | Token::In | Token::Semicolon);
        if is_gap {
            self.report_missing_operand(error)
        } else {
            self.report(error)
        }
        Expr::Missing
    }
}

fn leaf(token: Token) -> Option<Expr> {
    Some(match token {
        Token::Int => Expr::Int,
        Token::String => Expr::String,
        Token::True => Expr::Bool(true),
        Token::False => Expr::Bool(false),
        Token::Skip => Expr::Skip,
        Token::Raise => Expr::Raise,
        Token::Name => Expr::Name,
        _ => return None,
    })
}

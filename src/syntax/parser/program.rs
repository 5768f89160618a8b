//! A whole program, with its store or its typing context.

use super::Parser;
use crate::diagnostic::{Diagnostic, Suggestion};
use crate::source::Span;
use crate::syntax::tree::{Constant, Expr, ExprId, Judgement, Store, StoreForm};
use crate::syntax::{Token, contextual};

impl Parser<'_> {
    pub(super) fn program(&mut self) {
        if self.at(Token::OpenAngle) {
            return self.configuration();
        }
        if let Some(turnstile) = contextual::turnstile(&self.syntax.lexemes) {
            return self.judgement(turnstile);
        }
        self.syntax.store = self.store();
        if self.syntax.store.is_some() && self.at(Token::Semicolon) {
            let semicolon = self.advance();
            let error = Diagnostic::error(semicolon, "a store takes no `;` after it");
            self.report_repaired(error.suggest(Suggestion::replace("remove it", semicolon, "")));
        }
        if !self.at(Token::EndOfText) {
            self.syntax.body = Some(self.rest_of_program());
        }
    }

    /// One expression, unless errors break the text into several.
    fn rest_of_program(&mut self) -> ExprId {
        let start = self.position;
        let mut pieces = vec![self.expression()];
        while !self.at_end_of_term() {
            let message = format!("{} cannot continue the expression before it", self.describe_next());
            self.report(self.explain_stop(Diagnostic::error(self.next().span, message)));
            while !self.peek().starts_expression() && !self.at_end_of_term() {
                self.advance();
            }
            let before = self.position;
            if !self.at_end_of_term() {
                pieces.push(self.expression());
            }
            if self.position == before {
                self.advance();
            }
        }
        if let [only] = pieces[..] { only } else { self.finish(start, Expr::Sequence(pieces)) }
    }

    fn at_end_of_term(&self) -> bool {
        matches!(self.peek(), Token::EndOfText | Token::HasType)
    }

    fn judgement(&mut self, turnstile: usize) {
        let mut context = Vec::new();
        if self.at(Token::Name) {
            while context.is_empty() || self.eat(Token::Comma) {
                let name = self.expect_name("a name");
                self.expect(Token::Colon);
                context.push((name, self.closed_annotation()));
            }
            if !self.at(Token::Turnstile) {
                self.report(self.unexpected("`,` or `⊢`"));
            }
        }
        self.position = self.position.max(turnstile + 1).min(self.syntax.lexemes.len() - 1);
        self.syntax.body = Some(self.rest_of_program());
        let ty = self.eat(Token::HasType).then(|| self.closed_annotation());
        if !self.at(Token::EndOfText) {
            self.report(self.unexpected("the end of the judgement"));
        }
        self.syntax.judgement = Some(Judgement { context, ty });
    }

    fn configuration(&mut self) {
        self.advance();
        self.syntax.body = Some(self.enclosed(Self::expression));
        self.expect(Token::Comma);
        if self.at(Token::OpenBrace) {
            self.syntax.store =
                Some(Store { form: StoreForm::Configuration, cells: self.bracketed(Self::cell) });
        } else if self.eat(Token::EmptySet) {
            self.syntax.store = Some(Store { form: StoreForm::Configuration, cells: Vec::new() });
        } else {
            self.report(self.unexpected("a store such as `{l ↦ 0}`"));
        }
        self.close(0);
        if !self.at(Token::EndOfText) {
            self.report(self.unexpected("the end of the program"));
        }
    }

    fn store(&mut self) -> Option<Store> {
        if self.at_word("store") && self.peek_ahead(1) == Token::OpenBrace {
            self.advance();
            return Some(Store { form: StoreForm::Header, cells: self.bracketed(Self::cell) });
        }
        if !self.at(Token::Name) || !matches!(self.peek_ahead(1), Token::Arrow | Token::MapsTo) {
            return None;
        }
        let mut cells = vec![self.cell()];
        while self.eat(Token::Comma) {
            cells.push(self.cell());
        }
        Some(Store { form: StoreForm::Bare, cells })
    }

    fn cell(&mut self) -> (Span, Constant) {
        let name = self.expect_name("the name of a cell");
        if !self.eat(Token::Arrow) && !self.eat(Token::MapsTo) {
            self.expect(Token::Equal);
        }
        let value = self.constant().unwrap_or_else(|| {
            self.report(
                self.unexpected("an integer or a boolean").note("a store cell starts with a literal"),
            );
            Constant::Bool(false)
        });
        (name, value)
    }

    pub(super) fn constant(&mut self) -> Option<Constant> {
        match (self.peek(), self.peek_ahead(1)) {
            (Token::Int, _) => Some(Constant::Int { negative: false, digits: self.advance() }),
            (Token::Minus | Token::Tilde, Token::Int) => {
                self.advance();
                Some(Constant::Int { negative: true, digits: self.advance() })
            }
            (truth @ (Token::True | Token::False), _) => {
                self.advance();
                Some(Constant::Bool(truth == Token::True))
            }
            _ => None,
        }
    }
}

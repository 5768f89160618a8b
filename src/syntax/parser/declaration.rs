//! What binds names: `let`, `func`, `type`, `datatype` and `exception`.

use super::layout::GUESSING_DISTANCE;
use super::{Mode, Parser};
use crate::diagnostic::{Diagnostic, Suggestion};
use crate::source::Span;
use crate::syntax::Token;
use crate::syntax::tree::{AnnotationId, Binding, Declaration, Expr, ExprId, Pat, PatId, Spanned, TypeHead};

impl Parser<'_> {
    pub(super) fn let_form(&mut self, keyword: usize) -> Expr {
        let says_fun = !self.eat(Token::Val) && self.eat(Token::Fn);
        let recursive = self.eat(Token::Rec) || says_fun;
        let outer_variables = self.syntax.type_variables.len();
        let target = self.parameter();
        let (parameters, annotation) = self.signature(target, false);
        self.expect(Token::Equal);
        let value_start = self.position;
        let value = self.enclosed(Self::expression);
        let type_variables = self.syntax.type_variables.split_off(outer_variables);
        let binding = Binding { recursive, target, parameters, annotation, value, type_variables };
        if !self.eat(Token::In) {
            let may_stand_alone = self.mode == Mode::Interactive && self.nesting == 0;
            if may_stand_alone && (self.at(Token::EndOfText) || self.at_expression()) {
                let declaration =
                    Spanned { kind: Declaration::Value(binding), span: self.span_from(keyword) };
                return Expr::Declarations(vec![declaration], self.scope_of_declarations());
            }
            self.missing_in(keyword, value_start);
        }
        let body = self.chained(Self::expression);
        if self.lets_take_ends {
            self.eat(Token::End);
        }
        Expr::Let(Box::new(binding), body)
    }

    /// The parameters and annotation that follow `target`.
    fn signature(&mut self, target: PatId, before_block: bool) -> (Vec<PatId>, Option<AnnotationId>) {
        let is_name = matches!(self.syntax.patterns[target].kind, Pat::Binder | Pat::Wildcard | Pat::Missing);
        let parameters = if is_name { self.parameters(before_block) } else { Vec::new() };
        (parameters, self.eat(Token::Colon).then(|| self.enclosed(Self::closed_annotation)))
    }

    /// The value has swallowed the body, so the layout has to say where `in` belongs.
    fn missing_in(&mut self, keyword: usize, value_start: usize) {
        let let_word = self.lexeme(keyword);
        let outdented = self.first_outdented(keyword, value_start + 1);
        let mut swallowed = (value_start + 1..self.position).take(GUESSING_DISTANCE);
        let after_semicolon = swallowed.find(|&index| self.lexeme(index - 1).token == Token::Semicolon);
        let here = Some(self.position).filter(|_| self.at_expression());
        let Some(body_start) = outdented.or(here).or(after_semicolon) else {
            let error =
                self.explain_stop(self.unexpected("`in`")).related(let_word.span, "this `let` has no `in`");
            return self.report(error.guess(self.places_for(Token::In, keyword, value_start + 1)));
        };
        let last = self.lexeme(body_start - 1);
        let suggestion = match last.token {
            Token::Semicolon => Suggestion::replace("write `in` in place of `;`", last.span, " in"),
            _ => Suggestion::insert("add `in`", last.span.end, " in"),
        };
        let error = Diagnostic::error(suggestion.edits[0].span, "this `let` has no `in`")
            .label("expected `in`")
            .related(let_word.span, "the `let` starts here");
        self.report(error.guess([suggestion]));
    }

    pub(super) fn declarations(&mut self) -> ExprId {
        let start = self.position;
        let mut declarations = Vec::new();
        loop {
            declarations.push(self.declaration());
            if self.at(Token::In) && self.nesting == 0 {
                let word = self.advance();
                let error = Diagnostic::error(word, "a declaration takes no `in`");
                // A `;` alone would not end a `fn`, `let` or `case` in the declaration.
                let gap = Span { start: self.lexeme(self.position - 2).span.end, ..word };
                let mut suggestion = Suggestion::replace("end it with `;`", gap, ";");
                if let Some(Spanned { kind: Declaration::Value(binding), .. }) = declarations.last() {
                    let value = self.syntax.expressions[binding.value].span;
                    let lexemes = &self.syntax.lexemes[self.syntax.lexeme_from(value.start)..self.position];
                    if lexemes.iter().any(|it| it.token.opens_long_body()) {
                        suggestion =
                            Suggestion::surround("end it with `;`", "(", value, ")").and_replace(gap, ";");
                    }
                }
                self.report_repaired(error.guess([suggestion]));
            } else if self.eat(Token::Semicolon) && self.at_expression() {
                self.check_indentation();
            }
            if !self.peek().starts_declaration() || !self.may_continue() {
                break;
            }
        }
        let body = self.scope_of_declarations();
        self.finish(start, Expr::Declarations(declarations, body))
    }

    fn scope_of_declarations(&mut self) -> Option<ExprId> {
        self.at_expression().then(|| self.chained(Self::expression))
    }

    fn declaration(&mut self) -> Spanned<Declaration> {
        let keyword = self.position;
        let (token, outer_variables) = (self.peek(), self.syntax.type_variables.len());
        self.advance();
        let kind = match token {
            Token::Func => Declaration::Value(self.func(keyword)),
            Token::Type => {
                Declaration::Abbreviation(self.type_head(), self.fenced(keyword, Self::annotation))
            }
            Token::Datatype => {
                Declaration::Datatype(self.type_head(), self.fenced(keyword, Self::constructors))
            }
            _ => {
                let (name, argument) = self.fenced(keyword, |parser| parser.constructor(Token::Exception));
                Declaration::Exception(name, argument)
            }
        };
        self.syntax.type_variables.truncate(outer_variables);
        Spanned { kind, span: self.span_from(keyword) }
    }

    fn func(&mut self, keyword: usize) -> Binding {
        let (start, outer_variables) = (self.position, self.syntax.type_variables.len());
        self.expect_name("a name");
        let target = self.finish_pattern(start, Pat::Binder);
        let (parameters, annotation) = self.signature(target, true);
        let recursive = !parameters.is_empty();
        let value =
            if recursive && self.at_block() { self.block() } else { self.func_value(keyword, recursive) };
        let type_variables = self.syntax.type_variables.split_off(outer_variables);
        Binding { recursive, target, parameters, annotation, value, type_variables }
    }

    fn func_value(&mut self, keyword: usize, is_function: bool) -> ExprId {
        if is_function && self.at(Token::OpenBrace) {
            let error = self.unexpected("`=` or a block").note("`{}` and `{ name =` always start a record");
            self.report(error.guess([Suggestion::insert(
                "to return the record, add `=`",
                self.next().span.start,
                "= ",
            )]));
        } else {
            self.expect(Token::Equal);
        }
        let start = self.position;
        let value = self.fenced(keyword, |parser| {
            if !is_function || !parser.peek().starts_declaration() {
                return parser.statement();
            }
            let declaration = parser.declaration();
            parser.finish(start, Expr::Declarations(vec![declaration], None))
        });
        self.record_body(keyword, start);
        value
    }

    /// The parameters and name of a new type, and the `=` after them.
    fn type_head(&mut self) -> TypeHead {
        let parameters = match self.peek() {
            Token::TypeVariable => vec![self.advance()],
            Token::OpenParen if self.peek_ahead(1) != Token::CloseParen => {
                self.bracketed(Self::type_parameter)
            }
            _ => Vec::new(),
        };
        self.maybe_is_declared |= self.at_word("maybe");
        let name = self.expect_name("a name for the type");
        if self.at(Token::TypeVariable) {
            let error = self.unexpected("`=`");
            self.report(error.note("parameters go before the name: `'a tree`, or `('k, 'v) map`"));
        }
        self.expect(Token::Equal);
        TypeHead { parameters, name }
    }

    fn type_parameter(&mut self) -> Span {
        if !self.at(Token::TypeVariable) {
            self.report(self.unexpected("a type variable such as `'a`"));
            return Span::at(self.previous().span.end);
        }
        self.advance()
    }

    fn constructors(&mut self) -> Vec<(Span, Option<AnnotationId>)> {
        self.eat(Token::Bar);
        let mut constructors = Vec::new();
        while constructors.is_empty() || self.eat(Token::Bar) {
            constructors.push(self.constructor(Token::Datatype));
        }
        constructors
    }

    fn constructor(&mut self, keyword: Token) -> (Span, Option<AnnotationId>) {
        let name = self.expect_name("a constructor");
        self.constructors.insert(&self.source[name], keyword);
        if keyword == Token::Exception && self.at(Token::OpenParen) && self.next().span.start == name.end {
            let error = self.unexpected("`of`").guess([Suggestion::insert("add `of`", name.end, " of ")]);
            self.report_repaired(error);
            return (name, Some(self.annotation()));
        }
        (name, self.eat(Token::Of).then(|| self.annotation()))
    }
}

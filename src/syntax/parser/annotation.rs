//! Types as they are written.

use super::Parser;
use crate::source::{Span, limits};
use crate::syntax::Token;
use crate::syntax::tree::{Annotation, AnnotationId, Container, Spanned};

impl Parser<'_> {
    fn finish_annotation(&mut self, start: usize, kind: Annotation) -> AnnotationId {
        self.syntax.annotations.push(Spanned { kind, span: self.span_from(start) })
    }

    pub(super) fn annotation(&mut self) -> AnnotationId {
        let start = self.position;
        let argument = self.sum_type();
        if !self.eat(Token::Arrow) {
            return argument;
        }
        let result = self.nested(Self::annotation);
        self.finish_annotation(start, Annotation::Function(argument, result))
    }

    fn sum_type(&mut self) -> AnnotationId {
        let start = self.position;
        let left = self.product_type();
        if !self.eat(Token::Plus) {
            return left;
        }
        let right = self.nested(Self::sum_type);
        self.finish_annotation(start, Annotation::Sum(left, right))
    }

    fn product_type(&mut self) -> AnnotationId {
        let start = self.position;
        let mut components = vec![self.container_type()];
        while self.at(Token::Star) || (self.at_word("x") && self.may_continue() && self.type_follows()) {
            self.advance();
            components.push(self.container_type());
        }
        if let [only] = components[..] {
            only
        } else {
            self.finish_annotation(start, Annotation::Tuple(components))
        }
    }

    /// Whether a type starts after the next token.
    fn type_follows(&self) -> bool {
        matches!(self.peek_ahead(1), Token::Name | Token::Ref | Token::OpenParen | Token::OpenBrace)
    }

    fn container_type(&mut self) -> AnnotationId {
        let start = self.position;
        let is_prefix = |container: &Container| match container {
            Container::Ref => true,
            Container::Maybe => self.type_follows() && !self.maybe_is_declared,
            Container::List | Container::Array => false,
        };
        if let Some(container) = self.next_container().filter(is_prefix) {
            self.advance();
            let content = self.nested(Self::container_type);
            return self.finish_annotation(start, Annotation::Container(container, content));
        }
        let mut content = self.atomic_type();
        let first_suffix = self.position;
        while let Some(container) = self.next_container().filter(|_| self.may_continue()) {
            self.advance();
            content = self.finish_annotation(start, Annotation::Container(container, content));
            if self.position - first_suffix > limits::NESTING {
                self.abandon("this type is nested too deeply", limits::NESTING, "levels");
            }
        }
        content
    }

    fn next_container(&self) -> Option<Container> {
        Container::of_word(&self.source[self.next().span])
    }

    fn atomic_type(&mut self) -> AnnotationId {
        let start = self.position;
        let kind = match self.peek() {
            Token::Name => {
                self.advance();
                Annotation::Name
            }
            Token::OpenParen if self.peek_ahead(1) != Token::CloseParen => {
                match self.bracketed(Self::annotation) {
                    items if items.len() == 1 => Annotation::Group(items[0]),
                    items => Annotation::Tuple(items),
                }
            }
            Token::OpenBrace => Annotation::Record(self.bracketed(Self::field_type)),
            token => {
                let error = self.unexpected("a type");
                let means_unit = matches!(token, Token::OpenParen | Token::Skip);
                self.report(if means_unit {
                    error.note("the type of `skip` and `()` is `unit`")
                } else {
                    error
                });
                Annotation::Missing
            }
        };
        self.finish_annotation(start, kind)
    }

    fn field_type(&mut self) -> (Span, AnnotationId) {
        let label = self.expect_name("a label");
        self.expect(Token::Colon);
        (label, self.annotation())
    }
}

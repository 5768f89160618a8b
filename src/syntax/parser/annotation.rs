//! Types as they are written.

use super::layout::Surroundings;
use super::{Mode, Parser};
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

    /// A type that no expression can follow.
    pub(super) fn closed_annotation(&mut self) -> AnnotationId {
        self.within(Surroundings { in_closed_type: true, ..self.surroundings }, Self::annotation)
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
        while self.at_product() {
            self.advance();
            components.push(self.container_type());
        }
        if let [only] = components[..] {
            only
        } else {
            self.finish_annotation(start, Annotation::Tuple(components))
        }
    }

    fn at_product(&self) -> bool {
        self.at(Token::Star) || (self.at_word("x") && self.may_continue() && self.type_follows())
    }

    /// Whether a type starts after the next token.
    fn type_follows(&self) -> bool {
        use Token::*;
        matches!(self.peek_ahead(1), Name | TypeVariable | Ref | OpenParen | OpenBrace)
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
        while self.may_continue() && (self.next_container().is_some() || self.at_type_constructor()) {
            let (container, name) = (self.next_container(), self.advance());
            let kind =
                container.map_or(Annotation::Apply(name, content), |it| Annotation::Container(it, content));
            content = self.finish_annotation(start, kind);
            if self.position - first_suffix > limits::NESTING {
                self.abandon("this type is nested too deeply", limits::NESTING, "levels");
            }
        }
        content
    }

    fn next_container(&self) -> Option<Container> {
        Container::of_word(&self.source[self.next().span])
    }

    /// Whether the name that comes next applies to the type before it. It may instead start the scope of a
    /// declaration, as in `type t = int print 1`.
    fn at_type_constructor(&self) -> bool {
        use Token::*;
        if !self.at(Name) || self.at_product() || self.starts_alias(self.position) {
            return false;
        }
        let after = self.peek_ahead(1);
        let ends_type =
            after.is_closer() || matches!(after, Name | Comma | Equal | FatArrow | Arrow | Star | EndOfText);
        // At the prompt, an earlier input may have declared it. Elsewhere, the checker says that nothing has.
        let is_meant = self.mode == Mode::Interactive || (self.surroundings.in_closed_type && ends_type);
        self.type_constructors.contains(&self.source[self.next().span])
            || (is_meant && !self.next().starts_line)
    }

    fn atomic_type(&mut self) -> AnnotationId {
        let start = self.position;
        let kind = match self.peek() {
            Token::Name => {
                self.advance();
                Annotation::Name
            }
            Token::TypeVariable => {
                let variable = self.advance();
                self.syntax.type_variables.push(variable);
                Annotation::Variable
            }
            Token::OpenParen if self.peek_ahead(1) != Token::CloseParen => {
                match self.bracketed(Self::closed_annotation) {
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
        (label, self.closed_annotation())
    }
}

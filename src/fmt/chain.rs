//! Programs, and the runs of statements, `let`s and declarations that are set one under another.

use super::phrase::Colon;
use super::printer::Printer;
use crate::source::Span;
use crate::syntax::Token;
use crate::syntax::tree::{Annotation, AnnotationId, Binding, Declaration, Expr, ExprId, Spanned, StoreForm};

impl Printer<'_> {
    pub(super) fn program(&mut self) {
        let end = self.syntax.lexemes[self.syntax.lexemes.len() - 1].span.end;
        match (self.syntax.store.as_ref().map(|store| store.form), self.syntax.body) {
            (Some(StoreForm::Configuration), Some(body)) => {
                self.configuration(body, end - '⟩'.len_utf8() as u32)
            }
            (store, body) => {
                if store.is_some() {
                    self.phrase(body.map_or(end, |body| self.span(body).start), Colon::Tight);
                    self.paragraph_line();
                }
                body.into_iter().for_each(|body| self.links(body));
            }
        }
        self.comments();
    }

    fn configuration(&mut self, body: ExprId, end_of_store: u32) {
        self.group(|printer| {
            printer.brackets(|printer| {
                printer.expression(body);
                printer.token();
                printer.line();
                printer.phrase(end_of_store, Colon::Tight);
            });
        });
    }

    pub(super) fn is_chain(&self, id: ExprId) -> bool {
        matches!(self.form(id), Expr::Sequence(_) | Expr::Let(..) | Expr::Declarations(..))
    }

    /// The links of a chain, which the group around it puts on one line or on one each.
    pub(super) fn links(&mut self, whole: ExprId) {
        let mut rest = Some(whole);
        while let Some(id) = rest {
            rest = self.link(id);
            let is_closed_by_end = |body: &ExprId| {
                matches!(self.form(id), Expr::Let(..)) && self.span(*body).end < self.span(id).end
            };
            // The bodies of a run of `let … end`s share one indentation.
            if let Some(body) =
                rest.filter(is_closed_by_end).filter(|&it| !matches!(self.form(it), Expr::Let(..)))
            {
                self.indent(|printer| printer.links_after(id, body));
                break;
            }
            if let Some(next) = rest {
                self.between(id, next);
            }
        }
        self.closers(self.span(whole).end);
    }

    /// The links from `first` on, with no further indentation.
    fn links_after(&mut self, mut previous: ExprId, first: ExprId) {
        let mut rest = Some(first);
        while let Some(id) = rest {
            self.between(previous, id);
            (previous, rest) = (id, self.link(id));
        }
    }

    /// Takes an expression up to where its chain goes on, and gives that part.
    fn link(&mut self, id: ExprId) -> Option<ExprId> {
        match self.form(id) {
            Expr::Let(binding, body) => {
                self.group(|printer| printer.let_binding(binding));
                Some(*body)
            }
            Expr::Sequence(statements) => {
                for &statement in &statements[..statements.len() - 1] {
                    self.expression(statement);
                    self.token();
                    self.paragraph_line();
                }
                statements.last().copied()
            }
            Expr::Declarations(declarations, body) => {
                self.declarations(declarations, self.span(id).end);
                *body
            }
            _ => {
                self.expression(id);
                None
            }
        }
    }

    fn between(&mut self, previous: ExprId, next: ExprId) {
        if !matches!(self.form(previous), Expr::Sequence(_)) {
            self.paragraph_line();
            if self.is_chain(next) {
                self.new_line();
            }
        }
    }

    fn declarations(&mut self, declarations: &[Spanned<Declaration>], end: u32) {
        for (index, declaration) in declarations.iter().enumerate() {
            if index > 0 {
                self.paragraph_line();
            }
            // The layout rule measures from the keyword, so it must start its line.
            self.new_line();
            self.group(|printer| printer.declaration(&declaration.kind));
            if self.at(Token::Semicolon) && self.next().span.end <= end {
                self.token();
            }
        }
    }

    /// The `end`s and final `;`s that are left of a chain.
    fn closers(&mut self, end: u32) {
        let mut is_first = true;
        while self.next().span.start < end {
            match self.next().token {
                Token::End if std::mem::take(&mut is_first) => self.line(),
                Token::End => self.filling_line(),
                _ => {}
            }
            self.token();
        }
    }

    fn let_binding(&mut self, binding: &Binding) {
        while self.next().span.start < self.syntax.patterns[binding.target].span.start {
            if self.at(Token::Fn) {
                self.token_as("fun")
            } else {
                self.token()
            }
            self.space();
        }
        self.signature(binding, Colon::Spaced);
        self.space_and_token();
        let ends_in_bracket = self.body(binding.value);
        if ends_in_bracket {
            self.space()
        } else {
            self.line()
        }
        self.token();
    }

    fn signature(&mut self, binding: &Binding, colon: Colon) {
        let last = binding.parameters.last().unwrap_or(&binding.target);
        let annotation = binding.annotation.map(|annotation| self.syntax.annotations[annotation].span);
        self.phrase(annotation.unwrap_or(self.syntax.patterns[*last].span).end, colon);
    }

    fn declaration(&mut self, declaration: &Declaration) {
        self.token_and_space();
        match declaration {
            Declaration::Value(binding) => {
                self.signature(binding, Colon::Tight);
                if self.at(Token::Equal) {
                    self.space_and_token();
                }
                if self.hugs(binding.value) && !matches!(self.form(binding.value), Expr::Function(..)) {
                    self.body(binding.value);
                } else {
                    self.always_indent(|printer| printer.on_next_line(binding.value));
                }
            }
            Declaration::Abbreviation(_, annotation) => {
                self.token();
                self.spaced_token();
                let is_record = matches!(self.syntax.annotations[*annotation].kind, Annotation::Record(_));
                if is_record {
                    self.annotation(*annotation)
                } else {
                    self.always_indent(|printer| printer.annotation(*annotation))
                }
            }
            Declaration::Datatype(_, constructors) => {
                self.token();
                self.space_and_token();
                self.always_indent(|printer| printer.alternatives(constructors, Self::constructor));
            }
        }
    }

    fn constructor(&mut self, &(_, argument): &(Span, Option<AnnotationId>)) {
        self.token();
        if let Some(argument) = argument {
            self.spaced_token();
            self.annotation(argument);
        }
    }

    pub(super) fn annotation(&mut self, id: AnnotationId) {
        self.phrase(self.syntax.annotations[id].span.end, Colon::Tight);
    }

    /// Items with `|` between them, and before the first if they are on separate lines.
    pub(super) fn alternatives<T>(&mut self, items: &[T], print: fn(&mut Self, &T)) {
        for (index, item) in items.iter().enumerate() {
            if index == 0 {
                self.line()
            } else {
                self.paragraph_line()
            }
            self.comments();
            if index > 0 || (self.at(Token::Bar) && self.is_near_comment()) {
                self.token_and_space();
            } else {
                if self.at(Token::Bar) {
                    self.token_as("");
                }
                self.text_if_broken("|");
            }
            print(self, item);
        }
    }
}

//! Programs, and the runs of statements, `let`s and declarations that are set one under another.

use super::phrase::Colon;
use super::printer::Printer;
use crate::source::Span;
use crate::stack::with_room;
use crate::syntax::tree::{
    Annotation, AnnotationId, Binding, Declaration, Expr, ExprId, Spanned, StoreForm, TypeHead,
};
use crate::syntax::{Lexeme, Token};

impl Printer<'_> {
    pub(super) fn program(&mut self) {
        let end = self.syntax.lexemes[self.syntax.lexemes.len() - 1].span.end;
        match (self.syntax.store.as_ref().map(|store| store.form), self.syntax.body) {
            (Some(StoreForm::Configuration), Some(body)) => {
                self.configuration(body, end - '⟩'.len_utf8() as u32)
            }
            (_, Some(body)) if let Some(judgement) = &self.syntax.judgement => {
                self.judgement(body, judgement.ty)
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

    fn judgement(&mut self, term: ExprId, ty: Option<AnnotationId>) {
        let turnstile = self.syntax.lexemes[self.syntax.lexeme_from(self.span(term).start) - 1];
        let has_context = !self.at(Token::Turnstile);
        self.group(|printer| {
            if has_context {
                printer.phrase(turnstile.span.start, Colon::Spaced);
                printer.line();
            }
            printer.token();
            printer.body(term);
            if let Some(ty) = ty {
                printer.line();
                printer.token_and_space();
                printer.annotation(ty);
            }
        });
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

    /// The links of a chain, which the group around it puts on one line or on one each.
    pub(super) fn links(&mut self, whole: ExprId) {
        let mut rest = self.link(whole);
        while let Some(id) = rest {
            if self.has_end(id) {
                self.expression(id);
                break;
            }
            rest = self.link(id);
        }
        // Any final `;`s.
        while self.next().span.start < self.span(whole).end {
            self.token();
        }
    }

    /// Takes an expression up to where its chain goes on, and gives that part.
    fn link(&mut self, id: ExprId) -> Option<ExprId> {
        match self.form(id) {
            Expr::Let(binding, body) => self.let_form(id, binding, *body),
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
                body.inspect(|&body| self.line_before(body))
            }
            _ => {
                self.expression(id);
                None
            }
        }
    }

    /// What parts a `let` or a declaration from the expression that it is visible in.
    fn line_before(&mut self, scope: ExprId) {
        self.paragraph_line();
        if self.is_chain(scope) {
            self.new_line();
        }
    }

    /// Gives the body if it is left to print, as the next link. One that `end` closes is indented instead.
    fn let_form(&mut self, id: ExprId, binding: &Binding, body: ExprId) -> Option<ExprId> {
        let keyword = self.next();
        self.let_binding(binding);
        let follows_in = self.in_keyword(body);
        match (self.has_end(id), follows_in) {
            (false, false) => {
                self.line_before(body);
                return Some(body);
            }
            (false, true) => self.loose_group(|printer| printer.let_body(body)),
            (true, _) => self.closed_body(keyword, body, follows_in),
        }
        None
    }

    fn let_body(&mut self, body: ExprId) {
        self.line_before(body);
        self.contents(body);
    }

    /// The body and the `end` of the `let` at `keyword`.
    fn closed_body(&mut self, keyword: Lexeme, body: ExprId, follows_in: bool) {
        let first = self.next();
        // A run of `let … end`s that the author set flush stays so, and does not become a staircase.
        let is_flush =
            self.has_end(body) && keyword.starts_line && first.starts_line && first.column == keyword.column;
        let print = |printer: &mut Self| {
            printer.group_if(follows_in, |printer| printer.let_body(body));
            printer.comments();
        };
        if is_flush {
            with_room(|| print(self))
        } else {
            self.indent(print)
        }
        // `in x end` stays on one line.
        let is_one_line = follows_in && !self.lexeme_from(self.span(body).end).starts_line;
        self.group_if(is_one_line, Self::end_keyword);
    }

    /// Takes the `in`, and tells whether it starts a line that the body may share. Only the author leaves
    /// one alone on a line: if the body has to move down, the `in` moves up.
    fn in_keyword(&mut self, body: ExprId) -> bool {
        if self.starts_line(body) || !(self.is_chain(body) || self.is_multiline(body)) {
            return self.trailing_keyword() && !self.starts_line(body);
        }
        self.space_and_token();
        false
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
        self.body(binding.value);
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
                if !self.at(Token::Equal) {
                    self.space();
                    return self.expression(binding.value);
                }
                self.space_and_token();
                if self.hugs(binding.value) && self.has_room_to_indent() {
                    self.body(binding.value);
                } else {
                    self.always_indent(|printer| printer.indented_body(binding.value));
                }
            }
            Declaration::Exception(name, argument) => {
                self.always_indent(|printer| printer.constructor(&(*name, *argument)))
            }
            Declaration::Abbreviation(head, annotation) => {
                self.type_head(head);
                let is_record = matches!(self.syntax.annotations[*annotation].kind, Annotation::Record(_));
                if is_record && (!self.next().starts_line || self.at_open_brackets()) {
                    self.space();
                    return self.annotation(*annotation);
                }
                self.always_indent(|printer| {
                    printer.line_after_symbol();
                    printer.annotation(*annotation);
                });
            }
            Declaration::Datatype(head, constructors) => {
                self.type_head(head);
                self.always_indent(|printer| printer.alternatives(constructors, Self::constructor));
            }
        }
    }

    fn type_head(&mut self, head: &TypeHead) {
        self.phrase(head.name.end, Colon::Tight);
        self.space_and_token();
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
    pub(super) fn alternatives<T>(&mut self, items: &[T], print: impl Fn(&mut Self, &T)) {
        for (index, item) in items.iter().enumerate() {
            if index == 0 {
                self.line_after_symbol()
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

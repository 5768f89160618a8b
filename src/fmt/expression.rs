//! Operators, applications and brackets.

use super::printer::Printer;
use crate::source::Span;
use crate::syntax::Token;
use crate::syntax::tree::{Binary, Expr, ExprId, Precedence, Prefix};

impl<'a> Printer<'a> {
    pub(super) fn form(&self, id: ExprId) -> &'a Expr {
        &self.syntax.expressions[id].kind
    }

    pub(super) fn span(&self, id: ExprId) -> Span {
        self.syntax.expressions[id].span
    }

    pub(super) fn expression(&mut self, id: ExprId) {
        self.group(|printer| printer.ungrouped(id));
    }

    /// An expression whose lines break with those of the group around it.
    pub(super) fn ungrouped(&mut self, id: ExprId) {
        match self.form(id) {
            Expr::Skip if self.at(Token::OpenParen) => self.empty_parentheses_as_skip(),
            Expr::Group(inner) => self.parenthesised(*inner, Self::token, Self::token),
            Expr::Block(inner) => self.padded_brackets(Self::line, |printer| printer.contents(*inner)),
            Expr::Tuple(items) | Expr::List(items) => self.items(items),
            Expr::Record(fields) => {
                self.brackets(|printer| printer.separated(fields, Self::line, Self::field))
            }
            Expr::Prefix(prefix, operand) => self.prefix(*prefix, *operand),
            Expr::Binary(binary) => self.operation(binary),
            Expr::Apply(..) => self.application(id),
            Expr::Element(..) => self.elements(id),
            Expr::Ascribe(operand, annotation) => {
                self.expression(*operand);
                self.spaced_token();
                self.indent(|printer| printer.annotation(*annotation));
            }
            Expr::Sequence(_) | Expr::Let(..) | Expr::Declarations(..) => self.links(id),
            Expr::Function(..) => self.function(id),
            Expr::If { .. } => self.conditional(id),
            Expr::While { condition, body } => self.while_loop(*condition, *body),
            Expr::For { from, to, body, .. } => self.for_loop(*from, *to, *body),
            Expr::Case(subject, arms) => self.case(*subject, arms),
            Expr::Try(first, second) | Expr::DoReturn(first, second) => self.two_clauses(*first, *second),
            Expr::Await(guard, body) => self.await_form(*guard, *body),
            Expr::Int | Expr::Bool(_) | Expr::String | Expr::Skip | Expr::Raise | Expr::Name => self.token(),
            Expr::Missing => unreachable!("only text without syntax errors is formatted"),
        }
    }

    fn empty_parentheses_as_skip(&mut self) {
        if self.is_near_comment() {
            return self.brackets(|_| {});
        }
        self.token_as("skip");
        self.token_as("");
    }

    /// What is inside brackets. Statements go on separate lines whenever the brackets do.
    pub(super) fn contents(&mut self, id: ExprId) {
        if self.is_chain(id) { self.links(id) } else { self.expression(id) }
    }

    /// Whether, in parentheses that do not fit on a line, the expression starts a line of its own.
    pub(super) fn is_tall(&self, id: ExprId) -> bool {
        let is_keyword_form =
            self.syntax.lexemes[self.syntax.lexeme_from(self.span(id).start)].token.starts_open_form();
        match self.form(id) {
            Expr::Function(..) => false,
            Expr::Binary(binary) => binary.operator.precedence() < Precedence::Assign,
            _ => self.is_chain(id) || is_keyword_form,
        }
    }

    fn parenthesised(&mut self, inner: ExprId, open: fn(&mut Self), close: fn(&mut Self)) {
        open(self);
        if self.is_tall(inner) {
            self.indent(|printer| {
                printer.line_or_nothing();
                printer.contents(inner);
                if printer.at(Token::CloseParen) {
                    printer.comments();
                }
            });
            self.line_or_nothing();
        } else {
            self.expression(inner);
        }
        close(self);
    }

    /// Short items fill their lines, and others take one each.
    fn items(&mut self, items: &[ExprId]) {
        let fills = items.iter().all(|&item| self.is_word(item));
        let separator: fn(&mut Self) = if fills { Self::filling_line } else { Self::line };
        self.brackets(|printer| {
            printer.separated(items, separator, |printer, &item| printer.expression(item))
        });
    }

    fn is_word(&self, id: ExprId) -> bool {
        let id = if let Expr::Prefix(Prefix::Negate | Prefix::Deref, operand) = self.form(id) {
            *operand
        } else {
            id
        };
        matches!(self.form(id), Expr::Int | Expr::Bool(_) | Expr::Name | Expr::String | Expr::Skip)
    }

    fn separated<T>(&mut self, items: &[T], separator: fn(&mut Self), print: fn(&mut Self, &T)) {
        for (index, item) in items.iter().enumerate() {
            if index > 0 {
                self.token();
                separator(self);
            }
            print(self, item);
        }
    }

    fn field(&mut self, &(_, value): &(Span, ExprId)) {
        self.group(|printer| {
            printer.token();
            printer.space_and_token();
            printer.body(value);
        });
    }

    fn prefix(&mut self, prefix: Prefix, operand: ExprId) {
        if prefix == Prefix::Not && self.not_is_predefined {
            return self.negation(operand);
        }
        self.token();
        match prefix {
            Prefix::Select(_) => self.token_and_space(),
            Prefix::Fix if self.at(Token::Dot) => self.token(),
            Prefix::Ref | Prefix::Inject(_) | Prefix::Fix => self.space(),
            // Two dashes could start a comment.
            Prefix::Negate if self.at(Token::Minus) => self.space(),
            Prefix::Negate | Prefix::Not | Prefix::Deref => {}
        }
        self.expression(operand);
    }

    /// Writes `¬e` as [`Self::application`] would write `not e`.
    fn negation(&mut self, operand: ExprId) {
        self.token_as("not");
        self.space();
        let is_argument = match self.form(operand) {
            Expr::Apply(..) | Expr::Block(_) => false,
            form => self.next().token.starts_argument() || matches!(form, Expr::Record(_)),
        };
        if is_argument {
            return self.argument(operand);
        }
        self.group(|printer| printer.parenthesised(operand, |printer| printer.text("("), Self::close_added));
    }

    fn application(&mut self, mut function: ExprId) {
        let mut arguments = Vec::new();
        while let Expr::Apply(inner, argument) = self.form(function) {
            arguments.push(*argument);
            function = *inner;
        }
        // With only one part that can break, the breaks are better made inside it.
        let is_simple = arguments.len() == 1
            || (arguments.len() < 5 && arguments[1..].iter().all(|&it| self.is_word(it)));
        self.expression(function);
        let print = |printer: &mut Self| {
            for &argument in arguments.iter().rev() {
                if !printer.at_call_parenthesis() {
                    if is_simple { printer.space() } else { printer.line() }
                }
                printer.argument(argument);
            }
        };
        if is_simple { print(self) } else { self.indent(print) }
    }

    /// The `()` of `read ()` is left as it is.
    pub(super) fn argument(&mut self, id: ExprId) {
        match self.form(id) {
            Expr::Skip if self.at(Token::OpenParen) => self.group(|printer| printer.brackets(|_| {})),
            _ => self.expression(id),
        }
    }

    fn elements(&mut self, mut array: ExprId) {
        let mut indices = Vec::new();
        while let Expr::Element(inner, index) = self.form(array) {
            indices.push(*index);
            array = *inner;
        }
        self.expression(array);
        for &index in indices.iter().rev() {
            self.token();
            self.group(|printer| printer.parenthesised(index, Self::token, Self::token));
        }
    }

    fn operation(&mut self, binary: &Binary) {
        let precedence = binary.operator.precedence();
        if precedence == Precedence::Assign {
            self.expression(binary.left);
            self.space_and_token();
            self.body(binary.right);
            return;
        }
        let operands = self.operands(binary);
        self.expression(operands[0]);
        let rest = |printer: &mut Self| {
            for &operand in &operands[1..] {
                printer.line();
                printer.operator();
                printer.space();
                printer.indent(|printer| printer.expression(operand));
            }
        };
        if precedence < Precedence::Assign { rest(self) } else { self.indent(rest) }
    }

    /// All the operands of a run of operators that bind equally tightly.
    fn operands(&self, binary: &Binary) -> Vec<ExprId> {
        let (mut operands, mut pending) = (Vec::new(), vec![binary.right, binary.left]);
        while let Some(id) = pending.pop() {
            match self.form(id) {
                Expr::Binary(inner) if inner.operator.precedence() == binary.operator.precedence() => {
                    pending.extend([inner.right, inner.left]);
                }
                _ => operands.push(id),
            }
        }
        operands
    }

    fn operator(&mut self) {
        // `{ x = y }` would be a record.
        let opens_block = self.taken().take(2).eq([Token::Name, Token::OpenBrace]);
        match self.next().token {
            Token::DoubleEqual if opens_block => self.token_as("=="),
            Token::Bar => self.token_as("||"),
            _ => self.token(),
        }
    }
}

//! Expressions in general, and operators and applications in particular.

use super::printer::Printer;
use crate::syntax::Token;
use crate::syntax::tree::{Binary, Expr, ExprId, Precedence, Prefix};

/// Where the lines of an operation start, after its first.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Continuation {
    Indented,
    /// Under the first, which is indented already as a body.
    Flush,
}

impl Printer<'_> {
    pub(super) fn expression(&mut self, id: ExprId) {
        self.group(|printer| printer.ungrouped(id));
    }

    fn ungrouped(&mut self, id: ExprId) {
        match self.form(id) {
            Expr::Skip if self.at(Token::OpenParen) => self.empty_parentheses_as_skip(),
            Expr::Group(inner) => self.parenthesised(*inner),
            Expr::Block(inner) => self.block_brackets(Self::line, |printer| printer.contents(*inner)),
            Expr::Tuple(items) | Expr::List(items) => self.items(id, items),
            Expr::Record(fields) => self.record(fields),
            Expr::Prefix(prefix, operand) => self.prefix(*prefix, *operand),
            Expr::Binary(binary) => self.operation(binary, Continuation::Indented),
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
            Expr::Handle(body, arms) => self.handle(id, *body, arms),
            Expr::Try(first, second) | Expr::DoReturn(first, second) => self.two_clauses(id, *first, *second),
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
        self.text("(");
        self.indent(|printer| printer.expression(operand));
        self.close_added();
    }

    fn application(&mut self, whole: ExprId) {
        let (mut function, mut arguments) = (whole, Vec::new());
        while let Expr::Apply(inner, argument) = self.form(function) {
            arguments.push(*argument);
            function = *inner;
        }
        arguments.reverse();
        // With only one part that can break, the breaks are better made inside it.
        let is_simple = arguments.len() < 5 && arguments.iter().rev().skip(1).all(|&it| self.is_word(it));
        let has_rows = self.is_multiline(whole);
        let first_break = arguments.iter().position(|&it| self.starts_line(it)).unwrap_or(arguments.len());
        let hugging = arguments[..first_break].iter().rposition(|&it| is_simple || self.is_multiline(it));
        let (first_line, rest) = arguments.split_at(hugging.map_or(0, |last| last + 1));
        self.expression(function);
        first_line.iter().for_each(|&argument| self.spaced_argument(Self::space, argument));
        self.indent(|printer| {
            for &argument in rest {
                printer.group_if(has_rows, |printer| printer.spaced_argument(Self::line, argument));
            }
        });
    }

    fn spaced_argument(&mut self, separator: fn(&mut Self), argument: ExprId) {
        if !self.at_call_parenthesis() {
            separator(self);
        }
        self.argument(argument);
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
            self.group(|printer| printer.parenthesised(index));
        }
    }

    pub(super) fn operation(&mut self, binary: &Binary, continuation: Continuation) {
        let precedence = binary.operator.precedence();
        if precedence == Precedence::Assign {
            self.expression(binary.left);
            self.space_and_token();
            return self.body(binary.right);
        }
        let operands = self.operands(binary);
        let has_rows = self.breaks.first_in(self.span(binary.left).to(self.span(binary.right))).is_some();
        self.expression(operands[0]);
        let mut rest = &operands[1..];
        while let [operand, others @ ..] = rest
            && self.operand_hugs(*operand)
        {
            self.space();
            self.operator();
            self.space();
            self.expression(*operand);
            rest = others;
        }
        let print = |printer: &mut Self| {
            rest.iter().for_each(|&it| printer.group_if(has_rows, |printer| printer.operand(it)));
        };
        let is_flush = continuation == Continuation::Flush || precedence < Precedence::Assign;
        if is_flush { print(self) } else { self.indent(print) }
    }

    /// Whether the next operator shares a line with brackets that break: `a :: {`, `} :: rest`, `) || (`.
    fn operand_hugs(&self, operand: ExprId) -> bool {
        let operator = self.next();
        let follows_closer = self.lone_closer().is_some_and(|closer| closer < operator.column);
        let opens_brackets =
            !operator.starts_line && self.is_multiline(operand) && self.ends_in_brackets(operand);
        !self.starts_line(operand) && (opens_brackets || (follows_closer && !self.is_statement(operand)))
    }

    /// The operator that comes next, and its right operand. It starts a line, unless the author's ended one.
    fn operand(&mut self, operand: ExprId) {
        let ends_line = self.starts_line(operand);
        if ends_line && !self.next().starts_line {
            self.space()
        } else {
            self.line()
        }
        self.operator();
        if ends_line {
            self.new_line();
            return self.expression(operand);
        }
        self.space();
        if self.ends_in_brackets(operand) {
            self.expression(operand);
        } else {
            self.indent(|printer| printer.expression(operand));
        }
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
        let opens_block = self.taken().take(2).map(|it| it.token).eq([Token::Name, Token::OpenBrace]);
        match self.next().token {
            Token::DoubleEqual if opens_block => self.token_as("=="),
            Token::Bar => self.token_as("||"),
            _ => self.token(),
        }
    }
}

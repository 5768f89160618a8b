//! `case`, `match` and `try`, with their arms.

use super::phrase::Colon;
use super::printer::Printer;
use crate::syntax::Token;
use crate::syntax::tree::{Arm, ExprId, Pat};

impl Printer<'_> {
    pub(super) fn case(&mut self, subject: ExprId, arms: &[Arm]) {
        self.header(subject);
        let arrow = if self.at(Token::Of) { "=>" } else { "->" };
        self.space_and_token();
        self.alternatives(arms, |printer, arm| printer.arm(arm, arrow));
    }

    /// All the arms take the arrow that the first has.
    /// ```text
    /// try find(key) with          try
    /// | Missing => 0                find(key)
    /// | Broken n => n             with Missing => 0
    /// ```
    pub(super) fn handle(&mut self, whole: ExprId, body: ExprId, arms: &[Arm]) {
        let lexemes = &self.syntax.lexemes;
        let arrow = lexemes[self.syntax.lexeme_from(self.span(arms[0].body).start) - 1].token;
        let arrow = if arrow == Token::FatArrow { "=>" } else { "->" };
        let after_with = lexemes[self.syntax.lexeme_from(self.span(body).end) + 1];
        let follows_with = arms.len() == 1 && !after_with.starts_line && after_with.token != Token::Bar;
        self.group_if(!follows_with || self.is_multiline(arms[0].body), |printer| {
            printer.token();
            printer.body(body);
            printer.next_clause(whole, body);
        });
        if follows_with {
            self.space();
            self.arm(&arms[0], arrow);
        } else {
            self.alternatives(arms, |printer, arm| printer.arm(arm, arrow));
        }
    }

    /// Alternatives that do not share a line each start one, as arms do.
    fn arm(&mut self, arm: &Arm, arrow: &'static str) {
        let sides = match &self.syntax.patterns[arm.pattern].kind {
            Pat::Or(sides) => &sides[..],
            _ => std::slice::from_ref(&arm.pattern),
        };
        for (index, &side) in sides.iter().enumerate() {
            self.group_if(index > 0, |printer| {
                if index > 0 {
                    printer.line();
                    printer.token_and_space();
                }
                printer
                    .indent(|printer| printer.phrase(printer.syntax.patterns[side].span.end, Colon::Spaced));
            });
        }
        self.indent(|printer| {
            if let Some(guard) = arm.guard {
                printer.indent(|printer| printer.guard(guard));
            }
            printer.space();
            printer.token_as(arrow);
            if printer.hugs(arm.body) { printer.body(arm.body) } else { printer.indented_body(arm.body) }
        });
    }

    fn guard(&mut self, guard: ExprId) {
        self.loose_group(|printer| {
            if printer.is_multiline(guard) && !printer.next().starts_line {
                printer.space()
            } else {
                printer.line()
            }
            printer.header(guard);
        });
    }
}

//! Where one input ends. Many can end at a line that their author means to go on from: before an `else`,
//! another arm, or an `in`.

use crate::source::{Source, Span};
use crate::syntax::tree::{Arm, Binding, Declaration, Expr, ExprId, Operator, Syntax};
use crate::syntax::{self, Lexeme, Mode, Token, Verdict};

/// The lines of an input so far.
pub struct Draft {
    source: Source,
    syntax: Syntax,
    verdict: Verdict,
}

impl Draft {
    pub fn new(code: &str) -> Self {
        let source = Source::new("", code);
        let parse = syntax::parse(&source, Mode::Interactive);
        Self { source, syntax: parse.syntax, verdict: parse.verdict }
    }

    /// Whether it stops in the middle of something.
    pub fn is_unfinished(&self) -> bool {
        self.verdict == Verdict::Unfinished
    }

    /// Whether it is finished, but a person who has typed this much is likely to go on.
    pub fn invites_more(&self) -> bool {
        let may_go_on = |form: &Expr| match form {
            Expr::If { then, otherwise: None, .. } => self.is_multiline() || !self.is_effect(*then),
            Expr::Handle(_, arms) => self.are_set_apart(self.patterns(arms)),
            Expr::Case(_, arms) => arms.len() == 1 || self.are_set_apart(self.patterns(arms)),
            Expr::Declarations(declarations, None) => match declarations.last().map(|it| &it.kind) {
                Some(Declaration::Datatype(_, constructors)) => {
                    self.are_set_apart(constructors.iter().map(|it| it.0))
                }
                _ => false,
            },
            _ => false,
        };
        let is_closed = self.tokens().last().is_some_and(|it| it.token == Token::Semicolon);
        self.verdict == Verdict::Sound
            && (self.invites_statement() || (!is_closed && self.open_forms().any(may_go_on)))
    }

    /// Whether it stops at a `;` in a body that runs over `;`, so that the next statement belongs there too.
    /// A single line such as `let x = 1;` is taken to be complete.
    pub fn invites_statement(&self) -> bool {
        let runs_over = |form: &Expr| match form {
            Expr::Let(..) => true,
            Expr::Function(..) | Expr::Case(..) | Expr::Handle(..) => self.is_multiline(),
            Expr::Declarations(_, None) => self.is_multiline() && self.starts_with(Token::Let),
            _ => false,
        };
        self.tokens().last().is_some_and(|it| it.token == Token::Semicolon)
            && self.open_forms().any(runs_over)
    }

    /// Whether `line` belongs to this finished input: it is indented further, could start no input,
    /// or is needed there.
    pub fn is_continued_by(&self, line: &Draft) -> bool {
        let indent = |draft: &Draft| draft.source.text().len() - draft.source.text().trim_start().len();
        let is_comment = line.tokens().is_empty() && !line.syntax.comments.is_empty();
        let is_indented = !line.tokens().is_empty() && indent(line) > indent(self);
        let is_next_statement = !line.tokens().is_empty() && self.is_inside_let();
        is_comment
            || is_indented
            || is_next_statement
            || line.is_fragment()
            || self.uses_ahead(line).is_some()
    }

    /// For an input that has been run, and a `line` that turns out to go on with it: what to put before
    /// that line in its place. `is_declared` tells which names the session has.
    pub fn resumption(&self, line: &Draft, is_declared: impl Fn(&str) -> bool) -> Option<&str> {
        let goes_on = line.is_fragment() || self.uses_ahead(line).is_some_and(|name| !is_declared(name));
        if goes_on && self.is_repeatable() {
            return Some(self.source.text());
        }
        // What the `let` binds is in scope already, and must not be computed again.
        let is_bare_let = self.starts_with(Token::Let) && self.declarations().is_some();
        (is_bare_let && line.starts_with(Token::In)).then_some("let _ = skip")
    }

    /// Whether `line` only closes `let`s of this input, which ran without waiting for that.
    pub fn is_closed_by(&self, line: &Draft) -> bool {
        line.starts_with(Token::End)
            && line.tokens().iter().all(|it| matches!(it.token, Token::End | Token::Semicolon))
            && self.open_forms().any(|form| matches!(form, Expr::Let(..)))
    }

    fn tokens(&self) -> &[Lexeme] {
        &self.syntax.lexemes[..self.syntax.lexemes.len() - 1]
    }

    fn starts_with(&self, token: Token) -> bool {
        self.syntax.lexemes[0].token == token
    }

    fn is_multiline(&self) -> bool {
        self.tokens().iter().skip(1).any(|it| it.starts_line)
    }

    /// Whether it starts with something that only goes between expressions, such as `else` or `+`.
    fn is_fragment(&self) -> bool {
        use Token::*;
        let first = self.syntax.lexemes[0].token;
        !first.starts_expression()
            && self.syntax.judgement.is_none()
            && !matches!(first, OpenAngle | CloseParen | CloseBracket | CloseBrace | EndOfText)
    }

    /// The forms that reach to the end of the text.
    fn open_forms(&self) -> impl Iterator<Item = &Expr> {
        let end = self.tokens().last().map(|last| last.span.end);
        self.syntax.expressions.iter().filter(move |it| Some(it.span.end) == end).map(|it| &it.kind)
    }

    /// Whether it is plainly run for its effect, and so makes sense in an `if` with no `else`.
    fn is_effect(&self, mut id: ExprId) -> bool {
        loop {
            id = match &self.syntax.expressions[id].kind {
                Expr::Group(last) | Expr::Block(last) | Expr::Let(_, last) => *last,
                Expr::Sequence(statements) => statements[statements.len() - 1],
                Expr::Binary(binary) => return binary.operator == Operator::Assign,
                Expr::Apply(function, _) => {
                    return matches!(
                        &self.source[self.syntax.expressions[*function].span],
                        "print" | "lock" | "unlock"
                    );
                }
                form => {
                    return matches!(
                        form,
                        Expr::Skip | Expr::While { .. } | Expr::For { .. } | Expr::Await(..)
                    );
                }
            }
        }
    }

    fn patterns(&self, arms: &[Arm]) -> impl Iterator<Item = Span> {
        arms.iter().map(|arm| self.syntax.patterns[arm.pattern].span)
    }

    /// Whether arms or constructors that start at these places are on lines of their own.
    fn are_set_apart(&self, mut starts: impl Iterator<Item = Span>) -> bool {
        starts.any(|start| {
            let index = self.syntax.lexeme_from(start.start);
            let (before, first) = (self.syntax.lexemes[index - 1], self.syntax.lexemes[index]);
            first.starts_line || (before.token == Token::Bar && before.starts_line)
        })
    }

    /// Whether the text stops at a `;` in the body of a `let … in` that is not indented.
    fn is_inside_let(&self) -> bool {
        let opens_body =
            |pair: &[Lexeme]| pair[0].token == Token::In && pair[0].indent == 0 && pair[1].starts_line;
        self.invites_statement() && self.tokens().windows(2).any(opens_body)
    }

    /// The name that `line` declares, if this uses it. Adjacent functions are mutually recursive, and so
    /// are adjacent datatypes.
    fn uses_ahead<'l>(&self, line: &'l Draft) -> Option<&'l str> {
        let [Lexeme { token: keyword @ (Token::Func | Token::Datatype), .. }, ref rest @ ..] = *line.tokens()
        else {
            return None;
        };
        let name = rest.iter().find(|it| it.token == Token::Name)?;
        let name = &line.source[name.span];
        let mentions = || self.tokens().windows(2).filter(|pair| &self.source[pair[1].span] == name);
        let declares = |declaration: &Declaration| matches!(declaration, Declaration::Datatype(head, _) if &self.source[head.name] == name);
        let is_used = mentions().next().is_some()
            && mentions().all(|pair| pair[0].token != keyword)
            && !self.declarations().is_some_and(|mut all| all.any(declares));
        (self.starts_with(keyword) && is_used).then_some(name)
    }

    /// The declarations, if the input is nothing else.
    fn declarations(&self) -> Option<impl Iterator<Item = &Declaration>> {
        match &self.syntax.expressions[self.syntax.body?].kind {
            Expr::Declarations(declarations, None) => Some(declarations.iter().map(|it| &it.kind)),
            _ => None,
        }
    }

    /// Whether running it again has no effect, and declares the same: it is only functions and datatypes.
    fn is_repeatable(&self) -> bool {
        let is_repeatable = |declaration: &Declaration| match declaration {
            Declaration::Value(binding) => {
                self.is_function(binding) && (binding.recursive || !self.reuses_name(binding))
            }
            Declaration::Datatype(..) => true,
            Declaration::Abbreviation(..) | Declaration::Exception(..) => false,
        };
        self.syntax.store.is_none() && self.declarations().is_some_and(|mut all| all.all(is_repeatable))
    }

    fn is_function(&self, binding: &Binding) -> bool {
        let value = &self.syntax.expressions[self.syntax.unbracketed(binding.value)];
        !binding.parameters.is_empty() || matches!(value.kind, Expr::Function(..))
    }

    fn reuses_name(&self, binding: &Binding) -> bool {
        let name = &self.source[self.syntax.patterns[binding.target].span];
        self.tokens().iter().filter(|it| &self.source[it.span] == name).count() > 1
    }
}

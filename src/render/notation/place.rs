//! Where a term stands in the grammar, and so whether it needs parentheses.

use crate::semantics::term::{Form, Spelling, Term};
use crate::types::tree::Arithmetic;

/// The grammar's levels, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    Parallel,
    Choice,
    Sequence,
    Statement,
    Typed,
    Or,
    And,
    Comparison,
    Cons,
    Sum,
    Product,
    Unary,
    /// After `ref`, `inl`, `inr` or `fix`: something tight, open or negated.
    Prefixed,
    Application,
    Tight,
    Atom,
}

/// What comes just after a term. A form that extends as far right as it can must not swallow it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Follower {
    /// A closing bracket, a keyword such as `in`, or the end.
    Nothing,
    Else,
    /// The `|` before another arm.
    Arm,
    /// An operator of this level, or an argument.
    Operator(Level),
}

#[derive(Clone, Copy)]
pub struct Place<'a> {
    pub level: Level,
    pub follower: Follower,
    /// The way from here to the redex, if it is inside.
    pub path: Option<&'a [usize]>,
}

impl<'a> Place<'a> {
    pub const ALONE: Self = Self { level: Level::Parallel, follower: Follower::Nothing, path: None };

    /// A part that brackets or keywords surround.
    pub fn enclosed(self, part: usize) -> Self {
        self.before(part, Level::Parallel, Follower::Nothing)
    }

    /// A part that ends the term.
    pub fn last(self, part: usize, level: Level) -> Self {
        self.before(part, level, self.follower)
    }

    pub fn before(self, part: usize, level: Level, follower: Follower) -> Self {
        let path = self.path.and_then(|path| path.strip_prefix(&[part]));
        Self { level, follower, path }
    }

    pub fn needs_parentheses(self, term: &Term) -> bool {
        // The level of a form's last part, if it ends with one that extends as far as it can.
        let extent = match &term.form {
            Form::Case(_) if self.follower == Follower::Arm => return true,
            Form::If if term.parts.len() == 2 && self.follower == Follower::Else => return true,
            Form::LetRec(_) | Form::Datatypes(_)
                if is_a_declaration(term) && self.level > Level::Sequence =>
            {
                return true;
            }
            Form::Function(_)
            | Form::Unfolded(_)
            | Form::Let(_)
            | Form::LetRec(_)
            | Form::Datatypes(_)
            | Form::Case(_) => Level::Parallel,
            Form::If | Form::While | Form::For(_) | Form::Try | Form::DoReturn => Level::Statement,
            _ => {
                return level(term) < if self.level == Level::Prefixed { Level::Tight } else { self.level }
                    && !self.takes(term);
            }
        };
        self.level > Level::Prefixed || matches!(self.follower, Follower::Operator(level) if level >= extent)
    }

    /// `ref -1` and `ref await … end` need no parentheses, though `f -1` does.
    fn takes(self, term: &Term) -> bool {
        self.level == Level::Prefixed && matches!(term.form, Form::Int(_) | Form::Negate | Form::Await)
    }
}

/// Mutual recursion can only be written with `func`.
pub fn is_a_declaration(term: &Term) -> bool {
    match term.form {
        Form::LetRec(_) => term.parts[0].parts.len() > 1,
        _ => matches!(term.form, Form::Datatypes(_)),
    }
}

/// An infix form's sign, its level, and the levels of its two operands.
pub fn infix(form: &Form) -> Option<(&'static str, Level, [Level; 2])> {
    use Level::*;
    Some(match form {
        Form::Parallel(_) => ("||", Parallel, [Parallel, Choice]),
        Form::Choice(_) => ("(+)", Choice, [Choice, Sequence]),
        Form::Sequence => (";", Sequence, [Statement, Sequence]),
        Form::Assign => (":=", Statement, [Typed, Statement]),
        Form::Or => ("or", Or, [Or, And]),
        Form::And => ("and", And, [And, Comparison]),
        Form::Compare(operator) => (operator.symbol(), Comparison, [Cons, Cons]),
        Form::Cons(Spelling::Constructors) => ("::", Cons, [Sum, Cons]),
        Form::Concatenate => ("^", Cons, [Sum, Cons]),
        Form::Arithmetic(operator @ (Arithmetic::Add | Arithmetic::Subtract)) => {
            (operator.symbol(), Sum, [Sum, Product])
        }
        Form::Arithmetic(operator) => (operator.symbol(), Product, [Product, Unary]),
        _ => return None,
    })
}

fn level(term: &Term) -> Level {
    match &term.form {
        Form::SetElement => Level::Statement,
        Form::Ascribe => Level::Typed,
        Form::Negate | Form::Not | Form::Await => Level::Unary,
        Form::Int(number) if number.is_negative() => Level::Unary,
        Form::Apply | Form::Lock(_) | Form::Unlock(_) => Level::Application,
        Form::Deref | Form::Component(_) | Form::Field(_) | Form::Ref | Form::Inject(_) | Form::Fix => {
            Level::Tight
        }
        form => infix(form).map_or(Level::Atom, |(_, level, _)| level),
    }
}

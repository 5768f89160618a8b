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
    /// The `=>` after a guard.
    Arrow,
    /// An operator of this level, or an argument.
    Operator(Level),
}

#[derive(Clone, Copy)]
pub struct Place<'a> {
    pub level: Level,
    pub follower: Follower,
    /// The way from here to the redex, if it is inside.
    pub path: Option<&'a [usize]>,
    /// Whether the term continues a chain, like `b; c` in `a; b; c`, whose lines break all together.
    pub is_link: bool,
}

impl<'a> Place<'a> {
    pub const ALONE: Self =
        Self { level: Level::Parallel, follower: Follower::Nothing, path: None, is_link: false };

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
        Self { level, follower, path, is_link: false }
    }

    pub fn linked_if(self, is_link: bool) -> Self {
        Self { is_link, ..self }
    }

    pub fn needs_parentheses(self, term: &Term) -> bool {
        match (fixity(term), &term.form) {
            (_, Form::Case(_) | Form::Handle(_)) if self.follower == Follower::Arm => true,
            (_, Form::Try) if self.follower == Follower::Arrow => true,
            (_, Form::If) if term.parts.len() == 2 && self.follower == Follower::Else => true,
            _ if is_a_declaration(term) && self.level > Level::Sequence => true,
            (Fixity::Open(extent), _) => {
                self.level > Level::Prefixed
                    || matches!(self.follower, Follower::Operator(level) if level >= extent)
            }
            (Fixity::Closed(level), _) => {
                level < if self.level == Level::Prefixed { Level::Tight } else { self.level }
                    && !self.takes(term)
            }
        }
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
        _ => matches!(term.form, Form::Datatypes(_) | Form::Exception(_)),
    }
}

/// Whether it is a statement or a declaration with more after it.
pub fn is_chain(term: &Term) -> bool {
    matches!(
        term.form,
        Form::Sequence | Form::Let(_) | Form::LetRec(_) | Form::Datatypes(_) | Form::Exception(_)
    )
}

/// Whether it starts on the line of the keyword before it, even if it does not end there.
pub fn hugs(term: &Term) -> bool {
    matches!(term.form, Form::Function(_) | Form::Unfolded(_))
}

/// Whether it has lines of its own between parentheses that take several. An operation just runs on.
pub fn is_block(term: &Term) -> bool {
    match fixity(term) {
        Fixity::Open(_) => !hugs(term),
        Fixity::Closed(level) => level <= Level::Sequence || matches!(term.form, Form::Await),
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
        Form::Compare(operator, _) => (operator.symbol(), Comparison, [Cons, Cons]),
        Form::Cons(Spelling::Constructors) => ("::", Cons, [Sum, Cons]),
        Form::Concatenate => ("^", Cons, [Sum, Cons]),
        Form::Arithmetic(operator @ (Arithmetic::Add | Arithmetic::Subtract)) => {
            (operator.symbol(), Sum, [Sum, Product])
        }
        Form::Arithmetic(operator) => (operator.symbol(), Product, [Product, Unary]),
        _ => return None,
    })
}

enum Fixity {
    /// It is a phrase of this level.
    Closed(Level),
    /// It ends with a part of this level, which extends as far right as it can.
    Open(Level),
}

#[deny(clippy::wildcard_enum_match_arm)]
fn fixity(term: &Term) -> Fixity {
    use Fixity::{Closed, Open};
    match &term.form {
        Form::Function(_) | Form::Unfolded(_) | Form::Let(_) | Form::LetRec(_) => Open(Level::Parallel),
        Form::Datatypes(_) | Form::Exception(_) | Form::Case(_) | Form::Handle(_) => Open(Level::Parallel),
        Form::If | Form::While | Form::For(_) | Form::Try | Form::DoReturn => Open(Level::Statement),
        Form::SetElement => Closed(Level::Statement),
        Form::Ascribe(_) => Closed(Level::Typed),
        Form::Negate | Form::Not | Form::Await => Closed(Level::Unary),
        Form::Int(number) if number.is_negative() => Closed(Level::Unary),
        Form::Apply | Form::RaiseValue | Form::Lock(_) | Form::Unlock(_) => Closed(Level::Application),
        Form::Deref | Form::Component(_) | Form::Field(_) | Form::Ref | Form::Inject(_) | Form::Fix => {
            Closed(Level::Tight)
        }
        Form::Parallel(_)
        | Form::Choice(_)
        | Form::Sequence
        | Form::Assign
        | Form::Or
        | Form::And
        | Form::Compare(..)
        | Form::Cons(_)
        | Form::Concatenate
        | Form::Arithmetic(_) => Closed(infix(&term.form).map_or(Level::Atom, |(_, level, _)| level)),
        Form::Int(_) | Form::Bool(_) | Form::String(_) | Form::Skip | Form::Raise(_) => Closed(Level::Atom),
        Form::Variable(_) | Form::Location(_) | Form::CellContents(_) | Form::Unbound(_) => {
            Closed(Level::Atom)
        }
        Form::Predefined(_) | Form::Library(_) | Form::Constructor(_) | Form::Nil(_) | Form::Tuple => {
            Closed(Level::Atom)
        }
        Form::Record(_) | Form::Element | Form::Closure(_) | Form::Blocked => Closed(Level::Atom),
        // These are not written, so any parentheses are their part's.
        Form::Thread(_) | Form::Upcast | Form::Mismatch => Closed(Level::Atom),
        Form::Guarded | Form::Functions(_) | Form::Declared | Form::Scope { .. } | Form::Spinning => {
            Closed(Level::Atom)
        }
    }
}

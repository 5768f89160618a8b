//! Evaluation contexts: which parts of a term are evaluated before its own rule applies, in what order, and by
//! which congruence rules. Both engines take their order from here.
//!
//! ```text
//! E ::= E + e | v + E | if E then e else e | E; e | …        (Felleisen and Hieb, 1992)
//! ```

use super::rule::SmallRule;
use super::term::{Form, Term, inert_forms, value_forms};
use crate::dialect::Variants;

/// Which part is evaluated after `done` others have been, if any is.
///
/// `first` is the value of the first part, once it has one: under `call-by-name`, the function decides
/// whether its argument is evaluated.
pub fn operand(term: &Term, done: usize, first: Option<&Term>, variants: Variants) -> Option<usize> {
    let by_name = variants.call_by_name;
    match &term.form {
        form if form.is_operator() && variants.right_to_left => 1_usize.checked_sub(done),
        Form::Apply if by_name && done > 0 && first.is_some_and(takes_its_argument_by_name) => None,
        Form::Let(binder) if by_name && binder.pattern.is_a_name() => None,
        Form::Fix if by_name => None,
        form => (done < contexts(form, variants).strict_parts.min(term.parts.len())).then_some(done),
    }
}

/// The rule that lets this part of a form step. What is left of a `||` needs none.
pub fn congruence(form: &Form, part: usize, variants: Variants) -> Option<SmallRule> {
    contexts(form, variants).rules.map(|rules| rules[part.min(1)])
}

pub fn takes_its_argument_by_name(function: &Term) -> bool {
    function.as_function().is_some_and(|(parameter, _)| parameter.pattern.is_a_name())
}

/// Where evaluation may go on inside a form.
struct Contexts {
    /// How many of its parts, from the left, must be values before it is a redex.
    strict_parts: usize,
    /// The congruence rule for its first part, and the one for any later part.
    rules: Option<[SmallRule; 2]>,
}

const ALL: usize = usize::MAX;

#[deny(clippy::wildcard_enum_match_arm)]
fn contexts(form: &Form, variants: Variants) -> Contexts {
    use SmallRule::*;
    let by_part = |strict_parts, first, later| Contexts { strict_parts, rules: Some([first, later]) };
    let strict = |strict_parts, rule| by_part(strict_parts, rule, rule);
    match form {
        _ if form.is_operator() && variants.any_order => by_part(ALL, InEitherLeft, InEitherRight),
        _ if form.is_operator() && variants.right_to_left => {
            by_part(ALL, InLeftOperandSecond, InRightOperandFirst)
        }
        Form::Arithmetic(_) | Form::Compare(..) | Form::Concatenate => {
            by_part(ALL, InLeftOperand, InRightOperand)
        }
        Form::Negate => strict(ALL, InNegate),
        Form::Not => strict(ALL, InNot),
        Form::And => strict(1, InAnd),
        Form::Or => strict(1, InOr),

        Form::Tuple => strict(ALL, InTuple),
        Form::Record(_) => strict(ALL, InRecord),
        Form::Component(_) => strict(ALL, InComponent),
        Form::Field(_) => strict(ALL, InField),
        Form::Inject(_) => strict(ALL, InInjection),
        Form::Cons(_) => by_part(ALL, InHead, InTail),

        Form::Ref => strict(ALL, InRef),
        Form::Deref => strict(ALL, InDeref),
        Form::Assign => by_part(ALL, InTarget, InAssigned),
        Form::Element => strict(ALL, InElement),
        Form::SetElement => strict(ALL, InSetElement),

        Form::Apply if variants.call_by_name => by_part(ALL, InFunctionByName, InArgument),
        Form::Apply => by_part(ALL, InFunction, InArgument),
        Form::Fix => strict(ALL, InFix),
        Form::Let(_) => strict(1, InLet),

        Form::Sequence => strict(1, InSequence),
        Form::DoReturn => strict(1, InDoReturn),
        Form::If => strict(1, InIf),
        Form::For(_) => strict(2, InFor),
        Form::Case(_) => strict(1, InCase),
        Form::Try | Form::Handle(_) => strict(1, InTry),
        Form::RaiseValue => strict(ALL, InRaise),
        Form::Ascribe(_) => strict(ALL, InAscribe),

        // Either side may step, so neither is evaluated first.
        Form::Parallel(_) => by_part(0, InLeftThread, InRightThread),
        Form::Choice(_) => by_part(0, ChooseLeft, ChooseRight),
        Form::Thread(_) => Contexts { strict_parts: ALL, rules: None },

        Form::LetRec(_)
        | Form::While
        | Form::Await
        | Form::Lock(_)
        | Form::Unlock(_)
        | Form::CellContents(_)
        | Form::Variable(_)
        | Form::Raise(_)
        | value_forms!()
        | inert_forms!() => Contexts { strict_parts: 0, rules: None },
    }
}

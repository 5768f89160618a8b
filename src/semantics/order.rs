//! The order of evaluation: which parts of a term are evaluated before its own rule applies.

use super::term::{Form, Term};
use crate::dialect::Variants;

/// Which part is evaluated after `done` others have been, if any is.
///
/// `first` is the value of the first part, once it has one: under `call-by-name`, the function decides
/// whether its argument is evaluated.
pub fn operand(term: &Term, done: usize, first: Option<&Term>, variants: Variants) -> Option<usize> {
    let by_name = variants.call_by_name;
    let count = match &term.form {
        Form::Arithmetic(_) | Form::Compare(_) if variants.right_to_left => return 1_usize.checked_sub(done),
        Form::Apply if by_name && first.is_some_and(takes_its_argument_by_name) => 1,
        Form::Let(binder) if by_name && binder.pattern.is_a_name() => 0,
        Form::Fix if by_name => 0,
        Form::Function(_) | Form::Unfolded(_) | Form::Closure(_) | Form::LetRec(_) | Form::While => 0,
        Form::Parallel(_) | Form::Choice(_) | Form::Await => 0,
        Form::And
        | Form::Or
        | Form::Let(_)
        | Form::Sequence
        | Form::DoReturn
        | Form::If
        | Form::Case(_)
        | Form::Try => 1,
        Form::For(_) => 2,
        _ => term.parts.len(),
    };
    (done < count).then_some(done)
}

pub fn takes_its_argument_by_name(function: &Term) -> bool {
    function.as_function().is_some_and(|(parameter, _)| parameter.pattern.is_a_name())
}

//! The small-step axioms: what each redex becomes.

use super::cursor::next_operand;
use crate::semantics::Halt;
use crate::semantics::primitive::Operation;
use crate::semantics::term::{Form, Origin, Term};
use crate::types::tree::Program;

/// Any redex but an `await` or a choice, whose rules have premises.
pub fn contract(operation: Operation) -> Result<Term, Halt> {
    let (redex, program) = (operation.term, operation.program);
    if let Some(exception) = exception_in(redex, program) {
        return match (&redex.form, &exception.form) {
            (Form::Try, _) => Ok(redex.parts[1].clone()),
            (Form::Parallel(_) | Form::Thread(_), Form::Raise(cause)) => {
                Err(Halt::Failed(*cause, exception.span()))
            }
            // It keeps its place in the source, and takes the type of the term that it replaces.
            _ => Ok(Term::leaf(exception.form.clone(), Origin { span: exception.span(), ..redex.origin })),
        };
    }
    match rewrite(redex, program) {
        Some(result) => Ok(result),
        None => operation.perform(&redex.parts),
    }
}

/// The operand of a redex that has raised an exception, if one has.
pub fn exception_in<'a>(redex: &'a Term, program: &Program) -> Option<&'a Term> {
    let variants = program.dialect.variants;
    if matches!(redex.form, Form::Parallel(_)) || variants.any_order && redex.form.is_operator() {
        return redex.parts.iter().find(|part| part.is_raise());
    }
    next_operand(redex, variants).map(|hole| &redex.parts[hole])
}

/// The axioms that only rearrange the term.
fn rewrite(redex: &Term, program: &Program) -> Option<Term> {
    let variants = program.dialect.variants;
    let new = |form, parts: &[&Term]| {
        Term::new(form, parts.iter().copied().cloned().collect::<Box<_>>(), redex.origin)
    };
    let skip = || new(Form::Skip, &[]);
    Some(match (&redex.form, &*redex.parts) {
        (Form::If, [condition, then, otherwise @ ..]) => match condition.as_bool()? {
            true => then.clone(),
            false => otherwise.first().cloned().unwrap_or_else(skip),
        },
        (Form::And, [left, right]) => if left.as_bool()? { right } else { left }.clone(),
        (Form::Or, [left, right]) => if left.as_bool()? { left } else { right }.clone(),
        (Form::Sequence, [first, second]) if first.is_skip() || variants.assign_value => second.clone(),
        (Form::DoReturn, [_, value]) | (Form::Try, [value, _]) | (Form::Ascribe, [value]) => value.clone(),
        (Form::While, [condition, body]) => {
            new(Form::If, &[condition, &new(Form::Sequence, &[body, redex]), &skip()])
        }
        (Form::For(counter), [from, to, body]) => {
            let first = from.as_integer()?;
            if first.compare(to.as_integer()?).is_gt() {
                return Some(skip());
            }
            let rest = redex.clone().with_part(0, Term::leaf(Form::Int(first.successor()), from.origin));
            new(Form::Sequence, &[&body.substitute(counter, from)?, &rest])
        }
        (Form::Apply, [function, argument]) => function.instantiate(argument)?,
        (Form::Let(binder), [value, body]) => body.substitute(binder, value)?,
        (Form::LetRec(level), [functions, _])
            if functions.parts.iter().all(|part| part.as_function().is_some()) =>
        {
            redex.unfold(*level)
        }
        (Form::Fix, [function]) if variants.call_by_name => new(Form::Apply, &[function, redex]),
        (Form::Fix, [function]) => new(Form::Apply, &[function, &redex.delayed(&program.types)]),
        (Form::Case(arms), [subject, bodies @ ..]) => {
            arms.iter().zip(bodies).find_map(|(arm, body)| body.substitute(arm, subject))?
        }
        (Form::Parallel([_, number]), [left, right]) if left.is_skip() => {
            Term::thread(*number, right.clone())
        }
        (Form::Parallel([number, _]), [left, right]) if right.is_skip() => {
            Term::thread(*number, left.clone())
        }
        _ => return None,
    })
}

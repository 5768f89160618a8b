//! The small-step axioms: what each redex becomes, by which rule, and what else it touches on the way.

use std::rc::Rc;

use super::cursor::next_operand;
use crate::semantics::Halt;
use crate::semantics::order::takes_its_argument_by_name;
use crate::semantics::primitive::Operation;
use crate::semantics::rule::SmallRule;
use crate::semantics::term::{Binder, Form, Location, Origin, Term, data_forms, inert_forms, value_forms};
use crate::types::Types;
use crate::types::tree::{Predefined, Program};

/// Any redex but an `await` or a choice, whose rules have premises.
pub fn contract(operation: Operation) -> Result<(SmallRule, Term), Halt> {
    let (redex, program) = (operation.term, operation.program);
    if let Some(exception) = exception_in(redex, program) {
        return propagate(exception, &operation);
    }
    match axiom(redex, program).ok_or_else(|| Halt::Stuck(redex.clone()))? {
        Axiom::Rewrite(rule, result) => Ok((rule, result)),
        Axiom::Primitive(rule) => {
            let result = operation.perform(&redex.parts)?;
            Ok((if result.is_raise() { SmallRule::Fail } else { rule }, result))
        }
    }
}

/// The operand of a redex that has raised an exception, if one has.
fn exception_in<'a>(redex: &'a Term, program: &Program) -> Option<&'a Term> {
    let variants = program.dialect.variants;
    if matches!(redex.form, Form::Parallel(_)) || variants.any_order && redex.form.is_operator() {
        return redex.parts.iter().find(|part| part.is_raise());
    }
    next_operand(redex, variants).map(|hole| &redex.parts[hole])
}

fn propagate(exception: &Term, operation: &Operation) -> Result<(SmallRule, Term), Halt> {
    let (redex, types) = (operation.term, &operation.program.types);
    // It keeps its place in the source, and takes the type of the term that it replaces.
    let passed_on = || {
        Term::new(
            exception.form.clone(),
            exception.parts.clone(),
            Origin { span: exception.span(), ..redex.origin },
        )
    };
    Ok(match &redex.form {
        Form::Try => (SmallRule::Catch, redex.parts[1].clone()),
        Form::Handle(arms) => {
            match exception.raised(types).and_then(|value| first_match(redex, arms, &value, types)) {
                Some((body, later)) if matches!(body.form, Form::Guarded) => {
                    let otherwise =
                        if later.is_empty() { passed_on() } else { with_only(redex, Form::Handle, later) };
                    (SmallRule::GuardedHandle, guarded(&body, otherwise, redex))
                }
                Some((body, _)) => (SmallRule::Handle, body),
                None => (SmallRule::PassOn, passed_on()),
            }
        }
        Form::Parallel(_) | Form::Thread(_) => {
            (SmallRule::Raise, Halt::unless_raised(exception.clone(), operation.world, types)?)
        }
        _ => (SmallRule::Raise, passed_on()),
    })
}

/// The body of the first arm whose pattern `value` matches, with its variables replaced, and the arms after it.
fn first_match<'a>(
    redex: &Term,
    arms: &'a [Binder],
    value: &Term,
    types: &Types,
) -> Option<(Term, &'a [Binder])> {
    (1..)
        .zip(arms)
        .find_map(|(part, arm)| Some((redex.parts[part].substitute(arm, value, types)?, &arms[part..])))
}

/// The redex with only its last arms.
fn with_only(redex: &Term, form: fn(Rc<[Binder]>) -> Form, arms: &[Binder]) -> Term {
    let parts = [&redex.parts[..1], &redex.parts[redex.parts.len() - arms.len()..]].concat();
    Term::new(form(arms.into()), parts, redex.origin)
}

/// `if guard then body else otherwise`
fn guarded(arm: &Term, otherwise: Term, redex: &Term) -> Term {
    Term::new(Form::If, [arm.parts[0].clone(), arm.parts[1].clone(), otherwise], redex.origin)
}

enum Axiom {
    /// One that only rearranges the term.
    Rewrite(SmallRule, Term),
    /// A δ-rule, whose result an [`Operation`] works out.
    Primitive(SmallRule),
}

/// `None` if the redex is stuck.
#[deny(clippy::wildcard_enum_match_arm)]
fn axiom(redex: &Term, program: &Program) -> Option<Axiom> {
    use Axiom::{Primitive, Rewrite};
    use SmallRule::*;
    let (parts, variants, types) = (&redex.parts, program.dialect.variants, &program.types);
    let part = |position: usize| parts[position].clone();
    let new = |form, parts: &[Term]| Term::new(form, parts, redex.origin);
    let skip = || new(Form::Skip, &[]);
    Some(match &redex.form {
        Form::If if parts[0].as_bool()? => Rewrite(IfTrue, part(1)),
        Form::If => Rewrite(IfFalse, parts.get(2).cloned().unwrap_or_else(skip)),
        Form::And if parts[0].as_bool()? => Rewrite(AndTrue, part(1)),
        Form::And => Rewrite(AndFalse, part(0)),
        Form::Or if parts[0].as_bool()? => Rewrite(OrTrue, part(0)),
        Form::Or => Rewrite(OrFalse, part(1)),
        Form::Sequence if variants.assign_value => Rewrite(SequenceOfAnyValue, part(1)),
        Form::Sequence => parts[0].is_skip().then(|| Rewrite(Sequence, part(1)))?,
        Form::DoReturn => Rewrite(DoReturn, part(1)),
        Form::Try | Form::Handle(_) => Rewrite(TryValue, part(0)),
        Form::Ascribe(_) => Rewrite(Ascribe, part(0)),
        Form::While => {
            Rewrite(While, new(Form::If, &[part(0), new(Form::Sequence, &[part(1), redex.clone()]), skip()]))
        }
        Form::For(_) if parts[0].as_integer()?.compare(parts[1].as_integer()?).is_gt() => {
            Rewrite(ForDone, skip())
        }
        Form::For(counter) => {
            let next = Term::leaf(Form::Int(parts[0].as_integer()?.successor()), parts[0].origin);
            let (first, rest) =
                (parts[2].substitute(counter, &parts[0], types)?, redex.clone().with_part(0, next));
            Rewrite(ForAgain, new(Form::Sequence, &[first, rest]))
        }
        Form::Case(arms) => match first_match(redex, arms, &parts[0], types)? {
            (arm, later) if matches!(arm.form, Form::Guarded) => {
                Rewrite(GuardedCase, guarded(&arm, with_only(redex, Form::Case, later), redex))
            }
            (body, _) => Rewrite(Case, body),
        },

        Form::Apply if matches!(parts[0].form, Form::Predefined(_)) => Primitive(Predefined),
        Form::Apply => {
            let is_by_name = variants.call_by_name && takes_its_argument_by_name(&parts[0]);
            Rewrite(if is_by_name { CallByName } else { Call }, parts[0].applied_to(&parts[1], types)?)
        }
        Form::Let(binder) => {
            let is_by_name = variants.call_by_name && binder.pattern.is_a_name();
            Rewrite(if is_by_name { LetByName } else { Let }, parts[1].substitute(binder, &parts[0], types)?)
        }
        Form::LetRec(level) => {
            let binds_functions = parts[0].parts.iter().all(|value| value.as_function().is_some());
            binds_functions.then(|| Rewrite(LetRec, redex.unfold(*level, types)))?
        }
        Form::Fix if variants.call_by_name => Rewrite(FixByName, new(Form::Apply, &[part(0), redex.clone()])),
        Form::Fix => Rewrite(Fix, new(Form::Apply, &[part(0), redex.delayed(types)])),

        Form::Parallel([_, right]) if parts[0].is_skip() => Rewrite(EndLeft, Term::thread(*right, part(1))),
        Form::Parallel([left, _]) => {
            parts[1].is_skip().then(|| Rewrite(EndRight, Term::thread(*left, part(0))))?
        }

        Form::Negate => Primitive(Negate),
        Form::Not => Primitive(Not),
        Form::Arithmetic(operator) => Primitive(SmallRule::of_arithmetic(*operator)),
        Form::Compare(operator, _) => Primitive(SmallRule::of_comparison(*operator)),
        Form::Concatenate => Primitive(Concatenate),
        Form::Component(_) => Primitive(Component),
        Form::Field(_) => Primitive(Field),
        Form::Ref => Primitive(Ref),
        Form::Deref => Primitive(Deref),
        Form::CellContents(_) => Primitive(CellContents),
        Form::Assign => Primitive(if variants.assign_value { AssignWithValue } else { Assign }),
        Form::Element => Primitive(Element),
        Form::SetElement => Primitive(SetElement),
        Form::Lock(_) => Primitive(Lock),
        Form::Unlock(_) => Primitive(Unlock),

        Form::Await
        | Form::Choice(_)
        | Form::Thread(_)
        | Form::Variable(_)
        | Form::Raise(_)
        | Form::RaiseValue => return None,
        value_forms!() | data_forms!() | inert_forms!() => return None,
    })
}

/// What the step of a redex reads or writes outside the redex itself.
pub enum Footprint {
    Nothing,
    Cell(Location),
    Anything,
}

impl Footprint {
    #[deny(clippy::wildcard_enum_match_arm)]
    pub fn of(redex: &Term) -> Self {
        match &redex.form {
            Form::Deref | Form::Assign | Form::Element | Form::SetElement => {
                redex.parts[0].as_location().map_or(Self::Nothing, Self::Cell)
            }
            Form::Lock(_) | Form::Unlock(_) | Form::CellContents(_) | Form::Await | Form::Choice(_) => {
                Self::Anything
            }
            Form::Apply => {
                let Form::Predefined(function) = redex.parts[0].form else { return Self::Nothing };
                Self::of_call(function, &redex.parts[1])
            }
            // No other thread can know of a new cell yet.
            Form::Ref => Self::Nothing,
            Form::Negate | Form::Not | Form::Arithmetic(_) | Form::Compare(..) | Form::Concatenate => {
                Self::Nothing
            }
            Form::Component(_) | Form::Field(_) | Form::Fix | Form::Let(_) | Form::LetRec(_) => Self::Nothing,
            Form::And | Form::Or | Form::If | Form::Case(_) | Form::While | Form::For(_) => Self::Nothing,
            Form::Sequence
            | Form::DoReturn
            | Form::Try
            | Form::Handle(_)
            | Form::Ascribe(_)
            | Form::Parallel(_) => Self::Nothing,
            Form::Thread(_) | Form::Variable(_) | Form::Raise(_) | Form::RaiseValue => Self::Nothing,
            value_forms!() | data_forms!() | inert_forms!() => Self::Nothing,
        }
    }

    fn of_call(function: Predefined, argument: &Term) -> Self {
        use Predefined::*;
        match function {
            Print | Read | ReadLine => Self::Anything,
            Show if argument.has_locations() => Self::Anything,
            Show | Not | Fst | Snd | Hd | Tl | IsEmpty | Array | Length => Self::Nothing,
            EmptyArray | Bitwise(_) | Size | Explode | Implode | Ord | Chr => Self::Nothing,
        }
    }
}

//! Gives each big step of a Verona derivation the shape that the sheet's rule has.
//!
//! ```text
//! ⟨1 + !l, s⟩ ⇓ 3                      an expression that changes nothing gives a value
//! ⟨l := 1; l := 2, s⟩ ⇓ s'             a command made of those gives a store
//! ⟨l := 1; !l, s⟩ ⇓ ⟨1, s'⟩            anything else gives both, by the rules whose names end in `.s`
//! ```

use std::rc::Rc;

use index_vec::IndexVec;

use super::{Derivation, Inference, InferenceId, Judgement, Rule, Shape};
use crate::semantics::rule::BigRule;
use crate::stack::with_room;

/// An inference that is yet to be moved, and the shapes other than [`Shape::Both`] that it could have.
struct Pending {
    inference: Option<Inference>,
    is_expression: bool,
    is_command: bool,
}

type Pendings = IndexVec<InferenceId, Pending>;

impl Derivation<'_> {
    pub(super) fn choose_shapes(&mut self) {
        let mut pending = Pendings::new();
        for inference in std::mem::take(&mut self.inferences) {
            let is_expression = changes_nothing(&inference)
                && inference.premises.iter().all(|premise| pending[*premise].is_expression);
            let is_command = is_command(&inference, &pending);
            pending.push(Pending { inference: Some(inference), is_expression, is_command });
        }
        let root = pending.last_idx();
        self.reshape(&mut pending, root, None);
    }

    /// `wanted` is the shape that the rule below needs, if it needs one.
    fn reshape(&mut self, pending: &mut Pendings, id: InferenceId, wanted: Option<Shape>) -> InferenceId {
        use BigRule::*;
        use Shape::{Both, Store, Value};
        let Pending { is_expression, is_command, .. } = pending[id];
        let Inference { rule, judgement, premises } =
            pending[id].inference.take().expect("an inference is a premise only once");
        let big = if let Ok(Rule::Big(big)) = rule { Some(big) } else { None };
        let shape = wanted.unwrap_or(match big {
            _ if is_command => Store,
            Some(Sequence | IfTrue | IfFalse) => Both,
            _ if is_expression => Value,
            _ => Both,
        });
        let starts_with_expression = premises.first().is_some_and(|first| pending[*first].is_expression);
        let (renamed, first, later) = match (shape, big) {
            (Store, Some(Sequence)) => (None, Some(Store), Some(Store)),
            (Store, _) => (None, Some(Value), Some(Store)),
            (Value, _) => (None, Some(Value), Some(Value)),
            (Both, Some(Skip)) => (Some(SkipWithStore), None, None),
            (Both, Some(Sequence)) => (Some(SequenceWithStore), Some(Both), Some(Both)),
            (Both, Some(Assign)) if is_command => (Some(AssignWithStore), Some(Value), None),
            (Both, Some(IfTrue | IfFalse)) if starts_with_expression => (None, Some(Value), Some(Both)),
            (Both, _) if is_expression && !is_command => {
                let both = shaped(&judgement, Both);
                pending[id].inference = Some(Inference { rule, judgement, premises });
                let value = self.reshape(pending, id, Some(Value));
                return self.infer(Ok(Rule::Big(ExpressionWithStore)), both, vec![value]);
            }
            (Both, _) => (None, None, None),
        };
        let shapes = std::iter::once(first).chain(std::iter::repeat(later));
        let premises = premises.into_iter().zip(shapes);
        let premises = premises.map(|(id, wanted)| with_room(|| self.reshape(pending, id, wanted))).collect();
        self.infer(renamed.map(Rule::Big).map_or(rule, Ok), shaped(&judgement, shape), premises)
    }
}

fn shaped(judgement: &Judgement, shape: Shape) -> Judgement {
    let Judgement::Evaluation { from, to, .. } = judgement else { unreachable!("these are big steps") };
    Judgement::Evaluation { environment: None, from: from.clone(), to: to.clone(), shape }
}

/// A snapshot leaves out the end of a large store, so the rule is asked too.
fn changes_nothing(inference: &Inference) -> bool {
    use BigRule::*;
    let Judgement::Evaluation { from, to, .. } = &inference.judgement else { return false };
    !matches!(inference.rule, Ok(Rule::Big(Assign | SetElement | Ref | Lock | Unlock | Await)))
        && to.as_ref().is_none_or(|to| Rc::ptr_eq(&from.store, &to.store))
}

fn is_command(inference: &Inference, pending: &Pendings) -> bool {
    use BigRule::*;
    let (Ok(Rule::Big(rule)), Judgement::Evaluation { to: Some(to), .. }) =
        (&inference.rule, &inference.judgement)
    else {
        return false;
    };
    let are_commands = |ids: &[InferenceId]| ids.iter().all(|id| pending[*id].is_command);
    to.term.is_skip()
        && match (rule, &*inference.premises) {
            (Skip | Sequence, parts) => are_commands(parts),
            (Assign | IfTrue | IfFalse | WhileTrue | WhileFalse, [first, rest @ ..]) => {
                pending[*first].is_expression && are_commands(rest) && (*rule != Assign || rest.is_empty())
            }
            _ => false,
        }
}

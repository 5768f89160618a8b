//! Derivations, whole or as far as they go.

use std::rc::Rc;

use crate::sheet::grammar::Grammar;
use crate::sheet::term::Term;
use crate::stack::with_room;

pub struct Proof {
    pub by: By,
    pub judgement: Term,
    /// The rule's side conditions, with terms for its metavariables.
    pub conditions: Vec<Term>,
    pub premises: Vec<Rc<Proof>>,
    pub is_ground: bool,
    /// Its inferences, with a shared one counted at each use.
    pub size: usize,
}

#[derive(Clone)]
pub enum By {
    /// With its place in the sheet.
    Rule(Rc<str>, usize),
    /// `→*`: no premises, or all the steps but the last and then the last.
    Steps,
    /// Why no rule gives the judgement.
    Nothing(String),
}

/// What stands in the place of a rule's name at a `→*`.
pub const STEPS: &str = "STEPS";

impl Proof {
    pub fn new(by: By, judgement: Term, conditions: Vec<Term>, premises: Vec<Rc<Proof>>) -> Rc<Self> {
        let is_ground = judgement.is_ground
            && conditions.iter().all(|it| it.is_ground)
            && premises.iter().all(|it| it.is_ground);
        let size = premises.iter().fold(1, |size: usize, premise| size.saturating_add(premise.size));
        Rc::new(Self { by, judgement, conditions, premises, is_ground, size })
    }

    /// The same derivation, with `change` made to each term that has variables.
    pub fn instantiated(self: &Rc<Self>, change: &mut dyn FnMut(&Term) -> Term) -> Rc<Self> {
        if self.is_ground {
            return Rc::clone(self);
        }
        let (judgement, conditions) =
            (change(&self.judgement), self.conditions.iter().map(&mut *change).collect());
        let premises =
            self.premises.iter().map(|premise| with_room(|| premise.instantiated(change))).collect();
        Self::new(self.by.clone(), judgement, conditions, premises)
    }

    /// Its premises as they are shown: for a `→*`, each of the steps.
    pub fn shown_premises(&self) -> Vec<&Proof> {
        if !matches!(self.by, By::Steps) {
            return self.premises.iter().map(|premise| &**premise).collect();
        }
        let prefixes =
            std::iter::successors(Some(self), |steps| steps.premises.first().map(|earlier| &**earlier));
        let mut steps: Vec<_> =
            prefixes.filter_map(|steps| steps.premises.last()).map(|step| &**step).collect();
        steps.reverse();
        steps
    }

    /// A step, the step that is its premise, and so on to the axiom.
    pub fn spine(&self) -> impl Iterator<Item = &Proof> {
        std::iter::successors(Some(self), |outer| {
            outer
                .premises
                .iter()
                .find(|premise| premise.judgement.kind == outer.judgement.kind)
                .map(|premise| &**premise)
        })
    }

    /// The names of the rules of a step, outermost first.
    pub fn rules(&self) -> Vec<Rc<str>> {
        self.spine()
            .filter_map(|step| if let By::Rule(name, _) = &step.by { Some(Rc::clone(name)) } else { None })
            .collect()
    }

    /// The parts that lead from a step's judgement to its redex.
    pub fn redex(&self, grammar: &Grammar) -> Vec<usize> {
        let subjects: Vec<_> = self.spine().map(|step| grammar.subject(&step.judgement)).collect();
        let inward =
            subjects.windows(2).map_while(|pair| pair[0].parts.iter().position(|part| part == pair[1]));
        self.judgement.form().map(|form| grammar.subject_position(form)).into_iter().chain(inward).collect()
    }

    /// Notes each rule that it uses.
    pub fn mark_rules(&self, is_used: &mut [bool]) {
        const MOST_VISITS: usize = 1_000;
        let mut pending = vec![self];
        for _ in 0..MOST_VISITS {
            let Some(proof) = pending.pop() else { return };
            if let By::Rule(_, number) = proof.by {
                is_used[number] = true;
            }
            pending.extend(proof.premises.iter().map(|premise| &**premise));
        }
    }
}

impl Drop for Proof {
    fn drop(&mut self) {
        with_room(|| self.premises.clear());
    }
}

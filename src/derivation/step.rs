//! The derivation of one small step: an axiom, under a congruence rule for each frame around the redex.

use std::rc::Rc;

use super::stepper::{Stepper, Stepping};
use super::{Derivation, Judgement, Path, Rule, State, room_among};
use crate::choices::Choices;
use crate::execution::Console;
use crate::semantics::Ending;
use crate::semantics::rule::SmallRule;
use crate::semantics::small::machine::Justification;
use crate::semantics::small::relation::Configuration;
use crate::semantics::term::{Detail, Form, Term};
use crate::semantics::world::World;
use crate::types::tree::Program;

/// Steps count from 1. If the run has no such step, gives how many it has and how it ends.
pub fn step<'a>(
    program: &'a Program,
    number: u64,
    seed: u64,
    choices: Choices,
    console: &mut dyn Console,
) -> Result<Derivation<'a>, (u64, Ending)> {
    let start = Configuration::start(program, Detail::Reading);
    let mut stepper = Stepper::new(program, start, Stepping { seed, max_steps: number }, console);
    stepper.choices = choices;
    loop {
        let before = (stepper.taken + 1 == number).then(|| stepper.current.world.clone());
        let step = stepper.advance().map_err(|standstill| (stepper.taken, standstill.ending))?;
        if let Some(before) = before {
            return Ok(derive(program, step, [&before, &stepper.current.world]));
        }
    }
}

fn derive<'a>(program: &'a Program, step: Justification, [before, after]: [&World; 2]) -> Derivation<'a> {
    let mut derivation = Derivation::new(program, before);
    let room = room_among(step.frames.len());
    let state =
        |term: &Term, world: &World| State { term: term.clone(), store: Rc::new(world.snapshot(room)) };
    let (mut from, mut to) = (state(&step.redex, before), state(&step.result, after));

    let mut premises = Vec::new();
    if let Some(between) = &step.after_guard {
        let (parts, truth) = (&step.redex.parts, Term::leaf(Form::Bool(true), step.redex.origin));
        let guard = Judgement::Steps { from: state(&parts[0], before), to: state(&truth, between) };
        let body = Judgement::Steps { from: state(&parts[1], between), to: to.clone() };
        let rule = Rule::Small(SmallRule::Steps);
        premises.extend([guard, body].map(|judgement| derivation.infer(Ok(rule), judgement, Vec::new())));
    }

    let path: Rc<[usize]> = step.frames.iter().map(|frame| frame.hole).collect();
    let mut conclude = |rule, from: &State, to: &State, depth| {
        let redex = Path { whole: Rc::clone(&path), start: depth };
        let judgement = Judgement::Step { from: from.clone(), to: to.clone(), redex };
        premises = vec![derivation.infer(Ok(Rule::Small(rule)), judgement, std::mem::take(&mut premises))];
    };
    conclude(step.axiom, &from, &to, path.len());
    for (depth, frame) in step.frames.iter().enumerate().rev() {
        from.term = frame.term.clone().with_part(frame.hole, from.term);
        to.term = frame.clone().fill(to.term);
        if let Some(rule) = frame.rule(program.dialect.variants) {
            conclude(rule, &from, &to, depth);
        }
    }
    derivation
}

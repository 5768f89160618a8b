//! The derivation of one small step: an axiom, under a congruence rule for each frame around the redex.

use super::{Derivation, Deriving, InferenceId};
use crate::derivation::trace::{Stepper, Stepping};
use crate::execution::Console;
use crate::render::notation::{Names, Phrase, Printer};
use crate::semantics::Ending;
use crate::semantics::rule::{Sheets, SmallRule};
use crate::semantics::small::machine::{Axiom, Justification};
use crate::semantics::small::relation::Configuration;
use crate::semantics::term::{Detail, Form, Term};
use crate::semantics::world::World;
use crate::types::tree::Program;

/// Steps count from 1. If the run has no such step, gives how many it has and how it ends.
pub fn step(
    program: &Program,
    number: u64,
    stepping: Stepping,
    deriving: Deriving,
    console: &mut dyn Console,
) -> Result<Derivation, (u64, Ending)> {
    let start = Configuration::start(program, Detail::Reading);
    let names = Names::new(program, &start.world);
    let mut stepper = Stepper::new(program, start, Stepping { max_steps: number, ..stepping }, console);
    loop {
        let before = (stepper.taken + 1 == number).then(|| stepper.current.world.clone());
        let justification = stepper.advance().map_err(|standstill| (stepper.taken, standstill.ending))?;
        if let Some(before) = before {
            let longest = deriving.longest_among(justification.frames.len());
            let writer = Writer {
                program,
                names,
                sheets: deriving.sheets,
                longest,
                derivation: Derivation::default(),
            };
            return Ok(writer.derive(&justification, &before, &stepper.current.world));
        }
    }
}

struct Writer<'a> {
    program: &'a Program,
    names: Names<'a>,
    sheets: Sheets,
    longest: usize,
    derivation: Derivation,
}

impl Writer<'_> {
    fn derive(mut self, step: &Justification, before: &World, after: &World) -> Derivation {
        let [before, after] = [before, after].map(|world| self.store(world));
        let (mut from, mut to) = (step.redex.clone(), step.result.clone());
        let mut premises = Vec::new();
        if let Axiom::Await(between) = &step.axiom {
            let (between, truth) = (self.store(between), Term::leaf(Form::Bool(true), from.origin));
            premises.push(self.infer(
                SmallRule::Steps,
                [(&from.parts[0], &before), (&truth, &between)],
                None,
                Vec::new(),
            ));
            premises.push(self.infer(
                SmallRule::Steps,
                [(&from.parts[1], &between), (&to, &after)],
                None,
                Vec::new(),
            ));
        }
        let axiom = SmallRule::axiom(step, self.program);
        let mut last = self.infer(axiom, [(&from, &before), (&to, &after)], Some(&[]), premises);
        let path: Vec<_> = step.frames.iter().map(|frame| frame.hole).collect();
        for (depth, frame) in step.frames.iter().enumerate().rev() {
            (from, to) = (frame.term.clone().with_part(frame.hole, from), frame.clone().fill(to));
            if let Some(rule) = SmallRule::congruence(frame, self.program) {
                last = self.infer(rule, [(&from, &before), (&to, &after)], Some(&path[depth..]), vec![last]);
            }
        }
        self.derivation
    }

    fn store(&mut self, world: &World) -> Phrase {
        self.derivation.legend.mention_store(Printer::new(&self.names).within(self.longest).store(world))
    }

    fn infer(
        &mut self,
        rule: SmallRule,
        [(from, before), (to, after)]: [(&Term, &Phrase); 2],
        redex: Option<&[usize]>,
        premises: Vec<InferenceId>,
    ) -> InferenceId {
        let printer = || Printer::new(&self.names).within(self.longest);
        let arrow = if rule == SmallRule::Steps { " →* " } else { " → " };
        let judgement = printer()
            .marked(from, redex)
            .with_store(before)
            .sign(arrow)
            .then(&printer().term(to).with_store(after));
        self.derivation.infer(rule.name(self.sheets), judgement, premises, Some(from.span()))
    }
}

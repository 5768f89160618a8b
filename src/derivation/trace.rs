//! One run by the small-step rules, configuration by configuration.

use super::Citation;
use super::stepper::{Standstill, Stepper, Stepping};
use crate::choices::Choices;
use crate::execution::Console;
use crate::semantics::Ending;
use crate::semantics::small::relation::Configuration;
use crate::semantics::term::{Detail, Term};
use crate::semantics::typing::{Preservation, Violation};
use crate::semantics::world::{Cells, Snapshot};
use crate::types::TypeId;
use crate::types::tree::Program;

/// How many bytes of a store, or of one cell, a stage is able to show.
pub const LONGEST_STORE: usize = 5_000;

/// One configuration of a trace.
pub struct Stage {
    /// How many steps came before it.
    pub number: u64,
    /// The rules of the step that led here, outermost first.
    pub rules: Vec<Citation>,
    /// The choices that picked that step.
    pub chosen: Vec<u32>,
    /// What that step printed.
    pub output: String,
    pub term: Term,
    pub store: Snapshot,
    /// Its type, if the trace is typed.
    pub typing: Option<Result<TypeId, Violation>>,
    /// The parts that lead from the term to the next redex.
    pub redex: Option<Vec<usize>>,
    /// On the last stage, why it is the last, and anything that was printed on the way out.
    pub ending: Option<(Ending, String)>,
}

/// The stages of a run, made as they are asked for, since a trace can be large.
pub struct Trace<'a> {
    stepper: Stepper<'a>,
    preservation: Option<Preservation<'a>>,
    /// The rules and the output of the last step.
    arrival: (Vec<Citation>, String),
    ending: Option<Ending>,
}

impl<'a> Trace<'a> {
    pub fn new(program: &'a Program, stepping: Stepping, console: &'a mut dyn Console) -> Self {
        Self::starting_at(program, Configuration::start(program, Detail::Reading), stepping, console)
    }

    pub fn starting_at(
        program: &'a Program,
        start: Configuration,
        stepping: Stepping,
        console: &'a mut dyn Console,
    ) -> Self {
        let stepper = Stepper::new(program, start, stepping, console);
        Self { stepper, preservation: None, arrival: Default::default(), ending: None }
    }

    pub fn choosing(mut self, choices: Choices) -> Self {
        self.stepper.choices = choices;
        self
    }

    pub fn choices(&self) -> &Choices {
        &self.stepper.choices
    }

    /// Makes it type every configuration.
    pub fn typed(self) -> Self {
        Self { preservation: Some(Preservation::new(self.program())), ..self }
    }

    pub fn program(&self) -> &'a Program {
        self.stepper.program
    }

    pub fn cells(&self) -> &Cells {
        &self.stepper.current.world.cells
    }

    /// How the run ended, once every stage has been taken.
    pub fn into_ending(self) -> Option<Ending> {
        self.ending
    }
}

impl Iterator for Trace<'_> {
    type Item = Stage;

    /// Takes the step that leaves a stage before giving it, since only that shows where its redex is.
    fn next(&mut self) -> Option<Stage> {
        if self.ending.is_some() {
            return None;
        }
        let (number, current) = (self.stepper.taken, &self.stepper.current);
        let (term, store) = (current.term.clone(), current.world.snapshot_of_each(LONGEST_STORE));
        let typing = self.preservation.as_mut().map(|preservation| preservation.type_of(current));
        let (rules, output) = std::mem::take(&mut self.arrival);
        let chosen = std::mem::take(&mut self.stepper.chosen);
        let (frames, ending) = match self.stepper.advance() {
            Ok(step) => {
                let variants = self.program().dialect.variants;
                self.arrival = (Citation::of_step(&step, variants), self.stepper.current.world.take_output());
                (Some(step.frames), None)
            }
            Err(Standstill { ending, frames, output }) => {
                self.ending = Some(ending.clone());
                (frames, Some((ending, output)))
            }
        };
        let redex = frames.map(|frames| frames.iter().map(|frame| frame.hole).collect());
        Some(Stage { number, rules, chosen, output, term, store, typing, redex, ending })
    }
}

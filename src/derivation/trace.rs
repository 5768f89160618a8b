//! One run by the small-step rules, configuration by configuration.

use crate::execution::Console;
use crate::render::notation::{Names, Phrase, Printer};
use crate::semantics::live::Live;
use crate::semantics::retype::Retyper;
use crate::semantics::rule::{Sheets, SmallRule};
use crate::semantics::small::cursor::{Cursor, Frame};
use crate::semantics::small::machine::{Justification, Machine};
use crate::semantics::small::relation::Configuration;
use crate::semantics::term::{Detail, Term};
use crate::semantics::{Ending, Halt};
use crate::source::Span;
use crate::types::tree::Program;

#[derive(Clone, Copy)]
pub struct Stepping {
    pub sheets: Sheets,
    /// Picks among threads and the sides of choices.
    pub seed: u64,
    pub max_steps: u64,
}

/// The steps inside one `await` are not shown, so it may take this many even under a lower limit.
const LONGEST_AWAIT: u64 = 1_000_000;

/// Takes the steps.
pub struct Stepper<'a> {
    pub program: &'a Program,
    pub current: Configuration,
    pub taken: u64,
    max_steps: u64,
    live: Live<'a>,
}

/// Why there is no next step, and the frames around the redex that could not take one.
pub struct Standstill {
    pub ending: Ending,
    frames: Option<Vec<Frame>>,
    /// What an `await` printed before it failed.
    output: String,
}

impl<'a> Stepper<'a> {
    pub fn new(
        program: &'a Program,
        start: Configuration,
        stepping: Stepping,
        console: &'a mut dyn Console,
    ) -> Self {
        Self {
            program,
            current: start,
            taken: 0,
            max_steps: stepping.max_steps,
            live: Live::new(console, stepping.seed),
        }
    }

    /// Steps one of the threads that are not blocked.
    pub fn advance(&mut self) -> Result<Justification, Standstill> {
        let standstill = |ending| Standstill { ending, frames: None, output: String::new() };
        let mut redexes = self.current.redexes(self.program.dialect.variants);
        if redexes.is_empty() {
            return Err(standstill(
                Halt::unless_raised(self.current.term.clone())
                    .map_or_else(Ending::from, |_| Ending::Finished),
            ));
        }
        if self.taken == self.max_steps {
            return Err(standstill(Ending::OutOfSteps(self.max_steps)));
        }
        self.live.random.shuffle(&mut redexes);
        for redex in &redexes {
            match self.step(redex.clone()) {
                Err(Halt::Blocked) => {}
                Err(halt) => {
                    let output = self.current.world.take_output();
                    return Err(Standstill {
                        ending: halt.into(),
                        frames: Some(redex.frames.clone()),
                        output,
                    });
                }
                Ok(justification) => return Ok(justification),
            }
        }
        Err(standstill(Halt::Deadlock(redexes.iter().map(|redex| redex.focus.span()).collect()).into()))
    }

    fn step(&mut self, mut cursor: Cursor) -> Result<Justification, Halt> {
        self.live.budget = self.max_steps.max(LONGEST_AWAIT);
        let justification = Machine::new(self.program, &mut self.current.world, &mut self.live)
            .justified_step(&mut cursor)?;
        self.current.term = cursor.into_term();
        self.taken += 1;
        Ok(justification)
    }
}

/// One configuration of a trace, in words.
pub struct Stage {
    /// How many steps came before it.
    pub number: u64,
    /// The rules of the step that led here, outermost first.
    pub rules: Vec<&'static str>,
    /// What that step printed.
    pub output: String,
    /// With the next redex marked.
    pub term: Phrase,
    pub store: Phrase,
    /// The store again: each location's name, and what it holds.
    pub contents: Vec<(String, String)>,
    pub typing: Option<Typing>,
    /// The place in the source that the next redex comes from.
    pub redex: Option<Span>,
    /// On the last stage, why it is the last, and anything that was printed on the way out.
    pub last_words: Option<(String, String)>,
}

pub struct Typing {
    /// Each location's name and type.
    pub locations: Vec<(String, String)>,
    /// `None` if the configuration has no type.
    pub ty: Option<String>,
}

/// The stages of a run, made as they are asked for, since a trace can be large.
pub struct Trace<'a> {
    stepper: Stepper<'a>,
    names: Names<'a>,
    sheets: Sheets,
    retyper: Option<Retyper>,
    abbreviates: bool,
    /// The rules and the output of the last step.
    arrival: (Vec<&'static str>, String),
    ending: Option<Ending>,
}

// In bytes. A store is always cut short here, and a term unless the trace is `unabridged`.
const LONGEST_STORE: usize = 5_000;
const LONGEST_TERM: usize = 5_000;

/// Around a redex that lies deeper than this, only the nearest frames are shown.
const DEEPEST_REDEX: usize = 200;
const NEAREST_FRAMES: usize = 8;

impl<'a> Trace<'a> {
    pub fn new(
        program: &'a Program,
        stepping: Stepping,
        shows_types: bool,
        console: &'a mut dyn Console,
    ) -> Self {
        let start = Configuration::start(program, Detail::Reading);
        Self {
            retyper: shows_types.then(|| Retyper::new(program)),
            ..Self::from(program, start, stepping, console)
        }
    }

    pub fn from(
        program: &'a Program,
        start: Configuration,
        stepping: Stepping,
        console: &'a mut dyn Console,
    ) -> Self {
        let names = Names::new(program, &start.world);
        let stepper = Stepper::new(program, start, stepping, console);
        Self {
            stepper,
            names,
            sheets: stepping.sheets,
            retyper: None,
            abbreviates: true,
            arrival: Default::default(),
            ending: None,
        }
    }

    /// Makes it write every term in full, however large.
    pub fn unabridged(&mut self) -> &mut Self {
        self.abbreviates = false;
        self
    }

    /// The program's datatypes, which the terms of a trace leave out.
    pub fn declarations(&self) -> Phrase {
        Printer::new(&self.names).datatypes(self.names.types.datatypes.indices())
    }

    /// How the run ended, once every stage has been taken.
    pub fn into_ending(self) -> Option<Ending> {
        self.ending
    }

    /// All of a stage but its term, which waits for the next step to show where the redex is.
    fn describe(&mut self) -> Stage {
        let (names, current) = (&self.names, &self.stepper.current);
        let printer = || Printer::new(names).within(LONGEST_STORE);
        let slots = || {
            current.world.store.slots().map(|(location, slot)| (names.location(location).into_owned(), slot))
        };
        let mutexes = current.world.locked.iter().map(|mutex| (format!("lock {mutex}"), "locked".to_owned()));
        let typing = self.retyper.as_mut().map(|retyper| Typing {
            ty: retyper.configuration(current).ok().map(|ty| names.type_in(&retyper.types, ty)),
            locations: slots().map(|(name, slot)| (name, names.ty(slot.ty))).collect(),
        });
        let (rules, output) = std::mem::take(&mut self.arrival);
        Stage {
            number: self.stepper.taken,
            rules,
            output,
            term: Phrase::default(),
            store: printer().store(&current.world),
            contents: slots()
                .map(|(name, slot)| (name, printer().slot(slot).text().to_owned()))
                .chain(mutexes)
                .collect(),
            typing,
            redex: None,
            last_words: None,
        }
    }

    /// A term that grows at every step would make the trace quadratic, so only so much is shown around its redex.
    fn phrase(&self, term: &Term, path: Option<&[usize]>) -> Phrase {
        let printer = Printer::new(&self.names);
        match path.filter(|path| path.len() > DEEPEST_REDEX) {
            _ if !self.abbreviates => printer.marked(term, path),
            None => printer.within(LONGEST_TERM).marked(term, path),
            Some(path) => {
                let (outer, inner) = path.split_at(path.len() - NEAREST_FRAMES);
                let near = printer.within(LONGEST_TERM).marked(part_at(term, outer), Some(inner));
                Phrase::default().sign("… ").then(&near).sign(" …")
            }
        }
    }

    fn last_words(&self, ending: &Ending, term: &Term) -> String {
        let steps = format!("{} step{}", self.stepper.taken, if self.stepper.taken == 1 { "" } else { "s" });
        match ending {
            Ending::Finished => format!("a value, after {steps}"),
            Ending::Failed(failure) if term.is_raise() => {
                format!("an exception, after {steps}: {}", failure.cause.text())
            }
            Ending::Failed(failure) => format!("an error, after {steps}: {}", failure.cause.text()),
            Ending::Stuck(_) => format!("stuck, after {steps}: this is no value, and no rule applies"),
            Ending::OutOfSteps(_) | Ending::EndlessAwait => format!("stopped at the limit, after {steps}"),
        }
    }
}

impl Iterator for Trace<'_> {
    type Item = Stage;

    fn next(&mut self) -> Option<Stage> {
        if self.ending.is_some() {
            return None;
        }
        let (mut stage, term, program) =
            (self.describe(), self.stepper.current.term.clone(), self.stepper.program);
        let frames = match self.stepper.advance() {
            Ok(step) => {
                let congruences =
                    step.frames.iter().filter_map(|frame| SmallRule::congruence(frame, program));
                let rules =
                    congruences.chain([SmallRule::axiom(&step, program)]).map(|rule| rule.name(self.sheets));
                self.arrival = (rules.collect(), self.stepper.current.world.take_output());
                Some(step.frames)
            }
            Err(Standstill { ending, frames, output }) => {
                stage.last_words = Some((self.last_words(&ending, &term), output));
                self.ending = Some(ending);
                frames
            }
        };
        let path: Option<Vec<_>> = frames.map(|frames| frames.iter().map(|frame| frame.hole).collect());
        let redex = path.as_ref().map(|path| part_at(&term, path));
        stage.redex = redex.map(|redex| redex.span());
        stage.term = self.phrase(&term, path.as_deref());
        Some(stage)
    }
}

fn part_at<'a>(term: &'a Term, path: &[usize]) -> &'a Term {
    path.iter().fold(term, |term, hole| &term.parts[*hole])
}

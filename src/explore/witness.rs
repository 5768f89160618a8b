//! Turns a way through the graph into the choices that make `l3 step` follow it.
//!
//! An edge stands for many small steps, and between them other threads could have stepped. So the way is taken
//! again, noting where each step happens, and a plain run then follows those places.

use super::graph::{Graph, StateId};
use super::recorder::Taken;
use super::reduction::take_local_steps;
use crate::choices::{self, Route};
use crate::semantics::Operation;
use crate::semantics::small::axioms;
use crate::semantics::small::cursor::Frame;
use crate::semantics::small::relation::{Configuration, Replay, Successor};
use crate::semantics::term::{Detail, Form};
use crate::types::tree::Program;

/// A longer list would not fit on a command line.
const MOST_CHOICES: usize = 50_000;
const MOST_STEPS: usize = 1_000_000;
const LONGEST_AWAIT: u64 = 50_000_000;

/// Where a step happens, and the picks inside it.
#[derive(PartialEq)]
struct Place {
    holes: Vec<usize>,
    picks: Route,
}

pub struct Retracer<'a, 'b> {
    pub program: &'a Program,
    pub input: &'a mut Replay<'b>,
    pub is_reduced: bool,
}

impl Retracer<'_, '_> {
    /// The graph must be of terms with their ascriptions, as a trace's are. `None` if the run is too long.
    pub fn choices(&mut self, graph: &Graph, end: StateId) -> Option<Vec<u32>> {
        let places = self.places(graph, end)?;
        let (mut run, mut numbers) = (Configuration::start(self.program, Detail::Reading), Vec::new());
        for place in places {
            let next = match self.only_step(run) {
                Ok(next) => Some(next),
                Err(current) => {
                    let (routes, mut successors) = self.successors(&current)?;
                    let at =
                        routes.iter().zip(&successors).position(|step| Place::of(step.0, step.1) == place)?;
                    numbers.extend(choices::picking(&routes[at], &routes));
                    if let Successor::Next(next, _) = successors.swap_remove(at) { Some(next) } else { None }
                }
            };
            let Some(next) = next.filter(|_| numbers.len() <= MOST_CHOICES) else { break };
            run = next;
        }
        (numbers.len() <= MOST_CHOICES).then_some(numbers)
    }

    /// Each small step of the way, up to the last at which there could be another.
    fn places(&mut self, graph: &Graph, end: StateId) -> Option<Vec<Place>> {
        let (mut places, mut needed) = (Vec::new(), 0);
        let (mut current, mut way) =
            (Configuration::start(self.program, Detail::Reading), graph.way_to(end).into_iter());
        loop {
            let mut steps = places.len();
            let observer = &mut |step: &Taken, _: &mut _| {
                steps += 1;
                if steps <= MOST_STEPS {
                    places.push(Place { holes: holes(step.all_frames()), picks: Route::new() });
                }
                if !step.around.is_empty() || matches!(step.redex.form, Form::Parallel(_)) {
                    needed = steps;
                }
            };
            if self.is_reduced {
                current = take_local_steps(current, self.program, self.input, &mut { u64::MAX }, observer);
            }
            let Some(edge) = way.next() else { break };
            let (routes, mut successors) = self.successors(&current)?;
            let at = edge - graph.leaving(graph.edges[edge].from).start;
            let Some(route) = routes.get(at) else { break };
            places.push(Place::of(route, &successors[at]));
            needed = steps + 1;
            let Successor::Next(next, _) = successors.swap_remove(at) else { break };
            current = next;
        }
        places.truncate(needed);
        (needed <= MOST_STEPS).then_some(places)
    }

    fn successors(&mut self, current: &Configuration) -> Option<(Vec<Route>, Vec<Successor>)> {
        Some(current.successors(self.program, self.input, &mut { LONGEST_AWAIT }).ok()?.into_iter().unzip())
    }

    /// Takes a step that has no rival in place, since a copy of the store can be large.
    fn only_step(&mut self, mut run: Configuration) -> Result<Configuration, Box<Configuration>> {
        let mut redexes = run.redexes(self.program.dialect.variants);
        let Some(mut cursor) = redexes.pop().filter(|only| redexes.is_empty() && !only.focus.has_premises())
        else {
            return Err(Box::new(run));
        };
        let (program, term) = (self.program, &cursor.focus);
        match axioms::contract(Operation { program, world: &mut run.world, input: self.input, term }) {
            Ok((_, result)) => cursor.focus = result,
            Err(_) => return Err(Box::new(run)),
        }
        Ok(Configuration { term: cursor.into_term(), ..run })
    }
}

impl Place {
    fn of(route: &Route, successor: &Successor) -> Self {
        let frames = match successor {
            Successor::Next(_, step) => &step.frames,
            Successor::Failed(.., redex) | Successor::Hangs(redex) | Successor::Spins(redex) => &redex.frames,
        };
        Self { holes: holes(frames.iter()), picks: route[1..].to_vec() }
    }
}

/// The side that is taken at each `||` and at each operator, which is all that tells two threads apart.
fn holes<'a>(frames: impl Iterator<Item = &'a Frame>) -> Vec<usize> {
    let may_fork =
        |frame: &&Frame| matches!(frame.term.form, Form::Parallel(_)) || frame.term.form.is_operator();
    let outside_choices = frames.take_while(|frame| !matches!(frame.term.form, Form::Choice(_)));
    outside_choices.filter(may_fork).map(|frame| frame.hole).collect()
}

//! A run of a nondeterministic program, told as the number that it picks at each branch: `--choose 1,2,1`.
//!
//! Each step that a configuration can take has a route, such as "the second thread, then the first side of its
//! `(+)`". A part of the route takes a number only if another step differs there:
//!
//! ```text
//! a || (b (+) c)         routes  1 and 2,1 and 2,2        c is picked by `2,2`
//! blocked || (b (+) c)   routes        2,1 and 2,2        c is picked by `2`
//! ```

use std::collections::BTreeSet;
use std::fmt;

/// Its numbers count from 1. None of a configuration's routes is the start of another.
pub type Route = Vec<u32>;

#[derive(Clone, Default)]
pub struct Choices {
    numbers: Vec<u32>,
    used: usize,
}

/// A number that picks nothing.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Misfit {
    /// Its place in the list, from 1.
    place: usize,
    number: u32,
    open: Vec<u32>,
}

impl Choices {
    pub fn new(numbers: Vec<u32>) -> Self {
        Self { numbers, used: 0 }
    }

    pub fn unused(&self) -> &[u32] {
        &self.numbers[self.used..]
    }

    /// The position of the route that is picked, and the numbers that it took. Chance goes on where they run out.
    pub fn pick(
        &mut self,
        routes: &[Route],
        random: &mut fastrand::Rng,
    ) -> Result<(usize, Vec<u32>), Misfit> {
        let (mut start, first) = (Route::new(), self.used);
        loop {
            if let Some(picked) = routes.iter().position(|route| *route == start) {
                return Ok((picked, self.numbers[first..self.used].to_vec()));
            }
            let open = open_after(routes, &start);
            start.push(match (&*open, self.unused()) {
                ([only], _) => *only,
                (_, []) => open[random.u32(..open.len() as u32) as usize],
                (_, &[number, ..]) => {
                    self.used += 1;
                    if !open.contains(&number) {
                        return Err(Misfit { place: self.used, number, open });
                    }
                    number
                }
            });
        }
    }
}

/// The numbers that pick one of the routes.
pub fn picking(route: &Route, routes: &[Route]) -> Vec<u32> {
    let branches = (0..route.len()).filter(|&depth| open_after(routes, &route[..depth]).len() > 1);
    branches.map(|depth| route[depth]).collect()
}

/// The routes of steps that are simply numbered.
pub fn in_order(steps: usize) -> Vec<Route> {
    (1..=steps as u32).map(|number| vec![number]).collect()
}

/// `1,2,1`
pub fn spelled(numbers: &[u32]) -> String {
    numbers.iter().map(u32::to_string).collect::<Vec<_>>().join(",")
}

fn open_after(routes: &[Route], start: &[u32]) -> Vec<u32> {
    let next = routes.iter().filter_map(|route| route.strip_prefix(start)?.first().copied());
    next.collect::<BTreeSet<_>>().into_iter().collect()
}

impl fmt::Display for Misfit {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let (last, others) = self.open.split_last().expect("a branch has two ways or more");
        let (Self { place, number, .. }, others) = (self, spelled(others).replace(',', ", "));
        write!(formatter, "choice {place} is {number}, but only {others} or {last} can step there")
    }
}

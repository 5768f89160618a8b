//! Range analysis: an interval for each int in the program, and the checks that this makes needless.
//!
//! ```text
//! r0 = new_array(256, 0)                       r0 = new_array(256, 0)
//! r2 = checked_remainder(r1, 256)              r2 = remainder(r1, 256)         r1 is not negative
//! require(in_bounds(r0, r2))             ⟹     r3 = multiply(r2, 3)
//! r3 = checked_multiply(r2, 3)                 set_element(r0, r2, r3)         two bytes are enough for each
//! set_element(r0, r2, r3)
//! ```
//!
//! Inside a function it follows order and branches. Parameters, results, globals and the heap have one interval
//! each for the whole run, the heap's by flow class, so threads and transactions need no care. It assumes that
//! every call is known. It removes only a check that cannot fail. The method is that of Cousot and Cousot, "Static
//! determination of dynamic properties of programs" (1976).

mod function;
mod rewrite;
mod state;
mod summaries;

use index_vec::IndexVec;

use self::function::Solver;
use self::summaries::Summaries;
use super::{FunctionId, Program};

/// How often the average function may be analysed. Beyond that, nothing is assumed from one function to another.
const ROUNDS: usize = 24;
const LEAST_BUDGET: usize = 100_000;

pub fn remove_needless_checks(program: &mut Program) {
    let mut solvers: IndexVec<FunctionId, _> = program.functions.iter_enumerated().map(Solver::new).collect();
    let mut summaries = Summaries::new(program);
    let mut findings: IndexVec<FunctionId, _> = solvers.iter().map(|_| Default::default()).collect();
    let mut budget = LEAST_BUDGET + ROUNDS * program.functions.iter().map(|it| it.size()).sum::<usize>();
    while let Some(id) = summaries.next_stale() {
        findings[id] = solvers[id].solve(&summaries);
        summaries.learn(id, &findings[id].accesses);
        budget = budget.checked_sub(program.functions[id].size()).unwrap_or_else(|| {
            summaries.give_up(program);
            usize::MAX
        });
    }
    program.elements = summaries.elements();
    program.functions.iter_mut().zip(findings).for_each(|(function, found)| rewrite::apply(function, found));
}

//! Optimisations on Core, and the order in which they run.

mod bounds;
mod dead_code;
mod extract;
mod flatten_refs;
mod fold;
mod inline;
mod loops;
mod modulo_cons;
mod outline;
mod parts;
mod simplify;
mod specialise;
#[cfg(all(test, feature = "native"))]
mod tests;
mod unbox;
mod uncurry;
mod unroll;
mod untuple;

use crate::core::Program;

/// No function is given more parameters than this by uncurrying or flattening.
const MOST_PARAMETERS: usize = 12;

/// A named change to a program.
pub type Pass = (&'static str, fn(&mut Program));

/// What is done while functions are still values.
pub const HIGHER_ORDER: &[Pass] = &[
    // Turns `let f = fn …` into a known function, which every later pass looks for.
    ("simplify", simplify::simplify),
    // Before loops, since a curried function's recursive call is not yet a tail call of itself.
    ("raise arity", raise_arity),
    ("make loops", loops::make_loops),
    // After loops, which deal with tail recursion more simply.
    ("hoist static arguments", specialise::hoist_static_arguments),
    // Both passes leave functions that are no longer recursive. The first round inlines them, and the
    // second the arguments that they turn out to call.
    ("simplify", simplify::simplify),
    ("simplify", simplify::simplify),
    // Inlining splits flow classes, and the smaller ones can agree on more.
    ("raise arity", raise_arity),
    // After inlining, which takes calls out of loops; and while an array at the top level is still a variable.
    ("hoist bounds checks", bounds::hoist_bounds_checks),
    ("simplify", simplify::simplify),
];

/// What is done after closure conversion, which has made every call a known one.
pub const FIRST_ORDER: &[Pass] = &[
    // Moves closures' code into the functions that dispatch on them.
    ("simplify", simplify::simplify),
    // A closure that ends by calling another of its class now calls that function again.
    ("make loops", loops::make_loops),
    ("simplify", simplify::simplify),
    // After all inlining, since a ref that is passed to a function must be an object.
    ("flatten refs", flatten_refs::flatten_refs),
    // After all inlining, which turns returns into jumps.
    ("unbox", unbox::unbox),
    ("simplify", simplify::simplify),
    // After unboxing, which removes some objects, and before unrolling, which would hide its pattern.
    ("make loops modulo cons", modulo_cons::make_loops_modulo_cons),
    // Last, so that it judges functions by their final size.
    ("unroll", unroll::unroll),
];

/// What is done last, and at every level. Simplifying would undo it.
pub const FINAL: &[Pass] = &[("outline", outline::outline)];

pub fn run(program: &mut Program, passes: &[Pass]) {
    for (name, pass) in passes {
        pass(program);
        program.assert_valid_after(name);
    }
}

/// Each round deals with one more argument or one more level of tuples.
fn raise_arity(program: &mut Program) {
    for _ in 0..MOST_PARAMETERS {
        let changes = [untuple::untuple, uncurry::uncurry].map(|raise| {
            let changed = raise(program);
            if changed {
                simplify::simplify(program);
            }
            changed
        });
        if !changes.contains(&true) {
            break;
        }
    }
}

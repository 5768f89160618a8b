//! How large a program may be. `docs/limits.md` states these figures for users.

/// Bytes in a source file.
pub const FILE_SIZE: usize = 32 << 20;
/// Words and symbols in a program.
pub const TOKENS: usize = 4_000_000;
/// Brackets, bodies and prefix operators inside one another.
pub const NESTING: usize = 10_000;
/// Links in a chain of `let`s, `;`s, `else if`s or operators, counting the chains around it.
pub const CHAIN: usize = 400_000;
/// Digits in an integer literal.
pub const DIGITS: usize = 100_000;
/// Components, fields or constructors in one type.
pub const TYPE_WIDTH: usize = 500_000;
/// Parts of a type when it is written out in full.
pub const TYPE_SIZE: usize = 1_000_000;
/// Instances of datatypes with parameters, and of polymorphic bindings after the first of each.
pub const INSTANCES: usize = 100_000;
/// Expressions, patterns and parts of types in those instances.
pub const INSTANCE_PARTS: usize = 5_000_000;
/// Steps spent comparing types, in a whole program.
pub const INFERENCE_STEPS: usize = 50_000_000;
/// Steps spent looking for a value that one `case` misses.
pub const EXHAUSTIVENESS_STEPS: usize = 20_000_000;
/// Steps spent looking for the unreachable arms of one `case`, before giving up in silence.
pub const REDUNDANCY_STEPS: usize = 2_000_000;
/// Bytes of text that are checked again, to try out the suggestions for one program.
/// Nearly all that a fuzzer writes is broken, so it would spend its time on little else.
pub const REPAIR_WORK: usize = if cfg!(fuzzing) { 30_000 } else { 1_000_000 };
/// Errors reported in one run. As many warnings are.
pub const DIAGNOSTICS: usize = 50;

/// Writes a limit as people do: `10,000`.
pub fn figure(limit: usize) -> String {
    match limit {
        0..1000 => limit.to_string(),
        _ => format!("{},{:03}", figure(limit / 1000), limit % 1000),
    }
}

/// `1 line`, or `1,200 lines`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{} {noun}{}", figure(count), if count == 1 { "" } else { "s" })
}

//! What the lexer and the parser make of a text as a whole.

/// How far a tree can be trusted, best first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verdict {
    Sound,
    /// There were errors, but each has one evident fix, and the tree is that of the fixed text.
    Repaired,
    /// The text stops in the middle of something, and more of it could make a program.
    Unfinished,
    Broken,
    /// The text is past a limit, and the tree is empty.
    Abandoned,
}

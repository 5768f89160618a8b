//! The formal rules, run on the source-level tree.

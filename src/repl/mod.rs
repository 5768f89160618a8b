//! The interactive loop.

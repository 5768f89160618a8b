//! From Flat to machine code.

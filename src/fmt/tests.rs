//! Properties of the formatter.

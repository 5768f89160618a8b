//! Optimisations on Core.

//! Core: the optimiser's IR.

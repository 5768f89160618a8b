//! Flat: the back ends' IR.

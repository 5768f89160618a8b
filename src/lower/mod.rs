//! From the typed tree to Core.

//! `l3 lsp`, driven over standard input and output.

mod capabilities;
mod features;
mod protocol;
mod rename;
mod session;

//! Rule sheets: `l3 sheet`, `--sheet`, `l3 verify` and `l3 theorems`.

mod bounds;
mod commands;
mod reading;
mod search;

//! The choices, made outside a program, that change what it means.

use num_bigint::BigInt;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Dialect {
    pub ints: Ints,
    pub variants: Variants,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Ints {
    /// 64 bits; a result out of range stops the program.
    #[default]
    Checked,
    /// All of ℤ.
    Big,
}

/// The alternative rules that `--variant` selects. They combine freely.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Variants {
    pub call_by_name: bool,
    pub right_to_left: bool,
    pub any_order: bool,
    pub assign_value: bool,
    pub implicit_deref: bool,
}

/// A store cell as `--store` gives it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CellSetting {
    pub name: String,
    pub value: Literal,
}

/// What a store cell starts with.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Literal {
    Int(BigInt),
    Bool(bool),
}

//! What the rules are called. `docs/rules.md` states each of them.

/// Whose names, and whose big-step rules, to follow.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Sheets {
    /// The L3 and L1 sheets: TAPP, OP1, APL; big steps have environments
    #[default]
    #[value(alias = "ufrgs")]
    L3,
    /// The Verona sheets: app, op1, B-App-CBV; big steps substitute
    Verona,
}

/// Stands in the place of a rule's name where no rule applies.
pub const FAILS: &str = "FAILS";

/// Declares a family of rules, each with its name and, if that differs, its name on the Verona sheets.
/// Every family has a rule for each operator.
macro_rules! rules {
    ($(#[$about:meta])* $family:ident: $($rule:ident = $name:literal $(| $verona:literal)?,)*) => {
        $(#[$about])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum $family { $($rule,)* }

        impl $family {
            #[cfg(test)]
            pub(super) const ALL: &[Self] = &[$(Self::$rule,)*];

            pub fn name(self, sheets: super::Sheets) -> &'static str {
                let names: &[&str] = match self { $(Self::$rule => &[$name $(, $verona)?],)* };
                names[if sheets == super::Sheets::L3 { 0 } else { names.len() - 1 }]
            }

            fn of_operator(form: &Form) -> Option<Self> {
                use crate::types::tree::{Arithmetic, Comparison};
                Some(match form {
                    Form::Arithmetic(Arithmetic::Add) => Self::Add,
                    Form::Arithmetic(Arithmetic::Subtract) => Self::Subtract,
                    Form::Arithmetic(Arithmetic::Multiply) => Self::Multiply,
                    Form::Arithmetic(Arithmetic::Divide) => Self::Divide,
                    Form::Arithmetic(Arithmetic::Remainder) => Self::Remainder,
                    Form::Compare(Comparison::Equal) => Self::Equal,
                    Form::Compare(Comparison::NotEqual) => Self::NotEqual,
                    Form::Compare(Comparison::Less) => Self::Less,
                    Form::Compare(Comparison::LessOrEqual) => Self::LessOrEqual,
                    Form::Compare(Comparison::Greater) => Self::Greater,
                    Form::Compare(Comparison::GreaterOrEqual) => Self::GreaterOrEqual,
                    Form::Concatenate => Self::Concatenate,
                    _ => return None,
                })
            }
        }
    };
}

mod big;
mod small;
mod typing;

pub use big::BigRule;
pub use small::SmallRule;
pub use typing::TypingRule;

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    /// The names in the first two columns of the tables under a heading of the manual.
    fn documented(heading: &str) -> BTreeSet<&'static str> {
        let manual = include_str!("../../../docs/rules.md");
        let section = manual.split("\n## ").find(|section| section.starts_with(heading)).unwrap();
        let cells =
            section.lines().filter(|line| line.starts_with("| `")).flat_map(|row| row.split(" | ").take(2));
        cells.flat_map(|cell| cell.split('`').skip(1).step_by(2)).collect()
    }

    fn printed<R: Copy>(rules: &[R], name: fn(R, Sheets) -> &'static str) -> BTreeSet<&'static str> {
        rules.iter().flat_map(|rule| [Sheets::L3, Sheets::Verona].map(|sheets| name(*rule, sheets))).collect()
    }

    #[test]
    fn the_manual_lists_exactly_the_rules_that_can_be_printed() {
        assert_eq!(documented("Typing rules"), printed(TypingRule::ALL, TypingRule::name));
        assert_eq!(documented("Small-step rules"), printed(SmallRule::ALL, SmallRule::name));
        assert_eq!(documented("Big-step rules"), printed(BigRule::ALL, BigRule::name));
    }
}

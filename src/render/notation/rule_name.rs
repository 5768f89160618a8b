//! A rule's name, as it stands beside a bar or after an arrow.

use std::fmt;
use std::rc::Rc;

use super::phrase::{Phrase, Style};
use crate::derivation::Citation;
use crate::semantics::rule::RuleSet;

#[derive(Clone, PartialEq, Eq)]
pub struct RuleName {
    pub text: Rc<str>,
    pub is_on_a_sheet: bool,
}

impl RuleName {
    pub fn cited(citation: Citation, set: RuleSet) -> Self {
        let (text, is_on_a_sheet) = citation.name(set);
        Self { text: text.into(), is_on_a_sheet }
    }

    /// Explains the mark of a rule that is on no sheet.
    pub fn footnote() -> Phrase {
        Phrase::of("† ", Style::Sign).with("on no sheet", Style::Prose)
    }
}

impl<T: Into<Rc<str>>> From<T> for RuleName {
    fn from(text: T) -> Self {
        Self { text: text.into(), is_on_a_sheet: true }
    }
}

impl fmt::Display for RuleName {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{}{}", self.text, if self.is_on_a_sheet { "" } else { "†" })
    }
}

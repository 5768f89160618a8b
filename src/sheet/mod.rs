//! Runs a rule sheet: a text with a grammar, judgements, rules and theorems. It knows nothing of L3, and does no I/O.
//!
//! ```text
//! text ─ load ─▶ Sheet ─┬─ query ─ search ─▶ proofs ─ run ─▶ traces, graphs
//!                       ├─ verify       what someone else derived
//!                       └─ theorems     instances, and counterexamples
//! ```

#![expect(clippy::result_large_err, reason = "a diagnostic is returned once, and is not worth a box")]

// Terms, and their text.
pub mod grammar;
pub mod limits;
pub mod term;
pub mod text;
pub mod token;

// Rules.
pub mod built_in;
mod family;
mod load;
mod rule;
mod schema;

// What is done with them.
pub mod query;
pub mod run;
pub mod search;
pub mod theorems;
pub mod verify;

use std::rc::Rc;

use family::{Family, Theorem};
use grammar::Grammar;
use index_vec::IndexVec;
pub use load::{Document, Figure, Heading, Refusal, Report, load};
use term::{FormId, SortId, Term};

use crate::source::Source;

pub struct Sheet {
    pub grammar: Grammar,
    pub judgements: Vec<Judgement>,
    pub rules: Vec<Family>,
    pub theorems: Vec<Theorem>,
    pub text: Text,
    relations: IndexVec<FormId, search::Relation>,
    /// What stands for a term of each sort that could be any.
    smallest: IndexVec<SortId, Option<Term>>,
}

pub struct Judgement {
    pub name: String,
    pub form: FormId,
    pub holes: Vec<SortId>,
}

/// What a sheet was made of, for typesetting it.
pub struct Text {
    /// Its ancestors, and then itself.
    pub documents: Vec<Document>,
    /// The rules and theorems that are in force.
    pub figures: Vec<(Rc<Source>, Figure)>,
}

impl Sheet {
    fn new(
        grammar: Grammar,
        judgements: Vec<Judgement>,
        rules: Vec<Family>,
        theorems: Vec<Theorem>,
        text: Text,
    ) -> Self {
        let relations =
            grammar.forms.indices().map(|form| search::Relation::new(&grammar, &rules, form)).collect();
        Self { smallest: grammar.smallest_terms(), grammar, judgements, rules, theorems, text, relations }
    }

    /// From a built-in sheet's name, or from a text that loads without a warning.
    #[cfg(any(test, fuzzing))]
    pub fn of(text: &str, variants: &[&str]) -> Self {
        let source = built_in::source(text).unwrap_or_else(|| Source::new("test.sheet", text));
        let variants: Vec<_> = variants.iter().map(|variant| variant.to_string()).collect();
        let mut report = Report::default();
        let sheet = load(source, &variants, &mut |_, name| Err(name.into()), &mut report);
        let messages: String =
            report.diagnostics.iter().map(|(source, it)| it.render(source, false)).collect();
        assert!(messages.is_empty(), "{messages}");
        sheet.ok().expect("the sheet has these variants")
    }

    pub fn name(&self) -> &str {
        self.text.documents.last().map_or("", |own| &own.source[own.name])
    }

    /// The stem and the index of a metavariable such as `ek`.
    pub fn indexed(&self, token: &token::Token) -> Option<(String, char)> {
        schema::indexed(&self.grammar, token).map(|(_, stem, letter)| (stem, letter))
    }

    pub fn is_step(&self, judgement: &Term) -> bool {
        self.judgements_named("step").any(|step| Some(step.form) == judgement.form())
    }

    pub fn judgements_named(&self, name: &str) -> impl Iterator<Item = &Judgement> {
        self.judgements.iter().filter(move |judgement| judgement.name == name)
    }

    /// The term with a smallest term of its sort for each variable.
    fn settled(&self, term: &Term) -> Term {
        self.grammar.replace_variables(term, &mut |variable| self.smallest[variable.sort].clone())
    }
}

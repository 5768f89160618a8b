//! Checks that a printed term parses back to the same tree, and would not with fewer parentheses.

use std::mem::{Discriminant, discriminant};

use crate::derivation::trace::Stepper;
use crate::derivation::trace::Stepping;
use crate::execution::Streams;
use crate::render::notation::{Names, Printer, Style};
use crate::semantics::Sheets;
use crate::semantics::small::relation::Configuration;
use crate::semantics::term::{Builder, Detail, Form, Term};
use crate::source::Source;
use crate::types::analyse;
use crate::types::tree::Program;

/// Substitution can double a term at every step, so a run is followed only while its terms are short.
const LONGEST_TERM: usize = 5_000;

/// Tries each configuration of one run, and one pair of parentheses in each.
pub fn parses_back(program: &Program, input: &str, seed: u64, max_steps: u64) -> Result<(), String> {
    let mut console = Streams::new(input.as_bytes(), Vec::new());
    let start = Configuration::start(program, Detail::Reading);
    let names = Names::new(program, &start.world);
    let declarations = Printer::new(&names).datatypes(program.types.datatypes.indices());
    let mut stepper =
        Stepper::new(program, start, Stepping { sheets: Sheets::L3, seed, max_steps }, &mut console);
    let mut random = fastrand::Rng::with_seed(seed);
    loop {
        let term = &stepper.current.term;
        let phrase = Printer::new(&names).within(LONGEST_TERM).term(term);
        if phrase.text().len() > LONGEST_TERM {
            return Ok(());
        }
        // Parentheses inside strings are not the printer's.
        let words = phrase.runs().map(|(text, look)| {
            if look.style == Style::Literal { text.replace(['(', ')'], "") } else { text.into() }
        });
        let text: String = words.collect();
        let is_the_term =
            |text: &str| parse(&format!("{}({text})", declarations.text()), program) == Some(outline(term));
        if !is_the_term(&text) {
            return Err(format!("`{text}` does not parse back"));
        }
        if let Some(shorter) = random
            .choice(pairs(&text))
            .map(|pair| without(&text, pair))
            .filter(|shorter| is_the_term(shorter))
        {
            return Err(format!("`{text}` could be `{shorter}`"));
        }
        if stepper.advance().is_err() {
            return Ok(());
        }
    }
}

/// The kind of each node, and how many variables each of its parts binds, in preorder. All leaves are alike.
type Outline = Vec<Option<(Discriminant<Form>, Vec<usize>)>>;

fn parse(text: &str, like: &Program) -> Option<Outline> {
    let analysis = analyse(&Source::new("term", text), like.dialect, &[]);
    analysis
        .parsed
        .then(|| outline(&Builder::new(&analysis.program, Detail::Reading, []).term(analysis.program.body)))
}

fn outline(term: &Term) -> Outline {
    let (mut outline, mut pending) = (Vec::new(), vec![term.clone()]);
    while let Some(term) = pending.pop() {
        match (&term.form, term.as_function()) {
            (Form::Thread(_), _) => pending.push(term.parts[0].clone()),
            (Form::Unfolded(_), Some((parameter, body))) => {
                let body = Term::new(Form::LetRec(0), [term.parts[0].clone(), body.clone()], term.origin);
                pending.push(Term::new(Form::Function(parameter.clone()), [body], term.origin));
            }
            // The tree cannot tell this from a result type.
            (Form::Function(_), Some((_, body))) if matches!(body.form, Form::Ascribe) => {
                pending.push(term.with_parts(body.parts.clone()))
            }
            (form, _) => {
                let bound = |part| form.binder_of(part).map_or(0, |binder| binder.pattern.variables().len());
                outline.push(
                    (!term.parts.is_empty())
                        .then(|| (discriminant(form), (0..term.parts.len()).map(bound).collect())),
                );
                pending.extend(term.parts.iter().rev().cloned());
            }
        }
    }
    outline
}

/// The offsets of each pair of parentheses that could be there only to group an expression: none with a comma or a type inside.
fn pairs(text: &str) -> Vec<(usize, usize)> {
    let (mut pairs, mut open) = (Vec::new(), Vec::new());
    for (offset, sign) in text.match_indices(['(', ')']) {
        match sign {
            "(" => open.push(offset),
            _ => pairs.extend(open.pop().map(|start| (start, offset))),
        }
    }
    let is_in_a_type = |inside: &str| {
        inside
            .split(|letter: char| !letter.is_alphanumeric())
            .any(|word| ["int", "bool", "unit", "string", "proc"].contains(&word))
    };
    // `(fn x => a < b) < c` parses without them only because `<` does not chain, which no reader should need to know.
    let is_before_a_lone_operator =
        |rest: &str| [") : ", ") <", ") >", ") = "].iter().any(|sign| rest.starts_with(sign));
    pairs.retain(|(start, end)| {
        !text[*start..*end].contains(',')
            && !is_in_a_type(&text[*start..*end])
            && !is_before_a_lone_operator(&text[*end..])
    });
    pairs
}

fn without(text: &str, (start, end): (usize, usize)) -> String {
    [&text[..start], &text[start + 1..end], &text[end + 1..]].concat()
}

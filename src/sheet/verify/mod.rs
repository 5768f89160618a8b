//! Checks a derivation or a trace that someone wrote. Each line is checked by itself, against the lines that are its premises.

mod inference;
mod outline;
mod steps;

use std::rc::Rc;

use inference::Inference;
use outline::Line;

use super::family::Family;
use super::grammar::{Meaning, Predicate};
use super::rule::{Flattener, Rule};
use super::search::{Attempt, Leeway, STEPS, Solver, may_fit};
use super::term::Term;
use super::token::{loosely, nearest};
use super::{Sheet, limits};
use crate::diagnostic::Diagnostic;
use crate::source::{Source, Span};

/// That a hole cannot be filled, or that another rule would fit, is not worth a long search.
const JUDGEMENTS_FOR_A_HINT: usize = 200;

pub struct Verdict {
    /// An error for each wrong line and a warning for each hole, in the order of the text.
    pub diagnostics: Vec<Diagnostic>,
    pub lines: usize,
    /// The judgements that no other line has as a premise.
    pub conclusions: Vec<Term>,
    /// Whether it ends in a trace whose last configuration has another step.
    pub stops_early: bool,
}

struct Checker<'a> {
    sheet: &'a Sheet,
    source: &'a Source,
    lines: &'a [Line],
    solver: Solver<'a>,
    /// Of each rule, as it may be cited.
    names: Vec<String>,
}

impl Sheet {
    pub fn verify(&self, source: &Source) -> Verdict {
        let mut diagnostics = Vec::new();
        let lines = outline::read(self, source, &mut diagnostics);
        if lines.is_empty() && diagnostics.is_empty() {
            diagnostics.push(Diagnostic::error(Span::at(0), "there is no derivation or trace here"));
        }
        let names = self.rules.iter().map(|rule| loosely(&rule.name)).collect();
        let mut checker = Checker {
            sheet: self,
            source,
            lines: &lines,
            solver: Solver::new(self, limits::JUDGEMENTS),
            names,
        };
        checker.solver.keeps_rivals = true;
        diagnostics.extend(lines.iter().filter_map(|line| checker.line(line).err()));
        diagnostics.sort_by_key(|diagnostic| diagnostic.primary.span);
        let mut roots: Vec<_> = lines.iter().map(|line| line.claim.clone()).collect();
        lines.iter().flat_map(|line| &line.premises).for_each(|premise| roots[*premise] = None);
        let last = lines.iter().rfind(|line| line.is_in_trace).and_then(|line| line.claim.as_ref());
        let stops_early = last.is_some_and(|step| checker.has_a_step_after(step));
        Verdict {
            diagnostics,
            lines: lines.len(),
            conclusions: roots.into_iter().flatten().collect(),
            stops_early,
        }
    }
}

impl<'a> Checker<'a> {
    fn line(&mut self, line: &Line) -> Result<(), Diagnostic> {
        let grammar = &self.sheet.grammar;
        let Some(claim) = &line.claim else { return Ok(()) };
        let citation = line.citation.map(|span| &self.source[span]);
        if citation == Some("?") || !claim.is_ground {
            return Err(self.hole(line, claim));
        }
        // A premise that cannot be read has its own error.
        let premises = line
            .premises
            .iter()
            .map(|premise| Some((self.lines[*premise].claim.clone()?, self.lines[*premise].span)));
        let Some(mut premises) = premises.collect::<Option<Vec<_>>>() else { return Ok(()) };
        premises.retain(|(premise, _)| !matches!(grammar.meaning(premise), Some(Meaning::Predicate(_))));
        match grammar.meaning(claim) {
            Some(Meaning::Predicate(_)) => self.condition(line, claim),
            Some(Meaning::Closure(_)) if !premises.is_empty() => self.chain(line, claim, &premises),
            Some(Meaning::Judgement) if !line.is_in_trace || !premises.is_empty() => {
                self.inference(line, claim, premises)
            }
            _ => self.step(line, claim),
        }
    }

    fn hole(&self, line: &Line, claim: &Term) -> Diagnostic {
        let is_judgement = self.sheet.grammar.meaning(claim) == Some(Meaning::Judgement);
        let answers = is_judgement.then(|| Solver::new(self.sheet, JUDGEMENTS_FOR_A_HINT).find(claim));
        if answers.is_some_and(|it| it.proofs.is_empty() && it.bound.is_none()) {
            return Diagnostic::error(line.span, "this hole cannot be filled")
                .label("no derivation has this conclusion");
        }
        Diagnostic::warning(line.span, "this is a hole, which has yet to be filled")
    }

    /// A side condition need not be written, but one that is must be true.
    fn condition(&mut self, line: &Line, claim: &Term) -> Result<(), Diagnostic> {
        let (grammar, mut goals) = (&self.sheet.grammar, Vec::new());
        let mut flattener = Flattener {
            grammar,
            metavariables: &mut Default::default(),
            premises: vec![],
            conditions: vec![],
        };
        flattener.add(claim, &mut goals);
        let is_premise = self
            .lines
            .iter()
            .any(|other| other.premises.iter().any(|it| std::ptr::eq(&self.lines[*it], line)));
        if !is_premise || !flattener.premises.is_empty() || !line.premises.is_empty() {
            return Err(Diagnostic::error(line.span, "this is no single judgement")
                .note("a side condition goes on a line of its own, under the judgement that needs it"));
        }
        let is_fresh = grammar.meaning(claim) == Some(Meaning::Predicate(Predicate::Fresh));
        let holds = is_fresh || self.solver.meets(&goals, &mut Attempt::new(grammar, Leeway::Any)).is_ok();
        if holds { Ok(()) } else { Err(Diagnostic::error(line.span, "this side condition does not hold")) }
    }

    /// The rules that a line cites. A name may have a space in it, so commas come first.
    fn cited(&self, line: &Line) -> Result<Vec<String>, Diagnostic> {
        let Some(span) = line.citation else { return Ok(Vec::new()) };
        let is_known = |name: &str| {
            self.names.contains(&loosely(name)) || [STEPS, "→*"].map(loosely).contains(&loosely(name))
        };
        let split = |text: &'a str, separators: &[char]| {
            if is_known(text) { vec![text] } else { text.split(separators).collect() }
        };
        let names = split(crate::sheet::token::unbracketed(&self.source[span]), &[',', ';'])
            .into_iter()
            .flat_map(|it| split(it.trim(), &[' ', '/']));
        let names: Vec<_> = names.filter(|name| !["", "and", "+"].contains(name) || is_known(name)).collect();
        match names.iter().find(|name| !is_known(name)) {
            None if names.is_empty() => Err(Diagnostic::error(span, "this names no rule")),
            None => Ok(names.into_iter().map(loosely).collect()),
            Some(unknown) => {
                let error =
                    Diagnostic::error(span, format!("the sheet has no rule `{}`", unknown.escape_debug()));
                let meant = nearest(unknown, self.sheet.rules.iter().map(|rule| &*rule.name));
                Err(meant.iter().fold(error, |error, meant| error.label(format!("did you mean {meant}?"))))
            }
        }
    }

    fn instances(&self, family: &Family, inference: &Inference) -> Vec<Rc<Rule>> {
        let grammar = &self.sheet.grammar;
        let widest = inference
            .premises
            .iter()
            .chain([&inference.conclusion])
            .map(|it| it.width as usize)
            .max()
            .unwrap_or(0);
        let widths = family.width_for(grammar, &inference.conclusion).map_or(0..=widest, |only| only..=only);
        let widths = widths
            .take_while(|width| *width <= limits::SEQUENCE && family.may_conclude(&inference.conclusion));
        widths.flat_map(|width| family.instances(grammar, width).to_vec()).collect()
    }

    fn is_by(&mut self, family: &Family, inference: &Inference<'a>) -> bool {
        let (instances, inference) = (self.instances(family, inference), &inference.put_to(&family.sample));
        let mut fits =
            |inference: &Inference<'a>| instances.iter().any(|rule| inference.is_by(rule, &mut self.solver));
        fits(inference) || inference.renamings().iter().any(fits)
    }

    fn inference(
        &mut self,
        line: &Line,
        claim: &Term,
        premises: Vec<(Term, Span)>,
    ) -> Result<(), Diagnostic> {
        let (premises, spans): (_, Vec<_>) = premises.into_iter().unzip();
        let inference = Inference { grammar: &self.sheet.grammar, conclusion: claim.clone(), premises };
        let (cited, rules) =
            (self.cited(line), self.sheet.rules.iter().filter(|rule| Some(rule.judgement) == claim.form()));
        // A step of a trace may list the rules of its premises too.
        let is_cited = |rule: &&Family| match cited.as_deref() {
            Ok([]) => true,
            Ok([name, others @ ..]) => {
                (others.is_empty() || line.is_in_trace) && self.names[rule.sample.number] == *name
            }
            Err(_) => false,
        };
        let (candidates, others): (Vec<_>, Vec<_>) = rules.partition(is_cited);
        if candidates.iter().any(|rule| self.is_by(rule, &inference)) {
            return Ok(());
        }
        let mut misfits = Vec::new();
        for family in &candidates {
            let mut instances = Some(self.instances(family, &inference))
                .filter(|it| !it.is_empty())
                .unwrap_or(vec![Rc::clone(&family.sample)]);
            instances.sort_by_key(|rule| !may_fit(&rule.conclusion, claim));
            misfits
                .extend(instances.iter().map(|rule| inference.put_to(rule).misfit(rule, &mut self.solver)));
        }
        let error = match (cited, misfits.into_iter().rev().max_by_key(|misfit| misfit.progress)) {
            (Err(error), _) => error,
            (_, Some(misfit)) if line.citation.is_some() || misfit.progress > 0 => {
                let error = Diagnostic::error(line.span, misfit.reason);
                misfit
                    .premise
                    .iter()
                    .fold(error, |error, at| error.related(spans[*at], "this premise does not fit"))
            }
            _ => match line.citation {
                Some(span) => Diagnostic::error(
                    span,
                    format!("`{}` is not one rule for this kind of judgement", &self.source[span]),
                ),
                None => Diagnostic::error(line.span, "no rule has a conclusion of this form"),
            },
        };
        Err(match others.iter().find(|rule| self.is_by(rule, &inference)) {
            Some(rule) => error.note(format!("{} would fit", rule.name)),
            None => self.with_advice(error, &inference, &others),
        })
    }

    /// Names the rule that would fit if the line had the right premises.
    fn with_advice(&self, error: Diagnostic, inference: &Inference, others: &[&Family]) -> Diagnostic {
        let answers =
            Solver::new(self.sheet, JUDGEMENTS_FOR_A_HINT).solve(&inference.conclusion, Leeway::Exact);
        let name = answers.proofs.first().and_then(|proof| proof.rules().into_iter().next());
        match name.filter(|name| others.iter().any(|other| other.name == *name)) {
            Some(name) => error.note(format!("{name} would fit, with its own premises")),
            None => error,
        }
    }
}

//! A rule of a sheet with all its instances, which are made as they are needed, and a theorem.

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::grammar::{FORMULA, Grammar, JUDGEMENT, Meaning, Predicate};
use super::rule::{Flattener, Goal, Rule, Scheduler, Task, Written};
use super::schema::{BAR, GAP, PERMUTED, Sequences};
use super::term::{FormId, Term, Variable};
use super::text::{Metavariables, Reader, Scope};
use super::token::{Token, span_of};
use crate::diagnostic::Diagnostic;

pub type Instances = Rc<[Rc<Rule>]>;

pub struct Family {
    pub name: Rc<str>,
    /// One instance, which shows what they all have in common.
    pub sample: Rc<Rule>,
    pub judgement: FormId,
    /// For each choice of operators, if the rule has `…`.
    sequences: Vec<Sequences>,
    /// The parts of the conclusion whose lengths are always the instance's width.
    anchors: Vec<usize>,
    /// By their widths. A rule without `…` has only the width 0.
    instances: RefCell<FxHashMap<usize, Instances>>,
}

/// A metavariable that a rule needs and that nothing gives it, and whether it is an output of the conclusion.
pub type Ungiven = (Variable, bool);

impl Family {
    /// `choices` has the rule's tokens for each choice of its operators.
    pub fn new(
        grammar: &Grammar,
        name: Rc<str>,
        choices: &[Vec<Token>],
        number: usize,
    ) -> Result<(Self, Vec<Ungiven>), Diagnostic> {
        const SAMPLE_WIDTH: usize = 2;
        let with_dots = choices.iter().filter(|tokens| tokens.iter().any(|token| token.is("…")));
        let sequences: Vec<_> =
            with_dots.map(|tokens| Sequences::of(grammar, tokens)).collect::<Result<_, _>>()?;
        let (width, samples) = match &sequences[..] {
            [] => (0, choices.to_vec()),
            _ => (SAMPLE_WIDTH, sequences.iter().flat_map(|it| it.instances(SAMPLE_WIDTH)).collect()),
        };
        let compiled = samples
            .iter()
            .map(|tokens| rule(grammar, &name, number, tokens))
            .collect::<Result<Vec<_>, _>>()?;
        let (rules, mut ungiven): (Vec<_>, Vec<_>) = compiled.into_iter().unzip();
        let no_instance = || {
            Diagnostic::error(span_of(&choices[0]), "the indices of this rule fit no sequence of two items")
        };
        let sample = Rc::clone(rules.first().ok_or_else(no_instance)?);
        let judgement = sample.conclusion.form().ok_or_else(no_instance)?;
        let is_anchor = |part: &usize| {
            rules
                .iter()
                .all(|it| it.written.conclusion.parts.get(*part).is_some_and(|it| grammar.items(it) == width))
        };
        let anchors = (0..sample.conclusion.parts.len()).filter(is_anchor).collect();
        let instances = RefCell::new(FxHashMap::from_iter([(width, rules.into())]));
        Ok((Self { name, sample, judgement, sequences, anchors, instances }, ungiven.swap_remove(0)))
    }

    pub fn has_sequences(&self) -> bool {
        !self.sequences.is_empty()
    }

    /// An instance that the grammar cannot read, such as a tuple of one item, is no instance.
    pub fn instances(&self, grammar: &Grammar, width: usize) -> Instances {
        let make = || {
            let tokens = self.sequences.iter().flat_map(|sequences| sequences.instances(width));
            tokens
                .filter_map(|tokens| Some(rule(grammar, &self.name, self.sample.number, &tokens).ok()?.0))
                .collect()
        };
        Rc::clone(self.instances.borrow_mut().entry(width).or_insert_with(make))
    }

    /// The only width at which an instance could conclude a judgement, if its parts show that.
    pub fn width_for(&self, grammar: &Grammar, judgement: &Term) -> Option<usize> {
        if !self.has_sequences() {
            return Some(0);
        }
        let mut anchors = self.anchors.iter().map(|part| &judgement.parts[*part]);
        anchors.find(|part| part.variable().is_none()).map(|part| grammar.items(part))
    }

    /// False if no instance concludes the judgement. It spares making those of a rule with `…`.
    pub fn may_conclude(&self, judgement: &Term) -> bool {
        let mut parts = self.sample.conclusion.parts.iter().zip(&judgement.parts);
        self.sequences.len() != 1
            || parts.all(|(own, part)| own.variable().or(part.variable()).is_some() || own.kind == part.kind)
    }
}

/// The premises and the conclusion, as goals.
struct Halves {
    metavariables: Metavariables,
    goals: Vec<Goal>,
    premises: Vec<(Term, Term)>,
    conditions: Vec<Term>,
    conclusion: Term,
}

fn halves(grammar: &Grammar, tokens: &[Token], is_theorem: bool) -> Result<Halves, Diagnostic> {
    let bar = tokens.iter().position(|token| token.is(BAR)).unwrap_or(0);
    let mut metavariables = Metavariables::new();
    let mut reader = Reader { grammar, scope: Scope::Rule(&mut metavariables) };
    let mut read = |tokens: &[Token], sort| {
        let formula = reader.read(tokens, &[sort], span_of(tokens))?.1;
        unknown_sort(grammar, &formula).map_or(Ok(formula), |name| {
            Err(Diagnostic::error(span_of(tokens), format!("there is no sort `{name}`")))
        })
    };
    let lines = tokens[..bar].split(|token| token.is(GAP)).filter(|line| !line.is_empty());
    let mut formulas = lines.map(|line| read(line, FORMULA)).collect::<Result<Vec<_>, _>>()?;
    let conclusion = read(&tokens[bar + 1..], if is_theorem { FORMULA } else { JUDGEMENT })?;
    formulas.extend(permutation(grammar, &metavariables));
    let (mut goals, premises, conditions) = Default::default();
    let mut flattener = Flattener { grammar, metavariables: &mut metavariables, premises, conditions };
    formulas.iter().for_each(|formula| flattener.add(formula, &mut goals));
    let Flattener { premises, conditions, .. } = flattener;
    Ok(Halves { metavariables, goals, premises, conditions, conclusion })
}

fn unknown_sort(grammar: &Grammar, formula: &Term) -> Option<Rc<str>> {
    let mut unknown = None;
    formula.walk(&mut |term| {
        if let Some(Meaning::Predicate(Predicate::Is(_))) = grammar.meaning(term) {
            unknown = unknown
                .take()
                .or(term.parts[1].name().filter(|name| grammar.sort_called(name).is_none()).cloned());
        }
        true
    });
    unknown
}

/// That the metavariables under `π` are the plain ones, index by index, in some order.
fn permutation(grammar: &Grammar, metavariables: &Metavariables) -> Option<Term> {
    let variable = |name: String| {
        metavariables.get_full(&name).map(|(number, _, sort)| grammar.variable(number as u32, *sort))
    };
    let stems: Vec<_> =
        metavariables.keys().filter_map(|name| name.strip_suffix(&format!("{PERMUTED}1"))).collect();
    let side = |mark: &str| {
        let item =
            |index| stems.iter().map(|stem| variable(format!("{stem}{mark}{index}"))).collect::<Option<_>>();
        grammar.tuple((1..).map_while(item).map(|parts| grammar.tuple(parts)).collect())
    };
    (!stems.is_empty()).then(|| grammar.permutation(side(""), side(PERMUTED)))
}

fn rule(
    grammar: &Grammar,
    name: &Rc<str>,
    number: usize,
    tokens: &[Token],
) -> Result<(Rc<Rule>, Vec<Ungiven>), Diagnostic> {
    let Halves { mut metavariables, mut goals, premises, conditions, conclusion: written } =
        halves(grammar, tokens, false)?;
    if grammar.meaning(&written) != Some(Meaning::Judgement) {
        return Err(Diagnostic::error(span_of(tokens), "`→*` is built in, so no rule concludes it")
            .note("to give it rules of its own, declare it with `judgement`"));
    }
    let mut flattener =
        Flattener { grammar, metavariables: &mut metavariables, premises: vec![], conditions: vec![] };
    let conclusion = flattener.pattern(&written, &mut goals);
    let mut scheduler =
        Scheduler { grammar, known: FxHashSet::default(), missing: Vec::new(), may_invent: true };
    scheduler.learn(grammar.moded(&conclusion, true));
    let goals = scheduler.schedule(goals);
    let outputs = scheduler.unknown(grammar.moded(&conclusion, false));
    let is_output = |variable: &Variable| {
        grammar.moded(&written, false).any(|output| output.variables().contains(variable))
    };
    let ungiven = scheduler
        .missing
        .into_iter()
        .chain(outputs)
        .map(|variable| (variable, is_output(&variable)))
        .collect();
    let (premises, written_premises) = premises.into_iter().unzip();
    let written = Written {
        conclusion: written,
        premises: written_premises,
        conditions,
        names: metavariables.into_keys().collect(),
    };
    Ok((Rc::new(Rule { name: Rc::clone(name), number, conclusion, premises, goals, written }), ungiven))
}

pub struct Theorem {
    pub name: Rc<str>,
    /// One for each choice of its operators.
    pub statements: Vec<Statement>,
}

pub struct Statement {
    /// The metavariables whose values make an instance. The premises give the others.
    pub chosen: Vec<Term>,
    /// All the metavariables above the bar, as a tuple.
    pub universals: Term,
    pub hypotheses: Vec<Goal>,
    pub claims: Vec<Goal>,
    pub written: Written,
}

impl Statement {
    pub fn new(grammar: &Grammar, tokens: &[Token]) -> Result<Self, Diagnostic> {
        if let Some(dots) = tokens.iter().find(|token| token.is("…")) {
            return Err(Diagnostic::error(dots.span, "a theorem cannot have `…`")
                .note("state that part as a judgement, with a rule"));
        }
        let Halves { mut metavariables, goals, premises, conditions, conclusion } =
            halves(grammar, tokens, true)?;
        let mut flattener =
            Flattener { grammar, metavariables: &mut metavariables, premises: vec![], conditions: vec![] };
        let mut claims = Vec::new();
        flattener.add(&conclusion, &mut claims);
        let mut scheduler =
            Scheduler { grammar, known: FxHashSet::default(), missing: Vec::new(), may_invent: false };
        let hypotheses = scheduler.schedule(goals);
        let (mut chosen, mut seen) = (std::mem::take(&mut scheduler.missing), FxHashSet::default());
        chosen.retain(|variable| seen.insert(variable.number));
        let chosen = chosen.iter().map(|variable| grammar.variable(variable.number, variable.sort)).collect();
        let is_universal = |(number, (name, _)): &(u32, (&String, _))| {
            scheduler.known.contains(number) && !name.starts_with('?')
        };
        let universals = (0..)
            .zip(&metavariables)
            .filter(is_universal)
            .map(|(number, (_, sort))| grammar.variable(number, *sort));
        let universals = grammar.tuple(universals.collect());
        let claims = Scheduler { may_invent: true, ..scheduler }.schedule(claims);
        let premises = premises.into_iter().map(|(_, written)| written).collect();
        Ok(Self {
            chosen,
            universals,
            hypotheses,
            claims,
            written: Written { conclusion, premises, conditions, names: metavariables.into_keys().collect() },
        })
    }

    /// The judgements among its hypotheses.
    pub fn premises(&self) -> impl Iterator<Item = &Term> {
        self.hypotheses.iter().filter_map(|goal| {
            if let Task::Derive(judgement, _) = &goal.task { Some(judgement) } else { None }
        })
    }
}

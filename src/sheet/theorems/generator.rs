//! Proposes instances of a theorem, by growing derivations of its premises from random rules.
//!
//! It starts from a judgement that is all variables, such as `Γ ⊢ e : T`, unifies it with some rule's conclusion, and goes on with
//! that rule's premises. What is still unknown at the end is filled from the grammar. It need not be right: the search checks each proposal.

use fastrand::Rng;

use super::terms::Terms;
use crate::sheet::Sheet;
use crate::sheet::family::{Family, Statement};
use crate::sheet::grammar::{Base, Function, Meaning};
use crate::sheet::rule::{Goal, Rule, Task};
use crate::sheet::search::{Bindings, Freshness, Relation, Ways};
use crate::sheet::term::{Sorts, Term};

pub struct Generator<'a> {
    sheet: &'a Sheet,
    terms: Terms<'a>,
    bindings: Bindings<'a>,
    /// How many more rules may be tried for this instance.
    fuel: usize,
    /// For this instance, how likely each rule is. Favouring a few at a time finds what needs them together.
    weights: Vec<f32>,
}

/// How far below nothing a size may go, where no axiom fits.
const OVERDRAFT: i32 = 3;
const FUEL_PER_RULE: usize = 12;

/// How likely a rule is, where `size` more are wanted.
fn likelihood(relation: &Relation, family: &Family, size: i32, may_subsume: bool) -> f32 {
    let (is_axiom, is_chain) = (family.sample.premises.is_empty(), relation.transitivity.is_some());
    let is_ordinary = relation.ordinary.contains(&family.sample.number);
    match size {
        2.. if !is_ordinary && is_chain => 0.3,
        0.. if !is_ordinary && !is_chain && may_subsume => 4.0,
        _ if !is_ordinary => 0.0,
        _ if is_axiom && is_chain && family.has_sequences() => 3.0,
        _ if is_axiom && is_chain => 1.0,
        1.. if is_axiom => 0.1,
        1.. => 1.0,
        // An axiom with a condition, like that for a variable, ties the term to its surroundings.
        _ if is_axiom && !family.sample.goals.is_empty() => 4.0,
        _ if is_axiom => 1.0,
        _ if size <= -OVERDRAFT => 0.0,
        _ if family.has_sequences() => 0.3,
        _ => 0.01,
    }
}

impl<'a> Generator<'a> {
    pub fn new(sheet: &'a Sheet, seed: u64) -> Self {
        let (terms, bindings) = (Terms::new(sheet, Rng::with_seed(seed)), Bindings::new(&sheet.grammar));
        Self { sheet, terms, bindings, fuel: 0, weights: Vec::new() }
    }

    pub fn random(&mut self) -> &mut Rng {
        &mut self.terms.random
    }

    /// Terms for the statement's chosen metavariables, with about `size` rules that have premises.
    pub fn instance(&mut self, statement: &Statement, size: usize) -> Option<Vec<Term>> {
        let (sheet, grammar, size) = (self.sheet, &self.sheet.grammar, size as i32);
        (self.bindings, self.fuel) = (Bindings::new(grammar), FUEL_PER_RULE * (size as usize + 4));
        self.weights =
            sheet.rules.iter().map(|_| if self.terms.random.u8(..4) == 0 { 4.0 } else { 1.0 }).collect();
        self.choose_keys(&statement.chosen);
        // A redex first, and then its typing, gives programs that do something at once.
        let step = statement.premises().skip(1).find(|premise| sheet.is_step(premise));
        if let Some(step) = step.filter(|_| self.random().bool()) {
            let congruences = i32::from(size > 0 && self.random().bool());
            self.grow(step, congruences, false).then_some(())?;
        }
        for goal in &statement.hypotheses {
            match &goal.task {
                Task::Derive(premise, _) if self.is_settled(premise) => {}
                Task::Derive(premise, _) => {
                    let is_store = self.bindings.follow(grammar.subject(premise)).is_map();
                    self.grow(premise, if is_store { size.min(2) } else { size }, false).then_some(())?;
                }
                _ => self.meet(std::slice::from_ref(goal), &[]).then_some(())?,
            }
        }
        let values: Vec<_> = statement
            .chosen
            .iter()
            .map(|chosen| self.terms.fill(chosen, &mut self.bindings, size))
            .collect::<Option<_>>()?;
        values.iter().all(|value| grammar.repeated_label(value).is_none()).then_some(values)
    }

    /// Whether a premise runs a program that there already is, and so is better searched for than grown.
    fn is_settled(&self, premise: &Term) -> bool {
        let (sheet, grammar) = (self.sheet, &self.sheet.grammar);
        let is_typing = ["type", "store"]
            .iter()
            .flat_map(|name| sheet.judgements_named(name))
            .any(|it| Some(it.form) == premise.form());
        let subject = self.bindings.follow(grammar.subject(premise));
        grammar.meaning(premise) != Some(Meaning::Judgement)
            || (!is_typing && subject.variable().is_none() && !subject.is_map())
    }

    /// Gives the maps their keys, mostly the same ones, as a context and a store should have.
    fn choose_keys(&mut self, chosen: &[Term]) {
        let grammar = &self.sheet.grammar;
        let map = |term: &Term| match (term.variable()?.sort, &grammar[term.variable()?.sort].base) {
            (sort, Base::Map { key, value, .. }) => Some((sort, grammar.name_sorts_in(*key), *value)),
            _ => None,
        };
        let common = chosen.iter().filter_map(map).fold(Sorts::ALL, |common, (_, keys, _)| common & keys);
        let usual = [0, 0, 1, 1, 1, 2, 2, 3][self.random().usize(..8)];
        for (term, (sort, keys, value)) in chosen.iter().filter_map(|term| Some((term, map(term)?))) {
            let keys: Vec<_> = if keys.meets(common) { common } else { keys }.iter().collect();
            let count = if self.random().u8(..16) == 0 { self.random().usize(..=3) } else { usual };
            if let Some(names) = self.random().choice(keys) {
                let entries = self.terms.names(names)[..count]
                    .iter()
                    .flat_map(|key| [key.clone(), self.bindings.fresh(value)])
                    .collect();
                self.bindings.unify(term, &grammar.map(sort, entries));
            }
        }
    }

    fn grow(&mut self, goal: &Term, size: i32, is_subsumed: bool) -> bool {
        let (sheet, grammar) = (self.sheet, &self.sheet.grammar);
        let goal = &grammar.map_parts(goal, |part| self.bindings.follow(part));
        let Some(form) = goal.form().filter(|form| grammar[*form].meaning == Meaning::Judgement) else {
            return true;
        };
        let relation = &sheet.relations[form];
        // `sub` is of use only where something is asked of the type, and never twice in a row.
        let may_subsume =
            !is_subsumed && grammar.moded(goal, false).any(|output| output.variable().is_none());
        let mut order = Vec::new();
        for (number, family) in sheet.rules.iter().enumerate() {
            if family.judgement == form && family.may_conclude(goal) {
                let rate = likelihood(relation, family, size, may_subsume) * self.weights[number];
                // The least of exponential variates is each one's as often as its rate says.
                order.extend((rate > 0.0).then(|| (-self.random().f32().ln() / rate, family)));
            }
        }
        order.sort_by(|(one, _), (other, _)| one.total_cmp(other));
        order.into_iter().any(|(_, family)| {
            let mark = self.bindings.mark();
            let is_grown = self.fuel > 0
                && self.pick(family, goal, size).is_some_and(|rule| self.apply(&rule, goal, size))
                && !(relation.transitivity.is_some() && self.is_reflexive(goal) && self.random().u8(..4) > 0);
            if !is_grown {
                self.bindings.undo(mark);
            }
            is_grown
        }) || (relation.transitivity.is_some() && self.make_reflexive(goal))
    }

    /// `T <: T` shows no fault, so it is mostly passed over, and taken only as a last resort.
    fn is_reflexive(&self, goal: &Term) -> bool {
        matches!(&*goal.parts, [.., from, to] if self.bindings.resolve(from) == self.bindings.resolve(to))
    }

    fn make_reflexive(&mut self, goal: &Term) -> bool {
        matches!(&*goal.parts, [.., from, to] if self.bindings.unify(from, to))
    }

    fn pick(&mut self, family: &Family, goal: &Term, size: i32) -> Option<std::rc::Rc<Rule>> {
        let widths =
            if size > 0 || family.sample.premises.is_empty() { &[1, 1, 1, 2, 2, 3][..] } else { &[0, 0, 1] };
        let width =
            family.width_for(&self.sheet.grammar, goal).or_else(|| self.random().choice(widths).copied())?;
        self.terms.random.choice(family.instances(&self.sheet.grammar, width).iter()).cloned()
    }

    fn apply(&mut self, rule: &Rule, goal: &Term, size: i32) -> bool {
        let grammar = &self.sheet.grammar;
        if !crate::sheet::search::may_fit(&rule.conclusion, goal) {
            return false;
        }
        let first = self.bindings.reserve(rule.written.names.len());
        let renamed = |term: &Term| {
            grammar.replace_variables(term, &mut |it| Some(grammar.variable(first + it.number, it.sort)))
        };
        if !self.bindings.unify(&renamed(&rule.conclusion), goal) {
            return false;
        }
        self.fuel -= 1;
        let task = |goal: &Goal| match &goal.task {
            Task::Derive(premise, position) => Some(Task::Derive(renamed(premise), *position)),
            Task::Compute { result, call } => {
                Some(Task::Compute { result: renamed(result), call: renamed(call) })
            }
            Task::Test(test) => Some(Task::Test(renamed(test))),
            Task::Either(_) | Task::Not(_) => None,
        };
        let mut goals: Vec<_> =
            rule.goals.iter().filter_map(task).map(|task| Goal { task, condition: None }).collect();
        let mut subsumptions =
            goal.form().into_iter().flat_map(|form| &self.sheet.relations[form].subsumptions);
        if let Some((_, premise)) = subsumptions.find(|(own, _)| own.number == rule.number) {
            // The other premises go first, to say what this one must conclude. One that changes nothing is of no use.
            goals
                .retain(|goal| !matches!(goal.task, Task::Derive(_, Some(position)) if position == *premise));
            let (premise, sizes) =
                (renamed(&rule.premises[*premise]), vec![self.random().i32(1..3); rule.premises.len()]);
            return self.meet(&goals, &sizes)
                && self.bindings.resolve(&premise) != self.bindings.resolve(goal)
                && self.grow(&premise, size, true);
        }
        let mut sizes = vec![(size - 1).min(0); rule.premises.len()];
        for _ in 1..if sizes.is_empty() { 0 } else { size } {
            sizes[self.terms.random.usize(..rule.premises.len())] += 1;
        }
        self.meet(&goals, &sizes)
    }

    fn meet(&mut self, goals: &[Goal], sizes: &[i32]) -> bool {
        let Some((goal, rest)) = goals.split_first() else { return true };
        let grammar = &self.sheet.grammar;
        let ways = match &goal.task {
            Task::Derive(premise, position) => {
                return self.grow(premise, position.map_or(0, |at| sizes[at]), false)
                    && self.meet(rest, sizes);
            }
            Task::Compute { result, call } => {
                let keys = match grammar.meaning(call) {
                    Some(Meaning::Function(Function::Update)) => &call.parts[1..],
                    Some(Meaning::Function(Function::Map(_))) if !self.bindings.follow(result).is_map() => {
                        &call.parts
                    }
                    _ => &[],
                };
                // A pattern like `Γ{x : τ}` needs a key that its map has.
                let matched = self.bindings.resolve(result);
                for key in keys.iter().step_by(2) {
                    if matched.is_map()
                        && let Some(entry) = self.terms.random.choice(matched.parts.chunks(2))
                    {
                        self.bindings.unify(key, &entry[0]);
                    }
                    self.terms.fill(key, &mut self.bindings, 0);
                }
                Ways::of_call(
                    grammar,
                    &self.bindings.resolve(result),
                    &self.bindings.resolve(call),
                    &mut self.bindings,
                )
            }
            Task::Test(test) => Ways::of_test(
                grammar,
                &self.bindings.resolve(test),
                &mut self.bindings,
                &Freshness::default(),
            ),
            Task::Either(_) | Task::Not(_) => None,
        };
        let Some(Ways { mut pairs, .. }) = ways else { return self.meet(rest, sizes) };
        self.random().shuffle(&mut pairs);
        pairs.iter().any(|(one, other)| {
            let mark = self.bindings.mark();
            let is_met = self.bindings.unify(one, other) && self.meet(rest, sizes);
            if !is_met {
                self.bindings.undo(mark);
            }
            is_met
        })
    }
}

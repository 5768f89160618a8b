//! Finds the derivations of a judgement.
//!
//! A goal is a judgement with variables for what is not known. Its answers are all found at once and kept in a table, so rules
//! that share a premise, as IF1 and IF2 do, derive it once. A search that may have missed an answer says at which [`Bound`],
//! so that "there is no derivation" is never a guess.

mod attempt;
mod bindings;
mod closures;
mod conditions;
mod explain;
mod proof;

use std::ops::ControlFlow;
use std::rc::Rc;

pub use attempt::{Attempt, may_fit};
pub use bindings::{Bindings, canonical, opened};
pub use closures::{Relation, is_transitivity};
pub use conditions::{Freshness, Ways};
use indexmap::IndexSet;
pub use proof::{By, Proof, STEPS};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Sheet;
use super::family::Family;
use super::grammar::Meaning;
use super::limits::{self, Bound};
use super::rule::Rule;
use super::term::Term;
use crate::stack::with_room;

#[derive(Default)]
pub struct Answers {
    pub proofs: Vec<Rc<Proof>>,
    /// Why there may be more.
    pub bound: Option<Bound>,
}

/// How far a premise may use a rule like `sub`, which applies to everything, and so would swamp the search.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Leeway {
    /// Not at all.
    Exact,
    /// To make it fit, if it does not.
    Fitting,
    /// Also to give it another output, for the sake of a later premise.
    Widening,
    /// In every way.
    Any,
}

/// What a table's entry is: the answers by a goal's ordinary rules, or by all of them.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Tier {
    Base,
    Closed,
}

enum Entry {
    /// With how many rules were being applied when the goal was set.
    Open(usize),
    Solved(Rc<Answers>),
}

/// Applying rules and using answers count against the limit too, at this many for a judgement.
const WORK_PER_JUDGEMENT: usize = 20;
/// How far round a loop its rules are named.
const MOST_BLAMED: usize = 8;
const JUDGEMENTS_PER_LEVEL: usize = 4;
/// Past this many entries, the table is emptied between one question and the next.
const LARGEST_TABLE: usize = 20_000;

pub struct Solver<'a> {
    sheet: &'a Sheet,
    pub freshness: Freshness,
    /// Whether answers that differ only in their rules are all kept.
    pub keeps_rivals: bool,
    table: FxHashMap<(Term, Tier, bool), Entry>,
    is_exhaustive: bool,
    most_judgements: usize,
    judgements: usize,
    work: usize,
    /// The rules being applied, outermost first.
    open: Vec<Rc<str>>,
    /// Of the goal being solved: why answers may be missing, and the longest sequence met.
    bound: Option<Bound>,
    widest: usize,
    /// Whether one of its premises had no answer at all, which no other output of an earlier premise would change.
    has_barren_premise: bool,
}

impl<'a> Solver<'a> {
    pub fn new(sheet: &'a Sheet, most_judgements: usize) -> Self {
        let (freshness, table, open) = Default::default();
        Self {
            sheet,
            freshness,
            keeps_rivals: false,
            table,
            is_exhaustive: false,
            most_judgements,
            judgements: 0,
            work: 0,
            open,
            bound: None,
            widest: 0,
            has_barren_premise: false,
        }
    }

    pub fn forget(&mut self) {
        self.table.clear();
    }

    /// Asks a question with a new allowance. Also says why its answer may be incomplete.
    pub fn ask<T>(&mut self, leeway: Leeway, question: impl FnOnce(&mut Self) -> T) -> (T, Option<Bound>) {
        if self.table.len() > LARGEST_TABLE {
            self.forget();
        }
        (self.is_exhaustive, self.judgements, self.work) = (leeway == Leeway::Any, 0, 0);
        let (answer, bound) = (question(self), self.bound.take());
        (answer, if self.is_spent() { Some(Bound::Judgements(self.most_judgements)) } else { bound })
    }

    /// The derivations of the instances of a judgement that a search with this leeway finds.
    pub fn solve(&mut self, goal: &Term, leeway: Leeway) -> Answers {
        let (sheet, goal) = (self.sheet, canonical(&self.sheet.grammar, goal));
        let (proofs, bound) = self.ask(leeway, |solver| {
            let (mut attempt, mut proofs) = (Attempt::new(&sheet.grammar, leeway), Vec::new());
            let _ = solver.derive(&goal, &mut attempt, &mut |solver, attempt, proof| {
                solver.note((!attempt.bindings.resolve(&goal).is_ground).then_some(Bound::Unknown));
                proofs.push(proof.instantiated(&mut |term| sheet.settled(&attempt.bindings.resolve(term))));
                ControlFlow::Continue(())
            });
            proofs
        });
        Answers { proofs, bound }
    }

    /// Some derivations, by a quick search and, only if that finds none, by a full one.
    pub fn find(&mut self, goal: &Term) -> Answers {
        let quick = self.solve(goal, Leeway::Fitting);
        if !quick.proofs.is_empty() || !self.could_do_better(&quick.bound) {
            return quick;
        }
        // Most types have endlessly many supertypes, so a full search that does not end soon will not end.
        let allowance = self.most_judgements.min(limits::RELATED);
        let usual = std::mem::replace(&mut self.most_judgements, allowance);
        let full = self.solve(goal, Leeway::Any);
        self.most_judgements = usual;
        Answers { bound: full.bound.and(quick.bound), ..full }
    }

    /// Whether a full search might find what a quick one, which met this bound, did not.
    pub fn could_do_better(&self, bound: &Option<Bound>) -> bool {
        bound.is_some()
            && !self.is_spent()
            && self.sheet.relations.iter().any(|it| !it.subsumptions.is_empty())
    }

    fn note(&mut self, bound: Option<Bound>) {
        if self.bound.is_none() || self.bound == Some(Bound::Unknown) && bound.is_some() {
            self.bound = bound;
        }
    }

    fn is_spent(&self) -> bool {
        self.judgements > self.most_judgements || self.work / WORK_PER_JUDGEMENT > self.most_judgements
    }

    /// Counts one step of work, and breaks if there is none left.
    fn spend(&mut self) -> ControlFlow<()> {
        self.work += 1;
        if self.is_spent() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    /// Derivations among which are those of the goal. It is resolved.
    fn candidates(&mut self, goal: &Term, leeway: Leeway) -> Vec<Rc<Proof>> {
        let (sheet, grammar) = (self.sheet, &self.sheet.grammar);
        let Some(form) = goal.form() else { return Vec::new() };
        let relation = &sheet.relations[form];
        if let Meaning::Closure(step) = grammar[form].meaning {
            self.reach(goal, step)
        } else if let Some(transitivity) = &relation.transitivity {
            self.tabled(canonical(grammar, goal), Tier::Closed, |solver, goal| {
                solver.chain(goal, transitivity)
            })
            .proofs
            .clone()
        } else if relation.subsumptions.is_empty() {
            let (open, goal) = (opened(grammar, goal), canonical(grammar, goal));
            let (outer, all) = (self.bound.clone(), self.base(open.clone()));
            if all.bound != Some(Bound::Unknown) || goal == open {
                return all.proofs.clone();
            }
            // Some output could not be found, but it may be the one that is given.
            self.bound = outer;
            self.base(goal).proofs.clone()
        } else {
            self.subsume(goal, relation, leeway)
        }
    }

    /// Looks a canonical goal up, or solves it and enters it.
    fn tabled(
        &mut self,
        goal: Term,
        tier: Tier,
        solve: impl FnOnce(&mut Self, &Term) -> Vec<Rc<Proof>>,
    ) -> Rc<Answers> {
        let stopped = |bound| Rc::new(Answers { proofs: Vec::new(), bound: Some(bound) });
        let (key, deepest) =
            ((goal, tier, self.is_exhaustive), self.most_judgements.div_ceil(JUDGEMENTS_PER_LEVEL).max(100));
        let answers = match self.table.get(&key) {
            Some(Entry::Solved(known)) => Rc::clone(known),
            Some(Entry::Open(depth)) => {
                let rules: IndexSet<_> = self.open[*depth..].iter().take(MOST_BLAMED).cloned().collect();
                stopped(Bound::Loop(rules.into_iter().collect()))
            }
            None if self.open.len() >= deepest => stopped(Bound::Depth(deepest)),
            None => {
                self.judgements += 1;
                self.table.insert(key.clone(), Entry::Open(self.open.len()));
                let outer = (self.bound.take(), std::mem::replace(&mut self.widest, key.0.width as usize));
                let was_barren = std::mem::take(&mut self.has_barren_premise);
                let proofs = with_room(|| solve(self, &key.0));
                self.has_barren_premise = was_barren;
                let answers = Rc::new(Answers { proofs, bound: self.bound.take() });
                (self.bound, self.widest) = outer;
                // With a new allowance there might be more.
                if self.is_spent() {
                    self.table.remove(&key);
                } else {
                    self.table.insert(key, Entry::Solved(Rc::clone(&answers)));
                }
                answers
            }
        };
        self.note(answers.bound.clone());
        answers
    }

    /// The answers by the rules that do not loop. Unless the search is exhaustive, subsumption is used as little as can be.
    fn base(&mut self, goal: Term) -> Rc<Answers> {
        self.tabled(goal, Tier::Base, |solver, goal| {
            let Some(relation) = goal.form().map(|form| &solver.sheet.relations[form]) else {
                return Vec::new();
            };
            let leeways = match solver.is_exhaustive {
                true => &[Leeway::Any][..],
                false if relation.subsumptions.is_empty() => &[Leeway::Fitting],
                false => &[Leeway::Exact, Leeway::Fitting, Leeway::Widening],
            };
            let mut proofs = Vec::new();
            for leeway in leeways {
                if *leeway == Leeway::Widening && solver.has_barren_premise {
                    break;
                }
                for family in relation.ordinary.iter().map(|number| &solver.sheet.rules[*number]) {
                    let _ = solver.each_instance(family, goal, &mut |solver, rule| {
                        solver.apply(rule, goal, *leeway, None, &mut proofs)
                    });
                }
                if *leeway == Leeway::Widening {
                    // The largest type is likely to be the one that has forgotten least.
                    proofs = proofs
                        .into_iter()
                        .rev()
                        .max_by_key(|proof| proof.judgement.size)
                        .into_iter()
                        .collect();
                }
                if !proofs.is_empty() || solver.is_spent() {
                    break;
                }
            }
            if proofs.len() > 1 && !solver.keeps_rivals {
                let mut seen = FxHashSet::default();
                proofs.retain(|proof| seen.insert(canonical(&solver.sheet.grammar, &proof.judgement)));
            }
            proofs
        })
    }

    /// Visits the instances of a rule that could conclude a goal.
    pub fn each_instance(
        &mut self,
        family: &Family,
        goal: &Term,
        visit: &mut dyn FnMut(&mut Self, &Rule) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let grammar = &self.sheet.grammar;
        if !family.may_conclude(goal) {
            return ControlFlow::Continue(());
        }
        let only = family.width_for(grammar, goal);
        let is_open = only.is_none() && grammar.moded(goal, true).any(|input| !input.is_ground);
        if is_open {
            self.note(Some(Bound::Unknown));
        }
        // A premise may find a longer sequence than the goal has.
        let widest = |solver: &Self| {
            only.unwrap_or(if is_open { goal.width as usize + 1 } else { solver.widest.max(1) })
        };
        let mut width = only.unwrap_or(0);
        while width <= widest(self) {
            if width > limits::SEQUENCE {
                self.note(Some(Bound::Sequence));
                break;
            }
            family.instances(grammar, width).iter().try_for_each(|rule| visit(self, rule))?;
            width += 1;
        }
        ControlFlow::Continue(())
    }
}

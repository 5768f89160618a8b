//! `case`: code that follows a decision tree.
//!
//! A guard ends its tree. If it is false, the tree of the later arms starts afresh, so no guard runs twice.

use rustc_hash::FxHashMap;

use super::decision::{Decision, Key, Part, PartId, Planner};
use super::layout::position_of_label;
use super::place::Place;
use super::{Destination, Lowering, jump};
use crate::core::{Atom, Block, Builder, End, Label, Statement};
use crate::stack::with_room;
use crate::types::tree::{Arm, Comparison, NodeId, PatternId};
use crate::types::{Type, TypeId};

/// Writes what follows when the pattern with this index is the first that matches.
type Enter<'e, 'a> = &'e mut dyn FnMut(&mut Lowering<'a>, usize) -> End;

/// One decision tree while its code is written.
struct Match<'e, 'a> {
    planner: Planner<'a>,
    subject: (Place, TypeId),
    enter: Enter<'e, 'a>,
    /// The label of each arm that more than one leaf chooses.
    shared: FxHashMap<usize, Label>,
    /// The parts that the tests on the way to here have loaded.
    loaded: FxHashMap<PartId, (Place, TypeId)>,
    on_no_match: Option<Label>,
    on_proceed: Option<Label>,
}

impl<'a> Lowering<'a> {
    pub(super) fn case(&mut self, subject: NodeId, arms: &[Arm], destination: Destination) -> End {
        let subject = (self.value(subject).into(), self.type_of(subject));
        self.match_arms(subject, arms, None, destination)
    }

    /// Without `on_no_match`, the arms cover every value.
    pub(super) fn match_arms(
        &mut self,
        subject: (Place, TypeId),
        arms: &[Arm],
        on_no_match: Option<Label>,
        destination: Destination,
    ) -> End {
        let mut runs = arms.split_inclusive(|arm| arm.guard.is_some());
        let last = runs.next_back().expect("there is an arm");
        for run in runs {
            self.at(self.code.span, |this| {
                this.join(|this, later| this.match_run(subject, run, Some(later), destination));
            });
        }
        self.match_run(subject, last, on_no_match, destination)
    }

    /// Only the last of these arms may have a guard.
    fn match_run(
        &mut self,
        subject: (Place, TypeId),
        arms: &[Arm],
        on_no_match: Option<Label>,
        destination: Destination,
    ) -> End {
        let patterns: Vec<_> = arms.iter().map(|arm| arm.pattern).collect();
        self.first_match(subject, &patterns, on_no_match, &mut |this, index| {
            let Arm { pattern, guard, body } = arms[index];
            this.code.span = this.source.patterns[pattern].span;
            this.bind(pattern, subject);
            let take = |this: &mut Self| this.finish(body, destination);
            match guard {
                Some(guard) => this.decide(guard, take, |_| on_no_match.map_or(End::Unreachable, jump)),
                None => take(this),
            }
        })
    }

    /// Finds the first pattern that matches. `enter` is called at most once for each.
    pub(super) fn first_match(
        &mut self,
        subject: (Place, TypeId),
        patterns: &[PatternId],
        on_no_match: Option<Label>,
        enter: Enter<'_, 'a>,
    ) -> End {
        let mut planner = Planner::new(self.source);
        let decision = planner.plan(patterns);
        let mut leaves = vec![0; patterns.len()];
        decision.count_leaves(&mut leaves);
        let shared: Vec<_> = (0..patterns.len())
            .filter(|&arm| leaves[arm] > 1)
            .map(|arm| (arm, self.code.tables.label()))
            .collect();
        let mut case = Match {
            planner,
            subject,
            enter,
            shared: shared.iter().copied().collect(),
            loaded: FxHashMap::default(),
            on_no_match,
            on_proceed: None,
        };
        let mut code = self.arm(|this| this.follow(decision, &mut case));
        for (arm, label) in shared {
            code = self.arm(|this| {
                this.push(Statement::Join { label, parameters: Vec::new(), body: code });
                (case.enter)(this, arm)
            });
        }
        self.splice(code)
    }

    fn follow(&mut self, decision: Decision, case: &mut Match<'_, 'a>) -> End {
        match decision {
            Decision::Arm(arm) => {
                case.shared.get(&arm).copied().map_or_else(|| (case.enter)(self, arm), jump)
            }
            Decision::NoMatch => case.on_no_match.map_or(End::Unreachable, jump),
            Decision::Proceed => jump(case.on_proceed.expect("a tree follows")),
            Decision::OrElse(first, second) => {
                self.follow_both([*first, *second], case, |it| &mut it.on_no_match)
            }
            Decision::AndThen(first, second) => {
                self.follow_both([*first, *second], case, |it| &mut it.on_proceed)
            }
            Decision::Test { part, cases, default } => {
                let (place, ty) = self.load_part(part, case);
                let value = self.fetch((place, ty));
                case.loaded.insert(part, (place, ty));
                let mut follow = |decision| self.arm(|this| this.follow(decision, case));
                let cases = cases.into_iter().map(|(key, decision)| (key, follow(decision))).collect();
                let default = default.map(|decision| follow(*decision));
                case.loaded.remove(&part);
                self.switch_on_keys(value, ty, cases, default)
            }
        }
    }

    /// `exit` is the way out of the first tree that leads to the second.
    fn follow_both(
        &mut self,
        [first, second]: [Decision; 2],
        case: &mut Match<'_, 'a>,
        exit: for<'m> fn(&'m mut Match) -> &'m mut Option<Label>,
    ) -> End {
        let label = self.code.tables.label();
        let outer = exit(case).replace(label);
        let body = self.arm(|this| this.follow(first, case));
        *exit(case) = outer;
        self.push(Statement::Join { label, parameters: Vec::new(), body });
        with_room(|| self.follow(second, case))
    }

    fn load_part(&mut self, part: PartId, case: &Match) -> (Place, TypeId) {
        if let Some(&loaded) = case.loaded.get(&part) {
            return loaded;
        }
        with_room(|| match case.planner.part(part) {
            Part::Whole => case.subject,
            Part::Component { of, position } => {
                let tuple = self.load_part(of, case);
                self.component(tuple, position)
            }
            Part::Field { of, label } => {
                let record = self.load_part(of, case);
                self.component(record, position_of_label(label, &self.source.types[record.1]))
            }
            Part::Payload { of, variant, position } => {
                let object = self.load_part(of, case);
                self.variant_part(object, variant, position)
            }
        })
    }

    pub(super) fn variant_part(
        &mut self,
        (place, ty): (Place, TypeId),
        variant: usize,
        position: usize,
    ) -> (Place, TypeId) {
        let (object, sum) = (self.fetch((place, ty)), self.sum(ty));
        self.payload(object, &sum.variants[variant], position)
    }

    fn switch_on_keys(
        &mut self,
        value: Atom,
        ty: TypeId,
        mut cases: Vec<(Key, Block)>,
        default: Option<Block>,
    ) -> End {
        let default = default.unwrap_or_else(|| cases.pop().expect("a test has a case").1);
        let sum =
            (!matches!(self.source.types[ty], Type::Int | Type::Bool | Type::String)).then(|| self.sum(ty));
        let mut numbered = Vec::new();
        // Strings and large integers, which are compared in turn.
        let mut objects = Vec::new();
        for (key, arm) in cases {
            match (key, &sum) {
                (Key::Bool(true), _) => return End::branch(value, arm, default),
                (Key::Bool(false), _) => return End::branch(value, default, arm),
                (Key::Variant(position), Some(sum)) => {
                    numbered.push((sum.variants[position].tag.into(), arm))
                }
                (Key::Variant(_), None) => unreachable!("only a sum has variants"),
                (Key::String(text), _) => objects.push((self.string(&text), arm)),
                (Key::Int(number), _) => {
                    let key = self.integer(&number);
                    match key.constant().and_then(|constant| constant.as_int()) {
                        Some(small) => numbered.push((small, arm)),
                        None => objects.push((key, arm)),
                    }
                }
            }
        }
        let default = objects.into_iter().fold(default, |otherwise, (key, arm)| {
            self.block(|this| End::branch(this.compare(Comparison::Equal, value, key), arm, otherwise))
        });
        let subject = match sum {
            Some(sum) => self.tag(value, &sum),
            None if self.source.types[ty] == Type::String => return self.splice(default),
            None => self.narrow(value),
        };
        End::Switch { subject, cases: numbered, default: Box::new(default) }
    }
}

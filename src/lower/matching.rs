//! `case` and patterns: code that follows a decision tree, and code that binds a pattern's names.

use rustc_hash::FxHashMap;

use super::decision::{Decision, Key, Part, PartId, Planner};
use super::layout::{CONS, Place, position_of_side, position_of_tag};
use super::{Destination, Lowering, jump};
use crate::core::{Atom, Block, Builder, End, Label, Rep, Statement};
use crate::stack::with_room;
use crate::types::tree::{Comparison, NodeId, PatternId, PatternKind};
use crate::types::{Type, TypeId};

/// One `case` while its code is written.
struct Match<'a> {
    planner: Planner<'a>,
    subject: (Place, TypeId),
    arms: &'a [(PatternId, NodeId)],
    /// The label of each arm that more than one leaf chooses.
    shared: FxHashMap<usize, Label>,
    /// The parts that the tests on the way to here have loaded.
    loaded: FxHashMap<PartId, (Place, TypeId)>,
    on_no_match: Option<Label>,
    destination: Destination,
}

impl<'a> Lowering<'a> {
    pub(super) fn case(
        &mut self,
        subject: NodeId,
        arms: &'a [(PatternId, NodeId)],
        destination: Destination,
    ) -> End {
        let subject = (self.value(subject).into(), self.type_of(subject));
        let mut planner = Planner::new(self.source);
        let decision = planner.plan(arms.iter().map(|arm| arm.0));
        let mut leaves = vec![0; arms.len()];
        decision.count_leaves(&mut leaves);
        let shared: Vec<_> = (0..arms.len())
            .filter(|&arm| leaves[arm] > 1)
            .map(|arm| (arm, self.code.tables.label()))
            .collect();
        let mut case = Match {
            planner,
            subject,
            arms,
            shared: shared.iter().copied().collect(),
            loaded: FxHashMap::default(),
            on_no_match: None,
            destination,
        };
        let mut code = self.arm(|this| this.follow(decision, &mut case));
        for (arm, label) in shared {
            code = self.arm(|this| {
                this.push(Statement::Join { label, parameters: Vec::new(), body: code });
                this.enter_arm(arm, &case)
            });
        }
        self.splice(code)
    }

    fn enter_arm(&mut self, arm: usize, case: &Match) -> End {
        let (pattern, body) = case.arms[arm];
        self.code.span = self.source.patterns[pattern].span;
        self.bind(pattern, case.subject.0, case.subject.1);
        self.finish(body, case.destination)
    }

    fn follow(&mut self, decision: Decision, case: &mut Match) -> End {
        match decision {
            Decision::Arm(arm) => {
                case.shared.get(&arm).map_or_else(|| self.enter_arm(arm, case), |&label| jump(label))
            }
            Decision::NoMatch => case.on_no_match.map_or(End::Unreachable, jump),
            Decision::OrElse(first, second) => {
                let (label, outer) = (self.code.tables.label(), case.on_no_match);
                case.on_no_match = Some(label);
                let body = self.arm(|this| this.follow(*first, case));
                case.on_no_match = outer;
                self.push(Statement::Join { label, parameters: Vec::new(), body });
                self.follow(*second, case)
            }
            Decision::Test { part, cases, default } => {
                let (place, ty) = self.load_part(part, case);
                let value = self.fetch(place, ty);
                case.loaded.insert(part, (place, ty));
                let mut follow = |decision| self.arm(|this| this.follow(decision, case));
                let cases = cases.into_iter().map(|(key, decision)| (key, follow(decision))).collect();
                let default = default.map(|decision| follow(*decision));
                case.loaded.remove(&part);
                self.switch_on_keys(value, ty, cases, default)
            }
        }
    }

    fn load_part(&mut self, part: PartId, case: &Match) -> (Place, TypeId) {
        if let Some(&loaded) = case.loaded.get(&part) {
            return loaded;
        }
        with_room(|| match case.planner.part(part) {
            Part::Whole => case.subject,
            Part::Component { of, position } => {
                let (tuple, ty) = self.load_part(of, case);
                self.component(tuple, ty, position)
            }
            Part::Payload { of, variant, position } => {
                let (object, ty) = self.load_part(of, case);
                self.variant_part(object, ty, variant, position)
            }
        })
    }

    fn component(&mut self, tuple: Place, ty: TypeId, position: usize) -> (Place, TypeId) {
        let member = self.product(ty).members[position];
        (self.member(tuple, member).into(), member.ty)
    }

    fn variant_part(&mut self, place: Place, ty: TypeId, variant: usize, position: usize) -> (Place, TypeId) {
        let (object, variant) = (self.fetch(place, ty), &self.sum(ty).variants[variant]);
        let part_type = variant.argument.unwrap_or_else(|| variant.fields.members[position].ty);
        (self.payload(object, variant, position), part_type)
    }

    fn switch_on_keys(
        &mut self,
        value: Atom,
        ty: TypeId,
        mut cases: Vec<(Key, Block)>,
        default: Option<Block>,
    ) -> End {
        let default = default.unwrap_or_else(|| cases.pop().expect("a test has a case").1);
        let sum = (!matches!(self.source.types[ty], Type::Int | Type::Bool)).then(|| self.sum(ty));
        let mut numbered = Vec::new();
        let mut large = Vec::new();
        for (key, arm) in cases {
            match (key, &sum) {
                (Key::Bool(true), _) => return End::branch(value, arm, default),
                (Key::Bool(false), _) => return End::branch(value, default, arm),
                (Key::Variant(position), Some(sum)) => {
                    numbered.push((sum.variants[position].tag.into(), arm))
                }
                (Key::Variant(_), None) => unreachable!("only a sum has variants"),
                (Key::Int(number), _) => {
                    let key = self.integer(&number);
                    match key.constant().and_then(|constant| constant.as_int()) {
                        Some(small) => numbered.push((small, arm)),
                        None => large.push((key, arm)),
                    }
                }
            }
        }
        let default = large.into_iter().fold(default, |otherwise, (key, arm)| {
            self.block(|this| End::branch(this.compare(Comparison::Equal, value, key), arm, otherwise))
        });
        let subject = match sum {
            Some(sum) => self.tag(value, &sum),
            None => self.narrow(value),
        };
        End::Switch { subject, cases: numbered, default: Box::new(default) }
    }

    /// Binds the names in a pattern that is known to match. `ty` is the type that the value really has,
    /// which annotations in the pattern may widen.
    pub(super) fn bind(&mut self, pattern: PatternId, place: Place, ty: TypeId) {
        with_room(|| match self.source.patterns[pattern].kind {
            PatternKind::String(_) | PatternKind::Record(_) | PatternKind::Or(_) | PatternKind::As(..) => {
                todo!()
            }
            PatternKind::Wildcard | PatternKind::Int(_) | PatternKind::Bool(_) | PatternKind::Skip => {}
            PatternKind::Constructor(_, None) => {}
            PatternKind::Annotated(inner, _) => self.bind(inner, place, ty),
            PatternKind::Bind(variable) => {
                let value = self.fetch(place, ty);
                let value = self.coerce(value, ty, self.source.variables[variable].ty);
                let target = self.declare(variable);
                if self.code.tables.rep(target) != Rep::Unit {
                    self.push(Statement::copy(target, value, self.code.span));
                }
            }
            PatternKind::Tuple(ref components) => {
                for (position, &component) in components.iter().enumerate() {
                    let (place, ty) = self.component(place, ty, position);
                    self.bind(component, place, ty);
                }
            }
            PatternKind::Inject(side, inner) => {
                self.bind_payload(inner, place, ty, position_of_side(side), 0)
            }
            PatternKind::Constructor(tag, Some(inner)) => {
                self.bind_payload(inner, place, ty, position_of_tag(tag, &self.source.types), 0);
            }
            PatternKind::Cons(head, tail) => {
                self.bind_payload(head, place, ty, CONS, 0);
                self.bind_payload(tail, place, ty, CONS, 1);
            }
            PatternKind::List(ref items) => {
                let mut rest = place;
                for &item in items {
                    self.bind_payload(item, rest, ty, CONS, 0);
                    rest = self.variant_part(rest, ty, CONS, 1).0;
                }
            }
        });
    }

    fn bind_payload(
        &mut self,
        pattern: PatternId,
        place: Place,
        ty: TypeId,
        variant: usize,
        position: usize,
    ) {
        let (place, ty) = self.variant_part(place, ty, variant, position);
        self.bind(pattern, place, ty);
    }
}

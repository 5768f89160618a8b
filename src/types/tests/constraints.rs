//! Gives the solver random constraints, and judges its answers by a definition of subtyping of its own.

use fastrand::Rng;

use crate::types::solver::{Expansion, Solver, Unknowns};
use crate::types::{Type, TypeId, Types};

#[derive(Clone, Copy, Debug)]
enum Constraint {
    Subtype(TypeId, TypeId),
    Equal(TypeId, TypeId),
    Ordered(TypeId),
}

struct Trial {
    solver: Solver,
    rng: Rng,
    unknowns: Vec<TypeId>,
    accepted: Vec<Constraint>,
}

pub fn solve_at_random(seed: u64) {
    let mut solver = Solver::new(Types::default(), Unknowns::default());
    let unknowns = (0..6).map(|_| solver.fresh()).collect();
    let mut trial = Trial { solver, rng: Rng::with_seed(seed), unknowns, accepted: Vec::new() };
    for _ in 0..20 {
        let before = trial.solution();
        match trial.ask() {
            Some(constraints) => trial.accepted.extend(constraints),
            None => assert_eq!(trial.solution(), before, "a refusal changed the solution"),
        }
        for &constraint in &trial.accepted {
            trial.check(constraint);
        }
    }
}

impl Trial {
    /// What the solver has promised, unless it refused.
    fn ask(&mut self) -> Option<Vec<Constraint>> {
        use Constraint::*;
        let [one, other] = [(); 2].map(|()| {
            let depth = self.rng.u32(..3);
            self.some_type(depth)
        });
        let solver = &mut self.solver;
        match self.rng.u32(..20) {
            0..=8 => solver.subtype(one, other).ok().map(|()| vec![Subtype(one, other)]),
            9..=10 => solver.unify(one, other).ok().map(|()| vec![Equal(one, other)]),
            11..=12 => {
                solver.join(one, other).ok().map(|join| vec![Subtype(one, join), Subtype(other, join)])
            }
            13 => solver.make_command(one).ok().map(|()| vec![Subtype(one, solver.intern(Type::Proc))]),
            14 => solver.make_ordered(one).ok().map(|()| vec![Ordered(one)]),
            15 => {
                let wider = solver.at_least(one);
                self.unknowns.push(wider);
                Some(vec![Subtype(one, wider)])
            }
            16..=17 => {
                self.unknowns.push(solver.fresh());
                solver.let_wait(self.unknowns[self.unknowns.len() - 1]);
                Some(Vec::new())
            }
            18 => Some(vec![Equal(one, solver.settle(one))]),
            _ => {
                solver.settle_since(self.rng.usize(..=solver.mark()));
                Some(Vec::new())
            }
        }
    }

    fn some_type(&mut self, depth: u32) -> TypeId {
        if depth == 0 && self.rng.u32(..4) > 0 {
            return self.unknowns[self.rng.usize(..self.unknowns.len())];
        }
        if depth == 0 {
            let constants = [Type::Int, Type::String, Type::Unit, Type::Unit, Type::Proc];
            return self.solver.intern(self.rng.choice(constants).unwrap());
        }
        let [one, other] = [depth - 1, 0].map(|depth| self.some_type(depth));
        self.solver.intern(match self.rng.u32(..8) {
            0 => Type::Ref(one),
            1 => Type::Function(one, other),
            2 => Type::Tuple(vec![one, other]),
            _ => {
                let fields = [("a".into(), one), ("b".into(), other)];
                Type::Record(fields.into_iter().filter(|_| self.rng.u32(..3) > 0).collect())
            }
        })
    }

    /// Each unknown, as far as it is decided and as it would be by default.
    fn solution(&self) -> Vec<[TypeId; 2]> {
        let both = |&ty| {
            [Expansion::deciding_nothing(), Expansion::default()]
                .map(|mut it| self.solver.expand(ty, &mut it))
        };
        self.unknowns.iter().map(both).collect()
    }

    fn check(&self, constraint: Constraint) {
        let (types, expand) = (&self.solver.types, |ty| self.solver.expand(ty, &mut Expansion::default()));
        let (holds, sides) = match constraint {
            Constraint::Subtype(one, other) => (is_subtype(types, expand(one), expand(other)), [one, other]),
            Constraint::Equal(one, other) => (expand(one) == expand(other), [one, other]),
            Constraint::Ordered(ty) => (matches!(types[expand(ty)], Type::Int | Type::String), [ty, ty]),
        };
        assert!(holds, "{constraint:?} no longer holds of {:?}", sides.map(|ty| types.display(expand(ty))));
    }
}

fn is_subtype(types: &Types, one: TypeId, other: TypeId) -> bool {
    match (&types[one], &types[other]) {
        (Type::Unit, Type::Proc) => true,
        (&Type::Function(a, r), &Type::Function(b, s)) => is_subtype(types, b, a) && is_subtype(types, r, s),
        (Type::Tuple(these), Type::Tuple(those)) => {
            these.iter().zip(those).all(|(&a, &b)| is_subtype(types, a, b))
        }
        (offered @ Type::Record(_), Type::Record(needed)) => {
            needed.iter().all(|(label, b)| offered.field(label).is_some_and(|a| is_subtype(types, a, *b)))
        }
        _ => one == other,
    }
}

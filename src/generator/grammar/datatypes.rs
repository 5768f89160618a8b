//! Declarations of types: datatypes, exceptions and abbreviations.

use super::Generator;
use crate::generator::expr::Expr;
use crate::generator::ty::{Container, Datatype, EXN, Type, TypeVariable, joined};

impl Generator {
    pub(super) fn declare_types(&mut self) {
        let generic = self.several(0..=self.polymorphism.min(2) as usize, |g| g.type_variables(true));
        // `''a` is for functions only.
        let plain = |variable| TypeVariable { has_equality: false, ..variable };
        self.declare_group(generic.into_iter().map(|parameters| parameters.into_iter().map(plain).collect()));
        let count = self.rng.usize(0..=2);
        self.declare_group(vec![Vec::new(); count]);
        if self.catches && self.chance(70) || self.reckless {
            self.datatypes[0].constructors.push(None);
            let others = self.several(1..=3, |g| g.chance(85).then(|| g.constructor_argument(&[EXN], &[])));
            self.datatypes[0].constructors.extend(others);
        }
    }

    pub(super) fn has_exceptions(&self) -> bool {
        !self.datatypes[0].constructors.is_empty()
    }

    /// An instance of a declared datatype, with what `argument` makes for each parameter.
    pub(super) fn some_datatype(&mut self, argument: impl FnMut(&mut Self) -> Type) -> Option<Type> {
        let number = self.rng.choice(1..self.datatypes.len())?;
        let count = self.datatypes[number].parameters.len();
        Some(Type::Data(number, self.several(count..=count, argument)))
    }

    /// Declares a datatype for each list of parameters. Each may mention any of them.
    fn declare_group(&mut self, group: impl IntoIterator<Item = Vec<TypeVariable>>) {
        let group: Vec<_> = (self.datatypes.len()..).zip(group).collect();
        let declared: Vec<_> =
            group.iter().map(|(_, parameters)| self.datatype(parameters, &group)).collect();
        self.datatypes.extend(declared);
        for (number, parameters) in group {
            for _ in 0..parameters.len().max(1) {
                let arguments = parameters.iter().map(|_| self.representative(false)).collect();
                self.favourites.push(Type::Data(number, arguments));
            }
        }
    }

    fn datatype(&mut self, parameters: &[TypeVariable], group: &[(usize, Vec<TypeVariable>)]) -> Datatype {
        let variables: Vec<_> = parameters.iter().copied().map(Type::Variable).collect();
        let member = |(number, own): &(usize, Vec<_>)| {
            Type::Data(*number, own.iter().map(|_| self.pick(&variables)).collect())
        };
        let members: Vec<_> = group.iter().map(member).collect();
        let with_argument = self.pick(&[0, 40, 80, 80, 80, 100]);
        let first = self.chance(with_argument * 2 / 3).then(|| match self.rng.choice(&variables) {
            Some(variable) => variable.clone(),
            None if self.chance(40) => self.small_aggregate(),
            None => self.new_type(1),
        });
        let others = self.several(0..=5, |g| {
            g.chance(with_argument).then(|| g.constructor_argument(&members, &variables))
        });
        Datatype {
            parameters: parameters.to_vec(),
            constructors: std::iter::once(first).chain(others).collect(),
        }
    }

    fn constructor_argument(&mut self, group: &[Type], variables: &[Type]) -> Type {
        let mut fields = self.several(1..=3, |g| {
            let is_variable = !variables.is_empty() && g.chance(60);
            let own = g.pick(if is_variable { variables } else { group });
            match g.rng.u32(..if variables.is_empty() { 13 } else { 9 }) {
                0..=3 => own,
                4 => own.inside(Container::Ref),
                5 => Type::Unit.to(&own),
                6 => own.inside(Container::Maybe),
                7 if is_variable => Type::Record(vec![('a', own), ('b', Type::Unit)]),
                7 => g.some_datatype(|_| own.clone()).unwrap_or(Type::Int),
                _ if g.chance(35) => g.small_aggregate(),
                _ => Some(g.new_type(1))
                    .filter(|ty| !ty.has(&|part| matches!(part, Type::Data(..))))
                    .unwrap_or(Type::Int),
            }
        });
        if fields.len() == 1 { fields.remove(0) } else { Type::Tuple(fields) }
    }

    /// An ascription of `ty`, by way of an abbreviation whose parameters stand for the types inside it.
    pub(super) fn abbreviated(&mut self, ty: &Type) -> Option<Expr> {
        let mut parameters = Vec::new();
        let definition = ty.map(|_| {
            parameters.push(Type::Variable(self.type_variable(false, true)));
            parameters[parameters.len() - 1].clone()
        });
        (!parameters.is_empty()).then(|| {
            let (name, arguments) = (self.fresh("u"), joined(ty.operands(), ", "));
            let declaration = format!("type ({}) {name} = {definition}", joined(parameters, ", "));
            self.subsumed(ty).wrap(ty, format!("({declaration}; ($ : ({arguments}) {name}))"))
        })
    }
}

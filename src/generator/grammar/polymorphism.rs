//! Polymorphic bindings, and uses of them at types of every representation.
//!
//! A written type variable is one more type to the rest of the grammar, with its witness as its only constant.

use super::control::Binding;
use super::{Generator, Rule, Variable, library};
use crate::generator::expr::{Expr, holes};
use crate::generator::ty::{Container, Substitution, Type, TypeVariable};

pub const RULES: &[(u32, Rule)] = &[
    (5, |g, ty| g.instance_among(g.polymorphic_variables(), ty)),
    (2, |g, ty| g.instance_among(library::functions(), ty)),
    (2, |g, ty| {
        let function = g.pick(&library::functions());
        Some(g.trial(&function).then(g.expr(ty)))
    }),
    (2, |g, ty| (g.place.repeats < 8).then(|| g.polymorphic_let(ty))),
];

impl Generator {
    pub(super) fn type_variable(&mut self, has_equality: bool, is_written: bool) -> TypeVariable {
        self.names_made += 1;
        TypeVariable { number: self.names_made, has_equality, is_written }
    }

    pub(super) fn type_variables(&mut self, are_written: bool) -> Vec<TypeVariable> {
        self.several(1..=2, |g| {
            let has_equality = g.chance(40);
            g.type_variable(has_equality, are_written)
        })
    }

    pub(super) fn bind_witness(&mut self, variable: TypeVariable) -> String {
        self.declare(&variable.witness(), &Type::Variable(variable));
        variable.witness()
    }

    pub(super) fn declare_polymorphic(&mut self, name: &str, ty: &Type, generics: &[TypeVariable]) {
        self.scope.push(Variable { generics: generics.to_vec(), ..Variable::new(name, ty) });
    }

    /// Those whose instances can be written.
    fn polymorphic_variables(&self) -> Vec<Variable> {
        let is_usable = |Variable { ty, generics, .. }: &&Variable| {
            !generics.is_empty()
                && !ty.mentions_variable(|free| !free.is_written && !generics.contains(&free))
        };
        self.in_scope().filter(is_usable).cloned().collect()
    }

    /// The newest variable afterwards is polymorphic.
    pub(super) fn polymorphic_binding(&mut self) -> Binding {
        match (self.rng.u32(..20), self.polymorphic_variables().first()) {
            (0, Some(old)) => {
                let name = self.fresh("g");
                self.declare_polymorphic(&name, &old.ty, &old.generics);
                Binding { template: format!("let {name} = {} in", old.name), children: Vec::new() }
            }
            (..=9, _) => self.written_binding(),
            _ => self.inferred_binding(&[]),
        }
    }

    fn written_binding(&mut self) -> Binding {
        let (generics, outer) = (self.type_variables(true), self.favourites.clone());
        self.favourites = vec![self.some_type()];
        self.favourites.extend(generics.iter().chain(&generics).copied().map(Type::Variable));
        for _ in 0..3 {
            let ty = self.generic_type(&Vec::from_iter(generics.iter().copied().map(Type::Variable)));
            let ty =
                if self.chance(25) { Type::Record(vec![('a', ty), ('c', self.some_type())]) } else { ty };
            self.favourites.push(ty);
        }
        let binding = if self.chance(45) {
            self.function_binding(&generics)
        } else {
            self.recursive_binding(&generics)
        };
        self.favourites = outer;
        binding
    }

    /// A small type that is made from these.
    pub(super) fn generic_type(&mut self, variables: &[Type]) -> Type {
        let [one, other] = [(); 2].map(|()| self.pick(variables));
        match self.rng.u32(..12) {
            0..=1 => one.inside(Container::List),
            2..=3 => one.inside(self.pick(&[Container::Maybe, Container::Ref, Container::Array])),
            4..=5 => one.to(&other),
            6 => Type::Tuple(vec![one, other]),
            7..=9 => self.some_datatype(|g| g.pick(variables)).unwrap_or(one),
            _ => one,
        }
    }

    fn polymorphic_let(&mut self, ty: &Type) -> Expr {
        let binding = self.polymorphic_binding();
        let newest = self.scope[self.scope.len() - 1].clone();
        let trials = self.several(1..=2, |g| g.trial(&newest));
        let last = self.instance_among(vec![newest], ty).unwrap_or_else(|| self.expr(ty));
        binding.around(trials.into_iter().rfold(last, |rest, trial| trial.then(rest)))
    }

    /// A type for a type variable. The back ends represent most of these differently.
    pub(super) fn representative(&mut self, needs_equality: bool) -> Type {
        let ty = match self.rng.u32(..14) {
            0 => Type::Unit,
            1 => Type::Bool,
            2 => Type::Int,
            3 => Type::String,
            4 => Type::Record(vec![('b', self.pick(&[Type::Int, Type::Unit])), ('d', self.some_type())]),
            5 => self.new_type(2),
            _ => self.some_type(),
        };
        if needs_equality && !ty.has_equality(&self.datatypes) { self.representative(true) } else { ty }
    }

    /// Shows what comes of using a polymorphic variable at some new instance.
    pub(super) fn trial(&mut self, variable: &Variable) -> Expr {
        let arity = uncurried(&variable.ty).len() - 1;
        let substitution = self.complete(variable, Substitution::new());
        let result = self.instance(variable, &substitution, arity);
        self.observe(result)
    }

    /// One of these variables, applied to as many arguments as give it the type `wanted`.
    pub(super) fn instance_among(&mut self, variables: Vec<Variable>, wanted: &Type) -> Option<Expr> {
        let mut ways = Vec::new();
        for variable in &variables {
            for (arity, rest) in uncurried(&variable.ty).into_iter().enumerate() {
                let is_allowed = |(generic, ty): &(TypeVariable, Type)| {
                    !generic.has_equality || ty.has_equality(&self.datatypes)
                };
                let found =
                    rest.matching(&variable.generics, wanted).filter(|found| found.iter().all(is_allowed));
                ways.extend(found.map(|found| (variable, found, arity)));
            }
        }
        let (variable, found, arity) = self.rng.choice(ways)?;
        let substitution = self.complete(variable, found);
        Some(self.instance(variable, &substitution, arity))
    }

    fn complete(&mut self, variable: &Variable, mut substitution: Substitution) -> Substitution {
        // The first entry for a variable is the one that counts.
        substitution.extend(variable.generics.iter().map(|&it| (it, self.representative(it.has_equality))));
        substitution
    }

    fn instance(&mut self, variable: &Variable, substitution: &Substitution, arity: usize) -> Expr {
        let types = uncurried(&variable.ty);
        let (parameters, result) =
            (Vec::from_iter(types[..arity].iter().map(|ty| ty.operands()[0])), types[arity]);
        let is_given = |generic| parameters.iter().any(|ty| ty.mentions_variable(|own| own == generic));
        let is_open = result.mentions_variable(|generic| !generic.is_written || !is_given(generic));
        let (ty, is_ascribed) = (result.substitute(substitution), is_open || self.chance(40));
        // Narrower arguments could give a smaller instance, whose result must still be a subtype of this one's.
        let is_function = |ty: &Type| matches!(ty, Type::Function(..));
        let may_narrow = is_ascribed
            && result.operands().is_empty()
            && !parameters.iter().any(|parameter| parameter.mentions(&is_function));
        let argument = |&parameter: &&Type| {
            let own = parameter.substitute(substitution);
            match parameter {
                _ if !own.can_be_written() => self.unannotated(&own),
                Type::Function(item, _)
                    if parameters.contains(&&item.inside(Container::List)) && self.chance(50) =>
                {
                    self.told_its_parameter(&own)
                }
                Type::Tuple(_) if self.chance(70) => self.construct(&own),
                _ if may_narrow => self.subsumed(&own),
                _ => self.expr(&own),
            }
        };
        let arguments: Vec<_> = parameters.iter().map(argument).collect();
        let call = Expr::new(&ty, format!("({} {})", variable.name, holes(arity, " ")), arguments);
        if is_ascribed && ty.can_be_written() { call.wrap(&ty, format!("($ : {ty})")) } else { call }
    }

    /// As in `map (fn r => #a r) rows`, where only the list says what `r` is.
    fn told_its_parameter(&mut self, ty: &Type) -> Expr {
        let (parameter, result) = (ty.operands()[0], ty.operands()[1]);
        self.nested(|g| {
            g.place.repeats *= 2;
            let name = g.bind(parameter);
            g.using_newest(result).wrap(ty, format!("(fn {name} => $)"))
        })
    }
}

/// The type, and what is left of it after each argument.
fn uncurried(ty: &Type) -> Vec<&Type> {
    std::iter::successors(
        Some(ty),
        |ty| if let Type::Function(_, result) = ty { Some(&**result) } else { None },
    )
    .collect()
}

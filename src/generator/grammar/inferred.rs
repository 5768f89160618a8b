//! Polymorphic code without annotations.
//!
//! The rest of the grammar pins each expression's type down with ascriptions, which here could not name it. So this
//! is a grammar of its own, of forms whose inferred type is at least as general as the one that they were made for.
//! It goes back to the rest wherever a type can be written.

use super::control::Binding;
use super::patterns::Arm;
use super::{Generator, Variable, library};
use crate::generator::expr::Expr;
use crate::generator::ty::{Container, Type, TypeVariable, joined};

impl Generator {
    /// `outer` are the type variables of the functions around it.
    pub(super) fn inferred_binding(&mut self, outer: &[Type]) -> Binding {
        let generics = self.type_variables(false);
        let variables: Vec<_> =
            generics.iter().copied().map(Type::Variable).chain(outer.iter().cloned()).collect();
        let mut parameters = self.several(0..=2, |g| match g.rng.u32(..6) {
            0 => Type::Record(vec![('a', g.pick(&variables)), ('c', Type::Int)]),
            _ => g.generic_type(&variables),
        });
        parameters.splice(..0, variables[..generics.len()].iter().cloned());
        let result = if self.chance(15) { Type::Int } else { self.generic_type(&variables) };
        let (ty, name) = (Type::curried(&parameters, &result), self.fresh("g"));
        if self.chance(35) {
            return self.inferred_group(&generics, &parameters, &result);
        }
        let (patterns, body) =
            self.nested(|g| (g.inferred_parameters(&generics, &parameters), g.unannotated(&result)));
        let (other, first) = (self.fresh("g"), &variables[0]);
        let (template, ty) = match self.rng.u32(..8) {
            0 => {
                self.declare_polymorphic(&other, &first.inside(Container::List), &generics);
                (format!("let ({other}, {name}) = ([], fn {patterns} => $) in"), ty)
            }
            1 => (
                format!("let {name} = {{b = nothing, a = fn {patterns} => $}} in"),
                Type::Record(vec![('a', ty), ('b', first.inside(Container::Maybe))]),
            ),
            2..=3 => (format!("let {name} = fn {patterns} => $ in"), ty),
            4 => (format!("func {name} {patterns} = $;"), ty),
            _ => (format!("let {name} {patterns} = $ in"), ty),
        };
        self.declare_polymorphic(&name, &ty, &generics);
        Binding { template, children: vec![body] }
    }

    /// Functions of one type, each of which calls the next with a smaller counter.
    fn inferred_group(&mut self, generics: &[TypeVariable], parameters: &[Type], result: &Type) -> Binding {
        let (names, rest) = (self.several(1..=2, |g| g.fresh("g")), Type::curried(parameters, result));
        let define = |(name, next): (&String, &String)| {
            let counter = self.fresh("n");
            self.nested(|g| {
                let heading = format!("{name} {counter} {}", g.inferred_parameters(generics, parameters));
                let base = g.unannotated(result);
                let call = Expr::atom(&rest, format!("({next} (({counter} - 1) % 3))"));
                let call = parameters.iter().fold(call, |call, ty| {
                    Expr::new(&call.ty.operands()[1].clone(), "($ $)", [call, g.unannotated(ty)])
                });
                let step = if g.chance(50) { call } else { g.naming(call, result) };
                (heading, Expr::new(result, format!("(if {counter} <= 0 then $ else $)"), [base, step]))
            })
        };
        let (headings, children): (Vec<_>, _) = names.iter().zip(names.iter().rev()).map(define).unzip();
        names.iter().for_each(|name| self.declare_polymorphic(name, &Type::Int.to(&rest), generics));
        let template = match &headings[..] {
            [heading] => format!("let rec {heading} = $ in"),
            _ => joined(headings.iter().map(|heading| format!("func {heading} = $;")), " "),
        };
        Binding { template, children }
    }

    /// The witnesses come first.
    fn inferred_parameters(&mut self, generics: &[TypeVariable], parameters: &[Type]) -> String {
        self.place.repeats *= 2;
        self.place.depth = self.place.depth.max(2);
        self.budget += 2;
        let mut patterns: Vec<_> = generics.iter().map(|&generic| self.bind_witness(generic)).collect();
        patterns.extend(parameters[generics.len()..].iter().map(|ty| self.inferred_pattern(ty)));
        patterns.join(" ")
    }

    fn inferred_pattern(&mut self, ty: &Type) -> String {
        match ty {
            _ if ty.can_be_written() => format!("({} : {ty})", self.bind(ty)),
            Type::Tuple(parts) => {
                format!("({})", joined(parts.iter().map(|ty| self.inferred_pattern(ty)), ", "))
            }
            Type::Record(fields) if self.chance(30) => {
                let (label, field) = self.pick(fields);
                format!("({{{label} = {}}})", self.inferred_pattern(&field))
            }
            _ => self.bind(ty),
        }
    }

    /// A variable that only this grammar can use.
    fn unwritten_variable(&mut self, fits: impl Fn(&Type) -> bool) -> Option<Expr> {
        let is_usable = |it: &&Variable| it.generics.is_empty() && !it.ty.can_be_written() && fits(&it.ty);
        let found: Vec<_> = self.in_scope().filter(is_usable).map(Variable::expr).collect();
        self.rng.choice(found)
    }

    pub(super) fn unannotated(&mut self, ty: &Type) -> Expr {
        // A record whose type is inferred has only the fields that are read, so it cannot be passed on whole.
        let may_reuse = !ty.mentions(&|part| matches!(part, Type::Record(_)));
        if self.is_spent() {
            let variable = self.unwritten_variable(|own| own == ty && may_reuse);
            return variable.unwrap_or_else(|| self.introduce(ty));
        }
        self.budget -= 1;
        self.nested(|g| {
            g.place.depth -= 1;
            let made = match g.rng.u32(..18) {
                _ if ty.can_be_written() && *ty != Type::Int || !may_reuse => None,
                0..=5 => {
                    g.unwritten_variable(|own| own.has(&|part| part == ty)).map(|it| g.eliminate(it, ty))
                }
                6..=7 => Some(Expr::new(
                    ty,
                    "(if $ then $ else $)",
                    [g.inferred_test(), g.unannotated(ty), g.unannotated(ty)],
                )),
                8..=10 => g.inferred_statement().map(|statement| statement.then(g.unannotated(ty))),
                11..=12 => g.inferred_case(ty),
                13 => g.unwritten_variable(|own| matches!(own, Type::Variable(_))).map(|outer| {
                    let binding = g.inferred_binding(&[outer.ty]);
                    let newest = g.scope[g.scope.len() - 1].clone();
                    binding.around(g.instance_among(vec![newest], ty).unwrap_or_else(|| g.unannotated(ty)))
                }),
                14..=15 => {
                    g.instance_among(g.in_scope().filter(|it| !it.generics.is_empty()).cloned().collect(), ty)
                }
                16 => g.instance_among(library::functions(), ty),
                _ => None,
            };
            made.unwrap_or_else(|| g.introduce(ty))
        })
    }

    fn naming(&mut self, value: Expr, ty: &Type) -> Expr {
        let name = self.bind(&value.ty);
        Binding { template: self.strict_let(&name), children: vec![value] }.around(self.unannotated(ty))
    }

    fn inferred_test(&mut self) -> Expr {
        let datatypes = self.datatypes.clone();
        let Some(left) =
            self.unwritten_variable(|ty| !matches!(ty, Type::Record(_)) && ty.has_equality(&datatypes))
        else {
            return self.condition();
        };
        let right = self.unannotated(&left.ty);
        Expr::new(&Type::Bool, self.pick(&["($ = $)", "($ <> $)"]), [left, right])
    }

    fn inferred_statement(&mut self) -> Option<Expr> {
        let variable = self.unwritten_variable(|_| true)?;
        Some(match variable.ty.clone() {
            _ if self.chance(20) => self.statement(),
            Type::Of(Container::Ref, content) => {
                Expr::new(&Type::Unit, self.as_unit("$ := $"), [variable, self.unannotated(&content)])
            }
            _ => variable.wrap(&Type::Unit, self.pick(&["(print $)", "(print (show $ ^ \"?\"))"])),
        })
    }

    fn inferred_case(&mut self, ty: &Type) -> Option<Expr> {
        let subject =
            self.unwritten_variable(|own| matches!(own, Type::Data(..) | Type::Of(Container::List, _)))?;
        let arm = |g: &mut Self, shape| Arm::new(&g.fill(&shape, Self::inferred_pattern), g.unannotated(ty));
        let arms = self.shapes(&subject.ty).into_iter().map(|shape| self.nested(|g| arm(g, shape))).collect();
        Some(self.arms(ty, subject, arms))
    }

    fn introduce(&mut self, ty: &Type) -> Expr {
        let (template, parts) = match ty {
            _ if ty.can_be_written() => return self.expr(ty),
            Type::Function(parameter, result) => {
                return self.nested(|g| {
                    let pattern = g.inferred_pattern(parameter);
                    g.unannotated(result).wrap(ty, format!("(fn {pattern} => $)"))
                });
            }
            Type::Of(Container::List, _) if self.chance(20) => ("[]".into(), Vec::new()),
            Type::Of(Container::List, item) if !self.is_spent() => {
                ("($ :: $)".into(), vec![(**item).clone(), ty.clone()])
            }
            Type::Of(container, part) => {
                let template = match container {
                    Container::Ref => "(ref $)",
                    Container::Array => "(array (2, $))",
                    Container::List => "[$]",
                    Container::Maybe => "(just $)",
                };
                (template.into(), vec![(**part).clone()])
            }
            Type::Sum(left, right) => {
                let (template, part) = self.pick(&[("(inl $)", left), ("(inr $)", right)]);
                (template.into(), vec![(**part).clone()])
            }
            Type::Tuple(parts) => {
                return Expr::tuple(parts.iter().map(|part| self.unannotated(part)).collect());
            }
            Type::Record(fields) => {
                let template = joined(fields.iter().map(|(label, _)| format!("{label} = $")), ", ");
                (format!("{{{template}}}"), ty.parts().into_iter().cloned().collect())
            }
            Type::Data(..) => match self.constructor_of(ty) {
                (name, Some(argument)) => (format!("({name} $)"), vec![argument]),
                (name, None) => (name, Vec::new()),
            },
            _ => return self.construct(ty),
        };
        Expr::new(ty, template, Vec::from_iter(parts.iter().map(|part| self.unannotated(part))))
    }

    /// Digs a value of type `wanted` out of `whole`, which must hold one.
    fn eliminate(&mut self, whole: Expr, wanted: &Type) -> Expr {
        let ty = whole.ty.clone();
        if ty == *wanted {
            return whole;
        }
        let holds = |(_, part): &(usize, &Type)| part.has(&|own| own == wanted);
        let (position, part) = self.pick(&Vec::from_iter(ty.parts().into_iter().enumerate().filter(holds)));
        let pattern = match &ty {
            Type::Tuple(parts) => {
                format!(
                    "({})",
                    joined((0..parts.len()).map(|it| if it == position { "@" } else { "_" }), ", ")
                )
            }
            Type::Of(Container::List, _) => "@ :: _".into(),
            Type::Of(Container::Maybe, _) => "just @".into(),
            Type::Sum(..) => ["inl @", "inr @"][position].into(),
            _ => {
                let inner = match &ty {
                    Type::Function(parameter, _) => {
                        Expr::new(part, "($ $)", [whole, self.unannotated(parameter)])
                    }
                    Type::Record(fields) => whole.wrap(part, format!("(#{} $)", fields[position].0)),
                    Type::Of(Container::Ref, _) => whole.wrap(part, "(!$)"),
                    _ => whole.wrap(part, "($.(1))"),
                };
                return self.eliminate(inner, wanted);
            }
        };
        let name = self.fresh("p");
        let found = Arm::new(&pattern.replace('@', &name), self.eliminate(Expr::atom(part, &name), wanted));
        let otherwise = Arm::new("_", self.introduce(wanted));
        self.arms(wanted, whole, vec![found, otherwise])
    }
}

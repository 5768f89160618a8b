//! Named functions: plain, recursive on a counter, recursive on data, and through `fix` or the store.

use super::Generator;
use super::control::Binding;
use super::patterns::Arm;
use crate::generator::expr::{Expr, holes};
use crate::generator::ty::{Container, Type, TypeVariable, joined};

struct Signature {
    name: String,
    parameters: Vec<Type>,
    /// What the function is polymorphic in. The last parameters are their witnesses.
    generics: Vec<TypeVariable>,
    /// Whether the parameters come as one tuple, or one at a time.
    tupled: bool,
    result: Type,
}

impl Signature {
    fn ty(&self) -> Type {
        if self.tupled {
            return Type::Tuple(self.parameters.clone()).to(&self.result);
        }
        Type::curried(&self.parameters, &self.result)
    }

    fn heading(&self, patterns: &[String]) -> String {
        let typed = patterns.iter().zip(&self.parameters).map(|(pattern, ty)| format!("{pattern} : {ty}"));
        format!("{} ({}) : {}", self.name, joined(typed, if self.tupled { ", " } else { ") (" }), self.result)
    }
}

impl Generator {
    /// Now and then there are more parameters than a machine has registers for.
    fn signature(&mut self, first: Type, result: Type, generics: &[TypeVariable]) -> Signature {
        let others = if self.chance(18) { 5..=13 } else { 0..=3 };
        let mut parameters = vec![first];
        parameters.extend(self.several(others, |g| if g.chance(35) { Type::Int } else { g.some_type() }));
        parameters.extend(generics.iter().copied().map(Type::Variable));
        Signature {
            name: self.fresh("f"),
            generics: generics.to_vec(),
            tupled: parameters.len() > 1 && self.chance(45),
            parameters,
            result,
        }
    }

    /// Binds all the parameters but the first, which is called `first`.
    fn parameters(&mut self, signature: &Signature, first: &str) -> String {
        let others = &signature.parameters[1..signature.parameters.len() - signature.generics.len()];
        let mut patterns = vec![first.to_owned()];
        patterns.extend(signature.generics.iter().map(|&generic| self.bind_witness(generic)));
        patterns.splice(1..1, others.iter().map(|ty| self.irrefutable(ty)));
        self.place.depth = self.place.depth.max(2);
        self.place.in_try |= self.catches && self.chance(20);
        signature.heading(&patterns)
    }

    fn declare_function(&mut self, signature: &Signature) {
        self.declare_polymorphic(&signature.name, &signature.ty(), &signature.generics);
    }

    /// A call whose first argument is the text `first`.
    fn call(&mut self, callee: &Signature, first: &str) -> Expr {
        let arguments: Vec<_> = callee.parameters[1..].iter().map(|ty| self.argument(ty)).collect();
        let template = if callee.tupled {
            format!("({} ({first}, {}))", callee.name, holes(arguments.len(), ", "))
        } else {
            format!("({} {first} {})", callee.name, holes(arguments.len(), " "))
        };
        Expr::new(&callee.result, template, arguments)
    }

    fn argument(&mut self, ty: &Type) -> Expr {
        if self.chance(55) { self.leaf(ty) } else { self.expr(ty) }
    }

    /// A function's result, sometimes after showing what the function was given.
    fn result(&mut self, ty: &Type) -> Expr {
        match self.trace().filter(|_| self.chance(40)) {
            Some(trace) => trace.then(self.expr(ty)),
            None => self.expr(ty),
        }
    }

    pub(super) fn function_binding(&mut self, generics: &[TypeVariable]) -> Binding {
        let (first, result) = (self.some_type(), self.some_type());
        let signature = self.signature(first, result, generics);
        let (heading, body) = self.nested(|g| {
            g.place.repeats *= 2;
            let first = g.irrefutable(&signature.parameters[0]);
            (g.parameters(&signature, &first), g.result(&signature.result))
        });
        self.declare_function(&signature);
        Binding { template: format!("let {heading} = $ in"), children: vec![body] }
    }

    pub(super) fn recursive_binding(&mut self, generics: &[TypeVariable]) -> Binding {
        match self.rng.u32(..13) {
            10.. => self.list_builder(generics),
            0..=3 => self.counting_functions(1, generics),
            4..=5 => {
                let count = self.rng.usize(2..=3);
                self.counting_functions(count, generics)
            }
            6 if generics.is_empty() => self.knot(),
            _ => self.fold(generics),
        }
    }

    /// Functions that call each other with a smaller first argument.
    fn counting_functions(&mut self, count: usize, generics: &[TypeVariable]) -> Binding {
        let result = if self.chance(15) { Type::Unit } else { self.some_type() };
        let group: Vec<_> = (0..count).map(|_| self.signature(Type::Int, result.clone(), generics)).collect();
        let (headings, bodies): (Vec<_>, Vec<_>) = group
            .iter()
            .map(|signature| {
                let counter = self.fresh("n");
                self.nested(|g| (g.parameters(signature, &counter), g.countdown(&group, &counter)))
            })
            .unzip();
        group.iter().for_each(|signature| self.declare_function(signature));
        let template = match &headings[..] {
            [heading] if self.chance(70) => format!("let rec {heading} = $ in"),
            _ => joined(headings.iter().map(|heading| format!("func {heading} = $;")), " "),
        };
        Binding { template, children: bodies }
    }

    /// Recursion under `::`, with every shape of step that `map`, `filter` and `concat` have.
    fn list_builder(&mut self, generics: &[TypeVariable]) -> Binding {
        let item = self.some_type();
        let (list, counter) = (item.inside(Container::List), self.fresh("n"));
        let signature = self.signature(Type::Int, list.clone(), generics);
        let (heading, body) = self.nested(|g| {
            let heading = g.parameters(&signature, &counter);
            let smaller = format!("(({counter} - 1) % {})", g.rounds() + 1);
            g.declare(&counter, &Type::Int);
            let step = |g: &mut Self, cells| {
                let call = g.call(&signature, &smaller);
                (0..cells).fold(call, |rest, _| Expr::new(&list, "($ :: $)", [g.expr(&item), rest]))
            };
            let cells = g.rng.u32(0..=2);
            let parts = [g.result(&list), g.condition(), step(g, 1), step(g, cells)];
            (heading, Expr::new(&list, format!("(if {counter} <= 0 then $ else if $ then $ else $)"), parts))
        });
        self.declare_function(&signature);
        Binding { template: format!("let rec {heading} = $ in"), children: vec![body] }
    }

    /// A body that ends whatever `counter` is: a value out of range starts a full count.
    fn countdown(&mut self, group: &[Signature], counter: &str) -> Expr {
        let rounds = self.rounds();
        self.declare(counter, &Type::Int);
        let smaller = match self.rng.bool() {
            true => format!("(if {counter} < 0 or {counter} > {rounds} then {rounds} else {counter} - 1)"),
            false => format!("(({counter} - 1) % {})", rounds + 1),
        };
        let test = if smaller.starts_with("(if") { "=" } else { "<=" };
        let ty = &group[0].result;
        let (base, step) = (self.result(ty), self.step(group, &smaller, rounds <= 4));
        Expr::new(ty, format!("(if {counter} {test} 0 then $ else $)"), [base, step])
    }

    /// An expression that calls one of `group`, in tail position or not, and twice if it `may_fork`.
    fn step(&mut self, group: &[Signature], smaller: &str, may_fork: bool) -> Expr {
        let callee = &group[self.rng.usize(..group.len())];
        let ty = &callee.result;
        let again = |g: &mut Self| g.step(group, smaller, may_fork);
        if self.is_spent() {
            return self.call(callee, smaller);
        }
        self.budget -= 1;
        self.nested(|g| match (g.rng.u32(..16), ty) {
            (0..=1, _) => g.statement().then(again(g)),
            (2, _) => g.value_binding().around(again(g)),
            (3, _) => {
                Expr::new(ty, "(if $ then $ else $)", [g.condition(), again(g), g.call(callee, smaller)])
            }
            (4, _) => g.case(ty, &mut |g| g.call(callee, smaller)),
            (5, _) if g.catches => g.handled(again),
            (6, _) if g.catches => {
                Expr::new(ty, "(try (if $ then $ else raise) with $)", [g.condition(), g.leaf(ty), again(g)])
            }
            (7..=9, Type::Unit) => again(g).wrap(ty, "($; skip)"),
            (12, Type::Unit) => g.empty_branches(|g| g.call(callee, smaller)),
            (7..=9, Type::Int) => Expr::new(ty, g.pick(&["($ + $)", "($ - $)"]), [g.int(), again(g)]),
            (7..=9, Type::Of(Container::List, item)) => Expr::new(ty, "($ :: $)", [g.expr(item), again(g)]),
            (7..=11, _) => {
                let first = g.call(callee, smaller);
                let binding = g.name_result(first);
                binding.around(if may_fork && g.chance(40) {
                    g.step(group, smaller, false)
                } else {
                    g.result(ty)
                })
            }
            _ => g.call(callee, smaller),
        })
    }

    fn name_result(&mut self, call: Expr) -> Binding {
        let name = self.bind(&call.ty);
        Binding { template: self.strict_let(&name), children: vec![call] }
    }

    /// Recursion on the structure of a list or a datatype, as in `map` and `fold`.
    fn fold(&mut self, generics: &[TypeVariable]) -> Binding {
        let datatype = self.some_datatype(Self::some_type).filter(|_| self.chance(50));
        let subject = datatype.unwrap_or_else(|| self.some_type().inside(Container::List));
        let (result, name) = (self.some_type(), self.fresh("s"));
        let signature = self.signature(subject.clone(), result, generics);
        let (heading, body) = self.nested(|g| {
            g.place.repeats *= 4;
            let heading = g.parameters(&signature, &name);
            let arms = g.shapes(&subject).into_iter().map(|shape| {
                g.nested(|g| {
                    let outer = g.scope.len();
                    let pattern = g.fill(&shape, Self::irrefutable);
                    let parts = g.scope[outer..].iter().filter(|part| part.ty == subject);
                    let parts: Vec<_> = parts.map(|part| part.name.clone()).collect();
                    Arm::new(&pattern, g.fold_parts(&signature, &parts))
                })
            });
            let arms = arms.collect();
            (heading, g.arms(&signature.result, Expr::atom(&subject, &name), arms))
        });
        self.declare_function(&signature);
        Binding { template: format!("let rec {heading} = $ in"), children: vec![body] }
    }

    fn fold_parts(&mut self, signature: &Signature, parts: &[String]) -> Expr {
        let Some((part, rest)) = parts.split_first() else { return self.result(&signature.result) };
        let call = self.call(signature, part);
        if rest.is_empty() && self.chance(40) {
            return call;
        }
        self.name_result(call).around(self.fold_parts(signature, rest))
    }

    /// `int -> result`, as a function that calls itself by the text `name`.
    fn self_calling(&mut self, name: String, result: &Type) -> Expr {
        let signature = Signature {
            name,
            parameters: vec![Type::Int],
            generics: Vec::new(),
            tupled: false,
            result: result.clone(),
        };
        let (ty, counter) = (signature.ty(), self.fresh("n"));
        self.nested(|g| g.countdown(&[signature], &counter)).wrap(&ty, format!("(fn ({counter} : int) => $)"))
    }

    pub(super) fn fixed_point(&mut self, ty: &Type) -> Option<Expr> {
        let Type::Function(parameter, result) = ty else { return None };
        (**parameter == Type::Int).then(|| {
            let name = self.fresh("f");
            let function = self.self_calling(name.clone(), result);
            let body = if self.chance(30) { self.statement().then(function) } else { function };
            body.wrap(ty, format!("(fix.(fn ({name} : {ty}) => $))"))
        })
    }

    /// Landin's knot, or the same function made with `fix`.
    fn knot(&mut self) -> Binding {
        let result = self.some_type();
        let ty = Type::Int.to(&result);
        if let Some(function) = self.rng.bool().then(|| self.fixed_point(&ty)).flatten() {
            return self.name_result(function);
        }
        let cell = self.fresh("k");
        let function = self.self_calling(format!("(!{cell})"), &result);
        let placeholder = self.leaf(&ty).wrap(&ty.inside(Container::Ref), "(ref $)");
        self.declare(&format!("(!{cell})"), &ty);
        Binding {
            template: format!("{} {cell} := $;", self.strict_let(&cell)),
            children: vec![placeholder, function],
        }
    }
}

//! The forms that take a value apart: calls, projections, dereferences and indexing.

use super::{Generator, Rule};
use crate::generator::expr::Expr;
use crate::generator::ty::{Container, Type};

pub const RULES: &[(u32, Rule)] = &[
    (8, Generator::part_of_variable),
    (8, Generator::result_of_variable),
    (2, Generator::part_of_new_value),
    (2, Generator::cell_contents),
];

fn yields(ty: &Type, wanted: &Type) -> bool {
    ty.has(&|part| part.is_subtype(wanted))
}

impl Generator {
    pub(super) fn part_of_variable(&mut self, ty: &Type) -> Option<Expr> {
        let variable = self.variable(|own| yields(own, ty))?;
        Some(self.extract(variable, ty))
    }

    fn result_of_variable(&mut self, ty: &Type) -> Option<Expr> {
        let is_useful = |part: &Type| matches!(part, Type::Function(_, result) if yields(result, ty));
        let variable = self.variable(|own| own.has(&is_useful))?;
        Some(self.extract(variable, ty))
    }

    fn part_of_new_value(&mut self, ty: &Type) -> Option<Expr> {
        let other = self.some_type();
        let whole = match self.rng.u32(..7) {
            0 => Type::Tuple(vec![ty.clone(), other]),
            1 => Type::Tuple(vec![other, ty.clone()]),
            2 => Type::Record(vec![('a', other), ('c', ty.clone())]),
            3 => ty.inside(self.pick(&[Container::Ref, Container::Array, Container::List, Container::Maybe])),
            _ => other.to(ty),
        };
        let whole = self.expr(&whole);
        Some(self.extract(whole, ty))
    }

    fn cell_contents(&mut self, ty: &Type) -> Option<Expr> {
        let cell = self.rng.choice(&self.cells).filter(|cell| cell.ty == *ty)?.name.clone();
        let is_bare = self.dialect.variants.implicit_deref && self.chance(70);
        Some(Expr::atom(ty, if is_bare { cell } else { format!("(!{cell})") }))
    }

    /// Digs a value of type `wanted` out of `whole`, which must hold one.
    pub(super) fn extract(&mut self, whole: Expr, wanted: &Type) -> Expr {
        let ty = whole.ty.clone();
        if ty.is_subtype(wanted) {
            return whole.upcast(wanted);
        }
        let ways: Vec<_> =
            ty.parts().into_iter().enumerate().filter(|(_, part)| yields(part, wanted)).collect();
        let (position, part) = self.pick(&ways);
        let inner = match &ty {
            Type::Function(parameter, _) => Expr::new(part, "($ $)", [whole, self.subsumed(parameter)]),
            Type::Tuple(pair) if pair.len() == 2 && self.chance(50) => {
                whole.wrap(part, ["(fst $)", "(snd $)"][position])
            }
            Type::Tuple(_) => whole.wrap(part, format!("(#{} $)", position + 1)),
            Type::Record(fields) => whole.wrap(part, format!("(#{} $)", fields[position].0)),
            Type::Of(Container::Ref, _) => whole.wrap(part, "(!$)"),
            Type::Of(Container::Array, _) => Expr::new(part, "($.($))", [whole, self.index()]),
            Type::Of(Container::List, _) if self.dares() => whole.wrap(part, "(hd $)"),
            Type::Of(Container::List, _) => return self.extract_by_case(whole, "@ :: _", part, wanted),
            Type::Of(Container::Maybe, _) => return self.extract_by_case(whole, "just @", part, wanted),
            _ => return self.extract_by_case(whole, ["inl @", "inr @"][position], part, wanted),
        };
        self.extract(inner, wanted)
    }

    fn extract_by_case(&mut self, whole: Expr, pattern: &str, part: &Type, wanted: &Type) -> Expr {
        let name = self.fresh("p");
        let found = self.extract(Expr::atom(part, &name), wanted);
        let template = format!("(case $ of {} => $ | _ => $)", pattern.replace('@', &name));
        Expr::new(wanted, template, [whole, found, self.leaf(wanted)])
    }

    pub(super) fn index(&mut self) -> Expr {
        match self.rng.u32(..3) {
            _ if self.dares() => self.int().wrap(&Type::Int, self.pick(&["$", "($ % 5)"])),
            0 => self.int().wrap(&Type::Int, "(($ % 2 + 2) % 2)"),
            index => Expr::atom(&Type::Int, index - 1),
        }
    }

    /// Prints `subject`, or what comes of calling a function in it, since `<fn>` would show nothing.
    pub(super) fn observe(&mut self, subject: Expr) -> Expr {
        let has_function = |ty: &Type| ty.has(&|part| matches!(part, Type::Function(..)));
        let mut shown = subject.ty.clone();
        while has_function(&shown) {
            let parts = shown.parts();
            let callable: Vec<_> = parts.iter().copied().filter(|part| has_function(part)).collect();
            shown = self.pick(if callable.is_empty() { &parts } else { &callable }).clone();
        }
        self.extract(subject, &shown).printed()
    }
}

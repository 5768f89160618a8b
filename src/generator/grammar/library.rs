//! The library's functions.

use super::{Generator, Variable};
use crate::generator::expr::Expr;
use crate::generator::ty::{Container, Type, TypeVariable};

/// All but `range` and `tabulate`, which must be given small numbers.
pub fn functions() -> Vec<Variable> {
    let generics = [(0, false), (1, false), (2, true)].map(|(offset, has_equality)| TypeVariable {
        number: u32::MAX - offset,
        has_equality,
        is_written: true,
    });
    let ([a, b, key], int, list) =
        (&generics.map(Type::Variable), &Type::Int, |ty: &Type| ty.inside(Container::List));
    let (items, test, pairs) =
        (&list(a), &a.to(&Type::Bool), &list(&Type::Tuple(vec![key.clone(), b.clone()])));
    let function = |name, parameters: &[&Type], result: &Type| {
        let ty = Type::curried(&Vec::from_iter(parameters.iter().copied().cloned()), result);
        Variable { generics: generics.to_vec(), ..Variable::new(name, &ty) }
    };
    vec![
        function("map", &[&a.to(b), items], &list(b)),
        function("iter", &[&a.to(&Type::Unit), items], &Type::Unit),
        function("filter", &[test, items], items),
        function("exists", &[test, items], &Type::Bool),
        function("all", &[test, items], &Type::Bool),
        function("foldl", &[&b.to(&a.to(b)), b, items], b),
        function("foldr", &[&a.to(&b.to(b)), b, items], b),
        function("sort", &[&a.to(test), items], items),
        function("len", &[items], int),
        function("rev", &[items], items),
        function("append", &[items, items], items),
        function("concat", &[&list(items)], items),
        function("assoc", &[key, pairs], &b.inside(Container::Maybe)),
        function("min", &[int, int], int),
        function("max", &[int, int], int),
        function("abs", &[int], int),
    ]
}

impl Generator {
    pub(super) fn range(&mut self) -> Expr {
        Expr::new(&Type::Int.inside(Container::List), "(range ($ % 3) ($ % 4 + 2))", [self.int(), self.int()])
    }

    /// Like every array, it has at least two elements unless the program dares.
    pub(super) fn tabulated(&mut self, element: &Type) -> Expr {
        let (ty, size) = (element.inside(Container::Array), if self.dares() { "$ % 2" } else { "$ % 2 + 3" });
        Expr::new(
            &ty,
            format!("(tabulate ({size}) $ : {ty})"),
            [self.int(), self.expr(&Type::Int.to(element))],
        )
    }
}

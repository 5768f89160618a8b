//! Generated expressions: text with typed holes, which is all that printing and shrinking need.

use std::fmt::{self, Display};

use super::ty::{Type, joined};

/// An expression whose least type is exactly `ty`. Except along the program's spine of declarations it is
/// an atom, bracketed if need be, so it can stand wherever another of its type does.
#[derive(Clone, Debug)]
pub struct Expr {
    pub ty: Type,
    /// Each `$` stands for the next child. What makes a loop end is in here, where shrinking cannot reach it.
    template: String,
    pub children: Vec<Expr>,
}

impl Expr {
    pub fn new(ty: &Type, template: impl Into<String>, children: impl Into<Vec<Expr>>) -> Self {
        let expr = Self { ty: ty.clone(), template: template.into(), children: children.into() };
        assert_eq!(expr.template.matches('$').count(), expr.children.len(), "{}", expr.template);
        expr
    }

    pub fn atom(ty: &Type, text: impl ToString) -> Self {
        Self::new(ty, text.to_string(), [])
    }

    pub fn tuple(parts: Vec<Expr>) -> Self {
        let ty = Type::Tuple(parts.iter().map(|part| part.ty.clone()).collect());
        Self::new(&ty, format!("({})", holes(parts.len(), ", ")), parts)
    }

    pub fn parallel(threads: Vec<Expr>) -> Self {
        Self::new(&Type::Proc, format!("({})", holes(threads.len(), " || ")), threads)
    }

    /// `template` with this expression in its one hole.
    pub fn wrap(self, ty: &Type, template: impl Into<String>) -> Self {
        Self::new(ty, template, [self])
    }

    pub fn upcast(self, ty: &Type) -> Self {
        if self.ty == *ty { self } else { self.wrap(ty, format!("($ : {ty})")) }
    }

    pub fn printed(self) -> Self {
        self.wrap(&Type::Unit, "(print $)")
    }

    pub fn then(self, next: Expr) -> Self {
        Self::new(&next.ty.clone(), "($; $)", [self, next])
    }

    /// This expression and all those inside it, outermost first.
    pub fn descendants(&self) -> Vec<&Expr> {
        std::iter::once(self).chain(self.children.iter().flat_map(Self::descendants)).collect()
    }

    /// A copy in which `new` stands for `old`, which is one of [`Self::descendants`].
    pub fn replacing(&self, old: &Expr, new: &Expr) -> Self {
        if std::ptr::eq(self, old) {
            return new.clone();
        }
        let children = self.children.iter().map(|child| child.replacing(old, new)).collect();
        Self { ty: self.ty.clone(), template: self.template.clone(), children }
    }
}

impl Display for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut children = self.children.iter();
        self.template.split('$').try_for_each(|text| {
            f.write_str(text)?;
            children.next().map_or(Ok(()), |child| child.fmt(f))
        })
    }
}

pub fn holes(count: usize, separator: &str) -> String {
    joined(vec!["$"; count], separator)
}

/// Replaces each of the `words` in turn, so a word must come before those that it contains.
pub fn fill_in(template: &str, words: &[(&str, impl AsRef<str>)]) -> String {
    words
        .iter()
        .fold(template.to_owned(), |text, (word, replacement)| text.replace(word, replacement.as_ref()))
}

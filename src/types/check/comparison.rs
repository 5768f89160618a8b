//! `=`, `<` and the like.
//!
//! Whether a type has equality can be told only once it is known, so each use of `=` leaves an obligation. A
//! binding that is polymorphic in a compared type passes it on to its uses, by way of an equality variable:
//!
//! ```text
//! let same = fn x y => x = y in same 1 2       same : ''a -> ''a -> bool,  and this use obliges int
//! ```

use super::Checker;
use super::expected::{Expected, Reason};
use super::expression::Typed;
use crate::diagnostic::Diagnostic;
use crate::source::{Span, limits};
use crate::syntax::Comparison;
use crate::syntax::tree::Binary;
use crate::types::solver::Expansion;
use crate::types::tree::{Kind, NodeId};
use crate::types::{EXN, Equality, Type, TypeId, TypeVariableId};

/// A type that must have equality.
pub(super) struct Compared {
    ty: TypeId,
    /// An operand, or the name of a function that compares.
    span: Span,
    operator: Option<Span>,
}

impl Checker<'_> {
    #[inline(never)]
    pub(super) fn ordering(&mut self, test: Comparison, binary: &Binary) -> Typed {
        let (mut left, reason) = (self.infer(binary.left), Reason::Operand(*binary));
        if self.solver.make_ordered(self.type_of(left)).is_err() {
            left = self.subsume(left, binary.left, Expected::new(self.intern(Type::Int), reason));
        }
        (
            Kind::Compare(test, left, self.check(binary.right, self.type_of(left), reason)),
            self.intern(Type::Bool),
        )
    }

    /// The operands are compared at their least upper bound.
    #[inline(never)]
    pub(super) fn equality(&mut self, test: Comparison, binary: &Binary) -> Typed {
        let left = self.infer(binary.left);
        let hint = self.for_branches(Some(Expected::new(self.type_of(left), Reason::Hint)));
        let right = self.expression(binary.right, hint);
        if self.is_unread_operand(left, right) {
            self.report_compared_ref(left, right, binary);
            // `:=` may have been meant, so the result may not be a `bool` either.
            let [(left, error), (right, _)] = [left, right].map(|operand| self.poison(operand));
            return (Kind::Compare(test, left, right), error);
        }
        let (operands, ty) =
            self.join_branches(&[(binary.left, left), (binary.right, right)], None, "operand");
        self.compared.push(Compared { ty, span: self.span(binary.left), operator: Some(binary.symbol) });
        if operands.iter().all(|&operand| self.drops_fields(operand)) {
            let [ty] = self.describe([ty]);
            let warning =
                Diagnostic::warning(binary.symbol, "this compares only the fields that both records have");
            self.report(warning.label(format!("it compares them as `{ty}`")));
        }
        (Kind::Compare(test, operands[0], operands[1]), self.intern(Type::Bool))
    }

    /// Whether a ref is compared with something that is no ref.
    fn is_unread_operand(&mut self, left: NodeId, right: NodeId) -> bool {
        matches!(self.solver.peek(self.nodes[left].ty), Type::Ref(_))
            && !matches!(self.solver.peek(self.nodes[right].ty), Type::Ref(_) | Type::Open(_) | Type::Error)
    }

    fn drops_fields(&mut self, node: NodeId) -> bool {
        let Kind::Upcast(operand) = self.nodes[node].kind else { return false };
        let mut width = |node: NodeId| match self.solver.peek(self.nodes[node].ty) {
            Type::Record(fields) => fields.len(),
            _ => 0,
        };
        width(node) < width(operand)
    }

    #[cold]
    fn report_compared_ref(&mut self, left: NodeId, right: NodeId, binary: &Binary) {
        if self.may_report() {
            let [cell, other] = self.describe([self.type_of(left), self.type_of(right)]);
            let message = format!("`{}` cannot compare `{cell}` with `{other}`", self.text(binary.symbol));
            let error = Diagnostic::error(self.span(binary.left), message).label("this is a ref");
            self.report(self.suggest_for_compared_ref(error, binary.left));
        }
    }

    pub(super) fn require_equality_of_instance(&mut self, ty: TypeId, name: Span) {
        self.compared.push(Compared { ty, span: name, operator: None });
    }

    /// Marks the new type variables, from `first_new` on, that the obligations from `first` on need equality of.
    pub(super) fn infer_equality_variables(&mut self, first: usize, first_new: TypeVariableId) {
        let (mut equality, mut expansion) = (Equality::default(), Expansion::default());
        for Compared { ty, .. } in &self.compared[first..] {
            let ty = self.solver.expand(*ty, &mut expansion);
            for leaf in equality.needs(&self.solver.types, ty, |_| true).unwrap_or_default() {
                if let Type::Variable(variable) = self.solver.types[leaf]
                    && variable >= first_new
                {
                    self.solver.types.variables[variable].has_equality = true;
                }
            }
        }
    }

    /// Checks every obligation. Gives the unknowns that they come down to, and whether an operator compares each.
    pub(super) fn check_equality(&mut self) -> Vec<(TypeId, bool)> {
        let (mut equality, mut expansion, mut unknowns) =
            (Equality::default(), Expansion::default(), Vec::new());
        let mut obligations = std::mem::take(&mut self.compared);
        obligations.sort_by_key(|compared| compared.operator.is_none());
        for compared in obligations {
            let ty = self.solver.expand(compared.ty, &mut expansion);
            match equality.needs(&self.solver.types, ty, |variable| variable.has_equality) {
                Ok(needs) => {
                    let open = needs.into_iter().filter(|&leaf| !self.solver.types.is_closed(leaf));
                    unknowns.extend(open.map(|leaf| (leaf, compared.operator.is_some())));
                }
                Err(part) if matches!(self.solver.types[part], Type::Data(id, _) if id != EXN) => {
                    let problem = "polymorphic code is used at too many types";
                    self.refuse(compared.span, problem, limits::INSTANCES, "instances");
                    break;
                }
                Err(part) => self.report_incomparable(&compared, part),
            }
        }
        unknowns
    }

    /// An operand that is still unknown is an `int`. An instance's variable stays open, as `''a`.
    pub(super) fn default_compared(&mut self, unknowns: Vec<(TypeId, bool)>) {
        for (unknown, is_operand) in unknowns {
            if is_operand {
                _ = self.solver.unify(unknown, self.intern(Type::Int));
            } else {
                let variable = self.solver.make_variable(unknown);
                self.solver.types.variables[variable].has_equality = true;
                self.free_type_variables.push(variable);
            }
        }
    }

    #[cold]
    fn report_incomparable(&mut self, compared: &Compared, part: TypeId) {
        if !self.may_report() {
            return;
        }
        let [whole, part_text] = self.describe([compared.ty, part]);
        let error = match compared.operator {
            Some(operator) => Diagnostic::error(
                compared.span,
                format!("`{}` cannot compare values of type `{whole}`", self.text(operator)),
            )
            .label(format!("this has type `{whole}`")),
            None => Diagnostic::error(compared.span, format!("values of type `{whole}` cannot be compared"))
                .label("this compares them with `=`"),
        };
        let subject = if whole == part_text {
            format!("`{whole}` is")
        } else {
            format!("it holds `{part_text}`, which is")
        };
        self.report(error.note(match self.solver.types[part] {
            Type::Variable(_) => {
                format!("{subject} any type at all; write `'{part_text}` for one that has equality")
            }
            Type::Function(..) => format!("{subject} a function, and functions have no equality"),
            _ => format!("{subject} the type of exceptions, which have no equality; `case` tells them apart"),
        }));
    }
}

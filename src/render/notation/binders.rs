//! How patterns, and the forms that bind variables, are written.

use std::rc::Rc;
use std::slice;

use super::expressions::injection;
use super::place::{Follower, Level, Place, hugs, is_a_declaration, is_chain};
use super::{Break, Hint, Printer, Style};
use crate::semantics::term::{Binder, Form, Origin, Pattern, Term, Variable};
use crate::semantics::world::quoted;
use crate::stack::with_room;
use crate::types::{ConstructorId, DatatypeId};

/// What a pattern may be without parentheses, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Admits {
    Annotation,
    Alternatives,
    As,
    Cons,
    Simple,
}

impl Printer<'_> {
    pub(super) fn binding_form(&mut self, term: &Term, place: Place) {
        let (parts, outer) = (&term.parts, self.renamed.len());
        match &term.form {
            Form::Function(parameter) => {
                self.introduce("fn ", parameter, parts, " => ");
                self.body(&parts[0], place.last(0, Level::Parallel));
            }
            Form::Unfolded(_) => self.unfolded(term, place),
            Form::Let(binder) => {
                self.grouped(|printer| {
                    printer.introduce("let ", binder, &parts[1..], " = ");
                    printer.bound_value(binder, &parts[0], place.enclosed(0));
                    printer.clause("in ");
                });
                self.scope(term, place);
            }
            Form::LetRec(_) => {
                self.avoid_capture(parts[0].function_names(), parts);
                self.functions(&parts[0]);
                self.scope(term, place);
            }
            Form::Datatypes(declared) => {
                declared.iter().for_each(|datatype| self.datatype(*datatype));
                self.after_declaration(term, &parts[0], place.last(0, Level::Parallel));
            }
            Form::Exception(declared) => {
                self.exception(*declared);
                self.after_declaration(term, &parts[0], place.last(0, Level::Parallel));
            }
            Form::For(counter) => {
                self.introduce("for ", counter, &parts[2..], " = ");
                self.write(&parts[0], place.enclosed(0));
                self.keyword(" to ");
                self.write(&parts[1], place.enclosed(1));
                self.keyword(" do ");
                self.body(&parts[2], place.last(2, Level::Statement));
            }
            Form::Case(arms) => self.arms(["case ", " of "], arms, term, place),
            Form::Handle(arms) => self.arms(["try ", " with "], arms, term, place),
            _ => unreachable!("no other form binds a name"),
        }
        self.renamed.truncate(outer);
    }

    /// What follows the `=` of a `let`.
    fn bound_value(&mut self, binder: &Binder, value: &Term, place: Place) {
        match (binder.pattern.without_annotation(), &value.form) {
            (Pattern::Bind(variable), Form::Function(_)) if self.is_own_binder(&variable.name, value) => {
                if self.has_shown(value) || self.is_full() {
                    return self.elide();
                }
                self.grouped(|printer| printer.form(value, place));
                self.note_shown(value);
            }
            _ if hugs(value) => self.write(value, place),
            _ => {
                self.hint(Hint::Break(Break::Block));
                self.write(value, place);
            }
        }
    }

    /// The body of a `let` or `let rec`, and its `end` if that is to be written.
    fn scope(&mut self, term: &Term, place: Place) {
        if !self.names.has_end(term) {
            return self.after_declaration(term, &term.parts[1], place.last(1, Level::Parallel));
        }
        self.hint(Hint::Break(Break::Block));
        self.write(&term.parts[1], place.enclosed(1));
        self.clause("end");
    }

    pub(super) fn variable(&mut self, variable: &Rc<Variable>) {
        match self.renamed.iter().find(|(renamed, _)| Rc::ptr_eq(renamed, variable)) {
            Some((_, name)) => self.code(&name.clone()),
            None => self.code(&variable.name),
        }
    }

    fn introduce(&mut self, keyword: &str, binder: &Binder, scope: &[Term], sign: &str) {
        self.avoid_capture(binder.pattern.variables(), scope);
        self.keyword(keyword);
        self.parameter(&binder.pattern, Admits::Annotation);
        self.code(sign);
    }

    /// Without parentheses, a parameter can only be a name, a tuple or a record, perhaps with a type.
    fn parameter(&mut self, pattern: &Pattern, admits: Admits) {
        let core = if let Pattern::Annotated { inner, .. } = pattern { inner } else { pattern };
        if matches!(
            core,
            Pattern::Wildcard
                | Pattern::Bind(_)
                | Pattern::Skip
                | Pattern::Tuple(_)
                | Pattern::Record(..)
                | Pattern::Annotated { .. }
        ) {
            return self.pattern(pattern, admits);
        }
        self.code("(");
        self.pattern(pattern, Admits::Annotation);
        self.code(")");
    }

    fn avoid_capture<'v>(&mut self, variables: impl IntoIterator<Item = &'v Rc<Variable>>, scope: &[Term]) {
        let names = self.names;
        variables
            .into_iter()
            .filter(|bound| names.is_captured(&bound.name, scope))
            .for_each(|bound| self.rename(bound));
    }

    fn rename(&mut self, variable: &Rc<Variable>) {
        self.renamed.push((Rc::clone(variable), self.names.primed(&variable.name)));
    }

    /// `fn y => let rec f = fn y => a in a`, where the outer `y` is renamed if it is also called `f`.
    fn unfolded(&mut self, term: &Term, place: Place) {
        let (parameter, body) = term.as_function().expect("`let rec` binds functions");
        let (functions, outer) = (&term.parts[0], self.renamed.len());
        let is_hidden = |variable: &&Rc<Variable>| {
            functions.function_names().iter().any(|name| name.name == variable.name)
        };
        parameter
            .pattern
            .variables()
            .into_iter()
            .filter(is_hidden)
            .for_each(|variable| self.rename(variable));
        self.introduce("fn ", parameter, &term.parts, " => ");
        let parameters = self.renamed.split_off(outer);
        self.avoid_capture(functions.function_names(), &term.parts);
        self.hint(Hint::Break(Break::Body));
        self.grouped(|printer| {
            printer.functions(functions);
            printer.renamed.extend(parameters);
            let declaration = Term::new(Form::LetRec(0), [functions.clone(), body.clone()], Origin::NONE);
            printer.scope(&declaration, Place { path: None, ..place });
        });
    }

    /// All of a `let rec` before its body.
    fn functions(&mut self, functions: &Term) {
        let is_shown = self.has_shown(functions);
        if let ([name], [function]) = (functions.function_names(), &*functions.parts) {
            self.grouped(|printer| printer.let_rec(name, (!is_shown).then_some(function)));
        } else {
            let each = functions.function_names().iter().zip(&functions.parts).enumerate();
            self.separated(each, "; ", |printer, (position, (name, function))| {
                if position > 0 {
                    printer.hint(Hint::Break(if is_shown { Break::Item } else { Break::Clause }));
                }
                printer.grouped(|printer| printer.func(name, (!is_shown).then_some(function)));
            });
            self.code("; ");
        }
        self.note_shown(functions);
    }

    /// With no function, it is left out.
    fn let_rec(&mut self, name: &Rc<Variable>, function: Option<&Term>) {
        self.keyword("let rec ");
        self.variable(name);
        // The tree does not say whether the function had a type, so it follows its parameter.
        let is_annotated = function
            .and_then(Term::as_function)
            .is_some_and(|(first, _)| matches!(first.pattern, Pattern::Annotated { .. }));
        if is_annotated && self.names.types.is_closed(name.ty) {
            self.code(" : ");
            self.ty(self.names.as_declared(name.ty));
        }
        self.code(" = ");
        match function {
            Some(function) => self.write(function, Place::ALONE),
            None => self.elide(),
        }
        self.clause("in ");
    }

    fn func(&mut self, name: &Rc<Variable>, function: Option<&Term>) {
        self.keyword("func ");
        self.variable(name);
        let Some(function) = function else {
            self.code(" = ");
            return self.elide();
        };
        let (parameter, body) = function.as_function().expect("`func` binds functions");
        self.avoid_capture(parameter.pattern.variables(), slice::from_ref(body));
        self.code(" ");
        self.parameter(&parameter.pattern, Admits::Simple);
        self.code(" = ");
        self.body(body, Place::ALONE.before(0, Level::Statement, Follower::Operator(Level::Sequence)));
    }

    /// Two declarations of one kind in a row would read as one recursive group.
    fn after_declaration(&mut self, declaration: &Term, body: &Term, place: Place) {
        let would_merge = is_a_declaration(declaration)
            && is_a_declaration(body)
            && !matches!(body.form, Form::Exception(_))
            && std::mem::discriminant(&declaration.form) == std::mem::discriminant(&body.form);
        let place = if would_merge { Place { level: Level::Atom, ..place } } else { place };
        self.hint(Hint::Break(Break::Clause));
        self.write(body, place.linked_if(is_chain(body)));
    }

    pub(super) fn datatype(&mut self, id: DatatypeId) {
        let types = self.names.types;
        self.keyword("datatype ");
        let datatype = &types.datatypes[id];
        self.push(&types.head(&datatype.name, &datatype.parameters), Style::Type);
        self.code(" = ");
        self.grouped(|printer| {
            printer.separated(datatype.constructors.iter().enumerate(), " ", |printer, (position, id)| {
                if position > 0 {
                    printer.hint(Hint::Break(Break::Body));
                    printer.code("| ");
                }
                printer.constructor(*id)
            })
        });
        self.code("; ");
    }

    pub(super) fn exception(&mut self, id: ConstructorId) {
        self.keyword("exception ");
        self.constructor(id);
        self.code("; ");
    }

    fn constructor(&mut self, id: ConstructorId) {
        let types = self.names.types;
        self.code(&types.constructors[id].name);
        if let Some(argument) = types.constructors[id].argument {
            self.keyword(" of ");
            self.push(&types.display(self.names.as_declared(argument)), Style::Type);
        }
    }

    fn arms(&mut self, keywords: [&str; 2], arms: &[Binder], term: &Term, place: Place) {
        self.header(keywords, &term.parts[0], place.enclosed(0));
        // Unchecked, a false guard can take the last arm away.
        if arms.is_empty() {
            self.code("∅");
        }
        self.separated((1..).zip(arms), " ", |printer, (part, arm)| {
            printer.hint(Hint::Break(if part == 1 { Break::FirstArm } else { Break::Clause }));
            printer.code(if part == 1 { "" } else { "| " });
            printer.avoid_capture(arm.pattern.variables(), &term.parts[part..=part]);
            printer.pattern(&arm.pattern, Admits::Alternatives);
            let follower = if part == arms.len() { place.follower } else { Follower::Arm };
            let mut body = &term.parts[part];
            if let Form::Guarded = body.form {
                printer.keyword(" when ");
                printer.write(&body.parts[0], Place::ALONE.before(0, Level::Parallel, Follower::Arrow));
                body = &body.parts[1];
            }
            printer.code(" => ");
            printer.body(body, place.before(part, Level::Parallel, follower));
        });
    }

    pub(super) fn pattern(&mut self, pattern: &Pattern, admits: Admits) {
        let is_enclosed = match pattern {
            Pattern::Annotated { .. } => admits > Admits::Annotation,
            Pattern::Or(_) => admits > Admits::Alternatives,
            Pattern::As(_) => admits > Admits::As,
            Pattern::Cons(_) => admits > Admits::Cons,
            _ => false,
        };
        self.code(if is_enclosed { "(" } else { "" });
        with_room(|| self.bare_pattern(pattern));
        self.code(if is_enclosed { ")" } else { "" });
    }

    fn bare_pattern(&mut self, pattern: &Pattern) {
        let mut items = |[open, separator, close]: [&str; 3], items: &[Pattern], admits| {
            self.code(open);
            self.separated(items, separator, |printer, item| printer.pattern(item, admits));
            self.code(close);
        };
        match pattern {
            Pattern::Tuple(parts) => items(["(", ", ", ")"], parts, Admits::Annotation),
            Pattern::List(parts) => items(["[", ", ", "]"], parts, Admits::As),
            Pattern::Cons(parts) => items(["", " :: ", ""], parts, Admits::Simple),
            Pattern::Or(sides) => items(["", " | ", ""], sides, Admits::As),
            Pattern::As(both) => items(["", " as ", ""], &**both, Admits::As),
            Pattern::Record(labels, fields) => {
                self.code("{");
                self.separated(labels.iter().zip(fields), ", ", |printer, (label, field)| {
                    printer.code(&format!("{label} = "));
                    printer.pattern(field, Admits::Annotation);
                });
                self.code("}");
            }
            Pattern::String(text) => self.push(&quoted(text), Style::Literal),
            Pattern::Wildcard => self.code("_"),
            Pattern::Bind(variable) => self.variable(variable),
            Pattern::Int(number) => self.push(&number.to_string(), Style::Literal),
            Pattern::Bool(truth) => self.push(&truth.to_string(), Style::Literal),
            Pattern::Skip => self.code("()"),
            Pattern::Inject(side, inner) => {
                self.keyword(injection(*side));
                self.pattern(inner, Admits::Simple);
            }
            Pattern::Constructor(tag, inner) => {
                self.code(self.names.constructor(*tag));
                if let Some(inner) = inner {
                    self.code(" ");
                    self.pattern(inner, Admits::Simple);
                }
            }
            Pattern::Annotated { inner, written, .. } => {
                self.pattern(inner, Admits::As);
                self.code(" : ");
                self.ty(*written);
            }
        }
    }
}

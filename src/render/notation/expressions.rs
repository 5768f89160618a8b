//! How each form that binds nothing is written.

use super::place::{self, Follower, Level, Place};
use super::{Break, Hint, Printer, Style};
use crate::semantics::term::{Form, Spelling, Term};
use crate::semantics::world::quoted;
use crate::types::tree::Side;

impl Printer<'_> {
    /// The term itself, inside any parentheses.
    #[deny(clippy::wildcard_enum_match_arm)]
    pub(super) fn form(&mut self, term: &Term, place: Place) {
        match &term.form {
            Form::Int(number) => self.push(&number.to_string(), Style::Literal),
            Form::String(text) => self.string(text),
            Form::Bool(truth) => self.push(&truth.to_string(), Style::Literal),
            Form::Skip => self.push("skip", Style::Literal),
            Form::Raise(_) => self.keyword("raise"),
            Form::RaiseValue => self.prefix("raise ", Style::Keyword, term, place.last(0, Level::Tight)),
            Form::Variable(variable) => self.variable(variable),
            Form::Lock(mutex) | Form::Unlock(mutex) => {
                self.keyword(if let Form::Lock(_) = term.form { "lock " } else { "unlock " });
                self.code(mutex);
            }
            Form::Negate => self.negation(term, place),
            Form::Not => self.prefix("¬", Style::Code, term, place.last(0, Level::Unary)),
            Form::Deref => self.prefix("!", Style::Code, term, place.last(0, Level::Tight)),
            Form::Component(at) => {
                self.prefix(&format!("#{} ", at + 1), Style::Code, term, place.last(0, Level::Tight))
            }
            Form::Field(label) => {
                self.prefix(&format!("#{label} "), Style::Code, term, place.last(0, Level::Tight))
            }
            Form::Ref => self.prefix("ref ", Style::Keyword, term, place.last(0, Level::Prefixed)),
            Form::Fix => self.prefix("fix.", Style::Keyword, term, place.last(0, Level::Prefixed)),
            Form::Inject(side) => {
                self.prefix(injection(*side), Style::Keyword, term, place.last(0, Level::Prefixed))
            }
            Form::Tuple | Form::Record(_) => self.fields(term, place),
            Form::Nil(Spelling::Brackets) | Form::Cons(Spelling::Brackets) => self.list(term, place),
            Form::Element | Form::SetElement => self.element(term, place),
            Form::Apply => {
                self.write(
                    &term.parts[0],
                    place.before(0, Level::Application, Follower::Operator(Level::Application)),
                );
                self.code(" ");
                self.hint(Hint::Break(Break::Hug));
                self.write(&term.parts[1], place.last(1, Level::Tight));
            }
            Form::Ascribe(written) => {
                self.write(&term.parts[0], place.before(0, Level::Or, Follower::Operator(Level::Typed)));
                self.code(" : ");
                self.ty(*written);
            }
            Form::If => self.conditional(term, place),
            Form::While => self.pair(["while ", " do "], term, place, place.last(1, Level::Statement)),
            Form::Try => self.two_clauses(["try ", "with "], term, place),
            Form::DoReturn => self.two_clauses(["do ", "return "], term, place),
            Form::Await => {
                self.header(["await ", " protect "], &term.parts[0], place.enclosed(0));
                self.hint(Hint::Break(Break::Block));
                self.write(&term.parts[1], place.enclosed(1));
                self.clause("end");
            }
            Form::Closure(name) => self.closure(name.as_ref(), term),
            Form::Blocked => self.push("blocked", Style::Sign),
            Form::Spinning => self.push("loops for ever", Style::Prose),
            Form::Parallel(_) | Form::Choice(_) => self.sides(term, place),
            Form::Sequence | Form::Assign | Form::Or | Form::And => self.infix(term, place),
            Form::Compare(..) | Form::Cons(_) | Form::Concatenate | Form::Arithmetic(_) => {
                self.infix(term, place)
            }
            Form::Function(_) | Form::Unfolded(_) | Form::Let(_) | Form::LetRec(_) => {
                self.binding_form(term, place)
            }
            Form::Datatypes(_) | Form::Exception(_) | Form::For(_) | Form::Case(_) | Form::Handle(_) => {
                self.binding_form(term, place)
            }
            Form::Location(_)
            | Form::CellContents(_)
            | Form::Predefined(_)
            | Form::Library(_)
            | Form::Constructor(_)
            | Form::Nil(_)
            | Form::Unbound(_) => {
                self.code(&self.names.global(&term.form).expect("each of these is written as a name"));
            }
            Form::Thread(_) | Form::Upcast | Form::Mismatch => {
                self.write(&term.parts[0], place.last(0, place.level))
            }
            Form::Guarded => unreachable!("a guard is written with its arm"),
            Form::Functions(_) | Form::Declared | Form::Scope { .. } => {
                unreachable!("the engines' own bookkeeping is never written")
            }
        }
    }

    fn infix(&mut self, term: &Term, place: Place) {
        let (sign, level, [left, right]) = place::infix(&term.form).expect("the form is infix");
        // `a.(i) := v` would write the array, not the ref that it holds.
        let is_ambiguous = matches!((&term.form, &term.parts[0].form), (Form::Assign, Form::Element));
        self.code(if is_ambiguous { "(" } else { "" });
        self.write(&term.parts[0], place.before(0, left, Follower::Operator(level)));
        self.code(if is_ambiguous { ")" } else { "" });
        let (operand, place) = (&term.parts[1], place.last(1, right));
        if level == Level::Sequence {
            self.code("; ");
            self.hint(Hint::Break(if self.longest_thread.is_some() { Break::Item } else { Break::Clause }));
            return self.write(operand, place.linked_if(place::is_chain(operand)));
        }
        self.code(" ");
        self.push(sign, if matches!(level, Level::And | Level::Or) { Style::Keyword } else { Style::Code });
        self.code(" ");
        if place::infix(&operand.form).is_some_and(|(_, inner, _)| inner == level) {
            self.hint(Hint::Break(Break::Hug));
            self.write(operand, place.linked_if(true));
        } else {
            self.body(operand, place);
        }
    }

    /// A `||` or a `(+)`, whose sign starts a line, and has it to itself before a side of several.
    fn sides(&mut self, term: &Term, place: Place) {
        let (sign, level, [left, right]) = place::infix(&term.form).expect("the form is infix");
        let is_link = std::mem::discriminant(&term.parts[0].form) == std::mem::discriminant(&term.form);
        self.side(&term.parts[0], place.before(0, left, Follower::Operator(level)).linked_if(is_link));
        self.code(" ");
        self.hint(Hint::Break(Break::Clause));
        self.code(sign);
        self.code(" ");
        self.hint(Hint::Break(Break::Item));
        self.side(&term.parts[1], place.last(1, right));
    }

    fn side(&mut self, term: &Term, place: Place) {
        const MOST_THREADS: usize = 8;
        let (outer, start) = (self.longest, self.phrase.text().len());
        let Some(room) = self.longest_thread.filter(|room| start < MOST_THREADS * room) else {
            return self.write(term, place);
        };
        self.longest = start + room;
        self.write(term, place);
        self.longest = outer + (self.phrase.text().len() - start);
    }

    fn prefix(&mut self, sign: &str, style: Style, term: &Term, operand: Place) {
        self.push(sign, style);
        self.write(&term.parts[0], operand);
    }

    fn negation(&mut self, term: &Term, place: Place) {
        let level = if place.level == Level::Prefixed { Level::Tight } else { Level::Unary };
        // `-3` would be a literal, and `--` can start a comment.
        let (open, close) = match &term.parts[0].form {
            Form::Int(_) => ("-(", ")"),
            Form::Negate if level == Level::Unary => ("- ", ""),
            _ => ("-", ""),
        };
        self.prefix(
            open,
            Style::Code,
            term,
            if close.is_empty() { place.last(0, level) } else { place.enclosed(0) },
        );
        self.code(close);
    }

    fn string(&mut self, text: &str) {
        let shown = &text[..text.floor_char_boundary(self.longest)];
        self.push(&quoted(shown), Style::Literal);
        if shown.len() < text.len() {
            self.elide();
        }
    }

    fn fields(&mut self, term: &Term, place: Place) {
        let labels = if let Form::Record(labels) = &term.form { Some(labels) } else { None };
        self.code(if labels.is_some() { "{" } else { "(" });
        self.listed(term.parts.iter().enumerate(), |printer, (position, part)| {
            if let Some(labels) = labels {
                printer.code(&format!("{} = ", labels[position]));
            }
            printer.write(part, place.enclosed(position));
        });
        self.code(if labels.is_some() { "}" } else { ")" });
    }

    fn list(&mut self, term: &Term, place: Place) {
        let links = std::iter::successors(Some((term, place)), |(link, place)| {
            Some((link.parts.get(1)?, place.enclosed(1)))
        });
        // An exception that is passing out of a list stands in the place of its tail.
        let items = links.filter_map(|(link, place)| match link.form {
            Form::Cons(_) => Some((&link.parts[0], place.enclosed(0), place)),
            _ => link.is_raise().then_some((link, place, place)),
        });
        let was_marking = self.is_marking;
        self.code("[");
        self.listed(items, |printer, (item, place, rest)| {
            printer.is_marking |= rest.path.is_some_and(<[_]>::is_empty);
            printer.write(item, place);
        });
        self.is_marking = was_marking;
        self.code("]");
    }

    fn element(&mut self, term: &Term, place: Place) {
        self.write(&term.parts[0], place.before(0, Level::Atom, Follower::Operator(Level::Atom)));
        self.code(".(");
        self.write(&term.parts[1], place.enclosed(1));
        self.code(")");
        if let Some(value) = term.parts.get(2) {
            self.code(" := ");
            self.body(value, place.last(2, Level::Statement));
        }
    }

    fn conditional(&mut self, term: &Term, place: Place) {
        let Some(otherwise) = term.parts.get(2) else {
            return self.pair(["if ", " then "], term, place, place.last(1, Level::Statement));
        };
        self.pair(["if ", " then "], term, place, place.before(1, Level::Statement, Follower::Else));
        self.clause("else ");
        match otherwise.form {
            Form::If => self.write(otherwise, place.last(2, Level::Statement).linked_if(true)),
            _ => self.body(otherwise, place.last(2, Level::Statement)),
        }
    }

    fn two_clauses(&mut self, [first, second]: [&str; 2], term: &Term, place: Place) {
        self.keyword(first);
        self.body(&term.parts[0], place.enclosed(0));
        self.clause(second);
        self.body(&term.parts[1], place.last(1, Level::Statement));
    }

    /// The first two parts, each after its keyword.
    fn pair(&mut self, keywords: [&str; 2], term: &Term, place: Place, second_place: Place) {
        self.header(keywords, &term.parts[0], place.enclosed(0));
        self.body(&term.parts[1], second_place);
    }
}

pub(super) fn injection(side: Side) -> &'static str {
    if side == Side::Left { "inl " } else { "inr " }
}

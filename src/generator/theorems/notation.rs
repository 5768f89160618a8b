//! Checks that a printed term parses back to the same tree, and would not with fewer parentheses.

use std::borrow::Cow;
use std::mem::discriminant;

use crate::derivation::stepper::Stepper;
use crate::derivation::stepper::Stepping;
use crate::execution::Streams;
use crate::render::notation::{Names, Printer, Style};
use crate::semantics::small::relation::Configuration;
use crate::semantics::term::{Builder, Detail, Form, Pattern, Term, Variable};
use crate::semantics::world::Cells;
use crate::source::Source;
use crate::types::tree::Program;
use crate::types::{Analysis, TypeId, analyse};

/// Substitution can double a term at every step, so a run is followed only while its terms are short.
const LONGEST_TERM: usize = 5_000;

/// Tries each configuration of one run, and one pair of parentheses in each.
pub fn parses_back(program: &Program, input: &str, seed: u64, max_steps: u64) -> Result<(), String> {
    let mut console = Streams::new(input.as_bytes(), Vec::new());
    let start = Configuration::start(program, Detail::Reading);
    let names = Names::new(program, &start.world.cells);
    let declarations = Printer::new(&names).declarations();
    let mut stepper = Stepper::new(program, start, Stepping { seed, max_steps }, &mut console);
    let mut random = fastrand::Rng::with_seed(seed);
    loop {
        let term = &stepper.current.term;
        let phrase = Printer::new(&names).within(LONGEST_TERM).term(term);
        if phrase.text().len() > LONGEST_TERM {
            return Ok(());
        }
        // Parentheses inside strings are not the printer's.
        let words = phrase.runs().map(|(text, look)| {
            if look.style == Style::Literal { text.replace(['(', ')'], "") } else { text.into() }
        });
        let text: String = words.collect();
        let own = outline(term, &names);
        let read = |text: &str| parse(&format!("{}({text})", declarations.text()), program);
        let back = read(&text).ok_or_else(|| format!("`{text}` does not parse"))?;
        if let Some((node, other)) = own.iter().zip(&back).find(|(node, other)| node != other) {
            return Err(format!("`{text}` parses back with {other} for {node}"));
        }
        if let Some(shorter) = random
            .choice(pairs(&text))
            .map(|pair| without(&text, pair))
            .filter(|shorter| read(shorter).as_ref() == Some(&own))
        {
            return Err(format!("`{text}` could be `{shorter}`"));
        }
        if stepper.advance().is_err() {
            return Ok(());
        }
    }
}

/// Each node in preorder, as all that parsing should recover of it.
type Outline = Vec<String>;

fn parse(text: &str, like: &Program) -> Option<Outline> {
    let Analysis { program, parsed, .. } = analyse(&Source::new("term", text), like.dialect, &[]);
    let term = parsed.then(|| Builder::new(&program, Detail::Reading, []).term(program.body))?;
    Some(outline(&term, &Names::new(&program, &Cells::default())))
}

fn outline(term: &Term, names: &Names) -> Outline {
    let (mut outline, mut pending) = (Vec::new(), vec![term.clone()]);
    while let Some(term) = pending.pop() {
        match (&term.form, term.as_function()) {
            (Form::Thread(_), _) => pending.push(term.parts[0].clone()),
            (Form::Unfolded(_), Some((parameter, body))) => {
                let body = Term::new(Form::LetRec(0), [term.parts[0].clone(), body.clone()], term.origin);
                pending.push(Term::new(Form::Function(parameter.clone()), [body], term.origin));
            }
            (form, _) => {
                let binders = (0..term.parts.len()).filter_map(|part| form.binder_of(part));
                let patterns: Vec<_> = binders.map(|binder| pattern(&binder.pattern, names)).collect();
                outline.push(format!("{} {patterns:?} of {}", label(form, names), term.parts.len()));
                pending.extend(term.parts.iter().rev().cloned());
            }
        }
    }
    outline
}

/// A form with its operator, literal, labels or name, and without the numbers that the engines keep in it.
fn label(form: &Form, names: &Names) -> String {
    match form {
        Form::Variable(variable) => name(variable).into(),
        Form::Functions(variables) => format!("{:?}", Vec::from_iter(variables.iter().map(|it| name(it)))),
        Form::Function(_) | Form::Let(_) | Form::LetRec(_) | Form::For(_) | Form::Case(_) => {
            format!("{:?}", discriminant(form))
        }
        Form::Raise(_) | Form::Parallel(_) | Form::Choice(_) => format!("{:?}", discriminant(form)),
        Form::Handle(_) => format!("{:?}", discriminant(form)),
        Form::Compare(test, _) => format!("{test:?}"),
        Form::Ascribe(written) => format!(": {}", type_text(*written, names)),
        Form::Lock(_) | Form::Unlock(_) => format!("{form:?}"),
        // A location is read back as a name that is not in scope.
        _ => names.global(form).map_or_else(|| format!("{form:?}"), Cow::into_owned),
    }
}

fn pattern(whole: &Pattern, names: &Names) -> String {
    let each = |parts: &[Pattern]| Vec::from_iter(parts.iter().map(|part| pattern(part, names))).join(", ");
    match whole {
        Pattern::Wildcard | Pattern::Int(_) | Pattern::Bool(_) | Pattern::Skip => format!("{whole:?}"),
        Pattern::Bind(variable) => name(variable).into(),
        Pattern::String(text) => format!("{text:?}"),
        Pattern::Record(labels, fields) => format!("{labels:?}({})", each(fields)),
        Pattern::Or(sides) => format!("Or({})", each(sides)),
        Pattern::As(both) => format!("As({})", each(&**both)),
        Pattern::Tuple(parts) => format!("Tuple({})", each(parts)),
        Pattern::List(items) => format!("List({})", each(items)),
        Pattern::Cons(items) => format!("Cons({})", each(items)),
        Pattern::Inject(side, inner) => format!("{side:?}({})", pattern(inner, names)),
        Pattern::Constructor(tag, inner) => {
            format!("{}({:?})", names.constructor(*tag), inner.as_ref().map(|inner| pattern(inner, names)))
        }
        Pattern::Annotated { inner, written: ty, .. } => {
            format!("({} : {})", pattern(inner, names), type_text(*ty, names))
        }
    }
}

/// The order of a record's labels depends on what else the program writes.
fn type_text(ty: TypeId, names: &Names) -> String {
    names.types.display(names.types.with_sorted_labels(ty))
}

/// The printer adds primes where a name would be captured.
fn name(variable: &Variable) -> &str {
    variable.name.trim_end_matches('\'')
}

/// The offsets of each pair of parentheses that could be there only to group an expression: none with a comma or a type inside.
fn pairs(text: &str) -> Vec<(usize, usize)> {
    let (mut pairs, mut open) = (Vec::new(), Vec::new());
    for (offset, sign) in text.match_indices(['(', ')']) {
        match sign {
            "(" => open.push(offset),
            _ => pairs.extend(open.pop().map(|start| (start, offset))),
        }
    }
    let is_in_a_type = |inside: &str| {
        inside
            .split(|letter: char| !letter.is_alphanumeric())
            .any(|word| ["int", "bool", "unit", "string", "proc"].contains(&word))
    };
    // `(fn x => a < b) < c` parses without them only because `<` does not chain, which no reader should need to know.
    let is_before_a_lone_operator =
        |rest: &str| [") : ", ") <", ") >", ") = "].iter().any(|sign| rest.starts_with(sign));
    // Nor should anyone have to tell `--2` from a comment.
    let is_between_minus_signs =
        |start: usize| text[..start].ends_with('-') && text[start..].starts_with("(-");
    // `raise E 3` is accepted, but it reads as two arguments.
    let is_raised = |start: usize| text[..start].ends_with("raise ");
    pairs.retain(|(start, end)| {
        !text[*start..*end].contains(',')
            && !is_raised(*start)
            && !is_between_minus_signs(*start)
            && !is_in_a_type(&text[*start..*end])
            && !is_before_a_lone_operator(&text[*end..])
    });
    pairs
}

fn without(text: &str, (start, end): (usize, usize)) -> String {
    [&text[..start], &text[start + 1..end], &text[end + 1..]].concat()
}

#[test]
fn outlines_tell_apart_operators_leaves_and_patterns() {
    let like = analyse(&Source::new("", ""), Default::default(), &[]).program;
    let outline = |text| parse(text, &like).unwrap();
    assert_eq!(outline("(1 + (2))"), outline("1 + 2"));
    let unlike = [
        ("1 + 2", "1 - 2"),
        ("1 + 2", "1 + 3"),
        ("fn x y => x", "fn x y => y"),
        ("#a {a = 1, b = 2}", "#b {a = 1, b = 2}"),
        ("hd [1]", "tl [1]"),
        ("case 1 of 0 => 1 | _ => 2", "case 1 of 1 => 1 | _ => 2"),
    ];
    for (one, other) in unlike {
        assert_ne!(outline(one), outline(other));
    }
}

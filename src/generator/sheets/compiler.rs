//! The checker, the VM, native code and `explore` give the type, the result and the store that a sheet gives.

use std::io;

use super::programs::{Course, Sample};
use crate::dialect::{Dialect, Variants};
use crate::execution::Streams;
use crate::explore::graph::StateKind;
use crate::explore::{Search, explore};
use crate::generator::subject::{Run, Subject};
use crate::level::Level;
use crate::runtime::heap::Pace;
use crate::sheet::grammar::Grammar;
use crate::sheet::limits;
use crate::sheet::search::{By, Proof};
use crate::sheet::term::Term;
use crate::sheet::text::Printer;
use crate::types::tree::Program;
use crate::types::{Type, TypeId};

/// Says whether the program could be judged.
pub fn check(course: &Course, sample: &Sample, seed: u64) -> Result<bool, String> {
    let variants = Variants { implicit_deref: course.name == "while", ..Variants::default() };
    let dialect = Dialect { variants, ..Dialect::default() };
    let subject = match Subject::from_text(sample.text.clone(), dialect, "", seed) {
        // The language means to differ: with no expected type, `ref e` takes the least type of `e`.
        Err(_) if sample.typing.as_deref().is_some_and(|typing| subsumes_under_ref(typing, false)) => {
            return Ok(false);
        }
        subject => subject?,
    };
    let program = &subject.program;
    if !check_type(course, sample, program)? {
        return Ok(false);
    }
    let allowed = outcomes(course, sample, program);
    let search = Search { max_states: 100_000, is_reduced: true, is_recorded: false };
    let graph = explore(program, search, &mut Streams::new(io::empty(), io::sink()), &mut |_| {});
    let explored: Vec<_> = graph.outcomes.keys().cloned().collect();
    // The language means to differ here. It hangs in an endless `await`, which has no step on the sheet; it forbids `||`
    // inside one; and it can choose a blocked side, unless that plainly starts with `await`.
    let hangs = !graph.is_complete || graph.states.iter().any(|state| matches!(state.kind, StateKind::Hung));
    let is_forbidden = explored.iter().any(|outcome| outcome.contains("not allowed inside await"));
    let only_adds_deadlocks = allowed.iter().all(|outcome| explored.contains(outcome))
        && explored.iter().all(|outcome| allowed.contains(outcome) || outcome.starts_with("deadlock"));
    let chooses_more = sample.text.contains('⊕') && only_adds_deadlocks && explored != allowed;
    if sample.text.contains("await") && (hangs || is_forbidden || chooses_more) {
        return Ok(false);
    } else if explored != allowed {
        return Err(format!("explore found {explored:?}, but the sheet gives {allowed:?}"));
    }
    let level = [Level::O2, Level::O0, Level::O1, Level::O3][seed as usize % 4];
    for (engine, run) in [("the VM", subject.on_vm(level)), ("native code", subject.natively(level))] {
        let mut runs =
            (0..if program.is_deterministic() { 1 } else { 3 }).map(|seed| run(Pace::Normal, seed));
        let is_allowed = |run: &Run| {
            allowed
                .iter()
                .any(|it| run.is(it) || (it == "skip" && run.output.is_empty() && run.error.is_none()))
        };
        if let Some(wrong) = runs.find(|run| !is_allowed(run)) {
            return Err(format!("{engine} gave {wrong:?}, but the sheet gives {allowed:?}"));
        }
    }
    Ok(true)
}

fn subsumes_under_ref(typing: &Proof, is_under_ref: bool) -> bool {
    let is_by = |name: &str| matches!(&typing.by, By::Rule(own, _) if **own == *name);
    (is_under_ref && is_by("sub"))
        || typing.premises.iter().any(|premise| subsumes_under_ref(premise, is_under_ref || is_by("ref")))
}

fn type_of(program: &Program) -> TypeId {
    program.nodes[program.body].ty
}

/// With subtyping a program has many types, and the search need not find the least. Says whether the type could be judged.
fn check_type(course: &Course, sample: &Sample, program: &Program) -> Result<bool, String> {
    let (sheet, grammar, checked) =
        (&course.sheet, &course.sheet.grammar, program.types.display(type_of(program)));
    let Some(typing) = &sample.typing else {
        return if checked == "unit" { Ok(true) } else { Err(format!("a command has type {checked}")) };
    };
    let derived = Printer::new(grammar).text(&with_sorted_labels(grammar, &typing.judgement.parts[2]));
    if derived.replace('→', "->") == checked {
        return Ok(true);
    }
    let checked = bracketed(program, type_of(program));
    let holds = |goal: &Term| sheet.derive(goal, limits::JUDGEMENTS).is_ok();
    let subtyping = |sub: &str, sup: &str| course.goal(&format!("{sub} <: {sup}"), "subtype");
    let is_subtype = |sub: &str, sup: &str| subtyping(sub, sup).is_some_and(|goal| holds(&goal));
    let is_derivable = || {
        subtyping(&checked, &checked).is_some_and(|read| {
            holds(
                &grammar
                    .with_parts(&typing.judgement, [&typing.judgement.parts[..2], &read.parts[..1]].concat()),
            )
        })
    };
    let is_right =
        if is_subtype(&derived, &checked) { is_subtype(&checked, &derived) } else { is_derivable() };
    // The language means to differ: `e1; e2` has the type of `e2`, even after a `proc`.
    let is_unit_for_proc = || {
        let without_proc = |ty: &str| ty.replace("proc", "unit");
        sample.text.contains(';')
            && derived.contains("proc")
            && is_subtype(&without_proc(&checked), &without_proc(&derived))
    };
    if is_right || is_unit_for_proc() {
        return Ok(is_right);
    }
    Err(format!("the checker gives {checked}, but the sheet gives {derived}"))
}

/// A type as a sheet reads it, whichever way the sheet groups `A + B + C`.
fn bracketed(program: &Program, ty: TypeId) -> String {
    let part = |ty: &TypeId| bracketed(program, *ty);
    match &program.types[ty] {
        Type::Ref(inside) => format!("({} ref)", part(inside)),
        Type::Function(from, to) => format!("({} -> {})", part(from), part(to)),
        Type::Sum(left, right) => format!("({} + {})", part(left), part(right)),
        Type::Tuple(parts) if parts.len() == 2 => format!("({} * {})", part(&parts[0]), part(&parts[1])),
        Type::Record(fields) => {
            let fields: Vec<_> = fields.iter().map(|(label, ty)| format!("{label} : {}", part(ty))).collect();
            format!("{{{}}}", fields.join(", "))
        }
        _ => program.types.display(ty),
    }
}

/// As the checker prints a type.
fn with_sorted_labels(grammar: &Grammar, ty: &Term) -> Term {
    let ty = grammar.map_parts(ty, |part| with_sorted_labels(grammar, part));
    let mut fields: Vec<_> = ty.parts.chunks(2).collect();
    fields.sort_by_key(|field| field[0].name());
    grammar.with_parts(&ty, fields.concat())
}

/// What the sheet gives, in the words of `explore`. Its small steps have the say, if it has them.
fn outcomes(course: &Course, sample: &Sample, program: &Program) -> Vec<String> {
    let (grammar, cells) = (&course.sheet.grammar, if course.name == "func" { 0 } else { 2 });
    let line = |result: Option<String>, store: Option<&Term>| {
        let declared = store.into_iter().flat_map(Term::entries).take(cells);
        let declared: Vec<_> = declared
            .map(|(cell, value)| format!("{} = {}", grammar.show(cell), grammar.show(value)))
            .collect();
        let store = (cells > 0).then(|| format!("{{{}}}", declared.join(", ")));
        Some(result.into_iter().chain(store).collect::<Vec<_>>().join(" / ")).filter(|it| !it.is_empty())
    };
    let ending = |parts: &[Term]| {
        let (ty, store) = (type_of(program), parts.get(1));
        let is_printed = !matches!(program.types[ty], Type::Unit | Type::Proc);
        line(is_printed.then(|| show(course, program, &parts[0], ty, store)), store).unwrap_or("skip".into())
    };
    let mut lines: Vec<_> = match (&sample.reduction, &sample.evaluation) {
        (Some((_, outcomes)), _) => (outcomes.iter())
            .map(|outcome| {
                let stuck = outcome.strip_prefix("stuck: ");
                let text = stuck.unwrap_or(outcome);
                let (term, store) = text.rsplit_once(" / ").unwrap_or(("skip", text));
                let last = course.goal(&format!("⟨{term}, {store}⟩"), "step").unwrap();
                match stuck {
                    Some(_) => line(Some("deadlock".into()), Some(&last.parts[1])).unwrap(),
                    None => ending(&last.parts),
                }
            })
            .collect(),
        (None, Some(proof)) => vec![ending(&Vec::from_iter(grammar.moded(&proof.judgement, false).cloned()))],
        (None, None) => vec!["error: division by zero".into()],
    };
    lines.sort();
    lines.dedup();
    lines
}

/// A sheet's value as a program prints it, which is by its type.
fn show(course: &Course, program: &Program, value: &Term, ty: TypeId, store: Option<&Term>) -> String {
    let grammar = &course.sheet.grammar;
    match &program.types[ty] {
        Type::Function(..) => "<fn>".into(),
        Type::Ref(inside) => {
            let contents = grammar.lookup(store.unwrap(), value).unwrap();
            let text = show(course, program, contents, *inside, store);
            if text.starts_with('-') || text.starts_with("ref ") {
                format!("ref ({text})")
            } else {
                format!("ref {text}")
            }
        }
        Type::Record(fields) => {
            let field = |(label, ty): &(crate::types::Name, TypeId)| {
                let (_, value) = value.entries().find(|(own, _)| grammar.show(own) == **label).unwrap();
                format!("{label} = {}", show(course, program, value, *ty, store))
            };
            format!("{{{}}}", fields.iter().map(field).collect::<Vec<_>>().join(", "))
        }
        _ => grammar.show(value),
    }
}

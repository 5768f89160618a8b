//! `verify` accepts what `derive` and `step` print, and detours too, and finds a changed token where it is.

use std::rc::Rc;

use fastrand::Rng;

use super::programs::{Course, Sample};
use crate::render::{self, Room, outline};
use crate::sheet::search::{By, Proof, STEPS, Solver};
use crate::sheet::term::Term;
use crate::sheet::token::{Class, loosely, tokens};
use crate::sheet::{Sheet, limits};
use crate::source::Source;

/// A longer trace is cut short, since reading it takes time and shows nothing new.
const LONGEST_TRACE: u64 = 40;

pub fn check(Course { sheet, .. }: &Course, sample: &Sample, seed: u64) -> Result<(), String> {
    let mut random = Rng::with_seed(seed);
    let mut proofs: Vec<_> = sample.typing.iter().chain(&sample.evaluation).cloned().collect();
    if sheet.judgements_named("subtype").next().is_some() {
        proofs.extend(sample.typing.iter().map(|typing| with_detours(sheet, typing, &mut random)));
    }
    let mut outlines = Vec::new();
    if let Some((start, _)) = &sample.reduction {
        let steps: Vec<_> =
            sheet.run(start, seed, LONGEST_TRACE).filter_map(|stage| stage.next.ok()).collect();
        proofs.extend(random.choice(steps));
        let mut run = sheet.run(start, seed, LONGEST_TRACE);
        outlines.push(written(|text| outline::trace(render::sheet::trace(&mut run), text)));
    }
    for proof in proofs {
        outlines.push(written(|text| {
            outline::derivation(&render::sheet::derivation(sheet, &proof, Room::File), text)
        }));
    }
    for outline in &outlines {
        let source = Source::new("outline", outline.as_str());
        if let Some(error) = sheet.verify(&source).diagnostics.first() {
            return Err(format!("verify rejects\n{outline}\n{}", error.render(&source, false)));
        }
        with_a_slip(sheet, outline, &mut random)?;
    }
    Ok(())
}

fn written(write: impl FnOnce(&mut Vec<u8>) -> std::io::Result<()>) -> String {
    let mut text = Vec::new();
    write(&mut text).unwrap();
    String::from_utf8(text).unwrap()
}

/// The same derivation, with uses of `sub` and `s-trans` that change nothing.
fn with_detours(sheet: &Sheet, proof: &Rc<Proof>, random: &mut Rng) -> Rc<Proof> {
    let (grammar, subtype) = (&sheet.grammar, sheet.judgements_named("subtype").next().unwrap().form);
    let infer = |rule: &str, judgement, premises| {
        Proof::new(By::Rule(rule.into(), 0), judgement, Vec::new(), premises)
    };
    let relate = |rule, sub: &Term, sup: &Term, premises| {
        infer(rule, grammar.node(subtype, vec![sub.clone(), sup.clone()]), premises)
    };
    let premises = proof.premises.iter().map(|premise| with_detours(sheet, premise, random)).collect();
    let proof = Proof::new(proof.by.clone(), proof.judgement.clone(), Vec::new(), premises);
    let (judgement, ty) = (proof.judgement.clone(), proof.judgement.parts.last().unwrap().clone());
    // There and back again, through the fields in reverse if it is a record.
    let (rule, middle) = match grammar.items(&ty) {
        0 | 1 => ("s-refl", ty.clone()),
        _ => ("rec-perm", grammar.with_parts(&ty, ty.parts.rchunks(2).flatten().cloned().collect())),
    };
    let halves = vec![relate(rule, &ty, &middle, vec![]), relate(rule, &middle, &ty, vec![])];
    let detour =
        if random.bool() { relate("s-trans", &ty, &ty, halves) } else { relate("s-refl", &ty, &ty, vec![]) };
    let rule = if judgement.form() == Some(subtype) { "s-trans" } else { "sub" };
    if random.u8(..4) == 0 { infer(rule, judgement, vec![proof, detour]) } else { proof }
}

/// Changes one token, mostly to another of its class from the same text.
fn with_a_slip(sheet: &Sheet, outline: &str, random: &mut Rng) -> Result<(), String> {
    let all = tokens(outline, (0..outline.len()).into(), Some(&sheet.grammar.vocabulary));
    let victim = random.choice(&all).unwrap();
    let keeps_class = random.u8(..8) > 0;
    let others = all.iter().filter(|it| it.text != victim.text && (it.class == victim.class || !keeps_class));
    let other =
        random.choice(others.collect::<Vec<_>>()).filter(|_| victim.class != Class::Number || random.bool());
    let mut changed = outline.to_owned();
    changed.replace_range(victim.span.range(), other.map_or("41", |other| &outline[other.span.range()]));
    let source = Source::new("outline", changed.as_str());
    let (lines, number): (Vec<_>, _) =
        (changed.lines().collect(), outline[..victim.span.start as usize].matches('\n').count());
    let fault = |what: &str| {
        Err(format!("{what}, after a change of `{}` in line {}:\n{}", victim.text, number + 1, lines[number]))
    };
    let errors = sheet.verify(&source).diagnostics;
    let is_renamed = || {
        let [old, new] = [&Vec::from_iter(outline.lines()), &lines].map(|lines| claim(sheet, lines, number));
        matches!((old, new), (Some((old, _)), Some((new, _))) if old != new && sheet.grammar.equivalent(&old, &new))
    };
    let line_of = |start| source.position(start).line as usize - 1;
    // A name for a context or a store is used all over.
    let is_definition =
        outline.lines().nth(number).is_some_and(|it| !it.contains("   by ") && !it.starts_with('⟨'));
    match errors
        .iter()
        .find(|it| !is_definition && !are_neighbours(&lines, line_of(it.primary.span.start), number))
    {
        Some(stray) => fault(&stray.render(&source, false)),
        None if errors.is_empty() && !is_definition && !is_renamed() && !is_right(sheet, &lines, number) => {
            fault("verify accepts it")
        }
        None => Ok(()),
    }
}

/// Whether two lines are one, or one is a premise of the other, or they are successive steps of a trace or of a `→*`.
fn are_neighbours(lines: &[&str], one: usize, other: usize) -> bool {
    let indentation = |at: usize| lines[at].len() - lines[at].trim_start().len();
    let (upper, lower) = (one.min(other), one.max(other));
    let conclusion = (0..lower).rfind(|at| indentation(*at) < indentation(lower));
    let is_next_step = conclusion.is_some_and(|at| lines[at].ends_with(STEPS))
        && (0..lower).rfind(|at| indentation(*at) <= indentation(lower)) == Some(upper);
    lower - upper <= 1 || conclusion == Some(upper) || is_next_step
}

/// The judgement of a line, or of a step that it is an end of, and the rule that a line of a derivation cites.
fn claim<'a>(sheet: &Sheet, lines: &[&'a str], number: usize) -> Option<(Term, &'a str)> {
    let parts = |at: usize| lines[at].rsplit_once(" by ").unwrap_or((lines[at], ""));
    let (text, rule) = match parts(number) {
        (step, _) if step.starts_with('→') => {
            (format!("{} {step}", parts(number - 1).0.trim_start_matches('→')), "")
        }
        (only, "") if lines.len() == 1 => (format!("{only} →* {only}"), ""),
        (start, "") if number == 0 => (format!("{start} {}", parts(1).0), ""),
        (judgement, rule) => (judgement.to_owned(), rule),
    };
    // Large contexts have names, which only `verify` can read.
    let definitions = lines.iter().take_while(|it| !it.contains("   by ") && !it.starts_with(['⟨', '<']));
    let question = format!("{}\n{text}   by ?", definitions.copied().collect::<Vec<_>>().join("\n"));
    Some((sheet.verify(&Source::new("", question)).conclusions.pop()?, rule))
}

/// By a search, which `verify` does not use for a derivation: whether the line's judgement holds, by the rule that it cites.
fn is_right(sheet: &Sheet, lines: &[&str], number: usize) -> bool {
    let Some((goal, rule)) = claim(sheet, lines, number) else { return false };
    let mut solver = Solver::new(sheet, limits::JUDGEMENTS);
    solver.keeps_rivals = true;
    solver.freshness.offered = goal.names().into_iter().cloned().collect();
    let proofs = solver.find(&goal).proofs;
    // A search does not try the rules that change nothing.
    let is_free = ["", "sub", "s-trans", "rec-perm", "rec-width", "rec-depth", STEPS].contains(&rule);
    proofs
        .iter()
        .any(|proof| is_free || proof.rules().first().is_some_and(|own| loosely(own) == loosely(rule)))
}

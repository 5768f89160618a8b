//! Programs from a sheet's own rules, as text that both the sheet and the compiler read, with what the sheet makes of them.

use std::rc::Rc;

use crate::sheet::Sheet;
use crate::sheet::limits::Bound;
use crate::sheet::search::Proof;
use crate::sheet::term::{Term, Variable};
use crate::sheet::text::Printer;
use crate::sheet::theorems::Generator;
use crate::source::Source;

/// A program that needs more states, or judgements, is taken to be endless, and another is made.
const PATIENCE: usize = 400;

/// A built-in sheet, with some more theorems, whose instances are programs.
pub struct Course {
    pub name: &'static str,
    pub sheet: Sheet,
}

pub struct Sample {
    pub text: String,
    /// The While sheet has no types.
    pub typing: Option<Rc<Proof>>,
    /// By big steps, unless the sheet has none for this program.
    pub evaluation: Option<Rc<Proof>>,
    /// By small steps, if the sheet has them: the first configuration, and the lines of `explore`.
    pub reduction: Option<(Term, Vec<String>)>,
}

impl Course {
    pub fn new(name: &'static str) -> Self {
        // `e` is the program, and the cells are `l1` and `l2`, or `x1` and `x2`.
        let (premise, counter) = match name {
            "l1" => ("l1 : int ref, l2 : int ref ⊢ e : T", "l1"),
            "l3" => ("x1 : int ref, x2 : bool ref ⊢ e : T", "x1"),
            "verona" => ("l1 : ref int, l2 : ref bool ⊢ e : T", "l1"),
            "func" => ("⊢ e : τ", ""),
            _ => ("⟨C, {l1 ↦ n1, l2 ↦ n2}⟩ ⇓ s", "l1"),
        };
        // A random loop seldom turns and then ends, so some programs are given one that counts. Others are given threads.
        let counting = |body| format!("while !{counter} ≥ 1 do ({counter} := !{counter} + -1; {body})");
        let about = |program: &str| premise.replace("⊢ e", &format!("⊢ ({program})"));
        let mut premises = vec![premise.to_owned(); 4];
        premises.extend(match name {
            "func" => vec![],
            "while" => vec![premise.replace('C', &counting("C"))],
            "verona" => vec![
                about(&(counting("e1") + "; e2")),
                about("e1 ∥ e2"),
                about("(l1 := e1; e2) ∥ (e3; l1 := !l1 + e4)"),
            ],
            _ => vec![about(&(counting("e1") + "; e2"))],
        });
        let theorems: Vec<_> =
            premises.iter().map(|it| format!("theorem Programs\n{it}\n---\n0 = 0\n\n")).collect();
        let text = format!("sheet Programs extends {name}\n\n{}", theorems.concat());
        // The compiler can choose a side that is `skip`.
        let variant = (name == "verona").then_some("choose-skip");
        Self { name, sheet: Sheet::of(&text, variant.as_slice()) }
    }

    /// What a text asks of the judgement of this name, if the sheet has one.
    pub fn goal(&self, text: &str, judgement: &str) -> Option<Term> {
        self.sheet.judgements_named(judgement).next()?;
        let goal = self.sheet.goal(&Source::new("", text), judgement, "");
        Some(goal.ok().unwrap_or_else(|| panic!("the sheet cannot read back {text}")))
    }

    pub fn samples(&self, seed: u64) -> impl Iterator<Item = Sample> {
        let mut generator = Generator::new(&self.sheet, seed);
        (0..1_000).filter_map(move |_| Sample::of(self, self.propose(&mut generator)?))
    }

    fn propose(&self, generator: &mut Generator) -> Option<String> {
        let theorems = self.sheet.theorems.iter().filter(|theorem| *theorem.name == *"Programs");
        let (grammar, statement) =
            (&self.sheet.grammar, &generator.random().choice(theorems.collect::<Vec<_>>())?.statements[0]);
        let size = generator.random().usize(4..24);
        let values = generator.instance(statement, size)?;
        let chosen: Vec<_> = statement.chosen.iter().filter_map(Term::variable).zip(values).collect();
        let value = |names: [&str; 2]| {
            let is_named =
                |variable: &Variable| names.contains(&&*statement.written.names[variable.number as usize]);
            chosen.iter().find(|(variable, _)| is_named(variable)).map(|(_, value)| value)
        };
        let program =
            grammar.replace_variables(grammar.subject(&statement.written.premises[0]), &mut |variable| {
                chosen.iter().find(|(own, _)| own.number == variable.number).map(|(_, value)| value.clone())
            });
        // A `func` is a declaration to the compiler, and so needs brackets too.
        let needs_brackets = self.name == "func" || self.has_a_chain_of_types(&program);
        let printer = Printer::new(grammar);
        let printer = if needs_brackets { printer.bracketing().within(usize::MAX) } else { printer };
        let program = printer.text(&program);
        let (Some(first), Some(second)) = (value(["l1", "x1"]), value(["l2", "x2"])) else {
            return Some(program);
        };
        let [one, other] = [(); 2].map(|()| generator.random().i8(-2..4));
        let other =
            if matches!(self.name, "l3" | "verona") { (other > 0).to_string() } else { other.to_string() };
        let store = format!("store {{{} = {one}, {} = {other}}}", first.name()?, second.name()?);
        (first != second).then(|| format!("{store}\n{program}"))
    }

    /// Whether it has an `A + B + C` or an `A * B * C`, which a sheet groups from the left, and the language does not.
    fn has_a_chain_of_types(&self, program: &Term) -> bool {
        let (types, mut has_one) = (self.sheet.grammar.sort_named("T"), false);
        program.walk(&mut |term| {
            let is_type = types.is_some_and(|types| term.sorts.has(types));
            has_one |= is_type && term.parts.len() == 2 && term.parts[0].kind == term.kind;
            true
        });
        has_one
    }
}

impl Sample {
    /// The generator may be wrong, so the sheet has the last word on whether a program has a type.
    fn of(course: &Course, text: String) -> Option<Self> {
        let sheet = &course.sheet;
        let typing = match course.goal(&text, "type") {
            Some(goal) => Some(sheet.derive(&goal, 5 * PATIENCE).ok()?),
            None => None,
        };
        let reduction = match course.goal(&text, "step") {
            Some(start) => {
                let (graph, _) = sheet.explore(&start, PATIENCE, &mut |_| {});
                (graph.is_complete && !graph.some_runs_never_end()).then_some(())?;
                Some((start, graph.outcomes.into_keys().collect::<Vec<_>>()))
            }
            None => None,
        };
        // Without types, nothing else keeps a command to the cells of its store.
        let is_open = |(start, _): &(Term, _)| {
            let (grammar, parts) = (&sheet.grammar, &start.parts);
            grammar.free_names(&parts[0]).iter().any(|cell| grammar.lookup(&parts[1], cell).is_none())
        };
        if typing.is_none() && reduction.as_ref().is_some_and(is_open) {
            return None;
        }
        let evaluation = match course.goal(&text, "eval").map(|goal| sheet.derive(&goal, 5 * PATIENCE)) {
            Some(Err((_, Some(Bound::Judgements(_) | Bound::Depth(_) | Bound::Loop(_))))) => return None,
            other => other.and_then(Result::ok),
        };
        Some(Self { text, typing, evaluation, reduction })
    }

    /// The names of the rules in its derivations, and in one of its runs.
    pub fn rules(&self, Course { sheet, .. }: &Course) -> Vec<String> {
        let mut is_used = vec![false; sheet.rules.len()];
        let stages = self.reduction.iter().flat_map(|(start, _)| sheet.run(start, 0, PATIENCE as u64));
        let steps = stages.filter_map(|stage| stage.next.ok());
        for proof in steps.chain(self.typing.clone()).chain(self.evaluation.clone()) {
            proof.mark_rules(&mut is_used);
        }
        sheet
            .rules
            .iter()
            .zip(is_used)
            .filter(|(_, is_used)| *is_used)
            .map(|(it, _)| it.name.to_string())
            .collect()
    }
}

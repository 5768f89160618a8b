//! From a program, a configuration or a judgement with `?` in it, to a goal.

use std::rc::Rc;

use super::grammar::{Base, CONFIGURATION, JUDGEMENT, Meaning};
use super::limits::Bound;
use super::search::{By, Proof, Solver, canonical, opened};
use super::term::{Kind, SortId, Term};
use super::text::{Certainty, Definitions, Reader, Scope};
use super::token::{Class, Token, span_of, tokens};
use super::{Judgement, Sheet, limits};
use crate::diagnostic::Diagnostic;
use crate::source::{Source, Span};

pub enum Refusal {
    Unreadable(Diagnostic),
    /// The text is a program, but the sheet has no judgement of the name that was asked for.
    NoJudgement,
    /// The cells that were given beside the program fit no store of the sheet.
    Cells,
}

impl From<Diagnostic> for Refusal {
    fn from(error: Diagnostic) -> Self {
        Self::Unreadable(error)
    }
}

impl Sheet {
    /// The goal that a text asks for. If it is only a program, that is a judgement of this name, whose maps are empty
    /// but for the store. `cells` adds to that, as in `l = 1, m = 2`.
    pub fn goal(&self, source: &Source, name: &str, cells: &str) -> Result<Term, Refusal> {
        let (grammar, definitions) = (&self.grammar, Definitions::default());
        let mut reader = Reader { grammar, scope: Scope::Term(&definitions) };
        let lex = |text: &str| tokens(text, (0..text.len()).into(), Some(&grammar.vocabulary));
        let (all, store_sort) = (lex(source.text()), Vec::from_iter(self.store_sort()));
        let declared = &all[..self.store_declaration(&all)];
        // Cut anew, since a `-` after the declaration's `}` is a sign.
        let program = Span { start: span_of(declared).end, end: source.text().len() as u32 };
        let tokens = &tokens(source.text(), program, Some(&grammar.vocabulary));
        let mut entries = Vec::new();
        if let Some((_, braces)) = declared.split_first() {
            entries.extend_from_slice(&reader.evaluate(braces, &store_sort, Span::default())?.1.parts);
        }
        if !cells.is_empty() {
            let store = reader.evaluate(&lex(&format!("{{{cells}}}")), &store_sort, Span::default());
            entries.extend_from_slice(&store.map_err(|_| Refusal::Cells)?.1.parts);
        }

        let (sort, term) = self.read_question(&mut reader, tokens, name)?;
        let mut parts =
            if [JUDGEMENT, CONFIGURATION].contains(&sort) { term.parts.clone() } else { vec![term.clone()] };
        let store = store_sort.first().map(|sort| {
            let own = parts.iter().position(|part| part.kind == Kind::Map(*sort));
            let store = grammar.updated(
                &own.map_or_else(|| grammar.map(*sort, Vec::new()), |at| parts[at].clone()),
                &entries,
            );
            own.inspect(|at| parts[*at] = store.clone());
            store
        });
        let whole = if sort == JUDGEMENT {
            grammar.with_parts(&term, parts)
        } else {
            // One that has no room for a part of the configuration comes last.
            let goals = self.judgements_named(name).filter_map(|it| self.about(it, &parts));
            goals
                .min_by_key(|goal| grammar.moded(goal, true).count() < parts.len())
                .ok_or(Refusal::NoJudgement)?
        };
        let resolved = grammar
            .resolve_names(&grammar.tuple([whole].into_iter().chain(store).collect()), Certainty::Guess);
        Ok(canonical(
            grammar,
            &match &resolved.parts[..] {
                [goal, store] if sort != JUDGEMENT => self.with_store(goal, store),
                parts => parts[0].clone(),
            },
        ))
    }

    /// How many tokens a leading `store {…}` has.
    fn store_declaration(&self, tokens: &[Token]) -> usize {
        let is_declared = matches!(tokens, [word, brace, ..] if word.is("store") && brace.is("{"));
        let is_free = !self.grammar.vocabulary.keywords.contains("store") && self.store_sort().is_some();
        let mut depth = 0;
        let closes = |token: &Token| {
            depth += i32::from(token.is("{")) - i32::from(token.is("}"));
            depth == 0 && token.is("}")
        };
        if is_declared && is_free { tokens.iter().position(closes).map_or(0, |brace| brace + 1) } else { 0 }
    }

    /// A judgement may also leave out its arrow and its outputs, as in `x : int ⊢ x + 1`.
    fn read_question(
        &self,
        reader: &mut Reader,
        tokens: &[Token],
        name: &str,
    ) -> Result<(SortId, Term), Diagnostic> {
        let grammar = &self.grammar;
        let subjects = self
            .judgements_named(name)
            .chain(&self.judgements)
            .map(|it| it.holes[grammar.subject_position(it.form)]);
        // What only a judgement has, such as `⊢`, tells it from a program, whose errors are then about the program.
        let has = |meaning, token: &Token| {
            let forms = grammar.forms.iter().filter(|form| form.meaning == meaning);
            forms.flat_map(|form| &form.shape.symbols).any(|symbol| symbol.accepts(&token.text))
        };
        let is_marked = tokens.iter().any(|it| has(Meaning::Judgement, it) && !has(Meaning::Constructor, it));
        let subjects: Vec<_> = subjects.collect();
        let sorts = [&subjects[..], &[CONFIGURATION, JUDGEMENT]].concat();
        let whole = reader.evaluate(tokens, &sorts, Span::default());
        let mark = |text: &str| Token {
            text: text.into(),
            class: Class::Symbol,
            span: Span::at(span_of(tokens).end),
            is_spaced: true,
        };
        let unfinished = |judgement: &Judgement| {
            let form = &grammar[judgement.form];
            let arrow = form.shape.symbols[form.arrow()?].text()?;
            reader.evaluate(&[tokens, &[mark(arrow), mark("?")]].concat(), &[JUDGEMENT], Span::default()).ok()
        };
        let (sort, term) =
            match whole.or_else(|error| self.judgements_named(name).find_map(unfinished).ok_or(error)) {
                Err(_) if !is_marked => reader.evaluate(tokens, &subjects, Span::default())?,
                read => read?,
            };
        match tokens.iter().find(|token| token.is("?")).filter(|_| sort != JUDGEMENT && !term.is_ground) {
            Some(hole) => Err(Diagnostic::error(hole.span, "a `?` stands only for a part of a judgement")),
            None => Ok((sort, term)),
        }
    }

    /// The goal for a judgement about these inputs, if it can be about the program among them.
    fn about(&self, judgement: &Judgement, inputs: &[Term]) -> Option<Term> {
        let grammar = &self.grammar;
        let program = inputs.iter().find(|input| !input.is_map()).or(inputs.first())?;
        program.sorts.has(judgement.holes[grammar.subject_position(judgement.form)]).then_some(())?;
        let mut unused = inputs.to_vec();
        let part = |sort: &SortId| match unused.iter().position(|input| input.sorts.has(*sort)) {
            Some(at) => unused.remove(at),
            None => self.settled(&grammar.variable(0, *sort)),
        };
        Some(opened(grammar, &grammar.node(judgement.form, judgement.holes.iter().map(part).collect())))
    }

    /// The map that a run changes or, if there is none, the one that it is given.
    pub fn store_sort(&self) -> Option<SortId> {
        let grammar = &self.grammar;
        let judgements = || self.judgements_named("step").chain(self.judgements_named("eval"));
        let holes = |is_input: bool| {
            let holes = judgements().flat_map(|it| it.holes.iter().zip(&grammar[it.form].inputs));
            holes.filter(move |(_, mode)| **mode == is_input).map(|(sort, _)| *sort)
        };
        let maps = || holes(true).filter(|sort| grammar.is_map_sort(*sort));
        maps()
            .find(|map| holes(false).any(|output| grammar[*map].within.has(output)))
            .or_else(|| maps().next())
    }

    /// Puts the store in a goal. Its cells get their types in a context, and in an environment are their own locations.
    fn with_store(&self, goal: &Term, store: &Term) -> Term {
        let grammar = &self.grammar;
        let input = |part: &Term| {
            let Kind::Map(sort) = part.kind else { return part.clone() };
            let Base::Map { value, .. } = grammar[sort].base else { return part.clone() };
            let cells = (0..).zip(store.entries().map(|(cell, _)| cell));
            if part.kind == store.kind {
                store.clone()
            } else if !part.parts.is_empty() {
                part.clone()
            } else if grammar.is_context(sort) {
                let unknown =
                    cells.flat_map(|(number, cell)| [cell.clone(), grammar.variable(number, value)]);
                self.store_typing(grammar.map(sort, unknown.collect()), store)
            } else {
                let locations = cells.filter(|(_, cell)| cell.sorts.has(value));
                grammar.map(sort, locations.flat_map(|(_, cell)| [cell.clone(), cell.clone()]).collect())
            }
        };
        grammar.map_parts(goal, input)
    }

    /// By the judgement `store`, if the sheet has one. Otherwise the types are left for the program's rules to find.
    fn store_typing(&self, context: Term, store: &Term) -> Term {
        let typing = self.judgements_named("store").find_map(|judgement| {
            let part =
                |sort: &SortId| [&context, store].into_iter().find(|map| map.sorts.has(*sort)).cloned();
            let goal =
                self.grammar.node(judgement.form, judgement.holes.iter().map(part).collect::<Option<_>>()?);
            let answers = Solver::new(self, limits::JUDGEMENTS).find(&goal);
            answers.proofs.first()?.judgement.parts.iter().find(|part| part.kind == context.kind).cloned()
        });
        typing.unwrap_or(context)
    }

    /// A derivation of a goal. Failing that, it gives the attempt that got furthest and, if the search may have missed one, why.
    pub fn derive(
        &self,
        goal: &Term,
        most_judgements: usize,
    ) -> Result<Rc<Proof>, (Rc<Proof>, Option<Bound>)> {
        let grammar = &self.grammar;
        let is_closure = matches!(grammar.meaning(goal), Some(Meaning::Closure(_)));
        // A judgement such as `eval` may have several forms, and a bare `?` asks for any of them.
        let is_open = grammar.moded(goal, false).all(|output| output.variable().is_some()) && !is_closure;
        let name =
            self.judgements.iter().find(|it| is_open && Some(it.form) == goal.form()).map(|it| &*it.name);
        let inputs: Vec<_> = grammar.moded(goal, true).cloned().collect();
        let mut forms: Vec<_> = self
            .judgements_named(name.filter(|name| *name == "eval").unwrap_or("?"))
            .filter_map(|it| self.about(it, &inputs))
            .collect();
        // `⟨?, ?⟩` picks its form.
        if grammar.moded(goal, false).count() > 1
            && forms.first().is_some_and(|first| first.kind != goal.kind)
        {
            forms.clear();
        }
        let (mut solver, mut bound) = (self.solver_for(goal, most_judgements), None);
        for goal in forms.into_iter().chain([goal.clone()]) {
            let mut answers = solver.find(&goal);
            let is_known = !is_closure || goal.is_ground || answers.bound.is_none();
            if let Some(proof) =
                if is_closure { answers.proofs.pop() } else { answers.proofs.into_iter().next() }
                    .filter(|_| is_known)
            {
                return Ok(proof);
            }
            bound = bound.or(answers.bound);
        }
        let attempt = match bound {
            None | Some(Bound::Unknown | Bound::Related) => solver.explain(goal),
            Some(ref bound) => {
                Proof::new(By::Nothing(bound.to_string()), goal.clone(), Vec::new(), Vec::new())
            }
        };
        Err((attempt, bound))
    }

    /// A solver whose new names are none of those in a goal.
    pub fn solver_for(&self, goal: &Term, most_judgements: usize) -> Solver<'_> {
        let mut solver = Solver::new(self, most_judgements);
        solver.freshness.reserved.extend(goal.names().into_iter().filter_map(Term::name).cloned());
        solver
    }
}

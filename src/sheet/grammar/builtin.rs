//! The notation that every sheet has, as more productions of its grammar.

use super::{
    ANY, Action, Associativity, Base, CONFIGURATION, Edge, FORMULA, Function, Grammar, JUDGEMENT, Meaning,
    NAME, NUMERIC, Predicate, Production, SET, Shape, Symbol, TOKEN, TUPLE,
};
use crate::comparison::Comparison;
use crate::sheet::term::{FormId, SortId, Sorts, Term};
use crate::sheet::token::{Token, tokens};

const COMPARISONS: [(&str, &str, Comparison); 7] = [
    ("=", "eq", Comparison::Equal),
    ("==", "eq", Comparison::Equal),
    ("≠", "neq", Comparison::NotEqual),
    ("<", "lt", Comparison::Less),
    ("≤", "leq", Comparison::LessOrEqual),
    (">", "gt", Comparison::Greater),
    ("≥", "geq", Comparison::GreaterOrEqual),
];

const ARITHMETIC: [(&str, &str, Function, u16); 9] = [
    ("or", "or", Function::Or, 1),
    ("and", "and", Function::And, 2),
    ("+", "add", Function::Add, 5),
    ("-", "sub", Function::Subtract, 5),
    ("*", "mul", Function::Multiply, 6),
    ("·", "mul", Function::Multiply, 6),
    ("/", "div", Function::Divide, 6),
    ("%", "mod", Function::Remainder, 6),
    ("mod", "mod", Function::Remainder, 6),
];
const NOT: u16 = 3;
const COMPARISON: u16 = 4;
const TIGHTEST: u16 = u16::MAX;

/// Dearer than arithmetic, so that `where n = n1 + n2` adds, though `n1 + n2` is also a term.
const EQUALITY_OF_TERMS: u32 = 4;

/// `_` is a hole.
fn shape(text: &str) -> Shape {
    let symbol = |token: &Token| match token.is("_") {
        true => Symbol::hole(token.is_spaced),
        false => Symbol::terminal(&token.text, &token.text, token.is_spaced),
    };
    let symbols: Vec<_> = tokens(text, (0..text.len()).into(), None).iter().map(symbol).collect();
    Shape::new(&symbols).expect("built-in sequences are well formed").0
}

impl Grammar {
    /// Adds what is built in, once the sheet's own sorts and judgements are there.
    pub fn finish(&mut self, steps: &[FormId]) {
        let has = |word| self.form_like(&shape(word), Meaning::Constructor).is_some();
        let truths = if has("tt") && !has("true") { ["ff", "tt"] } else { ["false", "true"] };
        for (at, word) in truths.into_iter().enumerate() {
            self.built_in[at] = Some(self.add([NUMERIC, ANY], word, Meaning::Constructor, &[]).form);
        }
        self.relate_sorts();
        self.built_in[2] = Some(self.add([TUPLE], "⟨_, …⟩", Meaning::Tuple, &[ANY]).form);
        let permutation = Meaning::Predicate(Predicate::Permutation);
        self.built_in[3] = Some(self.add([], "_ ↭ _", permutation, &[TUPLE, TUPLE]).form);
        self.add_arithmetic();
        self.add_conditions();
        for sort in self.own_sorts().chain([ANY, NUMERIC, SET, FORMULA]) {
            self.add([sort], "(_)", Meaning::Sugar, &[sort]).action = Action::Group;
        }
        for sort in self.own_sorts() {
            match self[sort].base.clone() {
                Base::Map { key, sign, value } => self.add_map(sort, key, &sign, value),
                Base::Productions => self.add_substitution(sort),
                Base::Integer | Base::Name => {}
            }
        }
        self.add_judgement_notation(steps);
        self.index_productions();
    }

    fn add(
        &mut self,
        of: impl IntoIterator<Item = SortId>,
        text: &str,
        meaning: Meaning,
        holes: &[SortId],
    ) -> &mut Production {
        self.produce(of.into_iter().collect(), shape(text), meaning, holes.to_vec())
    }

    /// Gives the form of the latest production a precedence.
    fn rank(&mut self, level: u16, associativity: Associativity) {
        let form = &mut self.forms[self.productions[self.productions.len() - 1].form];
        let edge = |symbol: &Symbol| {
            if symbol.is_hole() { Edge::Listed(level, associativity) } else { Edge::Closed }
        };
        (form.left, form.right) =
            (edge(&form.shape.symbols[0]), edge(&form.shape.symbols[form.shape.symbols.len() - 1]));
    }

    /// In a rule, arithmetic may also stand for its result: `⇓ n1 + n2`, or `σ[l ↦ n + 1]`.
    fn add_operation(&mut self, text: &str, function: Function, level: u16) {
        let is_truth =
            matches!(function, Function::Compare(_) | Function::And | Function::Or | Function::Not);
        let results = if is_truth { self.truth(true).sorts } else { self.integers };
        let holes = vec![NUMERIC; text.matches('_').count()];
        self.add([NUMERIC], text, Meaning::Function(function), &holes).cost = u32::from(is_truth);
        let inline =
            self.add(results.without(Sorts::only(NUMERIC)).iter(), text, Meaning::Function(function), &holes);
        (inline.cost, inline.is_for_rules_only) = (2, true);
        self.rank(level, if level == COMPARISON { Associativity::None } else { Associativity::Left });
    }

    fn add_arithmetic(&mut self) {
        let comparisons = COMPARISONS.map(|(sign, name, it)| (sign, name, Function::Compare(it), COMPARISON));
        for (sign, name, function, level) in ARITHMETIC.into_iter().chain(comparisons) {
            self.add_operation(&format!("_ {sign} _"), function, level);
            self.add_operation(&format!("{name}(_, _)"), function, level);
        }
        self.add_operation("-_", Function::Negate, TIGHTEST);
        self.add_operation("not _", Function::Not, NOT);
        let results = self.integers | self.truth(true).sorts;
        self.add(results.iter(), "⟦_⟧", Meaning::Sugar, &[NUMERIC]).action = Action::Group;
    }

    fn add_predicate(&mut self, texts: &[&str], predicate: Predicate, holes: &[SortId], cost: u32) {
        for text in texts {
            self.add([FORMULA], text, Meaning::Predicate(predicate), holes).cost = cost;
        }
    }

    fn add_conditions(&mut self) {
        let [equal, unequal] = [Comparison::Equal, Comparison::NotEqual].map(Predicate::Compare);
        for (sign, _, comparison) in COMPARISONS {
            let cost = u32::from(comparison != Comparison::Equal);
            self.add_predicate(
                &[&format!("_ {sign} _")],
                Predicate::Compare(comparison),
                &[NUMERIC, NUMERIC],
                cost,
            );
        }
        for sort in self.own_sorts().chain([SET, TUPLE]) {
            self.add_predicate(&["_ = _", "_ ≡ _", "_ == _"], equal, &[sort, sort], EQUALITY_OF_TERMS);
            self.add_predicate(&["_ ≠ _"], unequal, &[sort, sort], EQUALITY_OF_TERMS);
            if sort == SET || self.is_map_sort(sort) {
                self.add_predicate(&["_ ⊆ _", "_ ≤ _"], Predicate::Subset, &[sort, sort], 0);
            } else if self[sort].overlaps.has(NUMERIC) {
                self.add_predicate(&["_ = _"], equal, &[sort, NUMERIC], EQUALITY_OF_TERMS / 2);
            }
        }
        self.add_predicate(&["_ ∈ _"], Predicate::Member, &[ANY, SET], 0);
        self.add_predicate(&["_ ∉ _", "_ not in _"], Predicate::NotMember, &[ANY, SET], 0);
        self.add_predicate(&["_ is _", "_ is a _"], Predicate::Is(true), &[ANY, TOKEN], 1);
        self.add_predicate(&["_ is not _", "_ is not a _"], Predicate::Is(false), &[ANY, TOKEN], 1);
        self.add_predicate(&["_ fresh", "_ is fresh", "fresh _"], Predicate::Fresh, &[NAME], 0);
        self.add_predicate(&["_ closed", "_ is closed"], Predicate::Closed, &[ANY], 0);
        self.add_predicate(&["_ has no _"], Predicate::Lacks, &[ANY, TOKEN], 0);
        self.add_predicate(&["_ has no _"], Predicate::Lacks, &[TUPLE, TOKEN], 1);
        self.add_predicate(&["any _"], Predicate::Any, &[ANY], 0);
        for (text, predicate, level) in [
            ("_ or _", Predicate::Or, 1),
            ("_ and _", Predicate::And, 2),
            ("_, _", Predicate::And, 2),
            ("not _", Predicate::Not, NOT),
        ] {
            self.add_predicate(&[text], predicate, &[FORMULA, FORMULA][..text.matches('_').count()], 0);
            self.rank(level, Associativity::Left);
        }
        for text in ["fv(_)", "FV(_)"] {
            self.add([SET], text, Meaning::Function(Function::FreeNames), &[ANY]);
        }
        self.add([SET], "{_, …}", Meaning::Function(Function::Set), &[ANY]);
        self.add([SET], "∅", Meaning::Function(Function::Set), &[]);
        self.add([SET], "_ ∪ _", Meaning::Function(Function::Union), &[SET, SET]);
        self.rank(1, Associativity::Left);
    }

    fn add_map(&mut self, map: SortId, key: SortId, sign: &str, value: SortId) {
        let key = if self.name_sorts_in(key) != Sorts::NONE && self.constructors(key).next().is_none() {
            NAME
        } else {
            key
        };
        let (of, literal, update) =
            (self[map].within, Meaning::Function(Function::Map(map)), Meaning::Function(Function::Update));
        let mut signs = vec!["↦", "→", "=", ":", ":="];
        signs.retain(|other| *other != sign);
        for sign in signs.into_iter().chain([sign]) {
            for entries in [format!("{{_ {sign} _, …}}"), format!("[_ {sign} _, …]")] {
                self.add(of.iter(), &entries, literal, &[key, value]).cost = 1;
                for joint in ["", " + ", " ∪ "] {
                    self.add(of.iter(), &format!("_{joint}{entries}"), update, &[map, key, value]).cost = 1;
                }
            }
        }
        for sign in [sign].into_iter().chain((sign == "↦").then_some("→")) {
            self.add([map], &format!("_ {sign} _"), literal, &[key, value]).cost = 2;
            self.add([map], &format!("_, _ {sign} _"), update, &[map, key, value]).cost = 2;
        }
        for empty in ["∅", "·", "•"] {
            self.add(of.iter(), empty, literal, &[]).cost = 1;
        }
        for text in ["dom(_)", "Dom(_)", "dom _"] {
            self.add([SET], text, Meaning::Function(Function::Domain), &[map]).cost =
                u32::from(!text.ends_with(')'));
        }
        let lookup =
            self.add(self[value].overlaps.iter(), "_(_)", Meaning::Function(Function::Lookup), &[map, key]);
        lookup.cost = 1;

        // `x : T ∈ Γ` is `Γ(x) = T`.
        let (lookup, holes) = (lookup.form, [key, value, map]);
        let [key, value, map] = [0, 1, 2].map(|at| self.variable(at as u32, holes[at]));
        let equal =
            self.form_like(&shape("_ = _"), Meaning::Predicate(Predicate::Compare(Comparison::Equal)));
        let equation =
            self.node(equal.expect("conditions come first"), vec![self.node(lookup, vec![map, key]), value]);
        for text in [format!("_ {sign} _ ∈ _"), format!("(_ {sign} _) ∈ _")] {
            self.add([FORMULA], &text, Meaning::Sugar, &holes).action =
                Action::Expand(equation.clone(), Vec::new());
        }
    }

    fn add_substitution(&mut self, sort: SortId) {
        if self.name_sorts == Sorts::NONE {
            return;
        }
        let spellings = [
            ("_{_ / _}", [0, 1, 2]),
            ("_[_ / _]", [0, 1, 2]),
            ("_[_ := _]", [0, 2, 1]),
            ("_[_ ↦ _]", [0, 2, 1]),
            ("{_ / _}_", [2, 0, 1]),
            ("[_ / _]_", [2, 0, 1]),
            ("[_ ↦ _]_", [2, 1, 0]),
        ];
        for (text, positions) in spellings {
            let mut holes = [ANY; 3];
            (holes[positions[0]], holes[positions[2]]) = (sort, NAME);
            // Where a sort has maps too, `s[l ↦ n]` updates.
            self.add([sort], text, Meaning::Function(Function::Substitute(positions)), &holes).cost = 2;
            self.rank(TIGHTEST, Associativity::Left);
        }
    }

    /// `→*`, a `?` for all the outputs, a `⊢` with nothing before it, and a configuration on its own.
    fn add_judgement_notation(&mut self, steps: &[FormId]) {
        let judgements = |grammar: &Self| -> Vec<Production> {
            grammar.productions.iter().filter(|it| it.of.has(JUDGEMENT)).cloned().collect()
        };
        for Production { of, form, holes, .. } in judgements(self) {
            let (mut shape, inputs) = (self[form].shape.clone(), self[form].inputs.clone());
            let Some(arrow) = self[form].arrow() else { continue };
            let (from, to) = holes.split_at(shape.holes_before(arrow));
            if steps.contains(&form) {
                let side = Shape { symbols: shape.symbols[..arrow].to_vec(), sequence: None };
                let tuple = self.tuple(self.parameters(from));
                self.add_configuration(side, from, tuple);
            }
            let after = arrow
                + 1
                + shape.symbols[arrow + 1..].iter().take_while(|it| !it.is_spaced && it.is_word()).count();
            shape.symbols.insert(after, Symbol::terminal("*", "*", false));
            if from == to && self.form_like(&shape, Meaning::Judgement).is_none() {
                let closure = self.produce(of, shape, Meaning::Closure(form), holes).form;
                self.forms[closure].inputs = inputs;
            }
        }
        for Production { of, form, holes, .. } in judgements(self) {
            let symbols = self[form].shape.symbols.clone();
            let has_context = symbols[0].is_hole()
                && self.is_map_sort(holes[0])
                && symbols.len() > 1
                && !symbols[1].is_hole();
            let question = self[form].arrow().filter(|arrow| symbols.len() > arrow + 2).map(|arrow| {
                let arrow = arrow
                    + symbols[arrow + 1..].iter().take_while(|it| !it.is_spaced && !it.is_hole()).count();
                [&symbols[..=arrow], &[Symbol::terminal("?", "?", true)]].concat()
            });
            let whole = (symbols.clone(), has_context, true);
            let questions =
                question.into_iter().flat_map(|it| [(it.clone(), true, false), (it, has_context, true)]);
            for (symbols, _, skips_context) in [whole].into_iter().chain(questions).filter(|it| it.1) {
                let skipped = usize::from(skips_context);
                let shape = Shape { symbols: symbols[skipped..].to_vec(), sequence: None };
                let mut parts = self.parameters(&holes[skipped..]);
                parts.splice(0..0, skips_context.then(|| self.map(holes[0], Vec::new())));
                let read = holes[skipped..][..shape.holes_before(shape.symbols.len())].to_vec();
                let action = Action::Expand(self.node(form, parts), Vec::new());
                let production = self.produce(of, shape, Meaning::Sugar, read);
                (production.action, production.cost) = (action, 1);
            }
        }
    }

    fn add_configuration(&mut self, side: Shape, holes: &[SortId], tuple: Term) {
        // A lone hole would be a production that consumes nothing, so such a configuration is read as its sort.
        if side.symbols.len() > 1 {
            let production = self.produce(Sorts::only(CONFIGURATION), side, Meaning::Sugar, holes.to_vec());
            production.action = Action::Expand(tuple, Vec::new());
        }
    }

    fn parameters(&self, sorts: &[SortId]) -> Vec<Term> {
        (0..).zip(sorts).map(|(number, sort)| self.variable(number, *sort)).collect()
    }
}

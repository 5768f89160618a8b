//! What the built-in functions compute, and when the built-in side conditions hold.

use std::rc::Rc;

use indexmap::IndexSet;
use num_bigint::BigInt;
use num_traits::Zero;

use super::bindings::Bindings;
use crate::comparison::Comparison;
use crate::sheet::grammar::{ANY, Base, Function, Grammar, Meaning, Predicate, SET};
use crate::sheet::limits::{self, Bound};
use crate::sheet::rule::{Goal, Task};
use crate::sheet::term::{Kind, Sorts, Term};

/// The ways in which a goal can be met: by unifying the two terms of any one pair.
pub struct Ways {
    pub pairs: Vec<(Term, Term)>,
    /// Why there may be more.
    pub bound: Option<Bound>,
}

/// How new names are chosen.
#[derive(Default)]
pub struct Freshness {
    /// Names that the program uses.
    pub reserved: rustc_hash::FxHashSet<Rc<str>>,
    /// Names that someone else's derivation chose, which are tried as well.
    pub offered: Vec<Term>,
}

impl Grammar {
    /// The value of a call. There is none if it is undefined, and the bound is `Unknown` if it needs a variable's value.
    pub fn compute(&self, call: &Term) -> Result<Option<Term>, Bound> {
        let (Some(Meaning::Function(function)), parts) = (self.meaning(call), &call.parts[..]) else {
            return Ok(Some(call.clone()));
        };
        let has_keys = |skipped: usize| parts.iter().skip(skipped).step_by(2).all(|key| key.is_ground);
        let set = |members: &mut dyn Iterator<Item = &Term>| {
            let entries: Vec<_> = members.flat_map(|member| [member.clone(), member.clone()]).collect();
            Some(if function == Function::Domain {
                self.map(SET, entries)
            } else {
                self.updated(&self.map(SET, vec![]), &entries)
            })
        };
        Ok(match (function, parts) {
            (Function::Map(sort), _) if has_keys(0) => Some(self.updated(&self.map(sort, Vec::new()), parts)),
            (Function::Update, [map, entries @ ..]) if map.is_map() && has_keys(1) => {
                Some(self.updated(map, entries))
            }
            (Function::Lookup, [map, key]) if map.is_map() && key.is_ground => self.lookup(map, key).cloned(),
            (Function::Domain, [map]) if map.is_map() => set(&mut map.parts.iter().step_by(2)),
            _ if !call.is_ground => return Err(Bound::Unknown),
            (Function::FreeNames | Function::Substitute(_), _) if call.size as usize > limits::TERM_SIZE => {
                return Err(Bound::TermSize);
            }
            (Function::FreeNames, [term]) => set(&mut self.free_names(term).iter()),
            (Function::Set, _) => set(&mut parts.iter()),
            (Function::Union, [one, other]) => Some(self.updated(one, &other.parts)),
            (Function::Substitute([term, value, name]), _) => {
                Some(self.substitute(&parts[term], &parts[value], &parts[name]))
            }
            (Function::Compare(comparison), [one, other]) => {
                self.compare(comparison, one, other).map(|it| self.truth(it))
            }
            (Function::And | Function::Or | Function::Not, _) => self.logic(function, parts),
            _ => match arithmetic(function, parts) {
                Some(value) if value.bits() as usize > limits::INTEGER_BITS => {
                    return Err(Bound::IntegerBits);
                }
                value => value.map(|value| self.integer(value)),
            },
        })
    }

    /// A term with all that it computes computed, or the call that has no value.
    pub fn evaluate(&self, term: &Term) -> Result<Term, Term> {
        let parts = crate::stack::with_room(|| {
            term.parts.iter().map(|part| self.evaluate(part)).collect::<Result<_, _>>()
        })?;
        let call = self.with_parts(term, parts);
        self.compute(&call).ok().flatten().ok_or(call)
    }

    fn compare(&self, comparison: Comparison, one: &Term, other: &Term) -> Option<bool> {
        Some(match comparison {
            Comparison::Equal => self.equivalent(one, other),
            Comparison::NotEqual => !self.equivalent(one, other),
            _ => comparison.holds(integer(one)?.cmp(integer(other)?)),
        })
    }

    fn logic(&self, function: Function, parts: &[Term]) -> Option<Term> {
        let truth = |part: &Term| [false, true].into_iter().find(|truth| self.truth(*truth) == *part);
        let truths: Vec<_> = parts.iter().map(truth).collect::<Option<_>>()?;
        Some(self.truth(match function {
            Function::And => !truths.contains(&false),
            Function::Or => truths.contains(&true),
            _ => truths == [false],
        }))
    }
}

fn integer(term: &Term) -> Option<&BigInt> {
    if let Kind::Integer(value) = &term.kind { Some(value) } else { None }
}

/// Division rounds toward zero.
fn arithmetic(function: Function, parts: &[Term]) -> Option<BigInt> {
    let (left, right) = (integer(parts.first()?)?, integer(parts.last()?)?);
    match function {
        Function::Add => Some(left + right),
        Function::Subtract => Some(left - right),
        Function::Multiply => Some(left * right),
        Function::Divide if !right.is_zero() => Some(left / right),
        Function::Remainder if !right.is_zero() => Some(left % right),
        Function::Negate => Some(-left),
        _ => None,
    }
}

impl Ways {
    fn only(pairs: impl IntoIterator<Item = (Term, Term)>) -> Option<Self> {
        Some(Self { pairs: pairs.into_iter().collect(), bound: None })
    }

    /// How `result` can be the value of `call`, unless too little is known of both. Both are resolved.
    pub fn of_call(grammar: &Grammar, result: &Term, call: &Term, bindings: &mut Bindings) -> Option<Self> {
        match grammar.compute(call) {
            Ok(value) => return Self::only(value.map(|value| (result.clone(), value))),
            Err(Bound::Unknown) => {}
            Err(bound) => return Some(Self { pairs: Vec::new(), bound: Some(bound) }),
        }
        let tuple = |parts: &[Term]| grammar.tuple(parts.to_vec());
        let Meaning::Function(function) = grammar.meaning(call)? else { return None };
        match (function, &call.parts[..]) {
            (Function::Lookup, [map, key]) if map.is_map() => Self::only(
                map.parts.chunks_exact(2).map(|entry| (tuple(&[key.clone(), result.clone()]), tuple(entry))),
            ),
            _ if !result.is_map() => None,
            (Function::Map(_), parts) => Self::only([(tuple(parts), tuple(&result.parts))]),
            (Function::Domain, [map]) => {
                let sort = map.variable()?.sort;
                let Base::Map { key, value, .. } = grammar[sort].base else { return None };
                let entries =
                    result.entries().flat_map(|(key, _)| [key.clone(), bindings.fresh(value)]).collect();
                let fits = result.entries().all(|(own, _)| own.sorts.has(key) || own.name().is_some());
                Self::only(fits.then(|| (map.clone(), grammar.map(sort, entries))))
            }
            // `Γ{x : T}` matches a map that has `x`, and then `Γ` is the rest of it.
            (Function::Update, [map, added @ ..]) if added.iter().step_by(2).all(|key| key.is_ground) => {
                let Kind::Map(sort) = result.kind else { return None };
                let rest = result
                    .parts
                    .chunks_exact(2)
                    .filter(|entry| grammar.position_of(added, &entry[0]).is_none());
                let found = added.iter().step_by(2).map(|key| grammar.lookup(result, key).cloned());
                let found = found
                    .chain([Some(grammar.map(sort, rest.flatten().cloned().collect()))])
                    .collect::<Option<_>>();
                let wanted = added.iter().skip(1).step_by(2).chain([map]).cloned().collect();
                Self::only(found.map(|found| (grammar.tuple(wanted), grammar.tuple(found))))
            }
            _ => None,
        }
    }

    /// For conditions that wait for an integer that nothing gives: a few near zero, and near those that are in use.
    pub fn of_guess(grammar: &Grammar, waiting: &[Goal], bindings: &Bindings) -> Self {
        let mut leaves = Vec::from_iter(bindings.values().filter(|it| integer(it).is_some()).cloned());
        for goal in waiting {
            if let Task::Compute { call: term, .. } | Task::Test(term) = &goal.task {
                leaves.extend_from_slice(&bindings.resolve(term).parts);
            }
        }
        let is_open =
            |it: &&Term| it.variable().is_some_and(|it| matches!(grammar[it.sort].base, Base::Integer));
        let pairs = leaves.iter().find(is_open).map(|open| {
            let centres =
                [BigInt::ZERO, 1.into()].into_iter().chain(leaves.iter().filter_map(integer).cloned());
            let near: IndexSet<_> = centres.flat_map(|centre| [0, 1, -1].map(|by| &centre + by)).collect();
            near.into_iter().map(|value| (open.clone(), grammar.integer(value))).collect()
        });
        Self { pairs: pairs.unwrap_or_default(), bound: Some(Bound::Unknown) }
    }

    /// How a resolved side condition can hold, unless too little is known of its parts.
    pub fn of_test(
        grammar: &Grammar,
        test: &Term,
        bindings: &mut Bindings,
        freshness: &Freshness,
    ) -> Option<Self> {
        let holds = |truth: bool| Self::only(truth.then(|| (test.clone(), test.clone())));
        let Meaning::Predicate(predicate) = grammar.meaning(test)? else { return None };
        match (predicate, &test.parts[..]) {
            (Predicate::Any, [open]) => match open.variable().and_then(|it| grammar.constants(it.sort)) {
                Some(constants) => Self::only(constants.into_iter().map(|constant| (open.clone(), constant))),
                None => holds(true),
            },
            (Predicate::Compare(Comparison::Equal), [one, other]) => {
                Self::only([(one.clone(), other.clone())])
            }
            (Predicate::Member, [member, set]) if set.is_map() && !member.is_ground => {
                Self::only(set.entries().map(|(own, _)| (member.clone(), own.clone())))
            }
            (Predicate::NotMember, [name, set]) if set.is_map() && !name.is_ground => {
                freshness.ways(grammar, name, &set.parts.iter().collect::<Vec<_>>())
            }
            (Predicate::Fresh, [name]) if !name.is_ground => {
                freshness.ways(grammar, name, &bindings.values().flat_map(Term::names).collect::<Vec<_>>())
            }
            (Predicate::Subset, [part, whole]) if part.is_map() && whole.is_map() => {
                let found: Option<_> =
                    part.entries().map(|(key, _)| grammar.lookup(whole, key).cloned()).collect();
                let own = part.entries().map(|(_, value)| value.clone()).collect();
                Self::only(found.map(|found| (grammar.tuple(own), grammar.tuple(found))))
            }
            (Predicate::Subset, [part, whole]) if part.is_map() => {
                Some(extensions(grammar, part, whole, bindings))
            }
            (Predicate::Permutation, [from, to]) => Some(permutations(grammar, from, to)),
            _ if !test.is_ground => None,
            (Predicate::Compare(comparison), [one, other]) => {
                holds(grammar.compare(comparison, one, other) == Some(true))
            }
            (Predicate::Member | Predicate::NotMember, [member, set]) => {
                holds(grammar.lookup(set, member).is_some() == (predicate == Predicate::Member))
            }
            (Predicate::Is(wanted), [term, sort]) => {
                holds(term.sorts.has(grammar.sort_called(sort.name()?)?) == wanted)
            }
            (Predicate::Fresh, [name]) => holds(is_fresh(name, bindings)),
            (Predicate::Closed | Predicate::Lacks, _) if test.size as usize > limits::TERM_SIZE => {
                Some(Self { pairs: Vec::new(), bound: Some(Bound::TermSize) })
            }
            (Predicate::Closed, [term]) => {
                holds(!grammar.free_names(term).iter().any(|name| grammar.is_variable_name(name)))
            }
            (Predicate::Lacks, [term, token]) => {
                let (token, mut has) = (token.name()?, false);
                term.walk(&mut |node| {
                    has |= node
                        .form()
                        .is_some_and(|form| grammar[form].shape.symbols.iter().any(|it| it.accepts(token)));
                    !has
                });
                holds(!has)
            }
            _ => holds(false),
        }
    }
}

/// The maps that have `part`, and any values for some other names that are in use. No rule could look up one that is not.
fn extensions(grammar: &Grammar, part: &Term, whole: &Term, bindings: &mut Bindings) -> Ways {
    const MOST_NEW_KEYS: usize = 4;
    let only_itself = || Ways { pairs: vec![(part.clone(), whole.clone())], bound: Some(Bound::Unknown) };
    let Kind::Map(sort) = part.kind else { return only_itself() };
    let Base::Map { key, value, .. } = grammar[sort].base else { return only_itself() };
    let is_new = |name: &&Term| name.sorts.has(key) && grammar.lookup(part, name).is_none();
    let keys: IndexSet<_> = bindings.values().flat_map(Term::names).filter(is_new).cloned().collect();
    if keys.len() > MOST_NEW_KEYS || grammar.integers.has(key) || grammar.constructors(key).next().is_some() {
        return only_itself();
    }
    let mut maps = vec![part.clone()];
    for key in keys {
        let entry = [key, bindings.fresh(value)];
        maps.extend(maps.clone().iter().map(|map| grammar.updated(map, &entry)));
    }
    Ways { pairs: maps.into_iter().map(|map| (whole.clone(), map)).collect(), bound: None }
}

/// Of a name that is already chosen: whether it is in none of the terms that were matched before it.
fn is_fresh(name: &Term, bindings: &Bindings) -> bool {
    let earlier = bindings.values().take_while(|value| value.kind != name.kind);
    !earlier.flat_map(Term::names).any(|used| used.kind == name.kind)
}

impl Freshness {
    /// One new name stands for them all.
    fn ways(&self, grammar: &Grammar, variable: &Term, taken: &[&Term]) -> Option<Ways> {
        let sort = variable
            .variable()
            .filter(|it| it.sort != ANY)
            .and_then(|it| grammar.name_sorts_in(it.sort).iter().next())?;
        let taken: rustc_hash::FxHashSet<_> = taken.iter().filter_map(|term| term.name()).collect();
        let mut names = (1..).map(|number| Rc::from(format!("{}{number}", grammar.sort_name(sort))));
        let new = names.find(|name| !taken.contains(name) && !self.reserved.contains(name))?;
        let offered = self.offered.iter().filter(|name| name.sorts.has(sort)).filter_map(|name| name.name());
        let names =
            offered.filter(|name| !taken.contains(name) && **name != new).cloned().chain([new.clone()]);
        Ways::only(names.map(|name| (variable.clone(), grammar.name(name, Sorts::only(sort)))))
    }
}

/// The orders of one tuple that could be the other.
fn permutations(grammar: &Grammar, one: &Term, other: &Term) -> Ways {
    let (known, open) = if one.is_ground || !other.is_ground { (one, other) } else { (other, one) };
    let (mut pairs, mut pending, mut bindings) = (Vec::new(), vec![Vec::new()], Bindings::new(grammar));
    for _ in 0..10 * limits::RELATED {
        let Some(order) = pending.pop_if(|_| pairs.len() < limits::RELATED) else { break };
        match open.parts.get(order.len()) {
            None => pairs.push((
                open.clone(),
                grammar.tuple(order.iter().map(|at: &usize| known.parts[*at].clone()).collect()),
            )),
            Some(next) => {
                let unused = (0..known.parts.len()).rev().filter(|at| !order.contains(at));
                let fitting = unused.filter(|at| bindings.could_unify(next, &known.parts[*at]));
                pending.extend(fitting.map(|at| [&order[..], &[at]].concat()));
            }
        }
    }
    Ways { pairs, bound: (!pending.is_empty()).then_some(Bound::Related) }
}

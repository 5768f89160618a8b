//! Functions defined by equations, as in Standard ML, Haskell and mathematics.
//!
//! ```text
//! fun f 0 = 1                func f arg = case arg of 0 => 1
//!   | f n = n * f (n - 1)      | n => n * f (n - 1)
//! ```

use super::Rule;
use super::rewrite::Rewrite;
use super::scan::Scan;
use crate::diagnostic::Diagnostic;
use crate::syntax::Token::*;

pub(super) const RULES: &[Rule] = &[equations];

/// One equation, as the indices of its tokens.
struct Clause {
    name: usize,
    parameters: Vec<(usize, usize)>,
    /// For each of Haskell's guards, its `|` and its `=`.
    guards: Vec<(usize, usize)>,
    /// The `=`, or the first guard's `|`.
    sign: usize,
    last: usize,
}

impl Scan<'_> {
    /// The `=`, or the `|` of a guard, that follows the name at `index`, its parameters and any type.
    fn sign_of_definition(&self, index: usize) -> Option<usize> {
        self.is(index, Name).then_some(())?;
        let parameters = self.atoms(index + 1);
        let next = parameters.last().map_or(index, |it| it.1) + 1;
        match self.token(next) {
            Equal => Some(next),
            Colon => self.find(next, self.line_end(next), Equal),
            Bar if !parameters.is_empty() => self.find(next, self.line_end(next), Equal).map(|_| next),
            _ => None,
        }
    }

    /// Whether the tokens from `index` on read `name parameters = …`.
    pub fn is_definition(&self, index: usize) -> bool {
        self.sign_of_definition(index).is_some()
    }

    /// Whether this is the `fun` of `fun f x = …`, and not that of `fun x y -> …`.
    pub fn is_fun_declaration(&self, index: usize) -> bool {
        let has_no_arrow = |sign| {
            !self.holds(index, sign, |it| it == FatArrow)
                && (self.is(sign - 1, Name) || self.before(sign).ends_expression() || self.is(sign - 1, Ref))
        };
        self.text(index) == "fun"
            && !self.atoms(index + 2).is_empty()
            && self.sign_of_definition(index + 1).is_some_and(has_no_arrow)
    }
}

fn equations(scan: &Scan, index: usize) -> Option<Diagnostic> {
    let is_name = |word| !matches!(word, "data" | "newtype" | "where");
    let is_bare = scan.word(index).is_some_and(is_name) && scan.starts_statement(index);
    let is_fun = scan.is_fun_declaration(index) && scan.before(index) != Let && scan.is_line_blamed(index);
    let is_declared = scan.is(index, Func)
        || (scan.is(index, Let) && scan.is(index + 1, Name))
        || (matches!(scan.token(index), Fn | Rec) && scan.before(index) == Let);
    (is_bare || is_fun || is_declared).then_some(())?;
    let clauses = clauses(scan, index + usize::from(!is_bare))?;
    let (name, last) = (clauses[0].name, clauses[clauses.len() - 1].last);
    let is_plain = clauses.len() == 1 && clauses[0].guards.is_empty();
    let (error, rewrite) = if is_fun {
        (
            scan.error(index, index, "`fun` starts an expression, and declares nothing"),
            scan.rewrite("declare it with `func`").replace(index, "func"),
        )
    } else if is_bare && !(is_plain && matches!(scan.token(last + 1), EndOfText | In)) {
        (
            scan.error(index, index, "a function is declared with `func`"),
            scan.rewrite("add `func`").before(index, "func "),
        )
    } else if is_bare && scan.is(last + 1, In) {
        (
            scan.error(index, index, "a definition starts with `let`"),
            scan.rewrite("add `let`").before(index, "let "),
        )
    } else if !is_plain && scan.is_blamed(name, last) {
        (
            scan.error(name, name, "a function has one equation, with no guards"),
            scan.rewrite("choose with `case` and `if`"),
        )
    } else {
        return None;
    };
    let is_followed = scan.is(last + 1, Semicolon) && !scan.starts_line(last + 2);
    Some(match as_one_equation(scan, rewrite, &clauses, is_followed) {
        Some(rewrite) => error.suggest(rewrite.done()),
        None => error.note("`case` tells the forms of an argument apart, and `if` tests it"),
    })
}

/// The equations for the function that is named at `name`.
fn clauses(scan: &Scan, mut name: usize) -> Option<Vec<Clause>> {
    let (first, mut clauses) = (name, Vec::new());
    let is_clause = |index: usize| scan.text(index) == scan.text(first) && scan.is_definition(index);
    loop {
        let (sign, parameters) = (scan.sign_of_definition(name)?, scan.atoms(name + 1));
        let is_guarded = scan.is(sign, Bar);
        let stops = |it: usize| match scan.token(it) {
            Bar => is_guarded || is_clause(it + 1),
            And => scan.word(it + 1).is_some() && scan.is_definition(it + 1),
            Name => scan.starts_line(it) && is_clause(it),
            _ => scan.is(it, Semicolon) || scan.is_fun_declaration(it),
        };
        let (mut guards, mut last) = (Vec::new(), sign - 1);
        while is_guarded && scan.is(last + 1, Bar) && !is_clause(last + 2) {
            let equal = scan.find(last + 1, scan.line_end(last + 1), Equal)?;
            guards.push((last + 1, equal));
            last = scan.end_before(first, equal + 1, stops);
        }
        if !is_guarded {
            last = scan.end_before(first, sign + 1, stops);
        }
        (!parameters.is_empty() && last > sign).then_some(())?;
        clauses.push(Clause { name, parameters, guards, sign, last });
        name = last + 1 + usize::from(matches!(scan.token(last + 1), Bar | Semicolon));
        if !is_clause(name) {
            return Some(clauses);
        }
    }
}

/// `None` if a guard can fall through to a later equation. `is_followed` if a statement comes after a `;`.
fn as_one_equation<'a>(
    scan: &Scan,
    mut rewrite: Rewrite<'a>,
    clauses: &[Clause],
    is_followed: bool,
) -> Option<Rewrite<'a>> {
    let [first, .., last] = clauses else {
        let only = &clauses[0];
        let is_open = is_followed && scan.holds(only.sign, only.last, |it| it.opens_long_body());
        return body(scan, rewrite, only, "=", is_open, true);
    };
    let width = first.parameters.len();
    let names =
        Vec::from_iter((1..=width).map(|number| {
            scan.fresh_name(&if width == 1 { "arg".to_owned() } else { format!("arg{number}") })
        }));
    let subject = if width == 1 { names[0].clone() } else { format!("({})", names.join(", ")) };
    let (open, close) = if is_followed { ("(", ")") } else { ("", "") };
    rewrite = rewrite.after(first.name, &format!(" {} = {open}case {subject} of", names.join(" ")));
    for clause in clauses {
        (clause.parameters.len() == width).then_some(())?;
        if clause.name != first.name {
            rewrite = match scan.before(clause.name) {
                Bar => rewrite.remove(clause.name),
                Semicolon => rewrite.replace_all(clause.name - 1, clause.name, " |"),
                _ => rewrite.replace(clause.name, "|"),
            };
        }
        if width > 1 {
            rewrite = rewrite.before(clause.name + 1, "(");
            for (position, &(_, end)) in clause.parameters.iter().enumerate() {
                rewrite = rewrite.after(end, if position + 1 < width { "," } else { ")" });
            }
        }
        let is_last = clause.name == last.name;
        let has_arms = !is_last && scan.holds(clause.sign, clause.last, |it| matches!(it, Case | Match));
        rewrite = body(scan, rewrite, clause, "=>", has_arms, is_last)?;
    }
    Some(rewrite.after(last.last, close))
}

/// Starts the clause's body with `sign`, and turns its guards into `if`s.
fn body<'a>(
    scan: &Scan,
    mut rewrite: Rewrite<'a>,
    clause: &Clause,
    sign: &str,
    needs_brackets: bool,
    is_last: bool,
) -> Option<Rewrite<'a>> {
    if clause.guards.is_empty() {
        return Some(rewrite.when(sign != "=", |it| it.replace(clause.sign, sign)).parenthesise_if(
            needs_brackets,
            clause.sign + 1,
            clause.last,
        ));
    }
    for (position, &(bar, equal)) in clause.guards.iter().enumerate() {
        let start = if position == 0 { sign } else { "else" };
        if position > 0 && matches!(scan.slice(bar + 1, equal - 1), "otherwise" | "True" | "true") {
            return Some(rewrite.replace_all(bar, equal, start));
        }
        rewrite = rewrite.replace(bar, &format!("{start} if")).replace(equal, "then");
    }
    is_last.then(|| rewrite.after(clause.last, " else raise"))
}

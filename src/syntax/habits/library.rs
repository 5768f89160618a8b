//! Other languages' library functions and operators, where L3's counterpart has another shape.
//!
//! All of these are guesses: the checker confirms that the counterpart fits.

use super::Rule;
use super::scan::Scan;
use crate::diagnostic::{Diagnostic, Suggestion};
use crate::syntax::Token::*;
use crate::syntax::parser::operator_of;
use crate::syntax::tree::Precedence;

pub(super) const RULES: &[Rule] = &[call, qualified_name, append, bit_operator, range];

/// Calls, with `$1` for the first argument. The arguments may come together or in turn.
const CALLS: &[(&str, usize, &str)] = &[
    ("incr", 1, "$1 := !$1 + 1"),
    ("decr", 1, "$1 := !$1 - 1"),
    ("assert", 1, "(if not $1 then raise)"),
    ("deref", 1, "!$1"),
    ("cons", 2, "($1 :: $2)"),
    ("even", 1, "($1 % 2 = 0)"),
    ("odd", 1, "($1 % 2 <> 0)"),
    ("sum", 1, "(foldl (fn a b => a + b) 0 $1)"),
    ("Array.make", 2, "array($1, $2)"),
    ("Array.get", 2, "$1.($2)"),
    ("Array.sub", 2, "$1.($2)"),
    ("Array.set", 3, "$1.($2) := $3"),
    ("Array.update", 3, "$1.($2) := $3"),
    ("List.fold_right", 3, "foldr $1 $3 $2"),
];

/// Functions that differ only in name. One that is not here is tried without its module.
const RENAMED: &[(&str, &str)] = &[
    ("Int.toString", "show"),
    ("Int.to_string", "show"),
    ("Bool.toString", "show"),
    ("Array.init", "tabulate"),
    ("List.length", "len"),
    ("List.is_empty", "isempty"),
    ("String.length", "size"),
    ("Char.code", "ord"),
    ("console.log", "print"),
    ("System.out.println", "print"),
];

/// What has the name of one of L3's functions, and perhaps its type, but another meaning.
const FALSE_FRIENDS: &[&str] = &["List.sort", "String.concat", "List.assoc"];

const BIT_OPERATORS: &[(&str, &str)] = &[
    ("land", "bitand"),
    ("lor", "bitor"),
    ("lxor", "bitxor"),
    ("lsl", "shiftl"),
    ("<<", "shiftl"),
    ("asr", "shiftr"),
    (">>", "shiftr"),
];

fn call(scan: &Scan, index: usize) -> Option<Diagnostic> {
    scan.word(index)?;
    let (name_end, arity, template) = CALLS
        .iter()
        .find_map(|&(name, arity, template)| Some((scan.spells(index, name)?, arity, template)))?;
    let atoms = scan.atoms(name_end + 1);
    let together =
        scan.items(name_end + 1, Comma).filter(|it| scan.is(name_end + 1, OpenParen) && it.len() == arity);
    let (arguments, last) = match together {
        Some(items) => (items, atoms.first()?.1),
        None => (atoms.get(..arity)?.to_vec(), atoms[arity - 1].1),
    };
    let mut pieces = template.split('$');
    let mut text = pieces.next()?.to_owned();
    for piece in pieces {
        let (first, last) = arguments[piece[..1].parse::<usize>().ok()? - 1];
        text += &(scan.as_argument(first, last) + &piece[1..]);
    }
    Some(scan.lacks(index, name_end).guess([scan.respell(index, last, &text)]))
}

/// `List.hd`.
fn qualified_name(scan: &Scan, index: usize) -> Option<Diagnostic> {
    let module =
        scan.word(index).filter(|_| scan.are(index + 1, &[Dot, Name]) && scan.touches_next(index + 1))?;
    let renamed = RENAMED.iter().find_map(|&(foreign, ours)| Some((scan.spells(index, foreign)?, ours)));
    let (last, ours) =
        renamed.or(module.starts_with(char::is_uppercase).then(|| (index + 2, scan.text(index + 2))))?;
    let is_same = !FALSE_FRIENDS.contains(&scan.slice(index, last));
    let error = scan.lacks(index, last).note("there are no modules");
    Some(error.guess(is_same.then(|| scan.respell(index, last, ours))))
}

/// ML's `a @ b`, and Haskell's `a ++ b`, which joins strings too.
fn append(scan: &Scan, index: usize) -> Option<Diagnostic> {
    let last =
        scan.spells(index, "++").or(scan.spells(index, "@")).filter(|&last| scan.is_infix(index, last))?;
    let is_looser =
        |it: usize| operator_of(scan.token(it)).is_some_and(|it| it.precedence() <= Precedence::Compare);
    let end =
        scan.end_before(index, last + 1, |it| is_looser(it) || matches!(scan.token(it), Semicolon | Assign));
    let start = scan.application_start(index);
    let call = format!("append {} {}", scan.as_argument(start, index - 1), scan.as_argument(last + 1, end));
    let join = (last > index).then(|| scan.respell(index, last, "^"));
    Some(scan.lacks(index, last).guess(join.into_iter().chain([scan.respell(start, end, &call)])))
}

fn bit_operator(scan: &Scan, index: usize) -> Option<Diagnostic> {
    (scan.word(index).is_some() || scan.is_stuck_at(index + 1)).then_some(())?;
    let (last, ours) =
        BIT_OPERATORS.iter().find_map(|&(foreign, ours)| Some((scan.spells(index, foreign)?, ours)))?;
    Some(
        scan.lacks(index, last).note(format!("write `{ours}(a, b)`")).guess(as_call(scan, index, last, ours)),
    )
}

/// `function(a, b)` for the operator at `first..=last`, unless other operators make its operands unsure.
pub(super) fn as_call(scan: &Scan, first: usize, last: usize, function: &str) -> Option<Suggestion> {
    scan.is_infix(first, last).then_some(())?;
    let (start, end) = (scan.application_start(first), scan.atoms(last + 1).first()?.1);
    let is_arithmetic = |token| matches!(token, Plus | Minus | Star | Slash | Percent);
    let call = format!("{function}({}, {})", scan.slice(start, first - 1), scan.slice(last + 1, end));
    let is_before_shift = ["<<", ">>", "lsl", "asr"].iter().any(|it| scan.spells(end + 1, it).is_some());
    (!is_arithmetic(scan.before(start)) && !is_arithmetic(scan.token(end + 1)) && !is_before_shift)
        .then(|| scan.respell(start, end, &call))
}

/// `[1 .. n]`.
fn range(scan: &Scan, opener: usize) -> Option<Diagnostic> {
    let [(first, last)] = scan.items(opener, Comma).filter(|_| scan.is(opener, OpenBracket))?[..] else {
        return None;
    };
    let dots =
        scan.find(first, last, Dot).filter(|&it| scan.is(it + 1, Dot) && first < it && it + 1 < last)?;
    let call = format!("(range {} {})", scan.as_argument(first, dots - 1), scan.as_argument(dots + 2, last));
    Some(scan.lacks(dots, dots + 1).guess([scan.respell(opener, last + 1, &call)]))
}

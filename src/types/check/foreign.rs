//! What other languages and lecture notes call L3's predefined names and types.

/// Each of L3's spellings, with the words that can mean nothing else.
const VALUES: &[(&str, &[&str])] = &[
    ("true", &["True", "TRUE", "tt", "otherwise"]),
    ("false", &["False", "FALSE", "ff"]),
    ("skip", &["pass", "unit", "nop"]),
    ("nothing", &["None", "NONE"]),
    ("just", &["Some", "SOME"]),
    ("nil", &["Nil"]),
    ("inl", &["left", "Left", "INL", "Inl", "inL", "in1", "in₁"]),
    ("inr", &["right", "Right", "INR", "Inr", "inR", "in2", "in₂"]),
    ("fst", &["π1", "π₁", "proj1"]),
    ("snd", &["π2", "π₂", "proj2"]),
    ("hd", &["head", "car"]),
    ("tl", &["tail", "cdr"]),
    ("isempty", &["isnil", "null"]),
    ("nothing", &["null", "NULL"]),
    (
        "print",
        &[
            "println",
            "putStr",
            "write",
            "puts",
            "putStrLn",
            "writeln",
            "print_int",
            "print_string",
            "print_endline",
        ],
    ),
    ("show", &["str", "toString", "to_string", "string_of_int", "string_of_bool"]),
    ("read", &["read_int", "readInt"]),
    ("rev", &["reverse", "reversed"]),
    ("foldl", &["fold_left", "foldl'"]),
    ("iter", &["app", "mapM_"]),
    ("exists", &["any"]),
    ("all", &["for_all", "forall"]),
    ("concat", &["flatten"]),
    ("assoc", &["lookup"]),
    ("raise", &["failwith", "error", "undefined", "throw"]),
    ("(fn _ => skip)", &["ignore"]),
    ("(fn n => n + 1)", &["succ"]),
    ("(fn n => n - 1)", &["pred"]),
    ("(fn n => n = 0)", &["iszero"]),
    ("(fn n => -n)", &["negate"]),
];

const TYPES: &[(&str, &[&str])] = &[
    ("int", &["Int", "integer", "Integer", "nat", "Nat", "long", "i32", "i64", "ℤ", "ℕ"]),
    ("bool", &["Bool", "boolean", "Boolean", "𝔹"]),
    ("maybe", &["option"]),
    ("unit", &["Unit", "void", "None"]),
    ("string", &["String", "str", "char", "Char"]),
];

/// What the name of a value or constructor may stand for.
pub(super) fn values(word: &str) -> impl Iterator<Item = &'static str> {
    meanings(VALUES, word)
}

pub(super) fn types(word: &str) -> impl Iterator<Item = &'static str> {
    meanings(TYPES, word)
}

fn meanings(table: &'static [(&str, &[&str])], word: &str) -> impl Iterator<Item = &'static str> {
    table.iter().filter(move |(_, foreign)| foreign.contains(&word)).map(|&(ours, _)| ours)
}

/// What to do without a word that L3 has nothing for.
pub(super) fn advice(word: &str) -> Option<&'static str> {
    Some(match word {
        "_" => "`_` stands for a value that is ignored, and cannot be read",
        "break" | "continue" => {
            "a loop stops only when its condition fails: keep a flag in a ref, or use recursion"
        }
        "float" | "double" | "real" | "Double" | "Float" => "L3's only numbers are `int`s",
        "import" | "open" | "use" | "module" => "a program is one file, and has no modules",
        _ => return None,
    })
}

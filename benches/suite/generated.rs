//! Programs that are written by rule, at any size. Each reads a number, so that it cannot be folded away.

/// In L3 and in OCaml.
pub fn functions(count: usize) -> [String; 2] {
    let text = |keyword: &str, last: String| {
        let function =
            |n| format!("{keyword} f{n}(x) = if x > 0 then f{}(x) + 1 else f{}(x - 1) * {n}\n", n - 1, n / 2);
        format!("{keyword} f0(x) = x + 1\n{}{last}\n", (1..count).map(function).collect::<String>())
    };
    let last = count - 1;
    [
        text("func", format!("f{last}(read ())")),
        text("let", format!("let () = print_int (f{last}(read_int ()))")),
    ]
}

/// The innermost uses every parameter. The writes keep them from being merged into one function.
pub fn nested_closures(depth: usize) -> String {
    let parameters: String = (1..=depth).map(|n| format!("fn x{n} => calls := !calls + 1; ")).collect();
    let sum: String = (1..=depth).map(|n| format!(" + x{n}")).collect();
    let arguments = " one".repeat(depth);
    format!(
        "let calls = ref 0 in let one = read () in\nlet f = ref ({parameters}!calls{sum}) in !f{arguments}\n"
    )
}

pub fn computed_list(length: usize) -> String {
    let items: Vec<_> = (1..=length).map(|n| format!("x + {n}")).collect();
    format!("let x = read () in\n[{}]\n", items.join(",\n "))
}

//! Programs that are written by rule, at any size. Each reads a number, so that it cannot be folded away.

/// In L3 and in OCaml. The functions take four shapes in turn, of which one is recursive.
pub fn functions(count: usize) -> [String; 2] {
    let text = |keyword: &str, remainder: &str, last: String| {
        let function = |n: usize| {
            let (previous, half) = (n - 1, n / 2);
            let body = match n % 4 {
                0 => format!("if x {remainder} 3 = 0 then f{previous}(x + 1) else f{half}(x - {n})"),
                1 => format!("if x < 1 then f{previous}(x + {n}) else x + f{n}(x / 2)"),
                2 => format!("let y = f{previous}(x) in if y > {n} then y - x else y + {n}"),
                _ => format!("(f{previous}(x) * 7 + {n}) {remainder} 1009"),
            };
            format!("{keyword} f{n}(x) = {body}\n")
        };
        format!("{keyword} f0(x) = x + 1\n{}{last}\n", (1..count).map(function).collect::<String>())
    };
    let last = count - 1;
    [
        text("func", "%", format!("f{last}(read ())")),
        text("let rec", "mod", format!("let () = print_int (f{last}(read_int ()))")),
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

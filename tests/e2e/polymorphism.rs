//! How derivations and traces show polymorphism, exceptions and open terms.

use crate::support::l3;

const IDENTITY: &str = "let id = fn x => x in (id 1, id true)";

fn shown(arguments: &[&str]) -> String {
    l3(arguments).exits(0).stdout
}

#[test]
fn only_a_polymorphic_name_is_generalised_and_instantiated() {
    let counts = |program| {
        let tree = shown(&["derive", "-e", program]);
        ["TLETGEN", "TLETRECGEN", "TINST"].map(|rule| tree.matches(rule).count())
    };
    assert_eq!(counts(IDENTITY), [1, 0, 2]);
    assert_eq!(counts("let rec loop x = loop x in fn () => loop 1 + 1"), [0, 1, 1]);
    assert_eq!(counts("let next = fn x => x + 1 in next 1"), [0, 0, 0]);
    assert_eq!(counts("let cell = ref [] in cell := [1]"), [0, 0, 0]);
    assert!(shown(&["derive", "-e", IDENTITY]).contains("id : ∀'a. 'a -> 'a"));
}

#[test]
fn a_polymorphic_program_keeps_its_type_at_each_step() {
    let trace = shown(&["step", "--types", "-e", IDENTITY]);
    assert_eq!(trace.matches("⊢ e : int * bool").count(), 4, "{trace}");
    assert!(trace.contains("⟨(1, (fn x => x) true), {}⟩"), "{trace}");
}

#[test]
fn an_exception_carries_its_value_to_a_guard() {
    let trace = shown(&["step", "-e", "exception E of int\ntry 1 + raise (E 3) with E n when n > 2 => n"]);
    assert!(trace.contains("⟨if 3 > 2 then 3 else raise (E 3), {}⟩"), "{trace}");
}

#[test]
fn an_open_term_has_a_type_but_no_value() {
    let open = "x : int ⊢ x + 1";
    assert!(shown(&["derive", "-e", open]).ends_with("x : int ⊢ x + 1 : int\n"));
    assert!(shown(&["derive", "-e", "f : int -> bool |- f 1"]).ends_with("f : int -> bool ⊢ f 1 : bool\n"));
    l3(&["run", "-e", open]).exits(1).says("the context gives `x` a type, but no value");
}

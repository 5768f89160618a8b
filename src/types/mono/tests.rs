//! The copies that are made, and that they are well typed.

use super::monomorphise;
use crate::dialect::Dialect;
use crate::generator::{Generator, for_each_seed};
use crate::semantics::typing::verify;
use crate::source::Source;
use crate::types::tree::Program;
use crate::types::{EXN, analyse};

fn monomorphic(text: &str, dialect: Dialect) -> Program {
    let source = Source::new("test.l3", text);
    let analysis = analyse(&source, dialect, &[]);
    assert!(!analysis.is_rejected(), "{text}\n{:?}", analysis.diagnostics);
    let program = monomorphise(&analysis.program).unwrap();
    assert_eq!(verify(&program, &source), Ok(()), "{text}");
    let types =
        program.nodes.iter().map(|node| node.ty).chain(program.patterns.iter().map(|pattern| pattern.ty));
    for ty in types.chain(program.types.constructors.iter().filter_map(|constructor| constructor.argument)) {
        assert!(program.types.is_closed(ty) && !program.types.has_variable(ty), "{text}");
    }
    program
}

/// The datatypes, and then each variable with its type.
fn listing(Program { types, variables, .. }: &Program) -> String {
    let datatypes = types.datatypes.iter_enumerated().filter(|&(id, _)| id != EXN).map(|(_, datatype)| {
        let constructors = datatype.constructors.iter().map(|&id| &types.constructors[id]).map(|it| {
            it.argument.map_or(it.name.to_string(), |ty| format!("{} of {}", it.name, types.display(ty)))
        });
        format!("datatype {} = {}\n", datatype.name, constructors.collect::<Vec<_>>().join(" | "))
    });
    datatypes.chain(variables.iter().map(|it| format!("{} : {}\n", it.name, types.display(it.ty)))).collect()
}

macro_rules! snapshots {
    ($($name:ident: $text:expr;)*) => {$(
        #[test]
        fn $name() {
            let copies = listing(&monomorphic($text, Dialect::default()));
            insta::with_settings!({ omit_expression => true, prepend_module_to_snapshot => false }, {
                insta::assert_snapshot!(format!("{}\n\n{copies}", $text));
            });
        }
    )*};
}

snapshots! {
    each_instance_is_copied_once: "let id = fn x => x in let unused = fn y => y in (id 1, id true, id 2)";
    instances_call_for_others:
        "let id = fn x => x in let both = fn y => (id y, id [y]) in (both 1, both [2])";
    a_group_is_copied_whole:
        "func evens(xs) = case xs of [] => [] | x :: r => x :: odds(r)\nfunc odds(ys) = if isempty ys then [] else evens(tl ys)\n(evens([1]), odds([true]), odds([2]))";
    unconstrained_types_are_unit: "let count = fn xs => isempty xs in (count [], count [], count [skip])";
    datatypes_have_instances:
        "datatype 'a box = Box of 'a\ndatatype 'a rose = Rose of 'a box * 'a rose list\n(Box true, Rose (Box 1, []))";
}

#[test]
fn generated_programs_stay_well_typed() {
    for_each_seed(40, |seed| {
        let sample = Generator::new(seed).sequential_program();
        monomorphic(&sample.text(), sample.dialect);
    });
}

//! The verifier of the typed tree.

use super::{Known, Subsumption, Validator, Violation};
use crate::semantics::small::relation::Configuration;
use crate::semantics::term::Detail;
use crate::source::Source;
use crate::types::Types;
use crate::types::tree::Program;

/// Checks that each node of an accepted program is an exact instance of its rule, or says which is not.
pub fn verify(program: &Program, source: &Source) -> Result<(), String> {
    let Configuration { term, world } = Configuration::start(program, Detail::Typing);
    let typed =
        Validator::new(program, &mut Known::default(), &world.store, Subsumption::AtUpcasts).least(&term);
    typed.map(drop).map_err(|violation| describe(&violation, source, &program.types))
}

fn describe(Violation { term, mismatch, function }: &Violation, source: &Source, types: &Types) -> String {
    let function = function.as_ref().map_or("at the top level".into(), |name| format!("in `{name}`"));
    let problem = match mismatch.map(|pair| pair.map(|ty| types.display(ty))) {
        Some([found, needed]) => format!("has type {found}, where {needed} is needed"),
        None => format!("cannot have type {}", types.display(term.origin.ty)),
    };
    format!(
        "{function}, on line {}: `{}` {problem}",
        source.position(term.span().start).line,
        &source[term.span()]
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dialect::Dialect;
    use crate::types::tree::{Kind, Node, Predefined, Tag};
    use crate::types::{Type, analyse};

    /// What the verifier says of a valid program once the outermost node that reads `victim` is damaged.
    fn verdict(text: &str, victim: &str, damage: impl FnOnce(&mut Node, &mut Types)) -> String {
        let source = Source::new("", text);
        let mut program = analyse(&source, Dialect::default(), &[]).program;
        assert_eq!(verify(&program, &source), Ok(()));
        damage(
            program.nodes.iter_mut().rfind(|node| &source[node.span] == victim).unwrap(),
            &mut program.types,
        );
        verify(&program, &source).unwrap_err()
    }

    #[test]
    fn it_names_the_function_and_the_expression() {
        let text = "let rec outer n =\n  let inner m = m + 1 in inner n in outer 2";
        assert_eq!(
            verdict(text, "1", |node, types| (node.kind, node.ty) = (Kind::Skip, types.intern(Type::Unit))),
            "in `inner`, on line 2: `1` has type unit, where int is needed"
        );
        assert_eq!(
            verdict(text, "inner n", |node, types| node.ty = types.intern(Type::Bool)),
            "in `outer`, on line 2: `inner n` has type int, where bool is needed"
        );
    }

    #[test]
    fn subsumption_needs_an_upcast_to_a_proper_supertype() {
        let text = "({a = 1, b = 2} : {a: int})";
        let as_ascription = |node: &mut Node, _: &mut Types| {
            let Kind::Upcast(operand) = node.kind else { panic!("{node:?}") };
            node.kind = Kind::Ascribe(operand, node.ty);
        };
        assert_eq!(
            verdict(text, "{a = 1, b = 2}", as_ascription),
            "at the top level, on line 1: `{a = 1, b = 2}` has type {a: int, b: int}, where {a: int} is needed"
        );
        assert_eq!(
            verdict(text, "{a = 1, b = 2}", |node, types| node.ty = types.intern(Type::Int)),
            "at the top level, on line 1: `{a = 1, b = 2}` cannot have type int"
        );
    }

    #[test]
    fn a_predefined_name_must_have_an_instance_of_its_own_type() {
        use Predefined::*;
        let uses = [
            ("print 1", Show),
            ("show 1", Print),
            ("read ()", Length),
            ("not true", IsEmpty),
            ("fst (1, true)", Snd),
            ("snd (1, true)", Fst),
            ("hd [1]", Tl),
            ("tl [1]", Hd),
            ("isempty [1]", Not),
            ("array (1, 2)", Read),
            ("length (array (1, 2))", Array),
        ];
        for (text, impostor) in uses {
            let name = text.split(' ').next().unwrap();
            let verdict = verdict(text, name, |node, _| node.kind = Kind::Predefined(impostor));
            assert!(verdict.contains(&format!("`{name}` cannot have type")), "{verdict}");
        }
    }

    #[test]
    fn a_constructor_must_make_its_own_type() {
        assert_eq!(
            verdict("datatype t = A; A", "A", |node, _| node.kind = Kind::Constructor(Tag::Nothing)),
            "at the top level, on line 1: `A` cannot have type t"
        );
    }

    #[test]
    fn a_pattern_must_fit_its_value() {
        let to_skip = |node: &mut Node, types: &mut Types| {
            (node.kind, node.ty) = (Kind::Skip, types.intern(Type::Unit))
        };
        assert_eq!(
            verdict("case 7 of 0 => 1 | _ => 2", "7", to_skip),
            "at the top level, on line 1: `7` cannot have type unit"
        );
    }
}

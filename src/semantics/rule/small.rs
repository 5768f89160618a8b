//! The names of the small-step rules, and which of them a step uses.

use crate::semantics::order::takes_its_argument_by_name;
use crate::semantics::small::axioms::exception_in;
use crate::semantics::small::cursor::Frame;
use crate::semantics::small::machine::{Axiom, Justification};
use crate::semantics::term::Form;
use crate::types::tree::Program;

rules! {
    /// The small-step rules. One whose name here starts with `In` is a congruence rule.
    SmallRule:
    Add = "OP+" | "op+",
    Subtract = "OP-" | "op-",
    Multiply = "OP*" | "op*",
    Divide = "OP/" | "op/",
    Remainder = "OP%" | "op%",
    Equal = "OP=" | "op-eq",
    NotEqual = "OP≠" | "op-neq",
    Less = "OP<" | "op-lt",
    LessOrEqual = "OP≤" | "op-leq",
    Greater = "OP>" | "op-gt",
    GreaterOrEqual = "OP≥" | "op-geq",
    Concatenate = "OP^" | "op^",
    InLeftOperand = "OP1" | "op1",
    InRightOperand = "OP2" | "op2",
    InRightOperandFirst = "op1b",
    InLeftOperandSecond = "op2b",
    InEitherLeft = "S-Left",
    InEitherRight = "S-Right",
    Negate = "NEG1" | "neg1",
    InNegate = "NEG2" | "neg2",
    Not = "NOT1" | "not1",
    InNot = "NOT2" | "not2",
    AndTrue = "AND1" | "and-tt",
    AndFalse = "AND2" | "and-ff",
    InAnd = "AND3" | "and",
    OrTrue = "OR1" | "or-tt",
    OrFalse = "OR2" | "or-ff",
    InOr = "OR3" | "or",
    IfTrue = "IF1" | "if-tt",
    IfFalse = "IF2" | "if-ff",
    InIf = "IF3" | "if",
    Sequence = "SEQ1" | "seq.skip",
    SequenceOfAnyValue = "seq.skipb",
    InSequence = "SEQ2" | "seq",
    While = "WHILE" | "while",
    ForAgain = "FOR1" | "for1",
    ForDone = "FOR2" | "for2",
    InFor = "FOR3" | "for3",
    DoReturn = "DO1" | "do1",
    InDoReturn = "DO2" | "do2",
    Ref = "ref1",
    InRef = "ref2",
    Deref = "DEREF" | "deref1",
    InDeref = "deref2",
    Assign = "ATR1" | "assign1",
    AssignWithValue = "assign1b",
    InAssigned = "ATR2" | "assign2",
    InTarget = "assign3",
    CellContents = "B-Loc",
    Element = "GET1" | "get1",
    InElement = "GET2" | "get2",
    SetElement = "SET1" | "set1",
    InSetElement = "SET2" | "set2",
    InFunction = "CBV-app1",
    InArgument = "CBV-app2",
    Call = "CBV-fn",
    InLet = "CBV-let1",
    Let = "CBV-let2",
    Fix = "CBV-fix",
    InFix = "CBV-fix1",
    InFunctionByName = "CBN-app",
    CallByName = "CBN-fn",
    LetByName = "CBN-let",
    FixByName = "CBN-fix",
    LetRec = "LETREC" | "letrec",
    Predefined = "PRIM" | "prim",
    InRecord = "record1",
    Field = "record2",
    InField = "record3",
    InTuple = "TUPLE" | "tuple",
    Component = "PROJ1" | "proj1",
    InComponent = "PROJ2" | "proj2",
    InInjection = "INJ" | "inj",
    InHead = "CONS1" | "cons1",
    InTail = "CONS2" | "cons2",
    Case = "CASE1" | "case1",
    InCase = "CASE2" | "case2",
    Fail = "FAIL" | "fail",
    Raise = "RAISE" | "raise",
    TryValue = "TRY1" | "try1",
    Catch = "TRY2" | "try2",
    InTry = "TRY3" | "try3",
    Ascribe = "ASC1" | "ascribe1",
    InAscribe = "ASC2" | "ascribe2",
    InLeftThread = "par-L",
    InRightThread = "par-R",
    EndLeft = "end-L",
    EndRight = "end-R",
    Await = "await",
    ChooseLeft = "ChoiceL",
    ChooseRight = "ChoiceR",
    Lock = "lock",
    Unlock = "unlock",
    Steps = "STEPS" | "steps",
}

impl SmallRule {
    /// The rule that lets the part in a frame's hole step. What is left of a `||` needs none.
    pub fn congruence(frame: &Frame, program: &Program) -> Option<Self> {
        let variants = program.dialect.variants;
        let by_hole = |first, later| if frame.hole == 0 { first } else { later };
        Some(match &frame.term.form {
            form if form.is_operator() && variants.any_order => {
                by_hole(Self::InEitherLeft, Self::InEitherRight)
            }
            form if form.is_operator() && variants.right_to_left => {
                by_hole(Self::InLeftOperandSecond, Self::InRightOperandFirst)
            }
            Form::Arithmetic(_) | Form::Compare(_) | Form::Concatenate => {
                by_hole(Self::InLeftOperand, Self::InRightOperand)
            }
            Form::Negate => Self::InNegate,
            Form::Not => Self::InNot,
            Form::And => Self::InAnd,
            Form::Or => Self::InOr,
            Form::If => Self::InIf,
            Form::Sequence => Self::InSequence,
            Form::For(_) => Self::InFor,
            Form::DoReturn => Self::InDoReturn,
            Form::Ref => Self::InRef,
            Form::Deref => Self::InDeref,
            Form::Assign => by_hole(Self::InTarget, Self::InAssigned),
            Form::Element => Self::InElement,
            Form::SetElement => Self::InSetElement,
            Form::Apply if variants.call_by_name => by_hole(Self::InFunctionByName, Self::InArgument),
            Form::Apply => by_hole(Self::InFunction, Self::InArgument),
            Form::Let(_) => Self::InLet,
            Form::Fix => Self::InFix,
            Form::Record(_) => Self::InRecord,
            Form::Field(_) => Self::InField,
            Form::Tuple => Self::InTuple,
            Form::Component(_) => Self::InComponent,
            Form::Inject(_) => Self::InInjection,
            Form::Cons(_) => by_hole(Self::InHead, Self::InTail),
            Form::Case(_) => Self::InCase,
            Form::Try => Self::InTry,
            Form::Ascribe => Self::InAscribe,
            Form::Parallel(_) => by_hole(Self::InLeftThread, Self::InRightThread),
            Form::Choice(_) => by_hole(Self::ChooseLeft, Self::ChooseRight),
            _ => return None,
        })
    }

    /// The rule that rewrote the redex.
    pub fn axiom(step: &Justification, program: &Program) -> Self {
        let (redex, variants) = (&step.redex, program.dialect.variants);
        let by_truth = |yes, no| if redex.parts[0].as_bool() == Some(true) { yes } else { no };
        match &redex.form {
            Form::Choice(_) if matches!(step.axiom, Axiom::Side(0)) => Self::ChooseLeft,
            Form::Choice(_) => Self::ChooseRight,
            Form::Try if redex.parts[0].is_raise() => Self::Catch,
            _ if exception_in(redex, program).is_some() => Self::Raise,
            Form::Try => Self::TryValue,
            Form::And => by_truth(Self::AndTrue, Self::AndFalse),
            Form::Or => by_truth(Self::OrTrue, Self::OrFalse),
            Form::If => by_truth(Self::IfTrue, Self::IfFalse),
            Form::Sequence if variants.assign_value => Self::SequenceOfAnyValue,
            Form::Sequence => Self::Sequence,
            Form::While => Self::While,
            Form::For(_) if step.result.is_skip() => Self::ForDone,
            Form::For(_) => Self::ForAgain,
            Form::DoReturn => Self::DoReturn,
            Form::Apply if variants.call_by_name && takes_its_argument_by_name(&redex.parts[0]) => {
                Self::CallByName
            }
            Form::Apply if redex.parts[0].as_function().is_some() => Self::Call,
            Form::Let(binder) if variants.call_by_name && binder.pattern.is_a_name() => Self::LetByName,
            Form::Let(_) => Self::Let,
            Form::LetRec(_) => Self::LetRec,
            Form::Fix if variants.call_by_name => Self::FixByName,
            Form::Fix => Self::Fix,
            Form::Case(_) => Self::Case,
            Form::Ascribe => Self::Ascribe,
            Form::Parallel(_) if redex.parts[0].is_skip() => Self::EndLeft,
            Form::Parallel(_) => Self::EndRight,
            Form::Await => Self::Await,
            _ if step.result.is_raise() => Self::Fail,
            Form::Assign if variants.assign_value => Self::AssignWithValue,
            form => Self::operation(form),
        }
    }

    fn operation(form: &Form) -> Self {
        match form {
            Form::Negate => Self::Negate,
            Form::Not => Self::Not,
            Form::Ref => Self::Ref,
            Form::Deref => Self::Deref,
            Form::Assign => Self::Assign,
            Form::CellContents(_) => Self::CellContents,
            Form::Element => Self::Element,
            Form::SetElement => Self::SetElement,
            Form::Field(_) => Self::Field,
            Form::Component(_) => Self::Component,
            Form::Lock(_) => Self::Lock,
            Form::Unlock(_) => Self::Unlock,
            _ => Self::of_operator(form).unwrap_or(Self::Predefined),
        }
    }
}

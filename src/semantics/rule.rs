//! What the rules are called. `docs/rules.md` states each of them, and a `†` marks those that are on no sheet.

use crate::types::tree::{Arithmetic, Comparison};

/// Whose names, and whose big-step rules, to follow.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum RuleSet {
    /// The L3 and L1 courses: TAPP, OP1, APL. Big steps have environments.
    #[default]
    L3,
    /// The Verona course: app, op1, B-App-CBV. Big steps substitute.
    Verona,
}

/// Declares a family of rules, each with its name and, if that differs, its name in Verona.
/// Every family has a rule for each operator.
macro_rules! rules {
    ($(#[$about:meta])* $family:ident: $($rule:ident = $name:literal $(| $verona:literal)?,)*) => {
        $(#[$about])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum $family { $($rule,)* }

        impl $family {
            #[cfg(test)]
            pub const ALL: &[Self] = &[$(Self::$rule,)*];

            pub fn name(self, set: RuleSet) -> &'static str {
                let names: &[&str] = match self { $(Self::$rule => &[$name $(, $verona)?],)* };
                names[if set == RuleSet::L3 { 0 } else { names.len() - 1 }]
            }

            pub fn of_arithmetic(operator: Arithmetic) -> Self {
                match operator {
                    Arithmetic::Add => Self::Add,
                    Arithmetic::Subtract => Self::Subtract,
                    Arithmetic::Multiply => Self::Multiply,
                    Arithmetic::Divide => Self::Divide,
                    Arithmetic::Remainder => Self::Remainder,
                }
            }

            pub fn of_comparison(operator: Comparison) -> Self {
                match operator {
                    Comparison::Equal => Self::Equal,
                    Comparison::NotEqual => Self::NotEqual,
                    Comparison::Less => Self::Less,
                    Comparison::LessOrEqual => Self::LessOrEqual,
                    Comparison::Greater => Self::Greater,
                    Comparison::GreaterOrEqual => Self::GreaterOrEqual,
                }
            }
        }
    };
}

rules! {
    /// The typing and subtyping rules.
    TypingRule:
    Int = "TINT" | "int",
    Bool = "TBOOL" | "bool",
    String = "TSTR†" | "string†",
    Skip = "TSKIP" | "skip",
    Variable = "TVAR" | "var",
    Instance = "TINST†" | "inst†",
    Location = "TVAR" | "loc",
    CellContents = "TLOCVAL†" | "loc-val†",
    Predefined = "TPRIM†" | "prim†",
    Constructor = "TCON†" | "con†",
    Negate = "TNEG†" | "neg†",
    Not = "TNOT†" | "not†",
    And = "op and",
    Or = "op or",
    Add = "T+" | "op +",
    Subtract = "T-†" | "op -†",
    Multiply = "T*†" | "op *",
    Divide = "T/†" | "op /†",
    Remainder = "T%†" | "op %†",
    Equal = "T=†" | "op =†",
    NotEqual = "T≠†" | "op ≠†",
    Less = "T<†" | "op <†",
    LessOrEqual = "T≤†" | "op ≤†",
    Greater = "T>†" | "op >†",
    GreaterOrEqual = "T≥" | "op ≥",
    Concatenate = "T^†" | "op ^†",
    If = "TIF" | "if",
    IfThen = "TIFTHEN†" | "if-then†",
    Sequence = "TSEQ" | "seq",
    ProcessSequence = "T-sq2",
    While = "TWHILE" | "while",
    For = "TFOR†" | "for†",
    DoReturn = "TDO†" | "do†",
    Ref = "TREF" | "ref",
    Deref = "TDEREF" | "deref",
    Assign = "TATR" | "assign",
    Element = "TGET†" | "get†",
    SetElement = "TSET†" | "set†",
    Function = "TFN" | "fn",
    Apply = "TAPP" | "app",
    Let = "TLET" | "let",
    LetRec = "TLETREC" | "letrec†",
    PolymorphicLet = "TLETGEN†" | "let-gen†",
    PolymorphicLetRec = "TLETRECGEN†" | "letrec-gen†",
    Fix = "T-fix",
    Tuple = "TTUPLE†" | "tuple†",
    Component = "TPROJ†" | "proj†",
    Record = "record",
    Field = "recordproj",
    Left = "TINL†" | "inl†",
    Right = "TINR†" | "inr†",
    Nil = "TNIL†" | "nil†",
    Cons = "TCONS†" | "cons†",
    List = "TLIST†" | "list†",
    Case = "TCASE†" | "case†",
    Datatypes = "TDATA†" | "data†",
    Raise = "TRAISE†" | "raise†",
    Try = "TTRY†" | "try†",
    Exception = "TEXN†" | "exn†",
    RaiseValue = "TRAISEV†" | "raise-v†",
    Handle = "THANDLE†" | "handle†",
    Ascribe = "TASC†" | "ascribe†",
    Parallel = "T-par",
    Choice = "T-choice",
    Await = "T-await",
    Lock = "T-lock†",
    Unlock = "T-unlock†",
    Subsumption = "sub",
    Reflexivity = "s-refl",
    Transitivity = "s-trans",
    UnitIsProcess = "s-proc",
    Permutation = "rec-perm",
    Width = "rec-width",
    Depth = "rec-depth",
    Functions = "fun-sub",
    Products = "prod-sub",
    Sums = "sum-sub",
}

rules! {
    /// The small-step rules. One whose name here starts with `In` is a congruence rule.
    SmallRule:
    Add = "OP+" | "op+",
    Subtract = "OP-†" | "op-†",
    Multiply = "OP*†" | "op*",
    Divide = "OP/†" | "op/†",
    Remainder = "OP%†" | "op%†",
    Equal = "OP=†" | "op-eq†",
    NotEqual = "OP≠†" | "op-neq†",
    Less = "OP<†" | "op-lt†",
    LessOrEqual = "OP≤†" | "op-leq†",
    Greater = "OP>†" | "op-gt†",
    GreaterOrEqual = "OP≥" | "op-geq",
    Concatenate = "OP^†" | "op^†",
    InLeftOperand = "OP1" | "op1",
    InRightOperand = "OP2" | "op2",
    InRightOperandFirst = "op1b",
    InLeftOperandSecond = "op2b",
    InEitherLeft = "S-Left",
    InEitherRight = "S-Right",
    Negate = "NEG1†" | "neg1†",
    InNegate = "NEG2†" | "neg2†",
    Not = "NOT1†" | "not1†",
    InNot = "NOT2†" | "not2†",
    AndTrue = "AND1†" | "and-tt",
    AndFalse = "AND2†" | "and-ff",
    InAnd = "AND3†" | "and",
    OrTrue = "OR1†" | "or-tt",
    OrFalse = "OR2†" | "or-ff",
    InOr = "OR3†" | "or",
    IfTrue = "IF1" | "if-tt",
    IfFalse = "IF2" | "if-ff",
    InIf = "IF3" | "if",
    Sequence = "SEQ1" | "seq.skip",
    SequenceOfAnyValue = "seq.skipb",
    InSequence = "SEQ2" | "seq",
    While = "WHILE" | "while",
    ForAgain = "FOR1†" | "for1†",
    ForDone = "FOR2†" | "for2†",
    InFor = "FOR3†" | "for3†",
    DoReturn = "DO1†" | "do1†",
    InDoReturn = "DO2†" | "do2†",
    Ref = "ref1",
    InRef = "ref2",
    Deref = "DEREF" | "deref1",
    DerefAnyValue = "deref1",
    InDeref = "deref2",
    Assign = "ATR1" | "assign1",
    AssignAnyValue = "assign1",
    AssignWithValue = "assign1b",
    InAssigned = "ATR2" | "assign2",
    InTarget = "assign3",
    CellContents = "B-Loc'†",
    Element = "GET1†" | "get1†",
    InElement = "GET2†" | "get2†",
    SetElement = "SET1†" | "set1†",
    InSetElement = "SET2†" | "set2†",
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
    LetRec = "LETREC†" | "letrec†",
    Predefined = "PRIM†" | "prim†",
    InRecord = "record1",
    Field = "record2",
    InField = "record3",
    InTuple = "TUPLE†" | "tuple†",
    Component = "PROJ1†" | "proj1†",
    InComponent = "PROJ2†" | "proj2†",
    InInjection = "INJ†" | "inj†",
    InHead = "CONS1†" | "cons1†",
    InTail = "CONS2†" | "cons2†",
    Case = "CASE1†" | "case1†",
    InCase = "CASE2†" | "case2†",
    GuardedCase = "CASE3†" | "case3†",
    Fail = "FAIL†" | "fail†",
    InRaise = "RAISE2†" | "raise2†",
    Raise = "RAISE†" | "raise†",
    TryValue = "TRY1†" | "try1†",
    Catch = "TRY2†" | "try2†",
    InTry = "TRY3†" | "try3†",
    Handle = "TRY4†" | "try4†",
    GuardedHandle = "TRY5†" | "try5†",
    PassOn = "TRY6†" | "try6†",
    Ascribe = "ASC1†" | "ascribe1†",
    InAscribe = "ASC2†" | "ascribe2†",
    InLeftThread = "par-L",
    InRightThread = "par-R",
    EndLeft = "end-L",
    EndRight = "end-R",
    Await = "await",
    ChooseLeft = "ChoiceL",
    ChooseRight = "ChoiceR",
    Lock = "lock†",
    Unlock = "unlock†",
    Steps = "STEPS" | "steps",
}

rules! {
    /// The big-step rules.
    BigRule:
    Int = "NUM" | "B-Num",
    Bool = "BOOL" | "B-Bool",
    String = "STR†" | "B-Str†",
    Skip = "SKIP" | "B-Skip",
    Value = "VAL†" | "B-Val†",
    Location = "LOC†" | "B-Val†",
    Variable = "ID",
    VariableByName = "IDNAME†",
    CellContents = "B-Loc",
    Add = "OP+" | "B-Add",
    Subtract = "OP-†" | "B-Sub†",
    Multiply = "OP*†" | "B-Mul",
    Divide = "OP/†" | "B-Div†",
    Remainder = "OP%†" | "B-Mod†",
    Equal = "OP=†" | "B-Eq†",
    NotEqual = "OP≠†" | "B-Neq†",
    Less = "OP<†" | "B-Lt†",
    LessOrEqual = "OP≤†" | "B-Leq†",
    Greater = "OP>†" | "B-Gt†",
    GreaterOrEqual = "OP≥" | "B-Geq",
    Concatenate = "OP^†" | "B-Concat†",
    Negate = "NEG†" | "B-Neg†",
    Not = "NOT†" | "B-Not†",
    AndTrue = "AND1†" | "B-And.T†",
    AndFalse = "AND2†" | "B-And.F†",
    OrTrue = "OR1†" | "B-Or.T†",
    OrFalse = "OR2†" | "B-Or.F†",
    IfTrue = "IF1" | "B-If.T",
    IfFalse = "IF2" | "B-If.F",
    Sequence = "SEQ" | "B-Seq",
    SkipWithStore = "B-Skip.s",
    AssignWithStore = "B-Assign.s",
    SequenceWithStore = "B-Seq.s",
    ExpressionWithStore = "B-Exp.s",
    WhileTrue = "WHILE1" | "B-While.T",
    WhileFalse = "WHILE2" | "B-While.F",
    ForAgain = "FOR1†" | "B-For.T†",
    ForDone = "FOR2†" | "B-For.F†",
    DoReturn = "B-Do",
    Ref = "REF" | "B-Ref†",
    Deref = "DEREF" | "B-Deref†",
    DerefLocation = "DEREF" | "B-Loc",
    Assign = "ATR" | "B-Assign",
    Element = "GET†" | "B-Get†",
    SetElement = "SET†" | "B-Set†",
    Function = "FN" | "B-Fn",
    Call = "APL" | "B-App-CBV",
    CallRecursive = "APLREC",
    CallByName = "B-App-CBN",
    Let = "LET" | "B-Let-CBV",
    LetByName = "B-Let-CBN",
    LetRec = "LETREC" | "B-LetRec†",
    Fix = "FIX†" | "B-Fix-CBV†",
    FixByName = "B-Fix-CBN†",
    Predefined = "PRIM†" | "B-Prim†",
    Construct = "CON†" | "B-Con†",
    Tuple = "TUPLE†" | "B-Tuple†",
    Component = "PROJ†" | "B-Proj†",
    Record = "RECORD†" | "B-Record†",
    Field = "FIELD†" | "B-Field†",
    Inject = "INJ†" | "B-Inj†",
    Cons = "CONS†" | "B-Cons†",
    Case = "CASE†" | "B-Case†",
    Exception = "EXN†" | "B-Exn†",
    Fail = "FAIL†" | "B-Fail†",
    Raise = "RAISE†" | "B-Raise†",
    TryValue = "TRY1†" | "B-Try†",
    Catch = "TRY2†" | "B-Catch†",
    Handle = "TRY3†" | "B-Handle†",
    PassOn = "TRY4†" | "B-Pass†",
    Ascribe = "ASC†" | "B-Ascribe†",
    Await = "B-Await'†",
    ChooseLeft = "B-ChoiceL†",
    ChooseRight = "B-ChoiceR†",
    Lock = "B-Lock†",
    Unlock = "B-Unlock†",
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    /// The names in the first two columns of the tables under a heading of the manual.
    fn documented(heading: &str) -> BTreeSet<&'static str> {
        let manual = include_str!("../../docs/rules.md");
        let section = manual.split("\n## ").find(|section| section.starts_with(heading)).unwrap();
        let cells =
            section.lines().filter(|line| line.starts_with("| `")).flat_map(|row| row.split(" | ").take(2));
        cells.flat_map(|cell| cell.split('`').skip(1).step_by(2)).collect()
    }

    fn printed<R: Copy>(rules: &[R], name: fn(R, RuleSet) -> &'static str) -> BTreeSet<&'static str> {
        rules.iter().flat_map(|rule| [RuleSet::L3, RuleSet::Verona].map(|set| name(*rule, set))).collect()
    }

    #[test]
    fn the_manual_lists_exactly_the_rules_that_can_be_printed() {
        assert_eq!(documented("Typing rules"), printed(TypingRule::ALL, TypingRule::name));
        assert_eq!(documented("Small-step rules"), printed(SmallRule::ALL, SmallRule::name));
        assert_eq!(documented("Big-step rules"), printed(BigRule::ALL, BigRule::name));
    }
}

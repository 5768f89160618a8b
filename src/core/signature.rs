//! The reps that each primitive takes and gives, for the verifiers of Core and Flat.

use index_vec::IndexVec;

use super::Rep::{self, Big, Bool, Int, Pointer, Unit};
use super::{GlobalId, Primitive, Separated, Service};
use crate::verify::{Verdict, ensure};

impl Primitive {
    pub fn verify(self, operands: &[Rep], result: Rep, globals: &IndexVec<GlobalId, Rep>) -> Verdict {
        ensure(
            self.accepts(operands, result, globals),
            format_args!("{self} does not take ({}) to {result}", Separated(operands)),
        )
    }

    fn accepts(self, operands: &[Rep], result: Rep, globals: &IndexVec<GlobalId, Rep>) -> bool {
        let is = |expected: &[Rep], gives: Rep| operands == expected && result == gives;
        // The rep of the value that an operation stores or loads, which is anything but unit.
        let or_int = |rep: Rep| if rep == Unit { Int } else { rep };
        let (stored, loaded) = (or_int(operands.last().copied().unwrap_or(Int)), or_int(result));
        match self {
            Self::Checked(_) | Self::Exact(_) | Self::Bitwise(_) => is(&[Int, Int], Int),
            Self::Big(_) | Self::BigBitwise(_) => is(&[Big, Big], Big),
            Self::Compare(_) => {
                is(&[Int, Int], Bool) || is(&[Bool, Bool], Bool) || is(&[Pointer, Pointer], Bool)
            }
            Self::CompareBig(_) => is(&[Big, Big], Bool),
            Self::Not => is(&[Bool], Bool),
            Self::Narrow => is(&[Big], Int),
            Self::Widen => is(&[Int], Big),
            Self::Require(_) => is(&[Bool], Unit),
            Self::Construct { .. } | Self::ConstructOpen { .. } | Self::ConstructMutable { .. } => {
                let in_order = operands.is_sorted_by_key(|rep| !rep.is_traced());
                in_order && !operands.is_empty() && !operands.contains(&Unit) && result == Pointer
            }
            Self::Field { .. } | Self::GetField { .. } | Self::Get => is(&[Pointer], loaded),
            Self::Tag(_) | Self::Length => is(&[Pointer], Int),
            Self::Fill { .. } => is(&[Pointer, Pointer], Unit),
            Self::NewCell => is(&[stored], Pointer),
            Self::Set | Self::SetField { .. } => is(&[Pointer, stored], Unit),
            Self::NewArray => is(&[Int, stored], Pointer),
            Self::InBounds => is(&[Pointer, Int], Bool),
            Self::GetElement => is(&[Pointer, Int], loaded),
            Self::SetElement => is(&[Pointer, Int, stored], Unit),
            Self::GetGlobal(global) => is(&[], globals[global]),
            Self::SetGlobal(global) => is(&[globals[global]], Unit),
            Self::Service(service) => {
                let (expected, gives) = service.signature();
                is(expected, gives)
            }
        }
    }
}

impl Service {
    fn signature(self) -> (&'static [Rep], Rep) {
        match self {
            Self::InitialInt | Self::Random => (&[Int], Int),
            Self::InitialBig => (&[Int], Big),
            Self::ReadWord | Self::ReadLine | Self::InTransaction => (&[], Bool),
            Self::WordAsInt | Self::LastRaise | Self::RecursionRoom => (&[], Int),
            Self::WordAsBig => (&[], Big),
            Self::WriteInt | Self::RestoreRaise => (&[Int], Unit),
            Self::WriteBig => (&[Big], Unit),
            Self::WriteString | Self::WriteQuoted | Self::Leave | Self::NoteCell => (&[Pointer], Unit),
            Self::TakeText => (&[], Pointer),
            Self::Enter => (&[Pointer], Bool),
            Self::Concatenate => (&[Pointer, Pointer], Pointer),
            Self::StringsEqual => (&[Pointer, Pointer], Bool),
            Self::CompareStrings => (&[Pointer, Pointer], Int),
            Self::CountCharacters | Self::FirstCode => (&[Pointer], Int),
            Self::NewCharacter => (&[Int], Pointer),
            Self::Explode | Self::Implode => (&[Pointer], Pointer),
            Self::NoteElement | Self::NoteRead => (&[Pointer, Int], Unit),
            Self::PrintText
            | Self::Yield
            | Self::Begin
            | Self::Commit
            | Self::Rollback
            | Self::NoteChoice
            | Self::Sleep => (&[], Unit),
        }
    }
}

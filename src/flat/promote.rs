//! Escape analysis and register promotion: keeps a ref in a register when it is only read and written, by the
//! function that makes it.
//!
//! ```text
//! r0 = new_cell(1)                   r0 = 1
//! set(r0, 2)                   ⟹     r0 = 2
//! r1 = get(r0)                       r1 = r0
//! ```
//!
//! Any other use of the register counts as an escape, even a move, so a promoted ref has no alias and no other
//! thread can see it. One that a transaction of this function may have to restore stays on the heap.

use index_vec::{IndexVec, index_vec};

use super::{Function, Operand, Operation, Primitive, Register, Rep, Service};

const NOTE: Operation = Operation::Primitive(Primitive::Service(Service::NoteCell));
const NOTE_READ: Operation = Operation::Primitive(Primitive::Service(Service::NoteRead));

pub fn promote_cells(function: &mut Function) {
    let contents = private_cells(function);
    for (register, rep) in contents.iter_enumerated() {
        function.registers[register].rep = rep.unwrap_or(function.registers[register].rep);
    }
    let promoted =
        |operand: Option<&Operand>| operand?.register().filter(|&register| contents[register].is_some());
    for block in &mut function.blocks {
        block.instructions.retain_mut(|instruction| {
            let is_made = instruction.target.is_some_and(|target| contents[target].is_some());
            let accessed = promoted(instruction.operands.first());
            if matches!(instruction.operation, NOTE | NOTE_READ) {
                return accessed.is_none();
            }
            if accessed.is_some() && instruction.operation == Operation::Primitive(Primitive::Set) {
                instruction.operands.remove(0);
                instruction.target = accessed;
            }
            if is_made || accessed.is_some() {
                instruction.operation = Operation::Move;
            }
            true
        });
    }
}

/// The rep of the contents of each register that holds such a ref.
fn private_cells(function: &Function) -> IndexVec<Register, Option<Rep>> {
    let instructions = || function.instructions();
    let mut contents: IndexVec<Register, _> = index_vec![None; function.registers.len()];
    for instruction in instructions() {
        if let (Operation::Primitive(Primitive::NewCell), Some(cell)) =
            (instruction.operation, instruction.target)
        {
            contents[cell] = Some(function.rep_of(instruction.operands[0]));
        }
    }
    // Undoing a transaction that began in a caller abandons this call, registers and all.
    // One that began here must restore the ref. Outlining never parts a `Begin` from its handler.
    let can_undo = instructions()
        .any(|instruction| instruction.operation == Operation::Primitive(Primitive::Service(Service::Begin)));
    let escaping = instructions().flat_map(|instruction| match instruction.operation {
        Operation::Primitive(Primitive::Get | Primitive::Set) => &instruction.operands[1..],
        NOTE_READ => &[],
        NOTE if !can_undo => &[],
        _ => &instruction.operands[..],
    });
    for operand in escaping.chain(function.blocks.iter().flat_map(|block| block.exit.operands())) {
        operand.register().into_iter().for_each(|register| contents[register] = None);
    }
    contents
}

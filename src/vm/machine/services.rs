//! What the VM does for each [`Service`].

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use super::super::op::Label;
use super::thread::Position;
use super::{Machine, Pause};
use crate::dialect::Literal;
use crate::execution::{self, Cause};
use crate::flat::Service;
use crate::runtime::characters;
use crate::runtime::object::Object;

impl Machine<'_> {
    /// Gives the result, or zero if there is none.
    ///
    /// # Safety
    /// The operands are those that the service takes.
    #[inline(never)]
    pub(super) unsafe fn serve(
        &mut self,
        at: Position,
        service: Service,
        first: u64,
        second: u64,
    ) -> Result<u64, Pause> {
        // SAFETY: the caller's promise. No object is used after an allocation.
        unsafe {
            match service {
                Service::InitialInt => return to_int(&self.initial(first)),
                Service::InitialBig => return Ok(self.new_big(at, &self.initial(first))?),
                Service::ReadWord => {
                    execution::note_place(at.span(self.bytecode));
                    let number = execution::read_integer(&mut self.reader, |_| self.console.next_byte());
                    return Ok(number.map(|word| self.word = word).is_some().into());
                }
                Service::WordAsInt => return to_int(&self.word),
                Service::WordAsBig => return Ok(self.new_big(at, &self.word.clone())?),
                Service::ReadLine => return Ok(self.read_line(at)?.into()),
                Service::TakeText => return self.take_text(at),
                Service::Enter => return Ok(Object::new(first).enter().into()),
                Service::Concatenate => {
                    return Ok(self.allocate(at, |heap, roots| heap.concatenate([first, second], roots))?);
                }
                Service::StringsEqual => {
                    return Ok((Object::new(first).bytes() == Object::new(second).bytes()).into());
                }
                Service::CompareStrings => {
                    return Ok(Object::new(first).bytes().cmp(Object::new(second).bytes()) as u64);
                }
                Service::CountCharacters => return Ok(characters::count(Object::new(first).bytes()) as u64),
                Service::FirstCode => return Ok(characters::first_code(Object::new(first).bytes()) as u64),
                Service::NewCharacter => {
                    return Ok(self.allocate(at, |heap, roots| heap.new_character(first, roots))?);
                }
                Service::Explode => return Ok(self.allocate(at, |heap, roots| heap.explode(first, roots))?),
                Service::Implode => return Ok(self.allocate(at, |heap, roots| heap.implode(first, roots))?),
                Service::Random => return Ok(self.scheduler.random_below(first)),
                Service::InTransaction => return Ok(self.transactions.is_open().into()),
                Service::LastRaise => {
                    return Ok((self.raised.index() as u64) << 8 | self.raised_cause() as u64);
                }
                Service::RecursionRoom => return Ok(self.recursion_room as u64),
                Service::Yield => return Err(Pause::Yield),
                Service::Sleep => return Err(Pause::Sleep),

                Service::WriteInt => self.text.write_int(first as i64)?,
                Service::WriteBig => self.write_big(at, first)?,
                Service::WriteString => self.text.write(Object::new(first).bytes())?,
                Service::WriteQuoted => self.text.write_quoted(Object::new(first).bytes())?,
                Service::PrintText => self.print_text()?,
                Service::Leave => Object::new(first).leave(),
                Service::RestoreRaise => self.raised = Label::new((first >> 8) as usize),
                Service::Begin => self.transactions.begin()?,
                Service::Commit => self.commit()?,
                Service::Rollback => self.transactions.rollback(&mut self.heap)?,
                Service::NoteChoice => self.transactions.note_choice(),
                Service::NoteRead => self.transactions.note_read(Object::new(first), second as usize),
                Service::NoteCell => self.transactions.note_write(Object::new(first), 0)?,
                Service::NoteElement => self.transactions.note_write(Object::new(first), second as usize)?,
            }
        }
        Ok(0)
    }

    fn initial(&self, cell: u64) -> BigInt {
        match &self.bytecode.cells[cell as usize].value {
            Literal::Int(number) => number.clone(),
            Literal::Bool(truth) => (*truth).into(),
        }
    }

    fn read_line(&mut self, at: Position) -> Result<bool, Pause> {
        execution::note_place(at.span(self.bytecode));
        let mut buffer = Vec::new();
        let line = self.reader.read_line(&mut buffer, |_| self.console.next_byte());
        Ok(line.map(|line| self.text.write(line.as_bytes())).transpose()?.is_some())
    }

    fn take_text(&mut self, at: Position) -> Result<u64, Pause> {
        let text = std::mem::take(&mut self.text);
        Ok(self.allocate(at, |heap, roots| heap.new_string(text.as_bytes(), roots))?)
    }

    fn print_text(&mut self) -> Result<(), Pause> {
        self.text.write(b"\n")?;
        if self.transactions.is_open() {
            self.transactions.held.write(self.text.as_bytes())?;
        } else {
            self.console.write(self.text.as_bytes()).map_err(Pause::Output)?;
        }
        self.text.clear();
        Ok(())
    }

    fn commit(&mut self) -> Result<(), Pause> {
        self.transactions.commit();
        if !self.transactions.is_open() && !self.transactions.held.as_bytes().is_empty() {
            self.console.write(self.transactions.held.as_bytes()).map_err(Pause::Output)?;
            self.transactions.held.clear();
        }
        Ok(())
    }
}

fn to_int(number: &BigInt) -> Result<u64, Pause> {
    Ok(number.to_i64().ok_or(Cause::IntegerOverflow)? as u64)
}

//! A built program's command line: `NAME=VALUE` for a cell of its store, and `--seed N`.

use alloc::vec::Vec;
use core::ffi::CStr;
use core::fmt::{self, Write};

use super::failure::{WRONG_USAGE, exit_with};
use super::input::Numeral;
use super::libc;
use super::program::{Lossy, program};
use crate::system;
use crate::system::files::File;

pub struct Arguments {
    pub seed: u64,
    /// What each cell starts with, as text.
    cells: Vec<&'static [u8]>,
}

/// The usage line of the program with this name.
#[derive(Clone, Copy)]
struct Usage(&'static [u8]);

impl Arguments {
    /// Ends the process if they are wrong.
    pub fn parse(words: impl Iterator<Item = &'static CStr>) -> Self {
        let mut words = words.map(CStr::to_bytes);
        let usage = Usage(words.next().unwrap_or_default());
        let cells = program().cells.iter().map(|cell| cell.initial.get()).collect();
        let mut arguments = Self { seed: fresh_seed(), cells };
        while let Some(word) = words.next() {
            let setting = word.iter().position(|&byte| byte == b'=').map(|at| (&word[..at], &word[at + 1..]));
            match (word, setting) {
                (b"--help" | b"-h", _) => {
                    system::exit(writeln!({ File::STDOUT }, "{usage}").map_or(WRONG_USAGE, |()| 0))
                }
                (b"--seed", _) => arguments.set_seed(words.next().unwrap_or_default(), usage),
                (_, Some((b"--seed", value))) => arguments.set_seed(value, usage),
                (_, Some((name, value))) => arguments.set_cell(name, value, usage),
                (_, None) => usage.refuse(format_args!("unexpected argument `{}`", Lossy(word))),
            }
        }
        arguments
    }

    /// What the cell starts with. A bool is 0 or 1.
    pub fn cell(&self, index: usize) -> Numeral<'static> {
        let text = self.cells[index];
        Numeral::parse(text)
            .unwrap_or(Numeral { is_negative: false, digits: if text == b"true" { b"1" } else { b"0" } })
    }

    fn set_seed(&mut self, value: &[u8], usage: Usage) {
        let seed = Numeral::parse(value).filter(|seed| !seed.is_negative).and_then(Numeral::magnitude);
        self.seed = seed
            .unwrap_or_else(|| usage.refuse(format_args!("`--seed` needs a number from 0 to {}", u64::MAX)));
    }

    fn set_cell(&mut self, name: &[u8], value: &'static [u8], usage: Usage) {
        let Some(index) = program().cells.iter().position(|cell| cell.name.get() == name) else {
            usage.refuse(format_args!("the program's store has no cell `{}`", Lossy(name)))
        };
        let is_bool = |text: &[u8]| matches!(text, b"true" | b"false");
        let needed = match Numeral::parse(value) {
            _ if is_bool(self.cells[index]) => (!is_bool(value)).then_some("`true` or `false`"),
            None => Some("an integer"),
            Some(numeral) => (numeral.to_int().is_none() && program().big_ints == 0)
                .then_some("an integer that fits 64 bits (build with `--int big` for larger ones)"),
        };
        if let Some(needed) = needed {
            usage.refuse(format_args!("the cell `{}` needs {needed}, not `{}`", Lossy(name), Lossy(value)));
        }
        self.cells[index] = value;
    }
}

/// Short enough to type in again.
fn fresh_seed() -> u64 {
    let mut time = [0; 2];
    libc::clock_gettime(0, &mut time);
    (time[0] ^ time[1] ^ (libc::getpid() as u64) << 10) % 1_000_000_000
}

impl Usage {
    fn refuse(self, why: fmt::Arguments) -> ! {
        exit_with(WRONG_USAGE, format_args!("error: {why}\n{self}"))
    }
}

impl fmt::Display for Usage {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "usage: {}", Lossy(self.0))?;
        for cell in program().cells.iter() {
            write!(f, " [{}={}]", Lossy(cell.name.get()), Lossy(cell.initial.get()))?;
        }
        f.write_str(" [--seed N]")
    }
}

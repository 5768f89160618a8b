//! From Flat to machine code, through LLVM.
//!
//! Every value is an `i64`, or an `i1` if it is a bool. A function that may collect takes the allocation
//! pointer and the top of the shadow stack as its first arguments and returns the former; one that may
//! raise returns a flag as well. `runtime/native/mod.rs` has the rest of the interface with the runtime.

mod arithmetic;
mod arrays;
mod bitwise;
mod calls;
mod data;
mod debug;
mod descriptor;
mod effort;
mod function;
mod heap;
mod instruction;
mod ir;
mod machine;
mod passes;
mod roots;
mod scopes;
mod speculate;
mod tags;
mod unit;

use std::fmt;
use std::path::PathBuf;

use inkwell::context::Context;
use inkwell::module::Linkage;

use crate::level::Level;
use crate::source::Source;
use crate::{flat, verify};

#[derive(Clone, Debug)]
pub struct Options {
    pub level: Level,
    /// To write DWARF, the path at which a debugger will find the source.
    pub debug_info: Option<PathBuf>,
    pub format: Format,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Ir,
    Assembly,
    Object,
}

/// LLVM's own words.
#[derive(Debug)]
pub struct Error(String);

/// The first version of the program runs. If it overflows and there is a second, that starts from the beginning.
pub fn compile(versions: &[flat::Program], source: &Source, options: &Options) -> Result<Vec<u8>, Error> {
    let machine = machine::Machine::for_host(options.level)?;
    let context = Context::create();
    let ir = ir::Ir::new(&context, &source.name().replace('\0', ""));
    machine.adopt(&ir.module);
    let write = |(program, suffix)| {
        let unit = unit::Unit::new(&ir, program, suffix, source, options);
        unit.program.functions.indices().for_each(|id| function::FunctionWriter::write(&unit, id));
        unit.finish();
        unit
    };
    let units: Vec<_> = versions.iter().zip(["", ".again"]).map(write).collect();
    let verify = || if verify::is_on() { ir.module.verify() } else { Ok(()) };
    verify()?;
    if options.level > Level::O0 {
        units.iter().for_each(|unit| unit.link_tail_cycles(Linkage::External));
        machine.run(&passes::pipeline(options.level), &ir.module)?;
        units.iter().for_each(|unit| unit.link_tail_cycles(Linkage::Internal));
        // Those that were inlined everywhere can go.
        machine.run("globaldce", &ir.module)?;
        verify()?;
    }
    // This takes the address of each function, which would have hindered the optimiser.
    units.iter().rfold(None, |fallback, unit| Some(unit.describe_program(fallback)));
    machine.write(&ir.module, options.format)
}

pub fn version() -> String {
    let (major, minor, patch) = inkwell::support::get_llvm_version();
    format!("{major}.{minor}.{patch}")
}

impl From<inkwell::support::LLVMString> for Error {
    fn from(message: inkwell::support::LLVMString) -> Self {
        Self(message.to_string())
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.0)
    }
}

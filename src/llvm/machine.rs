//! LLVM's optimiser and code generator.

use std::ffi::CStr;
use std::sync::Once;

use inkwell::OptimizationLevel;
use inkwell::llvm_sys::support::LLVMParseCommandLineOptions;
use inkwell::module::Module;
use inkwell::passes::PassBuilderOptions;
use inkwell::targets::{CodeModel, FileType, InitializationConfig, RelocMode, Target, TargetMachine};

use super::{Error, Format};
use crate::level::Level;

pub struct Machine(TargetMachine);

impl Machine {
    /// The code runs on any processor of this machine's architecture.
    pub fn for_host(level: Level) -> Result<Self, Error> {
        static TARGETS: Once = Once::new();
        TARGETS.call_once(|| {
            Target::initialize_x86(&InitializationConfig::default());
            Target::initialize_aarch64(&InitializationConfig::default());
            tune();
        });
        let effort = match level {
            Level::O0 => OptimizationLevel::None,
            Level::O1 => OptimizationLevel::Less,
            Level::O2 => OptimizationLevel::Default,
            Level::O3 => OptimizationLevel::Aggressive,
        };
        let triple = TargetMachine::get_default_triple();
        let cpu = if cfg!(target_arch = "x86_64") { "x86-64" } else { "generic" };
        let machine = Target::from_triple(&triple)?.create_target_machine(
            &triple,
            cpu,
            "",
            effort,
            RelocMode::PIC,
            CodeModel::Default,
        );
        machine.map(Self).ok_or_else(|| Error(format!("there is no code generator for {triple}")))
    }

    pub fn adopt(&self, module: &Module) {
        module.set_triple(&self.0.get_triple());
        module.set_data_layout(&self.0.get_target_data().get_data_layout());
    }

    /// `passes` is a pipeline as `opt` takes it.
    pub fn run(&self, passes: &str, module: &Module) -> Result<(), Error> {
        Ok(module.run_passes(passes, &self.0, PassBuilderOptions::create())?)
    }

    pub fn write(&self, module: &Module, format: Format) -> Result<Vec<u8>, Error> {
        let kind = match format {
            Format::Ir => return Ok(module.print_to_string().to_bytes().to_vec()),
            Format::Assembly => FileType::Assembly,
            Format::Object => FileType::Object,
        };
        Ok(self.0.write_to_memory_buffer(module, kind)?.as_slice().to_vec())
    }
}

/// Settings that LLVM takes only as a command line.
#[allow(unsafe_code)]
fn tune() {
    let words = [
        c"l3",
        // Hoisting would keep the constants of error paths in registers that loops need.
        c"-disable-constant-hoisting",
        // A few tests are predicted better than one jump through a table. A pointer's low bits have eight values.
        c"-min-jump-table-entries=9",
    ]
    .map(CStr::as_ptr);
    // SAFETY: these are C strings, and no other thread uses LLVM before this returns.
    unsafe { LLVMParseCommandLineOptions(words.len() as i32, words.as_ptr(), c"".as_ptr()) };
}

//! DWARF for the whole module: the compilation unit and its types.

use std::path::Path;

use inkwell::debug_info::{
    DICompileUnit, DIFlags, DIFlagsConstants, DIType, DWARFEmissionKind, DWARFSourceLanguage,
    DebugInfoBuilder,
};
use inkwell::module::FlagBehavior;

use super::ir::Ir;
use crate::flat::Rep;
use crate::level::Level;

/// DWARF's numbers for how a base type's bits are read.
const BOOLEAN: u32 = 2;
const SIGNED: u32 = 5;

pub struct DebugInfo<'c> {
    pub builder: DebugInfoBuilder<'c>,
    pub unit: DICompileUnit<'c>,
    pub is_optimised: bool,
}

impl<'c> DebugInfo<'c> {
    pub fn new(ir: &Ir<'c>, path: &Path, level: Level) -> Self {
        for (flag, value) in
            [("Debug Info Version", inkwell::debug_info::debug_metadata_version()), ("Dwarf Version", 4)]
        {
            ir.module.add_basic_value_flag(
                flag,
                FlagBehavior::Warning,
                ir.context.i32_type().const_int(value.into(), false),
            );
        }
        let [file, folder] = [path.file_name(), path.parent().map(Path::as_os_str)]
            .map(|part| part.unwrap_or_default().to_string_lossy());
        let (producer, is_optimised) = (concat!("l3 ", env!("CARGO_PKG_VERSION")), level > Level::O0);
        // Debuggers know no L3, and C's expressions are the nearest for ints and bools.
        let (language, kind) = (DWARFSourceLanguage::C99, DWARFEmissionKind::Full);
        let (builder, unit) = ir.module.create_debug_info_builder(
            true,
            language,
            &file,
            &folder,
            producer,
            is_optimised,
            "",
            0,
            "",
            kind,
            0,
            false,
            false,
            "",
            "",
        );
        Self { builder, unit, is_optimised }
    }

    pub fn finish(&self) {
        self.builder.finalize();
    }

    pub fn type_of(&self, rep: Rep) -> Option<DIType<'c>> {
        let (name, bits, encoding) = match rep {
            Rep::Int => ("int", 64, SIGNED),
            Rep::Bool => ("bool", 8, BOOLEAN),
            Rep::Unit | Rep::Big | Rep::Pointer => return None,
        };
        self.builder.create_basic_type(name, bits, encoding, DIFlags::ZERO).ok().map(|ty| ty.as_type())
    }
}

//! DWARF for the whole module: the compilation unit and its types.

use std::path::Path;

use inkwell::AddressSpace;
use inkwell::debug_info::{
    AsDIScope, DICompileUnit, DIFlags, DIFlagsConstants, DIType, DWARFEmissionKind, DWARFSourceLanguage,
    DebugInfoBuilder,
};
use inkwell::module::FlagBehavior;

use super::ir::Ir;
use crate::flat::Rep;
use crate::level::Level;

/// DWARF's numbers for how a base type's bits are read.
const BOOLEAN: u32 = 2;
const SIGNED: u32 = 5;

/// Under `--int big`, what a debugger is shown for an integer that does not fit 63 bits.
pub const LARGE: i64 = i64::MIN;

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

    /// `None` for unit.
    pub fn type_of(&self, rep: Rep) -> Option<DIType<'c>> {
        let basic = |name, bits, encoding| {
            self.builder
                .create_basic_type(name, bits, encoding, DIFlags::ZERO)
                .expect("the type has a name")
                .as_type()
        };
        Some(match rep {
            Rep::Unit => return None,
            Rep::Bool => basic("bool", 8, BOOLEAN),
            Rep::Int => basic("int", 64, SIGNED),
            // A debugger shows any other value of an enumeration as a number.
            Rep::Big => {
                let (file, large) =
                    (self.unit.get_file(), self.builder.create_enumerator("large", LARGE, false));
                let int = basic("int", 64, SIGNED);
                self.builder
                    .create_enumeration_type(
                        file.as_debug_info_scope(),
                        "big",
                        file,
                        0,
                        64,
                        64,
                        &[large],
                        int,
                    )
                    .as_type()
            }
            Rep::Pointer => self
                .builder
                .create_pointer_type("", basic("object", 64, SIGNED), 64, 64, AddressSpace::default())
                .as_type(),
        })
    }
}

//! The parts of an object that code looks at, for [`super::untuple`] and [`super::unbox`]. An object of which
//! nothing else is used need not be made.
//!
//! ```text
//! x = field.1(pair)            ⟹     x = the variable that carries that part
//! ```

use std::collections::BTreeMap;

use crate::core::{Operation, Primitive, Rep, Statement, Variable};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Part {
    Tag,
    Field { tag: u32, index: u32 },
}

pub type Parts = BTreeMap<Part, Rep>;

/// A statement that loads one part of an object.
pub struct Load {
    pub target: Variable,
    pub object: Variable,
    pub part: Part,
}

impl Load {
    pub fn of(statement: &Statement) -> Option<Self> {
        let (target, primitive, operands) = statement.as_primitive()?;
        let part = match primitive {
            Primitive::Tag(_) => Part::Tag,
            Primitive::Field { tag, index } => Part::Field { tag, index },
            _ => return None,
        };
        Some(Self { target, object: operands[0].variable()?, part })
    }
}

impl Part {
    /// The index, for a field that can be loaded early. A variant with tag 0 has such fields too,
    /// but its tag is always loaded as well.
    pub fn of_product(self) -> Option<u32> {
        if let Self::Field { tag: 0, index } = self { Some(index) } else { None }
    }
}

/// Makes a load into a copy of the value that now holds its part.
pub fn replace_load(statement: &mut Statement, part: Variable) {
    if let Statement::Let { operation, operands, .. } = statement {
        (*operation, *operands) = (Operation::Copy, vec![part.into()]);
    }
}

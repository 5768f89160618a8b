//! The limits on instances. The first of each binding is free, since it is no larger than what was written.

use crate::diagnostic::Diagnostic;
use crate::source::{Span, limits};

#[derive(Default)]
pub struct Budget {
    /// What a refusal would point at.
    pub place: Span,
    /// Whether what is being copied has been, or may be, copied for another instance too.
    pub is_repeating: bool,
    instances: usize,
    parts: usize,
    refusal: Option<Box<Diagnostic>>,
}

impl Budget {
    /// `width` is its number of variables or constructors.
    pub fn count_instance(&mut self, width: usize) {
        self.instances += 1;
        if self.instances > limits::INSTANCES {
            self.refuse("polymorphic code is used at too many types", limits::INSTANCES, "instances");
        }
        self.add_parts(width);
    }

    /// Counts expressions, patterns or parts of types.
    pub fn count_parts(&mut self, parts: usize) {
        if self.is_repeating {
            self.add_parts(parts);
        }
    }

    fn add_parts(&mut self, parts: usize) {
        self.parts += parts;
        if self.parts > limits::INSTANCE_PARTS {
            self.refuse("the instances of polymorphic code are too large", limits::INSTANCE_PARTS, "parts");
        }
    }

    pub fn check_type_size(&mut self, size: usize) {
        if size > limits::TYPE_SIZE {
            self.refuse("in one of its instances, the type of this is too large", limits::TYPE_SIZE, "parts");
        }
    }

    fn refuse(&mut self, problem: &str, limit: usize, unit: &str) {
        self.refusal.get_or_insert_with(|| {
            let refusal = Diagnostic::past_limit(self.place, problem, limit, unit);
            Box::new(
                refusal.note("a polymorphic definition is compiled once for each type at which it is used"),
            )
        });
    }

    pub fn verdict(&mut self) -> Result<(), Box<Diagnostic>> {
        self.refusal.take().map_or(Ok(()), Err)
    }
}

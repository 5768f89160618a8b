//! A 64-bit digest of a configuration, the same for two that differ only in unreachable cells or in the
//! numbers of locations.

use std::hash::{Hash, Hasher};

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::cursor::Cursor;
use crate::semantics::term::{Form, Location, Term};
use crate::semantics::world::World;
use crate::stack::with_room;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Fingerprint(u64);

impl Fingerprint {
    pub fn of(cursor: &Cursor, world: &World) -> Self {
        Self::telling(Threads::ByNumber, cursor, world)
    }

    pub fn telling(threads: Threads, cursor: &Cursor, world: &World) -> Self {
        let mut walk = Walk::over(cursor, world, threads);
        world.output.as_ref().map(|output| walk.term(output)).hash(&mut walk.digest);
        Self(walk.digest.0)
    }
}

/// What is to count of a thread, beyond how it is written. Terms remember their digests, so a search keeps to one.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Threads {
    #[default]
    ByNumber,
    /// Only that it is one, which matters to a `try` around it.
    AsBarriers,
    AsWritten,
}

/// Notices when a run with no choices comes back to where it has been, whatever it has printed since.
pub struct LoopDetector {
    seen: FxHashSet<u64>,
    /// Looking costs as much as the configuration is large, so it is done that much less often.
    steps_until_next_look: usize,
}

const STEPS_BETWEEN_LOOKS: usize = 64;

impl Default for LoopDetector {
    fn default() -> Self {
        Self { seen: FxHashSet::default(), steps_until_next_look: STEPS_BETWEEN_LOOKS }
    }
}

impl LoopDetector {
    /// To be asked at each step.
    pub fn has_looped(&mut self, cursor: &Cursor, world: &World) -> bool {
        self.steps_until_next_look -= 1;
        if self.steps_until_next_look > 0 {
            return false;
        }
        let walk = Walk::over(cursor, world, Threads::ByNumber);
        self.steps_until_next_look = STEPS_BETWEEN_LOOKS.max(4 * walk.work);
        !self.seen.insert(walk.digest.0)
    }
}

#[derive(Default)]
struct Walk {
    digest: Digest,
    /// Each location goes by its place in the order in which the walk meets them.
    locations: IndexSet<Location, FxBuildHasher>,
    /// The digests of shared terms that hold locations, and so cannot remember their own.
    shared: FxHashMap<usize, u64>,
    work: usize,
    threads: Threads,
}

impl Walk {
    fn over(cursor: &Cursor, world: &World, threads: Threads) -> Self {
        let mut walk = Self { threads, ..Self::default() };
        world.lasting_cells().for_each(|cell| walk.add(cell));
        for frame in &cursor.frames {
            (&frame.term.form, frame.hole).hash(&mut walk.digest);
            let others = frame.term.parts.iter().enumerate().filter(|(position, _)| *position != frame.hole);
            others.for_each(|(_, part)| walk.add(part));
        }
        walk.add(&cursor.focus);
        let mut visited = 0;
        while let Some(location) = walk.locations.get_index(visited) {
            let slot = world.store.slot(*location);
            // A picture shows the name. Its primes tell only which thread was first, and would multiply the states.
            let name = slot.name.as_ref().map(|name| name.trim_end_matches('\''));
            (slot.shape, slot.values.len(), name).hash(&mut walk.digest);
            slot.values.iter().for_each(|value| walk.add(value));
            visited += 1;
        }
        (&world.locked, world.reader).hash(&mut walk.digest);
        walk.work += cursor.depth();
        walk
    }

    fn add(&mut self, term: &Term) {
        let digest = self.term(term);
        self.digest.write_u64(digest);
    }

    fn term(&mut self, term: &Term) -> u64 {
        self.work += 1;
        if !term.has_locations() {
            if term.fingerprint.get() == 0 {
                term.fingerprint.set(self.node(term));
            }
            return term.fingerprint.get();
        }
        if !term.is_shared() || term.parts.is_empty() {
            return self.node(term);
        }
        self.shared.get(&term.address()).copied().unwrap_or_else(|| {
            let digest = self.node(term);
            self.shared.insert(term.address(), digest);
            digest
        })
    }

    fn node(&mut self, term: &Term) -> u64 {
        let mut digest = Digest::default();
        match &term.form {
            form @ (Form::Location(location) | Form::CellContents(location)) => {
                (std::mem::discriminant(form), self.locations.insert_full(*location).0).hash(&mut digest);
            }
            Form::Thread(_) if self.threads == Threads::AsWritten => {
                return with_room(|| self.term(&term.parts[0]));
            }
            form @ (Form::Thread(_) | Form::Parallel(_)) if self.threads != Threads::ByNumber => {
                std::mem::discriminant(form).hash(&mut digest)
            }
            // What `print` and `show` do depends on their type.
            form @ Form::Predefined(_) => (form, term.origin.ty).hash(&mut digest),
            // So does what a polymorphic name will stand for.
            form @ Form::Variable(variable) if !variable.generics.is_empty() => {
                (form, term.origin.ty).hash(&mut digest)
            }
            form => form.hash(&mut digest),
        }
        with_room(|| term.parts.iter().for_each(|part| digest.write_u64(self.term(part))));
        digest.0
    }
}

/// Mixes in each word with the SplitMix64 finaliser. The hashers made for tables collide too easily for this.
#[derive(Default)]
struct Digest(u64);

impl Hasher for Digest {
    fn write_u64(&mut self, word: u64) {
        let mut mixed = (self.0.rotate_left(23) ^ word).wrapping_add(0x9e37_79b9_7f4a_7c15);
        mixed = (mixed ^ (mixed >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        self.0 = mixed ^ (mixed >> 31);
    }

    fn write_usize(&mut self, word: usize) {
        self.write_u64(word as u64);
    }

    fn write(&mut self, bytes: &[u8]) {
        for chunk in bytes.chunks(7) {
            self.write_u64(chunk.iter().fold(1, |word, byte| word << 8 | u64::from(*byte)));
        }
    }

    fn finish(&self) -> u64 {
        self.0
    }
}

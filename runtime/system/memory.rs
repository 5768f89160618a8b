//! Memory from the operating system, and what the system says that a process has and may have.

use core::ffi::{c_int, c_long, c_void};
use core::ops::Range;

use super::super::capacity::{Capacity, HUGE_PAGE};
use super::files::{number_after, read_whole};
use super::{cgroup, environment};

/// The largest that an ordinary page is on any platform.
const LARGEST_PAGE: usize = 64 << 10;

pub const PROT_READ_WRITE: c_int = 3;
const MAP_PRIVATE_ANONYMOUS: c_int = 0x22;
const MADV_HUGEPAGE: c_int = 14;
const RLIMIT_DATA: c_int = 2;
const RLIMIT_AS: c_int = 9;
const SC_PAGESIZE: c_int = 30;
const SC_PHYS_PAGES: c_int = 85;

unsafe extern "C" {
    fn mmap(
        at: *mut c_void,
        size: usize,
        access: c_int,
        flags: c_int,
        file: c_int,
        offset: i64,
    ) -> *mut c_void;
    fn munmap(at: *mut c_void, size: usize) -> c_int;
    pub fn madvise(at: usize, size: usize, advice: c_int) -> c_int;
    safe fn getrlimit(resource: c_int, limits: &mut [u64; 2]) -> c_int;
    safe fn sysconf(name: c_int) -> c_long;
}

/// Addresses that start as zeros, and take up memory only where they have been touched.
#[derive(Debug)]
pub struct Mapping {
    start: usize,
    size: usize,
}

impl Mapping {
    /// With ordinary pages.
    pub fn new(size: usize) -> Option<Self> {
        // SAFETY: a new anonymous mapping overlaps nothing.
        let start =
            unsafe { mmap(core::ptr::null_mut(), size, PROT_READ_WRITE, MAP_PRIVATE_ANONYMOUS, -1, 0) };
        (start as isize != -1).then(|| Self { start: start as usize, size })
    }

    /// For memory that will be used densely: it gets huge pages if it is large enough.
    pub fn dense(size: usize) -> Option<Self> {
        if size < HUGE_PAGE {
            return Self::new(size);
        }
        let size = size.checked_next_multiple_of(LARGEST_PAGE)?;
        let mut mapping = Self::new(size.saturating_add(HUGE_PAGE))?;
        let start = mapping.start.next_multiple_of(HUGE_PAGE);
        drop(Self { start: mapping.start, size: start - mapping.start });
        drop(Self { start: start + size, size: mapping.end() - (start + size) });
        (mapping.start, mapping.size) = (start, size);
        mapping.prefer_huge_pages(start..start + size);
        Some(mapping)
    }

    pub fn prefer_huge_pages(&self, part: Range<usize>) {
        // SAFETY: this advice changes no contents.
        unsafe { madvise(part.start, part.len(), MADV_HUGEPAGE) };
    }

    #[inline]
    pub fn start(&self) -> usize {
        self.start
    }

    #[inline]
    pub fn end(&self) -> usize {
        self.start + self.size
    }

    #[inline]
    pub fn size(&self) -> usize {
        self.size
    }
}

impl Drop for Mapping {
    fn drop(&mut self) {
        if self.size > 0 {
            // SAFETY: the mapping owns these pages.
            unsafe { munmap(self.start as *mut c_void, self.size) };
        }
    }
}

pub fn capacity() -> Capacity {
    let status = read_whole(STATUS);
    let bytes = |key: &[u8]| number_after(key, &status).unwrap_or(0).saturating_mul(1024);
    let left = |resource, key: &[u8]| resource_limit(resource).saturating_sub(bytes(key));
    Capacity {
        machine: (sysconf(SC_PHYS_PAGES) as usize).saturating_mul(sysconf(SC_PAGESIZE) as usize),
        container: cgroup::memory_limit(&read_whole).min(chosen_limit().unwrap_or(usize::MAX)),
        resident: bytes(b"VmRSS:"),
        addresses_left: left(RLIMIT_AS, b"VmSize:").min(left(RLIMIT_DATA, b"VmData:")),
    }
}

const STATUS: &[u8] = b"/proc/self/status";

/// For a limit that cannot be found, such as that of a grader that watches the process from outside.
fn chosen_limit() -> Option<usize> {
    number_after(b"", environment::variable(c"L3_MEMORY_MB")?)?.checked_mul(1 << 20)
}

fn resource_limit(resource: c_int) -> usize {
    let mut limits = [u64::MAX; 2];
    getrlimit(resource, &mut limits);
    limits[0] as usize
}

pub fn peak_resident_kilobytes() -> Option<usize> {
    number_after(b"VmHWM:", &read_whole(STATUS))
}

/// Keeps what `malloc` holds beyond the blocks in use, which nothing counts, small beside `limit`.
pub fn fit_malloc_to(limit: usize) {
    #[cfg(target_env = "gnu")]
    {
        const M_TRIM_THRESHOLD: c_int = -1;
        const M_MMAP_THRESHOLD: c_int = -3;
        const M_ARENA_MAX: c_int = -8;
        /// Left to itself, glibc comes to keep freed blocks of up to this size.
        const LARGEST_KEPT: usize = 32 << 20;
        unsafe extern "C" {
            safe fn mallopt(parameter: c_int, value: c_int) -> c_int;
        }
        // An arena for another thread would take 64 MB of addresses.
        mallopt(M_ARENA_MAX, 1);
        let largest_kept = limit / 64;
        if largest_kept < LARGEST_KEPT {
            mallopt(M_MMAP_THRESHOLD, largest_kept as c_int);
            mallopt(M_TRIM_THRESHOLD, 2 * largest_kept as c_int);
        }
    }
}

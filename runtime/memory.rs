//! Memory from the operating system, and how much of it a run may take.

use core::ffi::{c_char, c_int, c_long, c_void};

pub const HUGE_PAGE: usize = 2 << 20;

const PROT_NONE: c_int = 0;
const PROT_READ_WRITE: c_int = 3;
const MAP_PRIVATE_ANONYMOUS: c_int = 0x22;
const MAP_NORESERVE: c_int = 0x4000;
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
    fn madvise(at: *mut c_void, size: usize, advice: c_int) -> c_int;
    fn mprotect(at: *mut c_void, size: usize, access: c_int) -> c_int;
    fn open(path: *const c_char, flags: c_int, ...) -> c_int;
    fn read(file: c_int, buffer: *mut c_void, size: usize) -> isize;
    fn close(file: c_int) -> c_int;
    safe fn getrlimit(resource: c_int, limits: &mut [u64; 2]) -> c_int;
    safe fn sysconf(name: c_int) -> c_long;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct OutOfMemory;

/// A mapping, which starts as zeros and takes up memory only where it has been touched.
#[derive(Debug)]
pub struct Region {
    start: usize,
    size: usize,
}

impl Region {
    /// For memory that will be used densely: it gets huge pages if it is large enough.
    pub fn new(size: usize) -> Result<Self, OutOfMemory> {
        if size < HUGE_PAGE {
            return Self::map(size, 0);
        }
        let size = size.checked_next_multiple_of(HUGE_PAGE).ok_or(OutOfMemory)?;
        let mut region = Self::map(size.saturating_add(HUGE_PAGE), 0)?;
        let start = region.start.next_multiple_of(HUGE_PAGE);
        drop(Self { start: region.start, size: start - region.start });
        drop(Self { start: start + size, size: region.end() - (start + size) });
        (region.start, region.size) = (start, size);
        region.prefer_huge_pages(0, size);
        Ok(region)
    }

    /// For a stack that grows from either end, of which most programs use very little.
    /// The first and the last `guard` bytes cannot be touched.
    pub fn for_stack(size: usize, guard: usize) -> Result<Self, OutOfMemory> {
        let region = Self::map(size.next_multiple_of(HUGE_PAGE), MAP_NORESERVE)?;
        for at in [region.start, region.end() - guard] {
            // SAFETY: the range is inside the new mapping.
            unsafe { mprotect(at as *mut c_void, guard, PROT_NONE) };
        }
        // A shallow stack should not have to wait for a whole huge page to be cleared.
        let shallow = guard + HUGE_PAGE / 8;
        region.prefer_huge_pages(shallow, region.size.saturating_sub(2 * shallow));
        Ok(region)
    }

    fn map(size: usize, flags: c_int) -> Result<Self, OutOfMemory> {
        let flags = flags | MAP_PRIVATE_ANONYMOUS;
        // SAFETY: a new anonymous mapping overlaps nothing.
        let start = unsafe { mmap(core::ptr::null_mut(), size, PROT_READ_WRITE, flags, -1, 0) };
        if start as isize == -1 { Err(OutOfMemory) } else { Ok(Self { start: start as usize, size }) }
    }

    fn prefer_huge_pages(&self, offset: usize, size: usize) {
        // SAFETY: advice changes no contents.
        unsafe { madvise((self.start + offset) as *mut c_void, size, MADV_HUGEPAGE) };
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

impl Drop for Region {
    fn drop(&mut self) {
        if self.size > 0 {
            // SAFETY: the region owns these pages.
            unsafe { munmap(self.start as *mut c_void, self.size) };
        }
    }
}

/// How many bytes each part of a run may take. Staying within these turns what would be a kill by the
/// kernel into `out of memory` or `stack overflow`.
#[derive(Clone, Copy, Debug)]
pub struct Budget {
    pub stack: usize,
    pub roots: usize,
    pub heap: usize,
}

impl Budget {
    /// Ten million frames of 200 bytes.
    const LARGEST_STACK: usize = 2 << 30;

    pub fn of_this_process() -> Self {
        let memory = physical_memory().min(container_limit().unwrap_or(usize::MAX));
        let addresses = resource_limit(RLIMIT_AS).min(resource_limit(RLIMIT_DATA));
        let stack = Self::LARGEST_STACK.min(memory / 2).min(addresses / 4);
        let roots = stack / 2;
        // Stacks use up addresses from the start, but memory only in the rare program that fills them.
        Self { stack, roots, heap: (memory / 4 * 3).min((addresses - stack - roots) / 8 * 7) }
    }
}

fn physical_memory() -> usize {
    (sysconf(SC_PHYS_PAGES) as usize).saturating_mul(sysconf(SC_PAGESIZE) as usize)
}

fn resource_limit(resource: c_int) -> usize {
    let mut limits = [u64::MAX; 2];
    getrlimit(resource, &mut limits);
    limits[0] as usize
}

fn container_limit() -> Option<usize> {
    let mut text = [0u8; 24];
    // SAFETY: the path is a C string, and the buffer has the size given. A failed `open` fails the rest.
    let length = unsafe {
        let file = open(c"/sys/fs/cgroup/memory.max".as_ptr(), 0);
        let length = read(file, text.as_mut_ptr().cast(), text.len());
        close(file);
        length
    };
    str::from_utf8(text.get(..usize::try_from(length).ok()?)?.trim_ascii()).ok()?.parse().ok()
}

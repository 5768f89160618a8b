//! Memory from the operating system, and how much of it a run may take.

use core::ffi::{CStr, c_char, c_int, c_long, c_void};
use core::ops::Range;

/// The largest that an ordinary page is on any platform.
const LARGEST_PAGE: usize = 64 << 10;
pub const HUGE_PAGE: usize = 2 << 20;

const PROT_READ_WRITE: c_int = 3;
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
    fn madvise(at: *mut c_void, size: usize, advice: c_int) -> c_int;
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
            return Self::map(size);
        }
        let size = size.checked_next_multiple_of(LARGEST_PAGE).ok_or(OutOfMemory)?;
        let mut region = Self::map(size.saturating_add(HUGE_PAGE))?;
        let start = region.start.next_multiple_of(HUGE_PAGE);
        drop(Self { start: region.start, size: start - region.start });
        drop(Self { start: start + size, size: region.end() - (start + size) });
        (region.start, region.size) = (start, size);
        region.prefer_huge_pages(start..start + size);
        Ok(region)
    }

    /// With ordinary pages.
    pub fn map(size: usize) -> Result<Self, OutOfMemory> {
        // SAFETY: a new anonymous mapping overlaps nothing.
        let start =
            unsafe { mmap(core::ptr::null_mut(), size, PROT_READ_WRITE, MAP_PRIVATE_ANONYMOUS, -1, 0) };
        if start as isize == -1 { Err(OutOfMemory) } else { Ok(Self { start: start as usize, size }) }
    }

    pub fn prefer_huge_pages(&self, part: Range<usize>) {
        // SAFETY: advice changes no contents.
        unsafe { madvise(part.start as *mut c_void, part.len(), MADV_HUGEPAGE) };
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
    stack: usize,
    pub heap: usize,
}

impl Budget {
    /// Ten million frames of 200 bytes.
    const LARGEST_STACK: usize = 2 << 30;

    pub fn of_this_process() -> Self {
        let memory = physical_memory().min(container_limit().unwrap_or(usize::MAX));
        let addresses = resource_limit(RLIMIT_AS).min(resource_limit(RLIMIT_DATA));
        let stack = Self::LARGEST_STACK.min(memory / 2).min(addresses / 4);
        // Stacks use up addresses from the start, but memory only in the rare program that fills them.
        Self { stack, heap: (memory / 4 * 3).min((addresses - stack - stack / 2) / 8 * 7) }
    }

    /// For the records of threads, and the frames that they keep.
    pub fn threads(self) -> usize {
        self.heap / 2
    }

    /// For native code's machine stack, and for a stack of values: its shadow stack, or the VM's.
    pub fn stacks(self) -> [usize; 2] {
        [self.stack, self.stack / 2]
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
    number_in_file(c"/sys/fs/cgroup/memory.max", b"")
}

/// The most kilobytes that this process has had resident. Unlike the figure that a parent gets from
/// `wait4`, it leaves out what the process held before `exec`.
pub fn peak_resident_kilobytes() -> Option<usize> {
    number_in_file(c"/proc/self/status", b"VmHWM:")
}

/// The number that follows `key` at the start of a line.
fn number_in_file(path: &CStr, key: &[u8]) -> Option<usize> {
    let mut text = [0u8; 4096];
    // SAFETY: the buffer has the size given. A failed `open` fails the rest.
    let length = unsafe {
        let file = open(path.as_ptr(), 0);
        let length = read(file, text.as_mut_ptr().cast(), text.len());
        close(file);
        length
    };
    let mut lines = text.get(..usize::try_from(length).ok()?)?.split(|&byte| byte == b'\n');
    let word =
        lines.find_map(|line| line.strip_prefix(key))?.trim_ascii().split(|&byte| byte == b' ').next()?;
    str::from_utf8(word).ok()?.parse().ok()
}

//! The limit that a container puts on memory, which Linux keeps in control groups.
//!
//! `/proc/self/cgroup` names the process's group in each hierarchy, and `/proc/self/mountinfo` says where
//! that hierarchy's folders are. The limits of the group and of all its parents apply, so the least counts.
//!
//! ```text
//! cgroup       0::/jobs/7
//! mountinfo    31 24 0:27 / /sys/fs/cgroup rw - cgroup2 cgroup2 rw
//! limits       /sys/fs/cgroup/jobs/7/memory.max, /sys/fs/cgroup/jobs/memory.max, /sys/fs/cgroup/memory.max
//! ```

use alloc::vec::Vec;

use super::files::{number_after, split};

/// Gives the contents of the file at a path, or nothing if it cannot be read.
pub type Reader<'a> = &'a dyn Fn(&[u8]) -> Vec<u8>;

#[derive(Clone, Copy, PartialEq)]
enum Version {
    One,
    Two,
}

/// A folder that shows the group `root`, with the groups below it.
struct Mount<'a> {
    version: Version,
    root: &'a [u8],
    folder: &'a [u8],
}

/// These are tried as well as the mounts that are listed, since a sandbox may hide the list.
const USUAL_MOUNTS: [Mount; 2] = [
    Mount { version: Version::One, root: b"/", folder: b"/sys/fs/cgroup/memory" },
    Mount { version: Version::Two, root: b"/", folder: b"/sys/fs/cgroup" },
];

/// In bytes, or `usize::MAX` if there is none.
pub fn memory_limit(read: Reader) -> usize {
    let (groups, mounts) = (read(b"/proc/self/cgroup"), read(b"/proc/self/mountinfo"));
    let listed = split(&mounts, b'\n').filter_map(Mount::parse).filter(|mount| !mount.is_usual());
    listed.chain(USUAL_MOUNTS).map(|mount| mount.least_limit(&groups, read)).fold(usize::MAX, usize::min)
}

impl<'a> Mount<'a> {
    /// A line is `id parent device root folder options… - type source options`.
    fn parse(line: &'a [u8]) -> Option<Self> {
        let mut fields = split(line, b' ');
        let (root, folder) = (fields.nth(3)?, fields.next()?);
        fields.find(|field| field == b"-")?;
        let version = match fields.next()? {
            b"cgroup" if lists_memory(fields.nth(1)?) => Version::One,
            b"cgroup2" => Version::Two,
            _ => return None,
        };
        Some(Self { version, root, folder })
    }

    fn is_usual(&self) -> bool {
        USUAL_MOUNTS
            .iter()
            .any(|usual| (usual.version, usual.root, usual.folder) == (self.version, self.root, self.folder))
    }

    fn least_limit(&self, groups: &[u8], read: Reader) -> usize {
        let (folder, root) = (unescape(self.folder), unescape(self.root));
        let number = |group: &[u8], file: &[u8], key: &[u8]| {
            number_after(key, &read(&[&folder, group, file].concat())).unwrap_or(usize::MAX)
        };
        let (file, mut least): (&[u8], _) = match self.version {
            // This figure covers the parents that are above the mount.
            Version::One => {
                (b"/memory.limit_in_bytes", number(b"", b"/memory.stat", b"hierarchical_memory_limit "))
            }
            Version::Two => (b"/memory.max", usize::MAX),
        };
        let own = self.version.own_group(groups).unwrap_or(b"/");
        let Some(mut group) = relative_to(&root, own) else { return usize::MAX };
        loop {
            least = least.min(number(group, file, b""));
            let Some(last_slash) = group.iter().rposition(|&byte| byte == b'/') else { return least };
            group = &group[..last_slash];
        }
    }
}

impl Version {
    /// A line is `id:controllers:group`. Version 2 has one hierarchy, and names no controllers.
    fn own_group(self, groups: &[u8]) -> Option<&[u8]> {
        split(groups, b'\n').find_map(|line| {
            let mut fields = split(line, b':');
            let (id, controllers) = (fields.next()?, fields.next()?);
            let is_ours = if self == Self::One { lists_memory(controllers) } else { controllers.is_empty() };
            line.get(id.len() + controllers.len() + 2..).filter(|_| is_ours)
        })
    }
}

fn lists_memory(controllers: &[u8]) -> bool {
    split(controllers, b',').any(|name| name == b"memory")
}

/// `/a/b` relative to `/a` is `/b`, and relative to itself is empty.
fn relative_to<'a>(root: &[u8], group: &'a [u8]) -> Option<&'a [u8]> {
    let [root_length, length] = [root, group].map(|path| path.len() - usize::from(path.ends_with(b"/")));
    group[..length].strip_prefix(&root[..root_length]).filter(|rest| matches!(rest, [] | [b'/', ..]))
}

/// The list of mounts writes a space or a backslash in octal, as `\040` or `\134`.
fn unescape(mut path: &[u8]) -> Vec<u8> {
    let mut plain = Vec::new();
    loop {
        let byte;
        (byte, path) = match *path {
            [b'\\', high, middle, low, ref rest @ ..] => (high << 6 | (middle & 7) << 3 | low & 7, rest),
            [first, ref rest @ ..] => (first, rest),
            [] => return plain,
        };
        plain.push(byte);
    }
}

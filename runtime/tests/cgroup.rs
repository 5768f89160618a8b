//! Finding a container's limit, in mock trees of files.

use crate::system::cgroup::memory_limit;

/// What version 1 says when there is no limit.
const UNLIMITED: &str = "9223372036854771712\n";

fn limit(groups: &str, mounts: &str, files: &[(&str, &str)]) -> usize {
    let files = [files, &[("/proc/self/cgroup", groups), ("/proc/self/mountinfo", mounts)]].concat();
    memory_limit(&|path| {
        files.iter().find(|(name, _)| name.as_bytes() == path).map_or("", |(_, text)| text).into()
    })
}

#[test]
fn the_least_limit_of_a_group_and_its_parents_counts() {
    let mounts = "31 24 0:27 / /sys/fs/cgroup rw,nosuid shared:9 - cgroup2 cgroup2 rw\n";
    let tree = |[top, parent, own]: [&str; 3]| {
        let files = [
            ("/sys/fs/cgroup/memory.max", top),
            ("/sys/fs/cgroup/jobs/memory.max", parent),
            ("/sys/fs/cgroup/jobs/a:7/memory.max", own),
            ("/sys/fs/cgroup/jobs/other/memory.max", "1\n"),
        ];
        limit("0::/jobs/a:7\n", mounts, &files)
    };
    assert_eq!(tree(["", "max\n", "300\n"]), 300);
    assert_eq!(tree(["", "200\n", "300\n"]), 200);
    assert_eq!(tree(["100\n", "max\n", "max\n"]), 100);
    assert_eq!(tree(["max\n", "max\n", "max\n"]), usize::MAX);
}

#[test]
fn version_one_follows_the_memory_controller() {
    let groups = "5:cpu:/other\n4:blkio,memory:/jobs/7\n0::/\n";
    let mounts = "33 32 0:30 / /cg/cpu rw - cgroup cgroup rw,cpu\n\
                  36 32 0:33 / /cg/my\\040memory rw master:4 - cgroup cgroup rw,blkio,memory\n";
    let files = [
        ("/cg/cpu/jobs/memory.limit_in_bytes", "1\n"),
        ("/cg/my memory/other/memory.limit_in_bytes", "2\n"),
        ("/cg/my memory/memory.limit_in_bytes", UNLIMITED),
        ("/cg/my memory/jobs/memory.limit_in_bytes", "500\n"),
        ("/cg/my memory/jobs/7/memory.limit_in_bytes", UNLIMITED),
    ];
    assert_eq!(limit(groups, mounts, &files), 500);
}

#[test]
fn a_container_may_see_only_its_own_part_of_the_hierarchy() {
    let mounts = "36 32 0:33 /docker/ab /sys/fs/cgroup/memory ro - cgroup cgroup rw,memory\n";
    let files = [
        ("/sys/fs/cgroup/memory/memory.limit_in_bytes", "900\n"),
        ("/sys/fs/cgroup/memory/memory.stat", "rss 5\nhierarchical_memory_limit 800\n"),
        ("/sys/fs/cgroup/memory/inner/memory.limit_in_bytes", "700\n"),
    ];
    assert_eq!(limit("4:memory:/docker/ab\n", mounts, &files[..1]), 900);
    assert_eq!(limit("4:memory:/docker/ab\n", mounts, &files), 800);
    assert_eq!(limit("4:memory:/docker/ab/inner\n", mounts, &files), 700);
}

#[test]
fn a_mount_of_another_group_is_ignored() {
    let mounts = "31 24 0:27 /jobs/7 /mnt rw - cgroup2 cgroup2 rw\n";
    let files = [("/mnt/memory.max", "100\n")];
    assert_eq!(limit("0::/jobs/7\n", mounts, &files), 100);
    assert_eq!(limit("0::/jobs/77\n", mounts, &files), usize::MAX);
}

#[test]
fn the_usual_places_serve_when_the_lists_are_missing_or_garbled() {
    assert_eq!(limit("", "", &[("/sys/fs/cgroup/memory.max", "100\n")]), 100);
    assert_eq!(limit("::\n4", "- -\n1 2", &[("/sys/fs/cgroup/memory/memory.limit_in_bytes", "200")]), 200);
    assert_eq!(limit("", "", &[]), usize::MAX);
}

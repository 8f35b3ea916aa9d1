//! The memory limit of the control group that the process runs in, as a container has one.

use std::fs;
use std::path::{Path, PathBuf};

/// The least limit of the process's group and of those above it, in bytes.
pub fn memory_limit() -> Option<u64> {
    let groups = fs::read_to_string("/proc/self/cgroup").ok()?;
    let mounts = fs::read("/proc/self/mountinfo").ok()?;
    limit_in(&groups, &String::from_utf8_lossy(&mounts))
}

fn limit_in(groups: &str, mounts: &str) -> Option<u64> {
    let files = mounts.lines().filter_map(|mount| limit_files(groups, mount)).flatten();
    // Version 2 writes "max" for no limit, and version 1 a huge number.
    files.filter_map(|file| fs::read_to_string(file).ok()?.trim().parse().ok()).min()
}

/// If a line of `mountinfo` is for a hierarchy that controls memory: the files with the limits that apply.
fn limit_files(groups: &str, mount: &str) -> Option<Vec<PathBuf>> {
    let (place, file_system) = mount.split_once(" - ")?;
    let (controller, file_name) = match file_system.split(' ').collect::<Vec<_>>()[..] {
        ["cgroup2", ..] => ("", "memory.max"),
        ["cgroup", _, options] if has_item(options, "memory") => ("memory", "memory.limit_in_bytes"),
        _ => return None,
    };
    let [_, _, _, root, mount_point, ..] = place.split(' ').collect::<Vec<_>>()[..] else { return None };

    let group = groups.lines().find_map(|line| {
        // A line is `id:controllers:group`. In version 2, the list of controllers is empty.
        let (_id, rest) = line.split_once(':')?;
        let (controllers, group) = rest.split_once(':')?;
        has_item(controllers, controller).then_some(group)
    })?;
    // A container is often shown only its own part of the hierarchy.
    let below_root = Path::new(group).strip_prefix(root).unwrap_or(Path::new(""));
    Some(below_root.ancestors().map(|folder| Path::new(mount_point).join(folder).join(file_name)).collect())
}

fn has_item(list: &str, item: &str) -> bool {
    list.split(',').any(|other| other == item)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_least_limit_on_the_way_to_the_root_holds_in_both_versions() {
        let folder = tempfile::tempdir().unwrap();
        let top = folder.path().display();
        fs::create_dir_all(folder.path().join("pod/app")).unwrap();
        for (file, limit) in [
            ("pod/memory.max", "1000\n"),
            ("pod/app/memory.max", "max\n"),
            ("memory.limit_in_bytes", "3000\n"),
            ("pod/memory.limit_in_bytes", "2000\n"),
        ] {
            fs::write(folder.path().join(file), limit).unwrap();
        }
        let unified = format!("1 0 0:1 / / rw - ext4 /dev/vda rw\n9 1 0:9 / {top} rw shared:4 - cgroup2 cgroup2 rw\n");
        assert_eq!(limit_in("0::/pod/app\n", &unified), Some(1000));
        assert_eq!(limit_in("0::/\n", &unified), None);

        let separate = |root| format!("9 1 0:9 {root} {top} rw - cgroup cgroup rw,memory\n");
        assert_eq!(limit_in("5:cpu,cpuacct:/\n4:memory:/pod/app\n", &separate("/")), Some(2000));
        assert_eq!(limit_in("4:memory:/docker/1f\n", &separate("/docker/1f")), Some(3000));
    }
}

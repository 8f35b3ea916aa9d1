//! Facts about the machine and the user.

#![allow(unsafe_code)]

use std::sync::LazyLock;
use std::time::{Duration, SystemTime};

use rustix::process::{Resource, getrlimit, getuid};
use rustix::system::{sysinfo, uname};

use super::cgroup;
use super::users::{self, User};

pub fn os_name() -> String {
    uname().sysname().to_string_lossy().into_owned()
}

/// What `ulimit -v` has set, in bytes.
pub fn address_space_limit() -> Option<u64> {
    getrlimit(Resource::As).current
}

/// Whether `ulimit -v` or `ulimit -d` bounds what may be mapped.
pub fn is_address_space_limited() -> bool {
    address_space_limit().is_some() || getrlimit(Resource::Data).current.is_some()
}

/// Whether the process could map this many bytes more.
pub fn can_map(bytes: usize) -> bool {
    memmap2::MmapOptions::new().len(bytes).no_reserve_swap().map_anon().is_ok()
}

/// How many memory mappings a process may have.
pub fn max_map_count() -> u64 {
    const LINUX_DEFAULT: u64 = 65_530;
    let setting = std::fs::read_to_string("/proc/sys/vm/max_map_count").unwrap_or_default();
    setting.trim().parse().unwrap_or(LINUX_DEFAULT)
}

pub fn os_version() -> String {
    uname().release().to_string_lossy().into_owned()
}

/// A fact about the user; `?`, as on HotSpot, for one who has no account.
fn user_fact(fact: impl FnOnce(User) -> Vec<u8>) -> String {
    match users::user_by_id(getuid().as_raw()) {
        Ok(Some(user)) => String::from_utf8_lossy(&fact(user)).into_owned(),
        Ok(None) | Err(_) => "?".to_owned(),
    }
}

pub fn user_name() -> String {
    user_fact(|user| user.name)
}

pub fn user_home() -> String {
    user_fact(|user| user.home)
}

fn physical_memory() -> u64 {
    let info = sysinfo();
    info.totalram * u64::from(info.mem_unit)
}

/// The bytes of memory that the process can count on: the machine's, or its control group's limit if that is less.
pub fn usable_memory() -> u64 {
    static BYTES: LazyLock<u64> = LazyLock::new(|| physical_memory().min(cgroup::memory_limit().unwrap_or(u64::MAX)));
    *BYTES
}

/// Sizes in bytes, of the machine and of this process.
pub struct MemoryFigures {
    pub free: u64,
    pub swap: u64,
    pub free_swap: u64,
    pub resident: u64,
}

pub fn memory_figures() -> MemoryFigures {
    let info = sysinfo();
    let unit = u64::from(info.mem_unit);
    let page_counts = std::fs::read_to_string("/proc/self/statm").unwrap_or_default();
    let resident_pages: u64 = page_counts.split(' ').nth(1).and_then(|count| count.parse().ok()).unwrap_or(0);
    MemoryFigures {
        free: info.freeram * unit,
        swap: info.totalswap * unit,
        free_swap: info.freeswap * unit,
        resident: resident_pages * page_size() as u64,
    }
}

pub fn descriptor_limit() -> u64 {
    getrlimit(Resource::Nofile).current.unwrap_or(i64::MAX as u64)
}

pub fn open_descriptors() -> u64 {
    // Listing them opens one more.
    std::fs::read_dir("/proc/self/fd").map_or(0, |entries| entries.count() as u64 - 1)
}

pub fn processors() -> i32 {
    std::thread::available_parallelism().map_or(1, |count| count.get() as i32)
}

pub fn since_epoch() -> Duration {
    SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default()
}

pub fn process_cpu_time() -> Duration {
    let time = rustix::time::clock_gettime(rustix::time::ClockId::ProcessCPUTime);
    Duration::new(time.tv_sec as u64, time.tv_nsec as u32)
}

pub fn page_size() -> usize {
    rustix::param::page_size()
}

/// Fills in up to three load averages, and returns how many, or -1.
pub fn load_average(averages: &mut [f64]) -> i32 {
    // SAFETY: there is room for as many as are asked for.
    unsafe { libc::getloadavg(averages.as_mut_ptr(), averages.len().min(3) as i32) }
}

/// How many seconds local time is ahead of UTC now.
pub fn utc_offset() -> Option<i64> {
    // SAFETY: all zeroes is a valid `tm`, and both pointers are to locals.
    unsafe {
        let now = libc::time(std::ptr::null_mut());
        let mut local = std::mem::zeroed::<libc::tm>();
        if libc::localtime_r(&now, &mut local).is_null() {
            return None;
        }
        Some(local.tm_gmtoff)
    }
}

//! Facts about the machine and the user.

#![allow(unsafe_code)]

use rustix::process::getuid;
use rustix::system::{sysinfo, uname};

use super::users::{self, User};

pub fn os_name() -> String {
    uname().sysname().to_string_lossy().into_owned()
}

pub fn os_version() -> String {
    uname().release().to_string_lossy().into_owned()
}

/// A fact about the user; `?`, as on HotSpot, for one who has no account.
fn user_fact(fact: impl FnOnce(User) -> Vec<u8>) -> String {
    let user = users::user_by_id(getuid().as_raw()).ok().flatten();
    user.map_or_else(|| "?".to_owned(), |user| String::from_utf8_lossy(&fact(user)).into_owned())
}

pub fn user_name() -> String {
    user_fact(|user| user.name)
}

pub fn user_home() -> String {
    user_fact(|user| user.home)
}

pub fn physical_memory() -> u64 {
    let info = sysinfo();
    info.totalram * u64::from(info.mem_unit)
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
        let (now, mut local) = (libc::time(std::ptr::null_mut()), std::mem::zeroed::<libc::tm>());
        (!libc::localtime_r(&now, &mut local).is_null()).then_some(local.tm_gmtoff)
    }
}

//! The locale that the environment asks for.

#![allow(unsafe_code)]

use std::ffi::CStr;

/// The name of its character set, or `None` if the machine lacks the locale of any category. A C program then stays in
/// the locale `C`. The process's own locale is left alone.
pub fn character_set() -> Option<String> {
    // SAFETY: the name is a C string, and there is no base locale to take over.
    let locale = unsafe { libc::newlocale(libc::LC_ALL_MASK, c"".as_ptr(), std::ptr::null_mut()) };
    if locale.is_null() {
        return None;
    }
    // SAFETY: the locale is valid, and the C string that it gives is copied before it is freed.
    unsafe {
        let name = CStr::from_ptr(libc::nl_langinfo_l(libc::CODESET, locale)).to_string_lossy().into_owned();
        libc::freelocale(locale);
        Some(name)
    }
}

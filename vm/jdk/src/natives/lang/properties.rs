//! The raw material of the system properties.

use std::env;

use atoll_core::thread::{Result, Thread};
use atoll_memory_areas::Ref;
use atoll_os::{locale, system};

use crate::java;
use crate::natives::Registry;
use crate::program::Program;

pub fn register(registry: &mut Registry) {
    registry
        .class("jdk/internal/util/SystemProps$Raw")
        .add("platformProperties", platform_properties)
        .add("vmProperties", vm_properties);
    registry
        .class("jdk/internal/misc/VM")
        .add("getRuntimeArguments", |thread: &mut Thread| thread.new_string_array(Program::of(thread).options()));
}

/// Names and values in turn.
fn vm_properties(thread: &mut Thread) -> Result<Ref> {
    let properties = Program::of(thread).all_properties(&thread.vm);
    thread.new_string_array(properties.into_iter().flat_map(|(name, value)| [name, value]))
}

/// The environment's name for one category of the POSIX locale.
fn locale_name(category: &str) -> String {
    let mut settings = ["LC_ALL", category, "LANG"].into_iter().filter_map(|name| env::var(name).ok());
    settings.find(|value| !value.is_empty()).unwrap_or_else(|| "C".to_owned())
}

/// The language and the country in a name such as `de_DE.UTF-8@euro`.
fn language_and_country(name: &str) -> (String, Option<String>) {
    if matches!(name, "C" | "POSIX") {
        return ("en".to_owned(), Some("US".to_owned()));
    }
    let name = name.split(['.', '@']).next().unwrap_or_default();
    match name.split_once('_') {
        Some((language, country)) => (language.to_owned(), Some(country.to_owned())),
        None if matches!(name, "C" | "POSIX") => ("en".to_owned(), None),
        None => (name.to_owned(), None),
    }
}

/// An array with each value at the index that the library's constant for it gives. What is unknown stays null.
fn platform_properties(thread: &mut Thread) -> Result<Ref> {
    // A locale that is not installed counts for nothing, whatever its name says.
    let character_set = locale::character_set();
    let locale_for = |category| match character_set {
        Some(_) => language_and_country(&locale_name(category)),
        None => language_and_country("C"),
    };
    let (display_language, display_country) = locale_for("LC_MESSAGES");
    let (format_language, format_country) = locale_for("LC_CTYPE");
    let encoding = match character_set.as_deref() {
        None => "ANSI_X3.4-1968",
        // The C library's EUC-JP lacks the supplementary characters that the JDK's EUC-JP has.
        Some("EUC-JP") => "EUC-JP-LINUX",
        Some(name) => name,
    };

    let fixed = [
        (java::RawProperties::_file_separator_NDX, "/"),
        (java::RawProperties::_path_separator_NDX, ":"),
        (java::RawProperties::_line_separator_NDX, "\n"),
        (java::RawProperties::_java_io_tmpdir_NDX, "/tmp"),
        (java::RawProperties::_os_arch_NDX, if cfg!(target_arch = "x86_64") { "amd64" } else { env::consts::ARCH }),
        (java::RawProperties::_sun_arch_data_model_NDX, "64"),
        (java::RawProperties::_sun_cpu_endian_NDX, if cfg!(target_endian = "big") { "big" } else { "little" }),
        (
            java::RawProperties::_sun_io_unicode_encoding_NDX,
            if cfg!(target_endian = "big") { "UnicodeBig" } else { "UnicodeLittle" },
        ),
        (java::RawProperties::_sun_jnu_encoding_NDX, "UTF-8"),
    ];
    let found = [
        (java::RawProperties::_display_language_NDX, Some(display_language)),
        (java::RawProperties::_display_country_NDX, display_country),
        (java::RawProperties::_format_language_NDX, Some(format_language)),
        (java::RawProperties::_format_country_NDX, format_country),
        (java::RawProperties::_file_encoding_NDX, Some(encoding.to_owned())),
        (java::RawProperties::_os_name_NDX, Some(system::os_name())),
        (java::RawProperties::_os_version_NDX, Some(system::os_version())),
        (java::RawProperties::_user_name_NDX, Some(system::user_name())),
        (java::RawProperties::_user_home_NDX, Some(system::user_home())),
        (
            java::RawProperties::_user_dir_NDX,
            env::current_dir().ok().map(|folder| folder.to_string_lossy().into_owned()),
        ),
    ];

    let length = thread.static_field(java::RawProperties::FIXED_LENGTH)?;
    let array = thread.new_array(thread.vm.known.string, length as usize)?;
    let found = found.iter().filter_map(|(index, value)| Some((*index, value.as_deref()?)));
    for (index, value) in fixed.into_iter().chain(found) {
        let index = thread.static_field(index)?;
        let value = thread.new_string(value)?;
        thread.set_element(array, index, value)?;
    }
    Ok(array)
}

//! Sizes and durations, as options and manifests write them.

use std::time::Duration;

/// A size in bytes. Every prefix is binary, as it is for `java`.
pub fn size(text: &str) -> Result<u64, String> {
    let text = text.trim();
    let not_a_size = || format!("`{text}` is not a size: write a whole number of bytes, or one like 512k, 64m or 2g");

    let digit_count = text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len());
    let (digits, unit) = text.split_at(digit_count);
    if digits.is_empty() {
        return Err(not_a_size());
    }
    let shift = match unit.trim_start().to_ascii_lowercase().as_str() {
        "" | "b" | "bytes" => 0,
        "k" | "kb" | "kib" => 10,
        "m" | "mb" | "mib" => 20,
        "g" | "gb" | "gib" => 30,
        "t" | "tb" | "tib" => 40,
        _ => return Err(not_a_size()),
    };

    let bytes = digits.parse::<u64>().ok().and_then(|number| number.checked_mul(1 << shift));
    bytes.ok_or_else(|| format!("the size `{text}` is too large"))
}

/// A size of something that cannot be empty.
pub fn positive_size(text: &str) -> Result<u64, String> {
    match size(text)? {
        0 => Err("the size must be more than 0".to_owned()),
        bytes => Ok(bytes),
    }
}

/// A length of time that is more than zero.
pub fn duration(text: &str) -> Result<Duration, String> {
    match humantime::parse_duration(text.trim()) {
        Ok(Duration::ZERO) => Err("the time must be more than 0".to_owned()),
        Ok(duration) => Ok(duration),
        Err(_) => Err(format!("`{text}` is not a length of time: write one like \"500ms\", \"30s\" or \"2m\"")),
    }
}

/// A share between 0 and 1, written `0.75`, `75%` or `3/4`.
pub fn share(text: &str) -> Result<f64, String> {
    match fraction(text) {
        Some(share) if share > 0.0 && share < 1.0 => Ok(share),
        _ => Err(format!("`{text}` is not a share above 0 and below 1, such as 0.75, 75% or 3/4")),
    }
}

fn fraction(text: &str) -> Option<f64> {
    let number = |text: &str| text.trim().parse::<f64>().ok();
    if let Some(percent) = text.strip_suffix('%') {
        Some(number(percent)? / 100.0)
    } else if let Some((part, whole)) = text.split_once('/') {
        Some(number(part)? / number(whole)?)
    } else {
        number(text)
    }
}

/// An application's highest real-time priority.
pub fn max_priority(text: &str) -> Result<u32, String> {
    let allowed = atoll_vm::App::MAX_PRIORITIES;
    match text.parse() {
        Ok(priority) if allowed.contains(&priority) => Ok(priority),
        _ => Err(format!("`{text}` is not a priority from {} to {}", allowed.start(), allowed.end())),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_size_has_many_spellings() {
        for text in ["16m", "16M", "16MB", "16MiB", "16 MB", " 16\u{a0}mb ", "16384k", "16777216"] {
            assert_eq!(size(text), Ok(16 << 20), "{text}");
        }
    }

    #[test]
    fn wrong_sizes_are_named() {
        for text in ["", "m", "-1m", "1.5g", "1,000k", "16 megs"] {
            assert!(size(text).unwrap_err().starts_with(&format!("`{text}` is not a size")));
        }
        for text in ["99999999999999999999", "99999999t"] {
            assert!(size(text).unwrap_err().ends_with("too large"));
        }
        assert_eq!((size("0"), positive_size("0m").is_err()), (Ok(0), true));
    }

    #[test]
    fn a_duration_needs_its_unit() {
        for text in ["90s", "90 s", "1m 30s", "90000ms", "1.5m"] {
            assert_eq!(duration(text), Ok(Duration::from_secs(90)), "{text}");
        }
        assert!(["30", "0s", "-1s", "soon"].iter().all(|text| duration(text).is_err()));
    }
}

//! Finding what a misspelt word was meant to be.

fn similarity(word: &str, candidate: &str) -> f64 {
    strsim::normalized_damerau_levenshtein(&word.to_lowercase(), &candidate.to_lowercase())
}

/// The candidate most like `word`, however unlike. Of equals, the first.
pub fn nearest<'a>(word: &str, candidates: &[&'a str]) -> Option<&'a str> {
    candidates.iter().copied().min_by(|a, b| similarity(word, b).total_cmp(&similarity(word, a)))
}

/// A suggestion to append to a message, or nothing if no candidate is close.
pub fn hint(word: &str, candidates: &[&str]) -> String {
    match nearest(word, candidates) {
        Some(candidate) if similarity(word, candidate) >= 0.6 => format!(" (did you mean `{candidate}`?)"),
        _ => String::new(),
    }
}

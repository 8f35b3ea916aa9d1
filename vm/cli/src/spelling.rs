//! Finding what a misspelt word was meant to be.

/// How like a word a candidate must be to be suggested.
const MIN_SIMILARITY: f64 = 0.6;

/// From 0 for nothing in common to 1 for the same letters, whatever their case.
fn similarity(word: &str, candidate: &str) -> f64 {
    strsim::normalized_damerau_levenshtein(&word.to_lowercase(), &candidate.to_lowercase())
}

/// The candidate most like `word`, however unlike. Of equals, the first.
pub fn nearest<'a>(word: &str, candidates: &[&'a str]) -> Option<&'a str> {
    // The order is reversed because `max_by` would give the last of equals.
    candidates.iter().copied().min_by(|a, b| similarity(word, b).total_cmp(&similarity(word, a)))
}

/// A suggestion to append to a message, or nothing if no candidate is close.
pub fn hint(word: &str, candidates: &[&str]) -> String {
    match nearest(word, candidates) {
        Some(candidate) if similarity(word, candidate) >= MIN_SIMILARITY => format!(" (did you mean `{candidate}`?)"),
        _ => String::new(),
    }
}

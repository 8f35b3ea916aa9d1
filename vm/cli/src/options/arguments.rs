//! The words of a command line, with each `@file` replaced by the words in that file.
//!
//! Files are read only as the parser reaches them, so the program's own arguments are never expanded.

use std::iter::Peekable;
use std::path::Path;
use std::str::Chars;
use std::vec;

use crate::text;

pub struct Arguments {
    /// What is left of the last file. These words are not expanded again.
    from_file: vec::IntoIter<String>,
    given: vec::IntoIter<String>,
}

impl Arguments {
    pub fn new(mut given: Vec<String>) -> Self {
        // Linux passes all options of a script's `#!` line as one word.
        if given.first().is_some_and(|first| first.starts_with("--source ")) {
            let options = given.remove(0);
            given.splice(..0, options.split_whitespace().map(String::from));
        }
        Self { from_file: vec::IntoIter::default(), given: given.into_iter() }
    }

    /// The next word, from a file if it names one. `@@` at its start stands for a plain `@`.
    pub fn next(&mut self) -> Result<Option<String>, String> {
        loop {
            if let Some(word) = self.from_file.next() {
                return Ok(Some(word));
            }
            let Some(word) = self.given.next() else { return Ok(None) };
            match word.strip_prefix('@') {
                None | Some("") => return Ok(Some(word)),
                Some(escaped) if escaped.starts_with('@') => return Ok(Some(escaped.to_owned())),
                Some(file) => self.from_file = split(&text::read_leniently(Path::new(file))?).into_iter(),
            }
        }
    }

    /// All remaining words, as they are.
    pub fn rest(self) -> Vec<String> {
        self.from_file.chain(self.given).collect()
    }
}

/// Splits at white space outside quotes. A `#` in place of a word starts a comment.
fn split(text: &str) -> Vec<String> {
    let mut words = Vec::new();
    let mut word: Option<String> = None;
    let mut chars = text.chars().peekable();
    while let Some(c) = chars.next() {
        match c {
            '#' if word.is_none() => skip_while(&mut chars, |&c| c != '\n'),
            '"' | '\'' => read_quoted(&mut chars, c, word.get_or_insert_default()),
            _ if c.is_ascii_whitespace() => words.extend(word.take()),
            _ => word.get_or_insert_default().push(c),
        }
    }
    words.extend(word);
    words
}

fn skip_while(chars: &mut Peekable<Chars>, is_skipped: fn(&char) -> bool) {
    while chars.next_if(is_skipped).is_some() {}
}

/// Reads up to the closing quote or the end of the line. A backslash escapes, or joins the next line.
fn read_quoted(chars: &mut Peekable<Chars>, quote: char, word: &mut String) {
    while let Some(c) = chars.next_if(|&c| c != '\n') {
        match c {
            _ if c == quote => return,
            '\\' => match chars.next() {
                Some('\n') => skip_while(chars, char::is_ascii_whitespace),
                Some('n') => word.push('\n'),
                Some('r') => word.push('\r'),
                Some('t') => word.push('\t'),
                Some('f') => word.push('\x0c'),
                other => word.extend(other),
            },
            _ => word.push(c),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quotes_escapes_and_comments() {
        let text = "# heap\n-Xmx8m  -Da=\"b c\" # why\n'' 'x\\ty\\\\' a\\b \"one:\\\n   two\" \"open\nlast";
        assert_eq!(split(text), ["-Xmx8m", "-Da=b c", "", "x\ty\\", "a\\b", "one:two", "open", "last"]);
    }

    #[test]
    fn files_are_expanded_once_and_only_when_reached() {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, "\u{feff}@nested\r\nMain first\r\n").unwrap();
        let mut arguments = Arguments::new(vec!["@@at".into(), format!("@{}", file.path().display()), "@last".into()]);
        for expected in ["@at", "@nested", "Main"] {
            assert_eq!(arguments.next().unwrap().unwrap(), expected);
        }
        assert_eq!(arguments.rest(), ["first", "@last"]);
    }
}

//! Finds the package and the top-level types of a Java source file. Judging the syntax is left to `javac`.

/// The names that decide how a source file is compiled and launched.
#[derive(Debug, Default)]
pub struct Outline<'a> {
    pub package: Vec<&'a str>,
    first_type: Option<&'a str>,
    pub public_type: Option<&'a str>,
}

impl<'a> Outline<'a> {
    pub fn of(source: &'a str) -> Self {
        let mut outline = Self::default();
        let mut tokens = top_level_tokens(source);
        let mut is_public = false;
        while let Some(token) = tokens.next() {
            match token {
                "package" | "import" => {
                    let names = tokens.by_ref().take_while(|&token| token != ";").filter(|&token| token != ".");
                    let names = names.collect();
                    if token == "package" {
                        outline.package = names;
                    }
                }
                "public" => is_public = true,
                // What follows a dot is part of a name, and `record` may be one.
                "." => {
                    tokens.next();
                }
                "class" | "interface" | "enum" | "record" => {
                    let Some(name) = tokens.next().filter(|name| name.starts_with(is_word_part)) else { continue };
                    outline.first_type.get_or_insert(name);
                    if is_public {
                        outline.public_type.get_or_insert(name);
                    }
                    is_public = false;
                }
                _ => {}
            }
        }
        outline
    }

    /// The binary name of the first top-level type.
    pub fn main_class(&self) -> Option<String> {
        let mut names = self.package.clone();
        names.push(self.first_type?);
        Some(names.join("."))
    }
}

fn is_word_part(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_' || c == '$' || !c.is_ascii()
}

/// The words, literals and signs that are outside all braces and parentheses.
fn top_level_tokens(mut rest: &str) -> impl Iterator<Item = &str> {
    let mut depth = 0_usize;
    std::iter::from_fn(move || {
        loop {
            rest = rest.trim_start();
            let (token, after) = rest.split_at(token_length(rest)?);
            rest = after;
            match token {
                "{" | "(" => depth += 1,
                "}" | ")" => depth = depth.saturating_sub(1),
                _ if depth > 0 || token.starts_with("//") || token.starts_with("/*") => {}
                _ => return Some(token),
            }
        }
    })
}

/// The length of the token or comment that `text` starts with. One that never ends takes all the text.
fn token_length(text: &str) -> Option<usize> {
    let length = match text.as_bytes() {
        [] => return None,
        [b'/', b'/', ..] => text.find('\n'),
        [b'/', b'*', ..] => text[2..].find("*/").map(|end| end + 4),
        [b'"', b'"', b'"', ..] => literal_length(text, "\"\"\""),
        [b'"' | b'\'', ..] => literal_length(text, &text[..1]),
        _ if text.starts_with(is_word_part) => text.find(|c| !is_word_part(c)),
        _ => Some(1),
    };
    Some(length.unwrap_or(text.len()))
}

/// The length of the literal that `text` starts with, both quotes included; `None` if it never ends.
fn literal_length(text: &str, quote: &str) -> Option<usize> {
    let mut at = quote.len();
    loop {
        match text.as_bytes().get(at..)? {
            rest if rest.starts_with(quote.as_bytes()) => return Some(at + quote.len()),
            [b'\\', ..] => at += 2,
            _ => at += 1,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const TRICKY: &str = r#"
        /* class No */ // package no;
        package a . record;
        import a.record.B;
        @Note(value = String.class, text = "class \" No {") @a.record.Tag
        final class Größe { char c = '}'; String s = """
            \""" } public class No """; public static class Inner {} }
        public record Second(int x) {}
    "#;

    #[test]
    fn the_first_type_is_found_past_comments_literals_and_annotations() {
        let outline = Outline::of(TRICKY);
        assert_eq!(outline.main_class().as_deref(), Some("a.record.Größe"));
        assert_eq!(outline.public_type, Some("Second"));
    }

    #[test]
    fn every_kind_of_type_can_be_the_main_class() {
        for source in ["enum A {}", "interface A {}", "public record A() {}", "@interface A {}", "class A<T> {}"] {
            assert_eq!(Outline::of(source).main_class().as_deref(), Some("A"));
        }
    }

    #[test]
    fn a_file_cut_anywhere_never_yields_a_nested_or_quoted_name() {
        for (end, _) in TRICKY.char_indices() {
            let first = Outline::of(&TRICKY[..end]).first_type;
            assert!(first.is_none_or(|name| "Größe".starts_with(name)), "{first:?}");
        }
    }
}

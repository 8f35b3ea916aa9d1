//! The environment variables from which `java` takes options.

use std::env;

use crate::console;

/// The options of each variable. Of two that conflict the later holds, in this order:
/// `JAVA_TOOL_OPTIONS`, `JDK_JAVA_OPTIONS`, the command line, `_JAVA_OPTIONS`.
#[derive(Default)]
pub struct Environment {
    pub before: Vec<Variable>,
    pub after: Option<Variable>,
}

pub struct Variable {
    pub name: &'static str,
    pub words: Vec<String>,
}

impl Environment {
    /// Reads the variables, and says so in the words that tools know to filter out.
    pub fn read() -> Result<Self, String> {
        let launcher = Variable::read("JDK_JAVA_OPTIONS", "NOTE: ")?;
        let tool = Variable::read("JAVA_TOOL_OPTIONS", "")?;
        let after = Variable::read("_JAVA_OPTIONS", "")?;
        Ok(Self { before: tool.into_iter().chain(launcher).collect(), after })
    }
}

impl Variable {
    fn read(name: &'static str, prefix: &str) -> Result<Option<Self>, String> {
        let Some(value) = env::var_os(name).filter(|value| !value.is_empty()) else { return Ok(None) };
        let value = value.to_string_lossy();
        console::tell(&format!("{prefix}Picked up {name}: {value}\n"));
        let words = split(&value).ok_or_else(|| format!("{name} has a quote that is never closed"))?;
        Ok(Some(Self { name, words }))
    }
}

/// Splits at white space outside quotes. Unlike an argument file, a variable has no escapes and no comments.
/// `None` if a quote is never closed.
fn split(text: &str) -> Option<Vec<String>> {
    let mut words = Vec::new();
    let mut word: Option<String> = None;
    let mut open_quote = None;
    for c in text.chars() {
        match (open_quote, c) {
            (Some(quote), _) if c == quote => open_quote = None,
            (None, '"' | '\'') => open_quote = Some(c),
            (None, _) if c.is_ascii_whitespace() => words.extend(word.take()),
            _ => word.get_or_insert_default().push(c),
        }
    }
    words.extend(word);
    if open_quote.is_none() { Some(words) } else { None }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quotes_group_and_nothing_else_is_special() {
        assert_eq!(split(" -Da='b \"c'\t-Dd=\"e\\\"f\n#g ").unwrap(), ["-Da=b \"c", "-Dd=e\\f", "#g"]);
        assert_eq!(split("-Da='b"), None);
    }
}

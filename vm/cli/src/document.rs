//! Typed access to a TOML document, where every error knows its place.

use std::ops::Range;
use std::path::Path;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::{spelling, text};

/// Something wrong with a document.
#[derive(Debug)]
pub struct Mistake {
    /// The byte of the text at which it starts.
    pub offset: usize,
    pub message: String,
}

impl Mistake {
    /// The message after its file and line number, and then that line of `text`.
    fn describe(&self, text: &str, path: &Path) -> String {
        let line = text::line_after(&text.as_bytes()[..self.offset.min(text.len())]);
        let mut description = format!("{}:{line}: {}", path.display(), self.message);
        if let Some(source) = text.lines().nth(line - 1) {
            description += &format!("\n  line {line} | {source}");
        }
        description
    }
}

/// What `read` makes of the file at `path`, whose top level may have the `known` keys. An error quotes its line.
pub fn parse<T>(
    text: &str,
    path: &Path,
    known: &[&str],
    read: impl FnOnce(&Table) -> Result<T, Mistake>,
) -> Result<T, String> {
    read_root(text, known, read).map_err(|mistake| mistake.describe(text, path))
}

fn read_root<T>(text: &str, known: &[&str], read: impl FnOnce(&Table) -> Result<T, Mistake>) -> Result<T, Mistake> {
    let entries = DeTable::parse(text).map_err(|error| Mistake {
        offset: error.span().map_or(0, |span| span.start),
        message: format!("not valid TOML: {}", error.message()),
    })?;
    let root = Table { entries: entries.get_ref(), text, offset: 0 }.with_only(known, "at the top level")?;
    read(&root)
}

/// A table that has only known keys.
pub struct Table<'a> {
    entries: &'a DeTable<'a>,
    text: &'a str,
    offset: usize,
}

impl<'a> Table<'a> {
    /// Fails at the first key in the text that is not `known`. `place` names this table in the message.
    fn with_only(self, known: &[&str], place: &str) -> Result<Self, Mistake> {
        let unknown = self.entries.keys().filter(|key| !known.contains(&key.get_ref().as_ref()));
        let Some(key) = unknown.min_by_key(|key| key.span().start) else { return Ok(self) };
        let offset = key.span().start;
        let key = key.get_ref();
        let nearest = spelling::nearest(key, known).unwrap_or_default();
        Err(Mistake { offset, message: format!("unknown key `{key}` {place}; the nearest known key is `{nearest}`") })
    }

    pub fn field(&self, key: &'a str) -> Option<Field<'a>> {
        self.entries.get(key).map(|value| Field::new(key, value, self.text))
    }

    /// The value of a key, if it is there, as `read` understands it.
    pub fn get<T>(
        &self,
        key: &'a str,
        read: impl FnOnce(&Field<'a>) -> Result<T, Mistake>,
    ) -> Result<Option<T>, Mistake> {
        match self.field(key) {
            Some(field) => Ok(Some(read(&field)?)),
            None => Ok(None),
        }
    }

    /// The value of a key, if it is there, as `parse` understands its text.
    pub fn parsed<T>(&self, key: &'a str, parse: fn(&str) -> Result<T, String>) -> Result<Option<T>, Mistake> {
        self.get(key, |field| parse(&field.scalar()?).map_err(|problem| field.mistake(&problem)))
    }

    pub fn mistake(&self, message: String) -> Mistake {
        Mistake { offset: self.offset, message }
    }
}

/// A value, with the key that it belongs to.
pub struct Field<'a> {
    key: &'a str,
    value: &'a DeValue<'a>,
    span: Range<usize>,
    text: &'a str,
}

impl<'a> Field<'a> {
    fn new(key: &'a str, value: &'a Spanned<DeValue<'a>>, text: &'a str) -> Self {
        Self { key, value: value.get_ref(), span: value.span(), text }
    }

    pub fn mistake(&self, problem: &str) -> Mistake {
        Mistake { offset: self.span.start, message: format!("`{}`: {problem}", self.key) }
    }

    fn expected(&self, wanted: &str) -> Mistake {
        self.mistake(&format!("expected {wanted}, found {}", self.value.type_str()))
    }

    /// A string that names something, so is not empty.
    pub fn name(&self) -> Result<&'a str, Mistake> {
        match self.value.as_str() {
            None => Err(self.expected("a string")),
            Some(name) if name.trim().is_empty() => Err(self.mistake("must not be empty")),
            Some(name) => Ok(name),
        }
    }

    /// A string, or the text of a value that was left without quotes.
    pub fn scalar(&self) -> Result<String, Mistake> {
        match self.value {
            DeValue::String(string) => Ok(string.to_string()),
            DeValue::Integer(integer) => Ok(integer.to_string()),
            DeValue::Array(_) | DeValue::Table(_) => Err(self.expected("a string or a number")),
            _ => Ok(self.text[self.span.clone()].to_owned()),
        }
    }

    pub fn flag(&self) -> Result<bool, Mistake> {
        self.value.as_bool().ok_or_else(|| self.expected("true or false"))
    }

    /// A whole number from `min` to `max`.
    pub fn count(&self, min: u32, max: u32) -> Result<u32, Mistake> {
        let text = self.scalar()?;
        match text.trim().parse() {
            Ok(count) if (min..=max).contains(&count) => Ok(count),
            _ => Err(self.mistake(&format!("`{text}` is not a whole number from {min} to {max}"))),
        }
    }

    /// The elements of an array. For any other value, the error says that `example` was expected.
    pub fn items(&self, example: &str) -> Result<Vec<Self>, Mistake> {
        let items = self.value.as_array().ok_or_else(|| self.expected(example))?;
        Ok(items.iter().map(|item| Self::new(self.key, item, self.text)).collect())
    }

    /// A table that may have the `known` keys. Errors call it `header`.
    pub fn table(&self, known: &[&str], header: &str) -> Result<Table<'a>, Mistake> {
        let entries = self.value.as_table().ok_or_else(|| self.expected(&format!("a table {header}")))?;
        Table { entries, text: self.text, offset: self.span.start }.with_only(known, &format!("in {header}"))
    }

    /// The names and values of a table. TOML reads `a.b = 1` as nested tables, so those are joined again.
    pub fn dotted_pairs(&self) -> Result<Vec<(String, String)>, Mistake> {
        let entries = self.value.as_table().ok_or_else(|| self.expected("a table like { name = \"value\" }"))?;
        let mut pairs = Vec::new();
        for (key, value) in entries {
            let field = Self::new(key.get_ref(), value, self.text);
            if field.value.is_table() {
                let inner = field.dotted_pairs()?;
                pairs.extend(inner.into_iter().map(|(name, value)| (format!("{}.{name}", field.key), value)));
            } else {
                pairs.push((field.key.to_owned(), field.scalar()?));
            }
        }
        Ok(pairs)
    }
}

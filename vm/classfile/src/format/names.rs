//! Which names and descriptors are legal.

use crate::descriptor::{self, MethodDescriptor};
use crate::error::{Result, ensure_format, format_error};

/// The naming rules of one class file version.
#[derive(Clone, Copy)]
pub(super) struct Names {
    pub major: u16,
}

impl Names {
    /// A class name or an array descriptor.
    pub fn class(self, name: &str) -> Result<()> {
        let legal = if name.starts_with('[') { self.is_field_descriptor(name) } else { self.is_class_name(name) };
        ensure_format!(legal, "Illegal class name \"{name}\"");
        Ok(())
    }

    pub fn field_name(self, name: &str) -> Result<()> {
        ensure_format!(self.is_simple_name(name), "Illegal field name \"{name}\"");
        Ok(())
    }

    pub fn field(self, name: &str, descriptor: &str) -> Result<()> {
        ensure_format!(self.is_field_descriptor(descriptor), "Field \"{name}\" has illegal signature \"{descriptor}\"");
        self.field_name(name)
    }

    pub fn method<'a>(self, name: &str, descriptor: &'a str) -> Result<MethodDescriptor<'a>> {
        let parsed = self.method_type(descriptor)?;
        let suits_name = match name {
            "<clinit>" if self.major >= 51 => descriptor == "()V",
            "<init>" | "<clinit>" => parsed.return_descriptor() == "V",
            _ if self.is_simple_name(name) && !name.contains(['<', '>']) => true,
            _ => return Err(format_error!("Illegal method name \"{name}\"")),
        };
        ensure_format!(suits_name, "Method \"{name}\" has illegal signature \"{descriptor}\"");
        Ok(parsed)
    }

    pub fn method_type(self, descriptor: &str) -> Result<MethodDescriptor<'_>> {
        if let Some(parsed) = MethodDescriptor::parse(descriptor) {
            let mut parts = parsed.parameters().chain([parsed.return_descriptor()]);
            if parts.all(|part| self.names_legal_class(part)) {
                return Ok(parsed);
            }
        }
        Err(format_error!("Illegal method signature \"{descriptor}\""))
    }

    fn is_field_descriptor(self, text: &str) -> bool {
        descriptor::is_field_descriptor(text) && self.names_legal_class(text)
    }

    /// Whether the class in a well-formed descriptor, if there is one, has a legal name.
    fn names_legal_class(self, descriptor: &str) -> bool {
        descriptor::class_name(descriptor.trim_start_matches('[')).is_none_or(|name| self.is_class_name(name))
    }

    fn is_class_name(self, name: &str) -> bool {
        self.has_legal_start(name) && name.split('/').all(|part| self.is_name_part(part))
    }

    fn is_simple_name(self, name: &str) -> bool {
        self.has_legal_start(name) && self.is_name_part(name)
    }

    /// Before Java 5, a name could not start with a digit.
    fn has_legal_start(self, name: &str) -> bool {
        self.major >= 49 || !name.starts_with(|first: char| first.is_ascii_digit())
    }

    /// Before Java 5, names had to be Java identifiers. Outside ASCII that depends on the library's Unicode tables,
    /// so every such character is let through.
    fn is_name_part(self, part: &str) -> bool {
        let allowed = |byte: u8| match self.major {
            49.. => !matches!(byte, b'.' | b';' | b'[' | b'/'),
            _ => byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'$' | 0 | 0x80..),
        };
        !part.is_empty() && part.bytes().all(allowed)
    }
}

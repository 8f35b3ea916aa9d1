//! Field and method descriptors, taken apart without allocating.
//!
//! Only the shape is checked here. Whether the class names inside are legal is a format check.

/// The type of a field, an array element or a method's result, with all references alike.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[expect(missing_docs, reason = "the variants are Java's types")]
pub enum BasicType {
    Boolean,
    Byte,
    Char,
    Short,
    Int,
    Long,
    Float,
    Double,
    Reference,
    Void,
}

/// The type of a value in a frame, where everything narrower than `int` is an `int`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[expect(missing_docs, reason = "the variants are Java's types")]
pub enum Kind {
    Int,
    Long,
    Float,
    Double,
    Reference,
}

impl Kind {
    /// How many frame slots a value takes.
    pub fn slots(self) -> usize {
        if matches!(self, Self::Long | Self::Double) { 2 } else { 1 }
    }
}

impl BasicType {
    /// A primitive type's name in source code.
    pub fn keyword(self) -> Option<&'static str> {
        Some(match self {
            Self::Boolean => "boolean",
            Self::Byte => "byte",
            Self::Char => "char",
            Self::Short => "short",
            Self::Int => "int",
            Self::Long => "long",
            Self::Float => "float",
            Self::Double => "double",
            Self::Void => "void",
            Self::Reference => return None,
        })
    }

    /// The type that a descriptor starts with. What starts no primitive type is a reference.
    pub fn of(descriptor: &str) -> Self {
        match descriptor.as_bytes().first() {
            Some(b'Z') => Self::Boolean,
            Some(b'B') => Self::Byte,
            Some(b'C') => Self::Char,
            Some(b'S') => Self::Short,
            Some(b'I') => Self::Int,
            Some(b'J') => Self::Long,
            Some(b'F') => Self::Float,
            Some(b'D') => Self::Double,
            Some(b'V') => Self::Void,
            _ => Self::Reference,
        }
    }

    /// The character that starts this type's descriptor; `L` for a reference.
    pub fn letter(self) -> char {
        char::from(b"ZBCSIJFDLV"[self as usize])
    }

    /// The type that a value has in a frame; `None` for void.
    pub fn kind(self) -> Option<Kind> {
        match self {
            Self::Boolean | Self::Byte | Self::Char | Self::Short | Self::Int => Some(Kind::Int),
            Self::Long => Some(Kind::Long),
            Self::Float => Some(Kind::Float),
            Self::Double => Some(Kind::Double),
            Self::Reference => Some(Kind::Reference),
            Self::Void => None,
        }
    }

    /// How many frame slots a value takes; none for void.
    pub fn slots(self) -> usize {
        self.kind().map_or(0, Kind::slots)
    }
}

/// The most dimensions an array type may have.
pub const MAX_DIMENSIONS: usize = 255;

/// The number of leading `[`.
pub fn dimensions(descriptor: &str) -> usize {
    descriptor.bytes().take_while(|&byte| byte == b'[').count()
}

/// Whether `text` is exactly one field descriptor.
pub fn is_field_descriptor(text: &str) -> bool {
    field_length(text) == Some(text.len())
}

/// The class a field descriptor names, spelt as in the constant pool: `LA;` gives `A`, and an array gives itself.
/// `None` for a primitive type.
pub fn class_name(descriptor: &str) -> Option<&str> {
    if descriptor.starts_with('[') { Some(descriptor) } else { descriptor.strip_prefix('L')?.strip_suffix(';') }
}

/// The length of the field descriptor that `text` starts with.
fn field_length(text: &str) -> Option<usize> {
    let dimensions = dimensions(text);
    let element = match &text.as_bytes()[dimensions..] {
        [b'Z' | b'B' | b'C' | b'S' | b'I' | b'J' | b'F' | b'D', ..] => 1,
        [b'L', name @ ..] => {
            let name_length = name.iter().position(|&byte| byte == b';')?;
            if name_length == 0 {
                return None;
            }
            // The `L` and the `;` count too.
            name_length + 2
        }
        _ => return None,
    };
    (dimensions <= MAX_DIMENSIONS).then_some(dimensions + element)
}

/// A well-formed method descriptor.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MethodDescriptor<'a> {
    parameters: &'a str,
    result: &'a str,
    parameter_slots: usize,
}

impl<'a> MethodDescriptor<'a> {
    /// Takes a descriptor apart; `None` if it is malformed.
    pub fn parse(text: &'a str) -> Option<Self> {
        let inside = text.strip_prefix('(')?;
        // The iterator stops at the first thing that is no field descriptor, which must be the `)`.
        let mut unread = Parameters(inside);
        let parameter_slots = unread.by_ref().map(|parameter| BasicType::of(parameter).slots()).sum();
        let Parameters(rest) = unread;

        let parameters = &inside[..inside.len() - rest.len()];
        let result = rest.strip_prefix(')')?;
        if result != "V" && !is_field_descriptor(result) {
            return None;
        }
        Some(Self { parameters, result, parameter_slots })
    }

    /// The descriptor of each parameter, from the left.
    pub fn parameters(self) -> Parameters<'a> {
        Parameters(self.parameters)
    }

    /// The slots that the parameters take, not counting a receiver.
    pub fn parameter_slots(self) -> usize {
        self.parameter_slots
    }

    /// The descriptor of the result; `V` for none.
    pub fn return_descriptor(self) -> &'a str {
        self.result
    }

    /// The type of the result.
    pub fn return_type(self) -> BasicType {
        BasicType::of(self.result)
    }
}

/// The parameter descriptors of a method.
#[derive(Clone, Debug)]
pub struct Parameters<'a>(&'a str);

impl<'a> Iterator for Parameters<'a> {
    type Item = &'a str;

    fn next(&mut self) -> Option<&'a str> {
        let (first, rest) = self.0.split_at(field_length(self.0)?);
        self.0 = rest;
        Some(first)
    }
}

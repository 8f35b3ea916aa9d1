//! What a string concatenation is made of.

use atoll_classfile::descriptor::BasicType;

use crate::text::Text;

pub enum Part {
    Literal(Text),
    Argument(BasicType),
}

pub struct Recipe(pub Vec<Part>);

//! Tests of the crate through its public API. They need an installed JDK 17.

mod accessors;
mod assumptions;
mod blocks;
mod cases;
mod decoding;
mod exercise_class;
mod exercise_image;
mod format_rules;
mod frame_rules;
mod images;
mod instruction_rules;
mod jdk;
mod library;
mod limits;
mod linker;
mod mutation;
mod null_pointers;

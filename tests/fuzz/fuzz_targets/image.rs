//! Fuzzes the reader of `lib/modules`.

#![no_main]

#[path = "../../../vm/classfile/tests/classfile/exercise_image.rs"]
mod exercise_image;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let _ = exercise_image::run(bytes);
});

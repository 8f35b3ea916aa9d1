//! Fuzzes the parser, the format checks, the verifier and the flow analysis.

#![no_main]

#[path = "../../../vm/classfile/tests/classfile/exercise_class.rs"]
mod exercise_class;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let _ = exercise_class::run(bytes);
});

//! Fuzzes the boot loader's reader of jars.

#![no_main]

#[path = "../../../vm/runtime/src/library/jar.rs"]
mod jar;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let _ = jar::Jar::parse(bytes.to_vec().into()).and_then(|jar| jar.read("Hello.class"));
});

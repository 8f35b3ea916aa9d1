//! Fuzzes the boot loader's reader of jars.

#![no_main]

#[path = "../../../vm/jdk/src/classes/jar.rs"]
mod jar;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(jar) = jar::Jar::parse(bytes.to_vec().into()) {
        let _ = (jar.read("Hello.class"), jar.attribute("Class-Path"));
    }
});

//! Everything Atoll knows about the class file format.
//!
//! | Step | When | Needed for the JDK's own classes |
//! |---|---|---|
//! | [`ClassFile::parse`] | a class is defined | yes |
//! | [`check_format`] | a class is defined | no |
//! | [`verify`] | once per VM, before the class is first linked | no |
//! | [`Assumption::check`] | each time a loader links the class | no |
//! | [`flow::blocks`] | a method is translated | yes |
//!
//! [`image`] reads the JDK's `lib/modules`, and [`assembler`] writes small classes.
//! No input makes a reader in this crate panic, or take unbounded time or memory.

#![forbid(unsafe_code)]

pub mod access;
pub mod assembler;
mod budget;
pub mod bytecode;
mod class;
pub mod descriptor;
mod error;
pub mod flow;
mod format;
pub mod image;
mod modified_utf8;
mod null_pointer;
mod reader;
mod verifier;

pub use class::{
    Attributes, BootstrapMethod, ClassFile, Code, Constant, DynamicRef, EnclosingMethod, ExceptionHandler, Field,
    HandleKind, InnerClass, MemberRef, Method, MethodParameter, RecordComponent, Version,
};
pub use error::{ClassError, ErrorKind};
pub use format::check_format;
pub use null_pointer::explain_null_pointer;
pub use verifier::{Assumption, Fact, Hierarchy, verify};

//! Everything Atoll knows about the class file format.
//!
//! [`ClassFile::parse`] indexes a class, and [`flow`] finds a method's basic blocks and the slots that hold
//! references. [`image`] reads the JDK's `lib/modules`, and [`assembler`] writes small classes.
//! No input makes a reader in this crate panic.

#![forbid(unsafe_code)]

pub mod access;
pub mod assembler;
mod budget;
pub mod bytecode;
mod class;
pub mod descriptor;
mod error;
pub mod flow;
pub mod image;
mod modified_utf8;
mod reader;

pub use class::{
    Attributes, BootstrapMethod, ClassFile, Code, Constant, DynamicRef, EnclosingMethod, ExceptionHandler, Field,
    HandleKind, InnerClass, MemberRef, Method, MethodParameter, RecordComponent, Version,
};
pub use error::{ClassError, ErrorKind};

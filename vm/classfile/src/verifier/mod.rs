//! The bytecode verifier.
//!
//! One set of rules says what each instruction does to a frame of types ([`execute`]). Two drivers apply them:
//! [`check`] walks the code once against its stack maps, and [`infer`] works the frames out for classes that are too
//! old to have any.
//!
//! The verifier loads no classes, so its result holds for every loader. What depends on the class hierarchy is handed
//! back as [`Assumption`]s.

mod assumption;
mod check;
mod execute;
mod frame;
mod infer;
mod members;
mod operands;
mod relations;
mod stack_map;
mod types;

use std::sync::Arc;

pub use self::assumption::{Assumption, Fact, Hierarchy};
use self::relations::Relations;
use self::types::Types;
use crate::budget::Budget;
use crate::descriptor::MethodDescriptor;
use crate::error::{Result, verify_error};
use crate::{ClassFile, Code, Method, check_format};

/// Checks the class's format and proves its code type safe, provided that the assumptions returned all hold.
///
/// As on HotSpot, some things are left for the runtime to check:
///
/// - A value whose type is an interface may be any object, and likewise the elements of an array of interfaces.
/// - Types are compared by name, so linking must check that two loaders agree on the names in a descriptor.
/// - Any `int` may be stored, passed or returned as a `boolean`, `byte`, `char` or `short`.
/// - Monitors need not be exited in order, or at all.
///
/// Time is linear in the size of the class, plus a constant. A class that would need more is a `VerifyError`.
pub fn verify(class: &ClassFile) -> Result<Vec<Assumption>> {
    check_format(class)?;
    match class.version().major {
        ..50 => verify_with(class, Strategy::Infer),
        // Version 50 passes if either strategy accepts it. Inference goes first because it assumes no more than
        // checking would: a stack map that names the wrong superclass would come to light too late to fall back.
        50 => match verify_with(class, Strategy::Infer) {
            Ok(assumptions) => Ok(assumptions),
            Err(inference_error) => verify_with(class, Strategy::Check).map_err(|_| inference_error),
        },
        _ => verify_with(class, Strategy::Check),
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Strategy {
    Check,
    Infer,
}

fn verify_with(class: &ClassFile, strategy: Strategy) -> Result<Vec<Assumption>> {
    let mut types = Types::new(class)?;
    let mut relations = Relations::new(class, &mut types)?;
    let mut budget = Budget::for_class(class);
    for method in class.methods() {
        let Some(code) = method.code() else { continue };
        budget.release_memory();
        let label: Arc<str> = method.to_string().into();
        types.budget.allocate::<u8>(label.len())?;
        let mut verifier = Verifier {
            class,
            method,
            code,
            descriptor: method_descriptor(method.descriptor())?,
            label,
            strategy,
            bci: 0,
            types: &mut types,
            relations: &mut relations,
            budget: &mut budget,
        };
        let outcome = match strategy {
            Strategy::Check => verifier.check(),
            Strategy::Infer => verifier.infer(),
        };
        outcome.map_err(|error| error.within(format_args!("method {method}")))?;
    }
    Ok(relations.into_assumptions())
}

/// The verification of one method.
struct Verifier<'v, 'a> {
    class: &'a ClassFile,
    method: Method<'a>,
    code: Code<'a>,
    descriptor: MethodDescriptor<'a>,
    /// The method's full name and the instruction at hand, for the messages of assumptions.
    label: Arc<str>,
    bci: u32,
    strategy: Strategy,
    types: &'v mut Types,
    relations: &'v mut Relations<'a>,
    /// Pays for what lasts only as long as this method's verification.
    budget: &'v mut Budget,
}

fn method_descriptor(text: &str) -> Result<MethodDescriptor<'_>> {
    MethodDescriptor::parse(text).ok_or_else(|| verify_error!("Illegal method signature \"{text}\""))
}

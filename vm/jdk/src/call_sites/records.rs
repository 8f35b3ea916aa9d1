//! The `equals` and `hashCode` of records, linked by the VM as [lambdas](super::lambda) are.
//!
//! The library would build each from a dozen method handles, whose calls are all checked. This is plain bytecode,
//! which the compiler inlines.

use atoll_classfile::assembler::{Assembler, Body};
use atoll_classfile::bytecode::opcode::*;
use atoll_classfile::descriptor::{BasicType, Kind};
use atoll_classfile::{ClassFile, Constant, HandleKind, MemberRef, Version, access};
use atoll_core::class::MethodRef;
use atoll_core::library::Known;
use atoll_core::link::call_sites::resolve_type;
use atoll_core::link::resolve_field;
use atoll_core::thread::{Result, Thread};

use super::{FACTORY, bootstrap_name, class_for_site, host_file, implementing};

const BOOTSTRAP: (&str, &str, &str) = (
    "java/lang/runtime/ObjectMethods",
    "bootstrap",
    "(Ljava/lang/invoke/MethodHandles$Lookup;Ljava/lang/String;Ljava/lang/invoke/TypeDescriptor;\
     Ljava/lang/Class;Ljava/lang/String;[Ljava/lang/invoke/MethodHandle;)Ljava/lang/Object;",
);
const OBJECTS: &str = "java/util/Objects";

/// What a call site asks of `ObjectMethods.bootstrap`.
struct Site {
    record: &'static str,
    is_equals: bool,
    descriptor: &'static str,
    /// Each component's field, with its pool index.
    components: Vec<(u16, MemberRef<'static>)>,
}

impl Site {
    /// `None` unless the site is an `equals` or a `hashCode` over the fields of the class that it is in.
    fn of(file: &'static ClassFile, index: u16) -> Option<Self> {
        let Constant::InvokeDynamic(site) = file.constant(index)? else { return None };
        if bootstrap_name(file, site.bootstrap)? != BOOTSTRAP {
            return None;
        }

        let record = file.name();
        let is_equals = site.name == "equals" && site.descriptor == format!("(L{record};Ljava/lang/Object;)Z");
        let is_hash_code = site.name == "hashCode" && site.descriptor == format!("(L{record};)I");
        if !is_equals && !is_hash_code {
            return None;
        }

        // The arguments are the record's class, its components' names in one string, and a getter for each component.
        let mut arguments = file.bootstrap_method(site.bootstrap).arguments();
        if file.class_name(arguments.next()?)? != record {
            return None;
        }
        let Constant::String(_) = file.constant(arguments.next()?)? else { return None };
        let mut components = Vec::new();
        for getter in arguments {
            let Constant::MethodHandle { kind: HandleKind::GetField, reference } = file.constant(getter)? else {
                return None;
            };
            let field = file.member_ref(reference)?;
            if field.class != record {
                return None;
            }
            components.push((reference, field));
        }
        Some(Self { record, is_equals, descriptor: site.descriptor, components })
    }

    fn write(&self, known: &Known, name: &str) -> Option<Box<[u8]>> {
        let mut class = Assembler::new(access::FINAL | access::SUPER | access::SYNTHETIC, name, "java/lang/Object");
        // The last version that needs no stack maps for its branches.
        class.set_version(Version { major: 49, minor: 0 });
        let body = if self.is_equals { self.equals(known, &mut class) } else { self.hash_code(known, &mut class) };
        class.method(access::PRIVATE | access::STATIC | access::SYNTHETIC, FACTORY, self.descriptor, Some(&body), &[]);
        class.finish().ok()
    }

    /// Writes `hash = hash * 31 + hashCode(component)` for each component, from a hash of 0.
    fn hash_code(&self, known: &Known, class: &mut Assembler) -> Body {
        let mut body = Body::new(3, 1);
        body.op(ICONST_0);
        for (_, field) in &self.components {
            let (owner, operand) = operations_of(known, field);
            body.op(BIPUSH).op(31).op(IMUL).op(ALOAD_0);
            body.op_u16(GETFIELD, class.field_ref(self.record, field.name, field.descriptor));
            body.op_u16(INVOKESTATIC, class.method_ref(owner, "hashCode", &format!("({operand})I"))).op(IADD);
        }
        body.op(IRETURN);
        body
    }

    /// The components are compared from the last, as the library does.
    fn equals(&self, known: &Known, class: &mut Assembler) -> Body {
        // The branch skips five bytes: its own three, and the two instructions that return `result`.
        let return_unless = |body: &mut Body, branch, result| {
            body.op_u16(branch, 5).op(result).op(IRETURN);
        };
        let mut body = Body::new(4, 2);
        let record = class.class(self.record);

        // A record equals itself, and nothing of another class.
        return_unless(body.op(ALOAD_0).op(ALOAD_1), IF_ACMPNE, ICONST_1);
        return_unless(body.op(ALOAD_1).op_u16(INSTANCEOF, record), IFNE, ICONST_0);
        body.op(ALOAD_1).op_u16(CHECKCAST, record).op(ASTORE_1);

        for (_, field) in self.components.iter().rev() {
            let (owner, operand) = operations_of(known, field);
            let place = class.field_ref(self.record, field.name, field.descriptor);
            let (name, result, if_same) = if owner == OBJECTS { ("equals", 'Z', IFNE) } else { ("compare", 'I', IFEQ) };
            body.op(ALOAD_0).op_u16(GETFIELD, place).op(ALOAD_1).op_u16(GETFIELD, place);
            body.op_u16(INVOKESTATIC, class.method_ref(owner, name, &format!("({operand}{operand}){result}")));
            return_unless(&mut body, if_same, ICONST_0);
        }
        body.op(ICONST_1).return_value(Some(Kind::Int));
        body
    }
}

/// The class whose static methods hash and compare a field's values, and the type that they take.
fn operations_of(known: &Known, field: &MemberRef<'static>) -> (&'static str, &'static str) {
    match BasicType::of(field.descriptor) {
        BasicType::Reference => (OBJECTS, "Ljava/lang/Object;"),
        basic => (known.primitive(basic).boxed.name, field.descriptor),
    }
}

/// The method that does what the `invokedynamic` at `bci` asks, if that is a record's `equals` or `hashCode`.
pub fn link_record_method(thread: &mut Thread, method: MethodRef, bci: u32, index: u16) -> Result<Option<MethodRef>> {
    let host = method.class();
    let Some(site) = host_file(host).and_then(|file| Site::of(file, index)) else { return Ok(None) };
    for &(index, _) in &site.components {
        let (_, field) = resolve_field(thread, host, index)?;
        resolve_type(thread, host, field.descriptor)?;
        if field.is_static() || field.class() != host {
            return Ok(None);
        }
    }

    let class = class_for_site(method, bci, implementing(thread, None), |name| site.write(&thread.vm.known, name));
    Ok(class.and_then(|class| class.declared_method(FACTORY, site.descriptor)))
}

//! Writes the class for one lambda: its captured values, its factory, and the method that calls its body.
//!
//! In Java, a lambda that captures one value would read:
//!
//! ```java
//! final class Host$$Lambda$1 implements Interface {
//!     private final Captured arg$1;
//!     private Host$$Lambda$1(Captured value) { arg$1 = value; }
//!     private static Interface get$Lambda(Captured value) { return new Host$$Lambda$1(value); }
//!     public Result method(Object argument) { return target(arg$1, (Argument) argument); }
//! }
//! ```

use atoll_classfile::assembler::{Assembler, Body};
use atoll_classfile::bytecode::opcode::*;
use atoll_classfile::descriptor::{self, BasicType, MethodDescriptor};
use atoll_classfile::{HandleKind, MemberRef, access};
use atoll_core::class::ClassRef;
use atoll_core::library::Known;

use super::{FACTORY, Site};

const OBJECT: &str = "java/lang/Object";

pub(super) struct Writer<'a> {
    known: &'a Known,
    name: &'a str,
    class: Assembler,
}

fn constructor_descriptor(captured: &[&str]) -> String {
    format!("({})V", captured.concat())
}

/// Loads the locals from `first` on, whose descriptors are `types`. `after_each` gets each one's position in `types`,
/// while it is on top of the stack.
fn load_all(
    body: &mut Body,
    types: &[&str],
    first: u16,
    mut after_each: impl FnMut(&mut Body, usize) -> Option<()>,
) -> Option<()> {
    let mut local = first;
    for (index, descriptor) in types.iter().enumerate() {
        let basic = BasicType::of(descriptor);
        body.load(basic.kind()?, local);
        after_each(body, index)?;
        local += basic.slots() as u16;
    }
    Some(())
}

impl<'a> Writer<'a> {
    pub fn new(known: &'a Known, name: &'a str, site: &Site) -> Self {
        let mut class = Assembler::new(access::FINAL | access::SUPER | access::SYNTHETIC, name, OBJECT);
        class.interface(site.interface);
        Self { known, name, class }
    }

    /// `None` if the site's types do not fit together.
    pub fn write(mut self, site: &Site, named: ClassRef) -> Option<Box<[u8]>> {
        let captured: Vec<_> = MethodDescriptor::parse(site.factory)?.parameters().collect();
        let mut fields = Vec::new();
        for (number, descriptor) in (1..).zip(&captured) {
            let name = format!("arg${number}");
            self.class.field(access::PRIVATE | access::FINAL, &name, descriptor, &[]);
            fields.push(self.class.field_ref(self.name, &name, descriptor));
        }

        self.constructor(&captured, &fields)?;
        self.factory(site, &captured)?;
        self.forwarder(site, named, &captured, &fields)?;
        self.class.finish().ok()
    }

    fn constructor(&mut self, captured: &[&str], fields: &[u16]) -> Option<()> {
        let mut body = Body::new(3, 1 + 2 * captured.len() as u16);
        body.op(ALOAD_0).op_u16(INVOKESPECIAL, self.class.method_ref(OBJECT, "<init>", "()V"));

        // `this` is pushed ahead of each value. The one that follows the last value stays unused.
        body.op(ALOAD_0);
        load_all(&mut body, captured, 1, |body, index| {
            body.op_u16(PUTFIELD, fields[index]).op(ALOAD_0);
            Some(())
        })?;

        body.op(RETURN);
        self.class.method(access::PRIVATE, "<init>", &constructor_descriptor(captured), Some(&body), &[]);
        Some(())
    }

    /// A lambda that captures nothing is made once, by the class's initialiser, and so is immortal.
    fn factory(&mut self, site: &Site, captured: &[&str]) -> Option<()> {
        let slots = 2 * captured.len() as u16;
        let mut body = Body::new(2 + slots, slots);
        body.op_u16(NEW, self.class.class(self.name)).op(DUP);
        load_all(&mut body, captured, 0, |_, _| Some(()))?;
        body.op_u16(INVOKESPECIAL, self.class.method_ref(self.name, "<init>", &constructor_descriptor(captured)));

        if captured.is_empty() {
            // The code so far becomes the initialiser, and the factory only reads its result.
            let descriptor = format!("L{};", site.interface);
            self.class.field(access::PRIVATE | access::STATIC | access::FINAL, "INSTANCE", &descriptor, &[]);
            let instance = self.class.field_ref(self.name, "INSTANCE", &descriptor);
            body.op_u16(PUTSTATIC, instance).op(RETURN);
            self.class.method(access::STATIC, "<clinit>", "()V", Some(&body), &[]);

            body = Body::new(1, 0);
            body.op_u16(GETSTATIC, instance);
        }

        body.op(ARETURN);
        let flags = access::PRIVATE | access::STATIC | access::SYNTHETIC;
        self.class.method(flags, FACTORY, site.factory, Some(&body), &[]);
        Some(())
    }

    /// The interface's method, which passes the captured values and its own arguments to the target.
    fn forwarder(&mut self, site: &Site, named: ClassRef, captured: &[&str], fields: &[u16]) -> Option<()> {
        let declared = MethodDescriptor::parse(site.declared)?;
        let instantiated = MethodDescriptor::parse(site.instantiated)?;
        let target = MethodDescriptor::parse(site.target.descriptor)?;
        let owner = named.descriptor();
        let is_new = site.kind == HandleKind::NewInvokeSpecial;
        let has_receiver = !is_new && site.kind != HandleKind::InvokeStatic;

        // Each argument is converted from its erased type to its exact one, and then to the one that the target wants.
        let erased: Vec<_> = declared.parameters().collect();
        let exact: Vec<_> = instantiated.parameters().collect();
        let mut wanted: Vec<_> = target.parameters().collect();
        if has_receiver {
            wanted.insert(0, &owner);
        }
        if erased.len() != exact.len() || captured.len() + erased.len() != wanted.len() {
            return None;
        }

        let mut body = Body::new(4 + 2 * wanted.len() as u16, 1 + declared.parameter_slots() as u16);
        if is_new {
            body.op_u16(NEW, self.class.class(named.name)).op(DUP);
        }
        for ((&field, from), to) in fields.iter().zip(captured).zip(&wanted) {
            body.op(ALOAD_0).op_u16(GETFIELD, field);
            self.convert(&mut body, from, to)?;
        }
        load_all(&mut body, &erased, 1, |body, index| {
            self.convert(body, erased[index], exact[index])?;
            self.convert(body, exact[index], wanted[captured.len() + index])
        })?;
        self.call_target(&mut body, site, named, target.parameter_slots());

        if declared.return_type() != BasicType::Void {
            let result = if is_new { &owner } else { target.return_descriptor() };
            self.convert(&mut body, result, declared.return_descriptor())?;
        }
        body.return_value(declared.return_type().kind());
        self.class.method(access::PUBLIC, site.name, site.declared, Some(&body), &[]);
        Some(())
    }

    fn call_target(&mut self, body: &mut Body, site: &Site, named: ClassRef, slots: usize) {
        let MemberRef { class, name, descriptor, .. } = site.target;
        let target = if named.is_interface() {
            self.class.interface_method_ref(class, name, descriptor)
        } else {
            self.class.method_ref(class, name, descriptor)
        };
        match site.kind {
            HandleKind::InvokeStatic => body.op_u16(INVOKESTATIC, target),
            HandleKind::NewInvokeSpecial => body.op_u16(INVOKESPECIAL, target),
            _ if named.is_interface() => body.op_u16(INVOKEINTERFACE, target).op(slots as u8 + 1).op(0),
            _ => body.op_u16(INVOKEVIRTUAL, target),
        };
    }

    /// Casts, boxes, unboxes or widens the top value.
    fn convert(&mut self, body: &mut Body, from: &str, to: &str) -> Option<()> {
        match (BasicType::of(from), BasicType::of(to)) {
            _ if from == to => {}
            (BasicType::Void, _) => return None,
            (BasicType::Reference, BasicType::Reference) if to == "Ljava/lang/Object;" => {}
            (BasicType::Reference, BasicType::Reference) => {
                body.op_u16(CHECKCAST, self.class.class(descriptor::class_name(to).unwrap_or(to)));
            }
            (BasicType::Reference, wanted) => self.unbox(body, from, wanted)?,
            (given, BasicType::Reference) => self.box_as(body, given, to)?,
            (given, wanted) => widen(body, given, wanted)?,
        }
        Some(())
    }

    /// The primitive type that the class with this descriptor holds, if it is a box.
    fn boxed_type(&self, descriptor: &str) -> Option<BasicType> {
        self.known.boxed_type(descriptor::class_name(descriptor)?)
    }

    /// A value that is not declared as a box is cast to `Number`, or else to `Boolean` or `Character`.
    fn unbox(&mut self, body: &mut Body, from: &str, wanted: BasicType) -> Option<()> {
        let declared = self.boxed_type(from);
        let held = declared.unwrap_or(wanted);
        let is_number = declared.is_none() && !matches!(held, BasicType::Boolean | BasicType::Char);
        let primitive = self.known.primitive(held);
        let class = if is_number { "java/lang/Number" } else { primitive.boxed.name };
        let getter = format!("{}Value", primitive.class.name);

        body.op_u16(CHECKCAST, self.class.class(class));
        body.op_u16(INVOKEVIRTUAL, self.class.method_ref(class, &getter, &format!("(){}", held.letter())));
        widen(body, held, wanted)
    }

    /// The box is `to` if that is one, and otherwise the value's own.
    fn box_as(&mut self, body: &mut Body, given: BasicType, to: &str) -> Option<()> {
        let held = self.boxed_type(to).unwrap_or(given);
        let class = self.known.primitive(held).boxed;
        widen(body, given, held)?;

        let value_of = format!("({}){}", held.letter(), class.descriptor());
        body.op_u16(INVOKESTATIC, self.class.method_ref(class.name, "valueOf", &value_of));
        self.convert(body, &class.descriptor(), to)
    }
}

/// Widens the top value; `None` if `from` does not widen to `to`.
fn widen(body: &mut Body, from: BasicType, to: BasicType) -> Option<()> {
    use descriptor::Kind::{Double, Float, Int, Long};
    atoll_core::object::widen(0, from, to)?;
    body.op(match (from.kind()?, to.kind()?) {
        (Int, Long) => I2L,
        (Int, Float) => I2F,
        (Int, Double) => I2D,
        (Long, Float) => L2F,
        (Long, Double) => L2D,
        (Float, Double) => F2D,
        _ => NOP,
    });
    Some(())
}

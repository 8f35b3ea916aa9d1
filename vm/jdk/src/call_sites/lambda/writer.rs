//! Writes the class for one lambda: its captured values, its factory, and the method that calls its body.

use atoll_classfile::assembler::{Assembler, Body};
use atoll_classfile::bytecode::opcode::*;
use atoll_classfile::descriptor::{
    BasicType, MethodDescriptor, {self},
};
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

fn method_descriptor<'a>(parameters: impl IntoIterator<Item = &'a str>, result: &str) -> String {
    format!("({}){result}", parameters.into_iter().collect::<String>())
}

fn load_all(
    body: &mut Body,
    types: &[&str],
    first: u16,
    mut after_each: impl FnMut(&mut Body, usize) -> Option<()>,
) -> Option<()> {
    let mut local = first;
    for (index, basic) in types.iter().map(|descriptor| BasicType::of(descriptor)).enumerate() {
        after_each(body.load(basic.kind()?, local), index)?;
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
            self.class.field(access::PRIVATE | access::FINAL, &format!("arg${number}"), descriptor, &[]);
            fields.push(self.class.field_ref(self.name, &format!("arg${number}"), descriptor));
        }
        self.constructor(&captured, &fields)?;
        self.factory(site, &captured)?;
        self.forwarder(site, named, &captured, &fields)?;
        self.class.finish().ok()
    }

    fn constructor(&mut self, captured: &[&str], fields: &[u16]) -> Option<()> {
        let mut body = Body::new(3, 1 + 2 * captured.len() as u16);
        body.op(ALOAD_0).op_u16(INVOKESPECIAL, self.class.method_ref(OBJECT, "<init>", "()V")).op(ALOAD_0);
        load_all(&mut body, captured, 1, |body, index| {
            body.op_u16(PUTFIELD, fields[index]).op(ALOAD_0);
            Some(())
        })?;
        self.class.method(
            access::PRIVATE,
            "<init>",
            &method_descriptor(captured.iter().copied(), "V"),
            Some(body.op(RETURN)),
            &[],
        );
        Some(())
    }

    /// A lambda that captures nothing is made once, by the class's initialiser, and so is immortal.
    fn factory(&mut self, site: &Site, captured: &[&str]) -> Option<()> {
        let slots = 2 * captured.len() as u16;
        let mut body = Body::new(2 + slots, slots);
        body.op_u16(NEW, self.class.class(self.name)).op(DUP);
        load_all(&mut body, captured, 0, |_, _| Some(()))?;
        body.op_u16(
            INVOKESPECIAL,
            self.class.method_ref(self.name, "<init>", &method_descriptor(captured.iter().copied(), "V")),
        );
        if captured.is_empty() {
            let descriptor = format!("L{};", site.interface);
            self.class.field(access::PRIVATE | access::STATIC | access::FINAL, "INSTANCE", &descriptor, &[]);
            let instance = self.class.field_ref(self.name, "INSTANCE", &descriptor);
            self.class.method(
                access::STATIC,
                "<clinit>",
                "()V",
                Some(body.op_u16(PUTSTATIC, instance).op(RETURN)),
                &[],
            );
            body = Body::new(1, 0);
            body.op_u16(GETSTATIC, instance);
        }
        self.class.method(
            access::PRIVATE | access::STATIC | access::SYNTHETIC,
            FACTORY,
            site.factory,
            Some(body.op(ARETURN)),
            &[],
        );
        Some(())
    }

    /// The interface's method, which passes the captured values and its own arguments to the target.
    fn forwarder(&mut self, site: &Site, named: ClassRef, captured: &[&str], fields: &[u16]) -> Option<()> {
        let declared = MethodDescriptor::parse(site.declared)?;
        let instantiated = MethodDescriptor::parse(site.instantiated)?;
        let target = MethodDescriptor::parse(site.target.descriptor)?;
        let owner = named.descriptor();
        let is_new = site.kind == HandleKind::NewInvokeSpecial;
        let receiver = (!is_new && site.kind != HandleKind::InvokeStatic).then_some(owner.as_str());
        let wanted: Vec<_> = receiver.into_iter().chain(target.parameters()).collect();
        let (given, exact): (Vec<_>, Vec<_>) = (declared.parameters().collect(), instantiated.parameters().collect());
        if given.len() != exact.len() || captured.len() + given.len() != wanted.len() {
            return None;
        }
        let mut body = Body::new(4 + 2 * wanted.len() as u16, 1 + declared.parameter_slots() as u16);
        if is_new {
            body.op_u16(NEW, self.class.class(named.name)).op(DUP);
        }
        for ((&field, from), to) in fields.iter().zip(captured).zip(&wanted) {
            self.convert(body.op(ALOAD_0).op_u16(GETFIELD, field), from, to)?;
        }
        load_all(&mut body, &given, 1, |body, index| {
            self.convert(body, given[index], exact[index])?;
            self.convert(body, exact[index], wanted[captured.len() + index])
        })?;
        self.call_target(&mut body, site, named, target.parameter_slots());
        if declared.return_type() != BasicType::Void {
            self.convert(
                &mut body,
                if is_new { &owner } else { target.return_descriptor() },
                declared.return_descriptor(),
            )?;
        }
        self.class.method(
            access::PUBLIC,
            site.name,
            site.declared,
            Some(body.return_value(declared.return_type().kind())),
            &[],
        );
        Some(())
    }

    fn call_target(&mut self, body: &mut Body, site: &Site, named: ClassRef, slots: usize) {
        let MemberRef { class, name, descriptor, .. } = site.target;
        let refer = if named.is_interface() { Assembler::interface_method_ref } else { Assembler::method_ref };
        let target = refer(&mut self.class, class, name, descriptor);
        match site.kind {
            HandleKind::InvokeStatic => body.op_u16(INVOKESTATIC, target),
            HandleKind::NewInvokeSpecial => body.op_u16(INVOKESPECIAL, target),
            _ if named.is_interface() => body.op_u16(INVOKEINTERFACE, target).op(slots as u8 + 1).op(0),
            _ => body.op_u16(INVOKEVIRTUAL, target),
        };
    }

    /// Casts, boxes, unboxes or widens the top value.
    fn convert(&mut self, body: &mut Body, from: &str, to: &str) -> Option<()> {
        let boxed = |descriptor| self.known.boxed_type(descriptor::class_name(descriptor)?);
        match (BasicType::of(from), BasicType::of(to)) {
            _ if from == to => {}
            (BasicType::Void, _) => return None,
            (BasicType::Reference, BasicType::Reference) if to == "Ljava/lang/Object;" => {}
            (BasicType::Reference, BasicType::Reference) => {
                body.op_u16(CHECKCAST, self.class.class(descriptor::class_name(to).unwrap_or(to)));
            }
            (BasicType::Reference, wanted) => {
                let held = boxed(from).unwrap_or(wanted);
                let is_number = boxed(from).is_none() && !matches!(held, BasicType::Boolean | BasicType::Char);
                let primitive = self.known.primitive(held);
                let class = if is_number { "java/lang/Number" } else { primitive.boxed.name };
                let name = format!("{}Value", primitive.class.name);
                body.op_u16(CHECKCAST, self.class.class(class));
                body.op_u16(INVOKEVIRTUAL, self.class.method_ref(class, &name, &format!("(){}", held.letter())));
                widen(body, held, wanted)?;
            }
            (given, BasicType::Reference) => {
                let held = boxed(to).unwrap_or(given);
                let class = self.known.primitive(held).boxed;
                widen(body, given, held)?;
                body.op_u16(
                    INVOKESTATIC,
                    self.class.method_ref(class.name, "valueOf", &format!("({}){}", held.letter(), class.descriptor())),
                );
                self.convert(body, &class.descriptor(), to)?;
            }
            (given, wanted) => widen(body, given, wanted)?,
        }
        Some(())
    }
}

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

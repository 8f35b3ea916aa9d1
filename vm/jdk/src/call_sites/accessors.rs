//! Accessors for the methods and constructors that are often called by reflection.
//!
//! One small class is written for each, and shared like the class of a lambda. It serves the calls whose arguments have
//! exactly the declared types, and hands any other to a copy of the `Method` that still has the native accessor:
//!
//! ```java
//! final class Host$$Lambda$1 extends MethodAccessorImpl {
//!     private Method fallback;
//!     public Object invoke(Object receiver, Object[] arguments) {
//!         if (!(receiver instanceof Host && arguments.length == 1 && arguments[0] instanceof Integer)) {
//!             return fallback.invoke(receiver, arguments);
//!         }
//!         try {
//!             return ((Host) receiver).method((Integer) arguments[0]);
//!         } catch (Throwable thrown) {
//!             throw new InvocationTargetException(thrown);
//!         }
//!     }
//! }
//! ```

use atoll_classfile::assembler::{Assembler, Body};
use atoll_classfile::bytecode::opcode::*;
use atoll_classfile::descriptor::{self, BasicType, Kind};
use atoll_classfile::{ExceptionHandler, Version, access};
use atoll_core::class::{ClassRef, MethodRef, Supertypes};
use atoll_core::library::Known;
use atoll_core::thread::Thread;

use super::class_for_site;

/// What an accessor is kept under among its host's classes, in place of the offset of a call site.
const SITE: u32 = u32::MAX;
/// The last version whose code needs no stack maps.
const VERSION: Version = Version { major: 49, minor: 0 };
const WRAPPER: &str = "java/lang/reflect/InvocationTargetException";

/// The class of an accessor for `target`, whose one field is for the fallback. `None` if there can be none.
pub fn accessor_class(thread: &Thread, target: MethodRef, superclass: ClassRef) -> Option<ClassRef> {
    let host = target.class();
    // That version cannot call an interface's static or private methods.
    let is_new_kind = host.is_interface() && target.has(access::STATIC | access::PRIVATE);
    if host.is_hidden || target.polymorphic.is_some() || is_new_kind {
        return None;
    }
    let supertypes = Supertypes { superclass: Some(superclass), interfaces: Default::default() };
    class_for_site(target, SITE, supertypes, |name| {
        let class = Assembler::new(access::FINAL | access::SUPER | access::SYNTHETIC, name, superclass.name);
        Writer { known: &thread.vm.known, target, class, body: Body::default(), mismatches: Vec::new() }.write(name)
    })
}

struct Writer<'a> {
    known: &'a Known,
    target: MethodRef,
    class: Assembler,
    body: Body,
    /// The offsets of the branches to the fallback.
    mismatches: Vec<usize>,
}

impl Writer<'_> {
    fn write(mut self, name: &str) -> Option<Box<[u8]>> {
        let (reflected, method, descriptor, arguments) = if self.target.is_constructor() {
            ("java/lang/reflect/Constructor", "newInstance", "([Ljava/lang/Object;)Ljava/lang/Object;", 1)
        } else {
            ("java/lang/reflect/Method", "invoke", "(Ljava/lang/Object;[Ljava/lang/Object;)Ljava/lang/Object;", 2)
        };
        let field_type = format!("L{reflected};");
        self.class.set_version(VERSION);
        self.class.field(access::PRIVATE, "fallback", &field_type, &[]);
        self.body = Body::new(self.target.argument_slots + 4, arguments + 1);

        self.check_arguments(arguments);
        self.call(arguments);

        for branch in std::mem::take(&mut self.mismatches) {
            self.land(branch);
        }
        self.body.op(ALOAD_0).op_u16(GETFIELD, self.class.field_ref(name, "fallback", &field_type));
        for local in 1..=arguments {
            self.body.load(Kind::Reference, local);
        }
        self.body.op_u16(INVOKEVIRTUAL, self.class.method_ref(reflected, method, descriptor)).op(ARETURN);

        self.class.method(access::PUBLIC, method, descriptor, Some(&self.body), &[]);
        self.class.finish().ok()
    }

    /// Writes a branch whose destination is yet to come, and returns its offset.
    fn branch(&mut self, opcode: u8) -> usize {
        self.body.op_u16(opcode, 0);
        self.body.code.len() - 3
    }

    /// Has the branch at `offset` lead to the next instruction.
    fn land(&mut self, offset: usize) {
        let distance = (self.body.code.len() - offset) as u16;
        self.body.code[offset + 1..][..2].copy_from_slice(&distance.to_be_bytes());
    }

    fn fall_back_if(&mut self, opcode: u8) {
        let branch = self.branch(opcode);
        self.mismatches.push(branch);
    }

    fn has_receiver(&self) -> bool {
        !self.target.is_static() && !self.target.is_constructor()
    }

    /// The pool index of the class that the argument for a parameter must have.
    fn class_of(&mut self, parameter: &str) -> u16 {
        match BasicType::of(parameter) {
            BasicType::Reference => self.class.class(descriptor::class_name(parameter).unwrap_or(parameter)),
            basic => self.class.class(self.known.primitive(basic).boxed.name),
        }
    }

    fn load_argument(&mut self, arguments: u16, index: u16) {
        self.body.load(Kind::Reference, arguments).op_u16(SIPUSH, index).op(AALOAD);
    }

    /// `arguments` is the local that has the array.
    fn check_arguments(&mut self, arguments: u16) {
        if self.has_receiver() {
            self.body.op(ALOAD_1).op_u16(INSTANCEOF, self.class.class(self.target.class().name));
            self.fall_back_if(IFEQ);
        }

        // Null stands for no arguments.
        let count = self.target.signature().parameters().count() as u16;
        self.body.load(Kind::Reference, arguments);
        let if_null = self.branch(IFNULL);
        self.body.load(Kind::Reference, arguments).op(ARRAYLENGTH).op_u16(SIPUSH, count);
        self.fall_back_if(IF_ICMPNE);
        if count == 0 {
            self.land(if_null)
        } else {
            self.mismatches.push(if_null)
        }

        for (index, parameter) in (0..).zip(self.target.signature().parameters()) {
            let mut if_null = None;
            if BasicType::of(parameter) == BasicType::Reference {
                self.load_argument(arguments, index);
                if_null = Some(self.branch(IFNULL));
            }
            self.load_argument(arguments, index);
            let class = self.class_of(parameter);
            self.body.op_u16(INSTANCEOF, class);
            self.fall_back_if(IFEQ);
            if let Some(branch) = if_null {
                self.land(branch);
            }
        }
    }

    fn call(&mut self, arguments: u16) {
        let host = self.class.class(self.target.class().name);
        if self.target.is_constructor() {
            self.body.op_u16(NEW, host).op(DUP);
        } else if self.has_receiver() {
            self.body.op(ALOAD_1).op_u16(CHECKCAST, host);
        }
        for (index, parameter) in (0..).zip(self.target.signature().parameters()) {
            self.load_argument(arguments, index);
            let class = self.class_of(parameter);
            self.body.op_u16(CHECKCAST, class);
            if BasicType::of(parameter) != BasicType::Reference {
                let primitive = self.known.primitive(BasicType::of(parameter));
                let getter = format!("{}Value", primitive.class.name);
                self.body.op_u16(
                    INVOKEVIRTUAL,
                    self.class.method_ref(primitive.boxed.name, &getter, &format!("(){parameter}")),
                );
            }
        }

        let start = self.body.code.len() as u16;
        self.invoke();
        let end = self.body.code.len() as u16;
        self.return_result();

        self.body.handlers.push(ExceptionHandler { start, end, handler: self.body.code.len() as u16, catch_type: 0 });
        let constructor = self.class.method_ref(WRAPPER, "<init>", "(Ljava/lang/Throwable;)V");
        self.body
            .op_u16(NEW, self.class.class(WRAPPER))
            .op(DUP_X1)
            .op(SWAP)
            .op_u16(INVOKESPECIAL, constructor)
            .op(ATHROW);
    }

    fn invoke(&mut self) {
        let (target, host) = (self.target, self.target.class());
        if host.is_interface() {
            let method = self.class.interface_method_ref(host.name, target.name, target.descriptor);
            self.body.op_u16(INVOKEINTERFACE, method).op(target.argument_slots as u8).op(0);
            return;
        }
        let opcode = match (target.is_constructor(), target.is_static()) {
            (true, _) => INVOKESPECIAL,
            (_, true) => INVOKESTATIC,
            _ => INVOKEVIRTUAL,
        };
        self.body.op_u16(opcode, self.class.method_ref(host.name, target.name, target.descriptor));
    }

    fn return_result(&mut self) {
        match self.target.signature().return_type() {
            BasicType::Void if !self.target.is_constructor() => {
                self.body.op(ACONST_NULL);
            }
            BasicType::Void | BasicType::Reference => {}
            basic => {
                let boxed = self.known.primitive(basic).boxed;
                let value_of = format!("({}){}", basic.letter(), boxed.descriptor());
                self.body.op_u16(INVOKESTATIC, self.class.method_ref(boxed.name, "valueOf", &value_of));
            }
        }
        self.body.op(ARETURN);
    }
}

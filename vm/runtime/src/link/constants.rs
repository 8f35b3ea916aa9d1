//! Constants and call sites that are objects. The library's `java.lang.invoke` links them, and each
//! isolate keeps the results in an array for each class.

use atoll_classfile::descriptor::{BasicType, MethodDescriptor};
use atoll_classfile::{Constant, DynamicRef, HandleKind};
use atoll_memory_areas::Ref;

use super::resolve::CALL_SITE_KEYS;
use crate::class::{ClassRef, MethodRef};
use crate::loaders::slots::Slot;
use crate::thread::{Result, Thread, Value};

const LINKER: &str = "java/lang/invoke/MethodHandleNatives";

impl Thread {
    fn constants(&mut self, host: ClassRef) -> Result<Ref> {
        if Slot::Constants.get(&self.range, host.id).is_null() {
            let mirror = self.mirror(host)?;
            let array = self
                .lastingly(|thread| thread.new_array(thread.vm.known.object, host.constant_slots().count() as usize))?;
            if Slot::Constants.get(&self.range, host.id).is_null() {
                self.set_reference_at(mirror, self.vm.known.class_constants, array)?;
                Slot::Constants.set(&self.range, host.id, array);
            }
        }
        Ok(Slot::Constants.get(&self.range, host.id))
    }

    /// The value of any loadable constant, as a register.
    pub fn load_constant(&mut self, host: ClassRef, index: u16) -> Result<u64> {
        Ok(self.constant(host, index)?.0)
    }

    fn constant(&mut self, host: ClassRef, index: u16) -> Result<(u64, BasicType)> {
        let reference = |object: Ref| (object.to_register(), BasicType::Reference);
        match host.file().and_then(|file| file.constant(index)) {
            Some(Constant::Integer(value)) => Ok((value.to_register(), BasicType::Int)),
            Some(Constant::Float(value)) => Ok((value.to_register(), BasicType::Float)),
            Some(Constant::Long(value)) => Ok((value.to_register(), BasicType::Long)),
            Some(Constant::Double(value)) => Ok((value.to_register(), BasicType::Double)),
            Some(Constant::Class(_)) => {
                self.resolve_class(host, index).and_then(|class| self.mirror(class)).map(reference)
            }
            Some(constant @ Constant::Dynamic(dynamic))
                if BasicType::of(dynamic.descriptor) != BasicType::Reference =>
            {
                let object = self.cached_constant(host, index, constant)?;
                let basic = BasicType::of(dynamic.descriptor);
                self.unboxed(object, basic)
                    .map(|bits| (bits, basic))
                    .ok_or_else(|| self.throw_bad_constant(host, index))
            }
            Some(
                constant @ (Constant::String(_)
                | Constant::MethodType(_)
                | Constant::MethodHandle { .. }
                | Constant::Dynamic(_)),
            ) => self.cached_constant(host, index, constant).map(reference),
            _ => Err(self.throw_bad_constant(host, index)),
        }
    }

    fn cached_constant(&mut self, host: ClassRef, index: u16, constant: Constant<'static>) -> Result<Ref> {
        let constants = self.constants(host)?;
        let slot = host.constant_slots().of_constant(index) as i32;
        if self.get_element(constants, slot)?.is_null() {
            let made = self.lastingly(|thread| {
                thread.resolving(host, index.into(), |thread| thread.make_constant(host, index, constant))
            })?;
            // The first thread to finish wins. The array itself stands for null.
            if self.get_element(constants, slot)?.is_null() {
                self.set_element(constants, slot, made.non_null().unwrap_or(constants))?;
            }
        }
        self.get_element(constants, slot).map(|object| if object == constants { Ref::NULL } else { object })
    }

    fn make_constant(&mut self, host: ClassRef, index: u16, constant: Constant<'static>) -> Result<Ref> {
        match (constant, host.file()) {
            (Constant::String(text), Some(file)) => self.intern(&file.utf16(text).into_iter().collect()),
            (Constant::MethodType(descriptor), _) => self.method_type(host, descriptor),
            (Constant::MethodHandle { kind, reference }, _) => self.method_handle(host, kind, reference),
            (Constant::Dynamic(dynamic), _) => self.bootstrap(host, index, dynamic, None),
            _ => Err(self.throw_bad_constant(host, index)),
        }
    }

    /// The `MethodType` of a method descriptor, or the `Class` of a field descriptor.
    fn method_type(&mut self, host: ClassRef, descriptor: &str) -> Result<Ref> {
        let mirror = |thread: &mut Self, descriptor| {
            let class = thread.resolve_type(host, descriptor)?;
            thread.mirror(class)
        };
        let Some(signature) = MethodDescriptor::parse(descriptor) else { return mirror(self, descriptor) };
        let parameters = self.array_from(self.vm.known.class, signature.parameters(), mirror)?;
        let result = mirror(self, signature.return_descriptor())?;
        self.call_static(
            LINKER,
            "findMethodHandleType(Ljava/lang/Class;[Ljava/lang/Class;)Ljava/lang/invoke/MethodType;",
            (result, parameters),
        )
    }

    /// The arguments that the library takes to link a member: caller, kind, class, name and type.
    fn member_arguments(&mut self, host: ClassRef, kind: HandleKind, index: u16) -> Result<(Ref, i32, Ref, Ref, Ref)> {
        let (named, member) = self.member_ref(host, index)?;
        Ok((
            self.mirror(host)?,
            kind as i32,
            self.mirror(named)?,
            self.intern_str(member.name)?,
            self.method_type(host, member.descriptor)?,
        ))
    }

    fn method_handle(&mut self, host: ClassRef, kind: HandleKind, index: u16) -> Result<Ref> {
        // The library would turn some of a method's linkage errors into others, and miss some.
        if kind as u8 >= HandleKind::InvokeVirtual as u8 {
            let (_, method) = self.resolve_method(host, index)?;
            self.check_static(method, kind == HandleKind::InvokeStatic)?;
        } else {
            // A missing field is reported before its type is looked for.
            let (named, field) = self.member_ref(host, index)?;
            if named.find_field(field.name, field.descriptor).is_none() {
                return Err(self.throw("java/lang/NoSuchFieldError", field.name));
            }
        }
        let arguments = self.member_arguments(host, kind, index)?;
        let link = self.linker_method("linkMethodHandleConstant")?;
        self.call(link, None, arguments)
    }

    fn linker_method(&mut self, name: &str) -> Result<MethodRef> {
        let method = self.initialized(LINKER)?.methods.iter().find(|method| method.name == name);
        method.ok_or_else(|| self.throw("java/lang/NoSuchMethodError", format!("{LINKER}.{name}")))
    }

    /// Has the library run a bootstrap method: for a call site if there is a box for its `appendix`.
    fn bootstrap(&mut self, host: ClassRef, index: u16, dynamic: DynamicRef<'_>, appendix: Option<Ref>) -> Result<Ref> {
        self.check_native_stack()?;
        let method = host
            .file()
            .map(|file| file.bootstrap_method(dynamic.bootstrap))
            .ok_or_else(|| self.throw_bad_constant(host, index))?;
        let object =
            |thread: &mut Self, index| thread.constant(host, index).and_then(|(bits, basic)| thread.boxed(bits, basic));
        let caller = self.mirror(host)?;
        let handle = object(self, method.handle)?;
        let name = self.intern_str(dynamic.name)?;
        let kind = self.method_type(host, dynamic.descriptor)?;
        let statics = self.array_from(self.vm.known.object, method.arguments(), object)?;
        let link = self.linker_method(if appendix.is_some() { "linkCallSite" } else { "linkDynamicConstant" })?;
        let rest = [handle, name, kind, statics].into_iter().chain(appendix).map(Ref::to_register);
        let arguments: Vec<_> = [caller.to_register(), index.into()].into_iter().chain(rest).collect();
        self.call(link, None, arguments.as_slice())
    }

    /// The invoker and the appendix of the running call, whose constant slots start at `slot`.
    pub fn link_call(&mut self, slot: u32) -> Result<(Ref, Ref)> {
        let host = self.stack.running().method().class();
        let constants = self.constants(host)?;
        let first = slot as i32;
        if self.get_element(constants, first)?.is_null() {
            let index = self.pool_index()?;
            let link = |thread: &mut Self| {
                thread.resolving(host, CALL_SITE_KEYS + slot, |thread| thread.ask_for_invoker(host, index))
            };
            let (invoker, appendix) = self.lastingly(link)?;
            if self.get_element(constants, first)?.is_null() {
                self.set_element(constants, first + 1, appendix)?;
                self.set_element(constants, first, invoker)?;
            }
        }
        Ok((self.get_element(constants, first)?, self.get_element(constants, first + 1)?))
    }

    fn ask_for_invoker(&mut self, host: ClassRef, index: u16) -> Result<(Ref, Ref)> {
        let appendix = self.new_object_array(&[Ref::NULL])?;
        let invoker = if let Some(Constant::InvokeDynamic(dynamic)) = host.file().and_then(|file| file.constant(index))
        {
            self.bootstrap(host, index, dynamic, Some(appendix))?
        } else {
            let (caller, kind, class, name, method_type) =
                self.member_arguments(host, HandleKind::InvokeVirtual, index)?;
            let link = self.linker_method("linkMethod")?;
            self.call(link, None, (caller, kind, class, name, method_type, appendix))?
        };
        Ok((invoker, self.get_element(appendix, 0)?))
    }
}

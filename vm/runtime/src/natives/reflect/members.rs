//! The reflective objects for a class's fields, methods, constructors and record components.

use atoll_classfile::{Attributes, ClassFile, access};
use atoll_memory_areas::Ref;

use crate::class::{ClassRef, FieldRef, MethodRef, Origin};
use crate::natives::Registry;
use crate::thread::{Result, Thread};

const FIELD: &str = "java/lang/reflect/Field";
const METHOD: &str = "java/lang/reflect/Method";
const CONSTRUCTOR: &str = "java/lang/reflect/Constructor";
/// The flags that reflection reports.
const FIELD_MODIFIERS: u16 = 0x50df;
const METHOD_MODIFIERS: u16 = 0x1dff;

pub fn register(registry: &mut Registry) {
    registry
        .class("java/lang/Class")
        .add("getDeclaredFields0", declared_fields)
        .add("getDeclaredMethods0", |thread: &mut Thread, this: Ref, public: bool| {
            declared_methods(thread, this, public, METHOD)
        })
        .add("getDeclaredConstructors0", |thread: &mut Thread, this: Ref, public: bool| {
            declared_methods(thread, this, public, CONSTRUCTOR)
        })
        .on_class("getRecordComponents0", record_components);
    registry.class("java/lang/reflect/Executable").add("getParameters0", parameters).add(
        "getTypeAnnotationBytes0",
        |thread: &mut Thread, this: Ref| {
            thread
                .reflected_method(this)
                .and_then(|method| thread.new_optional_bytes(method.info().attributes().type_annotations()))
        },
    );
    registry.class(FIELD).add("getTypeAnnotationBytes0", |thread: &mut Thread, this: Ref| {
        thread
            .reflected_field(this)
            .and_then(|field| thread.new_optional_bytes(attributes_of(field).and_then(Attributes::type_annotations)))
    });
}

impl Thread {
    /// The class and the position of the member that a reflective object stands for.
    fn reflected(&mut self, object: Ref) -> Result<(ClassRef, usize)> {
        Ok((
            self.field(object, "clazz").and_then(|mirror| self.class_in(mirror))?,
            self.field::<u32>(object, "slot")? as usize,
        ))
    }

    pub fn reflected_method(&mut self, executable: Ref) -> Result<MethodRef> {
        let (class, slot) = self.reflected(executable)?;
        class.methods.get(slot).ok_or_else(|| self.throw("java/lang/InternalError", "the object stands for no method"))
    }

    pub fn reflected_field(&mut self, field: Ref) -> Result<FieldRef> {
        let (class, slot) = self.reflected(field)?;
        class
            .fields
            .get(slot)
            .filter(|field| !field.is_injected)
            .ok_or_else(|| self.throw("java/lang/InternalError", "the object stands for no field"))
    }

    fn set_class_field(&mut self, object: Ref, name: &str, class: ClassRef) -> Result<()> {
        self.mirror(class).and_then(|mirror| self.set_field(object, name, mirror))
    }

    fn set_bytes_field(&mut self, object: Ref, name: &str, bytes: Option<&[u8]>) -> Result<()> {
        self.new_optional_bytes(bytes).and_then(|bytes| self.set_field(object, name, bytes))
    }

    /// A new instance of the reflective class `sort`, with what all of them have.
    fn new_member(
        &mut self,
        sort: &str,
        owner: ClassRef,
        name: Option<&str>,
        attributes: Option<Attributes<'_>>,
    ) -> Result<Ref> {
        let object = self.initialized(sort).and_then(|class| self.allocate(class))?;
        self.set_class_field(object, "clazz", owner)?;
        if let Some(name) = self.intern_optional(name)? {
            self.set_field(object, "name", name)?;
        }
        self.intern_optional(attributes.and_then(Attributes::signature))
            .and_then(|it| self.set_field(object, "signature", it))?;
        self.set_bytes_field(object, "annotations", attributes.and_then(Attributes::annotations)).map(|()| object)
    }

    pub(super) fn reflect_field(&mut self, field: FieldRef) -> Result<Ref> {
        let object = self.new_member(FIELD, field.class(), Some(field.name), attributes_of(field))?;
        self.type_in(field.class(), field.descriptor).and_then(|class| self.set_class_field(object, "type", class))?;
        self.set_field(object, "modifiers", u32::from(field.flags & FIELD_MODIFIERS))?;
        self.set_field(object, "trustedFinal", is_trusted_final(field))?;
        self.set_field(object, "slot", u32::from(field.index)).map(|()| object)
    }

    pub(super) fn reflect_method(&mut self, method: MethodRef) -> Result<Ref> {
        let owner = method.class();
        let info = method.info();
        let signature = method.signature();
        let (sort, name) = if method.is_constructor() { (CONSTRUCTOR, None) } else { (METHOD, Some(method.name)) };
        let object = self.new_member(sort, owner, name, Some(info.attributes()))?;
        let parameters =
            signature.parameters().map(|descriptor| self.type_in(owner, descriptor)).collect::<Result<Vec<_>>>()?;
        let exceptions = info.exceptions().map(|name| self.resolve_from(owner, name)).collect::<Result<Vec<_>>>()?;
        for (field, classes) in [("parameterTypes", parameters), ("exceptionTypes", exceptions)] {
            self.new_class_array(classes).and_then(|array| self.set_field(object, field, array))?;
        }
        self.set_bytes_field(object, "parameterAnnotations", info.parameter_annotations())?;
        if !method.is_constructor() {
            self.type_in(owner, signature.return_descriptor())
                .and_then(|class| self.set_class_field(object, "returnType", class))?;
            self.set_bytes_field(object, "annotationDefault", info.annotation_default())?;
        }
        self.set_field(object, "modifiers", u32::from(method.flags & METHOD_MODIFIERS))?;
        self.set_field(object, "slot", u32::from(method.index)).map(|()| object)
    }
}

/// Whether not even reflection may change a field.
pub fn is_trusted_final(field: FieldRef) -> bool {
    field.has(access::FINAL) && (field.is_static() || field.class().is_hidden || field.class().is_record())
}

fn attributes_of(field: FieldRef) -> Option<Attributes<'static>> {
    field.class().file().map(|file| file.field(field.index.into()).attributes())
}

fn linked_class(thread: &mut Thread, mirror: Ref) -> Result<ClassRef> {
    thread.class_in(mirror).and_then(|class| thread.verify(class).map(|()| class))
}

/// The static members of a lambda's class are the VM's own. Libraries that inspect lambdas expect none.
fn is_scaffolding(class: ClassRef, flags: u16) -> bool {
    matches!(class.origin, Origin::Lambda(_)) && flags & access::STATIC != 0
}

fn declared_fields(thread: &mut Thread, this: Ref, only_public: bool) -> Result<Ref> {
    let class = linked_class(thread, this)?;
    let sort = thread.library_class(FIELD)?;
    let fields = class.fields.iter().filter(|field| !field.is_injected && (!only_public || field.has(access::PUBLIC)));
    thread.array_from(sort, fields.filter(|field| !is_scaffolding(class, field.flags)), Thread::reflect_field)
}

fn declared_methods(thread: &mut Thread, this: Ref, only_public: bool, sort: &str) -> Result<Ref> {
    let class = linked_class(thread, this)?;
    let element = thread.library_class(sort)?;
    let methods = class
        .methods
        .iter()
        .filter(|method| method.is_constructor() == (sort == CONSTRUCTOR) && method.name != "<clinit>");
    thread.array_from(
        element,
        methods
            .filter(|method| !only_public || method.has(access::PUBLIC))
            .filter(|it| !is_scaffolding(class, it.flags)),
        Thread::reflect_method,
    )
}

fn record_components(thread: &mut Thread, class: ClassRef) -> Result<Option<Ref>> {
    const COMPONENT: &str = "java/lang/reflect/RecordComponent";
    let Some(components) = class.file().and_then(ClassFile::record_components) else { return Ok(None) };
    let element = thread.library_class(COMPONENT)?;
    let array = thread.array_from(element, components, |thread, component| {
        let object = thread.new_member(COMPONENT, class, Some(component.name()), Some(component.attributes()))?;
        thread
            .type_in(class, component.descriptor())
            .and_then(|class| thread.set_class_field(object, "type", class))?;
        let accessor = class.declared_method(component.name(), &format!("(){}", component.descriptor()));
        accessor
            .map(|it| thread.reflect_method(it))
            .transpose()
            .and_then(|it| thread.set_field(object, "accessor", it))?;
        thread.set_bytes_field(object, "typeAnnotations", component.attributes().type_annotations()).map(|()| object)
    });
    array.map(Some)
}

fn parameters(thread: &mut Thread, this: Ref) -> Result<Option<Ref>> {
    const PARAMETER: &str = "java/lang/reflect/Parameter";
    let Some(parameters) = thread.reflected_method(this)?.info().parameters() else { return Ok(None) };
    let element = thread.library_class(PARAMETER)?;
    let array = thread.array_from(element, (0..).zip(parameters), |thread, (index, parameter): (i32, _)| {
        // The library reports this as a `MalformedParametersException`. Only index 0 stands for no name.
        if parameter.name.is_none() && parameter.name_index != 0 {
            return Err(thread.throw("java/lang/IllegalArgumentException", "Wrong type at constant pool index"));
        }
        let name = thread.intern_optional(parameter.name)?;
        let descriptor = "(Ljava/lang/String;ILjava/lang/reflect/Executable;I)V";
        thread.construct(PARAMETER, descriptor, (name, i32::from(parameter.flags), this, index))
    });
    array.map(Some)
}

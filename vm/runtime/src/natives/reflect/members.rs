//! The reflective objects for a class's fields, methods, constructors and record components.

use atoll_classfile::{Attributes, ClassFile, access};
use atoll_memory_areas::Ref;

use crate::class::{ClassRef, FieldRef, MethodRef, Origin};
use crate::link;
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
            reflected_method(thread, this)
                .and_then(|method| thread.new_optional_bytes(method.info().attributes().type_annotations()))
        },
    );
    registry.class(FIELD).add("getTypeAnnotationBytes0", |thread: &mut Thread, this: Ref| {
        reflected_field(thread, this)
            .and_then(|field| thread.new_optional_bytes(attributes_of(field).and_then(Attributes::type_annotations)))
    });
}

/// The class and the position of the member that a reflective object stands for.
fn reflected_slot(thread: &mut Thread, object: Ref) -> Result<(ClassRef, usize)> {
    Ok((
        thread.field(object, "clazz").and_then(|mirror| link::class_in(thread, mirror))?,
        thread.field::<u32>(object, "slot")? as usize,
    ))
}

pub fn reflected_method(thread: &mut Thread, executable: Ref) -> Result<MethodRef> {
    let (class, slot) = reflected_slot(thread, executable)?;
    class.methods.get(slot).ok_or_else(|| thread.throw("java/lang/InternalError", "the object stands for no method"))
}

pub fn reflected_field(thread: &mut Thread, field: Ref) -> Result<FieldRef> {
    let (class, slot) = reflected_slot(thread, field)?;
    class
        .fields
        .get(slot)
        .filter(|field| !field.is_injected)
        .ok_or_else(|| thread.throw("java/lang/InternalError", "the object stands for no field"))
}

fn set_class_field(thread: &mut Thread, object: Ref, name: &str, class: ClassRef) -> Result<()> {
    link::mirror_of(thread, class).and_then(|mirror| thread.set_field(object, name, mirror))
}

fn set_bytes_field(thread: &mut Thread, object: Ref, name: &str, bytes: Option<&[u8]>) -> Result<()> {
    thread.new_optional_bytes(bytes).and_then(|bytes| thread.set_field(object, name, bytes))
}

/// A new instance of the reflective class `sort`, with what all of them have.
fn new_member(
    thread: &mut Thread,
    sort: &str,
    owner: ClassRef,
    name: Option<&str>,
    attributes: Option<Attributes<'_>>,
) -> Result<Ref> {
    let object = thread.initialized(sort).and_then(|class| thread.allocate(class))?;
    set_class_field(thread, object, "clazz", owner)?;
    if let Some(name) = thread.intern_optional(name)? {
        thread.set_field(object, "name", name)?;
    }
    thread
        .intern_optional(attributes.and_then(Attributes::signature))
        .and_then(|it| thread.set_field(object, "signature", it))?;
    set_bytes_field(thread, object, "annotations", attributes.and_then(Attributes::annotations)).map(|()| object)
}

pub(super) fn reflect_field(thread: &mut Thread, field: FieldRef) -> Result<Ref> {
    let object = new_member(thread, FIELD, field.class(), Some(field.name), attributes_of(field))?;
    link::type_in(thread, field.class(), field.descriptor)
        .and_then(|class| set_class_field(thread, object, "type", class))?;
    thread.set_field(object, "modifiers", u32::from(field.flags & FIELD_MODIFIERS))?;
    thread.set_field(object, "trustedFinal", is_trusted_final(field))?;
    thread.set_field(object, "slot", u32::from(field.index)).map(|()| object)
}

pub(super) fn reflect_method(thread: &mut Thread, method: MethodRef) -> Result<Ref> {
    let owner = method.class();
    let info = method.info();
    let signature = method.signature();
    let (sort, name) = if method.is_constructor() { (CONSTRUCTOR, None) } else { (METHOD, Some(method.name)) };
    let object = new_member(thread, sort, owner, name, Some(info.attributes()))?;
    let parameters = signature
        .parameters()
        .map(|descriptor| link::type_in(thread, owner, descriptor))
        .collect::<Result<Vec<_>>>()?;
    let exceptions =
        info.exceptions().map(|name| link::resolve_from(thread, owner, name)).collect::<Result<Vec<_>>>()?;
    for (field, classes) in [("parameterTypes", parameters), ("exceptionTypes", exceptions)] {
        link::new_class_array(thread, classes).and_then(|array| thread.set_field(object, field, array))?;
    }
    set_bytes_field(thread, object, "parameterAnnotations", info.parameter_annotations())?;
    if !method.is_constructor() {
        link::type_in(thread, owner, signature.return_descriptor())
            .and_then(|class| set_class_field(thread, object, "returnType", class))?;
        set_bytes_field(thread, object, "annotationDefault", info.annotation_default())?;
    }
    thread.set_field(object, "modifiers", u32::from(method.flags & METHOD_MODIFIERS))?;
    thread.set_field(object, "slot", u32::from(method.index)).map(|()| object)
}

/// Whether not even reflection may change a field.
pub fn is_trusted_final(field: FieldRef) -> bool {
    field.has(access::FINAL) && (field.is_static() || field.class().is_hidden || field.class().is_record())
}

fn attributes_of(field: FieldRef) -> Option<Attributes<'static>> {
    field.class().file().map(|file| file.field(field.index.into()).attributes())
}

fn linked_class(thread: &mut Thread, mirror: Ref) -> Result<ClassRef> {
    link::class_in(thread, mirror).and_then(|class| link::verify(thread, class).map(|()| class))
}

/// The static members of a lambda's class are the VM's own. Libraries that inspect lambdas expect none.
fn is_scaffolding(class: ClassRef, flags: u16) -> bool {
    matches!(class.origin, Origin::Lambda(_)) && flags & access::STATIC != 0
}

fn declared_fields(thread: &mut Thread, this: Ref, only_public: bool) -> Result<Ref> {
    let class = linked_class(thread, this)?;
    let sort = link::library_class(thread, FIELD)?;
    let fields = class.fields.iter().filter(|field| !field.is_injected && (!only_public || field.has(access::PUBLIC)));
    thread.array_from(sort, fields.filter(|field| !is_scaffolding(class, field.flags)), reflect_field)
}

fn declared_methods(thread: &mut Thread, this: Ref, only_public: bool, sort: &str) -> Result<Ref> {
    let class = linked_class(thread, this)?;
    let element = link::library_class(thread, sort)?;
    let methods = class
        .methods
        .iter()
        .filter(|method| method.is_constructor() == (sort == CONSTRUCTOR) && method.name != "<clinit>");
    thread.array_from(
        element,
        methods
            .filter(|method| !only_public || method.has(access::PUBLIC))
            .filter(|it| !is_scaffolding(class, it.flags)),
        reflect_method,
    )
}

fn record_components(thread: &mut Thread, class: ClassRef) -> Result<Option<Ref>> {
    const COMPONENT: &str = "java/lang/reflect/RecordComponent";
    let Some(components) = class.file().and_then(ClassFile::record_components) else { return Ok(None) };
    let element = link::library_class(thread, COMPONENT)?;
    let array = thread.array_from(element, components, |thread, component| {
        let object = new_member(thread, COMPONENT, class, Some(component.name()), Some(component.attributes()))?;
        link::type_in(thread, class, component.descriptor())
            .and_then(|class| set_class_field(thread, object, "type", class))?;
        let accessor = class.declared_method(component.name(), &format!("(){}", component.descriptor()));
        accessor
            .map(|it| reflect_method(thread, it))
            .transpose()
            .and_then(|it| thread.set_field(object, "accessor", it))?;
        set_bytes_field(thread, object, "typeAnnotations", component.attributes().type_annotations()).map(|()| object)
    });
    array.map(Some)
}

fn parameters(thread: &mut Thread, this: Ref) -> Result<Option<Ref>> {
    const PARAMETER: &str = "java/lang/reflect/Parameter";
    let Some(parameters) = reflected_method(thread, this)?.info().parameters() else { return Ok(None) };
    let element = link::library_class(thread, PARAMETER)?;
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

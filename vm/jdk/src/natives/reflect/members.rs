//! The reflective objects for a class's fields, methods, constructors and record components.

use atoll_classfile::{Attributes, ClassFile, access};
use atoll_core::binding::{Field, LibraryClass};
use atoll_core::class::{ClassRef, FieldRef, MethodRef, Origin};
use atoll_core::link;
use atoll_core::thread::{Result, Thread, Value};
use atoll_memory_areas::Ref;

use crate::java;
use crate::natives::Registry;

/// The flags that reflection reports.
const FIELD_MODIFIERS: u16 = 0x50df;
const METHOD_MODIFIERS: u16 = 0x1dff;

/// The fields that `Method` and `Constructor` both declare, each for itself.
struct Executable {
    class: LibraryClass,
    declaring_class: Field<Ref>,
    slot: Field<i32>,
    modifiers: Field<i32>,
    signature: Field<Ref>,
    annotations: Field<Ref>,
    parameter_types: Field<Ref>,
    exception_types: Field<Ref>,
    parameter_annotations: Field<Ref>,
}

const METHOD: Executable = Executable {
    class: java::ReflectedMethod,
    declaring_class: java::ReflectedMethod::clazz,
    slot: java::ReflectedMethod::slot,
    modifiers: java::ReflectedMethod::modifiers,
    signature: java::ReflectedMethod::signature,
    annotations: java::ReflectedMethod::annotations,
    parameter_types: java::ReflectedMethod::parameterTypes,
    exception_types: java::ReflectedMethod::exceptionTypes,
    parameter_annotations: java::ReflectedMethod::parameterAnnotations,
};

const CONSTRUCTOR: Executable = Executable {
    class: java::ReflectedConstructor,
    declaring_class: java::ReflectedConstructor::clazz,
    slot: java::ReflectedConstructor::slot,
    modifiers: java::ReflectedConstructor::modifiers,
    signature: java::ReflectedConstructor::signature,
    annotations: java::ReflectedConstructor::annotations,
    parameter_types: java::ReflectedConstructor::parameterTypes,
    exception_types: java::ReflectedConstructor::exceptionTypes,
    parameter_annotations: java::ReflectedConstructor::parameterAnnotations,
};

pub fn register(registry: &mut Registry) {
    registry
        .class("java/lang/Class")
        .add("getDeclaredFields0", declared_fields)
        .add("getDeclaredMethods0", |thread: &mut Thread, this: Ref, only_public: bool| {
            declared_methods(thread, this, only_public, &METHOD)
        })
        .add("getDeclaredConstructors0", |thread: &mut Thread, this: Ref, only_public: bool| {
            declared_methods(thread, this, only_public, &CONSTRUCTOR)
        })
        .on_class("getRecordComponents0", record_components);
    registry
        .class("java/lang/reflect/Executable")
        .add("getParameters0", parameters)
        .add("getTypeAnnotationBytes0", method_type_annotations);
    registry.class("java/lang/reflect/Field").add("getTypeAnnotationBytes0", field_type_annotations);
}

fn method_type_annotations(thread: &mut Thread, this: Ref) -> Result<Option<Ref>> {
    let method = reflected_method(thread, this)?;
    thread.new_optional_bytes(method.info().attributes().type_annotations())
}

fn field_type_annotations(thread: &mut Thread, this: Ref) -> Result<Option<Ref>> {
    let field = reflected_field(thread, this)?;
    thread.new_optional_bytes(attributes_of(field).and_then(Attributes::type_annotations))
}

/// The class and the position of the member that a reflective object stands for.
fn reflected_slot(thread: &mut Thread, object: Ref, class: Field<Ref>, slot: Field<i32>) -> Result<(ClassRef, usize)> {
    let mirror = thread.field(object, class)?;
    let class = link::class_in(thread, mirror)?;
    let slot = thread.field(object, slot)?;
    Ok((class, slot as usize))
}

pub fn reflected_method(thread: &mut Thread, executable: Ref) -> Result<MethodRef> {
    thread.non_null(executable)?;
    let sort = if thread.class_of(executable).is(CONSTRUCTOR.class) { &CONSTRUCTOR } else { &METHOD };
    let (class, slot) = reflected_slot(thread, executable, sort.declaring_class, sort.slot)?;
    class.methods.get(slot).ok_or_else(|| thread.throw(java::InternalError, "the object stands for no method"))
}

pub fn reflected_field(thread: &mut Thread, field: Ref) -> Result<FieldRef> {
    let (class, slot) = reflected_slot(thread, field, java::ReflectedField::clazz, java::ReflectedField::slot)?;
    match class.fields.get(slot) {
        Some(field) if !field.is_injected => Ok(field),
        _ => Err(thread.throw(java::InternalError, "the object stands for no field")),
    }
}

/// A new object of one of the reflective classes, whose fields are set one by one. Their constructors would do no more.
struct Blank<'a> {
    thread: &'a mut Thread,
    object: Ref,
}

impl<'a> Blank<'a> {
    fn new(thread: &'a mut Thread, class: LibraryClass) -> Result<Self> {
        let class = thread.initialized(class)?;
        let object = thread.allocate(class)?;
        Ok(Self { thread, object })
    }

    fn set<T: Value>(&mut self, field: Field<T>, value: impl Value<Java = T::Java>) -> Result<()> {
        self.thread.set_field(self.object, field, value)
    }

    fn set_class(&mut self, field: Field<Ref>, class: ClassRef) -> Result<()> {
        let mirror = link::mirror_of(self.thread, class)?;
        self.set(field, mirror)
    }

    /// Sets `field` to the class that `descriptor` means to `host`.
    fn set_type(&mut self, field: Field<Ref>, host: ClassRef, descriptor: &str) -> Result<()> {
        let class = link::type_in(self.thread, host, descriptor)?;
        self.set_class(field, class)
    }

    fn set_classes(&mut self, field: Field<Ref>, classes: Vec<ClassRef>) -> Result<()> {
        let array = link::new_class_array(self.thread, classes)?;
        self.set(field, array)
    }

    fn set_interned(&mut self, field: Field<Ref>, text: Option<&str>) -> Result<()> {
        let string = self.thread.intern_optional(text)?;
        self.set(field, string)
    }

    fn set_bytes(&mut self, field: Field<Ref>, bytes: Option<&[u8]>) -> Result<()> {
        let array = self.thread.new_optional_bytes(bytes)?;
        self.set(field, array)
    }
}

pub(super) fn reflect_field(thread: &mut Thread, field: FieldRef) -> Result<Ref> {
    let attributes = attributes_of(field);
    let mut blank = Blank::new(thread, java::ReflectedField)?;
    blank.set_class(java::ReflectedField::clazz, field.class())?;
    blank.set_interned(java::ReflectedField::name, Some(field.name))?;
    blank.set_interned(java::ReflectedField::signature, attributes.and_then(Attributes::signature))?;
    blank.set_bytes(java::ReflectedField::annotations, attributes.and_then(Attributes::annotations))?;
    blank.set_type(java::ReflectedField::r#type, field.class(), field.descriptor)?;
    blank.set(java::ReflectedField::modifiers, u32::from(field.flags & FIELD_MODIFIERS))?;
    blank.set(java::ReflectedField::trustedFinal, is_trusted_final(field))?;
    blank.set(java::ReflectedField::slot, u32::from(field.index))?;
    Ok(blank.object)
}

pub(super) fn reflect_method(thread: &mut Thread, method: MethodRef) -> Result<Ref> {
    let owner = method.class();
    let info = method.info();
    let signature = method.signature();
    let parameters = signature.parameters().map(|descriptor| link::type_in(thread, owner, descriptor));
    let parameters = parameters.collect::<Result<_>>()?;
    let exceptions = info.exceptions().map(|name| link::resolve_from(thread, owner, name));
    let exceptions = exceptions.collect::<Result<_>>()?;

    let sort = if method.is_constructor() { &CONSTRUCTOR } else { &METHOD };
    let mut blank = Blank::new(thread, sort.class)?;
    blank.set_class(sort.declaring_class, owner)?;
    blank.set(sort.slot, u32::from(method.index))?;
    blank.set(sort.modifiers, u32::from(method.flags & METHOD_MODIFIERS))?;
    blank.set_interned(sort.signature, info.attributes().signature())?;
    blank.set_bytes(sort.annotations, info.attributes().annotations())?;
    blank.set_classes(sort.parameter_types, parameters)?;
    blank.set_classes(sort.exception_types, exceptions)?;
    blank.set_bytes(sort.parameter_annotations, info.parameter_annotations())?;

    if !method.is_constructor() {
        blank.set_interned(java::ReflectedMethod::name, Some(method.name))?;
        blank.set_type(java::ReflectedMethod::returnType, owner, signature.return_descriptor())?;
        blank.set_bytes(java::ReflectedMethod::annotationDefault, info.annotation_default())?;
    }
    Ok(blank.object)
}

/// Whether not even reflection may change a field.
pub fn is_trusted_final(field: FieldRef) -> bool {
    field.has(access::FINAL) && (field.is_static() || field.class().is_hidden || field.class().is_record())
}

fn attributes_of(field: FieldRef) -> Option<Attributes<'static>> {
    field.class().file().map(|file| file.field(field.index.into()).attributes())
}

fn linked_class(thread: &mut Thread, mirror: Ref) -> Result<ClassRef> {
    let class = link::class_in(thread, mirror)?;
    link::verify(thread, class)?;
    Ok(class)
}

/// The static members of a lambda's class are the VM's own. Libraries that inspect lambdas expect none.
fn is_lambda_static(class: ClassRef, flags: u16) -> bool {
    matches!(class.origin, Origin::Lambda(_)) && flags & access::STATIC != 0
}

fn declared_fields(thread: &mut Thread, this: Ref, only_public: bool) -> Result<Ref> {
    let class = linked_class(thread, this)?;
    let element = link::library_class(thread, java::ReflectedField)?;
    let fields = class
        .fields
        .iter()
        .filter(|field| !field.is_injected && !is_lambda_static(class, field.flags))
        .filter(|field| !only_public || field.has(access::PUBLIC));
    thread.array_from(element, fields, reflect_field)
}

fn declared_methods(thread: &mut Thread, this: Ref, only_public: bool, sort: &Executable) -> Result<Ref> {
    let class = linked_class(thread, this)?;
    let element = link::library_class(thread, sort.class)?;
    let wants_constructors = sort.class == CONSTRUCTOR.class;
    let methods = class
        .methods
        .iter()
        .filter(|method| method.is_constructor() == wants_constructors && method.name != "<clinit>")
        .filter(|method| !only_public || method.has(access::PUBLIC))
        .filter(|method| !is_lambda_static(class, method.flags));
    thread.array_from(element, methods, reflect_method)
}

fn record_components(thread: &mut Thread, class: ClassRef) -> Result<Option<Ref>> {
    let Some(components) = class.file().and_then(ClassFile::record_components) else { return Ok(None) };
    let element = link::library_class(thread, java::RecordComponent)?;
    let array = thread.array_from(element, components, |thread, component| {
        let accessor = class.declared_method(component.name(), &format!("(){}", component.descriptor()));
        let attributes = component.attributes();
        let mut blank = Blank::new(thread, java::RecordComponent)?;
        blank.set_class(java::RecordComponent::clazz, class)?;
        blank.set_interned(java::RecordComponent::name, Some(component.name()))?;
        blank.set_interned(java::RecordComponent::signature, attributes.signature())?;
        blank.set_bytes(java::RecordComponent::annotations, attributes.annotations())?;
        blank.set_bytes(java::RecordComponent::typeAnnotations, attributes.type_annotations())?;
        blank.set_type(java::RecordComponent::r#type, class, component.descriptor())?;
        if let Some(accessor) = accessor {
            let accessor = reflect_method(blank.thread, accessor)?;
            blank.set(java::RecordComponent::accessor, accessor)?;
        }
        Ok(blank.object)
    })?;
    Ok(Some(array))
}

fn parameters(thread: &mut Thread, this: Ref) -> Result<Option<Ref>> {
    let Some(parameters) = reflected_method(thread, this)?.info().parameters() else { return Ok(None) };
    let element = link::library_class(thread, java::Parameter)?;
    let array = thread.array_from(element, (0..).zip(parameters), |thread, (index, parameter): (i32, _)| {
        // The library reports this as a `MalformedParametersException`. Only index 0 stands for no name.
        if parameter.name.is_none() && parameter.name_index != 0 {
            return Err(thread.throw(java::IllegalArgumentException, "Wrong type at constant pool index"));
        }
        let name = thread.intern_optional(parameter.name)?;
        thread.construct(java::Parameter::new, (name, i32::from(parameter.flags), this, index))
    })?;
    Ok(Some(array))
}

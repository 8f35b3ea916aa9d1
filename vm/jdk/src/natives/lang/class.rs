//! `Class`, but for its members.

use atoll_classfile::{ClassFile, InnerClass, access};
use atoll_core::class::{ClassKind, ClassRef};
use atoll_core::link;
use atoll_core::object::allocate;
use atoll_core::thread::{Result, Thread, Value};
use atoll_memory_areas::Ref;

use crate::java;
use crate::natives::Registry;
use crate::natives::registry::ClassNatives;
use crate::program::Program;

impl ClassNatives {
    /// Implements a method of `Class` that takes no arguments, on the class that the receiver stands for.
    pub fn on_class<R: Value>(
        &mut self,
        name: &'static str,
        body: impl Fn(&mut Thread, ClassRef) -> Result<R> + Send + Sync + 'static,
    ) -> &mut Self {
        self.add(name, move |thread: &mut Thread, mirror: Ref| {
            let class = link::class_in(thread, mirror)?;
            body(thread, class)
        })
    }
}

pub fn register(registry: &mut Registry) {
    registry
        .class("java/lang/Class")
        .nothing(&["registerNatives"])
        .add("forName0", for_name)
        .add("getPrimitiveClass", primitive_class)
        .add("isInstance", |thread: &mut Thread, this: Ref, object: Option<Ref>| {
            let class = link::class_in(thread, this)?;
            Ok(thread.is_instance(object.unwrap_or_default(), class))
        })
        .add("isAssignableFrom", |thread: &mut Thread, this: Ref, other: Ref| {
            let source = link::class_in(thread, other)?;
            let target = link::class_in(thread, this)?;
            Ok(source.is_subtype_of(target))
        })
        .add("initClassName", init_name)
        .add("getProtectionDomain0", |thread: &mut Thread, this: Ref| {
            thread.field(this, java::Class::vmProtectionDomain)
        })
        .add("setSigners", |thread: &mut Thread, this: Ref, signers: Option<Ref>| {
            thread.set_field(this, java::Class::vmSigners, signers)
        })
        .add("getSigners", signers)
        .on_class("isInterface", |_, class| Ok(class.is_interface()))
        .on_class("isArray", |_, class| Ok(class.component().is_some()))
        .on_class("isPrimitive", |_, class| Ok(matches!(class.sort, ClassKind::Primitive(_))))
        .on_class("isHidden", |_, class| Ok(class.is_hidden))
        .on_class("isRecord0", |_, class| Ok(class.is_record()))
        .on_class("getModifiers", |_, class| Ok(i32::from(modifiers(class))))
        .on_class("getSuperclass", superclass)
        .on_class("getInterfaces0", |thread, class| link::new_class_array(thread, class.interfaces.iter().copied()))
        .on_class("getEnclosingMethod0", enclosing_method)
        .on_class("getDeclaringClass0", declaring_class)
        .on_class("getDeclaredClasses0", declared_classes)
        .on_class("getSimpleBinaryName0", |thread, class| {
            thread.intern_optional(own_entry(class).and_then(|entry| entry.simple_name))
        })
        .on_class("getGenericSignature0", |thread, class| {
            thread.intern_optional(class.file().and_then(|file| file.attributes().signature()))
        })
        .on_class("getRawAnnotations", |thread, class| {
            thread.new_optional_bytes(class.file().and_then(|file| file.attributes().annotations()))
        })
        .on_class("getRawTypeAnnotations", |thread, class| {
            thread.new_optional_bytes(class.file().and_then(|file| file.attributes().type_annotations()))
        })
        .on_class("getNestHost0", |thread, class| {
            let host = link::nest_host(thread, class)?;
            link::mirror_of(thread, host)
        })
        .on_class("getNestMembers0", nest_members)
        .on_class("getPermittedSubclasses0", permitted_subclasses)
        .on_class("desiredAssertionStatus0", assertion_status);

    registry
        .class("jdk/internal/reflect/Reflection")
        .on_class("getClassAccessFlags", |_, class| Ok(i32::from(class.flags)))
        .add("areNestMates", are_nestmates);

    registry.class("java/io/ObjectStreamClass").nothing(&["initNative"]).on_class(
        "hasStaticInitializer",
        |thread, class| {
            link::initialize(thread, class)?;
            Ok(class.declared_method("<clinit>", "()V").is_some())
        },
    );
}

fn for_name(
    thread: &mut Thread,
    name: Ref,
    initialize: bool,
    loader: Option<Ref>,
    _caller: Option<Ref>,
) -> Result<Ref> {
    let name = thread.text(name);
    let loader = link::loader_id(thread, loader)?;
    let is_well_formed =
        !name.contains('/') && !name.is_empty() && (name.starts_with('[') || !name.contains([';', '[']));
    if !is_well_formed {
        return Err(thread.throw(java::ClassNotFoundException, &name));
    }

    let internal_name = name.replace('.', "/");
    let Some(class) = link::load_class(thread, loader, &internal_name)? else {
        return Err(thread.throw(java::ClassNotFoundException, &internal_name));
    };
    if initialize {
        link::initialize(thread, class)?;
    }
    link::mirror_of(thread, class)
}

fn primitive_class(thread: &mut Thread, name: Ref) -> Result<Ref> {
    let name = thread.text(name);
    let class = thread.vm.known.primitives.iter().map(|primitive| primitive.class).find(|class| class.name == name);
    match class {
        Some(class) => link::mirror_of(thread, class),
        None => Err(thread.throw(java::ClassNotFoundException, name)),
    }
}

fn init_name(thread: &mut Thread, this: Ref) -> Result<Ref> {
    let class = link::class_in(thread, this)?;
    let name = thread.intern_str(&class.to_string())?;
    thread.set_field(this, java::Class::name, name)?;
    Ok(name)
}

fn signers(thread: &mut Thread, this: Ref) -> Result<Option<Ref>> {
    let Some(signers) = thread.field(this, java::Class::vmSigners)?.non_null() else { return Ok(None) };
    allocate::clone_object(thread, signers).map(Some)
}

/// An interface's class file names `Object` as its superclass, but reflection reports none.
fn superclass(thread: &mut Thread, class: ClassRef) -> Result<Option<Ref>> {
    match class.superclass {
        Some(superclass) if !class.is_interface() => link::mirror_of(thread, superclass).map(Some),
        _ => Ok(None),
    }
}

fn are_nestmates(thread: &mut Thread, one: Ref, other: Ref) -> Result<bool> {
    let mut host_of = |mirror| {
        let class = link::class_in(thread, mirror)?;
        link::nest_host(thread, class)
    };
    Ok(host_of(one)? == host_of(other)?)
}

/// What a nested class's `InnerClasses` attribute says of that class itself.
fn own_entry(class: ClassRef) -> Option<InnerClass<'static>> {
    let file = class.file()?;
    file.inner_classes().find(|entry| entry.inner == file.name())
}

fn modifiers(class: ClassRef) -> u16 {
    if let Some(component) = class.component() {
        let visibility = modifiers(component) & (access::PUBLIC | access::PRIVATE | access::PROTECTED);
        return visibility | access::FINAL | access::ABSTRACT;
    }
    let flags = own_entry(class).map_or(class.flags, |entry| entry.flags);
    flags & !(access::SUPER | access::MODULE)
}

fn enclosing_method(thread: &mut Thread, class: ClassRef) -> Result<Option<Ref>> {
    let Some(enclosing) = class.file().and_then(ClassFile::enclosing_method) else { return Ok(None) };
    let outer = link::resolve_from(thread, class, enclosing.class)?;
    let outer = link::mirror_of(thread, outer)?;
    let name = thread.intern_optional(enclosing.method.map(|(name, _)| name))?;
    let descriptor = thread.intern_optional(enclosing.method.map(|(_, descriptor)| descriptor))?;
    thread.new_object_array(&[outer, name.unwrap_or_default(), descriptor.unwrap_or_default()]).map(Some)
}

fn declaring_class(thread: &mut Thread, class: ClassRef) -> Result<Option<Ref>> {
    let Some(name) = own_entry(class).and_then(|entry| entry.outer) else { return Ok(None) };
    let outer = link::resolve_from(thread, class, name)?;
    let lists_class = |file: &ClassFile| file.inner_classes().any(|entry| entry.inner == class.name);
    if class.is_hidden || !outer.file().is_some_and(lists_class) {
        let message = format!("{outer} and {class} disagree on InnerClasses attribute");
        return Err(thread.throw(java::IncompatibleClassChangeError, message));
    }
    link::mirror_of(thread, outer).map(Some)
}

fn declared_classes(thread: &mut Thread, class: ClassRef) -> Result<Ref> {
    let mut members = Vec::new();
    for entry in class.file().into_iter().flat_map(ClassFile::inner_classes) {
        if entry.outer == Some(class.name) {
            members.push(link::resolve_from(thread, class, entry.inner)?);
        }
    }
    link::new_class_array(thread, members)
}

/// Those of `names` that can be loaded.
fn loadable(thread: &mut Thread, host: ClassRef, names: impl Iterator<Item = &'static str>) -> Result<Vec<ClassRef>> {
    let mut classes = Vec::new();
    for name in names {
        let loaded = link::resolve_from(thread, host, name);
        if let Ok(class) = thread.catch(loaded)? {
            classes.push(class);
        }
    }
    Ok(classes)
}

fn nest_members(thread: &mut Thread, class: ClassRef) -> Result<Ref> {
    let host = link::nest_host(thread, class)?;
    let mut members = vec![host];
    if !host.is_hidden
        && let Some(file) = host.file()
    {
        for member in loadable(thread, host, file.nest_members())? {
            if link::nest_host(thread, member)? == host {
                members.push(member);
            }
        }
    }
    link::new_class_array(thread, members)
}

fn permitted_subclasses(thread: &mut Thread, class: ClassRef) -> Result<Option<Ref>> {
    let Some(names) = class.file().and_then(ClassFile::permitted_subclasses) else { return Ok(None) };
    let subclasses = loadable(thread, class, names)?;
    link::new_class_array(thread, subclasses).map(Some)
}

/// A switch for the class itself wins, then that of its nearest package, then the default.
fn assertion_status(thread: &mut Thread, class: ClassRef) -> Result<bool> {
    let program = Program::of(thread);
    let switch_for =
        |target: &str| program.assertions.iter().rfind(|(named, _)| named == target).map(|(_, is_on)| *is_on);

    let name = class.to_string();
    if let Some(is_on) = switch_for(&name) {
        return Ok(is_on);
    }

    let mut package = name.rsplit_once('.').map_or("", |(package, _)| package);
    loop {
        if let Some(is_on) = switch_for(&format!("{package}...")) {
            return Ok(is_on);
        }
        let Some((parent, _)) = package.rsplit_once('.') else { break };
        package = parent;
    }

    let is_system = std::ptr::eq(class.namespace, &*thread.vm.boot.domain) && class.is_trusted();
    Ok(if is_system { program.system_assertions } else { switch_for("").unwrap_or(false) })
}

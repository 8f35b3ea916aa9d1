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
            link::class_in(thread, mirror).and_then(|class| body(thread, class))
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
            link::class_in(thread, this).map(|class| thread.is_instance(object.unwrap_or_default(), class))
        })
        .add("isAssignableFrom", |thread: &mut Thread, this: Ref, other: Ref| {
            Ok(link::class_in(thread, other)?.is_subtype_of(link::class_in(thread, this)?))
        })
        .add("initClassName", init_name)
        .add("getProtectionDomain0", |thread: &mut Thread, this: Ref| {
            thread.field(this, java::Class::vmProtectionDomain)
        })
        .add("setSigners", |thread: &mut Thread, this: Ref, signers: Option<Ref>| {
            thread.set_field(this, java::Class::vmSigners, signers)
        })
        .add("getSigners", |thread: &mut Thread, this: Ref| {
            thread
                .field(this, java::Class::vmSigners)?
                .non_null()
                .map(|signers| allocate::clone_object(thread, signers))
                .transpose()
        })
        .on_class("isInterface", |_, class| Ok(class.is_interface()))
        .on_class("isArray", |_, class| Ok(class.component().is_some()))
        .on_class("isPrimitive", |_, class| Ok(matches!(class.sort, ClassKind::Primitive(_))))
        .on_class("isHidden", |_, class| Ok(class.is_hidden))
        .on_class("isRecord0", |_, class| Ok(class.is_record()))
        .on_class("getModifiers", |_, class| Ok(i32::from(modifiers(class))))
        .on_class("getSuperclass", |thread, class| {
            class.superclass.filter(|_| !class.is_interface()).map(|it| link::mirror_of(thread, it)).transpose()
        })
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
            link::nest_host(thread, class).and_then(|host| link::mirror_of(thread, host))
        })
        .on_class("getNestMembers0", nest_members)
        .on_class("getPermittedSubclasses0", permitted_subclasses)
        .on_class("desiredAssertionStatus0", assertion_status);
    registry
        .class("jdk/internal/reflect/Reflection")
        .on_class("getClassAccessFlags", |_, class| Ok(i32::from(class.flags)))
        .add("areNestMates", |thread: &mut Thread, one: Ref, other: Ref| {
            let mut host = |mirror| link::class_in(thread, mirror).and_then(|class| link::nest_host(thread, class));
            Ok(host(one)? == host(other)?)
        });
    registry
        .class("java/io/ObjectStreamClass")
        .nothing(&["initNative"])
        .on_class("hasStaticInitializer", |thread, class| {
            link::initialize(thread, class).map(|()| class.declared_method("<clinit>", "()V").is_some())
        });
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
    let internal = name.replace('.', "/");
    let is_name = !name.contains('/') && !name.is_empty() && (name.starts_with('[') || !name.contains([';', '[']));
    let class = if is_name { link::load_class(thread, loader, &internal)? } else { None };
    let class =
        class.ok_or_else(|| thread.throw(java::ClassNotFoundException, if is_name { &internal } else { &name }))?;
    if initialize {
        link::initialize(thread, class)?;
    }
    link::mirror_of(thread, class)
}

fn primitive_class(thread: &mut Thread, name: Ref) -> Result<Ref> {
    let name = thread.text(name);
    let class = thread.vm.known.primitives.iter().map(|primitive| primitive.class).find(|class| class.name == name);
    class
        .ok_or_else(|| thread.throw(java::ClassNotFoundException, name))
        .and_then(|class| link::mirror_of(thread, class))
}

fn init_name(thread: &mut Thread, this: Ref) -> Result<Ref> {
    let name = link::class_in(thread, this).and_then(|class| thread.intern_str(&class.to_string()))?;
    thread.set_field(this, java::Class::name, name).map(|()| name)
}

/// What a nested class's `InnerClasses` attribute says of that class itself.
fn own_entry(class: ClassRef) -> Option<InnerClass<'static>> {
    let file = class.file()?;
    file.inner_classes().find(|entry| entry.inner == file.name())
}

fn modifiers(class: ClassRef) -> u16 {
    match class.component() {
        Some(component) => {
            modifiers(component) & (access::PUBLIC | access::PRIVATE | access::PROTECTED)
                | access::FINAL
                | access::ABSTRACT
        }
        None => own_entry(class).map_or(class.flags, |entry| entry.flags) & !(access::SUPER | access::MODULE),
    }
}

fn enclosing_method(thread: &mut Thread, class: ClassRef) -> Result<Option<Ref>> {
    let Some(enclosing) = class.file().and_then(ClassFile::enclosing_method) else { return Ok(None) };
    let outer = link::resolve_from(thread, class, enclosing.class).and_then(|outer| link::mirror_of(thread, outer))?;
    let name = thread.intern_optional(enclosing.method.map(|it| it.0))?;
    let descriptor = thread.intern_optional(enclosing.method.map(|it| it.1))?;
    thread.new_object_array(&[outer, name.unwrap_or_default(), descriptor.unwrap_or_default()]).map(Some)
}

fn declaring_class(thread: &mut Thread, class: ClassRef) -> Result<Option<Ref>> {
    let Some(name) = own_entry(class).and_then(|entry| entry.outer) else { return Ok(None) };
    let outer = link::resolve_from(thread, class, name)?;
    if class.is_hidden || !outer.file().is_some_and(|file| file.inner_classes().any(|entry| entry.inner == class.name))
    {
        return Err(thread.throw(
            java::IncompatibleClassChangeError,
            format!("{outer} and {class} disagree on InnerClasses attribute"),
        ));
    }
    link::mirror_of(thread, outer).map(Some)
}

fn declared_classes(thread: &mut Thread, class: ClassRef) -> Result<Ref> {
    let members =
        class.file().into_iter().flat_map(ClassFile::inner_classes).filter(|entry| entry.outer == Some(class.name));
    let members = members.map(|entry| link::resolve_from(thread, class, entry.inner)).collect::<Result<Vec<_>>>()?;
    link::new_class_array(thread, members)
}

/// Those of `names` that can be loaded.
fn loadable(thread: &mut Thread, host: ClassRef, names: impl Iterator<Item = &'static str>) -> Result<Vec<ClassRef>> {
    let load = |name| {
        let loaded = link::resolve_from(thread, host, name);
        thread.catch(loaded).map(|loaded| loaded.ok()).transpose()
    };
    names.filter_map(load).collect()
}

fn nest_members(thread: &mut Thread, class: ClassRef) -> Result<Ref> {
    let host = link::nest_host(thread, class)?;
    let mut members = vec![host];
    for member in
        loadable(thread, host, host.file().filter(|_| !host.is_hidden).into_iter().flat_map(ClassFile::nest_members))?
    {
        members.extend((link::nest_host(thread, member)? == host).then_some(member));
    }
    link::new_class_array(thread, members)
}

fn permitted_subclasses(thread: &mut Thread, class: ClassRef) -> Result<Option<Ref>> {
    let names = class.file().and_then(ClassFile::permitted_subclasses);
    names
        .map(|names| loadable(thread, class, names).and_then(|classes| link::new_class_array(thread, classes)))
        .transpose()
}

/// A switch for the class itself wins, then that of its nearest package, then the default.
fn assertion_status(thread: &mut Thread, class: ClassRef) -> Result<bool> {
    let (app, name) = (&Program::of(thread), class.to_string());
    let switch = |target: &str| app.assertions.iter().rfind(|(known, _)| known == target).map(|(_, is_on)| *is_on);
    let packages = std::iter::successors(Some(name.rsplit_once('.').map_or("", |it| it.0)), |package| {
        Some(package.rsplit_once('.')?.0)
    });
    let is_system = std::ptr::eq(class.namespace, &*thread.vm.boot.domain) && class.is_trusted();
    let specific = switch(&name).or_else(|| packages.filter_map(|package| switch(&format!("{package}..."))).next());
    Ok(specific.unwrap_or_else(|| if is_system { app.system_assertions } else { switch("").unwrap_or(false) }))
}

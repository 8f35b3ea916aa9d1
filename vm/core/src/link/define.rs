//! Defines a class from bytes that a loader has found or a program has made (JVMS 5.3.5).
//!
//! The bytes are parsed, the supertypes are loaded and checked, and then the class is made in a [`Domain`]:
//!
//! - A named class goes into its loader's shared domain if it can, where other isolates reuse it, and else into the
//!   loader's private one.
//! - A strong hidden class goes into its loader's private domain.
//! - Any other hidden class gets a domain of its own, so that it can be unloaded before its loader.

use std::sync::Arc;

use atoll_classfile::ClassFile;
use atoll_memory_areas::Ref;

use super::access::nest_host;
use super::load::{load_class, record_class, resolve_name};
use super::mirror::{make_mirror, mirror_of};
use super::modules::{check_supertype_modules, describe_loader, is_prohibited};
use crate::class::{
    ClassRef, Definition, Domain, MAX_HIERARCHY_DEPTH, Origin, Supertypes, check_supertypes, parse_class,
};
use crate::java;
use crate::loaders::{LoaderId, UnloadUnit};
use crate::object::{classes, throw};
use crate::thread::{Result, Thread};

/// How a hidden class is defined.
#[derive(Clone, Copy)]
pub struct Hidden {
    /// The class whose nest it joins.
    pub nestmate: Option<ClassRef>,
    /// Whether it lives as long as its loader.
    pub is_strong: bool,
    pub class_data: Ref,
}

/// What a class is to be defined from.
pub struct Request {
    pub loader: LoaderId,
    /// The name that the bytes must have; for a hidden class, the name that it gets.
    pub name: Option<String>,
    pub bytes: Vec<u8>,
    pub protection_domain: Ref,
    /// Whether the library made the bytes.
    pub is_generated: bool,
    pub hidden: Option<Hidden>,
}

pub fn define_class(thread: &mut Thread, request: Request) -> Result<ClassRef> {
    thread.in_lasting_area(|thread| define_in_lasting_area(thread, request))
}

fn define_in_lasting_area(thread: &mut Thread, request: Request) -> Result<ClassRef> {
    let origin = origin_of(thread, &request);
    let Request { loader, name, mut bytes, protection_domain, hidden, .. } = request;
    if thread.isolate.settings.enable_preview {
        clear_preview_mark(&mut bytes);
    }
    let charges = if origin == Origin::Library { Vec::new() } else { classes::reserve_class(thread, bytes.len())? };

    let expected_name = if hidden.is_some() { None } else { name.as_deref() };
    let parsed = thread.preemptibly(|| parse_class(bytes, expected_name, origin));
    let mut file = parsed.map_err(|error| throw::link_error(thread, &error))?;
    let name = name.unwrap_or_else(|| file.name().to_owned());
    check_package(thread, loader, &name)?;
    let mut hidden_name = None;
    if hidden.is_some() {
        // Verification compares names, so a hidden class's file must not have one that a loader could know.
        file = thread.preemptibly(|| file.into_hidden("hidden")).map_err(|error| throw::class_error(thread, &error))?;
        hidden_name = Some(name);
    }

    let supertypes = load_supertypes(thread, loader, &file)?;
    let namespace = thread.state.loaders()[loader].namespace();
    let definition = Definition { file, supertypes, origin, hidden_name, namespace };
    thread.preemptibly(|| check_supertypes(&definition)).map_err(|error| throw::link_error(thread, &error))?;
    check_supertype_modules(thread, loader, &definition)?;

    let class = match hidden {
        Some(hidden) => define_hidden(thread, loader, definition, hidden)?,
        None => define_named(thread, loader, definition)?,
    };
    classes::charge_class(thread, class, charges);
    let mirror = mirror_of(thread, class)?;
    thread.set_reference_at(mirror, thread.vm.known.class_protection_domain, protection_domain)?;
    Ok(class)
}

/// How far the bytes are trusted. The library's own class file, defined by the platform or the application loader, is
/// as trusted as a class of the boot loader.
fn origin_of(thread: &Thread, request: &Request) -> Origin {
    let is_built_in = request.loader != LoaderId::BOOT && thread.state.loaders()[request.loader].shared.is_some();
    let library_bytes = match &request.name {
        Some(name) if is_built_in && request.hidden.is_none() => thread.vm.boot.source.library_class_file(name),
        _ => None,
    };
    if request.is_generated {
        Origin::Generated
    } else if library_bytes == Some(&request.bytes) {
        Origin::Library
    } else {
        Origin::Application
    }
}

fn check_package(thread: &mut Thread, loader: LoaderId, name: &str) -> Result<()> {
    let package = crate::class::package_of(name);
    if !is_prohibited(thread, loader, package) {
        return Ok(());
    }
    let package = package.replace('/', ".");
    Err(thread.throw(java::SecurityException, format!("Prohibited package name: {package}")))
}

/// Loads the direct supertypes. Meanwhile the class is listed as being defined, which is how a cycle is found.
fn load_supertypes(thread: &mut Thread, loader: LoaderId, file: &ClassFile) -> Result<Supertypes> {
    let entry = (thread.index, loader, file.name().to_owned());
    let defining = &thread.state.loaders().defining;
    let is_own_supertype = file.super_name().into_iter().chain(file.interfaces()).any(|name| name == file.name());
    let depth = defining.iter().filter(|(definer, ..)| *definer == thread.index).count();
    if is_own_supertype || defining.contains(&entry) || depth > MAX_HIERARCHY_DEPTH {
        return Err(thread.throw(java::ClassCircularityError, file.name()));
    }

    thread.state.loaders_mut().defining.push(entry.clone());
    let supertypes = resolve_supertypes(thread, loader, file);
    thread.state.loaders_mut().defining.retain(|other| *other != entry);
    supertypes
}

fn resolve_supertypes(thread: &mut Thread, loader: LoaderId, file: &ClassFile) -> Result<Supertypes> {
    let interfaces = file.interfaces().map(|name| resolve_name(thread, loader, name)).collect::<Result<_>>()?;
    let superclass = match file.super_name() {
        Some(name) => Some(resolve_name(thread, loader, name)?),
        None => None,
    };
    Ok(Supertypes { superclass, interfaces })
}

fn define_named(thread: &mut Thread, loader: LoaderId, definition: Definition) -> Result<ClassRef> {
    let name = definition.file.name().to_owned();
    let is_new = !thread.state.loaders()[loader].classes.contains_key(name.as_str())
        && (loader != LoaderId::BOOT || load_class(thread, loader, &name)?.is_none());
    if is_new {
        let record = &thread.state.loaders()[loader];
        let shared = record.shared.as_ref().map(Domain::erased);
        let private = record.private.erased();
        let made = thread.preemptibly(|| share_or_make(shared, private, definition));
        let class = made.ok_or_else(|| throw::out_of_class_ids(thread))?;
        make_mirror(thread, class, loader)?;
        // Another thread may have defined the name while this one allocated.
        if record_class(thread, loader, class)? == class {
            return Ok(class);
        }
    }

    let loader = describe_loader(thread, loader);
    let name = name.replace('/', ".");
    Err(thread.throw(java::LinkageError, format!("loader {loader} attempted duplicate class definition for {name}.")))
}

fn define_hidden(thread: &mut Thread, loader: LoaderId, definition: Definition, hidden: Hidden) -> Result<ClassRef> {
    let nest_host_mirror = match hidden.nestmate {
        Some(nestmate) => {
            let host = nest_host(thread, nestmate)?;
            mirror_of(thread, host)?
        }
        None => Ref::NULL,
    };

    let domain = if hidden.is_strong {
        Arc::clone(&thread.state.loaders()[loader].private)
    } else {
        // SAFETY: below it becomes a unit, which holds it until the class's mirror is unreachable. If a step
        // before that fails, nothing has been given the class.
        #[allow(unsafe_code)]
        unsafe {
            Domain::private(&thread.vm.classes, true)
        }
    };
    let made = thread.preemptibly(|| domain.erased().make_class(definition));
    let class = made.ok_or_else(|| throw::out_of_class_ids(thread))?;
    let mirror = make_mirror(thread, class, loader)?;
    if hidden.is_strong {
        classes::keep_with(thread, loader, mirror)?;
    } else {
        thread.state.loaders_mut().units.push(UnloadUnit { anchor: mirror, domain, loader: None });
    }

    thread.set_reference_at(mirror, thread.vm.known.class_nest_host, nest_host_mirror)?;
    thread.set_reference_at(mirror, thread.vm.known.class_data, hidden.class_data)?;
    Ok(class)
}

/// Makes a class file of version 61.65535 one of 61.0. The preview features of Java 17 ask nothing more of a VM.
fn clear_preview_mark(bytes: &mut [u8]) {
    if let [_, _, _, _, minor_high @ 0xff, minor_low @ 0xff, 0, 61, ..] = bytes {
        *minor_high = 0;
        *minor_low = 0;
    }
}

/// The class for a definition: the shared domain's if that has or can take the very same, else a private one. `None` if
/// the VM has run out of ids.
fn share_or_make(
    shared: Option<&'static Domain>,
    private: &'static Domain,
    definition: Definition,
) -> Option<ClassRef> {
    let Some(shared) = shared else { return private.make_class(definition) };
    // A shared class must not outlive its supertypes.
    if !definition.supertypes.iter().all(|supertype| shared.can_hold(supertype)) {
        return private.make_class(definition);
    }

    let mut defined = shared.defined();
    match defined.get(definition.file.name()) {
        Some(&class) if is_same(class, &definition) => Some(class),
        Some(_) => private.make_class(definition),
        None => {
            let class = shared.make_class(definition)?;
            Some(*defined.entry(class.name).or_insert(class))
        }
    }
}

fn is_same(class: ClassRef, definition: &Definition) -> bool {
    class.origin == definition.origin
        && class.file().is_some_and(|file| file.bytes() == definition.file.bytes())
        && class.superclass.into_iter().chain(class.interfaces.iter().copied()).eq(definition.supertypes.iter())
}

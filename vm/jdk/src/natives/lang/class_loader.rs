//! `ClassLoader`, the boot loader, and `Module`.

use std::collections::BTreeSet;
use std::path::Path;

use atoll_classfile::descriptor::BasicType;
use atoll_core::class::Origin;
use atoll_core::link;
use atoll_core::link::{Hidden, Request};
use atoll_core::loaders::LoaderId;
use atoll_core::object::classes;
use atoll_core::thread::{Result, Thread};
use atoll_memory_areas::Ref;

use crate::classes::JdkClasses;
use crate::java;
use crate::natives::Registry;
use crate::natives::unsafe_access::bytes::read_native;
use crate::program::Program;

/// The flags of `defineClass0`.
const NESTMATE: i32 = 1;
const HIDDEN: i32 = 2;
const STRONG: i32 = 4;

pub fn register(registry: &mut Registry) {
    registry
        .class("java/lang/ClassLoader")
        .nothing(&["registerNatives"])
        .add("defineClass0", define_for_lookup)
        .add("defineClass1", define_from_array)
        .add("defineClass2", define_from_buffer)
        .add("findBootstrapClass", find_boot_class)
        .add("findLoadedClass0", find_loaded_class)
        .add("retrieveDirectives", assertion_directives);
    registry.class("jdk/internal/misc/Unsafe").add("defineClass0", define_for_unsafe);
    registry
        .class("jdk/internal/loader/BootLoader")
        .add("getSystemPackageNames", |thread: &mut Thread| thread.new_string_array(boot_packages(thread)))
        .add("getSystemPackageLocation", boot_package_location)
        .add("setBootLoaderUnnamedModule0", |thread: &mut Thread, module: Ref| {
            thread.state.loaders_mut().boot_unnamed_module = module;
            classes::keep_with(thread, LoaderId::BOOT, module)
        });
    registry
        .class("java/lang/Module")
        // Access checks ask the `Module` objects, so the VM keeps no copy of this.
        .nothing(&["addReads0", "addExports0", "addExportsToAll0", "addExportsToAllUnnamed0"])
        .add("defineModule0", define_module);
}

fn internal_name(thread: &Thread, name: Ref) -> String {
    thread.text(name).replace('.', "/")
}

fn definition_request(
    thread: &mut Thread,
    loader: Option<Ref>,
    name: Option<Ref>,
    bytes: Vec<u8>,
    domain: Option<Ref>,
) -> Result<Request> {
    let is_generated = loader.is_none();
    let name = name.map(|name| internal_name(thread, name));
    let protection_domain = domain.unwrap_or_default();
    let loader = link::loader_id(thread, loader)?;
    Ok(Request { loader, name, bytes, protection_domain, is_generated, hidden: None })
}

#[expect(clippy::too_many_arguments, reason = "they are the Java method's")]
fn define_for_unsafe(
    thread: &mut Thread,
    _: Ref,
    name: Option<Ref>,
    array: Ref,
    offset: i32,
    length: i32,
    loader: Option<Ref>,
    domain: Option<Ref>,
) -> Result<Ref> {
    define_from_array(thread, loader, name, array, offset, length, domain, None)
}

#[expect(clippy::too_many_arguments, reason = "they are the Java method's")]
fn define_from_array(
    thread: &mut Thread,
    loader: Option<Ref>,
    name: Option<Ref>,
    array: Ref,
    offset: i32,
    length: i32,
    domain: Option<Ref>,
    _source: Option<Ref>,
) -> Result<Ref> {
    let bytes = thread.read_bytes(array, offset, length)?;
    let request = definition_request(thread, loader, name, bytes, domain)?;
    let class = link::define_class(thread, request)?;
    link::mirror_of(thread, class)
}

#[expect(clippy::too_many_arguments, reason = "they are the Java method's")]
fn define_from_buffer(
    thread: &mut Thread,
    loader: Option<Ref>,
    name: Option<Ref>,
    buffer: Ref,
    offset: i32,
    length: i32,
    domain: Option<Ref>,
    _source: Option<Ref>,
) -> Result<Ref> {
    let address = thread.field(buffer, java::Buffer::address)?;
    let mut bytes = vec![0; length.max(0) as usize];
    read_native(thread, address.wrapping_add(offset.into()), &mut bytes)?;

    let request = definition_request(thread, loader, name, bytes, domain)?;
    let class = link::define_class(thread, request)?;
    link::mirror_of(thread, class)
}

#[expect(clippy::too_many_arguments, reason = "they are the Java method's")]
fn define_for_lookup(
    thread: &mut Thread,
    loader: Option<Ref>,
    lookup: Ref,
    name: Option<Ref>,
    array: Ref,
    offset: i32,
    length: i32,
    domain: Option<Ref>,
    initialize: bool,
    flags: i32,
    class_data: Option<Ref>,
) -> Result<Ref> {
    let lookup = link::class_in(thread, lookup)?;
    let bytes = thread.read_bytes(array, offset, length)?;

    let hidden = if flags & HIDDEN != 0 {
        Some(Hidden {
            nestmate: if flags & NESTMATE != 0 { Some(lookup) } else { None },
            is_strong: flags & STRONG != 0,
            class_data: class_data.unwrap_or_default(),
        })
    } else {
        None
    };
    let is_generated = lookup.is_trusted();
    let request = definition_request(thread, loader, name, bytes, domain)?;
    let class = link::define_class(thread, Request { is_generated, hidden, ..request })?;

    if initialize {
        link::initialize(thread, class)?;
    } else {
        link::verify(thread, class)?;
    }
    link::mirror_of(thread, class)
}

fn find_boot_class(thread: &mut Thread, name: Option<Ref>) -> Result<Option<Ref>> {
    let name = internal_name(thread, name.unwrap_or_default());
    if name.starts_with('[') {
        return Ok(None);
    }
    let Some(class) = link::load_class(thread, LoaderId::BOOT, &name)? else { return Ok(None) };
    link::mirror_of(thread, class).map(Some)
}

fn find_loaded_class(thread: &mut Thread, this: Ref, name: Option<Ref>) -> Result<Option<Ref>> {
    let loader = link::loader_id(thread, Some(this))?;
    let name = internal_name(thread, name.unwrap_or_default());
    let Some(&class) = thread.state.loaders()[loader].classes.get(name.as_str()) else { return Ok(None) };
    link::mirror_of(thread, class).map(Some)
}

fn assertion_directives(thread: &mut Thread) -> Result<Ref> {
    let directives = thread.construct(java::AssertionStatusDirectives::new, ())?;
    let switches = Program::of(thread).assertions.clone();

    // A switch's target is a package if it ends in `...`, the default if it is empty, and otherwise a class.
    let mut packages = Vec::new();
    let mut classes = Vec::new();
    let mut default = false;
    for (target, is_on) in &switches {
        if let Some(package) = target.strip_suffix("...") {
            packages.push((package, *is_on));
        } else if target.is_empty() {
            default = *is_on;
        } else {
            classes.push((target.as_str(), *is_on));
        }
    }

    for (names_field, states_field, switches) in [
        (java::AssertionStatusDirectives::classes, java::AssertionStatusDirectives::classEnabled, classes),
        (java::AssertionStatusDirectives::packages, java::AssertionStatusDirectives::packageEnabled, packages),
    ] {
        let names = thread.new_string_array(switches.iter().map(|&(name, _)| name))?;
        let states = thread.new_scalar_array(BasicType::Boolean, switches.len())?;
        let bytes: Vec<u8> = switches.iter().map(|&(_, is_on)| is_on.into()).collect();
        thread.write_bytes(states, 0, &bytes)?;
        thread.set_field(directives, names_field, names)?;
        thread.set_field(directives, states_field, states)?;
    }
    thread.set_field(directives, java::AssertionStatusDirectives::deflt, default)?;
    Ok(directives)
}

/// The packages from which the boot loader has loaded a class. A generated class, such as a proxy, does not count.
fn boot_packages(thread: &Thread) -> BTreeSet<&'static str> {
    let classes = thread.state.loaders()[LoaderId::BOOT].classes.values();
    let loaded = classes.filter(|class| class.file().is_some() && class.origin != Origin::Generated);
    loaded.map(|class| class.package()).filter(|package| !package.is_empty()).collect()
}

/// The folder or jar of the common class path from which a class of `package` was loaded.
fn unnamed_package_location<'a>(thread: &'a Thread, package: &str) -> Option<&'a Path> {
    let loaded = thread.state.loaders()[LoaderId::BOOT].classes.values().filter(|class| class.package() == package);
    loaded.filter_map(|class| JdkClasses::of(&thread.vm).common_location(class.name)).min()
}

fn boot_package_location(thread: &mut Thread, name: Ref) -> Result<Option<Ref>> {
    let name = thread.text(name);
    if !boot_packages(thread).contains(name.as_str()) {
        return Ok(None);
    }
    let location = match thread.state.loaders()[LoaderId::BOOT].packages.get(name.as_str()) {
        Some(module) => module.location.clone(),
        // The library reads the package's title and version from the manifest at this place.
        None => Some(unnamed_package_location(thread, &name).map_or("atoll".into(), |path| path.display().to_string())),
    };
    thread.intern_optional(location.as_deref())
}

fn define_module(
    thread: &mut Thread,
    module: Ref,
    _is_open: bool,
    version: Option<Ref>,
    location: Option<Ref>,
    packages: Option<Ref>,
) -> Result<()> {
    let names = thread
        .references(packages.unwrap_or_default())
        .into_iter()
        .filter(|&name| thread.is_instance(name, thread.vm.known.string));
    let packages = names.map(|name| internal_name(thread, name)).collect();
    let version = version.map(|version| thread.text(version));
    let location = location.map(|location| thread.text(location));
    super::modules::define_module(thread, module, version, location, packages)
}

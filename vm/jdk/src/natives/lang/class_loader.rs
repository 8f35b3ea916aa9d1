//! `ClassLoader`, the boot loader, and `Module`.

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
    registry.class("jdk/internal/misc/Unsafe").add(
        "defineClass0",
        |thread: &mut Thread,
         _: Ref,
         name: Option<Ref>,
         bytes: Ref,
         offset: i32,
         length: i32,
         loader: Option<Ref>,
         domain: Option<Ref>| { define_from_array(thread, loader, name, bytes, offset, length, domain, None) },
    );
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

fn request(
    thread: &mut Thread,
    loader: Option<Ref>,
    name: Option<Ref>,
    bytes: Vec<u8>,
    domain: Option<Ref>,
) -> Result<Request> {
    let is_generated = loader.is_none();
    let name = name.map(|name| internal_name(thread, name));
    let protection_domain = domain.unwrap_or_default();
    Ok(Request { loader: link::loader_id(thread, loader)?, name, bytes, protection_domain, is_generated, hidden: None })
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
    let class = request(thread, loader, name, bytes, domain).and_then(|request| link::define_class(thread, request))?;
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
    let class = request(thread, loader, name, bytes, domain).and_then(|request| link::define_class(thread, request))?;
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
    let class_data = class_data.unwrap_or_default();
    let hidden =
        Hidden { nestmate: Some(lookup).filter(|_| flags & NESTMATE != 0), is_strong: flags & STRONG != 0, class_data };
    let is_generated = lookup.is_trusted();
    let hidden = Some(hidden).filter(|_| flags & HIDDEN != 0);
    let request = request(thread, loader, name, bytes, domain)?;
    let class = link::define_class(thread, Request { is_generated, hidden, ..request })?;
    if initialize { link::initialize(thread, class) } else { link::verify(thread, class) }?;
    link::mirror_of(thread, class)
}

fn find_boot_class(thread: &mut Thread, name: Option<Ref>) -> Result<Option<Ref>> {
    let name = internal_name(thread, name.unwrap_or_default());
    let class = if name.starts_with('[') { None } else { link::load_class(thread, LoaderId::BOOT, &name)? };
    class.map(|class| link::mirror_of(thread, class)).transpose()
}

fn find_loaded_class(thread: &mut Thread, this: Ref, name: Option<Ref>) -> Result<Option<Ref>> {
    let loader = link::loader_id(thread, Some(this))?;
    let name = internal_name(thread, name.unwrap_or_default());
    let class = thread.state.loaders()[loader].classes.get(name.as_str()).copied();
    class.map(|class| link::mirror_of(thread, class)).transpose()
}

fn assertion_directives(thread: &mut Thread) -> Result<Ref> {
    let directives = thread.construct(java::AssertionStatusDirectives::new, ())?;
    let switches = Program::of(thread).assertions.clone();
    let packages: Vec<_> =
        switches.iter().filter_map(|(target, is_on)| Some((target.strip_suffix("...")?, *is_on))).collect();
    let classes: Vec<_> = switches
        .iter()
        .map(|it| (it.0.as_str(), it.1))
        .filter(|it| !it.0.is_empty() && !it.0.ends_with("..."))
        .collect();
    for (names, states, switches) in [
        (java::AssertionStatusDirectives::classes, java::AssertionStatusDirectives::classEnabled, classes),
        (java::AssertionStatusDirectives::packages, java::AssertionStatusDirectives::packageEnabled, packages),
    ] {
        let targets = thread.new_string_array(switches.iter().map(|it| it.0))?;
        let flags = thread.new_scalar_array(BasicType::Boolean, switches.len())?;
        thread.write_bytes(flags, 0, &switches.iter().map(|it| it.1.into()).collect::<Vec<_>>())?;
        thread.set_field(directives, names, targets)?;
        thread.set_field(directives, states, flags)?;
    }
    let default = switches.iter().rfind(|(target, _)| target.is_empty()).is_some_and(|(_, is_on)| *is_on);
    thread.set_field(directives, java::AssertionStatusDirectives::deflt, default).map(|()| directives)
}

/// The packages from which the boot loader has loaded a class. One that was generated, as a proxy is, came from nowhere.
fn boot_packages(thread: &Thread) -> std::collections::BTreeSet<&'static str> {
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
    super::modules::define_module(
        thread,
        module,
        version.map(|it| thread.text(it)),
        location.map(|it| thread.text(it)),
        packages,
    )
}

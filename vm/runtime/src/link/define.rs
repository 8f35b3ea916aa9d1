//! Defines a class from bytes that a loader has found or a program has made.

use std::sync::Arc;

use atoll_classfile::ClassFile;
use atoll_memory_areas::Ref;

use crate::class::{
    ClassRef, Definition, Domain, MAX_HIERARCHY_DEPTH, Origin, Supertypes, check_supertypes, parse_class,
};
use crate::loaders::{LoaderId, Unit};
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

impl Thread {
    pub fn define_class(&mut self, request: Request) -> Result<ClassRef> {
        self.lastingly(|thread| thread.define_lastingly(request))
    }

    fn define_lastingly(&mut self, request: Request) -> Result<ClassRef> {
        let origin = self.origin_of(&request);
        let Request { loader, name, mut bytes, protection_domain, hidden, .. } = request;
        if self.isolate.app.flags.enable_preview {
            clear_preview_mark(&mut bytes);
        }
        let charges = if origin == Origin::Library { Vec::new() } else { self.reserve_class(bytes.len())? };
        let expected = name.as_deref().filter(|_| hidden.is_none());
        let file = parse_class(bytes, expected, origin).map_err(|error| self.throw_link_error(&error))?;
        let name = name.unwrap_or_else(|| file.name().to_owned());
        self.check_package(loader, &name)?;
        // Verification compares names, so a hidden class must not go by one that a loader could know.
        let file = if hidden.is_some() { file.into_hidden("hidden") } else { Ok(file) };
        let file = file.map_err(|error| self.throw_class_error(&error))?;
        let supertypes = self.load_supertypes(loader, &file)?;
        let namespace = self.state.loaders[loader].namespace();
        let definition = Definition { file, supertypes, origin, hidden_name: hidden.map(|_| name), namespace };
        check_supertypes(&definition).map_err(|error| self.throw_link_error(&error))?;
        self.check_supertype_modules(loader, &definition)?;
        let class = match hidden {
            Some(hidden) => self.define_hidden(loader, definition, hidden)?,
            None => self.define_named(loader, definition)?,
        };
        self.charge_class(class, charges);
        let mirror = self.mirror(class)?;
        self.set_field(mirror, "vmProtectionDomain", protection_domain).map(|()| class)
    }

    /// A library class that a built-in loader read from the image is as trusted as the boot loader's.
    fn origin_of(&self, request: &Request) -> Origin {
        let is_built_in = request.loader != LoaderId::BOOT && self.state.loaders[request.loader].shared.is_some();
        let in_image = request
            .name
            .as_deref()
            .filter(|_| is_built_in && request.hidden.is_none())
            .and_then(|name| self.vm.boot.in_image(name));
        match request.is_generated {
            true => Origin::Generated,
            false if in_image == Some(&request.bytes) => Origin::Library,
            false => Origin::Application,
        }
    }

    fn check_package(&mut self, loader: LoaderId, name: &str) -> Result<()> {
        let package = crate::class::package_of(name);
        if !self.is_prohibited(loader, package) {
            return Ok(());
        }
        let package = package.replace('/', ".");
        Err(self.throw("java/lang/SecurityException", format!("Prohibited package name: {package}")))
    }

    fn load_supertypes(&mut self, loader: LoaderId, file: &ClassFile) -> Result<Supertypes> {
        let entry = (self.index, loader, file.name().to_owned());
        let defining = &self.state.loaders.defining;
        let is_own_supertype = file.super_name().into_iter().chain(file.interfaces()).any(|name| name == file.name());
        let depth = defining.iter().filter(|(thread, ..)| *thread == self.index).count();
        if is_own_supertype || defining.contains(&entry) || depth > MAX_HIERARCHY_DEPTH {
            return Err(self.throw("java/lang/ClassCircularityError", file.name()));
        }
        self.state.loaders.defining.push(entry.clone());
        let interfaces = file.interfaces().map(|name| self.resolve_name(loader, name)).collect::<Result<_>>();
        let supertypes = interfaces.and_then(|interfaces| {
            Ok(Supertypes {
                superclass: file.super_name().map(|name| self.resolve_name(loader, name)).transpose()?,
                interfaces,
            })
        });
        self.state.loaders.defining.retain(|other| *other != entry);
        supertypes
    }

    fn define_named(&mut self, loader: LoaderId, definition: Definition) -> Result<ClassRef> {
        let name = definition.file.name().to_owned();
        let is_new = !self.state.loaders[loader].classes.contains_key(name.as_str())
            && (loader != LoaderId::BOOT || self.load_class(loader, &name)?.is_none());
        if is_new {
            let record = &self.state.loaders[loader];
            let class = share(record.shared.as_ref().map(Domain::erased), record.private.erased(), definition);
            let class = class.ok_or_else(|| self.throw_out_of_class_ids())?;
            self.make_mirror(class, loader)?;
            if self.record(loader, class)? == class {
                return Ok(class);
            }
        }
        let loader = self.describe_loader(loader);
        let name = name.replace('/', ".");
        Err(self.throw(
            "java/lang/LinkageError",
            format!("loader {loader} attempted duplicate class definition for {name}."),
        ))
    }

    fn define_hidden(&mut self, loader: LoaderId, definition: Definition, hidden: Hidden) -> Result<ClassRef> {
        let nest_host =
            hidden.nestmate.map(|nestmate| self.nest_host(nestmate).and_then(|host| self.mirror(host))).transpose()?;
        let domain = if hidden.is_strong {
            Arc::clone(&self.state.loaders[loader].private)
        } else {
            Domain::private(&self.vm.classes, true)
        };
        let class = domain.erased().make_class(definition).ok_or_else(|| self.throw_out_of_class_ids())?;
        let mirror = self.make_mirror(class, loader)?;
        if hidden.is_strong {
            self.keep_with(loader, mirror)?;
        } else {
            self.state.loaders.units.push(Unit { anchor: mirror, domain, loader: None });
        }
        self.set_field(mirror, "vmNestHost", nest_host)?;
        self.set_field(mirror, "classData", hidden.class_data).map(|()| class)
    }
}

/// Makes a class file of version 61.65535 one of 61.0. The preview features of Java 17 ask nothing more of a VM.
fn clear_preview_mark(bytes: &mut [u8]) {
    if let [_, _, _, _, minor_high @ 0xff, minor_low @ 0xff, 0, 61, ..] = bytes {
        *minor_high = 0;
        *minor_low = 0;
    }
}

/// The class for a definition: the shared domain's if that has or can take the very same, else a private one.
fn share(shared: Option<&'static Domain>, private: &'static Domain, definition: Definition) -> Option<ClassRef> {
    let Some(shared) = shared.filter(|shared| definition.supertypes.iter().all(|supertype| shared.can_hold(supertype)))
    else {
        return private.make_class(definition);
    };
    let mut defined = shared.defined();
    match defined.get(definition.file.name()) {
        Some(&class) if is_same(class, &definition) => Some(class),
        Some(_) => private.make_class(definition),
        None => shared.make_class(definition).map(|class| *defined.entry(class.name).or_insert(class)),
    }
}

fn is_same(class: ClassRef, definition: &Definition) -> bool {
    class.origin == definition.origin
        && class.file().is_some_and(|file| file.bytes() == definition.file.bytes())
        && class.superclass.into_iter().chain(class.interfaces.iter().copied()).eq(definition.supertypes.iter())
}

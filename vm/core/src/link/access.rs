//! Access control, and nests.

use atoll_classfile::access;

use super::load::resolve_name;
use super::loaders::loader_of;
use super::mirror::{class_in, mirror_of};
use super::modules::{describe_homes, module_refusal};
use crate::class::{ClassRef, Origin};
use crate::java;
use crate::thread::{Result, Thread};

/// A field or method, as access control sees it.
pub(super) struct Member {
    /// The class that the reference names, and the one that declares the member.
    pub named: ClassRef,
    pub declaring: ClassRef,
    pub flags: u16,
}

pub(super) fn check_class_access(thread: &mut Thread, host: ClassRef, target: ClassRef) -> Result<()> {
    let target = target.element();
    if host.origin != Origin::Application || target.file().is_none() || host.shares_package_with(target) {
        return Ok(());
    }
    let message = if target.has(access::PUBLIC) {
        let loader = loader_of(thread, host)?;
        let Some(refusal) = module_refusal(thread, loader, host.package(), target)? else { return Ok(()) };
        format!("class {host} cannot access class {target} because {refusal}")
    } else {
        format!("failed to access class {target} from class {host} ({})", describe_homes(thread, target, host))
    };
    Err(thread.throw(java::IllegalAccessError, message))
}

pub(super) fn check_member_access(
    thread: &mut Thread,
    host: ClassRef,
    member: &Member,
    describe: impl FnOnce() -> String,
) -> Result<()> {
    let (&Member { named, declaring, flags }, has) = (member, |flag| member.flags & flag != 0);
    let is_allowed = if host.origin != Origin::Application || has(access::PUBLIC) || host == declaring {
        true
    } else if has(access::PRIVATE) {
        nest_host(thread, host)? == nest_host(thread, declaring)?
    } else {
        let is_related = has(access::STATIC) || host.is_subtype_of(named) || named.is_subtype_of(host);
        host.shares_package_with(declaring)
            || (has(access::PROTECTED) && !host.is_interface() && host.is_subtype_of(declaring) && is_related)
    };
    if is_allowed {
        return Ok(());
    }
    let modifier =
        [(access::PRIVATE, "private "), (access::PROTECTED, "protected ")].into_iter().find(|it| flags & it.0 != 0);
    let modifier = modifier.map_or("", |it| it.1);
    let homes = describe_homes(thread, host, declaring);
    Err(thread
        .throw(java::IllegalAccessError, format!("class {host} tried to access {modifier}{} ({homes})", describe())))
}

/// The host of `class`'s nest. A class whose claim to a nest does not hold is its own host.
pub fn nest_host(thread: &mut Thread, class: ClassRef) -> Result<ClassRef> {
    if let Origin::Lambda(host) = class.origin {
        return nest_host(thread, host);
    }
    let mirror = mirror_of(thread, class)?;
    if let Some(host) = thread.reference_at(mirror, thread.vm.known.class_nest_host).non_null() {
        return class_in(thread, host);
    }
    let Some(name) = class.file().and_then(|file| file.nest_host()).filter(|_| !class.is_hidden) else {
        return Ok(class);
    };
    let claimed = loader_of(thread, class).and_then(|loader| resolve_name(thread, loader, name));
    let is_member = |host: &ClassRef| {
        host.shares_package_with(class)
            && host.file().is_some_and(|file| file.nest_members().any(|name| name == class.name))
    };
    let host = match thread.catch(claimed)? {
        Err(error) if thread.class_of(error).descends_from(java::VirtualMachineError) => {
            return Err(thread.throw_object(error));
        }
        claimed => claimed.ok().filter(is_member).unwrap_or(class),
    };
    let host_mirror = mirror_of(thread, host)?;
    thread.set_reference_at(mirror, thread.vm.known.class_nest_host, host_mirror).map(|()| host)
}

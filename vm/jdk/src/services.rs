//! What the core asks the class library of JDK 17 to do.

use atoll_core::class::MethodRef;
use atoll_core::library::{Bootstrap, Invoker, MemberReference, Native, Services};
use atoll_core::thread::{Result, Thread};
use atoll_memory_areas::Ref;

use crate::natives::in_scopes;
use crate::{call_sites, java, natives, threads};

pub struct JdkServices;

impl Services for JdkServices {
    fn find_native(&self, thread: &mut Thread, method: MethodRef) -> Result<Option<Native>> {
        natives::find_native(thread, method)
    }

    fn replace_call_site(
        &self,
        thread: &mut Thread,
        method: MethodRef,
        bci: u32,
        index: u16,
    ) -> Result<Option<MethodRef>> {
        call_sites::replace_call_site(thread, method, bci, index)
    }

    fn method_type(&self, thread: &mut Thread, result: Ref, parameters: Ref) -> Result<Ref> {
        thread.call_static(java::MethodHandleNatives::findMethodHandleType, (result, parameters))
    }

    fn method_handle(&self, thread: &mut Thread, member: MemberReference) -> Result<Ref> {
        let MemberReference { caller, kind, class, name, member_type } = member;
        let arguments = (caller, kind, class, name, member_type);
        thread.call_static(java::MethodHandleNatives::linkMethodHandleConstant, arguments)
    }

    fn link_polymorphic_call(&self, thread: &mut Thread, member: MemberReference) -> Result<Invoker> {
        let MemberReference { caller, kind, class, name, member_type } = member;
        link_with_appendix(thread, |thread, appendix_box| {
            let arguments = (caller, kind, class, name, member_type, appendix_box);
            thread.call_static(java::MethodHandleNatives::linkMethod, arguments)
        })
    }

    fn link_call_site(&self, thread: &mut Thread, bootstrap: Bootstrap) -> Result<Invoker> {
        let Bootstrap { caller, index, handle, name, site_type, static_arguments } = bootstrap;
        link_with_appendix(thread, |thread, appendix_box| {
            let arguments = (caller, i32::from(index), handle, name, site_type, static_arguments, appendix_box);
            thread.call_static(java::MethodHandleNatives::linkCallSite, arguments)
        })
    }

    fn dynamic_constant(&self, thread: &mut Thread, bootstrap: Bootstrap) -> Result<Ref> {
        let Bootstrap { caller, index, handle, name, site_type, static_arguments } = bootstrap;
        let arguments = (caller, i32::from(index), handle, name, site_type, static_arguments);
        thread.call_static(java::MethodHandleNatives::linkDynamicConstant, arguments)
    }

    fn register_finalizer(&self, thread: &mut Thread, object: Ref) -> Result<()> {
        thread.call_static(java::Finalizer::register, (object,))
    }

    fn clean(&self, thread: &mut Thread, cleanable: Ref) -> Result<()> {
        in_scopes::clean(thread, cleanable)
    }

    fn substitute_to_store(&self, thread: &mut Thread, holder: Ref, value: Ref) -> Result<Ref> {
        in_scopes::substitute_to_store(thread, holder, value)
    }

    fn substitute_to_load(&self, thread: &mut Thread, value: Ref) -> Result<Ref> {
        in_scopes::substitute_to_load(thread, value)
    }

    fn is_service_thread(&self, thread: &mut Thread, java_thread: Ref) -> Result<bool> {
        threads::is_service_thread(thread, java_thread)
    }

    fn run_thread(&self, thread: &mut Thread) -> Result<()> {
        threads::run_thread(thread)
    }

    fn dispatch_uncaught(&self, thread: &mut Thread, exception: Ref) -> Result<()> {
        threads::dispatch_uncaught(thread, exception)
    }

    fn exit_thread(&self, thread: &mut Thread) -> Result<()> {
        thread.call_virtual(thread.object(), java::Thread::exit, ())
    }
}

/// The library returns the invoker's member name, and leaves its appendix in an array of one element.
fn link_with_appendix(thread: &mut Thread, link: impl FnOnce(&mut Thread, Ref) -> Result<Ref>) -> Result<Invoker> {
    let appendix_box = thread.new_object_array(&[Ref::NULL])?;
    let member = link(thread, appendix_box)?;
    Ok(Invoker { member, appendix: thread.get_element(appendix_box, 0)? })
}

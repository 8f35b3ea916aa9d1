//! Boots the class library, in the order that it expects of a VM.

use atoll_core::ExitReason;
use atoll_core::binding::LibraryClass;
use atoll_core::object::{backtrace, throw};
use atoll_core::thread::{Result, Thread, unwinding};
use atoll_memory_areas::Ref;
use atoll_os::system;

use super::Launched;
use super::image::resume_image;
use crate::{intrinsics, java, threads};

/// Boots the library or goes on from its image, or else ends the isolate with a message.
pub(super) fn boot_isolate(thread: &mut Thread) -> Result<()> {
    let booted = thread.with_handle_scope(boot_or_resume);
    let Err(exception) = thread.catch(booted)? else { return Ok(()) };

    let mut description = throw::describe_exception(thread, exception);
    for location in backtrace::locations(thread, exception) {
        description += &format!("\n\tat {location}");
    }
    Err(unwinding::fail_to_boot(thread, &description))
}

fn boot_or_resume(thread: &mut Thread) -> Result<()> {
    match Launched::of(&thread.isolate).image.clone() {
        Some(image) => resume_image(thread, &image)?,
        None => {
            boot_library(thread)?;
            thread.state.memory_mut().seal_image();
        }
    }
    thread.state.finish_boot();
    thread.in_lasting_area(intrinsics::initialize_boot_classes)?;
    // The last phase may run the application's own class loader, so it is no part of an image.
    thread.in_lasting_area(|thread| thread.call_static(java::System::initPhase3, ()))
}

fn initialize_all(thread: &mut Thread, classes: &[LibraryClass]) -> Result<()> {
    for &class in classes {
        thread.initialized(class)?;
    }
    Ok(())
}

/// The part of the boot that an image holds, which ends with the second of the library's three phases.
pub(super) fn boot_library(thread: &mut Thread) -> Result<()> {
    describe_machine(thread)?;
    initialize_all(thread, &[java::String, java::System, java::Class])?;

    let system_group = thread.construct(java::ThreadGroup::newSystemGroup, ())?;
    let name = thread.new_string("main")?;
    let main_group = thread.construct(java::ThreadGroup::new, (Ref::NULL, system_group, name))?;
    thread.state.set_main_group(main_group);
    threads::attach(thread, main_group, "main")?;

    // The VM makes these two without their constructors, so also without initialising them.
    initialize_all(thread, &[java::OutOfMemoryError.class(), java::StackOverflowError.class()])?;
    let spare = throw::make_quietly(thread, java::OutOfMemoryError, Some("Java heap space"))?;
    thread.state.set_spare_out_of_memory(spare);

    // The first phase sets up the system properties and the standard streams.
    initialize_all(thread, &[java::Module, java::ReflectedMethod, java::Finalizer])?;
    thread.call_static(java::System::initPhase1, ())?;

    // The second starts the module system, and prints its own message if it fails.
    initialize_all(thread, &[java::MethodHandle, java::MemberName, java::MethodHandleNatives])?;
    if thread.call_static(java::System::initPhase2, (false, false))? != 0 {
        return Err(thread.end_isolate(1, ExitReason::UncaughtException));
    }
    Ok(())
}

fn describe_machine(thread: &mut Thread) -> Result<()> {
    thread.set_static_field(java::UnsafeConstants::ADDRESS_SIZE0, 8)?;
    thread.set_static_field(java::UnsafeConstants::PAGE_SIZE, system::page_size() as i32)?;
    thread.set_static_field(java::UnsafeConstants::BIG_ENDIAN, cfg!(target_endian = "big"))?;
    thread.set_static_field(java::UnsafeConstants::UNALIGNED_ACCESS, true)
}

//! Boots the class library, in the order that it expects of a VM.

use atoll_memory_areas::Ref;

use crate::ExitReason;
use crate::os::system;
use crate::thread::{Result, Thread};

const SYSTEM: &str = "java/lang/System";
const GROUP: &str = "java/lang/ThreadGroup";

impl Thread {
    /// Boots the library or goes on from its image, or else ends the isolate with a message.
    pub(super) fn boot(&mut self) -> Result<()> {
        let booted = self.briefly(|thread| {
            match thread.isolate.image.clone() {
                Some(image) => thread.resume_image(&image)?,
                None => thread.boot_library().map(|()| thread.state.memory.seal_image())?,
            }
            // The last phase may run the application's own class loader, so it is no part of an image.
            thread.state.has_booted = true;
            thread.lastingly(|thread| thread.call_static(SYSTEM, "initPhase3()V", ()))
        });
        self.catch(booted)?.map_err(|exception| {
            let mut description = self.describe_exception(exception);
            for location in self.backtrace(exception) {
                description += &format!("\n\tat {location}");
            }
            self.fail_to_boot(&description)
        })
    }

    fn initialize_all(&mut self, classes: &[&str]) -> Result<()> {
        classes.iter().try_for_each(|class| self.initialized(class).map(drop))
    }

    pub(super) fn boot_library(&mut self) -> Result<()> {
        self.describe_machine()?;
        self.initialize_all(&["java/lang/String", SYSTEM, "java/lang/Class"])?;
        let system_group = self.construct(GROUP, "()V", ())?;
        let name = self.new_string("main")?;
        let descriptor = "(Ljava/lang/Void;Ljava/lang/ThreadGroup;Ljava/lang/String;)V";
        self.state.main_group = self.construct(GROUP, descriptor, (Ref::NULL, system_group, name))?;
        self.attach(self.state.main_group, "main")?;
        // The VM makes these two without their constructors, so also without initialising them.
        self.initialize_all(&["java/lang/OutOfMemoryError", "java/lang/StackOverflowError"])?;
        self.state.roots.out_of_memory = self.make_quietly("java/lang/OutOfMemoryError", Some("Java heap space"))?;
        self.initialize_all(&["java/lang/Module", "java/lang/reflect/Method", "java/lang/ref/Finalizer"])?;
        self.call_static::<()>(SYSTEM, "initPhase1()V", ())?;
        self.initialize_all(&[
            "java/lang/invoke/MethodHandle",
            "java/lang/invoke/MemberName",
            "java/lang/invoke/MethodHandleNatives",
        ])?;
        if self.call_static::<i32>(SYSTEM, "initPhase2(ZZ)I", (false, false))? != 0 {
            return Err(self.end_isolate(1, ExitReason::UncaughtException));
        }
        Ok(())
    }

    fn describe_machine(&mut self) -> Result<()> {
        const CONSTANTS: &str = "jdk/internal/misc/UnsafeConstants";
        self.set_static_field(CONSTANTS, "ADDRESS_SIZE0", 8)?;
        self.set_static_field(CONSTANTS, "PAGE_SIZE", system::page_size() as i32)?;
        self.set_static_field(CONSTANTS, "BIG_ENDIAN", cfg!(target_endian = "big"))?;
        self.set_static_field(CONSTANTS, "UNALIGNED_ACCESS", true)
    }
}

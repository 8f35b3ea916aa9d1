//! Makes the images that isolates start from, and goes on from one.
//!
//! An isolate that runs no program boots the library, rehearses a launch so that its classes are
//! initialised, and is captured. A copy maps that memory copy-on-write, clones a few small tables, and
//! [redoes](resume_image) what is its own. Settings that the boot reads need an image of their own.

use std::sync::{Arc, OnceLock, mpsc};
use std::time::Instant;

use atoll_core::isolate::{Family, Image, Lifecycle};
use atoll_core::loaders::slots::Slot;
use atoll_core::thread::{Result, Thread, timeline};
use atoll_core::vm::Core;
use atoll_core::{ExitReason, link};
use atoll_memory_areas::{Area, Ref};
use atoll_os as os;
use parking_lot::Mutex;

use super::Start;
use super::boot::boot_library;
use super::main_thread::{LaunchMode, check_and_load_main};
use crate::classes::JdkClasses;
use crate::java;
use crate::program::{BootSettings, Program};

/// Past this many, an application with other boot settings boots the library itself.
const MAX_IMAGES: usize = 8;

/// Empty while it is being made, and `None` if that has failed.
type Entry = Arc<OnceLock<Option<Arc<Image>>>>;

#[derive(Default)]
pub struct Images(Mutex<Vec<(BootSettings, Entry)>>);

impl Images {
    /// `None` if there is no room for another, or `make` fails or has failed.
    fn get_or_make(&self, boot: BootSettings, make: impl FnOnce(BootSettings) -> Option<Image>) -> Option<Arc<Image>> {
        // The list is not locked while an image is made, so only those who need this image wait for it.
        let entry = self.entry_for(&boot)?;
        entry.get_or_init(|| make(boot).map(Arc::new)).clone()
    }

    fn entry_for(&self, boot: &BootSettings) -> Option<Entry> {
        let mut images = self.0.lock();
        if let Some((_, entry)) = images.iter().find(|(other, _)| other == boot) {
            return Some(Arc::clone(entry));
        }
        if images.len() >= MAX_IMAGES {
            return None;
        }
        let entry = Entry::default();
        images.push((boot.clone(), Arc::clone(&entry)));
        Some(entry)
    }
}

/// The image for `program`, which is made now if need be. Without one, the application's own boot tells what is wrong.
pub fn image_for(vm: &Arc<Core>, images: &Images, program: &Program) -> Option<Arc<Image>> {
    images.get_or_make(program.boot_settings()?, |boot| make(vm, boot))
}

/// Starts the isolate that becomes the image, and waits for it.
fn make(vm: &Arc<Core>, boot: BootSettings) -> Option<Image> {
    let program = Program::for_image(boot)?;
    let life = Lifecycle::new(String::new(), None);
    let streams = os::no_streams();
    let family = Family::new(vm, &program.settings, &life, None, &streams);
    let start = Start { program, life, family, images: Arc::default(), streams, links: Vec::new() };

    let (sender, receiver) = mpsc::channel();
    let main = move |thread: &mut Thread| {
        let image = boot_and_capture(thread);
        thread.end_isolate(0, ExitReason::ImplicitExit);
        sender.send(image).ok();
    };
    start.run(vm, None, Instant::now(), main).ok()?;
    receiver.recv().ok()?
}

fn boot_and_capture(thread: &mut Thread) -> Option<Image> {
    let booted = thread.with_handle_scope(|thread| {
        boot_library(thread)?;
        rehearse(thread)
    });
    booted.ok()?;
    thread.state.capture(thread.stack.object.get())
}

/// Does what a launch does, with a class path of one folder and one jar from the JDK itself.
fn rehearse(thread: &mut Thread) -> Result<()> {
    let home = JdkClasses::of(&thread.vm).jdk.home().display();
    let class_path = replace_class_path(thread, &format!("{home}:{home}/lib/jrt-fs.jar"))?;
    thread.call_static(java::Rehearsal::run, ())?;
    check_and_load_main(thread, LaunchMode::Class, "atoll.internal.Rehearsal")?;

    // The application's loader must define nothing yet, so another of its kind does.
    let loader = thread.construct(java::BuiltinClassLoader::new, (Ref::NULL, Ref::NULL, class_path))?;
    let name = thread.new_string("jdk.internal.jimage.ImageHeader")?;
    thread.call_virtual(loader, java::BuiltinClassLoader::findClassOnClassPathOrNull, (name,))?;
    thread.call_virtual(class_path, java::URLClassPath::closeLoaders, ())?;
    Ok(())
}

/// Goes on where the image's main thread left off, and sets what differs between copies. The standard streams need
/// nothing, being numbers in the isolate's own table.
pub(super) fn resume_image(thread: &mut Thread, image: &Image) -> Result<()> {
    thread.stack.object.set(image.main_thread);
    timeline::introduce(thread);
    thread.in_lasting_area(|thread| {
        set_properties(thread)?;
        set_class_path(thread)?;
        set_direct_memory_limit(thread)?;
        reseed(thread)
    })
}

fn set_properties(thread: &mut Thread) -> Result<()> {
    for (name, value) in Program::of(thread).late_properties() {
        let name = thread.new_string(&name)?;
        let value = thread.new_string(&value)?;
        thread.call_static(java::System::setProperty, (name, value))?;
    }
    Ok(())
}

fn set_class_path(thread: &mut Thread) -> Result<()> {
    let class_path = Program::of(thread).class_path.clone();
    replace_class_path(thread, &class_path)?;
    Ok(())
}

/// Gives the application's loader a new `URLClassPath`, and returns that.
fn replace_class_path(thread: &mut Thread, text: &str) -> Result<Ref> {
    // An empty class path is the working folder, unless the program is a module.
    let has_none = text.is_empty() && Program::of(thread).property("jdk.module.main").is_some();
    let text = if has_none { None } else { Some(thread.new_string(text)?) };
    let class_path = thread.construct(java::URLClassPath::new, (text, false))?;
    let loader = thread.static_field(java::ClassLoaders::APP_LOADER)?;
    thread.set_field(loader, java::BuiltinClassLoader::ucp, class_path)?;
    Ok(class_path)
}

fn set_direct_memory_limit(thread: &mut Thread) -> Result<()> {
    if Program::of(thread).property("sun.nio.MaxDirectMemorySize").is_some() {
        return Ok(());
    }
    thread.set_static_field(java::VM::directMemory, thread.state.memory().usage(Area::Heap).limit)
}

/// Gives `ThreadLocalRandom` a new seed if the image has initialised it, or all copies would draw the same numbers.
/// The other generators take their seeds from the clock when they are first used, which the boot does not do.
fn reseed(thread: &mut Thread) -> Result<()> {
    let class = link::library_class(thread, java::ThreadLocalRandom)?;
    if !Slot::is_ready(&thread.range, class.id) {
        return Ok(());
    }

    let seed = (thread.since_epoch().as_nanos() as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let seeder = thread.static_field(java::ThreadLocalRandom::seeder)?;
    thread.set_field(seeder, java::AtomicLong::value, seed)?;
    // A probe of 0 makes the main thread take a new seed of its own.
    thread.set_field(thread.object(), java::Thread::threadLocalRandomProbe, 0)
}

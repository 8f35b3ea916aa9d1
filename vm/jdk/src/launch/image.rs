//! Makes the images that isolates start from, and goes on from one.
//!
//! An isolate that runs no program boots the library, rehearses a launch so that its classes are
//! initialised, and is captured. A copy maps that memory copy-on-write, clones a few small tables, and
//! [redoes](REDONE) what is its own. Settings that the boot reads need an image of their own.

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
use super::main_thread::check_and_load_main;
use crate::classes::JdkClasses;
use crate::java;
use crate::program::{BootSettings, Program};

type Step = fn(&mut Thread) -> Result<()>;

/// What each copy does again. Its standard streams need nothing, being numbers in its own table.
const REDONE: [Step; 4] = [set_properties, set_class_path, set_direct_memory_limit, reseed];

/// Past this many, an application with other boot settings boots the library itself.
const MAX_IMAGES: usize = 8;

/// Empty while it is being made, and `None` if that has failed.
type Entry = Arc<OnceLock<Option<Arc<Image>>>>;

#[derive(Default)]
pub struct Images(Mutex<Vec<(BootSettings, Entry)>>);

impl Images {
    /// `None` if there is no room for another, or `make` fails or has failed.
    fn get_or_make(&self, boot: BootSettings, make: impl FnOnce(BootSettings) -> Option<Image>) -> Option<Arc<Image>> {
        let mut images = self.0.lock();
        if images.len() < MAX_IMAGES && images.iter().all(|(other, _)| *other != boot) {
            images.push((boot.clone(), Entry::default()));
        }
        let entry = Arc::clone(&images.iter().find(|(other, _)| *other == boot)?.1);
        drop(images);
        entry.get_or_init(|| make(boot).map(Arc::new)).clone()
    }
}

/// The image for `program`, which is made now if need be. Without one, the application's own boot tells what is wrong.
pub fn image_for(vm: &Arc<Core>, images: &Images, program: &Program) -> Option<Arc<Image>> {
    images.get_or_make(program.boot_settings()?, |boot| make(vm, boot))
}

fn make(vm: &Arc<Core>, boot: BootSettings) -> Option<Image> {
    let (program, life, streams) = (Program::for_image(boot)?, Lifecycle::new(String::new(), None), os::no_streams());
    let family = Family::new(vm, &program.settings, &life, None, &streams);
    let (made, image) = mpsc::channel();
    let start = Start { program, life, family, images: Arc::default(), streams, links: Vec::new() };
    let main = move |thread: &mut Thread| {
        let image = thread.with_handle_scope(|thread| boot_library(thread).and_then(|()| rehearse(thread)));
        let image = image.ok().and_then(|()| thread.state.capture(thread.stack.object.get()));
        thread.end_isolate(0, ExitReason::ImplicitExit);
        made.send(image).ok();
    };
    start.run(vm, None, Instant::now(), main).ok()?;
    image.recv().ok()?
}

fn rehearse(thread: &mut Thread) -> Result<()> {
    let home = JdkClasses::of(&thread.vm).jdk.home().display();
    let class_path = replace_class_path(thread, &format!("{home}:{home}/lib/jrt-fs.jar"))?;
    thread.call_static(java::Rehearsal::run, ())?;
    check_and_load_main(thread, 1, "atoll.internal.Rehearsal")?;
    // The application's loader must define nothing yet, so another of its kind does.
    let loader = thread.construct(java::BuiltinClassLoader::new, (Ref::NULL, Ref::NULL, class_path))?;
    let name = thread.new_string("jdk.internal.jimage.ImageHeader")?;
    thread.call_virtual(loader, java::BuiltinClassLoader::findClassOnClassPathOrNull, (name,))?;
    thread.call_virtual(class_path, java::URLClassPath::closeLoaders, ()).map(drop)
}

/// Goes on where the image's main thread left off.
pub(super) fn resume_image(thread: &mut Thread, image: &Image) -> Result<()> {
    thread.stack.object.set(image.main_thread);
    timeline::introduce(thread);
    thread.in_lasting_area(|thread| REDONE.into_iter().try_for_each(|redo| redo(thread)))
}

fn set_properties(thread: &mut Thread) -> Result<()> {
    for (name, value) in Program::of(thread).late_properties() {
        let pair = (thread.new_string(&name)?, thread.new_string(&value)?);
        thread.call_static(java::System::setProperty, pair)?;
    }
    Ok(())
}

fn set_class_path(thread: &mut Thread) -> Result<()> {
    replace_class_path(thread, &Program::of(thread).class_path.clone()).map(drop)
}

fn replace_class_path(thread: &mut Thread, text: &str) -> Result<Ref> {
    // An empty class path is the working folder, unless the program is a module.
    let is_none = text.is_empty() && Program::of(thread).property("jdk.module.main").is_some();
    let text = (!is_none).then(|| thread.new_string(text)).transpose()?;
    let class_path = thread.construct(java::URLClassPath::new, (text, false))?;
    let loader = thread.static_field(java::ClassLoaders::APP_LOADER)?;
    thread.set_field(loader, java::BuiltinClassLoader::ucp, class_path).map(|()| class_path)
}

fn set_direct_memory_limit(thread: &mut Thread) -> Result<()> {
    if Program::of(thread).property("sun.nio.MaxDirectMemorySize").is_some() {
        return Ok(());
    }
    thread.set_static_field(java::VM::directMemory, thread.state.memory().usage(Area::Heap).limit)
}

/// The other generators take their seeds from the clock when they are first used, which the boot does not do.
fn reseed(thread: &mut Thread) -> Result<()> {
    if !link::library_class(thread, java::ThreadLocalRandom).map(|class| Slot::is_ready(&thread.range, class.id))? {
        return Ok(());
    }
    let seed = (thread.since_epoch().as_nanos() as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let seeder = thread.static_field(java::ThreadLocalRandom::seeder)?;
    thread.set_field(seeder, java::AtomicLong::value, seed)?;
    thread.set_field(thread.object(), java::Thread::threadLocalRandomProbe, 0)
}

//! The booted library, which isolates start from as copies.
//!
//! An isolate that runs no program boots the library, rehearses a launch so that its classes are
//! initialised, and is captured. A copy maps that memory copy-on-write, clones a few small tables, and
//! [redoes](REDONE) what is its own. Settings that the boot reads need an image of their own.

use std::io;
use std::sync::{Arc, OnceLock, mpsc};
use std::time::Instant;

use atoll_memory_areas::{self as areas, Area, Ref};
use parking_lot::Mutex;

use super::settings::BootSettings;
use super::signals::Signals;
use super::{Family, Life, Settings, Start, State};
use crate::ExitReason;
use crate::link::Loaders;
use crate::link::slots::Slot;
use crate::object::Interned;
use crate::os::{self, NativeImage};
use crate::thread::{Result, Thread};
use crate::vm::Core;

/// Past this many, an application with other boot settings boots the library itself.
const MOST_IMAGES: usize = 8;
const CLASS_LOADERS: &str = "jdk/internal/loader/ClassLoaders";

type Step = fn(&mut Thread) -> Result<()>;

/// What each copy does again. Its standard streams need nothing, being numbers in its own table.
const REDONE: [Step; 4] = [set_properties, set_class_path, set_direct_memory_limit, reseed];

pub struct Image {
    memory: areas::Image,
    native_memory: NativeImage,
    interned: Interned,
    loaders: Loaders,
    signals: Signals,
    out_of_memory: Ref,
    main_group: Ref,
    main_thread: Ref,
    dormant_threads: Vec<Ref>,
    threads_started: u64,
}

/// Empty while it is being made, and `None` if that has failed.
type Entry = Arc<OnceLock<Option<Arc<Image>>>>;

#[derive(Default)]
pub struct Images(Mutex<Vec<(BootSettings, Entry)>>);

impl Images {
    /// The image for `app`, which is made now if need be. Without one, the application's own boot tells what is wrong.
    pub fn get(&self, vm: &Arc<Core>, app: &Settings) -> Option<Arc<Image>> {
        let boot = app.boot_settings()?;
        let mut images = self.0.lock();
        if images.len() < MOST_IMAGES && images.iter().all(|(other, _)| *other != boot) {
            images.push((boot.clone(), Entry::default()));
        }
        let entry = Arc::clone(&images.iter().find(|(other, _)| *other == boot)?.1);
        drop(images);
        entry.get_or_init(|| make(vm, boot).map(Arc::new)).clone()
    }
}

fn make(vm: &Arc<Core>, boot: BootSettings) -> Option<Image> {
    let (app, life, streams) = (Settings::for_image(boot)?, Life::new(String::new(), None), os::no_streams());
    let family = Family::new(&app, &life, None, &streams);
    let (made, image) = mpsc::channel();
    let start = Start { app, life, family, streams, links: Vec::new() };
    let main = move |thread: &mut Thread| {
        let image = thread.briefly(|thread| thread.boot_library().and_then(|()| rehearse(thread)));
        let image = image.ok().and_then(|()| capture(thread));
        thread.end_isolate(0, ExitReason::ImplicitExit);
        made.send(image).ok();
    };
    start.run(vm, None, Instant::now(), main).ok()?;
    image.recv().ok()?
}

fn rehearse(thread: &mut Thread) -> Result<()> {
    const LOADER: &str = "jdk/internal/loader/BuiltinClassLoader";
    const CLASS_PATH: &str = "jdk/internal/loader/URLClassPath";
    let home = thread.vm.jdk.home().display();
    let class_path = replace_class_path(thread, &format!("{home}:{home}/lib/jrt-fs.jar"))?;
    thread.call_static::<()>("atoll/internal/Rehearsal", "run()V", ())?;
    thread.check_and_load_main(1, "atoll.internal.Rehearsal")?;
    // The application's loader must define nothing yet, so another of its kind does.
    let constructor = format!("(Ljava/lang/String;L{LOADER};L{CLASS_PATH};)V");
    let loader = thread.construct(LOADER, &constructor, (Ref::NULL, Ref::NULL, class_path))?;
    let name = thread.new_string("jdk.internal.jimage.ImageHeader")?;
    thread.call_virtual::<Ref>(
        loader,
        LOADER,
        "findClassOnClassPathOrNull(Ljava/lang/String;)Ljava/lang/Class;",
        (name,),
    )?;
    thread.call_virtual::<Ref>(class_path, CLASS_PATH, "closeLoaders()Ljava/util/List;", ()).map(drop)
}

/// `None` if the isolate has something that a copy cannot have.
fn capture(thread: &mut Thread) -> Option<Image> {
    let (main_thread, state) = (thread.object(), &mut *thread.state);
    state.memory.seal_image();
    let user_tables = [Slot::extent(thread.vm.classes.bound()), state.interned.extent()];
    (state.threads.iter().count() == 1).then_some(())?;
    Some(Image {
        memory: state.memory.capture(&user_tables).ok()?,
        native_memory: state.os.capture()?,
        interned: state.interned.clone(),
        loaders: state.loaders.copy(&thread.vm, None),
        signals: state.signals.clone(),
        out_of_memory: state.roots.out_of_memory,
        main_group: state.main_group,
        main_thread,
        dormant_threads: state.threads.dormant.clone(),
        threads_started: state.threads.started,
    })
}

impl State {
    /// Makes a new state a copy of `image`.
    pub(super) fn restore(&mut self, vm: &Core, image: &Image) -> io::Result<()> {
        self.memory.restore(&image.memory)?;
        self.os.memory.restore(&image.native_memory);
        self.interned = image.interned.clone();
        self.loaders = image.loaders.copy(vm, self.loaders.take_application_domain());
        self.signals = image.signals.clone();
        (self.roots.out_of_memory, self.main_group) = (image.out_of_memory, image.main_group);
        image.dormant_threads.iter().for_each(|&thread| self.threads.add_dormant(thread));
        self.threads.started = image.threads_started;
        self.has_booted = true;
        Ok(())
    }
}

impl Thread {
    /// Goes on where the image's main thread left off.
    pub(super) fn resume_image(&mut self, image: &Image) -> Result<()> {
        self.stack.object.set(image.main_thread);
        self.introduce();
        self.lastingly(|thread| REDONE.into_iter().try_for_each(|redo| redo(thread)))
    }
}

fn set_properties(thread: &mut Thread) -> Result<()> {
    for (name, value) in thread.isolate.app.late_properties() {
        let pair = (thread.new_string(&name)?, thread.new_string(&value)?);
        let signature = "setProperty(Ljava/lang/String;Ljava/lang/String;)Ljava/lang/String;";
        thread.call_static::<Ref>("java/lang/System", signature, pair)?;
    }
    Ok(())
}

fn set_class_path(thread: &mut Thread) -> Result<()> {
    replace_class_path(thread, &thread.isolate.app.class_path.clone()).map(drop)
}

fn replace_class_path(thread: &mut Thread, text: &str) -> Result<Ref> {
    // An empty class path is the working folder, unless the program is a module.
    let is_none = text.is_empty() && thread.isolate.app.property("jdk.module.main").is_some();
    let text = (!is_none).then(|| thread.new_string(text)).transpose()?;
    let class_path = thread.construct("jdk/internal/loader/URLClassPath", "(Ljava/lang/String;Z)V", (text, false))?;
    let loader = thread.static_field(CLASS_LOADERS, "APP_LOADER")?;
    thread.set_field(loader, "ucp", class_path).map(|()| class_path)
}

fn set_direct_memory_limit(thread: &mut Thread) -> Result<()> {
    if thread.isolate.app.property("sun.nio.MaxDirectMemorySize").is_some() {
        return Ok(());
    }
    thread.set_static_field("jdk/internal/misc/VM", "directMemory", thread.state.memory.usage(Area::Heap).limit)
}

/// The other generators take their seeds from the clock when they are first used, which the boot does not do.
fn reseed(thread: &mut Thread) -> Result<()> {
    const RANDOM: &str = "java/util/concurrent/ThreadLocalRandom";
    if !thread.library_class(RANDOM).map(|class| Slot::is_ready(&thread.range, class.id))? {
        return Ok(());
    }
    let seed = (thread.since_epoch().as_nanos() as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let seeder = thread.static_field(RANDOM, "seeder")?;
    thread.set_field(seeder, "value", seed)?;
    thread.set_field(thread.object(), "threadLocalRandomProbe", 0)
}

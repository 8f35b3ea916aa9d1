//! The booted library, which isolates start from as copies.

use std::io;
use std::sync::{Arc, OnceLock};

use atoll_memory_areas::{
    Ref, {self as areas},
};
use atoll_os::NativeImage;
use parking_lot::Mutex;

use super::interned::Interned;
use super::signals::Signals;
use super::{BootSettings, State};
use crate::loaders::Loaders;
use crate::loaders::slots::Slot;

/// Past this many, an application with other boot settings boots the library itself.
const MOST_IMAGES: usize = 8;

pub struct Image {
    memory: areas::Image,
    native_memory: NativeImage,
    interned: Interned,
    loaders: Loaders,
    signals: Signals,
    out_of_memory: Ref,
    main_group: Ref,
    pub main_thread: Ref,
    dormant_threads: Vec<Ref>,
    threads_started: u64,
}

/// Empty while it is being made, and `None` if that has failed.
type Entry = Arc<OnceLock<Option<Arc<Image>>>>;

#[derive(Default)]
pub struct Images(Mutex<Vec<(BootSettings, Entry)>>);

impl Images {
    /// `None` if there is no room for another, or `make` fails or has failed.
    pub fn get_or_make(
        &self,
        boot: BootSettings,
        make: impl FnOnce(BootSettings) -> Option<Image>,
    ) -> Option<Arc<Image>> {
        let mut images = self.0.lock();
        if images.len() < MOST_IMAGES && images.iter().all(|(other, _)| *other != boot) {
            images.push((boot.clone(), Entry::default()));
        }
        let entry = Arc::clone(&images.iter().find(|(other, _)| *other == boot)?.1);
        drop(images);
        entry.get_or_init(|| make(boot).map(Arc::new)).clone()
    }
}

impl State {
    /// `None` if the isolate has something that a copy cannot have.
    pub fn capture(&mut self, main_thread: Ref) -> Option<Image> {
        self.memory.seal_image();
        let user_tables = [Slot::extent(self.vm.classes.bound()), self.interned.extent()];
        (self.threads.iter().count() == 1).then_some(())?;
        Some(Image {
            memory: self.memory.capture(&user_tables).ok()?,
            native_memory: self.os.capture()?,
            interned: self.interned.clone(),
            loaders: self.loaders.copy(&self.vm, None),
            signals: self.signals.clone(),
            out_of_memory: self.roots.out_of_memory,
            main_group: self.main_group,
            main_thread,
            dormant_threads: self.threads.dormant.clone(),
            threads_started: self.threads.started,
        })
    }

    /// Makes a new state a copy of `image`.
    pub fn restore(&mut self, image: &Image) -> io::Result<()> {
        self.memory.restore(&image.memory)?;
        self.os.memory.restore(&image.native_memory);
        self.interned = image.interned.clone();
        self.loaders = image.loaders.copy(&self.vm, self.loaders.take_application_domain());
        self.signals = image.signals.clone();
        (self.roots.out_of_memory, self.main_group) = (image.out_of_memory, image.main_group);
        image.dormant_threads.iter().for_each(|&thread| self.threads.add_dormant(thread));
        self.threads.started = image.threads_started;
        self.has_booted = true;
        Ok(())
    }
}

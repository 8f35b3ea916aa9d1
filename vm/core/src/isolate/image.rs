//! The booted library, which isolates start from as copies.

use std::io;

use atoll_memory_areas::{self as areas, Ref};
use atoll_os::NativeImage;

use super::State;
use super::interned::Interned;
use super::signals::Signals;
use crate::loaders::Loaders;
use crate::loaders::slots::Slot;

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

impl State {
    /// Makes an image of this isolate; `None` if it has something that a copy cannot have, such as a second thread.
    pub fn capture(&mut self, main_thread: Ref) -> Option<Image> {
        self.memory.seal_image();
        let user_tables = [Slot::extent(self.vm.classes.bound()), self.interned.extent()];
        if self.threads.iter().count() != 1 {
            return None;
        }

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
        self.roots.out_of_memory = image.out_of_memory;
        self.main_group = image.main_group;
        for &thread in &image.dormant_threads {
            self.threads.add_dormant(thread);
        }
        self.threads.started = image.threads_started;
        self.has_booted = true;
        Ok(())
    }
}

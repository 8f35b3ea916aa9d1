//! The VM: all that its isolates share.
//!
//! A [`Core`] holds the settings, the table of all classes, the shared domains and the common space. It is given the
//! class library and the compiler when it is made, and knows them only as [`Library`] and [`Compiler`].

pub mod tiering;

use std::collections::HashMap;
use std::sync::{Arc, OnceLock, Weak};
use std::time::Instant;

use atoll_barrier_hw_model::{Barrier, CarShift, Costs};
use atoll_isolates::CommonSpace;
use atoll_memory_areas::{AddressRange, CommonBlocks, Ref};
use atoll_os::MapPool;
use parking_lot::Mutex;

use self::tiering::{Compiler, Thresholds};
use crate::binding::Resolutions;
use crate::class::{ClassRef, ClassTable, Domain};
use crate::interpreter::compiled;
use crate::library::{BootClasses, Known, Library, Services};
use crate::{Counting, Error, Execution, VmConfig};

pub struct Core {
    pub classes: Arc<ClassTable>,
    pub execution: Execution,
    pub thresholds: Thresholds,
    /// `None` in a VM that only loads classes.
    compiler: Option<Arc<dyn Compiler>>,
    pub services: &'static dyn Services,
    pub known: Known,
    pub resolutions: Resolutions,
    pub common: Arc<CommonSpace>,
    pub mappings: MapPool,
    /// The zero of `System.nanoTime`, which is the same in every isolate.
    pub started_at: Instant,
    pub barrier: Barrier,
    pub counting: Counting,
    pub car_shift: CarShift,
    pub costs: Costs,
    /// The domains of isolates that left instances of their classes in the common space.
    pub pinned: Mutex<Vec<Arc<Domain>>>,
    /// The domain of each class path in use.
    applications: Mutex<HashMap<Vec<String>, Weak<Domain>>>,
    pub platform: Arc<Domain>,
    pub signal_hook: OnceLock<Box<dyn Fn(i32) + Send + Sync>>,
    pub boot: BootClasses,
}

impl Core {
    pub fn new(config: VmConfig, library: Library, compiler: Option<Arc<dyn Compiler>>) -> Result<Self, Error> {
        if config.common > CommonBlocks::MAX_BYTES {
            return Err(Error::Setting("the common space must be smaller than 4 GiB".to_owned()));
        }
        let max_spaces = config.barrier.most_spaces().unwrap_or(u32::MAX);
        let common = CommonSpace::new(config.common, max_spaces);
        let common = common.map_err(|error| Error::Resources(format!("cannot make the common space: {error}")))?;

        // Compiled code calls a method through its entry, which leads to the interpreter until the method is compiled.
        let first_entry = compiled::interpret as *const () as usize;
        let classes = Arc::new(ClassTable::new(first_entry, library.conventions));
        let boot = BootClasses::new(library.classes, &classes);
        // SAFETY: the VM holds it, and every isolate and compiler thread holds the VM.
        #[allow(unsafe_code)]
        let platform = unsafe { Domain::shared(&classes, Some(&boot.domain)) };
        Ok(Self {
            execution: config.execution,
            thresholds: Thresholds::of(config.execution),
            compiler,
            services: library.services,
            known: (library.find_known)(&boot)?,
            resolutions: Resolutions::default(),
            platform,
            barrier: config.barrier,
            counting: config.counting,
            car_shift: config.car_shift,
            costs: config.costs,
            started_at: Instant::now(),
            mappings: MapPool::new(),
            pinned: Mutex::default(),
            applications: Mutex::default(),
            signal_hook: OnceLock::new(),
            classes,
            common,
            boot,
        })
    }

    pub fn want_signal(&self, number: i32) {
        if let Some(hook) = self.signal_hook.get() {
            hook(number);
        }
    }

    /// The domain of all applications whose class path and module options are `key`.
    pub fn application_domain(&self, key: Vec<String>) -> Arc<Domain> {
        let mut domains = self.applications.lock();
        if let Some(domain) = domains.get(&key).and_then(Weak::upgrade) {
            return domain;
        }

        // SAFETY: only the isolates that are given it can reach its classes, and each holds it among its loaders.
        #[allow(unsafe_code)]
        let domain = unsafe { Domain::shared(&self.classes, Some(&self.platform)) };
        domains.retain(|_, domain| domain.strong_count() > 0);
        domains.insert(key, Arc::downgrade(&domain));
        domain
    }

    /// The class of `object`, which is not null.
    #[inline]
    pub fn class_of(&self, range: &AddressRange, object: Ref) -> ClassRef {
        self.classes.get(range.type_id(object)).expect("an object keeps its class alive")
    }
}

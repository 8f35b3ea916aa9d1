//! An isolate's class loaders, and the unloading of their classes.

use std::sync::Arc;

use atoll_isolates::Runner;
use atoll_memory_areas::{Charge, Kind, Ref};
use foldhash::HashMap;

use super::Lease;
use super::constraints::Constraints;
use super::modules::Module;
use super::resolve::Failure;
use super::slots::Slot;
use crate::class::{ClassRef, Domain};
use crate::code::Code;
use crate::thread::{Result, Thread};
use crate::vm::Core;

/// About what the VM keeps for a class, and for each byte of its class file once its methods have run.
const CLASS_BYTES: u64 = 1024;
const CLASS_GROWTH: u64 = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct LoaderId(pub(super) u32);

impl LoaderId {
    pub const BOOT: Self = Self(0);
}

pub struct Loader {
    /// Its `ClassLoader`, which this does not keep alive; null for the boot loader.
    pub object: Ref,
    /// The domain that it has in common with its like in other isolates.
    pub shared: Option<Arc<Domain>>,
    /// The domain of the classes that only this isolate has.
    pub private: Arc<Domain>,
    /// The classes that it has defined or been asked for.
    pub classes: HashMap<&'static str, ClassRef>,
    /// The named module of each package.
    pub packages: Arc<HashMap<Box<str>, Arc<Module>>>,
    /// Whether the shared domain's code is wrong for this isolate.
    pub is_diverged: bool,
}

impl Loader {
    fn new(vm: &Core, object: Ref, shared: Option<Arc<Domain>>) -> Self {
        let private = Domain::private(&vm.classes, shared.is_none() && object.kind() == Kind::Heap);
        Self { object, shared, private, classes: HashMap::default(), packages: Arc::default(), is_diverged: false }
    }

    pub fn namespace(&self) -> &'static Domain {
        self.shared.as_ref().unwrap_or(&self.private).erased()
    }
}

/// Classes that are unloaded together, once `anchor` is unreachable.
pub(super) struct Unit {
    pub anchor: Ref,
    pub domain: Arc<Domain>,
    pub loader: Option<LoaderId>,
}

/// What an isolate has learned about one class beside its slots. Few classes have any.
#[derive(Default)]
pub(super) struct Notes {
    /// The error that each failed resolution must give again, by pool index or call site.
    pub failures: HashMap<u32, Failure>,
    /// What its initialiser threw.
    pub initializer_failure: Option<String>,
    pub is_pinned: bool,
    /// This isolate's own translations of its methods.
    pub code: HashMap<u16, &'static Code>,
    /// What it takes of the application's limits.
    pub charges: Vec<Charge>,
}

pub struct Loaders {
    loaders: Vec<Option<Loader>>,
    free: Vec<u32>,
    pub(super) units: Vec<Unit>,
    pub(super) notes: HashMap<u32, Notes>,
    pub(super) constraints: Constraints,
    /// The classes whose supertypes are being loaded, each with its thread and loader.
    pub(super) defining: Vec<(u16, LoaderId, String)>,
    /// The threads that wait for another to initialise a class.
    pub(super) awaiting_initialization: Vec<Runner>,
    /// How many classes the isolate has had, and how many of them are gone.
    pub loaded: u64,
    pub unloaded: u64,
    /// The boot loader's unnamed module, which is immortal.
    pub boot_unnamed_module: Ref,
    /// The domains that the platform and the application loader have yet to take.
    platform: Option<Arc<Domain>>,
    application: Option<Arc<Domain>>,
    /// Which loader has taken the second.
    application_loader: Option<LoaderId>,
    /// The domains of what the image's isolate defined and translated.
    inherited: Vec<Arc<Domain>>,
    pub lease: Lease,
}

impl Drop for Loaders {
    fn drop(&mut self) {
        std::mem::take(&mut self.lease).bequeath(self.domains());
    }
}

impl Loaders {
    pub fn new(vm: &Core, application: Arc<Domain>) -> Self {
        Self {
            loaders: vec![Some(Loader::new(vm, Ref::NULL, Some(Arc::clone(&vm.boot.domain))))],
            free: Vec::new(),
            units: Vec::new(),
            notes: HashMap::default(),
            constraints: Constraints::default(),
            defining: Vec::new(),
            awaiting_initialization: Vec::new(),
            loaded: 0,
            unloaded: 0,
            boot_unnamed_module: Ref::NULL,
            platform: Some(Arc::clone(&vm.platform)),
            application: Some(application),
            application_loader: None,
            inherited: Vec::new(),
            lease: Lease::default(),
        }
    }

    pub fn take_application_domain(&mut self) -> Option<Arc<Domain>> {
        self.application.take()
    }

    /// The loaders for a copy of a booted isolate, whose application loader has defined nothing yet.
    pub fn copy(&self, vm: &Core, application: Option<Arc<Domain>>) -> Self {
        let loader = |(id, loader): (u32, &Option<Loader>)| {
            let Loader { object, shared, classes, packages, .. } = loader.as_ref()?;
            let (shared, classes) = match self.application_loader == Some(LoaderId(id)) {
                true => (application.clone(), HashMap::default()),
                false => (shared.clone(), classes.clone()),
            };
            Some(Loader { classes, packages: Arc::clone(packages), ..Loader::new(vm, *object, shared) })
        };
        let notes = |(&id, notes): (&u32, &Notes)| {
            let (failures, code) = (notes.failures.clone(), notes.code.clone());
            (id, Notes { failures, code, initializer_failure: notes.initializer_failure.clone(), ..Notes::default() })
        };
        let own = self.domains().filter(|domain| !domain.is_shared);
        Self {
            loaders: (0..).zip(&self.loaders).map(loader).collect(),
            free: self.free.clone(),
            units: Vec::new(),
            notes: self.notes.iter().map(notes).collect(),
            constraints: self.constraints.clone(),
            defining: Vec::new(),
            awaiting_initialization: Vec::new(),
            platform: self.platform.clone(),
            application: None,
            inherited: own.collect(),
            lease: Lease::default(),
            ..*self
        }
    }

    pub fn release_quotas(&mut self) {
        self.notes.values_mut().for_each(|notes| notes.charges.clear());
    }

    pub fn iter(&self) -> impl Iterator<Item = (LoaderId, &Loader)> {
        (0..).zip(&self.loaders).filter_map(|(index, loader)| Some((LoaderId(index), loader.as_ref()?)))
    }

    /// Every domain that the isolate's classes are in.
    pub fn domains(&self) -> impl Iterator<Item = Arc<Domain>> {
        let of_loaders = self.iter().flat_map(|(_, loader)| loader.shared.iter().chain([&loader.private]));
        of_loaders.chain(self.units.iter().map(|unit| &unit.domain)).chain(&self.inherited).cloned()
    }
}

impl std::ops::Index<LoaderId> for Loaders {
    type Output = Loader;

    fn index(&self, id: LoaderId) -> &Loader {
        self.loaders[id.0 as usize].as_ref().expect("a loader in use is not unloaded")
    }
}

impl std::ops::IndexMut<LoaderId> for Loaders {
    fn index_mut(&mut self, id: LoaderId) -> &mut Loader {
        self.loaders[id.0 as usize].as_mut().expect("a loader in use is not unloaded")
    }
}

impl Thread {
    /// The record of a `ClassLoader`, which is made on first use.
    pub fn loader(&mut self, object: Option<Ref>) -> Result<LoaderId> {
        let Some(object) = object else { return Ok(LoaderId::BOOT) };
        let index = self.range.field::<u32>(object, self.vm.known.loader_index);
        if self.range.load(index) == 0 {
            self.require_unscoped(object, "a class loader, which its classes refer to")?;
            let name = self.class_of(object).name;
            let loaders = &mut self.state.loaders;
            let id = loaders.free.pop().unwrap_or(loaders.loaders.len() as u32);
            let shared = match name {
                "jdk/internal/loader/ClassLoaders$PlatformClassLoader" => loaders.platform.take(),
                "jdk/internal/loader/ClassLoaders$AppClassLoader" => {
                    loaders.application.take().inspect(|_| loaders.application_loader = Some(LoaderId(id)))
                }
                _ => None,
            };
            let loader = Loader::new(&self.vm, object, shared);
            if loader.private.is_collectable {
                loaders.units.push(Unit {
                    anchor: object,
                    domain: Arc::clone(&loader.private),
                    loader: Some(LoaderId(id)),
                });
            }
            loaders.loaders.resize_with(loaders.loaders.len().max(id as usize + 1), || None);
            loaders.loaders[id as usize] = Some(loader);
            self.range.store(index, id);
        }
        Ok(LoaderId(self.range.load(index)))
    }

    /// The defining loader of `class`.
    pub fn loader_of(&mut self, class: ClassRef) -> Result<LoaderId> {
        if !std::ptr::eq(class.namespace, &*self.vm.boot.domain) {
            self.mirror(class)?;
        }
        Ok(self.loader_of_present(class))
    }

    /// As [`Self::loader_of`], for a class that the isolate is known to have.
    pub(super) fn loader_of_present(&self, class: ClassRef) -> LoaderId {
        LoaderId(self.range.load(Slot::loader(class.id)))
    }

    /// Keeps `object` alive as long as `loader`, in a list of two-element arrays.
    pub fn keep_with(&mut self, loader: LoaderId, object: Ref) -> Result<()> {
        if object.kind() != Kind::Heap {
            return Ok(());
        }
        let cell = self.lastingly(|thread| thread.new_object_array(&[object, Ref::NULL]))?;
        let holder = self.state.loaders[loader].object;
        if holder.is_null() {
            self.state.memory.shade(cell);
            let rest = std::mem::replace(&mut self.state.roots.kept, cell);
            return self.set_element(cell, 1, rest);
        }
        self.set_element(cell, 1, self.reference_at(holder, self.vm.known.loader_kept))?;
        self.set_reference_at(holder, self.vm.known.loader_kept, cell)
    }

    /// Keeps a class for the isolate's life, since it has an instance where the collector does not look.
    pub fn pin(&mut self, class: ClassRef, mirror: Ref) -> Result<()> {
        if self.state.loaders.notes.entry(class.id).or_default().is_pinned {
            return Ok(());
        }
        self.keep_with(LoaderId::BOOT, mirror)?;
        self.state.loaders.notes.entry(class.id).or_default().is_pinned = true;
        Ok(())
    }

    /// Takes one class of the application's limit, with the memory that the VM keeps for a class file of `bytes`.
    pub fn reserve_class(&mut self, bytes: usize) -> Result<Vec<Charge>> {
        let Some(count) = self.reserve(|budget| &budget.classes, 1) else {
            let limit = self.isolate.budget.classes.limit();
            return Err(self.throw_out_of_memory(&format!("Metaspace: the limit is {limit} classes")));
        };
        Ok(vec![count, self.reserve_native(CLASS_BYTES + CLASS_GROWTH * bytes as u64, "a class (Metaspace)")?])
    }

    /// Holds `charges` for as long as the isolate has `class`.
    pub fn charge_class(&mut self, class: ClassRef, charges: Vec<Charge>) {
        self.state.loaders.notes.entry(class.id).or_default().charges = charges;
    }

    /// Unloads the `index`th unit if it is condemned. Returns the next index, if there is one.
    pub fn unload_step(&mut self, index: u32) -> Option<u32> {
        let state = &mut *self.state;
        if !state.memory.is_condemned(state.loaders.units.get(index as usize)?.anchor) {
            return Some(index + 1);
        }
        let loaders = &mut state.loaders;
        let unit = loaders.units.swap_remove(index as usize);
        for id in unit.domain.class_ids() {
            loaders.unloaded += u64::from(!Slot::Mirror.get(&self.range, id).is_null());
            Slot::clear_all(&self.range, id);
            loaders.notes.remove(&id);
        }
        if let Some(loader) = unit.loader {
            loaders.constraints.forget(loader);
            loaders.loaders[loader.0 as usize] = None;
            loaders.free.push(loader.0);
        }
        loaders.lease.bequeath([unit.domain]);
        Some(index)
    }
}

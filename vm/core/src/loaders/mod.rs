//! An isolate's record of its class loaders and their classes, and the unloading of those.
//!
//! Each loader has a private [`Domain`]. The boot, the platform and the application loader also have one that they
//! share with other isolates, and their classes stay for the isolate's life.
//!
//! Any other loader that lies in the heap is an [`UnloadUnit`], and so is a hidden class that need not live as long as
//! its loader. The collector goes through the units one [step](Loaders::unload_step) at a time, and unloads those that
//! it has found unreachable.

mod constraints;
pub mod slots;

use std::sync::Arc;

use atoll_memory_areas::{Charge, Kind, Memory, Ref};
use foldhash::{HashMap, HashSet};

use self::constraints::Constraints;
use self::slots::Slot;
use crate::binding::LibraryClass;
use crate::class::code::Code;
use crate::class::{ClassRef, Domain, Lease};
use crate::library::BuiltInLoader;
use crate::vm::Core;

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct LoaderId(pub u32);

impl LoaderId {
    pub const BOOT: Self = Self(0);
}

pub struct Module {
    /// Its `java.lang.Module`, which its loader keeps alive.
    pub object: Ref,
    pub version: Option<String>,
    pub location: Option<String>,
}

pub struct Loader {
    /// Its `ClassLoader`, which this does not keep alive; null for the boot loader.
    pub object: Ref,
    /// The domain that it shares with the same loader of other isolates.
    pub shared: Option<Arc<Domain>>,
    /// The domain of the classes that only this isolate has.
    pub private: Arc<Domain>,
    /// The classes that it has defined or been asked for.
    pub classes: HashMap<&'static str, ClassRef>,
    /// The named module of each package.
    pub packages: Arc<HashMap<Box<str>, Arc<Module>>>,
    pub module_names: Arc<HashSet<String>>,
    /// Whether the shared domain's code is wrong for this isolate.
    pub is_diverged: bool,
}

impl Loader {
    fn new(vm: &Core, object: Ref, shared: Option<Arc<Domain>>) -> Self {
        let is_collectable = shared.is_none() && object.kind() == Kind::Heap;
        // SAFETY: this record holds it until `unload_step` finds the loader unreachable, or the isolate is dropped.
        #[allow(unsafe_code)]
        let private = unsafe { Domain::private(&vm.classes, is_collectable) };
        Self {
            object,
            shared,
            private,
            classes: HashMap::default(),
            packages: Arc::default(),
            module_names: Arc::default(),
            is_diverged: false,
        }
    }

    /// The domain that identifies it as the defining loader of a class: the shared one, if it has that.
    pub fn namespace(&self) -> &'static Domain {
        self.shared.as_ref().unwrap_or(&self.private).erased()
    }
}

/// Classes that are unloaded together, once `anchor` is unreachable.
pub struct UnloadUnit {
    /// A `ClassLoader`, or the mirror of a hidden class.
    pub anchor: Ref,
    pub domain: Arc<Domain>,
    /// The loader that goes with them; `None` for a hidden class.
    pub loader: Option<LoaderId>,
}

/// Enough of an exception to make it again.
#[derive(Clone)]
pub struct Summary {
    pub class: LibraryClass,
    pub message: Option<String>,
}

/// What a resolution threw. It holds no reference, so it keeps nothing alive.
#[derive(Clone)]
pub struct Failure {
    pub error: Summary,
    pub cause: Option<Summary>,
}

/// What an isolate has learned about one class beside its slots. Few classes have any.
#[derive(Default)]
pub struct ClassNotes {
    /// The error that each failed resolution must give again, by pool index or call site.
    pub failures: HashMap<u32, Failure>,
    /// What its initialiser threw.
    pub initializer_failure: Option<String>,
    /// Whether it is kept for the isolate's life, since it has an instance where the collector does not look.
    pub is_pinned: bool,
    /// This isolate's own translations of its methods.
    pub code: HashMap<u16, &'static Code>,
    /// What it takes of the application's limits.
    pub charges: Vec<Charge>,
}

impl ClassNotes {
    /// The notes for a copy of the isolate, which has pinned nothing and been charged nothing.
    fn copy(&self) -> Self {
        Self {
            failures: self.failures.clone(),
            code: self.code.clone(),
            initializer_failure: self.initializer_failure.clone(),
            ..Self::default()
        }
    }
}

pub struct Loaders {
    /// By [`LoaderId`]. An unloaded loader leaves `None`, and its id in `free_ids`.
    loaders: Vec<Option<Loader>>,
    free_ids: Vec<u32>,
    pub units: Vec<UnloadUnit>,
    /// By class id.
    pub notes: HashMap<u32, ClassNotes>,
    pub constraints: Constraints,
    /// The classes whose supertypes are being loaded, each with its thread and loader.
    pub defining: Vec<(u16, LoaderId, String)>,
    /// How many classes the isolate has had, and how many of them are gone.
    pub loaded: u64,
    pub unloaded: u64,
    /// How often a loader has diverged from its shared code.
    pub divergences: u32,
    /// The unit that is being unloaded, with the ids of its classes that are yet to go.
    unloading: Option<(UnloadUnit, Vec<u32>)>,
    /// What unloading has left to free, which takes too long for a step of the collector.
    pub debris: Vec<(Arc<Domain>, Option<Loader>)>,
    /// The boot loader's unnamed module, which is immortal.
    pub boot_unnamed_module: Ref,
    /// The domains that the platform and the application loader have yet to take.
    platform: Option<Arc<Domain>>,
    application: Option<Arc<Domain>>,
    /// The loader that has taken the application's domain.
    application_loader: Option<LoaderId>,
    /// The domains of what the image's isolate defined and translated.
    inherited: Vec<Arc<Domain>>,
    /// What the compiler clones to keep the isolate's classes while it works on them.
    pub lease: Lease,
}

impl Drop for Loaders {
    fn drop(&mut self) {
        let mut lease = std::mem::take(&mut self.lease);
        lease.defer_drop(self.domains());
    }
}

impl Loaders {
    pub fn new(vm: &Core, application: Arc<Domain>) -> Self {
        Self {
            loaders: vec![Some(Loader::new(vm, Ref::NULL, Some(Arc::clone(&vm.boot.domain))))],
            free_ids: Vec::new(),
            units: Vec::new(),
            notes: HashMap::default(),
            constraints: Constraints::default(),
            defining: Vec::new(),
            loaded: 0,
            unloaded: 0,
            divergences: 0,
            unloading: None,
            debris: Vec::new(),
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
        let copy_loader = |(id, loader): (u32, &Option<Loader>)| {
            let Loader { object, shared, classes, packages, module_names, .. } = loader.as_ref()?;
            // The copy has a class path of its own, so its application loader starts afresh.
            let is_application = self.application_loader == Some(LoaderId(id));
            let shared = if is_application { application.clone() } else { shared.clone() };
            let classes = if is_application { HashMap::default() } else { classes.clone() };
            Some(Loader {
                classes,
                packages: Arc::clone(packages),
                module_names: Arc::clone(module_names),
                ..Loader::new(vm, *object, shared)
            })
        };

        Self {
            loaders: (0..).zip(&self.loaders).map(copy_loader).collect(),
            free_ids: self.free_ids.clone(),
            units: Vec::new(),
            notes: self.notes.iter().map(|(&id, notes)| (id, notes.copy())).collect(),
            constraints: self.constraints.clone(),
            defining: Vec::new(),
            platform: self.platform.clone(),
            application: None,
            inherited: self.domains().filter(|domain| !domain.is_shared).collect(),
            lease: Lease::default(),
            unloading: None,
            debris: Vec::new(),
            ..*self
        }
    }

    pub fn release_quotas(&mut self) {
        for notes in self.notes.values_mut() {
            notes.charges.clear();
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = (LoaderId, &Loader)> {
        (0..).zip(&self.loaders).filter_map(|(index, loader)| Some((LoaderId(index), loader.as_ref()?)))
    }

    /// Every domain that the isolate's classes are in.
    pub fn domains(&self) -> impl Iterator<Item = Arc<Domain>> {
        let of_loaders = self.iter().flat_map(|(_, loader)| loader.shared.iter().chain([&loader.private]));
        of_loaders.chain(self.units.iter().map(|unit| &unit.domain)).chain(&self.inherited).cloned()
    }

    /// Makes the record of a `ClassLoader`, which is an instance of `class`.
    pub fn add(&mut self, vm: &Core, object: Ref, class: ClassRef) -> LoaderId {
        let id = LoaderId(self.free_ids.pop().unwrap_or(self.loaders.len() as u32));

        // Only the first instance of a built-in loader gets the shared domain.
        let shared = match class.conventions().built_in_loader(class) {
            Some(BuiltInLoader::Platform) => self.platform.take(),
            Some(BuiltInLoader::Application) if self.application.is_some() => {
                self.application_loader = Some(id);
                self.application.take()
            }
            _ => None,
        };
        let loader = Loader::new(vm, object, shared);
        if loader.private.is_collectable {
            self.units.push(UnloadUnit { anchor: object, domain: Arc::clone(&loader.private), loader: Some(id) });
        }

        let index = id.0 as usize;
        if index >= self.loaders.len() {
            self.loaders.resize_with(index + 1, || None);
        }
        self.loaders[index] = Some(loader);
        id
    }

    /// Does one step of unloading the `index`th unit, if it is condemned. Returns the index to go on with, or `None`
    /// past the last unit.
    pub fn unload_step(&mut self, memory: &Memory, index: u32) -> Option<u32> {
        let Some((unit, mut class_ids)) = self.unloading.take() else {
            if !memory.is_condemned(self.units.get(index as usize)?.anchor) {
                return Some(index + 1);
            }
            // The last unit moves to this index, and is looked at next.
            let unit = self.units.swap_remove(index as usize);
            let class_ids = unit.domain.class_ids();
            self.unloading = Some((unit, class_ids));
            return Some(index);
        };

        if let Some(id) = class_ids.pop() {
            // Only a class that got its mirror was counted as loaded.
            if !Slot::Mirror.get(memory.range(), id).is_null() {
                self.unloaded += 1;
            }
            Slot::clear_all(memory.range(), id);
            self.notes.remove(&id);
            self.unloading = Some((unit, class_ids));
            return Some(index);
        }

        let mut record = None;
        if let Some(loader) = unit.loader {
            self.constraints.forget(loader);
            record = self.loaders[loader.0 as usize].take();
            self.free_ids.push(loader.0);
        }
        self.lease.defer_drop([Arc::clone(&unit.domain)]);
        self.debris.push((unit.domain, record));
        Some(index)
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

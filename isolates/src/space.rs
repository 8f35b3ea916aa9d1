//! The common space, the protected spaces, and the rule between them.

use std::collections::{BTreeSet, HashMap};
use std::io;
use std::sync::Arc;

use atoll_memory_areas::{CommonBlocks, Kind, Memory, Quotas, Ref, Settings};
use parking_lot::{Mutex, MutexGuard};

use crate::{Monitors, Runner};

/// The number of a protected space, from 1 up. It is used again once the space is gone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SpaceId(pub u32);

/// The space that an object is in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Space {
    /// The one that all isolates share. Null counts as common.
    Common,
    /// One isolate's own.
    Protected(SpaceId),
}

impl Space {
    /// The space rule: an object may refer to the common space and to its own.
    #[inline]
    pub fn may_refer_to(self, value: Self) -> bool {
        value == Self::Common || value == self
    }
}

/// A store that the space rule refuses.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the common space cannot refer to a protected object")]
pub struct SpaceViolation;

/// Why a protected space cannot be made.
#[derive(Debug, thiserror::Error)]
pub enum SpaceError {
    /// There are as many as there may be.
    #[error("all {0} protected spaces are in use")]
    TooMany(u32),
    /// The operating system refused the address range.
    #[error("cannot reserve the 32 GiB of address space that each application needs: {0}")]
    Map(#[from] io::Error),
}

/// The common objects that have been published, by name.
#[derive(Default)]
struct Directory {
    objects: HashMap<Box<[u16]>, Ref>,
    /// The threads to wake at the next publication.
    awaiting: Vec<Runner>,
}

#[derive(Default)]
struct SpaceIds {
    highest: u32,
    free: BTreeSet<u32>,
}

/// The space that all isolates of a VM share. Its objects are never collected.
pub struct CommonSpace {
    blocks: Arc<CommonBlocks>,
    directory: Mutex<Directory>,
    monitors: Mutex<Monitors>,
    /// The threads that wait for a change of an object.
    watchers: Mutex<Vec<(Ref, Runner)>>,
    space_ids: Mutex<SpaceIds>,
    max_spaces: u32,
}

impl CommonSpace {
    /// A common space of `bytes`, beside which `max_spaces` protected ones may exist at once.
    pub fn new(bytes: u64, max_spaces: u32) -> io::Result<Arc<Self>> {
        Ok(Arc::new(Self {
            blocks: Arc::new(CommonBlocks::new(bytes)?),
            directory: Mutex::default(),
            monitors: Mutex::default(),
            watchers: Mutex::default(),
            space_ids: Mutex::default(),
            max_spaces,
        }))
    }

    /// Its blocks.
    pub fn blocks(&self) -> &CommonBlocks {
        &self.blocks
    }

    /// The monitors of common objects. Their holders run in parallel, so this lock is real.
    pub fn monitors(&self) -> MutexGuard<'_, Monitors> {
        self.monitors.lock()
    }

    /// Gives a common object a name, in UTF-16, that every isolate can look up.
    pub fn publish(&self, name: &[u16], object: Ref) -> Result<(), SpaceViolation> {
        if object.kind() != Kind::Common {
            return Err(SpaceViolation);
        }
        let mut directory = self.directory.lock();
        directory.objects.insert(name.into(), object);
        for runner in directory.awaiting.drain(..) {
            runner.wake();
        }
        Ok(())
    }

    /// The object published as `name`. If there is none, `awaiting` is woken by the next publication.
    pub fn lookup(&self, name: &[u16], awaiting: Option<&Runner>) -> Option<Ref> {
        let mut directory = self.directory.lock();
        let found = directory.objects.get(name).copied();
        if found.is_none()
            && let Some(runner) = awaiting
            && !directory.awaiting.contains(runner)
        {
            directory.awaiting.push(runner.clone());
        }
        found
    }

    /// Makes the next [announcement](Self::announce) of `object` wake `runner`, in place of any other.
    pub fn watch(&self, object: Ref, runner: &Runner) {
        let mut watchers = self.watchers.lock();
        watchers.retain(|(_, watcher)| watcher != runner);
        watchers.push((object, runner.clone()));
    }

    /// Wakes the threads that watch `object`. Unlike a notification it needs no monitor, so it never waits for
    /// Java code.
    pub fn announce(&self, object: Ref) {
        let mut watchers = self.watchers.lock();
        for (_, runner) in watchers.extract_if(.., |(watched, _)| *watched == object) {
            runner.wake();
        }
    }

    /// Lets go of all that a thread which has ended still held or waited for here.
    pub fn forget(&self, runner: &Runner) {
        self.directory.lock().awaiting.retain(|awaiting| awaiting != runner);
        self.watchers.lock().retain(|(_, watcher)| watcher != runner);
        self.monitors().forget(runner);
    }

    /// Makes a protected space with the lowest free number, and its memory.
    pub fn protected(
        self: &Arc<Self>,
        quotas: Quotas,
        settings: Settings,
    ) -> Result<(ProtectedSpace, Memory), SpaceError> {
        let memory = Memory::within(quotas, Arc::clone(&self.blocks), settings)?;
        let ids = &mut *self.space_ids.lock();
        if ids.free.is_empty() && ids.highest < self.max_spaces {
            ids.highest += 1;
            ids.free.insert(ids.highest);
        }
        let id = ids.free.pop_first().ok_or(SpaceError::TooMany(self.max_spaces))?;
        Ok((ProtectedSpace { id: SpaceId(id), common: Some(Arc::clone(self)) }, memory))
    }
}

/// One isolate's space. Dropping it frees its number.
pub struct ProtectedSpace {
    id: SpaceId,
    /// `None` once the number is free again.
    common: Option<Arc<CommonSpace>>,
}

impl ProtectedSpace {
    /// Its number.
    pub fn id(&self) -> SpaceId {
        self.id
    }

    /// Frees its number ahead of the drop, once nothing more is to run in it.
    pub fn release(&mut self) {
        if let Some(common) = self.common.take() {
            common.space_ids.lock().free.insert(self.id.0);
        }
    }

    /// The space of an object that this isolate refers to. It cannot be another protected space,
    /// since a reference is an offset into the isolate's own range.
    #[inline]
    pub fn space_of(&self, object: Ref) -> Space {
        if object.kind() == Kind::Common { Space::Common } else { Space::Protected(self.id) }
    }
}

impl Drop for ProtectedSpace {
    fn drop(&mut self) {
        self.release();
    }
}

//! The budget of memory mappings.
//!
//! Linux lets a process have `vm.max_map_count` mappings, and the size of its address space may be limited too. When
//! either runs out, `malloc` fails, and that aborts all applications. So whatever an application can have many of
//! (threads, mapped files, large native allocations, isolates) is charged here first, and is refused while the
//! process still has a reserve.

use std::io;

use atoll_memory_areas::{Charge, Quota};

use super::system;

/// A thread's Java stack, its native stack, and the guard page of that.
pub const THREAD_MAPPINGS: u64 = 3;
/// An isolate's address range, which the common space and the image cut up, and a host's thread that watches it.
pub const ISOLATE_MAPPINGS: u64 = 14;

/// Left out of the pool, for libraries, `malloc`, the compiler and the host.
const PROCESS_RESERVE: u64 = 2048;
/// What applications leave in the pool for the threads that collect for them or end them.
const SERVICE_RESERVE: u64 = 512;
/// The address space that must stay free for the same purposes, if `ulimit` bounds it.
const ADDRESS_RESERVE: usize = 256 << 20;

/// The mappings of a VM.
pub struct MapPool {
    mappings: Quota,
    is_address_space_limited: bool,
}

/// The mappings of one application. Its clones are the same budget.
#[derive(Clone)]
pub struct MapBudget {
    pool: Quota,
    is_address_space_limited: bool,
    own: Quota,
    /// Whether it has no limit of its own, and may instead hold no more than it leaves in the pool.
    takes_half: bool,
}

/// Mappings that are in use. They are given back when this is dropped.
pub struct MapCharge {
    budget: MapBudget,
    of_pool: Charge,
    of_own: Charge,
}

impl Default for MapPool {
    fn default() -> Self {
        Self::new()
    }
}

impl MapPool {
    pub fn new() -> Self {
        Self::with_mappings(system::max_map_count().saturating_sub(PROCESS_RESERVE))
    }

    fn with_mappings(count: u64) -> Self {
        Self { mappings: Quota::new(count), is_address_space_limited: system::is_address_space_limited() }
    }

    pub fn budget(&self, limit: Option<u32>) -> MapBudget {
        MapBudget {
            pool: self.mappings.clone(),
            is_address_space_limited: self.is_address_space_limited,
            own: Quota::new(limit.map_or(u64::MAX, u64::from)),
            takes_half: limit.is_none(),
        }
    }
}

impl MapBudget {
    /// An empty charge, to add to later.
    pub fn open(&self) -> MapCharge {
        MapCharge { budget: self.clone(), of_pool: self.pool.open(), of_own: self.own.open() }
    }

    pub fn charge(&self, count: u64) -> io::Result<MapCharge> {
        let mut charge = self.open();
        charge.add(count)?;
        Ok(charge)
    }

    /// For one of the few threads that the VM needs on an application's behalf. Only an empty pool refuses it.
    pub fn charge_service(&self, count: u64) -> io::Result<MapCharge> {
        let mut charge = self.open();
        if charge.of_pool.add(count) { Ok(charge) } else { Err(pool_is_empty()) }
    }
}

impl MapCharge {
    /// Charges `count` more mappings to both the application and the pool, or else to neither.
    pub fn add(&mut self, count: u64) -> io::Result<()> {
        let budget = &self.budget;
        let available = (budget.pool.limit() - budget.pool.used()).saturating_sub(SERVICE_RESERVE);
        let left = available.checked_sub(count).ok_or_else(pool_is_empty)?;

        if budget.takes_half && budget.own.used() + count > left {
            return Err(io::Error::other(format!(
                "the application has {} memory mappings, half of those that the others leave; \
                 set its `mappings`, or raise vm.max_map_count",
                budget.own.used()
            )));
        }
        if budget.is_address_space_limited && !system::can_map(ADDRESS_RESERVE) {
            return Err(io::Error::other("the process is near its limit of address space; raise `ulimit -v` or `-d`"));
        }

        if !self.of_own.add(count) {
            return Err(io::Error::other(format!("the limit is {} memory mappings", budget.own.limit())));
        }
        if !self.of_pool.add(count) {
            self.of_own.remove(count);
            return Err(pool_is_empty());
        }
        Ok(())
    }

    pub fn remove(&mut self, count: u64) {
        self.of_pool.remove(count);
        self.of_own.remove(count);
    }
}

fn pool_is_empty() -> io::Error {
    io::Error::other("the process is near its limit of memory mappings; raise vm.max_map_count")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn take_all(budget: &MapBudget) -> MapCharge {
        let mut charge = budget.open();
        while charge.add(1).is_ok() {}
        charge
    }

    #[test]
    fn each_application_leaves_as_much_as_it_takes_unless_it_has_a_limit() {
        let pool = MapPool::with_mappings(SERVICE_RESERVE + 1000);
        let charges = [None, None, Some(10), Some(u32::MAX)].map(|limit| take_all(&pool.budget(limit)));
        assert_eq!(charges.each_ref().map(|charge| charge.of_own.amount()), [500, 250, 10, 240]);
        assert!(pool.budget(None).charge_service(SERVICE_RESERVE).is_ok());
        assert!(pool.budget(None).charge_service(SERVICE_RESERVE + 1).is_err());
        drop(charges);
        assert_eq!(pool.mappings.used(), 0);
    }
}

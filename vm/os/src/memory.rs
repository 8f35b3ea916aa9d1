//! Memory outside the heap, as `Unsafe` and direct buffers see it.
//!
//! An address is an allocation's number above an offset into it. Every access is checked against that
//! allocation, so a wrong address can at worst reach other native memory of the same isolate.

use std::alloc::{Layout, alloc_zeroed};
use std::ops::Range;
use std::sync::Arc;

use atoll_memory_areas::{Charge, Quota};
use memmap2::Mmap;
use thiserror::Error;

use super::{MapBudget, MapCharge, Mapping, Table, Window, Windows};

pub const OFFSET_BITS: u32 = 40;
/// The address just past an allocation still has its number.
const MAX_SIZE: u64 = (1 << OFFSET_BITS) - 1;
/// Addresses are positive.
const MAX_COUNT: usize = (1 << (63 - OFFSET_BITS)) - 1;

/// What any allocation costs beside its bytes.
const OVERHEAD: u64 = 64;
/// What a mapped file costs, for the kernel's tables.
const MAPPING_COST: u64 = 64 << 10;
/// From this size on, `malloc` may give an allocation a mapping of its own.
const MMAP_THRESHOLD: usize = 128 << 10;

#[derive(Debug, Error, PartialEq)]
pub enum BadAddress {
    #[error("{length} bytes at {address:#x} are not within this application's native memory")]
    Outside { address: i64, length: usize },
    #[error("{0:#x} is not the start of a native allocation of this kind")]
    NoStart(i64),
    #[error("the native memory at {0:#x} is read-only")]
    ReadOnly(i64),
    #[error("a fault occurred in an unsafe memory access operation: the file mapped at {0:#x} has no data there")]
    Fault(i64),
}

enum Allocation {
    Bytes(Vec<u8>),
    File(Arc<Mapping>),
    /// The JDK's image, which is read-only.
    Image(Arc<Mmap>),
}

impl Allocation {
    #[inline]
    fn size(&self) -> usize {
        match self {
            Self::Bytes(bytes) => bytes.len(),
            Self::File(mapping) => mapping.size(),
            Self::Image(image) => image.len(),
        }
    }

    /// What it takes of the limit.
    fn cost(&self) -> u64 {
        match self {
            Self::Bytes(bytes) => OVERHEAD + bytes.len() as u64,
            Self::File(mapping) if mapping.is_private() => MAPPING_COST + mapping.size() as u64,
            Self::File(_) => MAPPING_COST,
            Self::Image(_) => OVERHEAD,
        }
    }

    /// What it takes of the budget of mappings.
    fn mappings(&self) -> u64 {
        match self {
            Self::Bytes(bytes) => (bytes.len() >= MMAP_THRESHOLD).into(),
            Self::File(_) => 1,
            Self::Image(_) => 0,
        }
    }

    fn window(&mut self) -> Window {
        match self {
            Self::Bytes(bytes) => Window::new(bytes.as_mut_ptr(), bytes.len(), true),
            Self::File(mapping) => mapping.window(),
            Self::Image(image) => Window::new(image.as_ptr(), image.len(), false),
        }
    }

    fn copy(&self) -> Option<Self> {
        match self {
            Self::Bytes(bytes) => Some(Self::Bytes(bytes.clone())),
            Self::File(_) => None,
            Self::Image(image) => Some(Self::Image(Arc::clone(image))),
        }
    }
}

pub struct NativeMemory {
    allocations: Table<Allocation>,
    /// Boxed, since compiled code has its address.
    windows: Box<Windows>,
    charge: Charge,
    mappings: MapCharge,
}

/// The allocations of a booted library.
pub struct NativeImage(Table<Allocation>);

/// The number of an address's allocation, and the offset into that.
#[inline]
fn split_address(address: i64) -> (i64, usize) {
    (address >> OFFSET_BITS, (address as u64 & MAX_SIZE) as usize)
}

/// Zeroed bytes whose pages cost nothing until they are touched.
#[allow(unsafe_code)]
pub fn zeroed(size: u64) -> Option<Vec<u8>> {
    if size > MAX_SIZE {
        return None;
    }
    let layout = Layout::array::<u8>(size as usize).ok()?;
    if size == 0 {
        return Some(Vec::new());
    }

    // SAFETY: the size is not zero.
    let start = unsafe { alloc_zeroed(layout) };
    if start.is_null() {
        return None;
    }
    // SAFETY: the global allocator gave `start` for exactly this many bytes, and has initialised them.
    Some(unsafe { Vec::from_raw_parts(start, layout.size(), layout.size()) })
}

impl NativeMemory {
    pub(super) fn new(limit: &Quota, mappings: &MapBudget) -> Self {
        Self { allocations: Table::default(), windows: Box::default(), charge: limit.open(), mappings: mappings.open() }
    }

    pub(super) fn capture(&self) -> Option<NativeImage> {
        self.allocations.try_map(Allocation::copy).map(NativeImage)
    }

    pub fn restore(&mut self, image: &NativeImage) {
        self.allocations = image.0.try_map(Allocation::copy).unwrap_or_default();
        for number in self.allocations.numbers() {
            self.update_window(number);
        }
        // An isolate starts even if its limit is below the little that the library holds.
        self.charge.add_up_to(self.allocations.values().map(Allocation::cost).sum());
    }

    pub(super) fn clear(&mut self) {
        self.windows.clear();
        self.allocations.clear();
        self.charge.clear();
        self.mappings.remove(u64::MAX);
    }

    #[inline]
    pub fn windows(&self) -> &Windows {
        &self.windows
    }

    /// Undoes the fault of an access through a window, if there has been one.
    #[inline]
    pub fn recover(&mut self) {
        self.windows.recover();
    }

    fn update_window(&mut self, number: i64) {
        let window = self.allocations.get_mut(number).map(Allocation::window);
        self.windows.set(number, window.unwrap_or_default());
    }

    /// Charges for `allocation`, or returns false and charges nothing.
    fn charge_for(&mut self, allocation: &Allocation) -> bool {
        if !self.charge.add(allocation.cost()) {
            return false;
        }
        if allocation.mappings() > 0 && self.mappings.add(allocation.mappings()).is_err() {
            self.charge.remove(allocation.cost());
            return false;
        }
        true
    }

    fn remove(&mut self, address: i64) -> Option<Allocation> {
        let (number, _) = split_address(address);
        let allocation = self.allocations.remove(number)?;
        self.update_window(number);
        self.charge.remove(allocation.cost());
        self.mappings.remove(allocation.mappings());
        Some(allocation)
    }

    fn insert(&mut self, allocation: Allocation) -> Option<i64> {
        let has_address = self.allocations.count() < MAX_COUNT && allocation.size() as u64 <= MAX_SIZE;
        if !has_address || !self.charge_for(&allocation) {
            return None;
        }
        let number = self.allocations.insert(allocation);
        self.update_window(number);
        Some(number << OFFSET_BITS)
    }

    /// Gives `bytes` an address; `None` if that would pass a limit.
    pub fn adopt(&mut self, bytes: Vec<u8>) -> Option<i64> {
        self.insert(Allocation::Bytes(bytes))
    }

    /// The size of the allocation that starts at `address`.
    pub fn size_of(&mut self, address: i64) -> Result<usize, BadAddress> {
        Ok(self.allocated(address)?.len())
    }

    /// Puts `bytes` in place of the allocation at `address`, unless there is none or that would pass a limit. Returns
    /// whether it did, and the bytes that are left over for the caller to free.
    pub fn replace(&mut self, address: i64, mut bytes: Vec<u8>) -> (bool, Vec<u8>) {
        let Ok(old_size) = self.size_of(address) else { return (false, bytes) };
        let [was_mapped, is_mapped] = [old_size, bytes.len()].map(|size| size >= MMAP_THRESHOLD);
        let growth = bytes.len().saturating_sub(old_size) as u64;
        if !self.charge.add(growth) {
            return (false, bytes);
        }
        if is_mapped && !was_mapped && self.mappings.add(1).is_err() {
            self.charge.remove(growth);
            return (false, bytes);
        }

        self.charge.remove(old_size.saturating_sub(bytes.len()) as u64);
        self.mappings.remove((was_mapped && !is_mapped).into());
        if let Ok(old) = self.allocated(address) {
            std::mem::swap(old, &mut bytes);
        }
        self.update_window(split_address(address).0);
        (true, bytes)
    }

    fn allocated(&mut self, address: i64) -> Result<&mut Vec<u8>, BadAddress> {
        let (number, offset) = split_address(address);
        match self.allocations.get_mut(number) {
            Some(Allocation::Bytes(bytes)) if offset == 0 => Ok(bytes),
            _ => Err(BadAddress::NoStart(address)),
        }
    }

    /// Ends the allocation at `address`, and returns its bytes for the caller to free.
    pub fn take(&mut self, address: i64) -> Result<Vec<u8>, BadAddress> {
        self.allocated(address)?;
        match self.remove(address) {
            Some(Allocation::Bytes(bytes)) => Ok(bytes),
            _ => Err(BadAddress::NoStart(address)),
        }
    }

    /// Gives the JDK's image an address, for reading.
    pub fn add_image(&mut self, image: Arc<Mmap>) -> Option<i64> {
        self.insert(Allocation::Image(image))
    }

    pub fn add_mapping(&mut self, mapping: Mapping) -> Option<i64> {
        self.insert(Allocation::File(Arc::new(mapping)))
    }

    /// The mapped file that has `length` bytes at `address`, and where they are in it.
    pub fn mapping(&self, address: i64, length: usize) -> Result<(Arc<Mapping>, Range<usize>), BadAddress> {
        match self.locate(address, length)? {
            (Allocation::File(mapping), part) => Ok((Arc::clone(mapping), part)),
            _ => Err(BadAddress::NoStart(address)),
        }
    }

    /// Frees the address of a mapped file. It is unmapped when its last holder drops it.
    pub fn remove_mapping(&mut self, address: i64) -> Result<Arc<Mapping>, BadAddress> {
        let (mapping, _) = self.mapping(address, 0)?;
        self.remove(address);
        Ok(mapping)
    }

    #[inline]
    fn locate(&self, address: i64, length: usize) -> Result<(&Allocation, Range<usize>), BadAddress> {
        let (number, offset) = split_address(address);
        let end = offset.saturating_add(length);
        match self.allocations.get(number) {
            Some(allocation) if end <= allocation.size() => Ok((allocation, offset..end)),
            _ => Err(BadAddress::Outside { address, length }),
        }
    }

    #[inline]
    pub fn read(&mut self, address: i64, bytes: &mut [u8]) -> Result<(), BadAddress> {
        if bytes.is_empty() {
            return Ok(());
        }
        match self.locate(address, bytes.len())? {
            (Allocation::Bytes(all), part) => bytes.copy_from_slice(&all[part]),
            (Allocation::Image(all), part) => bytes.copy_from_slice(&all[part]),
            (Allocation::File(_), part) => {
                if !self.windows.read(split_address(address).0, part.start, bytes) {
                    return Err(BadAddress::Fault(address));
                }
            }
        }
        Ok(())
    }

    #[inline]
    pub fn write(&mut self, address: i64, bytes: &[u8]) -> Result<(), BadAddress> {
        if bytes.is_empty() {
            return Ok(());
        }
        let (_, part) = self.locate(address, bytes.len())?;
        match self.allocations.get_mut(split_address(address).0) {
            Some(Allocation::Bytes(all)) => all[part].copy_from_slice(bytes),
            Some(Allocation::File(file)) if file.is_writable() => {
                if !self.windows.write(split_address(address).0, part.start, bytes) {
                    return Err(BadAddress::Fault(address));
                }
            }
            _ => return Err(BadAddress::ReadOnly(address)),
        }
        Ok(())
    }

    /// The bytes at `address` up to a zero byte.
    pub fn c_string(&self, address: i64) -> Result<Vec<u8>, BadAddress> {
        if let (Allocation::Bytes(all), part) = self.locate(address, 1)?
            && let Ok(text) = std::ffi::CStr::from_bytes_until_nul(&all[part.start..])
        {
            return Ok(text.to_bytes().to_vec());
        }
        Err(BadAddress::Outside { address, length: 1 })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::MapPool;

    #[test]
    fn an_access_stays_within_its_allocation() {
        let mut memory = NativeMemory::new(&Quota::new(1000), &MapPool::new().budget(None));
        let address = memory.adopt(vec![0; 8]).unwrap();
        memory.adopt(vec![0; 8]).unwrap();
        assert_eq!(memory.write(address + 4, &[1; 4]), Ok(()));
        for wrong in [address + 5, address - 1, 0, -1, i64::MAX, i64::MIN] {
            assert!(memory.write(wrong, &[1; 4]).is_err() && memory.read(wrong, &mut [0; 4]).is_err(), "{wrong:#x}");
        }
        assert_eq!(memory.take(address + 1), Err(BadAddress::NoStart(address + 1)));
        assert_eq!(memory.take(address), Ok(vec![0, 0, 0, 0, 1, 1, 1, 1]));
        assert!(memory.read(address, &mut [0]).is_err() && memory.take(address).is_err());
    }

    #[test]
    fn a_replacement_past_the_limit_leaves_the_contents() {
        let mut memory = NativeMemory::new(&Quota::new(1000), &MapPool::new().budget(None));
        let address = memory.adopt(b"a\0".into()).unwrap();
        assert_eq!(memory.replace(address, vec![0; 1000]), (false, vec![0; 1000]));
        assert_eq!(memory.c_string(address).unwrap(), b"a");
        assert_eq!(memory.replace(address, b"ab\0".into()), (true, b"a\0".into()));
        assert_eq!(memory.c_string(address).unwrap(), b"ab");
    }
}

//! What a VM's bindings have resolved to.

use std::sync::OnceLock;

use super::{Binding, Member, MemberName};
use crate::class::ClassRef;

/// A few times as many as there are bindings, so that a search ends soon.
const SLOTS: usize = 1024;

/// A hash table with linear probing, from a name's key to its member. It is read without a lock, so no isolate waits
/// for another. Entries are never removed, so a search ends at the first empty slot.
pub struct Resolutions(Box<[OnceLock<(u64, Member)>]>);

impl Default for Resolutions {
    fn default() -> Self {
        Self((0..SLOTS).map(|_| OnceLock::new()).collect())
    }
}

impl Resolutions {
    /// The slots in which `name` may be, in the order in which they are filled.
    #[inline]
    fn slots(&self, name: &MemberName) -> impl Iterator<Item = &OnceLock<(u64, Member)>> {
        let (before, from_home) = self.0.split_at(name.key as usize % SLOTS);
        from_home.iter().chain(before)
    }

    #[inline]
    pub fn get(&self, name: &MemberName) -> Option<Member> {
        let mut filled = self.slots(name).map_while(OnceLock::get);
        filled.find(|(key, _)| *key == name.key).map(|(_, member)| *member)
    }

    /// Finds the member in `class`, and keeps it if the class `is_permanent`: the same in all isolates and for good.
    pub fn resolve(&self, binding: &dyn Binding, class: ClassRef, is_permanent: bool) -> Option<Member> {
        let member = binding.find_in(class)?;
        if is_permanent {
            let name = binding.name();
            // This takes the first empty slot, unless another thread has entered the same name before it.
            for slot in self.slots(name) {
                if slot.get_or_init(|| (name.key, member)).0 == name.key {
                    break;
                }
            }
        }
        Some(member)
    }
}

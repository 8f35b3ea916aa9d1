//! A read-only view of a thread's stacks and memory, from which messages describe objects and areas.

use atoll_memory_areas::{Area, Memory, Ref, ScopeStack};

use crate::Rule;
use crate::class::ClassRef;
use crate::stack::Stack;
use crate::vm::Core;

#[derive(Clone, Copy)]
pub struct Scene<'a> {
    pub vm: &'a Core,
    pub memory: &'a Memory,
    pub stack: &'a Stack,
    pub scopes: &'a ScopeStack,
}

impl Scene<'_> {
    fn class_of(&self, object: Ref) -> ClassRef {
        self.vm.class_of(self.memory.range(), object)
    }

    pub fn describe_object(&self, object: Ref) -> String {
        format!("{} in {}", self.class_of(object).source_name(), self.describe_area(self.memory.area_of(object)))
    }

    pub fn describe_area(&self, area: Area) -> String {
        match area {
            Area::Heap => "the heap".to_owned(),
            Area::Lasting | Area::Immortal => "immortal memory".to_owned(),
            Area::Physical(_) => "immortal physical memory".to_owned(),
            Area::Common => "the common space".to_owned(),
            Area::Scoped(scope) => format!("scope {} ({} bytes)", scope.number(), self.memory.usage(area).limit),
        }
    }

    /// How to mend a refused store.
    pub(super) fn hint(&self, rule: Rule, holder: Option<Ref>, value: Ref) -> String {
        if rule == Rule::Space {
            let hint = if self.class_of(value) == self.vm.known.string {
                "a string literal is a protected object too; store `CommonMemory.instance().copyOf(text)`"
            } else {
                "make the value inside `CommonMemory.instance().allocate(...)`"
            };
            return hint.to_owned();
        }

        // Without a holder the store was into something like a static field, which counts as immortal.
        let holder_area = holder.map_or(Area::Immortal, |holder| self.memory.area_of(holder));
        let way = match holder_area {
            Area::Heap => "`HeapMemory.instance().executeInArea(...)`",
            Area::Lasting | Area::Immortal => "`ImmortalMemory.instance().executeInArea(...)`",
            _ => "`MemoryArea.getMemoryArea(holder).executeInArea(...)`",
        };
        format!("the value would be gone before what refers to it; make it inside {way}, or copy its data out")
    }
}

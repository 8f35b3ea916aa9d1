//! What one compilation is for, and what it may look at.

use std::io::Write;
use std::sync::Arc;

use atoll_core::class::code::{Assumption, Code, Target};
use atoll_core::class::{ClassRef, MAX_CLASSES};
use atoll_core::loaders::slots::Slot;
use atoll_core::vm::Core;
use atoll_memory_areas::AddressRange;

use crate::graph::Graph;
use crate::options::Options;

pub struct Job<'a> {
    pub vm: &'a Core,
    pub target: &'static Target,
    pub options: &'a Options,
    /// The range of the isolate that has asked. That isolate runs on meanwhile, so what is read there is only a guess.
    pub range: Option<Arc<AddressRange>>,
    pub tier: Tier,
    /// That the function allocates only on the heap, and that it runs only in isolates without scopes, unless either is
    /// known to be wrong.
    pub on_heap: Option<Assumption>,
    pub without_scopes: Option<Assumption>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Tier {
    /// It inlines only trivial methods, and skips the passes after parsing. Its code counts calls and turns of loops,
    /// and asks for the full tier once those are many.
    Quick,
    Full,
}

impl Job<'_> {
    /// The class with this id, if the isolate has it. The request's lease keeps only those alive.
    pub fn leased_class(&self, id: u32) -> Option<ClassRef> {
        let is_leased = id < MAX_CLASSES && !Slot::Mirror.get(self.range.as_ref()?, id).is_null();
        if is_leased { self.vm.classes.get(id) } else { None }
    }

    /// Whether `class` is alive whenever `code` is.
    pub fn outlives(&self, class: ClassRef, code: &Code) -> bool {
        code.method.class().owner.can_hold(class) || self.vm.boot.domain.can_hold(class)
    }

    /// Writes the graph to standard error, if that has been asked for.
    pub fn print(&self, pass: &str, graph: &mut Graph) {
        let method = self.target.code.method;
        if let Some(name) = &self.options.printed
            && method.to_string().contains(name)
        {
            let text = format!("[jit] {method} after {pass}:\n{}", graph.print());
            // A closed stream is no reason to stop compiling.
            let _ = std::io::stderr().write_all(text.as_bytes());
        }
    }
}

//! The class library: where its classes come from, and the few ways in which the VM departs from it.
//!
//! All that depends on the JDK's version is here, in [`Known`](crate::class::Known), and in the natives.

mod boot_classes;
mod cache_tables;
mod caches;
mod jar;
mod keyed_caches;
pub mod replacements;

pub use self::boot_classes::BootClasses;
#[cfg(test)]
pub use self::caches::cached_methods;
pub use self::caches::{CacheArea, cache_area};
pub use self::jar::Jar;

/// Library methods, as classes with the names of their methods. A name stands for all its overloads.
type Methods = &'static [(&'static str, &'static [&'static str])];

const OBJECT: &str = "Ljava/lang/Object;";

/// The fields that the VM adds to a library class, by name and descriptor.
pub fn injected_fields(class: &str) -> &'static [(&'static str, &'static str)] {
    match class {
        "java/lang/Class" => &[
            ("vmId", "I"),
            ("vmReferences", OBJECT),
            ("vmScalars", OBJECT),
            ("vmConstants", OBJECT),
            ("vmArray", OBJECT),
            ("vmNestHost", OBJECT),
            ("vmProtectionDomain", OBJECT),
            ("vmSigners", OBJECT),
            ("vmAnswers", OBJECT),
        ],
        "java/lang/ClassLoader" => &[("vmIndex", "I"), ("vmKept", OBJECT)],
        "java/lang/String" => &[("vmNextInterned", "I")],
        "java/lang/Thread" => &[("vmIndex", "C")],
        "java/lang/invoke/MemberName" => &[("vmHolder", OBJECT), ("vmIndex", "I")],
        "java/lang/reflect/Constructor" => &[("vmInstantiates", OBJECT)],
        "java/lang/ref/Reference" => &[("vmNext", "I")],
        "javax/realtime/MemoryArea" => &[("vmArea", "J")],
        "javax/realtime/RealtimeThread" => &[
            ("vmAreas", OBJECT),
            ("vmAreaLimit", "J"),
            ("vmImmortalLimit", "J"),
            ("vmHeapRate", "J"),
            ("vmImmortalUsed", "J"),
            ("vmCpuTime", "J"),
            ("vmNoHeap", "Z"),
            ("vmCarrier", "Z"),
            ("vmHeldBack", "Z"),
        ],
        _ => &[],
    }
}

//! The library methods that fill a lazy cache, and the area that each runs in.
//!
//! Such a method stores what it allocates in a long-lived object, so its first call from a scope would
//! fail. It runs in the area of what it stores into instead. That holds for every thread, so that a
//! cache is the same whoever filled it. Its stores are checked like all others.

use atoll_memory_areas::Area;

use crate::class::{MethodRef, Origin};
use crate::thread::Thread;

#[derive(Clone, Copy)]
pub enum CacheArea {
    /// The cache is static, or in a `Class`.
    Immortal,
    /// The cache is in the method's receiver.
    Receiver,
    /// The cache is in the current thread.
    Thread,
}

impl CacheArea {
    pub const ALL: [Self; 3] = [Self::Immortal, Self::Receiver, Self::Thread];
}

const MAP_VIEWS: &[&str] = &["keySet", "values", "entrySet"];

/// For each class, an area and the names of the methods that run in it.
fn caches(class: &str) -> Option<(CacheArea, &'static [&'static str])> {
    use CacheArea::{Immortal, Receiver, Thread};
    Some(match class {
        "java/lang/Class" => (
            Immortal,
            &[
                "newReflectionData",
                "privateGetDeclaredFields",
                "privateGetPublicFields",
                "privateGetDeclaredConstructors",
                "privateGetDeclaredMethods",
                "privateGetPublicMethods",
                "getSimpleName0",
                "getCanonicalName0",
                "getInterfaces0",
                "getGenericInfo",
                "getEnumConstantsShared",
                "enumConstantDirectory",
                "annotationData",
                "getReflectionFactory",
                "getPackageName",
            ],
        ),
        "java/lang/ClassLoader" => (Immortal, &["loadClass", "definePackage"]),
        "java/lang/reflect/Method" => (Immortal, &["acquireMethodAccessor"]),
        "java/lang/reflect/Constructor" => (Immortal, &["acquireConstructorAccessor"]),
        "java/lang/reflect/Field" => (Immortal, &["acquireFieldAccessor"]),
        "java/lang/reflect/AccessibleObject" => (Receiver, &["slowVerifyAccess"]),
        "java/lang/invoke/MethodType" => (Immortal, &["makeImpl", "toMethodDescriptorString", "invokers"]),
        "java/lang/invoke/MethodHandle" => (Receiver, &["asType", "customize"]),
        "java/lang/invoke/VarHandle" => (Receiver, &["accessModeType", "getMethodHandle"]),
        "java/lang/invoke/VarForm" => (Immortal, &["resolveMemberName", "getMethodType_V_init"]),
        "java/lang/Throwable" => (Receiver, &["getOurStackTrace"]),
        "java/lang/ThreadGroup" => (Receiver, &["add"]),
        "java/lang/ThreadLocal" => (Thread, &["setInitialValue", "createMap"]),
        "java/lang/ThreadLocal$ThreadLocalMap" => (Receiver, &["set"]),
        "java/util/Locale" => (Immortal, &["getDefault", "getInstance"]),
        "java/nio/charset/Charset" => (Immortal, &["lookup2"]),
        "java/util/AbstractMap" => (Receiver, &["keySet", "values"]),
        "java/util/HashMap"
        | "java/util/LinkedHashMap"
        | "java/util/IdentityHashMap"
        | "java/util/WeakHashMap"
        | "java/util/EnumMap"
        | "java/util/Hashtable"
        | "java/util/Collections$UnmodifiableMap"
        | "java/util/Collections$SynchronizedMap"
        | "java/util/concurrent/ConcurrentHashMap" => (Receiver, MAP_VIEWS),
        "java/util/TreeMap" => (Receiver, &["navigableKeySet", "values", "entrySet", "descendingMap"]),
        _ => return None,
    })
}

#[cfg(test)]
pub fn cached_methods(class: &str) -> &'static [&'static str] {
    caches(class).map_or(&[], |(_, methods)| methods)
}

pub fn cache_area(method: MethodRef) -> Option<CacheArea> {
    let (area, methods) = caches(method.class().name).filter(|_| method.class().origin == Origin::Library)?;
    methods.contains(&method.name).then_some(area)
}

impl Thread {
    /// Switches the area at the start of a method from the table.
    pub fn enter_cache_area(&mut self, area: CacheArea) {
        self.switch_area(match area {
            CacheArea::Immortal => Area::Lasting,
            CacheArea::Receiver => self.area_for(self.stack.reference(0)),
            CacheArea::Thread => self.area_for(self.object()),
        });
    }
}

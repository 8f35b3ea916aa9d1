//! The library methods that fill a lazy cache, and the area that each runs in.
//!
//! Such a method stores what it allocates in a long-lived object, so its first call from a scope would
//! fail. It runs in the area of what it stores into instead. That holds for every thread, so that a
//! cache is the same whoever filled it. Its stores are checked like all others.
//!
//! A method that stores its arguments too belongs in [`super::keyed_caches`].

use atoll_memory_areas::Area;

use super::Methods;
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

    fn methods(self) -> Methods {
        match self {
            Self::Immortal => IMMORTAL,
            Self::Receiver => RECEIVER,
            Self::Thread => THREAD,
        }
    }
}

const MAP_VIEWS: &[&str] = &["keySet", "values", "entrySet"];

const IMMORTAL: Methods = &[
    // Classes and reflection
    (
        "java/lang/Class",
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
            "protectionDomain",
        ],
    ),
    ("java/lang/ClassLoader", &["loadClass", "definePackage"]),
    ("java/lang/ClassValue", &["getFromHashMap"]),
    ("java/lang/Package", &["getPackageInfo"]),
    ("jdk/internal/loader/BootLoader", &["getDefinedPackage"]),
    ("java/lang/reflect/Method", &["acquireMethodAccessor"]),
    ("java/lang/reflect/Constructor", &["acquireConstructorAccessor"]),
    ("java/lang/reflect/Field", &["acquireFieldAccessor"]),
    ("java/lang/reflect/Proxy", &["getProxyConstructor"]),
    ("sun/reflect/annotation/AnnotationType", &["getInstance"]),
    ("java/lang/invoke/MethodType", &["toMethodDescriptorString", "invokers"]),
    ("java/lang/invoke/VarForm", &["resolveMemberName", "getMethodType_V_init"]),
    // Text and numbers
    ("java/lang/CharacterName", &["getInstance"]),
    ("java/lang/Runtime", &["version"]),
    ("java/math/BigDecimal", &["expandBigIntegerTenPowers"]),
    ("java/math/BigInteger", &["getRadixConversionCache"]),
    ("java/nio/charset/Charset", &["defaultCharset"]),
    ("java/util/Scanner", &["boolPattern", "separatorPattern", "linePattern"]),
    // Locales
    ("java/util/Locale", &["getDefault"]),
    ("java/util/Currency", &["initStatic"]),
    ("sun/util/locale/provider/LocaleProviderAdapter", &["forType"]),
    ("sun/util/locale/provider/LocaleServiceProviderPool", &["getPool"]),
    (
        "sun/util/locale/provider/JRELocaleProviderAdapter",
        &[
            "getBreakIteratorProvider",
            "getCollatorProvider",
            "getDateFormatProvider",
            "getDateFormatSymbolsProvider",
            "getDecimalFormatSymbolsProvider",
            "getNumberFormatProvider",
            "getCurrencyNameProvider",
            "getLocaleNameProvider",
            "getTimeZoneNameProvider",
            "getCalendarDataProvider",
            "getCalendarNameProvider",
            "getCalendarProvider",
            "getJavaTimeDateTimePatternProvider",
            "getLocaleData",
        ],
    ),
    (
        "sun/util/cldr/CLDRLocaleProviderAdapter",
        &["getCalendarDataProvider", "getCalendarNameProvider", "getTimeZoneNameProvider"],
    ),
    // Time
    ("java/time/chrono/AbstractChronology", &["initCache"]),
    ("java/time/format/DateTimeFormatterBuilder$ZoneIdPrinterParser", &["getTree"]),
    ("java/time/zone/TzdbZoneRulesProvider", &["provideRules"]),
    ("java/util/Date", &["getJulianCalendar"]),
    ("java/util/GregorianCalendar", &["getJulianCalendarSystem"]),
    ("java/util/TimeZone", &["setDefaultZone"]),
];

const RECEIVER: Methods = &[
    // Reflection
    ("java/lang/reflect/AccessibleObject", &["slowVerifyAccess"]),
    ("java/lang/reflect/Constructor", &["getGenericInfo"]),
    ("java/lang/reflect/Executable", &["privateGetParameters", "declaredAnnotations"]),
    ("java/lang/reflect/Field", &["getGenericInfo", "declaredAnnotations"]),
    ("java/lang/reflect/Method", &["getGenericInfo"]),
    ("java/lang/reflect/RecordComponent", &["getGenericInfo", "declaredAnnotations"]),
    ("sun/reflect/annotation/AnnotationInvocationHandler", &["getMemberMethods"]),
    ("sun/reflect/generics/reflectiveObjects/LazyReflectiveObjectGenerator", &["reifyBounds"]),
    ("sun/reflect/generics/repository/ClassRepository", &["computeSuperclass", "computeSuperInterfaces"]),
    ("sun/reflect/generics/repository/ConstructorRepository", &["computeParameterTypes", "computeExceptionTypes"]),
    ("sun/reflect/generics/repository/FieldRepository", &["computeGenericType"]),
    ("sun/reflect/generics/repository/GenericDeclRepository", &["computeTypeParameters"]),
    ("sun/reflect/generics/repository/MethodRepository", &["computeReturnType"]),
    ("sun/reflect/generics/scope/AbstractScope", &["getEnclosingScope"]),
    ("java/lang/invoke/MethodHandle", &["asType", "customize"]),
    ("java/lang/invoke/VarHandle", &["accessModeType", "getMethodHandle"]),
    // Exceptions, threads and locks. A waiting thread's node is linked into the lock.
    ("java/lang/Throwable", &["getOurStackTrace", "addSuppressed"]),
    ("java/lang/ThreadGroup", &["add"]),
    ("java/lang/ThreadLocal$ThreadLocalMap", &["set"]),
    ("java/util/concurrent/locks/AbstractQueuedSynchronizer", &["acquire"]),
    (
        "java/util/concurrent/locks/AbstractQueuedSynchronizer$ConditionObject",
        &["await", "awaitNanos", "awaitUntil", "awaitUninterruptibly", "doSignal"],
    ),
    (
        "java/util/concurrent/locks/StampedLock",
        &["acquireRead", "acquireWrite", "asReadLock", "asWriteLock", "asReadWriteLock"],
    ),
    // Text, numbers and time
    ("java/math/BigDecimal", &["toString"]),
    ("java/nio/charset/Charset", &["aliases"]),
    ("sun/nio/cs/StreamEncoder", &["flushLeftoverChar"]),
    ("java/text/DigitList", &["getStringBuffer", "getDataChars"]),
    ("java/time/format/DateTimeFormatterBuilder$ZoneTextPrinterParser", &["getTree"]),
    ("java/time/zone/ZoneRules", &["findTransitionArray"]),
    ("java/util/Locale", &["toLanguageTag"]),
    ("java/util/TimeZone", &["toZoneId"]),
    ("java/util/regex/Pattern", &["namedGroups"]),
    ("sun/util/calendar/ZoneInfo", &["getLastRule"]),
    ("java/util/ListResourceBundle", &["loadLookup"]),
    ("java/util/ResourceBundle", &["handleKeySet"]),
    ("sun/util/resources/OpenListResourceBundle", &["loadLookup", "keySet"]),
    (
        "sun/util/resources/ParallelListResourceBundle",
        &["loadLookupTablesIfNecessary", "keySet", "setParallelContents"],
    ),
    // Views of collections
    ("java/util/AbstractMap", &["keySet", "values"]),
    ("java/util/Collections$CheckedCollection", &["zeroLengthElementArray"]),
    ("java/util/Collections$CheckedMap", &["entrySet"]),
    ("java/util/Collections$SingletonMap", MAP_VIEWS),
    ("java/util/Collections$SynchronizedMap", MAP_VIEWS),
    ("java/util/Collections$UnmodifiableMap", MAP_VIEWS),
    ("java/util/EnumMap", MAP_VIEWS),
    ("java/util/HashMap", MAP_VIEWS),
    ("java/util/Hashtable", MAP_VIEWS),
    ("java/util/IdentityHashMap", MAP_VIEWS),
    ("java/util/LinkedHashMap", MAP_VIEWS),
    ("java/util/TreeMap", &["navigableKeySet", "values", "entrySet", "descendingMap"]),
    ("java/util/TreeMap$AscendingSubMap", &["descendingMap", "entrySet"]),
    ("java/util/TreeMap$DescendingSubMap", &["descendingMap", "entrySet"]),
    ("java/util/TreeMap$NavigableSubMap", &["navigableKeySet"]),
    ("java/util/WeakHashMap", MAP_VIEWS),
    ("java/util/concurrent/ConcurrentHashMap", MAP_VIEWS),
    (
        "java/util/concurrent/ConcurrentSkipListMap",
        &["keySet", "navigableKeySet", "values", "entrySet", "descendingMap"],
    ),
    ("java/util/concurrent/ConcurrentSkipListMap$SubMap", &["keySet", "navigableKeySet", "values", "entrySet"]),
];

const THREAD: Methods = &[("java/lang/ThreadLocal", &["setInitialValue", "createMap"])];

fn listed(table: Methods, class: &str) -> impl Iterator<Item = &'static str> {
    table.iter().filter(move |(name, _)| *name == class).flat_map(|(_, methods)| methods.iter().copied())
}

/// The methods of `class` that any table names.
#[cfg(test)]
pub fn cached_methods(class: &str) -> Vec<&'static str> {
    let tables = [IMMORTAL, RECEIVER, THREAD, super::keyed_caches::KEYED, super::keyed_caches::REMEMBERED];
    tables.into_iter().flat_map(|table| listed(table, class)).collect()
}

pub fn cache_area(method: MethodRef) -> Option<CacheArea> {
    let class = Some(method.class()).filter(|class| class.origin == Origin::Library)?;
    CacheArea::ALL.into_iter().find(|area| listed(area.methods(), class.name).any(|name| name == method.name))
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

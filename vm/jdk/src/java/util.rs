//! Collections, locales and access control.

atoll_core::bindings! {
    class AbstractOwnableSynchronizer = "java/util/concurrent/locks/AbstractOwnableSynchronizer" {
        exclusiveOwnerThread: Field<Ref>,
    }

    class AbstractQueuedSynchronizer = "java/util/concurrent/locks/AbstractQueuedSynchronizer" {
        head: Field<Ref>,
    }

    class AccessControlContext = "java/security/AccessControlContext" {
        context: Field<Ref>,
        isAuthorized: Field<bool>,
        isPrivileged: Field<bool>,
        privilegedContext: Field<Ref>,
    }

    class AccessController = "java/security/AccessController" {
        getContext: StaticMethod<fn() -> Ref> = "getContext()Ljava/security/AccessControlContext;",
        executePrivileged: StaticMethod<fn(Ref, Ref, Ref) -> Ref> =
            "executePrivileged(Ljava/security/PrivilegedAction;Ljava/security/AccessControlContext;\
             Ljava/lang/Class;)Ljava/lang/Object;",
        executePrivilegedThrowing: StaticMethod<fn(Ref, Ref, Ref) -> Ref> =
            "executePrivileged(Ljava/security/PrivilegedExceptionAction;Ljava/security/AccessControlContext;\
             Ljava/lang/Class;)Ljava/lang/Object;",
    }

    class Arrays = "java/util/Arrays" {
        copyOf: StaticMethod<fn(Ref, i32) -> Ref> = "copyOf([BI)[B",
    }

    class AtomicLong = "java/util/concurrent/atomic/AtomicLong" {
        value: Field<i64>,
    }

    class Collator = "java/text/Collator" {
        cache: StaticField<Ref>,
    }

    class Collections = "java/util/Collections" {
        r: StaticField<Ref>,
    }

    class ConcurrentHashMap = "java/util/concurrent/ConcurrentHashMap" {
        get: Method<fn(Ref) -> Ref> = "get(Ljava/lang/Object;)Ljava/lang/Object;",
        new: Constructor<fn()> = "<init>()V",
        put: Method<fn(Ref, Ref) -> Ref> = "put(Ljava/lang/Object;Ljava/lang/Object;)Ljava/lang/Object;",
        size: Method<fn() -> i32> = "size()I",
    }

    class DateFormatSymbols = "java/text/DateFormatSymbols" {
        cachedInstances: StaticField<Ref>,
    }

    class GetBooleanAction = "sun/security/action/GetBooleanAction" {
        privilegedGetProperty: StaticMethod<fn(Ref) -> bool> = "privilegedGetProperty(Ljava/lang/String;)Z",
    }

    class InternalLocaleBuilder = "sun/util/locale/InternalLocaleBuilder" {
        getLocaleExtensions: Method<fn() -> Ref> = "getLocaleExtensions()Lsun/util/locale/LocaleExtensions;",
        new: Constructor<fn()> = "<init>()V",
        setExtensions: Method<fn(Ref) -> Ref> =
            "setExtensions(Ljava/lang/String;)Lsun/util/locale/InternalLocaleBuilder;",
    }

    class List = "java/util/List" {
        get: Method<fn(i32) -> Ref> = "get(I)Ljava/lang/Object;",
        size: Method<fn() -> i32> = "size()I",
    }

    class Locale = "java/util/Locale" {
        baseLocale: Field<Ref>,
        localeExtensions: Field<Ref>,
        getInstance: StaticMethod<fn(Ref, Ref) -> Ref> =
            "getInstance(Lsun/util/locale/BaseLocale;Lsun/util/locale/LocaleExtensions;)Ljava/util/Locale;",
        new: Constructor<fn(Ref, Ref)> = "<init>(Lsun/util/locale/BaseLocale;Lsun/util/locale/LocaleExtensions;)V",
    }

    class LocaleExtensions = "sun/util/locale/LocaleExtensions" {
        id: Field<Ref>,
    }

    class LockNode = "java/util/concurrent/locks/AbstractQueuedSynchronizer$Node" {
        next: Field<Ref>,
        status: Field<i32>,
        waiter: Field<Ref>,
    }

    class Properties = "java/util/Properties" {
        put: Method<fn(Ref, Ref) -> Ref> = "put(Ljava/lang/Object;Ljava/lang/Object;)Ljava/lang/Object;",
    }

    class ProtectionDomain = "java/security/ProtectionDomain" {}

    class Random = "java/util/Random" {
        new: Constructor<fn()> = "<init>()V",
    }

    class ReentrantLockSync = "java/util/concurrent/locks/ReentrantLock$Sync" {}

    class SimpleDateFormat = "java/text/SimpleDateFormat" {
        cachedNumberFormatData: StaticField<Ref>,
    }

    class Supplier = "java/util/function/Supplier" {
        get: Method<fn() -> Ref> = "get()Ljava/lang/Object;",
    }

    class ThreadLocalRandom = "java/util/concurrent/ThreadLocalRandom" {
        seeder: StaticField<Ref>,
    }
}

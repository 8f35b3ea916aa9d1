//! The management beans.

atoll_core::bindings! {
    class LockInfo = "java/lang/management/LockInfo" {
        new: Constructor<fn(Ref, i32)> = "<init>(Ljava/lang/String;I)V",
    }

    class ManagementFactoryHelper = "sun/management/ManagementFactoryHelper" {
        createGarbageCollector: StaticMethod<fn(Ref, Ref) -> Ref> =
            "createGarbageCollector(Ljava/lang/String;Ljava/lang/String;\
             )Ljava/lang/management/GarbageCollectorMXBean;",
        createMemoryPool: StaticMethod<fn(Ref, bool, i64, i64) -> Ref> =
            "createMemoryPool(Ljava/lang/String;ZJJ)Ljava/lang/management/MemoryPoolMXBean;",
        toThreadState: StaticMethod<fn(i32) -> Ref> = "toThreadState(I)Ljava/lang/Thread$State;",
    }

    class ManagementUtil = "sun/management/Util" {
        checkMonitorAccess: StaticMethod<fn()> = "checkMonitorAccess()V",
    }

    class MemoryManagerMXBean = "java/lang/management/MemoryManagerMXBean" {}

    class MemoryPoolImpl = "sun/management/MemoryPoolImpl" {
        isHeap: Field<bool>,
        name: Field<Ref>,
    }

    class MemoryPoolMXBean = "java/lang/management/MemoryPoolMXBean" {}

    class MemoryUsage = "java/lang/management/MemoryUsage" {
        new: Constructor<fn(i64, i64, i64, i64)> = "<init>(JJJJ)V",
    }

    class MonitorInfo = "java/lang/management/MonitorInfo" {
        new: Constructor<fn(Ref, i32, i32, Ref)> = "<init>(Ljava/lang/String;IILjava/lang/StackTraceElement;)V",
    }

    class ThreadInfo = "java/lang/management/ThreadInfo" {
        EMPTY_MONITORS: StaticField<Ref>,
        EMPTY_SYNCS: StaticField<Ref>,
        blockedCount: Field<i64>,
        blockedTime: Field<i64>,
        daemon: Field<bool>,
        lock: Field<Ref>,
        lockName: Field<Ref>,
        lockOwnerId: Field<i64>,
        lockOwnerName: Field<Ref>,
        lockedMonitors: Field<Ref>,
        lockedSynchronizers: Field<Ref>,
        priority: Field<i32>,
        stackTrace: Field<Ref>,
        threadId: Field<i64>,
        threadName: Field<Ref>,
        threadState: Field<Ref>,
        waitedCount: Field<i64>,
        waitedTime: Field<i64>,
    }

    class VMManagementImpl = "sun/management/VMManagementImpl" {
        currentThreadCpuTimeSupport: StaticField<bool>,
        objectMonitorUsageSupport: StaticField<bool>,
        otherThreadCpuTimeSupport: StaticField<bool>,
        threadContentionMonitoringSupport: StaticField<bool>,
    }
}

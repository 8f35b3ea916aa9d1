//! Atoll's own Java API.

atoll_core::bindings! {
    class AsynchronouslyInterruptedException = "javax/realtime/AsynchronouslyInterruptedException" {
        GENERIC: StaticField<Ref>,
        govern: Method<fn(Ref)> = "govern(Ljavax/realtime/Interruptible;)V",
    }

    class Counter = "atoll/internal/Counter" {
        count: Field<i64>,
    }

    class HeapMemory = "javax/realtime/HeapMemory" {
        instance: StaticMethod<fn() -> Ref> = "instance()Ljavax/realtime/HeapMemory;",
    }

    class ImmortalMemory = "javax/realtime/ImmortalMemory" {
        instance: StaticMethod<fn() -> Ref> = "instance()Ljavax/realtime/ImmortalMemory;",
    }

    class MemoryArea = "javax/realtime/MemoryArea" {
        vmArea: Field<i64>,
    }

    class NoHeapRealtimeThread = "javax/realtime/NoHeapRealtimeThread" {}

    class RealtimeThread = "javax/realtime/RealtimeThread" {
        vmAreaLimit: Field<i64>,
        vmAreaUsed: Field<i64>,
        vmAreas: Field<Ref>,
        vmCarrier: Field<bool>,
        vmCpuTime: Field<i64>,
        vmHeapRate: Field<i64>,
        vmHeldBack: Field<bool>,
        vmImmortalLimit: Field<i64>,
        vmImmortalUsed: Field<i64>,
        vmNoHeap: Field<bool>,
        awaitFirstRelease: Method<fn()> = "awaitFirstRelease()V",
        changePriority: Method<fn(i32)> = "changePriority(I)V",
        endLastRelease: Method<fn()> = "endLastRelease()V",
        waitForNextPeriod: StaticMethod<fn() -> bool> = "waitForNextPeriod()Z",
    }

    class Vm = "javax/realtime/Vm" {
        runInScope: StaticMethod<fn(Ref, Ref)> = "runInScope(Ljavax/realtime/ScopedMemory;Ljava/lang/Runnable;)V",
    }
}

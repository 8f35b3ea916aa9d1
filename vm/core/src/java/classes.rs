//! The classes that the core looks for by name, and the public methods that it calls.

crate::bindings! {
    class Object = "java/lang/Object" {
        finalize: Method<fn()> = "finalize()V",
        toString: Method<fn() -> Ref> = "toString()Ljava/lang/String;",
    }

    class Cloneable = "java/lang/Cloneable" {}

    class Serializable = "java/io/Serializable" {}

    class Record = "java/lang/Record" {}

    class String = "java/lang/String" {
        valueOfDouble: StaticMethod<fn(f64) -> Ref> = "valueOf(D)Ljava/lang/String;",
        valueOfFloat: StaticMethod<fn(f32) -> Ref> = "valueOf(F)Ljava/lang/String;",
    }

    class ClassLoader = "java/lang/ClassLoader" {
        loadClass: Method<fn(Ref) -> Ref> = "loadClass(Ljava/lang/String;)Ljava/lang/Class;",
    }

    class Module = "java/lang/Module" {
        canRead: Method<fn(Ref) -> bool> = "canRead(Ljava/lang/Module;)Z",
        isExported: Method<fn(Ref, Ref) -> bool> = "isExported(Ljava/lang/String;Ljava/lang/Module;)Z",
    }

    class Thread = "java/lang/Thread" {
        run: Method<fn()> = "run()V",
    }

    class MethodHandle = "java/lang/invoke/MethodHandle" {}

    class VarHandle = "java/lang/invoke/VarHandle" {}

    class Throwable = "java/lang/Throwable" {}

    class VirtualMachineError = "java/lang/VirtualMachineError" {}

    class ExceptionInInitializerError = "java/lang/ExceptionInInitializerError" {
        new: Constructor<fn(Ref)> = "<init>(Ljava/lang/Throwable;)V",
    }

    class AsynchronouslyInterruptedException = "javax/realtime/AsynchronouslyInterruptedException" {}

    class CeilingViolationException = "javax/realtime/CeilingViolationException" {
        new: Constructor<fn(i32, i32)> = "<init>(II)V",
    }
}

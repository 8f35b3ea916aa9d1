//! `java.lang`.

crate::bindings! {
    class AbstractStackWalker = "java/lang/StackStreamFactory$AbstractStackWalker" {
        doStackWalk: Method<fn(i64, i32, i32, i32, i32) -> Ref> = "doStackWalk(JIIII)Ljava/lang/Object;",
    }

    class AssertionStatusDirectives = "java/lang/AssertionStatusDirectives" {
        classEnabled: Field<Ref>,
        classes: Field<Ref>,
        deflt: Field<bool>,
        packageEnabled: Field<Ref>,
        packages: Field<Ref>,
        new: Constructor<fn()> = "<init>()V",
    }

    class Class = "java/lang/Class" {
        classData: Field<Ref>,
        name: Field<Ref>,
        vmAnswers: Field<Ref>,
        vmNestHost: Field<Ref>,
        vmProtectionDomain: Field<Ref>,
        vmSigners: Field<Ref>,
    }

    class ClassLoader = "java/lang/ClassLoader" {
        name: Field<Ref>,
        nameAndId: Field<Ref>,
        parallelLockMap: Field<Ref>,
        unnamedModule: Field<Ref>,
        loadClass: Method<fn(Ref) -> Ref> = "loadClass(Ljava/lang/String;)Ljava/lang/Class;",
    }

    class ExceptionInInitializerError = "java/lang/ExceptionInInitializerError" {
        new: Constructor<fn(Ref)> = "<init>(Ljava/lang/Throwable;)V",
    }

    class Finalizer = "java/lang/ref/Finalizer" {
        register: StaticMethod<fn(Ref)> = "register(Ljava/lang/Object;)V",
    }

    class FinalizerThread = "java/lang/ref/Finalizer$FinalizerThread" {}

    class Module = "java/lang/Module" {
        loader: Field<Ref>,
        name: Field<Ref>,
        canRead: Method<fn(Ref) -> bool> = "canRead(Ljava/lang/Module;)Z",
        isExported: Method<fn(Ref, Ref) -> bool> = "isExported(Ljava/lang/String;Ljava/lang/Module;)Z",
    }

    class Object = "java/lang/Object" {
        finalize: Method<fn()> = "finalize()V",
        toString: Method<fn() -> Ref> = "toString()Ljava/lang/String;",
    }

    class Record = "java/lang/Record" {}

    class Reference = "java/lang/ref/Reference" {}

    class ReferenceHandler = "java/lang/ref/Reference$ReferenceHandler" {}

    class Runnable = "java/lang/Runnable" {
        run: Method<fn()> = "run()V",
    }

    class SoftReference = "java/lang/ref/SoftReference" {
        get: Method<fn() -> Ref> = "get()Ljava/lang/Object;",
    }

    class StackFrameInfo = "java/lang/StackFrameInfo" {
        bci: Field<i32>,
        memberName: Field<Ref>,
    }

    class StackStreamFactory = "java/lang/StackStreamFactory" {
        FILL_CLASS_REFS_ONLY: StaticField<i32>,
        SHOW_HIDDEN_FRAMES: StaticField<i32>,
    }

    class StackTraceElement = "java/lang/StackTraceElement" {
        classLoaderName: Field<Ref>,
        declaringClass: Field<Ref>,
        declaringClassObject: Field<Ref>,
        fileName: Field<Ref>,
        lineNumber: Field<i32>,
        methodName: Field<Ref>,
        moduleName: Field<Ref>,
        moduleVersion: Field<Ref>,
    }

    class StackWalker = "java/lang/StackWalker" {}

    class String = "java/lang/String" {
        valueOfDouble: StaticMethod<fn(f64) -> Ref> = "valueOf(D)Ljava/lang/String;",
        valueOfFloat: StaticMethod<fn(f32) -> Ref> = "valueOf(F)Ljava/lang/String;",
    }

    class StringBuffer = "java/lang/StringBuffer" {
        substring: Method<fn(i32) -> Ref> = "substring(I)Ljava/lang/String;",
    }

    class System = "java/lang/System" {
        err: StaticField<Ref>,
        out: StaticField<Ref>,
        r#in: StaticField<Ref> = "in",
        initPhase1: StaticMethod<fn()> = "initPhase1()V",
        initPhase2: StaticMethod<fn(bool, bool) -> i32> = "initPhase2(ZZ)I",
        initPhase3: StaticMethod<fn()> = "initPhase3()V",
        setProperty: StaticMethod<fn(Ref, Ref) -> Ref> =
            "setProperty(Ljava/lang/String;Ljava/lang/String;)Ljava/lang/String;",
    }

    class Thread = "java/lang/Thread" {
        daemon: Field<bool>,
        eetop: Field<i64>,
        group: Field<Ref>,
        inheritedAccessControlContext: Field<Ref>,
        name: Field<Ref>,
        parkBlocker: Field<Ref>,
        priority: Field<i32>,
        stackSize: Field<i64>,
        threadLocalRandomProbe: Field<i32>,
        threadStatus: Field<i32>,
        tid: Field<i64>,
        exit: Method<fn()> = "exit()V",
        getUncaughtExceptionHandler: Method<fn() -> Ref> =
            "getUncaughtExceptionHandler()Ljava/lang/Thread$UncaughtExceptionHandler;",
        new: Constructor<fn(Ref, Ref)> = "<init>(Ljava/lang/ThreadGroup;Ljava/lang/String;)V",
        run: Method<fn()> = "run()V",
    }

    class ThreadGroup = "java/lang/ThreadGroup" {
        new: Constructor<fn(Ref, Ref, Ref)> = "<init>(Ljava/lang/Void;Ljava/lang/ThreadGroup;Ljava/lang/String;)V",
        newSystemGroup: Constructor<fn()> = "<init>()V",
    }

    class Throwable = "java/lang/Throwable" {
        cause: Field<Ref>,
        detailMessage: Field<Ref>,
    }

    class UncaughtExceptionHandler = "java/lang/Thread$UncaughtExceptionHandler" {
        uncaughtException: Method<fn(Ref, Ref)> = "uncaughtException(Ljava/lang/Thread;Ljava/lang/Throwable;)V",
    }

    class VirtualMachineError = "java/lang/VirtualMachineError" {}
}

//! `java.lang`.

atoll_core::bindings! {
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

    class Boolean = "java/lang/Boolean" {}

    class Byte = "java/lang/Byte" {}

    class Character = "java/lang/Character" {}

    class Class = "java/lang/Class" {
        classData: Field<Ref>,
        classLoader: Field<Ref>,
        componentType: Field<Ref>,
        module: Field<Ref>,
        name: Field<Ref>,
        vmAnswers: Field<Ref>,
        vmArray: Field<Ref>,
        vmConstants: Field<Ref>,
        vmId: Field<i32>,
        vmNestHost: Field<Ref>,
        vmProtectionDomain: Field<Ref>,
        vmReferences: Field<Ref>,
        vmScalars: Field<Ref>,
        vmSigners: Field<Ref>,
    }

    class ClassLoader = "java/lang/ClassLoader" {
        name: Field<Ref>,
        nameAndId: Field<Ref>,
        parallelLockMap: Field<Ref>,
        unnamedModule: Field<Ref>,
        vmIndex: Field<i32>,
        vmKept: Field<Ref>,
    }

    class Cloneable = "java/lang/Cloneable" {}

    class Double = "java/lang/Double" {}

    class Error = "java/lang/Error" {}

    class FinalReference = "java/lang/ref/FinalReference" {}

    class Finalizer = "java/lang/ref/Finalizer" {
        register: StaticMethod<fn(Ref)> = "register(Ljava/lang/Object;)V",
    }

    class FinalizerThread = "java/lang/ref/Finalizer$FinalizerThread" {}

    class Float = "java/lang/Float" {}

    class Integer = "java/lang/Integer" {}

    class Long = "java/lang/Long" {}

    class Module = "java/lang/Module" {
        loader: Field<Ref>,
        name: Field<Ref>,
    }

    class Object = "java/lang/Object" {}

    class PhantomReference = "java/lang/ref/PhantomReference" {}

    class Reference = "java/lang/ref/Reference" {
        discovered: Field<Ref>,
        referent: Field<Ref>,
        vmNext: Field<i32>,
    }

    class ReferenceHandler = "java/lang/ref/Reference$ReferenceHandler" {}

    class Runnable = "java/lang/Runnable" {
        run: Method<fn()> = "run()V",
    }

    class Short = "java/lang/Short" {}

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
        coder: Field<i8>,
        hash: Field<i32>,
        value: Field<Ref>,
        vmNextInterned: Field<i32>,
        copy: Constructor<fn(Ref)> = "<init>(Ljava/lang/String;)V",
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
        inheritableThreadLocals: Field<Ref>,
        interrupted: Field<bool>,
        name: Field<Ref>,
        parkBlocker: Field<Ref>,
        priority: Field<i32>,
        stackSize: Field<i64>,
        threadLocalRandomProbe: Field<i32>,
        threadLocals: Field<Ref>,
        threadStatus: Field<i32>,
        tid: Field<i64>,
        vmIndex: Field<u16>,
        vmStandIn: Field<Ref>,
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
        backtrace: Field<Ref>,
        cause: Field<Ref>,
        depth: Field<i32>,
        detailMessage: Field<Ref>,
        suppressedExceptions: Field<Ref>,
        addSuppressed: Method<fn(Ref)> = "addSuppressed(Ljava/lang/Throwable;)V",
        getCause: Method<fn() -> Ref> = "getCause()Ljava/lang/Throwable;",
        printStackTraceTo: Method<fn(Ref)> = "printStackTrace(Ljava/lang/Throwable$PrintStreamOrWriter;)V",
        toString: Method<fn() -> Ref> = "toString()Ljava/lang/String;",
    }

    class UncaughtExceptionHandler = "java/lang/Thread$UncaughtExceptionHandler" {
        uncaughtException: Method<fn(Ref, Ref)> = "uncaughtException(Ljava/lang/Thread;Ljava/lang/Throwable;)V",
    }

    class Void = "java/lang/Void" {}

    class WeakReference = "java/lang/ref/WeakReference" {}
}

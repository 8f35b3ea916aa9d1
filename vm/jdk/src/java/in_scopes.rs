//! What only serves to let the library work inside scopes.

atoll_core::bindings! {
    class ArrayList = "java/util/ArrayList" {
        insert: Method<fn(i32, Ref)> = "add(ILjava/lang/Object;)V",
    }

    class BufferCleaner = "jdk/internal/ref/Cleaner" {
        clean: Method<fn()> = "clean()V",
    }

    class ChannelBlocker = "java/nio/channels/spi/AbstractInterruptibleChannel$1" {
        channel: Field<Ref> = "this$0",
    }

    class BreakIterator = "java/text/BreakIterator" {
        clone: Method<fn() -> Ref> = "clone()Ljava/lang/Object;",
        setText: Method<fn(Ref)> = "setText(Ljava/lang/String;)V",
    }

    class ChannelInputStream = "sun/nio/ch/ChannelInputStream" {
        bs: Field<Ref>,
        read: Method<fn(Ref, i32, i32) -> i32> = "read([BII)I",
    }

    class ChannelOutputStream = "java/nio/channels/Channels$1" {
        bs: Field<Ref>,
        write: Method<fn(Ref, i32, i32)> = "write([BII)V",
    }

    class Cleaner = "java/lang/ref/Cleaner" {
        register: Method<fn(Ref, Ref) -> Ref> =
            "register(Ljava/lang/Object;Ljava/lang/Runnable;)Ljava/lang/ref/Cleaner$Cleanable;",
    }

    class CleanerFactory = "jdk/internal/ref/CleanerFactory" {
        cleaner: StaticMethod<fn() -> Ref> = "cleaner()Ljava/lang/ref/Cleaner;",
    }

    class Closeable = "java/io/Closeable" {
        close: Method<fn()> = "close()V",
    }

    class Deflater = "java/util/zip/Deflater" {
        vmInput: Field<Ref>,
    }

    class FastStringBuffer = "com/sun/org/apache/xml/internal/utils/FastStringBuffer" {
        new: Constructor<fn()> = "<init>()V",
    }

    class FieldReflector = "java/io/ObjectStreamClass$FieldReflector" {
        new: Constructor<fn(Ref)> = "<init>([Ljava/io/ObjectStreamField;)V",
    }

    class FileLockTable = "sun/nio/ch/FileLockTable" {
        locks: Field<Ref>,
    }

    class HttpClient = "sun/net/www/http/HttpClient" {
        closeServer: Method<fn()> = "closeServer()V",
    }

    class Interruptible = "sun/nio/ch/Interruptible" {
        interrupt: Method<fn(Ref)> = "interrupt(Ljava/lang/Thread;)V",
    }

    class IoVector = "sun/nio/ch/IOVecWrapper" {
        vecArray: Field<Ref>,
        new: Constructor<fn(i32)> = "<init>(I)V",
    }

    class IoVectorDeallocator = "sun/nio/ch/IOVecWrapper$Deallocator" {
        new: Constructor<fn(Ref)> = "<init>(Lsun/nio/ch/AllocatedNativeObject;)V",
    }

    class ObjectStreamClass = "java/io/ObjectStreamClass" {
        matchFields: StaticMethod<fn(Ref, Ref) -> Ref> =
            "matchFields([Ljava/io/ObjectStreamField;Ljava/io/ObjectStreamClass;)[Ljava/io/ObjectStreamField;",
    }

    class PhantomCleanable = "jdk/internal/ref/PhantomCleanable" {
        next: Field<Ref>,
        prev: Field<Ref>,
        clean: Method<fn()> = "clean()V",
    }

    class PhantomCleanableRef = "jdk/internal/ref/CleanerImpl$PhantomCleanableRef" {
        new: Constructor<fn()> = "<init>()V",
    }

    class RuleBasedCollator = "java/text/RuleBasedCollator" {
        copy: Constructor<fn(Ref)> = "<init>(Ljava/text/RuleBasedCollator;)V",
    }

    class ScopedFileLocks = "atoll/internal/ScopedFileLocks" {
        add: StaticMethod<fn(Ref, Ref)> = "add(Ljava/util/Set;Ljava/nio/channels/FileLock;)V",
        remove: StaticMethod<fn(Ref, Ref)> = "remove(Ljava/util/Set;Ljava/nio/channels/FileLock;)V",
        removeAll: StaticMethod<fn(Ref) -> Ref> = "removeAll(Ljava/util/Set;)Ljava/util/List;",
    }

    class StandIn = "atoll/internal/StandIn" {}

    class ThreadLocal = "java/lang/ThreadLocal" {
        vmMaps: Field<Ref>,
    }

    class ThreadLocalMap = "java/lang/ThreadLocal$ThreadLocalMap" {
        new: Constructor<fn(Ref, Ref)> = "<init>(Ljava/lang/ThreadLocal;Ljava/lang/Object;)V",
    }

    class ThrowableCopy = "atoll/internal/ThrowableCopy" {
        new: Constructor<fn(Ref)> = "<init>(Ljava/lang/String;)V",
    }

    class XmlReaderManager = "com/sun/org/apache/xml/internal/utils/XMLReaderManager" {
        new: Constructor<fn()> = "<init>()V",
        setOverrideDefaultParser: Method<fn(bool)> = "setOverrideDefaultParser(Z)V",
    }
}

package javax.realtime;

import java.lang.reflect.Constructor;
import java.lang.reflect.InvocationTargetException;

/** What this package asks of the VM. Callers check arguments and the kind of the current thread first. */
final class Vm {
    private Vm() {
    }

    /** Reserves a scope's backing store, or throws {@link OutOfMemoryError}. */
    static native void createScope(ScopedMemory scope, long initial, long maximum);

    /** Pushes the area on the scope stack, runs the logic and pops the area. */
    static native void enter(MemoryArea area, Runnable logic);

    /** Runs the logic on a scope stack that ends in the area. */
    static native void executeIn(MemoryArea area, Runnable logic);

    /** Calls the constructor as if under {@link #executeIn}, without an access check. */
    static native Object newInstance(MemoryArea area, Constructor<?> constructor, Object[] args)
            throws InstantiationException, InvocationTargetException;

    static native Object newArray(MemoryArea area, Class<?> element, int length);

    static native long size(MemoryArea area);

    static native long consumed(MemoryArea area);

    /** A common object counts as immortal. */
    static native MemoryArea areaOf(Object object);

    static native MemoryArea currentArea();

    static native int stackDepth();

    /** Null if the index is out of range. */
    static native MemoryArea stackEntry(int index);

    /** -1 if the current scope stack lacks the thread's initial area. */
    static native int initialAreaIndex();

    static native int referenceCount(ScopedMemory scope);

    static native Object portal(ScopedMemory scope);

    static native void setPortal(ScopedMemory scope, Object portal);

    /** Fixes a new thread's scope stack, and takes a scoped thread out of its group. Called once per thread. */
    static native void bind(RealtimeThread thread, MemoryArea initialOrNull);

    /** -1 lifts a limit. */
    static native void setLimits(RealtimeThread thread, long maxMemoryArea, long maxImmortal);

    /** Sets the priority that the scheduler uses and the one that {@link Thread#getPriority} reports. */
    static native void setPriority(RealtimeThread thread, int priority);
}

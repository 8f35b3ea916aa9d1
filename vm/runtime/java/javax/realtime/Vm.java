package javax.realtime;

import java.lang.reflect.Constructor;
import java.lang.reflect.InvocationTargetException;

/** What this package asks of the VM. Callers check arguments and the kind of the current thread first. */
final class Vm {
    private Vm() {
    }

    /** Reserves a scope's backing store, or throws {@link OutOfMemoryError}. */
    static native void createScope(ScopedMemory scope, long initial, long maximum);

    /** Makes a scope of whole pages of a region. The offset is a multiple of the page size. */
    static native void createPhysicalScope(ScopedMemory scope, String region, long offset, long size);

    /** Makes an immortal area of whole pages of a region. The offset is a multiple of the page size. */
    static native void createPhysicalImmortal(ImmortalPhysicalMemory area, String region, long offset, long size);

    /** -1 if no such region is mapped. */
    static native long regionSize(String region);

    /** Reads 1, 2, 4 or 8 bytes in the machine's byte order. */
    static native long readRaw(String region, long offset, int bytes);

    /** Writes the value's low 1, 2, 4 or 8 bytes in the machine's byte order. */
    static native void writeRaw(String region, long offset, int bytes, long value);

    /** Waits until the scope is unused. Negative nanoseconds set no limit. */
    static native void join(ScopedMemory scope, long nanos) throws InterruptedException;

    /** {@link #join} and {@link #enter}, with nothing in between. */
    static native void joinAndEnter(ScopedMemory scope, Runnable logic, long nanos) throws InterruptedException;

    /** Runs the logic outside all scopes and free of the no-heap check. What it makes acts as immortal while used. */
    static native void lastingly(Runnable logic);

    /** Whether the assignment rule lets the holder refer to the value. */
    static native boolean mayRefer(Object holder, Object value);

    static native long sizeOf(Class<?> type);

    static native long sizeOfArray(Class<?> element, int length);

    /** Sleeps until {@link System#nanoTime} reaches the value. */
    static native void sleepUntil(long nanoTime) throws InterruptedException;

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

    /** -1 lifts a limit. A thread that passes its heap rate is delayed, and a rate of zero closes the heap to it. */
    static native void setLimits(RealtimeThread thread, long maxMemoryArea, long maxImmortal, long heapBytesPerSecond);

    /** Sets the priority that the scheduler uses and the one that {@link Thread#getPriority} reports. */
    static native void setPriority(RealtimeThread thread, int priority);
}

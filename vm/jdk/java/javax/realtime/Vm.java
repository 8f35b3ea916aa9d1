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

    /**
     * Runs the logic outside all scopes, with the no-heap check lifted. What it allocates acts as immortal for as long
     * as it is in use.
     */
    static native void inLastingArea(Runnable logic);

    /** Whether the assignment rule lets the holder refer to the value. */
    static native boolean mayRefer(Object holder, Object value);

    /** Whether every step of the collector is bounded. */
    static native boolean hasBoundedSteps();

    static native long sizeOf(Class<?> type);

    static native long sizeOfArray(Class<?> element, int length);

    /** Sleeps until {@link System#nanoTime} reaches the value. */
    static native void sleepUntil(long nanoTime) throws InterruptedException;

    /** {@link Object#wait(long)} to the nanosecond. Negative nanoseconds set no limit. */
    static native void waitOn(Object monitor, long nanos) throws InterruptedException;

    /** Pushes the area on the scope stack, runs the logic and pops the area. */
    static native void enter(MemoryArea area, Runnable logic);

    /** The same for a scope, in code that can be compiled. The VM adds the pushing and the popping. */
    static void runInScope(ScopedMemory scope, Runnable logic) {
        logic.run();
    }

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

    /** The bytes that count against the thread's limit for its initial area. */
    static native long allocatedInArea(RealtimeThread thread);

    /** The bytes that count against its limit for the immortal area. */
    static native long allocatedInImmortal(RealtimeThread thread);

    /** The application's highest real-time priority. */
    static native int maxPriority();

    /** Sets the priority that the scheduler uses and the one that {@link Thread#getPriority} reports. */
    static native void setPriority(RealtimeThread thread, int priority);

    /**
     * {@link #bind} for a carrier: a thread that the VM runs any number of times, to carry a handler's releases or to
     * keep watch. It has no group, and its initial scope stays pinned. It lies in its owner's area, so the two may
     * refer to each other.
     */
    static native void bindCarrier(RealtimeThread carrier, MemoryArea initialOrNull, boolean noHeap);

    /**
     * Runs the carrier's {@code run} on a spare native thread. Its scopes count as entered from now until that returns.
     * If it is running already, it runs once more afterwards, so no launch is lost.
     *
     * @throws OutOfMemoryError if the application may have no more threads
     */
    static native void launch(RealtimeThread carrier);

    /** Starts one more spare native thread, so that a launch need not wait for the operating system. */
    static native void addSpareThread();

    /** Changes whether a carrier keeps the application alive, even while it runs. */
    static native void setDaemon(RealtimeThread carrier, boolean daemon);

    /**
     * Counts a carrier's initial scope as in use although the carrier is not running, until this is undone or the
     * carrier is reclaimed. A scope that the carrier lies in is not held. Launch the carrier before letting go, and it
     * runs the scope's finalizers.
     */
    static native void holdInitialScope(RealtimeThread carrier, boolean hold);

    /**
     * Waits until {@link #unpark}, or until {@link System#nanoTime} reaches the value; for ever with
     * {@link Long#MAX_VALUE}. An earlier unpark counts. The permit is not {@code LockSupport}'s, and an interrupt stays
     * pending. It ends the wait only if that is interruptible.
     */
    static native void parkUntil(long nanoTime, boolean interruptible);

    /** Has no effect on a thread that is not running. */
    static native void unpark(Thread thread);

    /** The nanoseconds for which the thread has held the run token, over all of a carrier's launches. */
    static native long cpuTime(RealtimeThread thread);

    /**
     * Stops a thread from running, or lets it run again. While it is held back, it runs only to free a monitor for a
     * real-time thread. The thread need not have been started.
     */
    static native void holdBack(RealtimeThread thread, boolean held);

    /**
     * Makes each arrival of a POSIX signal {@link #unpark} a running carrier, in place of its usual effect, until this
     * is undone or the carrier ends.
     *
     * @throws IllegalArgumentException if the signal cannot be caught
     */
    static native void listen(RealtimeThread carrier, int signal, boolean on);

    /** How often the signal has arrived while a carrier listened. */
    static native long signalCount(int signal);

    /** For the trace and the statistics: the current thread begins the release that was due at this time. */
    static native void noteRelease(long nanoTime, boolean periodic);

    /** The current thread has completed the release that it last began. */
    static native void noteCompletion();

    /** The thread, or the handler of this carrier, has missed so many deadlines. */
    static native void noteMisses(RealtimeThread thread, long count);

    /** The thread, or the handler of this carrier, has overrun its cost. */
    static native void noteOverrun(RealtimeThread thread);

    /** Calls the exception's {@code govern}, unless it is in use. Afterwards it is not pending. */
    static native boolean interruptibly(AsynchronouslyInterruptedException exception, Interruptible logic);

    /** Whether the current thread is in the exception's {@link #interruptibly}. */
    static native boolean isOwnInterruptible(AsynchronouslyInterruptedException exception);

    /** Makes the exception pending on the thread that is in its {@link #interruptibly}, unless an outer one is. */
    static native void fire(AsynchronouslyInterruptedException exception);

    /** Whether the exception is pending on the thread that is in its {@link #interruptibly}. */
    static native boolean isFired(AsynchronouslyInterruptedException exception);

    /** Undoes {@link #fire}, and returns whether the exception was pending. */
    static native boolean withdraw(AsynchronouslyInterruptedException exception);

    /** Returns whether the exception was pending on the current thread. */
    static native boolean clear(AsynchronouslyInterruptedException exception);

    /** The current thread's interrupt status. A program can override {@link Thread#isInterrupted}, but not this. */
    static native boolean isInterrupted();

    /** Throws the current thread's pending exception, if it has one. */
    static native void propagate();

    /** The priority ceiling of an object's monitor, or with null of new objects; 0 if there is none. */
    static native int ceiling(Object object);

    static native void setCeiling(Object object, int ceiling);
}

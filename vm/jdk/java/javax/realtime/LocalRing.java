package javax.realtime;

import java.util.concurrent.locks.LockSupport;

/**
 * The buffer of a queue within one application. It takes no lock.
 *
 * <p>Only the thread that holds the application's run token runs, and the token changes hands only at calls, back edges
 * and allocations. The methods marked atomic have none of those, and must stay so.
 *
 * <p>One blocked thread at a time can enrol as the waiter, which is unparked when the buffer changes. Any other polls,
 * as does one that this object may not refer to.
 */
final class LocalRing extends Ring implements Runnable {
    private static final long POLL_NANOS = 1_000_000;

    private final Object[] slots;
    private int oldest;
    private volatile int count;
    /** Tells whether there is a waiter without loading it, since it may be on the heap. */
    private volatile boolean hasWaiter;
    private Thread waiter;

    LocalRing(Runnable writer, Runnable reader, int capacity, MemoryArea area) {
        slots = (Object[]) (area == null ? commonArea(writer, reader) : area).newArray(Object.class, capacity);
    }

    @Override
    int size() {
        return count;
    }

    @Override
    boolean isFull() {
        return count == slots.length;
    }

    @Override
    boolean offer(Object element) {
        boolean added = add(storable(slots, element), false);
        if (added) {
            wake();
        }
        return added;
    }

    @Override
    boolean force(Object element) {
        boolean added = add(storable(slots, element), true);
        wake();
        return !added;
    }

    @Override
    Object poll() {
        Object element = remove(true);
        if (element != null) {
            wake();
        }
        return element;
    }

    @Override
    void put(Object element) throws InterruptedException {
        while (!offer(element)) {
            awaitSizeOtherThan(slots.length);
        }
    }

    @Override
    Object take() throws InterruptedException {
        Object element;
        while ((element = poll()) == null) {
            awaitSizeOtherThan(0);
        }
        return element;
    }

    @Override
    void clear() {
        for (int left = count; left > 0; left--) {
            remove(false);
        }
        wake();
    }

    private void awaitSizeOtherThan(int size) throws InterruptedException {
        Thread current = Thread.currentThread();
        boolean isEnrolled = Vm.mayRefer(this, current) && enrol(current);
        try {
            while (count == size) {
                throwIfInterrupted();
                if (isEnrolled) {
                    LockSupport.park();
                } else {
                    LockSupport.parkNanos(POLL_NANOS);
                }
            }
        } finally {
            if (isEnrolled) {
                waiter = null;
                hasWaiter = false;
            }
        }
    }

    @Override
    void awaitData() throws InterruptedException {
        awaitSizeOtherThan(0);
    }

    /** The part of {@link #wake} that is exempt from the no-heap check. */
    @Override
    public void run() {
        LockSupport.unpark(waiter);
    }

    private void wake() {
        if (hasWaiter) {
            Vm.inLastingArea(this);
        }
    }

    /** Atomic. Makes the thread the waiter, unless there is one. */
    private boolean enrol(Thread thread) {
        if (hasWaiter) {
            return false;
        }
        waiter = thread;
        hasWaiter = true;
        return true;
    }

    /** Atomic. Returns whether there was room. If not, {@code orReplace} overwrites the newest element. */
    private boolean add(Object element, boolean orReplace) {
        boolean hasRoom = count < slots.length;
        if (hasRoom || orReplace) {
            int size = hasRoom ? count + 1 : count;
            slots[(int) ((oldest + (size - 1L)) % slots.length)] = element;
            count = size;
        }
        return hasRoom;
    }

    /** Atomic. An element that is not wanted is not loaded, so a no-heap thread can drop any. */
    private Object remove(boolean wanted) {
        if (count == 0) {
            return null;
        }
        Object element = wanted ? slots[oldest] : null;
        slots[oldest] = null;
        oldest = (oldest + 1) % slots.length;
        count--;
        return element;
    }

    /** The innermost scope that both parties may refer to, or else the immortal area. */
    private static MemoryArea commonArea(Runnable writer, Runnable reader) {
        if (writer == null || reader == null || !Helpers.isScoped(writer) || !Helpers.isScoped(reader)) {
            return ImmortalMemory.instance();
        }
        if (Vm.mayRefer(writer, reader)) {
            return Vm.areaOf(reader);
        }
        if (Vm.mayRefer(reader, writer)) {
            return Vm.areaOf(writer);
        }
        // The parties are on different branches. To learn whether a scope encloses both, allocate an empty array in it
        // and ask whether both may refer to that.
        for (int index = Vm.stackDepth() - 1; index >= 0; index--) {
            if (Vm.stackEntry(index) instanceof ScopedMemory scope) {
                Object probe = scope.newArray(byte.class, 0);
                if (Vm.mayRefer(writer, probe) && Vm.mayRefer(reader, probe)) {
                    return scope;
                }
            }
        }
        return ImmortalMemory.instance();
    }
}

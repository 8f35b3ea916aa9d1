package javax.realtime;

import atoll.spaces.CommonMemory;
import atoll.spaces.MemorySpace;

/** The bounded buffer behind the wait-free queues. It allocates nothing after its construction. */
abstract class Ring {
    /** A queue in the common space has its buffer there, whatever area is asked for. */
    static Ring of(Object queue, Runnable writer, Runnable reader, int capacity, MemoryArea area) {
        checkParty(writer, "writer");
        checkParty(reader, "reader");
        if (capacity < 1) {
            throw new IllegalArgumentException("the capacity is below 1: " + capacity);
        }
        boolean isCommon = MemorySpace.of(queue) instanceof CommonMemory;
        return isCommon ? new CommonRing(capacity) : new LocalRing(writer, reader, capacity, area);
    }

    abstract int size();

    abstract boolean isFull();

    /** False if there is no room. */
    abstract boolean offer(Object element);

    /** True if there was no room, so that the element replaced the newest. */
    abstract boolean force(Object element);

    /** Null if there is nothing. */
    abstract Object poll();

    abstract void put(Object element) throws InterruptedException;

    abstract Object take() throws InterruptedException;

    abstract void awaitData() throws InterruptedException;

    abstract void clear();

    /** Returns the element, after checking that it is not null and that the buffer may refer to it. */
    static Object storable(Object buffer, Object element) {
        if (!Vm.mayRefer(buffer, Require.given(element, "the element"))) {
            throw new MemoryScopeException(
                    "the element is in a scope or space that the queue's buffer may not refer to");
        }
        return element;
    }

    /** What a method that may block does first: a real-time thread's interrupt ends it even if it need not wait. */
    static void checkRealtimeInterrupt() throws InterruptedException {
        if (Thread.currentThread() instanceof RealtimeThread) {
            throwIfInterrupted();
        }
    }

    /** Throws the pending asynchronous exception, if there is one, in place of a plain one. */
    static void throwIfInterrupted() throws InterruptedException {
        if (Vm.isInterrupted()) {
            Vm.propagate();
            Thread.interrupted();
            throw new InterruptedException();
        }
    }

    private static void checkParty(Runnable party, String name) {
        if (party != null && !(party instanceof Thread || party instanceof Schedulable)) {
            throw new IllegalArgumentException("the " + name + " is neither a thread nor schedulable");
        }
    }
}

package atoll.internal;

/**
 * A count in the common space that one party advances and others can wait for. Advancing takes no monitor, so it never
 * waits for another application.
 */
public final class Counter {
    private volatile long count;
    /** Set by the first wait. Until then there is nobody to wake, so {@link #advance} need not call the VM. */
    private volatile boolean isWatched;

    /** Makes a counter at zero. */
    public Counter() {
    }

    /** The count. */
    public long get() {
        return count;
    }

    /** Adds to the count. Only one thread at a time may. */
    public void advance(long by) {
        count += by;
        if (isWatched) {
            announce();
        }
    }

    /** Waits until the count is no longer the one that the caller has seen. */
    public void await(long seen) throws InterruptedException {
        isWatched = true;
        awaitChange(seen);
    }

    private native void announce();

    private native void awaitChange(long seen) throws InterruptedException;
}

package javax.realtime;

/**
 * A bounded queue whose reader never waits, for handing data from an ordinary thread to a real-time one.
 *
 * <p>No operation allocates. A null element is an {@link IllegalArgumentException}, and one that the buffer may not
 * refer to is a {@link MemoryScopeException}.
 */
public class WaitFreeReadQueue {
    private final Ring ring;
    private final boolean notify;

    /** Makes a queue with its buffer in the immortal area. The flag allows {@link #waitForData}. */
    public WaitFreeReadQueue(int maximum, boolean notify) throws IllegalArgumentException {
        this(null, null, maximum, null, notify);
    }

    /** Makes a queue with its buffer in the given area, or with null in the immortal one. */
    public WaitFreeReadQueue(int maximum, MemoryArea memory, boolean notify) throws IllegalArgumentException {
        this(null, null, maximum, memory, notify);
    }

    /** Makes a queue that does not allow {@link #waitForData}. */
    public WaitFreeReadQueue(Runnable writer, Runnable reader, int maximum, MemoryArea memory)
            throws IllegalArgumentException {
        this(writer, reader, maximum, memory, false);
    }

    /**
     * Makes a queue with its buffer in the given area. With null, that is the innermost scope that both parties may
     * refer to, or else the immortal area. The parties are threads or null, and serve no other purpose.
     */
    public WaitFreeReadQueue(Runnable writer, Runnable reader, int maximum, MemoryArea memory, boolean notify)
            throws IllegalArgumentException {
        ring = Ring.of(this, writer, reader, maximum, memory);
        this.notify = notify;
    }

    /** Takes the oldest element, or returns null if there is none. */
    public Object read() {
        return ring.poll();
    }

    /** Adds the element, and waits for room if need be. */
    public void write(Object object) throws InterruptedException, MemoryScopeException {
        Ring.checkRealtimeInterrupt();
        ring.put(object);
    }

    /**
     * Waits until there is an element.
     *
     * @throws UnsupportedOperationException unless the queue was made with {@code notify} set
     */
    public void waitForData() throws InterruptedException {
        if (!notify) {
            throw new UnsupportedOperationException("waitForData needs a queue that was made with notify set");
        }
        Ring.checkRealtimeInterrupt();
        ring.awaitData();
    }

    /** Drops all elements. */
    public void clear() {
        ring.clear();
    }

    /** Whether there is no element. */
    public boolean isEmpty() {
        return ring.size() == 0;
    }

    /** Whether there is no room. */
    public boolean isFull() {
        return ring.isFull();
    }

    /** The number of elements. */
    public int size() {
        return ring.size();
    }
}

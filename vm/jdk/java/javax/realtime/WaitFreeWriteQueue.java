package javax.realtime;

/**
 * A bounded queue whose writer never waits, for handing data from a real-time thread to an ordinary one.
 *
 * <p>No operation allocates. A null element is an {@link IllegalArgumentException}, and one that the buffer may not
 * refer to is a {@link MemoryScopeException}.
 */
public class WaitFreeWriteQueue {
    private final Ring ring;

    /** Makes a queue with its buffer in the immortal area. */
    public WaitFreeWriteQueue(int maximum) {
        this(null, null, maximum, null);
    }

    /** Makes a queue with its buffer in the given area, or with null in the immortal one. */
    public WaitFreeWriteQueue(int maximum, MemoryArea memory) {
        this(null, null, maximum, memory);
    }

    /**
     * Makes a queue with its buffer in the given area. With null, that is the innermost scope that both parties may
     * refer to, or else the immortal area. The parties are threads or null, and serve no other purpose.
     */
    public WaitFreeWriteQueue(Runnable writer, Runnable reader, int maximum, MemoryArea memory)
            throws IllegalArgumentException {
        ring = Ring.of(this, writer, reader, maximum, memory);
    }

    /** Adds the element, or returns false if the queue is full. */
    public boolean write(Object object) throws MemoryScopeException, IllegalArgumentException {
        return ring.offer(object);
    }

    /** Adds the element. If the queue is full, it replaces the newest one and the result is true. */
    public boolean force(Object object) throws MemoryScopeException, IllegalArgumentException {
        return ring.force(object);
    }

    /** Takes the oldest element, and waits for one if need be. */
    public Object read() throws InterruptedException {
        Ring.checkRealtimeInterrupt();
        return ring.take();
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

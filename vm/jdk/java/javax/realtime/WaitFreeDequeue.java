package javax.realtime;

/**
 * A {@link WaitFreeWriteQueue} and a {@link WaitFreeReadQueue} as one object. The real-time side uses the methods that
 * do not block, and the other side those that do.
 */
public class WaitFreeDequeue {
    private final Ring outgoing;
    private final Ring incoming;

    /** Makes both queues, each of the given capacity. The arguments are those of their constructors. */
    public WaitFreeDequeue(Runnable writer, Runnable reader, int maximum, MemoryArea memory)
            throws IllegalArgumentException {
        outgoing = Ring.of(this, writer, reader, maximum, memory);
        incoming = Ring.of(this, writer, reader, maximum, memory);
    }

    /** Adds an element for {@link #blockingRead}, or returns false if there is no room. */
    public boolean nonBlockingWrite(Object object) throws MemoryScopeException {
        return outgoing.offer(object);
    }

    /** Adds an element for {@link #blockingRead}. Returns true if it had to replace the newest one. */
    public boolean force(Object object) {
        return outgoing.force(object);
    }

    /** Takes the oldest element that the real-time side wrote, and waits for one if need be. */
    public Object blockingRead() throws InterruptedException {
        Ring.checkRealtimeInterrupt();
        return outgoing.take();
    }

    /** Adds an element for {@link #nonBlockingRead}, and waits for room if need be. */
    public void blockingWrite(Object object) throws InterruptedException, MemoryScopeException {
        Ring.checkRealtimeInterrupt();
        incoming.put(object);
    }

    /** Takes the oldest element of {@link #blockingWrite}, or returns null if there is none. */
    public Object nonBlockingRead() {
        return incoming.poll();
    }
}

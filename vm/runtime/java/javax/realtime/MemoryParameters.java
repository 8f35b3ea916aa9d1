package javax.realtime;

/**
 * Limits in bytes on what a thread allocates. Threads that share an instance are each counted alone, and going over a
 * limit is an {@link OutOfMemoryError}. Loading, linking and static initialisers are not counted.
 */
public class MemoryParameters implements Cloneable {
    /** No limit. */
    public static final long NO_MAX = -1;

    private final long maxMemoryArea;
    private final long maxImmortal;
    private long allocationRate;

    /** Limits a thread's use of its initial area and of the immortal area. Zero forbids all use. */
    public MemoryParameters(long maxMemoryArea, long maxImmortal) throws IllegalArgumentException {
        this(maxMemoryArea, maxImmortal, NO_MAX);
    }

    /** Also states a rate of heap allocation; see {@link #setAllocationRate}. */
    public MemoryParameters(long maxMemoryArea, long maxImmortal, long allocationRate) throws IllegalArgumentException {
        this.maxMemoryArea = limit(maxMemoryArea, "maxMemoryArea");
        this.maxImmortal = limit(maxImmortal, "maxImmortal");
        this.allocationRate = rate(allocationRate);
    }

    /** The limit for the thread's initial area. */
    public long getMaxMemoryArea() {
        return maxMemoryArea;
    }

    /** The limit for the immortal area. */
    public long getMaxImmortal() {
        return maxImmortal;
    }

    /** The stated rate of heap allocation, in bytes a second. */
    public long getAllocationRate() {
        return allocationRate;
    }

    /**
     * States a rate of heap allocation, in bytes a second. Enforcing it is optional in this API, and Atoll does not.
     *
     * @throws UnsupportedOperationException for zero, which would close the heap to the thread
     */
    public void setAllocationRate(long allocationRate) {
        this.allocationRate = rate(allocationRate);
    }

    /** A copy in the current area. */
    @Override
    public Object clone() {
        try {
            return super.clone();
        } catch (CloneNotSupportedException e) {
            throw new InternalError(e);
        }
    }

    private static long limit(long bytes, String name) {
        if (bytes < 0 && bytes != NO_MAX) {
            throw new IllegalArgumentException(name + " is negative: " + bytes);
        }
        return bytes;
    }

    private static long rate(long bytesPerSecond) {
        if (bytesPerSecond == 0) {
            throw new UnsupportedOperationException("an allocationRate of zero is not supported");
        }
        return limit(bytesPerSecond, "allocationRate");
    }
}

package javax.realtime;

/**
 * Limits in bytes on what a thread allocates. Threads that share an instance are each counted alone, and going over a
 * limit is an {@link OutOfMemoryError}. Loading, linking and static initialisers are not counted.
 *
 * <p>An instance and its threads refer to each other, so they must be in the same scope or all outside scopes.
 */
public class MemoryParameters implements Cloneable {
    /** No limit. */
    public static final long NO_MAX = -1;

    private long maxMemoryArea;
    private long maxImmortal;
    private long allocationRate;
    Users users = new Users(Users.OF_LIMITS);

    /** Limits a thread's use of its initial area and of the immortal area. Zero forbids all use. */
    public MemoryParameters(long maxMemoryArea, long maxImmortal) throws IllegalArgumentException {
        this(maxMemoryArea, maxImmortal, NO_MAX);
    }

    /** Also limits the rate of heap allocation; see {@link #setAllocationRate}. */
    public MemoryParameters(long maxMemoryArea, long maxImmortal, long allocationRate) throws IllegalArgumentException {
        this.maxMemoryArea = limit(maxMemoryArea, "maxMemoryArea");
        this.maxImmortal = limit(maxImmortal, "maxImmortal");
        this.allocationRate = limit(allocationRate, "allocationRate");
    }

    /** The limit for the thread's initial area. */
    public long getMaxMemoryArea() {
        return maxMemoryArea;
    }

    /** The limit for the immortal area. */
    public long getMaxImmortal() {
        return maxImmortal;
    }

    /** The highest rate of heap allocation, in bytes a second. */
    public long getAllocationRate() {
        return allocationRate;
    }

    /**
     * Limits the rate of heap allocation, in bytes a second, at once for all threads that use this instance. A thread
     * that allocates faster is delayed. Zero closes the heap to it.
     */
    public void setAllocationRate(long allocationRate) {
        synchronized (Users.LOCK) {
            this.allocationRate = limit(allocationRate, "allocationRate");
            users.announce();
        }
    }

    /** {@link #setAllocationRate}. Returns true, since limits on memory have no bearing on feasibility. */
    public boolean setAllocationRateIfFeasible(long allocationRate) {
        setAllocationRate(allocationRate);
        return true;
    }

    /** Changes the limit for the immortal area. Returns false instead if a thread has allocated more there. */
    public boolean setMaxImmortalIfFeasible(long maximum) {
        synchronized (Users.LOCK) {
            if (limit(maximum, "maxImmortal") != NO_MAX && users.mostInImmortal() > maximum) {
                return false;
            }
            maxImmortal = maximum;
            users.announce();
        }
        return true;
    }

    /** Changes the limit for the initial area. Returns false instead if a thread has allocated more there. */
    public boolean setMaxMemoryAreaIfFeasible(long maximum) {
        synchronized (Users.LOCK) {
            if (limit(maximum, "maxMemoryArea") != NO_MAX && users.mostInInitialArea() > maximum) {
                return false;
            }
            maxMemoryArea = maximum;
            users.announce();
        }
        return true;
    }

    /** A copy in the current area, which no thread uses yet. */
    @Override
    public Object clone() {
        MemoryParameters copy;
        synchronized (Users.LOCK) {
            // Hide the field from super.clone(): the copy's area may be forbidden to refer to it, even for a moment.
            Users own = users;
            users = null;
            try {
                copy = (MemoryParameters) super.clone();
            } catch (CloneNotSupportedException e) {
                throw new InternalError(e);
            } finally {
                users = own;
            }
        }
        copy.users = new Users(Users.OF_LIMITS);
        return copy;
    }

    /** Hands the limits to the VM, which enforces them. Null lifts the thread's limits. */
    static void impose(MemoryParameters limits, RealtimeThread thread) {
        if (limits == null) {
            Vm.setLimits(thread, NO_MAX, NO_MAX, NO_MAX);
        } else {
            Vm.setLimits(thread, limits.maxMemoryArea, limits.maxImmortal, limits.allocationRate);
        }
    }

    private static long limit(long bytes, String name) {
        if (bytes < 0 && bytes != NO_MAX) {
            throw new IllegalArgumentException(name + " is negative: " + bytes);
        }
        return bytes;
    }
}

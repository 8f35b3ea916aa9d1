package javax.realtime;

/**
 * When a thread is released, and how long it may take. {@link PeriodicParameters} is the only kind that a thread
 * accepts. A time's value is read when it is set, so changing the time object later has no effect.
 *
 * <p>An instance and its threads refer to each other, so they must be in the same scope or all outside scopes.
 */
public abstract class ReleaseParameters implements Cloneable {
    private RelativeTime cost;
    private RelativeTime deadline;
    /** Zero if there is no deadline. */
    volatile long deadlineNanos;
    /** Null but during {@link #admit}: threads read their parameters at each release, so none need be told. */
    private RealtimeThread user;

    /** For subclasses. */
    protected ReleaseParameters() {
        cost = new RelativeTime();
    }

    /** The processor time that a release is expected to need. */
    public RelativeTime getCost() {
        return cost;
    }

    /** How long after a release the thread must be done with it. */
    public RelativeTime getDeadline() {
        return deadline;
    }

    /** States the processor time that a release needs. It is not enforced. Null stands for zero. */
    public void setCost(RelativeTime cost) {
        if (cost != null && RealtimeClock.nanos(cost) < 0) {
            throw new IllegalArgumentException("negative cost: " + cost);
        }
        this.cost = cost == null ? (RelativeTime) Constructors.beside(this, RelativeTime.class) : cost;
    }

    /** Sets the deadline, which must be positive. For periodic release, null stands for the period. */
    public void setDeadline(RelativeTime deadline) {
        assignDeadline(deadline == null ? defaultDeadline() : deadline);
    }

    /** A copy in the current area, which shares the time objects. */
    @Override
    public Object clone() {
        synchronized (Users.LOCK) {
            try {
                return super.clone();
            } catch (CloneNotSupportedException e) {
                throw new InternalError(e);
            }
        }
    }

    RelativeTime defaultDeadline() {
        return null;
    }

    final void assignDeadline(RelativeTime time) {
        long nanos = time == null ? 0 : positive(time, "deadline");
        deadline = time;
        deadlineNanos = nanos;
    }

    /** Refuses a thread that this object may not refer to, by trying the store. */
    final void admit(RealtimeThread thread) {
        synchronized (Users.LOCK) {
            user = thread;
            user = null;
        }
    }

    static long positive(RelativeTime time, String name) {
        long nanos = RealtimeClock.nanos(Require.given(time, name));
        if (nanos <= 0) {
            throw new IllegalArgumentException("the " + name + " is not positive: " + time);
        }
        return nanos;
    }
}

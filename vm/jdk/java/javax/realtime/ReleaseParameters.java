package javax.realtime;

/**
 * When a thread or handler is released, and how long it may take. A change applies at once to all that use the
 * instance. A time's value is read when it is set, so changing the time object later has no effect. A direct subclass
 * of the application's counts as aperiodic.
 *
 * <p>An instance and its users refer to each other, so they must be in the same scope or all outside scopes.
 */
public abstract class ReleaseParameters implements Cloneable {
    Users users = new Users(Users.OF_RELEASE);

    private RelativeTime cost;
    private RelativeTime deadline;
    long costNanos;
    long deadlineNanos;
    /** The period or the minimum inter-arrival time. Zero if nothing bounds how often releases come. */
    long periodNanos;

    AsyncEventHandler overrunHandler;
    AsyncEventHandler missHandler;
    /** A handler may be on the heap, where a no-heap thread cannot even load it to compare it with null. */
    boolean hasOverrunHandler;
    boolean hasMissHandler;

    /** For subclasses: no cost, no deadline and no handlers. */
    protected ReleaseParameters() {
        this(null, null, null, null);
    }

    /** For subclasses. Every argument may be null; see the setters. */
    protected ReleaseParameters(RelativeTime cost, RelativeTime deadline, AsyncEventHandler overrunHandler,
            AsyncEventHandler missHandler) {
        this(0, cost, deadline, overrunHandler, missHandler);
    }

    ReleaseParameters(long period, RelativeTime cost, RelativeTime deadline, AsyncEventHandler overrunHandler,
            AsyncEventHandler missHandler) {
        periodNanos = period;
        assignCost(cost);
        assignDeadline(deadline);
        assignOverrunHandler(overrunHandler);
        assignMissHandler(missHandler);
    }

    /** The processor time that a release is expected to need. Zero if that is not known. */
    public RelativeTime getCost() {
        return cost;
    }

    /** How long after it is due a release must be complete. */
    public RelativeTime getDeadline() {
        return deadline;
    }

    /** What is fired when a release has used more than its cost, or null. */
    public AsyncEventHandler getCostOverrunHandler() {
        return overrunHandler;
    }

    /** What is fired when a deadline passes before its release is complete, or null. */
    public AsyncEventHandler getDeadlineMissHandler() {
        return missHandler;
    }

    /** Sets the cost. A release that uses more fires the overrun handler once, and runs on. Null stands for zero. */
    public void setCost(RelativeTime cost) {
        assignCost(cost);
    }

    /** Sets the deadline, which must be positive. Null stands for the period or inter-arrival time, or else none. */
    public void setDeadline(RelativeTime deadline) {
        assignDeadline(deadline);
    }

    /** Sets the overrun handler, or with null none. */
    public void setCostOverrunHandler(AsyncEventHandler handler) {
        assignOverrunHandler(handler);
    }

    /** Sets the miss handler, or with null none; see {@link RealtimeThread#waitForNextPeriod}. */
    public void setDeadlineMissHandler(AsyncEventHandler handler) {
        assignMissHandler(handler);
    }

    /** Sets both, if the feasibility set is feasible with them. Returns whether it is. */
    public boolean setIfFeasible(RelativeTime cost, RelativeTime deadline) {
        return changeIfFeasible(null, cost, deadline);
    }

    /** A copy in the current area, which shares the times and handlers, and which nothing uses yet. */
    @Override
    public Object clone() {
        ReleaseParameters copy;
        synchronized (Users.LOCK) {
            // Hide the field from super.clone(): the copy's area may be forbidden to refer to it, even for a moment.
            Users own = users;
            users = null;
            try {
                copy = (ReleaseParameters) super.clone();
            } catch (CloneNotSupportedException e) {
                throw new InternalError(e);
            } finally {
                users = own;
            }
        }
        copy.users = new Users(Users.OF_RELEASE);
        return copy;
    }

    /** A subclass that has a period overrides this to store the object that its getter returns. */
    void keepPeriod(RelativeTime period) {
    }

    final void assignPeriod(RelativeTime time, String name) {
        long nanos = Nanos.period(time, name);
        synchronized (Users.LOCK) {
            keepPeriod(time);
            periodNanos = nanos;
            users.announce();
        }
    }

    /** Sets the times if the feasibility set is feasible with them. A null period keeps the present one. */
    final boolean changeIfFeasible(RelativeTime period, RelativeTime cost, RelativeTime deadline) {
        synchronized (Feasibility.LOCK) {
            long newPeriod = period == null ? periodNanos : Nanos.period(period, "period");
            users.admitTimes(period, cost, deadline);
            long newCost = Nanos.notNegative(cost, "cost");
            long newDeadline = deadlineOf(deadline, newPeriod);
            if (!Feasibility.allows(users.key, newPeriod, newCost, newDeadline)) {
                return false;
            }

            if (period != null) {
                assignPeriod(period, "period");
            }
            assignCost(cost);
            assignDeadline(deadline);
            return true;
        }
    }

    private void assignCost(RelativeTime time) {
        long nanos = Nanos.notNegative(time, "cost");
        cost = Nanos.orDefault(time, nanos, this);
        synchronized (Users.LOCK) {
            costNanos = nanos;
            users.announce();
        }
    }

    private void assignDeadline(RelativeTime time) {
        long nanos = deadlineOf(time, periodNanos);
        deadline = Nanos.orDefault(time, nanos, this);
        synchronized (Users.LOCK) {
            deadlineNanos = nanos;
            users.announce();
        }
    }

    private void assignOverrunHandler(AsyncEventHandler handler) {
        synchronized (Users.LOCK) {
            overrunHandler = handler;
            hasOverrunHandler = handler != null;
            users.announce();
        }
    }

    private void assignMissHandler(AsyncEventHandler handler) {
        synchronized (Users.LOCK) {
            missHandler = handler;
            hasMissHandler = handler != null;
            users.announce();
        }
    }

    private static long deadlineOf(RelativeTime time, long period) {
        if (time != null) {
            return Nanos.positive(time, "deadline");
        }
        return period == 0 ? Nanos.NEVER : period;
    }
}

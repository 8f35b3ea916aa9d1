package javax.realtime;

/**
 * When a thread or handler is released, and how long it may take. A change reaches all that use the instance: a new
 * cost or overrun handler at once, and a new deadline or miss handler with the next release. A time's value is read
 * when it is set, so changing the time object later has no effect. A direct subclass of the application's counts
 * as aperiodic.
 *
 * <p>An instance and its users refer to each other, so they must be in the same scope or all outside scopes.
 */
public abstract class ReleaseParameters implements Cloneable {
    private Timing timing;

    /** For subclasses: no cost, no deadline and no handlers. */
    protected ReleaseParameters() {
        this(null, null, null, null);
    }

    /** For subclasses. Every argument may be null; see the setters. */
    protected ReleaseParameters(RelativeTime cost, RelativeTime deadline, AsyncEventHandler overrunHandler,
            AsyncEventHandler missHandler) {
        this(null, cost, deadline, overrunHandler, missHandler);
    }

    ReleaseParameters(RelativeTime period, RelativeTime cost, RelativeTime deadline, AsyncEventHandler overrunHandler,
            AsyncEventHandler missHandler) {
        timing = new Timing(Users.OF_RELEASE, period, cost, deadline, overrunHandler, missHandler);
    }

    /** The processor time that a release is expected to need. Zero if that is not known. */
    public RelativeTime getCost() {
        return timing().cost;
    }

    /** How long after it is due a release must be complete. */
    public RelativeTime getDeadline() {
        return timing().deadline;
    }

    /** What is fired when a release has used up its cost, or null. */
    public AsyncEventHandler getCostOverrunHandler() {
        return timing().overrunHandler;
    }

    /** What is fired when a deadline passes before its release is complete, or null. */
    public AsyncEventHandler getDeadlineMissHandler() {
        return timing().missHandler;
    }

    /** Sets the cost. A release that uses it up fires the overrun handler once, and runs on. Null stands for zero. */
    public void setCost(RelativeTime cost) {
        timing().setCost(cost);
    }

    /** Sets the deadline, which must be positive. Null stands for the period or inter-arrival time, or else none. */
    public void setDeadline(RelativeTime deadline) {
        timing().setDeadline(deadline);
    }

    /** Sets the overrun handler, or with null none. */
    public void setCostOverrunHandler(AsyncEventHandler handler) {
        timing().setOverrunHandler(handler);
    }

    /** Sets the miss handler, or with null none; see {@link RealtimeThread#waitForNextPeriod}. */
    public void setDeadlineMissHandler(AsyncEventHandler handler) {
        timing().setMissHandler(handler);
    }

    /** Sets both, if the feasibility set is feasible with them. Returns whether it is. */
    public boolean setIfFeasible(RelativeTime cost, RelativeTime deadline) {
        return timing().setIfFeasible(null, cost, deadline);
    }

    /** A copy in the current area, which has copies of the times and the same handlers, and which nothing uses yet. */
    @Override
    public Object clone() {
        ReleaseParameters copy;
        Timing own;
        synchronized (Users.LOCK) {
            // Hide the field from super.clone(): the copy's area may be forbidden to refer to it, even for a moment.
            own = timing;
            timing = null;
            try {
                copy = (ReleaseParameters) super.clone();
            } catch (CloneNotSupportedException e) {
                throw new InternalError(e);
            } finally {
                timing = own;
            }
        }
        copy.timing = new Timing(Users.OF_RELEASE, own);
        return copy;
    }

    /** Takes the lock, since {@link #clone} hides the field while it holds that. */
    final Timing timing() {
        synchronized (Users.LOCK) {
            return timing;
        }
    }
}

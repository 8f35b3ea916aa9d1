package javax.realtime;

/**
 * A budget of processor time for each period, which threads and handlers share. When they have spent it, the overrun
 * handler is fired and none of them runs until the next period. What they leave is not saved up. Changes of period,
 * cost and deadline apply from the next period.
 *
 * <p>An instance and its members refer to each other, so they must be in the same scope or all outside scopes.
 */
public class ProcessingGroupParameters implements Cloneable {
    Users users = new Users(Users.OF_GROUP);
    GroupWatch watch;

    private HighResolutionTime start;
    private RelativeTime period;
    private RelativeTime cost;
    private RelativeTime deadline;
    /** The start time, as {@link Start} encodes it. */
    long startNanos;
    long periodNanos;
    long costNanos;
    long deadlineNanos;
    volatile AsyncEventHandler overrunHandler;
    volatile AsyncEventHandler missHandler;

    /** Every argument but the period and the cost may be null; see the setters. */
    public ProcessingGroupParameters(HighResolutionTime start, RelativeTime period, RelativeTime cost,
            RelativeTime deadline, AsyncEventHandler overrunHandler, AsyncEventHandler missHandler) {
        assignStart(start);
        assignPeriod(period);
        assignCost(cost);
        assignDeadline(deadline);
        this.overrunHandler = overrunHandler;
        this.missHandler = missHandler;
        makeWatch();
    }

    /** When the first period begins. */
    public HighResolutionTime getStart() {
        return start;
    }

    /** The time from one budget to the next. */
    public RelativeTime getPeriod() {
        return period;
    }

    /** The budget. */
    public RelativeTime getCost() {
        return cost;
    }

    /** How long after a period's beginning the members must be done. */
    public RelativeTime getDeadline() {
        return deadline;
    }

    /** What is fired when a period's budget is spent, or null. */
    public AsyncEventHandler getCostOverrunHandler() {
        return overrunHandler;
    }

    /** What is fired when a member is in the middle of a release at the deadline, or null. */
    public AsyncEventHandler getDeadlineMissHandler() {
        return missHandler;
    }

    /**
     * Sets when the first period begins, unless a member has been started or fired already. A relative time counts from
     * then, and null stands for at once. No member runs before.
     */
    public void setStart(HighResolutionTime start) {
        assignStart(start);
    }

    /** Sets the period, which must be positive. The deadline stays, but is never later than the period's end. */
    public void setPeriod(RelativeTime period) {
        assignPeriod(period);
    }

    /** Sets the budget. */
    public void setCost(RelativeTime cost) {
        assignCost(cost);
    }

    /** Sets the deadline, which must be positive and at most the period. Null stands for the period. */
    public void setDeadline(RelativeTime deadline) {
        assignDeadline(deadline);
    }

    /** Sets the overrun handler, or with null none. */
    public void setCostOverrunHandler(AsyncEventHandler handler) {
        overrunHandler = handler;
    }

    /** Sets the miss handler, or with null none. */
    public void setDeadlineMissHandler(AsyncEventHandler handler) {
        missHandler = handler;
    }

    /** Sets all three, if the feasibility set is feasible with them. Returns whether it is. */
    public boolean setIfFeasible(RelativeTime period, RelativeTime cost, RelativeTime deadline) {
        long newPeriod = Nanos.period(period, "period");
        synchronized (Feasibility.LOCK) {
            users.admitTimes(period, cost, deadline);
            if (!Feasibility.allows(users.key, newPeriod, costOf(cost), deadlineOf(deadline, newPeriod))) {
                return false;
            }
            assignPeriod(period);
            assignCost(cost);
            assignDeadline(deadline);
            return true;
        }
    }

    /** A copy in the current area, which shares the times and handlers, but has no members and its own budget. */
    @Override
    public Object clone() {
        ProcessingGroupParameters copy;
        synchronized (Users.LOCK) {
            // Hide both fields from super.clone(): the copy's area may be forbidden to refer to them, even briefly.
            Users own = users;
            GroupWatch ownWatch = watch;
            users = null;
            watch = null;
            try {
                copy = (ProcessingGroupParameters) super.clone();
            } catch (CloneNotSupportedException e) {
                throw new InternalError(e);
            } finally {
                users = own;
                watch = ownWatch;
            }
        }
        copy.users = new Users(Users.OF_GROUP);
        copy.makeWatch();
        return copy;
    }

    private void makeWatch() {
        Helpers.makeFor(this, new Runnable() {
            @Override
            public void run() {
                watch = new GroupWatch(ProcessingGroupParameters.this);
            }
        });
    }

    private void assignStart(HighResolutionTime time) {
        long nanos = Start.of(time);
        start = time == null ? Nanos.orDefault(null, 0, this) : time;
        startNanos = nanos;
    }

    private void assignPeriod(RelativeTime time) {
        long nanos = Nanos.period(time, "period");
        period = time;
        synchronized (Users.LOCK) {
            periodNanos = nanos;
            users.announce();
        }
    }

    private void assignCost(RelativeTime time) {
        long nanos = costOf(time);
        cost = time;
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

    private static long costOf(RelativeTime time) {
        return Nanos.notNegative(Require.given(time, "cost"), "cost");
    }

    private static long deadlineOf(RelativeTime time, long period) {
        long nanos = time == null ? period : Nanos.positive(time, "deadline");
        if (nanos > period) {
            throw new IllegalArgumentException("a group's deadline is beyond its period: " + time);
        }
        return nanos;
    }
}

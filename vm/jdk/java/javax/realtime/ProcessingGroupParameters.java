package javax.realtime;

/**
 * A budget of processor time for each period, which threads and handlers share. When they have spent it, the overrun
 * handler is fired and none of them runs until the next period. What they leave is not saved up. A new cost applies at
 * once, and a new period, deadline or handler from the next period.
 *
 * <p>An instance and its members refer to each other, so they must be in the same scope or all outside scopes.
 */
public class ProcessingGroupParameters implements Cloneable {
    private Timing timing;
    private GroupWatch watch;

    /** Every argument but the period and the cost may be null; see the setters. */
    public ProcessingGroupParameters(HighResolutionTime start, RelativeTime period, RelativeTime cost,
            RelativeTime deadline, AsyncEventHandler overrunHandler, AsyncEventHandler missHandler) {
        checkTimes(period, cost, deadline);
        timing = new Timing(Users.OF_GROUP, period, cost, deadline, overrunHandler, missHandler);
        timing.setStart(start);
        makeWatch();
    }

    /** When the first period begins. */
    public HighResolutionTime getStart() {
        return timing().start;
    }

    /** The time from one budget to the next. */
    public RelativeTime getPeriod() {
        return timing().period;
    }

    /** The budget. */
    public RelativeTime getCost() {
        return timing().cost;
    }

    /** How long after a period's beginning the members must be done. */
    public RelativeTime getDeadline() {
        return timing().deadline;
    }

    /** What is fired when a period's budget is spent, or null. */
    public AsyncEventHandler getCostOverrunHandler() {
        return timing().overrunHandler;
    }

    /** What is fired when a member runs after the deadline, or is still held back then, or null. */
    public AsyncEventHandler getDeadlineMissHandler() {
        return timing().missHandler;
    }

    /**
     * Sets when the first period begins, unless it has begun. A relative time counts from when the first member is
     * started or fired, and null stands for no delay. Until then the members share one budget.
     */
    public void setStart(HighResolutionTime start) {
        timingToChange().setStart(start);
    }

    /** Sets the period, which must be positive. The deadline stays, but is never later than the period's end. */
    public void setPeriod(RelativeTime period) {
        timingToChange().setPeriod(Timing.checkPeriod(period, "period"));
    }

    /** Sets the budget. If it was spent, and is now more than what has been used, it is refilled. */
    public void setCost(RelativeTime cost) {
        timingToChange().setCost(Require.given(cost, "cost"));
    }

    /** Sets the deadline, which must be positive and at most the period. Null stands for the period. */
    public void setDeadline(RelativeTime deadline) {
        checkDeadline(deadline, timing().periodNanos);
        timingToChange().setDeadline(deadline);
    }

    /** Sets the overrun handler, or with null none. */
    public void setCostOverrunHandler(AsyncEventHandler handler) {
        timingToChange().setOverrunHandler(handler);
    }

    /** Sets the miss handler, or with null none. */
    public void setDeadlineMissHandler(AsyncEventHandler handler) {
        timingToChange().setMissHandler(handler);
    }

    /** Sets all three, if the feasibility set is feasible with them. Returns whether it is. */
    public boolean setIfFeasible(RelativeTime period, RelativeTime cost, RelativeTime deadline) {
        checkTimes(period, cost, deadline);
        return timingToChange().setIfFeasible(period, cost, deadline);
    }

    /** A copy in the current area, with copies of the times, the same handlers, no members and a budget of its own. */
    @Override
    public Object clone() {
        ProcessingGroupParameters copy;
        Timing own;
        synchronized (Users.LOCK) {
            // Hide both fields from super.clone(): the copy's area may be forbidden to refer to them, even briefly.
            own = timing;
            GroupWatch ownWatch = watch;
            timing = null;
            watch = null;
            try {
                copy = (ProcessingGroupParameters) super.clone();
            } catch (CloneNotSupportedException e) {
                throw new InternalError(e);
            } finally {
                timing = own;
                watch = ownWatch;
            }
        }
        copy.timing = new Timing(Users.OF_GROUP, own);
        copy.makeWatch();
        return copy;
    }

    /** Takes the lock, since {@link #clone} hides the field while it holds that. */
    final Timing timing() {
        synchronized (Users.LOCK) {
            return timing;
        }
    }

    /** Needs the lock. */
    final GroupWatch watch() {
        return watch;
    }

    /** The timing, once the watch has taken from it what holds for the period that is under way. */
    private Timing timingToChange() {
        synchronized (Users.LOCK) {
            watch.catchUp();
            return timing;
        }
    }

    private void makeWatch() {
        Helpers.makeFor(this, new Runnable() {
            @Override
            public void run() {
                watch = new GroupWatch(timing);
            }
        });
    }

    private static void checkTimes(RelativeTime period, RelativeTime cost, RelativeTime deadline) {
        Timing.checkPeriod(period, "period");
        Require.given(cost, "cost");
        checkDeadline(deadline, Nanos.positive(period, "period"));
    }

    private static void checkDeadline(RelativeTime deadline, long period) {
        if (deadline != null && Nanos.positive(deadline, "deadline") > period) {
            throw new IllegalArgumentException("a group's deadline is beyond its period: " + deadline);
        }
    }
}

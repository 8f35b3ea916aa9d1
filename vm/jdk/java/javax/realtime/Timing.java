package javax.realtime;

/**
 * The times and handlers of one {@link ReleaseParameters} or {@link ProcessingGroupParameters}, in that object's area.
 * Each time is kept twice: as the object that was given, for the getters, and as the nanoseconds that it had then.
 * Every change is announced to the users. Methods take {@link Users#LOCK} themselves.
 */
final class Timing {
    final Users users;

    /** Null if the parameters have no such time. */
    HighResolutionTime start;
    RelativeTime period;
    RelativeTime cost;
    RelativeTime deadline;

    /** As {@link Start} encodes it. */
    long startNanos;
    /** The period or the minimum inter-arrival time. Zero if nothing bounds how often releases come. */
    long periodNanos;
    long costNanos;
    long deadlineNanos;

    AsyncEventHandler overrunHandler;
    AsyncEventHandler missHandler;
    /** A handler may be on the heap, where a no-heap thread cannot even load it to compare it with null. */
    boolean hasOverrunHandler;
    /** The miss handler's {@link AsyncEventHandler#number}, or zero. */
    long missHandlerNumber;

    /** The kind is one of those of {@link Users}. Any other argument may be null. */
    Timing(int kind, RelativeTime period, RelativeTime cost, RelativeTime deadline, AsyncEventHandler overrunHandler,
            AsyncEventHandler missHandler) {
        users = new Users(kind);
        if (period != null) {
            setPeriod(period);
        }
        setCost(cost);
        setDeadline(deadline);
        setOverrunHandler(overrunHandler);
        setMissHandler(missHandler);
    }

    /** A copy with times of its own, the same handlers and no users. */
    Timing(int kind, Timing original) {
        users = new Users(kind);
        start = original.start == null ? null : (HighResolutionTime) original.start.clone();
        period = original.period == null ? null : (RelativeTime) original.period.clone();
        cost = (RelativeTime) original.cost.clone();
        deadline = (RelativeTime) original.deadline.clone();

        startNanos = original.startNanos;
        periodNanos = original.periodNanos;
        costNanos = original.costNanos;
        deadlineNanos = original.deadlineNanos;
        setOverrunHandler(original.overrunHandler);
        setMissHandler(original.missHandler);
    }

    /** Returns the time if it can be a period. The name is for the message if it cannot. */
    static RelativeTime checkPeriod(RelativeTime time, String name) {
        Nanos.positive(RealtimeClock.supported(time), name);
        return time;
    }

    void setStart(HighResolutionTime time) {
        long nanos = Start.of(RealtimeClock.supported(time));
        start = time == null ? Nanos.orDefault(null, 0, this) : time;
        synchronized (Users.LOCK) {
            startNanos = nanos;
            users.announce();
        }
    }

    /** The time has passed {@link #checkPeriod}. */
    void setPeriod(RelativeTime time) {
        long nanos = Nanos.positive(time, "period");
        period = time;
        synchronized (Users.LOCK) {
            periodNanos = nanos;
            users.announce();
        }
    }

    void setCost(RelativeTime time) {
        long nanos = costOf(time);
        cost = Nanos.orDefault(time, nanos, this);
        synchronized (Users.LOCK) {
            costNanos = nanos;
            users.announce();
        }
    }

    void setDeadline(RelativeTime time) {
        long nanos = deadlineOf(time, periodNanos);
        deadline = Nanos.orDefault(time, nanos, this);
        synchronized (Users.LOCK) {
            deadlineNanos = nanos;
            users.announce();
        }
    }

    void setOverrunHandler(AsyncEventHandler handler) {
        synchronized (Users.LOCK) {
            overrunHandler = handler;
            hasOverrunHandler = handler != null;
            users.announce();
        }
    }

    void setMissHandler(AsyncEventHandler handler) {
        synchronized (Users.LOCK) {
            missHandler = handler;
            missHandlerNumber = handler == null ? 0 : handler.number;
            users.announce();
        }
    }

    /** Sets the times if the feasibility set is feasible with them. A null period keeps the present one. */
    boolean setIfFeasible(RelativeTime period, RelativeTime cost, RelativeTime deadline) {
        synchronized (Feasibility.LOCK) {
            long newPeriod = period == null ? periodNanos : Nanos.positive(period, "period");
            users.admitTimes(period, cost, deadline);
            if (!Feasibility.allows(users.key, newPeriod, costOf(cost), deadlineOf(deadline, newPeriod))) {
                return false;
            }

            if (period != null) {
                setPeriod(period);
            }
            setCost(cost);
            setDeadline(deadline);
            return true;
        }
    }

    private static long costOf(RelativeTime time) {
        return Nanos.notNegative(RealtimeClock.supported(time), "cost");
    }

    private static long deadlineOf(RelativeTime time, long period) {
        if (time != null) {
            return Nanos.positive(RealtimeClock.supported(time), "deadline");
        }
        return period == 0 ? Nanos.NEVER : period;
    }
}

package javax.realtime;

/**
 * Releases a thread at a fixed rate; see {@link RealtimeThread#waitForNextPeriod}. For a handler, the period only tells
 * the feasibility test how often it is fired.
 */
public class PeriodicParameters extends ReleaseParameters {
    private HighResolutionTime start;
    /** The start time, as {@link Start} encodes it. */
    long startNanos;
    private RelativeTime period;

    /** The first release is when the thread is started. The deadline is the period. */
    public PeriodicParameters(RelativeTime period) {
        this(null, period);
    }

    /** The first release is at an absolute time, or a relative time after the thread is started. */
    public PeriodicParameters(HighResolutionTime start, RelativeTime period) {
        this(start, period, null, null, null, null);
    }

    /** Every argument but the period may be null; see the setters. */
    public PeriodicParameters(HighResolutionTime start, RelativeTime period, RelativeTime cost, RelativeTime deadline,
            AsyncEventHandler overrunHandler, AsyncEventHandler missHandler) {
        super(Nanos.period(period, "period"), cost, deadline, overrunHandler, missHandler);
        this.period = period;
        assignStart(start);
    }

    /** The time from one release to the next. */
    public RelativeTime getPeriod() {
        return period;
    }

    /** The time of the first release. */
    public HighResolutionTime getStart() {
        return start;
    }

    /** Sets the period, which must be positive. It applies from each thread's next wait. The deadline stays. */
    public void setPeriod(RelativeTime period) {
        assignPeriod(period, "period");
    }

    /** Sets the time of the first release, for threads that have not been started. Null stands for at once. */
    public void setStart(HighResolutionTime start) {
        assignStart(start);
    }

    /** Sets all three, if the feasibility set is feasible with them. Returns whether it is. */
    public boolean setIfFeasible(RelativeTime period, RelativeTime cost, RelativeTime deadline) {
        return changeIfFeasible(Require.given(period, "period"), cost, deadline);
    }

    @Override
    final void keepPeriod(RelativeTime period) {
        this.period = period;
    }

    private void assignStart(HighResolutionTime time) {
        long nanos = Start.of(time);
        start = time == null ? Nanos.orDefault(null, 0, this) : time;
        synchronized (Users.LOCK) {
            startNanos = nanos;
            users.announce();
        }
    }
}

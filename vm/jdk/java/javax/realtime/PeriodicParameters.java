package javax.realtime;

/**
 * Releases a thread at a fixed rate; see {@link RealtimeThread#waitForNextPeriod}. For a handler, the period only tells
 * the feasibility test how often it is fired.
 */
public class PeriodicParameters extends ReleaseParameters {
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
        super(Timing.checkPeriod(period, "period"), cost, deadline, overrunHandler, missHandler);
        timing().setStart(start);
    }

    /** The time from one release to the next. */
    public RelativeTime getPeriod() {
        return timing().period;
    }

    /** The time of the first release. */
    public HighResolutionTime getStart() {
        return timing().start;
    }

    /** Sets the period, which must be positive. Each thread's next release keeps its time. The deadline stays. */
    public void setPeriod(RelativeTime period) {
        timing().setPeriod(Timing.checkPeriod(period, "period"));
    }

    /** Sets the time of the first release, for threads that have not been started. Null stands for at once. */
    public void setStart(HighResolutionTime start) {
        timing().setStart(start);
    }

    /** Sets all three, if the feasibility set is feasible with them. Returns whether it is. */
    public boolean setIfFeasible(RelativeTime period, RelativeTime cost, RelativeTime deadline) {
        return timing().setIfFeasible(Timing.checkPeriod(period, "period"), cost, deadline);
    }
}

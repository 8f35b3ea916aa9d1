package javax.realtime;

/** Releases a thread at a fixed rate; see {@link RealtimeThread#waitForNextPeriod}. The deadline is the period. */
public class PeriodicParameters extends ReleaseParameters {
    private HighResolutionTime start;
    private long startNanos;
    private boolean startIsAbsolute;
    private RelativeTime period;
    volatile long periodNanos;

    /** The first release is when the thread is started. */
    public PeriodicParameters(RelativeTime period) {
        this(null, period);
    }

    /** The first release is at an absolute time, or a relative time after the thread is started. */
    public PeriodicParameters(HighResolutionTime start, RelativeTime period) {
        assignPeriod(period);
        assignStart(start == null ? new RelativeTime() : start);
        assignDeadline(new RelativeTime(period));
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
        assignPeriod(period);
    }

    /** Sets the time of the first release, for threads that have not been started. Null stands for at once. */
    public void setStart(HighResolutionTime start) {
        assignStart(start == null ? (RelativeTime) Constructors.beside(this, RelativeTime.class) : start);
    }

    @Override
    final RelativeTime defaultDeadline() {
        RelativeTime deadline = (RelativeTime) Constructors.beside(this, RelativeTime.class);
        deadline.assign(0, periodNanos, Clock.getRealtimeClock());
        return deadline;
    }

    /** How long from now a thread that is started now waits for its first release. */
    final long nanosToStart() {
        synchronized (Users.LOCK) {
            return startIsAbsolute ? Math.max(0, startNanos - RealtimeClock.INSTANCE.now()) : startNanos;
        }
    }

    private void assignPeriod(RelativeTime time) {
        long nanos = positive(time, "period");
        period = time;
        periodNanos = nanos;
    }

    private void assignStart(HighResolutionTime time) {
        long nanos = RealtimeClock.nanos(time);
        if (nanos < 0 && time instanceof RelativeTime) {
            throw new IllegalArgumentException("negative start: " + time);
        }
        synchronized (Users.LOCK) {
            start = time;
            startNanos = nanos;
            startIsAbsolute = time instanceof AbsoluteTime;
        }
    }
}

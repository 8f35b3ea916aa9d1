package javax.realtime;

/** A timer that fires at a fixed rate, without drift. With an interval of zero or null, it fires once. */
public class PeriodicTimer extends Timer {
    private RelativeTime interval;

    /** Fires first at an absolute time, or a relative time after its start. Null stands for at once. */
    public PeriodicTimer(HighResolutionTime start, RelativeTime interval, AsyncEventHandler handler) {
        this(start, RealtimeClock.supported(interval), null, handler);
    }

    /** The same, on a clock that must be the real-time clock or null. The interval's own clock is ignored. */
    public PeriodicTimer(HighResolutionTime start, RelativeTime interval, Clock clock, AsyncEventHandler handler) {
        super(RealtimeClock.supported(start), Nanos.notNegative(interval, "interval"), clock, handler);
        this.interval = Nanos.orDefault(interval, 0, this);
    }

    /** The time from one firing to the next. */
    public RelativeTime getInterval() {
        checkUsable();
        return interval;
    }

    /** Sets the interval. The next firing keeps its time. */
    public void setInterval(RelativeTime interval) {
        checkUsable();
        long nanos = Nanos.notNegative(RealtimeClock.supported(interval), "interval");
        this.interval = Nanos.orDefault(interval, 0, this);
        intervalNanos = nanos;
    }

    /** New {@link PeriodicParameters} with this timer's next firing and its interval, unless it fires once. */
    @Override
    public ReleaseParameters createReleaseParameters() {
        checkUsable();
        if (intervalNanos == 0) {
            return super.createReleaseParameters();
        }
        return new PeriodicParameters(Start.toTime(nextStart()), (RelativeTime) Start.toTime(intervalNanos));
    }
}

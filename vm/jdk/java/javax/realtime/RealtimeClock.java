package javax.realtime;

/** The system's monotonic clock, set once to the date. Later changes of the date do not move it. */
final class RealtimeClock extends Clock {
    static final RealtimeClock INSTANCE = new RealtimeClock();

    private static final int MILLI = HighResolutionTime.NANOS_PER_MILLI;

    /** The date at which {@link System#nanoTime} was zero. */
    final long epochNanos = System.currentTimeMillis() * MILLI - System.nanoTime();

    private RealtimeClock() {
    }

    /** Throws for any clock but this one. Null stands for this one. */
    static void checkSupported(Clock clock) {
        if (clock != null && clock != INSTANCE) {
            throw new UnsupportedOperationException("waiting is supported on the real-time clock only");
        }
    }

    /** Returns the time, which may be null, or throws if it belongs to another clock. */
    static <T extends HighResolutionTime> T supported(T time) {
        if (time != null) {
            checkSupported(time.getClock());
        }
        return time;
    }

    /** The nanoseconds from now until an absolute time, or zero if it has passed; or the length of a relative time. */
    static long nanosToWait(HighResolutionTime time) {
        long nanos = nanos(supported(Require.given(time, "time")));
        if (time instanceof AbsoluteTime) {
            return Math.max(0, nanos - INSTANCE.now());
        }
        if (nanos < 0) {
            throw new IllegalArgumentException("negative time: " + time);
        }
        return nanos;
    }

    /**
     * The value of a time, whatever its clock, cut off at about 146 years so that a sum of two cannot overflow. That of
     * a {@link RationalTime} is the time from one occurrence to the next, and is zero only if its interval is.
     */
    static long nanos(HighResolutionTime time) {
        long maxMillis = Long.MAX_VALUE / 2 / MILLI - 1;
        long millis = Math.max(-maxMillis, Math.min(maxMillis, time.getMilliseconds()));
        long nanos = millis * MILLI + time.getNanoseconds();
        return nanos > 0 ? Math.max(nanos / time.occurrences(), 1) : nanos;
    }

    @Override
    public AbsoluteTime getTime() {
        return getTime(new AbsoluteTime());
    }

    @Override
    public AbsoluteTime getTime(AbsoluteTime dest) {
        if (dest != null) {
            dest.assign(0, now(), this);
        }
        return dest;
    }

    @Override
    public RelativeTime getEpochOffset() {
        return new RelativeTime();
    }

    @Override
    public RelativeTime getResolution() {
        return new RelativeTime(0, 1);
    }

    @Override
    public void setResolution(RelativeTime resolution) {
        Require.given(resolution, "resolution");
        throw new UnsupportedOperationException("the real-time clock's resolution is fixed");
    }

    /** Nanoseconds since the start of 1970. */
    long now() {
        return epochNanos + System.nanoTime();
    }
}

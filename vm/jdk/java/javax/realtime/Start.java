package javax.realtime;

/**
 * A start time in one {@code long}, so that keeping it takes no object: a delay as itself, and a value of
 * {@link System#nanoTime} as its complement, which is negative.
 */
final class Start {
    private Start() {
    }

    /** Null stands for no delay. */
    static long of(HighResolutionTime time) {
        if (time instanceof AbsoluteTime) {
            return ~Math.max(0, RealtimeClock.nanos(time) - RealtimeClock.INSTANCE.epochNanos);
        }
        return Nanos.notNegative((RelativeTime) time, "time");
    }

    /** When something that is started now begins. A time that has passed stands for now. */
    static long resolve(long start, long now) {
        return start < 0 ? Math.max(~start, now) : Nanos.sum(now, start);
    }

    static HighResolutionTime toTime(long start) {
        return start < 0 ? toDate(~start, new AbsoluteTime()) : new RelativeTime(
                start / HighResolutionTime.NANOS_PER_MILLI, (int) (start % HighResolutionTime.NANOS_PER_MILLI));
    }

    static AbsoluteTime toDate(long nanoTime, AbsoluteTime dest) {
        dest.assign(0, Nanos.sum(RealtimeClock.INSTANCE.epochNanos, nanoTime), RealtimeClock.INSTANCE);
        return dest;
    }
}

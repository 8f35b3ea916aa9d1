package javax.realtime;

/**
 * A start time in one {@code long}, so that keeping it takes no object: a delay as itself, and a value of
 * {@link System#nanoTime} as its complement, which is negative.
 */
final class Start {
    private Start() {
    }

    /** Encodes an absolute or a relative time, whatever its clock. Null stands for no delay. */
    static long of(HighResolutionTime time) {
        if (time instanceof AbsoluteTime) {
            return at(Math.max(0, RealtimeClock.nanos(time) - RealtimeClock.INSTANCE.epochNanos));
        }
        return Nanos.notNegative((RelativeTime) time, "time");
    }

    /** Encodes a value of {@link System#nanoTime}. */
    static long at(long nanoTime) {
        return ~nanoTime;
    }

    /** The {@link System#nanoTime} that a start stands for: a delay counts from now, and a past time becomes now. */
    static long resolve(long start, long now) {
        return start < 0 ? Math.max(~start, now) : Nanos.sum(now, start);
    }

    /** Like {@link #resolve}, but a past time stays as it is, unless it is before the VM's own time began. */
    static long resolveInPhase(long start, long now) {
        return start < at(0) ? ~start : resolve(start, now);
    }

    /** Decodes a start into a new time object. */
    static HighResolutionTime toTime(long start) {
        if (start < 0) {
            return toDate(~start, new AbsoluteTime());
        }
        long millis = start / HighResolutionTime.NANOS_PER_MILLI;
        int nanos = (int) (start % HighResolutionTime.NANOS_PER_MILLI);
        return new RelativeTime(millis, nanos);
    }

    /** Converts a value of {@link System#nanoTime} to a time on the real-time clock. */
    static AbsoluteTime toDate(long nanoTime, AbsoluteTime dest) {
        dest.assign(0, Nanos.sum(RealtimeClock.INSTANCE.epochNanos, nanoTime), RealtimeClock.INSTANCE);
        return dest;
    }
}

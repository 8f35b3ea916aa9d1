package javax.realtime;

/** Saturating arithmetic on durations and on values of {@link System#nanoTime}: an overflow gives {@link #NEVER}. */
final class Nanos {
    static final long NEVER = Long.MAX_VALUE;

    /** About 73 years. Programs write "no deadline" as some huge time, so one this long becomes {@link #NEVER}. */
    private static final long AS_GOOD_AS_NEVER = NEVER / 4;

    private Nanos() {
    }

    static long sum(long time, long span) {
        return time > NEVER - span ? NEVER : time + span;
    }

    static long product(long count, long span) {
        return span != 0 && count > NEVER / span ? NEVER : count * span;
    }

    /** {@code span / period}, rounded up. The span must be positive. */
    static long periodsIn(long span, long period) {
        return (span - 1) / period + 1;
    }

    /** How many of the times {@code first}, {@code first + period} and so on are at or before {@code now}. */
    static long periodsDue(long first, long period, long now) {
        return now < first ? 0 : (now - first) / period + 1;
    }

    /** The time in nanoseconds, or zero for null. The name is for the message if the time is negative. */
    static long notNegative(RelativeTime time, String name) {
        long nanos = time == null ? 0 : RealtimeClock.nanos(time);
        if (nanos < 0) {
            throw new IllegalArgumentException("the " + name + " is negative: " + time);
        }
        return nanos < AS_GOOD_AS_NEVER ? nanos : NEVER;
    }

    static long positive(RelativeTime time, String name) {
        long nanos = notNegative(Require.given(time, name), name);
        if (nanos == 0) {
            throw new IllegalArgumentException("the " + name + " is zero");
        }
        return nanos;
    }

    /** The given time, or in place of null a new one of the default length in the holder's area. */
    static RelativeTime orDefault(RelativeTime time, long nanos, Object holder) {
        if (time != null) {
            return time;
        }

        RelativeTime made;
        if (Helpers.isInCurrentArea(holder)) {
            made = new RelativeTime();
        } else {
            made = (RelativeTime) Constructors.beside(holder, RelativeTime.class);
        }

        if (nanos == NEVER) {
            made.set(Long.MAX_VALUE, HighResolutionTime.NANOS_PER_MILLI - 1);
        } else {
            made.assign(0, nanos, RealtimeClock.INSTANCE);
        }
        return made;
    }
}

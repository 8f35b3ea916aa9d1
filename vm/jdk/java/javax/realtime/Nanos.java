package javax.realtime;

/** Spans, and values of {@link System#nanoTime}, in arithmetic that stops at {@link #NEVER}. */
final class Nanos {
    static final long NEVER = Long.MAX_VALUE;

    /** About 73 years. Programs write "no deadline" as some huge time. */
    private static final long AS_GOOD_AS_NEVER = NEVER / 4;

    private Nanos() {
    }

    static long sum(long time, long span) {
        return time > NEVER - span ? NEVER : time + span;
    }

    static long product(long count, long span) {
        return span != 0 && count > NEVER / span ? NEVER : count * span;
    }

    /** How many periods begin within a positive span that begins with one. */
    static long periodsIn(long span, long period) {
        return (span - 1) / period + 1;
    }

    /** How many of the times that are a period apart, from the first on, have come by now. */
    static long periodsDue(long first, long period, long now) {
        return now < first ? 0 : (now - first) / period + 1;
    }

    /** Null stands for zero. */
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

    /** A {@link RationalTime} stands for the time from one of its occurrences to the next. */
    static long period(RelativeTime time, String name) {
        long nanos = positive(time, name);
        return nanos == NEVER ? NEVER : Math.max(nanos / time.occurrences(), 1);
    }

    /** The given time, or in place of null a new one of the default length in the holder's area. */
    static RelativeTime orDefault(RelativeTime time, long nanos, Object holder) {
        if (time != null) {
            return time;
        }
        RelativeTime made = Vm.areaOf(holder) == Vm.currentArea() ? new RelativeTime()
                : (RelativeTime) Constructors.beside(holder, RelativeTime.class);
        if (nanos == NEVER) {
            made.set(Long.MAX_VALUE, HighResolutionTime.NANOS_PER_MILLI - 1);
        } else {
            made.assign(0, nanos, RealtimeClock.INSTANCE);
        }
        return made;
    }
}

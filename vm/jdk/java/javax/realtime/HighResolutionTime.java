package javax.realtime;

import java.util.Objects;

/**
 * Milliseconds and nanoseconds on some clock. The two parts never differ in sign, and the second is less than a
 * millisecond. Times are mutable and not synchronized. Wherever a clock is asked for, null is the real-time clock.
 */
@SuppressWarnings("rawtypes") // The API is older than generics, and programs call compareTo(Object).
public abstract class HighResolutionTime implements Comparable, Cloneable {
    static final int NANOS_PER_MILLI = 1_000_000;

    private long millis;
    private int nanos;
    private Clock clock;

    HighResolutionTime(long millis, int nanos, Clock clock) {
        assignArguments(millis, nanos, orRealtime(clock));
    }

    /** Like {@link Object#wait(long)}, for a relative time or until an absolute one. Null or zero sets no limit. */
    public static void waitForObject(Object target, HighResolutionTime time) throws InterruptedException {
        Objects.requireNonNull(target, "target");
        long nanos = time == null ? 0 : RealtimeClock.nanosToWait(time);
        // An absolute time that has passed must not become a wait without limit.
        boolean isUnlimited = nanos == 0 && !(time instanceof AbsoluteTime);
        Vm.waitOn(target, isUnlimited ? -1 : nanos);
    }

    /** This time as a point on the given clock, in a new object. */
    public abstract AbsoluteTime absolute(Clock clock);

    /** This time as a point on the given clock, in the destination unless that is null. */
    public abstract AbsoluteTime absolute(Clock clock, AbsoluteTime dest);

    /** This time as a span from now on the given clock, in a new object. */
    public abstract RelativeTime relative(Clock clock);

    /** This time as a span from now on the given clock, in the destination unless that is null. */
    public abstract RelativeTime relative(Clock clock, RelativeTime dest);

    /** The clock that this time belongs to. */
    public Clock getClock() {
        return clock;
    }

    /** The whole milliseconds. */
    public final long getMilliseconds() {
        return millis;
    }

    /** The nanoseconds beyond the whole milliseconds. */
    public final int getNanoseconds() {
        return nanos;
    }

    /** Takes the value and the clock of another time of the same class. */
    public void set(HighResolutionTime time) {
        checkSameClass(time);
        assign(time.millis, time.nanos, time.clock);
        if (this instanceof RationalTime rate) {
            rate.frequency = time.occurrences();
        }
    }

    /** Sets the value to whole milliseconds. */
    public void set(long millis) {
        assignArguments(millis, 0, clock);
    }

    /** Sets the value to the sum of the two parts. */
    public void set(long millis, int nanos) {
        assignArguments(millis, nanos, clock);
    }

    /** Orders two times of the same class and clock. */
    public int compareTo(HighResolutionTime time) {
        checkSameClass(time);
        checkSameClock(time);
        return millis != time.millis ? Long.compare(millis, time.millis) : Integer.compare(nanos, time.nanos);
    }

    @Override
    public int compareTo(Object object) {
        return compareTo((HighResolutionTime) object);
    }

    /** Whether class, value and clock are all the same. */
    public boolean equals(HighResolutionTime time) {
        return time != null && getClass() == time.getClass() && occurrences() == time.occurrences()
                && millis == time.millis && nanos == time.nanos && clock == time.clock;
    }

    @Override
    public boolean equals(Object object) {
        return object instanceof HighResolutionTime time && equals(time);
    }

    @Override
    public int hashCode() {
        return Long.hashCode(millis * NANOS_PER_MILLI + nanos);
    }

    /** A copy in the current area. */
    @Override
    public Object clone() {
        try {
            return super.clone();
        } catch (CloneNotSupportedException e) {
            throw new InternalError(e);
        }
    }

    static Clock orRealtime(Clock clock) {
        return clock == null ? Clock.getRealtimeClock() : clock;
    }

    /** Normalises and stores a value. Overflow is an {@link ArithmeticException}, and changes nothing. */
    final void assign(long newMillis, long newNanos, Clock newClock) {
        long whole = Math.addExact(newMillis, newNanos / NANOS_PER_MILLI);
        int rest = (int) (newNanos % NANOS_PER_MILLI);
        // If the signs differ, borrow a millisecond: (2 ms, -1 ns) becomes (1 ms, 999,999 ns).
        if (Long.signum(whole) * rest < 0) {
            rest += Long.signum(whole) * NANOS_PER_MILLI;
            whole -= Long.signum(whole);
        }

        clock = newClock;
        millis = whole;
        nanos = rest;
    }

    /** Among how many occurrences this time is shared. */
    int occurrences() {
        return 1;
    }

    /** Writes this time plus the given parts into the destination. */
    final <T extends HighResolutionTime> T plus(long moreMillis, int moreNanos, T dest) {
        long moved = movable(moreMillis);
        dest.assign(Math.addExact(millis, moreMillis - moved), moved * NANOS_PER_MILLI + nanos + moreNanos, clock);
        return dest;
    }

    /** Writes this time plus another of the same clock into the destination. */
    final <T extends HighResolutionTime> T plus(HighResolutionTime time, T dest) {
        checkSameClock(time);
        return plus(time.millis, time.nanos, dest);
    }

    /** Writes this time minus another of the same clock into the destination. */
    final <T extends HighResolutionTime> T minus(HighResolutionTime time, T dest) {
        checkSameClock(time);
        long moved = movable(time.millis);
        long restNanos = nanos - time.nanos - moved * NANOS_PER_MILLI;
        dest.assign(Math.subtractExact(millis, time.millis - moved), restNanos, clock);
        return dest;
    }

    /**
     * The part of an operand's milliseconds that arithmetic treats as nanoseconds. It is more than any nanoseconds can
     * take back, so the remaining milliseconds overflow only if the result does.
     */
    private static long movable(long millis) {
        long most = Integer.MAX_VALUE / NANOS_PER_MILLI + 2;
        return Math.max(-most, Math.min(millis, most));
    }

    final void checkSameClock(HighResolutionTime time) {
        if (Require.given(time, "time").clock != clock) {
            throw new IllegalArgumentException("the two times belong to different clocks");
        }
    }

    final String describe() {
        return new StringBuilder().append('(').append(millis).append(" ms, ").append(nanos).append(" ns)").toString();
    }

    /** {@link #assign} for values that the program passed in, whose overflow is an illegal argument. */
    private void assignArguments(long newMillis, int newNanos, Clock newClock) {
        try {
            assign(newMillis, newNanos, newClock);
        } catch (ArithmeticException overflow) {
            throw new IllegalArgumentException("the milliseconds overflow");
        }
    }

    private void checkSameClass(HighResolutionTime time) {
        if (Require.given(time, "time").getClass() != getClass()) {
            throw new ClassCastException(time.getClass().getName() + " is not " + getClass().getName());
        }
    }
}

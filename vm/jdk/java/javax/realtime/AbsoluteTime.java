package javax.realtime;

import java.util.Date;

/** A point in time. Arithmetic writes to its destination, or to a new object if there is none or it is null. */
public class AbsoluteTime extends HighResolutionTime {
    /** The real-time clock's zero. */
    public AbsoluteTime() {
        this(0, 0, null);
    }

    /** The given clock's zero. */
    public AbsoluteTime(Clock clock) {
        this(0, 0, clock);
    }

    /** The sum of the two parts after the real-time clock's zero. */
    public AbsoluteTime(long millis, int nanos) {
        this(millis, nanos, null);
    }

    /** The sum of the two parts after the given clock's zero. */
    public AbsoluteTime(long millis, int nanos, Clock clock) {
        super(millis, nanos, clock);
    }

    /** A copy. */
    public AbsoluteTime(AbsoluteTime time) {
        this(time, Require.given(time, "time").getClock());
    }

    /** The same value on the given clock. */
    public AbsoluteTime(AbsoluteTime time, Clock clock) {
        this(Require.given(time, "time").getMilliseconds(), time.getNanoseconds(), clock);
    }

    /** The date on the real-time clock. */
    public AbsoluteTime(Date date) {
        this(date, null);
    }

    /** The date's milliseconds on the given clock. */
    public AbsoluteTime(Date date, Clock clock) {
        this(Require.given(date, "date").getTime(), 0, clock);
    }

    @Override
    public AbsoluteTime absolute(Clock clock) {
        return absolute(clock, null);
    }

    @Override
    public AbsoluteTime absolute(Clock clock, AbsoluteTime dest) {
        AbsoluteTime result = orNew(dest);
        result.assign(getMilliseconds(), getNanoseconds(), orRealtime(clock));
        return result;
    }

    @Override
    public RelativeTime relative(Clock clock) {
        return relative(clock, null);
    }

    @Override
    public RelativeTime relative(Clock clock, RelativeTime dest) {
        Clock source = orRealtime(clock);
        long millis = getMilliseconds();
        int nanos = getNanoseconds();
        RelativeTime result = RelativeTime.orNew(dest);
        if (source == RealtimeClock.INSTANCE) {
            result.assign(millis, nanos - RealtimeClock.INSTANCE.now(), source);
        } else {
            AbsoluteTime now = source.getTime();
            result.assign(Math.subtractExact(millis, now.getMilliseconds()), nanos - now.getNanoseconds(), source);
        }
        return result;
    }

    /** This point moved by the two parts. */
    public AbsoluteTime add(long millis, int nanos) {
        return add(millis, nanos, null);
    }

    /** This point moved by the two parts. */
    public AbsoluteTime add(long millis, int nanos, AbsoluteTime dest) {
        return plus(millis, nanos, orNew(dest));
    }

    /** The point that is the given span later. */
    public AbsoluteTime add(RelativeTime time) {
        return add(time, null);
    }

    /** The point that is the given span later. */
    public AbsoluteTime add(RelativeTime time, AbsoluteTime dest) {
        return plus(time, orNew(dest));
    }

    /** The point that is the given span earlier. */
    public AbsoluteTime subtract(RelativeTime time) {
        return subtract(time, null);
    }

    /** The point that is the given span earlier. */
    public AbsoluteTime subtract(RelativeTime time, AbsoluteTime dest) {
        return minus(time, orNew(dest));
    }

    /** The span from the given point to this one. */
    public RelativeTime subtract(AbsoluteTime time) {
        return subtract(time, null);
    }

    /** The span from the given point to this one. */
    public RelativeTime subtract(AbsoluteTime time, RelativeTime dest) {
        return minus(time, RelativeTime.orNew(dest));
    }

    /** This point as a date, without its nanoseconds. */
    public Date getDate() {
        return new Date(Math.addExact(getMilliseconds(), getClock().getEpochOffset().getMilliseconds()));
    }

    /** Sets this to the date, on the real-time clock. */
    public void set(Date date) {
        assign(Require.given(date, "date").getTime(), 0, RealtimeClock.INSTANCE);
    }

    @Override
    public String toString() {
        return describe();
    }

    static AbsoluteTime orNew(AbsoluteTime dest) {
        return dest == null ? new AbsoluteTime() : dest;
    }
}

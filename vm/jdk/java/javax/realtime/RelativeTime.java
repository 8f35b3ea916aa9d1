package javax.realtime;

/** A span of time. Arithmetic writes to its destination, or to a new object if there is none or it is null. */
public class RelativeTime extends HighResolutionTime {
    /** Zero. */
    public RelativeTime() {
        this(0, 0, null);
    }

    /** Zero on the given clock. */
    public RelativeTime(Clock clock) {
        this(0, 0, clock);
    }

    /** The sum of the two parts. */
    public RelativeTime(long millis, int nanos) {
        this(millis, nanos, null);
    }

    /** The sum of the two parts, on the given clock. */
    public RelativeTime(long millis, int nanos, Clock clock) {
        super(millis, nanos, clock);
    }

    /** A copy. */
    public RelativeTime(RelativeTime time) {
        this(time, Require.given(time, "time").getClock());
    }

    /** The same value on the given clock. */
    public RelativeTime(RelativeTime time, Clock clock) {
        this(Require.given(time, "time").getMilliseconds(), time.getNanoseconds(), clock);
    }

    @Override
    public AbsoluteTime absolute(Clock clock) {
        return absolute(clock, null);
    }

    @Override
    public AbsoluteTime absolute(Clock clock, AbsoluteTime dest) {
        AbsoluteTime now = orRealtime(clock).getTime(AbsoluteTime.orNew(dest));
        return now.plus(getMilliseconds(), getNanoseconds(), now);
    }

    @Override
    public RelativeTime relative(Clock clock) {
        return relative(clock, null);
    }

    @Override
    public RelativeTime relative(Clock clock, RelativeTime dest) {
        RelativeTime result = orNew(dest);
        result.assign(getMilliseconds(), getNanoseconds(), orRealtime(clock));
        return result;
    }

    /** This span plus the two parts. */
    public RelativeTime add(long millis, int nanos) {
        return add(millis, nanos, null);
    }

    /** This span plus the two parts. */
    public RelativeTime add(long millis, int nanos, RelativeTime dest) {
        return plus(millis, nanos, orNew(dest));
    }

    /** This span plus another. */
    public RelativeTime add(RelativeTime time) {
        return add(time, null);
    }

    /** This span plus another. */
    public RelativeTime add(RelativeTime time, RelativeTime dest) {
        return plus(time, orNew(dest));
    }

    /** This span minus another. */
    public RelativeTime subtract(RelativeTime time) {
        return subtract(time, null);
    }

    /** This span minus another. */
    public RelativeTime subtract(RelativeTime time, RelativeTime dest) {
        return minus(time, orNew(dest));
    }

    /** The time from one occurrence to the next, in a new object: this span, or a {@link RationalTime}'s share. */
    public RelativeTime getInterarrivalTime() {
        return getInterarrivalTime(null);
    }

    /** The time from one occurrence to the next, rounded down to the nanosecond. */
    public RelativeTime getInterarrivalTime(RelativeTime dest) {
        RelativeTime result = orNew(dest);
        result.assign(getMilliseconds() / occurrences(), interarrivalNanos(), getClock());
        return result;
    }

    /** Moves the point on by the time from one occurrence to the next. */
    public void addInterarrivalTo(AbsoluteTime dest) {
        checkSameClock(dest);
        dest.plus(getMilliseconds() / occurrences(), interarrivalNanos(), dest);
    }

    @Override
    public String toString() {
        return describe();
    }

    static RelativeTime orNew(RelativeTime dest) {
        return dest == null ? new RelativeTime() : dest;
    }

    /** What each occurrence gets beyond its whole milliseconds. */
    private int interarrivalNanos() {
        return (int) ((getMilliseconds() % occurrences() * NANOS_PER_MILLI + getNanoseconds()) / occurrences());
    }
}

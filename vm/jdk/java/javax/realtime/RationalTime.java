package javax.realtime;

/**
 * A rate: so many occurrences in an interval. As a period, a delay or any other span to wait, it stands for the
 * interval divided by the frequency. Inherited arithmetic and ordering see the interval alone. New programs should use
 * a {@link RelativeTime}.
 */
public class RationalTime extends RelativeTime {
    int frequency;

    /** So many occurrences in a second. */
    public RationalTime(int frequency) {
        this(frequency, 1000, 0);
    }

    /** So many occurrences in the sum of the two parts. */
    public RationalTime(int frequency, long millis, int nanos) throws IllegalArgumentException {
        this(frequency, millis, nanos, null);
    }

    /** So many occurrences in the interval, on its clock. */
    public RationalTime(int frequency, RelativeTime interval) throws IllegalArgumentException {
        this(frequency, Require.given(interval, "interval").getMilliseconds(), interval.getNanoseconds(),
                interval.getClock());
    }

    private RationalTime(int frequency, long millis, int nanos, Clock clock) {
        super(millis, nanos, clock);
        checkInterval(millis, nanos);
        this.frequency = checkFrequency(frequency);
    }

    /** The occurrences in one interval. */
    public int getFrequency() {
        return frequency;
    }

    /**
     * Changes the occurrences in one interval.
     *
     * @throws IllegalArgumentException unless the number is positive
     */
    public void setFrequency(int frequency) throws ArithmeticException {
        this.frequency = checkFrequency(frequency);
    }

    /** Changes the interval. Neither part may be negative. */
    @Override
    public void set(long millis, int nanos) {
        checkInterval(millis, nanos);
        super.set(millis, nanos);
    }

    @Override
    public String toString() {
        return "(" + frequency + ", " + getMilliseconds() + " ms, " + getNanoseconds() + " ns)";
    }

    @Override
    int occurrences() {
        return frequency;
    }

    private static int checkFrequency(int frequency) {
        if (frequency <= 0) {
            throw new IllegalArgumentException("the frequency must be positive, unlike " + frequency);
        }
        return frequency;
    }

    private static void checkInterval(long millis, int nanos) {
        if (millis < 0 || nanos < 0) {
            throw new IllegalArgumentException("negative interval: " + millis + " ms, " + nanos + " ns");
        }
    }
}

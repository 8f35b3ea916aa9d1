package javax.realtime;

/**
 * A monitor's owner runs at least at the ceiling. A thread whose own priority is above the ceiling gets a
 * {@link CeilingViolationException} when it tries to enter.
 */
public class PriorityCeilingEmulation extends MonitorControl {
    private static final PriorityCeilingEmulation[] INSTANCES =
            new PriorityCeilingEmulation[PriorityScheduler.MAX_PRIORITY + 1];

    static {
        for (int ceiling = PriorityScheduler.MIN_PRIORITY; ceiling < INSTANCES.length; ceiling++) {
            INSTANCES[ceiling] = new PriorityCeilingEmulation(ceiling);
        }
    }

    private final int ceiling;

    private PriorityCeilingEmulation(int ceiling) {
        this.ceiling = ceiling;
    }

    /** The only instance for a real-time priority. */
    public static PriorityCeilingEmulation instance(int ceiling) {
        if (ceiling < PriorityScheduler.MIN_PRIORITY) {
            throw new IllegalArgumentException("a ceiling must be a real-time priority, unlike " + ceiling);
        }
        PriorityScheduler.checkRange(ceiling);
        return INSTANCES[ceiling];
    }

    /** The instance for the highest priority, which no thread can violate. */
    public static PriorityCeilingEmulation getMaxCeiling() {
        return instance(PriorityScheduler.MAX_PRIORITY);
    }

    /** The ceiling. */
    public int getCeiling() {
        return ceiling;
    }

    /** The older name of {@link #getCeiling}. */
    public int getDefaultCeiling() {
        return ceiling;
    }
}

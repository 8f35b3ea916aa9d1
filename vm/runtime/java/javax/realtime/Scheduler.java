package javax.realtime;

/** A scheduling policy. The only one that can run threads is {@link PriorityScheduler#instance()}. */
public abstract class Scheduler {
    /** For subclasses. */
    protected Scheduler() {
    }

    /** The scheduler of new threads. */
    public static Scheduler getDefaultScheduler() {
        return PriorityScheduler.instance();
    }

    /**
     * Chooses the scheduler of new threads. Null stands for the priority scheduler.
     *
     * @throws UnsupportedOperationException for any other scheduler
     */
    public static void setDefaultScheduler(Scheduler scheduler) {
        if (scheduler != null) {
            checkSupported(scheduler);
        }
    }

    /** The name of the policy. */
    public abstract String getPolicyName();

    static void checkSupported(Scheduler scheduler) {
        if (scheduler != PriorityScheduler.instance()) {
            throw new UnsupportedOperationException("no scheduler but PriorityScheduler.instance() is supported");
        }
    }
}

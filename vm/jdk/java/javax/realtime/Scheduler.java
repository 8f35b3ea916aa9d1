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
     * Chooses the scheduler of new threads. Null has no effect.
     *
     * @throws UnsupportedOperationException for any other scheduler
     */
    public static void setDefaultScheduler(Scheduler scheduler) {
        if (scheduler != null) {
            checkChoice(scheduler);
        }
    }

    /** The name of the policy. */
    public abstract String getPolicyName();

    /** Whether all members of the feasibility set can meet their deadlines. */
    public abstract boolean isFeasible();

    /** Adds to the feasibility set in any case. Returns whether the set is feasible then. */
    protected abstract boolean addToFeasibility(Schedulable schedulable);

    /** Removes from the feasibility set. False if it was not a member. */
    protected abstract boolean removeFromFeasibility(Schedulable schedulable);

    /** Gives it these parameters and adds it to the feasibility set, if that is feasible then. Returns whether so. */
    public abstract boolean setIfFeasible(Schedulable schedulable, SchedulingParameters scheduling,
            ReleaseParameters release, MemoryParameters memory, ProcessingGroupParameters group);

    /** The same, keeping its priority. */
    public abstract boolean setIfFeasible(Schedulable schedulable, ReleaseParameters release, MemoryParameters memory,
            ProcessingGroupParameters group);

    /** The same, keeping its priority and its group. */
    public abstract boolean setIfFeasible(Schedulable schedulable, ReleaseParameters release, MemoryParameters memory);

    /** Releases it once. */
    public abstract void fireSchedulable(Schedulable schedulable);

    static void checkChoice(Scheduler scheduler) {
        RealtimeSystem.getSecurityManager().checkSetScheduler();
        if (scheduler != PriorityScheduler.instance()) {
            throw new UnsupportedOperationException("no scheduler but PriorityScheduler.instance() is supported");
        }
    }
}
